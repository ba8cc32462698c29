"""What the network charges one customer."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from district_model.components.per_house import times

if TYPE_CHECKING:
    from district_model.results.result import Result


@dataclass(frozen=True)
class Tariff:
    """The prices of the first year, without VAT. They rise by heat_escalation."""

    base_price: float  # EUR/a for each customer
    capacity_price: float  # EUR/kW/a
    energy_price: float  # EUR/kWh
    connection_fee: float  # EUR for each customer, once
    is_break_even: bool  # the workbook gives no price, so this one just covers the network's cost


def tariff_of(result: "Result") -> Tariff:
    study, case = result.study, result.business_case
    fees = sum(demand.base_fee * times(demand, study.settings) for demand in study.customers("heat"))
    customers = sum(building.count for building in study.buildings if building.total_energy)
    return Tariff(fees / customers if customers else 0.0, 0.0, case.heat_price, 0.0, not case.has_prices)
