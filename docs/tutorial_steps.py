"""Types the tables of a tutorial into a workbook, as its reader would, and checks what it quotes."""

import re
from collections.abc import Iterator
from datetime import datetime
from math import isclose
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.worksheet.worksheet import Worksheet

TABLE = re.compile(r"^(?:Sheet|Blatt) `(\w+)`:\n\n((?:\|.*\n)+)", re.MULTILINE)
DAYS = {r"\d{4}-\d\d-\d\d": "%Y-%m-%d", r"\d\d\.\d\d\.\d{4}": "%d.%m.%Y"}

NUMBER = r"\d+(?:[.,]\d+)*"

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


def check_quote(step: str, report: str) -> None:
    """Its numbers may differ by a tenth, since many designs cost nearly the same."""
    quote = " ".join(re.findall(r"^> (.*)", step, re.MULTILINE))
    found = re.search(f"({NUMBER})".join(map(re.escape, re.split(NUMBER, quote))), " ".join(report.split()))
    pairs = zip(re.findall(NUMBER, quote), found.groups() if found else (), strict=False)
    if not (quote and found and all(isclose(_number(one), _number(other), rel_tol=0.1) for one, other in pairs)):
        raise ValueError(f"The tutorial quotes: {quote}\nThe report begins: {report[:1500]}")


def _number(text: str) -> float:
    """In either language. A mark before three digits sets off the thousands."""
    return float(re.sub(r"[.,](?=\d{3}\b)", "", text).replace(",", "."))


def as_excel_takes(typed: str) -> object:
    if re.fullmatch(r"-?\d+([.,]\d+)?", typed):
        return float(typed.replace(",", "."))
    return next((datetime.strptime(typed, day) for form, day in DAYS.items() if re.fullmatch(form, typed)), typed)


def _visible_columns(sheet: Worksheet) -> dict[str, int]:
    hidden = {at for own in sheet.column_dimensions.values() if own.hidden for at in range(own.min, own.max + 1)}
    return {cell.value: cell.column for cell in sheet[1] if cell.column not in hidden}
