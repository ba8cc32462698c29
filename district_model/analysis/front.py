"""The Pareto front: the least cost for each value of CO2, renewable share or grid peak."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from district_model.analysis.answers import FrontAnswer
from district_model.analysis.finding import Finding, NoAnswerError, needed, optimum
from district_model.analysis.points import Metric, PendingRun, gathered, point_of
from district_model.core.messages import tr
from district_model.execution.runs import Runs
from district_model.inputs.analysis_table import FRONT_LIMITS, Analysis
from district_model.limits.schema import Limit
from district_model.optimisation.infeasibility import nearest_value
from district_model.optimisation.job import Job
from district_model.study.formulation import Formulation
from district_model.study.study import Study

REACH = 0.99  # of the way to the nearest value that can be met, whose last part costs without measure
CLOSER_ROUNDS = 3
NOISE = 1e-6  # of a figure


def front(runs: Runs, study: Study, row: Analysis) -> Finding[FrontAnswer]:
    metric, rises = Metric.of(row), row.watched == "renewable_share"
    units = row.units if row.watched == "grid_peak" else ()

    def limit(value: float) -> Limit:
        values = {"label": row.label, "type": FRONT_LIMITS[row.watched], "value": value, "units": units}
        return Limit.class_for(values).model_validate(values)

    def ask(value: float) -> PendingRun:
        return PendingRun(runs, replace(study, limits=(*study.limits, limit(value))), metric, value=value)

    points, nearest, values = [], None, sorted(row.values, reverse=not rises)
    if not values:
        first, last = (row.low, row.high) if rises else (row.high, row.low)
        beyond = 1.0 if rises else 0.0
        reach = runs.submit(_nearest, study, limit(beyond)) if last is None else None
        if first is None:
            best = point_of(optimum(runs, study), metric)
            points, first = [replace(best, value=best.figure)], best.figure
        if reach and first is not None and (nearest := needed(reach)) is not None:
            nearest = (max if rises else min)(nearest, first) if points else nearest  # an estimate may fall behind
            last = first + REACH * (nearest - first)
        if first is None or last is None:
            raise NoAnswerError(tr("The study has no {watched} to improve.", watched=row.watched))
        if (last - first if rises else first - last) > NOISE * abs(first):
            values = np.linspace(first, last, row.points)[len(points) :].tolist()
    further = gathered([ask(value) for value in values])
    # The end was found for plants of any size and load. Where real ones fall far short of it, the points move closer.
    for _ in range(CLOSER_ROUNDS if nearest is not None else 0):
        beyond_reach = [point.value for point in further if point.total_cost is None]
        if 2 * len(beyond_reach) <= len(further) or runs.options.interrupted.is_set():
            break
        values = np.linspace(first or 0, beyond_reach[0] or 0, row.points + 1)[len(points) : -1].tolist()
        further = gathered([ask(value) for value in values])
    points += further
    found = [point for point in points if point.total_cost is not None]
    steps = {
        later.value: ((later.total_cost or 0) - (earlier.total_cost or 0)) / gain
        for earlier, later in pairwise(found)
        if (gain := abs((later.figure or 0) - (earlier.figure or 0))) > NOISE * abs(earlier.figure or 0)
    }
    return Finding(row, study, points, {"nearest": nearest, "step_cost": [steps.get(point.value) for point in points]})


def _nearest(study: Study, limit: Limit, job: Job) -> float | None:
    linear = [other for other in study.limits if other.is_linear]
    return nearest_value(Formulation.of(study), [*linear, limit], limit, job)
