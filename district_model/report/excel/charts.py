"""Native Excel charts. Their numbers stand on one sheet of their own."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from xlsxwriter.chart import Chart as NativeChart

from district_model.core.language import language
from district_model.core.messages import tr
from district_model.core.names import shown_label
from district_model.report.canvas import INK, MUTED, RULE, Chart
from district_model.report.chart_form import decimals_for, filled_share, label_range, values_of
from district_model.report.destination import CHART_DATA_MARK
from district_model.report.excel.book import Book, write_cell

MONTHS = {"date_axis": True, "major_unit": 1, "major_unit_type": "months"}
FONT = {"size": 9, "color": "#333333"}
FONTS: dict[str, Any] = {"num_font": FONT, "name_font": {**FONT, "bold": False, "color": MUTED}}
UPRIGHT = 360  # a rotation of 0 would leave the angle to Excel
LONGEST_LABEL = 40  # characters


def native_chart(book: Book, chart: Chart, width: int, height: int) -> NativeChart:
    native = book.workbook.add_chart(_type(chart))
    axis = store(book, chart.title, _axis_labels(chart))["values"]
    numbers = values_of(chart.shown)
    gap = round(100 / filled_share(chart, width, height) - 100)
    for series in chart.shown:
        paint = _paint(chart, series.own_colour(book.colours) or INK, gap)
        if chart.labelled:
            digits = f"#,##0.{'0' * decimals_for(numbers)}".rstrip(".")
            paint["data_labels"] = {"value": True, "position": "outside_end", "num_format": digits, "font": FONT}
        native.add_series({"categories": axis, **store(book, series.name, series.values), **paint})
    if chart.demand is not None:
        line = book.workbook.add_chart({"type": "line"})
        black = {"color": "black", "width": 1.25}
        line.add_series({"categories": axis, **store(book, tr("Demand"), chart.demand), "line": black})
        native.combine(line)
    along, across = _along(chart), _across(chart, numbers)
    native.set_x_axis(across if chart.kind == "bar" else along)
    native.set_y_axis(along if chart.kind == "bar" else across)
    native.set_title({"name": chart.headline, "name_font": {"size": 11, "color": INK}})
    native.set_legend(_legend(book, chart))
    native.set_chartarea({"border": {"color": RULE}})
    native.set_size({"width": width, "height": height})
    if chart.labelled:
        _keep_labels_whole(native)
    native.show_hidden_data()
    return native


def write_chart_data(book: Book) -> None:
    """The sheet is hidden so that it is not printed."""
    sheet = book.sheet(book.chart_data_title, mark=CHART_DATA_MARK)
    day = book.format(num_format=language().excel_day)
    for column, values in enumerate(book.chart_data):
        for row, value in enumerate(values):
            write_cell(sheet, row, column, value, day if isinstance(value, date) else None)
    sheet.hide()


def _keep_labels_whole(native: NativeChart) -> None:
    """LibreOffice breaks a value in two unless the file forbids it, and XlsxWriter has no option for that."""
    native._write_a_body_pr = lambda *_: native._xml_empty_tag("a:bodyPr", [("wrap", "none")])


def _type(chart: Chart) -> dict[str, str]:
    if chart.kind == "scatter":
        return {"type": "scatter", "subtype": "straight_with_markers"}
    if chart.kind == "line" or chart.overlaid or chart.labelled:
        return {"type": chart.kind}
    return {"type": chart.kind, "subtype": "stacked"}


def _axis_labels(chart: Chart) -> Sequence[object]:
    if not isinstance(chart.categories[0], str):
        return chart.categories
    return ["" if at % chart.every else _short(category) for at, category in enumerate(chart.categories)]


def _legend(book: Book, chart: Chart) -> dict[str, Any]:
    """A lone series without a colour of its own is named by the chart's title."""
    first, *others = chart.shown
    if chart.labelled or not (others or first.own_colour(book.colours)):
        return {"none": True}
    return {"position": "bottom" if chart.kind == "bar" else "right", "font": FONT}


def _paint(chart: Chart, colour: str, gap: int) -> dict[str, Any]:
    if chart.kind not in ("line", "scatter"):
        return {"fill": {"color": colour}, "gap": gap, "overlap": 100}
    marker = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"color": colour, "width": 1.25}} | ({"marker": marker} if chart.kind == "scatter" else {})


def _along(chart: Chart) -> dict[str, Any]:
    axis = {**FONTS, "name": chart.axis_name, "label_position": "low", "line": {"color": MUTED}}
    if chart.kind == "scatter":
        return axis | {
            "num_format": _digits(max(chart.categories) - min(chart.categories)),
            "major_gridlines": {"visible": False},
        }
    axis |= {"interval_unit": chart.every, "major_tick_mark": "none", "reverse": chart.kind == "bar"}
    axis |= (
        MONTHS | {"num_format": language().excel_month}
        if isinstance(chart.categories[0], date)
        else {"text_axis": True}
    )
    return axis | ({"num_font": {**FONT, "rotation": UPRIGHT}} if chart.kind in ("area", "line") else {})


def _across(chart: Chart, numbers: list[float]) -> dict[str, Any]:
    if chart.labelled:
        low, high = label_range(chart)
        return {"visible": False, "min": low, "max": high, "major_gridlines": {"visible": False}}
    axis = {**FONTS, "name": chart.unit, "line": {"none": True}}
    axis["major_gridlines"] = {"visible": True, "line": {"color": RULE}}
    axis |= {"label_position": "high" if chart.kind == "bar" else "low"}
    if min(numbers) >= 0 and chart.kind != "scatter" and chart.unit != "°C":  # the zero of that scale means nothing
        return axis | {"min": 0, "num_format": _digits(max(numbers))}
    if chart.kind in ("line", "scatter"):  # Excel fits the axis to their values
        return axis | {"num_format": _digits(max(numbers) - min(numbers))}
    return axis | {"num_format": _digits(max(map(abs, numbers)))}


def _digits(span: float) -> str:
    """Enough decimals to tell the marks of an axis apart, which covers this much."""
    for least, digits in ((20, "#,##0"), (1, "#,##0.0"), (0.1, "#,##0.00"), (0.01, "#,##0.000")):
        if span >= least:
            return digits
    return "General"


def store(book: Book, name: str, values: Any) -> dict[str, list[Any]]:
    """Adds a column to the chart data, and returns where its name and its values are."""
    sheet, column = book.chart_data_title, len(book.chart_data)
    cells = np.round(values, 4).tolist() if isinstance(values, np.ndarray) else values
    book.chart_data.append([_short(name), *cells])
    return {"name": [sheet, 0, column], "values": [sheet, 1, column, len(values), column]}


def _short(label: str) -> str:
    """Its start and its end, in which labels tend to differ."""
    label = shown_label(label)
    return label if len(label) <= LONGEST_LABEL else f"{label[:25]}…{label[-14:]}"
