"""Units that are on or off. Wood heat costs 2 ct and gas heat 5 ct."""

from itertools import groupby, product

import numpy as np
import pyomo.environ as pyomo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from district_model import InputError, NoDesignError, analyse, optimise
from district_model.optimisation.commitment import scheduling
from tests.studies import FEED_IN, GAS, GAS_BOILER, WOOD_BOILER, chp, limit, plant, solve, source, study

CHIPS = source("chips", "wood", 0.02)


def with_wood(load, wood, **tables):
    return study(list(load), sources=[GAS, CHIPS], transformers=[GAS_BOILER, WOOD_BOILER | wood], **tables)


def wood_heat(result):
    return result.flows["wood boiler", "heat"].to_numpy()


def runs(is_on):
    """The lengths of the runs and of the rests; the last step leads on to the first."""
    is_on = list(is_on)
    turn = next((step for step in range(len(is_on)) if is_on[step] != is_on[step - 1]), None)
    lengths = [] if turn is None else [(on, len(list(steps))) for on, steps in groupby(is_on[turn:] + is_on[:turn])]
    return [n for on, n in lengths if on], [n for on, n in lengths if not on]


@pytest.mark.parametrize("solver", ["fast", "highs", "cbc"])
def test_a_unit_is_off_below_its_minimum_load(solver):
    result = optimise(with_wood([30, 50, 120], {"capacity": 100, "min_load": 0.4}), solver)
    assert (result.status, wood_heat(result)) == ("optimal", approx([0, 50, 100]))


def test_fuel_rises_on_a_line_from_minimum_to_full_load():
    """50 kW at 80 % take 62.5, 100 kW take 100, and so 75 kW take 81.25."""
    result = optimise(with_wood([50, 75, 100, 0], {"capacity": 100, "min_load": 0.5, "part_load_factor": 0.8}))
    assert result.flows["wood", "wood boiler"].tolist() == approx([62.5, 81.25, 100, 0])


def test_a_chp_at_part_load_makes_more_heat_for_its_electricity():
    """50 kW at 0.4 x 0.8 take 156.25 kW of gas, half of which is heat."""
    engine = chp(capacity=100, min_load=0.5, part_load_factor=0.8)
    result = solve([78.125, 125], sources=[GAS], transformers=[engine], exports=[FEED_IN])
    assert result.flows["chp", "power"].tolist() == approx([50, 100])


@pytest.mark.parametrize(("start_cost", "heat"), [(0.029, 100), (0.031, 0)])
def test_a_start_must_pay(start_cost, heat):
    """An hour on wood saves 3 ct for each kW."""
    result = optimise(with_wood([100, 0], {"capacity": 100, "min_load": 0.5, "start_cost": start_cost}))
    assert wood_heat(result) == approx([heat, 0])
    assert result.components["wood boiler"].starts == approx(4380 if heat else 0)


def test_a_smaller_unit_is_chosen_so_that_it_can_run_at_low_load():
    """100 kW would serve one step of three. 60 kW, at half load in the other two, serve 120 kW in all."""
    result = optimise(with_wood([100, 30, 30], {"annual_cost": 10, "capacity_max": 500, "min_load": 0.5}))
    assert (result.status, result.capacity["wood boiler"]) == ("optimal", approx(60))


def test_identical_units_are_switched_one_by_one():
    modules = {"annual_cost": 10, "capacity_min": 50, "capacity_max": 50, "max_units": 4, "min_load": 0.9}
    result = optimise(with_wood([48, 70, 140], modules))
    assert (result.count["wood boiler"], wood_heat(result)) == (3, approx([48, 50, 140]))


@given(st.integers(0, 2**32))
@settings(max_examples=20)
def test_the_schedule_is_the_best_of_all_schedules(seed):
    random = np.random.default_rng(seed)
    load, (up, down), start = random.uniform(20, 150, 10), random.integers(1, 4, 2).tolist(), random.uniform(0, 0.04)
    wood = {"capacity": 100, "min_load": 0.5, "part_load_factor": 0.8, "start_cost": start}
    result = optimise(with_wood(load.tolist(), wood | {"min_up_hours": up, "min_down_hours": down}))

    costs = []
    for is_on in map(np.array, product([0, 1], repeat=10)):
        on, off = runs(is_on)
        if min(on, default=up) >= up and min(off, default=down) >= down and (load >= 50 * is_on).all():
            heat = np.minimum(load, 100) * is_on
            costs.append(0.02 * (25 * is_on + 0.75 * heat).sum() + 0.05 * (load - heat).sum() + 100 * start * len(on))
    assert (result.status, result.total_cost) == ("optimal", approx(min(costs) * 876))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.slow
def test_the_rolling_horizon_keeps_every_rule_and_its_gap_is_true(seed, monkeypatch):
    hours = np.arange(72)
    load = 70 + 45 * np.sin(hours * np.pi / 12) + np.random.default_rng(seed).uniform(-20, 20, 72)
    wood = {"capacity": 100, "min_load": 0.6, "start_cost": 0.02, "min_up_hours": 5, "min_down_hours": 3}
    tank = {"label": "tank", "bus": "heat", "capacity": 60, "loss_rate": 0.01}
    days = with_wood(load.tolist(), wood, storages=[tank], limits=[limit("heat_share_max", 0.7, units="wood boiler")])
    for other_way in ("_by_rounding", "_by_typical_days"):
        monkeypatch.setattr(scheduling.Scheduler, other_way, lambda *_, **__: None)
    monkeypatch.setattr(scheduling, "EXACT_UP_TO", 0)
    monkeypatch.setattr(scheduling, "WINDOW_STEPS", 24)
    rolled = optimise(days)
    monkeypatch.undo()
    monkeypatch.setattr(scheduling, "TINY_STEPS", 72)
    exact = optimise(days)

    heat = wood_heat(rolled)
    on, off = runs(heat > 0)
    assert rolled.method.startswith("rolling")
    assert (heat[heat > 0].min() >= 60 - 1e-6, min(on) >= 5, min(off) >= 3) == (True, True, True)
    assert heat.sum() <= 0.7 * (heat + rolled.flows["gas boiler", "heat"]).sum() + 1e-4
    assert rolled.total_cost * (1 - rolled.gap) <= exact.total_cost <= rolled.total_cost * (1 + 1e-4)
    assert rolled.total_cost <= exact.total_cost * 1.02


def test_a_long_study_gets_the_storage_that_its_minimum_load_needs():
    """The linear model sees no use for a tank, but the only boiler cannot go down to 20 kW."""
    boiler = WOOD_BOILER | {"annual_cost": 10, "capacity_min": 100, "capacity_max": 200, "min_load": 0.5}
    tank = {"label": "tank", "bus": "heat", "annual_cost": 50}
    result = solve([100, 20, 20] * 80, sources=[CHIPS], transformers=[boiler], storages=[tank])
    assert result.capacity["tank"] >= 20 - 1e-6
    assert wood_heat(result)[wood_heat(result) > 0].min() >= 50 - 1e-6


@pytest.mark.parametrize("repeats", [1, 120])
def test_a_load_below_the_minimum_is_named(repeats):
    with pytest.raises(NoDesignError, match=r'"wood boiler".*"town" falls to 20 kW at 2021-01-01 01:00') as caught:
        solve([100, 20] * repeats, sources=[CHIPS], transformers=[WOOD_BOILER | {"capacity": 100, "min_load": 0.5}])
    assert caught.value.status == "infeasible"


DAY = [100] * 8 + [10] * 16
SPANS = [1, 9, pytest.param(365, marks=pytest.mark.full_year)]
TANK = {"label": "tank", "bus": "heat", "annual_cost": 20, "fixed_annual_cost": 100}


def wood_and_tank(days, **wood):
    wood = WOOD_BOILER | {"annual_cost": 20, "capacity_max": 300, "min_load": 0.5} | wood
    return study(DAY * days, sources=[GAS | {"price": 0.12}, CHIPS], transformers=[GAS_BOILER, wood], storages=[TANK])


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize("days", SPANS)
def test_a_summer_plant_is_built_for_the_loads_below_the_minimum(days, draft):
    """90 kW at 50 EUR and 10 kW at 60 EUR. They burn 720 + 240 / 0.9 kWh a day at 5 ct."""
    large = GAS_BOILER | {"annual_cost": 50, "capacity_max": 300, "min_load": 0.5}
    small = plant("small", "boiler", "gas", 0.9, annual_cost=60, capacity_min=10, capacity_max=50)
    result = optimise(study(DAY * days, sources=[GAS], transformers=[large, small]), draft=draft)
    assert result.total_cost == approx(5100 + 365 * 0.05 * (720 + 240 / 0.9))


@pytest.mark.parametrize("days", SPANS)
def test_a_tank_is_built_for_the_loads_below_the_minimum(days):
    """95 kW of wood and 40 kWh cost 2,800 EUR/a and the chips 7,008. Without a tank, gas at night makes it 14,848."""
    assert optimise(wood_and_tank(days)).total_cost <= 9808 * 1.0001


@pytest.mark.parametrize("days", [15, pytest.param(365, marks=pytest.mark.full_year)])
def test_a_summer_plant_is_built_where_no_two_days_are_alike(days):
    """The load runs from 5 to 150 kW without a break above 50, which only 100 kW and 50 kW can serve."""
    load = np.tile(DAY, days) * np.repeat(np.linspace(1.5, 0.5, days), 24)
    large = GAS_BOILER | {"annual_cost": 50, "capacity_max": 300, "min_load": 0.5}
    small = plant("small", "boiler", "gas", 0.9, annual_cost=60, capacity_min=10, capacity_max=50)
    result = solve(load.tolist(), sources=[GAS], transformers=[large, small])
    assert result.capacity == approx({"gas boiler": 100, "small": 50})


@pytest.mark.slow
def test_several_units_of_an_open_size_are_chosen_for_their_minimum_load():
    """Five units of 20 kW go down to 10 kW, so no gas is burnt: 100 kW at 20 EUR and 350,400 kWh at 2 ct."""
    result = optimise(wood_and_tank(9, max_units=5))
    assert (result.count["wood boiler"], result.total_cost) == (5, approx(9008))


def test_a_free_unit_is_no_larger_than_its_minimum_load_allows():
    boiler = GAS_BOILER | {"capacity_max": 500, "min_load": 0.5}
    assert solve(sources=[GAS], transformers=[boiler]).total_cost == approx(43_800)


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.slow
def test_constraints_of_the_users_own_hold_with_minimum_loads(draft):
    def extend(model):
        model.site = pyomo.Constraint(expr=model.size("wood boiler") <= 60)
        model.service = pyomo.Constraint(expr=model.power("wood boiler")[100] == 0)

    result = optimise(wood_and_tank(9), extend=extend, draft=draft)
    assert (result.capacity["wood boiler"] <= 60 + 1e-6, wood_heat(result)[100]) == (True, 0)
    assert result.energy["wood boiler"] > 100_000


def test_the_rules_refuse_constraints_of_the_users_own():
    ruled = study(sources=[GAS], transformers=[GAS_BOILER], settings={"operation": "rules"})
    with pytest.raises(InputError, match="cannot obey extend"):
        optimise(ruled, extend=lambda model: None)


@pytest.mark.parametrize("solver", ["fast", "highs", "cbc"])
def test_an_unbounded_study_with_a_minimum_load_names_its_loop(solver):
    tables = {"sources": [GAS, source("grid", "power", 0.01)], "exports": [FEED_IN]}
    with pytest.raises(NoDesignError, match='"grid" → "power" → "feed-in"'):
        optimise(study(transformers=[GAS_BOILER | {"capacity": 100, "min_load": 0.5}], **tables), solver)


@pytest.mark.slow
def test_a_day_that_the_typical_days_miss_joins_them():
    """One hour in 20 days takes 49.9 kW, just too little for the large boiler. So the small one must give it."""
    load = np.tile([140.0] * 12 + [20.0] * 12, 20) * np.repeat(np.linspace(1, 0.8, 20), 24)
    load[[0, 200]] = 150, 49.9
    large = GAS_BOILER | {"annual_cost": 50, "capacity_max": 300, "min_load": 0.5}
    small = GAS_BOILER | {"label": "small", "annual_cost": 60, "capacity_max": 300, "min_load": 0.1}
    result = solve(load.tolist(), sources=[GAS], transformers=[large, small])
    assert result.capacity == approx({"gas boiler": 100.1, "small": 49.9})


def test_a_front_keeps_to_what_real_plants_can_reach():
    """Wood can serve only the 60 kW, so 74 % of the CO2 stay. A boiler that runs at any load would leave none."""
    wood = WOOD_BOILER | {"capacity": 100, "min_load": 0.5}
    sources = [GAS, CHIPS | {"price": 0.08}]
    drawn = study([60, 10, 40, 40, 40, 40], sources=sources, transformers=[GAS_BOILER, wood])
    points = analyse(drawn, {"type": "front", "points": 3}, workers=1)["front"].points
    assert sum(point.total_cost is not None for point in points) >= 2
