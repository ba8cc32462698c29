"""Figures for plotly.js, which reads tags in its texts unless they are escaped."""

from collections.abc import Mapping, Sequence
from datetime import date
from html import escape
from typing import Any

import numpy as np

from district_model.core.language import language
from district_model.core.messages import tr, written
from district_model.core.names import shown_label
from district_model.core.timeline import FloatArray
from district_model.report.canvas import INK, Chart, Map
from district_model.report.chart_form import decimals_for, filled_share, height_of, label_range, values_of
from district_model.report.colours import CARRIER_COLOURS
from district_model.report.dates import short_month
from district_model.report.names import CARRIERS
from district_model.results.curves import Supply
from district_model.results.energy_flows import annual_flows
from district_model.results.result import Result

Figure = dict[str, Any]
WIDTH, HEIGHT, SMALL_HEIGHT = 680, 380, 220  # pixels; the width is that of a printed chart


def plain(text: str) -> str:
    return escape(shown_label(text), quote=False).replace("%{", "%\u200b{")


def plotly_locale() -> dict[str, Any]:
    """How plotly.js writes the numbers and dates that it puts on axes and under the pointer."""
    spoken, months = language(), [short_month(date(2021, month, 1)) for month in range(1, 13)]
    marks: Figure = {"decimal": spoken.decimal, "thousands": spoken.thousands, "shortMonths": months}
    days = {"dayMonth": "%d %b", "dayMonthYear": spoken.day, "month": "%b %Y", "year": "%Y"}
    # An English locale takes the place of plotly.js's own, and no chart is drawn if it lacks one of these.
    marks |= {"grouping": [3], "currency": ["", ""], "months": months, "days": [], "shortDays": [], "periods": []}
    return {"moduleType": "locale", "name": spoken.code, "dictionary": {}, "format": marks | days}


def chart_figure(chart: Chart, colours: Mapping[str, str]) -> Figure:
    is_bar, places = chart.kind == "bar", _places(chart)
    traces = []
    for series in chart.shown:
        colour, numbers = series.own_colour(colours) or INK, np.asarray(series.values).tolist()
        x, y = (numbers, places) if is_bar else (places, numbers)
        trace: Figure = {"name": plain(series.name), "x": x, "y": y}
        if chart.kind in ("column", "bar"):
            trace |= {"type": "bar", "orientation": "h" if is_bar else "v", "marker": {"color": colour}}
            trace |= _labels(chart, numbers) if chart.labelled else {}
        else:
            trace |= {"mode": "lines+markers" if chart.kind == "scatter" else "lines", "line": {"color": colour}}
        traces.append(trace | ({"stackgroup": "all"} if chart.kind == "area" else {}))
    if chart.demand is not None:
        traces.append({"name": plain(tr("Demand")), "x": places, "y": list(chart.demand), "line": {"color": "black"}})
    along = _axis(chart.axis_name) | ({"autorange": "reversed"} if is_bar else {})
    if isinstance(chart.categories[0], str):
        along |= {"tickvals": places[:: chart.every], "ticktext": [plain(c) for c in chart.categories[:: chart.every]]}
        along |= {"range": [len(places) - 0.5, -0.5], "autorange": False} if is_bar else {}
    across = {"visible": False, "range": label_range(chart)} if chart.labelled else _axis(chart.unit)
    layout: Figure = {"yaxis": along, "xaxis": across} if is_bar else {"xaxis": along, "yaxis": across}
    height = height_of(chart, SMALL_HEIGHT if chart.is_small else HEIGHT)
    layout |= {"height": height, "bargap": 1 - filled_share(chart, WIDTH, height)}
    layout |= {"barmode": "overlay" if chart.overlaid or chart.labelled else "relative"}
    if chart.labelled:
        layout |= {"showlegend": False, "margin": {"t": 40, "b": 10, "l": 20, "r": 20}}
    return _figure(chart.headline, traces, **layout)


def _labels(chart: Chart, numbers: Sequence[float | None]) -> Figure:
    digits = f"z,.{decimals_for(values_of(chart.shown))}f"
    texts = ["" if number is None else written(number, digits) for number in numbers]
    return {"text": texts, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}


def _places(chart: Chart) -> Sequence[object]:
    """Texts may repeat, so they are only the labels of their places. Numbers and dates are places themselves."""
    if isinstance(chart.categories[0], str):
        return list(range(len(chart.categories)))
    return chart.categories if chart.kind == "scatter" else [str(day) for day in chart.categories]


def map_figure(shown: Map) -> Figure:
    def trace(name: str, points: FloatArray) -> Figure:
        x, y = ([None if np.isnan(one) else one for one in own] for own in (points - shown.view[0]).round(1).T.tolist())
        return {"name": plain(name), "x": x, "y": y}

    traces = [
        trace(lines.name, lines.points)
        | {"mode": "lines", "hoverinfo": "name", "opacity": lines.opacity}
        | {"line": {"color": lines.colour, "width": 1.3 * lines.width, "dash": "dot" if lines.is_dashed else "solid"}}
        for lines in shown.lines_with_scale
    ]
    traces += [
        trace(dots.name, dots.points)
        | {"mode": "markers", "text": [plain(text) for text in dots.texts], "hoverinfo": "text+name"}
        | {"marker": {"color": dots.colour, "size": dots.size + 1, "symbol": "square" if dots.is_square else "circle"}}
        for dots in shown.dots
        if len(dots.points)
    ]
    axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
    if shown.height:  # a picture among text, over which the wheel shall go on scrolling
        return _figure(shown.title, traces, **axes, height=shown.height, margin={"t": 40, "b": 10, "l": 10, "r": 10})
    figure = _figure(
        shown.title, traces, **axes, height=720, dragmode="pan", hovermode="closest", hoverlabel={"namelength": -1}
    )
    return _with_hint(figure, tr("Scroll to zoom, drag to move, double-click to return")) | {
        "config": {"scrollZoom": True}
    }


def sankey(result: Result, colours: Mapping[str, str]) -> Figure:
    flows, carriers = annual_flows(result), result.study.carriers
    nodes = list(dict.fromkeys(node for flow in flows for node in (flow.start, flow.end)))
    tints = [CARRIER_COLOURS[carriers[node]] if node in carriers else colours.get(node, INK) for node in nodes]
    trace = {
        "type": "sankey",
        "valueformat": ",.0f",
        "valuesuffix": " MWh/a",
        "node": {"label": [plain(node) for node in nodes], "color": tints, "pad": 14, "thickness": 14},
        "link": {
            "source": [nodes.index(flow.start) for flow in flows],
            "target": [nodes.index(flow.end) for flow in flows],
            "value": [flow.energy / 1000 for flow in flows],
            "color": [_translucent(CARRIER_COLOURS[flow.carrier]) for flow in flows],
        },
    }
    return _figure(tr("Energy over the year"), [trace], height=560)


def _translucent(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.35)"


def operation_figure(result: Result, carrier: str, colours: Mapping[str, str]) -> Figure:
    timeline, curves = result.study.timeline, Supply(result, carrier).steps()
    time = {"x0": timeline.start.isoformat(), "dx": timeline.step.total_seconds() * 1000, "mode": "lines"}

    def trace(name: str, power: FloatArray, colour: str, width: float) -> Figure:
        return {
            **time,
            "name": plain(name),
            "y": np.round(power, 1).tolist(),
            "line": {"color": colour, "width": width},
        }

    traces = [
        trace(label, power, colours.get(label, INK), 0) | {"stackgroup": "all", "fillcolor": colours.get(label, INK)}
        for label, power in curves.lines.items()
    ]
    if curves.demand is not None:
        traces.append(trace(tr("Demand"), curves.demand, "black", 0.5))
    title = tr("{carrier} in every step", carrier=tr(CARRIERS[carrier]))
    figure = _figure(title, traces, xaxis={"type": "date"}, yaxis=_axis("kW"), hovermode="x unified", height=440)
    return _with_hint(figure, tr("Drag to zoom, double-click to return"))


def _with_hint(figure: Figure, hint: str) -> Figure:
    """Below its title. It is not printed."""
    figure["layout"]["title"]["subtitle"] = {"text": hint, "font": {"size": 11}}
    return figure


def _axis(title: str) -> Figure:
    return {"title": {"text": plain(title)}, "automargin": True, "exponentformat": "none", "separatethousands": True}


def _figure(title: str, traces: list[Figure], **layout: Any) -> Figure:
    usual = {"title": {"text": plain(title), "font": {"size": 15, "color": INK}}, "height": HEIGHT}
    return {"data": traces, "layout": usual | {"margin": {"t": 50, "b": 40, "l": 50, "r": 20}} | layout}
