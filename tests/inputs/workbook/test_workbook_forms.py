"""A workbook that has been through other hands and programs is the same study."""

from datetime import datetime

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, optimise, read_study
from district_model.cli import main
from tests.random_studies import district
from tests.studies import BASIC, GAS, GAS_BOILER, grids, resaved, save, study


def test_an_untidy_workbook(tmp_path):
    """876 MWh of heat at 97 % from gas at 45 EUR/MWh."""
    cells = grids(**BASIC)
    cells["Notes"] = [["anything"]]
    cells["sources"] = [
        ["Our sources"],
        [],
        [None, "Price", " LABEL ", "bus", "Active", "supplier"],
        [None, "€/MWh"],
        [None, "45,0", "gas\xa0supply ", "Gas", "ja", "town works"],
        [],
        [None, "1", "old contract", None, "nein"],
    ]
    cells["transformers"][1][4] = "97 %"
    cells[" Transformers"] = cells.pop("transformers")
    book = load_workbook(save(tmp_path / "study.xlsm", cells).rename(tmp_path / "study.xlsx"))
    book["sources"].merge_cells("A1:F1")
    book["sources"]["ZZ900"].number_format = "0.0"
    book.save(tmp_path / "study.xlsm")
    result = optimise(read_study(tmp_path / "study.xlsm"))
    assert result.total_cost == approx(876 * 45 / 0.97)
    assert 'sources!F3: "supplier" is not a known column and is not read.' in result.warnings


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    path = save(tmp_path / "study.xlsx", grids(**BASIC | {"sources": [GAS, GAS | {"label": "second"}]}))
    book = load_workbook(path)
    book["sources"].merge_cells("C2:C3")
    book.save(path)
    assert [source.price for source in read_study(path).sources] == [0.05, 0.05]


def test_a_value_that_smells_of_another_unit_is_warned_of():
    warnings = study(sources=[GAS | {"price": 45}], transformers=[GAS_BOILER]).warnings
    assert [warning for warning in warnings if "sources!C2" in warning and "Is it in EUR/MWh" in warning]


@pytest.mark.libreoffice
@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
def test_libreoffice_changes_nothing_and_its_formulas_are_read(tmp_path, extension):
    cells = grids(**district(1))
    expected = optimise(read_study(save(tmp_path / "plain.xlsx", cells))).total_cost
    cells["costs"][1][1] = "=4*5000"
    found = optimise(read_study(resaved(save(tmp_path / "study.xlsx", cells), extension)))
    assert found.total_cost == approx(expected, rel=1e-9)
    cells["costs"][1][1] = "=1/0"
    with pytest.raises(InputError, match=r"costs!B2.*holds the error"):
        read_study(resaved(save(tmp_path / "study.xlsx", cells), extension))


def test_the_import_from_oemof(tmp_path, capsys):
    """10 MW less 2 of wind come from gas at 50 %: 16 MW x (20 + 1) EUR/MWh x 8760 h."""
    hours = [datetime(2021, 1, 1, hour) for hour in range(3)]
    cells = {
        "buses": [["label", "active", "excess", "shortage"], ["el", 1, 1, 0], ["gas", 1, 0, 0]],
        "commodity_sources": [["label", "active", "to", "variable costs"], ["well", 1, "gas", 20]],
        "demand": [["label", "active", "from", "nominal value"], ["town", 1, "el", 20]],
        "renewables": [["label", "active", "to", "capacity", "owner"], ["wind", 1, "el", 8, "co-op"]],
        "converters": [
            ["label", "active", "from", "to", "efficiency", "capacity", "variable input costs"],
            ["plant", 1, "gas", "el", 0.5, 50, 1],
        ],
        "time_series": [["timestamp", "town.fix", "wind.fix"], *([hour, 0.5, 0.25] for hour in hours)],
    }
    assert main(["import", str(save(tmp_path / "oemof.xlsx", cells))]) == 0
    assert '"wind": owner is not carried over' in capsys.readouterr().err
    assert optimise(read_study(tmp_path / "oemof_study.xlsx")).total_cost == approx(16 * 21 * 8760)


def test_the_sheet_transformers_may_be_named_converters(tmp_path):
    cells = grids(**BASIC)
    cells["Converters"] = cells.pop("transformers")
    (boiler,) = read_study(save(tmp_path / "alias.xlsx", cells)).converters
    assert (boiler.label, boiler.cells["label"]) == ("gas boiler", "Converters!A2")
    with pytest.raises(InputError, match='"Converters" and "transformers" are two names for the same sheet'):
        read_study(save(tmp_path / "both.xlsx", cells | {"transformers": cells["Converters"]}))
    cells["convertors"] = cells.pop("Converters")
    with pytest.raises(InputError, match='Did you mean "converters"'):
        read_study(save(tmp_path / "misspelt.xlsx", cells))


@pytest.mark.parametrize(
    ("row", "ending"), [({"preis": 0.05}, ' Did you mean "price"?'), ({"preis": 0.05, "price": 0.05}, "")]
)
def test_an_unknown_column_is_likened_only_to_one_that_is_not_filled(row, ending):
    read = study(sources=[{"label": "gas supply", "bus": "gas"} | row], transformers=[GAS_BOILER])
    assert f'sources!C1: "preis" is not a known column and is not read.{ending}' in map(str, read.warnings)


def test_a_wrong_weather_region_is_blamed_on_the_setting():
    with pytest.raises(InputError, match=r"^settings!B2: there is no region 17\. Give one from 1 to 15\."):
        study(**BASIC, settings={"weather": 17}, profiles=[{"label": "air", "type": "weather"}])


@pytest.mark.parametrize("extension", [None, *(pytest.param(e, marks=pytest.mark.libreoffice) for e in ("ods", "xls"))])
def test_a_sheet_that_looks_like_ours_is_named_and_other_sheets_do_no_harm(tmp_path, extension):
    others = {"Tanks": [["Pufferspeicher"], ["label", "bus", "loss_rate [1/h]"]], "Notizen": [["label"], ["x"]]}
    book = load_workbook(path := save(tmp_path / "study.xlsx", grids(**BASIC) | others))
    book["Notizen"]["IV60000" if extension else "XFD1048576"] = "stray"
    book.save(path)
    (warning,) = (w for w in read_study(resaved(path, extension) if extension else path).warnings if "sheet" in w)
    assert warning.startswith('sheet "Tanks": is not read, though its header is like that of the sheet "storages"')


def test_a_column_beside_the_settings_is_named(tmp_path):
    cells = grids(**BASIC) | {"settings": [["setting", "value", "unit"], ["co2_price", 6.5, "ct/kg"]]}
    expected = 'settings!C1: "unit" is not a known column and is not read. Write a unit behind its value'
    assert any(warning.startswith(expected) for warning in read_study(save(tmp_path / "a.xlsx", cells)).warnings)


@pytest.mark.parametrize(
    ("words", "is_named"),
    [(("x", "nein"), True), (("yes", "yes"), True), (("yes", "no"), False), ((None, None), False)],
)
def test_an_empty_active_among_ticks_is_named(words, is_named):
    sources = [GAS | {"label": f"gas {at}", "active": word} for at, word in enumerate((*words, None))]
    warnings = study(sources=sources, transformers=[GAS_BOILER]).warnings
    assert any(warning.startswith("sources!E4: active is empty") for warning in warnings) == is_named


def test_stamps_that_were_never_calculated_are_named(tmp_path):
    cells = grids((100, 100, 100), **BASIC)
    cells["timeseries"][2][0], cells["timeseries"][3][0] = "=A2+1/24", "=A3+1/24"
    with pytest.raises(InputError, match=r"^timeseries!A3: the formula has no stored value"):
        read_study(save(tmp_path / "study.xlsx", cells))
