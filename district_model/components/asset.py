"""Anything that is invested in."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Annotated, Self

from district_model.core.columns import Column
from district_model.core.dated import Dated
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.settings import Settings
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.prices import course_of
from district_model.economics.terms import Basis, CostKind, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

Prices = dict[Basis, float | FloatArray]  # EUR for each unit of a basis; arrays where many choices are priced at once


class Asset(Dated):
    """A kind of asset adds the columns capex and annual_cost, in its own units."""

    lifetime: Annotated[
        float | None, Column("The years until it is replaced. A capex needs a lifetime.", "a", at_least=1)
    ] = None
    maintenance: Annotated[float, Column("The yearly upkeep, as a share of capex.", at_least=0, at_most=1)] = 0.0
    depreciation_years: Annotated[
        float | None,
        Column("The years over which it is written off for the tax. Empty: its lifetime.", "a", at_least=1),
    ] = None

    @property
    def has_capex(self) -> bool:
        return self.states("capex") or self.states("fixed_capex")

    @property
    def has_annual_cost(self) -> bool:
        return self.states("annual_cost") or self.states("fixed_annual_cost")

    @property
    def has_cost(self) -> bool:
        return self.has_capex or self.has_annual_cost

    @property
    def is_standing(self) -> bool:
        """Whether it is there already, so that its annual_cost is upkeep and no investment."""
        return False

    @property
    def is_paid_yearly(self) -> bool:
        """Whether its annual_cost falls due year by year, and does not stand for a purchase."""
        return False

    @property
    def cost_weight(self) -> float:
        """How many times its cost counts in choosing the design."""
        return 1.0

    @property
    def is_bought_once(self) -> bool:
        """Whether it cannot be added to in a later period."""
        return False

    @property
    def is_extendable(self) -> bool:
        """Whether the optimiser chooses its size."""
        return False

    def before_funding(self) -> Self:
        """Without what it has learnt from the law of its funding."""
        return self

    def taking(self, names: Collection[str], other: Self) -> Self:
        """With these columns as another row has them."""
        paths = (*(p for p in self.paths if p[0] not in names), *(p for p in other.paths if p[0] in names))
        return self.model_copy(update={name: getattr(other, name) for name in names} | {"paths": paths})

    def first_price(self, settings: Settings) -> float:
        """What its first purchase costs, over the investment as it was given."""
        horizon = Horizon.of(settings, self)
        return float(horizon.growth(settings.capital_escalation)[horizon.since]) if self.has_capex else 1.0

    def colour_family(self, study: "Study") -> str | None:
        """Which shades it takes in charts, if any."""
        return "other"

    def investments(self, study: "Formulation", choice: AnyChoice | None = None) -> Prices:
        """The capex, or else the present value of the annual_cost."""
        raise NotImplementedError

    def owning_terms(self, study: "Formulation", choice: AnyChoice | None = None) -> Iterator[Term]:
        """What owning it costs, without funding."""
        raise NotImplementedError

    def capex_terms(self, settings: Settings, kind: CostKind, prices: Prices) -> Iterator[Term]:
        """The purchase with its replacements, and the upkeep."""
        assert self.lifetime
        horizon = Horizon.of(settings, self)
        path, paid = course_of(self, "capex", settings).factors, getattr(self, "capex", None)
        purchases = horizon.purchases(
            self.lifetime, settings.capital_escalation, path / paid if paid and self.path("capex") else None
        )
        upkeep = horizon.rising(settings.maintenance_escalation)
        for basis, price in prices.items():
            yield Term(self.label, kind, basis, price, purchases)
            yield Term(self.label, CostKind.MAINTENANCE, basis, price * self.maintenance, upkeep)

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.has_annual_cost and self.has_capex:
            yield self.issue("capex", tr("annual_cost and capex both state the cost. Keep one of them."))
        elif self.has_capex and self.lifetime is None:
            yield self.issue("lifetime", tr("capex needs a lifetime. Give it in years."))
        elif not self.has_capex and self.maintenance:
            yield self.issue(
                "maintenance", tr("maintenance is a share of capex, which is empty. Add it to annual_cost.")
            )
