"""The years of the horizon, the values that change over them, and the labels of what is bought in a later one."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from district_model.core.timeline import FloatArray

Points = tuple[tuple[int, float], ...]  # calendar years with a value each


class Span(NamedTuple):
    """Years of the horizon, counted from 0. `until` is the first that no longer belongs to it."""

    since: int
    until: int

    @property
    def length(self) -> int:
        return max(self.until - self.since, 0)

    def has(self, year: int) -> bool:
        return self.since <= year < self.until

    def overlaps(self, other: "Span") -> bool:
        return max(self.since, other.since) < min(self.until, other.until)

    def mask(self, years: int) -> FloatArray:
        """1 in each of its years, among so many."""
        return np.array([float(self.has(year)) for year in range(years)])


def on_path(path: Points, years: int | FloatArray) -> FloatArray:
    """Straight lines join its points, and its ends hold beyond them.

    >>> on_path(((2030, 100), (2040, 200)), np.array([2027, 2035, 2050])).tolist()
    [100.0, 150.0, 200.0]
    """
    return np.asarray(np.interp(years, [year for year, _ in path], [value for _, value in path]))


class Vintage(str):
    """The label of what is bought of a row in a later period. The first purchase has the row's own.

    >>> Vintage("boiler", 2032), owner_of(Vintage("boiler", 2032)), owner_of("tank")
    ('boiler (2032)', 'boiler', 'tank')
    """

    owner: str
    year: int

    def __new__(cls, owner: str, year: int) -> Self:
        label = super().__new__(cls, f"{owner} ({year})")
        label.owner, label.year = owner, year
        return label

    def __getnewargs__(self) -> tuple[str, int]:  # type: ignore[override]
        return self.owner, self.year


def owner_of(label: str) -> str:
    """The label of the planner's row."""
    return label.owner if isinstance(label, Vintage) else label


def by_owner(values: Mapping[str, float]) -> dict[str, float]:
    """Added up over the purchases of each of the planner's rows."""
    sums: dict[str, float] = {}
    for label, value in values.items():
        sums[owner_of(label)] = sums.get(owner_of(label), 0) + value
    return sums
