"""Cross-checks of aquifers, what is coupled to them, rings and feeders."""

from collections.abc import Iterator

from district_model.study.hub import Feeder, Ring
from district_model.study.network import Network
from district_model.study.problems import Problem
from district_model.study.study import Study
from district_model.study.units import Producer, Source, Storage, Transformer

OF_AN_AQUIFER = (
    "soil_temperature",
    "soil_conductance",
    "min_temperature",
    "max_temperature",
    "start_temperature",
    "open_end",
)
NOT_OF_AN_AQUIFER = (
    "capacity",
    "capacity_max",
    "loss_rate",
    "start_level",
    "charge_efficiency",
    "discharge_efficiency",
)


def check_storage(row: Storage) -> Iterator[Problem]:
    if row.heat_capacity is None:
        yield from (
            row.problem(c, f"{c} is for an aquifer. Give heat_capacity.") for c in OF_AN_AQUIFER if row.states(c)
        )
        return
    for column in filter(row.states, NOT_OF_AN_AQUIFER):
        yield row.problem(column, "for an aquifer, this follows from its temperatures. Clear the cell.")
    if row.min_temperature >= row.max_temperature:
        yield row.problem("min_temperature", "it is not below max_temperature. Correct one of them.")
    elif row.start_temperature is not None and not row.min_temperature <= row.start_temperature <= row.max_temperature:
        yield row.problem("start_temperature", "it is outside min_temperature to max_temperature. Correct it.")
    if row.open_end and row.start_temperature is None:
        yield row.problem("open_end", "an open end needs a start_temperature. Give it.")
    if row.soil_conductance >= row.heat_capacity:
        yield row.problem("soil_conductance", "it would lose all its heat within an hour. Check its unit.")


def check_ring(row: Ring) -> Iterator[Problem]:
    if row.pump_bus and (row.pump_power is None) == (row.diameter is None):
        yield row.problem("pump_power", "give either pump_power or diameter.")
    elif not row.pump_bus and any(map(row.states, ("pump_power", "diameter", "lift"))):
        yield row.problem("pump_bus", "the pump needs a bus. Name one of electricity.")


def check_feeder(row: Feeder) -> Iterator[Problem]:
    if row.shares and len(row.shares) != len(row.units):
        yield row.problem("shares", f"give one for each of the {len(row.units)} units.")


def check_hub(study: Study) -> Iterator[Problem]:
    network, aquifers = Network(study), {storage.label: storage for storage in study.aquifers}
    for aquifer in aquifers.values():
        if study.carriers.get(aquifer.bus, "ambient") != "ambient":
            yield aquifer.problem("bus", "an aquifer lies on a bus of ambient heat. Add one.")
        if other := next((s for s in study.aquifers if s.bus == aquifer.bus and s is not aquifer), None):
            yield aquifer.problem("bus", f'"{other.label}" is on this bus too. Give each aquifer its own.')
    for coupled in study.coupled:
        yield from _coupling(study, coupled, aquifers.get(coupled.aquifer or ""))
    for ring in study.rings:
        if ring.aquifer not in aquifers or any(r.aquifer == ring.aquifer and r is not ring for r in study.rings):
            yield ring.problem("aquifer", "name an active storage with a heat_capacity, and no other ring's.")
            continue
        if ring.pump_bus and study.carriers.get(ring.pump_bus, "electricity") != "electricity":
            yield ring.problem("pump_bus", "the pump runs on electricity. Name such a bus.")
        for stop in study.stops_of(ring):
            for unit in (study.units[label] for label in stop.units if label in study.units):
                ends = {node for edge in (*network.inflows(unit), *network.outflows(unit)) for node in edge}
                if aquifers[ring.aquifer].bus not in ends or unit.label == ring.aquifer:
                    yield stop.problem("units", f'"{unit.label}" neither draws on the aquifer\'s bus nor feeds it.')
    for feeder in study.feeders:
        for label in (label for label in feeder.units if label in study.units):
            if not network.electricity_of(study.units[label]):
                yield feeder.problem("units", f'"{label}" neither takes nor gives electricity. Remove it.')


def _coupling(study: Study, unit: Producer, aquifer: Storage | None) -> Iterator[Problem]:
    if aquifer is None:
        yield unit.problem("aquifer", "name an active storage with a heat_capacity.")
    elif isinstance(unit, Transformer) and unit.heat_source != aquifer.bus:
        yield unit.problem("heat_source", f'it draws on "{aquifer.label}". Name its bus, "{aquifer.bus}".')
    elif isinstance(unit, Transformer) and (
        unit.efficiency or unit.is_committed or unit.source_temperature is not None
    ):
        yield unit.problem("aquifer", "the aquifer sets its COP. Clear efficiency, source_temperature and on and off.")
    elif isinstance(unit, Source) and (unit.bus != aquifer.bus or f"{unit.profile}\nsun" not in study.series):
        yield unit.problem(
            "aquifer", "a collector needs the aquifer's bus, and a profile of solar_thermal or pvt heat."
        )
