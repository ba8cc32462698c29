"""Text, tables and charts as HTML. All text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from district_model.report.canvas import ALERT, TEXT, WHOLE, Chart, Map, formatted
from district_model.report.chart_form import drawn
from district_model.report.html.figures import chart_figure, map_figure
from district_model.report.layout import unbroken


class Section:
    def __init__(self, title: str, colours: Mapping[str, str], figures: list[dict[str, Any]]) -> None:
        self.title, self.colours = title, colours
        self.parts: list[str] = []
        self._figures = figures  # of the whole page

    def html(self, anchor: str) -> str:
        return f'<h2 id="{anchor}">{escape(self.title)}</h2>{"".join(self.parts)}'

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        look = f"color:{ALERT if alert else 'inherit'};font-weight:{'bold' if bold else 'normal'}"
        self.parts.append(f'<p style="{look}">{escape(text)}</p>')

    def note(self, text: str) -> None:
        self.parts.append(f'<p class="note">{escape(text)}</p>')

    def heading(self, text: str) -> None:
        if text:
            self.parts.append(f"<h3>{escape(text)}</h3>")

    def part(self, title: str) -> None:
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
        lines = [f"<thead>{line(header, 'th')}</thead>", *map(line, body), line(total, style="total") if total else ""]
        self.parts.append(f'<div class="wide"><table>{"".join(lines)}</table></div>')
        if note:
            self.note(note)

    def charts(self, *charts: Chart) -> None:
        self.figures(*(chart_figure(drawn(chart), self.colours) for chart in charts if chart.shown))

    def map(self, shown: Map) -> None:
        self.figures(map_figure(shown))

    def figures(self, *figures: dict[str, Any]) -> None:
        places = (f'<div class="chart" id="chart-{len(self._figures) + at}"></div>' for at in range(len(figures)))
        self.parts.append(f'<div class="charts">{"".join(places)}</div>')
        self._figures += figures


class Leaves(Section):
    """The council's pages, each as a sheet of paper."""

    def leaf(self, running_head: str, title: str) -> None:
        ending = "</section>" if self.parts else ""
        self.parts.append(f'{ending}<section class="leaf"><p class="note">{escape(running_head)}</p>')
        self.parts.append(f"<h2>{escape(title)}</h2>")

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        super().text(unbroken(text), alert=alert, bold=bold)

    def html(self, anchor: str) -> str:
        return f'<div id="{anchor}">{"".join(self.parts)}</section></div>'
