"""Lays a sheet of the template over the planner's own. It adds to that, and replaces no value."""

from copy import copy
from typing import Any

from openpyxl.cell import MergedCell
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import MultiCellRange

from district_model.inputs.template.original import cells_of

LOOKS = ("font", "fill", "border", "alignment", "number_format")
OWN_CONDITION = 'FIND("|"&'  # by which the template's grey is known


def dress(sheet: Any, template: Any) -> None:
    is_new = not cells_of(sheet)
    _add_columns(sheet, template)
    _add_rows(sheet, template)
    _add_cells(sheet, template)
    _add_drop_downs(sheet, template)
    _add_grey(sheet, template)
    if sheet.sheet_view.pane is None:
        sheet.freeze_panes = template.freeze_panes
    if is_new:
        sheet.sheet_view.showGridLines = template.sheet_view.showGridLines
        sheet.sheet_properties = copy(template.sheet_properties)
        _take(sheet.page_setup, template.page_setup, "orientation", "paperSize", "fitToHeight")


def _add_cells(sheet: Any, template: Any) -> None:
    for model in template._cells.values():
        cell = sheet.cell(model.row, model.column)
        if isinstance(cell, MergedCell):
            continue
        if cell.value is None:
            cell.value, cell.data_type = model.value, model.data_type
            if model.hyperlink:
                cell.hyperlink = copy(model.hyperlink)
        is_plain_header = model.fill.fill_type and not cell.fill.fill_type
        if is_plain_header or not cell.has_style:
            _take(cell, model, *LOOKS)


def _add_drop_downs(sheet: Any, template: Any) -> None:
    """Excel allows a cell one, so the template's replace any others on their cells."""
    own, new = sheet.data_validations.dataValidation, template.data_validations.dataValidation
    taken = [area for rule in new for area in rule.sqref.ranges]
    for rule in own:
        rule.sqref = MultiCellRange([area for area in rule.sqref.ranges if all(map(area.isdisjoint, taken))])
    sheet.data_validations.dataValidation = [*(rule for rule in own if rule.sqref), *new]


def _add_grey(sheet: Any, template: Any) -> None:
    """After the planner's own conditional formats, and in place of an earlier template's."""
    own = [(area, rule) for area in sheet.conditional_formatting for rule in area.rules]
    own = [(area, rule) for area, rule in own if OWN_CONDITION not in str(rule.formula)]
    new = [(area, rule) for area in template.conditional_formatting for rule in area.rules]
    sheet.conditional_formatting = ConditionalFormattingList()
    for priority, (area, rule) in enumerate([*sorted(own, key=lambda pair: pair[1].priority), *new], start=1):
        rule.priority = priority
        sheet.conditional_formatting.add(str(area.sqref), rule)


def _add_columns(sheet: Any, template: Any) -> None:
    """A column in use stays hidden if the planner has hidden it."""
    models, in_use = _each_column(template, template.max_column + 1), {cell.column for cell in cells_of(sheet)}
    own = _each_column(sheet, max(models, default=0))
    for position, model in models.items():
        column = sheet.column_dimensions[get_column_letter(position)]
        if position not in in_use or position not in own:
            _take(column, model, "width", "hidden")
        column.width = max(column.width, model.width)  # a translated header may be longer
        if model.hidden or model.collapsed:
            _take(column, model, "outlineLevel", "collapsed")
            column.hidden = column.hidden or model.hidden
    sheet.column_dimensions.max_outline = _depth(sheet.column_dimensions)


def _add_rows(sheet: Any, template: Any) -> None:
    for number, model in template.row_dimensions.items():
        row = sheet.row_dimensions[number]
        row.height = row.height or model.height
        if model.hidden or model.collapsed:
            _take(row, model, "outlineLevel", "collapsed")
            row.hidden = row.hidden or model.hidden
    sheet.sheet_format.outlineLevelRow = _depth(sheet.row_dimensions)


def _depth(dimensions: Any) -> int | None:
    """Excel shows the + only if the sheet states this."""
    return max((one.outlineLevel or 0 for one in dimensions.values()), default=0) or None


def _each_column(sheet: Any, last: int) -> dict[int, Any]:
    """openpyxl keeps a run of like columns as its first. This gives each its own entry, as far as `last`."""
    found = {}
    for run in list(sheet.column_dimensions.values()):
        first, end = run.min or 1, run.max or 1
        for position in range(first, min(end, max(first, last + 1)) + 1):
            found[position] = column = sheet.column_dimensions[get_column_letter(position)]
            _take(column, run, "width", "hidden", "outlineLevel", "collapsed", "_style")
            column.min, column.max = position, position if position <= last else end
    return found


def _take(target: Any, source: Any, *names: str) -> None:
    for name in names:
        setattr(target, name, copy(getattr(source, name)))
