"""Dates in the reader's language. `strftime` would follow the computer's locale instead."""

from datetime import date

from district_model.core.messages import N_, tr

_MONTHS = (
    N_("January"),
    N_("February"),
    N_("March"),
    N_("April"),
    N_("May"),
    N_("June"),
    N_("July"),
    N_("August"),
    N_("September"),
    N_("October"),
    N_("November"),
    N_("December"),
)
_SHORT_MONTHS = (
    N_("Jan"),
    N_("Feb"),
    N_("Mar"),
    N_("Apr"),
    N_("May"),
    N_("Jun"),
    N_("Jul"),
    N_("Aug"),
    N_("Sep"),
    N_("Oct"),
    N_("Nov"),
    N_("Dec"),
)
_SEASONS = (N_("winter"), N_("spring"), N_("summer"), N_("autumn"))


def short_month(day: date) -> str:
    return tr(_SHORT_MONTHS[day.month - 1])


def short_day(day: date) -> str:
    """
    >>> short_day(date(2021, 2, 8))
    '08 Feb'
    """
    return tr("{day:02} {month}", day=day.day, month=short_month(day))


def long_day(day: date) -> str:
    return tr("{day:02} {month}", day=day.day, month=tr(_MONTHS[day.month - 1]))


def season(day: date) -> str:
    """Each has three months, and winter starts with December.

    >>> season(date(2021, 12, 1)), season(date(2021, 3, 1))
    ('winter', 'spring')
    """
    return tr(_SEASONS[day.month % 12 // 3])


def year_name(year: int, commissioning: date | None) -> str:
    """Of a year of the horizon. 0 is its start."""
    if year == 0:
        return tr("Start")
    if commissioning is None:
        return str(year)
    calendar_year = commissioning.year + year - 1
    return tr(
        "{year} (from {calendar_year}-{month:02})", year=year, calendar_year=calendar_year, month=commissioning.month
    )
