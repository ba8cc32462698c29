"""Lays a sheet of the template over the planner's own. It adds to that, and replaces no value."""

from copy import copy
from typing import Any

from openpyxl.cell import MergedCell
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.utils import get_column_letter

from district_model.inputs.template.original import cells_of

LOOKS = ("font", "fill", "border", "alignment", "number_format")
OWN_CONDITION = 'FIND("|"&'  # by which the template's grey is known


def dress(sheet: Any, template: Any) -> None:
    is_new = not cells_of(sheet)
    _add_cells(sheet, template)
    _add_rules(sheet, template)
    _add_columns(sheet, template)
    for number, row in template.row_dimensions.items():
        if number not in sheet.row_dimensions:
            _take(sheet.row_dimensions[number], row, "height", "hidden", "outlineLevel", "collapsed")
    sheet.freeze_panes = sheet.freeze_panes or template.freeze_panes
    if is_new:
        sheet.sheet_view.showGridLines = template.sheet_view.showGridLines
        sheet.sheet_properties = copy(template.sheet_properties)
        _take(sheet.page_setup, template.page_setup, "orientation", "paperSize", "fitToHeight")


def _add_cells(sheet: Any, template: Any) -> None:
    for model in template._cells.values():
        cell = sheet.cell(model.row, model.column)
        if isinstance(cell, MergedCell):
            continue
        is_empty = cell.value is None
        if is_empty:
            cell.value, cell.data_type = model.value, model.data_type
            if model.hyperlink:
                cell.hyperlink = copy(model.hyperlink)
        is_plain_header = model.fill.fill_type and not cell.fill.fill_type
        if is_plain_header or (is_empty and not cell.has_style):
            _take(cell, model, *LOOKS)


def _add_rules(sheet: Any, template: Any) -> None:
    """Excel allows a cell one drop-down, so the template's replace any others on their cells."""
    new = template.data_validations.dataValidation
    areas = [area for rule in new for area in rule.sqref.ranges]
    kept = (
        rule
        for rule in sheet.data_validations.dataValidation
        if all(own.isdisjoint(area) for own in rule.sqref.ranges for area in areas)
    )
    sheet.data_validations.dataValidation = [*kept, *new]
    before, sheet.conditional_formatting = sheet.conditional_formatting, ConditionalFormattingList()
    for area in (*before, *template.conditional_formatting):
        for rule in area.rules:
            if area not in before._cf_rules or OWN_CONDITION not in str(rule.formula):
                rule.priority = 0  # the next
                sheet.conditional_formatting.add(str(area.sqref), rule)


def _add_columns(sheet: Any, template: Any) -> None:
    """A column keeps its width, and one that the planner has hidden stays so."""
    models = _each_column(template, template.max_column + 1)
    own = _each_column(sheet, max(models, default=0))
    for position, model in models.items():
        column = sheet.column_dimensions[get_column_letter(position)]
        if position not in own:
            column.width = model.width
        if model.hidden or model.collapsed:
            _take(column, model, "outlineLevel", "collapsed")
            column.hidden = column.hidden or model.hidden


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
