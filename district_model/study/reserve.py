"""The heat that firm plants can give when one unit has failed, set against the load.

Only sizes enter, so a step in which every plant is better off against the load than in another step is left out.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from district_model.components.converter.schema import Converter
from district_model.components.sized import Sized
from district_model.core.timeline import FloatArray
from district_model.study.formulation import Formulation
from district_model.study.heat_network import HeatNetwork
from district_model.study.study import Study


@dataclass(frozen=True, eq=False)
class Reserve:
    """The steps of one group of buses that can decide whether its plants suffice."""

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
    """One for each group of buses, and one more for the load that preheating pumps leave to hotter plants."""
    found, network = [], HeatNetwork(study)
    for buses in network.groups(plants):
        own = [label for label in plants if buses & set(study.components[label].outputs)]
        pumps = [pump for pump in study.converters if pump.label in own]
        found.append(_reserve(study, network, buses, own, []))
        for hottest in sorted({pump.hottest for pump in pumps if pump.preheating_share(study).min() < 1}):
            cool = [pump for pump in pumps if pump.hottest <= hottest]
            hotter = [label for label in own if all(pump.label != label for pump in cool)]
            found.append(_reserve(study, network, buses, hotter, cool))
    return found


def _reserve(
    study: Formulation, network: HeatNetwork, buses: frozenset[str], plants: list[str], preheating: list[Converter]
) -> Reserve:
    entering = network.entering(buses)
    unlimited = [pipe.link.available(study) > 0 for pipe in entering if not pipe.sized_by]
    is_alone = ~np.any([study.values(0.0), *unlimited], axis=0)
    load, savings = study.values(0.0), dict[str, FloatArray]()
    for demand in (demand for demand in study.demands if demand.bus in buses):
        preheated = [pump.preheating_share(study) for pump in preheating if network.reaches(pump.output, demand.bus)]
        share = is_alone * (1 - np.max([study.values(0.0), *preheated], axis=0))
        load = load + share * demand.load(study)
        savings |= {measure.label: share * measure.available(study) for measure in study.measures_on(demand.label)}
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
