"""The layout of a network and the price of its heat depend on each other. Each is worked out from the other in turn.

Where cheap heat or a plant's size runs short, one price asks for too many buildings and the next for too few. The heat
is then halved in between the two, and the layout is the best that keeps within it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.core.years import owner_of
from district_model.funding.grant import Grant
from district_model.funding.schemes import schemes
from district_model.inputs.networks import relaid
from district_model.network.design import Design
from district_model.network.plan import Plan, Prices
from district_model.optimisation.heat_prices import Supply, cost_per_euro, first_prices, supply_of
from district_model.optimisation.job import Job
from district_model.results.networks import has_other_customers, own_heating_costs
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

MOST_MODELS = 12
LEAST_GAIN = 1e-4  # of the total cost, for which another layout is tried
CLOSE_ENOUGH = 0.005  # of the heat

Plans = dict[str, Plan]
Designer = Callable[[Formulation, Job], Result]


def with_its_networks(study: Formulation, job: Job, design: Designer) -> Result:
    """A network that has its layout keeps it."""
    if not study.plans:
        return design(study, job)
    if all(plan.chosen for plan in study.plans.values()):
        return replace(design(study, job), cost_without_networks=_cost_without(study, job, design))
    plans, notes = _settled(study, job)
    result = replace(_designed(study, plans, job, design), cost_without_networks=0.0)
    if (less := _with_the_aid_paid(study, plans, result)) and not job.must_finish:
        job.tell(tr("designing again, for a network with the aid that is paid"))
        try:
            other = replace(_designed(study, less, job, design), cost_without_networks=0.0)
            result = max(result, other, key=lambda one: one.network_saving or 0.0)
        except NoDesignError:
            pass
    return replace(result, notes=(*result.notes, *notes), cost_without_networks=_cost_without(study, job, design))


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


def _with_the_aid_paid(study: Formulation, plans: Plans, result: Result) -> Plans | None:
    """Where a ceiling or the funding gap cuts a grant, and other buildings are worth connecting then."""
    shares = {label: gap.paid / gap.by_the_rates for label, gap in result.gaps.items() if gap.binds}
    for year in result.operating_years:
        grants = (scheme for scheme in schemes(year.study) if isinstance(scheme, Grant))
        shares |= {owner_of(grant.label): 0.0 for grant in grants if grant.is_over_the_ceiling(year.operation)}
    found = dict(plans)
    for label, plan in plans.items():
        if shares and plan.prices and plan.row.connect == "choose":
            prices = plan.prices._replace(per_euro=cost_per_euro(study, label, shares))
            found[label] = _routed(plan, prices, own_heating_costs(plan, study.settings))
    return (
        found
        if any((Design(found[label]).on_route != Design(plans[label]).on_route).any() for label in plans)
        else None
    )


def _cost_without(study: Formulation, job: Job, design: Designer) -> float | None:
    if not has_other_customers(study):
        return 0.0
    job.tell(tr("designing the supply without any network"))
    try:
        empty = relaid(study, {label: plan.emptied() for label, plan in study.plans.items()})
        return None if job.must_finish else design(empty, replace(job, explains=False)).total_cost
    except NoDesignError:
        return None


def _routed(plan: Plan, prices: Prices, own_heating: FloatArray) -> Plan:
    from district_model.network.routing.annealing import best_tree  # slow to import

    return plan.laid(plan.sized(best_tree(plan.problem(prices, own_heating))), prices)


@dataclass
class _Search:
    """For the layout of one network that asks for no other at the price of its own heat."""

    plan: Plan  # as it was tried last
    own_heating: FloatArray
    cheap: Prices  # of the largest layout that was too small, or else heat for nothing
    too_little: float = 0.0  # kWh/a
    too_much: float = inf

    @classmethod
    def of(cls, study: Formulation, label: str) -> "_Search":
        plan, prices = study.plans[label], first_prices(study, label)
        own_heating = own_heating_costs(plan, study.settings)
        return cls(_routed(plan, prices, own_heating), own_heating, prices._replace(heat=0.0, loss=0.0))

    @property
    def replaced(self) -> float:
        """EUR/a of own heating."""
        return self.cheap.joined * float(self.own_heating[Design(self.plan).on_route].sum())

    def advance(self, supply: Supply) -> Plan:
        """On to the next layout, if any may be better. Returns the one that was tried, with the prices found for it."""
        tried, heat = self.plan, Design(self.plan).heat
        if supply.status == Status.INFEASIBLE:
            self.too_much = min(self.too_much, heat)
        if (prices := supply.prices.get(tried.row.label)) is None:
            self.plan = self._between() or tried
            return tried
        wanted, problem = _routed(tried, prices, self.own_heating), tried.problem(prices, self.own_heating)
        gain = tried.cost_in(problem, tried.layout.tree) - tried.cost_in(problem, wanted.layout.tree)
        if gain <= LEAST_GAIN * abs(supply.cost):
            return tried.laid(tried.layout, prices)
        if (wanted_heat := Design(wanted).heat) > heat:
            self.too_little, self.cheap, prices = heat, prices, prices._replace(most_heat=heat)
        elif wanted_heat < heat:
            self.too_much = heat
        is_between = wanted_heat == heat or self.too_little < wanted_heat < self.too_much
        self.plan = wanted if is_between else self._between() or (tried if wanted_heat else wanted)
        return tried.laid(tried.layout, prices)

    def _between(self) -> Plan | None:
        buildings = self.plan.site.buildings
        while self.plan.row.connect == "choose":
            if self.too_much - self.too_little < max(CLOSE_ENOUGH * self.too_little, buildings.heat.min()):
                break
            most = (self.too_little + self.too_much) / 2
            found = _routed(self.plan, self.cheap._replace(most_heat=most), self.own_heating)
            if self.too_little < Design(found).heat < self.too_much:
                return found
            if most == inf or Design(found).heat > most:  # nobody is worth it, or too many must be connected
                break
            self.too_little = most
        return None

    def least(self) -> Plan:
        """With the buildings that must be connected."""
        return _routed(self.plan, self.cheap._replace(most_heat=0.0), self.own_heating)


def _settled(study: Formulation, job: Job) -> tuple[Plans, list[str]]:
    """With what a planner should know of it."""
    job.tell(tr("laying out the network"))
    searches = {label: _Search.of(study, label) for label in study.plans}
    first = {label: search.plan for label, search in searches.items()}
    seen, short = set[bytes](), list[float]()
    totals: list[tuple[float, Plans]] = []

    def tries() -> bool:
        plans = {label: search.plan for label, search in searches.items()}
        key = b"|".join(Design(plan).edges.tobytes() for plan in plans.values())
        if key in seen or (supply := _priced(study, plans, job)) is None:
            return False
        seen.add(key)
        total = supply.cost - sum(search.replaced for search in searches.values())
        priced = {label: search.advance(supply) for label, search in searches.items()}
        if supply.status == Status.OPTIMAL:
            totals.append((total, priced))
        else:
            short.append(sum(Design(plan).heat for plan in plans.values()))
        return True

    while len(seen) < MOST_MODELS and tries():
        pass
    if short and not totals:
        for search in searches.values():
            search.plan = search.least()
        plans = {label: search.plan for label, search in searches.items()}
        tries()
        if not totals:
            return plans, []  # whose design then says why there is none
    if not totals:
        return first, [tr("The supply gave no price of heat, so the layout rests on a guess. Another may be cheaper.")]
    best = min(totals, key=lambda one: one[0])[1]
    text = tr(
        "The plants and limits cannot supply a layout with {heat:,.0f} MWh/a, which may be worth connecting. To see "
        "what they lack, set connect to all.",
        heat=min(short, default=0) / 1000,
    )
    return best, [text] if short else []


def _count(plans: Mapping[str, Plan]) -> int:
    return sum(int(Design(plan).on_route.sum()) for plan in plans.values())


def _priced(study: Formulation, plans: Plans, job: Job) -> Supply | None:
    """None once the run must end, or where the solver has no answer."""
    job.tell(tr("pricing the heat for {count:,} buildings", count=_count(plans)))
    try:
        with job.stopping(has_design=True):
            supply = None if job.must_finish else supply_of(relaid(study, plans), job)
    except StoppedError:
        return None
    return supply if supply and supply.status in (Status.OPTIMAL, Status.INFEASIBLE) else None
