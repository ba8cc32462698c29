"""The system as a whole: which buses a component is joined to, and the energy that passes over the year."""

from dataclasses import dataclass

from district_model.components.component import Component, Role
from district_model.core.graph import Junction, Node
from district_model.core.messages import tr
from district_model.results.result import Result, flow_name
from district_model.study.study import Study

LEAST_SHARE = 1e-6  # of the largest flow; less is the solver's noise


@dataclass(frozen=True)
class AnnualFlow:
    start: str
    end: str
    energy: float  # kWh/a
    carrier: str


@dataclass(frozen=True)
class Wiring:
    inputs: list[str]  # buses
    outputs: list[str]


def annual_flows(result: Result) -> list[AnnualFlow]:
    """A storage would close a circle with its bus, so it has one flow: what it loses or gives over the year."""
    operation, study = result.operation, result.study
    topology, storages = operation.topology, {storage.label for storage in study.storages}
    measures = {measure.label for measure in study.with_role(Role.SAVING)}
    flows = [
        AnnualFlow(*flow_name(edge), operation.energy(edge), topology.carrier(edge))
        for edge in operation.flows
        if storages.isdisjoint(edge) and edge.start not in measures
    ]
    for pump in (plant for plant in study.converters if plant.type == "heat_pump" and not plant.heat_source):
        taken = operation.energy(topology.main(pump)) - operation.energy(topology.inflows(pump)[0])
        flows.append(AnnualFlow(tr("{label} (ambient heat)", label=pump.label), pump.label, taken, "ambient"))
    for storage in study.storages:
        charged = sum(map(operation.energy, topology.inflows(storage)))
        discharged = sum(map(operation.energy, topology.outflows(storage)))
        start, end = (storage.bus, storage.label) if charged > discharged else (storage.label, storage.bus)
        flows.append(AnnualFlow(start, end, abs(charged - discharged), study.carriers[storage.bus]))
    largest = max((flow.energy for flow in flows), default=0.0)
    return [flow for flow in flows if flow.energy > LEAST_SHARE * largest]


def wiring(component: Component, study: Study) -> Wiring:
    topology = study.topology

    def bus_of(node: Node) -> str:
        return study.components[node.owner].main_bus if isinstance(node, Junction) else node

    inputs = [bus_of(edge.start) for edge in topology.inflows(component)]
    outputs = [bus_of(edge.end) for edge in topology.outflows(component)]
    feed_in = topology.feed_in(component.label) if component.label in topology.premiums else None
    if feed_in and bus_of(feed_in.end) not in outputs:  # a funded plant also feeds the public grid itself
        outputs.append(bus_of(feed_in.end))
    return Wiring(inputs, outputs)
