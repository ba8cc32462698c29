from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from district_model import InputError
from district_model.profiles.compute import compute_profile
from district_model.profiles.demand import with_peak
from district_model.profiles.prices import spot_price
from district_model.profiles.solar import collector_yield
from district_model.profiles.temperatures import heating_curve, seasonal_wave
from district_model.profiles.weather import reference_year
from district_model.study.profile import Profile
from district_model.study.timeline import Timeline
from tests.studies import BASIC, study


def profile(timeline=None, **row):
    timeline = timeline or Timeline(datetime(2021, 1, 1), timedelta(hours=1), 8760)
    return compute_profile(Profile(label="series", **row), timeline, {})


def test_the_heating_curve():
    """At 1.5 °C the load is half: 65 + 30 x 0.5^(1/1.3) = 82.60."""
    assert heating_curve(np.array([-20, -12, 1.5, 15, 30]), 65, 95, -12, 15, 1.3) == approx(
        [95, 95, 82.602, 65, 65], abs=1e-3
    )


def test_the_seasonal_wave():
    assert seasonal_wave(45 + np.array([0, 91.25, 182.5]), 0, 12, 45) == approx([0, 6, 12])


def test_weather_starts_with_the_first_lines_of_the_dwd_file():
    assert profile(type="weather", region=3)[:4] == approx([-0.6, -1.1, -1.6, -1.8])
    half_hours = Timeline(datetime(2021, 1, 1, 1), timedelta(minutes=30), 4)
    assert profile(half_hours, type="weather", region=3) == approx([-1.1, -1.1, -1.6, -1.6])
    two_hours = Timeline(datetime(2021, 1, 1), timedelta(hours=2), 2)
    assert profile(two_hours, type="weather", region=3) == approx([-0.85, -1.7])


@pytest.mark.parametrize(("year", "minutes", "steps"), [(2021, 60, 8760), (2024, 15, 35_136), (2023, 1440, 365)])
def test_bdew_heat_keeps_its_energy_at_any_step(year, minutes, steps):
    timeline = Timeline(datetime(year, 1, 1), timedelta(minutes=minutes), steps)
    load = profile(timeline, type="bdew_heat", region=4, building_type="mfh", annual_energy=1e6)
    assert timeline.annual(load) == approx(1e6)
    assert load[: steps // 12].mean() > 4 * load[steps // 2 : steps * 7 // 12].mean()


def test_pv_yield_is_near_the_papers_and_follows_the_sun():
    """Kersten et al. give 1.2 GWh for 1,098 kWp facing south, 1,093 h, and state no losses."""
    assert profile(type="pv", region=3, losses=0).sum() == approx(1093, rel=0.05)
    east, west = (
        profile(type="pv", region=3, azimuth=side, tilt=60).reshape(365, 24).sum(axis=0) for side in (90, 270)
    )
    assert east.argmax() < 11 < 12 < west.argmax()
    assert east[:3].sum() == 0


def test_a_peak_is_reached_with_the_energy_kept():
    """Squaring 1 and 3 gives 1 and 9, which are 0.4 and 3.6 at the same sum."""
    assert with_peak(np.array([1.0, 3.0]), 3.6) == approx([0.4, 3.6])
    with pytest.raises(ValueError, match="cannot be shaped"):
        with_peak(np.array([1.0, 3.0]), 1.5)


def test_profiles_may_use_each_other_in_any_order_but_not_in_a_circle():
    twice = {"label": "twice", "type": "sum", "series": "once, load"}
    once = {"label": "once", "type": "sum", "series": "load"}
    assert study([1, 2], **BASIC, profiles=[twice, once]).series["twice"] == approx([2, 4])
    with pytest.raises(InputError, match="depends on itself"):
        study(**BASIC, profiles=[twice, once | {"series": "twice"}])


def test_a_collector_loses_with_its_temperature():
    """0.8 x 800 - 3 x 50 - 0.01 x 2,500 = 465 W/m², over 700. In weak sun it gives nothing."""
    assert collector_yield(np.array([800, 100, 0]), np.array([50, 50, -5]), 0.8, 3, 0.01) == approx([465 / 700, 0, 0])


def test_the_price_stand_in_has_its_mean_and_spread_and_is_cheap_in_the_sun():
    weather = reference_year(4, 2021)
    price = spot_price(weather, 0.08, 0.04)
    assert (price.mean(), price.std()) == approx((0.08, 0.04))
    assert price[weather.irradiance > 600].mean() < 0.05
