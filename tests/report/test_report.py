import json
import re
from datetime import datetime, timedelta
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx
from xlsxwriter import Workbook

from district_model import optimise, write_report
from district_model.cli import main
from district_model.report.canvas import Series
from district_model.report.excel.book import Book
from district_model.report.excel.charts import native_chart
from district_model.report.sections.operation import over_time
from district_model.results.curves import Supply
from tests.random_studies import district
from tests.studies import BASIC, GAS, GAS_BOILER, grids, limit, save, scenarios, solve


def rows(sheet):
    """The filled cells of each row, by the first of them."""
    filled = ([cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True))
    return {cells[0]: cells[1:] for cells in reversed(list(filled)) if cells}


@pytest.fixture
def workbook(tmp_path):
    return save(tmp_path / "study.xlsx", grids(**BASIC, settings={"reference_lcoe": 0.1}))


def test_run_writes_the_report_beside_the_study_and_json_alone_on_stdout(workbook, capsys):
    assert main(["run", str(workbook), "--json"]) == 0
    base = json.loads(capsys.readouterr().out)["scenarios"]["base"]
    assert (base["status"], base["gap"], base["total_cost"], base["lcoe"]) == (
        "optimal",
        0,
        approx(43_800),
        approx(0.05),
    )
    book = load_workbook(workbook.with_name("study_report.xlsx"))
    summary = rows(book["Summary"])
    assert summary["Cost of heat (LCOE), ct/kWh"] == approx([5])
    assert summary["   against 10.00 ct/kWh today"] == approx([-0.5])
    assert summary["CO2 emissions, t/a"] == approx([175.2])
    assert any("scaled to a year" in text for text in summary)
    assert rows(book["Costs"])["Total"] == approx([43_800, 5, 175.2])
    assert [row[1:] for row in book["Flows"].iter_rows(min_row=3, values_only=True)] == [(100, 100, 100, 100)] * 2


def test_a_component_has_one_colour_in_all_native_charts(tmp_path):
    changes = [{"scenario": "no gas", "label": "gas boiler", "column": "active", "value": "no"}]
    results = [optimise(one) for one in scenarios(**district(1, steps=200), scenarios=changes).values()]
    book = load_workbook(write_report(results, tmp_path / "report.xlsx"))
    colours = {}
    for series in (series for sheet in book for chart in sheet._charts for series in chart.series):
        paint = series.spPr.solidFill or series.spPr.ln.solidFill
        colours.setdefault(series.tx.strRef.strCache.pt[0].v, []).append(str(paint.srgbClr))
    assert len(colours["wood boiler"]) >= 8
    assert all(len(set(used)) == 1 for used in colours.values())
    assert colours["wood boiler"][0] != colours["air pump"][0]


def test_the_curves_keep_the_peak_and_the_energy():
    supply = Supply(solve([100, 400, 200, 300], **BASIC), "heat")
    assert supply.duration().demand == approx([400, 300, 200, 100])
    assert supply.monthly().lines["gas boiler"] == approx([1000])


@pytest.mark.parametrize(
    "label", ["=SUM(A1:A9)", "{=1+1}", "http://example.org", "Kessel Süd 锅炉 <&>", "long " * 200 + "!", "[a]/b?'"]
)
def test_a_label_stays_text(tmp_path, label):
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | {"label": label}], "settings": {"name": label}}
    changes = [{"scenario": label, "label": label, "column": "efficiency", "value": 0.5}]
    path = write_report([optimise(one) for one in scenarios(**tables, scenarios=changes).values()], tmp_path / "r.xlsx")
    assert label in rows(load_workbook(path)["Components base"])
    with ZipFile(path) as archive:
        sheets = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    formulas = re.findall(rb"<f>(.*?)</f>", sheets)
    assert [text for text in formulas if b"A1:A9" in text or text == b"1+1"] == [] and b"hyperlink" not in sheets


def test_the_report_never_replaces_the_input(workbook, capsys):
    before = workbook.read_bytes()
    assert main(["run", str(workbook), "-o", str(workbook.parent / "." / workbook.name)]) == 2
    assert main(["new", str(workbook)]) == 2
    assert workbook.read_bytes() == before
    assert "this is an input" in capsys.readouterr().err


@pytest.mark.parametrize("lock", ["owner file", "refusal"])
def test_a_locked_report_goes_to_another_name(tmp_path, monkeypatch, lock):
    path = tmp_path / "report.xlsx"
    path.write_text("open in Excel")
    replace = Path.replace

    def as_on_windows(partial, target):
        if target == path:
            raise PermissionError
        return replace(partial, target)

    if lock == "refusal":
        monkeypatch.setattr(Path, "replace", as_on_windows)
    else:
        (tmp_path / "~$report.xlsx").touch()
    written = write_report(solve(**BASIC), path)
    assert (written.name, path.read_text()) == ("report (2).xlsx", "open in Excel")
    assert "Summary" in load_workbook(written).sheetnames
    assert not list(tmp_path.glob("*.partial"))


@pytest.mark.parametrize("content", [None, b"", b"label;bus", b"PK\x03\x04 cut off"])
@pytest.mark.parametrize("command", ["check", "run"])
def test_a_file_that_is_no_workbook_gets_a_message(tmp_path, capsys, command, content):
    path = tmp_path / "study.xlsx"
    if content is not None:
        path.write_bytes(content)
    assert main([command, str(path)]) == 2
    assert f"{path}: " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        (["--solver", "none"], "is not available"),
        (["--scenario", "bas"], 'Did you mean "base"'),
        (["-o", "no/r.xlsx"], "no such folder"),
    ],
)
def test_a_bad_option_is_bad_input(workbook, capsys, option, cause):
    assert main(["run", str(workbook), *option]) == 2
    assert cause in capsys.readouterr().err


def test_a_scenario_without_a_design_does_not_stop_the_others(tmp_path, capsys):
    changes = [{"scenario": "tight", "label": "limit", "column": "value", "value": 1}]
    path = save(tmp_path / "study.xlsx", grids(**BASIC, limits=[limit("co2", 500)], scenarios=changes))
    assert main(["run", str(path), "--json"]) == 3
    found = json.loads(capsys.readouterr().out)["scenarios"]
    assert [one["status"] for one in found.values()] == ["optimal", "infeasible"]
    summary = rows(load_workbook(tmp_path / "study_report.xlsx")["Summary"])
    assert f"Scenario tight: {found['tight']['message']}" in summary
    assert summary["Total cost after funding, EUR/a"] == approx([43_800])


@pytest.mark.parametrize(("figure", "expected"), [("capacity", 100), ("energy", 876)])
def test_the_runs_show_a_figure_of_some_components(tmp_path, figure, expected):
    """The boiler gives 100 kW all year, which is 876 MWh, whatever its gas costs."""
    sweep = {"label": "price", "type": "sweep", "row": "gas supply", "column": "price", "values": 0.06}
    sweep |= {"design": "anew", "figure": figure, "units": "gas boiler"}
    cells = grids(sources=[GAS], transformers=[GAS_BOILER | {"annual_cost": 10}], analyses=[sweep])
    assert main(["run", str(save(tmp_path / "study.xlsx", cells)), "--workers", "1"]) == 0
    runs = rows(load_workbook(tmp_path / "study_report.xlsx")["A. price"])
    [figures] = (cells for name, cells in runs.items() if name.startswith("0.06"))
    assert figures[4] == approx(expected)


def test_the_marks_of_an_axis_differ():
    """Four days of hours get one label a day. Between 25.0 and 25.5 °C, whole degrees would all read 25."""
    hours = [datetime(2021, 4, 12) + timedelta(hours=hour) for hour in range(96)]
    chart = over_time("aquifer", hours, [Series("water", np.linspace(25, 25.5, 96))], "°C")
    assert chart.categories[:: chart.every] == ["12 Apr", "13 Apr", "14 Apr", "15 Apr"]
    assert native_chart(Book(Workbook(BytesIO()), "", {}), chart, 600, 340).y_axis["num_format"] == "#,##0.00"
