"""The summary does not mislead, in the workbook, on the web page and in the terminal."""

from dataclasses import replace
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, optimise, write_html, write_report
from district_model.cli import main
from district_model.funding.law import Figure, Standing
from district_model.funding.scheme import Check, Scheme
from district_model.report.terminal import summary
from district_model.results.business import CashFlowGroup
from tests.analysis.test_analyses import ask, change
from tests.economics.test_money import TOWN, business
from tests.report.test_report import rows
from tests.studies import (
    BASIC,
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    HEAT_PUMP,
    WOOD,
    WOOD_BOILER,
    chp,
    grids,
    resaved,
    save,
    scenarios,
    solve,
)

NO_INTEREST = {"interest_rate": 0, "horizon_years": 10}


def report(tmp_path, results):
    return load_workbook(write_report(results, tmp_path / "report.xlsx"))


def test_open_conditions_stand_beside_their_money(tmp_path, monkeypatch):
    """Half of 100,000 EUR over ten years without interest is 5,000 EUR/a."""
    checks = [Check("Proof of need", "shown", "not known", None), Check("Size", "any", "fits", True)]
    monkeypatch.setattr(Scheme, "checks", lambda *_: iter(checks))
    monkeypatch.setattr(Scheme, "figures", [Figure("greatest grant", 9, "EUR", "", Standing.NOT_APPLIED, None)])
    result = solve(
        **BASIC,
        settings=NO_INTEREST,
        costs=[{"label": "network", "capex": 100_000, "lifetime": 10}],
        funding=[{"label": "aid", "scheme": "grant", "unit": "network", "rate": 0.5}],
    )
    remarks = ["Not checked: Proof of need (shown)", "Not applied: greatest grant (9 EUR)"]
    assert result.reservations == {"aid": remarks}
    first = rows(report(tmp_path, result)["Summary"])
    assert first["aid"] == ["base", approx(5000), remarks[0]] and remarks[1] in first
    page = write_html(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in shown for text in ("5,000", *remarks) for shown in (page, summary([result])))


def test_the_funding_gap_of_the_bew_is_on_the_first_page(tmp_path):
    result = solve(
        sources=[GRID],
        transformers=[HEAT_PUMP | {"capex": 900, "lifetime": 20}],
        funding=[{"label": "aid", "scheme": "bew", "unit": "heat pump", "commissioning": date(2025, 1, 1)}],
    )
    assert any("Funding gap" in str(cell.value) for row in report(tmp_path, result)["Summary"] for cell in row)


def test_todays_price_is_levelised_like_the_lcoe(tmp_path):
    """Gas and today's heat both cost 5 ct and then 5.5: a mean of 5.25, and no change."""
    rises = {"fuel_escalation": 0.1, "heat_escalation": 0.1}
    result = solve(**BASIC, settings={"interest_rate": 0, "horizon_years": 2, "reference_lcoe": 0.05} | rises)
    assert rows(report(tmp_path, result)["Summary"])["   against 5.00 ct/kWh today, levelised 5.25"] == approx([0])


def test_a_lone_chp_has_the_lcoe_of_the_study():
    """A kWh of heat takes 10 ct of gas and gives 0.8 kWh, sold at 4 ct and then at 4.4: 10 - 3.36 ct."""
    settings = {"interest_rate": 0, "horizon_years": 2, "electricity_escalation": 0.1}
    result = solve(sources=[GAS], transformers=[chp()], exports=[FEED_IN], settings=settings)
    assert (result.components["chp"].lcoe, result.lcoe) == approx((0.0664, 0.0664))


def test_upkeep_of_a_standing_plant_is_no_investment_and_gets_no_grant():
    """150 kW at 4 EUR/a are 600 EUR in each year, beside 43,800 for gas."""
    result = solve(
        sources=[GAS, WOOD],
        transformers=[GAS_BOILER | {"capacity": 150, "annual_cost": 4}, WOOD_BOILER | {"annual_cost": 10}],
        funding=[{"label": "aid", "scheme": "grant", "unit": "gas boiler, wood boiler", "rate": 0.5}],
    )
    assert (result.investment, result.funding["aid"], result.total_cost) == approx((0, 0, 44_400))
    assert result.business_case.groups[CashFlowGroup.UPKEEP][:3] == approx([0, -600, -600])
    assert any("is upkeep and gets no grant" in warning for warning in result.warnings)


def test_a_fixed_design_keeps_its_investment():
    """100 kW at 10 EUR/a for ten years without interest."""
    tables = {"sources": [GAS], "transformers": [GAS_BOILER | {"annual_cost": 10}], "settings": NO_INTEREST}
    points = ask(tables, type="sweep", row="gas supply", column="price", values=0.06).points
    assert [point.investment for point in points] == approx([10_000, 10_000])


def test_the_investment_chart_holds_the_network(tmp_path):
    """100 kW at 50 EUR, and a network of 100,000 or 200,000."""
    studies = scenarios(
        sources=[GAS],
        transformers=[GAS_BOILER | {"capex": 50, "lifetime": 20}],
        costs=[{"label": "network", "capex": 100_000, "lifetime": 40}, {"label": "staff", "annual_cost": 9000}],
        scenarios=[change("long", "network", "capex", 200_000)],
    )
    chart = report(tmp_path, map(optimise, studies.values()))["Scenarios"]._charts[-1]
    bars = {s.tx.strRef.strCache.pt[0].v: [float(p.v) for p in s.val.numRef.numCache.pt] for s in chart.series}
    assert bars == {"gas boiler": approx([5, 5]), "network": approx([100, 200])}


def test_a_figure_that_cannot_be_computed_says_why(tmp_path):
    """At 1 ct for heat from gas at 5, every year loses money."""
    studies = scenarios(
        sources=[GAS | {"primary_energy_factor": 1.1}],
        transformers=[GAS_BOILER | {"capex": 50, "lifetime": 20}],
        demands=[TOWN | {"price": 0.01, "base_fee": 100}],
        scenarios=[change("bare", "town", "price", None), change("bare", "gas supply", "primary_energy_factor", None)],
    )
    first = rows(report(tmp_path, map(optimise, studies.values()))["Summary"])
    assert first["Internal rate of return"] == ["never pays back", "no heat price"]
    assert first["Fossil fuel, as primary energy, MWh/a"] == [approx(963.6), "factors missing"]
    assert "Break-even heat price in the first year, on top of the base fees, ct/kWh" in first


def test_only_what_is_built_is_called_so(tmp_path):
    plants = [
        GAS_BOILER,
        WOOD_BOILER | {"capacity": 20},
        WOOD_BOILER | {"label": "new", "capacity": 30, "capex": 1, "lifetime": 20},
        WOOD_BOILER | {"label": "offer", "annual_cost": 10},
    ]
    result = solve(sources=[GAS, WOOD], transformers=plants)
    lines = [line.split("  ")[-1].strip() for line in summary([result]).splitlines()[3:9]]
    assert lines[0::2] == [
        "Plants to build:",
        "Plants of a given size:",
        "Plants without a cost of size, at their peak:",
    ]
    assert lines[1::2] == ["new", "wood boiler", "gas boiler"]
    assert "least annual cost" not in " ".join(rows(report(tmp_path, replace(result, status="draft"))["Summary"]))


def test_the_cash_flow_offers_only_inputs_that_drive_all_that_depends_on_them(tmp_path):
    """A levelised cost is paid as its present value, which a typed interest rate would not change."""

    def inputs(result):
        names = rows(report(tmp_path, result)["Cash flow"])
        return {name for name in names if name.startswith(("Heat price", "Heat sold", "Yearly rise", "Interest"))}

    price = "Heat price in the first year, ct/kWh"
    assert inputs(business()) == {price, "Interest rate"}
    assert inputs(solve(sources=[GAS], transformers=[GAS_BOILER | {"annual_cost": 10}])) == {price}


@pytest.mark.libreoffice
def test_a_typed_heat_price_reaches_the_figures_and_the_chart(tmp_path):
    """At 20 ct each year brings 147,600 EUR, so the sums are -100, 47.6 and 195.2 thousand."""
    book = report(tmp_path, business())
    next(row for row in book["Cash flow"] if str(row[1].value).startswith("Heat price"))[2].value = 20
    book.save(tmp_path / "typed.xlsx")
    book = load_workbook(resaved(tmp_path / "typed.xlsx", "xlsx"), data_only=True)
    assert rows(book["Cash flow"])["Net present value, EUR"] == approx([-100_000 + 147_600 / 1.1 + 147_600 / 1.21])
    bars = next(column for column in book["Chart data"].iter_cols(values_only=True) if column[0] == "Sum")
    assert bars[1:4] == approx((-100, 47.6, 195.2))


@pytest.mark.parametrize(("name", "options"), [("other.xlsx", []), ("other.html", ["--html"])])
def test_a_file_that_is_no_report_is_not_replaced(tmp_path, capsys, name, options):
    study, other = save(tmp_path / "study.xlsx", grids(**BASIC)), tmp_path / name
    other.write_bytes(study.read_bytes() if other.suffix == ".xlsx" else b"<!DOCTYPE html><p>mine")
    before = other.read_bytes()
    assert main(["run", str(study), "-o", str(tmp_path / "other.xlsx"), *options]) == 2
    assert "is no report" in capsys.readouterr().err
    with pytest.raises(InputError, match="is no report"):
        (write_html if options else write_report)(solve(**BASIC), other)
    assert other.read_bytes() == before


def test_an_earlier_report_is_replaced_and_an_unreadable_file_is_not(tmp_path):
    result = solve(**BASIC)
    earlier = save(tmp_path / "a.xlsx", dict.fromkeys(("Summary", "Units", "Inputs", "Run", "Flows", "Chart data"), ()))
    assert write_report(result, earlier) == earlier and "xl/charts/chart1.xml" in ZipFile(earlier).namelist()
    assert write_html(result, write_html(result, tmp_path / "a.html")) == tmp_path / "a.html"
    (tmp_path / "b.xlsx").write_bytes(b"\xd0\xcf\x11\xe0 with a password")
    assert write_report(result, tmp_path / "b.xlsx").name == "b (2).xlsx"


def test_a_study_whose_first_period_is_empty_opens_and_has_no_outlay_at_the_start(tmp_path):
    studies = scenarios(
        settings={"commissioning": date(2030, 1, 1), "periods": "2030; 2032"},
        sources=[GAS],
        transformers=[GAS_BOILER | {"capex": 50, "lifetime": 20}],
        demands=[TOWN | {"price": 0.1, "connection_rate": "2031: 0; 2032: 1"}],
    )
    first = rows(report(tmp_path, map(optimise, studies.values()))["Summary"])
    assert first["Internal rate of return"] == ["no outlay at the start"]


def test_a_tiny_loss_has_no_minus_of_its_own(tmp_path):
    """876,000 kWh are sold a ten-millionth of a euro below their cost, which loses 9 ct a year."""
    demand = {"label": "town", "bus": "heat", "profile": "load", "price": 0.05 - 1e-7}
    result = optimise(scenarios(sources=[GAS], transformers=[GAS_BOILER], demands=[demand])["base"])
    cells = {row[1].value: row[2] for row in report(tmp_path, [result])["Summary"].rows}
    profit = cells["Profit, levelised, EUR/a"]
    assert (profit.value, profit.number_format) == (approx(-0.0876, rel=1e-4), "#,##0")
