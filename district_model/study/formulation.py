"""A study together with the options under which one model of it is built."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from district_model.components.sized import Sized
from district_model.core.schedule import Circuit, Schedule
from district_model.core.sizing import Choice, Linearisation
from district_model.core.timeline import FloatArray
from district_model.study.study import Study

if TYPE_CHECKING:
    from district_model.funding.assumptions import Assumption

if TYPE_CHECKING:
    from district_model.simulation.houses.calibration import Calibration


@dataclass(frozen=True)
class ModelOptions:
    """What the search for a design has settled so far."""

    linearisations: Mapping[str, Linearisation] = field(default_factory=dict)  # of the nonconvex components
    whole_units: bool = True  # False lets a part of a unit be on and a circuit be part open, which is linear
    schedule: Schedule | None = None
    circuits: Mapping[Circuit, float] = field(default_factory=dict)  # held to one way, with their largest flow in kW
    dumping: frozenset[str] = frozenset()  # the storages and links whose losses count as destroyed heat
    assumed: "Mapping[str, Assumption]" = field(default_factory=dict)  # by funding row, where its rule is not linear
    forgone: frozenset[str] = frozenset()  # funding rows with a condition that no design meets
    second_tariffs: frozenset[str] = frozenset()  # the price parts that are billed by their second tariff
    steering: Mapping[str, float] = field(default_factory=dict)  # by funding row: the share of its aid that counts
    earlier_hours: Mapping[str, FloatArray] = field(default_factory=dict)  # by premium: in each year before the period
    grants: Mapping[str, float] = field(default_factory=dict)  # EUR by their rates, of all periods in their order
    operating_points: Mapping[str, FloatArray] = field(default_factory=dict)  # at which curves become straight lines


@dataclass(frozen=True, eq=False)
class Formulation(Study):
    """What builder, funding and results work on. A `Study` as it was read has no options."""

    options: ModelOptions = field(default_factory=ModelOptions, repr=False)
    calibrations: "Mapping[str, Calibration]" = field(default_factory=dict, repr=False)  # by group of houses

    @classmethod
    def of(cls, study: Study) -> "Formulation":
        """Simulates what reading has left pending. Raises InputError where that shows a mistake."""
        if isinstance(study, Formulation):
            return study
        parts = {part.name: getattr(study, part.name) for part in fields(Study)}
        parts["periods"] = tuple(map(cls.of, study.periods))
        as_read = cls(**parts)
        return study.pending.carry_out(as_read) if study.pending else as_read._with_topology_of(study)

    def with_options(self, **changes: Any) -> "Formulation":
        return replace(self, options=replace(self.options, **changes))._with_topology_of(self)

    def linearisation(self, component: Sized) -> Linearisation:
        if component.is_extendable or component.given_size is None:
            return self.options.linearisations.get(component.label) or component.widest_linearisation
        size, count = component.given_size, component.given_units
        each = size / count
        return Linearisation(Choice(count if size else 0, each), size, size, unit_sizes=(each, each), most_units=count)

    def _with_topology_of(self, same_input: Study) -> "Formulation":
        """No option changes the topology, so it is built once."""
        vars(self)["topology"] = same_input.topology
        return self
