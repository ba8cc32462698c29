"""The business case: cash flow by year and what follows from it. Income is positive here."""

from collections.abc import Iterable, Sequence
from enum import Enum

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind
from district_model.funding.eeg import Eeg
from district_model.funding.schemes import schemes
from district_model.results.ledger import Line, ledger
from district_model.results.operation import Operation
from district_model.study.study import Study

HALF_A_CENT = 0.005  # EUR; a sum that is short by less has paid back
LARGEST_IMAGINARY_PART = 1e-9  # of a root that is real but for rounding


class CashFlowGroup(Enum):
    """The columns of the cash flow, each with the kinds of cost that it adds up."""

    INVESTMENT = (CostKind.CAPITAL,)
    GRANTS = (CostKind.GRANT, CostKind.CONNECTION_FEE)
    UPKEEP = (CostKind.MAINTENANCE, CostKind.FIXED, CostKind.OPERATION)
    ENERGY = (CostKind.FUEL, CostKind.ELECTRICITY, CostKind.OTHER_ENERGY, CostKind.CONNECTION)
    CO2_PRICE = (CostKind.CO2_PRICE,)
    PREMIUMS = (CostKind.PREMIUM, CostKind.LEVY)
    OTHER_SALES = (CostKind.REVENUE, CostKind.SALES)

    @classmethod
    def of(cls, kind: CostKind) -> "CashFlowGroup":
        return next(group for group in cls if kind in group.value)


def internal_rate(payments: FloatArray, near: float) -> float | None:
    """Of several rates at which their present value is zero, the nearest to a given one."""
    roots = np.roots(payments)  # of the polynomial in 1 + rate
    rates = roots.real[(np.abs(roots.imag) < LARGEST_IMAGINARY_PART) & (roots.real > 0)] - 1
    return float(min(rates, key=lambda rate: abs(rate - near))) if len(rates) else None


class BusinessCase:
    """Heat sales stand apart, so that a reader can change their price. Without one, it is the break-even price.

    An array holds EUR at the start and at the end of each year.
    """

    def __init__(self, study: Study, operations: Sequence[Operation], lines: Sequence[Line]) -> None:
        """`operations` are those of the periods, or the one of all years."""
        self.horizon, self.heat_escalation = Horizon.of(study.settings), study.settings.heat_escalation
        self.has_prices = study.has_heat_price
        # By heat demand: kWh, and EUR of its energy price.
        self._sold: dict[str, FloatArray] = {}
        self.sales: list[Line] = []  # all others
        for operation in operations:
            own, heat = operation.study, operation.topology.mains(d.label for d in operation.study.customers("heat"))
            terms = [term for demand in own.demands for term in demand.sales_terms(own)]
            self.sales += ledger(operation, (term for term in terms if term.basis not in heat))
            for demand in own.customers("heat"):
                main = operation.topology.main(demand)
                paid = -self.added(ledger(operation, (term for term in terms if term.basis == main)))
                energy = Horizon.of(own.settings).yearly(operation.energy(main)).payments
                self._sold[demand.label] = self._sold_to([demand.label]) + np.array([energy, paid])
        self.heat: FloatArray = self._sold_to(self._sold)[0]
        self.yearly_items = {cost.label for cost in study.costs if cost.is_paid_yearly}
        self._lives = {asset.label: asset.lifetime for asset in study.assets}
        self.lines: dict[CashFlowGroup, list[Line]] = {group: [] for group in CashFlowGroup}
        for line in (*lines, *self.sales):
            self.lines[self.group_of(line)].append(line)
        self.groups = {group: 0.0 - self.added(own) for group, own in self.lines.items()}
        self.has_base_fees = any(demand.base_fee or demand.capacity_price for demand in study.demands)
        # A levelised cost is paid as its present value, and a replacement within a year is discounted to its start.
        # The EEG's extension is discounted to the last year.
        capital = {line.owner for line in lines if line.investment}
        self.payments_follow_interest = any(
            not asset.has_capex or (asset.lifetime or 0) % 1 for asset in study.assets if asset.label in capital
        ) or any(
            isinstance(scheme, Eeg) and scheme.has_residual_value for one in operations for scheme in schemes(one.study)
        )
        self._rest: FloatArray = np.sum(list(self.groups.values()), axis=0)
        self.heat_price, self.price_index = self.price_of(self._sold)
        if not (self.heat_price or self.has_prices):
            self.heat_price = self.break_even_price or 0.0

    def group_of(self, line: Line) -> CashFlowGroup:
        is_purchase = line.kind == CostKind.FIXED and line.owner not in self.yearly_items
        return CashFlowGroup.INVESTMENT if is_purchase else CashFlowGroup.of(line.kind)

    @property
    def one_off_income(self) -> list[Line]:
        """Grants and connection fees, but for the grants on items that are paid every year."""
        return [line for line in self.lines[CashFlowGroup.GRANTS] if line.owner not in self.yearly_items]

    def _sold_to(self, demands: Iterable[str]) -> FloatArray:
        sold = (self._sold[label] for label in demands if label in self._sold)
        return sum(sold, np.zeros((2, self.horizon.years + 1)))

    def price_of(self, demands: Iterable[str]) -> tuple[float, FloatArray]:
        """The mean that these heat demands pay in the first year, in EUR/kWh, and that of each year over it."""
        (heat, paid), index = self._sold_to(demands), self.horizon.rising(self.heat_escalation).payments
        if not (heat.any() and paid.any()):
            return 0.0, index
        first = int(np.flatnonzero(paid)[0])
        price = float(paid[first] / heat[first] / index[first])
        return price, np.divide(paid / price, heat, index, where=heat > 0)

    def added(self, lines: Iterable[Line]) -> FloatArray:
        """What they cost."""
        return sum((line.payments for line in lines), np.zeros(self.horizon.years + 1))

    def value_left(self, years: int) -> float:
        """EUR at the end of so many years, of all bought by then. It loses the same in each year of its life."""
        left = 0.0
        for line in self.lines[CashFlowGroup.INVESTMENT]:
            for year, paid in enumerate(line.payments[:years].tolist()):
                left += paid * max(1 - (years - year) / (self._lives.get(line.owner) or self.horizon.years - year), 0)
        return left

    @property
    def indexed_heat(self) -> FloatArray:
        """What each EUR/kWh of the first year's price brings."""
        return self.heat * self.price_index

    @property
    def break_even_price(self) -> float | None:
        """EUR/kWh in the first year, beside the base fees, at which the NPV is zero."""
        discounts = self.horizon.discounts
        return float(-(self._rest @ discounts) / (self.indexed_heat @ discounts)) if self.indexed_heat.any() else None

    @property
    def heat_sales(self) -> FloatArray:
        return self.heat_price * self.indexed_heat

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
        return internal_rate(self.net, self.horizon.interest) if self.has_outlay else None

    @property
    def payback(self) -> float | None:
        """Years until the undiscounted sum stays at or above zero."""
        sums = self.cumulative
        last = max(np.flatnonzero(sums < -HALF_A_CENT), default=None)
        if last is None:
            return 0.0
        return float(last - sums[last] / self.net[last + 1]) if last < self.horizon.years else None
