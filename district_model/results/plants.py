"""The plants of a design as a planner orders and runs them: in m², m³ and tonnes, and with what they really give."""

from typing import NamedTuple

import numpy as np

from district_model.components.plant import Plant
from district_model.components.storage.schema import WATER
from district_model.profiles.solar import NOMINAL_W_PER_M2
from district_model.results.operation import Operation


class Dimensions(NamedTuple):
    collector_area: float | None  # m²
    land: float | None  # m²
    volume: float | None  # m³
    fuel: float | None  # t/a


class Capability(NamedTuple):
    """Of a plant that cannot always give its size."""

    at_peak: float  # kW in the step of the highest load on buses of its carrier
    least: float  # kW in the worst step in which it can run
    stopped_hours: float  # h/a
    preheating_hours: float  # h/a in which it runs, but does not reach the supply temperature


def dimensions(operation: Operation) -> dict[str, Dimensions]:
    """Of the components that have any."""
    study, size = operation.study, operation.size
    solar = {profile.label for profile in study.profiles if profile.type == "solar_thermal"}
    each = {s.label: s.collector_area or (s.profile in solar) * 1000 / NOMINAL_W_PER_M2 for s in study.sources}
    area = {label: square_metres * size(label) for label, square_metres in each.items() if square_metres}
    land = {label: row.land * size(label) for label, row in study.sized_components.items() if row.land}
    volume = {s.label: size(s.label) / (WATER * s.temperature_spread) for s in study.storages if s.temperature_spread}
    burnt = {
        s.label: operation.energy(study.topology.main(s)) / s.heating_value / 1000
        for s in study.sources
        if s.heating_value and study.carriers[s.bus] != "electricity"
    }
    found = {
        label: Dimensions(*(part.get(label) for part in (area, land, volume, burnt))) for label in study.components
    }
    return {label: own for label, own in found.items() if any(own)}


def capabilities(operation: Operation) -> dict[str, Capability]:
    study, topology, found = operation.study, operation.topology, {}
    shares = {pump.label: pump.preheating_share(study) for pump in study.converters}
    for plant in (plant for plant in study.rows_of(Plant) if not plant.follows_the_weather):
        main, power = topology.main(plant), operation.size(plant.label) * plant.available(study)
        preheats = shares.get(plant.label, study.values(1.0)) < 1
        if power.any() and (plant.derating_columns or preheats.any()):
            carrier = "heat" if plant.label in topology.production("heat") else topology.carrier(main)
            load = operation.power(topology.mains(d.label for d in study.demands if study.carriers[d.bus] == carrier))
            found[plant.label] = Capability(
                float(power[load.argmax()]),
                float(power[power > 0].min()),
                study.timeline.annual(np.where(power > 0, 0.0, 1.0)),
                study.timeline.annual(np.where(preheats & (operation.flows[main] > 0), 1.0, 0.0)),
            )
    return found
