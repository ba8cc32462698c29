"""The header of a sheet -> where it has each declared column, and in which unit."""

from enum import Enum, auto
from typing import NamedTuple

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputIssue, closest
from district_model.core.language import ENGLISH, Language
from district_model.core.messages import tr
from district_model.core.names import folded, meant, word
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.additions import ADDED_COLUMNS, ADDED_SHEETS
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import Sheet, language_of

MISSPELT = 0.8  # the likeness from which an unknown name is taken for a known one, misspelt


class Placed(NamedTuple):
    position: int
    factor: float = 1.0  # from the header's unit to the column's own
    unit: str | None = None  # as the header states it


def find_column(table: type[Record], name: str) -> Column | None:
    columns = sheet_columns(table)
    if found := meant(name, columns, table.sheet):
        return columns[found]
    return next((column for column in columns.values() if column.alias and column.alias == folded(name)), None)


def unit_factor(stated: str | None, column: Column) -> float:
    return 1.0 if stated is None else cells.factor_to(column, stated)


def not_read(name: str, unused: list[str]) -> str:
    if match := closest(cells.keyword(name), unused):
        return tr('"{name}" is not a known column and is not read. Did you mean "{meant}"?', name=name, meant=match)
    return tr('"{name}" is not a known column and is not read.', name=name)


def taken_for_notes(name: str, own: str) -> str:
    return tr(
        '"{name}" is taken for your own notes and is not read. If it should count, name it "{own}".', name=name, own=own
    )


class Foreign(Enum):
    """What a German name among English ones is taken for. In format 1, it could only head the planner's own notes."""

    MEANT = auto()
    NOTES = auto()


class Header:
    def __init__(self, sheet: Sheet, table: type[Record], foreign: Foreign = Foreign.MEANT) -> None:
        self._sheet, self._table, self._columns = sheet, table, sheet_columns(table)
        self._titles = [split_header(cells.text(cell))[0] for cell in sheet.header if isinstance(cell, str)]
        self.language: Language = language_of(self._titles, next(iter(self._columns)))
        self._foreign = foreign if self.language.code == ENGLISH else Foreign.MEANT
        self.placed: dict[str, Placed] = {}
        self.issues: list[InputIssue] = []
        self._misspelt: set[str] = set()
        self._unknown: dict[int, str] = {}
        for position, cell in enumerate(sheet.header):
            try:
                self._place(position, cell)
            except ValueError as error:
                self._say(position, str(error), is_warning=False)
        self._say_what_is_not_read()
        for name in (name for name in self._missing if name not in self._misspelt and sheet.rows):
            text = tr("the header lacks the column {name}. Add it.", name=self._columns[name].title)
            self.issues.append(InputIssue(cells.row_address(sheet.name, sheet.header_row), text))

    @property
    def reported(self) -> list[str]:
        """The columns whose absence is among the issues."""
        return [name for name in (*self._missing, *self._misspelt) if name not in self.placed]

    @property
    def _missing(self) -> list[str]:
        required = (column for column in self._columns.values() if column.required)
        return [column.name for column in required if not self.placed.keys() & {column.name, column.unless}]

    def _place(self, position: int, cell: object) -> None:
        if cell is None:
            self._warn(position, tr("this column has no header and is not read."))
            return
        name, unit = split_header(cells.text(cell))
        if (column := find_column(self._table, name)) is None:
            self._note_unknown(position, name)
        elif self._counts(position, name, column):
            if column.name in self.placed:
                raise ValueError(tr("the column {name} is there twice. Remove one.", name=column.title))
            self.placed[column.name] = Placed(position)  # so that a wrong unit does not also count as a missing column
            self.placed[column.name] = Placed(position, unit_factor(unit, column), unit)

    def _counts(self, position: int, name: str, column: Column) -> bool:
        """A column under another language's name gives way to one in the sheet's own."""
        own = self._own_name(column.name)
        if folded(name) in (folded(own), column.alias):
            return True
        if folded(own) in map(folded, self._titles):
            text = tr(
                '"{name}" is not read, since "{own}" is the same column. Move its cells there, or rename it.',
                name=name,
                own=own,
            )
            self._warn(position, text)
            return False
        if self._foreign is Foreign.MEANT:
            return True
        self._warn(position, taken_for_notes(name, own))
        return False

    def _note_unknown(self, position: int, name: str) -> None:
        added = () if self._table.sheet in ADDED_SHEETS or self.language.code != ENGLISH else ADDED_COLUMNS
        known = {self._own_name(column): column for column in self._columns if column not in added}
        if match := closest(cells.keyword(name), known, MISSPELT):
            self._misspelt.add(known[match])
            text = tr(
                'there is no column "{name}". Did you mean "{meant}"? If it is your own, rename it.',
                name=name,
                meant=match,
            )
            raise ValueError(text)
        self._unknown[position] = name

    def _say_what_is_not_read(self) -> None:
        used = {name for name, placed in self.placed.items() if not self._sheet.is_empty(placed.position)}
        unused = [self._own_name(name) for name in self._columns if name not in used]
        for position, name in self._unknown.items():
            self._warn(position, not_read(name, unused))

    def _own_name(self, column: str) -> str:
        return word(column, self._table.sheet, self.language)

    def _warn(self, position: int, text: str) -> None:
        if not self._sheet.is_empty(position):
            self._say(position, text, is_warning=True)

    def _say(self, position: int, text: str, *, is_warning: bool) -> None:
        self.issues.append(InputIssue(self._sheet.address(self._sheet.header_row, position), text, is_warning))
