"""The terms of the ledger: every euro and kilogram of CO2 is a rate on a flow, a size or an annual amount."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from numpy.typing import NDArray

from district_model.core.graph import Edge
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import PaymentSchedule


class CostKind(StrEnum):
    """Reports list them in this order."""

    CAPITAL = auto()
    MAINTENANCE = auto()
    FIXED = auto()
    FUEL = auto()
    ELECTRICITY = auto()
    OTHER_ENERGY = auto()
    CONNECTION = auto()  # standing and peak charges
    OPERATION = auto()
    CO2_PRICE = auto()
    LEVY = auto()
    REVENUE = auto()  # of exports
    PREMIUM = auto()
    GRANT = auto()
    SALES = auto()  # to customers; in the business case only
    CONNECTION_FEE = auto()  # likewise
    PENALTY = auto()  # in the objective, but no cost


@dataclass(frozen=True)
class Size:
    """kW, or kWh of a storage."""

    component: str


@dataclass(frozen=True)
class Amount:
    """An annual quantity that the optimiser chooses, such as the kWh that earn a premium."""

    owner: str
    name: str


@dataclass(frozen=True)
class Count:
    """How many identical units of a component are built."""

    component: str


@dataclass(frozen=True)
class Starts:
    """kW started in a year."""

    component: str


@dataclass(frozen=True)
class Peak:
    """The highest kW of some components together in a year, or the mean of their highest in each month."""

    components: tuple[str, ...]
    monthly: bool = False


# What a rate is paid on. None is a flat sum.
Basis = Edge | Size | Count | Starts | Peak | Amount | None


@dataclass(frozen=True)
class Term:
    owner: str  # the label of a component, a fixed item or a funding row
    kind: CostKind
    basis: Basis
    price: float | FloatArray  # EUR for each unit of the basis; income is negative
    payment_schedule: PaymentSchedule
    co2: float | FloatArray = 0.0  # kg
    funding: str | None = None  # the funding row behind it
    co2_path: FloatArray | None = None  # kg in each year, where `co2` is only that of the period's first

    @property
    def cost(self) -> float | FloatArray:
        """The price, levelised."""
        return self.price * self.payment_schedule.level


def amount_at(basis: Basis, choice: AnyChoice) -> float | NDArray[np.number]:
    """How much of a basis of owning a choice has."""
    if isinstance(basis, Size):
        return choice.size
    if isinstance(basis, Count):
        return choice.count
    return 1.0
