"""Charts suit one scenario as well as ten, and tables make room for their words."""

from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from xlsxwriter import Workbook

from district_model import write_report
from district_model.report.canvas import Chart, Series
from district_model.report.chart_form import decimals_for, drawn, height_of
from district_model.report.excel.book import Book
from district_model.report.excel.page import Page
from district_model.report.html.figures import chart_figure
from tests.studies import GAS, GAS_BOILER, solve


def sheet_of(path, write):
    with Workbook(path) as workbook:
        book = Book(workbook, "title", {})
        write(Page(book, "sheet", "title"))
        workbook.add_worksheet(book.chart_data_title)
    return load_workbook(path)["sheet"]


def test_a_lone_column_falls_into_a_labelled_bar_for_each_part():
    chart = drawn(Chart("column", "Heat", ["base"], [Series("gas", [30]), Series("wood", [70])], "MWh/a"))
    assert (chart.kind, chart.categories, chart.labelled) == ("bar", ["gas", "wood"], True)
    assert [series.values for series in chart.series] == [[30, None], [None, 70]]


def test_many_names_lie_on_their_side_and_years_stay_in_a_row():
    def form(names):
        return drawn(Chart("column", "Heat", names, [Series("gas", [1] * len(names))], "MWh/a"))

    assert form([f"Gaspreisvariante {at}" for at in range(10)]).kind == "bar"
    assert form([str(year) for year in range(2027, 2047)]).kind == form(["base", "dear gas"]).kind == "column"
    assert height_of(form([f"Gaspreisvariante {at}" for at in range(25)]), 340) > 25 * 20


def test_close_bars_keep_their_digits_in_both_reports(tmp_path):
    chart = Chart("column", "Cost", ["a", "b"], [Series("Cost", [120.31, 120.34])], "ct/kWh", labelled=True)
    assert chart_figure(drawn(chart), {})["data"][0]["text"] == ["120.31", "120.34"]
    with Workbook(tmp_path / "a.xlsx") as workbook:
        Page(Book(workbook, "title", {}), "sheet", "title").charts(chart)
        assert workbook.charts[0].series[0]["labels"]["num_format"] == "#,##0.00"
        workbook.add_worksheet("Chart data")


@settings(derandomize=True, max_examples=50)
@given(st.sets(st.integers(-99_999, 99_999), min_size=2, max_size=10), st.integers(0, 5))
def test_values_that_differ_never_read_the_same(wholes, shift):
    values = [whole / 10**shift for whole in wholes]
    decimals = decimals_for(values)
    assert all(f"{one:z.{decimals}f}" != f"{other:z.{decimals}f}" for one, other in combinations(values, 2))


def test_a_column_widens_to_its_longest_word_or_number(tmp_path):
    """A width counts in digits of 7 pixels. In bold Calibri the long word takes 140, and the number 106."""
    header = ["Anlage", "Wärmegestehungskosten\nct/kWh", "Wärme", "Summe"]
    sheet = sheet_of(tmp_path / "a.xlsx", lambda page: page.table("Kosten", header, [["Kessel", 1, 2, 1.5e13]]))
    long, plain, number = (7 * sheet.column_dimensions[letter].width for letter in "CDE")
    assert long > 140 and number > 106 and plain < 90


def test_each_period_begins_a_printed_page_and_its_labels_stand_left(tmp_path):
    growing = {"label": "town", "bus": "heat", "profile": "load", "connection_rate": "2030: 0.5; 2031: 1"}
    boiler = GAS_BOILER | {"capex": 100, "lifetime": 20}
    result = solve(sources=[GAS], transformers=[boiler], demands=[growing], settings={"periods": "2027; 2031"})
    sheet = load_workbook(write_report(result, tmp_path / "report.xlsx"))["Components"]
    _, second = (cell.row for cell in sheet["A"] if str(cell.value).startswith("The period"))
    assert second - 1 in [end.id for end in sheet.row_breaks.brk]
    assert {cell.alignment.horizontal for cell in sheet["B"] if cell.value == "gas boiler (2031)"} == {"left"}
