"""Pressure, sizes, losses and pumping, against calculations by hand."""

import numpy as np
from pytest import approx

from district_model.network.design import Design
from district_model.network.hydraulics import Water
from district_model.network.pipes import Pipes
from tests.maps import LARGE, SMALL, line, on_the_road, point
from tests.studies import study

WATER = Water(80, 50)


def design(folder, *map_, load=(100, 100), series=None, **cells):
    return Design(study(load, series=series, **on_the_road(folder, *map_, **cells)).plans["net"])


def test_friction_is_that_of_the_moody_chart():
    """Steam tables at 65 °C: 980.55 kg/m³ and 0.4415 mm²/s. So 200 kW in 54.5 mm flow at 0.6956 m/s, at Re 85,860.

    With k/d = 0.000826, Colebrook gives 0.02193, and 0.02193 / 0.0545 · 980.55 · 0.6956² / 2 = 95.5 Pa/m.
    """
    assert (WATER.density, WATER.viscosity) == approx((980.55, 0.4415e-6), rel=0.01)  # Vogel's fit is no closer
    assert WATER.velocity(200, 0.0545) == approx(0.6956, rel=1e-3)
    assert WATER.gradient(200, 0.0545) == approx(95.5, rel=3e-3)


def test_a_trickle_is_laminar():
    """1 kW flows at 3.478 mm/s. Hagen and Poiseuille: 32 · 0.433 mPa s · 0.003478 / 0.0545² = 0.01622 Pa/m."""
    assert WATER.gradient(np.array([1, 0]), 0.0545) == approx([0.01622, 0], rel=0.01, abs=1e-9)


def test_a_pipe_at_its_capacity_has_the_gradient_or_the_velocity_that_is_allowed():
    diameters = np.array([0.0216, 0.1071, 0.5])
    kw = WATER.capacity(diameters, 150, 2.5)
    assert WATER.gradient(kw, diameters)[:2] == approx(150)
    assert WATER.velocity(kw, diameters)[2] == approx(2.5)


def test_the_built_in_prices_are_the_catalogues():
    """DN 50 carries 254 kW, and tab 42 has 811 EUR/m for 250. DN 20 carries 21: (4,747.5 + 7.702 · 21) / 15 m."""
    pipes = Pipes.built_in("unpaved", 1.1)
    assert pipes.main_cost[pipes.dn == 50] == approx(1.1 * 811, rel=5e-3)
    assert pipes.service_cost[0] == approx(1.1 * 327.3, rel=1e-3)


def test_head_and_pump_of_one_long_pipe(tmp_path):
    """200 kW over 999 m and 1 m: 2 · 1.2 · 0.955 bar and 0.5 at the station are 2.792 bar.

    1.6227 l/s at that head and 70 % take 647 W. At half the load: 0.8113 l/s · (2.292 / 4 + 0.5) bar / 0.7 = 124 W.
    """
    house = point(999, 1, heat=150 * 8760, peak=200)
    found = design(tmp_path, [line((0, 0), (999, 0))], [house], load=(2, 1), peak_column="peak")
    assert found.head == approx(2.792, rel=3e-3)
    assert found.pump_power(1.0) == approx([0.647, 0.1244], rel=4e-3)


def test_a_smaller_spread_takes_more_water(tmp_path):
    """The pipe is sized at 15 K, where 100 kW flow as 200 do at 30 K."""
    house = point(999, 1, heat=100 * 8760, peak=100)
    cells = {"series": {"back": (42.5, 57.5)}, "supply_temperature": 72.5, "return_temperature": "back"}
    found = design(tmp_path, [line((0, 0), (999, 0))], [house], peak_column="peak", **cells)
    assert found.pump_power(1.0) == approx([0.1244, 0.647], rel=4e-3)


def test_a_mild_hour_with_a_small_spread_does_not_size_the_cold_hours_load(tmp_path):
    """Half the load at 15 K takes as much water as all of it at 30 K, so the head is that of the one long pipe."""
    house = point(999, 1, heat=150 * 8760, peak=200)
    cells = {"series": {"supply": (85, 65)}, "supply_temperature": "supply", "peak_column": "peak"}
    assert design(tmp_path, [line((0, 0), (999, 0))], [house], load=(2, 1), **cells).head == approx(2.792, rel=3e-3)


def test_losses_follow_the_temperatures_of_each_step(tmp_path):
    """100 m · 0.2 and 930 m · 0.1 are 113 W/K, at 80 + 50 − 2 · 5 and at 70 + 50 − 2 · 15 K."""
    sizes = {"pipe_sizes": [SMALL | {"loss_coefficient": 0.1}, LARGE | {"loss_coefficient": 0.2}]}
    series = {"supply": (80, 70), "ground": (5, 15)}
    cells = {"supply_temperature": "supply", "ground_temperature": "ground", "max_gradient": 300}
    assert design(tmp_path, series=series, tables=sizes, **cells).losses(1.0) == approx([13.56, 10.17])


def row_of_houses(count):
    return [line((0, 0), (10 * count, 0))], [point(10 * at, 5, heat=20_000) for at in range(1, count + 1)]


def test_simultaneity_lowers_the_design_load(tmp_path):
    """Winter: 0.4497 + 0.5512 / (1 + (50 / 53.84)^1.7627) = 0.7433, of 50 times 10 kW."""
    assert design(tmp_path, *row_of_houses(50)).plant_load == approx(371.6, rel=1e-3)


def test_no_pipe_is_sized_below_the_load_of_a_step(tmp_path):
    """1,000 MWh in a quarter of the year are 456.6 kW."""
    assert design(tmp_path, *row_of_houses(50), load=(1, 0, 0, 0)).plant_load == approx(456.6, rel=1e-3)


def test_no_pipe_is_sized_below_one_building_behind_it(tmp_path):
    houses = [point(10, 5, heat=2000), point(20, 5, heat=200_000)]
    assert design(tmp_path, [line((0, 0), (20, 0))], houses, simultaneity=0.5).plant_load == approx(100)


def test_a_load_beyond_the_largest_pipe_takes_lines_side_by_side(tmp_path):
    """600 kW in pipes of 254: three lines of 110 m at 600 EUR."""
    found = design(tmp_path, [line((0, 0), (100, 0))], [point(100, 10, heat=1_200_000)])
    assert (found.lines.max(), found.cost.sum()) == (3, approx(198_000))
