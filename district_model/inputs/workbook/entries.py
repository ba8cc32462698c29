"""A sheet -> entries: its rows as raw cells under declared columns, before a scenario changes them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from district_model.core.columns import Record, sheet_columns
from district_model.core.issues import InputIssue, suggest_name
from district_model.core.language import cached_by_language
from district_model.core.messages import tr
from district_model.core.names import meant, word
from district_model.core.settings import Settings
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.headers import Foreign, Header, find_column, not_read, unit_factor
from district_model.inputs.workbook.measures import is_unit, split_header
from district_model.inputs.workbook.sheets import Sheet

SETTINGS_COLUMNS = ("setting", "value", "active", "comment")


@dataclass(frozen=True)
class Cell:
    address: str
    value: object = None
    factor: float = 1.0  # from the header's unit to the column's own
    unit: str | None = None  # as the header states it


@dataclass(frozen=True)
class Entry:
    table: type[Record]
    place: str
    cells: dict[str, Cell] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)  # fields of its row that are no columns

    def cell(self, column: str) -> Cell:
        return self.cells.get(column) or Cell(_new_column(column, self.table.sheet).format(place=self.place))

    def text(self, column: str) -> str:
        """For matching rows; an empty or unreadable cell is reported when the row is parsed."""
        value = self.cells[column].value if column in self.cells else None
        return "" if value is None or isinstance(value, cells.Unreadable) else cells.text(value)

    @property
    def is_active(self) -> bool:
        return self.text("active").casefold() not in cells.NO

    def with_cell(self, column: str, cell: Cell) -> "Entry":
        return replace(self, cells={**self.cells, column: cell})


@cached_by_language(maxsize=2048)  # it is asked for each absent cell of each row
def _new_column(column: str, sheet: str) -> str:
    return tr("{place}, new column {column}", place="{place}", column=word(column, sheet))


def read_entries(
    sheet: Sheet, table: type[Record], issues: list[InputIssue], foreign: Foreign = Foreign.MEANT
) -> list[Entry]:
    header = Header(sheet, table, foreign)
    issues += header.issues
    entries = []
    for number, values in sheet.rows:
        row = {
            name: Cell(sheet.address(number, at), values[at], factor, unit)
            for name, (at, factor, unit) in header.placed.items()
        }
        if any(cell.value is not None for name, cell in row.items() if name != "comment"):
            row |= {name: Cell("", REPORTED) for name in header.reported}
            entries.append(Entry(table, cells.row_address(sheet.name, number), row))
    issues += _empty_among_ticks(entries)
    return entries


def _empty_among_ticks(entries: list[Entry]) -> list[InputIssue]:
    """Who ticks the rows that count, or never writes no, may mean an empty cell to switch a row off."""
    words = {entry.text("active").casefold() for entry in entries}
    if not words & set(cells.TICKS) and (words & set(cells.NO) or not words & set(cells.YES)):
        return []
    text = tr("active is empty while other rows are ticked. The row counts as active; write yes or no.")
    empty = (entry.cell("active") for entry in entries if entry.cell("active").value is None)
    return [InputIssue(cell.address, text, is_warning=True) for cell in empty]


# Stands in every row for a column whose fault the header has reported once.
REPORTED = cells.Unreadable("")


def read_settings(sheet: Sheet | None, issues: list[InputIssue]) -> Entry:
    """The settings sheet lies on its side: each row is a column of one entry."""
    entry = Entry(Settings, word(Settings.sheet))
    if sheet is None:
        return entry
    header = settings_header(sheet)
    if "setting" not in header or "value" not in header:
        issues.append(
            InputIssue(cells.row_address(sheet.name, sheet.header_row), tr("the header must hold setting and value."))
        )
        return entry
    name_at, value_at = header.index("setting"), header.index("value")
    issues += _unread_beside_settings(sheet, header)
    for number, values in sheet.rows:
        is_off = "active" in header and str(values[header.index("active")]).strip().casefold() in cells.NO
        if is_off or (values[name_at] is None and values[value_at] is None):
            continue
        try:
            name, unit = split_header(cells.text(values[name_at] or ""))
            column = find_column(Settings, name)
            if column is None:
                raise ValueError(
                    tr(
                        'there is no setting "{name}". {suggestion}',
                        name=name,
                        suggestion=suggest_name(name, sheet_columns(Settings)),
                    )
                )
            if column.name in entry.cells:
                raise ValueError(
                    tr(
                        "{name} is already set in {address}. Remove one.",
                        name=column.title,
                        address=entry.cells[column.name].address,
                    )
                )
            cell = Cell(sheet.address(number, value_at), values[value_at], unit_factor(unit, column), unit)
            entry = entry.with_cell(column.name, cell)
        except ValueError as error:
            issues.append(InputIssue(sheet.address(number, name_at), str(error)))
    return entry


def settings_header(sheet: Sheet) -> list[str | None]:
    """What each of its columns holds."""
    return [meant(cells.text(cell), SETTINGS_COLUMNS) if isinstance(cell, str) else None for cell in sheet.header]


def _unread_beside_settings(sheet: Sheet, header: list[str | None]) -> Iterator[InputIssue]:
    read = {header.index(name) for name in SETTINGS_COLUMNS if name in header}
    for position in (at for at in range(len(header)) if at not in read and not sheet.is_empty(at)):
        name = sheet.header[position]
        text = not_read(name, []) if isinstance(name, str) else tr("this column has no header and is not read.")
        if any(isinstance(row[position], str) and is_unit(str(row[position])) for _, row in sheet.rows):
            text += " " + tr("Write a unit behind its value, as in 6.5 ct/kg.")
        yield InputIssue(sheet.address(sheet.header_row, position), text, is_warning=True)
