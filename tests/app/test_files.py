"""The list of studies, uploads, reports, and what the system is asked to open."""

import os
import re
import sys
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from district_model.app.examples import EXAMPLES
from district_model.app.names import safe_name
from district_model.app.reports import latest_report
from district_model.inputs.examples import example_names
from tests.studies import save


def send(client, address, files, **form):
    parts = [(BytesIO(content), name) for name, content in files]
    response = client.post(address, data={"files": parts, **form}, content_type="multipart/form-data")
    return response.status_code, response.json


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_every_example_is_offered():
    assert (sorted(EXAMPLES), list(EXAMPLES)[:2]) == (example_names(), ["starter", "village"])


def test_only_studies_are_listed(desk, root, town):
    save(town.with_name("meter.xlsx"), {"2023": [["time", "kW"]]})
    save(town.with_name("council.xlsx"), {"Summary": [], "Sources": []})
    save(root / "Süd.xlsx", {"Knoten": []})
    town.with_name("~$town.xlsx").write_bytes(b"owner")
    for name in ("with a password.xlsx", "town_report (2).xlsx"):
        (root / name).write_bytes(b"unreadable")
    assert {path.name for path in desk.folder.studies()} == {"town.xlsx", "Süd.xlsx", "with a password.xlsx"}


def test_an_upload_is_copied_into_a_new_folder(client, root, town):
    series = save(root / "series.xlsx", {"2023": []}).read_bytes()
    files = [("Last.xlsx", series), ("Wa\u0308rme.xlsx", town.read_bytes()), ("../Straße.SHP", b"1"), ("aux.dbf", b"2")]
    assert send(client, "/de/upload", files, name="Süd/Ost") == (
        200,
        {"go": "/de/study/S%C3%BCd_Ost/W%C3%A4rme.xlsx?copied=1"},
    )
    assert names_in(root / "Süd_Ost") == ["Last.xlsx", "Straße.SHP", "Wärme.xlsx", "_aux.dbf"]
    assert (root / "Süd_Ost" / "Wärme.xlsx").read_bytes() == town.read_bytes()


@pytest.mark.parametrize(
    ("name", "more", "status", "said"),
    [
        ("TOWN", [], 409, '"TOWN" exists already'),
        (" .. ", [], 400, "Give the study a name"),
        ("x" * 61, [], 400, "at most 60 characters"),
        ("new", [("start.cmd", b"")], 415, '"start.cmd" is no workbook, series or map'),
        ("new", [("a.csv", b""), ("A.csv", b"")], 400, "Two of the files"),
        ("new", [("x" * 100 + ".csv", b"")], 400, "more than 100 characters"),
        ("new", [(f"{number}.csv", b"") for number in range(50)], 413, "at most 50 files"),
        ("new", [("large.csv", b"0" * 100_000)], 413, "200 MB in all"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_refused_upload_leaves_nothing(client, root, town, name, more, status, said):
    assert client.application.config["MAX_CONTENT_LENGTH"] == 200_000_000
    client.application.config["MAX_CONTENT_LENGTH"] = 100_000
    code, answer = send(client, "/en/upload", [("study.xlsx", town.read_bytes()), *more], name=name)
    assert (code, names_in(root), names_in(town.parent)) == (status, ["town"], ["town.xlsx"])
    assert said in answer["message"]


def test_an_upload_needs_a_workbook(client, root):
    code, answer = send(client, "/de/upload", [("meter.csv", b"1")], name="neu")
    assert (code, answer["message"].startswith("Keine dieser Dateien"), names_in(root)) == (400, True, [])


def test_added_files_replace_nothing(client, town):
    assert send(client, "/en/add/town/town.xlsx", [("meter.csv", b"old")])[0] == 200
    assert send(client, "/en/add/town/town.xlsx", [("other.csv", b"1"), ("Meter.csv", b"new")])[0] == 409
    assert (names_in(town.parent), town.with_name("meter.csv").read_bytes()) == (["meter.csv", "town.xlsx"], b"old")


@given(st.lists(st.sampled_from([*'./\\: ~$"*\0\n\u202e', "con", "LPT1", "ü", "a"]), max_size=6).map("".join))
def test_a_safe_name_is_one_that_windows_takes(text):
    name = safe_name(text)
    assert re.fullmatch(r"(|[^. ~]|[^. ~].*[^. ])", name)
    assert not set(name) & set('/\\:"*\0\n\u202e')
    assert name.split(".")[0].strip().lower() not in ("con", "lpt1")
    assert (safe_name(name), name.count("ü")) == (name, text.count("ü"))


def test_the_latest_report_is_offered_without_the_map_of_an_earlier_one(town):
    names = ["town_report.xlsx", "town_report.gpkg", "town_report (2).xlsx", "town_report.html", "town2_report.html"]
    for second, name in enumerate(names):
        town.with_name(name).write_text('<meta name="inputs" content="0a 1b">')
        os.utime(town.with_name(name), (1e9 + second, 1e9 + second))
    report = latest_report(town)
    assert [file.name for file in report.files.values()] == names[2:4]
    assert [report.is_outdated(town, digests) for digests in (["1b", "0a"], ["0a"], ["0a", "2c"])] == [
        False,
        True,
        True,
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="stands in for the opener with a shell script")
def test_the_system_is_asked_to_open_the_workbook_and_its_folder(client, town, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    opener = tmp_path / ("open" if sys.platform == "darwin" else "xdg-open")
    assert "has no program that opens" in client.post("/en/open/workbook/town/town.xlsx").json["message"]
    opener.write_text(f'#!/bin/sh\necho "$1" >> "{tmp_path}/opened"\ntest -d "$1"')  # it has a handler for folders only
    opener.chmod(0o755)
    codes = [client.post(f"/en/open/{what}/town/town.xlsx").status_code for what in ("workbook", "folder", "report")]
    assert codes == [501, 200, 404]
    assert (tmp_path / "opened").read_text().splitlines() == [str(town), str(town.parent)]
