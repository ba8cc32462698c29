"""Each analysis on a town that takes 100 kW all year: 876 MWh."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, analyse, optimise, write_html, write_report
from district_model.analysis.points import Metric, _operated
from district_model.optimisation.job import Job
from tests.random_studies import district
from tests.studies import GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, limit, solve, study

TWO_FUELS = {
    "sources": [GAS, WOOD],
    "transformers": [GAS_BOILER | {"annual_cost": 10}, WOOD_BOILER | {"annual_cost": 10}],
}
GAS_PRICE = {"row": "gas supply", "column": "price"}


def ask(tables, **row):
    (finding,) = analyse(study(**tables, analyses=[{"label": "question", **row}])).values()
    assert finding.message is None
    return finding


def column(finding, name):
    return [getattr(point, name) for point in finding.points]


def change(scenario, label, column, value):
    return {"scenario": scenario, "label": label, "column": column, "value": value}


def test_the_front_of_co2():
    """Wood costs 3 ct more and saves 0.2 kg: 150 EUR/t, from 175.2 t to a hundredth of that."""
    finding = ask(TWO_FUELS, type="front", points=3)
    assert column(finding, "emissions") == approx([175.2, 88.476, 1.752])
    assert column(finding, "total_cost") == approx([44_800, 57_808.6, 70_817.2])
    assert finding.answer["step_cost"][1:] == approx([150, 150])
    assert finding.points[1].shadow_price["question"] == approx(150)


def test_the_fronts_of_renewable_share_and_grid_peak():
    shares = ask(TWO_FUELS, type="front", figure="renewable_share", values="0.5; 0.25")
    assert column(shares, "total_cost") == approx([44_800 + 6570, 44_800 + 13_140])
    pump = {"sources": [GRID | {"price": 0.09}, GAS | {"capacity": 40}], "transformers": [HEAT_PUMP, GAS_BOILER]}
    peaks = ask(pump, type="front", figure="grid_peak", units="grid", low=10, points=2)
    assert column(peaks, "status") == ["optimal", "infeasible"]
    assert ask(pump, type="front", figure="grid_peak", units="grid").answer["nearest"] == approx(20)


@pytest.mark.slow
@given(st.integers(0, 2**32))
@settings(max_examples=5)
def test_points_of_a_front_match_separate_runs(seed):
    tables = district(seed)
    for point in analyse(study(**tables), {"type": "front", "points": 4})["front"].points[1:]:
        alone = solve(**tables | {"limits": [*tables["limits"], limit("co2", point.value)]})
        assert (point.total_cost, point.emissions) == approx((alone.total_cost, alone.emissions))


def test_a_sweep_with_the_design_anew_and_held():
    """At 10 ct a new design turns to wood at 8; the one that stands has only its gas boiler."""
    finding = ask(TWO_FUELS, type="sweep", row="gas supply", column="price [ct/kWh]", values="5; 10")
    assert column(finding, "total_cost") == approx([44_800, 71_080, 44_800, 88_600])
    assert column(finding, "design") == ["anew", "anew", "held", "held"]


def test_a_held_design_keeps_its_units_and_their_price():
    """Two units of 50 kW with 500 EUR/a each, on a curve that gives 20 EUR/kW."""
    curve = {"capacity_min": 10, "capacity_max": 50, "max_units": 3, "annual_cost": 40, "annual_cost_at_max": 20}
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | curve | {"fixed_annual_cost": 500}]}
    (point,) = ask(tables, type="sweep", **GAS_PRICE, values=0.1, design="held").points
    assert (point.total_cost, point.count["gas boiler"]) == (approx(87_600 + 3000), 2)


def test_a_design_that_is_short_by_a_rounding_error_serves_its_demand_within_its_limits():
    tables = TWO_FUELS | {"transformers": [GAS_BOILER | {"capacity": 49.99999}, WOOD_BOILER | {"capacity": 50}]}
    point = _operated(study(**tables, limits=[limit("co2", 87.6)]), Metric(), None, Job())
    assert (point.unserved, point.meets_limits, point.emissions) == ({}, True, approx(87.6))


def test_a_tornado_multiplies_numbers_and_series():
    tables = TWO_FUELS | {"sources": [GAS | {"price": "tariff"}, WOOD], "series": {"tariff": [0.04, 0.06]}}
    bar = {"type": "tornado", "low": 0.5, "high": 1.2, "relative": "yes", "design": "anew"}
    rows = [bar | GAS_PRICE | {"label": "fuel"}, bar | {"label": "cost", "row": "gas boiler", "column": "annual_cost"}]
    finding = analyse(study(**tables, analyses=rows))["tornado"]
    assert column(finding, "figure") == approx([22_900, 53_560, 44_300, 45_000])


def test_a_threshold():
    """Wood is built from 150 EUR/t. Held, the cost reaches 60,000 at 15,200 / 175.2 = 86.76 EUR/t."""
    cell = {"type": "threshold", "row": "settings", "column": "co2_price", "low": 0, "high": 400}
    built = ask(TWO_FUELS, **cell, figure="capacity", units="wood boiler", target=0)
    assert built.answer["anew"] == approx(150, abs=0.5)
    assert ask(TWO_FUELS, **cell, target=60_000, design="held").answer["held"] == approx(86.76, abs=0.4)
    assert ask(TWO_FUELS, **cell, target=90_000).answer["anew"] is None


def test_stress_by_a_colder_year_and_by_an_outage():
    """Two units of 50 kW. A fifth more load leaves 20 kW unserved; with one unit out, 50 and 70 kW."""
    boilers = GAS_BOILER | {"annual_cost": 10, "capacity_min": 50, "capacity_max": 50, "max_units": 4}
    tables = {"sources": [GAS], "transformers": [boilers], "scenarios": [change("cold", "town", "profile", 120)]}
    finding = ask(tables, type="stress", scenarios="cold")
    assert [point.unserved.get("heat", 0) / 8760 for point in finding.points] == approx([0, 20, 50, 70])
    assert column(finding, "total_cost") == approx([44_800, 44_800, 22_900, 22_900])


def test_a_held_design_says_when_it_misses_a_limit():
    """Half the heat is from wood. In the dear year that holds; without the wood boiler it cannot."""
    tables = TWO_FUELS | {"transformers": [GAS_BOILER, WOOD_BOILER | {"annual_cost": 10}]}
    tables |= {"limits": [limit("renewable_share", 0.5)], "scenarios": [change("dear", "wood supply", "price", 0.2)]}
    finding = ask(tables, type="stress", scenarios="dear", units="wood boiler")
    assert column(finding, "meets_limits") == [True, True, False, False]
    assert column(finding, "renewable_share") == approx([0.5, 0.5, 0, 0])


@pytest.mark.parametrize("real_sizes", [{}, {"capacity_min": 20}])
@pytest.mark.parametrize(("weights", "wood", "cost"), [("9; 1", 0, 57_940), ("1; 1", 100, 77_940)])
def test_one_design_for_two_years(weights, wood, cost, real_sizes):
    """A wood boiler costs 20,000 and saves 105,120 when gas is at 20 ct: it pays if that year weighs over 19 %."""
    plants = [GAS_BOILER | {"annual_cost": 10}, WOOD_BOILER | {"annual_cost": 200} | real_sizes]
    tables = TWO_FUELS | {"transformers": plants, "scenarios": [change("dear", "gas supply", "price", 0.2)]}
    answer = ask(tables, type="robust", scenarios="base, dear", weights=weights).answer
    assert (answer["capacity"]["wood boiler"], answer["total_cost"]) == approx((wood, cost))


@pytest.mark.parametrize(
    ("real_sizes", "most_wood"),
    [
        ({}, 17.047),
        pytest.param({"capacity_min": 5}, 17.047, marks=pytest.mark.slow),
        pytest.param({"capacity_min": 500}, 0, marks=pytest.mark.slow),
    ],
)
def test_alternatives(real_sizes, most_wood):
    """A tenth more is 4,480 EUR. A kW moved from gas to wood costs 262.8; an idle one of either, 10."""
    plants = [GAS_BOILER | {"annual_cost": 10}, WOOD_BOILER | {"annual_cost": 10} | real_sizes]
    answer = ask(TWO_FUELS | {"transformers": plants}, type="alternatives", slack=0.1).answer
    assert answer["smallest"] == approx({"gas boiler": 100 - most_wood, "wood boiler": 0}, abs=1)
    assert answer["largest"] == approx({"gas boiler": 548, "wood boiler": 448 * bool(most_wood)}, rel=0.02)


STAGES = [change("more", "town", "profile", 150), change("less", "town", "profile", 80)]


@pytest.mark.parametrize("real_sizes", [{}, {"capacity_min": 10, "capacity_max": 400}])
def test_what_stands_stays_until_its_life_ends(real_sizes):
    """100 kW last from 2030 to 2045, and 50 kW from 2035 to 2050. At no interest a kW costs 10 EUR/a."""
    boiler = GAS_BOILER | {"capex": 150, "lifetime": 15} | real_sizes
    tables = {"sources": [GAS], "transformers": [boiler], "scenarios": STAGES, "settings": {"interest_rate": 0}}
    finding = ask(tables, type="build_out", scenarios="base, more, less", years="2030; 2035; 2045")
    stages = finding.answer["stages"]
    assert [stage["add"]["gas boiler"] for stage in stages] == approx([100, 50, 30])
    assert (stages[2]["retire"], stages[2]["investment"]) == (approx({"gas boiler": 100}), approx(4500))
    assert column(finding, "total_cost") == approx([44_800, 67_200, 35_840])


def test_a_build_out_sees_the_later_stages():
    """Gas is banned after a year. Its boiler would save 26,280 in that year, and then stand idle for 19 at 5,000."""
    plants = [GAS_BOILER | {"annual_cost": 50}, WOOD_BOILER | {"annual_cost": 50}]
    tables = TWO_FUELS | {"transformers": plants, "scenarios": [change("ban", "gas supply", "annual_limit", 0)]}
    answer = ask(tables, type="build_out", scenarios="base, ban", years="2030; 2031").answer
    assert [stage["add"] for stage in answer["stages"]] == [approx({"wood boiler": 100}), {}]


def test_a_standing_plant_keeps_its_grant_and_its_share_of_the_room():
    """Only 120 kW fit. All are bought while half of their cost is granted, and keep that when it has ended."""
    plants = [GAS_BOILER | {"annual_cost": 10, "capacity_min": 5, "capacity_max": 120}, WOOD_BOILER]
    tables = TWO_FUELS | {"transformers": plants, "scenarios": [STAGES[0], change("more", "aid", "active", "no")]}
    tables["funding"] = [{"label": "aid", "scheme": "grant", "unit": "gas boiler", "rate": 0.5}]
    later = ask(tables, type="build_out", scenarios="base, more", years="2030; 2035").points[1]
    assert later.total_cost == approx(600 + 8760 * (120 * 0.05 + 30 * 0.08))


def test_standing_plants_share_the_ceiling_of_their_grant():
    """Two boilers of 50 kW cost 10,000 EUR each. Their grant stops at 4,000 in all, or 160 in each of 25 years."""
    sizing = {"capex": 200, "lifetime": 20, "capacity_max": 50}
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | sizing, GAS_BOILER | sizing | {"label": "second"}]}
    tables["funding"] = [
        {"label": "aid", "scheme": "grant", "unit": "gas boiler, second", "rate": 0.5, "grant_max": 4000}
    ]
    tables |= {"settings": {"interest_rate": 0}, "scenarios": [change("later", "gas supply", "price", 0.05)]}
    finding = ask(tables, type="build_out", scenarios="base, later", years="2030; 2035")
    assert column(finding, "total_cost") == approx([43_800 + 1000 - 160] * 2)


@pytest.mark.parametrize(("name", "later"), [("cop_at_no_lift", 8), ("cop_decay", 0.001), ("cop_max", 1.5)])
def test_a_standing_heat_pump_keeps_its_cop(name, later):
    """At a lift of 40 K the COP is 4 exp(-0.4) = 2.6813, whatever the later stage has on offer."""
    curve = {"efficiency": None, "cop_at_no_lift": 4, "cop_decay": 0.01, "temperature_difference": 0}
    pump = HEAT_PUMP | curve | {"source_temperature": 10, "sink_temperature": 50, "capex": 90_000, "lifetime": 30}
    tables = {"sources": [GRID], "transformers": [pump], "scenarios": [change("later", "heat pump", name, later)]}
    finding = ask(tables, type="build_out", scenarios="base, later", years="2030; 2035")
    assert [point.energy["grid"] for point in finding.points] == approx([876_000 / 2.68128] * 2, rel=1e-5)


def test_an_amount_of_energy_is_not_granted_again_with_each_purchase():
    """The gas gives 125 kW all year, however often its pipe is widened. Wood makes the other 25."""
    sources = [GAS | {"annual_cost": 5, "annual_limit": 125 * 8760}, WOOD]
    tables = TWO_FUELS | {"sources": sources, "transformers": [GAS_BOILER, WOOD_BOILER], "scenarios": STAGES}
    later = ask(tables, type="build_out", scenarios="base, more", years="2030; 2035").points[1]
    assert (later.energy["gas supply"], later.energy["wood supply"]) == approx((125 * 8760, 25 * 8760))


def test_a_grid_connection_that_stands_is_still_passed():
    """The heat pump takes 100 / 3 kW and then 150 / 3, so the cable grows by 50 / 3."""
    sources = [GRID | {"connection": "cable"}, GRID | {"label": "cable", "price": 9, "annual_cost": 20}]
    tables = {"sources": sources, "transformers": [HEAT_PUMP], "scenarios": STAGES}
    finding = ask(tables, type="build_out", scenarios="base, more", years="2030; 2035")
    assert [stage["add"]["cable"] for stage in finding.answer["stages"]] == approx([100 / 3, 50 / 3])
    assert finding.points[1].total_cost == approx(50 * 8760 * 0.3 + 50 * 20)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"type": "sweep", "row": "gas suply", "column": "price", "values": 1}, 'C2.*Did you mean "gas supply"'),
        ({"type": "sweep", "row": "gas boiler", "column": "efficiency", "values": "0.9; -1"}, "at -1.*above 0"),
        ({"type": "sweep", "row": "gas boiler", "column": "input", "values": 1}, "is no number"),
        ({"type": "sweep", **GAS_PRICE}, "needs values, or low and high"),
        ({"type": "front", "figure": "grid_peak"}, "name the components whose"),
        ({"type": "stress", "scenarios": "cold"}, 'there is no scenario "cold"'),
        ({"type": "build_out", "scenarios": "base", "years": "2030; 2035"}, "a rising year for each"),
        ({"type": "sweep", **GAS_PRICE, "values": 1, "figure": "npv"}, "needs what the customers pay"),
        ({"type": "alternatives", "units": "gas supply"}, "is not chosen"),
        ({"type": "robust", "scenarios": "base, gas"}, '"wood boiler" is chosen in only some'),
    ],
)
def test_a_mistake_is_found_before_any_run(row, cause):
    with pytest.raises(InputError, match=f"analyses.*{cause}"):
        study(
            **TWO_FUELS,
            analyses=[{"label": "question", **row}],
            scenarios=[change("gas", "wood boiler", "active", "no")],
        )


@pytest.mark.slow
def test_every_analysis_has_its_charts_in_both_reports(tmp_path):
    cell = GAS_PRICE | {"low": 0.02, "high": 0.1}
    rows = [
        {"type": "front"},
        {"type": "sweep", **cell},
        {"type": "tornado", **cell},
        {"type": "threshold", **cell, "target": 50_000},
        {"type": "stress", "scenarios": ["more"]},
        {"type": "robust", "scenarios": ["more", "less"], "weights": [1.125, 2]},
        {"type": "alternatives"},
        {"type": "build_out", "scenarios": ["less", "more"], "years": [2030, 2035]},
    ]
    town = study(**TWO_FUELS, scenarios=STAGES)
    result, findings = optimise(town), analyse(town, *rows)
    book = load_workbook(write_report(result, tmp_path / "report.xlsx", findings))
    assert all(book[f"A. {row['type']}"]._charts for row in rows)
    assert write_html(result, tmp_path / "report.html", findings).read_text(encoding="utf-8").count("<h2 ") == 11
    assert findings["front"].table["emissions"][0] == approx(175.2)


def test_an_analysis_without_a_design_says_so():
    town = study(sources=[GAS], transformers=[GAS_BOILER | {"capacity": 10}])
    assert "is short by" in analyse(town, {"type": "alternatives"})["alternatives"].warnings[0]
