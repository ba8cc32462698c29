"""What a mean over all years hides from the operator. A year is given by the number of those that have passed."""

import numpy as np

from district_model.economics.terms import CostKind
from district_model.results.business import CashFlowGroup
from district_model.results.funding import LEAST_PAYMENT
from district_model.results.result import Result


def running_deficits(result: Result) -> dict[int, float]:
    """EUR by which sales and running funding fall short of the running cost, in the years in which they do."""
    case = result.business_case
    running = case.net - case.groups[CashFlowGroup.INVESTMENT] + case.added(case.one_off_income)
    return {year: -left for year, left in enumerate(running[1:].tolist()) if left <= -LEAST_PAYMENT}


def profit_without_residual_value(result: Result) -> float:
    """EUR/a, if what was built is worth nothing at the horizon."""
    case = result.business_case
    left = case.groups[CashFlowGroup.INVESTMENT][-1] * case.horizon.discounts[-1]
    return float((case.npv - left) * case.horizon.annuity)


def last_funded_years(result: Result) -> dict[str, int]:
    """Of the funding rows whose running payments end before the horizon."""
    case, found = result.business_case, {}
    for label in result.funding:
        paid = -case.added(line for line in result.ledger if line.funding == label and line.kind == CostKind.PREMIUM)
        years = np.flatnonzero(paid[1:] >= LEAST_PAYMENT)
        if len(years) and years[-1] < case.horizon.years - 1:
            found[label] = int(years[-1])
    return found
