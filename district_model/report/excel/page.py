"""A report sheet that is written from top to bottom and breaks its printed pages between blocks."""

from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from district_model.report.canvas import (
    ALERT,
    COLUMNS,
    INK,
    MUTED,
    RULE,
    TEXT,
    WHOLE,
    Chart,
    Map,
    Value,
    without_negative_zero,
)
from district_model.report.excel import maps
from district_model.report.excel.book import Book, Formula, write_cell
from district_model.report.excel.charts import native_chart

# Pixels. The page is A4 on its side, scaled to this width.
CHIP_WIDTH, LABEL_WIDTH, COLUMN_WIDTH = 14, 250, 86
PAGE_WIDTH, PAGE_HEIGHT = CHIP_WIDTH + LABEL_WIDTH + COLUMNS * COLUMN_WIDTH, 800
LETTER, TEXT_HEIGHT, PADDING = 6.0, 15, 5  # a letter's width and height at FONT_SIZE, and the room around a row's text
LINE = TEXT_HEIGHT + PADDING
INDENT, GAP, HEADING_HEIGHT = 8, 10, 24

FONT_SIZE = 10
CHART_LINES, SMALL_CHART_LINES = 17, 9
MOST_LINES = 20  # of a cell; Excel limits the height of a row
KEPT_TOGETHER = 0.7  # a table of less than this share of a page is not broken


class Page:
    def __init__(self, book: Book, name: str, title: str, subtitle: str = "", mark: str | None = None) -> None:
        self.book = book
        self.sheet = book.sheet(book.reserve(name), maps.SheetWithMaps, mark)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_column_pixels(0, 0, CHIP_WIDTH)
        self.sheet.set_column_pixels(1, 1, LABEL_WIDTH)
        self.sheet.set_column_pixels(2, COLUMNS + 1, COLUMN_WIDTH)
        self.row = 0
        self._filled = 0
        self._breaks: list[int] = []
        self._paragraph(title, 16, bold=True, font_color=INK)
        if subtitle:
            self.note(subtitle)

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        self._paragraph(text, FONT_SIZE, bold=bold, font_color=ALERT if alert else "black")

    def note(self, text: str) -> None:
        self._paragraph(text, 9, font_color=MUTED)

    def heading(self, text: str, keep_with: int = 2 * LINE) -> None:
        self._advance(GAP)
        self._make_room(keep_with + HEADING_HEIGHT)
        self._paragraph(text, 12, bold=True, font_color=INK)

    def table(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        formats: Sequence[str] | str = WHOLE,
        *,
        total: Sequence[object] | None = None,
        spans: Sequence[int] | int = 1,
        note: str = "",
        repeats_header: bool = True,
    ) -> None:
        """A table too wide for the page goes on below."""
        if not (body := list(rows)):
            return
        if total:
            body.append(total)
        count = len(header) - 1
        formats = [formats] * count if isinstance(formats, str) else formats
        spans = [spans] * count if isinstance(spans, int) else spans
        for part in _parts(spans):
            widths = [1, *(spans[index] for index in part)]
            head, *lines = ([line[0], *(line[index + 1] for index in part)] for line in (header, *body))
            is_text = [{type(cell) for cell in cells} - {type(None)} == {str} for cells in zip(*lines, strict=True)]
            height = sum(_height(line, widths) for line in (head, *lines)) + (2 * LINE if note else 0)
            self.heading(title, keep_with=height if height < PAGE_HEIGHT * KEPT_TOGETHER else 4 * LINE)
            head_style = {"bold": True, "bg_color": INK, "font_color": "white"}
            self._line(head, widths, is_text, [TEXT] * len(widths), head_style)
            for number, line in enumerate(lines, start=1):
                if self._make_room(_height(line, widths)) and repeats_header:
                    self._line(head, widths, is_text, [TEXT] * len(widths), head_style)
                style = (
                    {"bold": True, "top": 1} if total and number == len(lines) else {"bottom": 1, "bottom_color": RULE}
                )
                self._line(line, widths, is_text, [TEXT, *(formats[index] for index in part)], style)
        if note:
            self.note(note)

    def fill_in(self, row: int, value: Formula, digits: str) -> None:
        """The first value of a table's row, where that refers to cells written later."""
        digits = without_negative_zero(value.value, digits)
        style = self.book.format(bottom=1, bottom_color=RULE, align="right", num_format=digits)
        write_cell(self.sheet, row, 2, value, style)

    def charts(self, *charts: Chart) -> None:
        """Two side by side, or one across the page. Small ones stand in threes."""
        shown = [native_chart(self.book, chart) for chart in charts if chart.shown]
        are_small = all(chart.is_small for chart in charts)
        count, lines = (3, SMALL_CHART_LINES) if are_small else (2, CHART_LINES)
        for first in range(0, len(shown), count):
            beside = shown[first : first + count]
            self._advance(GAP)
            self._make_room(lines * LINE)
            width = PAGE_WIDTH // (count if are_small else len(beside))
            for position, chart in enumerate(beside):
                chart.set_size({"width": width - 8, "height": lines * LINE - 6})
                self.sheet.insert_chart(self.row, 0, chart, {"x_offset": position * width + 2, "y_offset": 3})
            for _ in range(lines):
                self._advance(LINE)

    def map(self, shown: Map) -> None:
        self._advance(GAP)
        lines = maps.HEIGHT // LINE + 1
        self._make_room(lines * LINE)
        place = {"x_offset": 2, "y_offset": 3, "object_position": maps.KEEPS_ITS_SIZE}
        self.sheet.insert_chart(self.row, 0, maps.native_map(self.book, shown), place)
        for _ in range(lines):
            self._advance(LINE)

    def _paragraph(self, text: str, font_size: int, **style: object) -> None:
        scale = font_size / FONT_SIZE
        height = int(_lines(text, PAGE_WIDTH / scale) * TEXT_HEIGHT * scale) + PADDING
        self._make_room(height)
        cell = self.book.format(text_wrap=True, font_size=font_size, **style)
        self.sheet.merge_range(self.row, 0, self.row, COLUMNS + 1, "", cell)
        write_cell(self.sheet, self.row, 0, text, cell)
        self._advance(height)

    def _line(
        self, cells: Sequence[object], widths: list[int], is_text: list[bool], formats: list[str], style: dict[str, Any]
    ) -> None:
        colour = self.book.colours.get(str(cells[0]))
        chip = {"bg_color": colour} if colour and "bg_color" not in style else {}
        write_cell(self.sheet, self.row, 0, None, self.book.format(**style | chip))
        column = 1
        for cell, width, left, number_format in zip(cells, widths, is_text, formats, strict=True):
            value, number_format = (cell.value, cell.format) if isinstance(cell, Value) else (cell, number_format)
            number_format = without_negative_zero(value.value if isinstance(value, Formula) else value, number_format)
            place = {"align": "left", "indent": 1} if left else {"align": "right"}
            shape = {"text_wrap": True} if isinstance(value, str) else {"num_format": number_format}
            cell_style = self.book.format(**style, **place, **shape)
            if width > 1:
                self.sheet.merge_range(self.row, column, self.row, column + width - 1, "", cell_style)
            write_cell(self.sheet, self.row, column, value, cell_style)
            column += width
        self._advance(_height(cells, widths))

    def _advance(self, height: int) -> None:
        self.sheet.set_row_pixels(self.row, height)
        self.row += 1
        self._filled += height
        self.sheet.print_area(0, 0, self.row - 1, COLUMNS + 1)

    def _make_room(self, height: int) -> bool:
        """Start a new page if this does not fit."""
        if self._filled + height <= PAGE_HEIGHT or not self._filled:
            return False
        self._breaks.append(self.row)
        self.sheet.set_h_pagebreaks(self._breaks)
        self._filled = 0
        return True


def _parts(spans: Sequence[int]) -> list[list[int]]:
    """The indices of the columns, in groups that fit the width of the page."""
    parts: list[list[int]] = [[]]
    for index, span in enumerate(spans):
        if sum(spans[other] for other in parts[-1]) + span > COLUMNS:
            parts.append([])
        parts[-1].append(index)
    return parts


def _lines(text: str, pixels: float) -> int:
    letters = max(int(pixels / LETTER), 1)
    return min(sum(len(wrap(part, letters)) or 1 for part in text.split("\n")), MOST_LINES)


def _height(cells: Sequence[object], widths: list[int]) -> int:
    pixels = [LABEL_WIDTH, *(width * COLUMN_WIDTH for width in widths[1:])]
    values = (cell.value if isinstance(cell, Value) else cell for cell in cells)
    return PADDING + TEXT_HEIGHT * max(
        _lines(v, room - INDENT) if isinstance(v, str) else 1 for v, room in zip(values, pixels, strict=True)
    )
