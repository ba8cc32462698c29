"""A study with networks -> their layouts, the supply for those, and the supply without them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf

from district_model.core.messages import tr
from district_model.funding.schemes import schemes
from district_model.inputs.networks import relaid
from district_model.network.design import Design
from district_model.optimisation.job import Job
from district_model.optimisation.networks.heat_prices import cost_per_euro
from district_model.optimisation.networks.settling import Plans, Settling, routed
from district_model.results.networks import own_heating_costs
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.study.formulation import Formulation

Designer = Callable[[Formulation, Job], Result]


def with_its_networks(study: Formulation, job: Job, design: Designer) -> Result:
    """A network that has its layout keeps it."""
    if not study.plans:
        return design(study, job)
    if all(plan.chosen for plan in study.plans.values()):
        return replace(design(study, job), cost_without_networks=_cost_without(study, job, design))
    settling = Settling(study, job)
    if (plans := settling.run()) is None:
        text = tr("The run ended before it had a layout that the plants can supply. Allow more time.")
        raise NoDesignError(study, "skipped" if job.interrupted.is_set() else Status.FAILED, text)
    result, is_cut_off = _designed(study, plans, job, design), settling.is_cut_off
    if (less := _within_the_gap(study, plans, result)) and not (is_cut_off := is_cut_off or job.must_finish):
        job.tell(tr("designing again, for a network with the aid that is paid"))
        with suppress(NoDesignError):
            result = min(result, _designed(study, less, job, design), key=lambda one: one.cost_less_own_heating)
    result = replace(result, cost_without_networks=_cost_without(study, job, design))
    return _with_reservations(result, settling.too_much, is_cut_off=is_cut_off)


def _with_reservations(result: Result, too_much: float, *, is_cut_off: bool) -> Result:
    notes = result.notes
    if is_cut_off:
        notes = (tr("The search for the network's layout ended early: a cheaper one may exist."), *notes)
        result = replace(result, status="feasible", gap=None) if result.status == "optimal" else result
    if too_much < inf:
        text = tr(
            "The plants and limits cannot supply a layout with {heat:,.0f} MWh/a, which may be worth connecting. To "
            "see what they lack, set connect to all.",
            heat=too_much / 1000,
        )
        notes = (*notes, text)
    return replace(result, notes=notes)


def _designed(study: Formulation, plans: Plans, job: Job, design: Designer) -> Result:
    laid = relaid(study, plans)
    result = design(laid, job)
    if not result.connected:
        return result
    notes = [warning for warning in laid.warnings if warning not in study.warnings]
    return replace(result, notes=(*result.notes, *notes, *_lost_aid(study, laid)))


def _lost_aid(study: Formulation, laid: Formulation) -> Iterator[str]:
    for before, after in zip(schemes(study), schemes(laid), strict=True):
        if before.pays and not after.pays:
            text = tr(
                "it would pay if all buildings were connected, but not for those that were chosen. The choice does not "
                "see such a threshold, so try more buildings under must_connect."
            )
            yield str(after.row.warning("label", text))


def _within_the_gap(study: Formulation, plans: Plans, result: Result) -> Plans | None:
    """Where the funding gap cuts a grant, and other buildings are worth connecting then."""
    shares = {label: gap.paid / gap.by_the_rates for label, gap in result.gaps.items() if gap.binds}
    found = dict(plans)
    for label, plan in plans.items():
        if shares and plan.prices and plan.row.connect == "choose":
            prices = plan.prices._replace(per_euro=cost_per_euro(study, label, shares))
            found[label] = routed(plan, prices, own_heating_costs(plan, study.settings))
    differs = any((Design(found[label]).on_route != Design(plans[label]).on_route).any() for label in plans)
    return found if differs else None


def _cost_without(study: Formulation, job: Job, design: Designer) -> float | None:
    if not study.has_other_customers:
        return 0.0
    job.tell(tr("designing the supply without any network"))
    try:
        empty = relaid(study, {label: plan.emptied() for label, plan in study.plans.items()})
        return None if job.must_finish else design(empty, replace(job, explains=False)).total_cost
    except NoDesignError:
        return None
