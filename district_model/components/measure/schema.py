"""The columns, checks and costs of a saving measure."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.asset import Prices
from district_model.components.component import Role
from district_model.components.registry import register
from district_model.components.sized import Sized
from district_model.core.columns import Column, Row, Sample, Varying
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.economics.terms import Size

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

WHOLE = 100.0  # per cent, in which its size is of the same order as those of the plants
ROUNDING = 1e-9


@register
class Measure(Sized):
    """A saving on a demand that the optimiser may buy, such as insulation or a lower return temperature."""

    sheet: ClassVar[str] = "measures"
    sample: ClassVar[Sample] = {
        "label": "insulation",
        "demand": "houses",
        "saving": 0.2,
        "capex": 900_000,
        "lifetime": 40,
    }
    size_unit: ClassVar[str] = "%"
    rank: ClassVar[int] = 3
    is_advanced: ClassVar[bool] = True

    demand: Annotated[str, Column("The demand that the measure lowers.", refers_to=("demands",))]
    saving: Annotated[
        Varying,
        Column("The share of that demand's load that the whole measure saves.", at_least=0, at_most=1, follows="site"),
    ]
    capex: Annotated[float | None, Column("The investment in the whole measure.", "EUR", at_least=0)] = None
    annual_cost: Annotated[
        float | None, Column("The yearly cost of the whole measure. Give this or capex.", "EUR/a", at_least=0)
    ] = None
    divisible: Annotated[
        bool, Column("Write yes if any part of it may be carried out, for that part of its cost and saving.")
    ] = False
    capacity: Annotated[
        float | None,
        Column(
            "How much of it is carried out: 100 for all. Empty: the optimiser chooses.", "%", at_least=0, at_most=100
        ),
    ] = None

    # The columns of a plant that a measure does not have.
    technology: str | None = None
    capacity_min: float | None = None
    capacity_max: float | None = WHOLE
    max_units: int = 1
    annual_cost_at_max: float | None = None
    fixed_annual_cost: float | None = None
    capex_at_max: float | None = None
    fixed_capex: float | None = None
    upkeep: float | None = None
    upkeep_at_max: float | None = None
    standing: bool = False
    remaining_life: int | None = None
    land: float | None = None
    footprint: float | None = None

    bus: str = ""  # that of its demand

    @property
    def role(self) -> Role:
        return Role.SAVING

    @property
    def outputs(self) -> tuple[str, ...]:
        return (self.bus,)

    @property
    def must_run(self) -> bool:
        return True

    def available(self, study: "Study") -> FloatArray:
        """kW that each per cent of it saves."""
        loads = (demand.load(study) for demand in study.demands if demand.label == self.demand)
        return study.values(self.saving) * sum(loads) / WHOLE

    def _prices(self, study: "Formulation", column: str, choice: AnyChoice | None) -> Prices:
        return {Size(self.label): (getattr(self, column) or 0.0) / WHOLE}

    def colour_family(self, study: "Study") -> str | None:
        return "item"

    def completed(self, study: "Study") -> Iterator[Row]:
        bus = next((demand.bus for demand in study.demands if demand.label == self.demand), "")
        is_all_or_nothing = self.capacity is None and not self.divisible
        yield self.model_copy(update={"bus": bus, "capacity_min": WHOLE if is_all_or_nothing else None})

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if not self.has_cost and self.capacity is None:
            yield self.issue("capex", tr("the measure has no cost. Give annual_cost, or capex with lifetime."))
        if 0 < (self.capacity or 0) < WHOLE and not self.divisible:
            yield self.issue(
                "capacity", tr("the measure is carried out whole or not at all. Write 100 or 0, or make it divisible.")
            )
        elif self.capacity and self.capacity <= 1:
            yield self.warning(
                "capacity", tr("this is {share:g} % of the measure. For all of it, write 100.", share=self.capacity)
            )

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        rivals = [other for other in study.measures_on(self.demand) if other.capacity != 0]
        most = sum((study.values(other.saving) for other in rivals), study.values(0.0)).max()
        if most > 1 + ROUNDING and self is rivals[-1]:
            text = tr(
                'the measures on "{demand}" add up to {most:.0%} of its load. Lower them.',
                demand=self.demand,
                most=most,
            )
            yield self.issue("saving", text)
