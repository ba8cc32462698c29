"""Exact reductions of a linear problem, many rows at a time.

HiGHS has a presolve too, but on a year of hours it takes ten times as long and fills the matrix, which slows PIQP.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from district_model.solver.problem import Indices, LinearProblem, Mask, Vector

# (x, duals) of the reduced problem -> those of the problem before
Undo = Callable[[Vector, Vector], tuple[Vector, Vector]]
Reduction = tuple[LinearProblem, Undo] | None

MOST_ROUNDS = 12  # later ones remove little
ROUNDING = 1e-9  # by which bounds may cross, or a row be missed, through rounding errors
LEAST_ENTRY = 1e-13  # a smaller one is what is left where two entries cancel
LEAST_PIVOT = 1e-3  # of the largest entry in its row; dividing by less would blow up rounding errors


def presolve(problem: LinearProblem) -> tuple[LinearProblem, Undo]:
    undos: list[Undo] = []
    for _ in range(MOST_ROUNDS):
        before = len(undos)
        for reduce in (_drop_fixed_columns, _rows_to_bounds, _drop_idle_rows, _substitute):
            if reduction := reduce(problem):
                problem = reduction[0]
                undos.append(reduction[1])
        if len(undos) == before:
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


def _with_rows(problem: LinearProblem, kept: Mask) -> LinearProblem:
    return replace(
        problem, matrix=problem.matrix[kept], row_lower=problem.row_lower[kept], row_upper=problem.row_upper[kept],
        layout=problem.layout and problem.layout.kept(rows=kept),
    )


def _drop_fixed_columns(problem: LinearProblem) -> Reduction:
    free = problem.lower != problem.upper
    if free.all():
        return None
    fixed = np.where(free, 0.0, problem.lower)
    shift = problem.matrix @ fixed
    rows = (problem.matrix[:, free], problem.row_lower - shift, problem.row_upper - shift)
    reduced = LinearProblem(
        problem.cost[free], *rows, problem.lower[free], problem.upper[free], problem.objective(fixed), layout=problem.layout and problem.layout.kept(columns=free)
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
    low, high = np.sort([problem.row_lower[rows] / factor, problem.row_upper[rows] / factor], axis=0)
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
    candidates = np.flatnonzero(among)
    first = np.zeros(len(keys), dtype=bool)
    first[candidates[np.unique(keys[candidates], return_index=True)[1]]] = True
    return first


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
    row_lower[rows], row_upper[rows] = np.sort(ends, axis=0)
    cost = problem.cost[columns]
    reduced = LinearProblem(
        problem.cost[kept] - rest.T @ cost,
        matrix,
        row_lower,
        row_upper,
        problem.lower[kept],
        problem.upper[kept],
        problem.offset + float(cost @ constant),
        layout=problem.layout and problem.layout.kept(columns=kept),
    )

    def undo(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        full, duals = _spread(x, kept), duals.copy()
        full[columns] = constant - rest @ x
        duals[rows] += (cost - uses.T @ duals) / pivots
        return full, duals

    return reduced, undo


def _pivots(problem: LinearProblem) -> tuple[Indices, Indices, Vector]:
    """Entries of equations to solve for that add no fill and do not depend on each other."""
    entries = problem.matrix.tocoo()
    row_length, column_length = np.diff(problem.matrix.indptr), np.bincount(entries.col, minlength=len(problem.cost))
    largest = abs(problem.matrix).max(axis=1).toarray().ravel() if entries.nnz else np.empty(0)
    is_equation = (problem.row_lower == problem.row_upper)[entries.row]
    rows, columns, values = entries.row[is_equation], entries.col[is_equation], entries.data[is_equation]
    others, uses = row_length[rows] - 1, column_length[columns] - 1
    fits = (others > 0) & ((others == 1) | (uses == 0)) & (np.abs(values) > LEAST_PIVOT * largest[rows])
    order = np.flatnonzero(fits)[np.argsort(uses[fits], kind="stable")]
    for keys in (rows, columns):
        order = order[_first_of_each(keys[order], np.ones(len(order), dtype=bool))]
    # Of two pivots where one's variable is in the other's row, the later one waits for the next round.
    meeting = problem.matrix[rows[order]][:, columns[order]].tocoo()
    order = np.delete(order, np.maximum(meeting.row, meeting.col)[meeting.row != meeting.col])
    return rows[order], columns[order], values[order]
