"""A row of the profiles sheet -> one value for each step."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from district_model.profiles.demand import bdew_heat, with_peak
from district_model.profiles.prices import spot_price
from district_model.profiles.solar import collector_yield, on_plane, pv_yield
from district_model.profiles.temperatures import heating_curve, seasonal_wave
from district_model.profiles.weather import Weather, reference_year
from district_model.study.profile import Profile
from district_model.study.timeline import HOUR, Series, Timeline


def compute_profile(row: Profile, timeline: Timeline, series: Mapping[str, Series]) -> Series:
    """Raises ValueError, in the planner's words, where the row's values do not go together."""
    if row.type == "weather":
        return _from_weather(row, timeline, getattr, row.quantity)
    if row.type == "pv":
        return _from_weather(row, timeline, pv_yield, row.tilt, row.azimuth, row.losses)
    if row.type == "solar_thermal":
        sun = _from_weather(row, timeline, on_plane, row.tilt, row.azimuth)
        fluid = (
            series[row.fluid_temperature] if isinstance(row.fluid_temperature, str) else row.fluid_temperature or 0.0
        )
        above_air = fluid - _from_weather(row, timeline, getattr, "temperature")
        return collector_yield(sun, above_air, row.optical_efficiency, row.a1, row.a2)
    if row.type == "spot_price":
        return _from_weather(row, timeline, spot_price, row.mean, row.deviation)
    if row.type == "bdew_heat":
        building = (row.building_type, row.building_class, row.windy, row.annual_energy)
        return _from_weather(row, timeline, bdew_heat, *building)
    if row.type == "sum":
        total = np.sum([series[name] for name in row.series], axis=0) + row.offset
        if row.annual_energy:
            if total.sum() <= 0:
                raise ValueError("the series add up to no energy, so annual_energy cannot scale them.")
            total = total * row.annual_energy / timeline.annual(total)
        return with_peak(total, row.peak) if row.peak else total
    assert row.minimum is not None and row.maximum is not None
    if row.minimum > row.maximum:
        raise ValueError("minimum is above maximum. Swap them.")
    if row.type == "seasonal":
        middle = timeline.stamps + np.timedelta64(timeline.step / 2)
        day = (middle - middle.astype("datetime64[Y]")) / np.timedelta64(1, "D") + 0.5
        return seasonal_wave(day, row.minimum, row.maximum, row.coldest_day)
    if row.design_temperature >= row.heating_limit:
        raise ValueError("design_temperature is not below heating_limit. Correct one of them.")
    air = series[row.temperature or ""]
    return heating_curve(air, row.minimum, row.maximum, row.design_temperature, row.heating_limit, row.exponent)


def mean_over_steps(hourly: Series, first_hour: datetime, timeline: Timeline) -> Series:
    """The mean of an hourly series in each step, so that energy is kept at any step length."""
    edges = (timeline.start - first_hour) / HOUR + np.arange(timeline.steps + 1) * timeline.step_hours
    integral = np.interp(edges, np.arange(len(hourly) + 1), np.concatenate([[0], np.cumsum(hourly)]))
    return np.round(np.diff(integral) / timeline.step_hours, 7)  # the running sum leaves noise in the last digits


def _from_weather(row: Profile, timeline: Timeline, function: Callable[..., Series], *arguments: object) -> Series:
    years = range(timeline.start.year, (timeline.end - timedelta(seconds=1)).year + 1)
    hourly = np.concatenate([_hourly(function, row.region, year, *arguments) for year in years])
    return mean_over_steps(hourly, datetime(years[0], 1, 1), timeline)


@lru_cache(maxsize=64)  # scenarios share most of their profiles
def _hourly(function: Callable[..., Series], region: int, year: int, *arguments: object) -> Series:
    weather: Weather = reference_year(region, year)
    return function(weather, *arguments)
