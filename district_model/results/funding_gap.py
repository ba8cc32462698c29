"""The funding gap: what the project lacks without an aid, and so the most that this may pay."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind
from district_model.funding.gap import GapRow
from district_model.results.business import BusinessCase, CashFlowGroup
from district_model.results.ledger import Line

LEAST_CUT = 1e-6  # of the aid; less is rounding


@dataclass(frozen=True, eq=False)
class FundingGap:
    """Income is positive. An array holds EUR at the start and at the end of each year."""

    rate: float
    years: int
    without_aid: FloatArray  # up to the last of those years, with what is then left of the investments
    given: float | None  # the agency's figure, in place of the estimate
    grants: FloatArray  # by the scheme's rates, like the next
    operating_aid: FloatArray
    # EUR/kWh in the first year, up to which all aid is paid. None if the gap is given, or no price leaves that much.
    full_aid_price: float | None = None

    @property
    def discounts(self) -> FloatArray:
        return Horizon(self.rate, len(self.grants) - 1).discounts

    @property
    def gap(self) -> float:
        return max(-float(self.without_aid @ self.discounts), 0.0) if self.given is None else self.given

    @property
    def by_the_rates(self) -> float:
        return float((self.grants + self.operating_aid) @ self.discounts)

    @property
    def paid(self) -> float:
        return min(self.by_the_rates, self.gap)

    @property
    def binds(self) -> bool:
        return self.paid < self.by_the_rates * (1 - LEAST_CUT)

    @property
    def binds_as_estimated(self) -> bool:
        """The aid then follows the project's costs and prices."""
        return self.given is None and self.binds

    @property
    def is_closed(self) -> bool:
        """Whether the aid is all that the project lacks."""
        return self.paid >= self.gap * (1 - LEAST_CUT)

    @property
    def shares(self) -> dict[CostKind, float]:
        """Of each aid that is paid. The grant comes first, and the operating aid fills what is left of the gap."""
        grant, aid = (float(own @ self.discounts) for own in (self.grants, self.operating_aid))
        granted = min(grant, self.gap)
        return {
            CostKind.GRANT: granted / grant if grant > 0 else 1.0,
            CostKind.PREMIUM: min((self.gap - granted) / aid, 1.0) if aid > 0 else 1.0,
        }

    @property
    def paid_by_year(self) -> tuple[FloatArray, FloatArray]:
        """The grants, and the operating aid."""
        return self.grants * self.shares[CostKind.GRANT], self.operating_aid * self.shares[CostKind.PREMIUM]


def funding_gaps(rows: Sequence[GapRow], case: BusinessCase, ledger: Sequence[Line]) -> dict[str, FundingGap]:
    """From a ledger with all aid by its rates. Each row can only fill what those above it leave."""

    def money(row: GapRow, kind: CostKind) -> FloatArray:
        return 0.0 - case.added(line for line in ledger if line.funding == row.label and line.kind == kind)

    aid = {row.label: (money(row, CostKind.GRANT), money(row, CostKind.PREMIUM)) for row in rows}
    net = case.net - sum(grants + premiums for grants, premiums in aid.values())
    once = case.groups[CashFlowGroup.INVESTMENT] + case.groups[CashFlowGroup.GRANTS] - sum(g for g, _ in aid.values())
    in_full = net, once  # as if the rows above were not cut
    found = {}
    for row in rows:
        years = row.gap_years or case.horizon.years
        rate = case.horizon.interest if row.gap_rate is None else row.gap_rate
        gap = FundingGap(rate, years, _counted(case, years, net, once), row.funding_gap, *aid[row.label])
        price = _full_aid_price(gap, case, _counted(case, years, *in_full))
        found[row.label] = replace(gap, full_aid_price=price)
        net, once = net + sum(gap.paid_by_year), once + gap.paid_by_year[0]
        in_full = in_full[0] + gap.grants + gap.operating_aid, in_full[1] + gap.grants
    return found


def _counted(case: BusinessCase, years: int, net: FloatArray, once: FloatArray) -> FloatArray:
    """The cash flow of so many years. `once` is its part of investments, grants and fees."""
    counted = np.where(np.arange(len(net)) <= years, net, 0.0)
    if years < case.horizon.years:  # what is bought at the end of that year belongs to the next
        counted[years] += case.value_left(years) - once[years]
    return counted


def _full_aid_price(gap: FundingGap, case: BusinessCase, without_aid: FloatArray) -> float | None:
    """The heat price at which the gap equals the aid by the rates."""
    sold = float((case.indexed_heat * gap.discounts)[: gap.years + 1].sum())
    if gap.given is not None or not (sold and gap.by_the_rates):
        return None
    price = case.heat_price - (float(without_aid @ gap.discounts) + gap.by_the_rates) / sold
    return price if price >= 0 else None
