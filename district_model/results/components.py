"""The figures that every component has."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from district_model.components.component import Component, Role
from district_model.core.graph import Edge
from district_model.results.attribution import Attribution
from district_model.results.operation import Operation


class PlantGroup(Enum):
    """Where the size of a plant or storage comes from."""

    TO_BUILD = auto()  # it is the optimiser's choice, or an investment
    GIVEN = auto()  # the workbook states it
    AT_PEAK = auto()  # it costs nothing, so it is the peak of its flow


@dataclass(frozen=True)
class ComponentFigures:
    row: Component
    carrier: str  # of its size and energy
    size: float | None  # None for a demand, and for an unlimited source, export or link
    count: int  # of identical units that make up the size
    starts: float | None  # a year, of all its units together
    running_hours: float | None  # a year, of one of its units
    energy: float  # kWh/a of its main flow
    heat: float  # kWh/a produced
    heat_capacity: float  # kW
    spf: float | None
    efficiencies: tuple[float | None, float | None]  # of the output and of a CHP's electricity
    comes_in_units: bool
    investment: float  # EUR
    own_cost: float  # EUR/a of its own ledger lines
    energy_cost: float  # EUR/a of the energy it takes
    lcoe: float | None  # EUR/kWh
    emissions: float  # t/a of the sources' energy that it takes
    has_equal_units: bool = True  # not where periods have added to it

    @property
    def label(self) -> str:
        return self.row.label

    @property
    def type(self) -> str:
        return self.row.type_name

    @property
    def full_load_hours(self) -> float | None:
        """For a storage, its full cycles."""
        return self.energy / self.size if self.size and self.row.role is not Role.SAVING else None

    @property
    def is_to_build(self) -> bool:
        """Whether its size is the optimiser's choice, or an investment."""
        return bool(self.size) and (self.row.is_extendable or self.investment > 0)

    @property
    def plant_group(self) -> PlantGroup | None:
        """None without a size, or if it is not used."""
        if not (self.size and self.is_used):
            return None
        if self.is_to_build:
            return PlantGroup.TO_BUILD
        return PlantGroup.GIVEN if self.row.states("capacity") else PlantGroup.AT_PEAK

    @property
    def unit_size(self) -> float:
        """Of each of its identical units."""
        return self.size / self.count if self.size and self.count else 0.0

    @property
    def mean_price(self) -> float | None:
        """EUR/kWh: its own cost over its energy."""
        return self.own_cost / self.energy if self.energy else None

    @property
    def is_used(self) -> bool:
        return bool(self.energy or self.own_cost or (self.size and self.row.states("capacity")))


def component_figures(component: Component, operation: Operation, attribution: Attribution) -> ComponentFigures:
    study, topology, label = operation.study, operation.topology, component.label
    sized, main = study.sized_components.get(label), topology.main(component)
    is_plant = component.role in (Role.CONVERSION, Role.STORAGE)  # without a limit, it is as large as its peak
    size = operation.size(label) if sized and (sized.has_size or is_plant) else None
    count, energy = operation.count(label) if size else 0, operation.energy(main)
    heat = topology.production("heat").get(label, {})
    taken = operation.energy(topology.inflows(component)[0]) if component.moves_heat else 0.0
    return ComponentFigures(
        row=component,
        carrier=topology.carrier(main),
        size=size,
        count=count,
        starts=operation.starts(label) * count / size if size and label in operation.online else None,
        running_hours=operation.running(label) / size if size and label in operation.online else None,
        energy=energy,
        heat=study.timeline.annual(operation.power(heat)),
        heat_capacity=_heat_capacity(operation, main, heat, size or 0.0),
        spf=energy / taken if taken and energy else None,
        efficiencies=sized.efficiencies(size / count) if sized and size and count else (None, None),
        comes_in_units=sized is not None and sized.comes_in_units and sized.role is not Role.SAVING,
        investment=attribution.investment[label],
        own_cost=attribution.own_cost[label],
        energy_cost=attribution.received[label],
        lcoe=attribution.lcoe(component),
        emissions=attribution.emissions[label],
    )


def _heat_capacity(operation: Operation, main: Edge, heat: Mapping[Edge, float], size: float) -> float:
    """Where the size is not that of the heat, as with a CHP, it goes by the ratio of the two over the year."""
    if main in heat:
        return size
    energy = operation.energy(main)
    return size * sum(sign * operation.energy(edge) for edge, sign in heat.items()) / energy if energy else 0.0
