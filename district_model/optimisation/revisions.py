"""Designing again where the model has simplified a curve or a rule of funding, nearer to what the design shows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from district_model.core.messages import tr
from district_model.funding.assumptions import pays_at_least_the_law
from district_model.funding.schemes import schemes
from district_model.optimisation.job import Job
from district_model.optimisation.periods.design import design
from district_model.optimisation.physical_design import Found
from district_model.optimisation.sizing.search import PROVED
from district_model.results.result import NoDesignError, Result
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

MOST_REVISIONS = 2
LINE_ERROR = 0.02  # of the annual energy of a component whose curve is taken as a straight line


def relinearised(study: Formulation, found: Found, job: Job) -> Found:
    """Straight lines are drawn again at the last design. Designs may swing to and fro, so the truest one is kept."""
    designs = [found]
    for _ in range(MOST_REVISIONS + 1):
        if job.must_finish or job.is_draft or found.linearisation_error < LINE_ERROR:
            break
        job.tell(tr("designing again, nearer to the exact curves"))
        if (nearer := _designed_again(_as_settled_by(study, found, _operating_points), job)) is None:
            break
        designs.append(found := nearer)
    return min(designs, key=lambda design: design.linearisation_error)


def nearer_to_the_law(study: Formulation, best: Found, job: Job) -> Found:
    """The first model pays at least what the law does. Where it paid more, design again on what that design shows."""
    last, bound = best, best.bound
    for _ in range(MOST_REVISIONS):
        result = last.result
        if job.must_finish or abs(result.repricing) <= PROVED * max(abs(result.total_cost), 1):
            break
        assumed = (one for year in result.operating_years for one in _assumptions(year)["assumed"].values())
        job.tell(tr("designing again, nearer to the rules of funding"))
        if (nearer := _designed_again(_as_settled_by(study, last, _assumptions), job)) is None:
            break
        if all(map(pays_at_least_the_law, assumed)):
            bound = max(bound, nearer.bound)
        last, best = nearer, min(best, nearer, key=lambda found: found.objective)
    return replace(best, bound=bound)


def _designed_again(study: Formulation, job: Job) -> Found | None:
    """None if there is no time, or no design."""
    if job.must_finish:
        return None
    try:
        with job.stopping(has_design=True):
            return design(study, replace(job, explains=False))
    except (StoppedError, NoDesignError):
        return None


def _operating_points(year: Result) -> dict[str, Any]:
    return {
        "operating_points": {label: at for one in year.details.values() for label, at in one.operating_points.items()}
    }


def _assumptions(year: Result) -> dict[str, Any]:
    return {"assumed": {scheme.row.label: scheme.revised(year.operation) for scheme in schemes(year.study)}}


def _as_settled_by(study: Formulation, found: Found, revised: Callable[[Result], dict[str, Any]]) -> Formulation:
    """With the exploits that the last design has barred and its operating points, and with some options revised."""
    years = iter(found.result.operating_years)

    def settled(own: Formulation) -> Formulation:
        last = (year := next(years)).study.options
        barred = {} if study.periods else {"circuits": last.circuits, "dumping": last.dumping}  # they go by pool there
        return own.with_options(**barred | {"operating_points": last.operating_points} | revised(year))

    return study.in_each_period(settled)
