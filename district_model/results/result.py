"""The answer for one scenario."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from district_model.core.graph import Edge, Junction
from district_model.core.language import speaking
from district_model.core.messages import tr
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Term
from district_model.funding.scheme import Check
from district_model.funding.schemes import ledger_terms, schemes
from district_model.results.allocation import Allocation, AllocationMethod
from district_model.results.attribution import Attribution
from district_model.results.bills import Bill, bills
from district_model.results.business import BusinessCase
from district_model.results.components import ComponentFigures, PlantGroup, component_figures
from district_model.results.conditions import (
    costly_conditions,
    funding_checks,
    gap_warnings,
    grants_on_upkeep,
    reservations,
)
from district_model.results.details import Details, all_details
from district_model.results.exchange import Exchange
from district_model.results.figures_used import FigureUsed, figures_used, size_warnings
from district_model.results.financing import FinancingPlan
from district_model.results.funding import FundingAccount
from district_model.results.funding_gap import FundingGap
from district_model.results.households.comparison import Household, households
from district_model.results.households.network_price import household_demands, price_warnings
from district_model.results.ledger import Line, Totals, ledger
from district_model.results.limits import LimitUse, Savings, limit_uses
from district_model.results.networks import NetworkResult, unassigned_costs, years_of
from district_model.results.operation import Operation
from district_model.results.physical import fed_in_while_importing
from district_model.results.plants import Capability, Dimensions, capabilities, dimensions
from district_model.results.price_clause import PriceClause, price_clause
from district_model.results.primary_energy import PrimaryEnergyFloor
from district_model.results.tariff import Tariff, break_even_tariff, given_tariff
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount
from district_model.study.study import Study
from district_model.study.useful_heat import zones

if TYPE_CHECKING:
    from pandas import DataFrame

LEAST_CORRECTION = 1e-4  # EUR; less is rounding
LEAST_DUMPED = 1.0  # kWh/a


T = TypeVar("T")


def cached_texts(compute: Callable[[Any], T]) -> cached_property[T]:
    """A cached property in the study's language, whichever is spoken when it is first read."""

    @wraps(compute)
    def in_its_language(result: "Result") -> T:
        with speaking(result.study.settings.language):
            return compute(result)

    return cached_property(in_its_language)


class NoDesignError(RuntimeError):
    """A study has no answer. `status` is infeasible, unbounded or failed; the message says why."""

    def __init__(self, study: Study, status: str, message: str) -> None:
        super().__init__(message)
        self.study = Formulation.of(study)
        self.status = status

    def __reduce__(self) -> tuple[Any, ...]:
        return NoDesignError, (self.study, self.status, str(self))


@dataclass(frozen=True, eq=False)
class Result:
    """Money is in EUR/a, energy in kWh/a, CO2 in t/a, sizes in kW or kWh."""

    operation: Operation = field(repr=False)
    objective: float
    method: str
    savings: Savings = field(default_factory=dict, repr=False)
    status: str = "optimal"  # or feasible, where that is not proved, or draft, or rules
    gap: float | None = 0.0  # no design costs less by more than this share; None for a draft
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    optimum: "Result | None" = field(default=None, repr=False)  # of the same sizes, where rules operate them
    periods: "tuple[Result, ...]" = field(default=(), repr=False)  # each with the money of its own years
    gaps: Mapping[str, FundingGap] = field(default_factory=dict, repr=False)  # by funding row that is capped at one
    cost_without_networks: float | None = None  # of supplying the other demands; None where that is not known

    @property
    def study(self) -> Formulation:
        return self.operation.study

    @property
    def operating_years(self) -> "tuple[Result, ...]":
        """Each has an operation of its own."""
        return self.periods or (self,)

    @property
    def has_shadow_prices(self) -> bool:
        return bool(self.savings)

    @cached_property
    def terms(self) -> list[Term]:
        return [term for term in ledger_terms(self.operation.study) if term.kind != CostKind.PENALTY]

    @cached_property
    def penalties(self) -> float:
        """EUR/a of the objective that are no cost."""
        terms = (term for term in ledger_terms(self.operation.study) if term.kind == CostKind.PENALTY)
        return sum(line.cost for line in ledger(self.operation, terms))

    @cached_property
    def ledger(self) -> tuple[Line, ...]:
        return tuple(map(self._within_its_gap, (*ledger(self.operation, self.terms), *self._corrections)))

    def _within_its_gap(self, line: Line) -> Line:
        if (gap := self.gaps.get(owner_of(line.funding or ""))) is None:
            return line
        share = gap.shares.get(line.kind, 1.0)
        return replace(line, cost=line.cost * share, payments=line.payments * share)

    @property
    def funding_gap(self) -> float | None:
        """EUR: what the project lacks without the aid that is capped at this. None without such aid or a heat price."""
        return next((gap.gap for gap in self.gaps.values()), None)

    @property
    def full_aid_price(self) -> float | None:
        """EUR/kWh in the first year, up to which no estimated gap cuts an aid."""
        prices = [gap.full_aid_price for gap in self.gaps.values() if gap.given is None and gap.by_the_rates]
        return None if None in prices else min((price or 0.0 for price in prices), default=None)

    @property
    def aid_follows_cost(self) -> bool:
        return any(gap.binds_as_estimated for gap in self.gaps.values())

    @cached_property
    def totals(self) -> Totals:
        return Totals(self.ledger)

    @cached_property
    def _corrections(self) -> tuple[Line, ...]:
        terms = (scheme.correction(self.operation) for scheme in schemes(self.study))
        return tuple(
            line
            for line in ledger(self.operation, filter(None, terms))
            if max(abs(line.cost), *abs(line.payments)) > LEAST_CORRECTION  # a later period bears what was paid before
        )

    @property
    def repricing(self) -> float:
        """EUR/a by which the exact rules of funding cost more than the solver's model of them."""
        return sum(line.cost for line in self._corrections)

    @cached_property
    def business_case(self) -> BusinessCase:
        return BusinessCase(self.study, [one.operation for one in self.operating_years], self.ledger)

    @cached_texts
    def conditions(self) -> dict[str, list[Check]]:
        """Of each funding row."""
        return {s.row.label: funding_checks(s, self.operation, self.limits, self.gaps) for s in schemes(self.study)}

    @cached_texts
    def reservations(self) -> dict[str, list[str]]:
        """Of each funding row: what was not checked or not applied, and could cut its money."""
        return {s.row.label: reservations(s, self.conditions[s.row.label]) for s in schemes(self.study)}

    @cached_property
    def allocation(self) -> Allocation:
        return Allocation(self.operation, self.attribution.tracing)

    @cached_property
    def attribution(self) -> Attribution:
        return Attribution(self.operation, self.terms, self.totals)

    @cached_property
    def components(self) -> dict[str, ComponentFigures]:
        return {
            label: component_figures(one, self.operation, self.attribution)
            for label, one in self.study.components.items()
        }

    @cached_property
    def figures_used(self) -> dict[str, dict[str, FigureUsed]]:
        return figures_used(self.operation)

    @cached_property
    def networks(self) -> dict[str, NetworkResult]:
        return {
            label: NetworkResult(self.study, label, self.totals)
            for label in self.study.plans
            if any(years_of(self.study, label))
        }

    @property
    def connected(self) -> int | None:
        """The buildings on all networks. None without one."""
        return sum(network.connected for network in self.networks.values()) if self.networks else None

    @property
    def network_saving(self) -> float | None:
        """EUR/a by which the district is cheaper than with no network at all."""
        if not self.networks or self.cost_without_networks is None:
            return None
        return self.cost_without_networks - self.cost_less_own_heating

    @property
    def cost_less_own_heating(self) -> float:
        """EUR/a, less the heating that its networks replace, so that other layouts can be compared with it."""
        return self.total_cost - sum(network.own_heating_replaced for network in self.networks.values())

    @cached_property
    def households(self) -> dict[str, Household]:
        """By type of building: what one of them pays on the network, and with each heating of its own."""
        return households(self.study, self.household_tariff) if self.study.house_heating else {}

    @cached_property
    def tariff(self) -> Tariff:
        """The workbook's. Without a price for heat, its fees with the price that breaks even."""
        return given_tariff(self.study, self.business_case, self.study.customers("heat"))

    @cached_property
    def household_tariff(self) -> Tariff:
        """Likewise, of the demands that the households belong to."""
        return given_tariff(self.study, self.business_case, household_demands(self.study))

    @cached_property
    def break_even_tariff(self) -> Tariff | None:
        """None where no heat is delivered."""
        return break_even_tariff(self.study, [year.study for year in self.operating_years], self.business_case)

    @cached_property
    def price_clause(self) -> PriceClause:
        return price_clause(self.study, self.business_case)

    @cached_property
    def financing(self) -> FinancingPlan | None:
        is_asked = self.study.financing or self.study.settings.tax_rate
        return FinancingPlan(self.study, self.business_case) if is_asked else None

    @cached_property
    def bills(self) -> dict[str, Bill]:
        return bills(self.operation)

    @cached_property
    def dimensions(self) -> dict[str, Dimensions]:
        return dimensions(self.operation)

    @cached_property
    def capabilities(self) -> dict[str, Capability]:
        return capabilities(self.operation)

    @cached_property
    def limits(self) -> dict[str, LimitUse]:
        return {use.label: use for use in limit_uses(self.operation, self.savings)}

    @property
    def total_cost(self) -> float:
        return float(sum(line.cost for line in self.ledger))

    @property
    def emissions(self) -> float:
        return float(sum(line.emissions for line in self.ledger))

    @property
    def lcoe(self) -> float | None:
        """EUR/kWh: all cost over the heat delivered. None where no heat is."""
        heat = self.levelised_delivery.get("heat")
        return self.total_cost / heat if heat else None

    @property
    def lcoe_by_kind(self) -> dict[CostKind, float]:
        """EUR/kWh: the parts of the LCOE. Empty where no heat is delivered."""
        heat = self.levelised_delivery.get("heat")
        return {kind: cost / heat for kind, cost in self.totals.cost_by_kind.items()} if heat else {}

    @property
    def renewable_share(self) -> float | None:
        """Of the heat produced; biomass counts in full."""
        heat = HeatAccount(self.operation.study, self.operation)
        renewable, whole = heat.share(heat.of_class("renewable", "biomass"))
        return max(renewable / whole, 0.0) if whole > 0 else None

    @property
    def smart_control(self) -> float | None:
        """EUR/a that the optimum saves against the rules."""
        return self.total_cost - self.optimum.total_cost if self.optimum else None

    @cached_texts
    def details(self) -> dict[str, Details]:
        """What the kinds of components add, by their key in the JSON."""
        return all_details(self.operation)

    @cached_property
    def exchange(self) -> Exchange:
        return Exchange.of(self.operation)

    @property
    def fossil_fuel(self) -> float | None:
        """kWh/a of non-renewable primary energy. None unless each source that is used has its factor."""
        used = [source for source in self.study.sources if self.components[source.label].energy]
        if any(source.primary_energy_factor is None for source in used):
            return None
        return sum(self.components[source.label].energy * (source.primary_energy_factor or 0) for source in used)

    @property
    def primary_energy_floor(self) -> PrimaryEnergyFloor:
        return PrimaryEnergyFloor.on(self.study.settings.commissioning, self.renewable_share or 0.0)

    @property
    def primary_energy_factor(self) -> float | None:
        """Of the heat delivered, by the credit method and with the legal floor. None where it is not known."""
        return self.primary_energy_floor.applied_to(self.allocation.primary_energy_factor(AllocationMethod.CREDIT))

    @property
    def capacity(self) -> dict[str, float]:
        return {label: component.size for label, component in self.components.items() if component.size is not None}

    @property
    def count(self) -> dict[str, int]:
        """How many identical units make up each capacity."""
        return {label: component.count for label, component in self.components.items() if component.size is not None}

    @property
    def energy(self) -> dict[str, float]:
        return {label: component.energy for label, component in self.components.items()}

    @property
    def funding(self) -> dict[str, float]:
        """What each funding row brings, less its levy."""
        return {label: money.net for label, money in self.funding_account.by_row.items()}

    @cached_property
    def funding_account(self) -> FundingAccount:
        return FundingAccount(self.study, self.ledger)

    @property
    def funding_in_doubt(self) -> float | None:
        """EUR/a of the funding rows with reservations. None if there is no such row."""
        in_doubt = [money for label, money in self.funding.items() if self.reservations[label]]
        return sum(in_doubt) if in_doubt else None

    @property
    def investment(self) -> float:
        """EUR before grants, without the fixed items that have only an annual_cost."""
        return sum(self.investments.values(), 0.0)

    @property
    def investments(self) -> dict[str, float]:
        """EUR before grants, by component and fixed item."""
        return {label: paid for label, paid in self.totals.investment_by_owner.items() if paid}

    @property
    def has_levelised_investment(self) -> bool:
        """Whether the investment of some component is the present value of an annual_cost."""
        sized = self.study.sized_components
        return any(row.has_annual_cost and label in self.investments for label, row in sized.items())

    def plants_in(self, group: PlantGroup) -> list[ComponentFigures]:
        return [component for component in self.components.values() if component.plant_group is group]

    @property
    def npv(self) -> float | None:
        """EUR; None where the workbook gives no price for heat."""
        return self.business_case.npv if self.business_case.has_prices else None

    @property
    def profit(self) -> float | None:
        """EUR/a: the net present value, levelised."""
        return None if self.npv is None else self.npv * self.business_case.horizon.annuity

    @property
    def irr(self) -> float | None:
        return self.business_case.irr if self.business_case.has_prices else None

    @property
    def payback(self) -> float | None:
        return self.business_case.payback if self.business_case.has_prices else None

    @property
    def break_even_price(self) -> float | None:
        return self.business_case.break_even_price

    @property
    def heat_capacity(self) -> float:
        return sum(component.heat_capacity for component in self.components.values())

    @property
    def delivered(self) -> dict[str, float]:
        """What the demands get, by carrier."""
        delivered: dict[str, float] = defaultdict(float)
        for component in (self.components[demand.label] for demand in self.study.demands if not demand.loss):
            delivered[component.carrier] += component.energy
        return {carrier: energy for carrier, energy in delivered.items() if energy}

    @property
    def levelised_delivery(self) -> dict[str, float]:
        """What a levelised cost is divided by. A later kWh counts less, as a later euro does."""
        return self.delivered

    @property
    def cost_by_carrier(self) -> dict[str, float]:
        """Each carrier bears the cost traced to its demands. Heat, or else the largest, also bears all the rest."""
        costs = dict.fromkeys(self.delivered, 0.0)
        for component in (self.components[demand.label] for demand in self.study.demands):
            if component.carrier in costs:
                costs[component.carrier] += component.energy_cost
        return self._with_the_rest(costs)

    def _with_the_rest(self, costs: dict[str, float]) -> dict[str, float]:
        if costs:
            main = "heat" if "heat" in costs else max(costs, key=self.delivered.__getitem__)
            costs[main] += self.total_cost - sum(costs.values())
        return costs

    @property
    def lcoe_by_carrier(self) -> dict[str, float]:
        return {carrier: cost / self.levelised_delivery[carrier] for carrier, cost in self.cost_by_carrier.items()}

    @property
    def reference_lcoe(self) -> float | None:
        """EUR/kWh: today's price as it rises by heat_escalation, levelised like the LCOE."""
        settings = self.study.settings
        if settings.reference_lcoe is None:
            return None
        return settings.reference_lcoe * Horizon.of(settings).rising(settings.heat_escalation).level

    @property
    def lcoe_change(self) -> float | None:
        reference = self.reference_lcoe
        return self.lcoe / reference - 1 if reference and self.lcoe is not None else None

    @property
    def emissions_change(self) -> float | None:
        reference = self.study.settings.reference_emissions
        return self.emissions / reference - 1 if reference else None

    @property
    def heat_pump_electricity(self) -> dict[str, dict[str, float]]:
        """For each running heat pump, its input by the source or plant it comes from."""
        running = (
            component
            for component in self.study.converters
            if component.type == "heat_pump" and self.components[component.label].energy
        )
        return {component.label: self.attribution.origins(component) for component in running}

    @cached_property
    def flows(self) -> "DataFrame":
        """A pandas DataFrame of kW in each step, with one column (from, to) for each flow."""
        import pandas as pd

        flows = self.operation.flows
        names = [flow_name(edge) for edge in flows]
        columns = pd.MultiIndex.from_tuples(names, names=["from", "to"])
        return pd.DataFrame(np.column_stack(list(flows.values())), self.study.timeline.stamps, columns)

    @property
    def dumped_heat(self) -> dict[str, float]:
        """kWh/a by the component that destroys it."""
        outlets = (outlet for zone in zones(self.study) for outlet in zone.outlets.items())
        dumped: dict[str, float] = defaultdict(float)
        for edge, weight in outlets:
            label = edge.end.owner if isinstance(edge.end, Junction) else edge.end
            dumped[label] += self.study.timeline.annual(self.operation.power({edge: weight}))
        return {label: energy for label, energy in dumped.items() if energy >= LEAST_DUMPED}

    @property
    def warnings(self) -> tuple[str, ...]:
        with speaking(self.study.settings.language):
            own = (*self.remarks, *gap_warnings(self.gaps), *self._money_warnings)
        return tuple(dict.fromkeys((*self.notes, *self.study.warnings, *own)))

    @property
    def _money_warnings(self) -> Iterable[str]:
        if self.study.settings.period:  # these take the money of all years
            return
        for network in self.networks.values():
            yield from network.warnings
        is_chosen = self.connected and any(row.connect == "choose" for row in self.study.networks)
        if is_chosen and (loss := -(self.network_saving or 0)) > 0:
            yield tr("Even the best network that was found costs {loss:,.0f} EUR/a more than none at all.", loss=loss)
        yield from unassigned_costs(self.study)
        if self.financing:
            yield from self.financing.warnings
        if self.study.house_heating:
            yield from price_warnings(self.study, self.business_case)

    @property
    def remarks(self) -> Iterable[str]:
        """The warnings that only the design shows."""
        found = [
            tr(
                '"{outlet}" dumps {energy:,.0f} kWh/a of heat, which earns no share, SPF, aid or surcharge.',
                outlet=outlet,
                energy=energy,
            )
            for outlet, energy in self.dumped_heat.items()
        ]
        found += [
            tr(
                '"{plant}" feeds in on a meter of its own while the district imports, {energy:,.0f} kWh/a in all. '
                "If both pass one meter, give the grid a capacity and name it as the export's connection.",
                plant=plant,
                energy=energy,
            )
            for plant, energy in fed_in_while_importing(self.operation).items()
        ]
        found += [warning for details in self.details.values() for warning in details.warnings]
        found += costly_conditions(self.study, self.limits, self.gaps)
        found += grants_on_upkeep(self.study)
        found += size_warnings(self.operation, self.figures_used)
        if self.penalties:
            found.append(
                tr("Weights or the objective steer this design away from the least cost. They are in no cost shown.")
            )
        for label, checks in self.conditions.items():
            found += [
                tr(
                    '"{label}" is not met. {name}: {reached}; required: {required}.',
                    label=label,
                    name=check.name,
                    reached=check.reached,
                    required=check.required,
                )
                for check in checks
                if check.met is False
            ]
        return found


Outcome = Result | NoDesignError


def flow_name(edge: Edge) -> tuple[str, str]:
    start, end = (f"{node.owner} ({node.role})" if isinstance(node, Junction) else node for node in edge)
    return start, end
