"""The council's pages say what is true, and fit on four sheets of paper."""

import re
import shutil
import subprocess
from base64 import b64decode
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from pytest import approx

from district_model import optimise, write_html, write_report
from district_model.core.language import speaking
from district_model.report.canvas import Value
from district_model.report.council.fitting import Ruler
from district_model.report.council.pages import write_council
from district_model.report.council.wording import rounded_parts, short
from district_model.report.json_output import as_json
from district_model.report.layout import LEAF_HEIGHT, text_width
from district_model.results.exposure import Driver, exposures
from district_model.results.payers import Payers
from tests.maps import on_the_road
from tests.random_studies import district, district_over_the_years, real_district
from tests.report.council_studies import (
    PROJECT,
    TEN_YEARS,
    TOWN,
    change,
    crowded,
    in_periods,
    outcomes_of,
    with_households,
)
from tests.report.test_web_page import browser  # noqa: F401
from tests.small_workbooks import small_workbooks
from tests.studies import (
    BASIC,
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    WOOD,
    WOOD_BOILER,
    chp,
    limit,
    resaved,
    scenarios,
    solve,
    study,
)


class Pages(Ruler):
    """Keeps the text and the height of each page, and the rows and bars of all by their names."""

    def __init__(self, outcomes, findings=None):
        super().__init__()
        self.texts, self.starts, self.rows, self.tables, self.bars = [], [], {}, {}, {}
        self.alerts = []
        write_council(self, outcomes, list((findings or {}).values()))
        self.heights = [end - start for start, end in pairwise([*self.starts, self.height])]

    def __getitem__(self, number):
        return self.texts[number - 1]

    def leaf(self, running_head, title):
        self.texts.append(title)
        self.head = running_head
        self.starts.append(self.height)
        super().leaf(running_head, title)

    def text(self, text, **style):
        self.texts[-1] += f" {text}"
        self.alerts += [(len(self.texts), text)] if style.get("alert") else []
        super().text(text, **style)

    def note(self, text):
        self.texts[-1] += f" {text}"
        super().note(text)

    def table(self, title, header, rows, *arguments, total=None, **options):
        rows = [[cell.value if isinstance(cell, Value) else cell for cell in row] for row in rows]
        self.tables.setdefault(len(self.texts), (rows, total))
        self.rows |= {name: cells for name, *cells in rows}
        super().table(title, header, rows, *arguments, total=total, **options)

    def charts(self, *charts):
        for chart in charts:
            for series in chart.series:
                own = zip(chart.categories, series.values, strict=True)
                self.bars |= {name: value for name, value in own if value is not None}
        super().charts(*charts)


def pages(tables):
    return Pages([solve(**tables)])


def says(page, *sentences):
    assert [sentence for sentence in sentences if sentence not in page] == [], page


def test_who_pays_and_what_it_costs():
    """Of 1,000,000 EUR, 30 % are granted and 100,000 are fees. The bank lends half of the other 600,000.

    A year costs 100,000 - 30,000 + 43,800 + 8,760 for CO2 = 122,560 EUR, or 13.99 ct a kWh. Less 10,000 of fees,
    12.85 ct break even. At 10 ct, 112,560 - 87,600 = 24,960 EUR are lost in each of ten years.
    """
    found = pages(PROJECT)
    says(
        found[1],
        "supplies 876,000 kWh of heat a year",
        "The investment is 1.00 million EUR, towards which grants of 300,000 EUR are expected.",
        "makes a loss of 25,000 EUR a year",
        "costs 14.0 ct, against 12.0 ct",
        "175 t of CO2 a year, 50 % less than today's 350 t",
    )
    rows, total = found.tables[2]
    assert [row[1:] for row in rows] == [[300_000, 0.3], [100_000, 0.1], [300_000, 0.3], [200_000, 0.2], [100_000, 0.1]]
    assert (rows[-1][0], total[1]) == ("Not yet covered", 1e6)
    says(
        found[2],
        "123,000 EUR a year",
        "sold at 10 ct",
        "12.85 ct in the first year",
        "loss has a present value of 250,000 EUR",
    )
    costs = ("Interest and depreciation", "Energy bought", "CO2 price", "Grants, spread over the years")
    assert [found.bars[name] for name in costs] == [100_000, 43_800, 8_800, -30_000]
    says(found[4], "the investment weighs most: a change of 10 % amounts to 10,000 EUR", "30,000 EUR a year more")
    assert found.rows["gas supply: price +10 %"] == approx([4380, 0.5])
    assert found.rows["CO2 price +10 %"] == approx([876, 0.1])
    says(found[4], "10 years at 0 % interest", "gas supply 5 ct (constant)", "stays at 50 EUR a tonne", "Only 2 h")


def test_money_beyond_the_investment_is_shown_as_left_over():
    equity = {"label": "members", "type": "equity", "amount": 750_000}
    assert pages(PROJECT | {"financing": [equity]}).rows["Less what is kept as a reserve"] == [-150_000, -0.15]


def test_a_loan_that_the_surplus_does_not_serve_is_named():
    """87,600 - 43,800 - 8,760 = 35,040 EUR are left in a year, and 300,000 over five years take 60,000."""
    loan = {"label": "bank", "type": "loan", "share": 0.5, "rate": 0, "term": 5}
    says(
        pages(PROJECT | {"financing": [loan]})[2],
        "pays only 58 % of the interest",
        "put in 300,000 EUR",
        "overdrawn by up to 125,000 EUR",
    )


def test_german_has_its_own_numbers_and_words():
    result = solve(**PROJECT)
    with speaking("de"):
        found = Pages([result])
    says(found[1], "Zu investieren sind 1,00 Mio. EUR", "25.000 EUR Verlust", "14,0 ct")
    says(found[2], "Wärmegestehungskosten")


def test_periods_say_what_is_bought_when():
    """Each boiler serves five of ten years. The pipes last eight, and so are bought twice."""
    found = pages(in_periods())
    assert found.rows["wood boiler"] == ["100 kW in 2032", approx(0.5), 50_000]
    assert found.rows["gas boiler"] == ["100 kW, stands already, until 2031", approx(0.5), None]
    says(found[2], "The investment is 250,000 EUR", "later takes another 200,000 EUR")
    says(found[4], "still worth 150,000 EUR")  # six of their second eight years
    says(found[3], "87.6 t of CO2 a year, 56 % less", "175 t in 2027, and 0 t in 2036")
    assert Payers.of(solve(**in_periods())).by_year[[0, 5]] == approx([200_000, 50_000])
    assert found.rows["wood supply: price +10 %"] == approx([3500, 0.4])  # half of 7,008, to three digits


@pytest.mark.parametrize(
    ("price", "on_the_first", "on_the_third"),
    [
        (0.1, "The typical building pays less", "pays 2,380 EUR a year on the network. That is 952 EUR less"),
        (0.2, "The typical building pays no less", "pays 4,760 EUR a year on the network. That is 1,428 EUR more"),
        (0.138, "too small to rely on", "48 EUR less"),
        (None, "The typical building pays less", "5.95 ct a kWh, with VAT. No price is set yet"),
    ],
)
def test_a_household_against_its_own_boiler(price, on_the_first, on_the_third):
    """20,000 kWh at 9 ct and a tenth of 10,000 EUR are 3,332 EUR with VAT."""
    found = pages(with_households(price))
    says(found[1], on_the_first)
    says(found[3], on_the_third)
    assert found.bars["own boiler"] == 3332


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "sentence"),
    [
        ({"connect": "all"}, "7,300 EUR a year more than a heating in each building."),
        ({"connect": "all", "alternative_cost": 0.3}, "13,700 EUR a year less than a heating in each building."),
        (
            {"connect": "all", "alternative_cost": 0.205},
            "400 EUR a year less than a heating in each building. That diff",
        ),
        ({"connect": "choose", "alternative_cost": 0.04}, "No heat network was found that pays"),
    ],
)
def test_the_network_against_a_heating_in_each_building(tmp_path, cells, sentence):
    """100 m at 600 EUR, 900 m at 400 and 30 m at 200 cost 21,300 EUR/a, and gas for 140,000 kWh costs 7,000."""
    found = pages(on_the_road(tmp_path, settings={"reference_emissions": 56}, **cells))
    says(found[1], sentence)
    assert ("50 % less than today" in found[1]) == (cells["connect"] == "all")  # an empty network saves no CO2


def test_what_a_study_lacks_is_said():
    found = pages(BASIC | {"settings": {"reference_emissions": 100, "operation": "rules"}})
    says(found[1], "No investment is counted", "75 % more than today's 100 t")
    says(found[2], "No price for heat is set yet. A price of 5 ct", "No funding is counted.")
    says(found[3], '"house_heating"')
    says(found[4], "fixed rules", "not known whether a cheaper plan exists", '"analyses"')


def test_each_carrier_has_its_own_cost():
    lights = {"label": "lights", "bus": "power", "profile": 40}
    alone = pages({"sources": [GRID], "demands": [lights]})
    says(alone[1], "350,000 kWh of electricity", "of electricity costs 30.0 ct")
    both = pages(BASIC | {"sources": [GAS, GRID], "demands": [TOWN, lights], "settings": {"reference_lcoe": 0.1}})
    says(both[1], "of heat costs 5.0 ct. One of electricity costs 30.0 ct.")


def test_income_beyond_all_cost():
    """700,800 kWh of electricity bring 280,320 EUR, and their 1,752,000 kWh of gas cost 87,600."""
    found = pages({"sources": [GAS], "transformers": [chp()], "exports": [FEED_IN | {"revenue": 0.4}]})
    says(found[2], "exceed all cost by 193,000 EUR a year", "even if the kWh were free")
    assert found.rows["feed-in: income -10 %"] == approx([28_000, 3.2])


def test_a_draft_and_a_wide_gap_are_named():
    result = solve(**BASIC)
    draft = Pages([replace(result, status="draft", gap=None)])
    says(draft[1], "DRAFT", "Ask for a full one")
    says(Pages([replace(result, status="feasible", gap=0.08)])[4], "ended short of its aim: a plan that is up to 8 %")
    assert "ended short" not in Pages([replace(result, status="feasible", gap=0.004)])[4]


def test_without_a_design_the_first_scenario_that_has_one_is_described():
    tables = BASIC | {"limits": [limit("co2", 1)], "scenarios": [change("loose", "limit", "value", 500)]}
    outcomes, _ = outcomes_of(tables)
    says(Pages(outcomes)[1], 'these pages describe "loose". No plan was found for "base".')
    none = Pages(outcomes[:1])
    says(none[1], "no basis for a decision", "175.2 t/a")
    assert len(none.texts) == 4


def test_scenarios_are_ranked_only_where_the_figures_carry_it():
    changes = [change("wood", "gas boiler", "active", "no"), change("half", "town", "connection_rate", 0.5)]
    tables = {
        "sources": [GAS, WOOD | {"price": 0.051}],
        "transformers": [GAS_BOILER, WOOD_BOILER],
        "scenarios": changes,
    }
    base, wood, half = map(optimise, scenarios(**tables).values())
    says(Pages([base, wood])[1], '"base" costs least, 43,800 EUR a year. "wood" causes the least CO2, 0 t a year.')
    says(Pages([base, replace(wood, gap=0.03)])[1], "too close to name a cheapest")
    says(Pages([base, replace(wood, gap=None)])[1], "not ranked")
    says(Pages([base, half])[1], "supply different amounts")


@pytest.mark.slow
def test_the_workbooks_analyses_are_quoted(tmp_path):
    """876,000 kWh at 3 ct and at 20 ct, with 500 EUR for the boiler."""
    gas = {"type": "tornado", "row": "gas supply", "column": "price", "low": 0.03, "high": 0.2, "design": "held"}
    boiler = gas | {"row": "gas boiler", "column": "annual_cost", "low": 1, "high": 10}
    analyses = [gas | {"label": "fuel price"}, boiler | {"label": "boiler"}]
    found = Pages(*outcomes_of(BASIC | {"transformers": [GAS_BOILER | {"annual_cost": 5}], "analyses": analyses}))
    says(found[4], "from 26,800 EUR a year to 176,000 EUR a year")
    assert (found.bars["fuel price"], found.bars["boiler"]) == (149_000, 900)


@pytest.mark.parametrize("periods", [None, pytest.param("2027; 2032", marks=pytest.mark.slow)])
def test_each_exposure_is_what_a_run_with_the_same_plants_gives(periods):
    """The grant's rate and the share of maintenance are lowered as the investment rises, so that their euros stay."""

    def run(gas=1.0, invest=1.0, co2=1.0, sold=1.0, funded="yes"):
        rises = {"fuel_escalation": 0.03, "capital_escalation": 0.02, "interest_rate": 0.05, "co2_price": 50 * co2}
        return solve(
            settings=TEN_YEARS | rises | ({"periods": periods} if periods else {}),
            sources=[GAS | {"price": 0.05 * gas, "standing_charge": 300 * gas}],
            price_parts=[
                {"label": "tax", "source": "gas supply", "type": "grid_fee", "price": 0.01 * gas, "peak_price": 9 * gas}
            ],
            exports=[FEED_IN | {"revenue": 0.04 * sold}],
            transformers=[chp(capacity=80, capex=900 * invest, lifetime=7, maintenance=0.02 / invest)],
            funding=[{"label": "aid", "scheme": "grant", "unit": "chp", "rate": 0.3 / invest, "active": funded}],
        )

    base = run()
    runs = {
        Driver.PRICE: run(gas=1.1),
        Driver.INVESTMENT: run(invest=1.1),
        Driver.CO2_PRICE: run(co2=1.1),
        Driver.INCOME: run(sold=0.9),
        Driver.FUNDING: run(funded="no"),
    }
    found = {one.driver: one.cost for one in exposures(base) if one.driver in runs}
    assert found == approx({driver: result.total_cost - base.total_cost for driver, result in runs.items()})


@settings(derandomize=True, max_examples=50)
@given(st.lists(st.floats(-1e7, 1e8), max_size=8))
def test_rounded_parts_stay_near_and_add_up(parts):
    rounded, step = rounded_parts(parts), max(max(map(abs, [*parts, sum(parts)])) / 1000, 1)
    assert rounded == approx(parts, abs=step)
    assert sum(rounded) == approx(sum(parts), abs=0.501 * step)


@settings(derandomize=True, max_examples=30)
@given(st.text(max_size=300))
def test_any_label_is_cut_to_its_room(label):
    assert text_width(short(label, 120)) <= 120


def assert_sound(outcomes, findings=None):
    """In both languages the pages fit, their sums add up, and their figures are those of the JSON."""
    figures = next(one for one in as_json(outcomes)["scenarios"].values() if one["total_cost"] is not None)
    for code in ("de", "en"):
        with speaking(code):
            found = Pages(outcomes, findings)
        assert len(found.heights) == 4 and max(found.heights) <= LEAF_HEIGHT
        assert not re.search(r"[{}]|\b(nan|None|inf|LCOE|ledger|levelised)\b", " ".join(found.texts))
        for page, column in ((1, 3), (2, 1)) if figures["investment"] >= 1 else ():
            rows, total = found.tables[page]
            assert sum(row[column] or 0 for row in rows) == total[column] == approx(figures["investment"], 1e-3, 1)
    if cost := re.search(r"supply costs ([\d,.]+)( million)? EUR", found[2]):
        assert float(cost[1].replace(",", "")) * (1e6 if cost[2] else 1) == approx(figures["total_cost"], 0.025, 1)
    if "heat" in figures["lcoe_by_carrier"]:
        cents = float(re.search(r"of heat costs (\S+) ct", found[2])[1].replace(",", ""))
        assert cents == approx(100 * figures["lcoe_by_carrier"]["heat"], abs=0.051)
        tonnes = float(re.search(r"causes (\S+) t", found[3])[1].replace(",", ""))
        assert tonnes == approx(figures["emissions"], 0.005, 0.01)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))])
def test_the_pages_of_a_random_district_are_sound(seed):
    assert_sound([solve(**district(seed))])


@pytest.mark.slow
@pytest.mark.usefixtures("banded")
@pytest.mark.parametrize(("drawn", "seed"), [(real_district, 0), (real_district, 25), (district_over_the_years, 14)])
def test_the_pages_of_mixed_features_are_sound(drawn, seed):
    assert_sound([optimise(study(**drawn(seed, days=1)))])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bew", "gap", "financed", "kwkg_network", "beg", "savings", "others", "map", "bills"])
def test_the_pages_of_each_feature_are_sound(tmp_path, name):
    assert_sound([solve(**small_workbooks(tmp_path)[name])])


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """In German, whose words are longer."""
    with speaking("de"):
        return outcomes_of(crowded(tmp_path_factory.mktemp("crowded")))


def printed(pdf):
    """The text of each page."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    return subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True, encoding="utf-8").stdout.split("\f")


def assert_opens_with_four_pages(pdf):
    texts = printed(pdf)
    assert [f"Seite {number} von 4" in text for number, text in enumerate(texts[:4], start=1)] == [True] * 4
    assert "erläutern" in texts[3] and "Kennzahlen" in texts[4]


@pytest.mark.libreoffice
def test_the_fullest_sheet_prints_on_four_pages(tmp_path, full, monkeypatch):
    monkeypatch.setattr("district_model.report.excel.workbook._write_scenario", lambda *_, **__: None)  # for speed
    assert_sound(*full)
    path = write_report(full[0], tmp_path / "report.xlsx", full[1])
    book = load_workbook(path)
    first = book.worksheets[0]
    assert (book.sheetnames[:2], first.page_setup.orientation, len(first.row_breaks.brk)) == (
        ["Für den Rat", "Übersicht"],
        "portrait",
        3,
    )
    assert_opens_with_four_pages(resaved(path, "pdf"))


@pytest.mark.browser
def test_the_web_page_prints_the_same_four_pages_and_cuts_nothing_off(tmp_path, full, browser):  # noqa: F811
    browser.get(write_html(full[0][:2], tmp_path / "report.html", full[1]).as_uri())
    pdf = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True, "pageRanges": "1-6"})
    (tmp_path / "page.pdf").write_bytes(b64decode(pdf["data"]))
    assert_opens_with_four_pages(tmp_path / "page.pdf")
    browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    widths = "[...document.querySelectorAll('table, .main-svg')].map(e => e.getBoundingClientRect().width)"
    assert max(browser.execute_script(f"return {widths}")) <= 681
