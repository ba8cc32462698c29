"""The plain oemof path: Pyomo hands the model to a solver of the user's choice."""

import logging
import shutil
from importlib.util import find_spec
from typing import Any

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.environ import SolverFactory, Suffix
from pyomo.opt import TerminationCondition

from district_model.solver.compile import Compiled
from district_model.solver.problem import Solution, Status

_STATUS = {
    TerminationCondition.optimal: Status.OPTIMAL,
    TerminationCondition.infeasible: Status.INFEASIBLE,
    TerminationCondition.unbounded: Status.UNBOUNDED,
    TerminationCondition.infeasibleOrUnbounded: Status.INFEASIBLE,
}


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
            way_out = 'Install it with: pip install ".[cbc]"' if name == "cbc" else "Choose fast, highs or cbc."
            raise UnknownSolverError(f'the solver "{name}" is not available. {way_out}')
    if name == "highs":
        solver.options["solver"] = "ipm"  # its simplex takes far longer on a year
    return solver


def solve_plain(model: Any, compiled: Compiled, name: str) -> Solution:
    solver = find_solver(name)
    for suffix in ("dual", "rc"):
        vars(model).pop(suffix, None)  # solph sets them to None, which Pyomo's solvers trip over
    if is_integer := compiled.problem.integer is not None:
        if name == "highs":
            solver.options.pop("solver")
    else:
        model.dual = Suffix(direction=Suffix.IMPORT)
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        outcome = solver.solve(model, load_solutions=False)
    ending = outcome.solver.termination_condition
    status = _STATUS.get(ending, Status.FAILED)
    if status != Status.OPTIMAL:
        return Solution(status, f"{name}: {ending}")
    model.solutions.load_from(outcome)
    problem = compiled.problem
    x = np.array([variable.value for variable in compiled.variables], dtype=float)
    x = np.where(np.isnan(x), np.clip(0, problem.lower, problem.upper), x)
    duals = [] if is_integer else [model.dual.get(constraint, 0.0) for constraint in compiled.constraints]
    bound = problem.objective(x) - 1e-4 * abs(problem.objective(x))  # the widest default gap among solvers
    return Solution(status, name, x, np.array(duals, dtype=float), bound=bound)
