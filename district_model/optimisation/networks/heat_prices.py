"""What the supply model says that the heat, the losses and the pipes of a network cost."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from district_model.core.years import by_owner, owner_of
from district_model.funding.assumptions import Assume
from district_model.funding.grant import Grant
from district_model.funding.schemes import ledger_terms, schemes
from district_model.network.design import Design
from district_model.network.plan import Prices
from district_model.network.schema import INVESTMENTS, Part
from district_model.optimisation.draft import coarse
from district_model.optimisation.job import Job
from district_model.optimisation.periods.joint_model import with_all_purchases
from district_model.optimisation.periods.solved import SolvedPeriods
from district_model.optimisation.solved_model import SolvedModel
from district_model.optimisation.variants import forgoing
from district_model.results.networks import levelised_rate, years_of
from district_model.solver.problem import Status
from district_model.study.formulation import Formulation

FIRST_GUESS = 0.06  # EUR/kWh


class Supply(NamedTuple):
    """Of the linear model, in which a plant may have any size and load."""

    status: Status
    cost: float = 0.0  # EUR/a
    prices: Mapping[str, Prices] = {}  # of each network that delivers heat


def supply_of(study: Formulation, job: Job) -> Supply:
    solved, cancelling = _solved(study, job), frozenset(limit.funding or "" for limit in study.limits if limit.cancels)
    if solved.solution.status == Status.INFEASIBLE and cancelling:
        solved = _solved(study := forgoing(study, cancelling), job)
    if solved.is_solved and (capped := _over_their_ceilings(solved)):
        solved = _solved(study := study.in_each_period(partial(_at_the_ceiling, capped)), job)
    if not solved.is_solved:
        return Supply(solved.solution.status)
    if not len(solved.solution.duals):
        return Supply(Status.FAILED)
    parts = solved.parts if isinstance(solved, SolvedPeriods) else [solved]
    by_year = dict(zip(study.periods or [study], map(_marginal_costs, parts), strict=True))
    prices = {}
    for label in study.plans:
        heat = delivered = loss = lost = 0.0
        for weight, year in years_of(study, label):
            design, rate = Design(year.plans[label]), year.plans[label].row.connection_rate
            costs = by_year[year]  # type: ignore[index]
            pumps = design.plan.row.power_price * year.timeline.annual(design.pump_power(rate))
            heat += weight * (costs[label] + costs.get(Part.PUMPS.of(label), pumps))
            loss += weight * costs[Part.LOSSES.of(label)]
            delivered += weight * rate * design.heat
            lost += weight * year.timeline.annual(design.losses(rate))
        if delivered:
            prices[label] = first_prices(study, label)._replace(heat=heat / delivered, loss=loss / (lost or 1))
    return Supply(Status.OPTIMAL, solved.compiled.problem.objective(solved.solution.x), prices)


def first_prices(study: Formulation, label: str) -> Prices:
    running = sum(weight for weight, _ in years_of(study, label))
    return Prices(FIRST_GUESS, FIRST_GUESS, cost_per_euro(study, label, {}), levelised_rate(study, label), running)


def cost_per_euro(study: Formulation, label: str, paid: Mapping[str, float]) -> dict[Part, float]:
    """EUR/a. `paid` has the share that counts of the grants of some funding rows."""
    costs, parts = dict.fromkeys(INVESTMENTS, 0.0), {part.of(label): part for part in INVESTMENTS}
    for weight, year in years_of(study, label):
        of_one_euro = (item.model_copy(update={"capex": 1.0}) for item in year.costs if owner_of(item.label) in parts)
        for term in ledger_terms(Formulation.of(year.with_rows(of_one_euro))):
            if part := parts.get(owner_of(term.owner)):
                costs[part] += weight * float(term.cost) * paid.get(owner_of(term.funding or ""), 1.0)
    return costs


def _over_their_ceilings(solved: SolvedModel) -> set[str]:
    """The funding rows that pay no more for more pipes or plants."""
    if isinstance(solved, SolvedPeriods):
        pairs = zip(solved.compiled.pools, solved.parts, strict=True)
        years = [own.apart(part.compiled.operation(part.solution.x), solved.sizes, own.period) for own, part in pairs]
    else:
        years = [solved.compiled.operation(solved.solution.x)]
    grants = {
        grant.label: (grant.ceiling, grant.by_the_rate(year))
        for year in reversed(years)  # each as it is in the period of its purchases
        for grant in schemes(year.study)
        if isinstance(grant, Grant)
    }
    sums = by_owner({label: granted for label, (_, granted) in grants.items()})
    return {owner_of(label) for label, (ceiling, _) in grants.items() if sums[owner_of(label)] > ceiling}


def _at_the_ceiling(rows: set[str], study: Formulation) -> Formulation:
    return study.with_options(
        assumed={row.label: Assume.CAPPED for row in study.funding if owner_of(row.label) in rows}
    )


def _solved(study: Formulation, job: Job) -> SolvedModel:
    def for_least_cost(one: Formulation) -> Formulation:
        settings = one.settings.model_copy(update={"objective": "cost", "operation": "optimised", "co2_weight": 1.0})
        own = replace(one, settings=settings).with_options(whole_units=False)
        return coarse(own) if job.is_draft else own

    linear = study.in_each_period(for_least_cost)
    if study.periods:
        linear = with_all_purchases(replace(linear, settings=linear.settings.model_copy(update={"objective": "cost"})))
    return replace(job, extend=None if job.is_draft else job.extend).solve(linear.with_options(whole_units=False))


def _marginal_costs(solved: SolvedModel) -> dict[str, float]:
    """EUR/a of each demand: what its load would cost at the price of one more kW in each step."""
    compiled, study = solved.compiled, solved.study
    reduced, x = compiled.problem.reduced_cost(solved.solution.duals), solved.solution.x
    places = {
        one.label: compiled.matrices.places(compiled.model.power(study.topology.main(one))) for one in study.demands
    }
    return {label: float(reduced[own] @ x[own]) for label, own in places.items()}
