"""Periods in a town that takes 100 kW all year, 876 MWh, from 2030 to 2049. Most tests have no interest."""

from datetime import date

import pytest
from pytest import approx

from district_model import InputError, NoDesignError, analyse, build_model, optimise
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
    paid_by_year,
    solve,
    source,
    study,
)

YEAR = 876_000
TOWN = {"label": "town", "bus": "heat", "profile": "load"}
BOILER = GAS_BOILER | {"capex": 200, "lifetime": 20}
HALF_THEN_ALL = [TOWN | {"connection_rate": "2030: 0.5; 2039: 0.5; 2040: 1"}]


def dated(periods=None, **more):
    return {"commissioning": date(2030, 1, 1), "interest_rate": 0, "periods": periods} | more


def bought(result):
    return [(one.label, one.year, pytest.approx(one.size, abs=1e-6)) for one in result.purchases]


def test_a_plant_grows_with_the_connection_rate():
    """50 kW cost 10,000 EUR in 2030 and again in 2040. Half of the second is left at the horizon.

    Gas for 75 kW on average is 32,850 EUR/a, and the plants 15,000 over 20 years.
    """
    result = solve(settings=dated("2030; 2040"), demands=HALF_THEN_ALL, sources=[GAS], transformers=[BOILER])
    assert bought(result) == [("gas boiler", 2030, 50), ("gas boiler", 2040, 50)]
    assert (result.total_cost, result.investment) == approx((32_850 + 750, 20_000))
    assert result.business_case.net[[0, 1, 10, 11, 20]] == approx([-10_000, 500, -9_500, 1000, 6000])
    assert (result.capacity["gas boiler"], result.emissions) == approx((100, 0.2 * 657))


def test_the_lcoe_discounts_the_heat_like_the_cost():
    """At 5 %, ten years are worth 7.7217 and the next ten 4.7405: 25,000 EUR fall on 438,000 · 17.2027 kWh."""
    costs = [{"label": "pipes", "capex": 25_000, "lifetime": 20}]
    tables = {"demands": HALF_THEN_ALL, "sources": [GAS], "transformers": [GAS_BOILER], "costs": costs}
    result = solve(settings=dated("2030; 2040", interest_rate=0.05), **tables)
    assert result.lcoe == approx(0.05 + 25_000 / (438_000 * 17.2027), rel=1e-6)


def test_an_old_plant_runs_to_the_end_of_its_life_and_a_successor_follows():
    """The old boiler burns 0.05 / 0.8 for 6 years. The new one at 0.9 saves 6,083 EUR/a, but costs 10,000 a year."""
    old = GAS_BOILER | {"label": "old", "efficiency": 0.8, "capacity": 100, "remaining_life": 6}
    result = solve(settings=dated(), sources=[GAS], transformers=[old, BOILER | {"efficiency": 0.9, "capex": 2000}])
    assert bought(result) == [("gas boiler", 2036, 100)]
    assert result.total_cost == approx((6 * 54_750 + 14 * (43_800 / 0.9 + 10_000)) / 20)
    assert "periods that begin in 2030; 2036" in " ".join(result.warnings)


def test_a_price_and_an_emission_factor_follow_their_paths_year_by_year():
    """From 5 ct in 2030 to 10 ct in 2040, the mean of the years is 8.625 ct. No escalation comes on top.

    The factor falls from 0.2 to nothing by 2040, which is 1.1 kg in all. At 100 EUR/t, that costs 96,360 EUR.
    """
    gas = GAS | {"price": "2030: 0.05; 2040: 0.1", "emission_factor": "2030: 200 g/kWh; 2040: 0"}
    result = solve(
        settings=dated("2030; 2045", co2_price=100, fuel_escalation=0.1), sources=[gas], transformers=[GAS_BOILER]
    )
    assert result.total_cost == approx(YEAR * 0.08625 + 96_360 / 20)
    assert result.emissions_by_year[[0, 5, 10]] == approx([175.2, 87.6, 0])
    assert result.emissions == approx(876 * 1.1 / 20)


def test_a_later_limit_is_seen_from_the_start():
    """No CO2 from 2032. Gas would save 26,280 EUR in each of two years, but its boiler costs 60,000."""
    plants = [BOILER | {"capex": 600}, WOOD_BOILER | {"capex": 600, "lifetime": 20}]
    tables = {"sources": [GAS, WOOD], "transformers": plants}
    early = solve(settings=dated(), limits=[limit("co2", 0, first_year=2032)], **tables)
    assert bought(early) == [("wood boiler", 2030, 100)]
    late = solve(settings=dated(), limits=[limit("co2", 0, first_year=2033)], **tables)
    assert bought(late) == [("gas boiler", 2030, 100), ("wood boiler", 2033, 100)]


def test_a_limit_and_a_temperature_have_their_value_in_the_first_year_of_each_period():
    """The pump gives the share that is asked for: 20 kW at a COP of 0.5 · 333.15 / 50, then 60 at 0.5 · 313.15 / 30."""
    pump = HEAT_PUMP | {"efficiency": None, "quality_grade": 0.5, "temperature_difference": 0, "source_temperature": 10}
    result = solve(
        settings=dated("2030; 2040"),
        sources=[GAS, GRID],
        transformers=[GAS_BOILER, pump | {"sink_temperature": "2030: 60; 2040: 40"}],
        limits=[limit("renewable_share", "2030: 0.2; 2040: 0.6")],
    )
    assert [period.energy["grid"] for period in result.periods] == approx(
        [175_200 / 3.3315, 525_600 / 5.21917], rel=1e-5
    )


def test_what_is_bought_keeps_the_cost_and_the_efficiency_of_its_year():
    """The second 50 kW cost 3,000 EUR/kW and burn at 1. The first go on at 0.8, since a new one would not pay."""
    boiler = BOILER | {"capex": "2030: 4000; 2040: 3000", "efficiency": "2030: 0.8; 2040: 1", "maintenance": 0.01}
    settings = dated("2030; 2040", capital_escalation=0.05)
    result = solve(settings=settings, demands=HALF_THEN_ALL, sources=[GAS], transformers=[boiler])
    assert [one.investment for one in result.purchases] == approx([200_000, 150_000])
    assert result.periods[1].energy["gas supply"] == approx(438_000 / 0.8 + 438_000)
    assert result.periods[1].total_cost == approx(0.05 * 985_500 + 17_500 + 3500)


def test_a_capex_without_a_path_rises_until_it_is_paid_and_so_does_its_grant():
    grant = {"label": "aid", "scheme": "grant", "unit": "gas boiler", "rate": 0.25}
    tables = {
        "demands": HALF_THEN_ALL,
        "sources": [GAS],
        "transformers": [BOILER | {"maintenance": 0.1}],
        "funding": [grant],
    }
    result = solve(settings=dated("2030; 2040", capital_escalation=0.02), **tables)
    assert result.purchases[1].investment == approx(10_000 * 1.02**10)
    assert [paid_by_year(result, "aid")[year] for year in (0, 10)] == approx([2500, 2500 * 1.02**10])


def test_a_life_that_ends_with_a_period_opens_the_choice_and_another_is_renewed():
    """Gas is dearer than wood from 2040. A boiler of 10 years then goes; one of 8 is bought in 2030, 2038 and 2046."""
    sources = [GAS | {"price": "2039: 0.05; 2040: 0.2"}, WOOD]
    wood = WOOD_BOILER | {"capex": 100, "lifetime": 10}

    def investments(life):
        result = solve(settings=dated("2030; 2040"), sources=sources, transformers=[BOILER | {"lifetime": life}, wood])
        paid = sum(line.payments for line in result.ledger if line.owner == "gas boiler")
        return {year: value for year, value in enumerate(paid.round(3).tolist()) if value}

    assert investments(10) == {0: 20_000}
    assert investments(8) == {0: 20_000, 8: 20_000, 16: 20_000, 20: -10_000}


@pytest.mark.parametrize(("fixed", "sizes"), [(4_000, [50, 50]), (12_000, [100])])
def test_a_fixed_cost_decides_between_one_purchase_and_two(fixed, sizes):
    """Waiting with 50 kW saves half of their 10,000 EUR, and costs half of the fixed sum: it pays below 10,000."""
    boiler = BOILER | {"fixed_capex": fixed, "capacity_min": 30, "capacity_max": 200}
    result = solve(settings=dated("2030; 2040"), demands=HALF_THEN_ALL, sources=[GAS], transformers=[boiler])
    assert [one.size for one in result.purchases] == approx(sizes)
    assert result.total_cost == approx(32_850 + min(15_000 + 1.5 * fixed, 20_000 + fixed) / 20)
    assert result.status == "optimal"


def test_all_purchases_share_the_largest_size_and_an_annual_limit():
    """Only 70 kW of the cheap boiler fit. Its gas is limited to 60 kW all year, however often the pipe is widened."""
    tables = {"settings": dated("2030; 2040"), "demands": HALF_THEN_ALL}
    narrow = solve(**tables, sources=[GAS, WOOD], transformers=[BOILER | {"capacity_max": 70}, WOOD_BOILER])
    assert [one.size for one in narrow.purchases] == approx([50, 20])
    gas = GAS | {"capex": 10, "lifetime": 20, "annual_limit": 525_600, "standing_charge": 1000}
    scarce = solve(**tables, sources=[gas, WOOD], transformers=[GAS_BOILER, WOOD_BOILER])
    assert scarce.periods[1].total_cost == approx(525_600 * 0.05 + 350_400 * 0.08 + 1000 + 30)


def test_purchases_of_one_row_fail_one_at_a_time():
    """Two old units of 50 kW hold the reserve at first. At 100 kW of load, one more of 50 suffices."""
    old = GAS_BOILER | {"label": "old", "capacity": 50}
    tables = {
        "demands": HALF_THEN_ALL,
        "sources": [GAS],
        "transformers": [old, BOILER],
        "limits": [limit("n_minus_1", 1)],
    }
    assert bought(solve(settings=dated("2030; 2040"), **tables)) == [("gas boiler", 2030, 50), ("gas boiler", 2040, 50)]


def test_a_row_that_is_added_to_counts_once_among_the_plants_built():
    plants = [BOILER | {"capacity_max": 200}, WOOD_BOILER | {"capex": 1, "lifetime": 20, "capacity_max": 200}]
    tables = {
        "sources": [GAS, WOOD],
        "transformers": plants,
        "limits": [limit("max_built", 1, units="gas boiler, wood boiler")],
    }
    assert [
        one.size for one in solve(settings=dated("2030; 2040"), demands=HALF_THEN_ALL, **tables).purchases
    ] == approx([50, 50])


def test_a_minimum_load_holds_in_each_period():
    """The boiler of 100 kW gives 40 kW or more. Wood serves the low step while it is 30 kW, but not once it is 60."""
    plants = [GAS_BOILER | {"capacity": 100, "min_load": 0.4}, WOOD_BOILER | {"capex": 20, "lifetime": 20}]
    result = solve(
        (100, 60), settings=dated("2030; 2040"), demands=HALF_THEN_ALL, sources=[GAS, WOOD], transformers=plants
    )
    assert [period.energy["wood supply"] for period in result.periods] == approx([30 * 4380, 0])
    assert bought(result) == [("wood boiler", 2030, 30)]


def test_substations_and_connection_fees_come_as_the_houses_connect():
    stations = {"label": "stations", "capex": 80_000, "lifetime": 20, "maintenance": 0.01, "grows_with": "town"}
    town = HALF_THEN_ALL[0] | {"price": 0.05, "base_fee": 1000, "connection_fee": 30_000}
    result = solve(
        settings=dated("2030; 2040"), demands=[town], sources=[GAS], transformers=[GAS_BOILER], costs=[stations]
    )
    assert result.business_case.net[[0, 1, 10, 11, 20]] == approx([-25_000, 100, -24_900, 200, 20_200])


def test_a_cost_item_counts_in_its_years_and_needs_no_period():
    costs = [
        {"label": "rent", "annual_cost": 1000, "first_year": 2032, "last_year": 2034},
        {"label": "roof", "capex": 8000, "lifetime": 40, "first_year": 2040},
    ]
    result = solve(settings=dated(), sources=[GAS], transformers=[GAS_BOILER], costs=costs)
    assert len(result.periods) == 1
    assert result.total_cost == approx(43_800 + (3000 + 2000) / 20)


def test_the_catalogue_gives_each_year_its_own_figures():
    """The KWW's grid power emits 110 g/kWh in 2030, 45 in 2035 and 25 in 2040."""
    grid = {"label": "grid", "technology": "grid_electricity", "bus": "power", "price": 0.1}
    result = solve(settings=dated("2030; 2040"), sources=[grid], transformers=[HEAT_PUMP])
    assert result.emissions_by_year[[0, 5, 10]] == approx([292 * grams / 1000 for grams in (110, 45, 25)])


@pytest.mark.parametrize(("cells", "warns"), [({}, True), ({"emission_factor": 0.3}, False)])
def test_a_dated_cost_item_says_that_it_brings_the_catalogues_factors_by_year(cells, warns):
    grid = {"label": "grid", "technology": "grid_electricity", "bus": "power", "price": 0.1} | cells
    rent = {"label": "rent", "annual_cost": 1, "first_year": 2032}
    read = study(settings=dated(), sources=[grid], transformers=[HEAT_PUMP], costs=[rent])
    assert ("emission factors are taken year by year" in " ".join(read.warnings)) == warns


def test_the_law_goes_by_the_year_of_each_purchase():
    """The BEW's tables end with 2030, so the second half of the heat pump gets neither grant nor aid."""
    bew = {"label": "aid", "scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump", "buildings": 30}
    bew |= {"heat_pump_aid": 0.01}
    pump = HEAT_PUMP | {"capex": 1000, "lifetime": 20, "maintenance": 0.2}  # too dear to buy ahead for the grant
    town = TOWN | {"connection_rate": "2030: 0.5; 2034: 0.5; 2035: 1"}
    result = solve(settings=dated("2030; 2035"), demands=[town], sources=[GRID], transformers=[pump], funding=[bew])
    assert paid_by_year(result, "aid") == approx([20_000, *[4380] * 10, *[0] * 10])
    assert "what is bought from 2035-01-01 on gets nothing" in " ".join(result.warnings)


def test_operating_aid_runs_from_the_year_of_its_purchase():
    bew = {"label": "aid", "scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump", "buildings": 30}
    pump = HEAT_PUMP | {"capex": 1000, "lifetime": 20, "capacity": 100, "first_year": 2029}
    wood = WOOD_BOILER | {"last_year": 2028}
    settings = dated(commissioning=date(2026, 1, 1))
    result = solve(
        settings=settings, sources=[GRID, WOOD], transformers=[wood, pump], funding=[bew | {"heat_pump_aid": 0.01}]
    )
    assert paid_by_year(result, "aid") == approx([0, 0, 0, 40_000, *[8760] * 10, *[0] * 7])


def test_the_kwkg_hours_are_used_up_by_the_periods_as_they_ran():
    """1,752 h in each of 5 years leave 3,240 of 12,000 h: one year at the cap of 3,000, and 240. 100 kW get 5 ct."""
    row = {"label": "aid", "scheme": "kwkg", "unit": "chp", "export": "feed-in", "feed_in_premium": 0.05}
    row |= {"full_load_hours": 3000, "total_hours": 12_000}
    result = solve(
        (125, 125),
        settings=dated("2026; 2031", commissioning=date(2026, 1, 1)),
        demands=[TOWN | {"connection_rate": "2030: 0.2; 2031: 1"}],
        sources=[GAS],
        exports=[FEED_IN],
        transformers=[chp(capacity=100)],
        funding=[row],
    )
    assert paid_by_year(result, "aid") == approx([0, *[8760] * 5, 15_000, 1200, *[0] * 13])


def test_a_standing_eeg_plant_runs_until_its_payment_ends():
    """A kWh of power takes 12.5 ct of gas and spares 6.25. It pays at 19 ct, and not at the market's 4."""
    row = {"label": "aid", "scheme": "eeg_standing", "unit": "chp", "export": "feed-in", "reference_value": 0.19}
    tables = {"sources": [GAS], "exports": [FEED_IN], "transformers": [GAS_BOILER, chp(capacity=40)]}
    result = solve(settings=dated(), funding=[row | {"last_year": 2032}], **tables)
    assert paid_by_year(result, "aid") == approx([0, *[0.15 * 350_400] * 3, *[0] * 17])
    assert [period.energy["chp"] for period in result.periods] == approx([350_400, 0])


def test_the_program_picks_the_years_in_which_a_path_jumps():
    town = TOWN | {"connection_rate": "2032: 0.2; 2033: 0.6; 2040: 0.6; 2041: 1"}
    read = study(settings=dated(), demands=[town], sources=[GAS], transformers=[BOILER])
    assert "periods that begin in 2030; 2033; 2041." in " ".join(read.warnings)


def test_an_end_within_a_given_period_splits_it():
    plants = [GAS_BOILER | {"capacity": 100, "remaining_life": 6}, WOOD_BOILER]
    result = solve(settings=dated("2030; 2040"), sources=[GAS, WOOD], transformers=plants)
    assert result.first_years == [2030, 2036, 2040]
    assert "this changes the district in 2036" in " ".join(result.warnings)


def test_a_period_without_a_design_is_named():
    plants = [GAS_BOILER | {"capacity": 100, "remaining_life": 6}, WOOD_BOILER | {"annual_cost": 5, "capacity_max": 60}]
    with pytest.raises(NoDesignError, match=r'In the period from 2036: .*"wood boiler: capacity_max".*reach is 100'):
        solve(settings=dated(), sources=[GAS, WOOD], transformers=plants)


@pytest.mark.parametrize(
    ("settings", "boiler", "cause"),
    [
        (dated("2031; 2040"), {}, r"settings!B\d: the first period begins in 2030"),
        (dated("2030; 2050"), {}, "the horizon ends with 2049"),
        (dated("2030; 2040; 2035"), {}, "whole years that rise"),
        (dated("2030; 2040", operation="rules"), {}, "the rules run one year"),
        ({}, {"first_year": 2035}, r"transformers!\w2 \(gas boiler\): this goes by calendar years"),
        (dated(), {"remaining_life": 5}, "for a plant that is there already"),
        (dated(), {"first_year": 2040, "last_year": 2035}, "last_year is before first_year"),
        (dated(), {"lifetime": "2030: 10; 2040: 20"}, "lifetime cannot go by year"),
        (dated(), {"efficiency": "2030: 0.9; 2040: -1"}, "efficiency is -1 but must be above 0"),
        (dated("2030; 2040"), {"efficiency": "2030: 0.9; 2040: 9"}, r"\(gas boiler\) from 2040"),
    ],
)
def test_mistakes_name_their_cell(settings, boiler, cause):
    with pytest.raises(InputError, match=cause):
        study(settings=settings, sources=[GAS], transformers=[BOILER | boiler])


def test_a_sweep_holds_each_purchase_and_a_stress_test_fails_the_largest():
    read = study(settings=dated("2030; 2040"), demands=HALF_THEN_ALL, sources=[GAS], transformers=[BOILER])
    found = analyse(
        read, {"type": "sweep", "row": "gas supply", "column": "price", "values": [0.1]}, {"type": "stress"}
    )
    assert [point.total_cost for point in found["sweep"].points] == approx([65_700 + 750] * 2)
    assert found["stress"].points[1].unserved == approx({"heat": 438_000})
    with pytest.raises(InputError, match="front asks about one operating year"):
        analyse(read, {"type": "front"})


def test_a_relative_sweep_scales_the_whole_path():
    """The mean of the years is 8.625 ct."""
    gas = GAS | {"price": "2030: 0.05; 2040: 0.1"}
    read = study(settings=dated("2030; 2040"), sources=[gas], transformers=[GAS_BOILER])
    sweep = {"type": "sweep", "row": "gas supply", "column": "price", "values": [1, 2], "relative": "yes"}
    assert [point.total_cost for point in analyse(read, sweep)["sweep"].points[:2]] == approx([75_555, 151_110])


def test_the_purchases_share_the_ceiling_of_their_grant():
    """Half of each 10,000 EUR would be granted, but 7,000 is the most."""
    grant = {"label": "aid", "scheme": "grant", "unit": "gas boiler", "rate": 0.5, "grant_max": 7000}
    tables = {"demands": HALF_THEN_ALL, "sources": [GAS], "transformers": [BOILER | {"maintenance": 0.1}]}
    result = solve(settings=dated("2030; 2040"), funding=[grant], **tables)
    assert paid_by_year(result, "aid") == approx([5000, *[0] * 9, 2000, *[0] * 10], abs=1e-6)


def test_a_replacement_costs_what_the_path_says():
    """100 kW are bought in 2030 and 2042. A third of the second life is left at the horizon."""
    boiler = BOILER | {"capacity": 100, "capex": "2030: 200; 2042: 90", "lifetime": 12}
    result = solve(settings=dated("2030"), sources=[GAS], transformers=[boiler])
    assert result.total_cost == approx(43_800 + (20_000 + 9000 - 3000) / 20)


def test_a_limit_gets_a_period_at_each_point_of_its_path_or_a_warning():
    tables = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER, WOOD_BOILER]}
    tables["limits"] = [limit("renewable_share", "2030: 0.3; 2040: 0.8; 2045: 1")]
    result = solve(settings=dated(), **tables)
    shares = result.by_year(lambda period: period.renewable_share)
    assert [shares[year - 2030] for year in (2030, 2040, 2045)] == approx([0.3, 0.8, 1])
    for periods in ("2030", "2030; 2032"):
        assert "where the path goes on to 1." in " ".join(study(settings=dated(periods), **tables).warnings)


def test_the_heat_of_pvt_goes_and_comes_with_its_modules():
    pv = source("pv", "power", profile=1, capex=100, lifetime=10, capacity_max=40)
    heat = source("pvt", "heat", profile=0.5, same_size_as="pv", heat_class="renewable")
    result = solve(settings=dated("2030; 2040"), sources=[GAS, pv, heat], exports=[FEED_IN], transformers=[GAS_BOILER])
    assert sorted(bought(result)) == [("pv", 2030, 40), ("pv", 2040, 40), ("pvt", 2030, 40), ("pvt", 2040, 40)]


def test_a_standing_eeg_plant_is_paid_until_new_year():
    """The last operating year begins on 1 October, and has 92 paid days."""
    row = {"label": "aid", "scheme": "eeg_standing", "unit": "chp", "export": "feed-in", "reference_value": 0.19}
    tables = {"sources": [GAS], "exports": [FEED_IN], "transformers": [GAS_BOILER, chp(capacity=40)]}
    result = solve(settings=dated(commissioning=date(2030, 10, 1)), funding=[row | {"last_year": 2032}], **tables)
    assert paid_by_year(result, "aid")[1:5] == approx([52_560, 52_560, 52_560 * 92 / 365, 0])


def test_a_purchase_that_idles_an_earlier_one_is_named():
    """The later boiler saves 43,800 EUR a year, and costs 1,000."""
    boiler = BOILER | {"efficiency": "2030: 0.5; 2040: 1"}
    result = solve(settings=dated("2030; 2040"), sources=[GAS], transformers=[boiler])
    assert 'More of "gas boiler" is bought in 2040' in " ".join(result.warnings)


def test_the_purchases_of_a_battery_do_not_feed_each_other():
    """Burning power would pay. But there is no export, so in no step can the batteries give more than the load."""
    battery = {"label": "battery", "bus": "power", "capex": "2030: 50; 2040: 10", "lifetime": 20, "capacity_max": 500}
    battery |= {"charge_efficiency": 0.9, "discharge_efficiency": 0.9, "c_rate": 1}
    result = solve(
        (100,) * 4,
        settings=dated("2030; 2040"),
        series={"spot": (-0.1, -0.1, -0.1, 0.2)},
        demands=HALF_THEN_ALL,
        sources=[GRID | {"price": "spot"}],
        transformers=[HEAT_PUMP],
        storages=[battery],
    )
    last = result.periods[-1]
    given = sum(last.operation.flows[storage.discharge] for storage in last.study.storages)
    assert given.max() == approx(100 / 3)


def test_the_tariff_of_the_first_year_leaves_out_a_later_demand():
    first = TOWN | {"customers": 20, "base_fee": 10_000}
    later = TOWN | {"label": "estate", "customers": 10, "base_fee": 10_000, "first_year": 2035}
    result = solve(settings=dated(), demands=[first, later], sources=[GAS], transformers=[GAS_BOILER])
    assert result.tariff.base_price == approx(500)


def test_a_tank_that_gets_rid_of_heat_is_said_to_dump_what_it_loses():
    """A must-run source gives 150 kW for a load of 100."""
    sun = source("sun", "heat", profile=1, capacity=150, curtailable="no", heat_class="renewable")
    tank = {"label": "tank", "bus": "heat", "capacity": 5000, "loss_rate": 0.05, "charge_efficiency": 0.9}
    result = solve(settings=dated("2030; 2040"), sources=[sun], storages=[tank], limits=[limit("renewable_share", 0.5)])
    assert result.periods[0].dumped_heat == approx({"tank": 50 * 8760})


def test_periods_have_no_one_model_to_extend():
    read = study(settings=dated("2030; 2040"), sources=[GAS], transformers=[BOILER])
    for call in (lambda: build_model(read), lambda: optimise(read, extend=lambda model: None)):
        with pytest.raises(InputError, match="each period has a model of its own"):
            call()


@pytest.mark.parametrize("solver", ["highs", pytest.param("cbc", marks=pytest.mark.cbc)])
def test_another_solver_gets_the_same_periods(solver):
    boiler = BOILER | {"fixed_capex": 4000, "capacity_max": 200}
    read = study(settings=dated("2030; 2040"), demands=HALF_THEN_ALL, sources=[GAS], transformers=[boiler])
    assert optimise(read, solver).total_cost == approx(32_850 + 21_000 / 20)
