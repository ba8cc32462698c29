"""The pipe of pipe.py is checked, optimised and reported, though no other file knows of it."""

import ast
import json
import sys
from importlib import import_module
from pathlib import Path

import pytest
from openpyxl import load_workbook
from pytest import approx

import district_model
from district_model import InputError, optimise
from district_model.cli import main
from district_model.components.registry import component_tables
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, limit, save, study

PIPE = {"label": "main line", "start": "farm", "end": "heat", "length": 500, "loss": "ground loss", "annual_cost": 10}
FARM = {
    "load": [100, 60] * 24,
    "series": {"ground loss": [20] * 24 + [40] * 24},
    "buses": {"farm": "heat"},
    "sources": [GAS, WOOD | {"price": 0.02}],
    "transformers": [GAS_BOILER, WOOD_BOILER | {"output": "farm"}],
}


@pytest.fixture
def pipes(own_registries):
    import_module("tests.components.pipe")
    yield
    del sys.modules["tests.components.pipe"]


def test_it_is_checked(pipes):
    with pytest.raises(InputError) as error:
        study(**FARM, pipes=[PIPE | {"start": "gas"}, PIPE | {"label": "other", "length": -1}])
    assert {issue.place for issue in error.value.problems} == {"pipes!B2 (main line)", "pipes!D3 (other)"}


def test_it_is_optimised_and_reported(pipes, tmp_path, capsys):
    """Wood gives 80 kW on average and 15 kW of losses at 2 ct: 16,644. Pumping costs 700.8, the pipe 1,000."""
    workbook = save(tmp_path / "farm.xlsx", grids(**FARM, pipes=[PIPE | {"pumping_cost": 0.001}]))
    assert main(["run", str(workbook), "--json", "--html"]) == 0
    printed = json.loads(capsys.readouterr().out)
    base = printed["scenarios"]["base"]
    assert (base["total_cost"], base["capacity"]["main line"]) == approx((18_344.8, 100))
    assert base["pipes"] == {"main line": {"loss": approx(131_400)}}
    report = load_workbook(printed["report"])
    rows = {
        name: [[cell for cell in row if cell is not None] for row in report[name].values] for name in report.sheetnames
    }
    assert ["main line", approx(131.4)] in rows["Details"]
    assert ["main line", "pipe", 100] in [row[:3] for row in rows["Components"]]
    assert ["pipes"] in rows["Inputs"]
    assert "131.4" in Path(printed["html"]).read_text(encoding="utf-8")


def test_limits_grants_and_discrete_sizes_apply_to_it(pipes):
    """Of 0 or 70 to 80 kW, 80 are built at half their cost. Gas serves the other 20 kW in half of the hours.

    Wood: (70 + 15) kW · 8760 h · 2 ct = 14,892. Gas: 10 kW · 8760 h · 5 ct = 4,380. Pipe: 400.
    """
    tables = {
        "pipes": [PIPE | {"capacity_min": 70, "capacity_max": 200}],
        "limits": [limit("size_max", 80, units="main line")],
        "funding": [{"label": "aid", "scheme": "grant", "unit": "main line", "rate": 0.5}],
    }
    assert optimise(study(**FARM, **tables)).total_cost == approx(19_672)


def test_the_template_has_its_sheet(pipes, tmp_path):
    assert main(["new", str(tmp_path / "new.xlsx")]) == 0
    assert next(load_workbook(tmp_path / "new.xlsx")["pipes"].values)[2:5] == ("start", "end", "length [m]")


def test_the_rules_refuse_it(pipes):
    with pytest.raises(InputError, match=r"pipes!A2 \(main line\): the rules cannot run it"):
        study(**FARM, pipes=[PIPE], settings={"operation": "rules"})


def test_nothing_outside_components_asks_for_a_components_class():
    package = Path(district_model.__file__).parent
    tables = (table for sheet in component_tables() for table in (*sheet.__mro__, *sheet.variants()))
    kinds = {table.__name__ for table in tables if table.__module__.startswith("district_model.components")}
    asking = []
    for file in (file for file in package.rglob("*.py") if package / "components" not in file.parents):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            is_test = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("isinstance", "issubclass")
            if is_test and kinds & {getattr(name, "id", "") for name in ast.walk(node.args[1])}:
                asking.append(f"{file.relative_to(package)}:{node.lineno}")
    assert {"Storage", "Sized", "Aquifer"} <= kinds
    assert asking == []
