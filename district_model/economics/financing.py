"""The table of loans and equity, and what a loan costs in each year."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from district_model.core.columns import Column, Row
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import annuity_factor

if TYPE_CHECKING:
    from district_model.study.study import Study

LOAN = ("loan",)
ROUNDING = 1e-9


class DebtService(NamedTuple):
    """EUR at the start and at the end of each year."""

    interest: FloatArray
    repayment: FloatArray


class Financing(Row):
    """Where the money for the investments comes from. It changes no design, and no cost of heat."""

    sheet: ClassVar[str] = "financing"

    type: Annotated[
        Literal["loan", "equity"], Column("A loan is paid back with interest. Equity stays in the project.")
    ]
    share: Annotated[
        float | None,
        Column(
            "Its share of each investment, after grants and connection fees. Give this or amount.", above=0, at_most=1
        ),
    ] = None
    amount: Annotated[float | None, Column("The sum that is paid in once. Give this or share.", "EUR", above=0)] = None
    year: Annotated[
        int | None,
        Column("The year at whose beginning the amount is paid in. Empty: the start.", at_least=1950, at_most=2200),
    ] = None
    rate: Annotated[
        float | None, Column("The yearly interest on what is owed.", at_least=0, below=1, only_for=LOAN, needed_by=LOAN)
    ] = None
    term: Annotated[
        int | None,
        Column(
            "The years until it is repaid, with the years of grace.",
            "a",
            at_least=1,
            at_most=100,
            only_for=LOAN,
            needed_by=LOAN,
        ),
    ] = None
    grace_years: Annotated[
        int, Column("The first years, in which only interest is paid.", "a", at_least=0, only_for=LOAN)
    ] = 0
    repayment: Annotated[
        Literal["annuity", "linear"],
        Column(
            "With annuity, interest and repayment add up to the same each year. With linear, the repayment is the "
            "same.",
            only_for=LOAN,
        ),
    ] = "annuity"

    def paid_in(self, investments: FloatArray, first_year: int | None) -> FloatArray:
        if self.share is not None:
            return self.share * investments
        at = self.year - first_year if self.year and first_year else 0
        return (self.amount or 0.0) * np.eye(1, len(investments), at)[0]

    def debt_service(self, drawn: FloatArray) -> DebtService:
        """Each sum that is drawn has its own term. What falls due after the horizon is left out."""
        rate, term = self.rate or 0.0, self.term or 0
        interest, repayment, owed = np.zeros(term + 1), np.zeros(term + 1), 1.0
        for year in range(1, term + 1):
            interest[year] = rate * owed
            if year > self.grace_years:
                years = term - self.grace_years
                repayment[year] = (
                    1 / years if self.repayment == "linear" else annuity_factor(rate, years) - interest[year]
                )
            owed -= repayment[year]
        return DebtService(*(np.convolve(drawn, of_one)[: len(drawn)] for of_one in (interest, repayment)))

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.states("share") == self.states("amount"):
            yield self.issue("share", tr("give either share or amount."))
        elif self.year and self.share:
            yield self.issue("year", tr("a share is paid in with each investment. Clear this cell, or give an amount."))
        if self.term and self.grace_years >= self.term:
            yield self.issue(
                "grace_years", tr("the years of grace are part of the term, so they are fewer. Correct one of them.")
            )

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        first, years = study.settings.start_year, study.settings.horizon_years
        if self.year and first is None:
            yield self.issue("year", tr("this goes by calendar years. Give the setting commissioning or periods."))
        elif self.year and first and not first <= self.year < first + years:
            yield self.issue(
                "year",
                tr(
                    "the study runs from {first} to {last}. Give one of these years.",
                    first=first,
                    last=first + years - 1,
                ),
            )
        shared = [row for row in study.financing if row.share]
        if (total := sum(row.share or 0 for row in shared)) > 1 + ROUNDING and self is shared[-1]:
            yield self.issue(
                "share", tr("the shares add up to {total:.0%} of the investment. Lower them.", total=total)
            )
