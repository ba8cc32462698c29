"""An older workbook -> a new file in today's template.

Every cell keeps its address, so that the planner's formulas stay right. What the workbook lacks is added beside them.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputError, InputIssue, closest
from district_model.core.language import LANGUAGES, language, speaking
from district_model.core.messages import tr
from district_model.core.names import meant, word
from district_model.core.settings import FORMAT_VERSION, Settings
from district_model.inputs import bounds
from district_model.inputs.sheet_checks import sheet_names, workbook_language
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.template import guide
from district_model.inputs.template.copying import Original, Place
from district_model.inputs.template.layout import Layout
from district_model.inputs.template.lists import PREFIX
from district_model.inputs.template.survey import Survey, known_word, row_of
from district_model.inputs.template.template import SETTINGS_COLUMNS, Template
from district_model.inputs.template.writing import rendered, save_new
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.entries import settings_header
from district_model.inputs.workbook.headers import MISSPELT, find_column
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import GUIDE, HELPING_SHEETS, LISTS, Sheet, read_sheets, sheet_named
from district_model.inputs.workbook.spelling import header, hint

LONGEST_TITLE = 31  # Excel's limit
MOST_CELLS = 10  # that a note lists
NOT_CARRIED = ("xl/charts/", "xl/media/", "xl/pivotTables/", "xl/tables/", "xl/vbaProject", "xl/embeddings/")


def upgrade(old: Path, new: Path, code: str | None = None) -> list[str]:
    """In the language `code`, or else in that of its sheets. Returns what the planner should know."""
    content = bounds.read_file(old)
    with speaking(code or workbook_language(*read_sheets(content, str(old), ())).code):
        survey = Survey(content, old)
        parts = bounds.members(content)
        if "xl/workbook.xml" not in parts:
            raise bounds.refusal(str(old), tr("only an .xlsx or .xlsm file can be upgraded. Save it as .xlsx first."))
        moving = _Upgrade(survey, Original(content), is_chosen=code is not None)
        upgraded = rendered(moving.fill)
        _compare(survey, upgraded, new)
        save_new(new, upgraded)
        if any(part.startswith(NOT_CARRIED) for part in parts):
            text = tr("Charts, pictures, Excel tables and macros stay in {old}. Copy those that you need.", old=old)
            moving.notes.append(text)
        return [*moving.notes, tr("Wrote {study}.", study=new)]


def _compare(before: Survey, upgraded: bytes, file: Path) -> None:
    """Nothing is written unless the program reads every cell of the new workbook as it read that of the old."""
    old, new = before.meanings(), Survey(upgraded, file).meanings()
    changed = [key for key in old | new if key not in old or key not in new or old[key][1] != new[key][1]]
    text = tr("this cell would be read differently after the upgrade, so nothing is written. Type its value anew.")
    if changed:
        raise InputError(InputIssue((old | new)[key][0], text) for key in changed[:MOST_CELLS])


class _Upgrade:
    def __init__(self, survey: Survey, original: Original, *, is_chosen: bool) -> None:
        self.notes = list(map(str, survey.doubts))
        self._survey, self._original, self._is_chosen = survey, original, is_chosen
        by_title = {sheet.name: name for name, sheet in survey.sheets.items()}
        titles = [sheet.title for sheet in original.book.worksheets]
        self._read = {title: by_title[title.strip()] for title in titles if title.strip() in by_title}
        self._own = [title for title in titles if title not in self._read]
        self._unused = {table.sheet for table in survey.headers if self._is_only_a_header(table)}
        self._changed: dict[str, dict[Place, object]] = {name: {} for name in sheet_names()}

    def fill(self, template: Template) -> None:
        settings, beside = self._settings()
        layouts = {layout.table.sheet: layout for layout in (settings, *map(self._layout, tables_of_rows()))}
        template.study(list(layouts.values()), self._series(), beside)
        titles = {title: word(name) for title, name in self._read.items()}
        sheets = {title: template.sheets[name] for title, name in self._read.items() if name not in self._unused}
        for title in self._own:
            if not self._is_replaced(title, template):
                titles[title] = self._free_title(title, [*titles.values(), *self._own])
                sheets[title] = template.book.add_worksheet(titles[title])
                if self._original.book[title].sheet_state != "visible" or self._is_of_a_template(title):
                    sheets[title].hide()
        for title, sheet in sheets.items():
            name = self._read.get(title, "")
            dressed = beside if name == Settings.sheet else layouts[name].positions if name in layouts else {}
            self._original.copy_widths(title, sheet, but=dressed.values())
            self._original.copy(title, template.book, sheet, titles, self._changed.get(name, {}))
        if Settings.sheet not in self._survey.sheets:
            template.sheets[Settings.sheet].write(settings.positions["format_version"], 1, FORMAT_VERSION)
        self._original.copy_names(template.book, titles)
        self.notes += self._about_formulas(list(sheets))

    def _is_only_a_header(self, table: type[Record]) -> bool:
        """Then today's sheet takes its place."""
        sheet, placed = self._survey.sheets[table.sheet], self._survey.headers[table].placed
        return not sheet.rows and len(self._original.texts(self._title(sheet))) == len(placed)

    def _title(self, sheet: Sheet) -> str:
        return next(title for title in self._read if title.strip() == sheet.name)

    def _layout(self, table: type[Record]) -> Layout:
        if table not in self._survey.headers or table.sheet in self._unused:
            return Layout.of(table, [])
        sheet, placed = self._survey.sheets[table.sheet], self._survey.headers[table].placed
        top, columns, changed = sheet.header_row - 1, sheet_columns(table), self._changed[table.sheet]
        rows, values, headers = dict(sheet.rows), {}, {}
        for name, (at, _, unit) in placed.items():
            numbers = range(sheet.header_row + 1, max(rows, default=0) + 1)
            values[name] = [rows[number][at] if number in rows else None for number in numbers]
            headers[name] = _header(columns[name], unit)
            changed[top, at] = None
            for row, value in enumerate(values[name], start=top + 1):
                changed |= self._translation(sheet, (row, at), value, columns[name])
        positions = {name: own.position for name, own in placed.items()}
        for at, title in enumerate(sheet.header):
            if at not in positions.values() and isinstance(title, str) and self._would_be_read(title, table):
                changed[top, at] = renamed = tr("own notes: {name}", name=title)
                place = replace(sheet, name=word(table.sheet)).address(sheet.header_row, at)
                self.notes.append(f"{place}: {_renaming(title, renamed)}")
        return Layout(table, values, positions, headers, top).completed(len(sheet.header))

    def _would_be_read(self, title: str, table: type[Record]) -> bool:
        """As one of today's columns, or as a misspelling of one."""
        name, known = split_header(cells.text(title))[0], (column.title for column in sheet_columns(table).values())
        return bool(find_column(table, name) or closest(cells.keyword(name), known, MISSPELT))

    def _settings(self) -> tuple[Layout, dict[str, int]]:
        sheet = self._survey.sheets.get(Settings.sheet) or Sheet("", 1, list(SETTINGS_COLUMNS), [])
        columns, changed, own = sheet_columns(Settings), self._changed[Settings.sheet], self._survey.settings.cells
        found = settings_header(sheet)
        beside = {name: found.index(name) if name in found else len(found) for name in SETTINGS_COLUMNS}
        top, rows = sheet.header_row - 1, dict(sheet.rows)
        changed |= {(top, at): None for at in beside.values()}
        positions = {name: row_of(cell.address) for name, cell in own.items()}
        for name, row in positions.items():
            changed[row, beside["setting"]] = None
            changed |= self._translation(sheet, (row, beside["value"]), own[name].value, columns[name])
            if "comment" in found and rows[row + 1][beside["comment"]] in (None, *_hints(columns[name])):
                changed[row, beside["comment"]] = None
        headers = {name: _header(columns[name], cell.unit) for name, cell in own.items()}
        values = {name: [cell.value] for name, cell in own.items()}
        filled = (number for number, row in sheet.rows if not _is_only_a_pointer(row))
        layout = Layout(Settings, values, positions, headers, top).completed(max(filled, default=top + 1))
        changed |= {(number - 1, beside["comment"]): None for number, row in sheet.rows if _is_only_a_pointer(row)}
        changed[layout.positions["format_version"], beside["value"]] = FORMAT_VERSION
        if self._is_chosen and self._survey.settings.text("language"):
            changed[layout.positions["language"], beside["value"]] = word(language().code)
        return layout, beside

    def _series(self) -> list[object] | None:
        if (sheet := self._survey.sheets.get("timeseries")) is None:
            return None
        if isinstance(first := sheet.header[0], str) and meant(first, ["timestamp"]):
            self._changed["timeseries"][sheet.header_row - 1, 0] = word("timestamp")
        return sheet.header[1:] if sheet.rows or sheet.header[1:] or sheet.header_row > 1 else None

    def _translation(self, sheet: Sheet, place: Place, value: object, column: Column) -> dict[Place, object]:
        """A formula stays, and so does the empty part of merged cells."""
        name = known_word(value, column)
        is_typed = name and self._original.book[self._title(sheet)].cell(place[0] + 1, place[1] + 1).data_type == "s"
        return {place: word(name)} if name and is_typed and self._changes_language else {}

    @property
    def _changes_language(self) -> bool:
        return self._survey.language != language()

    def _is_replaced(self, title: str, template: Template) -> bool:
        """Whether it bears a name of the template's, and holds nothing that today's sheet of that name lacks."""
        if (name := _ours(title)) is None:
            return False
        if name == LISTS and any(defined.startswith(PREFIX) for defined in self._original.book.defined_names):
            return True
        return self._original.texts(title) <= set(template.book.str_table.string_table)

    def _is_of_a_template(self, title: str) -> bool:
        first = str(self._original.book[title]["A1"].value)
        titles = (spoken.messages.get(guide.TITLE, guide.TITLE) for spoken in LANGUAGES.values())
        return (_ours(title) == GUIDE and first in titles) or bool(_ours(title) and meant(first, ["technology"]))

    def _free_title(self, title: str, taken: list[str]) -> str:
        names = (word(name) for name in sheet_names())
        if _ours(title) is None and not closest(cells.keyword(title), names, MISSPELT):
            return title
        mark = tr("earlier") if self._is_of_a_template(title) else tr("own notes")
        endings = (f" ({mark})" if number == 1 else f" ({mark} {number})" for number in count(1))
        candidates = (title[: LONGEST_TITLE - len(ending)] + ending for ending in endings)
        free = next(new for new in candidates if new.casefold() not in map(str.casefold, taken))
        if not self._is_of_a_template(title):
            self.notes.append(f"""{tr('sheet "{title}"', title=title)}: {_renaming(title, free)}""")
        return free

    def _about_formulas(self, titles: list[str]) -> Iterator[str]:
        if frozen := self._original.frozen:
            yield tr(
                "Formulas that use another file or an Excel table have become their values, each with a note: {cells}",
                cells=", ".join(frozen[:MOST_CELLS]) + (", ..." if frozen[MOST_CELLS:] else ""),
            )
        if self._changes_language and self._original.has_formulas(titles):
            yield tr("Headers and choices are translated. Check any formula of yours that compares a cell with a text.")


def _ours(title: str) -> str | None:
    return sheet_named(title, [*sheet_names(), *HELPING_SHEETS])


def _header(column: Column, unit: str | None) -> str:
    """With the unit that the planner gave it."""
    return header(column if unit is None else replace(column, unit=unit or "-"))


def _hints(column: Column) -> Iterator[str]:
    for code in LANGUAGES:
        with speaking(code):
            text = hint(column)
        yield text


def _is_only_a_pointer(row: list[object]) -> bool:
    """The template's own last row on the sheet settings."""
    texts = (spoken.messages.get(guide.MORE_SETTINGS, guide.MORE_SETTINGS) for spoken in LANGUAGES.values())
    return set(row) <= {None, *texts}


def _renaming(old: str, new: str) -> str:
    return tr('"{old}" holds your own notes, and is now "{new}", since the template has such a name.', old=old, new=new)
