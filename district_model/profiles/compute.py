"""A row of the profiles sheet -> one value for each step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from district_model.core.columns import Varying
from district_model.core.graph import DerivedLabel
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray, Timeline
from district_model.profiles import demand, shifting, solar, temperatures
from district_model.profiles.buildings import Building
from district_model.profiles.clock import hour_of_day
from district_model.profiles.house import House, house_loads
from district_model.profiles.prices import spot_price
from district_model.profiles.schema import COLLECTOR, Profile
from district_model.profiles.weather import Weather
from district_model.profiles.wind import wind_yield

NIGHT_STARTS, NIGHT_ENDS = 23, 6  # o'clock
QUANTITIES = {  # by type; the first is the default
    "weather": ("temperature", "irradiance", "wind_speed"),
    "degree_days": ("heat", "cold"),
    "house": ("heat", "cold"),
    "pvt": ("heat", "electricity"),
    "shifted": ("heat", "temperature"),
}


@dataclass(frozen=True)
class Inputs:
    timeline: Timeline
    series: Mapping[str, FloatArray]
    weather: Callable[[int], Weather]  # by calendar year
    buildings: Sequence[Building] = ()

    def values(self, value: Varying | None) -> FloatArray:
        return self.series[value] if isinstance(value, str) else np.full(self.timeline.steps, value or 0.0)

    @property
    def years(self) -> range:
        """The calendar years that the study touches."""
        return range(self.timeline.start.year, (self.timeline.end - timedelta(seconds=1)).year + 1)

    def by_year(self, of_year: Callable[[int], FloatArray]) -> FloatArray:
        """From equal steps over each calendar year that the study touches."""
        timeline, years = self.timeline, self.years
        start, values = datetime(years[0], 1, 1), np.concatenate([of_year(year) for year in years])
        return timeline.mean_of(
            values, Timeline(start, (datetime(years[-1] + 1, 1, 1) - start) / len(values), len(values))
        )

    def from_weather(self, quantity: str) -> FloatArray:
        """Its temperature, irradiance or wind_speed."""
        return self.by_year(lambda year: getattr(self.weather(year), quantity))

    def by_weather(self, function: Callable[..., FloatArray], *arguments: object) -> FloatArray:
        return self.by_year(lambda year: _cached(function, self.weather(year), *arguments))


@lru_cache(maxsize=128)  # scenarios share most of their profiles
def _cached(function: Callable[..., FloatArray], *arguments: object) -> FloatArray:
    return function(*arguments)


def compute_profile(row: Profile, inputs: Inputs) -> FloatArray:
    """Raises ValueError, in the planner's words, where the row's values do not go together."""
    check_profile(row)
    return TYPES[row.type](row, inputs)


def check_profile(row: Profile) -> None:
    """Raises ValueError for the mistakes that show without any series."""
    if row.minimum is not None and row.maximum is not None and row.minimum > row.maximum:
        raise ValueError(tr("minimum is above maximum. Swap them."))
    if row.type == "house" and row.heating_setpoint > row.cooling_setpoint:
        raise ValueError(tr("heating_setpoint is above cooling_setpoint. Correct one of them."))
    if row.type == "heating_curve" and row.design_temperature >= row.heating_limit:
        raise ValueError(tr("design_temperature is not below heating_limit. Correct one of them."))
    if row.type in QUANTITIES and row.quantity not in (None, *QUANTITIES[row.type]):
        choices = ", ".join(QUANTITIES[row.type])
        raise ValueError(tr("the quantity of a {type} row is one of: {choices}.", type=row.type, choices=choices))


def derived_series(row: Profile, inputs: Inputs) -> dict[str, FloatArray]:
    """The sun and the air at a collector, from which an aquifer computes its yield at the water's own temperature."""
    if row.type not in COLLECTOR or row.quantity == "electricity":
        return {}
    return {DerivedLabel(row.label, "sun"): _sun(row, inputs), DerivedLabel(row.label, "air"): _air(row, inputs)}


def _quantity(row: Profile) -> str:
    return row.quantity or QUANTITIES[row.type][0]


def _sum(row: Profile, inputs: Inputs) -> FloatArray:
    total = row.factor * np.sum([inputs.series[name] for name in row.series], axis=0) + row.offset
    if row.annual_energy:
        if total.sum() <= 0:
            raise ValueError(tr("the series add up to no energy, so annual_energy cannot scale them."))
        total = total * row.annual_energy / inputs.timeline.annual(total)
    return demand.with_peak(total, row.peak) if row.peak else total


def _buildings(row: Profile, inputs: Inputs) -> FloatArray:
    if not inputs.buildings:
        raise ValueError(tr("no row of the sheet buildings belongs to it. Add some."))
    shapes = (
        (b, inputs.by_weather(demand.bdew_heat, b.building_type, b.building_class, row.windy, 1.0))
        for b in inputs.buildings
    )
    return np.sum([building.total_energy * shape for building, shape in shapes], axis=0)


def _degree_days(row: Profile, inputs: Inputs) -> FloatArray:
    rule, energy = (row.heating_limit, _quantity(row) == "cold"), row.annual_energy or 0
    if row.temperature is None:

        def of_year(year: int) -> FloatArray:
            hourly = demand.degree_days(inputs.weather(year).daily_temperature, *rule)
            return energy * hourly / len(hourly)

        return inputs.by_year(of_year)
    day = np.unique(inputs.timeline.stamps.astype("datetime64[D]"), return_inverse=True)[1]
    daily_mean = np.bincount(day, inputs.series[row.temperature]) / np.bincount(day)
    shape = demand.degree_days(daily_mean[day], *rule)
    return energy * shape / inputs.timeline.annual(shape)


def _house(row: Profile, inputs: Inputs) -> FloatArray:
    house = House(**{field.name: getattr(row, field.name) for field in fields(House)})
    return row.count * inputs.by_weather(house_loads, house, _quantity(row) == "cold", row.seed)


def _sun(row: Profile, inputs: Inputs) -> FloatArray:
    """W/m² on a collector, from its own series or else from the weather."""
    return inputs.series[row.irradiance] if row.irradiance else inputs.by_weather(solar.on_plane, row.tilt, row.azimuth)


def _air(row: Profile, inputs: Inputs) -> FloatArray:
    """°C around a collector, likewise."""
    return inputs.series[row.temperature] if row.temperature else inputs.from_weather("temperature")


def _collector(row: Profile, inputs: Inputs) -> FloatArray:
    """The fluid of PVT holds its cells at its own temperature."""
    sun, air, fluid = _sun(row, inputs), _air(row, inputs), inputs.values(row.fluid_temperature)
    if row.type == "pvt" and _quantity(row) == "electricity":
        return solar.pv_power(sun, fluid, row.losses)
    return solar.collector_yield(row, sun, fluid - air)


def _shifted(row: Profile, inputs: Inputs) -> FloatArray:
    load, timeline = np.sum([inputs.series[name] for name in row.series], axis=0), inputs.timeline
    hour = hour_of_day(timeline)
    is_night, limits = (hour >= NIGHT_STARTS) | (hour < NIGHT_ENDS), (row.peak or np.inf, timeline.step_hours)
    load = shifting.with_setback(load, is_night, row.setback, row.heat_loss, row.capacitance, *limits)
    sun = inputs.series[row.irradiance] if row.irradiance else inputs.from_weather("irradiance")
    set_points = shifting.set_points(sun, row.minimum or 0.0, row.maximum or 0.0)
    heat, temperature = shifting.through_tank(load, set_points, row.tank_capacitance or 1.0, *limits)
    return heat if _quantity(row) == "heat" else temperature


def _heating_curve(row: Profile, inputs: Inputs) -> FloatArray:
    ends = row.minimum or 0.0, row.maximum or 0.0, row.design_temperature, row.heating_limit
    return temperatures.heating_curve(inputs.values(row.temperature), *ends, row.exponent)


def _seasonal(row: Profile, inputs: Inputs) -> FloatArray:
    middle = inputs.timeline.stamps + np.timedelta64(inputs.timeline.step / 2)
    day = (middle - middle.astype("datetime64[Y]")) / np.timedelta64(1, "D") + 0.5
    return temperatures.seasonal_wave(day, row.minimum or 0.0, row.maximum or 0.0, row.coldest_day)


def _network_loss(row: Profile, inputs: Inputs) -> FloatArray:
    supply, back, ground = map(inputs.values, (row.supply_temperature, row.return_temperature, row.ground_temperature))
    return demand.network_loss(row.length or 0.0, row.loss_coefficient, supply, back, ground)


TYPES: dict[str, Callable[[Profile, Inputs], FloatArray]] = {
    "weather": lambda row, inputs: inputs.from_weather(_quantity(row)),
    "bdew_heat": lambda row, inputs: inputs.by_weather(
        demand.bdew_heat, row.building_type, row.building_class, row.windy, row.annual_energy
    ),
    "buildings": _buildings,
    "degree_days": _degree_days,
    "house": _house,
    "hot_water": lambda row, inputs: inputs.by_year(
        lambda year: demand.hot_water(year, row.annual_energy or 0, row.holiday_share, row.seed)
    ),
    "electricity": lambda row, inputs: inputs.by_year(
        lambda year: _cached(demand.standard_load, year, row.load_type, row.annual_energy)
    ),
    "network_loss": _network_loss,
    "pv": lambda row, inputs: inputs.by_weather(solar.pv_yield, row.tilt, row.azimuth, row.losses),
    "solar_thermal": _collector,
    "pvt": _collector,
    "shifted": _shifted,
    "wind": lambda row, inputs: wind_yield(
        inputs.from_weather("wind_speed"), row.hub_height, row.shear, row.rotor_diameter, row.rated_power
    ),
    "spot_price": lambda row, inputs: inputs.by_weather(spot_price, row.mean, row.deviation),
    "heating_curve": _heating_curve,
    "ground": lambda row, inputs: inputs.by_weather(temperatures.ground_temperature, row.depth),
    "wastewater": lambda row, inputs: inputs.by_weather(temperatures.wastewater_temperature, row.minimum, row.maximum),
    "seasonal": _seasonal,
    "sum": _sum,
}
