"""Which demands' tariff the households pay, and what casts doubt on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from district_model.components.demand.schema import Demand
from district_model.core.messages import quoted, tr
from district_model.inputs.house_heating import compared_buildings
from district_model.results.business import BusinessCase
from district_model.results.tariff import count_of_customers, customers_of, follows_buildings
from district_model.study.study import Study

SAME_LOAD = 0.25  # the share by which the buildings' heat loads may differ from the billed load
SAME_PRICE = 0.01  # and by which two tariffs may differ


def household_demands(study: Study) -> list[Demand]:
    """Of the heat demands that pay anything, those that follow the buildings, or else all."""
    demands = study.customers("heat")
    if study.has_heat_price:  # else all pay the break-even price
        paying = (one for one in demands if one.has_price(study) or one.connection_fee or _has_priced_path(one))
        demands = list(paying) or demands
    return [demand for demand in demands if follows_buildings(demand, study)] or demands


def _has_priced_path(demand: Demand) -> bool:
    return any(demand.path(column) for column in ("price", "base_fee", "capacity_price"))


def price_warnings(study: Study, case: BusinessCase) -> Iterator[str]:
    if not (buildings := compared_buildings(study)):
        return
    demands = household_demands(study)
    if tariffs_differ(study, case, demands):
        yield tr(
            "The households pay the mean of the different tariffs of {labels}. To single out theirs, let only their "
            "demand follow a profile of type buildings.",
            labels=", ".join(quoted(demand.label) for demand in demands),
        )
    if charging := next((one for one in demands if one.capacity_price or one.path("capacity_price")), None):
        billed = sum(demand.fully_connected.billed_load(study) for demand in demands)
        loads = sum(building.count * building.house.heat_load for building in buildings)
        # A few sample buildings stand for all customers.
        loads *= max(count_of_customers(study, demands) / sum(building.count for building in buildings), 1)
        if abs(loads - billed) > SAME_LOAD * billed:
            text = tr(
                "the households pay the capacity price on heat loads of {loads:,.0f} kW in all, but the operator bills "
                "{billed:,.0f} kW. Give the load in the contracts as connected_load, or check the buildings' "
                "heat_load.",
                loads=loads,
                billed=billed,
            )
            yield str(charging.warning("connected_load", text))


def tariffs_differ(study: Study, case: BusinessCase, demands: Sequence[Demand]) -> bool:
    def prices(demand: Demand) -> list[float]:
        customers = customers_of(demand, study, demands) or 1
        energy_price, _ = case.price_of([demand.label])
        return [energy_price, demand.capacity_price, demand.base_fee / customers, demand.connection_fee / customers]

    first, *others = map(prices, demands)
    return not all(np.allclose(first, other, rtol=SAME_PRICE) for other in others)
