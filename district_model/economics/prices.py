"""How prices change over the years: on a path of their own, or else by a yearly rise."""

from typing import NamedTuple

import numpy as np

from district_model.core.columns import Record
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.core.years import on_path
from district_model.economics.annuity import Horizon


class Course(NamedTuple):
    """A cell's value in a year is `value` times that year's `factor`."""

    value: float | str  # a number, or the name of a series
    factors: FloatArray


def yearly_rise(settings: Settings, carrier: str, escalation: float | None = None) -> float:
    """Of a price: its own escalation, or else that of its carrier."""
    by_carrier = {"fuel": settings.fuel_escalation, "electricity": settings.electricity_escalation}
    return by_carrier.get(carrier, settings.heat_escalation) if escalation is None else escalation


def calendar_years(settings: Settings) -> FloatArray:
    """Each year of the horizon goes by the calendar year in which it begins."""
    return (settings.start_year or 0) - settings.prices_from + np.arange(float(settings.horizon_years))


def course_of(row: Record, column: str, settings: Settings, escalation: float = 0.0) -> Course:
    """A path states each year's own value, so no escalation comes on top."""
    if path := row.path(column):
        return Course(1.0, on_path(path, calendar_years(settings)))
    return Course(getattr(row, column) or 0.0, Horizon.of(settings).growth(escalation))


def co2_price_by_year(settings: Settings) -> FloatArray:
    """EUR/t: straight lines from co2_price in the first year through the points of the path."""
    first = settings.start_year or 0
    points = ({first: settings.co2_price} if settings.states("co2_price") else {}) | dict(settings.co2_price_path)
    return on_path(tuple(sorted(points.items() or [(first, 0.0)])), calendar_years(settings))
