"""From the euros of a source's price year to those of the year of commissioning."""

import numpy as np

from district_model.core.settings import Settings
from district_model.core.years import Points

# The consumer price index for Germany, yearly means with 2020 = 100 (Destatis, table 61111-0001).
CONSUMER_PRICES = {
    2015: 94.5, 2016: 95.0, 2017: 96.4, 2018: 98.1, 2019: 99.5, 2020: 100.0,
    2021: 103.1, 2022: 110.2, 2023: 116.7, 2024: 119.3, 2025: 121.9,
}  # fmt: skip
LAST_YEAR = max(CONSUMER_PRICES)
LATER_RISE = 0.02  # a year: the target of the European Central Bank


def catalogue_year(settings: Settings) -> int:
    return settings.start_year or LAST_YEAR


def price_level(year: int, own: Points = ()) -> float:
    """On straight lines through the planner's own index, whose ends hold beyond it.

    >>> round(price_level(2027), 2), price_level(2027, ((2023, 100), (2031, 120)))
    (126.82, 110.0)
    """
    years, levels = zip(*(own or CONSUMER_PRICES.items()), strict=True)
    later = 1.0 if own else (1 + LATER_RISE) ** max(year - LAST_YEAR, 0)
    return float(np.interp(year, years, levels)) * later
