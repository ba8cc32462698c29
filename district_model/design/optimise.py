"""Study -> Result."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from threading import Event
from time import monotonic

from district_model.builder.model import DistrictModel
from district_model.design import diagnosis
from district_model.design.by_rules import by_rules
from district_model.design.draft import draft as drafted
from district_model.design.job import Job, catching_ctrl_c
from district_model.design.programme import FAST
from district_model.design.scheduling import fits_one_model, schedule
from district_model.design.search import PROVED, Search, relative_gap
from district_model.design.trial import Trial
from district_model.design.variants import held, optimised
from district_model.funding.grant import CAPPED
from district_model.funding.schemes import schemes
from district_model.results.audit import faults
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.solver.rolling import DeadEndError
from district_model.study.study import Study

MOST_REVISIONS = 2
LINE_ERROR = 0.02  # of the annual energy of a unit whose curve is taken as a straight line
DRAFT_NOTE = "This is a draft. Its sizes come from a coarse year, and a full run may find a cheaper design."


def optimise(
    study: Study,
    solver: str = FAST,
    *,
    extend: Callable[[DistrictModel], None] | None = None,
    time_limit: float | None = None,
    draft: bool = False,
    progress: Callable[[str], None] = lambda text: None,
    interrupted: Event | None = None,
) -> Result:
    """The design of least cost. Raises NoDesignError, with the cause, where there is none.

    `extend` adds constraints of your own to each model that is built. After `time_limit` seconds, or once
    `interrupted` is set, as by Ctrl-C, the search ends and its best design is operated over the whole span.
    """
    deadline = inf if time_limit is None else monotonic() + time_limit
    job = Job(solver, extend, progress, deadline, interrupted or Event(), draft)
    with catching_ctrl_c(job.interrupted, progress):
        return best_design(study, job)


def best_design(study: Study, job: Job) -> Result:
    started = monotonic()
    result = _by_rules(study, job) if study.settings.operation == "rules" else _optimum(study, job)
    if found := list(faults(result)):
        raise NoDesignError(study, Status.FAILED, f"The answer fails the audit: {'; '.join(found)}.")
    return replace(result, seconds=monotonic() - started)


def _by_rules(study: Study, job: Job) -> Result:
    """With the optimum for the same sizes beside it."""
    result = by_rules(study, job)
    sizes = {label: bracket.choice for label, bracket in result.study.brackets.items()}
    try:
        same_sizes = optimised(held(study, sizes))
        return replace(result, optimum=best_design(same_sizes, replace(job, is_draft=False, explains=False)))
    except NoDesignError:
        return replace(result, notes=(*result.notes, "No optimum was found to set beside the rules."))


def _optimum(study: Study, job: Job) -> Result:
    result, bound = _design(study, job)
    for _ in range(MOST_REVISIONS + 1):
        checks = result.aquifers.values()
        if job.must_finish or job.is_draft or all(check.worst_error < LINE_ERROR for check in checks):
            break
        job.progress("designing again, nearer to the aquifer's temperatures")
        known = (check.activity | {check.aquifer.label: check.temperature} for check in checks)
        study = replace(study, activity={label: series for one in known for label, series in one.items()})
        result, bound = _design(study, job)
    if result.dumping_storages:  # their losses must not count as heat supplied
        study = replace(study, dumping_storages=frozenset(result.dumping_storages))
        result, bound = _design(study, job)
    return _judged(*_nearer_to_the_law(study, result, bound, job), job)


def _design(study: Study, job: Job) -> tuple[Result, float]:
    rolls = bool(study.committed) and not fits_one_model(study)
    sizing = replace(study, whole_units=not rolls)
    sketch = drafted(sizing, job) if job.is_draft else None
    trial, bound = (sketch, -inf) if sketch else _size(sizing, job)
    if rolls:
        scheduled = schedule(study, trial, inf if sketch else bound, job)
        if isinstance(scheduled, DeadEndError):
            raise NoDesignError(study, Status.FAILED, diagnosis.why_no_schedule(study, scheduled.first, scheduled.last))
        trial = scheduled
    return trial.result(), bound


def _nearer_to_the_law(study: Study, best: Result, bound: float, job: Job) -> tuple[Result, float]:
    """The first model pays at least what the law does. Where it paid more, design again on what that design shows."""
    result = best
    for _ in range(MOST_REVISIONS):
        if job.must_finish or abs(result.repricing) <= PROVED * max(abs(result.total_cost), 1):
            break
        assumed = {scheme.row.label: scheme.revised(result.operation) for scheme in schemes(result.study)}
        job.progress("designing again, nearer to the rules of funding")
        result, other_bound = _design(replace(study, assumed=assumed), job)
        if all(assumption in (None, CAPPED) for assumption in assumed.values()):  # a ceiling, too, is at least the law
            bound = max(bound, other_bound)
        best = min(best, result, key=lambda result: result.objective + result.repricing)
    return best, bound


def _judged(result: Result, bound: float, job: Job) -> Result:
    study, gap = result.study, relative_gap(result.objective + result.repricing, bound)
    if job.is_draft:
        return replace(result, status="draft", gap=None, notes=(DRAFT_NOTE,))
    if gap <= PROVED * 1.001:
        return replace(result, gap=round(gap, 8))
    notes = []
    if gap > study.settings.gap:
        cause = "The search was stopped early" if job.must_finish else "The least cost is not proved"
        notes.append(
            f"{cause}: "
            + (f"a design up to {gap:.1%} cheaper may exist." if gap < inf else "a cheaper design may exist.")
        )
    return replace(result, status="feasible", gap=gap if gap < inf else None, notes=tuple(notes))


def _size(study: Study, job: Job) -> tuple[Trial, float]:
    """The best design, and a cost below which there is none."""
    if study.searched:
        search = Search(study, job).run()
        if search.best and search.failure != Status.UNBOUNDED:
            return search.best, search.bound
        status, method = search.failure or (Status.INFEASIBLE if search.is_exhausted else Status.FAILED), "the search"
    else:
        job.progress("solving")
        trial = job.trial(study)
        if trial.is_solved:
            return trial, trial.cost if trial.programme.compiled.problem.integer is None else trial.solution.bound
        status, method = trial.solution.status, trial.solution.method
    if status == Status.FAILED:
        raise NoDesignError(
            study, status, f"The solver gave up ({method}). Try --solver highs, and check for extreme numbers."
        )
    # Some solvers cannot tell the two apart.
    if status == Status.UNBOUNDED or (job.solver != FAST and diagnosis.is_unbounded(study, job)):
        raise NoDesignError(study, Status.UNBOUNDED, diagnosis.why_unbounded(study, job))
    raise NoDesignError(study, status, diagnosis.why_infeasible(study, job))
