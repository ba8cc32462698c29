"""A grant on the first investment. Replacements and upkeep get none."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from math import inf
from typing import Annotated, Any, ClassVar

from district_model.components.asset import Asset
from district_model.core.columns import Column
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.sizing import AnyChoice
from district_model.core.years import Vintage, owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.quantities import priced
from district_model.economics.terms import CostKind, Term
from district_model.funding.assumptions import Assume, Assumption
from district_model.funding.columns import fraction
from district_model.funding.idle import idle
from district_model.funding.schema import Funding
from district_model.funding.scheme import Scheme, Solved, rule_for
from district_model.study.formulation import Formulation
from district_model.study.study import Study

ONLY_UPKEEP = N_("its plants stand already, with a capacity and no capex, so nothing is invested. Give their capex.")


class InvestmentRow(Funding):
    """Money on the investment in components and cost items."""

    is_grant = True
    needs: ClassVar[tuple[str, ...]] = ("unit",)
    funded_sheet: ClassVar[str | None] = None  # if it funds the rows of one sheet alone

    rate: Annotated[
        float | None,
        fraction(N_("This share of the first investment is granted. Replacements and upkeep get nothing.")),
    ] = None
    grant_max: Annotated[
        float | None, Column("The grant on all that the row names is at most this sum.", "EUR", at_least=0)
    ] = None

    def check_funded(self, study: Study) -> Iterator[InputIssue]:
        assets = {asset.label: asset for asset in study.assets}
        grants = [row for row in study.funding if isinstance(row, InvestmentRow)]
        for label in self.unit:
            if self.funded_sheet and assets[label].sheet != self.funded_sheet:
                text = tr(
                    '{scheme} funds {sheet}, and "{label}" is not on that sheet.',
                    scheme=self.scheme,
                    sheet=self.funded_sheet,
                    label=label,
                )
                yield self.issue("unit", text)
            elif sum(grant.rate or 0 for grant in grants if label in grant.unit) > 1:
                yield self.issue(
                    "rate", tr('the grants on "{label}" add up to more than its cost. Lower a rate.', label=label)
                )
            elif not assets[label].has_cost:
                yield self.warning("unit", tr('"{label}" has no investment, so it gets no grant.', label=label))


class GrantRow(InvestmentRow):
    """Your own share of the first investment."""

    keyword = "grant"
    needs = ("unit", "rate")
    works_with_rules = True


@rule_for(GrantRow)
class Grant(Scheme):
    """The model pays either the rate or, once that is assumed, the ceiling. The law pays the lesser of the two."""

    row: InvestmentRow

    def __init__(self, row: InvestmentRow, study: Formulation) -> None:
        super().__init__(row, study)
        self.rate = row.rate or 0.0
        self.ceiling = inf if row.grant_max is None else row.grant_max

    @property
    def room(self) -> float:
        """What the purchases of earlier periods have left of the ceiling."""
        earlier = takewhile(lambda label: label != self.label, self._of_all_periods)
        return max(self.ceiling - sum(self._of_all_periods[label] for label in earlier), 0.0)

    @property
    def capped_sum(self) -> float:
        """What a model pays once the ceiling is assumed: all at the first purchase, where it is worth most."""
        return 0.0 if isinstance(self.label, Vintage) else self.ceiling

    @property
    def _of_all_periods(self) -> dict[str, float]:
        return {
            label: sum_ for label, sum_ in self.study.options.grants.items() if owner_of(label) == owner_of(self.label)
        }

    def is_over_the_ceiling(self, operation: Solved, share: float = 1.0) -> bool:
        return share * (sum(self._of_all_periods.values()) or self.by_the_rate(operation)) > self.ceiling

    @property
    def has_money(self) -> bool:
        of_no_size = {label for label, component in self.study.sized_components.items() if component.capacity == 0}
        assets = (asset for asset in self._assets if asset.label not in of_no_size)
        return self.ceiling > 0 and any(term.price for asset in assets for term in self._by_rate(asset, None))

    def granted(self, asset: Asset, operation: Solved) -> float:
        """EUR on one of its assets, with its part of any cut by the ceiling."""
        total = self.by_the_rate(operation)
        return self.steering * self._sum_by_rate(operation, [asset]) * min(self.room / total, 1) if total else 0.0

    def by_the_rate(self, operation: Solved) -> float:
        """EUR on all its assets, before the ceiling."""
        return self._sum_by_rate(operation, self._assets)

    def rate_on(self, asset: Asset, choice: AnyChoice | None) -> Any:
        """One share, or one for each size of a choice of many."""
        return self.rate

    def owning_terms(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        for term in () if self.assumed is Assume.CAPPED else self._by_rate(asset, choice):
            yield replace(term, price=self.steering * term.price)

    def terms(self) -> Iterator[Term]:
        if self.assumed is Assume.CAPPED:
            yield self._flat(self.capped_sum)

    def correction(self, operation: Solved) -> Term | None:
        by_rate = self.by_the_rate(operation)
        return self._flat(min(by_rate, self.room) - (self.capped_sum if self.assumed is Assume.CAPPED else by_rate))

    def revised(self, operation: Solved) -> Assumption:
        return Assume.CAPPED if self.is_over_the_ceiling(operation) else None

    @property
    def _assets(self) -> list[Asset]:
        return [asset for asset in self.study.assets if asset.label in self.row.unit]

    def _by_rate(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        horizon = Horizon.of(self.study.settings, asset)
        payment_schedule = horizon.yearly(horizon.annuity) if asset.is_paid_yearly else horizon.once()
        for basis, price in asset.investments(self.study, choice).items() if self.pays else ():
            grant = self.rate_on(asset, choice) * price * asset.first_price(self.study.settings)
            yield Term(asset.label, CostKind.GRANT, basis, -grant, payment_schedule, funding=self.row.label)

    def _sum_by_rate(self, operation: Solved, assets: list[Asset]) -> float:
        return -sum(priced(operation, t.basis, t.price) for asset in assets for t in self._by_rate(asset, None))

    def _flat(self, grant: float) -> Term:
        return Term(
            self.row.label, CostKind.GRANT, None, -self.steering * grant, self.horizon.once(), funding=self.row.label
        )

    def funds_only_upkeep(self) -> bool:
        return all(asset.is_standing for asset in self._assets)

    @idle("rate", "grant_max", why=ONLY_UPKEEP)
    def _has_no_investment(self) -> bool:
        return self.funds_only_upkeep()
