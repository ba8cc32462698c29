"""The heat that firm plants can give when one unit has failed, set against the load.

Only sizes enter, so a step in which every plant is better off against the load than in another step is left out.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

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
    links: dict[str, FloatArray]  # kW that come in from other buses for each kW of their size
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


class Pipe(NamedTuple):
    """One way of a link between heat buses."""

    start: str
    end: str
    sized_by: list[Sized]  # empty where it carries any load


def _pipes(study: Study) -> list[Pipe]:
    links = [link for link in study.converters if link.role == Role.TRANSPORT]
    pipes = []
    for link in (link for link in links if {study.carriers[link.input], study.carriers[link.output]} == {"heat"}):
        owners: list[Sized] = [forward for forward in links if forward.way_back == link.label] or [link]
        pipes.append(Pipe(link.input, link.output, owners if all(owner.has_size for owner in owners) else []))
    return pipes


def _networks(study: Study) -> Iterator[frozenset[str]]:
    """Each heat bus alone and with all that feed it, the two sides of each pipe, and joined buses as a whole.

    Each takes in the buses that feed it without limit.
    """
    joined, unlimited = nx.DiGraph(), nx.DiGraph()
    for graph in (joined, unlimited):
        graph.add_nodes_from(bus for bus, carrier in study.carriers.items() if carrier == "heat")
    joined.add_edges_from((pipe.start, pipe.end) for pipe in _pipes(study))
    unlimited.add_edges_from((pipe.start, pipe.end) for pipe in _pipes(study) if not pipe.sized_by)
    groups = [*({bus} for bus in joined), *({bus, *nx.ancestors(joined, bus)} for bus in joined)]
    for cut in [[], *([(pipe.start, pipe.end), (pipe.end, pipe.start)] for pipe in _pipes(study) if pipe.sized_by)]:
        groups += nx.weakly_connected_components(nx.restricted_view(joined, [], cut))
    yield from dict.fromkeys(
        frozenset(group.union(*(nx.ancestors(unlimited, bus) for bus in group))) for group in groups
    )


def _reserve(study: Formulation, buses: frozenset[str], plants: list[str], share: FloatArray) -> Reserve:
    demands = [demand for demand in study.demands if demand.bus in buses]
    load = share * sum(demand.load(study) for demand in demands)
    savings = {m.label: share * m.available(study) for demand in demands for m in study.measures_on(demand.label)}
    entering = (pipe for pipe in _pipes(study) if pipe.end in buses and pipe.start not in buses)
    links = {link.label: link.available(study) for pipe in entering for link in pipe.sized_by}
    heat = [_firm_heat(study, study.sized_components[label], buses, None) for label in plants]
    loaded = np.flatnonzero(load > 0)
    per_size = np.array([np.ones_like(load), *heat, *links.values(), *savings.values()])
    steps = loaded[_hardest(per_size.T[loaded] / load[loaded, None])]
    links, savings = ({label: each[steps] for label, each in rows.items()} for rows in (links, savings))
    return Reserve(buses, plants, steps, load[steps], links, savings)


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
