"""The business case: cash flow by year and what follows from it. Income is positive here."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from district_model.components.per_house import times
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind
from district_model.funding.eeg import Eeg
from district_model.funding.schemes import schemes
from district_model.results.ledger import Line, ledger
from district_model.results.operation import Operation

HALF_A_CENT = 0.005  # EUR; a sum that is short by less has paid back
LARGEST_IMAGINARY_PART = 1e-9  # of a root that is real but for rounding


class CashFlowGroup(Enum):
    """The columns of the cash flow, each with the kinds of cost that it adds up."""

    INVESTMENT = (CostKind.CAPITAL,)
    GRANTS = (CostKind.GRANT,)
    UPKEEP = (CostKind.MAINTENANCE, CostKind.FIXED, CostKind.OPERATION)
    ENERGY = (CostKind.FUEL, CostKind.ELECTRICITY, CostKind.OTHER_ENERGY, CostKind.CONNECTION)
    CO2_PRICE = (CostKind.CO2_PRICE,)
    PREMIUMS = (CostKind.PREMIUM, CostKind.LEVY)
    OTHER_SALES = (CostKind.REVENUE, CostKind.SALES)

    @classmethod
    def of(cls, kind: CostKind) -> "CashFlowGroup":
        return next(group for group in cls if kind in group.value)


class BusinessCase:
    """Heat sales stand apart, so that a reader can change their price. Without one, it is the break-even price.

    An array holds EUR at the start and at the end of each year.
    """

    def __init__(self, operation: Operation, lines: Sequence[Line]) -> None:
        topology, study = operation.topology, operation.study
        self.horizon, self.heat_escalation = Horizon.of(study.settings), study.settings.heat_escalation
        heat = {topology.main(demand): demand for demand in study.customers("heat")}
        self.heat = sum(operation.energy(edge) for edge in heat)
        self.has_prices = any(demand.price is not None for demand in heat.values() or study.demands)
        sales = (term for demand in study.demands for term in demand.sales_terms(study))
        other_sales = ledger(operation, (term for term in sales if term.basis not in heat))
        bought = {cost.label for cost in study.costs if cost.has_capex}
        self.groups = {group: np.zeros(self.horizon.years + 1) for group in CashFlowGroup}
        for line in (*lines, *other_sales):
            is_purchase = line.kind == CostKind.FIXED and line.owner in bought
            self.groups[CashFlowGroup.INVESTMENT if is_purchase else CashFlowGroup.of(line.kind)] -= line.payments
        # EUR in the first year
        self.base_fees = sum(demand.base_fee * times(demand, study.settings) for demand in study.demands)
        # A levelised cost is paid as its present value, and a replacement within a year is discounted to its start.
        # The EEG's extension is discounted to the last year.
        capital = {line.owner for line in lines if line.investment}
        self.payments_follow_interest = any(
            not asset.has_capex or (asset.lifetime or 0) % 1 for asset in study.assets if asset.label in capital
        ) or any(isinstance(scheme, Eeg) and scheme.has_residual_value for scheme in schemes(study))
        self._rest: FloatArray = np.sum(list(self.groups.values()), axis=0)
        self._sold = self.heat * self.horizon.rising(self.heat_escalation).payments
        paid = sum(operation.energy(edge, study.values(demand.price or 0.0)) for edge, demand in heat.items())
        self.heat_price = paid / self.heat if self.has_prices and self.heat else self.break_even_price or 0.0

    @property
    def break_even_price(self) -> float | None:
        """EUR/kWh in the first year, beside the base fees, at which the NPV is zero."""
        discounts = self.horizon.discounts
        return float(-(self._rest @ discounts) / (self._sold @ discounts)) if self.heat else None

    @property
    def heat_sales(self) -> FloatArray:
        return self.heat_price * self._sold

    @property
    def net(self) -> FloatArray:
        return self._rest + self.heat_sales

    @property
    def cumulative(self) -> FloatArray:
        return np.cumsum(self.net)

    @property
    def present_values(self) -> FloatArray:
        return self.net * self.horizon.discounts

    @property
    def has_outlay(self) -> bool:
        """Whether more is paid than received at the start."""
        return bool(self.net[0] < 0)

    @property
    def npv(self) -> float:
        return float(self.net @ self.horizon.discounts)

    @property
    def irr(self) -> float | None:
        """Of several rates at which the NPV is zero, the nearest to the interest rate."""
        if not self.has_outlay:
            return None
        roots = np.roots(self.net)  # of the polynomial in 1 + rate
        rates = roots.real[(np.abs(roots.imag) < LARGEST_IMAGINARY_PART) & (roots.real > 0)] - 1
        return float(min(rates, key=lambda rate: abs(rate - self.horizon.interest))) if len(rates) else None

    @property
    def payback(self) -> float | None:
        """Years until the undiscounted sum stays at or above zero."""
        sums = self.cumulative
        last = max(np.flatnonzero(sums < -HALF_A_CENT), default=None)
        if last is None:
            return 0.0
        return float(last - sums[last] / self.net[last + 1]) if last < self.horizon.years else None
