"""What a part of the report is written to: a sheet of the workbook, or a section of the web page."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Protocol

import numpy as np

from district_model.core.messages import tr, written
from district_model.core.names import shown_label
from district_model.core.timeline import FloatArray

INK, MUTED, RULE, ALERT = "#1F3A5F", "#666666", "#D9D9D9", "#A6400F"

# Excel's number formats. The web page reads them too.
WHOLE, TENTHS, HUNDREDTHS = '#,##0;-#,##0;"–"', '#,##0.0;-#,##0.0;"–"', '#,##0.00;-#,##0.00;"–"'
PERCENT, CHANGE = "0.0 %", "+0.0 %;-0.0 %;0.0 %"
TEXT = "@"

COLUMNS = 11  # of a printed page, beside the labels; a table's `spans` count in these


@dataclass(frozen=True)
class Value:
    """A cell with a number format of its own."""

    value: float | str | None
    format: str


@dataclass(frozen=True)
class Series:
    """One line, or one layer of a stack."""

    name: str
    values: Any  # a list or an array, with None for a gap
    colour: str | None = None
    is_component: bool = False  # then its name is a label, and it takes that component's colour

    def own_colour(self, component_colours: Mapping[str, str]) -> str | None:
        return component_colours.get(self.name) if self.is_component else self.colour


@dataclass(frozen=True)
class Chart:
    """Area, column and bar charts are stacked. A scatter chart has numbers for its categories."""

    kind: Literal["area", "bar", "column", "line", "scatter"]
    title: str
    categories: Sequence[Any]  # texts, or numbers for a scatter chart
    series: Sequence[Series]
    unit: str
    _: KW_ONLY
    demand: FloatArray | None = None
    axis_name: str = ""
    every: int = 1  # the distance between axis labels
    labelled: bool = False  # each bar shows its value, and belongs to one series alone
    overlaid: bool = False  # its bars all start at zero
    is_small: bool = False  # one of many, for a glance
    height: int | None = None  # pixels, where the page has no room for the usual

    @property
    def shown(self) -> list[Series]:
        """Beside other labelled bars, one of zero keeps its label."""
        filled = [series for series in self.series if any(series.values)]
        if filled and self.labelled:
            return [series for series in self.series if any(value is not None for value in series.values)]
        return filled

    @property
    def headline(self) -> str:
        """Labelled bars need no axis, so their unit stands here."""
        return f"{self.title}, {self.unit}" if self.labelled else self.title


@dataclass(frozen=True)
class Lines:
    name: str
    points: FloatArray  # x and y in metres, with a row of NaN between two lines
    colour: str
    width: float
    is_dashed: bool = False
    opacity: float = 1.0


@dataclass(frozen=True)
class Dots:
    name: str
    points: FloatArray
    colour: str
    size: int
    texts: Sequence[str] = ()  # shown where the pointer rests on one
    is_square: bool = False


@dataclass(frozen=True)
class Map:
    """Later layers lie on top, but in LibreOffice below."""

    title: str
    view: FloatArray  # its lower left and its upper right corner
    lines: Sequence[Lines]
    dots: Sequence[Dots]
    height: int | None = None  # pixels, as with a chart

    @property
    def lines_with_scale(self) -> list[Lines]:
        """Those that show anything, and a bar of a round length in the lower left corner."""
        (left, bottom), (right, top) = self.view
        metres = max(
            size * 10**power for power in range(6) for size in (1, 2, 5) if size * 10**power < (right - left) / 4
        )
        low, high = bottom + (top - bottom) * 0.005, bottom + (top - bottom) * 0.015
        bar = np.array([(left, high), (left, low), (left + metres, low), (left + metres, high)])
        scale = Lines(tr("Scale: {metres:,} m", metres=metres), bar, "#000000", 1.25)
        return [*(lines for lines in self.lines if len(lines.points)), scale]


def component_series(values_by_label: Mapping[str, Any]) -> list[Series]:
    return [Series(label, values, is_component=True) for label, values in values_by_label.items()]


def without_negative_zero(value: object, digits: str) -> str:
    """The format for one value. That of negative numbers writes its own minus, even before a value that rounds to 0.

    >>> without_negative_zero(-0.4, WHOLE), without_negative_zero(-0.6, WHOLE) == WHOLE
    ('#,##0', True)
    """
    if ";" not in digits or not isinstance(value, float) or value >= 0:
        return digits
    negative = digits.split(";")[1]
    decimals = len("".join(re.findall(r"\.(0+)", negative))) + 2 * ("%" in negative)
    return digits if round(value, decimals) else negative.removeprefix("-")


def formatted(value: Any, digits: str) -> str:
    """As Excel would show it, for the formats that the report uses.

    >>> formatted(1234.56, '#,##0.0 "kW"'), formatted(0.045, "+0.0 %;-0.0 %;0.0 %"), formatted(0, WHOLE)
    ('1,234.6 kW', '+4.5 %', '–')
    >>> formatted(-1e-9, WHOLE), formatted(-1e-9, "0.0 %"), formatted(-0.6, WHOLE)
    ('0', '0.0 %', '-1')
    """
    value, digits = (value.value, value.format) if isinstance(value, Value) else (value, digits)
    if value is None or isinstance(value, str):
        return shown_label(value or "")
    if digits == "General":
        return written(value, "g")
    digits = without_negative_zero(value, digits)
    if ";" in digits:
        positive, negative, zero = digits.split(";")
        digits = zero if value == 0 else positive if value > 0 else negative
        value = abs(value)

    def filled(part: re.Match[str]) -> str:
        if part[0].startswith('"'):
            return part[0].strip('"')
        scale = 100 if "%" in digits else 1e-3 if part[0].endswith(",") else 1  # a last comma means thousands
        return written(value * scale, f"z,.{len(part[0].partition('.')[2])}f")

    return re.sub(r'"[^"]*"|[#0][#0,.]*', filled, digits)


def times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def thousands(values: Iterable[float]) -> list[float]:
    return [value / 1000 for value in values]


def or_else(value: float | None, reason: str) -> float | str:
    """A figure, or why there is none."""
    return reason if value is None else value


class Canvas(Protocol):
    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None: ...

    def note(self, text: str) -> None: ...

    def heading(self, text: str) -> None: ...

    def part(self, title: str) -> None:
        """A title above several headings. On a sheet it begins a printed page, so that it stays with them."""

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
    ) -> None:
        """Rows start with their label. An empty table is left out."""

    def map(self, shown: Map) -> None: ...

    def charts(self, *charts: Chart) -> None:
        """One with nothing to show is left out."""


class Booklet(Canvas, Protocol):
    """Upright pages that break only where they are told to."""

    def leaf(self, running_head: str, title: str) -> None:
        """Begins a page."""
