"""Loans, tax and the tariff of a town that takes 876 MWh a year, at 5 ct of gas."""

from datetime import date

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, write_report
from district_model.report.sections.key_figures import key_figures
from district_model.results.price_clause import Index
from tests.studies import BASIC, resaved, solve, study

TOWN = {"label": "town", "bus": "heat", "profile": "load", "price": 0.05, "base_fee": 40_000}
PIPES = {"label": "pipes", "capex": 100_000, "lifetime": 4}
LOAN = {"label": "bank", "type": "loan", "share": 0.6, "rate": 0.1, "term": 4}


def project(*financing, town=TOWN, costs=(PIPES,), **settings):
    """100,000 EUR bring 40,000 in each of four years."""
    settings = {"commissioning": date(2030, 1, 1), "horizon_years": 4, "interest_rate": 0} | settings
    return BASIC | {"settings": settings, "demands": [town], "costs": list(costs), "financing": list(financing)}


def test_a_linear_loan_with_a_year_of_grace_and_a_tax():
    """Interest is 6,000, 6,000, 4,000 and 2,000. Less 25,000 written off, the profit is taxed at 30 %."""
    plan = solve(**project(LOAN | {"grace_years": 1, "repayment": "linear"}, tax_rate=0.3)).financing
    assert plan.tax == approx([0, 2700, 2700, 3300, 3900])
    assert plan.to_the_owners == approx([-40_000, 31_300, 11_300, 12_700, 14_100])
    assert plan.debt_service_cover == approx(37_300 / 26_000)
    # At 32.67 %, the four payments are worth 23,592 + 6,420 + 5,439 + 4,551 EUR, which is the 40,000 put in.
    assert plan.return_on_equity == approx(0.3267, abs=1e-4)
    assert plan.lowest_cash_balance == approx(0, abs=1e-6)


def test_an_annuity_that_outlasts_the_horizon_is_settled():
    """60,000 EUR over 5 years at 10 % cost 15,827.85 a year. After four, the last is owed less its interest."""
    plan = solve(**project(LOAN | {"term": 5})).financing
    assert (plan.interest + plan.repayment)[1:] == approx([15_827.85] * 4)
    assert (plan.settled[-1], plan.debt[-1]) == approx((15_827.85 / 1.1, 0), abs=0.01)


def test_too_little_equity_shows_in_the_cash_balance():
    equity = {"label": "members", "type": "equity", "amount": 25_000}
    assert solve(**project(LOAN, equity)).financing.lowest_cash_balance == approx(-15_000)


def test_equity_that_is_not_needed_stays_in_and_comes_back_at_the_horizon():
    """Of 200,000 EUR, half lie idle. The return is on all of it, and not 21.9 % on the half that is needed."""
    plan = solve(**project({"label": "members", "type": "equity", "amount": 200_000})).financing
    assert plan.to_the_owners == approx([-200_000, 40_000, 40_000, 40_000, 140_000])
    assert sum(paid / (1 + plan.return_on_equity) ** n for n, paid in enumerate(plan.to_the_owners)) == approx(0, abs=1)


def test_idle_equity_covers_a_later_shortfall():
    """10,000 EUR are left at the start. The loan is due after a year, and takes 20,000 more than that year brings."""
    equity = {"label": "members", "type": "equity", "amount": 50_000}
    plan = solve(**project(LOAN | {"rate": 0, "term": 1}, equity)).financing
    assert plan.to_the_owners == approx([-50_000, -10_000, 40_000, 40_000, 40_000])


def test_a_later_share_of_equity_goes_into_its_investment():
    """The second year brings 40,000 EUR, and the owners pay 100,000 for more pipes. Nothing lies idle."""
    later = PIPES | {"label": "more pipes", "first_year": 2032, "lifetime": 2}
    result = solve(**project({"label": "members", "type": "equity", "share": 1}, costs=[PIPES, later]))
    assert result.financing.to_the_owners == approx([-100_000, 40_000, -60_000, 40_000, 40_000])


def test_a_loan_beyond_the_investment_is_not_paid_out_and_is_named():
    """20,000 EUR are left over. They come back at the horizon, beside 40,000 less 30,000 of repayment."""
    result = solve(**project(LOAN | {"share": None, "amount": 120_000, "rate": 0}))
    assert result.financing.to_the_owners == approx([0, 10_000, 10_000, 10_000, 30_000])
    assert any("Loans of 120,000 EUR exceed the 100,000 EUR" in warning for warning in result.warnings)
    shown = {figure.name: figure.read(result) for figure in key_figures([result])}
    assert shown["Return on equity, after tax"] == "no equity at the start"


def test_losses_are_carried_on():
    """Written off in one year, 100,000 EUR leave losses of 60,000 and 20,000. The third year is taxed on 20,000."""
    plan = solve(**project(costs=[PIPES | {"depreciation_years": 1}], tax_rate=0.5)).financing
    assert plan.tax == approx([0, 0, 0, 10_000, 20_000])


def test_grants_and_fees_lower_the_loan_and_the_residual_value_is_set_against_the_book_value():
    """Of 100,000 EUR, 20,000 are granted and 30,000 come as fees. 80,000 are written off over 8 years.

    The fees count 7,500 a year. At the end, 50,000 are left of the pipes and 40,000 in the books. The tax on that gain
    does not weigh on the cover of the 7,500 that are repaid.
    """
    tables = project(
        LOAN | {"rate": 0}, town=TOWN | {"connection_fee": 30_000}, costs=[PIPES | {"lifetime": 8}], tax_rate=0.1
    )
    plan = solve(**tables, funding=[{"label": "aid", "scheme": "grant", "unit": "pipes", "rate": 0.2}]).financing
    assert plan.loans[0] == approx(30_000)
    assert plan.profit == approx([0, 37_500, 37_500, 37_500, 47_500])
    assert plan.debt_service_cover == approx((40_000 - 3750) / 7500)


def test_each_investment_draws_a_loan_with_its_own_term():
    later = PIPES | {"label": "more pipes", "first_year": 2032, "lifetime": 2}
    plan = solve(**project(LOAN | {"rate": 0, "term": 2}, costs=[PIPES, later])).financing
    assert (plan.loans, plan.repayment) == (approx([60_000, 0, 60_000, 0, 0]), approx([0, *[30_000] * 4]))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([LOAN | {"amount": 5}], "either share or amount"),
        ([LOAN | {"grace_years": 4}], "part of the term"),
        ([LOAN, LOAN | {"label": "more"}], "add up to 120%"),
        ([LOAN | {"share": None, "amount": 5, "year": 2034}], "from 2030 to 2033"),
        ([LOAN | {"rate": None}], "a loan row needs rate"),
    ],
)
def test_mistakes_name_their_cell(rows, cause):
    with pytest.raises(InputError, match=rf"financing!.*{cause}"):
        study(**project(*rows))


STAFF = {"label": "staff", "annual_cost": 6000}
CUSTOMERS = TOWN | {"customers": 20, "connected_load": 150, "connection_fee": 20_000}


def test_each_price_of_the_tariff_covers_its_own_costs():
    """Staff is 300 EUR for each of 20. Capital less fees is 20,000 and upkeep 4,000, on 150 kW. CO2 adds 1 ct."""
    result = solve(**project(town=CUSTOMERS, costs=[PIPES | {"maintenance": 0.04}, STAFF], co2_price=50))
    tariff, clause = result.break_even_tariff, result.price_clause
    assert (tariff.base_price, tariff.capacity_price, tariff.energy_price, tariff.connection_fee) == approx(
        (300, 160, 0.06, 1000)
    )
    assert clause.standing == approx({Index.FIXED: 20 / 30, Index.INVESTMENT_GOODS: 4 / 30, Index.WAGES: 6 / 30})
    assert clause.sources | clause.energy == approx(
        {"gas supply": 5 / 12, Index.CO2_PRICE: 1 / 12, Index.HEAT_MARKET: 0.5}
    )


def test_without_customers_the_tariff_shows_no_fee_for_each(tmp_path):
    result = solve(**project(town=TOWN | {"connection_fee": 20_000}))
    sheet = load_workbook(write_report(result, tmp_path / "report.xlsx"))["Tariff"]
    in_the_workbook = {row[1].value: row[6].value for row in sheet.rows}
    assert in_the_workbook["Base price, EUR/a for each customer"] == "customers not given"
    assert in_the_workbook["Connection fee, EUR once"] == "customers not given"


GROWING = {
    "town": CUSTOMERS | {"connection_rate": "2030: 0.4; 2033: 1"},
    "costs": [PIPES | {"maintenance": 0.02}, STAFF],
}
RISING = {"horizon_years": 7, "interest_rate": 0.05, "heat_escalation": 0.02, "fuel_escalation": 0.03}


def test_typed_in_as_the_price_that_tariff_breaks_even():
    tariff = solve(**project(**GROWING, **RISING)).break_even_tariff
    prices = {"price": tariff.energy_price, "base_fee": 20 * tariff.base_price, "capacity_price": tariff.capacity_price}
    assert solve(**project(**GROWING | {"town": GROWING["town"] | prices}, **RISING)).npv == approx(0, abs=1e-4)


@pytest.mark.libreoffice
@pytest.mark.parametrize("equity", [[], [{"label": "members", "type": "equity", "amount": 150_000}]])
def test_libreoffice_gives_the_figures_of_the_program_at_another_price_and_tax(tmp_path, equity):
    """The report of one study is edited into the other, and openpyxl drops all values that were stored."""

    def solved(price, tax):
        town = GROWING["town"] | {"price": f"2030: {price}; 2036: {1.5 * price}", "base_fee": 45_000}
        loan = LOAN | {"term": 9, "grace_years": 2}
        return solve(**project(loan, *equity, **GROWING | {"town": town}, **RISING, tax_rate=tax))

    book = load_workbook(write_report(solved(0.05, 0.1), tmp_path / "report.xlsx"))
    cells = {row[1].value: row[2] for row in book["Cash flow"].rows}
    cells["Heat price in the first year, ct/kWh"].value, cells["Tax on profit, which you may change"].value = 6, 0.3
    book.save(tmp_path / "edited.xlsx")
    sheet = load_workbook(resaved(tmp_path / "edited.xlsx", "xlsx"), data_only=True)["Cash flow"]
    shown, other = {row[1].value: row[2].value for row in sheet.rows}, solved(0.06, 0.3)
    expected = {
        "Net present value, EUR": other.npv,
        "Internal rate of return": other.irr,
        "Payback, years": other.payback,
        "Break-even heat price in the first year, on top of the base fees, ct/kWh": 100 * other.break_even_price,
        "Return on equity, after tax": other.financing.return_on_equity,
        "Debt service cover in the worst year": other.financing.debt_service_cover,
        "Lowest cash balance, EUR": other.financing.lowest_cash_balance,
    }
    assert other.financing.tax.any()
    assert {name: shown[name] for name in expected} == approx(expected, rel=1e-6, abs=1e-6)
