"""The plain oemof path: Pyomo hands the model to a solver of the user's choice."""

import logging
import os
import shutil
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.util import find_spec
from threading import Event, Thread
from typing import Any

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression
from pyomo.environ import ConcreteModel, ConstraintList, Objective, SolverFactory, Suffix, Var
from pyomo.opt import SolverStatus, TerminationCondition

from district_model.core.messages import tr
from district_model.solver.compile import Matrices
from district_model.solver.highs import obey_stop
from district_model.solver.problem import Indices, LinearProblem, Solution, Status, Vector
from district_model.solver.stopping import Stop, current_stop

_STATUS = {
    TerminationCondition.optimal: Status.OPTIMAL,
    TerminationCondition.infeasible: Status.INFEASIBLE,
    TerminationCondition.unbounded: Status.UNBOUNDED,
    TerminationCondition.infeasibleOrUnbounded: Status.INFEASIBLE,
}
_NO_INTEGER_ANSWER = TerminationCondition.intermediateNonInteger
CBC_NODES = 20_000  # where its branch and cut ends at the latest
POLL_SECONDS = 0.5  # between two looks at whether a solver program must stop
DEFAULT_MIP_GAP = 1e-4  # the widest among solvers, and so the bound of an answer that one calls optimal


class UnknownSolverError(ValueError):
    """The solver is not installed, or Pyomo does not know it."""


def find_solver(name: str) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        if name == "cbc" and not shutil.which("cbc") and find_spec("cbcbox"):
            import cbcbox

            solver = SolverFactory("cbc", executable=cbcbox.cbc_bin_path())
        else:
            solver = SolverFactory("appsi_highs" if name == "highs" else name)
        if not solver.available(exception_flag=False):
            if name == "cbc":
                raise UnknownSolverError(tr('the solver "cbc" is not available. Install it with: pip install ".[cbc]"'))
            raise UnknownSolverError(tr('the solver "{name}" is not available. Choose fast, highs or cbc.', name=name))
    if name == "highs":
        solver.options["solver"] = "ipm"  # its simplex takes far longer on a year
    return solver


def solve_plain(model: ConcreteModel, matrices: Matrices, name: str, good_enough: float = 0.0) -> Solution:
    solver, stop, problem = find_solver(name), current_stop(), matrices.problem
    for suffix in ("dual", "rc"):
        vars(model).pop(suffix, None)  # solph sets them to None, which Pyomo's solvers trip over
    if not (is_integer := problem.integer is not None):
        model.dual = Suffix(direction=Suffix.IMPORT)
    elif name == "highs":
        solver.options.pop("solver")
    elif name == "cbc":
        solver.options["maxNodes"] = CBC_NODES
    stop.check()
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL), _ending_programs(stop, is_integer):
        if name == "highs":
            solver.set_instance(model)
            obey_stop(solver._solver_model, problem, good_enough)
        outcome = solver.solve(model, load_solutions=False)
    ending = outcome.solver.termination_condition
    status = _STATUS.get(ending, Status.FAILED)
    is_best_so_far = is_integer and status == Status.FAILED and ending != _NO_INTEGER_ANSWER and len(outcome.solution)
    if status != Status.OPTIMAL and not is_best_so_far:
        stop.check()
        return Solution(status, f"{name}: {ending}")
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        outcome.solver.status = SolverStatus.ok
        model.solutions.load_from(outcome)
    x = np.array([variable.value for variable in matrices.variables], dtype=float)
    x = np.where(np.isnan(x), np.clip(0, problem.lower, problem.upper), x)
    duals = [] if is_integer else [model.dual.get(constraint, 0.0) for constraint in matrices.constraints]
    bound = problem.objective(x) - DEFAULT_MIP_GAP * abs(problem.objective(x))
    return Solution(Status.OPTIMAL, name, x, np.array(duals, dtype=float), bound=-np.inf if is_best_so_far else bound)


def solve_matrices(problem: LinearProblem, name: str) -> Solution:
    """For a linear problem that was put together from several models, and so has none of its own."""
    model, matrix = ConcreteModel(), problem.matrix
    ends = [
        [None if np.isinf(end) else end for end in side.tolist()]
        for side in (problem.lower, problem.upper, problem.row_lower, problem.row_upper)
    ]
    model.x = Var(range(len(problem.cost)), bounds=lambda _, at: (ends[0][at], ends[1][at]))
    x, model.rows = list(model.x.values()), ConstraintList()

    def weighted(factors: Vector, columns: Indices) -> LinearExpression:
        return LinearExpression(linear_coefs=factors.tolist(), linear_vars=[x[at] for at in columns])

    filled = np.flatnonzero(np.diff(matrix.indptr))
    for row in filled:
        own = slice(matrix.indptr[row], matrix.indptr[row + 1])
        model.rows.add((ends[2][row], weighted(matrix.data[own], matrix.indices[own]), ends[3][row]))
    model.objective = Objective(expr=weighted(problem.cost, np.arange(len(x))))
    found = solve_plain(model, Matrices(problem, x, list(model.rows.values()), {}), name)
    if found.status != Status.OPTIMAL:
        return found
    duals = np.zeros(matrix.shape[0])
    duals[filled] = found.duals
    return replace(found, duals=duals)


@contextmanager
def _ending_programs(stop: Stop, is_integer: bool) -> Iterator[None]:
    """A solver that is a program of its own is interrupted, so that it writes its best answer, and at last killed."""
    import psutil

    others, is_over = set(psutil.Process().children()), Event()

    def enforce_stop() -> None:
        told: set[psutil.Process] = set()
        while not is_over.wait(POLL_SECONDS):
            for child in set(psutil.Process().children()) - others:
                with suppress(psutil.Error):
                    if stop.must_abort():
                        child.kill()
                    elif is_integer and stop.must_finish() and child not in told and os.name == "posix":
                        told.add(child)
                        child.send_signal(signal.SIGINT)

    Thread(target=enforce_stop, daemon=True).start()
    try:
        yield
    except Exception:
        stop.check()  # Pyomo takes a killed solver for a fault
        raise
    finally:
        is_over.set()
