"""Aquifers, their rings, and feeders."""

import numpy as np

from district_model.report.canvas import CHANGE, HUNDREDTHS, PERCENT, TENTHS, WHOLE, Canvas, Chart
from district_model.report.colours import in_turn
from district_model.report.operation import over_time
from district_model.results.aquifers import AquiferCheck
from district_model.results.curves import daily
from district_model.results.result import Result

POINTS = 200


def has_hub(result: Result) -> bool:
    return bool(result.study.aquifers or result.study.feeders)


def write_hub(page: Canvas, result: Result) -> None:
    for check in result.aquifers.values():
        _aquifer(page, result, check)
    _feeders(page, result)


def _aquifer(page: Canvas, result: Result, check: AquiferCheck) -> None:
    label, water, annual = check.aquifer.label, check.water, result.study.timeline.annual
    courses = {"optimiser": check.temperature, "simulation": water.temperature}
    page.table(
        f"{label}: temperature, °C",
        ["By the", "Start", "Least", "Greatest", "End"],
        ([name, t[0], t.min(), t.max(), t[-1]] for name, t in courses.items()),
        HUNDREDTHS,
        note=f"The simulation runs the optimiser's plan through the ring, on exact curves. They differ by up to "
        f"{check.temperature_error:.2f} K.",
    )
    heat = {"Lost to the soil": check.soil_loss, "Lost in the pipes": annual(water.pipe_loss), "Mined": check.mined}
    page.table(f"{label}: heat", ["Item", "MWh/a"], ([name, kwh / 1000] for name, kwh in heat.items()), TENTHS)
    page.table(
        "Straight lines against the exact curves",
        ["Unit", "Optimiser\nMWh/a", "Exact\nMWh/a", "Error", "In one step\nkW"],
        ([unit, d.linear / 1000, d.exact / 1000, d.error, d.largest] for unit, d in check.deviations.items()),
        [TENTHS, TENTHS, CHANGE, TENTHS],
        note="Of a heat pump's electricity, and of a collector's heat.",
    )
    stops = {
        name: [f(t) for t in water.leaving.values()]
        for name, f in (("greatest", np.max), ("mean", np.mean), ("least", np.min))
    }
    page.charts(
        over_time(
            f"{label}: temperature", daily(result, {n: t[:-1] for n, t in courses.items()}), "°C", in_turn(courses)
        ),
        Chart(
            "line",
            "Along the ring",
            list(water.leaving),
            stops,
            "°C",
            colours=in_turn(stops),
            every=-(-len(water.leaving) // 5),
        ),
    )
    page.table(
        "The water after each stop, °C", ["Stop", *stops], zip(water.leaving, *stops.values(), strict=True), TENTHS
    )


def _feeders(page: Canvas, result: Result) -> None:
    feeders, timeline = result.feeders, result.study.timeline
    page.table(
        "Feeders",
        [
            "Feeder",
            "Peak in\nkW",
            "Peak out\nkW",
            "Rating\nkW",
            "Peak over rating",
            "Overload\nh/a",
            "Beyond it\nkWh/a",
        ],
        (
            [
                *(label, max(load.power.max(), 0), max(-load.power.min(), 0), load.rating),
                *(load.rating and load.peak / load.rating, load.overload_hours, load.overload_energy),
            ]
            for label, load in feeders.items()
        ),
        [WHOLE, WHOLE, WHOLE, PERCENT, TENTHS, WHOLE],
    )
    at = np.unique(np.linspace(0, timeline.steps - 1, POINTS).round().astype(int))
    curves = {label: -np.sort(-np.abs(load.power))[at] for label, load in feeders.items()}
    hours = [f"{step * timeline.step_hours:,.0f}" for step in at]
    every, axis = max(len(at) // 5, 1), "hours, sorted by load"
    page.charts(
        Chart("line", "Load duration", hours, curves, "kW", axis_name=axis, every=every, colours=in_turn(curves))
    )
