"""The predictor-corrector method of Mehrotra (1992, doi:10.1137/0802028).

The unknowns are the columns and the rows' activities, in units of the problem's `scale`. They stay strictly within
their bounds. Each bound has a slack and a dual, whose product is driven to zero while the rows come to hold.
"""

from math import inf

import numpy as np

from district_model.core.messages import tr
from district_model.solver.banded import newton
from district_model.solver.banded.factorisation import Factorisation
from district_model.solver.banded.pattern import Pattern
from district_model.solver.problem import TIMELESS, LinearProblem, Solution, Status, Tolerance
from district_model.solver.stopping import current_stop

MOST_ITERATIONS = 250
PATIENCE, PROGRESS = 25, 0.8  # it gives up if so many iterations cut neither error nor residual to this share
DIVERGED = 1e12  # times the least error so far
TO_BOUNDARY = 0.95  # of the longest step that keeps within the bounds
LONG = 100  # entries, of a size or an annual row
LONG_WEIGHT = 300  # on the barrier of those. They move all steps at once, so they must keep off their bounds for longer
COSTS_A_STEP = 10  # costs are scaled so that they add up to this, which makes a typical dual about 1
WIDE_START = 0.3  # of its range, where a wide variable starts
# The gap is a share of the cost, but at least of so much of all that is paid and earned, and of this scaled cost.
LEAST_OF_TURNOVER, LEAST_COST = 0.01, 1e-3
import os


def solve_banded(problem: LinearProblem, pattern: Pattern, tolerance: Tolerance) -> Solution:
    """An optimum that lies inside the optimal face. It fails, and soon, where there is none."""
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
        self.price = float(np.abs(problem.cost).sum()) / problem.layout.steps / COSTS_A_STEP or 1.0
        self._matrix, self._transposed, self._factorisation = problem.matrix, problem.matrix.T, Factorisation(pattern)
        lower = np.concatenate([problem.lower, problem.row_lower]) / problem.scale
        upper = np.concatenate([problem.upper, problem.row_upper]) / problem.scale
        lengths = np.bincount(problem.matrix.indices, minlength=columns), np.diff(problem.matrix.indptr)
        is_timeless = problem.layout.cells(columns, rows) == TIMELESS
        is_long = is_timeless & (np.concatenate(lengths) > LONG)

        # Flows and sizes start at a typical load, annual sums at more.
        size = np.where(is_timeless, np.sqrt(problem.layout.steps), 1.0)
        size[:columns][is_long[:columns]] = 1.0
        size[:columns][problem.wide] = WIDE_START * (upper - lower)[:columns][problem.wide]
        margin = np.minimum(size, (upper - lower) / 2)
        values = np.clip(0, lower + margin, upper - margin)
        values[columns:] = np.clip(self._matrix @ values[:columns], *((lower + margin)[columns:], (upper - margin)[columns:]))
        self.x, self.duals, self.error = values[:columns], np.zeros(rows), inf
        self._bounds = newton.Bounds.of(values, lower, upper, np.where(is_long, LONG_WEIGHT, 1))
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
        return self.error / max(abs(cost), LEAST_OF_TURNOVER * turnover, LEAST_COST), residual

    def advance(self) -> None:
        """The predictor aims at products of zero. The less far it gets, the more the corrector keeps to the centre."""
        bounds, unknowns = self._bounds, self._unknowns
        self._factorisation.factorise(unknowns.diagonal)
        primal, dual, first, second = self._direction(centre=0.0, correction=0.0)
        primal, dual = min(primal, 1), min(dual, 1)
        left = 1 - dual + ((primal * (1 - dual) - dual) * first - primal * dual * second) / self._products
        primal, dual, _, _ = self._direction(centre=left**2 * self._products / self._weights, correction=1.0)
        newton.move(bounds, unknowns, min(TO_BOUNDARY * primal, 1.0), min(TO_BOUNDARY * dual, 1.0))

    def _direction(self, centre: float, correction: float) -> tuple[float, float, float, float]:
        self._unknowns.pull[:] = 0
        newton.aim(self._bounds, self._unknowns, centre, correction)
        self._factorisation.solve(self._unknowns.change)
        return newton.longest_steps(self._bounds, self._unknowns)
