"""Study -> Result."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from district_model.builder.model import DistrictModel
from district_model.design.programme import FAST, Programme
from district_model.results.audit import faults
from district_model.results.result import NoDesignError, Result
from district_model.solver.compile import compile_model
from district_model.solver.problem import Status
from district_model.study.study import Study

Progress = Callable[[str], None]


def optimise(study: Study | DistrictModel, solver: str = FAST, *, progress: Progress = lambda text: None) -> Result:
    """The design of least cost for a study, or for a model from `build_model` with constraints of your own.

    Raises NoDesignError where there is none.
    """
    started = perf_counter()
    if isinstance(study, DistrictModel):
        result = _solve(Programme(study, compile_model(study), solver), progress)
    else:
        progress("building the model")
        result = _solve(Programme.of(study, solver), progress)
        if dumping := frozenset(result.dumping_storages):
            study = replace(study, dumping_storages=dumping)
            result = _solve(Programme.of(study, solver), progress)
    if found := list(faults(result)):
        raise NoDesignError(result.study, Status.FAILED, f"The solver's answer fails the audit: {'; '.join(found)}.")
    return replace(result, seconds=perf_counter() - started)


def _solve(programme: Programme, progress: Progress) -> Result:
    progress(f"solving for {len(programme.compiled.problem.cost):,} variables")
    solution = programme.solve()
    if solution.status != Status.OPTIMAL:
        raise NoDesignError(programme.model.study, solution.status, f"No design: {solution.method}.")
    objective = programme.compiled.problem.objective(solution.x)
    return Result(programme.operation(solution), objective, solution.method, programme.savings(solution))
