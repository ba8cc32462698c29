"""What a dearer price or the loss of the funding adds to the annual cost, while all else stays as it is.

The sizes, the operation and the euros of funding are held, so each figure is exact and needs no further run.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from district_model.components.price_part.schema import PricePart
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind
from district_model.results.business import CashFlowGroup
from district_model.results.ledger import Line, ledger
from district_model.results.periods import by_row, span_of
from district_model.results.result import Result

STEP = 0.1  # by which a price rises, or an income falls
LEAST_EFFECT = 0.5  # EUR/a; less rounds to nothing


class Driver(Enum):
    PRICE = auto()  # of one source, with its price parts and charges
    INCOME = auto()  # of one export, or of a source that is paid for being taken
    INVESTMENT = auto()  # with the replacements, but not the upkeep
    UPKEEP = auto()
    CO2_PRICE = auto()
    FUNDING = auto()  # all of it is lost, and its levies go with it


class Exposure(NamedTuple):
    driver: Driver
    cost: float  # EUR/a more
    label: str = ""


def exposures(result: Result) -> list[Exposure]:
    """The largest first."""
    groups, of_rows = result.business_case.lines, defaultdict[str, float](float)
    for year in result.operating_years:
        for label, line in _billed(year):
            of_rows[label] += Horizon.of(year.study.settings).weight * line.cost
    for line in (line for line in result.ledger if line.kind == CostKind.REVENUE and not line.funding):
        of_rows[line.owner] += line.cost
    found = [
        Exposure(Driver.PRICE if cost > 0 else Driver.INCOME, STEP * abs(cost), label)
        for label, cost in of_rows.items()
    ]
    for driver in (Driver.INVESTMENT, Driver.UPKEEP, Driver.CO2_PRICE):
        found.append(Exposure(driver, STEP * sum(line.cost for line in groups[CashFlowGroup[driver.name]])))
    found.append(Exposure(Driver.FUNDING, result.funding_account.total.net))
    return sorted((one for one in found if abs(one.cost) >= LEAST_EFFECT), key=lambda one: -abs(one.cost))


def source_prices(result: Result) -> dict[str, dict[int, float]]:
    """EUR/kWh of each source's whole bill but the CO2 price, by the years passed, in those in which it is bought."""
    prices = defaultdict[str, dict[int, float]](dict)
    for year in result.operating_years:
        energy, lines = by_row(year, lambda one: one.energy), list(_billed(year))
        for label in dict.fromkeys(label for label, _ in lines if energy.get(label)):
            paid = np.sum([line.payments for own, line in lines if own == label], axis=0)
            prices[label] |= {at: float(paid[at + 1]) / energy[label] for at in range(*span_of(year))}
    return {label: own for label, own in prices.items() if any(own.values())}


def _billed(year: Result) -> Iterator[tuple[str, Line]]:
    """By the planner's source. In the ledger, a relief stands under the plant that earns it, so all is booked anew."""
    study = year.operation.study
    bills = [(source.label, source.running_terms(study)) for source in study.sources]
    bills += [(part.source, part.terms(study)) for part in study.rows_of(PricePart)]
    for label, terms in bills:
        paid = (term for term in terms if term.kind not in (CostKind.CO2_PRICE, CostKind.PENALTY))
        yield from ((owner_of(label), line) for line in ledger(year.operation, paid))
