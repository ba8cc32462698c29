"""What a linear model may do and a real plant cannot."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from district_model.components.converter.schema import Converter
from district_model.core.graph import Edge
from district_model.core.messages import quoted, tr
from district_model.core.schedule import Circuit
from district_model.core.timeline import FloatArray
from district_model.results.operation import Operation
from district_model.study.circuits import connections, legs, storage_circuits
from district_model.study.useful_heat import zones

TOLERANCE = 1e-5  # of the largest load
WHOLE_UNIT_TOLERANCE = 1e-4  # by which a solver may miss a whole number of running units


def noise(operation: Operation) -> float:
    """kW that may as well be zero."""
    study = operation.study
    loads = (operation.flows[operation.topology.main(demand)].max() for demand in study.demands)
    return TOLERANCE * float(max(loads, default=0) or max(flow.max() for flow in operation.flows.values()))


def leg_flows(operation: Operation, circuit: Circuit) -> FloatArray:
    """kW, with a row for each leg."""
    return np.array([operation.power(dict.fromkeys(leg, 1.0)) for leg in legs(operation.study, circuit)])


def two_way(operation: Operation) -> list[Circuit]:
    """The circuits of which all legs run in some step."""
    topology, least = operation.topology, noise(operation)
    pairs = storage_circuits(topology.study, (storage.label for storage in topology.study.storages)) + connections(
        topology
    )
    return [pair for pair in pairs if leg_flows(operation, pair).min(axis=0).max() > least] + _rings(operation, least)


def _rings(operation: Operation, least: float) -> list[Circuit]:
    topology = operation.topology
    links = topology.links
    if len(links) < 2:
        return []
    rings = set()
    for running in np.unique([operation.flows[topology.main(link)] > least for link in links], axis=1).T:
        graph = nx.DiGraph()
        for link in (link for link, runs in zip(links, running, strict=True) if runs):
            nx.add_path(graph, [link.inputs[0], link.label, link.main_bus])
        for cycle in nx.simple_cycles(graph):
            ring = [node for node in cycle if node not in topology.carriers]
            first = ring.index(min(ring))
            rings.add((*ring[first:], *ring[:first]))
    return sorted(rings)


def cycled_storages(operation: Operation) -> set[str]:
    """Heat storages whose losses in charging serve no demand: they feed themselves, each other or a cooler."""
    study, least = operation.study, noise(operation)
    tanks = [storage for storage in study.storages if study.carriers[storage.bus] == "heat"]
    taken = {tank.label: operation.flows[Edge(tank.bus, tank.label)] > least for tank in tanks}
    given = {tank.label: operation.flows[Edge(tank.label, tank.bus)] > least for tank in tanks}
    any_takes, any_gives = np.any(list(taken.values()), axis=0), np.any(list(given.values()), axis=0)
    is_dumped = np.any([operation.power(zone.outlets) > least for zone in zones(study)], axis=0)
    return {
        tank.label
        for tank in tanks
        if tank.round_trip_efficiency < 1
        and np.any(given[tank.label] & (any_takes | is_dumped) | taken[tank.label] & any_gives)
    }


def fed_in_while_importing(operation: Operation) -> dict[str, float]:
    """kWh/a by funded plant. The law allows it, but the planner may not mean it."""
    topology, found = operation.topology, {}
    for plant, row in topology.premiums.items():
        if (edge := topology.feed_in(plant)) and not row.feeds_all_in:
            grids = (
                s
                for s in topology.imports
                if topology.self_use(plant).end in topology.downstream(topology.study.components[s].main_bus)
            )
            at_once = np.minimum(operation.flows[edge], operation.power(topology.mains(grids)))
            if at_once.max() > noise(operation):
                found[plant] = topology.study.timeline.annual(at_once)
    return found


def units_on(operation: Operation, plant: Converter) -> FloatArray:
    return operation.online[plant.label] / (operation.size_of_a_unit(plant.label) or 1)


def commitment_faults(operation: Operation) -> Iterator[str]:
    study = operation.study
    for plant in study.committed:
        online, running = operation.online[plant.label], units_on(operation, plant)
        below = plant.min_load * plant.available(study) * online - operation.flows[operation.topology.main(plant)]
        if np.abs(running - running.round()).max() > WHOLE_UNIT_TOLERANCE or below.max() > noise(operation):
            yield tr('"{label}" runs a part of a unit, or below its min_load', label=plant.label)
            continue
        running = running.round()
        for hours, kept in (
            (plant.min_up_hours, running),
            (plant.min_down_hours, operation.count(plant.label) - running),
        ):
            changes = np.maximum(kept - np.roll(kept, 1), 0)
            steps = study.timeline.steps_in(hours)
            if np.any(sum(np.roll(changes, back) for back in range(steps)) > kept):
                yield tr('"{label}" is switched again within {hours:g} h', label=plant.label, hours=hours)


def unphysical(operation: Operation) -> Iterator[str]:
    yield from commitment_faults(operation)
    for circuit in two_way(operation):
        labels = ", ".join(map(quoted, circuit))
        yield tr("energy goes both ways in one step through {labels}", labels=labels)
