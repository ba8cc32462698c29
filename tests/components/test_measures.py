"""Saving measures. The town takes 100 kW all year, for 43,800 EUR of gas."""

import pytest
from pytest import approx

from district_model import InputError, NoDesignError, analyse, write_html, write_report
from tests.studies import BASIC, GAS, GAS_BOILER, limit, solve, study

INSULATION = {"label": "insulation", "demand": "town", "saving": 0.25}


@pytest.mark.parametrize(("cost", "bought", "total"), [(10_000, 100, 42_850), (11_000, 0, 43_800)])
def test_a_measure_is_bought_if_it_saves_more_than_it_costs(cost, bought, total):
    """It saves 10,950 EUR."""
    result = solve(**BASIC, measures=[INSULATION | {"annual_cost": cost}])
    assert (result.capacity["insulation"], result.total_cost) == approx((bought, total))
    assert result.delivered["heat"] == approx(876_000 * (1 - 0.25 * bought / 100))


def test_a_part_of_a_measure_needs_it_to_be_divisible():
    part = INSULATION | {"capacity": 40}
    assert solve(**BASIC, measures=[part | {"divisible": "yes"}]).total_cost == approx(0.9 * 43_800)
    with pytest.raises(InputError, match="whole or not at all"):
        study(**BASIC, measures=[part])
    assert "is 0.4 % of" in " ".join(study(**BASIC, measures=[part | {"divisible": "yes", "capacity": 0.4}]).warnings)


def test_a_measure_also_saves_plant_and_sales_but_is_no_renewable_heat():
    town = {"label": "town", "bus": "heat", "profile": "load", "price": 0.1}
    measure = INSULATION | {"capex": 220_000, "lifetime": 20}
    boiler = GAS_BOILER | {"annual_cost": 10}
    result = solve(
        settings={"interest_rate": 0}, sources=[GAS], transformers=[boiler], demands=[town], measures=[measure]
    )
    assert (result.total_cost, result.renewable_share) == approx((11_000 + 750 + 32_850, 0))
    assert result.profit == approx(65_700 - 44_600)


@pytest.mark.parametrize(("divisible", "bought"), [("yes", 40), ("no", 100)])
def test_only_a_divisible_measure_is_bought_in_part(divisible, bought):
    """A cap of 90 % of 175.2 t takes 10 of the 25 %."""
    measure = INSULATION | {"annual_cost": 50_000, "divisible": divisible}
    result = solve(**BASIC, measures=[measure], limits=[limit("co2", 157.68)])
    assert (result.capacity["insulation"], result.total_cost) == approx((bought, 43_800 + bought * (500 - 109.5)))


def test_a_measure_takes_a_grant():
    grant = {"label": "aid", "scheme": "grant", "unit": "insulation", "rate": 0.5}
    measure = INSULATION | {"capex": 400_000, "lifetime": 20}
    assert solve(**BASIC, settings={"interest_rate": 0}, measures=[measure], funding=[grant]).total_cost == approx(
        42_850
    )


def test_a_shortage_is_what_is_left_after_the_measure():
    with pytest.raises(NoDesignError, match="by up to 15 kW"):
        solve(sources=[GAS], transformers=[GAS_BOILER | {"capacity": 60}], measures=[INSULATION | {"annual_cost": 1}])


def test_what_a_measure_saves_is_not_unserved_in_a_stress_test():
    plants = [GAS_BOILER | {"capacity": 100}, GAS_BOILER | {"label": "spare", "capacity": 70, "efficiency": 0.9}]
    read = study(sources=[GAS], transformers=plants, measures=[INSULATION | {"annual_cost": 1}])
    (finding,) = analyse(read, {"type": "stress"}, workers=1).values()
    assert finding.points[-1].unserved == approx({"heat": 5 * 8760})


def test_measures_cannot_save_more_than_the_load():
    measures = [INSULATION | {"annual_cost": 1, "saving": 0.6, "label": label} for label in ("roofs", "walls")]
    with pytest.raises(InputError, match="add up to 120%"):
        study(**BASIC, measures=measures)


def test_a_measure_is_in_both_reports(tmp_path):
    result = solve(**BASIC, measures=[INSULATION | {"annual_cost": 1}])
    assert write_report(result, tmp_path / "report.xlsx").exists()
    assert "100 %" in write_html(result, tmp_path / "report.html").read_text(encoding="utf-8")
