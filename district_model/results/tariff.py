"""What the network charges one customer: by the workbook, and by the tariff that breaks even."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from district_model.components.demand.schema import Demand
from district_model.components.per_house import times
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.prices import course_of
from district_model.economics.terms import CostKind
from district_model.results.business import BusinessCase, CashFlowGroup
from district_model.results.ledger import Line
from district_model.study.study import Study


@dataclass(frozen=True)
class Tariff:
    """The prices of the first year, without VAT. They rise by heat_escalation."""

    base_price: float  # EUR/a for each customer
    capacity_price: float  # EUR/kW/a
    energy_price: float  # EUR/kWh
    connection_fee: float  # EUR for each customer, once
    is_break_even: bool  # it just covers the network's cost
    energy_index: FloatArray | None = field(default=None, compare=False)  # by year, where a path replaces that rise
    # The base and the capacity price of each year, likewise.
    charges: tuple[FloatArray, FloatArray] | None = field(default=None, compare=False)


class PriceComponent(Enum):
    BASE = auto()
    CAPACITY = auto()
    ENERGY = auto()


def price_component(line: Line, case: BusinessCase) -> PriceComponent:
    """Which price is to cover a line of the ledger."""
    if line.owner in case.yearly_items:
        return PriceComponent.BASE
    of_owning = (
        CostKind.CAPITAL,
        CostKind.FIXED,
        CostKind.MAINTENANCE,
        CostKind.CONNECTION,
        *CashFlowGroup.GRANTS.value,
    )
    return PriceComponent.CAPACITY if line.kind in of_owning else PriceComponent.ENERGY


def follows_buildings(demand: Demand, study: Study) -> bool:
    if demand.label in study.plans:
        return True
    return any(profile.label == demand.profile and profile.type == "buildings" for profile in study.profiles)


def customers_of(demand: Demand, study: Study, among: Sequence[Demand] = ()) -> float:
    """When all are connected; of one house if the demand is per_house. 0 where the workbook does not say.

    The buildings are shared `among` the demands that give no number, which are by default all those of heat.
    """
    if demand.customers or demand.per_house:
        return demand.customers or 1
    among = among or study.customers("heat")
    uncounted = [other for other in among if not (other.customers or other.per_house)]
    # The customers of a demand with a load of its own are not among the buildings that make up a profile.
    listed = among if follows_buildings(demand, study) else study.customers("heat")
    counted = sum((other.customers or 0) for other in listed if not other.per_house)
    buildings = sum(building.count for building in study.buildings if building.total_energy)
    return max(buildings - counted, 0) / len(uncounted)


def count_of_customers(study: Study, demands: Sequence[Demand]) -> float:
    return sum(times(demand, study.settings) * customers_of(demand, study, demands) for demand in demands)


def given_tariff(study: Study, case: BusinessCase, demands: Sequence[Demand]) -> Tariff:
    """The mean over the customers of these heat demands, or of those among them that are there first."""
    since = min((demand.years_in(study.settings).since for demand in demands), default=0)
    demands = [demand for demand in demands if demand.years_in(study.settings).since == since]
    settings, customers = study.settings, count_of_customers(study, demands)
    shares = [times(demand, settings) / customers if customers else 0.0 for demand in demands]
    loads = [demand.fully_connected.billed_load(study) for demand in demands]
    by_load = [load / (sum(loads) or 1) for load in loads]

    def first(column: str, weights: Sequence[float]) -> float:
        return float(np.dot(weights, [getattr(demand, column) for demand in demands]))

    def by_year(column: str, weights: Sequence[float]) -> FloatArray:
        courses = (course_of(demand, column, settings, case.heat_escalation) for demand in demands)
        parts = (weight * float(value) * factors for weight, (value, factors) in zip(weights, courses, strict=True))
        return sum(parts, np.zeros(settings.horizon_years))

    price, index = case.price_of(demand.label for demand in demands)
    return Tariff(
        first("base_fee", shares),
        first("capacity_price", by_load),
        price if case.has_prices else case.heat_price,
        first("connection_fee", shares),
        not case.has_prices,
        index[1:],
        (by_year("base_fee", shares), by_year("capacity_price", by_load)),
    )


def break_even_tariff(study: Study, periods: Sequence[Study], case: BusinessCase) -> Tariff | None:
    """Each price covers the present value of its own costs, with the funding and the connection fees as they are."""
    horizon = case.horizon

    def worth(quantity: Callable[[Demand, Study], float]) -> float:
        """Of 1 EUR a year on each unit, as it rises."""
        yearly = (
            sum(quantity(demand, own) for demand in own.customers("heat"))
            * Horizon.of(own.settings).rising(case.heat_escalation).payments
            for own in periods
        )
        return float(sum(payments @ horizon.discounts for payments in yearly))

    heat = float((case.heat * horizon.rising(case.heat_escalation).payments) @ horizon.discounts)
    if not heat:
        return None
    customers = worth(lambda demand, own: customers_of(demand, own) * demand.connected(own.settings))
    load, heat_demands = worth(Demand.billed_load), {demand.label for demand in study.customers("heat")}
    costs = dict.fromkeys(PriceComponent, 0.0)
    for line in (line for lines in case.lines.values() for line in lines):
        if line.kind != CostKind.SALES or line.owner not in heat_demands:
            costs[price_component(line, case)] += float(line.payments @ horizon.discounts)
    if not customers:
        costs[PriceComponent.CAPACITY] += costs[PriceComponent.BASE]
    return Tariff(
        costs[PriceComponent.BASE] / customers if customers else 0.0,
        costs[PriceComponent.CAPACITY] / load,
        costs[PriceComponent.ENERGY] / heat,
        given_tariff(study, case, study.customers("heat")).connection_fee,
        is_break_even=True,
    )
