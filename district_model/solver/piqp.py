"""PIQP, an interior point method whose sparse factorisation copes with sizes and annual limits."""

from dataclasses import replace

import numpy as np
import piqp
from scipy.sparse import csc_matrix, csr_array, diags_array, hstack

from district_model.solver.problem import LinearProblem, Solution, Status, Tolerance

LONG_ROW = 100  # entries
MOST_ITERATIONS = 250
PATIENT_ITERATIONS = 1000  # once it is known that there is an optimum, for which HiGHS would need far longer
MOST_WIDE_ITERATIONS = 100  # nothing else ends a wide problem that has no optimum
# PIQP's usual test soon ends an infeasible model, but the longer a sound one is, the sooner it passes too. So beyond
# some number of columns its tolerance falls steeply.
USUAL_INFEASIBILITY, LEAST_INFEASIBILITY = 1e-4, 1e-9
USUAL_COLUMNS, STEEPNESS = 3e5, 6
NEVER = 1e-30  # a tolerance that turns a test off


def solve_piqp(problem: LinearProblem, tolerance: Tolerance, has_optimum: bool = False) -> Solution:
    """An optimum that lies inside the optimal face. Any other outcome is left for HiGHS to judge."""
    posed, scale = _without_long_inequalities(problem), problem.scale
    stretch, wide = np.ones(len(posed.cost)), np.flatnonzero(problem.wide)
    if len(wide):  # unscaled, they would hardly move
        stretch[wide] = posed.upper[wide] / scale
        matrix = csr_array(posed.matrix @ diags_array(stretch))
        posed = replace(
            posed, cost=posed.cost * stretch, matrix=matrix, lower=posed.lower / stretch, upper=posed.upper / stretch
        )
    is_equation = posed.row_lower == posed.row_upper
    solver = _solver(len(posed.cost), tolerance, is_wide=len(wide) > 0, has_optimum=has_optimum)
    solver.setup(
        csc_matrix((len(posed.cost), len(posed.cost))),
        posed.cost,
        csc_matrix(posed.matrix[is_equation]),
        posed.row_lower[is_equation] / scale,
        csc_matrix(posed.matrix[~is_equation]),
        posed.row_lower[~is_equation] / scale,
        posed.row_upper[~is_equation] / scale,
        posed.lower / scale,
        posed.upper / scale,
    )
    status = solver.solve()
    if status != piqp.PIQP_SOLVED:
        return Solution(Status.FAILED, f"PIQP: {status.name}")
    duals = np.zeros(len(is_equation))
    duals[is_equation] = -solver.result.y
    duals[~is_equation] = solver.result.z_l - solver.result.z_u
    return Solution(Status.OPTIMAL, "PIQP", (solver.result.x * stretch)[: len(problem.cost)] * scale, duals)


def _solver(columns: int, tolerance: Tolerance, *, is_wide: bool, has_optimum: bool) -> piqp.SparseSolver:
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.kkt_solver = piqp.KKTSolver.sparse_ldlt_ineq_cond
    settings.eps_duality_gap_rel, settings.eps_abs = tolerance.gap, tolerance.residual
    if is_wide:
        settings.max_iter = MOST_ITERATIONS if has_optimum else MOST_WIDE_ITERATIONS
    else:
        settings.max_iter = PATIENT_ITERATIONS if has_optimum else MOST_ITERATIONS
    if has_optimum or is_wide:
        settings.eps_primal_inf = settings.eps_dual_inf = NEVER
    else:
        infeasibility = USUAL_INFEASIBILITY * min(USUAL_COLUMNS / columns, 1) ** STEEPNESS
        settings.eps_primal_inf = max(infeasibility, LEAST_INFEASIBILITY)
    return solver


def _without_long_inequalities(problem: LinearProblem) -> LinearProblem:
    """PIQP condenses inequalities, which is fast for short rows but squares a long one. Those get a slack variable."""
    rows = np.flatnonzero((np.diff(problem.matrix.indptr) > LONG_ROW) & (problem.row_lower != problem.row_upper))
    slack = csr_array((-np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(len(problem.row_lower), len(rows)))
    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    row_lower[rows] = row_upper[rows] = 0
    return LinearProblem(
        np.concatenate([problem.cost, np.zeros(len(rows))]),
        hstack([problem.matrix, slack], format="csr"),
        row_lower,
        row_upper,
        np.concatenate([problem.lower, problem.row_lower[rows]]),
        np.concatenate([problem.upper, problem.row_upper[rows]]),
    )
