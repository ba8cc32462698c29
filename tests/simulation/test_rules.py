"""Priority scheduling: each algorithm traced by hand, and what holds for any study."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from district_model import InputError, NoDesignError
from district_model.simulation.rule_based.priority import battery_first, biofuel_for_demand, load_step, tank_calls
from tests.studies import (
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    HEAT_PUMP,
    WOOD,
    WOOD_BOILER,
    chp,
    limit,
    plant,
    solve,
    source,
    study,
)

PV = source("pv", "power", profile="sun", capacity=1)
DEMANDS = [{"label": "town", "bus": "heat", "profile": "load"}, {"label": "homes", "bus": "power", "profile": "use"}]


def ruled(load, plants=(), sun=None, use=None, sources=(), series=None, settings=None, **tables):
    zeros = [0] * len(load)
    return solve(
        load,
        series={"sun": sun or zeros, "use": use or zeros, **(series or {})},
        sources=[GAS, WOOD, GRID, PV, *sources],
        transformers=[GAS_BOILER, *plants],
        settings={"operation": "rules", **(settings or {})},
        **{"demands": DEMANDS, "exports": [FEED_IN]} | tables,
    )


def flow(result, start, end):
    return result.flows[start, end].tolist()


def test_d2_the_battery_comes_first_only_with_more_than_the_heat_pump_can_use():
    assert [battery_first(power, 30.0, 3.0, 8.0, 5.0) for power in (-7.0, -2.0, 9.0, 12.0)] == [5, 2, 0, -8]


def test_d4_the_tank_calls_from_a_fifth_to_nine_tenths():
    cases = [(20.0, False), (21.0, False), (89.0, True), (90.0, True)]
    assert [tank_calls(level, 100.0, was) for level, was in cases] == [True, False, True, False]


@pytest.mark.parametrize(
    ("heat", "power", "pump", "made"),
    [(70, 0, 0, 70), (300, 0, 150, 100), (90, 0, 20, 70), (90, 0, 150, 30), (90, -10, 150, 50), (90, -50, 150, 90)],
)
def test_d5_the_chp_shares_the_demand_with_the_heat_pump(heat, power, pump, made):
    """A kW of its heat brings 0.5 kW of electricity and so 2 kW from the heat pump. 10 kW short take 20 kW more."""
    assert biofuel_for_demand(float(heat), float(power), 100.0, float(pump), 0.5, 4.0) == approx(made)


def test_the_heat_pump_gives_what_it_can_in_the_cold():
    """20 K below its rating point it gives half, and below −12 °C nothing."""
    cold = {"source_temperature": "air", "rated_source_temperature": 10, "min_source_temperature": -12}
    result = ruled([90] * 3, [HEAT_PUMP | {"capacity": 80} | cold], series={"air": (10, -10, -15)})
    assert flow(result, "heat pump", "heat") == approx([80, 40, 0])
    assert flow(result, "gas boiler", "heat") == approx([10, 50, 90])


def test_the_unit_runs_in_ten_steps_and_holds_each_for_two_hours():
    """Without a tank it rounds down; it holds 30 kW though 85 are needed, and leaves 80 early since heat has no use."""
    assert [load_step(31.0, most, 100.0, 7, False) for most in (50.0, 39.0)] == [4, 3]
    result = ruled([35, 85, 85, 20, 20], [WOOD_BOILER | {"capacity": 100}])
    assert flow(result, "wood boiler", "heat") == approx([30, 30, 80, 20, 20])
    assert flow(result, "gas boiler", "heat") == approx([5, 55, 5, 0, 0])  # D.9


def test_d6_the_tank_is_charged_when_low_and_gives_before_the_boiler():
    """Empty, it calls: 100 kW, of which 40 go in, twice. At 80 kWh it is full and then covers the peak."""
    tank = {"label": "tank", "bus": "heat", "capacity": 80}
    result = ruled([60, 60, 150, 150], [WOOD_BOILER | {"capacity": 100}], storages=[tank])
    assert flow(result, "heat", "tank") == approx([40, 40, 0, 0])
    assert (flow(result, "tank", "heat"), flow(result, "gas boiler", "heat")) == ([0, 0, 50, 30], [0, 0, 0, 20])


def test_d3_d7_d8_surplus_goes_to_heat_and_battery_and_a_shortage_to_wind_before_the_grid():
    """Hour 1: 40 kW over; the battery takes 15, the heat pump 10, the heater 6, and 9 leave.
    Hour 2: the battery gives 15 of 20; of the other 5 and the heat pump's 10, wind has 12.
    """
    plants = [HEAT_PUMP | {"capacity": 30}, plant("heater", "p2h", "power", capacity=6)]
    wind = source("wind", "power", 0.5, profile=1, capacity=12, connection="line")
    tables = {"storages": [{"label": "battery", "bus": "power", "capacity": 15}], "demands": DEMANDS}
    sources = [GAS, GRID | {"label": "line", "annual_cost": 1}, PV, wind]
    result = solve(
        [50, 50], series={"sun": [60, 0], "use": [20, 20]}, sources=sources, transformers=[GAS_BOILER, *plants],
        exports=[FEED_IN | {"connection": "line"}], settings={"operation": "rules"}, **tables,
    )  # fmt: skip
    ends = [("heat pump", "heat"), ("heater", "heat"), ("power", "feed-in"), ("wind", "power"), ("line", "power")]
    assert [flow(result, *pair) for pair in ends] == [approx(kw) for kw in ([30, 30], [6, 0], [9, 0], [0, 12], [0, 3])]
    assert result.capacity["line"] == approx(15)
    exchange = result.exchange
    assert (exchange.self_consumption, exchange.self_sufficiency) == approx((51 / 60, 51 / 66))
    assert (exchange.peak_import, exchange.peak_export) == approx((15, 9))


def test_d1_the_electricity_of_the_chp_drives_the_heat_pump():
    """50 kW of its heat bring 40 of electricity, and so 120 from the heat pump: 170 in all, with no import."""
    result = ruled([170, 170], [chp(capacity=80), HEAT_PUMP | {"capacity": 200}])
    assert (flow(result, "chp", "heat")[0], flow(result, "heat pump", "heat")[0]) == approx((50, 120))
    assert (result.energy["grid"], result.energy["feed-in"]) == (0, 0)


def test_the_value_of_smart_control():
    """The rules run the heat pump at 10 ct a kWh of heat; the optimum takes gas at 5."""
    result = ruled([100, 100], [HEAT_PUMP | {"capacity": 100}])
    assert (result.status, result.total_cost, result.smart_control) == ("rules", approx(87_600), approx(43_800))


def test_the_search_finds_the_size_that_pays():
    """Wood saves 2 ct: 175 EUR for a kW of base load, 88 for one that runs half the year. A kW costs 120."""
    wood = WOOD_BOILER | {"annual_cost": 120, "capacity_max": 300}
    tables = {
        "sources": [GAS | {"price": 0.1}, WOOD],
        "transformers": [GAS_BOILER, wood],
        "settings": {"operation": "rules"},
    }
    assert solve([100, 100, 200, 200], **tables).capacity["wood boiler"] == approx(100, rel=0.03)


def test_a_shortage_and_a_broken_limit_are_named():
    with pytest.raises(NoDesignError, match="heat is short by up to 20 kW at 2021-01-01 01:00"):
        solve([50, 100], sources=[GAS], transformers=[GAS_BOILER | {"capacity": 80}], settings={"operation": "rules"})
    with pytest.raises(NoDesignError, match=r'"limit" reaches 175\.2 t/a but may be at most 100 t/a'):
        ruled([100, 100], limits=[limit("co2", 100)])


@pytest.mark.parametrize(
    ("plants", "cause"),
    [
        ([GAS_BOILER | {"label": "second"}], '"gas boiler" is their backup boiler already'),
        ([WOOD_BOILER], "it needs a size"),
        ([HEAT_PUMP | {"annual_cost": 5}], "capacity_max, which is empty"),
        ([plant("pipe", "link", "wood")], "no part in them"),
    ],
)
def test_what_the_rules_cannot_run_is_refused(plants, cause):
    with pytest.raises(InputError, match=f"transformers!A3.*{cause}"):
        study(sources=[GAS, WOOD, GRID], transformers=[GAS_BOILER, *plants], settings={"operation": "rules"})


@given(st.integers(0, 2**32))
def test_energy_is_conserved_and_the_rules_never_beat_the_optimum(seed):
    random = np.random.default_rng(seed)

    def some(most, size=None):
        return (random.uniform(0, most, size) * (random.random(size) < 0.8) + np.zeros(size or ())).tolist()

    hours = float(random.choice([0.25, 1, 3]))
    losses = {"loss_rate": some(0.02), "charge_efficiency": 1 - some(0.2), "discharge_efficiency": 1 - some(0.2)}
    stores = [
        {"label": f"{bus} store", "bus": bus, "capacity": some(200), "c_rate": 1.5, **losses}
        for bus in ("heat", "power")
    ]
    unit = chp() if random.random() < 0.5 else WOOD_BOILER
    pump = HEAT_PUMP | {"availability": 1 - some(0.5)}
    plants = [one | {"capacity": some(120)} for one in (unit, pump, plant("heater", "p2h", "power", 0.98))]
    solar = source("solar", "heat", profile="sun", capacity=some(1))
    result = ruled(some(300, 48), plants, some(200, 48), some(90, 48), [solar], storages=stores, minutes=60 * hours)
    flows, is_periodic = result.flows, True
    for bus in ("heat", "power", "gas", "wood"):
        assert np.allclose(
            flows.xs(bus, level="to", axis=1).sum(axis=1), flows.get(bus, 0 * flows).sum(axis=1), atol=1e-6
        )
    for store in stores:
        level, label, bus = result.operation.levels[store["label"]], store["label"], store["bus"]
        change = flows[bus, label] * losses["charge_efficiency"] - flows[label, bus] / losses["discharge_efficiency"]
        following = level * (1 - losses["loss_rate"]) ** hours + change.to_numpy() * hours
        assert np.allclose(following[:-1], level[1:], atol=1e-6)
        assert following.max() <= store["capacity"] + 1e-6
        is_periodic &= abs(following[-1] - level[0]) < 1e-6
    assert flows.min().min() >= 0
    assert not is_periodic or result.smart_control >= -0.01
