"""The KWKG. Without interest, over 20 years, a CHP that runs flat out gets its 30,000 hours: 1,500 a year."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from district_model import InputError, optimise
from district_model.funding.allowance import Allowance
from tests.funded import unchecked
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, HEAT_PUMP, chp, paid_by_year, plant, solve, source, study

TOWN = {"label": "town", "bus": "heat", "profile": "load"}
TODAY = {"interest_rate": 0, "commissioning": date(2026, 1, 1)}
OLD = {"commissioning": date(2018, 1, 1), "own_use": "none", "self_use_levy": 0}


def kwkg(**more):
    return {"label": "aid", "scheme": "kwkg", "unit": "chp", "export": "feed-in", **more}


def flat_out(kw, shop=0, settings=None, prices=(0.04, 0.04), minutes=60, **row):
    return solve(
        [1.25 * kw] * len(prices),
        minutes=minutes,
        series={"spot": prices},
        sources=[GAS, GRID],
        exports=[FEED_IN | {"revenue": "spot"}],
        transformers=[chp(capacity=kw)],
        demands=[TOWN, {"label": "shop", "bus": "power", "profile": shop}],
        funding=[kwkg(**row)],
        settings=TODAY | (settings or {}),
    )


@pytest.mark.parametrize(
    ("kw", "row", "cents"),
    [
        (50, {}, 16),
        (51, {}, (50 * 8 + 6) / 51),
        (100, {}, 7),
        (250, {}, 5.8),
        (500, {}, 5.1),
        (501, {}, 0),
        (501, {"bid": 0.06}, 6),
        (500, {"bid": 0.06}, 0),
        (501, {"bid": 0.06, "renewal": "modernised", "cost_share": 0.5}, 6),  # § 5 (1) no. 2
        (501, {"bid": 0.06, "renewal": "modernised", "cost_share": 0.49}, 0),
        (501, {"bid": 0.06, "renewal": "retrofitted"}, 0),
        (501, {"feed_in_premium": 0.03}, 3),
        (100_000, {}, (1450 + 1750 * 4.4 + 98_000 * 3.4) / 100_000),
        (1000, OLD, 4.75),
        (1001, OLD, 0),
        (50, OLD, 8 * 2),  # 60,000 hours
        (50, {"renewal": "modernised", "cost_share": 0.25}, 8 / 2),
        (3000, {"renewal": "retrofitted", "cost_share": 0.1}, (1450 + 1750 * 4.4 + 1000 * 3.1) / 3000 / 3),
    ],
)
def test_the_rate_goes_by_slice_class_and_tender(kw, row, cents):
    """So 500 kW get 500 x 1,500 h x 5.1 ct = 38,250 EUR/a."""
    assert flat_out(kw, **row).funding["aid"] == approx(kw * 1500 * cents / 100)


@pytest.mark.parametrize(
    ("kw", "case", "cents"),
    [(50, "small", 8), (100, "small", 3.5), (200, "small", 0), (250, "customers", 2.6), (50, "none", 0)],
)
def test_own_use(kw, case, cents):
    assert flat_out(kw, shop=kw, own_use=case).funding["aid"] == approx(kw * 1500 * cents / 100)


def test_the_hours_go_to_the_kwh_as_they_come():
    """A fifth is fed in at 16 ct and the rest earns 8: 9.6 ct on all 30,000 hours, not 16."""
    result = flat_out(50, shop=40)
    assert result.funding["aid"] == approx(50 * 1500 * 0.096)
    assert result.status == "feasible"


def test_a_tender_plant_feeds_all_in():
    assert flat_out(1000, shop=100, bid=0.05).energy["grid"] == approx(876_000)


def test_the_yearly_caps_and_their_worth_with_interest():
    hours = [3300, 3100, 2900, 2700, *[2500] * 7, 500]
    result = flat_out(500, settings={"interest_rate": 0.05})
    assert paid_by_year(result, "aid") == approx([0, *(25.5 * h for h in hours), *[0] * 8], abs=1e-4)
    present_value = sum(25.5 * h / 1.05**year for year, h in enumerate(hours, start=1))
    assert (result.funding["aid"], result.status) == (approx(present_value * 0.0802425872), "optimal")


@pytest.mark.parametrize(("counts", "hours"), [(False, 1500), (True, 375)])
def test_no_surcharge_at_prices_of_zero_or_less(counts, hours):
    """One step in four is paid. If the others use up the hours, so is one hour in four of them."""
    result = flat_out(500, prices=[0.04, 0, -0.01, 0], unpaid_hours_count=counts)
    assert result.funding["aid"] == approx(25.5 * hours)
    assert counts or paid_by_year(result, "aid")[1] == approx(25.5 * 2190)


@pytest.mark.parametrize(("start", "paid"), [(date(2025, 3, 31), 12_000), (date(2025, 4, 1), 0)])
def test_older_small_plants_are_paid_at_any_price(start, paid):
    assert flat_out(50, prices=[0, -0.01], commissioning=start).funding["aid"] == approx(paid)


@pytest.mark.parametrize(
    ("start", "permit", "is_met"),
    [
        (date(2026, 12, 31), None, True),
        (date(2027, 1, 1), None, False),
        (date(2030, 12, 31), date(2026, 5, 1), True),
        (date(2030, 1, 1), date(2025, 5, 1), False),
        (date(2028, 1, 1), date(2027, 1, 1), False),
        (date(2040, 1, 1), None, False),
    ],
)
def test_the_deadline(start, permit, is_met):
    result = flat_out(500, commissioning=start, permit=permit)
    assert result.funding["aid"] == approx(38_250 * is_met)
    assert any("Day of commissioning" in warning for warning in result.warnings) != is_met


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"commissioning": date(2015, 6, 1)}, "for start-ups from 2016-01-01 .*, not on 2015"),
        ({"commissioning": date(2021, 6, 1)}, "full levy.*yes under unverified.*self_use_levy"),
        ({"commissioning": date(2018, 1, 1)}, "own use.*could not be checked.*yes under unverified"),
        ({"bid": 0.08}, "at most 0.07"),
        ({"renewal": "modernised"}, "cost_share"),
    ],
)
def test_what_the_tables_cannot_answer_is_refused(row, message):
    with pytest.raises(InputError, match=rf"funding.*\(aid\): .*{message}"):
        flat_out(100, **row)


def test_unverified_figures_are_used_only_when_accepted_and_then_named():
    """2018 to mid-2022: 40 % of the levy on 876 MWh of own use."""
    result = flat_out(100, shop=100, commissioning=date(2018, 1, 1), unverified=True)
    levies = 0.4 * 876_000 * (0.06792 + 0.06405 + 0.06756 + 0.065 + 0.03723 * 181 / 365)
    assert result.funding["aid"] == approx(100 * 1500 * 0.035 - levies / 20)
    assert any("unverified figures" in warning and "full levy" in warning for warning in result.warnings)


def test_other_aid_on_the_same_plant_is_refused():
    grant = {"label": "more", "scheme": "grant", "unit": "chp", "rate": 0.3}
    with pytest.raises(InputError, match="grant cannot be combined with kwkg"):
        study(transformers=[chp(capacity=9, annual_cost=9)], exports=[FEED_IN], funding=[kwkg(), grant], settings=TODAY)


def chosen(cost, funding, load=(1000, 1000), **tables):
    """Against the boiler, a kW that runs all year loses 197.10 EUR/a at 4 ct, and at 6.25 ct nothing."""
    usual = {"sources": [GAS], "exports": [FEED_IN | {"revenue": 0.0625}], "settings": TODAY}
    plants = [GAS_BOILER, chp(**{"annual_cost": cost, "capacity_max": 800} | tables.pop("chp", {}))]
    return study(load, transformers=plants, funding=funding, **usual | tables)


@pytest.mark.parametrize(("cost", "kw"), [(250, 0), (200, 50), (70, 50), (55, 500)])
def test_the_rate_steers_the_size(cost, kw):
    """A kW earns 240 EUR/a up to 50 kW and 76.50 at 500. At 55 EUR, 50 kW gain 9,250 and 500 kW 10,750."""
    result = optimise(chosen(cost, [kwkg()]))
    assert (result.capacity["chp"], result.status) == (approx(kw), "optimal")
    assert optimise(chosen(cost, [])).capacity["chp"] == 0


@pytest.mark.slow
@given(st.integers(0, 2**32))
@settings(max_examples=4)
def test_no_size_beats_the_search_or_its_bound(seed):
    random = np.random.default_rng(seed)
    load, cost = random.uniform(20, 700, 6).tolist(), random.uniform(40, 200)
    tables = {
        "series": {"spot": random.uniform(-0.02, 0.14, 6).tolist()},
        "sources": [GAS, GRID],
        "exports": [FEED_IN | {"revenue": "spot"}],
        "demands": [TOWN, {"label": "shop", "bus": "power", "profile": random.uniform(0, 60)}],
        "settings": TODAY | {"interest_rate": 0.04},
    }
    found = optimise(chosen(cost, [kwkg()], load, **tables))
    sizes = (20, 50, 75, 100, 175, 250, 375, 500, 650)
    least = min(optimise(chosen(cost, [kwkg()], load, chp={"capacity": kw}, **tables)).total_cost for kw in sizes)
    assert found.total_cost - found.gap * abs(found.total_cost) <= least + 0.01
    assert found.total_cost <= least + 0.01 * abs(least)


@given(st.lists(st.integers(0, 8784), min_size=1, max_size=20), st.integers(0, 60_000), st.floats(0, 8784))
def test_the_tiers_of_an_allowance_add_up_to_its_rule(yearly, total, hours):
    allowance, left, paid = Allowance(np.array(yearly, dtype=float), total), hours, np.zeros(len(yearly))
    for width, years in allowance.tiers():
        paid, left = paid + min(width, left) * years, max(left - width, 0)
    expected, rest = [], total
    for cap in yearly:
        expected.append(min(cap, hours, rest))
        rest -= expected[-1]
    assert paid == approx(expected, abs=1e-3)


def with_grant(row, **tables):
    usual = {"sources": [GAS], "transformers": [GAS_BOILER, chp()], "exports": [FEED_IN], "settings": TODAY}
    costs = [{"label": "network", "capex": 1_000_000, "lifetime": 20}]
    return solve(costs=costs, funding=[{"label": "aid", **row}], **usual | tables)


@pytest.mark.parametrize(
    ("row", "grant"),
    [
        ({}, 400_000),
        ({"grant_max": 100_000}, 100_000),
        ({"commissioning": date(2018, 1, 1), "unverified": True, "pipe_diameter": 80, "network_length": 3}, 300_000),
        ({"commissioning": date(2018, 1, 1), "unverified": True, "pipe_diameter": 80, "network_length": 5}, 400_000),
        ({"commissioning": date(2018, 1, 1), "unverified": True, "pipe_diameter": 150, "network_length": 1}, 300_000),
    ],
)
def test_the_network_grant(row, grant):
    result = with_grant({"scheme": "kwkg_network", "unit": "network"} | row)
    assert (result.funding["aid"], result.status) == (approx(grant / 20), "optimal")


def test_the_network_grant_needs_its_mix():
    """CHP heat is the dearer, so it gives just the 75 %; beside a cheap heat pump, just 10 %."""
    row = {"scheme": "kwkg_network", "unit": "network"}
    assert with_grant(row).components["chp"].heat == approx(0.75 * 876_000)
    plants, sources = [chp(), HEAT_PUMP], [GAS, source("grid", "power", 0.05)]
    assert with_grant(row, transformers=plants, sources=sources).components["chp"].heat == approx(87_600)


@pytest.mark.parametrize(("m3", "capex", "grant"), [(50, 10, 12_500), (60, 10, 8373.6), (60, 30, 15_000), (0.5, 10, 0)])
def test_the_storage_grant(m3, capex, grant):
    """At 40 K a m³ holds 46.52 kWh. 250 EUR/m³, and above 50 m³ at most 30 % of the cost."""
    tank = {"label": "tank", "bus": "heat", "capacity": 46.52 * m3, "capex": capex, "lifetime": 20}
    result = with_grant({"scheme": "kwkg_storage", "unit": "tank", "temperature_spread": 40}, storages=[tank])
    assert result.funding["aid"] == approx(grant / 20)


def test_a_storage_stops_at_the_size_up_to_which_it_gets_the_full_grant():
    """A kWh saves 0.30 EUR/a of peak boiler. It costs 0.50, less 0.269 up to 50 m³ but only 0.15 above."""
    tank = {"label": "tank", "bus": "heat", "capex": 10, "lifetime": 20, "capacity_max": 9000}
    boiler = GAS_BOILER | {"annual_cost": 0.3, "heat_class": "biomass"}
    row = {"scheme": "kwkg_storage", "unit": "tank", "temperature_spread": 40}
    tables = {"sources": [GAS | {"price": 0}], "exports": [FEED_IN | {"revenue": 0}], "storages": [tank]}
    result = with_grant(row, load=[20_000, 0], transformers=[boiler, chp(capacity=2000)], **tables)
    assert result.capacity["tank"] == approx(2326)


@pytest.mark.parametrize(("prices", "paid"), [([0.2, 0.2], 3696.72), ([0.2, 0], 1848.36)])
def test_only_useful_heat_earns_the_surcharge(prices, paid):
    """§ 2 no. 16: 87,600 kWh of heat x 0.8 x 5.275 ct, or half of it. The plant runs on into the cooler at 20 ct."""
    exports = [FEED_IN | {"revenue": "spot"}, {"label": "cooler", "bus": "heat"}]
    tables = {"sources": [GAS], "exports": exports, "transformers": [chp(capacity=400)], "funding": [kwkg()]}
    result = solve([10, 10], series={"spot": prices}, settings=TODAY, **tables)
    assert (result.funding["aid"], result.status) == (approx(paid), "optimal")
    assert result.energy["cooler"] > 2e6


@pytest.mark.parametrize(("kw", "row"), [(500, {}), (1000, {"renewal": "retrofitted"}), (1000, {"bid": 0})])
def test_a_bid_that_earns_nothing_does_not_forbid_own_use(kw, row):
    assert flat_out(kw, shop=100, **{"bid": 0.05} | row).energy["grid"] == 0


def test_a_tender_plant_may_feed_its_electric_heater():
    """§ 8a (2) no. 2. 1,000 kW give 1,250 of heat, and the heater the other 200. The shop still buys its 100."""
    plants = [chp(capacity=1000), plant("heater", "p2h", "power")]
    tables = {"sources": [GAS, GRID], "exports": [FEED_IN | {"revenue": 0.12}], "transformers": plants}
    demands = [TOWN, {"label": "shop", "bus": "power", "profile": 100}]
    result = solve([1450, 1450], demands=demands, funding=[kwkg(bid=0.05)], settings=TODAY, **tables)
    assert (result.energy["heater"], result.energy["grid"]) == approx((200 * 8760, 100 * 8760))


def test_a_very_small_plant_without_a_smart_meter_is_capped():
    """EEG § 9 (2) no. 3: 60 % of 20 kW."""
    tables = {"sources": [GAS], "exports": [FEED_IN | {"revenue": 0.1}], "settings": TODAY}
    result = solve(transformers=[GAS_BOILER, chp(capacity=20)], funding=[kwkg(smart_meter=False)], **tables)
    assert result.energy["feed-in"] == approx(12 * 8760)


def test_old_small_plants_are_paid_at_no_price_from_2020():
    """§ 35 (17) old. 50 kW x 8,760 h x 8 ct."""
    paid = paid_by_year(flat_out(50, prices=[0, -0.01], **OLD), "aid")
    assert paid[1:4] == approx([0, 0, 35_040])


@pytest.mark.parametrize(("start", "hours"), [(date(2025, 2, 24), 2500), (date(2025, 2, 25), 2190)])
def test_older_plants_go_by_the_mean_price_of_an_hour(start, hours):
    """§ 35 (25). One quarter has a price, and so has the hour's mean. The cap from 2030 is 2,500 h."""
    result = flat_out(500, prices=[0.04, -0.01, -0.01, 0], minutes=15, commissioning=start)
    assert paid_by_year(result, "aid")[7] == approx(25.5 * hours)


@pytest.mark.parametrize(
    ("interest", "years"), [(0, [0, 79_050 - 15_850, 73_950]), (0.1, [0, 79_050 - 25_850 * 1.1, 73_950])]
)
def test_a_bew_grant_is_paid_back_from_the_first_hours(interest, years):
    """§ 7 (4). 40 % of 250,000 EUR, against 25.50 EUR for each of 3,300, 3,100 and 2,900 h."""
    engine = chp(capacity=500, capex=500, lifetime=20, heat_class="biomass")
    funding = [kwkg(offset_interest=interest), {"label": "BEW", "scheme": "bew", "unit": "chp"}]
    result = solve([625] * 2, sources=[GAS], exports=[FEED_IN], transformers=[engine], funding=funding, settings=TODAY)
    assert paid_by_year(result, "BEW")[0] == approx(100_000)
    assert paid_by_year(result, "aid")[:4] == approx([0, *years], abs=1e-3)


@pytest.mark.parametrize(("last", "is_open"), [(0.06, True), (0.07, False)])
def test_hourly_prices_on_quarter_hours_leave_short_spells_of_negative_prices_open(last, is_open):
    result = flat_out(500, prices=[0.04] * 4 + [0.06] * 3 + [last], minutes=15)
    assert any("short spells" in text for text in result.reservations["aid"]) == is_open


def test_what_the_kwkg_leaves_open_is_listed():
    assert unchecked(flat_out(100)) >= {"Fuel of the CHP", "High efficiency of the CHP"}
    assert "Proof of need" in unchecked(with_grant({"scheme": "kwkg_network", "unit": "network"}))


FROM_2028 = {"scheme": "kwkg_network", "unit": "network", "commissioning": date(2028, 1, 1), "permit": date(2026, 1, 1)}
WASTE_HEAT = source("works", "heat", heat_class="renewable")


@pytest.mark.parametrize(
    ("pump", "power_price", "chp_share"), [({"capacity": 1}, 0.3, 0.8), ({}, 3, 0.8), ({}, 0.18, 0.1)]
)
def test_from_2028_the_network_takes_the_cheaper_of_two_mixes(pump, power_price, chp_share):
    """§ 18 (1) no. 2 c, d. Heat costs 5 ct from the boiler, 6.8 from the CHP, and 10, 100 or 6 from the heat pump."""
    sources = [GAS, GRID | {"price": power_price}]
    plants = [GAS_BOILER, chp(electricity_output="sold"), HEAT_PUMP | pump]
    tables = {"buses": {"sold": "electricity"}, "exports": [FEED_IN | {"bus": "sold"}]}
    result = with_grant(FROM_2028, sources=sources, transformers=plants, **tables)
    assert (result.components["chp"].heat / 876_000, result.funding["aid"]) == approx((chp_share, 20_000))


@pytest.mark.parametrize("row", [{}, {"heat_mix": "combined"}])
def test_waste_heat_does_not_fill_the_renewable_part(row):
    """Free waste heat gives all but the CHP's 10 % and the heat pump's 5 %."""
    tables = {"sources": [GAS, GRID, WASTE_HEAT], "transformers": [chp(), HEAT_PUMP]}
    result = with_grant(FROM_2028 | {"waste_heat": "works"} | row, **tables)
    assert (result.energy["works"], result.funding["aid"]) == approx((0.85 * 876_000, 20_000))


def test_the_surcharge_does_not_forbid_dumping_heat_from_a_tank():
    """The sun must give 100 kW in one step of two. The tank spreads it over the town and the cooler, at no cost."""
    sun = source("sun", "heat", profile="sun", capacity=100, curtailable=False)
    exports = [FEED_IN, {"label": "cooler", "bus": "heat", "capacity": 45}]
    tables = {
        "sources": [GAS, sun],
        "exports": exports,
        "storages": [{"label": "tank", "bus": "heat", "capacity": 100}],
    }
    result = solve(
        [10, 10], series={"sun": [1, 0]}, transformers=[chp(capacity=10)], funding=[kwkg()], settings=TODAY, **tables
    )
    assert result.total_cost == approx(0, abs=0.01)
