"""The graph of a study: which flows there are, and which of them a figure refers to."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from district_model.components.component import Component, HeatClass, Role
from district_model.components.export.schema import Export
from district_model.components.source.schema import Source
from district_model.core.graph import Edge, Junction, Node

if TYPE_CHECKING:
    from district_model.funding.schema import Funding
    from district_model.study.study import Study


class ConnectionLimit(NamedTuple):
    """Flows that together are at most a weighted sum of sizes."""

    flows: dict[Edge, float]
    sizes: dict[str, float]


class Topology:
    """A funded plant feeds its own meter. From there its electricity goes to its bus, or straight to the grid's gate.

    Nothing else can reach the meter, so bought electricity is never funded (Kersten et al. 2021, figure 6).
    """

    def __init__(self, study: "Study") -> None:
        self.study = study
        self.premiums: dict[str, Funding] = {row.unit[0]: row for row in study.funding if row.is_on_power}
        grids = (row.public_grid for row in self.premiums.values() if row.public_grid)
        self._grid_gates = {export: Junction(export, "gate") for export in grids}

    def main(self, component: Component) -> Edge:
        """The flow that a component's size, energy and variable cost refer to."""
        label = component.label
        if not component.outputs:
            return Edge(self._grid_gates.get(label, component.main_bus), label)
        if component.role is Role.SAVING:
            return Edge(label, Junction(label, "saved"))
        return Edge(label, Junction(label, "meter") if label in self.premiums else component.main_bus)

    def mains(self, labels: Iterable[str]) -> dict[Edge, float]:
        """The main flows of some components, to be added up."""
        return {self.main(self.study.components[label]): 1.0 for label in labels}

    def inflows(self, component: Component) -> list[Edge]:
        edges = [Edge(bus, component.label) for bus in component.inputs]
        return edges if component.outputs else [self.main(component), *edges[1:]]

    def outflows(self, component: Component) -> list[Edge]:
        if not component.outputs:
            return []
        return [self.main(component), *(Edge(component.label, bus) for bus in component.outputs[1:])]

    def self_use(self, plant: str) -> Edge:
        return Edge(Junction(plant, "meter"), self.study.components[plant].main_bus)

    def feed_in(self, plant: str) -> Edge | None:
        export = self.premiums[plant].public_grid
        return Edge(Junction(plant, "meter"), self._grid_gates[export]) if export else None

    @cached_property
    def junction_edges(self) -> list[Edge]:
        edges = [edge for plant in self.premiums for edge in (self.self_use(plant), self.feed_in(plant)) if edge]
        return edges + [Edge(self.study.components[label].main_bus, gate) for label, gate in self._grid_gates.items()]

    @cached_property
    def edges(self) -> list[Edge]:
        own = (edge for one in self.study.components.values() for edge in (*self.inflows(one), *self.outflows(one)))
        return [*own, *self.junction_edges]

    @cached_property
    def carriers(self) -> dict[Node, str]:
        """Every node that balances, with its carrier."""
        carriers: dict[Node, str] = dict(self.study.carriers.items())
        for edge in self.junction_edges:
            carriers |= {node: "electricity" for node in edge if isinstance(node, Junction)}
        return carriers

    def carrier(self, edge: Edge) -> str:
        at_a_bus = self.carriers.get(edge.start) or self.carriers.get(edge.end)
        return at_a_bus or self.carriers[self.study.components[str(edge.start)].main_bus]  # what a measure saves

    @cached_property
    def links(self) -> list[Component]:
        """Each carries energy from its one input to its one output."""
        return self.study.with_role(Role.TRANSPORT)

    def production(self, carrier: str) -> dict[str, dict[Edge, float]]:
        """For each producer of a carrier, the flows that add up to what it brings into being."""
        production = {}
        for component in self.study.with_role(Role.CONVERSION, Role.TRANSPORT, Role.SUPPLY):
            made = {edge: 1.0 for edge in self.outflows(component) if self.carrier(edge) == carrier}
            taken = {edge: -1.0 for edge in self.inflows(component) if self.carrier(edge) == carrier}
            if made and not (taken and component.role is Role.TRANSPORT):
                production[component.label] = made | taken
        return production

    @cached_property
    def generation(self) -> dict[Edge, float]:
        """The flows that add up to the district's own electricity."""
        own = (flows for label, flows in self.production("electricity").items() if label not in self.imports)
        return {edge: sign for flows in own for edge, sign in flows.items()}

    def heat_class(self, label: str) -> HeatClass:
        return self.study.components[label].class_of_heat

    @cached_property
    def heat_dumps(self) -> list[Edge]:
        """Exports that never earn anything, and that heat can reach."""
        reached = {bus for own in self.study.buses if own.carrier == "heat" for bus in self.downstream(own.label)}
        on_heat = [export for export in self.study.exports if export.bus in reached]
        return [self.main(export) for export in on_heat if self.study.values(export.revenue).max() <= 0]

    def electricity_of(self, component: Component) -> dict[Edge, float]:
        """The flows that add up to what it takes."""
        signs = dict.fromkeys(self.inflows(component), 1.0) | dict.fromkeys(self.outflows(component), -1.0)
        return {edge: sign for edge, sign in signs.items() if "electricity" in map(self.carriers.get, edge)}

    def users_of(self, storage: Component) -> list[str]:
        """The other components on its bus."""
        others = (other for other in self.study.components.values() if other.label != storage.label)
        return [other.label for other in others if storage.main_bus in (*other.inputs, *other.outputs)]

    def is_import(self, source: Source) -> bool:
        """Electricity with a profile is the district's own, unless it comes through a connection."""
        is_own = source.label in self.premiums or (source.profile is not None and not source.connection)
        return self.study.carriers[source.bus] == "electricity" and not is_own

    @cached_property
    def imports(self) -> list[str]:
        return [source.label for source in self.study.sources if self.is_import(source)]

    @cached_property
    def grid_exports(self) -> list[str]:
        return [export.label for export in self.study.exports if self.study.carriers[export.bus] == "electricity"]

    @cached_property
    def gates(self) -> set[str]:
        """The sources that others name as their grid connection."""
        users: list[Source | Export] = [*self.study.sources, *self.study.exports]
        return {label for user in users for label in user.connection}

    @cached_property
    def connection_limits(self) -> list[ConnectionLimit]:
        """Each connection, inwards and outwards."""
        sources, found = self.study.sources, []
        for users in (sources, self.study.exports):
            for named in dict.fromkeys(frozenset(user.connection) for user in users if user.connection):
                gates = [source for source in sources if source.label in named]
                labels = [user.label for user in users if named == set(user.connection) or user.label in named]
                sizes = {gate.label: 1.0 if users is sources else gate.export_ratio for gate in gates}
                found.append(ConnectionLimit(self.mains(labels), sizes))
        return found

    def downstream(self, bus: str) -> set[str]:
        """A bus and all that its energy can reach through links."""
        reached = {bus}
        while further := {link.main_bus for link in self.links if link.inputs[0] in reached} - reached:
            reached |= further
        return reached
