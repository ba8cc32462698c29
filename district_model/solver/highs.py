"""HiGHS on the matrices."""

from time import monotonic

import highspy
import numpy as np

from district_model.core.messages import tr
from district_model.solver.problem import LinearProblem, Solution, Status
from district_model.solver.stopping import current_stop

HighsOption = bool | int | float | str

_STATUS = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
}
# Nodes of branch and cut: where its gap is good enough, and where it is not. Work is counted, and not time, so
# that each run gives the same answer.
CHEAP_NODES, PATIENT_NODES = 100, 1000
PATIENT_INTEGERS = 170  # with fewer, nodes are quicker by about the square, and so many more are allowed
EMPTY_ROW_TOLERANCE = 1e-9
SPARE_SECONDS = 0.1  # on the time limit of HiGHS, so that the abort is due by the time it stops


def solve_highs(problem: LinearProblem, *, good_enough: float = 0.0, **options: HighsOption) -> Solution:
    """Branch and cut is not pressed beyond the gap `good_enough` once it has taken some work."""
    if not len(problem.cost):  # HiGHS calls this empty, without a look at the rows
        holds = problem.violation(problem.cost) < EMPTY_ROW_TOLERANCE
        return Solution(
            Status.OPTIMAL if holds else Status.INFEASIBLE, "HiGHS", problem.cost, np.zeros(len(problem.row_lower))
        )
    highs = highspy.Highs()
    highs.silent()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        len(problem.cost),
        len(problem.row_lower),
        problem.matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        problem.offset,
        *(problem.cost, problem.lower, problem.upper, problem.row_lower, problem.row_upper),
        *(problem.matrix.indptr.astype(np.int32), problem.matrix.indices.astype(np.int32), problem.matrix.data),
        np.zeros(len(problem.cost), dtype=np.int32) if problem.integer is None else problem.integer.astype(np.int32),
    )
    if problem.guess is not None:
        guess = highspy.HighsSolution()
        guess.col_value, guess.value_valid = np.clip(problem.guess, problem.lower, problem.upper), True
        highs.setSolution(guess)
    obey_stop(highs, problem, good_enough)
    highs.run()
    status = _STATUS.get(highs.getModelStatus(), Status.FAILED)
    info = highs.getInfo()
    if (
        problem.integer is not None
        and problem.integer.any()
        and info.primal_solution_status == highspy.kSolutionStatusFeasible
    ):
        x = np.array(highs.getSolution().col_value)  # the best so far, if a limit has ended the search
        return Solution(Status.OPTIMAL, tr("HiGHS branch and cut"), x, bound=info.mip_dual_bound)
    if status != Status.OPTIMAL:
        current_stop().check()
        return Solution(status, f"HiGHS: {highs.modelStatusToString(highs.getModelStatus())}")
    solution = highs.getSolution()
    return Solution(status, "HiGHS", np.array(solution.col_value), np.array(solution.row_dual))


def obey_stop(highs: highspy.Highs, problem: LinearProblem, good_enough: float) -> None:
    """Python handles Ctrl-C only while it runs, which these callbacks let it do."""
    stop = current_stop()
    stop.check()
    highs.setOptionValue("time_limit", max(stop.abort_at - monotonic(), 0.0) + SPARE_SECONDS)
    integers = 1 if problem.integer is None else max(int(problem.integer.sum()), 1)
    most_nodes = PATIENT_NODES * max(PATIENT_INTEGERS / integers, 1) ** 2

    def in_iteration(event: highspy.HighsCallbackEvent) -> None:
        if stop.must_abort():
            event.interrupt()

    def in_search(event: highspy.HighsCallbackEvent) -> None:
        state = event.data_out
        is_enough = state.mip_node_count >= (CHEAP_NODES if state.mip_gap <= good_enough else most_nodes)
        if stop.must_abort() or (np.isfinite(state.mip_primal_bound) and (is_enough or stop.must_finish())):
            event.interrupt()

    highs.cbSimplexInterrupt.subscribe(in_iteration)
    highs.cbIpmInterrupt.subscribe(in_iteration)
    highs.cbMipInterrupt.subscribe(in_search)
