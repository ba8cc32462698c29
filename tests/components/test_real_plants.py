"""Plants as they behave. With two steps, each stands for 4,380 h."""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from district_model import InputError, NoDesignError, optimise
from district_model.results.energy_flows import annual_flows
from tests.studies import BASIC, GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, chp, plant, solve, source, study

CHEAP_WOOD, CHEAP_POWER = WOOD | {"price": 0.02}, GRID | {"price": 0.06}
DAY = 24 * 60


def heat_of(result, label):
    return result.flows[label, "heat"].tolist()


def with_wood(load=(100, 100), series=None, **cells):
    return solve(load, series=series, sources=[GAS, CHEAP_WOOD], transformers=[GAS_BOILER, WOOD_BOILER | cells])


def with_pump(load=(100, 100), series=None, more=None, **cells):
    plants = [GAS_BOILER, HEAT_PUMP | cells]
    return solve(load, series=series, sources=[GAS, CHEAP_POWER], transformers=plants, **(more or {}))


def mistake(**tables):
    with pytest.raises(InputError) as error:
        study(**BASIC | tables)
    return str(error.value)


def test_availability_takes_a_larger_plant():
    """100 kW at 80 % take 125 kW: 1,250 EUR beside 43,800 for gas."""
    result = solve(sources=[GAS], transformers=[GAS_BOILER | {"annual_cost": 10, "availability": 0.8}])
    assert (result.capacity["gas boiler"], result.total_cost) == approx((125, 45_050))


def test_availability_as_a_series():
    assert heat_of(with_wood(series={"up": (1, 0.3)}, capacity=100, availability="up"), "wood boiler") == approx(
        [100, 30]
    )


def test_availability_multiplies_the_profile_of_a_source():
    field = source("field", "heat", profile=0.5, capacity=100, availability=0.8)
    assert heat_of(solve(sources=[GAS, field], transformers=[GAS_BOILER]), "field") == approx([40, 40])


@pytest.mark.parametrize("size", [{"capacity": 100}, {"annual_cost": 1}, {}, {"capacity": 100, "min_load": 0.5}])
def test_an_outage_includes_both_of_its_days(size):
    plants = [GAS_BOILER, WOOD_BOILER | size | {"outages": "01.07.-02.07."}]
    result = solve([100] * 4, minutes=DAY, start=datetime(2021, 6, 30), sources=[GAS, CHEAP_WOOD], transformers=plants)
    assert heat_of(result, "wood boiler") == approx([100, 0, 0, 100])
    assert result.capabilities["wood boiler"].stopped_hours == approx(4380)


def test_an_outage_over_new_year_takes_its_part_of_a_long_step():
    plants = [GAS_BOILER | {"capacity": 200, "outages": "31.12. - 1.1.; 3.1"}]
    read = study([1] * 3, minutes=2 * DAY, start=datetime(2021, 12, 29), sources=[GAS], transformers=plants)
    assert read.converters[0].available(read).tolist() == [1, 0, 0.5]


@pytest.mark.parametrize("text", ["July", "31.02.-01.03.", "01.07.2027-21.07.2027", datetime(2021, 7, 1)])
def test_a_wrong_outage_names_its_cell(text):
    assert mistake(transformers=[GAS_BOILER | {"outages": text}]).startswith("transformers!G2 (gas boiler)")


def test_a_draft_keeps_an_outage_on_its_days():
    plants = [GAS_BOILER | {"annual_cost": 1}, WOOD_BOILER | {"annual_cost": 9, "outages": "10.01.-19.01."}]
    result = optimise(study([100] * 1600, sources=[GAS, CHEAP_WOOD], transformers=plants), draft=True)
    assert np.flatnonzero(result.flows["gas boiler", "heat"] > 1).tolist() == list(range(9 * 24, 19 * 24))


def test_a_missing_design_names_the_plant_that_is_out():
    with pytest.raises(NoDesignError, match='"gas boiler" must stand still'):
        solve(sources=[GAS], transformers=[GAS_BOILER | {"outages": "01.01."}])


def test_an_on_off_unit_runs_at_its_available_output():
    assert heat_of(with_wood((100, 70), capacity=100, min_load=1, availability=0.8), "wood boiler") == approx([80, 0])


def test_a_heat_pump_gives_less_in_the_cold():
    """22 K below its rating point, at 2.5 % for each, 45 of 100 kW are left."""
    cells = {"capacity": 100, "source_temperature": "air", "rated_source_temperature": 7}
    result = with_pump((120, 110), {"air": (-15, 20)}, **cells)
    assert heat_of(result, "heat pump") == approx([45, 100])
    assert result.capabilities["heat pump"].at_peak == approx(45)


def test_the_size_of_a_heat_pump_is_chosen_for_the_cold():
    pump = HEAT_PUMP | {
        "annual_cost": 1,
        "source_temperature": -3,
        "rated_source_temperature": 7,
        "output_decline": 0.02,
    }
    assert solve(sources=[GRID], transformers=[pump]).capacity["heat pump"] == approx(125)


def test_a_heat_pump_stops_below_its_least_source_temperature():
    result = with_pump(series={"river": (2.9, 3)}, source_temperature="river", min_source_temperature=3)
    assert heat_of(result, "heat pump") == approx([0, 100])


def test_defrosting_takes_output_and_cop():
    """Below 5 °C it gives 90 kW at a COP of 2.7."""
    result = with_pump(series={"air": (2, 5)}, capacity=100, source_temperature="air", defrost_loss=0.1)
    assert heat_of(result, "heat pump") == approx([90, 100])
    assert result.flows["power", "heat pump"].tolist() == approx([90 / 2.7, 100 / 3])


PREHEATER = {"sink_temperature": "supply", "max_sink_temperature": 70, "return_temperature": 50}


def test_above_its_hottest_water_a_heat_pump_preheats():
    """From 50 to 70 of 90 °C is half the way. Its COP is that for 70 °C: 0.5 · 343.15 / 60."""
    cop = {"efficiency": None, "quality_grade": 0.5, "source_temperature": 10, "temperature_difference": 0}
    result = with_pump(series={"supply": (90, 70)}, **PREHEATER, **cop)
    assert heat_of(result, "heat pump") == approx([50, 100])
    assert result.components["heat pump"].spf == approx(0.5 * 343.15 / 60)
    assert result.capabilities["heat pump"].preheating_hours == approx(4380)


def test_two_pumps_and_a_tank_cannot_lift_for_each_other():
    """Up to 70 °C is half of the heat, and up to 80 °C three quarters. Gas gives the rest."""
    second = HEAT_PUMP | PREHEATER | {"label": "hotter", "max_sink_temperature": 80, "efficiency": 2}
    plants = [GAS_BOILER, HEAT_PUMP | PREHEATER, HEAT_PUMP | PREHEATER | {"label": "twin", "efficiency": 2.9}, second]
    tanks = [{"label": "tank", "bus": "heat", "capacity": 1000}]
    result = solve(series={"supply": (90, 90)}, sources=[GAS, CHEAP_POWER], transformers=plants, storages=tanks)
    shares = [result.energy[label] / 876_000 for label in ("heat pump", "twin", "hotter", "gas boiler")]
    assert shares == approx([0.5, 0, 0.25, 0.25])


def test_a_pump_that_only_preheats_is_named_when_nothing_lifts():
    with pytest.raises(NoDesignError, match='"heat pump" can only preheat'):
        solve(series={"supply": (90, 70)}, sources=[GRID], transformers=[HEAT_PUMP | PREHEATER])


def test_preheating_needs_the_return_temperature():
    pump = HEAT_PUMP | {"sink_temperature": 90, "max_sink_temperature": 70}
    assert "Give return_temperature" in mistake(sources=[GRID], transformers=[pump])


def datasheet(*points):
    names = ("source_temperature", "sink_temperature", "output", "cop", "rated")
    return {"datasheets": [{"label": "X 10", **dict(zip(names, point, strict=False))} for point in points]}


MAKER = datasheet((-10, 35, 6, 2.5), (10, 35, 12, 4.5), (0, 55, 8, 2), (10, 55, 10, 3, "yes"))
FROM_THE_MAKER = {"efficiency": None, "datasheet": "X 10", "source_temperature": "air", "sink_temperature": "supply"}


def test_a_makers_table_gives_output_and_cop():
    """Its size is at A10/W55. A0/W45 is the mean of 9 kW at 3.5 and 8 kW at 2. W55 is not listed below 0 °C."""
    series = {"air": (0, 20, -5, -5), "supply": (45, 35, 35, 55)}
    result = with_pump([200] * 4, series, MAKER, capacity=100, **FROM_THE_MAKER)
    assert heat_of(result, "heat pump") == approx([85, 120, 75, 0])
    assert result.flows["power", "heat pump"].tolist() == approx([85 / 2.75, 120 / 4.5, 75 / 3, 0])


def test_above_a_makers_table_the_pump_preheats():
    result = with_pump(
        series={"air": (10, 10), "supply": (75, 55)}, more=MAKER, capacity=100, return_temperature=50, **FROM_THE_MAKER
    )
    assert heat_of(result, "heat pump") == approx([20, 100])


def test_a_point_that_a_makers_table_has_twice_is_a_mistake():
    assert "datasheets!A2 has the same temperatures" in mistake(**datasheet((0, 35, 6, 3), (0, 35, 7, 3)))


def test_the_sankey_diagram_has_the_ambient_heat():
    flows = {(flow.start, flow.end): flow.energy for flow in annual_flows(with_pump())}
    assert flows["heat pump (ambient heat)", "heat pump"] == approx(876_000 * 2 / 3)


@pytest.mark.parametrize("curve", ["0.2: 0.5; 0.5: 0.8; 1: 0.8", "100 %: 1; 50 %: 1; 0,2: 0,625"])
def test_a_part_load_curve_is_met_at_and_between_its_points(curve):
    """20, 50 and 100 kW take 40, 62.5 and 125 kW of gas. 35 kW lie halfway between the first two."""
    boiler = GAS_BOILER | {"efficiency": 0.8, "capacity": 100, "min_load": 0.2, "part_load_curve": curve}
    result = solve((20, 35, 50, 100), sources=[GAS], transformers=[boiler])
    assert result.flows["gas", "gas boiler"].tolist() == approx([40, 51.25, 62.5, 125])


def test_a_part_load_curve_of_a_chp_is_its_electrical_one():
    """At 30 of 60 kW, 0.38 take 78.9 kW of gas, half of which is heat."""
    engine = chp(capacity=60, min_load=0.25, part_load_curve="0.25: 0.3; 0.5: 0.38; 1: 0.4")
    result = solve(
        [0.5 * 30 / 0.38] * 2,
        sources=[GAS],
        transformers=[engine],
        demands=[
            {"label": "town", "bus": "heat", "profile": "load"},
            {"label": "lights", "bus": "power", "profile": 30},
        ],
    )
    assert result.flows["gas", "chp"].tolist() == approx([30 / 0.38] * 2)


def test_a_point_that_no_unit_would_run_at_draws_a_warning():
    boiler = GAS_BOILER | {"capacity": 100, "min_load": 0.2, "part_load_curve": "0.2: 1; 0.5: 0.8; 1: 1"}
    assert any("takes 20.0% less" in warning for warning in study(sources=[GAS], transformers=[boiler]).warnings)


@pytest.mark.parametrize("curve", ["0.5: 0.9; 1: 1", "0.2: 0.9", "0.2: 0; 1: 1", "0.2", "0.2: 1; 0.2: 2"])
def test_a_wrong_part_load_curve_names_its_cell(curve):
    boiler = GAS_BOILER | {"part_load_curve": curve, "capacity": 100, "min_load": 0.2}
    assert mistake(transformers=[boiler]).startswith("transformers!G2 (gas boiler)")


def test_a_ramp_holds_both_ways():
    result = with_wood((10, 100, 100, 100, 100, 100), capacity=100, ramp_rate=0.25)
    assert heat_of(result, "wood boiler") == approx([10, 35, 60, 85, 60, 35])


def test_a_slow_unit_may_still_start_at_its_minimum_load():
    result = with_wood((0, 100, 100, 100), capacity=100, min_load=0.5, ramp_rate=0.1)
    assert heat_of(result, "wood boiler") == approx([0, 60, 70, 60])


def test_a_minimum_level_takes_a_larger_tank():
    """The boiler of 50 kW stores 50 kWh, which are 80 % of 62.5."""
    tank = {"label": "tank", "bus": "heat", "annual_cost": 1, "min_level": 0.2}
    result = solve((0, 100), sources=[GAS], transformers=[GAS_BOILER | {"capacity": 50}], storages=[tank])
    assert result.capacity["tank"] == approx(62.5)


def two_towns(**cells):
    """Each town's waste heat comes when the other needs it."""
    link = plant("pipe", "link", "heat", 0.8, output="north", two_way="yes") | cells
    return {
        "load": (0, 40),
        "series": {"north load": (100, 0), "first": (1, 0), "second": (0, 1)},
        "buses": {"north": "heat"},
        "demands": [
            {"label": "town", "bus": "heat", "profile": "load"},
            {"label": "school", "bus": "north", "profile": "north load"},
        ],
        "sources": [
            source("works", "heat", profile="first", capacity=500),
            source("mill", "north", profile="second", capacity=500),
        ],
        "transformers": [link],
    }


def test_a_two_way_link_has_one_size_and_one_cost():
    result = solve(**two_towns(annual_cost=10))
    assert (result.capacity["pipe"], result.total_cost) == approx((100, 1000))
    assert result.flows["north", "pipe (back)"].tolist() == approx([0, 50])


def test_the_way_back_can_set_the_size():
    assert solve(**two_towns(annual_cost=10) | {"load": (0, 160)}).total_cost == approx(1600)


def test_a_two_way_link_cannot_turn_heat_into_electricity():
    assert "different kinds" in mistake(transformers=[plant("rod", "link", "power", two_way="yes")])


def test_upkeep_stands_beside_capex_and_rises_with_maintenance():
    """100 kW cost 10,000 EUR over two years, and 300 and 330 EUR of upkeep."""
    settings = {"interest_rate": 0, "horizon_years": 2, "maintenance_escalation": 0.1}
    result = solve(
        settings=settings, sources=[GAS], transformers=[GAS_BOILER | {"capex": 100, "lifetime": 2, "upkeep": 3}]
    )
    assert (result.total_cost, result.investment) == approx((43_800 + 5000 + 315, 10_000))


def test_upkeep_of_a_standing_plant_is_no_investment():
    result = solve(sources=[GAS], transformers=[GAS_BOILER | {"capacity": 200, "upkeep": 3}])
    assert (result.total_cost, result.investment) == approx((44_400, 0))


@pytest.mark.slow
def test_a_variable_cost_that_falls_with_the_size_pays_for_a_larger_unit():
    """A unit of s kW costs 876,000 · 0.02 · (s / 100)^−1 + 43.8 s, which is least at 200 kW."""
    curve = {"capacity_min": 100, "capacity_max": 400, "variable_cost": 0.02, "variable_cost_at_max": 0.005}
    result = solve(sources=[GAS], transformers=[GAS_BOILER | curve | {"annual_cost": 43.8}])
    assert result.total_cost == approx(43_800 + 2 * 8760, rel=2e-4)


def test_sizes_come_in_the_planners_units():
    sources = [
        WOOD | {"heating_value": 4},
        source("field", "heat", profile=0.1, capacity=70, collector_area=1.5, land=3),
    ]
    tank = {"label": "tank", "bus": "heat", "capacity": 1163, "temperature_spread": 40}
    found = solve(sources=sources, transformers=[WOOD_BOILER], storages=[tank]).dimensions
    assert (found["field"].collector_area, found["field"].land, found["tank"].volume) == approx((105, 210, 25))
    assert found["wood supply"].fuel == approx(93 * 8760 / 4 / 1000)


@pytest.mark.parametrize("cells", [{"availability": 0.9}, {"outages": "01.07."}, {"ramp_rate": 0.1}])
def test_the_rules_refuse_what_they_do_not_know(cells):
    found = mistake(settings={"operation": "rules"}, transformers=[GAS_BOILER | {"capacity": 200} | cells])
    assert f"they do not know {next(iter(cells))}" in found
