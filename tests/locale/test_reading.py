"""Either language's names are read in any workbook, and the texts come in the language that was chosen."""

import json
from datetime import datetime, timedelta
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from district_model import analyse, optimise, read_scenarios, read_study, write_html, write_report
from district_model.core.citation import paragraph_text
from district_model.core.issues import InputIssue
from district_model.core.language import LANGUAGES, speaking
from district_model.core.messages import tr
from district_model.execution.cache import key_of
from district_model.funding.law import figures, shown
from district_model.inputs.catalogue.library import built_in, with_own
from district_model.inputs.catalogue.listing import as_json
from district_model.inputs.measurements import measurements_in
from district_model.inputs.reader import parse_sheets
from district_model.inputs.series.files import read_series_file
from district_model.inputs.series.weather import as_weather
from district_model.inputs.workbook.headers import find_column
from district_model.inputs.workbook.sheets import Sheet, sheet_named
from tests.locale.pseudo import command, workbook_texts
from tests.locale.workbooks import TABLES, respelt
from tests.small_workbooks import small_workbooks
from tests.studies import BASIC, GAS, GAS_BOILER, grids, save

ENGLISH, GERMAN = LANGUAGES["en"], LANGUAGES["de"]
QUICK = ("prices", "houses", "catalogue", "scenario", "sweep", "robust", "kwkg", "bills", "beg with bonuses")
DEAR = {"scenario": "dear", "label": "gas supply", "column": "price", "value": 0.08}
LCOE = {"en": "Cost of heat (LCOE), ct/kWh", "de": "Wärmegestehungskosten, ct/kWh"}
SCALED = {
    "en": "a year of 8760 h",
    "de": "ein Jahr mit 8.760 h",
}  # in the warning that a short study is scaled to a year


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    return small_workbooks(tmp_path_factory.mktemp("files"))


def in_german(cells):
    return respelt(cells, lambda: GERMAN)


def content(cells):
    """Of each scenario, all that a run depends on."""
    sheets = {
        sheet_named(title, [*TABLES, "timeseries"]): Sheet(title, 1, rows[0], list(enumerate(rows[1:], 2)))
        for title, rows in cells.items()
    }
    return {
        name: (
            [values(study, row) for row in study.records],
            key_of([study.timeline, study.series]),
            len(study.warnings),
        )
        for name, study in parse_sheets(sheets, {}).items()
    }


def values(study, row):
    """Two cells keep their spelling: the column that an analysis varies, and the sheet of a network's buildings."""
    found = row.model_dump(exclude={"cells", "format_version"})
    if row.sheet == "analyses" and row.column:
        varied = next(one for one in study.rows if one.label == row.row)
        found["column"] = find_column(TABLES[varied.sheet], row.column).name
    if row.sheet == "networks":
        found["buildings"] = row.takes_the_sheet or row.buildings
    return found


def assert_reads_alike(tables, random):
    english = grids(**tables | {"settings": tables.get("settings", {}) | {"format_version": 2}})
    expected = content(english)
    assert content(respelt(english, lambda: random.choice([ENGLISH, GERMAN]))) == expected
    assert content(in_german(grids(**tables))) == expected


@settings(max_examples=10)
@given(name=st.sampled_from(QUICK), seed=st.integers())
def test_each_name_may_be_german_or_english(workbooks, name, seed):
    assert_reads_alike(workbooks[name], Random(seed))


@pytest.mark.slow
def test_the_names_of_all_small_workbooks(workbooks):
    random = Random(1)
    for tables in workbooks.values():
        assert_reads_alike(tables, random)


@pytest.mark.parametrize(
    ("sheets", "setting", "option", "expected"),
    [
        ("en", None, None, "en"),
        ("de", None, None, "de"),
        ("de", "en", None, "en"),
        ("en", "de", None, "de"),
        ("de", "de", "en", "en"),
        ("en", "en", "de", "de"),
    ],
)
def test_the_option_goes_before_the_setting_and_that_before_the_sheets(sheets, setting, option, expected, tmp_path):
    cells = respelt(grids(**BASIC, settings={"language": setting} if setting else {}), lambda: LANGUAGES[sheets])
    path = save(tmp_path / "study.xlsx", cells)
    _, _, said = command("check", path, *(("--language", option) if option else ()))
    assert SCALED[expected] in said
    assert SCALED[expected] in " ".join(read_study(path, language=option).warnings)


@pytest.mark.parametrize("code", ["de", pytest.param("en", marks=pytest.mark.slow)])
def test_the_python_api_keeps_the_language_of_the_study(code, tmp_path):
    other = GERMAN if code == "en" else ENGLISH
    path = save(tmp_path / "study.xlsx", respelt(grids(**BASIC), lambda: other))
    study = read_study(path, language=code)
    result, findings = optimise(study), analyse(study, {"type": "stress"}, workers=1)
    case = {"en": "base, without gas boiler", "de": "Basis, ohne gas boiler"}[code]
    assert findings["stress"].points[-1].name == case
    assert LCOE[code] in workbook_texts(write_report(result, tmp_path / "report.xlsx"))
    assert LCOE[code] in write_html(result, tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_result_keeps_its_language_when_it_is_read_in_another(workbooks, tmp_path):
    result = optimise(read_study(save(tmp_path / "study.xlsx", grids(**workbooks["beg"])), language="de"))
    for cached in ("conditions", "reservations"):
        vars(result).pop(cached, None)
    assert result.conditions["aid"][0].name == "Antragsdatum"


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_runs_speak_the_language_and_the_cache_keeps_them_apart(workers, tmp_path):
    """Each scenario has its own run, which finds that 10 kW are too little."""
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | {"capacity": 10}], "scenarios": [DEAR]}
    path = save(tmp_path / "study.xlsx", grids(**tables))
    for code, short in (("de", "788.400 kWh/a"), ("en", "788,400 kWh/a")):
        _, out, _ = command("run", path, "--json", "--workers", workers, "--language", code)
        scenarios = json.loads(out)["scenarios"]
        assert {name: one["status"] for name, one in scenarios.items()} == {"base": "infeasible", "dear": "infeasible"}
        assert all(short in one["message"] for one in scenarios.values())


def test_the_json_of_a_german_workbook_is_english(tmp_path):
    _, out, _ = command("run", save(tmp_path / "study.xlsx", in_german(grids(**BASIC))), "--json")
    base = json.loads(out)["scenarios"]["base"]
    assert (base["status"], base["lcoe"], base["capacity"]) == ("optimal", approx(0.05), approx({"gas boiler": 100}))


def read(cells, folder, **options):
    return read_scenarios(save(folder / "study.xlsx", cells), **options)


@pytest.mark.parametrize(
    ("notes", "capacity", "told"),
    [
        ({"Kosten": 5}, None, '"Kosten" is not a known column and is not read'),
        ({"Kommentar": "alt"}, None, ""),
        ({"Größe": 150}, None, '"Größe" is taken for your own notes'),
        ({"aktiv": "nein"}, None, '"aktiv" is taken for your own notes'),
        ({"technology": "Gaskessel"}, None, '"Gaskessel" is taken for your own notes'),
        ({"Größe": "groß", "capacity": 120}, 120, '"Größe" is not read, since "capacity" is the same column'),
        ({"Technologie": "Brennwert"}, None, '"Technologie" is taken for your own notes'),
        ({"Größe": "groß"}, None, '"Größe" is taken for your own notes'),
        ({"Größe": -3, "Investition": "offen"}, None, '"Investition" is taken for your own notes'),
    ],
)
def test_german_notes_in_the_columns_of_an_old_workbook(notes, capacity, told, tmp_path):
    study = read(grids(sources=[GAS], transformers=[GAS_BOILER | notes]), tmp_path)["base"]
    assert (study.converters[0].capacity, study.converters[0].technology) == (capacity, None)
    assert told in " ".join(study.warnings)


@pytest.mark.parametrize("title", ["Kosten", "Förderung", "Finanzierung", "Zeitreihen", "Einstellungen"])
@pytest.mark.parametrize("header", [["Posten", "Betrag"], ["Bezeichnung", "Kommentar"], ["Bezeichnung", "Investition"]])
def test_german_notes_on_a_sheet_of_an_old_workbook(title, header, tmp_path):
    plain = read(grids(**BASIC), tmp_path)["base"]
    study = read(grids(**BASIC) | {title: [header, ["Rohre", 5]]}, tmp_path)["base"]
    assert [row.model_dump() for row in study.records] == [row.model_dump() for row in plain.records]


@pytest.mark.parametrize(("version", "costs"), [(1, []), (2, [500])])
def test_a_german_sheet_in_an_english_workbook_counts_from_format_2_on(version, costs, tmp_path):
    cells = grids(**BASIC, settings={"format_version": version}) | {
        "Kosten": [["label", "annual_cost"], ["staff", 500]]
    }
    study = read(cells, tmp_path)["base"]
    assert [cost.annual_cost for cost in study.costs] == costs
    assert ('sheet "Kosten": is taken for your own notes' in " ".join(study.warnings)) == (version == 1)


@pytest.mark.parametrize("names", [{"Typ": "Kessel", "efficiency": 1}, {"technology": "Gaskessel", "capex": 100}])
def test_a_workbook_that_never_opened_may_mix_the_languages_without_a_version(names, tmp_path):
    plant = {"label": "boiler", "input": "gas", "output": "heat"} | names
    assert read(grids(sources=[GAS], transformers=[plant]), tmp_path)["base"].converters[0].type == "boiler"


@pytest.mark.slow
@pytest.mark.parametrize(("code", "count"), [("de", 1), ("en", 0)])
def test_a_scenario_named_basis_stays_apart_from_the_base(code, count, tmp_path):
    changes = [DEAR | {"scenario": "Basis"}, DEAR | {"scenario": "Basis", "column": "emission_factor"}]
    path = save(tmp_path / "study.xlsx", grids(**BASIC, scenarios=changes))
    _, out, said = command("run", path, "--json", "--workers", 1, "--language", code)
    figures = json.loads(out)
    assert {name: one["lcoe"] for name, one in figures["scenarios"].items()} == approx({"base": 0.05, "Basis": 0.08})
    assert said.count("scenarios!A") == count


def hourly(path, header, cells):
    hours = (datetime(2021, 1, 1) + timedelta(hours=hour) for hour in range(240))
    path.write_text(f"Zeit;{header}\n" + "".join(f"{time};{cells(time.hour)}\n" for time in hours), encoding="utf-8")
    return read_series_file(path)


def test_a_weather_file_may_have_german_columns(tmp_path):
    header = "Temperatur [°C];Windgeschwindigkeit;Einstrahlung;Diffusstrahlung"
    weather = as_weather(hourly(tmp_path / "wetter.csv", header, lambda hour: "1;2;4;3"))
    found = {column.name: column.mean for column in weather.columns}
    assert found == {"temperature": 1, "wind_speed": 2, "irradiance": 4, "diffuse": 3}


def test_a_file_of_measurements_may_have_german_columns(tmp_path):
    def cells(hour):
        return f"{20 + hour % 3};{hour % 5};{10 * hour};{hour % 4};{hour % 2}"

    german = hourly(tmp_path / "haus.csv", "Innentemperatur;Außentemperatur;Sonne;Heizung;Gewinne", cells)
    english = hourly(tmp_path / "house.csv", "indoor;outdoor;sun;heating;gains", cells)
    assert key_of(measurements_in(german, 0)) == key_of(measurements_in(english, 0))


@pytest.mark.slow
def test_the_german_export_of_the_catalogue_reads_back(tmp_path):
    def numbers(catalogue):
        found = as_json(list(catalogue.values()), 2030)["technologies"]
        return {
            (name, one["sheet"], column): figure | {"comment": "", "source": figure["source"] == "assumed"}
            for name, one in found.items()
            for column, figure in one["figures"].items()
        }

    path = tmp_path / "katalog.xlsx"
    command("catalogue", "--export", path, "--language", "de")
    assert {"Gaskessel", "Investition", "konventionell", "angenommen"} <= set(workbook_texts(path))
    own, warnings = with_own(path.name, path.read_bytes())
    assert (numbers(own), warnings) == (numbers(built_in()), [])


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("§ 7 (3a) no. 2 old", "§ 7 Abs. 3a Nr. 2 a. F."),
        ("§ 7 (7) old, § 35 (17) old, (19)", "§ 7 Abs. 7 a. F., § 35 Abs. 17 a. F., Abs. 19"),
        ("no. 8.4.1", "Nr. 8.4.1"),
    ],
)
def test_a_paragraph_is_cited_as_its_lawyers_do(english, german):
    assert paragraph_text(english) == english
    with speaking("de"):
        assert paragraph_text(english) == german


def test_a_year_of_the_law_has_no_thousands_mark():
    by_year = [one for entries in figures("kwkg").values() for one in entries if one.by == "year"]
    assert "5,000 h up to 2022" in " ".join(map(shown, by_year))


def test_a_label_that_is_one_of_the_programs_words_stays_as_typed():
    with speaking("de"):
        own, added = (str(InputIssue(f"Erzeuger!B2 ({label})", "…")) for label in ("pump", "Ring (pump)"))
    assert (own, added) == ("Erzeuger!B2 (pump): …", "Erzeuger!B2 (Ring (Pumpe)): …")


def test_a_count_of_one_takes_the_singular():
    with speaking("de"):
        assert [tr("{days:,} days", days=days) for days in (1, 1788)] == ["1 Tag", "1.788 Tage"]
