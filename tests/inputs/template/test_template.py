"""What a planner meets in a new workbook."""

import pytest
from openpyxl import load_workbook
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter

from district_model.cli import main
from district_model.core.columns import sheet_columns
from district_model.core.language import LANGUAGES, speaking
from district_model.core.names import word
from district_model.core.settings import Settings
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.template.layout import COMMON_COLUMNS, Layout
from district_model.inputs.template.offers import OTHER_UNITS, SERIES_UNITS, does_not_apply
from district_model.inputs.template.writing import write_workbook
from district_model.inputs.workbook.measures import conversion, is_series_unit
from district_model.inputs.workbook.spelling import hint
from tests.studies import resaved

TABLES = [Settings, *tables_of_rows()]


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "town.xlsx"
    assert main(["new", str(path)]) == 0
    return path


def visible_headers(sheet):
    hidden = {at for own in sheet.column_dimensions.values() if own.hidden for at in range(own.min, own.max + 1)}
    return [cell.value.partition(" [")[0] for cell in sheet[1] if cell.column not in hidden]


def offered(book, sheet, column, row=2):
    """The entries of a cell's drop-down."""
    at = next(cell.column for cell in book[sheet][1] if cell.value.partition(" [")[0] == column)
    [rule] = (r for r in book[sheet].data_validations.dataValidation if f"{get_column_letter(at)}{row}" in r.sqref)
    if rule.formula1.startswith('"'):
        return rule.formula1.strip('"').split(",")
    letter = book.defined_names[rule.formula1].attr_text.split("$")[1]
    cells = [cell.value for cell in book["lists"][letter] if cell.value is not None]
    return [cell.value for cell in book["lists"][letter][: cells[-1]]]


def test_the_starter_shows_few_sheets_and_columns_and_hides_nothing_that_is_filled(starter):
    book = load_workbook(starter)
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert len(shown) == 12 and book["networks"].sheet_state == "hidden"
    assert max(len(visible_headers(sheet)) for sheet in shown[2:]) <= 17
    plants = book["transformers"]
    filled = {column[0].value.partition(" [")[0] for column in plants.columns if any(c.value for c in column[1:])}
    assert {"outages", "max_units"} <= filled <= set(visible_headers(plants))
    assert "min_load" in [cell.value for cell in plants[1]] and "min_load" not in visible_headers(plants)
    settings = book["settings"]
    assert sum(not settings.row_dimensions[row[0].row].hidden for row in settings.rows if row[0].value) == 9


def test_an_example_shows_the_sheets_that_it_uses(tmp_path):
    main(["new", str(tmp_path / "village.xlsx"), "--example", "village"])
    book = load_workbook(tmp_path / "village.xlsx")
    assert [book[name].sheet_state for name in ("networks", "financing", "rings")] == ["visible", "visible", "hidden"]


def test_drop_downs_offer_buses_series_components_choices_and_units(starter):
    book = load_workbook(starter, data_only=True)
    assert offered(book, "transformers", "input") == ["heat", "gas", "power"]
    assert offered(book, "demands", "profile") == ["air", "supply", "heat load"]
    assert offered(book, "limits", "units") == ["natural gas", "grid power", "gas boiler", "air heat pump", "tank"]
    assert "heat_pump" in offered(book, "transformers", "type")
    assert "EUR/MWh" in offered(book, "profiles", "unit")
    assert offered(book, "sources", "price", row=1) == ["price [EUR/kWh]", "price [ct/kWh]", "price [EUR/MWh]"]


@pytest.mark.libreoffice
def test_drop_downs_follow_what_the_planner_types(starter, tmp_path):
    book = load_workbook(starter)  # which drops the stored values, so that LibreOffice calculates
    book["buses"]["A7"], book["profiles"]["A3"], book["timeseries"]["B1"] = "wood", None, "meter [MW]"
    book.save(tmp_path / "town.xlsx")
    book = load_workbook(resaved(tmp_path / "town.xlsx", "xlsx"), data_only=True)
    assert list(filter(None, offered(book, "sources", "bus"))) == ["heat", "gas", "power", "wood"]
    assert list(filter(None, offered(book, "demands", "profile"))) == ["air", "heat load", "meter"]


@pytest.mark.libreoffice
@pytest.mark.parametrize("code", LANGUAGES)
def test_a_cell_is_grey_exactly_where_its_column_does_not_apply(tmp_path, code):
    """Each condition is copied into the cells, so that LibreOffice works it out."""
    typed = [table for table in tables_of_rows() if any(c.only_for for c in sheet_columns(table).values())]
    kinds = {table: sheet_columns(table)[table.type_column].choices for table in typed}
    content = {table.sheet: [{table.type_column: kind} for kind in kinds[table]] for table in typed}
    content["transformers"] += [{"technology": "air_heat_pump"}, {}]
    kinds[typed[0]] += ("heat_pump", None)
    with speaking(code):
        write_workbook(content, path := tmp_path / "town.xlsx")
        book, expected = load_workbook(path), {}
        for table in typed:
            sheet, layout = book[word(table.sheet)], Layout.of(table, content[table.sheet])
            rules = {str(area.sqref).split(":")[0]: area.rules[0].formula[0] for area in sheet.conditional_formatting}
            for column in (column for column in sheet_columns(table).values() if column.only_for):
                letter = get_column_letter(layout.positions[column.name] + 1)
                for row, kind in enumerate(kinds[table], start=2):
                    formula = Translator("=" + rules[f"{letter}2"], f"{letter}2")
                    sheet[f"{letter}{row}"] = formula.translate_formula(f"{letter}{row}")
                    expected[sheet.title, f"{letter}{row}"] = kind is not None and kind not in column.only_for
    book.save(path)
    book = load_workbook(resaved(path, "xlsx"), data_only=True)
    assert {(title, cell): bool(book[title][cell].value) for title, cell in expected} == expected


@pytest.mark.parametrize("code", LANGUAGES)
def test_all_texts_keep_to_excels_limits(code):
    with speaking(code):
        for table in TABLES:
            for column in sheet_columns(table).values():
                assert len(hint(column)) <= 255
                assert len(",".join(map(word, column.choices))) <= 255
                condition = does_not_apply(column, Layout.of(table, [])) if column.only_for else ""
                assert max(map(len, condition.split('"'))) <= 255


def test_the_common_columns_exist_and_the_offered_units_are_read():
    columns = {table.sheet: sheet_columns(table) for table in TABLES}
    assert [
        name for sheet, names in COMMON_COLUMNS.items() for name in names.split() if name not in columns[sheet]
    ] == []
    assert all(conversion(other, own) not in (None, 1) for own, others in OTHER_UNITS.items() for other in others)
    assert all(map(is_series_unit, SERIES_UNITS))
