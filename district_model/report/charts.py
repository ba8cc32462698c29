"""Native Excel charts. Their numbers stand on one sheet of their own."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from district_model.report.page import INK, MUTED, RULE, Book, write_cell

DATA_SHEET = "Chart data"
MONTHS = {"date_axis": True, "num_format": "mmm", "major_unit": 1, "major_unit_type": "months"}
FONT = {"size": 9, "color": "#333333"}


class Charts:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._columns: list[list[Any]] = []

    def draw(
        self,
        kind: str,
        title: str,
        categories: Sequence[Any],
        series: Mapping[str, Any],
        unit: str,
        *,
        demand: Any = None,
        axis_name: str = "",
        every: int = 1,
        colours: Mapping[str, str] | None = None,
        labelled: bool = False,
    ) -> Any:
        """A stacked area or column chart, or a line chart. `every` is the distance between axis labels."""
        series = {name: values for name, values in series.items() if any(values)}
        if not series:
            return None
        workbook, colours = self._book.workbook, colours or self._book.colours
        chart = workbook.add_chart({"type": kind} if kind == "line" else {"type": kind, "subtype": "stacked"})
        has_dates = isinstance(categories[0], date)
        labels = categories if has_dates else ["" if at % every else _short(c) for at, c in enumerate(categories)]
        axis = self._store(title, labels)["values"]
        largest = max(abs(value or 0) for values in series.values() for value in values)
        digits = "#,##0" if largest >= 20 else "0.0" if largest >= 1 else "0.00"
        for name, values in series.items():
            colour = colours.get(name, INK)
            paint = (
                {"line": {"color": colour, "width": 1.25}} if kind == "line" else {"fill": {"color": colour}, "gap": 60}
            )
            label = {"value": labelled, "num_format": digits, "font": {"color": "white", "bold": True}}
            chart.add_series(
                {"categories": axis, **self._store(name, values), **paint, "data_labels": label if labelled else {}}
            )
        if demand is not None:
            line = workbook.add_chart({"type": "line"})
            line.add_series(
                {"categories": axis, **self._store("Demand", demand), "line": {"color": "black", "width": 1.25}}
            )
            chart.combine(line)

        text: dict[str, Any] = {"num_font": FONT, "name_font": {**FONT, "bold": False, "color": MUTED}}
        along = {**text, "name": axis_name, "interval_unit": every, "major_tick_mark": "none"}
        along |= MONTHS if has_dates else {"text_axis": True}
        along |= {"label_position": "low", "line": {"color": MUTED}}
        along["num_font"] = {**FONT, "rotation": 360} if kind in ("area", "line") else FONT
        across = {**text, "name": unit, "num_format": digits, "line": {"none": True}}
        across["major_gridlines"] = {"visible": True, "line": {"color": RULE}}
        if all((value or 0) >= 0 for values in series.values() for value in values):
            across["min"] = 0
        chart.set_x_axis(along)
        chart.set_y_axis(across)
        chart.set_title({"name": title, "name_font": {"size": 11, "color": INK}})
        chart.set_legend(
            {"none": True}
            if labelled or (len(series) == 1 and not series.keys() & colours.keys())
            else {"position": "right", "font": FONT}
        )
        chart.set_chartarea({"border": {"color": RULE}})
        chart.show_hidden_data()
        return chart

    def write_data(self) -> None:
        """The sheet is hidden so that it is not printed."""
        sheet = self._book.sheet(DATA_SHEET)
        day = self._book.format(num_format="yyyy-mm-dd")
        for column, values in enumerate(self._columns):
            for row, value in enumerate(values):
                write_cell(sheet, row, column, value, day if isinstance(value, date) else None)
        sheet.hide()

    def _store(self, name: str, values: Any) -> dict[str, list[Any]]:
        column = len(self._columns)
        self._columns.append(
            [_short(name), *(np.round(values, 4).tolist() if isinstance(values, np.ndarray) else values)]
        )
        return {"name": [DATA_SHEET, 0, column], "values": [DATA_SHEET, 1, column, len(values), column]}


def _short(label: str) -> str:
    return label if len(label) <= 32 else f"{label[:20]}…{label[-11:]}"
