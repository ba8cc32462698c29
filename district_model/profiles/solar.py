"""The yield of PV and of solar collectors, with pvlib."""

import numpy as np

from district_model.profiles.weather import Weather
from district_model.study.timeline import Series

POWER_LOSS_PER_KELVIN = -0.004  # crystalline silicon
NOMINAL_W_PER_M2 = 700  # the convention that turns a collector's area into kW


def on_plane(weather: Weather, tilt: float, azimuth: float) -> Series:
    """W/m² under the Hay-Davies sky."""
    from pvlib import irradiance, solarposition

    # Test reference years 2010 give radiation in true solar time, so an hour's middle fixes its hour angle.
    hour = np.arange(len(weather.direct))
    day = hour // 24 + 1
    hour_angle = np.radians(15 * (hour % 24 + 0.5 - 12))
    latitude, declination = np.radians(weather.latitude), solarposition.declination_spencer71(day)
    zenith = solarposition.solar_zenith_analytical(latitude, hour_angle, declination)
    sun_azimuth = np.degrees(solarposition.solar_azimuth_analytical(latitude, hour_angle, declination, zenith))
    # Near the horizon, dividing by the cosine would make the beam soar.
    beam = np.where(zenith < np.radians(87), weather.direct / np.maximum(np.cos(zenith), 0.1), 0.0)
    return irradiance.get_total_irradiance(
        tilt,
        azimuth,
        np.degrees(zenith),
        sun_azimuth,
        dni=beam,
        ghi=weather.irradiance,
        dhi=weather.diffuse,
        dni_extra=irradiance.get_extra_radiation(day),
        model="haydavies",
    )["poa_global"]


def collector_yield(sun: Series, above_air_k: Series, optical: float, a1: float, a2: float) -> Series:
    """kW for each kW of nominal size, by the efficiency curve of ISO 9806."""
    return np.maximum(optical * sun - a1 * above_air_k - a2 * above_air_k**2, 0) * (sun > 0) / NOMINAL_W_PER_M2


def pv_yield(weather: Weather, tilt: float, azimuth: float, losses: float) -> Series:
    """kW for each kWp: Faiman cell temperature, PVWatts power."""
    from pvlib import pvsystem, temperature

    on_modules = on_plane(weather, tilt, azimuth)
    cell_c = temperature.faiman(on_modules, weather.temperature, weather.wind_speed)
    power = pvsystem.pvwatts_dc(on_modules, cell_c, 1.0, POWER_LOSS_PER_KELVIN)
    return np.clip(np.asarray(power, dtype=float) * (1 - losses), 0, 1)
