"""The ledger: which unit, what kind, how much."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from district_model.economics.quantities import priced
from district_model.economics.terms import Kind, Term
from district_model.results.operation import Operation


@dataclass(frozen=True)
class Line:
    unit: str
    kind: Kind
    cost: float  # EUR/a; income is negative
    emissions: float  # t/a
    funding: str | None = None  # the funding row behind it


def ledger(operation: Operation, terms: Iterable[Term]) -> tuple[Line, ...]:
    lines = (
        Line(
            t.unit,
            t.kind,
            float(priced(operation, t.basis, t.cost)),
            priced(operation, t.basis, t.co2) / 1000,
            t.funding,
        )
        for t in terms
    )
    return tuple(line for line in lines if line.cost or line.emissions)


def totals(lines: Iterable[Line], by: str, of: str = "cost") -> dict[str, float]:
    """The lines added up by one of their fields."""
    sums: dict[str, float] = defaultdict(float)
    for line in lines:
        sums[getattr(line, by)] += getattr(line, of)
    return dict(sums)
