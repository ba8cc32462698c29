"""Full-load hours that are paid for: so many a year, and so many in all."""

from dataclasses import dataclass
from math import inf

import numpy as np

from district_model.core.timeline import FloatArray

ALL_HOURS = 8784.0


@dataclass(frozen=True)
class Allowance:
    yearly: FloatArray
    total: float = inf

    @property
    def is_endless(self) -> bool:
        return self.total == inf and bool(self.yearly.min() >= ALL_HOURS)

    def paid(self, hours: float | FloatArray) -> FloatArray:
        """In each year, for a plant that runs so many eligible hours a year.

        >>> Allowance(np.array([3000, 2000, 2000]), total=5000).paid(2500).tolist()
        [2500.0, 2000.0, 500.0]
        """
        return np.diff(np.minimum(np.cumsum(np.minimum(self.yearly, hours)), self.total), prepend=0.0)

    def tiers(self) -> list[tuple[float, FloatArray]]:
        """`paid` is piecewise linear. For each piece: its width, and what one more hour in it adds to each year.

        With interest, later pieces are worth less, so a linear model fills them in their order.
        """
        caps = np.union1d(self.yearly, [0.0])
        sums = np.cumsum(np.minimum.outer(caps, self.yearly), axis=1)
        used_up = [np.interp(self.total, column, caps) for column in sums.T if column[-1] > self.total]
        ends = np.union1d(caps, np.round(used_up, 9))
        widths, paid = np.diff(ends), np.array([self.paid(hours) for hours in ends])
        return list(zip(widths.tolist(), np.diff(paid, axis=0) / widths[:, None], strict=True))
