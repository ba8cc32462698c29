"""A design whose sizes are fixed, with a plant out or short of its demand. The town takes 100 kW all year."""

from datetime import date

import pytest
from pytest import approx

from district_model.optimisation.fixed_design import operate, unserved
from district_model.optimisation.job import Job
from tests.analysis.test_analyses import GAS_PRICE, ask, change, column
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, chp, limit, source, study

TOWN = {"label": "town", "bus": "heat", "profile": "load"}
PUMPS = {"label": "pumps", "bus": "power", "profile": 3, "loss": "yes"}
AIDED = {
    "settings": {"commissioning": date(2025, 1, 1)},
    "sources": [GAS, GRID | {"price": 0.1}],
    "demands": [TOWN, PUMPS],
    "funding": [
        {"label": "aid", "scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump", "fossil_share_max": 1}
    ],
}
PUMP = HEAT_PUMP | {"capex": 900, "lifetime": 20}


def test_an_outage_beside_operating_aid():
    """The heat pump gives 80 of the 100 kW, so 20 kW x 8760 h are short, and all heat that is made is renewable."""
    plants = [GAS_BOILER | {"capacity": 100}, PUMP | {"capacity": 80}]
    out = ask(AIDED | {"transformers": plants}, type="stress", units="gas boiler").points[1]
    assert out.unserved == approx({"heat": 175_200})
    assert (out.renewable_share, out.meets_limits) == (approx(1), True)
    assert out.emissions == approx((80 / 3 + 3) * 8.76 * 0.4)


def test_given_plants_are_stressed_even_if_they_miss_a_limit():
    """80 kW of the heat pump cannot make 90 % of the heat. Without the boiler they do, and 20 kW are short."""
    plants = [GAS_BOILER | {"capacity": 100}, HEAT_PUMP | {"capacity": 80}]
    tables = {"sources": [GAS, GRID], "transformers": plants, "limits": [limit("renewable_share", 0.9)]}
    finding = ask(tables, type="stress")
    assert column(finding, "missed_limits") == [["limit"], []]
    assert column(finding, "unserved") == [{}, approx({"heat": 175_200})]


def test_operating_aid_in_a_build_out_and_a_held_threshold():
    """The heat pump serves all: (100 / 3 + 3) kW emit 318.28 t at 1 kg/kWh, and so 200 t at 0.6284."""
    pump = PUMP | {"capex": 4000}  # too dear to replace for ten new years of aid
    tables = AIDED | {"transformers": [pump], "scenarios": [change("more", "town", "profile", 150)]}
    stages = ask(tables, type="build_out", scenarios="base, more", years="2025; 2030").answer["stages"]
    assert [stage["add"]["heat pump"] for stage in stages] == approx([100, 50])
    cell = {"row": "grid", "column": "emission_factor", "low": 0, "high": 1, "figure": "emissions", "target": 200}
    assert ask(tables, type="threshold", design="held", **cell).answer["held"] == approx(0.6284, abs=1e-3)


def test_shed_electricity_drives_no_heat_pump():
    """Without the grid nothing runs. If the 3 kW shed by the pumps were a supply, 9 kW of heat would be served."""
    tables = {"sources": [GRID], "transformers": [HEAT_PUMP], "demands": [TOWN, PUMPS]}
    out = ask(tables, type="stress", units="grid").points[1]
    assert out.unserved == approx({"heat": 876_000, "electricity": 26_280})


@pytest.mark.parametrize(
    "tables",
    [
        {"sources": [GAS | {"peak_price": 200_000}], "transformers": [GAS_BOILER], "load": (100, 50)},
        {"sources": [GAS, GRID], "transformers": [HEAT_PUMP], "settings": {"objective": "grid_exchange"}},
    ],
)
def test_no_load_is_shed_to_save_money(tables):
    """A kWh at the peak costs 200,000 / 4,380 = 46 EUR. One from the heat pump weighs 100 / 3 as an import."""
    (point,) = ask(tables, type="sweep", **GAS_PRICE, values=0.06, design="held").points
    assert point.unserved == {}


def test_a_fraction_of_a_kwh_is_not_unserved():
    """A 1 kW house is short by 0.0001 kW x 4,380 h = 0.44 kWh."""
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | {"capacity": 1}], "load": (1, 0.5)}
    cell = {"row": "gas boiler", "column": "capacity", "values": "0.999; 0.9999"}
    short, served = ask(tables, type="sweep", **cell, design="held").points
    assert (short.unserved, served.unserved) == (approx({"heat": 4.38}, rel=1e-3), {})


def test_stress_takes_out_the_largest_firm_plant():
    """The solar field is the largest, but gives nothing at night. Then the wood boiler alone leaves 70 kW short."""
    sun = source("sun", "heat", profile="yield", capacity=500)
    plants = [GAS_BOILER | {"capacity": 100}, WOOD_BOILER | {"capacity": 30}]
    finding = ask({"sources": [GAS, WOOD, sun], "transformers": plants, "series": {"yield": [0, 1]}}, type="stress")
    assert finding.answer["failing"] == ["gas boiler"]
    assert finding.points[1].unserved == approx({"heat": 70 * 4380})


@pytest.mark.parametrize("days", [1, 10])
def test_an_outage_among_plants_with_a_minimum_load(days):
    """The load is 100 and 20 kW by turns, and the wood boiler runs from 30 to 60 kW.

    Without gas, 40 and 20 kW are short. Without wood, the gas boiler serves all at 5 ct, and wood's 600 EUR/a stay.
    """
    plants = [
        GAS_BOILER | {"capacity": 100, "min_load": 0.1},
        WOOD_BOILER | {"capacity": 60, "min_load": 0.5, "annual_cost": 10, "start_cost": 0.001},
    ]
    tables = {"sources": [GAS, WOOD], "transformers": plants, "load": [100, 20] * 12 * days}
    _, no_gas, no_wood = ask(tables, type="stress", units="gas boiler, wood boiler").points
    assert (no_gas.unserved, no_wood.unserved) == (approx({"heat": 30 * 8760}), {})
    assert no_wood.total_cost == approx(60 * 8760 * 0.05 + 600)


def test_a_funded_plant_that_is_out_earns_nothing_and_keeps_its_size():
    """The boiler alone costs 43,800, and the idle CHP 40 kW x 100 EUR/a. Its least size is still built."""
    tables = {
        "settings": {"commissioning": date(2025, 1, 1)},
        "sources": [GAS],
        "exports": [FEED_IN],
        "transformers": [GAS_BOILER, chp(capacity=40, annual_cost=100)],
        "funding": [{"label": "aid", "scheme": "kwkg", "unit": "chp", "export": "feed-in"}],
        "limits": [limit("size_min", 40, units="chp")],
    }
    finding = ask(tables, type="stress", units="chp")
    assert (finding.points[1].total_cost, column(finding, "meets_limits")) == (approx(47_800), [True, True])


def test_no_schedule_is_sought_within_limits_that_leave_demand_unserved():
    """The wood boiler gives 60 of 100 kW, which the linear model shows. Only the run without limits is scheduled."""
    plants = [GAS_BOILER | {"capacity": 100}, WOOD_BOILER | {"capacity": 60, "min_load": 0.5}]
    tables = {"sources": [GAS, WOOD], "transformers": plants, "load": [100, 20] * 12}
    schedules = []
    for limits in ([], [limit("co2", 1000)]):
        told = []
        result = operate(study(**tables, limits=limits), "gas boiler", Job(progress=told.append))
        assert unserved(result)["heat"].mean() == approx(30)
        schedules.append(sum("schedule" in text for text in told))
    assert schedules[0] == schedules[1] > 0
