"""The columns and checks of an aquifer, and of the heat pumps and collectors that follow its temperature."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.converter.schema import Converter
from district_model.components.source.schema import Source
from district_model.components.storage.schema import StandingLosses, Storage
from district_model.core.columns import Column, Row, Sample, own_columns
from district_model.core.graph import DerivedLabel
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.timeline import FloatArray
from district_model.profiles.solar import collector_yield

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

from district_model.components.aquifer.ring import Ring
from district_model.components.converter.heat_pump import HEAT_PUMP

FROM_TEMPERATURES = (
    "capacity",
    "capacity_max",
    "loss_rate",
    "start_level",
    "min_level",
    "temperature_spread",
    "charge_efficiency",
    "discharge_efficiency",
)


class Aquifer(Storage):
    """A storage of water in the ground, whose temperature follows its content.

    Filling in heat_capacity makes a storage an aquifer. Its content is the heat above min_temperature.
    """

    sample: ClassVar[Sample] = {"label": "aquifer", "bus": "ring", "heat_capacity": 50_000, "soil_conductance": 2}

    heat_capacity: Annotated[
        float,
        Column(
            "The heat that warms the whole storage by 1 K. Giving it makes the storage an aquifer.", "kWh/K", above=0
        ),
    ] = None  # type: ignore[assignment]  # `check` asks for it
    soil_temperature: Annotated[float, Column("The temperature of the soil around an aquifer.", "°C")] = 11.0
    soil_conductance: Annotated[
        float, Column("The heat that passes from an aquifer to the soil for each K between them.", "kW/K", at_least=0)
    ] = 0.0
    min_temperature: Annotated[
        float, Column("The lowest temperature that an aquifer may reach.", "°C", at_least=-10)
    ] = 5.0
    max_temperature: Annotated[
        float, Column("The highest temperature that an aquifer may reach.", "°C", at_most=120)
    ] = 25.0
    start_temperature: Annotated[
        float | None, Column("The temperature at which an aquifer starts the year. Empty: the optimiser chooses.", "°C")
    ] = None
    open_end: Annotated[bool, Column("Write yes if an aquifer may end the year at any temperature.")] = False

    @property
    def is_cyclic(self) -> bool:
        return not self.open_end

    @property
    def has_temperature(self) -> bool:
        return True

    @property
    def is_bought_once(self) -> bool:
        return True

    @property
    def is_standing(self) -> bool:
        """Its capacity follows from its temperatures, and does not say that it is there already."""
        return False

    def ring(self, study: "Study") -> Ring | None:
        return next((ring for ring in study.rows_of(Ring) if ring.aquifer == self.label), None)

    def standing_losses(self, study: "Study") -> StandingLosses:
        """To the soil and the pipes, with all pipes at the aquifer's temperature (Broekman 2025, eq. 2.12)."""
        conductance = self.soil_conductance
        at_lowest = study.values(conductance * (self.min_temperature - self.soil_temperature))
        if ring := self.ring(study):
            pipes = ring.capacity_rate * (1 - ring.kept_in_pipe(ring.length(study)))
            conductance += pipes
            at_lowest = at_lowest + pipes * (self.min_temperature - study.values(ring.ground_temperature))
        return StandingLosses(conductance / self.heat_capacity, at_lowest)

    def completed(self, study: "Study") -> Iterator[Row]:
        span = self.max_temperature - self.min_temperature
        start = None if self.start_temperature is None else (self.start_temperature - self.min_temperature) / span
        yield self.model_copy(update={"capacity": self.heat_capacity * span, "start_level": start})

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if not self.states("heat_capacity"):
            for column in filter(self.states, own_columns(Aquifer)):
                yield self.issue(column, tr("{column} is for an aquifer. Give heat_capacity.", column=column))
            return
        for column in filter(self.states, FROM_TEMPERATURES):
            yield self.issue(column, tr("for an aquifer, this follows from its temperatures. Clear the cell."))
        start = self.start_temperature
        if self.min_temperature >= self.max_temperature:
            yield self.issue("min_temperature", tr("it is not below max_temperature. Correct one of them."))
        elif start is not None and not self.min_temperature <= start <= self.max_temperature:
            yield self.issue("start_temperature", tr("it is outside min_temperature to max_temperature. Correct it."))
        if self.open_end and start is None:
            yield self.issue("open_end", tr("an open end needs a start_temperature. Give it."))
        if self.soil_conductance >= self.heat_capacity:
            yield self.issue("soil_conductance", tr("it would lose all its heat within an hour. Check its unit."))

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        if study.carriers.get(self.bus, "ambient") != "ambient":
            yield self.issue("bus", tr("an aquifer lies on a bus of ambient heat. Add one."))
        if other := next((a for a in study.rows_of(Aquifer) if a.bus == self.bus and a is not self), None):
            yield self.issue("bus", tr('"{label}" is on this bus too. Give each aquifer its own.', label=other.label))


def aquifer_named(study: "Study", label: str | None) -> Aquifer | None:
    return next((aquifer for aquifer in study.rows_of(Aquifer) if aquifer.label == label), None)


class AquiferHeatPump(Converter):
    """A row of transformers that names an aquifer. Its COP follows the temperature of the water."""

    sample: ClassVar[Sample] = {
        "label": N_("heat pump"),
        "type": "heat_pump",
        "input": "power",
        "output": "heat",
        "heat_source": "ring",
        "aquifer": "aquifer",
        "quality_grade": 0.45,
        "sink_temperature": 55,
        "capacity": 200,
    }
    source_column: ClassVar[str] = "aquifer"

    aquifer: Annotated[
        str | None,
        Column(
            "The aquifer that the heat pump draws on. Give this instead of source_temperature.",
            refers_to=("storages",),
            only_for=HEAT_PUMP,
        ),
    ] = None

    def yield_at(self, study: "Study", inlet_c: FloatArray) -> FloatArray:
        """kW of electricity for each kW of heat."""
        return 1 / self.cop(inlet_c, study.values(self.sink_temperature or 0.0))

    def heat_into_water_kw(self, study: "Study", heat_kw: FloatArray, inlet_c: FloatArray) -> FloatArray:
        return -heat_kw * (1 - self.yield_at(study, inlet_c))

    def expected_activity(self, study: "Study") -> FloatArray:
        """kW of heat: the demand on its bus if it is alone there. Else nothing is known before a design."""
        stores = {storage.label for storage in study.storages}
        suppliers = {edge.start for edge in study.topology.edges if edge.end == self.output} - stores
        served = [demand for demand in study.demands if demand.bus == self.output and len(suppliers) == 1]
        return sum((demand.load(study) for demand in served), study.values(0.0))

    def full_load_efficiency(self, study: "Formulation", unit_size: float | None = None) -> FloatArray:
        from district_model.components.aquifer.coupling import tangents  # which simulates with these classes

        return 1 / tangents(study)[self.label].value

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        """Its COP takes a simulation of the aquifer, so the results warn of it."""
        yield from ()

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from super().check_in(study)
        if (aquifer := aquifer_named(study, self.aquifer)) is None:
            yield self.issue("aquifer", tr("name an active storage with a heat_capacity."))
        elif self.heat_source != aquifer.bus:
            yield self.issue(
                "heat_source", tr('it draws on "{label}". Name its bus, "{bus}".', label=aquifer.label, bus=aquifer.bus)
            )
        elif self.efficiency or self.datasheet or self.is_committed or self.source_temperature is not None:
            yield self.issue(
                "aquifer",
                tr("the aquifer sets its COP. Clear efficiency, datasheet, source_temperature and on and off."),
            )


class AquiferCollector(Source):
    """A source that names an aquifer is a solar collector whose yield follows the temperature of the water.

    Its profile is a row of the sheet profiles, of the type solar_thermal.
    """

    sample: ClassVar[Sample] = {
        "label": "collector",
        "bus": "ring",
        "profile": N_("solar heat"),
        "aquifer": "aquifer",
        "capacity": 200,
    }

    aquifer: Annotated[
        str | None, Column("For a solar collector: the aquifer whose water it takes in.", refers_to=("storages",))
    ] = None

    def yield_at(self, study: "Study", inlet_c: FloatArray) -> FloatArray:
        """kW of heat for each kW of size."""
        profile = next(row for row in study.profiles if row.label == self.profile)
        sun, air = (study.series[DerivedLabel(profile.label, name)] for name in ("sun", "air"))
        return collector_yield(profile, sun, inlet_c - air)

    def heat_into_water_kw(self, study: "Study", size_kw: FloatArray, inlet_c: FloatArray) -> FloatArray:
        return size_kw * self.yield_at(study, inlet_c)

    def expected_activity(self, study: "Study") -> FloatArray:
        """kW of size in use: all that is given. Of a chosen size nothing is known before a design."""
        return study.values(0.0 if self.is_extendable else self.given_size or 0.0)

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from super().check_in(study)
        if (aquifer := aquifer_named(study, self.aquifer)) is None:
            yield self.issue("aquifer", tr("name an active storage with a heat_capacity."))
        elif self.bus != aquifer.bus or DerivedLabel(str(self.profile), "sun") not in study.series:
            yield self.issue(
                "aquifer", tr("a collector needs the aquifer's bus, and a profile of solar_thermal or pvt heat.")
            )
        for column in filter(self.changes, ("availability", "outages")):
            yield self.issue(column, tr("the aquifer sets what this collector gives. Clear the cell."))


Coupled = AquiferHeatPump | AquiferCollector


def coupled(study: "Study") -> list[Coupled]:
    return [*study.rows_of(AquiferHeatPump), *study.rows_of(AquiferCollector)]
