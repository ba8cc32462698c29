"""Limits on running hours and starts. With four steps, each stands for 2,190 h, and a start for 2,190 starts."""

import numpy as np
import pytest
from pytest import approx

from district_model import InputError
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, limit, solve, study


def wood(load, kind, value, price=0.02, **tables):
    plants = [GAS_BOILER, WOOD_BOILER | {"capacity": 100, "min_load": 0.5}]
    limits = [limit(kind, value, units="wood boiler")]
    return solve(load, sources=[GAS, WOOD | {"price": price}], transformers=plants, limits=limits, **tables)


def heat_of(result):
    return result.flows["wood boiler", "heat"].tolist()


def test_the_most_running_hours_go_to_the_highest_loads():
    result = wood((60, 100, 70, 90), "running_hours_max", 4380)
    assert heat_of(result) == approx([0, 100, 0, 90])
    assert result.components["wood boiler"].running_hours == approx(4380)


def test_a_dear_plant_runs_its_least_hours_at_minimum_load():
    assert sorted(heat_of(wood((60, 100, 70, 40), "running_hours_min", 6000, price=0.08))) == approx([0, 50, 50, 50])


def test_with_one_start_the_better_run_is_kept():
    assert heat_of(wood((60, 10, 90, 10), "starts_max", 2190)) == approx([0, 0, 90, 0])


def test_the_worst_plant_is_reported():
    plants = [WOOD_BOILER | {"capacity": 50, "min_load": 1}, GAS_BOILER | {"capacity": 50, "min_load": 1}]
    limits = [limit("running_hours_max", 8760, units="wood boiler, gas boiler")]
    assert solve((50, 100), sources=[GAS, WOOD], transformers=plants, limits=limits).limits["limit"].reached == 8760


def test_a_plant_without_a_minimum_load_is_refused():
    with pytest.raises(InputError, match="has no min_load"):
        study(sources=[GAS], transformers=[GAS_BOILER], limits=[limit("starts_max", 10, units="gas boiler")])


@pytest.mark.parametrize(
    ("kind", "value", "price", "kwh"),
    [
        ("starts_max", 146, 0.02, 4 * 1200),
        ("running_hours_max", 2190, 0.02, 60 * 100),
        ("running_hours_min", 2190, 0.08, 60 * 50),
    ],
)
def test_a_long_study_keeps_these_limits(kind, value, price, kwh):
    """Ten days, each with 100 kW for 12 h. 146 starts a year are 4 of them, and 2,190 h a year are 60 of them."""
    result = wood(np.tile([100] * 12 + [10] * 12, 10).tolist(), kind, value, price)
    assert sum(heat_of(result)) == approx(kwh)
