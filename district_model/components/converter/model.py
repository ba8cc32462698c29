"""A converter in the model (Kersten et al. 2021, eq. 5, 8 and 9)."""

import numpy as np
from oemof import solph

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.builder.energy_system import SystemBuilder, solph_node
from district_model.components.converter import unit_commitment  # noqa: F401  (registers its constraints)
from district_model.components.converter.schema import Converter


@solph_node.register
def _converter(converter: Converter, system: SystemBuilder) -> solph.components.Converter:
    return system.converter(converter, converter.flow_ratios(system.study))


@constraint(Converter)
def preheating(pump: Converter, at: EachStep) -> Relations:
    """heat of the pumps that reach no more than this one ≤ share · heat that all plants and links give to its bus

    share = (max_sink_temperature − return_temperature) / (sink_temperature − return_temperature), and at most 1.
    A storage lifts nothing.
    """
    study = at.study
    if (share := pump.preheating_share(study)).min() == 1:
        return
    stores = {storage.label for storage in study.storages}
    feeding = [edge for edge in study.topology.edges if edge.end == pump.output and edge.start not in stores]
    no_hotter = {plant.label for plant in study.converters if plant.hottest <= pump.hottest}
    yield at.total({edge: (1 - share if edge.start in no_hotter else -share) for edge in feeding}) <= 0


@constraint(Converter)
def ramp(plant: Converter, at: EachStep) -> Relations:
    """|output[t] − output[t−1]| ≤ ramp_rate · Δt · size

    With a min_load this holds for the output above it, so that a unit can start and stop.
    """
    if plant.ramp_rate is None:
        return
    change = at.power(plant) - at.power(plant).earlier()
    if plant.min_load:
        least, online = plant.min_load * plant.available(at.study), at.online(plant)
        change -= least * online - np.roll(least, 1) * online.earlier()
    most = plant.ramp_rate * at.study.timeline.step_hours * at.size(plant)
    yield change <= most
    yield -change <= most


@constraint(Converter)
def two_way_link(back: Converter, at: EachStep) -> Relations:
    """flow there + flow back ≤ available · size"""
    links = [link for link in at.study.converters if link.way_back == back.label]  # several in a later period
    if links and all(link.has_size for link in links):
        room = sum(link.available(at.study) * at.size(link) - at.power(link) for link in links)
        yield at.power(back) <= room
