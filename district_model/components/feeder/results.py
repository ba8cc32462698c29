"""The load on each cable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from district_model.components.feeder.schema import Feeder
from district_model.core.messages import tr, written
from district_model.core.timeline import FloatArray, Timeline
from district_model.results.details import Details, LineChart, ResultTable, details_of
from district_model.results.operation import Operation

NOISE = 1e-6  # kW
CURVE_POINTS = 200


@dataclass(frozen=True)
class FeederLoad:
    power: FloatArray  # kW towards its components
    rating: float | None
    peak: float  # in either direction
    overload_hours: float
    overload_energy: float  # kWh/a beyond the rating


def feeder_load(feeder: Feeder, operation: Operation) -> FeederLoad:
    study, power = operation.study, operation.study.values(0.0)
    for label, share in zip(feeder.units, feeder.shares or [1.0] * len(feeder.units), strict=True):
        if label in study.components:
            power += share * operation.power(study.topology.electricity_of(study.components[label]))
    beyond = np.maximum(np.abs(power) - (feeder.rating or inf), 0)
    hours = study.timeline.annual(np.where(beyond > NOISE, 1.0, 0.0))
    return FeederLoad(power, feeder.rating, float(np.abs(power).max()), hours, study.timeline.annual(beyond))


@details_of(Feeder, key="feeders")
def feeder_details(feeders: Sequence[Feeder], operation: Operation) -> Details:
    loads = {feeder.label: feeder_load(feeder, operation) for feeder in feeders}
    details = Details(blocks=[_table(loads), _duration_curves(loads, operation.study.timeline)])
    for label, load in loads.items():
        details.figures[label] = {name: value for name, value in vars(load).items() if name != "power"}
        if load.overload_hours:
            details.warnings.append(
                tr(
                    '"{label}" carries up to {peak:,.0f} kW, and more than its rating for {overload_hours:,g} h/a.',
                    label=label,
                    peak=load.peak,
                    overload_hours=load.overload_hours,
                )
            )
    return details


def _table(loads: Mapping[str, FeederLoad]) -> ResultTable:
    header = [
        tr("Feeder"),
        tr("Peak in\nkW"),
        tr("Peak out\nkW"),
        tr("Rating\nkW"),
        tr("Peak loading\n%"),
        tr("Overload\nh/a"),
        tr("Overload\nkWh/a"),
    ]
    rows = []
    for label, load in loads.items():
        inwards, outwards = max(load.power.max(), 0), max(-load.power.min(), 0)
        use = 100 * load.peak / load.rating if load.rating else None
        rows.append([label, inwards, outwards, load.rating, use, load.overload_hours, load.overload_energy])
    return ResultTable(tr("Feeders"), header, rows, decimals=[0, 0, 0, 1, 1, 0])


def _duration_curves(loads: Mapping[str, FeederLoad], timeline: Timeline) -> LineChart:
    steps = np.unique(np.linspace(0, timeline.steps - 1, CURVE_POINTS).round().astype(int))
    curves = {label: np.sort(np.abs(load.power))[::-1][steps].tolist() for label, load in loads.items()}
    hours = [written(step * timeline.step_hours, ",.0f") for step in steps]
    return LineChart(tr("Load duration"), hours, curves, "kW", axis_name=tr("hours, sorted by load"))
