"""What the network charges one customer: by the workbook, and by the tariff that breaks even."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from district_model.components.demand.schema import Demand
from district_model.components.per_house import times
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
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


def customers_of(demand: Demand, study: Study) -> float:
    """When all are connected; of one house if the demand is per_house. 0 where the workbook does not say."""
    if demand.customers or demand.per_house:
        return demand.customers or 1
    uncounted = [other for other in study.customers("heat") if not (other.customers or other.per_house)]
    counted = sum((other.customers or 0) for other in study.customers("heat") if not other.per_house)
    buildings = sum(building.count for building in study.buildings if building.total_energy)
    return max(buildings - counted, 0) / len(uncounted)


def count_of_customers(study: Study) -> float:
    return sum(times(demand, study.settings) * customers_of(demand, study) for demand in study.customers("heat"))


def given_tariff(study: Study, case: BusinessCase) -> Tariff:
    """The mean over the customers of all heat demands."""
    demands = [(demand, times(demand, study.settings)) for demand in study.customers("heat")]
    customers = count_of_customers(study)
    base, fee = (
        sum(count * getattr(demand, name) for demand, count in demands) / customers if customers else 0.0
        for name in ("base_fee", "connection_fee")
    )
    loads = [demand.fully_connected.billed_load(study) for demand, _ in demands]
    capacity = float(np.average([demand.capacity_price for demand, _ in demands], weights=loads)) if any(loads) else 0.0
    return Tariff(base, capacity, case.heat_price, fee, not case.has_prices, case.price_index[1:])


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
        given_tariff(study, case).connection_fee,
        is_break_even=True,
    )
