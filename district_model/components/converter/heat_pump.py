"""The columns of a heat pump, and how its COP and its output follow the temperatures."""

from typing import TYPE_CHECKING, Annotated, ClassVar

import numpy as np

from district_model.components.component import BUS
from district_model.components.converter.datasheet import OperatingPoint, looked_up
from district_model.components.plant import Plant
from district_model.core.columns import Column, Varying
from district_model.core.messages import N_
from district_model.core.timeline import FloatArray
from district_model.profiles.temperatures import heat_pump_cop

if TYPE_CHECKING:
    from district_model.study.study import Study

HEAT_PUMP = ("heat_pump",)
STATES_THE_COP = ("efficiency", "quality_grade", "cop_at_no_lift", "datasheet")
BY_SOURCE = ("rated_source_temperature", "min_source_temperature", "defrost_loss", "datasheet")  # its output


def _temperature(help: str) -> Column:
    return Column(help, "°C", at_least=-80, at_most=250, only_for=HEAT_PUMP)


class HeatPump(Plant):
    """The part of a converter that only the type heat_pump fills in."""

    source_column: ClassVar[str] = "source_temperature"  # that tells it how warm its source is

    quality_grade: Annotated[
        float | None,
        Column(
            "The COP as a share of the Carnot COP. Give this instead of efficiency.",
            above=0,
            at_most=1,
            only_for=HEAT_PUMP,
        ),
    ] = None
    source_temperature: Annotated[
        Varying | None,
        Column(
            "The temperature of the heat source.",
            "°C",
            at_least=-80,
            at_most=200,
            only_for=HEAT_PUMP,
            follows="site",
            takes_path=True,
        ),
    ] = None
    sink_temperature: Annotated[
        Varying | None,
        Column(
            "The supply temperature that the heat pump delivers.",
            "°C",
            at_least=-80,
            at_most=250,
            only_for=HEAT_PUMP,
            follows="site",
            takes_path=True,
        ),
    ] = None
    cop_at_no_lift: Annotated[
        float | None,
        Column(
            "The COP where source and sink are equally warm. The COP is then this · exp(-cop_decay · lift). Give this "
            "instead of quality_grade.",
            above=1,
            only_for=HEAT_PUMP,
        ),
    ] = None
    cop_decay: Annotated[
        float,
        Column(
            "How fast the COP falls from cop_at_no_lift as the lift grows.",
            "1/K",
            above=0,
            below=0.2,
            only_for=HEAT_PUMP,
        ),
    ] = 0.024
    temperature_difference: Annotated[
        float,
        Column(
            "The temperature that is lost in the heat exchanger on each side.",
            "K",
            at_least=0,
            at_most=50,
            only_for=HEAT_PUMP,
        ),
    ] = 2.0
    cop_max: Annotated[
        float, Column("The highest value that a computed COP may take.", above=1, only_for=HEAT_PUMP)
    ] = 10.0
    heat_source: Annotated[
        str | None, Column("The bus of its source heat, where that is limited.", refers_to=BUS, only_for=HEAT_PUMP)
    ] = None
    rated_source_temperature: Annotated[
        float | None,
        _temperature(N_("The source temperature at which it gives its whole size. Below it, the output falls.")),
    ] = None
    output_decline: Annotated[
        float,
        Column(
            "The share of its size that is lost for each kelvin below rated_source_temperature.",
            "1/K",
            above=0,
            below=0.2,
            only_for=HEAT_PUMP,
        ),
    ] = 0.025
    min_source_temperature: Annotated[
        float | None, _temperature(N_("It stops while its source is colder than this."))
    ] = None
    max_sink_temperature: Annotated[
        float | None,
        _temperature(
            N_("The hottest water that it gives. Above this it only preheats, and another plant lifts the rest.")
        ),
    ] = None
    return_temperature: Annotated[
        Varying | None,
        Column(
            "The temperature of the water that comes back, from which it preheats.",
            "°C",
            at_least=-80,
            at_most=250,
            only_for=HEAT_PUMP,
            follows="site",
            takes_path=True,
        ),
    ] = None
    defrost_loss: Annotated[
        float,
        Column(
            "The share of its output and of its COP that defrosting takes below defrost_temperature.",
            at_least=0,
            below=1,
            only_for=HEAT_PUMP,
        ),
    ] = 0.0
    defrost_temperature: Annotated[float, _temperature(N_("The air temperature below which it ices up."))] = 5.0
    datasheet: Annotated[
        str | None,
        Column(
            "The maker's table of its output and COP. Give this instead of efficiency or quality_grade.",
            refers_to=("datasheets",),
            only_for=HEAT_PUMP,
        ),
    ] = None

    operating_points: tuple[OperatingPoint, ...] = ()  # of its datasheet

    @property
    def has_computed_cop(self) -> bool:
        return any(map(self.states, STATES_THE_COP[1:]))

    @property
    def derating_columns(self) -> list[str]:
        return super().derating_columns + list(filter(self.changes, BY_SOURCE))

    @property
    def hottest(self) -> float:
        """°C that it can reach."""
        listed = max((point.sink_c for point in self.operating_points), default=np.inf)
        return listed if self.max_sink_temperature is None else min(listed, self.max_sink_temperature)

    def cop(self, source_c: FloatArray, sink_c: FloatArray) -> FloatArray:
        """By its datasheet, by its quality grade, or else on the curve of Broekman (2025, eq. 2.9)."""
        sink_c = np.minimum(sink_c, self.hottest)
        if self.operating_points:
            return looked_up(self.operating_points, source_c, sink_c)[1]
        if self.quality_grade:
            return heat_pump_cop(source_c, sink_c, self.quality_grade, self.temperature_difference, self.cop_max)
        return np.clip((self.cop_at_no_lift or 1) * np.exp(-self.cop_decay * (sink_c - source_c)), 1.0, self.cop_max)

    def after_defrosting(self, study: "Study") -> FloatArray:
        """The share that is left of its output and of its COP."""
        if not self.defrost_loss or self.source_temperature is None:
            return study.values(1.0)
        return np.where(study.values(self.source_temperature) < self.defrost_temperature, 1 - self.defrost_loss, 1.0)

    def available(self, study: "Study") -> FloatArray:
        share = super().available(study) * self.after_defrosting(study)
        if self.source_temperature is None:
            return share
        source_c = study.values(self.source_temperature)
        if self.operating_points:
            sink_c = np.minimum(study.values(self.sink_temperature or 0.0), self.hottest)
            share *= looked_up(self.operating_points, source_c, sink_c)[0]
        if self.rated_source_temperature is not None:
            share *= np.clip(1 - self.output_decline * (self.rated_source_temperature - source_c), 0, 1)
        if self.min_source_temperature is not None:
            share *= source_c >= self.min_source_temperature
        return share

    def preheating_share(self, study: "Study") -> FloatArray:
        """The part of the way from the return to the supply temperature that it can heat the water, in each step."""
        if self.sink_temperature is None or self.return_temperature is None:
            return study.values(1.0)
        sink_c, return_c = study.values(self.sink_temperature), study.values(self.return_temperature)
        reached = np.clip((self.hottest - return_c) / np.maximum(sink_c - return_c, 1e-9), 0, 1)
        return np.where(sink_c > self.hottest, reached, 1.0)
