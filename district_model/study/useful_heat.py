"""Which heat is useful: all that is produced, but for what is destroyed.

Heat is destroyed where it goes to an export that earns nothing in that step, leaves for a bus that is not heat, drives
a chiller whose cold is thrown away, or is lost in a storage or a ring of links that is run to get rid of it.
The ordinary losses of pipes and tanks on the way to a demand belong to the useful heat, as in the law's net generation.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import networkx as nx
import numpy as np

from district_model.components.component import Component, Role
from district_model.components.storage.schema import Storage
from district_model.core.graph import Edge, Junction, Node, Weights
from district_model.core.timeline import FloatArray
from district_model.study.formulation import Formulation


class Yield(NamedTuple):
    """By the worst way and by the best."""

    least: float
    most: float


@dataclass(frozen=True)
class Zone:
    """The outlets through which heat is destroyed in one network, and the plants whose heat can reach them.

    What is lost on the way to an outlet is destroyed too, so heat is counted as at the plant that is furthest away.
    """

    outlets: Weights  # kW so counted for each kW on a flow
    producers: dict[str, Yield]  # the same for each kW that a plant produces
    claimants: list[str]  # the producers that earn something by their own useful heat

    @property
    def is_divided(self) -> bool:
        """Whether the optimiser decides which claimant's heat is destroyed."""
        return len(self.claimants) > 1


@lru_cache(maxsize=8)
def zones(study: Formulation) -> list[Zone]:
    topology, pipes = study.topology, _pipes(study)
    outlets, claimants = list(_outlets(study)), _claimants(study)
    feeds = {label: next(iter(flows)).end for label, flows in topology.production("heat").items()}
    found = []
    for buses in nx.weakly_connected_components(pipes):
        weights: Weights = {}
        yields: dict[str, list[float]] = defaultdict(list)
        for bus, edge, weight in (outlet for outlet in outlets if outlet[0] in buses):
            arriving = {label: ways for label, fed in feeds.items() if (ways := _arriving(pipes, fed, bus))}
            worst = min((min(shares) for shares in arriving.values()), default=1.0)
            weights[edge] = weight / worst
            for label, shares in arriving.items():
                yields[label] += [share / worst for share in shares]
        if producers := {label: Yield(min(shares), max(shares)) for label, shares in yields.items()}:
            found.append(Zone(weights, producers, [label for label in producers if label in claimants]))
    return found


def _arriving(pipes: nx.MultiDiGraph, start: Node, end: str) -> list[float]:
    """The share of the heat that arrives, for each way from one bus to another."""
    if start == end:
        return [1.0]
    return [
        prod(pipes.edges[pipe]["efficiency"] for pipe in way) for way in nx.all_simple_edge_paths(pipes, start, end)
    ]


def returns_to(study: Formulation, label: str) -> list[Edge]:
    """The links on which a heat pump's own heat can come back to it as its source. That heat only circles."""
    pump, pipes = study.components[label], _pipes(study)
    source = next((bus for bus in pump.inputs[1:] if bus in pipes), None)
    if source is None or pump.main_bus not in pipes:
        return []
    pipes.remove_node(source)
    supplied = {pump.main_bus, *nx.descendants(pipes, pump.main_bus)}
    return [intake(link) for link in study.topology.links if link.main_bus == source and link.inputs[0] in supplied]


def intake(component: Component) -> Edge:
    """The flow that drives it."""
    return Edge(component.inputs[0], component.label)


def lost_charge(storage: Storage) -> Edge:
    """No real flow: the part of what a storage takes that it will lose while it stands."""
    return Edge(storage.bus, Junction(storage.label, "lost"))


def leaking_storages(study: Formulation) -> list[Storage]:
    return [storage for storage in study.storages if storage.loss_rate and storage.label in study.options.dumping]


def _claimants(study: Formulation) -> set[str]:
    funded = (label for row in study.funding for label in row.heat_claimants)
    limited = (label for limit in study.limits for label in limit.heat_claimants)
    return {*funded, *limited}


def _pipes(study: Formulation) -> nx.MultiDiGraph:
    """The heat buses, joined by the links and heat pumps that pass heat from one to another."""
    pipes = nx.MultiDiGraph()
    pipes.add_nodes_from(bus.label for bus in study.buses if bus.carrier == "heat")
    for component in study.with_role(Role.CONVERSION, Role.TRANSPORT):
        efficiency = component.least_efficiency(study) if component.role is Role.TRANSPORT else 1.0
        for start, end in product(component.inputs, component.outputs):
            if start in pipes and end in pipes:
                pipes.add_edge(start, end, efficiency=efficiency)
    return pipes


def _outlets(study: Formulation) -> Iterator[tuple[str, Edge, float | FloatArray]]:
    """Each with the heat bus that it drains."""
    topology, dumping = study.topology, study.options.dumping
    unpaid = {export.label: np.where(study.values(export.revenue) <= 0, 1.0, 0.0) for export in study.exports}
    dumps = [export for export in study.exports if unpaid[export.label].any()]
    for export in dumps:
        yield export.bus, topology.main(export), unpaid[export.label]
    for component in study.with_role(Role.CONVERSION, Role.TRANSPORT):
        if "heat" in (study.carriers[bus] for bus in component.outputs):
            continue
        if component.moves_heat and study.carriers[component.main_bus] == "cold":
            for export in (export for export in dumps if export.bus in topology.downstream(component.main_bus)):
                yield (
                    component.inputs[0],
                    topology.main(export),
                    unpaid[export.label] / component.least_efficiency(study),
                )
        else:
            yield from ((str(edge.start), edge, 1.0) for edge in topology.inflows(component))
    for storage in study.storages:
        if storage.label in dumping and storage.round_trip_efficiency < 1:
            yield storage.bus, storage.charge, 1 - storage.round_trip_efficiency
    for storage in leaking_storages(study):  # its loss in charging and discharging is counted above
        yield storage.bus, lost_charge(storage), storage.round_trip_efficiency
    for link in (link for link in topology.links if link.label in dumping):
        yield link.inputs[0], intake(link), 1 - link.least_efficiency(study) * way_back(study, link)


def way_back(study: Formulation, link: Component) -> float:
    """The share of a link's heat that the best way brings back to where it came from; 0 if there is none."""
    pipes, start, end = _pipes(study), link.inputs[0], link.main_bus
    return max(_arriving(pipes, end, start), default=0.0) if start in pipes and end in pipes else 0.0
