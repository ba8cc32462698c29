"""The funding gap of a town that takes 876 MWh a year. There is no interest unless a test says so."""

from datetime import date

import pytest
from pytest import approx

from district_model import InputError, analyse
from district_model.report.sections.key_figures import key_figures
from district_model.report.verdicts import verdict
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, chp, paid_by_year, solve, study

SETTINGS = {"commissioning": date(2026, 1, 1), "interest_rate": 0}
PIPES = {"label": "pipes", "capex": 1_000_000, "lifetime": 20}
BEW = {"label": "aid", "scheme": "bew", "unit": "pipes, heat pump", "operating_aid": "heat pump", "buildings": 30}


def network(margin, **cells):
    """Heat costs 10 ct of power, and its price leaves `margin` EUR a year. By its rates, the BEW gives 400,000 EUR
    at the start and 17,520 in each of ten years."""
    return {
        "settings": SETTINGS,
        "demands": [{"label": "town", "bus": "heat", "profile": "load", "price": 0.1 + margin / 876_000}],
        "sources": [GRID],
        "transformers": [HEAT_PUMP | {"capacity": 100, "capex": 0, "lifetime": 20}],
        "costs": [PIPES],
        "funding": [BEW | {"heat_pump_aid": 0.02} | cells],
    }


@pytest.mark.parametrize(
    ("margin", "gap", "grant", "aid"),
    [
        (10_000, 800_000, 400_000, 17_520),
        (25_000, 500_000, 400_000, 10_000),
        (40_000, 200_000, 200_000, 0),
        (60_000, 0, 0, 0),
    ],
)
def test_the_grant_comes_first_and_the_operating_aid_fills_the_gap(margin, gap, grant, aid):
    result = solve(**network(margin))
    assert result.funding_gap == approx(gap)
    assert paid_by_year(result, "aid") == approx([grant, *[aid] * 10, *[0] * 10], abs=1e-3)
    assert result.npv == approx(20 * margin - 1_000_000 + grant + 10 * aid, abs=1e-3)
    assert any("is cut from 575,200" in warning for warning in result.warnings) == (gap < 575_200)


def test_the_gap_has_its_own_rate_and_years():
    """At 5 % over 10 years: 1,000,000 less 25,000 · 7.72173, and less half of the pipes at 0.613913."""
    result = solve(**network(25_000, gap_rate=0.05, gap_years=10))
    assert result.funding_gap == approx(500_000, rel=1e-5)
    assert paid_by_year(result, "aid")[1] == approx(100_000 / 7.72173, rel=1e-5)


def test_a_gap_that_is_given_needs_no_heat_price():
    tables = network(0, funding_gap=450_000)
    del tables["demands"]
    assert paid_by_year(solve(**tables), "aid")[:2] == approx([400_000, 5000])


def test_without_a_heat_price_the_aid_is_whole_and_in_doubt():
    tables = network(0)
    del tables["demands"]
    result = solve(**tables)
    assert (result.funding_gap, sum(paid_by_year(result, "aid"))) == (None, approx(575_200))
    assert any("Funding gap" in text for text in result.reservations["aid"])


def choice(price):
    """Wood costs 8 ct. The pump costs 10, and 7 with the mean of its aid: 6 ct in ten years of twenty."""
    tables = network(0, heat_pump_aid=0.06)
    tables["demands"][0]["price"] = price
    return tables | {"sources": [GRID, WOOD], "transformers": [*tables["transformers"], WOOD_BOILER]}


def test_aid_beyond_the_gap_does_not_steer():
    """At 12 ct, wood leaves a gap of 299,200 EUR, which the grant closes. The pump would only widen it."""
    result = solve(**choice(0.12))
    assert (result.energy["heat pump"], result.funding_gap) == approx((0, 299_200))
    assert result.lcoe == approx(0.12)


def test_aid_within_the_gap_steers():
    """At 8 ct even all aid leaves a loss, so each euro of it counts, and the pump runs while it is paid."""
    result = solve(**choice(0.08))
    assert result.energy["heat pump"] == approx(876_000)
    assert result.npv == approx(-1_000_000 - 20 * 17_520 + 400_000 + 525_600)


def test_a_design_that_earns_more_aid_is_taken_where_only_that_closes_the_gap():
    """At 11 ct, wood lacks 474,400 EUR and gets 400,000. The pump lacks 824,800 and can get 925,600."""
    result = solve(**choice(0.11))
    assert (result.npv, result.funding_gap) == approx((0, 824_800), abs=1e-3)


def test_the_kwkg_grant_needs_a_gap_too():
    """The CHP's heat costs 10 ct less 3.2 of power. At 11 ct the pipes lack 264,160 EUR of their 1,000,000."""
    tables = network(8760) | {"sources": [GAS], "exports": [FEED_IN], "transformers": [chp()]}
    result = solve(**tables | {"funding": [{"label": "aid", "scheme": "kwkg_network", "unit": "pipes"}]})
    assert paid_by_year(result, "aid")[0] == approx(264_160)


def test_the_gap_counts_all_periods_and_the_connection_fees():
    """Half the town for ten years leaves 15 · 25,000 EUR, and its fees are 100,000."""
    tables = network(25_000)
    tables["demands"][0] |= {"connection_rate": "2035: 0.5; 2036: 1", "connection_fee": 100_000}
    result = solve(**tables)
    assert result.funding_gap == approx(525_000)
    assert paid_by_year(result, "aid")[:2] == approx([400_000, 8760])


def test_a_sweep_follows_the_gap_with_the_design_held_too():
    request = {"type": "sweep", "row": "pipes", "column": "capex", "values": [8e5], "figure": "funding_gap"}
    points = analyse(study(**network(25_000)), request)["sweep"].points
    assert [(point.figure, point.npv) for point in points] == [approx((300_000, 0), abs=1e-3)] * 2


def test_the_gap_cannot_outlast_the_study():
    with pytest.raises(InputError, match=r"funding!\w2 \(aid\): the study has only 20 years"):
        study(**network(0, gap_years=30))


@pytest.mark.parametrize("margin", [25_000, 60_000])
def test_the_price_at_which_all_aid_is_paid(margin):
    """The aid of 575,200 EUR leaves 424,800 to the margin: 21,240 a year, or 2.42 ct on top of 10."""
    result = solve(**network(margin))
    shown = {figure.name: figure.read(result) for figure in key_figures([result])}
    assert shown["Heat price at which all aid is paid, ct/kWh"] == approx(10 + 2_124_000 / 876_000)
    (warning,) = (text for text in result.warnings if "is cut from" in text)
    assert "up to 12.42 ct/kWh" in warning
    assert ("makes up for any change of cost" in warning) == (result.funding_gap > 0)


def test_that_price_goes_by_the_rate_and_years_of_the_gap():
    """The gap is 500,000 EUR, and the aid 400,000 + 17,520 · 7.72173 = 535,285. So 35,285 must be given up."""
    result = solve(**network(25_000, gap_rate=0.05, gap_years=10))
    assert result.full_aid_price == approx(0.1 + (25_000 - 35_285 / 7.72173) / 876_000, rel=1e-5)
    assert solve(**network(25_000, funding_gap=450_000)).full_aid_price is None


@pytest.mark.parametrize(("figure", "says_so"), [("lcoe", True), ("funding_gap", False)])
def test_an_analysis_of_cost_says_that_the_aid_makes_up_for_it(figure, says_so):
    request = {"type": "sweep", "row": "pipes", "column": "capex", "values": [8e5], "figure": figure}
    finding = analyse(study(**network(25_000)), request)["sweep"]
    assert (finding.status, "makes up for any change of cost" in verdict(finding)) == ("complete", says_so)


@pytest.mark.parametrize(("margin", "warns"), [(60_000, True), (10_000, False)])
@pytest.mark.parametrize("periods", [None, "2026; 2030"])
def test_conditions_that_bind_for_an_aid_that_is_cut_are_named(margin, warns, periods):
    """Gas costs 5 ct and the pump 10, but the BEW allows the boiler 10 %. A margin of 60,000 EUR leaves no gap."""
    tables = network(margin) | {"sources": [GRID, GAS], "settings": SETTINGS | {"periods": periods}}
    result = solve(**tables | {"transformers": [*tables["transformers"], GAS_BOILER]})
    assert result.energy["gas boiler"] == approx(87_600)
    assert any("may do better without this row" in warning for warning in result.warnings) == warns
