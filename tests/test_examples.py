import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import optimise, read_scenarios, write_report
from district_model.analysis.questions import answer
from district_model.cli import main
from district_model.core.columns import columns_of
from district_model.execution.runs import Options
from district_model.inputs.examples import example_names
from district_model.limits.types import Co2Limit

WORKBOOKS = Path(__file__).parents[1] / "input_excel"


def cells(path):
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in load_workbook(path)}


STARTER_FIRST = [name if name == "starter" else pytest.param(name, marks=pytest.mark.slow) for name in example_names()]


@pytest.mark.parametrize("name", STARTER_FIRST)
def test_input_excel_is_what_new_writes(tmp_path, name):
    """To renew: delete the file, then `district-model new input_excel/NAME.xlsx --example NAME`."""
    assert main(["new", str(tmp_path / "new.xlsx"), "--example", name]) == 0
    assert cells(tmp_path / "new.xlsx") == cells(WORKBOOKS / f"{name}.xlsx")
    for file in tmp_path.glob("*.geojson"):
        assert file.read_text() == (WORKBOOKS / file.name).read_text()
    warnings = [text for study in read_scenarios(tmp_path / "new.xlsx").values() for text in study.warnings]
    assert len(warnings) == (name == "village")  # it buys after the last year for which the BEW is known
    assert all("the law that is known does not pay" in text for text in warnings)


def test_the_map_of_an_example_replaces_no_file(tmp_path):
    (tmp_path / "village_streets.geojson").write_text("mine")
    assert main(["new", str(tmp_path / "new.xlsx"), "--example", "village"]) == 2
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("village_streets.geojson", "mine")]


@pytest.mark.parametrize("name", STARTER_FIRST)
def test_an_example_in_german_is_the_same_study(tmp_path, name):
    assert main(["new", str(tmp_path / "neu.xlsx"), "--example", name, "--language", "de"]) == 0
    assert load_workbook(tmp_path / "neu.xlsx").sheetnames[:3] == ["Anleitung", "Einstellungen", "Knoten"]
    german, english = (read_scenarios(path).values() for path in (tmp_path / "neu.xlsx", WORKBOOKS / f"{name}.xlsx"))
    for one, other in zip(german, english, strict=True):
        assert (one.settings.language, other.settings.language) == ("de", "en")
        assert len(one.warnings) == len(other.warnings)
        assert list(map(figures, one.rows)) == list(map(figures, other.rows))


def figures(row):
    """Its cells without the labels."""
    columns = columns_of(type(row)).values()
    is_word = [column.choices or column.name == "technology" for column in columns]
    values = (getattr(row, column.name) for column in columns)
    return [
        type(value) if isinstance(value, str | tuple) and not word else value
        for value, word in zip(values, is_word, strict=True)
    ]


@pytest.mark.full_year
@pytest.mark.parametrize("name", ["starter", "bew_network"])
def test_an_example_runs_to_its_report(tmp_path, name):
    assert main(["run", str(WORKBOOKS / f"{name}.xlsx"), "-o", str(tmp_path / "report.xlsx")]) == 0
    assert load_workbook(tmp_path / "report.xlsx", read_only=True).sheetnames[:2] == ["Council", "Summary"]


@pytest.mark.full_year
def test_the_village_grows_and_ages_and_its_aid_closes_the_gap(tmp_path, capsys):
    """All on its map are worth connecting but the four farms, which lie far out. At first, 55 % join."""
    features = json.loads((WORKBOOKS / "village_buildings.geojson").read_text())["features"]
    heats = [one["properties"]["heat"] for one in features if one["properties"]["use"] not in ("farm", "garage")]
    village = run("village", tmp_path, capsys)[0]["base"]
    periods = {period["year"]: period for period in village["periods"]}
    assert [periods[year]["energy"]["village"] for year in (2027, 2035)] == approx([0.55 * sum(heats), sum(heats)])
    assert (village["networks"]["village"]["connected"], village["networks"]["village"]["buildings"]) == (142, 146)
    assert "Network" in load_workbook(tmp_path / "report.xlsx", read_only=True).sheetnames
    for plant, end in (("old biogas CHP", 2033), ("old gas boiler", 2035)):
        assert [year for year, period in periods.items() if plant in period["capacity"]] == [
            y for y in periods if y < end
        ]
    assert village["gaps"]["BEW"]["binds"]
    assert village["npv"] == approx(0, abs=1)
    assert village["financing"]["debt"][1] > 0
    assert len(village["households"]) == 3


@pytest.mark.full_year
def test_kersten_is_near_table_11(tmp_path):
    published = {"a": (0.069, 2951, 8673), "b": (0.067, 1240, 6578), "c": (0.073, 771, 6904)}
    outcomes, _ = answer(read_scenarios(WORKBOOKS / "kersten.xlsx"), Options())
    for result in outcomes[1:]:
        lcoe, tonnes, kilowatts = published[result.study.scenario]
        assert result.lcoe == approx(lcoe, rel=0.07)  # as the README says
        assert result.emissions == approx(tonnes, rel=0.1)
        assert result.heat_capacity == approx(kilowatts, rel=0.1)
    assert write_report(outcomes, tmp_path / "report.xlsx").exists()


def run(name, tmp_path, capsys, *options):
    assert main(["run", str(WORKBOOKS / f"{name}.xlsx"), "-o", str(tmp_path / "report.xlsx"), "--json", *options]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [analysis["message"] for analysis in found["analyses"].values() if analysis["message"]] == []
    return found["scenarios"], found["analyses"]


@pytest.mark.full_year
def test_meppel_is_near_table_4(tmp_path, capsys):
    found, _ = run("meppel", tmp_path, capsys)
    costs = {"base": 161_073, "concept 1": 146_861, "concept 2": 143_613, "concept 3": 141_982, "autonomous": 172_134}
    assert {name: found[name]["total_cost"] for name in costs} == approx(costs, rel=0.1)
    cuts = {"concept 1": 0.73, "concept 2b": 0.53, "concept 3": 0.73}  # docs/validation/meppel.md says why 2b
    assert {name: 1 - found[name]["emissions"] / found["base"]["emissions"] for name in cuts} == approx(cuts, abs=0.08)


@pytest.mark.full_year
def test_meppel_growth_is_near_tables_4_and_5_and_the_fuel_cases(tmp_path, capsys):
    found, _ = run("meppel_growth", tmp_path, capsys)
    for name, published in (("base", (87, 8659, 3077)), ("176 houses", (373, 6140, 2033))):
        size, energy = found[name]["capacity"], found[name]["energy"]
        hours = (energy[unit] / size[unit] for unit in ("CHP", "boiler"))
        assert (size["boiler"] + 1.45 * size["CHP"], *hours) == approx(published, rel=0.15)
    gigajoules = {"gas CHP": 7825, "no CHP": 9798, "own boilers": 8354, "own boilers and PV": 4318}
    assert {name: found[name]["fossil_fuel"] * 0.0036 for name in gigajoules} == approx(gigajoules, rel=0.15)


@pytest.mark.full_year
def test_off_grid_imports_under_a_hundredth(tmp_path, capsys):
    assert run("off_grid", tmp_path, capsys)[0]["base"]["electricity"]["imported"] < 445.24


@pytest.mark.full_year
def test_trade_offs_has_a_front_a_tornado_and_alternatives(tmp_path, capsys):
    _, found = run("trade_offs", tmp_path, capsys, "--html")
    assert {analysis["type"] for analysis in found.values()} >= {"front", "tornado", "alternatives"}
    assert {point["status"] for analysis in found.values() for point in analysis["points"]} == {"optimal"}
    assert not [point for point in found["tornado"]["points"] if point["unserved"]]
    assert found["nearly as good"]["answer"]["failures"] == []
    point, study = found["cost of less CO2"]["points"][5], read_scenarios(WORKBOOKS / "trade_offs.xlsx")["base"]
    capped = replace(study, limits=(*study.limits, Co2Limit(label="cap", value=point["value"])))
    assert point["total_cost"] == approx(optimise(capped).total_cost)


@pytest.mark.full_year
def test_werf_has_a_design_for_each_class_and_kind_of_flexibility(tmp_path, capsys):
    _, found = run("werf", tmp_path, capsys)
    costs = {label: [point["total_cost"] for point in analysis["points"]] for label, analysis in found.items()}
    assert [len(by_class) for by_class in costs.values()] == [6] * 4
    assert all(smaller >= larger - 1 for by_class in costs.values() for smaller, larger in pairwise(by_class))
    assert costs["classes, load control"][2] < costs["classes, base"][2]


@pytest.mark.full_year
def test_the_heat_pump_fleet_under_its_controls(tmp_path, capsys):
    designs, weeks = run("heat_pump_fleet", tmp_path, capsys)
    for week in weeks.values():
        thermostat, milp, edf = week["answer"]["controls"].values()
        assert milp["peak"] <= 0.75 * thermostat["peak"]
        assert (edf["switches"] < milp["switches"] / 2, edf["imported"]) == (True, 0)
        assert edf["cold_degree_hours"] <= thermostat["cold_degree_hours"]
    assert designs["controlled"]["capacity"]["grid"] < designs["base"]["capacity"]["grid"]


@pytest.mark.full_year
def test_profile_steering_and_then_batteries_lower_the_import(tmp_path, capsys):
    weeks = run("profile_steering", tmp_path, capsys)[1].values()
    imports = [
        sum(week["answer"]["controls"][c]["imported"] for week in weeks) for c in ("none", "steering", "batteries")
    ]
    assert imports[0] > imports[1] > imports[2]
