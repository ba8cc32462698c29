"""Sizes of plants as they are sold: so many identical units of one size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from district_model.core.timeline import FloatArray


@dataclass(frozen=True)
class Choice:
    count: int
    unit_size: float  # kW or kWh

    @property
    def size(self) -> float:
        return self.count * self.unit_size


@dataclass(frozen=True)
class ChoiceArray:
    """Many choices, to be priced at once."""

    count: NDArray[np.int_]
    unit_size: FloatArray

    @classmethod
    def of_totals(cls, count: int, sizes: FloatArray) -> "ChoiceArray":
        """So many units at each of these total sizes."""
        return cls(np.full(len(sizes), count), sizes / max(count, 1))

    @property
    def size(self) -> FloatArray:
        return self.count * self.unit_size


AnyChoice = Choice | ChoiceArray


class Bend(NamedTuple):
    """A point of a column's curve between the smallest and the largest unit."""

    column: str
    size: float
    value: float


def on_power_laws(points: Sequence[tuple[float, float]], size: float | FloatArray) -> Any:
    """The value at a size, with a power law from each point to the next. Beyond the ends, their values hold.

    >>> round(float(on_power_laws([(100, 800), (400, 200)], 200)), 6)
    400.0
    """
    sizes, values = np.log(points).T
    return np.exp(np.interp(np.log(np.maximum(size, points[0][0])), sizes, values))


@dataclass(frozen=True)
class Linearisation:
    """How one linear model stands in for a plant whose cost or efficiency is not linear in its size."""

    choice: Choice  # efficiencies are those of this choice
    low: float  # the total size lies between low and high
    high: float
    slope: float | None = None  # EUR/a for each unit of size; None for the mean cost of the choice
    unit_sizes: tuple[float, float] = (0.0, np.inf)  # of each of at most `most_units` units
    most_units: int = 1
