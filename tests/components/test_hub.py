"""Aquifers, rings, PVT, connection classes, shifting and feeders, worked out by hand."""

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, analyse, write_report
from district_model.components.aquifer.ring import Ring
from district_model.components.aquifer.simulation import AquiferSimulation
from district_model.components.feeder.results import feeder_load
from district_model.components.feeder.schema import Feeder
from district_model.profiles.shifting import through_tank, with_setback
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, limit, plant, solve, source, study

AQUIFER = {"label": "aquifer", "bus": "water", "heat_capacity": 100, "start_temperature": 20, "open_end": "yes"}
# 1/COP = (320 - T) / 160 in kelvin: 0.168 at 20 °C
PUMP = plant("pump", "heat_pump", "power", None, heat_source="water", aquifer="aquifer", sink_temperature=46.85)
CARNOT = PUMP | {"quality_grade": 0.5, "temperature_difference": 0}
HOMES = [{"label": "homes", "bus": "power", "profile": "load"}]


def simulated(result):
    return AquiferSimulation(result.study.components["aquifer"], result.operation)


def hub(**tables):
    return {"buses": {"water": "ambient"}, "sources": [GRID], "transformers": [CARNOT], "storages": [AQUIFER]} | tables


def test_the_aquifer_cools_and_the_cop_with_it():
    """Hour 1: 26.85 / 160 of 100 kW is electricity, and the other 83.219 kWh cool it by 0.832 K."""
    result = solve([100, 100], **hub())
    check = simulated(result)
    assert result.flows["power", "pump"].tolist() == approx([16.78125, 17.30137])
    assert check.temperature == approx([20, 19.16781, 18.34083])
    assert check.mined == approx(165.917 * 4380, rel=1e-5)
    assert (check.worst_error, check.temperature_error) == approx((0, 0), abs=1e-5)
    assert any("mines" in warning for warning in result.warnings)


def test_it_loses_to_the_soil():
    """2 kW/K x 9 K take 0.18 K, and then 0.1764."""
    result = solve([0, 0], **hub(storages=[AQUIFER | {"soil_conductance": 2}]))
    assert simulated(result).temperature == approx([20, 19.82, 19.6436])


def test_by_default_it_ends_as_warm_as_it_began():
    """Only the soil refills it: 10 (11 - T) = 50 (1 - (46.85 - T) / 160) gives T = 7.2379 °C."""
    aquifer = {"label": "aquifer", "bus": "water", "heat_capacity": 1000, "soil_conductance": 10}
    check = simulated(solve([50, 50], **hub(storages=[aquifer])))
    assert (*check.temperature, check.mined) == approx((7.2379, 7.2379, 7.2379, 0), abs=1e-3)


def test_the_line_is_drawn_again_where_the_operation_was_not_known():
    """Beside a boiler its heat is not known at first. The curve is eq. 2.9, stepped here hour by hour."""
    pump = PUMP | {"cop_at_no_lift": 7.90471, "capacity": 100}
    tables = hub(sources=[GRID, GAS | {"price": 0.5}], transformers=[pump, GAS_BOILER])
    temperature, electricity = 20.0, []
    for _ in range(12):
        electricity.append(100 / (7.90471 * np.exp(-0.024 * (46.85 - temperature))))
        temperature -= (100 - electricity[-1]) / 100
    result = solve([150] * 12, **tables)
    assert simulated(result).deviations["pump"].exact == approx(730 * sum(electricity), rel=1e-5)
    assert result.flows["power", "pump"].tolist() == approx(electricity, rel=2e-3)


def with_pvt(**sizing):
    row = {"label": "yield", "type": "pvt", "irradiance": "sun", "temperature": "air", "fluid_temperature": 0}
    heat = source("PVT heat", "water", profile="yield", same_size_as="PVT", aquifer="aquifer", curtailable="no")
    sources = [GRID, source("PVT", "power", profile=0.5, **sizing), heat]
    return hub(sources=sources, profiles=[row], series={"sun": [800, 800], "air": [10, 10]})


def test_a_collector_yields_less_into_warmer_water():
    """50 kWp are 250 m²: (400 - 12 x 10) W/m² give 70 kW and 0.7 K, and then 12 x 0.7 W/m² less."""
    assert solve([0, 0], **with_pvt(capacity=50)).flows["PVT heat", "water"].tolist() == approx([70, 67.9])


def test_pvt_has_one_size_for_heat_and_electricity():
    tables = with_pvt(annual_cost=10, capacity_max=40) | {"exports": [FEED_IN]}
    assert solve([100, 100], **tables).capacity["PVT heat"] == approx(40)


def test_the_water_along_the_ring():
    """41.86 kW/K. The pipe keeps exp(-0.1) of 10 K: 19.0484 °C. Half the pump then takes 50 x 0.82624 kW: 0.9869 K."""
    ring = {"label": "ring", "aquifer": "aquifer", "mass_flow": 10, "pipe_resistance": 0.1}
    stops = [{"label": name, "ring": "ring", "units": "pump", "length": m} for name, m in (("A", 418.6), ("B", 0))]
    result = solve([100, 100], **hub(rings=[ring | {"pump_bus": "power", "pump_power": 7}], stops=stops))
    water = simulated(result).water
    assert (water.leaving["A"][0], water.pipe_loss[0]) == approx((18.0615, 39.835), abs=1e-3)
    assert result.flows["grid", "power"].iloc[0] == approx(7 + 50 * (27.8016 + 28.7885) / 160, abs=1e-3)
    assert simulated(result).temperature_error < 1e-3


@pytest.mark.parametrize(("flow", "kw"), [(50, 8.8735), (0.1, 0.0098101)])
def test_the_pump_overcomes_lift_and_friction(flow, kw):
    """At 50 kg/s: Re 318,310, f 0.01332, 84.35 Pa/m, so 0.05 x (49,050 + 39,685) / 0.5 W. At 0.1 it is laminar."""
    ring = Ring(label="ring", aquifer="a", mass_flow=flow, diameter=0.2, lift=5, pump_efficiency=0.5)
    assert ring.pump_kw(470.5) == approx(kw, rel=1e-3)


def test_an_extra_heat_pump_puts_surplus_power_into_the_aquifer():
    """10 kW of PV that cannot be curtailed become 38 kW."""
    extra = plant("extra", "heat_pump", "power", 3.8, output="water")
    pv = source("pv", "power", profile=1, capacity=10, curtailable="no")
    result = solve([0, 0], **hub(sources=[pv], transformers=[CARNOT, extra]))
    assert simulated(result).temperature == approx([20, 20.38, 20.76])


def classes(**more):
    """Loads of 100 and 20 kW. Each kW below 100 takes a kWh of battery at 30 EUR, and less than 60 cannot work."""
    rows = [("S", 50, 100), ("M", 70, 500), ("L", 90, 1000), ("XL", 200, 2000)]
    sources = [source(n, "power", capacity_min=kw, capacity_max=kw, fixed_annual_cost=eur) for n, kw, eur in rows]
    battery = {"label": "battery", "bus": "power", "annual_cost": 30}
    one = limit("max_built", 1, units="S, M, L, XL")
    return {"load": [100, 20], "demands": HOMES, "sources": sources, "storages": [battery], "limits": [one]} | more


@pytest.mark.slow
def test_connection_classes_are_compared_or_picked():
    points = analyse(study(**classes()), {"type": "compare", "units": "S, M, L, XL"})["compare"].points
    assert [point.total_cost for point in points] == [None, approx(1400), approx(1300), approx(2000)]
    assert solve(**classes()).capacity["L"] == 90
    smallest = solve(**classes(settings={"objective": "smallest_connection"}))
    assert (smallest.capacity["M"], smallest.total_cost) == approx((70, 1400))


def test_a_class_has_an_export_limit_of_its_own_and_a_battery_its_wear():
    """Of 100 kW of PV, 35 may leave. The other 65 wait an hour in the battery, at 1 ct of wear."""
    pv = source("pv", "power", profile="sun", capacity=100, curtailable="no")
    battery = {"label": "battery", "bus": "power", "annual_cost": 10, "variable_cost": 0.01, "c_rate": 0.5}
    result = solve(
        [0, 65], series={"sun": [1, 0]}, demands=HOMES, storages=[battery],
        sources=[GRID | {"capacity": 30, "export_capacity": 35}, pv],
        exports=[FEED_IN | {"revenue": 0, "connection": "grid"}],
    )  # fmt: skip
    assert (result.capacity["battery"], result.total_cost) == approx((130, 1300 + 65 * 43.8))


def test_the_night_setback_and_the_tank():
    """10 kWh/K and 1 kW/K: the house cools by 1.5 K and 0.5 K, then takes its 13 kW and 20 kWh back."""
    night = np.array([True, True, False, False])
    assert with_setback(np.full(4, 15.0), night, 2, 1, 10, 100, 1) == approx([0, 8.5, 33, 15])
    heat, temperature = through_tank(np.full(4, 10.0), np.array([50, 54, 50, 50]), 5, 100, 1)
    assert (heat.tolist(), temperature.tolist()) == ([10, 30, 0, 0], [50, 54, 52, 50])


def test_a_feeder_carries_its_share_in_both_directions(tmp_path):
    """Half of 40 and 100 kW, less 90 kW of PV in the first hour: -70 and 50."""
    feeder = {"label": "cable", "units": "homes, pv", "shares": "0.5; 1", "rating": 60}
    sources = [GRID, source("pv", "power", profile="sun", capacity=90)]
    result = solve(
        [40, 100], series={"sun": [1, 0]}, demands=HOMES, sources=sources, exports=[FEED_IN], feeders=[feeder]
    )
    load = feeder_load(*result.study.rows_of(Feeder), result.operation)
    assert (load.peak, load.overload_hours, load.overload_energy) == approx((70, 4380, 43_800))
    assert load_workbook(write_report(result, tmp_path / "report.xlsx"))["Details"]._charts


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"storages": [AQUIFER | {"capacity": 5}]}, "storages!F2.*follows from its temperatures"),
        ({"storages": [AQUIFER | {"start_temperature": None}]}, "needs a start_temperature"),
        ({"transformers": [CARNOT | {"heat_source": None}]}, 'Name its bus, "water"'),
        ({"sources": [GRID, source("sun", "water", capacity=1, profile=1, aquifer="aquifer")]}, "a collector needs"),
        ({"feeders": [{"label": "cable", "units": "town"}]}, "neither takes nor gives electricity"),
    ],
)
def test_mistakes_around_an_aquifer(tables, cause):
    with pytest.raises(InputError, match=cause):
        study(**hub(**tables))


def test_a_bus_that_an_aquifer_alone_feeds_is_no_dead_end():
    assert not [warning for warning in study([50, 50], **hub()).warnings if "nothing feeds" in warning]
