"""Who pays for the first purchases of a study. All sums are in the euros of their years, and not discounted."""

from dataclasses import dataclass

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.economics.terms import CostKind
from district_model.results.business import CashFlowGroup
from district_model.results.ledger import Line
from district_model.results.result import Result


@dataclass(frozen=True, eq=False)
class Payers:
    by_year: FloatArray  # EUR of investment at the beginning of each year
    grants: float
    fees: float
    loans: float
    equity: float  # that the workbook names
    replacements: float  # EUR on top of the investment
    residual_value: float  # EUR at the horizon
    largest_gap: float  # EUR that are invested by some year, beyond what these payers have paid in by then

    @property
    def uncovered(self) -> float:
        """Negative where more comes in than is invested."""
        return float(self.by_year.sum()) - self.grants - self.fees - self.loans - self.equity

    @classmethod
    def of(cls, result: Result) -> "Payers":
        case, study = result.business_case, result.study
        by_year = np.zeros(case.horizon.years + 1)
        for line in (line for line in result.ledger if line.investment):
            by_year[year_bought(line)] += line.investment
        grants, fees = (
            0.0 - case.added(line for line in case.one_off_income if line.kind == kind)
            for kind in (CostKind.GRANT, CostKind.CONNECTION_FEE)
        )
        left = np.maximum(by_year - grants - fees, 0)

        def paid_in(kind: str) -> FloatArray:
            rows = (row for row in study.financing if row.type == kind)
            return sum((row.paid_in(left, study.settings.start_year) for row in rows), np.zeros(len(left)))

        loans, equity = paid_in("loan"), paid_in("equity")
        purchases = case.groups[CashFlowGroup.INVESTMENT]  # income is positive
        return cls(
            by_year=by_year,
            grants=float(grants.sum()),
            fees=float(fees.sum()),
            loans=float(loans.sum()),
            equity=float(equity.sum()),
            replacements=float(-purchases[:-1].sum() - by_year.sum()),
            residual_value=float(purchases[-1]),
            largest_gap=float(np.cumsum(by_year - grants - fees - loans - equity).max(initial=0)),
        )


def year_bought(line: Line) -> int:
    """Of a line with an investment. 0 is the start."""
    return int(np.flatnonzero(line.payments)[0])
