"""The layout of a network and the price of its heat depend on each other. Each is worked out from the other in turn.

Where cheap heat, a plant's size or a grant runs short, one price asks for too many buildings and the next for too few.
The heat is then halved in between the two, and the layout is the best that keeps within it.
"""

from dataclasses import dataclass
from math import inf

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.networks import relaid
from district_model.network.design import Design
from district_model.network.plan import Plan, Prices
from district_model.optimisation.job import Job
from district_model.optimisation.networks.heat_prices import Supply, first_prices, supply_of
from district_model.results.networks import own_heating_costs
from district_model.solver.problem import Status
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

MOST_MODELS = 12  # in one search
LEAST_GAIN = 1e-4  # of the total cost, for which another layout is tried
CLOSE_ENOUGH = 0.005  # of the heat

Plans = dict[str, Plan]


class Settling:
    """The networks are settled one after the other. Where they vie for something short, each goes first once."""

    def __init__(self, study: Formulation, job: Job) -> None:
        self._study, self._job = study, job
        self._prices = {label: first_prices(study, label) for label in study.plans}
        self._own_heating = {label: own_heating_costs(plan, study.settings) for label, plan in study.plans.items()}
        self._supplies: dict[bytes, Supply] = {}
        self._is_short = False
        self.is_cut_off = False  # by the time limit, Ctrl-C or a solver without an answer
        self.too_much = inf  # the least kWh/a that could not be supplied

    def run(self) -> Plans | None:
        """None if it was cut off before any layout that might be supplied. One without a design then says why."""
        self._job.tell(tr("laying out the network"))
        labels, found = list(self._study.plans), []
        for first in range(len(labels)):
            order = labels[first:] + labels[:first]
            plans, total = {label: self._least(label) for label in order[1:]}, inf
            for label in order:
                total, plans = self._best(label, plans)
            found.append((total, plans))
            if self.is_cut_off or not self._is_short:
                break
        total, plans = min(found, key=lambda one: one[0])
        return None if self.is_cut_off and total == inf and self.too_much < inf else plans

    def _best(self, label: str, others: Plans) -> tuple[float, Plans]:
        """Of one network beside the others, with the total in EUR/a."""
        search = _Search.of(self._study.plans[label], self._prices[label], self._own_heating[label])
        best, seen = (inf, others | {label: search.plan}), set[bytes]()
        while len(seen) < MOST_MODELS and _key(plans := others | {label: search.plan}) not in seen:
            seen.add(_key(plans))
            if (supply := self._supply(plans)) is None:
                return best
            found = self._total(plans, supply), others | {label: search.advance(supply)}
            best = min(best, found, key=lambda one: one[0])
            self._is_short |= search.too_much < inf
        if best[0] < inf:
            return best
        plans = others | {label: self._least(label)}
        return (self._total(plans, supply) if (supply := self._supply(plans)) else inf), plans

    def _least(self, label: str) -> Plan:
        """With the buildings that must be connected."""
        return routed(self._study.plans[label], self._prices[label]._replace(most_heat=0.0), self._own_heating[label])

    def _total(self, plans: Plans, supply: Supply) -> float:
        """EUR/a, less the own heating that the networks replace."""
        replaced = (
            self._prices[label].joined * float(self._own_heating[label][Design(plan).on_route].sum())
            for label, plan in plans.items()
        )
        return supply.cost - sum(replaced) if supply.status == Status.OPTIMAL else inf

    def _supply(self, plans: Plans) -> Supply | None:
        if (key := _key(plans)) in self._supplies:
            return self._supplies[key]
        designs, job = [Design(plan) for plan in plans.values()], self._job
        job.tell(tr("pricing the heat for {count:,} buildings", count=sum(one.connected(1.0) for one in designs)))
        try:
            with job.stopping(has_design=True):
                supply = None if job.must_finish else supply_of(relaid(self._study, plans), job)
        except StoppedError:
            supply = None
        if supply is None or supply.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            self.is_cut_off = True
            return None
        if supply.status == Status.INFEASIBLE:
            self.too_much = min(self.too_much, sum(design.heat for design in designs))
        return self._supplies.setdefault(key, supply)


def _key(plans: Plans) -> bytes:
    return b"|".join(Design(plans[label]).edges.tobytes() for label in sorted(plans))


def routed(plan: Plan, prices: Prices, own_heating: FloatArray) -> Plan:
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
    def of(cls, plan: Plan, prices: Prices, own_heating: FloatArray) -> "_Search":
        return cls(routed(plan, prices, own_heating), own_heating, prices._replace(heat=0.0, loss=0.0))

    def advance(self, supply: Supply) -> Plan:
        """On to the next layout, if any may be better. Returns the one that was tried, with the prices found for it."""
        tried, heat = self.plan, Design(self.plan).heat
        if supply.status == Status.INFEASIBLE:
            self.too_much = min(self.too_much, heat)
        if (prices := supply.prices.get(tried.row.label)) is None:
            self.plan = self._between() or tried
            return tried
        wanted, problem = routed(tried, prices, self.own_heating), tried.problem(prices, self.own_heating)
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
            found = routed(self.plan, self.cheap._replace(most_heat=most), self.own_heating)
            if self.too_little < Design(found).heat < self.too_much:
                return found
            if most == inf or Design(found).heat > most:  # nobody is worth it, or too many must be connected
                break
            self.too_little = most
        return None
