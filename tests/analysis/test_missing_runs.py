"""A run that gives no result is never an all-clear: not in the verdict, the JSON, the report or the exit code."""

import json
import pickle
import signal

import pytest
from openpyxl import load_workbook

from district_model import InputError, NoDesignError, analyse
from district_model.analysis import alternatives, points, questions, risk
from district_model.cli import main
from district_model.core.issues import InputIssue
from district_model.execution.runs import Options, Runs
from district_model.optimisation.fixed_design import operate
from district_model.optimisation.joint import joint_sizes
from district_model.optimisation.optimise import best_design
from tests.analysis.test_analyses import GAS_PRICE, STAGES, TWO_FUELS, change
from tests.report.test_report import rows
from tests.studies import BASIC, GAS, GAS_BOILER, WOOD_BOILER, grids, save, source, study

CELL = GAS_PRICE | {"low": 0.02, "high": 0.1}


def run(tmp_path, capsys, *options, **tables):
    code = main(["run", str(save(tmp_path / "study.xlsx", grids(**tables))), "--json", *options])
    printed = capsys.readouterr()
    return code, json.loads(printed.out or "null"), printed.err


def texts(tmp_path):
    book = load_workbook(tmp_path / "study_report.xlsx")
    return " ".join(str(cell) for sheet in book for row in sheet.iter_rows(values_only=True) for cell in row if cell)


def giving_up(study, *_):
    raise NoDesignError(study, "failed", "The solver gave up.")


def test_a_failed_outage_is_no_all_clear(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(points, "operate", lambda s, outage, job: (giving_up if outage else operate)(s, outage, job))
    row = {"label": "N-1", "type": "stress", "scenarios": "less"}
    code, found, said = run(tmp_path, capsys, "--html", **TWO_FUELS, scenarios=STAGES[1:], analyses=[row])
    answer = found["analyses"]["N-1"]
    assert (code, answer["status"]) == (4, "incomplete")
    assert answer["verdict"].startswith("The answer is incomplete, since 2 runs gave no result. The solver gave up.")
    assert [point["unserved_hours"] for point in answer["points"]] == [0, 0, None, None]
    page = (tmp_path / "study_report.html").read_text(encoding="utf-8")
    assert all("is incomplete" in text and "All demand" not in text for text in (said, texts(tmp_path), page))
    book = load_workbook(tmp_path / "study_report.xlsx")
    assert rows(book["A. N-1"])["base, without gas boiler"] == ["no result"] * 8 + ["The solver gave up."]
    assert not any("without" in str(cell.value) for row in book["Chart data"] for cell in row)


@pytest.mark.parametrize(
    ("module", "task", "row", "status"),
    [
        (points, "best_design", {"type": "front"}, "incomplete"),
        (points, "best_design", {"type": "sweep", **CELL, "design": "anew"}, "no answer"),
        (points, "best_design", {"type": "tornado", **CELL, "design": "anew"}, "no answer"),
        (points, "best_design", {"type": "threshold", **CELL, "target": 50_000}, "no answer"),
        (points, "best_design", {"type": "compare", "units": "gas boiler, wood boiler"}, "no answer"),
        (points, "operate", {"type": "sweep", **CELL}, "incomplete"),
        (points, "operate", {"type": "robust", "scenarios": "base, more"}, "no answer"),
        (alternatives, "extreme_size", {"type": "alternatives"}, "incomplete"),
    ],
)
@pytest.mark.slow
def test_no_verdict_rests_on_runs_that_failed(tmp_path, capsys, monkeypatch, module, task, row, status):
    monkeypatch.setattr(module, task, giving_up)
    code, found, _ = run(tmp_path, capsys, **TWO_FUELS, scenarios=STAGES[:1], analyses=[{"label": "question", **row}])
    (answer,) = found["analyses"].values()
    assert (code, answer["status"]) == (4, status)
    assert "The solver gave up" in answer["message"] and answer["message"] in texts(tmp_path)
    assert not any(
        claim in answer["verdict"].lower() for claim in ("no design", "no one design", "no component", "most")
    )


def failing_without_wood(years, *arguments):
    is_built = years[0].options.linearisations["wood boiler"].choice.count
    return joint_sizes(years, *arguments) if is_built else giving_up(years[0])


def test_a_robust_design_says_when_a_candidate_is_missing(monkeypatch):
    monkeypatch.setattr(risk, "joint_sizes", failing_without_wood)
    plants = [GAS_BOILER | {"annual_cost": 10}, WOOD_BOILER | {"annual_cost": 200, "capacity_min": 20}]
    town = study(**TWO_FUELS | {"transformers": plants}, scenarios=[change("dear", "gas supply", "price", 0.2)])
    assert analyse(town, {"type": "robust", "scenarios": "base, dear"})["robust"].status == "incomplete"


def test_a_case_that_cannot_be_operated_is_no_all_clear(tmp_path, capsys):
    """The waste heat must be taken, and 100 kW of it do not fit into a load of 80."""
    waste = source("waste heat", "heat", capacity=100, curtailable="no")
    tables = {"sources": [GAS, waste], "transformers": [GAS_BOILER], "scenarios": STAGES[1:]}
    row = {"label": "N-1", "type": "stress", "scenarios": "less"}
    code, found, _ = run(tmp_path, capsys, "--scenario", "base", **tables, analyses=[row])
    verdict = found["analyses"]["N-1"]["verdict"]
    assert code == 3 and "cannot be operated in the case less" in verdict and "All demand" not in verdict


def buggy(study, job):
    if study.demands[0].profile == 150:
        raise KeyError("secret")
    return best_design(study, job)


def test_a_bug_is_exit_1_and_loses_no_other_scenario(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(questions, "best_design", buggy)
    code, found, said = run(tmp_path, capsys, **BASIC, scenarios=STAGES)
    assert (code, [one["status"] for one in found["scenarios"].values()]) == (1, ["optimal", "failed", "optimal"])
    assert "KeyError" in said and "internal error" in texts(tmp_path)
    assert not any(word in texts(tmp_path) for word in ("KeyError", "secret"))
    monkeypatch.setenv("DISTRICT_MODEL_DEBUG", "1")
    with pytest.raises(KeyError, match="secret") as raised:
        run(tmp_path, capsys, **BASIC, scenarios=STAGES)
    assert raised.traceback[-1].name == "buggy"


def test_a_bug_in_an_analysis_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(points, "best_design", buggy)
    with pytest.raises(KeyError, match="secret"):
        analyse(study(**BASIC), {"type": "sweep", "row": "town", "column": "profile", "values": 150, "design": "anew"})


def refusing(job):
    raise InputError([InputIssue("funding!A2", "give a rate.")])


def test_an_input_error_arrives_whole():
    error = InputError([InputIssue("funding!A2", "give a rate.")])
    assert pickle.loads(pickle.dumps(error)).problems == error.problems
    options = Options(workers=1)
    with Runs(study(**BASIC), options) as runs:
        assert (runs.submit(refusing).result().message, options.bugs) == ("funding!A2: give a rate.", [])


def interrupted(study, job):
    signal.raise_signal(signal.SIGINT)
    assert job.interrupted.wait(10)
    raise NoDesignError(study, "skipped", "It was stopped.")


@pytest.mark.parametrize("analyses", [[], [{"label": "prices", "type": "sweep", **CELL, "design": "anew"}]])
def test_ctrl_c_without_a_result_is_exit_130(tmp_path, capsys, monkeypatch, analyses):
    monkeypatch.setattr(questions, "best_design", interrupted)
    monkeypatch.setattr("district_model.optimisation.optimise.best_design", interrupted)
    assert run(tmp_path, capsys, **BASIC, analyses=analyses)[0] == 130
    assert not (tmp_path / "study_report.xlsx").exists()
