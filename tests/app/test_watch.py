"""When a workbook is checked again. A clock and a check stand in for the real ones."""

from types import SimpleNamespace

import pytest

from district_model.app import watch
from district_model.app.command import Ending


@pytest.fixture
def watched(town, monkeypatch):
    state = SimpleNamespace(now=0, checks=[], answer={"drawing": "first", "files": {}})

    def check(*arguments):
        state.checks.append(arguments[2:])
        return SimpleNamespace(ending=lambda: Ending(0, state.answer, []), kill=lambda: None)

    def after(seconds):
        for _ in range(seconds):
            state.now += 1
            checked = own.look("de")
        return checked

    monkeypatch.setattr(watch, "Command", check)
    monkeypatch.setattr(watch, "monotonic", lambda: state.now)
    own, state.after = watch.Watch(town), after
    assert after(2).is_current
    return state


def test_saving_as_excel_does_takes_one_check(watched, town):
    content = town.read_bytes()
    town.rename(town.with_name("4F1A.tmp"))
    assert not watched.after(3).is_current
    town.write_bytes(content[:1000])
    assert not watched.after(3).is_current
    town.write_bytes(content)
    assert (watched.after(3).is_current, watched.checks) == (True, [("--json",)] * 2)


def test_a_workbook_that_stays_broken_is_reported_with_the_last_drawing(watched, town):
    watched.answer = {"drawing": None, "files": {}}
    town.write_bytes(b"PK")
    checked = watched.after(7)
    assert (checked.is_current, checked.drawing, watched.checks[-1]) == (True, "first", ("--json", "--language", "de"))


@pytest.mark.parametrize(
    ("name", "checks"), [("meter.csv", 2), ("~$town.xlsx", 1), (".~lock.town.xlsx#", 1), ("town_report.xlsx", 1)]
)
def test_only_what_may_be_an_input_sets_off_a_check(watched, town, name, checks):
    town.with_name(name).write_text("1")
    watched.after(9)
    assert len(watched.checks) == checks


def test_a_named_file_in_a_subfolder_is_watched(watched, town):
    (meter := town.parent / "data" / "meter.csv").parent.mkdir()
    meter.write_text("1")
    watched.answer = {"files": {str(meter): ""}}
    watched.after(9)
    meter.write_text("12")
    watched.after(9)
    assert len(watched.checks) == 3
