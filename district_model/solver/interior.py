"""Which interior point method gets a problem, and which one takes over where it fails."""

from collections.abc import Iterator
from dataclasses import replace

from district_model.solver.aside import call_aside
from district_model.solver.piqp import solve_piqp
from district_model.solver.presolve import presolve
from district_model.solver.problem import LinearProblem, Solution, Status, Tolerance
from district_model.solver.stopping import current_stop

LARGE = 20_000  # columns; up to here HiGHS answers in about a second
# Columns after the presolve: from where the banded method repays its loading, and PIQP must be possible to stop.
BANDED, SLOW = 40_000, 40_000


def interior_points(problem: LinearProblem, gap: float) -> Iterator[Solution | None]:
    """One answer for each attempt, and None where it fails.

    The first attempt soon gives up on a problem without an optimum. Only a large problem gets a second, patient one.
    """
    reduced, undo = presolve(problem)
    if not len(reduced.cost) or (reduced.lower > reduced.upper).any():
        yield None
        return
    tolerance = Tolerance.of(reduced, gap)
    for is_patient in (False, True) if len(problem.cost) > LARGE else (False,):
        current_stop().check()
        found = (not is_patient and _by_banded(reduced, tolerance)) or _by_piqp(reduced, tolerance, is_patient)
        if found.status == Status.OPTIMAL:
            x, duals = undo(found.x, found.duals)
            yield replace(found, x=x, duals=duals)
        else:
            yield None


def _by_banded(problem: LinearProblem, tolerance: Tolerance) -> Solution | None:
    """None if the problem does not suit it."""
    if len(problem.cost) < BANDED or problem.layout is None:
        return None
    from district_model.solver.banded.barrier import solve_banded  # numba takes a while to load

    return solve_banded(problem, tolerance)


def _by_piqp(problem: LinearProblem, tolerance: Tolerance, has_optimum: bool) -> Solution:
    if len(problem.cost) < SLOW:
        return solve_piqp(problem, tolerance, has_optimum)
    try:
        return call_aside(solve_piqp, problem, tolerance, has_optimum)
    except ChildProcessError:  # as when the memory runs out
        return Solution(Status.FAILED, "PIQP")
