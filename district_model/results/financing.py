"""The business case after loans and tax, as a bank and the owners see it. Income is positive here."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.terms import CostKind
from district_model.results.business import HALF_A_CENT, BusinessCase, CashFlowGroup, internal_rate
from district_model.results.ledger import Line
from district_model.study.study import Study

LEAST_EXCESS = 1.0  # EUR; less is rounding


class FinancingPlan:
    """An array holds EUR at the start and at the end of each year."""

    def __init__(self, study: Study, case: BusinessCase) -> None:
        self.case, self.tax_rate, self._study = case, study.settings.tax_rate, study
        self._capital = case.groups[CashFlowGroup.INVESTMENT] + case.groups[CashFlowGroup.GRANTS]
        self._investments = investments = np.append(np.maximum(-self._capital[:-1], 0), 0.0)
        self.loans, self.equity, self.interest, self.repayment = np.zeros((4, len(case.net)))
        for row in study.financing:
            paid_in = row.paid_in(investments, study.settings.start_year)
            if row.type == "equity":
                self.equity += paid_in
                continue
            service = row.debt_service(paid_in)
            self.loans += paid_in
            self.interest += service.interest
            self.repayment += service.repayment
        self.is_equity_assumed = not any(row.type == "equity" for row in study.financing)
        if self.is_equity_assumed:
            self.equity[0] = max(investments[0] - self.loans[0], 0.0)
        # What is still owed at the horizon is settled then, against the residual value.
        self.settled = (
            max(float(self.loans.sum() - self.repayment.sum()), 0.0) * np.eye(1, len(case.net), case.horizon.years)[0]
        )

    @property
    def operating(self) -> FloatArray:
        """Sales and operating aid, less all running costs."""
        return self.case.net - self._capital

    @cached_property
    def fees(self) -> FloatArray:
        """Connection fees as they are taxed: each in equal parts up to the horizon."""
        lines = (line for line in self.case.sales if line.kind == CostKind.CONNECTION_FEE)
        return sum((_in_equal_parts(-line.payments) for line in lines), np.zeros(len(self.case.net)))

    @cached_property
    def depreciation(self) -> FloatArray:
        """Of each purchase less its grant."""
        lives = {asset.label: asset.depreciation_years or asset.lifetime for asset in self._study.assets}
        written_off = np.zeros(len(self.case.net))
        for line in self._purchases:
            is_yearly = line.kind == CostKind.GRANT and line.owner in self.case.yearly_items
            written_off += line.payments if is_yearly else _in_equal_parts(line.payments, lives.get(line.owner))
        return written_off

    @property
    def final_gain(self) -> FloatArray:
        """In the last year: the residual value, less what is not yet written off."""
        gain = np.zeros(len(self.case.net))
        gain[-1] = self.depreciation.sum() - sum(line.payments.sum() for line in self._purchases)
        return gain

    @property
    def _purchases(self) -> list[Line]:
        lines = self.case.lines
        grants = (line for line in lines[CashFlowGroup.GRANTS] if line.kind == CostKind.GRANT)
        return [*lines[CashFlowGroup.INVESTMENT], *grants]

    @property
    def profit(self) -> FloatArray:
        """Before tax."""
        return self.operating + self.fees - self.depreciation - self.interest + self.final_gain

    @cached_property
    def loss_carried(self) -> FloatArray:
        """Into the next year."""
        carried = [0.0]
        for profit in self.profit:
            carried.append(max(carried[-1] - profit, 0.0))
        return np.array(carried[1:])

    @property
    def tax(self) -> FloatArray:
        return self._tax_on(self.profit)

    def _tax_on(self, profit: FloatArray) -> FloatArray:
        return self.tax_rate * np.maximum(profit - np.append(0.0, self.loss_carried[:-1]), 0)

    @property
    def after_loans_and_tax(self) -> FloatArray:
        return self.case.net + self.loans - self.interest - self.repayment - self.settled - self.tax

    @cached_property
    def kept(self) -> FloatArray:
        """Equity and loans that are not yet needed. They pay for later investments and shortfalls."""
        # A year's surplus is paid out, so it does not lessen what that year's investment takes.
        needed = np.maximum(np.maximum(self.loans - self.after_loans_and_tax, -self._capital), 0)
        kept = [0.0]
        for change in (self.equity + self.loans - needed)[:-1]:
            kept.append(max(kept[-1] + change, 0.0))
        return np.array([*kept[1:], 0.0])

    @cached_property
    def to_the_owners(self) -> FloatArray:
        """They pay in their equity, take each surplus, and make up a shortfall that the money kept does not cover."""
        return self.after_loans_and_tax - np.diff(self.kept, prepend=0.0)

    @property
    def cash_balance(self) -> FloatArray:
        """If they pay in their equity and take nothing out."""
        return np.cumsum(self.after_loans_and_tax + self.equity)

    @property
    def debt(self) -> FloatArray:
        return np.cumsum(self.loans - self.repayment - self.settled)

    @property
    def covers(self) -> list[float | None]:
        """Each year's operating cash after tax, over its interest and repayment. The final gain is no part of it."""
        after_tax = self.operating - self._tax_on(self.profit - self.final_gain)
        pairs = zip(after_tax.tolist(), (self.interest + self.repayment).tolist(), strict=True)
        return [cash / due if due > HALF_A_CENT else None for cash, due in pairs]

    @property
    def has_outlay(self) -> bool:
        """Whether the owners put anything in at the start."""
        return bool(self.to_the_owners[0] < -HALF_A_CENT)

    @property
    def return_on_equity(self) -> float | None:
        """The internal rate of what goes to and from the owners. None if they put nothing in at the start."""
        return internal_rate(self.to_the_owners, self.case.horizon.interest) if self.has_outlay else None

    @property
    def debt_service_cover(self) -> float | None:
        """In the worst year."""
        return min((cover for cover in self.covers if cover is not None), default=None)

    @property
    def lowest_cash_balance(self) -> float:
        return float(self.cash_balance.min())

    @property
    def warnings(self) -> Iterator[str]:
        drawn, invested = np.cumsum(self.loans), np.cumsum(self._investments)
        year = int((drawn - invested).argmax())
        if drawn[year] - invested[year] >= LEAST_EXCESS:
            yield tr(
                "Loans of {drawn:,.0f} EUR exceed the {invested:,.0f} EUR that are invested by then, after grants and "
                "connection fees. The rest lies idle and costs interest. Lower their amount, or give a share.",
                drawn=drawn[year],
                invested=invested[year],
            )


def _in_equal_parts(payments: FloatArray, life: float | None = None) -> FloatArray:
    """Each payment over the years that follow it: so many, or else all that are left."""
    years, parts = np.arange(len(payments)), np.zeros(len(payments))
    for year in np.flatnonzero(payments[:-1]):
        so_far = np.clip((years - year) / (life or years[-1] - year), 0, 1)
        parts += payments[year] * np.diff(so_far, prepend=0.0)
    return parts
