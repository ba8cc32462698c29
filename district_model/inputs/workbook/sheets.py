"""A workbook file -> its sheets, each with the header found."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from district_model.core.messages import tr
from district_model.inputs.bounds import refusal
from district_model.inputs.workbook.cells import keyword
from district_model.inputs.workbook.formats import TOP_ROWS, Rows, read_spreadsheet
from district_model.inputs.workbook.measures import is_unit_row, with_units

KEY_COLUMNS = {"label", "setting", "scenario", "technology"}
ALIASES = {"converters": "transformers"}  # other titles that a sheet may have


@dataclass(frozen=True)
class Sheet:
    """Rows are kept with their numbers, and empty ones are left out."""

    name: str
    header_row: int
    header: list[object]
    rows: Rows

    def address(self, row: int, position: int) -> str:
        return cell_address(self.name, row, position)

    def is_empty(self, position: int) -> bool:
        return position not in self._filled

    @cached_property
    def _filled(self) -> set[int]:
        return {position for _, cells in self.rows for position, cell in enumerate(cells) if cell is not None}


def cell_address(sheet: str, row: int, position: int) -> str:
    """
    >>> cell_address("sources", 7, 27)
    'sources!AB7'
    """
    letters = ""
    while position >= 0:
        position, letters = position // 26 - 1, chr(ord("A") + position % 26) + letters
    return f"{sheet}!{letters}{row}"


def read_sheets(
    content: bytes, file_name: str, wanted: Collection[str]
) -> tuple[dict[str, Sheet], dict[str, list[object]]]:
    """The wanted sheets that hold anything, and the header of each other sheet by its title."""
    grids = read_spreadsheet(content, file_name, lambda title: sheet_named(title) in wanted)
    sheets: dict[str, Sheet] = {}
    others: dict[str, list[object]] = {}
    for title, rows in grids.items():
        if (name := sheet_named(title)) not in wanted:
            others[title] = as_sheet(title, rows).header if rows else []
            continue
        if rows and name in sheets:
            raise refusal(file_name, _twice(sheets[name].name, title))
        if rows:
            sheets[name] = as_sheet(title.strip(), rows)
    return sheets, others


def sheet_named(title: str) -> str:
    """
    >>> sheet_named("Converters")
    'transformers'
    """
    return ALIASES.get(keyword(title), keyword(title))


def _twice(first: str, second: str) -> str:
    if keyword(first) == keyword(second):
        return tr('two sheets are named "{name}". Rename one of them.', name=keyword(first))
    return tr(
        '"{first}" and "{second}" are two names for the same sheet. Put their rows on one, and remove the other.',
        first=first,
        second=second.strip(),
    )


def as_sheet(name: str, rows: Rows) -> Sheet:
    """The header is the first row that names a key column. A row of units next to it becomes part of it."""
    width = max(len(cells) for _, cells in rows)
    rows = [(number, cells + [None] * (width - len(cells))) for number, cells in rows]
    words = [{keyword(cell) for cell in cells if isinstance(cell, str)} for _, cells in rows[:TOP_ROWS]]
    found = [at for at, row in enumerate(words) if row & KEY_COLUMNS]
    at = next((at for at in found if len(words[at]) > 1), found[0] if found else 0)
    (header_row, header), body = rows[at], rows[at + 1 :]
    if found and body and is_unit_row(body[0][1], header):
        header, body = with_units(header, body[0][1]), body[1:]
    elif at and is_unit_row(rows[at - 1][1], header):
        header = with_units(header, rows[at - 1][1])
    if keyword(name) == "timeseries":  # its header is found from its data
        (header_row, header), body = rows[0], rows[1:]
    return Sheet(name, header_row, header, body)
