"""An existing workbook -> what it says, and where its sheets have their columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from openpyxl.utils.datetime import to_excel

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.names import meant
from district_model.core.settings import Settings
from district_model.inputs.catalogue.filling import without_noted_technologies
from district_model.inputs.catalogue.library import built_in
from district_model.inputs.reader import may_predate_german, understood
from district_model.inputs.sheet_checks import (
    has_foreign_names,
    sheet_names,
    unread_sheets,
    without_own_notes,
    workbook_language,
)
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.entries import Entry, read_entries, read_settings
from district_model.inputs.workbook.headers import Foreign, Header
from district_model.inputs.workbook.sheets import read_sheets

REWRITTEN = ("format_version", "language")  # the settings that an upgrade may change


@dataclass(frozen=True)
class Meaning:
    """Of a filled cell, in any language and at any address."""

    value: object
    factor: float
    shown_unit: str = ""


class Survey:
    """Raises InputError for a mistake in the name of a sheet, column or setting. One in a cell does not matter."""

    def __init__(self, content: bytes, file: Path) -> None:
        sheets, others = read_sheets(content, str(file), sheet_names())
        self.language = workbook_language(sheets, others)
        foreign = Foreign.MEANT
        if may_predate_german(sheets, others):
            foreign = Foreign.NOTES
            if has_foreign_names(sheets):  # whether these are notes shows only once nothing else is wrong
                studies, foreign = understood(sheets, others, file.parent)
                if isinstance(studies, InputError):
                    raise studies
        issues: list[InputIssue] = unread_sheets(sheets, others)
        self.sheets = without_own_notes(sheets, issues, foreign)
        self.settings = read_settings(self.sheets.get(Settings.sheet), issues)
        self.headers: dict[type[Record], Header] = {}
        self._entries = [self.settings]
        for table in (table for table in tables_of_rows() if table.sheet in self.sheets):
            self.headers[table] = Header(self.sheets[table.sheet], table, foreign)
            self._entries += read_entries(self.sheets[table.sheet], table, issues, foreign)
        if foreign is Foreign.NOTES:  # today's format would read these, and no other cell can take them
            without_noted_technologies(self._entries, noted := list[InputIssue]())
            text = tr(
                "today's template would read this note as a technology. Move it to the comment, and upgrade again."
            )
            issues += [InputIssue(issue.place, text) for issue in noted]
        if mistakes := [issue for issue in issues if not issue.is_warning]:
            raise InputError(mistakes)

    def meanings(self) -> dict[tuple[str, int, str], tuple[str, Meaning]]:
        """By sheet, row and column, each with its address."""
        found = dict(item for entry in self._entries for item in _meanings(entry))
        if series := self.sheets.get("timeseries"):
            for number, row in ((series.header_row, series.header), *series.rows):
                for at, value in enumerate(row):
                    if value is not None and not (isinstance(value, str) and meant(value, ["timestamp"])):
                        found["timeseries", number, str(at)] = series.address(number, at), _meaning(value)
        return found


def row_of(address: str) -> int:
    """Counted from 0."""
    return int(re.findall(r"\d+", address)[-1]) - 1


def known_word(value: object, column: Column) -> str | None:
    """The English name of the choice, switch or technology that a cell holds."""
    if not isinstance(value, str):
        return None
    names = ("yes", "no") if bool in column.types else built_in() if column.name == "technology" else column.choices
    return meant(cells.text(value), names)


def _meanings(entry: Entry) -> Iterator[tuple[tuple[str, int, str], tuple[str, Meaning]]]:
    columns = sheet_columns(entry.table)
    for name, cell in entry.cells.items():
        if cell.value is not None and not (entry.table is Settings and name in REWRITTEN):
            meaning = _meaning(known_word(cell.value, columns[name]) or cell.value, cell.factor)
            yield (entry.table.sheet, row_of(cell.address), name), (cell.address, meaning)


def _meaning(value: object, factor: float = 1.0) -> Meaning:
    """A file holds 16 digits of a number, and midnight may be read as a day or as a time."""
    if isinstance(value, date):
        value = round(to_excel(value) * 24 * 3600)
    return Meaning(float(f"{value:.14g}") if isinstance(value, float) else value, factor, getattr(value, "unit", ""))
