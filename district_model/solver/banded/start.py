"""Where the path begins: well inside all bounds."""

from typing import NamedTuple

import numpy as np

from district_model.solver.banded.newton import Bounds
from district_model.solver.problem import TIMELESS, LinearProblem, Vector

LONG = 100  # entries, of a size or an annual row
LONG_WEIGHT = 300  # on the barrier of those. They move all steps at once, so they must keep off their bounds for longer
COSTS_A_STEP = 10  # costs are scaled so that they add up to this, which makes a typical dual about 1
# The way is shorter from beyond the optimum than from below it. So the start is this many typical values from each
# bound, with this product of slack and dual. A wide variable starts at this share of its range.
FIRST_SLACK, FIRST_PRODUCT, WIDE_START = 10, 1000, 0.3


class Start(NamedTuple):
    """Values are in units of the problem's `scale`."""

    values: Vector  # of the columns and the rows
    duals: Vector
    bounds: Bounds
    price: float  # the unit of the costs


def start_of(problem: LinearProblem) -> Start:
    assert problem.layout
    (rows, columns), steps = problem.matrix.shape, problem.layout.steps
    lower = np.concatenate([problem.lower, problem.row_lower]) / problem.scale
    upper = np.concatenate([problem.upper, problem.row_upper]) / problem.scale
    is_timeless = problem.layout.cells(columns, rows) == TIMELESS
    lengths = np.bincount(problem.matrix.indices, minlength=columns), np.diff(problem.matrix.indptr)
    is_long = is_timeless & (np.concatenate(lengths) > LONG)
    room = np.where(is_timeless, float(steps), FIRST_SLACK)  # what is timeless is a sum over all steps,
    room[:columns][is_long[:columns]] = FIRST_SLACK  # or a size
    price = float(np.abs(problem.cost) @ room[:columns]) / FIRST_SLACK / steps / COSTS_A_STEP or 1.0

    room[:columns][problem.wide] = WIDE_START * (upper - lower)[:columns][problem.wide]
    margin = np.minimum(room, (upper - lower) / 2)
    lowest, highest = lower + margin, upper - margin
    values = np.clip(0, lowest, highest)
    values[columns:] = np.clip(problem.matrix @ values[:columns], lowest[columns:], highest[columns:])
    bounds = Bounds.of(values, lower, upper, np.where(is_long, LONG_WEIGHT, 1), FIRST_PRODUCT)
    return Start(values, np.zeros(rows), bounds, price)
