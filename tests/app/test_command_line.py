"""What the command line does for the app: check --json, the study's folder, and the launcher."""

import json
import shutil
import socket
import subprocess
import sys
import time
from hashlib import sha256
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from district_model import read_scenarios
from district_model.app import shortcut
from district_model.cli import main
from district_model.core.issues import InputError
from district_model.report.check_json import refused_json, sound_json
from tests.maps import on_the_road
from tests.small_workbooks import small_workbooks
from tests.studies import BASIC, GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, save

AWKWARD = "Wärme & Söhne 100% 'neu' $HOME `x` \"Süd\" \\ !"


@pytest.fixture
def check(root, capsys):
    def checked(*options, **tables):
        code = main(["check", str(save(root / "study.xlsx", grids(**tables))), "--json", *options])
        return code, json.loads(capsys.readouterr().out)

    return checked


def drawn(found):
    texts = ElementTree.fromstring(found["drawing"]).iter("{http://www.w3.org/2000/svg}text")
    return [text.findtext("{*}title") or text.text for text in texts if len(text) or text.text]


def test_a_sound_workbook(check, root):
    boilers = [GAS_BOILER | {"label": "<b>: old", "capacity": 1500, "lifetime": 20}, WOOD_BOILER | {"annual_cost": 20}]
    change = {"scenario": "dear", "label": "gas supply", "column": "price", "value": 0.1, "comment": "Gas doubles."}
    code, found = check(sources=[GAS, WOOD], transformers=boilers, scenarios=[change])
    assert (code, found["mistakes"], found["scenarios"]) == (0, [], {"base": "", "dear": "Gas doubles."})
    assert found["files"] == {str(root / "study.xlsx"): sha256((root / "study.xlsx").read_bytes()).hexdigest()}
    assert ("transformers!H2 (<b>: old)", "transformers", "H2") in [
        tuple(one.values())[:3] for one in found["warnings"]
    ]
    assert drawn(found) == [
        *("gas", "wood", "heat", "gas supply", "wood supply"),
        *("<b>: old", "1,500 kW", "wood boiler", "to be sized", "town"),
    ]


def test_a_mistake_has_its_cell_and_the_rest_is_drawn(check):
    code, found = check("--language", "de", sources=[GAS], transformers=[GAS_BOILER | {"input": "gaz"}])
    [mistake] = found["mistakes"]
    assert (code, found["language"], mistake["sheet"], mistake["cell"]) == (2, "de", "transformers", "C2")
    assert ("„gaz“" in mistake["text"], drawn(found)) == (True, ["gas", "heat", "gas supply", "town"])


def test_what_hangs_on_a_faulty_bus_is_not_drawn(check):
    _, found = check(**BASIC, buses={"gas": "vapour"})
    assert (found["mistakes"][0]["place"], drawn(found)) == ("buses!B3 (gas)", ["heat", "town"])


def test_a_missing_workbook_has_no_cell_and_no_drawing(root, capsys):
    assert main(["check", str(root / "none.xlsx"), "--json"]) == 2
    found = json.loads(capsys.readouterr().out)
    assert (found["mistakes"][0]["cell"], found["drawing"]) == (None, None)


def naming(file):
    return BASIC | {
        "profiles": [{"label": "meter", "type": "file", "file": file}],
        "demands": [{"label": "town", "bus": "heat", "profile": "meter"}],
    }


def outside(found):
    return [one["place"] for one in found["mistakes"] if "lies outside the study's folder" in one["text"]]


@pytest.mark.parametrize("file", ["../meter.csv", "..\\meter.csv", "{parent}/meter.csv", "link.csv"])
def test_only_the_app_keeps_a_workbook_to_its_folder(check, root, monkeypatch, file):
    (root.parent / "meter.csv").write_text("heat\n10\n20\n")
    (root / "link.csv").symlink_to(root.parent / "meter.csv")
    tables = naming(file.format(parent=root.parent))
    assert check(**tables)[0] == 0
    monkeypatch.setenv("DISTRICT_MODEL_FOLDER", str(root))
    assert outside(check(**tables)[1]) == ["profiles!C2 (meter)"]


def test_a_file_in_a_subfolder_is_read(check, root, monkeypatch):
    monkeypatch.setenv("DISTRICT_MODEL_FOLDER", str(root))
    (root / "data").mkdir()
    (root / "data" / "meter.csv").write_text("heat\n10\n20\n")
    assert str(root / "data" / "meter.csv") in check(**naming("data\\meter.csv"))[1]["files"]


@pytest.mark.parametrize("setting", ["weather", "catalogue"])
def test_a_setting_that_leaves_the_folder(check, root, monkeypatch, setting):
    monkeypatch.setenv("DISTRICT_MODEL_FOLDER", str(root))
    assert outside(check(**BASIC, settings={setting: "../own.xlsx"})[1]) == ["settings!B2"]


@pytest.mark.slow
def test_a_map_that_leaves_the_folder(check, root, monkeypatch):
    monkeypatch.setenv("DISTRICT_MODEL_FOLDER", str(root))
    assert outside(check(**on_the_road(root.parent))[1]) == ["networks!F2 (net)"]


def test_a_port_in_use_and_a_missing_workbook_are_bad_input(root, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["app", str(root), "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert main(["app", str(root / "none.xlsx"), "--no-browser"]) == 2
    said = capsys.readouterr().err
    assert ("is not free" in said, "there is no such file" in said) == (True, True)


@pytest.mark.slow
def test_the_other_commands_do_not_import_the_server():
    script = "import sys, district_model.cli; print({'flask', 'waitress', 'jinja2'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.fixture
def desktop(tmp_path, monkeypatch):
    monkeypatch.setattr(shortcut, "user_desktop_path", lambda: tmp_path)
    return tmp_path


def test_a_launcher_replaces_only_its_own(desktop, root):
    for language in ("en", "de"):
        assert main(["app", str(root), "--shortcut", "--language", language]) == 0
    [launcher] = desktop.glob("district-model.*")
    assert ("de" in launcher.read_text().split("--language")[1][:6], sys.executable in launcher.read_text()) == (
        True,
    ) * 2
    launcher.write_text("mine")
    with pytest.raises(InputError, match="no launcher of district-model"):
        shortcut.write_shortcut(root, None)
    assert launcher.read_text() == "mine"


@pytest.mark.parametrize(("folder", "quoted"), [("C:\\Wärme & 100%", '"C:\\Wärme & 100%%"'), ("D:\\", '"D:\\\\"')])
def test_the_launcher_for_windows(desktop, monkeypatch, folder, quoted):
    monkeypatch.setattr(shortcut, "PROGRAM", ["C:\\Jörg Maier\\python.exe"])
    lines = shortcut.write_shortcut(folder, None, "win32").read_bytes().decode().split("\r\n")
    assert lines[-2] == f'start "district-model" /min "C:\\Jörg Maier\\python.exe" "app" {quoted}'
    assert "chcp 65001 >nul" in lines[:-2]


@pytest.mark.parametrize(("platform", "starter"), [("darwin", ["sh"]), ("linux", ["gio", "launch"])])
def test_a_launcher_hands_on_an_awkward_name(desktop, monkeypatch, platform, starter):
    if not shutil.which(starter[0]):
        pytest.skip(f"needs {starter[0]}")
    told = desktop / "told"
    monkeypatch.setattr(shortcut, "PROGRAM", ["/bin/sh", "-c", 'printf "%s\\n" "$@" > "$0"', str(told)])
    subprocess.run([*starter, shortcut.write_shortcut(AWKWARD, "de", platform)], check=True, capture_output=True)
    deadline = time.monotonic() + 10
    while not (told.exists() and told.read_text()) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert told.read_text(encoding="utf-8").splitlines() == ["app", AWKWARD, "--language", "de"]


@pytest.mark.slow
@settings(max_examples=20)
@given(st.data())
def test_the_sound_part_can_be_drawn_whichever_cell_is_wrong(tmp_path, data):
    workbooks = small_workbooks(tmp_path)
    cells = grids(**workbooks[data.draw(st.sampled_from(sorted(workbooks)))])
    sheet = data.draw(st.sampled_from([name for name, rows in cells.items() if name != "timeseries" and rows[1:]]))
    row = data.draw(st.sampled_from(cells[sheet][1:]))
    row[data.draw(st.integers(0, len(row) - 1))] = "wrong"
    try:
        found = sound_json(list(read_scenarios(save(tmp_path / "study.xlsx", cells)).values()))
    except InputError as error:
        found = refused_json(error)
    assert found["drawing"] is None or drawn(found)
