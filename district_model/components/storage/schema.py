"""The columns, checks and costs of a storage."""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

from district_model.components.component import BUS, Role
from district_model.components.registry import register
from district_model.components.sized import Sized
from district_model.core.columns import Column, Sample
from district_model.core.duties import Duty
from district_model.core.graph import Edge
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Term

if TYPE_CHECKING:
    from district_model.study.study import Study

WATER = 1.163  # kWh/(m³ K)


class StandingLosses(NamedTuple):
    rate: float  # the share of the content that is lost in an hour
    fixed: FloatArray | None = None  # kW that are lost whatever the content


@register
class Storage(Sized):
    """A tank, battery or aquifer. The year ends at the level where it began."""

    sheet: ClassVar[str] = "storages"
    sample: ClassVar[Sample] = {"label": "tank", "bus": "heat", "loss_rate": 0.001, "capex": 25, "lifetime": 25}
    size_unit: ClassVar[str] = "kWh"
    rank: ClassVar[int] = 2

    bus: Annotated[str, Column("The bus that charges the storage, and that it feeds.", refers_to=BUS)]
    loss_rate: Annotated[
        float, Column("The share of the content that is lost in an hour.", "1/h", at_least=0, below=1)
    ] = 0.0
    charge_efficiency: Annotated[float, Column("The share of the energy taken that is stored.", above=0, at_most=1)] = (
        1.0
    )
    discharge_efficiency: Annotated[
        float, Column("The share of the energy drawn that reaches the bus.", above=0, at_most=1)
    ] = 1.0
    c_rate: Annotated[
        float | None, Column("The largest power in or out, divided by the size. Empty: no limit.", "1/h", above=0)
    ] = None
    start_level: Annotated[
        float | None,
        Column(
            "How full it is at both ends of the year, as a share. Empty: the optimiser chooses.", at_least=0, at_most=1
        ),
    ] = None
    min_level: Annotated[
        float, Column("The share of its size that always stays in it, as a reserve.", at_least=0, below=1)
    ] = 0.0
    temperature_spread: Annotated[
        float | None,
        Column(
            "For a water tank: its hot less its cold temperature, which gives its volume.", "K", above=0, at_most=200
        ),
    ] = None
    variable_cost: Annotated[
        float, Column("The cost of wear, on the energy that it gives.", "EUR/kWh", at_least=0, follows="market")
    ] = 0.0

    @property
    def role(self) -> Role:
        return Role.STORAGE

    @property
    def type_name(self) -> str:
        return "storage"

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.bus,)

    @property
    def outputs(self) -> tuple[str, ...]:
        return (self.bus,)

    @property
    def charge(self) -> Edge:
        return Edge(self.bus, self.label)

    @property
    def discharge(self) -> Edge:
        return Edge(self.label, self.bus)

    @property
    def round_trip_efficiency(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency

    @property
    def is_cyclic(self) -> bool:
        """Whether it ends the year at the level where it began."""
        return True

    @property
    def has_temperature(self) -> bool:
        """Whether its content stands for a temperature, so that it is no plant that could fail or be enlarged."""
        return False

    @property
    def may_be_too_large(self) -> bool:
        return self.start_level is not None or bool(self.min_level and self.loss_rate)

    def standing_losses(self, study: "Study") -> StandingLosses:
        return StandingLosses(self.loss_rate)

    def largest_flow(self, edge: Edge, size: float, step_hours: float) -> float:
        whole_content = 1 / self.charge_efficiency if edge == self.charge else self.discharge_efficiency
        return size * min(self.c_rate or inf, whole_content / step_hours)

    def running_terms(self, study: "Study") -> Iterator[Term]:
        rising = Horizon.of(study.settings).rising(study.settings.operation_escalation)
        yield Term(self.label, CostKind.OPERATION, self.discharge, self.variable_cost, rising)

    def duty(self, study: "Study") -> Duty | None:
        return {"heat": Duty.TANK, "electricity": Duty.BATTERY}.get(study.carriers[self.bus])

    def colour_family(self, study: "Study") -> str | None:
        return "storage"

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        yield from self.needing_a_size(
            *(column for column in ("c_rate", "start_level", "min_level") if getattr(self, column))
        )
        if self.start_level is not None and self.start_level < self.min_level:
            yield self.issue("start_level", tr("start_level is below min_level. Change one of them."))
