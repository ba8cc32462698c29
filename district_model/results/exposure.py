"""What a dearer price or the loss of the funding adds to the annual cost, while all else stays as it is.

The sizes, the operation and the euros of funding are held, so each figure is exact and needs no further run.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from district_model.components.source.schema import Source
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind
from district_model.results.business import CashFlowGroup
from district_model.results.ledger import Line, ledger
from district_model.results.periods import span_of
from district_model.results.result import Result

STEP = 0.1  # by which a price rises, or an income falls
LEAST_EFFECT = 0.5  # EUR/a; less rounds to nothing


class Driver(Enum):
    PRICE = auto()  # of one source, without its price parts and charges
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
    for year, source, line in _purchases(result):
        of_rows[owner_of(source.label)] += Horizon.of(year.study.settings).weight * line.cost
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


def first_prices(result: Result) -> dict[str, float]:
    """EUR/kWh that each source costs on average, in the first year in which it is bought."""
    prices: dict[str, float] = {}
    for year, source, line in _purchases(result):
        if paid := float(line.payments[span_of(year).since + 1]):
            prices.setdefault(owner_of(source.label), paid / year.components[source.label].energy)
    return prices


def _purchases(result: Result) -> Iterator[tuple[Result, Source, Line]]:
    """In the ledger, the price parts stand under their source's label too, so its own price is booked anew."""
    for year in result.operating_years:
        study = year.operation.study
        for source in study.sources:
            terms = (term for term in source.running_terms(study) if term.kind == source.cost_kind(study))
            yield from ((year, source, line) for line in ledger(year.operation, terms))
