"""A network as it is built, and how it compares with a heating in each building."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from district_model.core.messages import tr
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.inputs.house_heating import HouseHeating
from district_model.network.design import Design
from district_model.network.plan import Plan
from district_model.network.schema import INVESTMENTS
from district_model.network.site import Buildings
from district_model.profiles.household import House
from district_model.results.households.costing import own_heating_cost
from district_model.results.ledger import Totals
from district_model.study.study import Study

GAP_DIGITS = 6
HIGHEST_HEAD = 10.0  # bar, which leaves a pipe of PN 16 room for the static pressure
PEAK_TOLERANCE = 1.2  # by which the load may exceed what the pipes are sized for
OVERLOAD = 1.01  # of the gradient or the velocity that is allowed
EXACT_UP_TO = 1000  # buildings; beyond that, like ones share their cost per kWh


def own_heating_costs(plan: Plan, settings: Settings) -> FloatArray:
    """EUR/a of each building without the network, after its grant and without VAT."""
    buildings = plan.site.buildings
    if plan.row.alternative_cost is not None:
        return plan.row.alternative_cost * buildings.heat
    return _cheapest(buildings, _Unhashed(plan.own_heatings), settings.hashable())


class _Unhashed(tuple[HouseHeating, ...]):
    """Rows with curves from the catalogue, as a key of the cache."""

    def __hash__(self) -> int:
        return len(self)


@lru_cache(maxsize=4)
def _cheapest(buildings: Buildings, heatings: _Unhashed, settings: Settings) -> FloatArray:
    digits = 15 if len(buildings.ids) <= EXACT_UP_TO else 2

    @cache
    def per_kwh(house: House) -> float:
        return min(own_heating_cost(row, house, settings).lcoe for row in heatings) / (1 + settings.vat_rate)

    def rounded(value: float) -> float:
        return float(f"{value:.{digits}g}")

    houses = (
        House(rounded(heat / peak) * rounded(peak), rounded(peak), int(dwellings))
        for heat, peak, dwellings in zip(buildings.heat, buildings.peak, buildings.dwellings, strict=True)
    )
    return buildings.heat * np.array([per_kwh(house) for house in houses])


def years_of(study: Study, label: str) -> Iterator[tuple[float, Study]]:
    """The operating years in which a network is there, each with its weight in a levelised sum."""
    return ((Horizon.of(one.settings).weight, one) for one in study.periods or [study] if label in one.plans)


def levelised_rate(study: Study, label: str) -> float:
    """A network's connection rate over all years."""
    return sum(weight * year.plans[label].row.connection_rate for weight, year in years_of(study, label))


@dataclass(frozen=True, eq=False)
class NetworkResult:
    """Its quantities are those of the year in which the most buildings have joined."""

    study: Study
    label: str
    totals: Totals

    @cached_property
    def design(self) -> Design:
        years = (year.plans[self.label] for _, year in years_of(self.study, self.label))
        return Design(max(years, key=lambda plan: plan.row.connection_rate))

    @property
    def plan(self) -> Plan:
        return self.design.plan

    @property
    def rate(self) -> float:
        return self.plan.row.connection_rate

    @property
    def buildings(self) -> int:
        return len(self.plan.site.buildings.ids)

    @property
    def on_route(self) -> int:
        return int(self.design.on_route.sum())

    @property
    def connected(self) -> int:
        return self.design.connected(self.rate)

    @property
    def route_length(self) -> float:
        return self.design.route_length(self.rate)

    @property
    def mains_length(self) -> float:
        return self.design.route_length(0.0)

    @property
    def heat(self) -> float:
        return self.rate * self.design.heat

    @property
    def peak(self) -> float:
        return self.rate * float(self.design.load.max())

    @property
    def losses(self) -> float:
        return self.plan.timeline.annual(self.design.losses(self.rate))

    @property
    def pump_energy(self) -> float:
        return self.plan.timeline.annual(self.design.pump_power(self.rate))

    @property
    def investment(self) -> float:
        """EUR before grants, as the ledger has it."""
        return sum(self.totals.investment_by_owner.get(part.of(self.label), 0.0) for part in INVESTMENTS)

    @cached_property
    def own_heating(self) -> FloatArray:
        """EUR/a of each building."""
        return own_heating_costs(self.plan, self.study.settings)

    @property
    def own_heating_of_all(self) -> float:
        """EUR/a of the buildings that could join."""
        return float(self.own_heating[self.plan.site.graph.buildings].sum())

    @property
    def own_heating_replaced(self) -> float:
        """EUR/a, levelised over the years in which the buildings join."""
        return levelised_rate(self.study, self.label) * float(self.own_heating[self.design.on_route].sum())

    @cached_property
    def gap(self) -> float | None:
        """No layout is cheaper by more than this share, at the prices under which this one was chosen."""
        from district_model.network.routing.bound import lower_bound

        plan = self.plan
        if plan.prices is None:
            return None
        problem = plan.problem(plan.prices, self.own_heating)
        cost = plan.cost_in(problem, plan.layout.tree)
        return round(max(1 - lower_bound(problem) / cost, 0.0), GAP_DIGITS) if cost else 0.0

    @property
    def is_overloaded(self) -> bool:
        """As pipes can be that were sized for other conditions."""
        design, row = self.design, self.plan.row
        use = np.maximum(design.gradient / row.max_gradient, design.velocity / row.max_velocity)
        return bool((use > OVERLOAD).any())

    @property
    def warnings(self) -> Iterator[str]:
        design, row = self.design, self.plan.row
        if not self.on_route and self.plan.prices and self.plan.prices.most_heat == 0:
            text = tr("the network is empty, since the supply can serve none of its layouts.")
            yield str(row.warning("connect", text))
            return
        if not self.on_route:
            buildings, nearest = self.plan.site.buildings, self._nearest_to_joining
            text = tr(
                "the network is empty: no building is worth connecting, not even {id} beside the plant, whose own "
                "heating costs {cents:.1f} ct/kWh. The report's cost is that of the other rows. To see what a network "
                "would cost, set connect to all.",
                id=buildings.ids[nearest],
                cents=100 * self.own_heating[nearest] / buildings.heat[nearest],
            )
            yield str(row.warning("connect", text))
            return
        if design.lines.max() > 1:
            text = tr(
                "{load:,.0f} kW are more than DN {dn} carries, so up to {lines} lines lie side by side. Give larger "
                "pipes on the sheet pipe_sizes, or divide the network.",
                load=design.plant_load,
                dn=design.dn.max(),
                lines=design.lines.max(),
            )
            yield str(row.warning("label", text))
        if design.head > HIGHEST_HEAD:
            text = tr(
                "the pump needs {head:.1f} bar, before any height of the terrain. Check the pipes' pressure rating, "
                "lower max_gradient, or plan a booster.",
                head=design.head,
            )
            yield str(row.warning("max_gradient", text))
        if self.peak > PEAK_TOLERANCE * design.plant_load:
            text = tr(
                "the load reaches {peak:,.0f} kW, but the pipes are sized for {load:,.0f} kW. Check the buildings' "
                "peaks and the profile, or give a higher simultaneity.",
                peak=self.peak,
                load=design.plant_load,
            )
            yield str(row.warning("simultaneity", text))
        if (replaced := (self.plan.site.graph.existing_dn[design.edges] > 0) & ~design.is_existing).any():
            text = tr(
                "{metres:,.0f} m of them are too small, and are laid anew in up to DN {dn}.",
                metres=design.length[replaced].sum(),
                dn=design.dn[replaced].max(),
            )
            yield str(row.warning("existing_pipes", text))

    @property
    def _nearest_to_joining(self) -> int:
        site = self.plan.site
        candidates = site.graph.buildings
        return int(candidates[np.argmin(np.hypot(*(site.buildings.xy[candidates] - site.plant).T))])


def unassigned_costs(study: Study) -> Iterator[str]:
    """Beside other demands, nothing tells whether a fixed item is needed without the network."""
    own = {label for plan in study.plans.values() for label in plan.row.part_labels}
    items = [item for item in study.costs if item.label not in own]
    if study.plans and items and study.has_other_customers and not any(item.part_of for item in items):
        text = tr(
            "there are other demands, so every row of this sheet also counts in the supply without a network. If an "
            "item is needed only for a network, name that under part_of."
        )
        yield str(items[0].warning("part_of", text))
