"""The heat that firm plants can give when one unit has failed, set against the load.

Only sizes enter, so a step in which every plant is better off against the load than in another step is left out.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from district_model.components.component import Role
from district_model.components.sized import Sized
from district_model.core.timeline import FloatArray
from district_model.study.formulation import Formulation
from district_model.study.study import Study


@dataclass(frozen=True, eq=False)
class Reserve:
    """The steps of one network that can decide whether its plants suffice."""

    buses: frozenset[str]
    plants: list[str]
    steps: NDArray[np.int_]
    load: FloatArray  # kW in these steps
    savings: dict[str, FloatArray]  # by measure: kW less load for each unit of its size

    def firm_heat(self, study: Formulation, label: str, unit_size: float | None = None) -> FloatArray:
        """kW in these steps for each kW of a plant's size."""
        return _firm_heat(study, study.sized_components[label], self.buses, unit_size)[self.steps]


def firm_plants(study: Study) -> list[str]:
    """Those that produce heat when they are asked to. Storages produce none."""
    producers = (study.sized_components[label] for label in study.topology.production("heat"))
    return [plant.label for plant in producers if not plant.follows_the_weather]


@lru_cache(maxsize=16)
def reserves(study: Formulation, plants: Collection[str]) -> list[Reserve]:
    """One for each network, and one more for the part of its load that a preheating pump leaves to hotter plants."""
    found = []
    for buses in _networks(study):
        own = [label for label in plants if buses & set(study.components[label].outputs)]
        pumps = {pump.label: pump for pump in study.converters if pump.label in own}
        found.append(_reserve(study, buses, own, study.values(1.0)))
        for pump in (pump for pump in pumps.values() if pump.preheating_share(study).min() < 1):
            hotter = [label for label in own if label not in pumps or pumps[label].hottest > pump.hottest]
            found.append(_reserve(study, buses, hotter, 1 - pump.preheating_share(study)))
    return found


def _networks(study: Study) -> Iterator[frozenset[str]]:
    """Each heat bus with those that can feed it through links, and each group of joined buses as a whole."""
    pipes = nx.DiGraph()
    pipes.add_nodes_from(bus for bus, carrier in study.carriers.items() if carrier == "heat")
    links = ((link.inputs[0], link.main_bus) for link in study.with_role(Role.TRANSPORT))
    pipes.add_edges_from([link for link in links if all(bus in pipes for bus in link)])
    upstream = [{bus, *nx.ancestors(pipes, bus)} for bus in pipes]
    yield from dict.fromkeys(map(frozenset, [*upstream, *nx.weakly_connected_components(pipes)]))


def _reserve(study: Formulation, buses: frozenset[str], plants: list[str], share: FloatArray) -> Reserve:
    demands = [demand for demand in study.demands if demand.bus in buses]
    load = share * sum(demand.load(study) for demand in demands)
    savings = {m.label: share * m.available(study) for demand in demands for m in study.measures_on(demand.label)}
    heat = [_firm_heat(study, study.sized_components[label], buses, None) for label in plants]
    loaded = np.flatnonzero(load > 0)
    against_load = np.array([np.ones_like(load), *heat, *savings.values()]).T[loaded] / load[loaded, None]
    steps = loaded[_hardest(against_load)]
    return Reserve(buses, plants, steps, load[steps], {label: saved[steps] for label, saved in savings.items()})


def _firm_heat(study: Formulation, plant: Sized, buses: frozenset[str], unit_size: float | None) -> FloatArray:
    """A booster counts without the heat that it draws from the same network."""
    full = plant.load_points(study, study.linearisation(plant).choice.unit_size if unit_size is None else unit_size)[-1]
    net = sum(((edge.end in buses) - (edge.start in buses)) * ratio for edge, ratio in full.ratios.items())
    return np.maximum(study.values(1.0) * full.share * net, 0.0)


def _hardest(rows: FloatArray) -> list[int]:
    """Those that no other row undercuts in every column."""
    waiting, kept = np.argsort(rows.sum(axis=1), kind="stable"), []
    while len(waiting):
        kept.append(int(waiting[0]))
        waiting = waiting[np.any(rows[waiting] < rows[waiting[0]] * (1 - 1e-12), axis=1)]
    return kept
