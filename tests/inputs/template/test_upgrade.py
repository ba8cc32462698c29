"""An older workbook comes into today's template, and nothing is lost."""

from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl import load_workbook
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from pytest import approx

from district_model import InputError, optimise, read_scenarios, read_study
from district_model.cli import main
from district_model.inputs.template.upgrade import upgrade
from tests.random_studies import district_over_the_years
from tests.studies import BASIC, grids, resaved, save

FORMAT_1 = Path(__file__).with_name("format_1.xlsx")  # the starter, as the first release wrote it


def content(path):
    """What each scenario says."""
    return {
        name: (
            study.settings.model_dump(exclude={"language", "format_version"}),
            [row.model_dump(exclude={"citations"}) for row in study.rows],
            {label: values.round(9).tolist() for label, values in study.series.items()},
        )
        for name, study in read_scenarios(path, language="en").items()
    }


def planners_workbook(path):
    """100 kW from gas at 4 + 1 ct all year, 43,800 EUR, among the planner's own notes and formulas."""
    with xlsxwriter.Workbook(path) as book:
        sheets = {name: book.add_worksheet(name) for name in ("buses", "sources", "demands", "converters")}
        own, notes = book.add_worksheet("Kosten"), book.add_worksheet("financing")
        for row, cells in enumerate([["label", "carrier"], ["heat", "heat"], ["gas", "fuel"]]):
            sheets["buses"].write_row(row, 0, cells)
        rows = [["Our offers"], ["label", "bus", "price", "Technologie"], [None, None, "ct/kWh"], ["gas supply", "gas"]]
        for row, cells in enumerate(rows):
            sheets["sources"].write_row(row, 0, cells)
        sheets["sources"].write_formula("C4", "=Kosten!B1+margin", book.add_format({"bg_color": "#FFFF00"}), 5)
        sheets["sources"].write_string("D4", "=as offered")
        sheets["sources"].write_comment("C4", "Offer of May")
        sheets["demands"].write_row(0, 0, ["label", "bus", "profile [MW]"])
        sheets["demands"].write_row(1, 0, ["town", "heat", 0.1])
        sheets["converters"].write_row(0, 0, ["label", "type", "input", "output", "efficiency", "active", "capacity"])
        sheets["converters"].write_row(1, 0, ["boiler", "boiler", "gas", "heat"])
        sheets["converters"].write("E2", 1, book.add_format({"num_format": "0%"}))
        sheets["converters"].write("F2", "yes")
        sheets["converters"].write_formula("G2", '=IF(1>2,5,"")', None, " ")
        own.write_row(0, 0, ["gas", 4, 1])
        own.write_url("A2", "internal:financing!A1", string="see there")
        own.set_row(0, None, None, {"hidden": True})
        own.add_table("E1:E2", {"name": "Offers", "columns": [{"header": "Offer"}], "data": [[7]]})
        own.write_formula("F2", "=SUM(Offers[Offer])+SUM(buses:demands!Z99)", None, 7)
        own.write_formula("G2", '=COUNTIF(converters!B:B,"boiler")+MATCH("efficiency",converters!1:1,0)', None, 6)
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Kosten!$B$1:$C$1"})
        own.insert_chart("A5", chart)
        sheets["demands"].write_formula("E2", '=IF(C2>1,"too much","")', None, " ")
        own.write("A3", date(2025, 5, 1), book.add_format({"num_format": "dd.mm.yyyy"}))
        book.define_name("margin", "=Kosten!$C$1")
        notes.merge_range("A1:C1", "Talk to the bank", book.add_format({"bold": True}))
    return path


@pytest.mark.slow
@pytest.mark.parametrize("code", [None, "de"])
def test_a_workbook_of_the_first_release_says_the_same_in_todays_template(tmp_path, code):
    upgrade(FORMAT_1, new := tmp_path / "new.xlsx", code)
    assert content(new) == content(FORMAT_1)
    study = read_study(new)
    assert (study.settings.format_version, study.settings.language, study.warnings) == (2, code or "en", ())
    plants = load_workbook(new)["Erzeuger" if code else "transformers"]
    assert ("Technologie" if code else "technology") in [cell.value for cell in plants[1]]


@pytest.mark.slow
def test_formulas_notes_and_looks_are_kept_and_own_names_give_way(tmp_path, capsys):
    old = planners_workbook(tmp_path / "town.xlsx")
    before = old.read_bytes()
    assert main(["upgrade", str(old), "--language", "de"]) == 0
    said, new = capsys.readouterr().err, tmp_path / "town_upgraded.xlsx"
    assert old.read_bytes() == before
    assert optimise(read_study(new)).total_cost == approx(43_800)
    book = load_workbook(new)
    price, own = book["Quellen"]["C4"], book["Kosten (eigene Notizen)"]
    assert price.value == "='Kosten (eigene Notizen)'!B1+margin"
    assert (price.comment.text, price.fill.fgColor.rgb) == ("Offer of May", "FFFFFF00")
    assert book.defined_names["margin"].attr_text == "'Kosten (eigene Notizen)'!$C$1"
    texts = [book["Quellen"][cell] for cell in ("A1", "C2", "D2", "D4")]
    assert [cell.value for cell in texts] == [
        "Our offers",
        "Arbeitspreis",
        "eigene Notizen: Technologie",
        "=as offered",
    ]
    assert texts[-1].data_type == "s"
    assert [cell.value for cell in book["Erzeuger"][2][:6]] == ["boiler", "boiler", "gas", "heat", 1, "ja"]
    assert [cell.value for cell in book["Erzeuger"][1][3:5]] == ["Ausgang", "efficiency"]  # which a formula looks up
    assert [cell.value for cell in book["Bedarfe"][1][3:6]] == [None, None, "Jahresbedarf [kWh/a]"]
    assert (own["A2"].hyperlink.location, own["A3"].value.date()) == (
        "'financing (eigene Notizen)'!A1",
        date(2025, 5, 1),
    )
    assert own.row_dimensions[1].hidden and list(own.tables) == ["Offers"]
    assert own._charts[0].series[0].val.numRef.f == "'Kosten (eigene Notizen)'!$B$1:$C$1"
    assert "A1:C1" in book["financing (eigene Notizen)"].merged_cells
    assert all(text in said for text in ("Quellen!D2", "„Kosten“"))


@pytest.mark.slow
def test_notes_under_a_german_name_stay_notes(tmp_path):
    cells = grids(**BASIC)
    cells["transformers"] = [[*cells["transformers"][0], "Größe"], [*cells["transformers"][1], "as before"]]
    upgrade(old := save(tmp_path / "old.xlsx", cells), tmp_path / "new.xlsx")
    assert content(tmp_path / "new.xlsx") == content(old)
    assert "own notes: Größe" in [cell.value for cell in load_workbook(tmp_path / "new.xlsx")["transformers"][1]]


@pytest.mark.libreoffice
def test_the_formulas_give_the_same_when_they_are_calculated_again(tmp_path):
    upgrade(planners_workbook(tmp_path / "town.xlsx"), new := tmp_path / "new.xlsx", "de")
    load_workbook(new).save(new)  # without the stored values
    assert optimise(read_study(again := resaved(new, "xlsx"))).total_cost == approx(43_800)
    assert [cell.value for cell in load_workbook(again, data_only=True)["Kosten (eigene Notizen)"][2][5:7]] == [7, 6]


def test_a_sheet_that_a_formula_names_in_a_text_is_not_renamed_in_silence(tmp_path, capsys):
    cells = grids(**BASIC) | {"financing": [["rate", 0.03]], "notes": [['=INDIRECT("financing!B1")']]}
    assert main(["upgrade", str(save(tmp_path / "town.xlsx", cells))]) == 2
    assert "notes!A1: INDIRECT does not follow" in capsys.readouterr().err


@pytest.mark.slow
def test_upgrading_again_adds_nothing(tmp_path):
    main(["new", str(tmp_path / "0.xlsx")])
    assert upgrade(tmp_path / "0.xlsx", tmp_path / "1.xlsx")[:-1] == []
    first, second = ({s.title: list(s.values) for s in load_workbook(tmp_path / f"{n}.xlsx")} for n in (0, 1))
    assert second == first
    before, after = (load_workbook(tmp_path / f"{n}.xlsx")["transformers"] for n in (0, 1))
    assert len(after.conditional_formatting) == len(before.conditional_formatting) > 0
    assert (after.sheet_format.outlineLevelCol, len(after.sheet_view.selection)) == (1, 3)


@pytest.mark.slow
def test_the_planners_view_and_rules_are_kept(tmp_path):
    book = load_workbook(FORMAT_1)
    sheet = book["transformers"]
    sheet.sheet_view.pane.topLeftCell = "B40"  # as it was scrolled
    sheet["P2"].comment = book["rings"]["A1"].comment = Comment("ask the maker", "")
    book.defined_names["boilers"] = DefinedName("boilers", attr_text='COUNTIF(transformers!$B:$B,"*boil*")')
    book.save(old := tmp_path / "old.xlsx")
    upgrade(old, tmp_path / "new.xlsx", "de")
    book = load_workbook(tmp_path / "new.xlsx")
    sheet = book["Erzeuger"]
    assert (sheet.sheet_view.pane.ySplit, sheet.column_dimensions["P"].hidden) == (1, False)
    assert (book["Ringleitungen"].sheet_state, book["Abgänge"].sheet_state) == ("visible", "hidden")
    assert {cell.value for cell in sheet["B"][1:4]} >= {"boiler", "Wärmepumpe"}
    assert book["Einstellungen"]["C2"].value.startswith("Der Name der Studie")


def test_a_mistake_is_mended_before_german_names_are_taken_for_notes(tmp_path):
    cells = grids(**BASIC)
    cells["transformers"] = [["label", "Typ", "input", "output", "Wirkungsgrad"], ["a", "boiler", "gass", "heat", 1]]
    with pytest.raises(InputError, match='no bus "gass"'):
        upgrade(save(tmp_path / "old.xlsx", cells), tmp_path / "new.xlsx")


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "code"), [(0, "en"), (1, "de"), (3, "de")])
def test_any_study_says_the_same_after_an_upgrade(tmp_path, seed, code):
    upgrade(old := save(tmp_path / "old.xlsx", grids(**district_over_the_years(seed))), tmp_path / "new.xlsx", code)
    assert content(tmp_path / "new.xlsx") == content(old)


@pytest.mark.slow
def test_a_misspelt_column_must_be_mended_first_but_a_wrong_cell_comes_along(tmp_path, capsys):
    cells = grids(**BASIC)
    cells["buses"][1][1] = "warmth"
    assert main(["upgrade", str(save(tmp_path / "cell.xlsx", cells))]) == 0
    assert load_workbook(tmp_path / "cell_upgraded.xlsx")["buses"]["B2"].value == "warmth"
    assert main(["upgrade", str(tmp_path / "cell.xlsx")]) == 2  # that file exists now
    cells["buses"][0][1] = "carier"
    assert main(["upgrade", str(save(tmp_path / "column.xlsx", cells))]) == 2
    assert 'buses!B1: there is no column "carier"' in capsys.readouterr().err
    assert not (tmp_path / "column_upgraded.xlsx").exists()


@pytest.mark.slow
def test_nothing_is_written_if_a_cell_would_change(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("district_model.inputs.template.original.stored_values", lambda _: {})
    assert main(["upgrade", str(planners_workbook(tmp_path / "town.xlsx"))]) == 2
    assert "C4: this cell would be read differently" in capsys.readouterr().err
    assert not (tmp_path / "town_upgraded.xlsx").exists()


@pytest.mark.libreoffice
def test_another_file_format_is_refused(tmp_path, capsys):
    assert main(["upgrade", str(resaved(save(tmp_path / "town.xlsx", grids(**BASIC)), "ods"))]) == 2
    assert "Save it as .xlsx first" in capsys.readouterr().err
