"""The charts and tables of each analysis."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from district_model.analysis.answers import (
    AlternativesAnswer,
    BuildOutAnswer,
    FrontAnswer,
    RobustAnswer,
    StressAnswer,
    SweepAnswer,
    ThresholdAnswer,
    TornadoAnswer,
)
from district_model.analysis.derived import (
    Necessity,
    SizeRange,
    Swing,
    cost_change,
    size_ranges,
    solved,
    swings,
    unserved_energy,
    unserved_peak,
)
from district_model.analysis.finding import Finding
from district_model.analysis.points import Point
from district_model.core.messages import N_, tr, written
from district_model.core.names import shown_label
from district_model.inputs.analysis_table import FIXED, REOPTIMISED
from district_model.report.canvas import (
    CHANGE,
    INK,
    PERCENT,
    TEXT,
    WHOLE,
    Canvas,
    Chart,
    Series,
    Value,
    or_else,
    thousands,
)
from district_model.report.chart_form import told_apart
from district_model.report.metrics import COST, METRICS, MetricFormat
from district_model.report.names import DESIGNS
from district_model.report.sections.fleet import write_fleet
from district_model.report.sections.runs import (
    RunColumn,
    cell,
    mix_charts,
    remark,
    size_charts,
    write_runs,
    write_sizes,
)
from district_model.report.verdicts import verdict
from district_model.results.comparison import SideBySide

WARM, MEDIUM, PALE = "#E8743B", "#6C8EBF", "#B4C7E7"
DESIGN_COLOURS = {REOPTIMISED: INK, FIXED: WARM}
STEP_COST_UNITS = {"emissions": "EUR/t", "renewable_share": N_("EUR/a a point"), "grid_peak": N_("EUR/a a kW")}
NECESSITIES = {
    Necessity.IN_ALL: N_("a must"),
    Necessity.IN_SOME: N_("a choice"),
    Necessity.IN_NONE: N_("ruled out"),
    Necessity.NOT_IN_ALL: N_("no must"),
    Necessity.UNKNOWN: N_("not known"),
}


def heading(finding: Finding[Any]) -> str:
    return f"{tr(_SECTIONS[finding.row.type].title)}: {shown_label(finding.row.label)}"


def write_finding(page: Canvas, finding: Finding[Any]) -> None:
    start = tr("It starts from scenario {scenario}.", scenario=finding.row.scenario)
    page.note(f"{finding.row.comment} {start}" if finding.row.comment else start)
    page.text(verdict(finding), bold=True, alert=bool(finding.message))
    if finding.has_answer:
        _SECTIONS[finding.row.type].write(page, finding)


def _front(page: Canvas, finding: Finding[FrontAnswer]) -> None:
    metric, unit = METRICS[finding.row.watched], tr(STEP_COST_UNITS[finding.row.watched])
    steps = [None if cost is None else cost / metric.factor for cost in finding.answer["step_cost"]]
    margins = [point.shadow_price.get(finding.row.label, 0.0) / metric.factor for point in finding.points]
    if points := solved(finding.points):
        along = [metric.scaled(point.figure) or 0 for point in points]
        labels = told_apart(along)
        title, costs = tr("Least cost by {figure}", figure=metric.name), Series(tr("Total cost"), _costs(points))
        each = [step for step, point in zip(steps, finding.points, strict=True) if point.total_cost is not None]
        page.charts(
            Chart("scatter", title, along, [costs], tr("1,000 EUR/a"), axis_name=metric.title),
            Chart("column", tr("Cost of each step"), labels, [Series(tr("Step"), each)], unit, axis_name=metric.title),
            *mix_charts(finding, points, labels, metric.title),
        )
    bound = N_("at least {value}") if finding.row.watched == "renewable_share" else N_("at most {value}")
    names = [tr(bound, value=metric.text(point.value)) for point in finding.points]
    notes = [tr("The cost of a step or at the margin comes on top of any CO2 price.")]
    if (nearest := finding.answer["nearest"]) is not None:
        notes.append(
            tr(
                "With plants of any size, about {value} is the furthest that can be reached.",
                value=metric.text(nearest),
            )
        )
    more = [RunColumn(tr("Step\n{unit}", unit=unit), steps), RunColumn(tr("At the margin\n{unit}", unit=unit), margins)]
    write_runs(page, finding, names, more, " ".join(notes))
    write_sizes(page, finding, names)


def _sweep(page: Canvas, finding: Finding[SweepAnswer]) -> None:
    varied = finding.answer["cell"]
    reoptimised = solved(point for point in finding.points if point.design == REOPTIMISED)
    values = told_apart([point.value or 0 for point in reoptimised])
    page.charts(_curve(finding, finding.row.designs, varied), *mix_charts(finding, reoptimised, values, varied))
    _write_varied_runs(page, finding)


def _threshold(page: Canvas, finding: Finding[ThresholdAnswer]) -> None:
    """Each design's search has values of its own, and so a chart of its own."""
    page.charts(*(_curve(finding, [design], finding.answer["cell"]) for design in finding.row.designs))
    _write_varied_runs(page, finding)


def _curve(finding: Finding[Any], designs: Sequence[str], varied: str) -> Chart:
    metric = METRICS[finding.row.watched]
    found = {(point.design, point.value or 0): point.figure for point in finding.points if point.design in designs}
    values = sorted({value for _, value in found})
    lines = [
        Series(
            tr(DESIGNS[design]), [metric.scaled(found.get((design, value))) for value in values], DESIGN_COLOURS[design]
        )
        for design in designs
    ]
    return Chart("scatter", metric.title, values, lines, metric.unit, axis_name=varied)


def _write_varied_runs(page: Canvas, finding: Finding[Any]) -> None:
    names = [f"{written(point.value, '.6g')}, {tr(DESIGNS[point.design])}" for point in finding.points]
    write_runs(page, finding, names)
    write_sizes(page, finding, names)


def _tornado(page: Canvas, finding: Finding[TornadoAnswer]) -> None:
    metric, charts, rows = METRICS[finding.row.watched], [], []
    for design, name in DESIGNS.items():
        bars = swings(finding, design)
        lows = [metric.scaled(swing.change(swing.low)) for swing in bars.values()]
        highs = [metric.scaled(swing.change(swing.high)) for swing in bars.values()]
        series = [Series(tr("at the low value"), lows, INK), Series(tr("at the high value"), highs, WARM)]
        title = tr("Change from {base}, {design}", base=metric.text(finding.answer["base"] or 0), design=tr(name))
        charts.append(Chart("bar", title, list(bars), series, metric.unit, overlaid=True))
        for label, swing in bars.items():
            rows.append([label, finding.answer["cells"][label], tr(name), *_swing_cells(swing, metric)])
    page.charts(*charts)
    header = [tr("Row"), tr("Cell"), tr("Design"), tr("Low"), tr("Result"), tr("High"), tr("Result"), tr("Remark")]
    page.table(metric.title, header, rows, TEXT, spans=[3, 2, 1, 1, 1, 1, 2])


def _swing_cells(swing: Swing, metric: MetricFormat) -> list[object]:
    cells, remarks = [], []
    for end, message in ((swing.low, N_("low: {remark}")), (swing.high, N_("high: {remark}"))):
        cells += [Value(end.value, "General"), cell(end, metric.scaled(end.figure), metric.digits)]
        if remark(end):
            remarks.append(tr(message, remark=remark(end)))
    return [*cells, "; ".join(remarks)]


def _stress(page: Canvas, finding: Finding[StressAnswer]) -> None:
    points, found = finding.points, solved(finding.points)
    names, unserved = [point.name for point in found], thousands(map(unserved_energy, found))
    page.charts(
        Chart("bar", tr("Total cost"), names, [Series(tr("Cost"), _costs(found))], tr("1,000 EUR/a")),
        Chart("bar", tr("Demand unserved"), names, [Series(tr("Unserved"), unserved)], "MWh/a"),
    )
    more = [
        RunColumn(tr("Change of cost"), [cost_change(point, points[0]) for point in points], CHANGE),
        RunColumn(tr("Unserved\nkWh/a"), [unserved_energy(point) for point in points], WHOLE),
        RunColumn(tr("At most\nkW"), [unserved_peak(point) for point in points]),
        RunColumn(tr("For\nh/a"), [point.unserved_hours for point in points]),
    ]
    note = tr(
        "A component is out for the whole year. Unserved demand costs nothing here, so a case can seem cheaper than "
        "it is."
    )
    write_runs(page, finding, [point.name for point in points], more, note)


def _robust(page: Canvas, finding: Finding[RobustAnswer]) -> None:
    """Its points are each year under the one design, and then each year under its own."""
    weights, points = finding.answer["weights"], finding.points
    designs = [points[0], *points[len(weights) :]]
    page.charts(*size_charts(finding, designs, [tr("all years"), *finding.row.scenarios], tr("designed for")))
    names = [
        tr("{year}, the one design", year=point.name)
        if point.design == FIXED
        else tr("{year}, its own design", year=point.name)
        for point in points
    ]
    write_runs(page, finding, names, [RunColumn(tr("Weight"), [*weights, *weights], PERCENT)])
    write_sizes(page, finding, names)


def _alternatives(page: Canvas, finding: Finding[AlternativesAnswer]) -> None:
    ranges, components = size_ranges(finding), finding.study.sized_components
    charts = []
    for unit in ("kW", "kWh"):
        shown = {label: one for label, one in ranges.items() if one.is_bounded and components[label].size_unit == unit}
        parts = [
            Series(tr("in every design"), [sizes.smallest for sizes in shown.values()], INK),
            Series(tr("up to the cheapest design"), [sizes.room_below for sizes in shown.values()], MEDIUM),
            Series(tr("up to the largest"), [sizes.room_above for sizes in shown.values()], PALE),
        ]
        charts.append(Chart("bar", tr("Sizes that cost little more"), list(shown), parts, unit))
    page.charts(*charts)
    page.table(
        tr("Sizes within {budget}", budget=COST.text(finding.answer["budget"])),
        [tr("Component"), tr("It is"), tr("Smallest"), tr("Cheapest"), tr("Largest"), tr("In")],
        ([label, *_range_cells(sizes), components[label].size_unit] for label, sizes in ranges.items()),
        "#,##0",
        note=tr(
            "Each end is a design of its own, so the ends of two components do not go together. "
            "The chart shows only components of which both ends are numbers."
        ),
    )


def _range_cells(sizes: SizeRange) -> list[object]:
    smallest = tr("no result") if sizes.lacks_smallest else or_else(sizes.smallest, tr("no bound"))
    largest = tr("no result") if sizes.lacks_largest else or_else(sizes.largest, tr("no bound"))
    return [tr(NECESSITIES[sizes.necessity]), Value(smallest, "#,##0"), sizes.cheapest, Value(largest, "#,##0")]


def _build_out(page: Canvas, finding: Finding[BuildOutAnswer]) -> None:
    stages, points = finding.answer["stages"], finding.points
    years = [f"{stage['year']:g}" for stage in stages]
    header = [tr("Component"), *years]
    note = tr("The sizes are chosen with all later stages in view.")
    investments = [tr("Investment, EUR"), *(stage["investment"] for stage in stages)]
    page.table(
        tr("What to add, kW or kWh"), header, _rows([stage["add"] for stage in stages]), total=investments, note=note
    )
    page.table(tr("What has reached the end of its life"), header, _rows([stage["retire"] for stage in stages]))
    page.charts(*mix_charts(finding, points, years, tr("from the year")))
    names = [f"{year}: {shown_label(point.name)}" for year, point in zip(years, points, strict=True)]
    write_runs(page, finding, names)
    write_sizes(page, finding, names)


def _compare(page: Canvas, finding: Finding[Any]) -> None:
    points = solved(finding.points)
    labels = [point.name for point in points]
    costs = Chart("column", tr("Total cost"), labels, [Series(tr("Cost"), _costs(points))], tr("1,000 EUR/a"))
    page.charts(costs, *mix_charts(finding, points, labels))
    names = [point.name for point in finding.points]
    write_runs(page, finding, names)
    write_sizes(page, finding, names)


def _costs(points: Sequence[Point]) -> list[float]:
    return thousands(point.total_cost or 0 for point in points)


def _rows(columns: Sequence[Mapping[str, float]]) -> list[list[object]]:
    return [[label, *values] for label, values in SideBySide.of(columns).rows.items()]


class _Section(NamedTuple):
    title: str
    write: Callable[[Canvas, Finding[Any]], None]


_SECTIONS = {
    "front": _Section(N_("Pareto front"), _front),
    "sweep": _Section(N_("Sweep"), _sweep),
    "tornado": _Section(N_("Sensitivity"), _tornado),
    "threshold": _Section(N_("Threshold"), _threshold),
    "stress": _Section(N_("Stress test"), _stress),
    "robust": _Section(N_("One design for several years"), _robust),
    "alternatives": _Section(N_("Near-optimal alternatives"), _alternatives),
    "build_out": _Section(N_("Multi-period expansion"), _build_out),
    "compare": _Section(N_("Comparison"), _compare),
    "fleet": _Section(N_("Control of a fleet"), write_fleet),
}
