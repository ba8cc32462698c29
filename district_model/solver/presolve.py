"""Exact reductions of a linear problem, many rows at a time.

HiGHS has a presolve too, but on a year of hours it takes ten times as long and fills the matrix, which slows PIQP.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from district_model.solver.problem import TIMELESS, Indices, LinearProblem, Mask, Vector

# (x, duals) of the reduced problem -> those of the problem before
Undo = Callable[[Vector, Vector], tuple[Vector, Vector]]
Reduction = tuple[LinearProblem, Undo] | None

MOST_ROUNDS = 12  # later ones remove little
LEAST_GAIN = 0.02  # of the rows and columns: a round that removes less is the last
ROUNDING = 1e-9  # by which bounds may cross, or a row be missed, through rounding errors
LEAST_ENTRY = 1e-13  # a smaller one is what is left where two entries cancel
MANY_USES = 255  # counts up to here fit a byte, which numpy sorts fastest
LEAST_PIVOT = 1e-3  # of the largest entry in its row; dividing by less would blow up rounding errors


def presolve(problem: LinearProblem) -> tuple[LinearProblem, Undo]:
    """What is left has no fixed column, and no row without a bound."""
    undos: list[Undo] = []
    reductions = [_drop_fixed_columns, _substitute, _rows_to_bounds, _drop_fixed_columns, _drop_idle_rows]
    for number in range(MOST_ROUNDS):
        before = sum(problem.matrix.shape)
        for reduce in reductions[1:] if number else reductions:
            if reduction := reduce(problem):
                problem = reduction[0]
                undos.append(reduction[1])
        if before - sum(problem.matrix.shape) <= LEAST_GAIN * before:
            break

    def undo(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        for step in reversed(undos):
            x, duals = step(x, duals)
        return x, duals

    return problem, undo


def _spread(values: Vector, kept: Mask, others: Vector | float = 0.0) -> Vector:
    full = np.where(kept, 0.0, others)
    full[kept] = values
    return full


def _in_order(one: Vector, other: Vector) -> tuple[Vector, Vector]:
    return np.minimum(one, other), np.maximum(one, other)


def _with_rows(problem: LinearProblem, kept: Mask) -> LinearProblem:
    return replace(
        problem,
        matrix=problem.matrix[kept],
        row_lower=problem.row_lower[kept],
        row_upper=problem.row_upper[kept],
        layout=problem.layout and problem.layout.kept(rows=kept),
    )


def _carried(problem: LinearProblem, columns: Mask) -> dict[str, Any]:
    """What is known of the columns that stay."""
    guess = None if problem.guess is None else problem.guess[columns]
    return {"layout": problem.layout and problem.layout.kept(columns=columns), "guess": guess}


def _drop_fixed_columns(problem: LinearProblem) -> Reduction:
    free = problem.lower != problem.upper
    if free.all():
        return None
    fixed = np.where(free, 0.0, problem.lower)
    shift = problem.matrix @ fixed
    rows = (problem.matrix[:, free], problem.row_lower - shift, problem.row_upper - shift)
    reduced = LinearProblem(
        problem.cost[free],
        *rows,
        problem.lower[free],
        problem.upper[free],
        problem.objective(fixed),
        **_carried(problem, free),
    )
    return reduced, lambda x, duals: (_spread(x, free, fixed), duals)


def _rows_to_bounds(problem: LinearProblem) -> Reduction:
    """A row with one variable is a bound. That variable's reduced cost is the dual of the row that set the bound."""
    single = np.diff(problem.matrix.indptr) == 1
    if not single.any():
        return None
    rows = np.flatnonzero(single)
    columns, factor = (
        problem.matrix.indices[problem.matrix.indptr[rows]],
        problem.matrix.data[problem.matrix.indptr[rows]],
    )
    low, high = _in_order(problem.row_lower[rows] / factor, problem.row_upper[rows] / factor)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, columns, low)
    np.minimum.at(upper, columns, high)
    sets_lower = _first_of_each(columns, low == lower[columns])
    sets_upper = _first_of_each(columns, high == upper[columns])
    rounded_apart = (lower > upper) & (lower - upper < ROUNDING * (1 + np.abs(upper)))
    bounded, position = np.unique(columns, return_inverse=True)
    cost, entries = problem.cost[bounded], problem.matrix[:, bounded].T

    def undo(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        duals = _spread(duals, ~single)
        reduced_cost = (cost - entries @ duals)[position]
        duals[rows] = np.where(np.where(reduced_cost > 0, sets_lower, sets_upper), reduced_cost / factor, 0.0)
        return x, duals

    return replace(_with_rows(problem, ~single), lower=lower, upper=np.where(rounded_apart, lower, upper)), undo


def _first_of_each(keys: Indices, among: Mask) -> Mask:
    places, earliest = np.arange(len(keys)), np.full(keys.max(initial=0) + 1, len(keys))
    np.minimum.at(earliest, keys[among], places[among])
    return earliest[keys] == places


def _drop_idle_rows(problem: LinearProblem) -> Reduction:
    """Rows that the bounds of their variables already satisfy."""
    rising = problem.matrix.data > 0
    lower, upper = problem.lower[problem.matrix.indices], problem.upper[problem.matrix.indices]
    row_of = np.repeat(np.arange(len(problem.row_lower)), np.diff(problem.matrix.indptr))
    least = np.bincount(row_of, problem.matrix.data * np.where(rising, lower, upper), len(problem.row_lower))
    most = np.bincount(row_of, problem.matrix.data * np.where(rising, upper, lower), len(problem.row_lower))
    needed = (least < problem.row_lower - ROUNDING) | (most > problem.row_upper + ROUNDING)
    if needed.all():
        return None
    return _with_rows(problem, needed), lambda x, duals: (x, _spread(duals, needed))


def _substitute(problem: LinearProblem) -> Reduction:
    """Solve equations for one variable each. Each such row then states that variable's bounds."""
    rows, columns, pivots = _pivots(problem)
    if not len(rows):
        return None
    kept = np.ones(len(problem.cost), dtype=bool)
    kept[columns] = False
    remainder = problem.matrix[:, kept]
    # x[columns] = constant - rest @ x[kept]
    constant, rest = problem.row_lower[rows] / pivots, csr_array(diags_array(1 / pivots) @ remainder[rows])
    elsewhere = np.ones(len(problem.row_lower))
    elsewhere[rows] = 0
    uses = csr_array(diags_array(elsewhere) @ problem.matrix[:, columns])
    matrix = csr_array(remainder - uses @ rest)
    matrix.data[np.abs(matrix.data) < LEAST_ENTRY] = 0
    matrix.eliminate_zeros()
    shift = uses @ constant
    row_lower, row_upper = problem.row_lower - shift, problem.row_upper - shift
    ends = [problem.row_lower[rows] - pivots * bound[columns] for bound in (problem.lower, problem.upper)]
    row_lower[rows], row_upper[rows] = _in_order(*ends)
    cost = problem.cost[columns]
    reduced = LinearProblem(
        problem.cost[kept] - rest.T @ cost,
        matrix,
        row_lower,
        row_upper,
        problem.lower[kept],
        problem.upper[kept],
        problem.offset + float(cost @ constant),
        **_carried(problem, kept),
    )

    def undo(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        full, duals = _spread(x, kept), duals.copy()
        full[columns] = constant - rest @ x
        duals[rows] += (cost - uses.T @ duals) / pivots
        return full, duals

    return reduced, undo


def _pivots(problem: LinearProblem) -> tuple[Indices, Indices, Vector]:
    """Entries of equations to solve for that add no fill and do not depend on each other."""
    equations = np.flatnonzero((problem.row_lower == problem.row_upper) & (np.diff(problem.matrix.indptr) > 1))
    part = problem.matrix[equations]
    starts, lengths, columns, values = part.indptr[:-1], np.diff(part.indptr), part.indices, part.data
    uses = np.bincount(problem.matrix.indices, minlength=len(problem.cost))[columns] - 1
    is_pair = lengths == 2
    if problem.layout:  # a pair from two steps would make rows reach further in time
        one, other = (problem.layout.steps_of(columns[starts[is_pair] + side]) for side in (0, 1))
        is_pair[is_pair] = (one == other) | (one == TIMELESS) | (other == TIMELESS)
    rows, largest = np.repeat(equations, lengths), np.repeat(np.maximum.reduceat(np.abs(values), starts), lengths)
    fits = (np.repeat(is_pair, lengths) | (uses == 0)) & (np.abs(values) > LEAST_PIVOT * largest)
    order = np.flatnonzero(fits)[np.argsort(np.minimum(uses[fits], MANY_USES).astype(np.uint8), kind="stable")]
    for keys in (rows, columns):
        order = order[_first_of_each(keys[order], np.ones(len(order), dtype=bool))]
    # Of two pivots where one's variable is in the other's row, the later one waits for the next round.
    row_turn, column_turn = np.full(len(problem.row_lower), -1), np.full(len(problem.cost), -1)
    row_turn[rows[order]] = column_turn[columns[order]] = np.arange(len(order))
    own, met = row_turn[rows], column_turn[columns]
    order = np.delete(order, np.maximum(own, met)[(own >= 0) & (met >= 0) & (own != met)])
    return rows[order], columns[order], values[order]
