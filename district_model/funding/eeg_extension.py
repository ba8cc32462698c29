"""How long the EEG's term is extended for the hours that were not paid (§ 51a)."""

from calendar import isleap, monthrange
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from district_model.core.messages import tr
from district_model.funding.scheme import calendar_time

DAYS_A_YEAR = 365
NOISE_DIGITS = 6  # a count that is whole but for rounding errors must not be rounded up


class Extension(NamedTuple):
    years: float  # how many years' output it pays for
    length: str  # as the law counts it, for the report


def by_days(hours: float) -> Extension:
    """
    >>> by_days(1729)
    Extension(years=0.2, length='73 days')
    """
    days = ceil(round(hours / 24, NOISE_DIGITS))
    return Extension(days / DAYS_A_YEAR, tr("{days:,} days", days=days))


def by_months(quarter_hours: float, of_month: list[float], first: date) -> Extension:
    """From the day `first`, each month uses up its quarter-hours at full load, and the last is paid whole.

    They also stand for each month's part of the year's yield.
    """
    due = ceil(round(quarter_hours, NOISE_DIGITS))
    left = 1 - (first.day - 1) / monthrange(first.year, first.month)[1]  # of the first month
    used, months = left * of_month[first.month - 1], 1
    while used < due:
        used += of_month[(first.month - 1 + months) % 12]
        months += 1
    return Extension(used / sum(of_month), tr("{months} calendar months", months=months))


def season_after(start: date, years: float) -> date:
    """The day of the year that lies so many years after `start`. Its own year means nothing.

    >>> season_after(date(2026, 4, 16), 20)
    datetime.date(2026, 4, 16)
    """
    days = round((calendar_time(start) + years) % 1 * (DAYS_A_YEAR + isleap(start.year)))
    return date(start.year, 1, 1) + timedelta(days=days)
