"""The legal floor of a network's primary energy factor."""

from dataclasses import dataclass
from datetime import date

from district_model.funding.law import Figure, figure_on, figures


@dataclass(frozen=True)
class PrimaryEnergyFloor:
    base: Figure
    per_point: Figure
    renewable_share: float  # waste heat is of the class renewable

    @classmethod
    def on(cls, day: date | None, renewable_share: float) -> "PrimaryEnergyFloor":
        """Without a day, by the earliest rule."""
        day = day or figures("geg")["floor"][0].until
        base, per_point = (figure_on("geg", name, day) for name in ("floor", "floor_per_point"))
        assert base and per_point  # the table has no gaps
        return cls(base, per_point, renewable_share)

    @property
    def value(self) -> float:
        return float(self.base.value - self.per_point.value * 100 * self.renewable_share)

    def applied_to(self, factor: float | None) -> float | None:
        return None if factor is None else max(factor, self.value)
