"""Annual quantities, so that one equation serves the model as a constraint and the report as a figure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from district_model.core.graph import Edge
from district_model.core.timeline import FloatArray
from district_model.economics.terms import Amount, Basis, Count, Peak, Size, Starts, Term

Quantity = Any  # a Pyomo expression before solving, a float after


class Quantities(Protocol):
    def energy(self, edge: Edge, rate: float | FloatArray = 1.0) -> Quantity:
        """kWh/a on a flow, each step weighted by `rate`."""

    def size(self, component: str) -> Quantity: ...

    def count(self, component: str) -> Quantity: ...

    def size_less_a_unit(self, component: str) -> Quantity: ...

    def running(self, component: str) -> Quantity:
        """kW that are on, times the hours of a year."""

    def starts(self, component: str) -> Quantity: ...

    def peak(self, peak: Peak) -> Quantity: ...

    def amount(self, amount: Amount) -> Quantity: ...

    def excess(self, flows: Mapping[Edge, float | FloatArray], rate: float | FloatArray = 1.0) -> Quantity:
        """kWh/a of a weighted sum of flows, counting only the steps in which it is positive."""

    def destroyed_heat(self, component: str, rate: float | FloatArray = 1.0) -> Quantity | None:
        """kWh/a, where the optimiser divides it among several plants."""


@dataclass(frozen=True)
class Condition:
    """`used` may not exceed `allowed`."""

    used: Quantity
    allowed: Quantity


def priced(quantities: Quantities, basis: Basis, rate: float | FloatArray) -> Quantity:
    """A rate times what it is paid on. Only the rate on a flow may differ from step to step."""
    if not np.any(rate):
        return 0.0
    if isinstance(basis, Edge):
        return quantities.energy(basis, rate)
    if isinstance(basis, Size):
        return rate * quantities.size(basis.component)
    if isinstance(basis, Count):
        return rate * quantities.count(basis.component)
    if isinstance(basis, Peak):
        return rate * quantities.peak(basis)
    if isinstance(basis, Starts):
        return rate * quantities.starts(basis.component)
    if isinstance(basis, Amount):
        return rate * quantities.amount(basis)
    return rate


def emissions(quantities: Quantities, terms: Iterable[Term]) -> Quantity:
    """t/a (Kersten et al. 2021, eq. 4)."""
    return sum(priced(quantities, term.basis, term.co2 / 1000) for term in terms)
