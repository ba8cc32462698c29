"""The KWKG for start-ups from 2020 to 2022. Without interest, 30,000 hours are 1,500 in each of 20 years."""

from datetime import date

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import optimise, write_report
from tests.funded import unchecked
from tests.funding.test_kwkg import chosen, flat_out, kwkg, with_grant
from tests.studies import FEED_IN, GAS, GAS_BOILER, HEAT_PUMP, WOOD, WOOD_BOILER, chp, paid_by_year, source

ORDERED = {"permit": date(2020, 12, 31)}
MODERNISED = {"renewal": "modernised", "cost_share": 0.5}
RETROFITTED = {"renewal": "retrofitted", "cost_share": 0.5}


def started(day, kw, **row):
    return flat_out(kw, commissioning=date.fromisoformat(day), self_use_levy=0, **row)


@pytest.mark.parametrize(
    ("day", "kw", "row", "cents"),
    [
        ("2020-01-01", 50, {}, 16),
        ("2020-01-01", 50, {"shop": 50}, 8),
        ("2020-01-01", 100, {"shop": 100}, 3.5),
        ("2020-12-31", 100_000, {}, (9150 + 98_000 * 3.1) / 100_000),
        ("2021-01-01", 100_000, {}, (9150 + 98_000 * 3.4) / 100_000),
        ("2021-01-01", 3000, RETROFITTED, (9150 + 1000 * 3.1) / 3000),
        ("2020-01-01", 50, MODERNISED, 16),
        ("2021-04-30", 50, RETROFITTED, 16),
        ("2021-05-01", 50, MODERNISED, 8),
        ("2021-05-01", 50, MODERNISED | {"unverified": True}, 16),
        ("2023-01-01", 50, MODERNISED | {"unverified": True}, 8),
    ],
)
def test_the_surcharge(day, kw, row, cents):
    """The first 2,000 kW earn 400 + 300 + 750 + 7,700 = 9,150 ct/h. 50 kW at 16 ct get 12,000 EUR/a."""
    assert started(day, kw, **row).funding["aid"] == approx(kw * 1500 * cents / 100)


@pytest.mark.parametrize(
    ("day", "kw", "row", "cents"),
    [
        ("2021-05-31", 1000, {}, 4.75),
        ("2021-05-31", 1001, {}, 0),
        ("2021-05-31", 1000, {"bid": 0.06}, 0),
        ("2021-06-01", 1000, {}, 0),
        ("2021-06-01", 1000, {"bid": 0.06}, 6),
        ("2022-12-31", 1000, ORDERED, 4.75),
        ("2022-12-31", 1001, ORDERED, 0),
        ("2022-12-31", 1000, {"permit": date(2021, 1, 1)}, 0),
        ("2023-01-01", 1000, ORDERED, 0),
    ],
)
def test_the_tender_range_and_its_transition(day, kw, row, cents):
    """§ 35 (21). A plant of 1,000 kW that is spared gets 1,000 x 1,500 h x 4.75 ct = 71,250 EUR/a."""
    assert started(day, kw, **row).funding["aid"] == approx(kw * 1500 * cents / 100)


def test_an_order_is_left_to_confirm_and_a_late_one_draws_a_warning():
    early, late = (started("2022-01-01", 1000, permit=day) for day in (date(2020, 12, 31), date(2021, 1, 1)))
    assert "Binding order of the CHP" in unchecked(early)
    assert not any("Clear the cell" in warning for warning in early.warnings)
    assert any("only an order before 2021" in warning for warning in late.warnings)


@pytest.mark.parametrize(("row", "kw"), [({}, 500), (ORDERED, 800)])
def test_an_early_order_steers_the_size(row, kw):
    """At 40 EUR/a for a kW, 50 kW gain 10,000 and 500 kW 18,250. The next 300 kW earn 66 each, if spared the tender."""
    aid = kwkg(commissioning=date(2022, 7, 1), **row)
    assert optimise(chosen(40, [aid])).capacity["chp"] == approx(kw)


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ("2020-01-01", [8760, 5000, 5000, 4000, 4000, 3240, 0]),
        ("2021-01-01", [5000, 5000, 4000, 4000, 3500, 3300, 3100, 2100, 0]),
    ],
)
def test_the_yearly_cap_begins_in_2021(day, hours):
    """500 kW earn 25.50 EUR in each hour, until 30,000 are used up."""
    assert paid_by_year(started(day, 500), "aid")[1 : len(hours) + 1] == approx([25.5 * h for h in hours], abs=1e-3)


@pytest.mark.parametrize(("kw", "paid"), [(50, 12_000), (51, 0)])
def test_only_small_plants_are_paid_at_no_price(kw, paid):
    """50 kW x 1,500 h x 16 ct."""
    assert started("2020-01-01", kw, prices=[0, -0.01]).funding["aid"] == approx(paid)


def test_the_report_says_which_figures_are_derived(tmp_path):
    write_report([started("2020-09-01", 100)], tmp_path / "report.xlsx")
    rows = [row for sheet in load_workbook(tmp_path / "report.xlsx") for row in sheet.values]
    assert any("surcharge on feed-in" in row and "derived" in row for row in rows)
    assert any("are derived" in str(cell) for row in rows for cell in row)


@pytest.mark.parametrize(
    ("wood_price", "wood_kw", "row", "mix", "grant"),
    [
        (0.04, 100, {}, 1, 400_000),
        (0.06, 100, {}, 0.75, 400_000),
        (0.08, 100, {}, 0.5, 300_000),
        (0.06, 45, {}, 0.5, 300_000),
        (0.08, 100, {"heat_mix": "combined"}, 0.75, 400_000),
        (0.06, 100, {"grant_max": 250_000}, 0.5, 250_000),
        (0.06, 100, {"grant_max": 350_000}, 0.75, 350_000),
        (0.06, 100, {"rate": 0.2}, 0.5, 200_000),
        (0.08, 100, {"commissioning": date(2023, 1, 1)}, 0.75, 400_000),
    ],
)
def test_the_network_takes_the_better_of_its_two_grants(wood_price, wood_kw, row, mix, grant):
    """40 % of 1,000,000 EUR in place of 30 % are 5,000 EUR/a, and take 219,000 kWh/a more from wood.

    Against gas at 5 ct, these cost 2,190 EUR/a at 6 ct and 6,570 at 8. The CHP gives at most 10 % of the heat, so 45 kW
    of wood cannot reach 75 %.
    """
    aid = {"scheme": "kwkg_network", "unit": "network", "commissioning": date(2022, 12, 31)} | row
    plants = [GAS_BOILER, chp(capacity=8), WOOD_BOILER | {"capacity": wood_kw}]
    result = with_grant(aid, sources=[GAS, WOOD | {"price": wood_price}], transformers=plants, exports=[FEED_IN])
    assert result.components["chp"].heat == approx(87_600)
    assert result.energy["gas boiler"] == approx((1 - mix) * 876_000, abs=1)
    assert result.funding["aid"] == approx(grant / 20)
    assert not any("is not met" in warning for warning in result.warnings)


def test_the_conditions_give_the_rate_of_the_network():
    """CHP heat costs 1.8 ct more than the boiler's. On a quarter of 8,760 MWh, that is far more than 5,000 EUR/a."""
    result = with_grant(
        {"scheme": "kwkg_network", "unit": "network", "commissioning": date(2020, 1, 1)}, load=[1000] * 2
    )
    assert "30% at a mix of 50.0%; 40% from 75%" in [check.reached for check in result.conditions["aid"]]


@pytest.mark.parametrize(("year", "chp_share"), [(2020, 0.25), (2022, 0.25), (2026, 0.1)])
def test_a_storage_needs_a_quarter_of_chp_heat(year, chp_share):
    """§ 22 (2). 50 m³ get 250 EUR each. The heat pump is the cheaper, so the CHP gives just its share."""
    tank = {"label": "tank", "bus": "heat", "capacity": 46.52 * 50, "capex": 10, "lifetime": 20}
    aid = {"scheme": "kwkg_storage", "unit": "tank", "temperature_spread": 40, "commissioning": date(year, 1, 1)}
    tables = {"sources": [GAS, source("grid", "power", 0.05)], "transformers": [chp(), HEAT_PUMP]}
    result = with_grant(aid, storages=[tank], **tables)
    assert (result.funding["aid"], result.components["chp"].heat) == approx((12_500 / 20, chp_share * 876_000))
