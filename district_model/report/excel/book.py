"""The report workbook and its cells."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import chain

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from district_model.core.messages import tr
from district_model.core.names import shown_label, spellings

LONGEST_TITLE = 31  # characters, as Excel allows them for a sheet
LONGEST_TEXT = 32_767  # and for a cell
LONGEST_FOOTER_TITLE = 80  # of the 255 that a footer may have
A4 = 9  # Excel's number for the paper size


@dataclass(frozen=True)
class Formula:
    """A live cell, with the value that a reader sees before it is calculated again."""

    text: Callable[[int], str]  # given the number of its row
    value: float | str


class Book:
    """The workbook, with what its sheets share: formats and the colour of each component."""

    def __init__(self, workbook: Workbook, title: str, colours: Mapping[str, str]) -> None:
        self.workbook = workbook
        self.title = title
        self.colours = colours
        self._formats: dict[tuple[tuple[str, object], ...], Format] = {}
        self._taken = {"history", "verlauf", *spellings("buses")}  # Excel keeps two for itself, and buses marks a study
        self.chart_data: list[list[object]] = []  # columns
        self.chart_data_title = self.reserve(tr("Chart data"))  # charts refer to it before it is written

    def format(self, **properties: object) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "vcenter", "font_size": 10, **properties})
        return self._formats[key]

    def reserve(self, name: str) -> str:
        """The nearest title that Excel allows and no other sheet has."""
        name = "".join("_" if letter in "[]:*?/\\'" or not letter.isprintable() else letter for letter in name)
        numbered = (f"{name[: LONGEST_TITLE - 5]} {number}" for number in range(2, 10_000))
        title = next(one for one in chain([name[:LONGEST_TITLE]], numbered) if one.casefold() not in self._taken)
        self._taken.add(title.casefold())
        return title

    def sheet(self, title: str, kind: type[Worksheet] | None = None, mark: str | None = None) -> Worksheet:
        """Under a title from `reserve`. By its `mark`, a later run knows the file for a report."""
        sheet = self.workbook.add_worksheet(title, kind)
        sheet.hide_gridlines(2)  # on screen and in print
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.set_margins(0.45, 0.45, 0.45, 0.65)
        study = self.title[:LONGEST_FOOTER_TITLE].replace("&", "&&")
        page = tr("Page {page} of {pages}", page="&P", pages="&N")
        sheet.set_footer(f"&L&8 {study}&C&8&A&R&8{page}")  # left, centre and right, in 8 points; &A is the title
        if mark:
            self.workbook.define_name(mark, f"='{title}'!$A$1")
        return sheet


def write_cell(sheet: Worksheet, row: int, column: int, value: object, style: Format | None) -> None:
    """Text stays text, whatever it starts with."""
    if isinstance(value, str):
        sheet.write_string(row, column, shown_label(value)[:LONGEST_TEXT], style)
    elif isinstance(value, Formula):
        sheet.write_formula(row, column, value.text(row + 1), style, value.value)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    elif value is None:
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, value, style)
