"""Wärmenetzsysteme 4.0, the BEW and the WPG, without interest. Ten years of aid are half of it in each of twenty."""

from datetime import date

import pytest
from pytest import approx

from district_model import InputError, NoDesignError
from tests.funded import unchecked
from tests.studies import GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, paid_by_year, plant, solve, source

NETWORK = {"label": "network", "capex": 1_000_000, "lifetime": 20}


def run(row, settings=None, **tables):
    usual = {"sources": [GAS, GRID, WOOD], "transformers": [GAS_BOILER, HEAT_PUMP], "costs": [NETWORK]}
    settings = {"interest_rate": 0, "commissioning": date(2026, 1, 1)} | (settings or {})
    return solve(funding=[{"label": "aid", "unit": "network", **row}], settings=settings, **usual | tables)


def with_pump(cop, price=0.3, settings=None, **row):
    aid = {"scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump"} | row
    return run(aid, settings, sources=[GRID | {"price": price}], transformers=[HEAT_PUMP | {"efficiency": cop}])


@pytest.mark.parametrize(("scop", "cents"), [(2.5, 5.5), (3, 4.65), (4, 3.5875), (5, 2.95)])
def test_the_aid_for_a_heat_pump_goes_by_its_scop_for_ten_years(scop, cents):
    result = with_pump(scop)
    assert paid_by_year(result, "aid") == approx([0, *[8760 * cents] * 10, *[0] * 10])
    assert result.funding["aid"] == approx(8760 * cents / 2)


def test_the_aid_is_at_most_nine_tenths_of_each_years_electricity():
    """292 MWh at 10, 12.5, 15.6 ct and so on. From the third year the formula's 40,734 EUR is the lesser."""
    paid = paid_by_year(with_pump(3, price=0.1, settings={"electricity_escalation": 0.25}), "aid")
    assert paid[1:5] == approx([26_280, 32_850, 40_734, 40_734])


def test_an_own_rate_is_still_capped_on_the_source_heat():
    assert with_pump(3, heat_pump_aid=0.08).funding["aid"] == approx(584_000 * 0.092 / 2)


def test_the_least_scop_steers_the_operation():
    """100 kW at a COP of 3 leave room for 66.7 kW at 2: 166.7 over 66.7 is 2.5."""
    aid = {"scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump"}
    plants = [WOOD_BOILER, HEAT_PUMP | {"efficiency": "cop"}]
    tables = {"sources": [WOOD, GRID | {"price": 0.05}], "transformers": plants}
    result = run(aid, series={"cop": [3, 2]}, **tables)
    assert result.flows["heat pump", "heat"].tolist() == approx([100, 200 / 3])


def test_solar_heat_gets_its_cent_and_dumped_heat_none():
    sun = source("sun", "heat", profile=1, capacity=500, heat_class="renewable")
    aid = {"scheme": "bew", "unit": "sun", "operating_aid": "sun"}
    result = run(aid, sources=[sun], transformers=[], exports=[{"label": "cooler", "bus": "heat"}])
    assert (result.funding["aid"], result.energy["cooler"]) == approx((4380, 0))


def test_a_heat_pump_on_its_own_power_needs_the_unverified_rule():
    tables = {"sources": [source("wind", "power", profile=1, capacity=50)], "transformers": [HEAT_PUMP]}
    aid = {"scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump"}
    assert run(aid | {"unverified": True}, **tables).funding["aid"] == approx(8760 * 2.6 / 2)
    with pytest.raises(InputError, match="could not be checked"):
        run(aid, **tables)
    with pytest.raises(InputError, match="a bus that one source alone feeds"):
        run(aid, **tables | {"sources": [*tables["sources"], GRID]})


@pytest.mark.parametrize(
    ("row", "share"), [({}, 0.9), ({"fossil_share_max": 0.2}, 0.8), ({"fossil_share_max": 1}, 0.75)]
)
def test_the_bew_grant_changes_the_design(row, share):
    """Gas is the cheaper, so the heat pump gives only what the conditions ask for."""
    result = run({"scheme": "bew"} | row)
    assert (result.funding["aid"], result.renewable_share) == approx((20_000, share))


def test_the_bew_limits_biomass_in_a_long_network():
    result = run({"scheme": "bew", "unverified": True, "network_length": 30}, transformers=[WOOD_BOILER, HEAT_PUMP])
    assert result.energy["wood boiler"] == approx(0.35 * 876_000)


def test_too_small_a_network_gets_nothing_and_is_held_to_nothing():
    result = run({"scheme": "bew", "buildings": 16, "dwellings": 100})
    assert (result.funding["aid"], result.renewable_share) == (0, 0)
    assert any("more than 16 buildings" in warning for warning in result.warnings)


def test_a_condition_out_of_reach_is_named():
    with pytest.raises(NoDesignError, match=r'"aid: renewable heat" \(75 %\).*can reach is 50 %'):
        run({"scheme": "bew"}, transformers=[GAS_BOILER, HEAT_PUMP | {"capacity": 50}])


def test_a_network_that_needs_too_much_fossil_heat_is_designed_without_the_bew():
    """The heat pump can give 80 % and no more. Without the aid's conditions, the cheaper gas gives all."""
    plants = [GAS_BOILER, HEAT_PUMP | {"capacity": 80}]
    result = run({"scheme": "bew"}, transformers=plants)
    assert (result.funding["aid"], result.total_cost) == approx((0, 43_800 + 50_000))
    assert any('"aid" is not met. Heat from fossil boilers' in warning for warning in result.warnings)
    with pytest.raises(NoDesignError, match=r'"aid: fossil boilers" \(10 %\).*can reach is 20 %'):
        run({"scheme": "bew", "fossil_share_max": 0.1}, transformers=plants)


@pytest.mark.parametrize(
    ("row", "rate"), [({}, 0.2), ({"sme": True}, 0.3), ({"renewable_share": 0.9, "unverified": True}, 0.28)]
)
def test_wns4(row, rate):
    """Wood is cheaper than the heat pump, but counts only as far as the heat pump gives as much."""
    plants = [GAS_BOILER, WOOD_BOILER, HEAT_PUMP]
    result = run({"scheme": "wns4", "buildings": 100, "commissioning": date(2018, 1, 1)} | row, transformers=plants)
    assert result.funding["aid"] == approx(50_000 * rate)
    assert result.energy["heat pump"] == approx(876_000 * row.get("renewable_share", 0.5) / 2)
    assert result.energy["gas boiler"] == approx(87_600)


def test_a_grant_at_its_ceiling_no_longer_steers():
    """A kW of wood saves 262.80 EUR/a and costs 300, or 150 with the grant. But the network uses all of that."""
    wood = WOOD_BOILER | {"capex": 6000, "lifetime": 20}
    row = {"scheme": "grant", "unit": "network, wood boiler", "rate": 0.5, "grant_max": 400_000}
    result = run(row, sources=[GAS, WOOD | {"price": 0.02}], transformers=[GAS_BOILER, wood])
    assert (result.capacity["wood boiler"], result.funding["aid"], result.status) == (0, approx(20_000), "optimal")


def test_a_near_miss_of_a_wpg_quota_is_not_shown_as_the_quota():
    plants = [GAS_BOILER, WOOD_BOILER | {"capacity": 64.99}]
    result = run({"scheme": "wpg", "unit": None}, sources=[GAS, WOOD | {"price": 0.01}], transformers=plants)
    assert (result.conditions["aid"][0].reached, result.conditions["aid"][0].met) == ("64.9%", False)


def test_the_wpg_checks_and_enforces_nothing():
    plants = [GAS_BOILER, WOOD_BOILER | {"capacity": 70}]
    row = {"scheme": "wpg", "unit": None, "network_length": 60}
    result = run(row, sources=[GAS, WOOD | {"price": 0.01}], transformers=plants)
    assert {check.name: check.met for check in result.conditions["aid"]} == {
        "Renewable heat in a new network": True,
        "Renewable heat from 2030": True,
        "Renewable heat from 2040": False,
        "Renewable heat from 2045": False,
        "Biomass in a new network": False,
        "Biomass from 2045": False,
    }


def test_a_fossil_boiler_gets_no_grant():
    """Only the network does: 40 % of 1,000,000 EUR over 20 years. With the boiler's 100,000 it would be 22,000."""
    boiler = GAS_BOILER | {"capacity": 100, "capex": 1000, "lifetime": 20}
    result = run({"scheme": "bew", "unit": "network, gas boiler"}, transformers=[boiler, HEAT_PUMP])
    assert result.funding["aid"] == approx(20_000)
    assert any(text.startswith('funding!B2 (aid): "gas boiler" is a fossil plant') for text in result.warnings)


def test_the_bew_has_a_ceiling_and_a_highest_temperature():
    """40 % of 300 million are cut to 100. Above 95 °C there is nothing."""
    assert run({"scheme": "bew"}, costs=[NETWORK | {"capex": 3e8}]).funding["aid"] == approx(1e8 / 20)
    assert [run({"scheme": "bew", "supply_temperature": t}).funding["aid"] for t in (95, 96)] == approx([20_000, 0])


def test_what_the_bew_leaves_open_is_listed():
    result = run({"scheme": "bew"}, transformers=[WOOD_BOILER])
    assert unchecked(result) == {"Funding gap", "Size", "Supply temperature", "Share of biomass"}


@pytest.mark.parametrize("row", [{"rate": 0}, {"grant_max": 0}, {"unit": "heat pump"}])
def test_a_row_with_nothing_to_pay_asks_for_nothing(row):
    """Gas stays, at 43,800 EUR/a beside the network's 50,000."""
    result = run({"scheme": "bew"} | row)
    assert result.total_cost == approx(93_800)
    assert any("nothing to pay" in warning for warning in result.warnings)


@pytest.mark.parametrize(("cop", "row"), [(2.4, {}), (2, {"aid_years": 0}), (2, {"heat_pump_aid": 0})])
def test_a_heat_pump_that_can_get_no_aid_may_still_run(cop, row):
    result = with_pump(cop, unit="heat pump, network", **row)
    assert (result.energy["heat pump"], result.funding["aid"]) == approx((876_000, 20_000))


def test_a_heat_pump_is_aided_on_its_useful_heat_alone():
    """It must give 200 kW, of which 100 are dumped. 876 MWh get the 2.95 ct of an SCOP of 5, for half the years."""
    aid = {"scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump"}
    pump = HEAT_PUMP | {"efficiency": 5, "capacity": 200, "variable_cost": -1}
    result = run(aid, sources=[GRID], transformers=[pump], exports=[{"label": "cooler", "bus": "heat"}])
    assert (result.energy["cooler"], result.funding["aid"]) == approx((876_000, 8760 * 2.95 / 2))


@pytest.mark.parametrize(
    ("supply", "row", "shares"),
    [
        (GRID, {}, ["55.8%", "80.0%"]),
        (GRID, {"renewable_power_share": 0.7}, ["70.0%", "80.0%"]),
        (source("wind", "power", profile=1, capacity=100), {}, ["100.0%", "100.0%"]),
    ],
)
@pytest.mark.parametrize("heat_class", ["renewable", None])
def test_the_wpg_counts_an_electric_boiler_by_its_electricity(supply, row, shares, heat_class):
    """§ 3 (1) no. 15 h: from the grid by the year before, and by 80 % for 2030. On its own wind in full (i)."""
    heater = plant("heater", "p2h", "power", heat_class=heat_class)
    result = run({"scheme": "wpg", "unit": None} | row, sources=[supply], transformers=[heater])
    assert [check.reached for check in result.conditions["aid"][:2]] == shares


@pytest.mark.parametrize(("size", "applies"), [({"buildings": 16}, False), ({"buildings": 3, "dwellings": 101}, True)])
def test_the_wpg_is_not_for_a_few_buildings(size, applies):
    result = run({"scheme": "wpg", "unit": None} | size)
    assert any(check.met is False for check in result.conditions["aid"]) == applies
