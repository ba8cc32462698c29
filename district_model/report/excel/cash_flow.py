"""The business case, in formulas that a reader can follow and change."""

from district_model.core.messages import N_, tr
from district_model.report.canvas import HUNDREDTHS, PERCENT, TENTHS, WHOLE, Chart, Series, Value, times
from district_model.report.dates import year_name
from district_model.report.excel.book import Formula
from district_model.report.excel.financing import FinancingTables
from district_model.report.excel.formulas import NET, PRESENT, SALES, SUMMED, figure, none, number
from district_model.report.excel.page import Page
from district_model.report.sections.key_figures import break_even_name
from district_model.results.business import HALF_A_CENT, CashFlowGroup
from district_model.results.result import Result

GROUPS = {
    CashFlowGroup.INVESTMENT: N_("Investment"),
    CashFlowGroup.GRANTS: N_("Grants, connection fees"),
    CashFlowGroup.UPKEEP: N_("Upkeep and operation"),
    CashFlowGroup.ENERGY: N_("Energy"),
    CashFlowGroup.CO2_PRICE: N_("CO2 price"),
    CashFlowGroup.PREMIUMS: N_("Premiums less levies"),
    CashFlowGroup.OTHER_SALES: N_("Exports, fees, other sales"),
}


def write_business_case(page: Page, result: Result) -> None:
    _CashFlowSheet(page, result).write()


class _CashFlowSheet:
    """The figures and the chart stand above the table that they refer to, so their formulas are made last."""

    def __init__(self, page: Page, result: Result) -> None:
        self._page, self._result, self._case = page, result, result.business_case
        # What the formulas take: a number, or a cell once `_write_inputs` has offered one.
        self._price, self._interest = "0", number(self._case.horizon.interest)
        self._rows: list[int] = []  # of each year, as Excel counts them; page breaks decide

    def write(self) -> None:
        page, case = self._page, self._case
        years = range(case.horizon.years + 1)
        self._write_inputs()
        names = [
            tr("Net present value, EUR"),
            tr("Internal rate of return"),
            tr("Payback, years"),
            break_even_name([self._result]),
        ]
        page.table(tr("Figures"), [tr("Item"), tr("Value")], ([name, None] for name in names), spans=2)
        first_row = page.row - len(names)
        bars = [Series(tr("Sum"), [self._bar(year) for year in years])]
        categories = [str(year) for year in years]
        page.charts(
            Chart("column", tr("Cash flow, summed up"), categories, bars, tr("1,000 EUR"), axis_name=tr("year"))
        )
        groups = [tr(GROUPS[group]) for group in case.groups]
        page.table(
            tr("Cash flow, EUR"),
            [tr("Year"), *groups, tr("Heat sales"), tr("Net"), tr("Summed up"), tr("Present value")],
            map(self._line, years),
            repeats_header=False,
            note=tr(
                "Before tax and financing, paid at the end of each year. Investment includes replacements, what is "
                "bought for the next year, and the residual value in the last. Payback is not discounted."
            ),
        )
        page.fill_in(first_row, figure(f"=SUM({self._range(PRESENT)})", case.npv), WHOLE)
        page.fill_in(first_row + 1, self._irr(), PERCENT)
        page.fill_in(first_row + 2, self._payback(), TENTHS)
        page.fill_in(first_row + 3, self._break_even_price(npv=f"C{first_row + 1}"), HUNDREDTHS)
        if plan := self._result.financing:
            FinancingTables(page, self._result.study, plan, self._rows).write()

    def _write_inputs(self) -> None:
        """The heat price and the interest rate. Each is a cell only if all that depends on it follows it."""
        page, case = self._page, self._case
        if case.heat.any() and not case.has_prices:
            page.note(
                tr(
                    "The workbook gives no price for heat, so the break-even price stands in. "
                    "Type another in its place."
                )
            )
        inputs: list[list[object]] = []
        if case.heat.any():
            inputs.append([tr("Heat price in the first year, ct/kWh"), Value(100 * case.heat_price, HUNDREDTHS)])
        if not case.payments_follow_interest:
            inputs.append([tr("Interest rate"), Value(case.horizon.interest, PERCENT)])
        page.table(tr("Assumptions you may change"), [tr("Item"), tr("Value")], inputs, spans=2)
        if case.heat.any():
            self._price = f"$C${page.row - len(inputs) + 1}"
        if not case.payments_follow_interest:
            self._interest = f"$C${page.row}"
        page.note(
            tr(
                "Each year's heat sales are that price, times the year's kWh, times its price over that of the first "
                "year. The study takes {interest:g} % interest. What you type here keeps the design and the funding as "
                "they are. For anything else, change the workbook and run it again.",
                interest=100 * case.horizon.interest,
            )
        )

    def _bar(self, year: int) -> Formula:
        sheet = self._page.sheet.name
        return Formula(lambda _: f"='{sheet}'!{SUMMED}{self._rows[year]}/1000", self._case.cumulative[year] / 1000)

    def _line(self, year: int) -> list[object]:
        case = self._case

        def sales(row: int) -> str:
            self._rows.append(row)  # this is the first formula of its row
            return f"={self._price}/100*{number(case.heat[year])}*{number(case.price_index[year])}"

        def summed(row: int) -> str:
            return f"={NET}{row}+{SUMMED}{self._rows[year - 1]}" if year else f"={NET}{row}"

        return [
            year_name(year, self._result.study.settings.commissioning),
            *(amounts[year] for amounts in case.groups.values()),
            Formula(sales, case.heat_sales[year]),
            Formula(lambda row: f"=SUM(C{row}:{SALES}{row})", case.net[year]),
            Formula(summed, case.cumulative[year]),
            Formula(lambda row: f"={NET}{row}/(1+{self._interest})^{year}", case.present_values[year]),
        ]

    def _range(self, column: str, from_year: int = 0) -> str:
        return f"{column}{self._rows[from_year]}:{column}{self._rows[-1]}"

    def _irr(self) -> Formula:
        case = self._case
        guess = case.horizon.interest if case.irr is None else round(case.irr, 3)
        return figure(
            f"=IF({NET}{self._rows[0]}<0,IFERROR(IRR({self._range(NET)},{guess}),{none()}),{none()})", case.irr
        )

    def _payback(self) -> Formula:
        sums, net = self._range(SUMMED), self._range(NET)
        # The place of the last sum below zero, counted from 1. The next year's net closes that gap.
        behind = f"SUMPRODUCT(MAX(({sums}<-{HALF_A_CENT})*(ROW({sums})-{self._rows[0] - 1})))"
        years = f"{behind}-1-INDEX({sums},{behind})/INDEX({net},{behind}+1)"
        return figure(f"=IF({behind}=0,0,IF({behind}={len(self._rows)},{none()},{years}))", self._case.payback)

    def _break_even_price(self, npv: str) -> Formula:
        """The price, less the net present value over the discounted kWh."""
        sold = "NPV({},{{{}}})".format(self._interest, ",".join(map(number, self._case.indexed_heat[1:])))
        return figure(f"=IFERROR({self._price}-100*{npv}/({sold}),{none()})", times(self._case.break_even_price, 100))
