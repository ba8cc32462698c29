"""HiGHS on the matrices."""

from typing import Any

import highspy
import numpy as np

from district_model.solver.problem import Problem, Solution, Status

_STATUS = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
}


def solve_highs(p: Problem, **options: Any) -> Solution:
    if not len(p.cost):  # HiGHS calls this empty, without a look at the rows
        holds = p.violation(p.cost) < 1e-9
        return Solution(Status.OPTIMAL if holds else Status.INFEASIBLE, "HiGHS", p.cost, np.zeros(len(p.row_lower)))
    highs = highspy.Highs()
    highs.silent()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        len(p.cost),
        len(p.row_lower),
        p.matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        p.offset,
        *(p.cost, p.lower, p.upper, p.row_lower, p.row_upper),
        *(p.matrix.indptr.astype(np.int32), p.matrix.indices.astype(np.int32), p.matrix.data),
        np.zeros(len(p.cost), dtype=np.int32) if p.integer is None else p.integer.astype(np.int32),
    )
    highs.run()
    status = _STATUS.get(highs.getModelStatus(), Status.FAILED)
    info = highs.getInfo()
    if p.integer is not None and p.integer.any() and info.primal_solution_status == highspy.kSolutionStatusFeasible:
        x = np.array(highs.getSolution().col_value)  # the best so far, if a limit has ended the search
        return Solution(Status.OPTIMAL, "HiGHS branch and cut", x, bound=info.mip_dual_bound)
    if status != Status.OPTIMAL:
        return Solution(status, f"HiGHS: {highs.modelStatusToString(highs.getModelStatus())}")
    solution = highs.getSolution()
    return Solution(status, "HiGHS", np.array(solution.col_value), np.array(solution.row_dual))
