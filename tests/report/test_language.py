"""Nothing but the words depends on the language."""

import json
import re
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, write_html, write_report
from district_model.cli import main
from district_model.core.language import ENGLISH, LANGUAGES
from tests.small_workbooks import small_workbooks
from tests.studies import BASIC, grids, save, solve


class OneWord:
    """The worst translation: all texts are the same, and too long for a sheet's title, with letters it may not have."""

    def get(self, message, default):
        return "it's [all] the same in this language" + "".join(re.findall(r"\{.*?\}", message))


def translate(monkeypatch):
    spoken = replace(LANGUAGES[ENGLISH], excel_month="mmm")  # so that nothing is taken from a cache of the real one
    vars(spoken)["messages"] = OneWord()
    monkeypatch.setitem(LANGUAGES, ENGLISH, spoken)


def contents(path):
    """The numbers of each sheet, and the colours of each of its charts."""
    book = load_workbook(path, data_only=True)
    cells = [[value for row in sheet.values for value in row if isinstance(value, int | float)] for sheet in book]
    paints = (
        [s.spPr.solidFill or s.spPr.ln.solidFill for s in chart.series] for sheet in book for chart in sheet._charts
    )
    return cells, [[str(paint.srgbClr) for paint in chart] for chart in paints]


@pytest.mark.parametrize(
    "name",
    [
        "prices",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("rules", "bew", "front", "tornado", "stress", "alternatives")
        ),
    ],
)
def test_a_report_has_the_same_numbers_and_colours_in_any_language(tmp_path, monkeypatch, name):
    monkeypatch.setattr("district_model.report.excel.workbook.run_sheet", lambda *_: None)  # it holds the time taken
    study = save(tmp_path / "study.xlsx", grids(**small_workbooks(tmp_path)[name]))
    assert main(["run", str(study), "--workers", "1", "-o", str(tmp_path / "english.xlsx")]) == 0
    translate(monkeypatch)
    assert main(["run", str(study), "--workers", "1", "-o", str(tmp_path / "other.xlsx")]) == 0
    assert contents(tmp_path / "other.xlsx") == contents(tmp_path / "english.xlsx")


def test_sheets_keep_valid_titles_and_charts_find_their_data(tmp_path, monkeypatch):
    translate(monkeypatch)
    book = load_workbook(write_report(solve(**BASIC), tmp_path / "report.xlsx"))
    assert all(len(title) <= 31 and not set(title) & set("[]'") for title in book.sheetnames)
    assert len(set(book.sheetnames)) == len(book.sheetnames) == 12
    [hidden] = (sheet.title for sheet in book if sheet.sheet_state == "hidden")
    sources = {s.val.numRef.f.rpartition("!")[0] for sheet in book for chart in sheet._charts for s in chart.series}
    assert sources == {f"'{hidden}'"}


@pytest.mark.parametrize(("write", "name"), [(write_report, "report.xlsx"), (write_html, "report.html")])
def test_a_report_replaces_one_in_another_language(tmp_path, monkeypatch, write, name):
    result, path = solve(**BASIC), tmp_path / name
    write(result, path)
    translate(monkeypatch)
    assert write(result, path) == path
    monkeypatch.undo()
    assert write(result, path) == path


def test_a_page_of_an_earlier_release_is_replaced(tmp_path, monkeypatch):
    path = tmp_path / "report.html"
    path.write_text('<!DOCTYPE html><html lang="en"><head></head><body><nav><a href="#part-0">Summary</a></nav>')
    translate(monkeypatch)
    assert write_html(solve(**BASIC), path) == path


def test_an_excerpt_of_a_report_is_not_replaced(tmp_path):
    result = solve(**BASIC)
    book = load_workbook(write_report(result, tmp_path / "report.xlsx"))
    del book["Inputs"]
    book.save(tmp_path / "report.xlsx")
    with pytest.raises(InputError, match="is no report"):
        write_report(result, tmp_path / "report.xlsx")


def test_the_json_keeps_its_keys_and_status_words(tmp_path, monkeypatch, capsys):
    """100 kW from gas at 5 ct all year."""
    translate(monkeypatch)
    assert main(["run", str(save(tmp_path / "study.xlsx", grids(**BASIC))), "--json"]) == 0
    base = json.loads(capsys.readouterr().out)["scenarios"]["base"]
    assert (base["status"], base["total_cost"]) == ("optimal", approx(43_800))
