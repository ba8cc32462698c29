"""The columns of a converter, and what it takes and gives in each step."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

import numpy as np

from district_model.components.component import BUS, HeatClass, Role
from district_model.components.converter.datasheet import operating_points
from district_model.components.converter.heat_pump import HeatPump
from district_model.components.registry import register
from district_model.components.sized import LoadPoint
from district_model.core.columns import Column, Curve, Row, Sample, Varying
from district_model.core.duties import Duty
from district_model.core.graph import Edge
from district_model.core.issues import InputIssue
from district_model.core.messages import N_
from district_model.core.sizing import Choice
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Starts, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

from district_model.components.converter import checks
from district_model.components.converter.checks import COMMITMENT

CHP, LINK = ("chp",), ("link",)


@register
class Converter(HeatPump):
    """A plant that turns one kind of energy into another, or a link between two buses."""

    sheet: ClassVar[str] = "transformers"
    sample: ClassVar[Sample] = {
        "label": N_("gas boiler"),
        "type": "boiler",
        "input": "gas",
        "output": "heat",
        "efficiency": 0.92,
        "capex": 120,
        "lifetime": 20,
    }

    type: Annotated[
        Literal["boiler", "chp", "heat_pump", "p2h", "chiller", "link"],
        Column(
            "The kind of plant. p2h is an electric boiler, and a link carries energy from one bus to another.",
            unless="technology",
        ),
    ]
    input: Annotated[str, Column("The bus of its fuel or electricity.", refers_to=BUS)]
    output: Annotated[str, Column("The bus that it feeds; for a CHP, the heat bus.", refers_to=BUS)]
    efficiency: Annotated[
        Varying | None,
        Column(
            "The output divided by the input; for a heat pump or chiller, the COP. Empty for a link: 1.",
            above=0,
            needed_by=("boiler", "chp", "p2h", "chiller"),
            usual=30,
            takes_path=True,
        ),
    ] = None
    efficiency_at_max: Annotated[
        float | None,
        Column(
            "The efficiency at capacity_max. efficiency then holds at capacity_min, and a power law joins the two.",
            above=0,
        ),
    ] = None
    variable_cost: Annotated[
        Varying,
        Column(
            "The running cost without fuel, on the output; for a CHP, on its electricity.", "EUR/kWh", follows="market"
        ),
    ] = 0.0
    variable_cost_at_max: Annotated[
        float | None,
        Column(
            "The variable_cost at capacity_max. variable_cost then holds at capacity_min, and a power law joins the "
            "two.",
            "EUR/kWh",
            above=0,
            follows="market",
        ),
    ] = None
    heat_class: Annotated[
        HeatClass | None,
        Column("How its heat counts in shares. Empty: renewable for a heat pump, else conventional.", follows="market"),
    ] = None
    electricity_output: Annotated[
        str | None, Column("The bus that takes the CHP's electricity.", refers_to=BUS, only_for=CHP, needed_by=CHP)
    ] = None
    electrical_efficiency: Annotated[
        Varying | None,
        Column("The CHP's electricity divided by its fuel.", above=0, at_most=1, only_for=CHP, needed_by=CHP),
    ] = None
    electrical_efficiency_at_max: Annotated[
        float | None,
        Column(
            "The electrical_efficiency at capacity_max. electrical_efficiency then holds at capacity_min, and a power "
            "law joins the two.",
            above=0,
            at_most=1,
            only_for=CHP,
        ),
    ] = None
    reference_efficiency: Annotated[
        float,
        Column(
            "The efficiency of a boiler on the same fuel, for splitting the CHP's CO2 by the Finnish method.",
            above=0,
            at_most=1.2,
            only_for=CHP,
        ),
    ] = 0.9
    reference_electrical_efficiency: Annotated[
        float,
        Column(
            "The efficiency of a power station on the same fuel, for splitting the CHP's CO2 by the Finnish method.",
            above=0,
            at_most=1,
            only_for=CHP,
        ),
    ] = 0.525
    min_load: Annotated[
        float, Column("A running unit gives at least this share of its size.", at_least=0, at_most=1)
    ] = 0.0
    part_load_factor: Annotated[
        float,
        Column(
            "The efficiency at min_load divided by that at full load; for a CHP, the electrical one.",
            above=0,
            at_most=1.5,
        ),
    ] = 1.0
    part_load_curve: Annotated[
        Curve,
        Column(
            "Efficiencies by load, from min_load up to 1, as in 0.3: 0.82; 0.6: 0.88; 1: 0.9. Only their ratios to "
            "that at full load count. Give this instead of part_load_factor."
        ),
    ] = ()
    start_cost: Annotated[
        float, Column("The cost of one start, for each kW of the unit.", "EUR/kW", at_least=0, follows="market")
    ] = 0.0
    min_up_hours: Annotated[
        float, Column("A unit runs at least this long once it is started.", "h", at_least=0, at_most=72)
    ] = 0.0
    min_down_hours: Annotated[
        float, Column("A unit rests at least this long once it is stopped.", "h", at_least=0, at_most=72)
    ] = 0.0
    ramp_rate: Annotated[
        float | None,
        Column("The share of its size by which its output can rise or fall in an hour.", "1/h", above=0),
    ] = None
    two_way: Annotated[
        bool, Column("Write yes if the link also carries energy back, within the same size.", only_for=LINK)
    ] = False

    way_back: str | None = None  # the label of the link that `two_way` brings along

    @property
    def role(self) -> Role:
        return Role.TRANSPORT if self.type == "link" else Role.CONVERSION

    @property
    def type_name(self) -> str:
        return self.type

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.input, self.heat_source) if self.heat_source else (self.input,)

    @property
    def outputs(self) -> tuple[str, ...]:
        return (self.electricity_output, self.output) if self.electricity_output else (self.output,)

    @property
    def class_of_heat(self) -> HeatClass:
        return self.heat_class or ("renewable" if self.type == "heat_pump" else "conventional")

    @property
    def moves_heat(self) -> bool:
        return self.type in ("heat_pump", "chiller")

    @property
    def is_committed(self) -> bool:
        return any(getattr(self, column) for column in COMMITMENT)

    def at_choice(self, choice: Choice) -> Self:
        fixed = super().at_choice(choice)
        if choice.size or not self.is_committed:
            return fixed
        # There is nothing to switch, so the model can stay linear.
        return fixed.model_copy(
            update=dict.fromkeys(COMMITMENT, 0.0) | {"part_load_factor": 1.0, "part_load_curve": ()}
        )

    def completed(self, study: "Study") -> Iterator[Row]:
        if self.two_way:
            back = f"{self.label} (back)"
            yield self.model_copy(update={"way_back": back})
            shared = {name: getattr(self, name) for name in ("efficiency", "variable_cost", "outages")}
            yield Converter(label=back, type="link", input=self.output, output=self.input, **shared)
        elif self.datasheet:
            points = operating_points([point for point in study.datasheets if point.label == self.datasheet])
            yield self.model_copy(update={"operating_points": points})
        else:
            yield self

    @property
    def part_loads(self) -> list[tuple[float, float]]:
        """From min_load up to 1: each load, with its efficiency over that at full load."""
        if not self.part_load_curve:
            return sorted({self.min_load: self.part_load_factor, 1.0: 1.0}.items())
        loads, efficiencies = np.array(self.part_load_curve).T
        kept = [self.min_load, *loads[loads > self.min_load].tolist()]
        return [(load, float(np.interp(load, loads, efficiencies) / efficiencies[-1])) for load in kept]

    def full_load_efficiency(self, study: "Formulation", unit_size: float | None = None) -> FloatArray:
        """Output over input in each step; for a heat pump, its COP."""
        if self.has_computed_cop:
            assert self.source_temperature is not None and self.sink_temperature is not None
            efficiency = self.cop(study.values(self.source_temperature), study.values(self.sink_temperature))
        else:
            efficiency = self._on_curve(study, "efficiency", unit_size)
        return np.maximum(efficiency * self.after_defrosting(study), 1.0) if self.defrost_loss else efficiency

    def flow_ratios(
        self, study: "Formulation", *, factor: float = 1.0, unit_size: float | None = None
    ) -> dict[Edge, FloatArray]:
        """Each of its flows over its main flow (Kersten et al. 2021, eq. 5, 8 and 9), at a factor of `part_loads`."""
        efficiency = self.full_load_efficiency(study, unit_size)
        ratios = {study.topology.main(self): np.ones_like(efficiency)}
        if self.type == "chp":
            fuel = 1 / (factor * self._on_curve(study, "electrical_efficiency", unit_size))
            return ratios | {Edge(self.input, self.label): fuel, Edge(self.label, self.output): fuel * efficiency}
        ratios[Edge(self.input, self.label)] = 1 / (factor * efficiency)
        if self.heat_source:
            ratios[Edge(self.heat_source, self.label)] = np.maximum(1 - 1 / (factor * efficiency), 0)
        return ratios

    def _on_curve(self, study: "Formulation", column: str, unit_size: float | None) -> FloatArray:
        value = self.at_size(column, study.linearisation(self).choice.unit_size if unit_size is None else unit_size)
        return study.values(1.0 if value is None else value)

    def least_efficiency(self, study: "Study") -> float:
        least = float(study.values(self.efficiency or 1.0).min())
        return min(least, self.efficiency_at_max or least)

    def efficiencies(self, unit_size: float) -> tuple[float | None, float | None]:
        output, electrical = (self.at_size(name, unit_size) for name in ("efficiency", "electrical_efficiency"))
        return output if isinstance(output, float) else None, electrical if isinstance(electrical, float) else None

    def load_points(self, study: "Formulation", unit_size: float) -> list[LoadPoint]:
        available, dearer = self.available(study), 0.0
        if self.variable_cost_at_max:
            more = self.at_size("variable_cost", unit_size) - self._on_curve(study, "variable_cost", None)[0]
            dearer = more * Horizon.of(study.settings).rising(study.settings.operation_escalation).level
        return [
            LoadPoint(load * available, self.flow_ratios(study, factor=factor, unit_size=unit_size), dearer)
            for load, factor in self.part_loads
        ]

    def running_terms(self, study: "Formulation") -> Iterator[Term]:
        rising = Horizon.of(study.settings).rising(study.settings.operation_escalation)
        cost = self._on_curve(study, "variable_cost", None)
        yield Term(self.label, CostKind.OPERATION, study.topology.main(self), cost, rising)
        yield Term(self.label, CostKind.OPERATION, Starts(self.label), self.start_cost, rising)

    def duty(self, study: "Study") -> Duty | None:
        return {
            "boiler": Duty.BIOFUEL_UNIT if self.heat_class == "biomass" else Duty.BACKUP_BOILER,
            "chp": Duty.BIOFUEL_UNIT,
            "heat_pump": Duty.HEAT_PUMP,
            "p2h": Duty.POWER_TO_HEAT,
            "chiller": Duty.CHILLER,
        }.get(self.type)

    def colour_family(self, study: "Study") -> str | None:
        if self.type == "link":
            return None if study.carriers[self.input] == study.carriers[self.output] else "other"
        return "biomass" if self.type == "boiler" and self.heat_class == "biomass" else self.type

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        by_size = (*COMMITMENT, "ramp_rate", "rated_source_temperature", "datasheet")
        yield from self.needing_a_size(*filter(self.changes, by_size))
        yield from checks.commitment(self)
        yield from checks.part_load_curve(self)
        yield from checks.two_way(self)
        yield from checks.distinct_buses(self)
        if self.type == "heat_pump":
            yield from checks.one_cop(self)
            yield from checks.operating_limits(self)

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from checks.fitting_carriers(self, study)
        yield from checks.possible_efficiency(self, study)
        yield from checks.way_back(self, study)
        if self.type == "heat_pump":
            yield from checks.reachable_sink(self, study)

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        yield from checks.skipped_part_loads(self)
        if self.has_computed_cop and not self.datasheet:
            yield from checks.capped_cop(self, study)
