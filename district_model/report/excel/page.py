"""A report sheet that is written from top to bottom and breaks its printed pages between blocks."""

from collections.abc import Iterable, Sequence
from typing import Any

from district_model.core.names import shown_label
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
    formatted,
    without_negative_zero,
)
from district_model.report.chart_form import drawn, height_of
from district_model.report.excel import maps
from district_model.report.excel.book import Book, Formula, write_cell
from district_model.report.excel.charts import native_chart
from district_model.report.layout import (
    CHIP_WIDTH,
    FONT_SIZE,
    GAP,
    HEADING_SIZE,
    LEAF_TEXT_SIZE,
    LINE,
    MOST_LINES,
    NOTE_SIZE,
    TITLE_SIZE,
    Grid,
    leaf_grid,
    text_width,
    unbroken,
    whole_lines,
    widest_word,
)

# Pixels. The page is A4 on its side, scaled to the width of its columns.
LABEL_WIDTH, COLUMN_WIDTH, PAGE_HEIGHT, HEADING_HEIGHT = 250, 86, 800, 24
WIDEST_COLUMN = 400  # to which a long word or text widens its column
NUMBER_OVERHANG = 8  # a number has no indent, and so this much more room than a text
CHART_HEIGHT, SMALL_CHART_HEIGHT = 340, 180
KEPT_TOGETHER = 0.7  # a table of less than this share of a page is not broken
LEAF_SCALE = 95  # per cent. It is fixed, since Excel may drop the page breaks of a sheet that it fits to the paper.


class Page:
    def __init__(self, book: Book, name: str, title: str, subtitle: str = "", mark: str | None = None) -> None:
        self._open(book, name, Grid.of(LABEL_WIDTH, COLUMN_WIDTH), mark)
        self.sheet.fit_to_pages(1, 0)
        self._paragraph(title, TITLE_SIZE, bold=True, font_color=INK)
        if subtitle:
            self.note(subtitle)

    def _open(self, book: Book, name: str, grid: Grid, mark: str | None = None) -> None:
        self.book, self._grid = book, grid
        self.sheet = book.sheet(book.reserve(name), maps.SheetWithMaps, mark)
        self._set_columns()
        self.row = 0
        self._filled = 0
        self._breaks: list[int] = []

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        self._paragraph(text, FONT_SIZE, bold=bold, font_color=ALERT if alert else "black")

    def note(self, text: str) -> None:
        self._paragraph(text, NOTE_SIZE, font_color=MUTED)

    def heading(self, text: str, keep_with: int = 2 * LINE) -> None:
        self._advance(GAP)
        self._make_room(keep_with + HEADING_HEIGHT)
        if text:
            self._paragraph(text, HEADING_SIZE, bold=True, font_color=INK)

    def part(self, title: str) -> None:
        self._make_room(PAGE_HEIGHT - 2 * HEADING_HEIGHT - 2 * LINE)  # only the sheet's own title may stand above it
        self.text(title, bold=True)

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
            columns = zip(*lines, strict=True)
            is_text = [{isinstance(cell, str) for cell in cells if cell is not None} == {True} for cells in columns]
            digits = [TEXT, *(formats[index] for index in part)]
            self._widen([head, *lines], widths, digits)
            height = sum(self._grid.row_height(line, widths) for line in (head, *lines)) + (2 * LINE if note else 0)
            self.heading(title, keep_with=height if height < PAGE_HEIGHT * KEPT_TOGETHER else 4 * LINE)
            head_style = {"bold": True, "bg_color": INK, "font_color": "white"}
            self._line(head, widths, is_text, [TEXT] * len(widths), head_style)
            for number, line in enumerate(lines, start=1):
                if self._make_room(self._grid.row_height(line, widths)) and repeats_header:
                    self._line(head, widths, is_text, [TEXT] * len(widths), head_style)
                style = (
                    {"bold": True, "top": 1} if total and number == len(lines) else {"bottom": 1, "bottom_color": RULE}
                )
                self._line(line, widths, is_text, digits, style)
        if note:
            self.note(note)

    def fill_in(self, row: int, value: Formula, digits: str) -> None:
        """The first value of a table's row, where that refers to cells written later."""
        digits = without_negative_zero(value.value, digits)
        style = self.book.format(bottom=1, bottom_color=RULE, align="right", num_format=digits)
        write_cell(self.sheet, row, 2, value, style)

    def charts(self, *charts: Chart) -> None:
        """Two side by side, or one across the page. Small ones stand in threes."""
        shown = [drawn(chart) for chart in charts if chart.shown]
        are_small = all(chart.is_small for chart in charts)
        count, usual = (3, SMALL_CHART_HEIGHT) if are_small else (2, CHART_HEIGHT)
        for first in range(0, len(shown), count):
            beside = shown[first : first + count]
            lines = whole_lines(min(max(height_of(chart, usual) for chart in beside), PAGE_HEIGHT - LINE))
            self._advance(GAP)
            self._make_room(lines * LINE)
            width = self._grid.width // (count if are_small else len(beside))
            for position, chart in enumerate(beside):
                native = native_chart(self.book, chart, width - 8, lines * LINE - 6)
                self.sheet.insert_chart(self.row, 0, native, {"x_offset": position * width + 2, "y_offset": 3})
            for _ in range(lines):
                self._advance(LINE)

    def map(self, shown: Map) -> None:
        self._advance(GAP)
        lines = whole_lines(shown.height or maps.HEIGHT)
        self._make_room(lines * LINE)
        native = maps.native_map(self.book, shown, self._grid.width - 10, lines * LINE - 6)
        self.sheet.insert_chart(
            self.row, 0, native, {"x_offset": 2, "y_offset": 3, "object_position": maps.KEEPS_ITS_SIZE}
        )
        for _ in range(lines):
            self._advance(LINE)

    def _widen(self, lines: Sequence[Sequence[object]], spans: Sequence[int], formats: Sequence[str]) -> None:
        """So that no word breaks and no text or number is cut off. What stands above only gains room by it."""
        for cells, columns, digits in zip(zip(*lines, strict=True), self._grid.cells(spans), formats, strict=True):
            self._grid.widen(columns, max(_least_width(cell, digits) for cell in cells), WIDEST_COLUMN)
        self._set_columns()

    def _set_columns(self) -> None:
        for column, width in enumerate([CHIP_WIDTH, *self._grid.widths]):
            self.sheet.set_column_pixels(column, column, width)

    def _paragraph(self, text: str, font_size: int, **style: object) -> None:
        height = self._grid.paragraph_height(text, font_size)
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
        self._advance(self._grid.row_height(cells, widths))

    def _advance(self, height: int) -> None:
        self.sheet.set_row_pixels(self.row, height)
        self.row += 1
        self._filled += height
        self.sheet.print_area(0, 0, self.row - 1, COLUMNS + 1)

    def _make_room(self, height: int) -> bool:
        """Start a new page if this does not fit. Wider columns print smaller, so that a page holds more rows."""
        widening = self._grid.width / Grid.of(LABEL_WIDTH, COLUMN_WIDTH).width
        if self._filled + height <= PAGE_HEIGHT * widening or not self._filled:
            return False
        self._break()
        return True

    def _break(self) -> None:
        self._breaks.append(self.row)
        self.sheet.set_h_pagebreaks(self._breaks)
        self._filled = 0


class Leaves(Page):
    """The council's pages. Their writer sees to it that each fits, and gives them their title and number."""

    def __init__(self, book: Book, name: str) -> None:
        self._open(book, name, leaf_grid())
        self.sheet.set_portrait()
        self.sheet.set_print_scale(LEAF_SCALE)
        self.sheet.set_margins(0.4, 0.4, 0.6, 0.5)
        self.sheet.center_horizontally()
        self.sheet.set_footer("")

    def leaf(self, running_head: str, title: str) -> None:
        if self.row:
            self._break()
        self.note(running_head)
        self._paragraph(title, TITLE_SIZE, bold=True, font_color=INK)

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        self._paragraph(unbroken(text), LEAF_TEXT_SIZE, bold=bold, font_color=ALERT if alert else "black", valign="top")

    def _make_room(self, height: int) -> bool:
        return False

    def _widen(self, lines: Sequence[Sequence[object]], spans: Sequence[int], formats: Sequence[str]) -> None:
        """The paper has no room for that."""


def _parts(spans: Sequence[int]) -> list[list[int]]:
    """The indices of the columns, in groups that fit the width of the page."""
    parts: list[list[int]] = [[]]
    for index, span in enumerate(spans):
        if sum(spans[other] for other in parts[-1]) + span > COLUMNS:
            parts.append([])
        parts[-1].append(index)
    return parts


def _least_width(cell: object, digits: str) -> float:
    value, digits = (cell.value, cell.format) if isinstance(cell, Value) else (cell, digits)
    value = value.value if isinstance(value, Formula) else value
    if isinstance(value, str):  # lines are never full, so a long text is reckoned with half of those it may have
        return max(widest_word(shown_label(value)), 2 * text_width(value) / MOST_LINES)
    return text_width(formatted(value, digits)) - NUMBER_OVERHANG if isinstance(value, int | float) else 0.0
