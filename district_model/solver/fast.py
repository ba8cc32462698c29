"""The default path: presolve, an interior point method, a crossover to a vertex, and HiGHS where that fails."""

from dataclasses import replace

import numpy as np

from district_model.core.messages import tr
from district_model.solver.crossover import crossover
from district_model.solver.highs import solve_highs
from district_model.solver.interior import LARGE, interior_points
from district_model.solver.problem import (
    FEASIBILITY_TOLERANCE,
    TIGHT,
    LinearProblem,
    Solution,
    Status,
    Vector,
)

LOOSE_VIOLATION = 1e-4  # allowed in a point that is only nearly optimal
MIP_GAP, MIP_NODES = 1e-6, 20_000  # where branch and cut ends at the latest
MIP_GAP_MARGIN = 100  # it aims so many times closer than the gap that is good enough
# Another solver's duals are trusted within this duality gap, and this reduced cost against a bound that is not there.
DUALITY_GAP, DUAL_VIOLATION = 1e-6, 1e-4
LEAST_GAIN = 1e-5  # in typical costs, of a direction that counts as unbounded
DRAG_MARGIN = 10  # moving a variable along it costs so many times less than that
# The proof of infeasibility: the cost of its one variable, its gap, and its least bound in typical values.
PROOF_COST, PROOF_GAP, LEAST_PROOF = 1e3, 1e-6, 1e-3


def solve_fast(problem: LinearProblem, gap: float = TIGHT, good_enough: float = 0.0) -> Solution:
    """A clean optimum; or, for a wider `gap`, sooner a point that is only nearly optimal and not clean."""
    if problem.integer is not None:
        mip_gap = min(MIP_GAP, good_enough / MIP_GAP_MARGIN) if good_enough else MIP_GAP
        found = solve_highs(problem, good_enough=good_enough, mip_rel_gap=mip_gap, mip_max_nodes=MIP_NODES)
        return checked(problem, found)
    may_have_none = len(problem.cost) > LARGE  # HiGHS may need minutes to say so
    for interior in interior_points(problem, gap):
        if interior and interior.status == Status.INFEASIBLE:
            return interior
        if interior and gap > TIGHT and problem.violation(interior.x) < LOOSE_VIOLATION:
            return replace(interior, is_clean=False)
        if interior and (vertex := crossover(problem, interior)):
            return replace(vertex, method=tr("{method}, then HiGHS simplex", method=interior.method))
        if may_have_none and not interior:
            if proof := proof_of_infeasibility(problem):
                return proof
            if unbounded_direction(problem) is not None:
                return Solution(Status.UNBOUNDED, tr("interior point"))
        may_have_none = False
    return checked(problem, solve_highs(problem, solver="ipm" if len(problem.cost) > LARGE else "simplex"))


def checked(problem: LinearProblem, solution: Solution) -> Solution:
    """Another solver's answer, cleaned and checked against the original constraints."""
    if solution.status != Status.OPTIMAL:
        return solution
    if problem.integer is not None:
        continuous = solve_fast(_with_integers_fixed(problem, solution.x))
        return replace(continuous, method=solution.method, bound=solution.bound)
    if not _proves_optimum(problem, solution) and (interior := _interior(problem, TIGHT)):
        solution = replace(solution, duals=interior.duals)  # CBC's presolve can leave wrong duals behind
    if vertex := crossover(problem, solution):
        return vertex
    if problem.violation(solution.x) > FEASIBILITY_TOLERANCE:
        method = tr("{solver}: its answer breaks the constraints", solver=solution.method)
        return replace(solution, status=Status.FAILED, method=method)
    return solution


def _proves_optimum(problem: LinearProblem, solution: Solution) -> bool:
    reduced_cost = problem.reduced_cost(solution.duals)
    unopposed = np.isinf(np.where(reduced_cost > 0, problem.lower, problem.upper))
    gap = problem.objective(solution.x) - problem.dual_objective(solution.x, solution.duals)
    is_closed = abs(gap) <= DUALITY_GAP * (np.abs(problem.cost) @ np.abs(solution.x))
    return bool(is_closed and np.abs(reduced_cost[unopposed]).max(initial=0) <= DUAL_VIOLATION * problem.price)


def _with_integers_fixed(problem: LinearProblem, x: Vector) -> LinearProblem:
    assert problem.integer is not None
    lower, upper = (np.where(problem.integer, np.round(x), bound) for bound in (problem.lower, problem.upper))
    return replace(problem, lower=lower, upper=upper, integer=None)


def unbounded_direction(problem: LinearProblem, least_gain: float = LEAST_GAIN) -> Vector | None:
    """A direction in which the cost falls for ever, scaled so that no variable moves by more than 1.

    `least_gain` is in typical costs.
    """

    def cone(bound: Vector, open_end: float) -> Vector:
        return np.where(np.isfinite(bound), 0.0, open_end)

    rows = cone(problem.row_lower, -np.inf), cone(problem.row_upper, np.inf)
    # A slight cost on each move leaves out what earns nothing.
    drag = np.where(np.isfinite(problem.lower), least_gain / DRAG_MARGIN * problem.price, 0.0)
    steepest = LinearProblem(
        problem.cost + drag,
        problem.matrix,
        *rows,
        cone(problem.lower, -1),
        cone(problem.upper, 1),
        layout=problem.layout,
    )
    found = _interior(steepest, TIGHT) if len(problem.cost) > LARGE else None
    found = (found and crossover(steepest, found)) or solve_highs(steepest)
    return found.x if found.status == Status.OPTIMAL and problem.cost @ found.x < -least_gain * problem.price else None


def _interior(problem: LinearProblem, gap: float) -> Solution | None:
    found = next(filter(None, interior_points(problem, gap)), None)
    return found if found and found.status == Status.OPTIMAL else None


def proof_of_infeasibility(problem: LinearProblem) -> Solution | None:
    """One more variable makes up for all that the idle system misses. It can reach 0 only if there is a solution.

    The duals are the proof: without costs, they bound the objective above zero.
    """
    if (problem.lower > problem.upper).any():
        return Solution(Status.INFEASIBLE, tr("no solver needed"))
    activity = problem.matrix @ np.clip(0, problem.lower, problem.upper)
    missing = np.clip(activity, problem.row_lower, problem.row_upper) - activity
    scale = problem.scale
    eased = replace(problem, cost=np.zeros(len(problem.cost)), offset=0.0).with_column(
        missing / scale, PROOF_COST, 0, np.inf
    )
    found = _interior(eased, PROOF_GAP)
    if found is None or eased.dual_objective(found.x, found.duals) <= LEAST_PROOF * scale:
        return None
    return Solution(Status.INFEASIBLE, found.method, found.x[:-1], found.duals)
