"""The annuity method of VDI 2067: payments by year, and the equal yearly sum that is worth as much."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from district_model.core.dated import Dated
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.core.years import Span


def annuity_factor(interest: float, years: float) -> float:
    """The share of a sum that repays it in equal yearly payments.

    >>> round(annuity_factor(0.07, 30), 6)
    0.080586
    """
    return 1 / years if interest == 0 else interest / (1 - (1 + interest) ** -years)


@dataclass(frozen=True, eq=False)
class PaymentSchedule:
    """How many times a price is paid at the start (index 0) and at the end of each year, and that levelised.

    In a period, it has the payments that fall within the period, and the level that the period bears.
    """

    payments: FloatArray
    level: float
    invested: float = 0.0  # the part of the payments that is a first purchase


@dataclass(frozen=True)
class Horizon:
    """All years of a study. It books those of one `period`, for a row that is there in the years of its `service`."""

    interest: float
    years: int
    period: Span | None = None
    service: Span | None = None
    prices_from: int = 0  # the year in which a price is as it was given

    @classmethod
    def of(cls, settings: Settings, row: Dated | None = None) -> "Horizon":
        service, prices_from = (row.service, row.prices_from) if row and row.service else (None, settings.prices_from)
        return cls(settings.interest_rate, settings.horizon_years, settings.period, service, prices_from)

    @property
    def since(self) -> int:
        return self._service.since

    @property
    def discounts(self) -> FloatArray:
        return (1 + self.interest) ** -np.arange(self.years + 1.0)

    @property
    def booked(self) -> FloatArray:
        """1 in each year of the period in which the row is there."""
        return self._period.mask(self.years) * self._service.mask(self.years)

    @property
    def weight(self) -> float:
        """The period's share in a sum that is levelised over all years."""
        return self._worth(self._period) / self._worth(Span(0, self.years))

    @property
    def annuity(self) -> float:
        """The yearly sum in the years of service that is worth as much as 1 at their start."""
        return float(self.discounts[self.since]) / self._worth(self._service)

    def levelised(self, payments: FloatArray) -> float:
        """Over the period."""
        return float(payments @ self.discounts) / self._worth(self._period)

    def yearly(self, by_year: FloatArray | float) -> PaymentSchedule:
        """From the years 1 to the horizon."""
        payments = np.concatenate([[0.0], by_year * self.booked])
        return PaymentSchedule(payments, self.levelised(payments))

    def growth(self, escalation: float) -> FloatArray:
        """A price in each year over that which was given."""
        return (1 + escalation) ** (np.arange(float(self.years)) - self.prices_from)

    def within(self, years: float) -> FloatArray:
        """The part of each year that lies in the first so many of its service."""
        passed = np.arange(self.years) - self.since
        return np.clip(years - passed, 0, 1) * (passed >= 0)

    def rising(self, escalation: float = 0.0) -> PaymentSchedule:
        return self.yearly(self.growth(escalation))

    def once(self) -> PaymentSchedule:
        """At the start of its service."""
        return self._spread(np.eye(1, self.years + 1, self.since)[0])

    def purchases(self, lifetime: float, escalation: float = 0.0, by_year: FloatArray | None = None) -> PaymentSchedule:
        """The first purchase and its replacements, less what is left of the last if it serves to the horizon.

        `by_year` are the prices of a path, which replace the escalation.

        >>> Horizon(0.0, years=20).purchases(lifetime=16).level
        0.0625
        """
        lives = self._service.length / lifetime
        payments = np.zeros(self.years + 1)
        for time in self.since + lifetime * np.arange(ceil(lives)):  # one within a year is discounted to its start
            price = (1 + escalation) ** (time - self.prices_from) if by_year is None else by_year[int(time)]
            payments[int(time)] += price / (1 + self.interest) ** (time % 1)
        if self._service.until == self.years:
            payments[-1] -= price * (ceil(lives) - lives)
        return self._spread(payments)

    def _spread(self, payments: FloatArray) -> PaymentSchedule:
        """Each year of service bears the same part of them, whenever they are paid."""
        annuity = float(payments @ self.discounts) / self._worth(self._service)
        due = payments * np.append(self._period.mask(self.years), self._period.until == self.years)
        return PaymentSchedule(due, annuity * self.yearly(1.0).level, float(due[self.since]))

    def _worth(self, span: Span) -> float:
        """At the start of the horizon, of 1 in each of these years."""
        return float(self.discounts[span.since + 1 : span.until + 1].sum())

    @property
    def _period(self) -> Span:
        return self.period or Span(0, self.years)

    @property
    def _service(self) -> Span:
        return self.service or Span(0, self.years)
