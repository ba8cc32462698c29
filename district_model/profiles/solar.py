"""PV yield, with pvlib."""

import numpy as np

from district_model.profiles.weather import Weather
from district_model.study.timeline import Series

POWER_LOSS_PER_KELVIN = -0.004  # crystalline silicon


def pv_yield(weather: Weather, tilt: float, azimuth: float, losses: float) -> Series:
    """kW for each kWp: Hay-Davies sky, Faiman cell temperature, PVWatts power."""
    from pvlib import irradiance, pvsystem, solarposition, temperature

    # Test reference years 2010 give radiation in true solar time, so an hour's middle fixes its hour angle.
    hour = np.arange(len(weather.direct))
    day = hour // 24 + 1
    hour_angle = np.radians(15 * (hour % 24 + 0.5 - 12))
    latitude, declination = np.radians(weather.latitude), solarposition.declination_spencer71(day)
    zenith = solarposition.solar_zenith_analytical(latitude, hour_angle, declination)
    sun_azimuth = np.degrees(solarposition.solar_azimuth_analytical(latitude, hour_angle, declination, zenith))
    # Near the horizon, dividing by the cosine would make the beam soar.
    beam = np.where(zenith < np.radians(87), weather.direct / np.maximum(np.cos(zenith), 0.1), 0.0)
    on_modules = irradiance.get_total_irradiance(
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
    cell_c = temperature.faiman(on_modules, weather.temperature, weather.wind_speed)
    power = pvsystem.pvwatts_dc(on_modules, cell_c, 1.0, POWER_LOSS_PER_KELVIN)
    return np.clip(np.asarray(power, dtype=float) * (1 - losses), 0, 1)
