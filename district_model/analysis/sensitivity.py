"""What one cell does to the result, with the design re-optimised or fixed."""

from collections.abc import Sequence

import numpy as np

from district_model.analysis.answers import SweepAnswer, ThresholdAnswer, TornadoAnswer
from district_model.analysis.finding import Finding, NoAnswerError, optimum
from district_model.analysis.points import Metric, PendingRun, Point, design_of, gathered
from district_model.core.messages import tr
from district_model.execution.runs import Runs
from district_model.inputs.analysis_table import FIXED, REOPTIMISED, Analysis
from district_model.inputs.networks import with_networks_of
from district_model.inputs.variation import Parameter
from district_model.optimisation.variants import forgoing
from district_model.study.study import Study

PRECISION = 1e-3  # of a threshold, as a share of its range
WHOLE_PRECISION = 0.4  # less than half the way to the next whole number
MOST_RUNS = 40


def _ask(runs: Runs, study: Study, row: Analysis, values: Sequence[float], design: str) -> list[PendingRun]:
    parameter, metric = Parameter(study, row), Metric.of(row)
    best = optimum(runs, study) if design == FIXED else None
    sizes, forgone = (design_of(best), best.study.options.forgone) if best else (None, frozenset[str]())

    def at(value: float) -> Study:
        varied = parameter.at(value)
        return forgoing(with_networks_of(best.study, varied) if best else varied, forgone)

    return [PendingRun(runs, at(value), metric, sizes, name=row.label, value=value) for value in values]


def sweep(runs: Runs, study: Study, row: Analysis) -> Finding[SweepAnswer]:
    parameter, values = Parameter(study, row), row.values or np.linspace(row.low or 0, row.high or 0, row.points)
    distinct = np.unique(np.round(values) if parameter.is_whole else values).tolist()
    pending = [one for design in row.designs for one in _ask(runs, study, row, distinct, design)]
    return Finding(row, study, gathered(pending), {"cell": parameter.name})


def tornado(runs: Runs, study: Study, *rows: Analysis) -> Finding[TornadoAnswer]:
    ends = ((row, design) for design in (REOPTIMISED, FIXED) for row in rows if design in row.designs)
    pending = [one for row, design in ends for one in _ask(runs, study, row, [row.low or 0, row.high or 0], design)]
    answer: TornadoAnswer = {
        "base": Metric.of(rows[0]).read(optimum(runs, study)),
        "cells": {r.label: Parameter(study, r).name for r in rows},
    }
    return Finding(rows[0], study, gathered(pending), answer)


def threshold(runs: Runs, study: Study, row: Analysis) -> Finding[ThresholdAnswer]:
    points: list[Point] = []
    answer: ThresholdAnswer = {"cell": Parameter(study, row).name}
    for design in row.designs:
        answer[design] = _crossing(runs, study, row, design, points)
    points.sort(key=lambda point: (point.design, point.value))
    return Finding(row, study, points, answer)


def _crossing(runs: Runs, study: Study, row: Analysis, design: str, points: list[Point]) -> float | None:
    """For a whole number, the first past it. None if both ends lie on one side."""
    from scipy.optimize import brentq

    is_whole, low, high = Parameter(study, row).is_whole, row.low or 0, row.high or 0
    beyond: dict[float, float] = {}

    def look(*values: float) -> None:
        for point in gathered(_ask(runs, study, row, [value for value in values if value not in beyond], design)):
            if point.is_missing:
                raise NoAnswerError(
                    tr("The run at {value:g} gave no result. {message}", value=point.value, message=point.message),
                    point.status,
                )
            if point.figure is None:
                raise NoAnswerError(
                    tr(
                        "At {value:g} there is no {watched}. {message}",
                        value=point.value,
                        watched=row.watched,
                        message=point.message or "",
                    ).strip()
                )
            points.append(point)
            beyond[point.value or 0] = point.figure - (row.target or 0)

    def side(value: float) -> float:
        """A figure that rests on the target, as an unbuilt plant's size does on 0, has not crossed it."""
        look(value := round(value) if is_whole else value)
        return beyond[value] or -max(beyond.values(), key=abs)

    look(low, high)
    if side(low) * side(high) >= 0:
        return None
    root = brentq(
        side, low, high, xtol=WHOLE_PRECISION if is_whole else PRECISION * (high - low), maxiter=MOST_RUNS, disp=False
    )
    if not is_whole:
        return float(root)
    return next(value for value in range(int(root) - 1, int(high) + 1) if value > low and side(value) * side(high) > 0)
