"""The layout of a network and the price of its heat depend on each other. Each is worked out from the other in turn.

A higher price connects fewer buildings, and those may get cheaper heat. Where the turns swing, the price is halved in.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isfinite

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.networks import relaid
from district_model.network.design import Design
from district_model.network.plan import Plan, Prices
from district_model.optimisation.heat_prices import Supply, prices_at, supply_of
from district_model.optimisation.job import Job
from district_model.results.networks import has_other_customers, own_heating_costs
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

MOST_TURNS, MOST_MODELS = 16, 8
LEAST_GAIN = 1e-4  # of the total cost, for which another layout is tried
LEAST_STEP = 1e-4  # EUR/kWh

Plans = dict[str, Plan]


def with_its_networks(study: Formulation, job: Job, design: Callable[[Formulation, Job], Result]) -> Result:
    """A network that has its layout keeps it."""
    if not study.plans:
        return design(study, job)
    laid, notes = study, list[str]()
    if not all(plan.chosen for plan in study.plans.values()):
        laid = relaid(study, _settled(study, job, notes))
    result = design(laid, job)
    notes += [warning for warning in laid.warnings if warning not in study.warnings]
    return replace(result, notes=(*result.notes, *notes), cost_without_networks=_cost_without(laid, job, design))


def _cost_without(study: Formulation, job: Job, design: Callable[[Formulation, Job], Result]) -> float | None:
    if not has_other_customers(study):
        return 0.0
    job.tell(tr("designing the supply without any network"))
    try:
        empty = relaid(study, {label: plan.emptied() for label, plan in study.plans.items()})
        return None if job.must_finish else design(empty, replace(job, explains=False)).total_cost
    except NoDesignError:
        return None


@dataclass
class _Search:
    """For the price at which one network's layout asks for just that price."""

    plan: Plan
    own_heating: FloatArray
    prices: Prices
    low: float = -inf
    high: float = inf

    def routed(self) -> Plan:
        from district_model.network.routing.annealing import best_tree  # slow to import

        return self.plan.laid(self.plan.sized(best_tree(self.plan.problem(self.prices, self.own_heating))), self.prices)

    def gain(self, before: Plan, after: Plan) -> float:
        """EUR/a at the present prices."""
        problem = self.plan.problem(self.prices, self.own_heating)
        return self.plan.cost_in(problem, before.layout.tree) - self.plan.cost_in(problem, after.layout.tree)

    def replaced(self, plan: Plan) -> float:
        """EUR/a of own heating."""
        return self.prices.joined * float(self.own_heating[Design(plan).on_route].sum())

    def learn(self, supply: Supply) -> bool:
        """Whether the new price is the supply's own, and no guess."""
        found, asked = supply.prices.get(self.plan.row.label), self.prices.heat
        price = found.heat if found else inf if supply.status == Status.INFEASIBLE else -inf
        if self.plan.row.connect == "choose" and abs(price - asked) > LEAST_STEP:
            self.low, self.high = (asked, self.high) if price > asked else (self.low, asked)
        if found and (self.low + LEAST_STEP < price < self.high - LEAST_STEP or abs(price - asked) <= LEAST_STEP):
            self.prices = found
            return True
        price = (max(self.low, 0.0) + self.high) / 2 if isfinite(self.high) else 2 * max(asked, 0.01)
        self.prices = (found or self.prices)._replace(heat=price)
        return False


def _settled(study: Formulation, job: Job, notes: list[str]) -> Plans:
    searches = {
        label: _Search(plan, own_heating_costs(plan, study.settings), prices_at(study, label))
        for label, plan in study.plans.items()
    }
    job.tell(tr("laying out the network"))
    first = plans = {label: search.routed() for label, search in searches.items()}
    supplies: dict[bytes, Supply] = {}
    totals: list[tuple[float, Plans]] = []
    for _ in range(MOST_TURNS):
        if (key := _key(plans)) not in supplies:
            if len(supplies) == MOST_MODELS or (supply := _priced(study, plans, job)) is None:
                break
            supplies[key] = supply
        supply = supplies[key]
        total = supply.cost - sum(search.replaced(plans[label]) for label, search in searches.items())
        are_own = [search.learn(supply) for search in searches.values()]
        better = {label: search.routed() for label, search in searches.items()}
        gain = sum(search.gain(plans[label], better[label]) for label, search in searches.items())
        if supply.status == Status.OPTIMAL and all(are_own) and gain <= LEAST_GAIN * abs(supply.cost):
            totals.insert(
                0, (total, {label: plan.laid(plan.layout, better[label].prices) for label, plan in plans.items()})
            )
            break
        if supply.status == Status.OPTIMAL:
            totals.append((total, plans))
        elif all(plan.row.connect == "all" for plan in plans.values()):
            break
        plans = better
    is_short = any(supply.status == Status.INFEASIBLE for supply in supplies.values())
    if is_short and not any(supply.prices for supply in supplies.values()):
        return first  # whose design then says why there is none
    if not totals:
        text = tr(
            "The supply gave no price of heat, so the network is laid out for {cents:g} ct/kWh. Another layout may be "
            "cheaper.",
            cents=100 * next(iter(first.values())).prices.heat,  # type: ignore[union-attr]
        )
        notes.append(text)
        return first
    if is_short:
        notes.append(tr("More buildings may be worth connecting, but the plants and limits do not allow their heat."))
    return min(totals, key=lambda one: one[0])[1]


def _priced(study: Formulation, plans: Plans, job: Job) -> Supply | None:
    """None once the run must end, or where the solver has no answer."""
    count = sum(int(Design(plan).on_route.sum()) for plan in plans.values())
    job.tell(tr("pricing the heat for {count:,} buildings", count=count))
    try:
        with job.stopping(has_design=True):
            supply = None if job.must_finish else supply_of(relaid(study, plans), job)
    except StoppedError:
        return None
    return supply if supply and supply.status in (Status.OPTIMAL, Status.INFEASIBLE) else None


def _key(plans: Plans) -> bytes:
    return b"|".join(Design(plan).edges.tobytes() for plan in plans.values())
