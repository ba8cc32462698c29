"""The choices that are still open for one kind of plant."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from district_model.components.sized import JUST_ABOVE, Sized
from district_model.core.sizing import Choice, ChoiceArray, Linearisation

POINTS = 48  # curves are smooth, so this many sizes over a whole range price it to about a millionth
FEWEST_POINTS = 5  # for each count of units


@dataclass(frozen=True)
class Domain:
    """So many units, with a total size between low and high."""

    component: Sized
    counts: range
    low: float = 0.0
    high: float = np.inf

    @classmethod
    def whole(cls, component: Sized) -> "Domain":
        return cls(component, range(component.max_units + 1))

    @cached_property
    def spans(self) -> dict[int, tuple[float, float]]:
        """For each count that is possible, its least and greatest total size."""
        smallest, largest = self.component.size_range
        spans = {n: (max(n * smallest, self.low), min(n * largest if n else 0.0, self.high)) for n in self.counts}
        return {count: (low, high) for count, (low, high) in spans.items() if low <= high}

    @property
    def extent(self) -> tuple[float, float]:
        return min(low for low, _ in self.spans.values()), max(high for _, high in self.spans.values())

    @cached_property
    def points(self) -> ChoiceArray:
        """Choices that cover the domain. Without an upper end the cost is linear, so the lower end stands for all."""
        counts, sizes = [], []
        for count, (low, high) in self.spans.items():
            number = max(POINTS // len(self.spans), FEWEST_POINTS) if self.component.is_curved and low < high else 2
            totals = [low] if high == np.inf else (np.geomspace if low else np.linspace)(low, high, number)
            totals = np.union1d(totals, [size for size in self.component.corners(count) if low < size < high])
            counts += [count] * len(totals)
            sizes += [total / max(count, 1) for total in totals]
        return ChoiceArray(np.array(counts), np.array(sizes))

    def around(self, size: float, tolerance: float = 0.0) -> list[Choice]:
        """The choices of this total size, or else the nearest larger ones, or else the nearest."""
        choices = [Choice(n, min(max(size, low), high) / max(n, 1)) for n, (low, high) in self.spans.items()]
        choices = [choice for choice in choices if choice.size >= size - tolerance] or choices
        nearest = min(abs(choice.size - size) for choice in choices)
        return [choice for choice in choices if abs(choice.size - size) <= nearest + tolerance]

    def linearisation(self, choice: Choice, slope: float) -> Linearisation:
        built = {count: span for count, span in self.spans.items() if count} or {1: (0.0, 0.0)}
        unit_sizes = min(low / n for n, (low, _) in built.items()), max(high / n for n, (_, high) in built.items())
        return Linearisation(choice, *self.extent, slope, unit_sizes, max(self.spans))

    def only(self, count: int, size: float | None = None) -> "Domain":
        """That count in its whole range, or at one total size."""
        domain = Domain(self.component, range(count, count + 1))
        return domain if size is None else replace(domain, low=size, high=size)

    def split_at(self, size: float) -> list["Domain"]:
        return [part for part in (replace(self, high=size), replace(self, low=size)) if part.spans]

    def split_at_threshold(self, near: float) -> list["Domain"]:
        """No parts if one rule of funding holds throughout."""
        low, high = self.extent
        if not (inside := [size for size in self.component.thresholds if low <= size and size * JUST_ABOVE <= high]):
            return []
        size = min(inside, key=lambda size: abs(size - near))
        return [part for part in (replace(self, high=size), replace(self, low=size * JUST_ABOVE)) if part.spans]

    def between_thresholds(self, size: float) -> "Domain":
        """The part under the same rule of funding as this size."""
        low = max((t * JUST_ABOVE for t in self.component.thresholds if t < size), default=0.0)
        high = min((t for t in self.component.thresholds if t >= size), default=np.inf)
        return replace(self, low=max(self.low, min(low, size)), high=min(self.high, high))

    def split_counts(self, fewer_than: int) -> list["Domain"]:
        counts = (range(self.counts.start, fewer_than), range(fewer_than, self.counts.stop))
        return [part for part in (replace(self, counts=part) for part in counts) if part.spans]

    def split_between(self, one: Choice, other: Choice, tolerance: float) -> list["Domain"]:
        """No parts where the two choices are as good as the same."""
        if one.count != other.count:
            return self.split_counts(max(one.count, other.count))
        if parts := self.split_at_threshold(one.size):
            return parts
        return self.split_at((one.size + other.size) / 2) if abs(one.size - other.size) > 2 * tolerance else []
