"""Text, tables and charts as HTML. All text is escaped here."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from district_model.core.messages import written
from district_model.core.names import shown_label
from district_model.report.canvas import ALERT, TEXT, WHOLE, Chart, Map, Value, without_negative_zero
from district_model.report.html.figures import chart_figure, map_figure


class Section:
    def __init__(self, title: str, colours: Mapping[str, str], figures: list[dict[str, Any]]) -> None:
        self.title, self.colours = title, colours
        self.parts: list[str] = []
        self._figures = figures  # of the whole page

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        look = f"color:{ALERT if alert else 'inherit'};font-weight:{'bold' if bold else 'normal'}"
        self.parts.append(f'<p style="{look}">{escape(text)}</p>')

    def note(self, text: str) -> None:
        self.parts.append(f'<p class="note">{escape(text)}</p>')

    def heading(self, text: str) -> None:
        self.parts.append(f"<h3>{escape(text)}</h3>")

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
        if not (body := list(rows)):
            return
        formats = [TEXT, *([formats] * (len(header) - 1) if isinstance(formats, str) else formats)]
        sides = ["left" if any(isinstance(cell, str) for cell in cells) else "" for cells in zip(*body, strict=True)]

        def line(row: Sequence[object], tag: str = "td", style: str = "") -> str:
            texts = [escape(formatted(cell, digits)) for cell, digits in zip(row, formats, strict=True)]
            if tag == "td" and (colour := self.colours.get(str(row[0]))):
                texts[0] = f'<span class="chip" style="background:{colour}"></span>{texts[0]}'
            cells = (f'<{tag} class="{side}">{text}</{tag}>' for text, side in zip(texts, sides, strict=True))
            return f'<tr class="{style}">{"".join(cells)}</tr>'

        self.heading(title)
        lines = [line(header, "th"), *map(line, body), line(total, style="total") if total else ""]
        self.parts.append(f'<div class="wide"><table>{"".join(lines)}</table></div>')
        if note:
            self.note(note)

    def charts(self, *charts: Chart) -> None:
        self.figures(*(chart_figure(chart, self.colours) for chart in charts if chart.shown))

    def map(self, shown: Map) -> None:
        self.figures(map_figure(shown))

    def figures(self, *figures: dict[str, Any]) -> None:
        places = (f'<div class="chart" id="chart-{len(self._figures) + at}"></div>' for at in range(len(figures)))
        self.parts.append(f'<div class="charts">{"".join(places)}</div>')
        self._figures += figures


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
