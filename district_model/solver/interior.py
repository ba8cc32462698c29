"""Which interior point method gets a problem, and which one takes over where it fails."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from district_model.core.messages import tr
from district_model.solver.aside import call_aside
from district_model.solver.banded.warm_up import is_compiling
from district_model.solver.piqp import solve_piqp
from district_model.solver.presolve import presolve
from district_model.solver.problem import FEASIBILITY_TOLERANCE, TIGHT, LinearProblem, Solution, Status, Tolerance
from district_model.solver.stopping import current_stop

LARGE = 20_000  # columns; up to here HiGHS answers in about a second
# Columns after the presolve: from where the banded method repays its loading, and PIQP must be possible to stop.
BANDED, SLOW = 40_000, 40_000
WORTH_THE_WAIT = 100_000  # and from where it repays even its compiling


def interior_points(problem: LinearProblem, gap: float) -> Iterator[Solution | None]:
    """One answer for each attempt: an optimum, the finding that there is none, or None where it fails.

    The first attempt soon gives up on a problem without an optimum. Only a large problem gets a second, patient one.
    """
    yield _attempt(problem, gap, is_patient=False)
    if len(problem.cost) > LARGE:
        yield _attempt(problem, gap, is_patient=True)


def _attempt(problem: LinearProblem, gap: float, *, is_patient: bool) -> Solution | None:
    reduced, undo = presolve(problem)
    if _is_contradictory(reduced, FEASIBILITY_TOLERANCE * problem.scale):
        return Solution(Status.INFEASIBLE, tr("no solver needed"))
    if not len(reduced.cost) or (reduced.lower > reduced.upper).any():
        return None
    current_stop().check()
    tolerance = Tolerance.of(reduced, gap)
    found = None if is_patient else _by_banded(reduced, tolerance)
    found = found or _by_piqp(reduced, tolerance, has_optimum=is_patient)
    if found.status != Status.OPTIMAL:
        return None
    x, duals = undo(found.x, found.duals)
    return replace(found, x=x, duals=duals)


def _is_contradictory(problem: LinearProblem, margin: float) -> bool:
    """Bounds that cross, or a row with nothing left in it that asks for more. No method soon gives up on these."""
    empty = np.diff(problem.matrix.indptr) == 0
    misses = (problem.lower - problem.upper, problem.row_lower[empty], -problem.row_upper[empty])
    return any((miss > margin).any() for miss in misses)


def _by_banded(problem: LinearProblem, tolerance: Tolerance) -> Solution | None:
    """None if the problem does not suit it."""
    if len(problem.cost) < BANDED or problem.layout is None:
        return None
    if len(problem.cost) < WORTH_THE_WAIT and tolerance.gap <= TIGHT and is_compiling():  # both give the exact optimum
        return None
    from district_model.solver.banded.barrier import solve_banded  # numba takes a while to load

    return solve_banded(problem, tolerance)


def _by_piqp(problem: LinearProblem, tolerance: Tolerance, *, has_optimum: bool) -> Solution:
    if len(problem.cost) < SLOW:
        return solve_piqp(problem, tolerance, has_optimum)
    try:
        return call_aside(solve_piqp, problem, tolerance, has_optimum)
    except ChildProcessError:  # as when the memory runs out
        return Solution(Status.FAILED, "PIQP")
