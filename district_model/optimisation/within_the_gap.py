"""Aid that is capped at the funding gap. Where the cap binds, more of it is worth nothing and must not steer.

The design is then the one of least cost without that aid, under its conditions: the one with the smallest gap.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

from district_model.core.messages import tr
from district_model.funding.gap import capped_rows
from district_model.optimisation.job import Job
from district_model.optimisation.tariffs import with_full_claims
from district_model.results.funding_gap import funding_gaps
from district_model.results.periods import each_year_of
from district_model.results.result import NoDesignError, Result
from district_model.study.formulation import Formulation

HALVINGS = 3  # of the share of the aid that steers, where only a design that earns more of it closes the gap


def within_the_gap(study: Formulation, job: Job, design: Callable[[Formulation, Job], Result]) -> Result:
    rows = capped_rows(study)
    if not rows:
        return design(study, job)

    def steered(labels: Collection[str], share: float) -> Result:
        steering = dict.fromkeys(labels, share)
        return _capped(design(study.in_each_period(lambda own: own.with_options(steering=steering)), job))

    def again(labels: Collection[str], share: float) -> Result | None:
        job.tell(tr("designing again, with the aid that the funding gap leaves"))
        try:
            return None if job.must_finish else steered(labels, share)
        except NoDesignError:
            return None

    def closes(result: Result, labels: Collection[str]) -> bool:
        return all(result.gaps[label].is_closed or not result.gaps[label].by_the_rates for label in labels)

    labels = [row.label for row in rows]
    unsteered = steered(labels, 0.0)
    if all(gap.is_closed for gap in unsteered.gaps.values()):
        return unsteered
    if (best := again(labels, 1.0)) is None:
        note = tr("The run ended before it had a design that makes use of the aid. A cheaper one may exist.")
        return replace(unsteered, status="feasible", gap=None, notes=(*unsteered.notes, note))
    binding = [label for label in labels if best.gaps[label].binds]
    low, high = 0.0, 1.0
    for attempt in range(HALVINGS + 1 if binding else 0):
        share = (low + high) / 2 if attempt or binding == labels else 0.0
        if (result := again(binding, share)) is None:
            break
        if closes(result, binding):
            best, high = result, share
        else:
            low = share
        if not high:
            break
    return best


def _capped(result: Result) -> Result:
    """With all aid by its rates, and then cut to the gap."""
    result = each_year_of(result, _by_the_rates)
    gaps = funding_gaps(capped_rows(result.study), result.business_case, result.ledger)
    return replace(each_year_of(result, lambda year: replace(year, gaps=gaps)), gaps=gaps)


def _by_the_rates(year: Result) -> Result:
    """A model that got little or nothing for an aid has had no reason to claim it."""
    claimed = replace(year, operation=with_full_claims(year.operation, year.study.with_options(steering={})))
    return replace(claimed, objective=claimed.total_cost + claimed.penalties - claimed.repricing)
