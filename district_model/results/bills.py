"""What each source that has price parts charges, part by part."""

from collections.abc import Iterable
from dataclasses import dataclass

from district_model.components.price_part.schema import PricePart
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Peak, Term
from district_model.results.ledger import ledger
from district_model.results.operation import Operation


@dataclass(frozen=True)
class BillLine:
    """EUR in the first year that the operation stands for."""

    part: PricePart | None  # None for what the source's own row charges
    on_energy: float
    charges: float  # on the peak, and standing
    relief: float  # negative
    is_second_tariff: bool = False

    @property
    def total(self) -> float:
        return self.on_energy + self.charges + self.relief


@dataclass(frozen=True)
class Bill:
    energy: float  # kWh/a
    peak: float  # kW
    lines: list[BillLine]
    co2_price: float  # EUR

    @property
    def total(self) -> float:
        return self.co2_price + sum(line.total for line in self.lines)


def bills(operation: Operation) -> dict[str, Bill]:
    """By the label of the source."""
    study, found = operation.study, {}
    year = 1 + int(Horizon.of(study.settings).booked.argmax())

    def paid(terms: Iterable[Term]) -> float:
        return float(sum(line.payments[year] for line in ledger(operation, terms)))

    def line(part: PricePart | None, terms: list[Term], source: str) -> BillLine:
        own = [term for term in terms if owner_of(term.owner) == source]
        return BillLine(
            part,
            paid(term for term in own if term.kind not in (CostKind.CONNECTION, CostKind.CO2_PRICE, CostKind.PENALTY)),
            paid(term for term in own if term.kind == CostKind.CONNECTION),
            paid(term for term in terms if owner_of(term.owner) != source),
            part is not None and part.label in study.options.second_tariffs,
        )

    parts = [part for part in study.rows_of(PricePart) if part.billed(study)]
    for label in dict.fromkeys(part.source for part in parts):
        own = [part for part in parts if part.source == label]
        sources = own[0].billed(study)
        terms = [term for source in sources for term in source.running_terms(study)]
        found[label] = Bill(
            sum(operation.energy(study.topology.main(source)) for source in sources),
            operation.peak(Peak(tuple(source.label for source in sources))),
            [line(None, terms, label), *(line(part, list(part.terms(study)), label) for part in own)],
            paid(term for term in terms if term.kind == CostKind.CO2_PRICE),
        )
    return found
