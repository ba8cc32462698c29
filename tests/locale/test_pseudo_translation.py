"""In another language the numbers are the same, and no English is left."""

from datetime import date

import pytest
from pytest import approx

from district_model.core.language import speaking
from district_model.core.messages import tr
from tests.locale.pseudo import (
    BACK,
    CYRILLIC,
    command,
    disguised,
    english_in,
    english_in_run,
    pseudo_language,
    run,
    workbook_texts,
)
from tests.small_workbooks import CAPEX, SPRING_MORNING, TOWN, small_workbooks, write_files
from tests.studies import BASIC, GAS, GAS_BOILER, GRID, grids, limit, plant

QUICK = ("prices",)
SLOW = (
    "on and off",
    "kwkg",
    "map",
    "own pipes",
    "heat pumps",
    "rules",
    "scenario",
    "ring",
    "eeg_pv",
    "bew",
    "front",
    "tornado",
    "build_out",
    "fleet analysis",
    "households",
    "financed",
    "bills",
    "catalogue",
    "microgrid",
    "savings",
    "robust",
    "beg with bonuses",
    "kwkg_network",
)
PERIODS = {
    "settings": {"commissioning": date(2030, 1, 1), "periods": "2030; 2040"},
    "demands": [TOWN | {"connection_rate": "2030: 0.5; 2040: 1"}],
    "sources": [GAS],
    "transformers": [GAS_BOILER | CAPEX | {"capacity_max": 100}],
}
FROM_THE_CATALOGUE = {
    "start": SPRING_MORNING,
    "settings": {"weather": "3"},
    "buses": {"far": "heat"},
    "demands": [TOWN | {"bus": "far"}],
    "sources": [GRID, {"label": "field", "bus": "heat", "technology": "solar_field", "capacity": 10}],
    "transformers": [
        {"label": "pump", "technology": "air_heat_pump", "input": "power", "output": "heat", "sink_temperature": 60},
        plant("pipe", "link", "heat", 0.9, output="far", two_way=True),
    ],
    "analyses": [{"label": "doubts", "type": "tornado", "design": "held"}],
}
DOUBTFUL = {
    "sources": [GAS | {"price": 50, "colour": "blue"}],
    "transformers": [GAS_BOILER | {"lifetime": 20}],
    "series": {"unused": (1, 2)},
}
FAULTY = {
    "sources": [GAS | {"bus": "gass", "price": "1.234"}, {"label": "nowhere"}],
    "transformers": [GAS_BOILER | {"efficiency": -1, "type": "kettle"}],
    "profiles": [{"label": "sun", "type": "pv"}, {"label": "meter", "type": "file"}],
    "scenarios": [{"scenario": "other", "label": "town", "column": "prise", "value": 1}],
}
INFEASIBLE = BASIC | {"limits": [limit("co2", 1)]}


def without_text(value):
    """Keys, numbers and statuses, by their path."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {
            (str(key).translate(BACK), *path): leaf
            for key, item in items
            for path, leaf in ({(): item} if key == "status" else without_text(item)).items()
        }
    return {(): "text" if isinstance(value, str) else value}


def assert_translates(tables, folder, exit_code=0, is_disguised=True):
    cells = grids(**tables)
    english = run(cells, folder, "en")
    with pseudo_language():
        cells = disguised(cells) if is_disguised else cells
        foreign = run(cells, folder)
    assert (english.exit_code, foreign.exit_code) == (exit_code, exit_code)
    assert without_text(foreign.figures) == approx(without_text(english.figures))
    assert english_in_run(cells, foreign) == {}


def test_the_pseudo_language_keeps_placeholders_and_knows_only_the_catalogue():
    with pseudo_language(), speaking("de"):
        marked, unmarked = tr('there is no bus "{name}".', name="wod"), tr("Not in the catalogue")
    assert marked[0].lower() in CYRILLIC
    assert list(english_in([marked, unmarked, "1.5"], own=["wod"])) == ["Not in the catalogue", "1.5"]


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_a_run(name, tmp_path):
    assert_translates(small_workbooks(tmp_path)[name], tmp_path)


@pytest.mark.parametrize(("tables", "exit_code"), [(DOUBTFUL, 0), (FAULTY, 2), (INFEASIBLE, 3)])
def test_warnings_mistakes_and_no_design(tables, exit_code, tmp_path):
    assert_translates(tables, tmp_path, exit_code, is_disguised=False)


@pytest.mark.slow
@pytest.mark.parametrize("tables", [PERIODS, FROM_THE_CATALOGUE], ids=["periods", "catalogue"])
def test_rows_that_the_program_adds(tables, tmp_path):
    assert_translates(tables, tmp_path)


def test_the_template(tmp_path):
    with pseudo_language():
        _, _, said = command("new", tmp_path / "study.xlsx", "--language", "de")
    texts = [*said.splitlines(), *workbook_texts(tmp_path / "study.xlsx")]
    assert english_in(texts, own=["01.07.-14.07."]) == {}


@pytest.mark.parametrize("part", [(), ("e",)], ids=["names", "figures"])
def test_the_catalogue(part):
    with pseudo_language():
        code, said, _ = command("catalogue", *part, "--language", "de")
    assert (code, english_in(said.splitlines())) == (0, {})


def test_inspecting_a_file(tmp_path):
    write_files(tmp_path)
    with pseudo_language():
        _, said, _ = command("inspect", tmp_path / "meter.csv", "--language", "de")
    assert english_in(said.splitlines(), own=["north south utf"]) == {}
