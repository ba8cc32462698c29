"""The tables and charts that the analyses share: the figures and the plants of each run."""

from collections.abc import Sequence
from dataclasses import dataclass

from district_model.analysis.finding import Finding
from district_model.analysis.points import Point
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.report.canvas import COLUMNS, TENTHS, TEXT, WHOLE, Canvas, Chart, Value, component_series
from district_model.report.metrics import METRICS, absence
from district_model.report.sections.scenarios import in_thousands
from district_model.results.comparison import SideBySide

USUAL = ("total_cost", "lcoe", "emissions", "renewable_share")  # the figures that every table of runs shows
OF_EVERY_POINT = (*USUAL, "investment", "npv", "profit")


@dataclass(frozen=True)
class RunColumn:
    """What one type of analysis adds to the table of runs."""

    header: str
    values: Sequence[float | None]  # for each point
    format: str = TENTHS


def write_runs(
    page: Canvas, finding: Finding, names: Sequence[str], more: Sequence[RunColumn] = (), note: str = ""
) -> None:
    """`names` has one for each point."""
    points = finding.points
    figures = {key: [getattr(point, key) for point in points] for key in USUAL}
    key = finding.row.watched
    figures[key] = [getattr(point, key) if key in OF_EVERY_POINT else point.figure for point in points]
    header = [*(METRICS[key].header for key in figures), *(column.header for column in more)]
    rows = []
    for at, (name, point) in enumerate(zip(names, points, strict=True)):
        cells = [cell(point, METRICS[key].scaled(values[at]), METRICS[key].digits) for key, values in figures.items()]
        cells += [_if_solved(point, column.values[at], column.format) for column in more]
        rows.append([name, *cells, remark(point)])
    spans = [*[1] * len(header), COLUMNS - len(header)]
    page.table(tr("The runs"), [tr("Run"), *header, tr("Remark")], rows, TEXT, spans=spans, note=note)


def write_sizes(page: Canvas, finding: Finding, names: Sequence[str]) -> None:
    if sizes := SideBySide.of([point.capacity for point in finding.points]).rows:
        rows = (
            [name, *(_if_solved(point, own[at], WHOLE) for own in sizes.values())]
            for at, (name, point) in enumerate(zip(names, finding.points, strict=True))
        )
        page.table(tr("Sizes, kW or kWh"), [tr("Run"), *sizes], rows)


def mix_charts(finding: Finding, points: Sequence[Point], names: Sequence[str], axis_name: str = "") -> list[Chart]:
    """The heat of each plant, and the sizes."""
    heat = in_thousands(SideBySide.of([point.heat for point in points]))
    produced = Chart("column", tr("Heat produced"), names, heat, "MWh/a", axis_name=axis_name)
    return [produced, *size_charts(finding, points, names, axis_name)]


def size_charts(finding: Finding, points: Sequence[Point], names: Sequence[str], axis_name: str) -> list[Chart]:
    labels = {storage.label for storage in finding.study.storages}
    sizes = component_series(SideBySide.of([point.capacity for point in points]).rows)
    plants = [series for series in sizes if series.name not in labels]
    storages = [series for series in sizes if series.name in labels]
    return [
        Chart("column", tr("Plants"), names, plants, "kW", axis_name=axis_name),
        Chart("column", tr("Storages"), names, storages, "kWh", axis_name=axis_name),
    ]


def cell(point: Point, value: float | None, digits: str) -> Value:
    return Value(absence(point) if value is None else value, digits)


def remark(point: Point) -> str:
    if point.total_cost is None:
        return tr("no design") if point.status == "infeasible" else point.message or word(point.status)
    remarks = [point.message] if point.message else []
    if point.unserved:
        remarks.append(tr("demand unserved"))
    remarks += [tr('misses "{label}"', label=label) for label in point.missed_limits]
    remarks += [tr('overloads the pipes of "{label}"', label=label) for label in point.overloaded]
    if point.status == "draft":
        remarks.append(tr("draft"))
    return ", ".join(remarks)


def _if_solved(point: Point, value: float | None, digits: str) -> Value:
    return Value(absence(point) if point.total_cost is None else value, digits)
