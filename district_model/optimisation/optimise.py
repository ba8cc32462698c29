"""Study -> Result."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from threading import Event
from time import monotonic

from district_model.builder.model import DistrictModel
from district_model.core.issues import InputError
from district_model.core.language import speaking
from district_model.core.messages import tr
from district_model.optimisation.compiled_model import FAST
from district_model.optimisation.draft import COARSE_STEPS
from district_model.optimisation.job import Job, catching_ctrl_c
from district_model.optimisation.networks.design import with_its_networks
from district_model.optimisation.periods.design import design
from district_model.optimisation.physical_design import Found, linear_design
from district_model.optimisation.revisions import nearer_to_the_law, relinearised
from district_model.optimisation.rule_based import by_rules
from district_model.optimisation.sizing.search import PROVED
from district_model.optimisation.solved_model import relative_gap
from district_model.optimisation.tariffs import as_billed, under_the_best_tariffs
from district_model.optimisation.variants import forgoing, optimised, with_fixed_design
from district_model.optimisation.within_the_gap import within_the_gap
from district_model.results.audit import faults
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation
from district_model.study.study import Study

GAP_ROUNDING = 1.001  # a search that ends right at its gap may miss it by a rounding error
GAP_DIGITS = 8  # further ones are the noise of the solver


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
    `interrupted` is set, as by Ctrl-C, the solvers stop within seconds and the best design so far is returned.
    """
    with speaking(study.settings.language):
        study = Formulation.of(study)  # its fleets are simulated before the clock starts
        deadline = inf if time_limit is None else monotonic() + time_limit
        job = Job(solver, extend, progress, deadline, interrupted or Event(), draft)
        with catching_ctrl_c(job.interrupted, progress):
            return best_design(study, job)


def best_design(study: Study, job: Job) -> Result:
    study, started = Formulation.of(study), monotonic()
    if study.periods and job.extend:
        text = tr("each period has a model of its own, so they cannot obey extend. Leave it out, or study one period.")
        raise InputError([study.settings.issue("periods", text)])
    return replace(with_its_networks(study, job, _supply), seconds=monotonic() - started)


def _supply(study: Formulation, job: Job) -> Result:
    return within_the_gap(study, job, audited_design)


def audited_design(study: Study, job: Job) -> Result:
    """Before any aid is cut to the funding gap."""
    study = Formulation.of(study)
    try:
        with job.stopping(has_design=False):
            result = _by_rules(study, job) if study.settings.operation == "rules" else _funded_if_possible(study, job)
    except StoppedError:
        if job.interrupted.is_set():
            raise NoDesignError(study, "skipped", tr("Ctrl-C came before any design was found.")) from None
        if job.is_draft:
            text = tr("No design was found within the time limit. Allow more time.")
        else:
            text = tr("No design was found within the time limit. Allow more time, or try --draft.")
        raise NoDesignError(study, Status.FAILED, text) from None
    except NoDesignError as error:
        error.study = study if study.periods else error.study  # and not the period that says why
        raise
    if found := list(faults(result)):
        raise NoDesignError(study, Status.FAILED, tr("The answer fails the audit: {faults}.", faults="; ".join(found)))
    return result


def _by_rules(study: Formulation, job: Job) -> Result:
    """With the optimum for the same sizes beside it."""
    if job.extend:
        text = tr(
            "the rules build no model, so they cannot obey extend. Set operation to optimised, or leave extend out."
        )
        raise InputError([study.settings.issue("operation", text)])
    result = as_billed(by_rules(study, job))
    sizes = {label: linearisation.choice for label, linearisation in result.study.options.linearisations.items()}
    try:
        same_sizes = optimised(with_fixed_design(study, sizes))
        return replace(
            result, optimum=_supply(Formulation.of(same_sizes), replace(job, is_draft=False, explains=False))
        )
    except NoDesignError:
        return replace(result, notes=(*result.notes, tr("No optimum was found to set beside the rules.")))


def _funded_if_possible(study: Formulation, job: Job) -> Result:
    cancelling = [limit for limit in study.limits if limit.cancels]  # the periods have the same
    if not cancelling:
        return _optimum(study, job)
    try:
        return _optimum(study, replace(job, explains=False))
    except NoDesignError as error:
        if error.status != Status.INFEASIBLE:
            raise
    if not study.periods:  # this raises, with the cause, if that lies elsewhere
        linear_design(replace(study, limits=tuple(limit for limit in study.limits if not limit.cancels)), job)
    return _optimum(forgoing(study, frozenset(limit.funding or "" for limit in cancelling)), job)


def _optimum(study: Formulation, job: Job) -> Result:
    return _with_status(under_the_best_tariffs(study, job, _cheapest), job)


def _cheapest(study: Formulation, job: Job, to_beat: float) -> Found:
    early = _early_draft(study, job)
    if early and study.settings.objective == "cost":
        job = replace(job, cost_in_hand=early.objective)
    try:
        with job.stopping(has_design=early is not None):
            found = design(study, job, to_beat)
    except (StoppedError, NoDesignError):
        if early is None:
            raise
        return early
    found = nearer_to_the_law(study, relinearised(study, found, job), job)
    return replace(early, bound=found.bound) if early and early.objective < found.objective else found


def _early_draft(study: Formulation, job: Job) -> Found | None:
    """A study of many long models may not get to its first design within a time limit, but a draft does."""
    takes_long = (study.nonconvex or study.committed) and study.timeline.steps > 2 * COARSE_STEPS
    if job.is_draft or job.deadline == inf or not takes_long:
        return None
    job.tell(tr("drafting a first design"))
    try:
        return design(study, replace(job, is_draft=True))
    except NoDesignError as error:
        if error.status != Status.FAILED:  # the sizes of a full run may still have a schedule
            raise
        return None


def _with_status(found: Found, job: Job) -> Result:
    result, study = found.result, found.result.study
    gap = relative_gap(found.objective, found.bound) / found.cost_share
    if job.is_draft:
        note = tr("This is a draft. Its sizes come from a coarse year, and a full run may find a cheaper design.")
        return replace(result, status="draft", gap=None, notes=(note,))
    if gap <= PROVED * GAP_ROUNDING:
        return replace(result, gap=round(gap, GAP_DIGITS))
    known_gap = gap if gap < 1 else None
    notes = (_gap_note(study, known_gap, is_stopped=job.must_finish),) if gap > study.settings.gap else ()
    return replace(result, status="feasible", gap=known_gap, notes=notes)


def _gap_note(study: Formulation, gap: float | None, *, is_stopped: bool) -> str:
    if gap is None:
        if is_stopped:
            return tr("The search was stopped early: a cheaper design may exist.")
        return tr("The least cost is not proved: a cheaper design may exist.")
    if is_stopped:
        return tr("The search was stopped early: a design up to {gap:.1%} cheaper may exist.", gap=gap)
    if study.committed:
        return tr(
            "The least cost is not proved: a design up to {gap:.1%} cheaper may exist. "
            "That bound leaves out the minimum loads, so the true distance is usually far smaller.",
            gap=gap,
        )
    return tr("The least cost is not proved: a design up to {gap:.1%} cheaper may exist.", gap=gap)
