"""The ledger: whose cost, what kind, how much."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.economics.quantities import priced
from district_model.economics.terms import CostKind, Term
from district_model.results.operation import Operation

Key = TypeVar("Key")


@dataclass(frozen=True)
class Line:
    owner: str  # the label of a component, a fixed item or a funding row
    kind: CostKind
    cost: float  # EUR/a; income is negative
    emissions: float  # t/a
    payments: FloatArray = field(repr=False, compare=False)  # EUR at the start and at the end of each year
    funding: str | None = None  # the funding row behind it
    investment: float = 0.0  # EUR of a first purchase, before grants
    emissions_by_year: FloatArray | None = field(default=None, repr=False, compare=False)  # where a path gives them


def ledger(operation: Operation, terms: Iterable[Term]) -> tuple[Line, ...]:
    """A line for each term that costs, earns or emits something."""
    lines = []
    for term in terms:
        schedule = term.payment_schedule
        paid = float(priced(operation, term.basis, term.price))
        tonnes = priced(operation, term.basis, term.co2) / 1000
        by_year = None if term.co2_path is None else priced(operation, term.basis, 1.0) * term.co2_path / 1000
        if tonnes or np.any(by_year) or (paid and (schedule.level or schedule.payments.any())):
            lines.append(
                Line(
                    owner=term.owner,
                    kind=term.kind,
                    cost=paid * schedule.level,
                    emissions=tonnes,
                    payments=paid * schedule.payments,
                    funding=term.funding,
                    investment=paid * schedule.invested if term.kind in (CostKind.CAPITAL, CostKind.FIXED) else 0.0,
                    emissions_by_year=by_year,
                )
            )
    return tuple(lines)


class Totals:
    """The lines of a ledger added up: EUR/a of cost, t/a of emissions and EUR of investment."""

    def __init__(self, lines: Sequence[Line]) -> None:
        costs = _added((line.kind, line.cost) for line in lines)
        self.cost_by_kind = {kind: costs[kind] for kind in CostKind if kind in costs}
        self.cost_by_owner = _added((line.owner, line.cost) for line in lines)
        self.cost_by_owner_and_kind = _added(((line.owner, line.kind), line.cost) for line in lines)
        self.emissions_by_kind = _added((line.kind, line.emissions) for line in lines)
        self.emissions_by_owner = _added((line.owner, line.emissions) for line in lines)
        self.investment_by_owner = _added((line.owner, line.investment) for line in lines)


def _added(amounts: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    sums: dict[Key, float] = defaultdict(float)
    for key, amount in amounts:
        sums[key] += amount
    return dict(sums)
