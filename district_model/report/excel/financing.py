"""Tax, loans and cash, in formulas that follow the cash flow above them."""

from collections.abc import Sequence

from district_model.core.messages import tr
from district_model.report.canvas import HUNDREDTHS, PERCENT, WHOLE, Value
from district_model.report.dates import year_name
from district_model.report.excel.book import Formula
from district_model.report.excel.formulas import NET, figure, none
from district_model.report.excel.page import Page
from district_model.results.business import HALF_A_CENT
from district_model.results.financing import FinancingPlan
from district_model.study.study import Study


class FinancingTables:
    """`cash_rows` are the rows of the years in the table of the cash flow, whose first columns are C and D."""

    def __init__(self, page: Page, study: Study, plan: FinancingPlan, cash_rows: Sequence[int]) -> None:
        self._page, self._plan, self._cash = page, plan, cash_rows
        self._years = [year_name(year, study.settings.commissioning) for year in range(len(cash_rows))]
        self._tax: list[int] = []
        self._bank: list[int] = []
        self._owners: list[int] = []
        self._rate = ""

    def write(self) -> None:
        page, plan = self._page, self._plan
        names = [
            tr("Return on equity, after tax"),
            tr("Debt service cover in the worst year"),
            tr("Lowest cash balance, EUR"),
        ]
        rows: list[list[object]] = [[tr("Tax on profit, which you may change"), Value(plan.tax_rate, PERCENT)]]
        rows += [[name, None] for name in names]
        page.table(tr("Financing"), [tr("Item"), tr("Value")], rows, spans=2)
        first = page.row - len(names)
        self._rate = f"$C${first}"
        self._write_tax()
        self._write_bank()
        self._write_owners()
        owners, cash = (f"{column}{self._owners[0]}:{column}{self._owners[-1]}" for column in "FG")
        covers = f"K{self._bank[0]}:K{self._bank[-1]}"
        guess = round(plan.return_on_equity or plan.case.horizon.interest, 3)
        rate = f"=IF(F{self._owners[0]}<-{HALF_A_CENT},IFERROR(IRR({owners},{guess}),{none()}),{none()})"
        page.fill_in(first, figure(rate, plan.return_on_equity), PERCENT)
        page.fill_in(
            first + 1, figure(f"=IF(COUNT({covers}),MIN({covers}),{none()})", plan.debt_service_cover), HUNDREDTHS
        )
        page.fill_in(first + 2, figure(f"=MIN({cash})", plan.lowest_cash_balance), WHOLE)

    def _write_tax(self) -> None:
        header = [
            tr("Operating result"),
            tr("Connection fees"),
            tr("Depreciation"),
            tr("Interest"),
            tr("Residual value less book value"),
            tr("Profit before tax"),
            tr("Loss carried on"),
            tr("Tax"),
        ]
        self._page.table(
            tr("Tax, EUR"),
            [tr("Year"), *header],
            map(self._tax_line, range(len(self._years))),
            repeats_header=False,
            note=tr(
                "The operating result is the net cash flow without investments, grants and connection fees. Each "
                "purchase is written off in equal parts, less its grant. Each fee counts in equal parts up to the "
                "horizon. Losses are carried on."
            ),
        )

    def _tax_line(self, year: int) -> list[object]:
        plan, cash = self._plan, self._cash[year]

        def operating(row: int) -> str:
            self._tax.append(row)  # this is the first formula of its row
            return f"={NET}{cash}-C{cash}-D{cash}"

        return [
            self._years[year],
            Formula(operating, plan.operating[year]),
            plan.fees[year],
            -plan.depreciation[year],
            -plan.interest[year],
            plan.final_gain[year],
            Formula(lambda row: f"=SUM(C{row}:G{row})", plan.profit[year]),
            Formula(lambda row: f"=MAX({self._carried(year)}-H{row},0)", plan.loss_carried[year]),
            Formula(lambda row: f"={self._tax_on(f'H{row}', year)}", plan.tax[year]),
        ]

    def _carried(self, year: int) -> str:
        return f"I{self._tax[year - 1]}" if year else "0"

    def _tax_on(self, profit: str, year: int) -> str:
        return f"{self._rate}*MAX({profit}-{self._carried(year)},0)"

    def _write_bank(self) -> None:
        header = [
            tr("Net cash flow"),
            tr("Loans drawn"),
            tr("Interest"),
            tr("Repayment"),
            tr("Debt settled"),
            tr("Tax"),
            tr("After loans and tax"),
            tr("Debt"),
            tr("Debt service cover"),
        ]
        self._page.table(
            tr("Loans, EUR"),
            [tr("Year"), *header],
            map(self._bank_line, range(len(self._years))),
            [*[WHOLE] * 8, HUNDREDTHS],
            repeats_header=False,
            note=tr(
                "The cover is the operating result after its tax, over interest and repayment. A debt that outlasts "
                "the horizon is settled against the residual value."
            ),
        )

    def _bank_line(self, year: int) -> list[object]:
        plan, tax, cover = self._plan, self._tax[year], self._plan.covers[year]
        after_tax = f"C{tax}-{self._tax_on(f'H{tax}-G{tax}', year)}"

        def net(row: int) -> str:
            self._bank.append(row)
            return f"={NET}{self._cash[year]}"

        def debt(row: int) -> str:
            return f"=ROUND(D{row}+F{row}+G{row}{_before('J', self._bank, year)},4)"

        return [
            self._years[year],
            Formula(net, plan.case.net[year]),
            plan.loans[year],
            Formula(lambda _: f"=F{tax}", -plan.interest[year]),
            -plan.repayment[year],
            -plan.settled[year],
            Formula(lambda _: f"=-J{tax}", -plan.tax[year]),
            Formula(lambda row: f"=SUM(C{row}:H{row})", plan.after_loans_and_tax[year]),
            Formula(debt, round(plan.debt[year], 4)),
            None if cover is None else Formula(lambda row: f"=-({after_tax})/(E{row}+F{row})", cover),
        ]

    def _write_owners(self) -> None:
        header = [
            tr("After loans and tax"),
            tr("Equity paid in"),
            tr("Kept in the project"),
            tr("To or from the owners"),
            tr("Cash balance"),
        ]
        notes = [
            tr(
                "The return on equity is the internal rate of what goes to or from the owners. Equity and loans that "
                "are not yet needed are kept for later investments and shortfalls, and their rest comes back at the "
                "horizon. Each year's surplus is paid out. The cash balance holds if the owners take nothing out."
            )
        ]
        if self._plan.is_equity_assumed:
            notes.append(tr("The workbook gives no equity, so it is what the loans leave open at the start."))
        self._page.table(
            tr("Equity and cash, EUR"),
            [tr("Year"), *header],
            map(self._owners_line, range(len(self._years))),
            repeats_header=False,
            note=" ".join(notes),
        )

    def _owners_line(self, year: int) -> list[object]:
        plan, bank, cash = self._plan, self._bank[year], self._cash[year]

        def after_loans_and_tax(row: int) -> str:
            self._owners.append(row)
            return f"=I{bank}"

        def kept(row: int) -> str:
            needed = f"MAX(D{bank}-C{row},-C{cash}-D{cash},0)"
            return f"=MAX(D{row}+D{bank}{_before('E', self._owners, year)}-{needed},0)"

        return [
            self._years[year],
            Formula(after_loans_and_tax, plan.after_loans_and_tax[year]),
            plan.equity[year],
            Formula(kept, plan.kept[year]) if year < plan.case.horizon.years else 0.0,
            Formula(lambda row: f"=C{row}-E{row}{_before('E', self._owners, year)}", plan.to_the_owners[year]),
            Formula(lambda row: f"=C{row}+D{row}{_before('G', self._owners, year)}", plan.cash_balance[year]),
        ]


def _before(column: str, rows: Sequence[int], year: int) -> str:
    """Adds that cell of the year before. Its row is known only once it is written."""
    return f"+{column}{rows[year - 1]}" if year else ""
