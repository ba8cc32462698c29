"""The weights of a price clause, P = P0 · (a + Σ b · I / I0), from the present values of the costs."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum, auto

from district_model.economics.terms import CostKind
from district_model.results.business import BusinessCase
from district_model.results.tariff import PriceComponent, price_component
from district_model.study.study import Study

CENT = 0.01  # less is a solver's rounding
BOUGHT = (CostKind.FUEL, CostKind.ELECTRICITY, CostKind.OTHER_ENERGY)


class Index(StrEnum):
    """What a weight follows, besides the price of a source."""

    FIXED = auto()
    INVESTMENT_GOODS = auto()
    WAGES = auto()
    GRID_FEES = auto()
    CO2_PRICE = auto()
    HEAT_MARKET = auto()


INDICES = {
    CostKind.MAINTENANCE: Index.INVESTMENT_GOODS,
    CostKind.CONNECTION: Index.GRID_FEES,
    CostKind.OPERATION: Index.WAGES,
    CostKind.CO2_PRICE: Index.CO2_PRICE,
}


@dataclass(frozen=True)
class PriceClause:
    """The weights of each price add up to 1, unless it has no cost."""

    standing: dict[Index, float]  # of the base and the capacity price
    energy: dict[Index, float]
    sources: dict[str, float]  # the rest of the energy price's, by label


def price_clause(study: Study, case: BusinessCase) -> PriceClause:
    """Revenue and operating aid lower the energy price as a whole, and so change no weight."""
    standing, energy = defaultdict[Index, float](float), defaultdict[Index, float](float)
    sources, labels = defaultdict[str, float](float), {source.label for source in study.sources}
    for line in (line for lines in case.lines.values() for line in lines):
        worth, component = float(line.payments @ case.horizon.discounts), price_component(line, case)
        if component is not PriceComponent.ENERGY:
            standing[Index.WAGES if component is PriceComponent.BASE else INDICES.get(line.kind, Index.FIXED)] += worth
        elif line.kind in BOUGHT:  # a plant's line is a relief on what its source charges
            bus = None if line.owner in labels else study.components[line.owner].inputs[0]
            sources[next((s.label for s in study.sources if s.bus == bus), line.owner)] += worth
        elif line.kind in INDICES:
            energy[INDICES[line.kind]] += worth
    market = study.settings.market_weight
    fixed = sum(worth for worth in standing.values() if worth > CENT)
    variable = sum(worth for worth in (*energy.values(), *sources.values()) if worth > CENT)
    on_costs = (1 - market) / variable if variable else 0.0
    return PriceClause(
        {index: standing[index] / fixed for index in Index if standing[index] > CENT},
        {index: energy[index] * on_costs for index in Index if energy[index] > CENT}
        | {Index.HEAT_MARKET: market if variable else 1.0},
        {label: worth * on_costs for label, worth in sources.items() if worth > CENT},
    )
