"""The EEG's extension of the term (§ 51a). The spot price is about 0 unless a test says otherwise."""

from datetime import date

import pytest
from pytest import approx

from district_model import optimise
from tests.funding.test_eeg import pv, run
from tests.studies import FEED_IN, GAS, GAS_BOILER, chp, paid_by_year, source, study

NEW = {"commissioning": date(2026, 1, 1)}
TEN_CENTS = NEW | {"reference_value": 0.1}
SOLID = {"bid": 0.1, "fuel": "solid", "full_load_hours": 8760}
ANNUITY = 0.0802425872  # 5 %, 20 years


def spot(steps, negative=1, usual=1e-9):
    return [-1e-9] * negative + [usual] * (steps - negative)


def extension(result):
    return next((check.reached for check in result.conditions["aid"] if "Extension" in check.name), None)


def engine(row, prices, **settings):
    return run(chp(capacity=500), row, prices, load=625, **settings)


def test_biomass_is_paid_in_the_years_of_the_extension():
    """One step in 8 is 1,095 h/a, or 912.5 days in 20 years: 913. A year pays 500 kW x 7,665 h x 10 ct = 383,250."""
    result = engine(NEW | SOLID, spot(8), horizon_years=25)
    assert paid_by_year(result, "aid")[20:25] == approx([383_250] * 3 + [383_250 * 183 / 365, 0])
    assert extension(result) == "913 days, which bring 38,346 EUR/a, 0 of it as a residual value"
    assert not result.business_case.payments_follow_interest


def test_what_lies_beyond_the_horizon_is_discounted_to_its_last_year():
    """One step in 10 is 730 days. 394,200 EUR in each of two years are worth 732,979.59 at 5 %, or 22,167 EUR/a."""
    result = engine(NEW | SOLID, spot(10), interest_rate=0.05)
    assert paid_by_year(result, "aid")[19:] == approx([394_200, 394_200 + 732_979.59])
    assert result.funding["aid"] == approx(394_200 + 732_979.59 / 1.05**20 * ANNUITY)
    assert extension(result) == "730 days, which bring 22,167 EUR/a, 22,167 of it as a residual value"
    assert "10.00 ct/kWh on 7,884 h/a" in [check.reached for check in result.conditions["aid"]]
    assert result.business_case.payments_follow_interest


@pytest.mark.parametrize(("horizon", "last"), [(21, 1 + 1 / 1.05), (10, 1 + (1.05**-11 + 1.05**-12) / 2)])
def test_other_horizons(horizon, last):
    """Of the two years, a horizon of 21 holds one. One of 10 bears half the unpaid hours, and gets half their worth."""
    result = engine(NEW | SOLID, spot(10), interest_rate=0.05, horizon_years=horizon)
    assert paid_by_year(result, "aid")[-1] == approx(394_200 * last)


def test_the_market_value_rises_on_in_the_extension():
    """A mean of 4.5 ct that rises by 4 % is 9.481 in year 20, 9.860 in year 21, and then above the bid."""
    result = engine(NEW | SOLID, spot(10, usual=0.05), electricity_escalation=0.04)
    assert paid_by_year(result, "aid")[20] == approx(3_942_000 * (0.2 - 0.045 * (1.04**19 + 1.04**20)))


def test_the_cap_on_hours_holds_in_the_extension_and_the_flexibility_surcharge_ends():
    """22 years of 500 kW x 3,942 h x 10 ct, and 20 of 100 EUR/kW."""
    assert engine(NEW | {"bid": 0.1}, spot(10)).funding["aid"] == approx(197_100 * 22 / 20 + 50_000)


@pytest.mark.parametrize(
    ("row", "days"),
    [
        (SOLID | {"commissioning": date(2023, 1, 1)}, 584),
        (SOLID | {"commissioning": date(2025, 2, 24)}, 657),
        (SOLID | {"commissioning": date(2025, 2, 25)}, 725),
        (SOLID | NEW | {"aid_years": 10}, 365),
        ({"reference_value": 0.1, "fuel": "solid", "commissioning": date(2025, 2, 24)}, None),
        (SOLID | {"commissioning": date(2022, 12, 31)}, None),
    ],
)
def test_which_hours_count(row, days):
    """Single hours make 36.5 days a year. For older tender plants they count from 2027: to 2042, or to 2044.

    From 2025-02-25 they count for 19 years and 310 days: 724.5 days.
    """
    text = extension(engine(row, spot(10)))
    assert (text and int(text.split()[0])) == days


@pytest.mark.parametrize(
    ("kw", "row", "steps", "months", "quarter_hours"),
    [
        (500, TEN_CENTS, 240, 5, 1548),
        (500, TEN_CENTS, 40, 29, 2 * 3800 + 1548),
        (500, TEN_CENTS | {"commissioning": date(2026, 4, 16)}, 240, 5, 1548),
        (2000, {"bid": 0.1, "commissioning": date(2026, 4, 16)}, 240, 4, 221 + 490 + 508 + 498),
    ],
)
def test_pv_uses_up_half_the_quarter_hours_month_by_month(kw, row, steps, months, quarter_hours):
    """One step in 240 makes 2,920 quarter-hours in 20 years. Half are 1,460, which end in May: 1,548 of 3,800.

    One in 40 leaves 8,760: two years, and 1,160 that end in May. A start on 16 April leaves 1,439, and a bid's term
    ends with half of April to come.
    """
    result = run(pv(kw), row, spot(steps))
    year = kw * 87.6 * (1 - 1 / steps)
    assert paid_by_year(result, "aid")[20] == approx(year * (1 + quarter_hours / 3800))
    assert extension(result).startswith(f"{months} calendar months")


def test_the_tariff_replaces_the_market_price_in_the_extension_too():
    """10 kW feed 8,723.5 kWh in at 9.6 ct in place of 3: 575.75 EUR a year, and 1,548 / 3,800 of that at the end."""
    result = run(pv(10), TEN_CENTS, spot(240, usual=0.03))
    assert result.funding["aid"] == approx(575.751 * (1 + 1548 / 3800 / 20))
    assert "which bring 12 EUR/a" in extension(result)


@pytest.mark.parametrize(
    ("kw", "row"), [(50, TEN_CENTS | {"smart_meter": False}), (500, {"reference_value": 0.1, "aid_years": 0} | NEW)]
)
def test_a_plant_that_loses_nothing_gets_no_extension(kw, row):
    assert extension(run(pv(kw), row, spot(10))) is None


@pytest.mark.parametrize(("cost", "kw"), [(88, 500), (90, 0)])
def test_the_extension_steers_the_size_and_the_bound_holds(cost, kw):
    """A kW earns 87.235 EUR/a without the extension, and 89.012 with it."""
    roof = source("pv", "power", profile=0.1, annual_cost=cost, capacity_max=500)
    aid = {"label": "aid", "scheme": "eeg_pv", "unit": "pv", "export": "feed-in", "direct_marketing": True}
    tables = {"sources": [GAS, roof], "transformers": [GAS_BOILER], "exports": [FEED_IN | {"revenue": "spot"}]}
    settings = {"interest_rate": 0}
    result = optimise(
        study([100] * 240, series={"spot": spot(240)}, funding=[aid | TEN_CENTS], settings=settings, **tables)
    )
    assert (result.capacity["pv"], result.status) == (approx(kw), "optimal")


@pytest.mark.parametrize("cost", [60, 80, 84])
def test_no_size_beats_the_bound_where_only_larger_plants_are_extended(cost):
    """Without a smart meter, a plant below 100 kW loses no hours. The sizes lie on both sides of that."""
    aid = {"label": "aid", "scheme": "eeg_pv", "unit": "pv", "export": "feed-in", "smart_meter": False} | TEN_CENTS

    def best(**size):
        roof = source("pv", "power", profile=0.1, annual_cost=cost, **size)
        tables = {"sources": [GAS, roof], "transformers": [GAS_BOILER], "exports": [FEED_IN | {"revenue": "spot"}]}
        return optimise(study([100] * 10, series={"spot": spot(10, usual=0.03)}, funding=[aid], **tables))

    found, least = best(capacity_max=300), min(best(capacity=kw).total_cost for kw in (50, 99.9, 100, 101, 300))
    assert found.total_cost - found.gap * abs(found.total_cost) <= least + 0.01
    assert found.total_cost <= least + 0.001 * abs(least)
