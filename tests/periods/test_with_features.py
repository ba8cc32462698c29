"""What holds for every study in periods, on seeded districts that mix the features."""

from functools import cache

import pytest
from pytest import approx

from district_model import optimise, write_html, write_report
from district_model.optimisation.periods import design, pooling
from district_model.report.json_output import as_json
from tests.random_studies import district_over_the_years, real_district
from tests.studies import solve, study

pytestmark = pytest.mark.usefixtures("banded")
GAP = 0.05
SEEDS = [14, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (11, 18, 25, 28, 32))]


@cache
def result_of(seed):
    return solve(**district_over_the_years(seed))


def is_alike(one, other):
    """Under a cap the aid fills the gap of any design, so they are compared without it."""
    costs = [
        result.total_cost - sum(line.cost for line in result.ledger if line.funding in result.gaps)
        for result in (one, other)
    ]
    return costs[0] == approx(costs[1], rel=max(GAP, one.gap, other.gap))


@pytest.mark.parametrize("seed", SEEDS)
def test_periods_in_which_nothing_changes_cost_as_much_as_one_year(seed):
    """Without funding, whose law differs from year to year."""
    tables = real_district(seed, days=1) | {"funding": []}
    one = solve(**tables)
    many = solve(**tables | {"settings": tables["settings"] | {"periods": "2025; 2029; 2036", "gap": GAP}})
    assert many.total_cost == approx(one.total_cost, rel=max(GAP, many.gap))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_periods_the_ledger_and_the_cash_flow_agree(seed):
    result = result_of(seed)
    case, plan = result.business_case, result.financing
    assert result.weights @ [period.total_cost for period in result.periods] == approx(result.total_cost)
    sales = case.heat_sales - case.added(case.sales)
    assert (sales - case.net) @ case.horizon.discounts == approx(result.total_cost * case.horizon.discounts[1:].sum())
    assert sum(one.investment for one in result.purchases) == approx(result.investment)
    assert plan.profit.sum() == approx(case.net.sum() - plan.interest.sum())  # tax only shifts it between the years
    assert plan.debt[-1] == approx(0, abs=1e-6)
    if any(gap.binds and gap.gap for gap in result.gaps.values()):
        assert result.npv == approx(0, abs=0.01)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_pooling_the_purchases_changes_no_cost(seed, monkeypatch):
    pooled = result_of(seed)
    monkeypatch.setattr(pooling, "_run_apart", lambda period: set(period.extendable))
    assert is_alike(solve(**district_over_the_years(seed)), pooled)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_the_short_cut_of_a_large_model_comes_near(seed, monkeypatch):
    exact = result_of(seed)
    monkeypatch.setattr(design, "SLOW", 0)
    assert is_alike(solve(**district_over_the_years(seed)), exact)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_report_is_written(seed, tmp_path):
    result = result_of(seed)
    assert write_report(result, tmp_path / "report.xlsx").exists()
    assert write_html(result, tmp_path / "report.html").exists()
    assert [period["year"] for period in as_json([result], [])["scenarios"]["base"]["periods"]] == result.first_years


@pytest.mark.slow
@pytest.mark.parametrize("seed", [14, 32])
def test_a_draft_is_a_working_design(seed):
    draft = optimise(study(**district_over_the_years(seed, days=10)), draft=True)
    assert draft.status == "draft"
    assert draft.total_cost == approx(result_of(seed).total_cost, rel=0.15)
