"""How much room text takes. A spreadsheet does not fit its rows to merged cells, so it is reckoned here, in pixels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil

from district_model.core.names import shown_label
from district_model.report.canvas import COLUMNS, Value

NOTE_SIZE, FONT_SIZE, HEADING_SIZE, TITLE_SIZE = 9, 10, 12, 16  # points
TEXT_HEIGHT, PADDING = 16, 4  # of a line at FONT_SIZE, and the room around a row's text
LINE = TEXT_HEIGHT + PADDING
CHIP_WIDTH, INDENT, GAP = 14, 14, 10
MOST_LINES = 33  # of a cell; Excel limits the height of a row

# The widths of Calibri's letters, as shares of its size.
_WIDTHS = {" \u00a0iIlj.,:;'": 0.25, "frtJ()[]/-!": 0.35, "sczxvyk": 0.44, "aäeg": 0.49, "mwMW%@…": 0.85}
_WIDTH_OF = {letter: share for letters, share in _WIDTHS.items() for letter in letters}
SMALL, CAPITAL, WIDE = 0.53, 0.62, 1.0  # of any other letter
FIRST_WIDE = 0x2E80  # the code from which scripts have square signs
PIXELS_A_POINT = 4 / 3
SPARE = 1.07  # for bold type, and since Excel's text runs wider than LibreOffice's


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = FONT_SIZE) -> float:
    def share(letter: str) -> float:
        return _WIDTH_OF.get(letter) or (WIDE if ord(letter) >= FIRST_WIDE else CAPITAL if letter.isupper() else SMALL)

    return sum(map(share, text)) * size * PIXELS_A_POINT * SPARE


def unbroken(text: str) -> str:
    """With each number tied to its unit."""
    return re.sub(r"(?<=\d) (?=%|(ct|EUR|t|kWh|km|m|million|Mio)\b)", "\u00a0", text)


def widest_word(text: str, size: float = FONT_SIZE) -> float:
    return max((text_width(word, size) for word in re.split("[ \n]", text)), default=0.0)


def count_lines(text: str, pixels: float, size: float = FONT_SIZE) -> int:
    """
    >>> count_lines("one two three", 200), count_lines("one two three", 60), count_lines("one\\ntwo", 200)
    (1, 2, 2)
    """
    lines, blank = 0, text_width(" ", size)
    for paragraph in text.split("\n"):
        lines, filled = lines + 1, 0.0
        for width in (text_width(word, size) for word in paragraph.split(" ")):
            if filled and filled + width > pixels:
                lines, filled = lines + 1, 0.0
            broken = max(ceil(width / pixels) - 1, 0)
            lines, filled = lines + broken, filled + width - broken * pixels + blank
    return lines


@dataclass
class Grid:
    """The columns of a sheet: that of the labels, and those in which a table's `spans` count."""

    widths: list[int]

    @classmethod
    def of(cls, label: int, column: int) -> "Grid":
        return cls([label, *[column] * COLUMNS])

    @property
    def width(self) -> int:
        return CHIP_WIDTH + sum(self.widths)

    def cells(self, spans: Sequence[int]) -> list[range]:
        """The columns under each cell of a row. The first span is that of its label."""
        return [range(sum(spans[:at]), sum(spans[: at + 1])) for at in range(len(spans))]

    def room(self, columns: range) -> int:
        return sum(self.widths[column] for column in columns) - INDENT

    def widen(self, columns: range, needed: float, widest: int) -> None:
        more = ceil(max(needed - self.room(columns), 0) / len(columns))
        for column in columns:
            self.widths[column] = max(self.widths[column], min(self.widths[column] + more, widest))

    def paragraph_height(self, text: str, size: int) -> int:
        lines = count_lines(text, self.width - INDENT, size)
        return min(ceil(lines * TEXT_HEIGHT * size / FONT_SIZE), MOST_LINES * TEXT_HEIGHT) + PADDING

    def row_height(self, cells: Sequence[object], spans: Sequence[int]) -> int:
        values = (cell.value if isinstance(cell, Value) else cell for cell in cells)
        lines = (
            count_lines(shown_label(value), self.room(columns)) if isinstance(value, str) else 1
            for value, columns in zip(values, self.cells(spans), strict=True)
        )
        return PADDING + TEXT_HEIGHT * min(max(lines), MOST_LINES)


# A leaf is one of the council's pages: A4 upright, of which this much is filled.
LEAF_HEIGHT, LEAF_TEXT_SIZE = 1010, 11


def leaf_grid() -> Grid:
    return Grid.of(204, 42)


def whole_lines(pixels: int) -> int:
    """The rows that a picture covers."""
    return ceil(pixels / LINE)
