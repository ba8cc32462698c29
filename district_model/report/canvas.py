"""What a part of the report is written to: a sheet of the workbook, or a section of the web page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

INK, MUTED, RULE, ALERT = "#1F3A5F", "#666666", "#D9D9D9", "#A6400F"
WHOLE, TENTHS, HUNDREDTHS = '#,##0;-#,##0;"–"', '#,##0.0;-#,##0.0;"–"', '#,##0.00;-#,##0.00;"–"'
PERCENT, CHANGE = "0.0 %", "+0.0 %;-0.0 %;0.0 %"


@dataclass(frozen=True)
class Value:
    """A cell with a number format of its own."""

    value: Any
    format: str


@dataclass(frozen=True)
class Chart:
    """Area, column and bar charts are stacked. A scatter chart has numbers for its categories."""

    kind: str
    title: str
    categories: Sequence[Any]
    series: Mapping[str, Any]
    unit: str
    _: KW_ONLY
    demand: Any = None
    axis_name: str = ""
    every: int = 1  # the distance between axis labels
    colours: Mapping[str, str] | None = None  # in place of the units' own
    labelled: bool = False
    overlaid: bool = False  # its bars all start at zero

    @property
    def shown(self) -> dict[str, Any]:
        return {name: values for name, values in self.series.items() if any(values)}


class Canvas(Protocol):
    def text(self, text: str, **style: Any) -> None: ...

    def note(self, text: str) -> None: ...

    def heading(self, text: str) -> None: ...

    def table(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        formats: Sequence[str] | str = WHOLE,
        *,
        total: Sequence[Any] | None = None,
        spans: Sequence[int] | int = 1,
        note: str = "",
    ) -> None:
        """Rows start with their label. An empty table is left out."""

    def charts(self, *charts: Chart) -> None:
        """One with nothing to show is left out."""
