"""The columns, checks and sales of a demand."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.component import BUS, Component, Role
from district_model.components.per_house import PER_HOUSE, check_houses, times
from district_model.components.registry import register
from district_model.core.columns import Column, Sample, Varying
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.prices import course_of, yearly_rise
from district_model.economics.terms import CostKind, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

LEAST_OF_EACH = {"base_fee": 30, "connection_fee": 300}  # EUR; a customer's share below this is odd


@register
class Demand(Component):
    """Energy that must be delivered in every step."""

    sheet: ClassVar[str] = "demands"
    sample: ClassVar[Sample] = {"label": "town", "bus": "heat", "profile": N_("heat load"), "annual_energy": 2_000_000}
    rank: ClassVar[int] = 4

    bus: Annotated[str, Column("The bus that the demand draws from.", refers_to=BUS)]
    profile: Annotated[
        Varying | None, Column("The load in each step. Empty: annual_energy, spread evenly.", "kW", at_least=0)
    ] = None
    annual_energy: Annotated[
        float | None,
        Column("The energy of a year. The profile is scaled to this sum.", "kWh/a", at_least=0, takes_path=True),
    ] = None
    loss: Annotated[bool, Column("Write yes for network losses, which are supplied but not delivered.")] = False
    price: Annotated[
        Varying | None, Column("What its customers pay, for the business case.", "EUR/kWh", takes_path=True)
    ] = None
    base_fee: Annotated[
        float, Column("What all its customers together pay besides the price.", "EUR/a", at_least=0, takes_path=True)
    ] = 0.0
    capacity_price: Annotated[
        float, Column("What its customers pay for each kW of connected_load.", "EUR/kW/a", at_least=0, takes_path=True)
    ] = 0.0
    connected_load: Annotated[
        float | None,
        Column("The load in the contracts of all its customers. Empty: the demand's own peak.", "kW", above=0),
    ] = None
    customers: Annotated[
        int | None,
        Column(
            "The number of its customers, for the base price of each. Empty: the count of the buildings.", at_least=1
        ),
    ] = None
    connection_fee: Annotated[
        float, Column("What all its customers together pay once, as they connect.", "EUR", at_least=0, takes_path=True)
    ] = 0.0
    connection_rate: Annotated[
        float,
        Column(
            "The share of its customers that is connected. It multiplies the load and all that they pay.",
            at_least=0,
            at_most=1,
            takes_path=True,
        ),
    ] = 1.0
    per_house: Annotated[bool, PER_HOUSE] = False
    connected_before: float = 0.0  # the most that `connected` was in an earlier period

    @property
    def role(self) -> Role:
        return Role.DEMAND

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.bus,)

    @property
    def type_name(self) -> str:
        return "loss" if self.loss else "demand"

    @property
    def fully_connected(self) -> "Demand":
        return self.model_copy(update={"connection_rate": 1.0})

    def connected(self, settings: Settings) -> float:
        """How many times its figures count."""
        return times(self, settings) * self.connection_rate

    def load(self, study: "Study") -> FloatArray:
        """kW in each step."""
        profile = study.values(1.0 if self.profile is None else self.profile)
        if self.annual_energy is None or not profile.any():
            return profile * self.connected(study.settings)
        return profile * self.connected(study.settings) * self.annual_energy / study.timeline.annual(profile)

    def billed_load(self, study: "Study") -> float:
        """kW on which its connected customers pay the capacity price."""
        if self.connected_load is None:
            return float(self.load(study).max())
        return self.connected_load * self.connected(study.settings)

    def has_price(self, study: "Study") -> bool:
        return bool(self.base_fee or self.capacity_price or study.values(self.price or 0.0).any())

    def sales_terms(self, study: "Study") -> Iterator[Term]:
        """What its customers pay. That is the same for every design, so it stays out of the objective."""
        settings, horizon = study.settings, Horizon.of(study.settings)
        rise, connected = yearly_rise(settings, study.carriers[self.bus]), self.connected(settings)
        price, prices = course_of(self, "price", settings, rise)
        yield Term(self.label, CostKind.SALES, study.topology.main(self), -study.values(price), horizon.yearly(prices))
        for column, billed in (("base_fee", connected), ("capacity_price", self.billed_load(study))):
            fee, fees = course_of(self, column, settings, rise)
            yield Term(self.label, CostKind.SALES, None, -float(fee) * billed, horizon.yearly(fees))
        joining = max(connected - self.connected_before, 0.0)
        at_the_start = replace(horizon, service=settings.period).once()
        yield Term(self.label, CostKind.CONNECTION_FEE, None, -self.connection_fee * joining, at_the_start)

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.profile is None and self.annual_energy is None:
            yield self.issue("profile", tr("the demand has no load. Give profile, annual_energy or both."))

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        if self.annual_energy and self.profile is not None and not study.values(self.profile).any():
            yield self.issue("profile", tr("the profile is zero throughout, so annual_energy cannot scale it."))
        yield from check_houses(self, study.settings)

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        """On the sheet networks, columns of the same names hold what each building pays."""
        for name, least in LEAST_OF_EACH.items():
            each = getattr(self, name) / (self.customers or 1)
            if 0 < each < least <= getattr(self, name) and self.label not in study.plans:
                text = tr(
                    "{name} is for all {count} customers together, so each pays {each:,.0f} EUR. If each pays the "
                    "whole amount, multiply it by their number.",
                    name=word(name),
                    count=self.customers,
                    each=each,
                )
                yield self.warning(name, text)
