"""A workbook file -> the raw cells of its sheets."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter

from district_model.inputs.cells import Unreadable, keyword
from district_model.study.problems import InputError, Problem

NOT_CALCULATED = Unreadable("the formula has no stored value. Open the workbook in Excel and save it again.")


@dataclass(frozen=True)
class Sheet:
    """The first filled row is the header. Rows are kept with their numbers, and empty ones are left out."""

    name: str
    header_row: int
    header: list[Any]
    rows: list[tuple[int, list[Any]]]

    def address(self, row: int, position: int) -> str:
        return f"{self.name}!{get_column_letter(position + 1)}{row}"

    def is_empty(self, position: int) -> bool:
        return all(cells[position] is None for _, cells in self.rows)


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        cause = 'there is no such file. Check the name, or make one with "district-model new".'
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror}). Check that it is a workbook you may open."
    raise InputError([Problem(str(path), cause)])


def read_sheets(content: bytes, file_name: str, wanted: Collection[str]) -> tuple[dict[str, Sheet], list[str]]:
    """The wanted sheets that hold anything, and the titles of the other sheets."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of the formatting that it skips
            stored = load_workbook(BytesIO(content), read_only=True, data_only=True)
            formulas = load_workbook(BytesIO(content), read_only=True) if _has_formulas(content) else None
            rows = {
                sheet.title: list(_filled_rows(sheet, formulas[sheet.title] if formulas else None))
                for sheet in stored.worksheets
                if keyword(sheet.title) in wanted
            }
    except Exception as error:  # a damaged file fails anywhere in zipfile, the XML parser or openpyxl
        cause = f"this is not a readable .xlsx workbook ({error}). Open it in Excel and save it as .xlsx."
        raise InputError([Problem(file_name, cause)]) from error
    sheets: dict[str, Sheet] = {}
    for title, filled in rows.items():
        if keyword(title) in sheets:
            raise InputError([Problem(file_name, f'two sheets are named "{keyword(title)}". Rename one of them.')])
        if filled:
            width = max(len(cells) for _, cells in filled)
            (header_row, header), *body = ((number, cells + [None] * (width - len(cells))) for number, cells in filled)
            sheets[keyword(title)] = Sheet(title.strip(), header_row, header, body)
    return sheets, [title for title in stored.sheetnames if title not in rows]


def _has_formulas(content: bytes) -> bool:
    """Looking first spares most workbooks a second, slow reading."""
    with ZipFile(BytesIO(content)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        return any(b"</f>" in part or b":f>" in part for part in parts)


def _filled_rows(stored: Any, formulas: Any) -> Iterator[tuple[int, list[Any]]]:
    calculated = set()
    if formulas is not None:
        formulas.reset_dimensions()
        calculated = {(c.row, c.column) for row in formulas.iter_rows() for c in row if c.data_type == "f"}
    stored.reset_dimensions()  # some writers state a wrong extent
    for number, row in enumerate(stored.iter_rows(), start=1):
        cells = [_value(cell, (number, column) in calculated) for column, cell in enumerate(row, start=1)]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            yield number, cells


def _value(cell: Any, is_formula: bool) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}. Repair its formula or enter the value.")
    if value is None:
        return NOT_CALCULATED if is_formula and cell.data_type != "str" else None
    if isinstance(value, str):
        return value if value.strip() else None
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return f"{value * 100:.12f} %"  # as shown, so that a header in % does not divide it again
    return value
