"""The default path: presolve, PIQP, a clean-up to a vertex, and HiGHS where that fails."""

from dataclasses import replace

from district_model.solver.highs import solve_highs
from district_model.solver.interior import solve_interior
from district_model.solver.presolve import presolve
from district_model.solver.problem import Problem, Solution, Status
from district_model.solver.vertex import to_vertex


def solve_fast(problem: Problem) -> Solution:
    reduced, undo = presolve(problem)
    if len(reduced.cost) and (reduced.lower <= reduced.upper).all():
        interior = solve_interior(reduced)
        if interior.status == Status.OPTIMAL:
            x, duals = undo(interior.x, interior.duals)
            if vertex := to_vertex(problem, Solution(Status.OPTIMAL, "PIQP, then HiGHS simplex", x, duals)):
                return vertex
    return checked(problem, solve_highs(problem, solver="ipm"))


def checked(problem: Problem, solution: Solution) -> Solution:
    """Another solver's answer, cleaned and held against the original constraints."""
    if solution.status != Status.OPTIMAL:
        return solution
    if len(solution.duals) and (vertex := to_vertex(problem, solution)):
        return vertex
    if problem.violation(solution.x) > 1e-6:
        return replace(solution, status=Status.FAILED, method=f"{solution.method}: its answer breaks the constraints")
    return solution
