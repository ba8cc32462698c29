"""An older workbook -> a new file in today's template.

Every cell keeps its address, so that the planner's formulas stay right. What the workbook lacks is added beside them.
"""

from pathlib import Path
from typing import Any

from openpyxl.worksheet.cell_range import CellRange

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputError, InputIssue
from district_model.core.language import language, speaking
from district_model.core.messages import tr
from district_model.core.names import meant, word
from district_model.core.settings import FORMAT_VERSION, Settings
from district_model.inputs import bounds
from district_model.inputs.sheet_checks import workbook_language
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.template import original
from district_model.inputs.template.dressing import dress
from district_model.inputs.template.layout import Layout
from district_model.inputs.template.lists import PREFIX
from district_model.inputs.template.renaming import Renaming
from district_model.inputs.template.survey import Survey, known_word, row_of
from district_model.inputs.template.template import SETTINGS_POSITIONS
from district_model.inputs.template.writing import rendered, save_new
from district_model.inputs.workbook.entries import settings_header
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import GUIDE, cell_address, read_sheets

MOST_CELLS = 10  # that a refusal lists


def upgrade(old: Path, new: Path, code: str | None = None) -> list[str]:
    """In the language `code`, or else in that of its sheets. Returns what the planner should know."""
    content = bounds.read_file(old)
    with speaking(code or workbook_language(*read_sheets(content, str(old), ())).code):
        if "xl/workbook.xml" not in bounds.members(content):
            raise bounds.refusal(str(old), tr("only an .xlsx or .xlsm file can be upgraded. Save it as .xlsx first."))
        survey = Survey(content, old)
        renaming = Renaming(survey, book := original.opened(content))
        upgraded = _Upgrade(survey, renaming, content).carried_out(is_chosen=code is not None)
        _compare(survey, upgraded, new)
        save_new(new, upgraded)
        notes = renaming.notes
        if original.loses_something(content, upgraded):
            text = tr(
                "Not all can be carried over. Look in {old} for macros, shapes, pictures in cells or page headers, "
                "formulas that spill, and your own rules that refer to other sheets.",
                old=old,
            )
            notes.append(text)
        if (book.security and book.security.lockStructure) or any(sheet.protection for sheet in book.worksheets):
            notes.append(tr("The workbook is still protected. Lift that to reach the new columns and sheets."))
        if new.resolve().parent != old.resolve().parent:
            notes.append(tr("If the workbook names series, maps or a catalogue, copy these into the new folder too."))
        return [*notes, tr("Wrote {study}.", study=new)]


def _compare(before: Survey, upgraded: bytes, file: Path) -> None:
    """Nothing is written unless the program reads every cell of the new workbook as it read that of the old."""
    old, new = before.meanings(), Survey(upgraded, file).meanings()
    changed = [key for key in old | new if key not in old or key not in new or old[key][1] != new[key][1]]
    text = tr("this cell would be read differently after the upgrade, so nothing is written. Type its value anew.")
    if changed:
        raise InputError(InputIssue((new | old)[key][0], text) for key in changed[:MOST_CELLS])


class _Upgrade:
    def __init__(self, survey: Survey, renaming: Renaming, content: bytes) -> None:
        self._survey, self._renaming = survey, renaming
        content = original.with_titles(content, renaming.titles)
        self._book, self._stored = original.opened(content), original.stored_values(content)
        for title in renaming.replaced:
            del self._book[title]

    def carried_out(self, *, is_chosen: bool) -> bytes:
        settings, beside = self._settings()
        layouts, series = [settings, *map(self._layout, tables_of_rows())], self._series()
        template = rendered(lambda blank: blank.study(layouts, series, beside))
        self._put_on(template)
        sheet = self._book[word(Settings.sheet)]
        sheet.cell(settings.positions["format_version"] + 1, beside["value"] + 1, FORMAT_VERSION)
        if is_chosen and self._survey.settings.text("language"):
            sheet.cell(settings.positions["language"] + 1, beside["value"] + 1, word(language().code))
        new_values = {title: values for title, values in original.stored_values(template).items() if values}
        return original.saved(self._book, self._stored | new_values)

    def _put_on(self, content: bytes) -> None:
        """New sheets go to the end, since a formula may add up a range of sheets."""
        book, template = self._book, original.opened(content)
        for model in template.worksheets:
            if model.title not in book.sheetnames:
                book.create_sheet(model.title, 0 if model.title == word(GUIDE) else None)
            sheet = book[model.title]
            if model.sheet_state != "visible" and _is_at_most_a_header(sheet):
                sheet.sheet_state = model.sheet_state
            dress(sheet, model)
        for title in set(self._renaming.earlier) - set(self._renaming.replaced):
            book[self._renaming.titles[title]].sheet_state = "hidden"
        for name in [name for name in book.defined_names if name.startswith(PREFIX)]:
            del book.defined_names[name]
        book.defined_names.update(template.defined_names)
        book.active, book.views[0].firstSheet = 0, 0
        for sheet in book.worksheets:
            sheet.sheet_view.tabSelected = sheet is book.active
        for view in (view for chart in book.chartsheets if chart.sheetViews for view in chart.sheetViews.sheetView):
            view.tabSelected = False

    def _layout(self, table: type[Record]) -> Layout:
        if table not in self._survey.headers:
            return Layout.of(table, [])
        read, sheet = self._survey.sheets[table.sheet], self._book[word(table.sheet)]
        positions = {name: placed.position for name, placed in self._survey.headers[table].placed.items()}
        columns, rows, values = sheet_columns(table), dict(read.rows), {}
        numbers = range(read.header_row + 1, max(rows, default=0) + 1)
        own_cells = (cell for cell in original.cells_of(sheet) if cell.comment or cell.row != read.header_row)
        in_use = {cell.column for cell in own_cells} | original.covered_columns(sheet)
        for name, at in positions.items():
            values[name] = [rows[number][at] if number in rows else None for number in numbers]
            self._translate_name(sheet.cell(read.header_row, at + 1), columns[name].title)
            for number in rows:
                self._translate_word(sheet.cell(number, at + 1), columns[name])
        for at, title in enumerate(read.header):
            if at not in positions.values() and isinstance(title, str):
                own = self._renaming.own_header(title, table, cell_address(sheet.title, read.header_row, at))
                if own != title:
                    _retitle(sheet.cell(read.header_row, at + 1), own)
        in_sight = {name for name, at in positions.items() if at + 1 in in_use}
        return Layout(table, values, positions, read.header_row - 1, in_sight).completed(_extent(sheet)[1])

    def _settings(self) -> tuple[Layout, dict[str, int]]:
        if (read := self._survey.sheets.get(Settings.sheet)) is None:
            return Layout.of(Settings, [{}], start=1), SETTINGS_POSITIONS
        sheet, columns, found = self._book[word(Settings.sheet)], sheet_columns(Settings), settings_header(read)
        height, width = _extent(sheet)
        beside = {name: found.index(name) if name in found else width for name in SETTINGS_POSITIONS}
        positions = {name: row_of(cell.address) for name, cell in self._survey.settings.cells.items()}
        for name, at in beside.items():
            self._translate_name(sheet.cell(read.header_row, at + 1), word(name))
        for name, row in positions.items():
            title, value, comment = (sheet.cell(row + 1, beside[column] + 1) for column in SETTINGS_POSITIONS)
            self._translate_name(title, columns[name].title)
            self._translate_word(value, columns[name])
            if _is_a_hint(comment, value):
                comment.value = None  # the template writes today's
        own_cells = (cell for cell in original.cells_of(sheet) if cell.comment or cell.column != beside["setting"] + 1)
        in_use = {cell.row for cell in own_cells}
        in_sight = {name for name, row in positions.items() if row + 1 in in_use and name != "format_version"}
        return Layout(Settings, {}, positions, read.header_row - 1, in_sight).completed(height), beside

    def _series(self) -> list[object] | None:
        if (read := self._survey.sheets.get("timeseries")) is None:
            return None
        if isinstance(first := read.header[0], str) and meant(first, ["timestamp"]):
            self._translate_name(self._book[word("timeseries")].cell(read.header_row, 1), word("timestamp"))
        return read.header[1:] if read.rows or read.header[1:] or read.header_row > 1 else None

    def _translate_name(self, cell: Any, name: str) -> None:
        """Its unit stays. So does a header of an Excel table, by which formulas name the column."""
        if cell.data_type == "s" and self._renaming.may_translate(cell.value) and not _heads_a_table(cell):
            text = str(cell.value).strip()
            cell.value = name + text[len(split_header(text)[0]) :]

    def _translate_word(self, cell: Any, column: Column) -> None:
        if (name := known_word(cell.value, column)) and self._renaming.may_translate(cell.value):
            cell.value = word(name)


def _extent(sheet: Any) -> tuple[int, int]:
    """The rows and the columns that are taken, also by a formula that shows nothing, a note or merged cells."""
    corners = [(cell.row, cell.column) for cell in original.cells_of(sheet)]
    corners += [(area.max_row, area.max_col) for area in sheet.merged_cells.ranges]
    return max(row for row, _ in corners), max([*(column for _, column in corners), *original.covered_columns(sheet)])


def _is_at_most_a_header(sheet: Any) -> bool:
    cells = original.cells_of(sheet)
    has_more = any(cell.comment for cell in cells) or original.covered_columns(sheet)
    return len({cell.row for cell in cells}) <= 1 and not has_more


def _is_a_hint(comment: Any, value: Any) -> bool:
    """Every template has written a setting's hint beside its value, and as that cell's prompt."""
    prompts = (rule.prompt for rule in value.parent.data_validations.dataValidation if value.coordinate in rule.sqref)
    return comment.value in prompts


def _heads_a_table(cell: Any) -> bool:
    return any(CellRange(table.ref).issuperset(CellRange(cell.coordinate)) for table in cell.parent.tables.values())


def _retitle(cell: Any, title: str) -> None:
    if _heads_a_table(cell):
        text = tr("this column of your own notes has a name that the template needs. Rename it, and upgrade again.")
        raise InputError([InputIssue(f"{cell.parent.title}!{cell.coordinate}", text)])
    cell.value = title
