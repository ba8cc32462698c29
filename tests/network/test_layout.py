"""Who is connected and what that costs, on a road with three houses. tests/maps.py has its figures."""

from datetime import date
from threading import Event

import numpy as np
import pytest
from pytest import approx

from district_model import NoDesignError, optimise
from tests.maps import HOUSES, LARGE, ROAD, SMALL, line, network, on_the_road, point
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, WOOD, WOOD_BOILER, chp, solve, study

START = {"commissioning": date(2026, 1, 1)}


def connected(result, label="net"):
    own = result.networks[label]
    return "".join(np.array(own.plan.site.buildings.ids)[own.design.on_route])


def test_all_are_connected(tmp_path):
    """100 m at 600 EUR, 900 m at 400 and 30 m at 200 are 426,000 EUR, or 21,300 a year. 140 MWh of gas cost 7,000.

    With their own heating at 15 ct, the houses would pay 21,000.
    """
    result = solve(**on_the_road(tmp_path))
    own = result.networks["net"]
    assert (own.connected, own.route_length, own.heat, own.investment, own.gap) == approx(
        (3, 1030, 140_000, 426_000, 0)
    )
    assert (result.total_cost, result.energy["net"], result.network_saving) == approx((28_300, 140_000, -7300))


def test_the_far_house_is_not_worth_its_pipe(tmp_path):
    """A and B each save 6,000 EUR on their heat, for 104,000 EUR of pipe. C would save 2,000, for 16,100 a year."""
    result = solve(**on_the_road(tmp_path, connect="choose"))
    assert (connected(result), result.network_saving) == ("AB", approx(12_000 - 5200))
    assert result.networks["net"].plan.prices.heat == approx(0.05)


@pytest.mark.parametrize(
    ("cells", "expected", "investment"),
    [
        ({"must_connect": "C"}, "ABC", 426_000),
        ({"never_connect": "A"}, "B", 82_000),
        ({"existing_pipes": "far"}, "ABC", 106_000),
        ({"existing_pipes": "near: 25; far: DN 50"}, "ABC", 66_000),  # the first 100 m are too small
        ({"street_factors": "far: 0,1"}, "ABC", 138_000),
        ({"pipe_cost_factor": 2.5}, "A", 105_000),  # B would take 155,000 more
        ({"connection_rate": 0.5}, "AB", 82_000),  # the small pipe will do, and half of the service lines
    ],
)
def test_a_cell_steers_the_choice(tmp_path, cells, expected, investment):
    result = solve(**on_the_road(tmp_path, connect="choose", **cells))
    assert (connected(result), result.networks["net"].investment) == (expected, approx(investment))


@pytest.mark.parametrize(
    ("cells", "metres"), [({}, 110), ({"forbidden_streets": "short"}, 310), ({"street_factors": "short: 4"}, 310)]
)
def test_the_route_avoids_a_street_that_is_forbidden_or_dear(tmp_path, cells, metres):
    streets = [line((0, 0), (100, 0), id="short"), line((0, 0), (0, 100), (100, 100), (100, 0), id="long")]
    result = solve(**on_the_road(tmp_path, streets, [point(110, 0, heat=20_000)], **cells))
    assert result.networks["net"].route_length == approx(metres)


def test_losses_and_the_pump_are_supplied(tmp_path):
    """1,030 m · 0.1 W/(m K) · 110 K · 8,760 h are 99,251 kWh. Without friction to speak of, the pump lifts
    140 MWh / (980.55 kg/m³ · 4.19 kJ/(kg K) · 30 K) = 4,089 m³ by 0.5 bar at 70 %, which takes 81.1 kWh."""
    wide = SMALL | {"inner_diameter": 1000, "loss_coefficient": 0.1}
    result = solve(**on_the_road(tmp_path, tables={"sources": [GAS, GRID], "pipe_sizes": [wide]}))
    assert (result.energy["gas supply"], result.energy["grid"]) == approx((239_251, 81.1), rel=1e-3)
    assert result.lcoe == approx(result.total_cost / 140_000)


def test_the_dear_last_kilowatt_hour_decides_and_not_the_mean(tmp_path):
    """Wood at 1 ct suffices for A. B would burn gas at 14 ct, and save 600 EUR for 3,100 of pipe.

    At the mean price of 7.5 ct, B would seem to save 4,500.
    """
    sources = [WOOD | {"price": 0.01, "annual_limit": 60_000}, GAS | {"price": 0.14}]
    tables = {"sources": sources, "transformers": [GAS_BOILER, WOOD_BOILER]}
    result = solve(**on_the_road(tmp_path, connect="choose", tables=tables))
    assert (connected(result), result.network_saving) == ("A", approx(9000 - 600 - 2100))


def test_the_size_of_the_plant_is_part_of_the_price(tmp_path):
    """The load has 4,380 full-load hours, so 87.6 EUR for a kW are 2 ct for a kWh."""
    tables = {"transformers": [GAS_BOILER | {"annual_cost": 87.6}]}
    result = solve((100, 0), **on_the_road(tmp_path, tables=tables))
    assert result.networks["net"].plan.prices.heat == approx(0.07)


def test_a_small_plant_serves_as_many_as_it_can(tmp_path):
    """A and B take 6.85 kW each."""
    tables = {"transformers": [GAS_BOILER | {"capacity": 10}]}
    result = solve(**on_the_road(tmp_path, connect="choose", tables=tables))
    assert connected(result) == "A"
    assert any("cannot supply a layout with 120 MWh/a" in warning for warning in result.warnings)
    with pytest.raises(NoDesignError, match="heat"):
        solve(**on_the_road(tmp_path, tables=tables))


@pytest.mark.parametrize(("capacity", "count"), [(5, 0), (30, 4), (75, 10)])
def test_like_houses_are_connected_up_to_the_size_of_the_plant(tmp_path, capacity, count):
    """Each takes 6.85 kW and 20 m of pipe, so at any price either all are worth it or none."""
    houses = [point(20 * at, 10, id=f"H{at}", heat=60_000) for at in range(1, 13)]
    tables = {"transformers": [GAS_BOILER | {"capacity": capacity}], "pipe_sizes": [LARGE | {"inner_diameter": 100}]}
    result = solve(**on_the_road(tmp_path, ROAD, houses, connect="choose", tables=tables))
    assert (result.connected, result.network_saving) == (count, approx(count * (6000 - 30 * 600 / 20)))


def test_an_empty_network_says_why(tmp_path):
    result = solve(**on_the_road(tmp_path, connect="choose", alternative_cost=0.06))
    assert (result.connected, result.total_cost, result.network_saving, result.lcoe) == (0, 0, 0, None)
    assert any("the network is empty" in warning and " A " in warning for warning in result.warnings)


def test_other_demands_count_on_both_sides_of_the_comparison(tmp_path):
    result = solve(**on_the_road(tmp_path, tables={"demands": [{"label": "pool", "bus": "heat", "profile": 100}]}))
    assert (result.cost_without_networks, result.network_saving) == approx((43_800, -7300))


@pytest.mark.parametrize(("part_of", "saving"), [("net", -8300), (None, -7300)])
def test_an_item_that_is_part_of_the_network_counts_against_it(tmp_path, part_of, saving):
    tables = {"demands": [{"label": "pool", "bus": "heat", "profile": 100}]}
    tables["costs"] = [{"label": "pump station", "annual_cost": 1000, "part_of": part_of}]
    result = solve(**on_the_road(tmp_path, tables=tables))
    assert result.network_saving == approx(saving)
    assert any("under part_of" in warning for warning in result.warnings) == (part_of is None)


def test_a_measure_cannot_be_weighed_for_the_network_alone(tmp_path):
    measure = {"label": "insulation", "demand": "net", "saving": 0.2, "capex": 100, "lifetime": 30}
    with pytest.raises(ValueError, match=r"measures!B2 \(insulation\): a saving would lower"):
        study(**on_the_road(tmp_path, tables={"measures": [measure]}))


def test_a_network_may_begin_later(tmp_path):
    """In the last 10 of 20 years, with half of its pipes' life left at the end."""
    result = solve(**on_the_road(tmp_path, connect="choose", first_year=2036, settings=START))
    assert (connected(result), result.network_saving) == ("AB", approx(6800 / 2))


def test_two_networks_each_have_their_own_layout(tmp_path):
    tables = on_the_road(tmp_path, connect="choose", never_connect="B; C")
    tables["networks"].append(network(tmp_path, label="east", plant="501000; 5600000", never_connect="A, B"))
    result = solve(**tables)
    assert (connected(result), connected(result, "east")) == ("A", "C")
    assert result.network_saving == approx(6000 - 2100 + 2000 - 100)
    assert not any("twice" in warning for warning in result.warnings)
    tables["networks"][1]["never_connect"] = "B"
    assert any("may connect A too" in warning for warning in study(**tables).warnings)


def test_own_heating_is_the_catalogues_heat_pump_with_its_grant(tmp_path):
    """Tab 10 for 10 kW in 2023: 19,820 EUR for 18 years, 380 EUR of upkeep and an SPF of 3. The BEG pays 30 %.

    Over 18 years: 19,820 · 0.7 / 18 + 380 + 20,000 / 3 · 0.3 = 3,150.8 EUR.
    """
    heating = {"label": "pump", "technology": "house_air_heat_pump", "price": 0.3, "application": date(2025, 1, 1)}
    settings = {"commissioning": date(2023, 1, 1), "horizon_years": 18}
    cells = {"alternative_cost": None, "settings": settings, "tables": {"house_heating": [heating]}}
    result = solve(**on_the_road(tmp_path, ROAD, HOUSES[2:], **cells))
    assert result.networks["net"].own_heating == approx([3150.8], rel=1e-4)
    assert list(result.households) == ["net (efh)"]
    typed = solve(**on_the_road(tmp_path, alternative_cost=None, tables={"house_heating": [heating]}))
    default = solve(**on_the_road(tmp_path, alternative_cost=None, power_price=0.3))
    assert default.networks["net"].own_heating == approx(typed.networks["net"].own_heating)


def test_stations_have_the_catalogues_price(tmp_path):
    """Tab 46 for 10 kW in 2023: 530 EUR/kW."""
    cells = {"station_cost": None, "settings": {"commissioning": date(2023, 1, 1)}}
    assert solve(**on_the_road(tmp_path, ROAD, HOUSES[2:], **cells)).investments["net (stations)"] == approx(5300)


def test_a_grant_reaches_the_pipes_and_the_choice(tmp_path):
    """At a tenth of its price, C's pipe costs 1,610 EUR a year."""
    tables = {"funding": [{"label": "aid", "scheme": "grant", "unit": "net", "rate": 0.9}]}
    result = solve(**on_the_road(tmp_path, connect="choose", tables=tables))
    assert (connected(result), result.funding["aid"]) == ("ABC", approx(0.9 * 21_300))


def test_a_grant_that_is_used_up_buys_no_more_pipe(tmp_path):
    tables = {"funding": [{"label": "aid", "scheme": "grant", "unit": "net", "rate": 0.9, "grant_max": 20_000}]}
    result = solve(**on_the_road(tmp_path, connect="choose", tables=tables))
    assert (connected(result), result.network_saving) == ("AB", approx(6800 + 1000))


@pytest.mark.parametrize(("supply", "aid"), [(90, 0.4 * 5), (110, 0)])
def test_the_bew_goes_by_the_networks_temperature_and_size(tmp_path, supply, aid):
    """5 EUR a year for each 100 invested."""
    houses = [point(10 * at, 10, heat=2000) for at in range(1, 18)]
    tables = {
        "sources": [WOOD],
        "transformers": [WOOD_BOILER],
        "funding": [{"label": "BEW", "scheme": "bew", "unit": "net"}],
    }
    result = solve(**on_the_road(tmp_path, ROAD, houses, supply_temperature=supply, settings=START, tables=tables))
    assert result.funding["BEW"] == approx(aid * (170 * 400 + 170 * 200) / 100)


@pytest.mark.parametrize("periods", [None, "2026; 2036"])
def test_a_network_that_pays_only_with_its_grant_ends_at_the_ceiling(tmp_path, periods):
    """Each house saves 600 EUR a year for 18,000 of pipe. Half is granted, and 45,000 EUR suffice for five."""
    houses = [point(20 * at, 10, heat=60_000) for at in range(1, 13)]
    funding = [{"label": "aid", "scheme": "grant", "unit": "net", "rate": 0.5, "grant_max": 45_000}]
    tables = {"pipe_sizes": [LARGE | {"inner_diameter": 100}], "funding": funding}
    cells = {"connect": "choose", "alternative_cost": 0.06, "settings": START | {"periods": periods}}
    result = solve(**on_the_road(tmp_path, ROAD, houses, tables=tables, **cells))
    assert (result.connected, result.network_saving) == (5, approx(5 * (600 - 450)))


def test_short_heat_goes_to_the_network_that_gains_most_by_it(tmp_path):
    """The plant serves A or B, and B's own heating is dearer."""
    tables = on_the_road(tmp_path, connect="choose", never_connect="B; C")
    tables["transformers"] = [GAS_BOILER | {"capacity": 10}]
    tables["networks"].append(
        network(tmp_path, label="east", connect="choose", never_connect="A; C", alternative_cost=0.3)
    )
    result = solve(**tables)
    assert (connected(result), connected(result, "east"), result.network_saving) == ("", "B", approx(15_000 - 4100))


@pytest.mark.parametrize(("models", "status"), [(0, "feasible"), (1, "skipped")])
def test_a_search_that_is_stopped_gives_no_verdict_on_the_network(tmp_path, models, status):
    """Its first layout has A and B. A plant of 10 kW cannot serve that, but it can serve A."""
    stop, priced = Event(), []

    def progress(text):
        priced.extend([text] * text.startswith("pricing"))
        if len(priced) > models:
            stop.set()

    tables = {"transformers": [GAS_BOILER | {"capacity": 10 if models else 100}]}
    try:
        found = optimise(
            study(**on_the_road(tmp_path, connect="choose", tables=tables)), progress=progress, interrupted=stop
        )
    except NoDesignError as error:
        found = error
    assert found.status == status


def test_the_beg_funds_no_mains(tmp_path):
    tables = {"funding": [{"label": "BEG", "scheme": "beg", "unit": "net", "buildings": 3}]}
    assert solve(**on_the_road(tmp_path, settings=START, tables=tables)).funding["BEG"] == approx(0.3 * 6000 / 20)


def test_the_size_of_the_chosen_network_reaches_the_schemes(tmp_path):
    """A and B: 100 m of DN 50 and 120 m of DN 25."""
    funding = [
        {"label": "KWKG", "scheme": "kwkg_network", "unit": "net", "unverified": True},
        {"label": "WPG", "scheme": "wpg", "buildings": 30},
    ]
    tables = {"exports": [FEED_IN], "transformers": [chp()], "funding": funding}
    found = optimise(study(**on_the_road(tmp_path, connect="choose", settings=START, tables=tables))).study
    kwkg, wpg = found.funding
    assert (kwkg.network_length, kwkg.pipe_diameter, wpg.network_length) == approx((0.22, 8000 / 220, 0.22))
    assert (kwkg.unit, wpg.buildings) == (("net (mains)", "net (service lines)"), 30)


def test_the_tariff_is_for_each_building(tmp_path):
    """Two buildings pay 120 MWh · 10 ct, 2 · 500 EUR and 60 kW · 20 EUR a year, and 2 · 4,000 once. It costs 11,200."""
    tariff = {"price": 0.1, "base_fee": 500, "capacity_price": 20, "connection_fee": 4000}
    assert solve(**on_the_road(tmp_path, connect="choose", **tariff)).profit == approx(14_200 + 400 - 11_200)


def test_service_lines_are_bought_as_the_owners_join(tmp_path):
    """The mains at once, for all. Half of 6,000 EUR in 2026 and in 2036, of which half the life is left at the end."""
    rate = "2026: 0.5; 2035: 0.5; 2036: 1"
    result = solve(**on_the_road(tmp_path, connection_rate=rate, settings=START | {"periods": "2026; 2036"}))
    bought = {(one.label, one.year): one.investment for one in result.purchases}
    assert bought == approx(
        {("net (mains)", 2026): 420_000, ("net (service lines)", 2026): 3000, ("net (service lines)", 2036): 3000}
    )
    assert [period.energy["net"] for period in result.periods] == approx([70_000, 140_000])
    assert result.network_saving == approx(0.75 * 14_000 - (423_000 + 1500) / 20)


def test_pipes_of_ones_own_must_rise_in_size(tmp_path):
    with pytest.raises(ValueError, match=r"pipe_sizes!C3 \(large\): it is no wider"):
        study(**on_the_road(tmp_path, tables={"pipe_sizes": [SMALL, LARGE | {"inner_diameter": 20}]}))
