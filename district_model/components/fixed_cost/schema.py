"""The columns, checks and costs of a fixed item."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.asset import Asset, Prices
from district_model.components.per_house import PER_HOUSE, check_houses, times
from district_model.components.registry import register
from district_model.core.columns import Column, Sample, rise
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.sizing import AnyChoice
from district_model.economics.annuity import Horizon
from district_model.economics.prices import course_of
from district_model.economics.terms import CostKind, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study


@register
class Cost(Asset):
    """A fixed item that does not depend on the design, such as the network."""

    sheet: ClassVar[str] = "costs"
    sample: ClassVar[Sample] = {"label": "network", "capex": 1_500_000, "lifetime": 40, "maintenance": 0.01}

    annual_cost: Annotated[
        float | None, Column("What the item costs in each year. Give this or capex.", "EUR/a", takes_path=True)
    ] = None
    escalation: Annotated[float, rise(N_("The yearly rise of its annual_cost."))] = 0.0
    capex: Annotated[float | None, Column("The whole investment in the item.", "EUR", at_least=0)] = None
    per_house: Annotated[bool, PER_HOUSE] = False
    grows_with: Annotated[
        str | None,
        Column(
            "The demand whose connection_rate multiplies the item. Substations are then bought as the houses connect.",
            refers_to=("demands",),
        ),
    ] = None
    part_of: Annotated[
        str | None,
        Column("The network without which the item is not needed, such as its pump station.", refers_to=("networks",)),
    ] = None
    tranche: float | None = None  # in a period, the times that this purchase adds

    @property
    def is_paid_yearly(self) -> bool:
        return not self.has_capex

    def colour_family(self, study: "Study") -> str | None:
        return "item"

    @property
    def begins_periods(self) -> bool:
        return False

    def times(self, study: "Study") -> float:
        """How many times its figures count."""
        if self.tranche is not None:
            return self.tranche
        if self.part_of and not any(demand.label == self.part_of and demand.customers for demand in study.demands):
            return 0.0
        rates = [demand.connection_rate for demand in study.demands if demand.label == self.grows_with]
        return times(self, study.settings) * (sum(rates) if self.grows_with else 1.0)

    def investments(self, study: "Formulation", choice: AnyChoice | None = None) -> Prices:
        if self.capex is not None:
            return {None: self.times(study) * self.capex}
        return {None: self.times(study) * (self.annual_cost or 0.0) / Horizon.of(study.settings, self).annuity}

    def owning_terms(self, study: "Formulation", choice: AnyChoice | None = None) -> Iterator[Term]:
        if self.has_capex:
            yield from self.capex_terms(study.settings, CostKind.FIXED, self.investments(study))
        else:
            cost, costs = course_of(self, "annual_cost", study.settings, self.escalation)
            by_year = Horizon.of(study.settings, self).yearly(costs)
            yield Term(self.label, CostKind.FIXED, None, self.times(study) * float(cost), by_year)

    def check(self) -> Iterator[InputIssue]:
        if issues := list(super().check()):
            yield from issues
        elif self.has_capex and self.escalation:
            yield self.issue("escalation", tr("escalation is for annual_cost. For capex, set capital_escalation."))
        elif not self.has_cost:
            yield self.issue("annual_cost", tr("the item has no cost. Give annual_cost, or capex with lifetime."))

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from check_houses(self, study.settings)
