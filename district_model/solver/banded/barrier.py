"""The predictor-corrector method of Mehrotra (1992, doi:10.1137/0802028).

The unknowns are the columns and the rows' activities, in units of the problem's `scale`. They stay strictly within
their bounds. Each bound has a slack and a dual, whose product is driven to zero while the rows come to hold.
"""

from dataclasses import replace
from math import inf

import numpy as np

from district_model.core.messages import tr
from district_model.solver.banded import newton
from district_model.solver.banded.factorisation import Factorisation
from district_model.solver.banded.pattern import Pattern, pattern_of
from district_model.solver.problem import TIMELESS, LinearProblem, Solution, Status, Tolerance
from district_model.solver.stopping import current_stop

MOST_ITERATIONS = 250
PATIENCE, PROGRESS = 25, 0.8  # it gives up if so many iterations cut neither error nor residual to this share
DIVERGED = 1e12  # times the least error so far
TO_BOUNDARY = 0.95  # of the longest step that keeps within the bounds
LONG = 100  # entries, of a size or an annual row
LONG_WEIGHT = 300  # on the barrier of those. They move all steps at once, so they must keep off their bounds for longer
COSTS_A_STEP = 10  # costs are scaled so that they add up to this, which makes a typical dual about 1
# It starts well beyond the likely optimum, from where the way is shorter than from below: so many typical values from
# each bound, and with this product of slack and dual.
START, FIRST_PRODUCT = 10, 100
MOST_CENTRING = 0.4  # the corrector aims at no more than this share of the present products
WIDE_START = 0.3  # of its range, where a wide variable starts
# The gap is a share of the cost, but at least of so much of all that is paid and earned, and of this for each step.
LEAST_OF_TURNOVER, LEAST_COST = 0.01, 1e-3
import os


def solve_banded(problem: LinearProblem, tolerance: Tolerance) -> Solution | None:
    """An optimum inside the optimal face of a presolved problem, or soon a failure. None if it has no pattern."""
    if not np.diff(problem.matrix.indptr).all():  # an empty row that the presolve has left cannot hold
        return Solution(Status.FAILED, tr("banded interior point"))
    # A row of small entries, as one in tonnes of CO2, would have a dual out of all proportion.
    factors = 1 / np.minimum(np.maximum.reduceat(np.abs(problem.matrix.data), problem.matrix.indptr[:-1]), 1)
    scaled = problem.with_rows_times(factors)
    if (pattern := pattern_of(scaled)) is None:
        return None
    found = _follow_path(scaled, pattern, tolerance)
    return replace(found, duals=found.duals * factors) if len(found.duals) else found


def _follow_path(problem: LinearProblem, pattern: Pattern, tolerance: Tolerance) -> Solution:
    point, method = _Point(problem, pattern), tr("banded interior point")
    found, found_gap = Solution(Status.FAILED, method), inf
    least = [np.full(2, inf)] * PATIENCE  # error and residual so far
    for _ in range(MOST_ITERATIONS):
        current_stop().check()
        gap, residual = point.linearise()
        if os.environ.get("BLOG"): print(_,f'{problem.objective(point.x*problem.scale):.3f} {gap:.1e} {residual:.1e} {point.error:.1e}')
        if gap <= min(tolerance.gap, PROGRESS * found_gap) and residual <= tolerance.residual:
            found, found_gap = Solution(Status.OPTIMAL, method, point.x * problem.scale, point.duals * point.price), gap
        if found_gap <= tolerance.aim or gap != found_gap < inf:  # the last: rounding errors have taken over
            break
        least.append(np.minimum((point.error, max(residual, tolerance.residual)), least[-1]))
        if not point.error < DIVERGED * least[-1][0] or (least[-1] > PROGRESS * least[-PATIENCE]).all():
            break
        point.advance()
    return found


class _Point:
    def __init__(self, problem: LinearProblem, pattern: Pattern) -> None:
        assert problem.layout
        rows, columns = problem.matrix.shape
        steps = problem.layout.steps
        self._matrix, self._transposed, self._factorisation = problem.matrix, problem.matrix.T, Factorisation(pattern)
        lower = np.concatenate([problem.lower, problem.row_lower]) / problem.scale
        upper = np.concatenate([problem.upper, problem.row_upper]) / problem.scale
        lengths = np.bincount(problem.matrix.indices, minlength=columns), np.diff(problem.matrix.indptr)
        is_timeless = problem.layout.cells(columns, rows) == TIMELESS
        is_long = is_timeless & (np.concatenate(lengths) > LONG)
        is_annual = is_timeless & ~(is_long & (np.arange(len(lower)) < columns))  # all that is timeless, but the sizes
        typical = np.where(is_annual, steps / START, 1.0)
        self.price = float(np.abs(problem.cost) @ typical[:columns]) / steps / COSTS_A_STEP or 1.0
        self._least_cost = LEAST_COST * steps

        room = START * typical
        room[:columns][problem.wide] = WIDE_START * (upper - lower)[:columns][problem.wide]
        margin = np.minimum(room, (upper - lower) / 2)
        lowest, highest = lower + margin, upper - margin
        values = np.clip(0, lowest, highest)
        values[columns:] = np.clip(self._matrix @ values[:columns], lowest[columns:], highest[columns:])
        self.x, self.duals, self.error = values[:columns], np.zeros(rows), inf
        self._bounds = newton.Bounds.of(values, lower, upper, np.where(is_long, LONG_WEIGHT, 1), FIRST_PRODUCT)
        self._unknowns = newton.Unknowns.of(values, self.duals, problem.cost / self.price)
        self._weights, self._products = float(self._bounds.weight.sum(dtype=float)), inf

    def linearise(self) -> tuple[float, float]:
        """Set up the Newton system here. The relative gap, and the worst residual of a row or a dual."""
        unknowns = self._unknowns
        unknowns.pull[:] = unknowns.diagonal[:-1] = 0
        np.subtract(unknowns.values[len(self.x) :], self._matrix @ self.x, out=unknowns.missing)
        np.subtract(unknowns.cost, self._transposed @ self.duals, out=unknowns.reduced_cost)
        self._products, mismatch, residual, cost, turnover = newton.linearise(self._bounds, unknowns)
        self.error = self._products + mismatch
        return self.error / max(abs(cost), LEAST_OF_TURNOVER * turnover, self._least_cost), residual

    def advance(self) -> None:
        """The predictor aims at products of zero. The less far it gets, the more the corrector keeps to the centre."""
        bounds, unknowns = self._bounds, self._unknowns
        self._factorisation.factorise(unknowns.diagonal)
        primal, dual, first, second = self._direction(centre=0.0, correction=0.0)
        primal, dual = min(primal, 1), min(dual, 1)
        left = 1 - dual + ((primal * (1 - dual) - dual) * first - primal * dual * second) / self._products
        centre = min(left**2, MOST_CENTRING) * self._products / self._weights
        primal, dual, _, _ = self._direction(centre, correction=1.0)
        newton.move(bounds, unknowns, min(TO_BOUNDARY * primal, 1.0), min(TO_BOUNDARY * dual, 1.0))

    def _direction(self, centre: float, correction: float) -> tuple[float, float, float, float]:
        self._unknowns.pull[:] = 0
        newton.aim(self._bounds, self._unknowns, centre, correction)
        self._factorisation.solve(self._unknowns.change)
        return newton.longest_steps(self._bounds, self._unknowns)
