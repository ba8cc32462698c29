"""Types the tables of a tutorial into a workbook, as its reader would."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.worksheet.worksheet import Worksheet

TABLE = re.compile(r"^(?:Sheet|Blatt) `(\w+)`:\n\n((?:\|.*\n)+)", re.MULTILINE)
DAYS = {r"\d{4}-\d\d-\d\d": "%Y-%m-%d", r"\d\d\.\d\d\.\d{4}": "%d.%m.%Y"}

Row = dict[str, str]  # by header


def rows_in(text: str) -> Iterator[tuple[str, Row]]:
    """Each with its sheet."""
    for sheet, table in TABLE.findall(text):
        headers, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield from ((sheet, dict(zip(headers, row, strict=True))) for row in rows)


def type_in(workbook: Path, text: str) -> None:
    """A row that begins like an existing one changes that. Each cell must be in sight, once its sheet is unhidden."""
    book = load_workbook(workbook)
    for title, row in rows_in(text):
        sheet = book[title]
        sheet.sheet_state = "visible"
        first = next(iter(row.values()))
        labels = [cell.value for cell in sheet["A"]]
        number = labels.index(first) + 1 if first in labels else len(list(filter(None, labels))) + 1
        if sheet.row_dimensions[number].hidden:
            raise LookupError(f"{first} is folded away on the sheet {title}.")
        for header, typed in row.items():
            if typed:
                sheet.cell(number, _visible_columns(sheet)[header], as_excel_takes(typed))
    book.save(workbook)


def as_excel_takes(typed: str) -> object:
    if re.fullmatch(r"-?\d+([.,]\d+)?", typed):
        return float(typed.replace(",", "."))
    return next((datetime.strptime(typed, day) for form, day in DAYS.items() if re.fullmatch(form, typed)), typed)


def _visible_columns(sheet: Worksheet) -> dict[str, int]:
    hidden = {at for own in sheet.column_dimensions.values() if own.hidden for at in range(own.min, own.max + 1)}
    return {cell.value: cell.column for cell in sheet[1] if cell.column not in hidden}
