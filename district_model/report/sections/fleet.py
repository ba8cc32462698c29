"""A fleet of houses under each of its controls."""

from collections.abc import Iterator
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from district_model.analysis.answers import FleetAnswer
from district_model.analysis.finding import Finding
from district_model.core.messages import N_, tr, written
from district_model.report.canvas import HUNDREDTHS, TENTHS, WHOLE, Canvas, Chart, Value
from district_model.report.colours import in_turn
from district_model.report.dates import long_day, short_day
from district_model.report.names import CONTROLS
from district_model.results.curves import duration_curve

DAY_LABELS = 8  # on an axis


class _Figure(NamedTuple):
    title: str
    format: str


class _Course(NamedTuple):
    title: str
    unit: str


FIGURES = {
    "peak": _Figure(N_("Peak, kW"), TENTHS),
    "energy": _Figure(N_("Electricity used, kWh"), WHOLE),
    "switches": _Figure(N_("Switches of a heat pump"), TENTHS),
    "run_hours": _Figure(N_("Mean length of a run, h"), HUNDREDTHS),
    "too_warm": _Figure(N_("Above the set point, when above, K"), HUNDREDTHS),
    "too_cold": _Figure(N_("Below it, when below, K"), HUNDREDTHS),
    "cold_degree_hours": _Figure(N_("Below it in all, K·h a house"), TENTHS),
    "hot_floor_hours": _Figure(N_("Floor heated above 28 °C, h a house"), TENTHS),
    "water_short": _Figure(N_("Hot water short, kWh a house"), HUNDREDTHS),
    "chp_switches": _Figure(N_("Switches of the CHP"), WHOLE),
    "chp_energy": _Figure(N_("Electricity of the CHP, kWh"), WHOLE),
    "backup_heat": _Figure(N_("Heat that needs a backup boiler, kWh"), WHOLE),
    "imported": _Figure(N_("Import, kWh"), TENTHS),
    "exported": _Figure(N_("Export, kWh"), TENTHS),
    "peak_export": _Figure(N_("Peak export, kW"), TENTHS),
}
COURSES = {
    "grid": _Course(N_("From the grid"), "kW"),
    "electricity": _Course(N_("The fleet's load"), "kW"),
    "chp": _Course(N_("The CHP"), "kW"),
    "operative": _Course(N_("Operative temperature of the first house"), "°C"),
}


def write_fleet(page: Canvas, finding: Finding[FleetAnswer]) -> None:
    controls, start = finding.answer["controls"], date.fromisoformat(finding.answer["start"])
    known = next(iter(controls.values()))
    page.table(
        tr(
            "{houses} houses for {days} days from {start}",
            houses=finding.answer["houses"],
            days=finding.row.days,
            start=long_day(start),
        ),
        [tr("Control"), *(tr(CONTROLS[control]) for control in controls)],
        (
            [tr(figure.title), *(Value(own[key], figure.format) for own in controls.values())]
            for key, figure in FIGURES.items()
            if key in known
        ),
        spans=2,
    )
    page.charts(*_charts(finding, start))


def _charts(finding: Finding[FleetAnswer], start: date) -> Iterator[Chart]:
    """The load at the grid, or else that of the fleet, also sorted. Then the other courses."""
    known = next(iter(finding.series.values()))
    load = "grid" if "grid" in known else "electricity"
    steps = range(len(known[load]))
    per_day = len(steps) // finding.row.days
    days = [short_day(start + timedelta(days=step // per_day)) for step in steps]
    every = per_day * ceil(finding.row.days / DAY_LABELS)
    for key in (key for key in (load, "chp", "operative") if key in known):
        title, unit = tr(COURSES[key].title), COURSES[key].unit
        lines = [(tr(CONTROLS[control]), series[key]) for control, series in finding.series.items()]
        yield Chart("line", title, days, in_turn(lines), unit, every=every)
        if key == load:
            hours = [written(24 * step / per_day, ",.0f") for step in steps]
            curves = in_turn((name, duration_curve(values)) for name, values in lines)
            yield Chart(
                "line", tr("{title}, sorted", title=title), hours, curves, unit, axis_name=tr("hours"), every=every
            )
