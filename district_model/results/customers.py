"""Who takes the heat, and at which prices. A year is given by the number of those that have passed."""

from collections.abc import Sequence

import numpy as np

from district_model.components.demand.schema import Demand
from district_model.components.measure.schema import Measure
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.results.periods import span_of
from district_model.results.result import Result


def connected_shares(result: Result) -> list[float]:
    """Of each operating year with a heat demand, weighted by what each takes when all of it is connected."""
    shares = []
    for year in result.operating_years:
        demands = year.study.customers("heat")
        whole = [float(demand.fully_connected.load(year.study).sum()) for demand in demands]
        if sum(whole):
            shares.append(float(np.average([demand.connection_rate for demand in demands], weights=whole)))
    return shares


def customers_change(result: Result) -> bool:
    """Whether some are supplied in only a part of the years."""
    first, *later = (
        {demand.label: demand.connection_rate for demand in year.study.customers("heat") if _takes_heat(year, demand)}
        for year in result.operating_years
    )
    return any(rates != first for rates in later)


def share_beside_networks(result: Result) -> float:
    """Of the heat delivered."""
    others = (demand for demand in result.study.customers("heat") if demand.label not in result.study.plans)
    heat = result.delivered.get("heat")
    return sum(result.energy.get(demand.label, 0.0) for demand in others) / heat if heat else 0.0


def saved_heat(result: Result) -> float:
    """kWh/a that customers do not need thanks to saving measures, levelised like the heat delivered."""
    return sum(
        Horizon.of(year.study.settings).weight * year.components[measure.label].energy
        for year in result.operating_years
        for demand in year.study.customers("heat")
        for measure in year.study.measures_on(demand.label)
    )


def has_measures(result: Result) -> bool:
    """Whether any is carried out."""
    return any(result.energy.get(owner_of(measure.label)) for measure in result.study.rows_of(Measure))


def heat_prices(result: Result, demands: Sequence[Demand]) -> dict[int, float]:
    """EUR/kWh that these pay on average, in each year in which they get heat. Without prices, what breaks even."""
    case, labels = result.business_case, {demand.label for demand in demands}
    price, index = case.price_of(labels)
    return {
        passed: float((price if case.has_prices else case.heat_price) * index[passed + 1])
        for year in result.operating_years
        if any(one.label in labels and _takes_heat(year, one) for one in year.study.customers("heat"))
        for passed in range(*span_of(year))
    }


def prices_differ(result: Result) -> bool:
    """Whether a kWh of heat has more than one price in some year."""
    demands = result.study.customers("heat")
    mean = heat_prices(result, demands)
    return any(isinstance(demand.price, str) for demand in demands) or not all(
        np.isclose(price, mean[year]) for demand in demands for year, price in heat_prices(result, [demand]).items()
    )


def _takes_heat(year: Result, demand: Demand) -> bool:
    return bool(year.components[demand.label].energy)
