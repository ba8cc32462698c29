"""The predictor-corrector method of Mehrotra (1992, doi:10.1137/0802028).

The unknowns are the columns and the rows' activities. They stay strictly within their bounds. Each bound has a slack
and a dual, whose product is driven to zero while the rows come to hold.
"""

from dataclasses import replace
from math import inf

import numpy as np

from district_model.core.messages import tr
from district_model.solver.banded import newton
from district_model.solver.banded.factorisation import Factorisation
from district_model.solver.banded.pattern import Structure, structure_of
from district_model.solver.banded.start import start_of
from district_model.solver.problem import LinearProblem, Solution, Status, Tolerance
from district_model.solver.stopping import current_stop

MOST_ITERATIONS = 250
PATIENCE, PROGRESS = 25, 0.8  # it gives up if so many iterations cut neither error nor residual to this share
DIVERGED = 1e12  # times the least error so far
TO_BOUNDARY = 0.95  # of the longest step that keeps within the bounds
MOST_CENTRING = 0.4  # the corrector aims at no more than this share of the present products
# The regularisation holds back costs that are tiny beside the others. That shows as a mismatch of this share of the
# products, while the gap is still this wide and the residual already this small. It is then eased, down to the last.
HELD_BACK, HELD_GAP, HELD_RESIDUAL, LEAST_DAMPING = 0.5, 1e-5, 1e-6, 1e-11
# The gap is a share of the cost, but at least of so much of all that is paid and earned, and of this for each step.
LEAST_OF_TURNOVER, LEAST_COST = 0.01, 1e-3


def solve_banded(problem: LinearProblem, tolerance: Tolerance) -> Solution | None:
    """An optimum inside the optimal face of a presolved problem, or soon a failure. None if it has no pattern."""
    if not np.diff(problem.matrix.indptr).all():  # an empty row that the presolve has left cannot hold
        return Solution(Status.FAILED, tr("banded interior point"))
    # A row of small entries, as one in tonnes of CO2, would have a dual out of all proportion.
    factors = 1 / np.minimum(np.maximum.reduceat(np.abs(problem.matrix.data), problem.matrix.indptr[:-1]), 1)
    scaled = problem.with_rows_times(factors)
    if (structure := structure_of(scaled)) is None:
        return None
    found = _Path(scaled, structure).follow(tolerance)
    return replace(found, duals=found.duals * factors) if found.status == Status.OPTIMAL else found


class _Path:
    def __init__(self, problem: LinearProblem, structure: Structure) -> None:
        self._problem, self._point = problem, start_of(problem)
        self._transposed, self._factorisation = problem.matrix.T, Factorisation(structure)
        self._bounds, self._x = self._point.bounds, self._point.values[: len(problem.cost)]
        self._unknowns = newton.Unknowns.of(self._point.values, self._point.duals, problem.cost / self._point.price)
        self._damping = newton.REGULARISATION
        self._weights = float(self._bounds.weight.sum(dtype=float))

    def follow(self, tolerance: Tolerance) -> Solution:
        problem, point, method = self._problem, self._point, tr("banded interior point")
        assert problem.layout
        found, found_gap = Solution(Status.FAILED, method), inf
        least = [np.full(2, inf)] * PATIENCE  # error and residual so far
        for _ in range(MOST_ITERATIONS):
            current_stop().check()
            products, mismatch, residual, cost, turnover = self._linearise()
            error = products + mismatch
            gap = error / max(abs(cost), LEAST_OF_TURNOVER * turnover, LEAST_COST * problem.layout.steps)
            if gap <= min(tolerance.gap, PROGRESS * found_gap) and residual <= tolerance.residual:
                x, duals = self._x * problem.scale, point.duals * point.price
                found, found_gap = Solution(Status.OPTIMAL, method, x, duals), gap
                if gap <= tolerance.aim:
                    break
            elif found_gap < inf:  # rounding errors have taken over
                break
            least.append(np.minimum((error, max(residual, tolerance.residual)), least[-1]))
            if not 0 < error < DIVERGED * least[-1][0] or (least[-1] > PROGRESS * least[-PATIENCE]).all():
                break
            if (
                mismatch > HELD_BACK * products
                and gap > HELD_GAP
                and residual < HELD_RESIDUAL
                and not problem.wide.any()
            ):
                self._damping = max(self._damping / 10, LEAST_DAMPING)
            self._advance(products)
        return found

    def _linearise(self) -> tuple[float, float, float, float, float]:
        unknowns = self._unknowns
        unknowns.pull[:] = unknowns.diagonal[:-1] = 0
        np.subtract(unknowns.values[len(self._x) :], self._problem.matrix @ self._x, out=unknowns.missing)
        np.subtract(unknowns.cost, self._transposed @ unknowns.duals, out=unknowns.reduced_cost)
        return newton.linearise(self._bounds, unknowns, self._damping)

    def _advance(self, products: float) -> None:
        """The predictor aims at products of zero. The less far it gets, the more the corrector keeps to the centre."""
        self._factorisation.factorise(self._unknowns.diagonal)
        primal, dual, first, second = self._direction(centre=0.0, correction=0.0)
        primal, dual = min(primal, 1), min(dual, 1)
        left = 1 - dual + ((primal * (1 - dual) - dual) * first - primal * dual * second) / products
        primal, dual, _, _ = self._direction(min(left**2, MOST_CENTRING) * products / self._weights, correction=1.0)
        newton.move(self._bounds, self._unknowns, min(TO_BOUNDARY * primal, 1.0), min(TO_BOUNDARY * dual, 1.0))

    def _direction(self, centre: float, correction: float) -> tuple[float, float, float, float]:
        self._unknowns.pull[:] = 0
        newton.aim(self._bounds, self._unknowns, centre, correction)
        self._factorisation.solve(self._unknowns.change)
        return newton.longest_steps(self._bounds, self._unknowns)
