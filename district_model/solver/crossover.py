"""Crossover from any optimum to a clean one: a vertex with the least of everything that does not change the cost.

All that the duals keep at a bound is fixed there. What is left, the optimal face, is small enough for the simplex
method. Values are in units of the problem's `scale`, and costs in units of its `price`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from district_model.solver.highs import solve_highs
from district_model.solver.interior import LARGE
from district_model.solver.presolve import presolve
from district_model.solver.problem import FEASIBILITY_TOLERANCE, LinearProblem, Mask, Solution, Status, Vector

TIE_BREAK = 1e-5  # added to the cost of each variable, so that of equal optima the one with the least flows wins
LONG_COLUMN = 500  # entries; such a column is a size, which is in a row of each step
LONG_ROW = 15_000  # entries; with such a row, the interior point method of HiGHS reaches a vertex sooner
CAUTIONS = (1.0, 1e3, 1e6)  # how many times a dual must exceed the distance to its bound, from the first attempt on
DEVEX = 1  # the rule of HiGHS for choosing a pivot that is quickest here
LEAST_DUAL = 1e-9  # a smaller one fixes nothing
LEAST_SIZE = 1e-5  # a smaller one is not built
LEAST_VALUE = 1e-7  # a smaller one in the vertex is zero
# What the vertex may cost beyond the optimum: a share of all that is paid and earned, and a trace if that is nothing.
RELATIVE_COST_TOLERANCE, ABSOLUTE_COST_TOLERANCE = 1e-7, 1e-9
# In a wide problem, as multiples of the peak load: the sizes that count, and the values that are far beyond any flow.
NOTABLE_SIZE, HUGE_VALUE = 1e-3, 10


@dataclass(frozen=True)
class Attempt:
    """One guess at the optimal face."""

    kept: Mask  # the columns that keep their value
    caution: float  # the higher, the less the duals fix
    zeroed: Mask | None = None  # columns fixed at zero. The rows then give way by the error that this leaves


def crossover(problem: LinearProblem, optimum: Solution) -> Solution | None:
    """None if no attempt gives a vertex that is feasible and as cheap as the optimum."""
    turnover = np.abs(problem.cost) @ np.abs(optimum.x)
    allowed = (
        problem.objective(optimum.x)
        + RELATIVE_COST_TOLERANCE * turnover
        + ABSOLUTE_COST_TOLERANCE * problem.price * problem.scale
    )
    for attempt in _attempts(problem, optimum.x / problem.scale):
        if (vertex := _vertex(_optimal_face(problem, optimum, attempt))) is None:
            continue
        is_trace = np.abs(vertex) < LEAST_VALUE
        # A switch does not grow with the scale, so what looks like a trace of it may let a real flow through.
        for is_zero in (is_trace, is_trace & ~problem.switches):
            x = np.clip(np.where(is_zero, 0.0, vertex * problem.scale), problem.lower, problem.upper)
            if problem.objective(x) <= allowed and problem.violation(x) < FEASIBILITY_TOLERANCE:
                return replace(optimum, x=x)
    return None


def _attempts(problem: LinearProblem, x: Vector) -> Iterator[Attempt]:
    """From the smallest face to the largest. Sizes slow the simplex tenfold, so at first they keep their value."""
    is_size = np.bincount(problem.matrix.indices, minlength=len(x)) > LONG_COLUMN
    is_built = is_size & (np.abs(x) > LEAST_SIZE)
    if problem.wide.any():  # they chain all steps together. Once they keep their value too, the duals need fix nothing
        peak_load = max(problem.lower[problem.lower == problem.upper].max(initial=0) / problem.scale, 1)
        kept = (is_built & (x / peak_load > NOTABLE_SIZE)) | problem.wide | (x / peak_load > HUGE_VALUE)
        yield Attempt(kept, caution=np.inf, zeroed=is_size & ~is_built)
    for caution in CAUTIONS:
        yield Attempt(is_built, caution)
    if is_built.any():
        for caution in CAUTIONS:
            yield Attempt(np.zeros_like(is_built), caution)


def _optimal_face(problem: LinearProblem, optimum: Solution, attempt: Attempt) -> LinearProblem:
    price, scale = problem.price, problem.scale
    x, activity = optimum.x / scale, problem.matrix @ optimum.x / scale
    reduced_cost = problem.reduced_cost(optimum.duals) / price / attempt.caution
    duals = optimum.duals / price / attempt.caution
    lower, upper = _active_bounds(x, problem.lower / scale, problem.upper / scale, reduced_cost)
    row_lower, row_upper = _active_bounds(activity, problem.row_lower / scale, problem.row_upper / scale, duals)
    lower[attempt.kept] = upper[attempt.kept] = np.clip(x, lower, upper)[attempt.kept]
    if attempt.zeroed is not None:
        lower[attempt.zeroed] = upper[attempt.zeroed] = np.clip(0, lower, upper)[attempt.zeroed]
        reached = problem.matrix @ np.clip(x, lower, upper)
        error = reached - np.clip(reached, row_lower, row_upper)
        row_lower, row_upper = row_lower + error, row_upper + error
    cost = problem.cost / price + np.where(problem.lower >= 0, TIE_BREAK, 0.0)
    guess = x if len(x) > LARGE and attempt.zeroed is None else None  # a wide problem's values are too rough for one
    return LinearProblem(cost, problem.matrix, row_lower, row_upper, lower, upper, guess=guess)


def _active_bounds(value: Vector, lower: Vector, upper: Vector, dual: Vector) -> tuple[Vector, Vector]:
    """At an optimum, either the distance to a bound or its dual is zero. The smaller of the two is taken to be it."""
    at_lower = dual > np.maximum(value - lower, LEAST_DUAL)
    at_upper = -dual > np.maximum(upper - value, LEAST_DUAL)
    return np.where(at_upper, upper, lower), np.where(at_lower, lower, upper)


def _vertex(face: LinearProblem) -> Vector | None:
    reduced, undo = presolve(face)
    if np.diff(reduced.matrix.indptr).max(initial=0) > LONG_ROW:
        found = solve_highs(replace(reduced, guess=None), solver="ipm", presolve="off")
    else:
        found = solve_highs(reduced, solver="simplex", presolve="off", simplex_dual_edge_weight_strategy=DEVEX)
    if found.status != Status.OPTIMAL:
        return None
    x, _ = undo(found.x, found.duals)
    return x
