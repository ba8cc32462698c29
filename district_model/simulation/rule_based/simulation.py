"""A study and its sizes -> the operation that priority scheduling gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import ceil, inf

import numpy as np

from district_model.components.sized import Sized
from district_model.components.storage.schema import Storage
from district_model.core.duties import Duty
from district_model.core.graph import Edge
from district_model.core.sizing import Choice, Linearisation
from district_model.core.timeline import FloatArray
from district_model.results.operation import Operation
from district_model.simulation.roles import by_duty, follows_its_peak
from district_model.simulation.rule_based import priority
from district_model.simulation.rule_based.priority import Plants, Steps, StorageLimits
from district_model.study.formulation import Formulation

LEAST_HOURS = 2  # for which the biofuel unit keeps its load
SEASON_HOURS = 168  # the mean heat demand over so long sets how much of the tank is used
PASSES = 4  # over the year, until the storages end where they began


@dataclass(frozen=True)
class Simulated:
    operation: Operation
    short: dict[str, FloatArray]  # kW by carrier that cannot be served, or negative where they cannot be got rid of
    drawn: dict[str, float]  # kWh by which a storage ends lower than it began


def as_sold(component: Sized, size: float) -> Choice:
    """The fewest units that give at least this size."""
    smallest, largest = component.size_range
    count = min(max(ceil(size / largest - 1e-9), 1), component.max_units) if size > 0 and largest else 0
    return Choice(count, min(max(size / count, smallest), largest) if count else 0.0)


class Simulation:
    """All that does not depend on the sizes is worked out once."""

    def __init__(self, study: Formulation) -> None:
        from scipy.ndimage import uniform_filter1d

        self.study, self._topology, self._duties = study, study.topology, by_duty(study)
        self._zero = np.zeros(study.timeline.steps)
        self._loads = {self._topology.main(demand): demand.load(study) for demand in study.demands}
        self._demand = {
            carrier: sum((load for e, load in self._loads.items() if self._topology.carrier(e) == carrier), self._zero)
            for carrier in ("heat", "cold", "electricity")
        }
        week = uniform_filter1d(
            self._demand["heat"], max(round(SEASON_HOURS / study.timeline.step_hours), 1), mode="wrap"
        )
        self._season = week / (week.max() or 1)
        parts = [
            (duty, component) for duty, group in self._duties.items() for component in group if component.is_extendable
        ]
        self._following = [component for duty, component in parts if follows_its_peak(duty, component)]
        self.searched = [component for duty, component in parts if not follows_its_peak(duty, component)]

    def run(self, choices: Mapping[str, Choice]) -> Simulated:
        self._choices = dict(choices)
        self._flows = dict.fromkeys(self._topology.edges, self._zero) | self._loads
        short = {"cold": self._serve(Duty.CHILLER, self._demand["cold"])}
        found, levels, drawn = self._scheduled()
        for duty, row in (
            (Duty.HEAT_PUMP, priority.PUMP),
            (Duty.POWER_TO_HEAT, priority.DIRECT),
            (Duty.BIOFUEL_UNIT, priority.BIOFUEL),
        ):
            self._serve(duty, found[row])
        heat, power = found[priority.HEAT_LEFT], found[priority.POWER_LEFT]
        short["heat"] = self._serve(Duty.BACKUP_BOILER, np.maximum(heat, 0)) - self._shed(
            Duty.DUMP, Duty.OWN_HEAT, -heat
        )
        short["electricity"] = self._import(np.maximum(-power, 0)) - self._shed(Duty.EXPORT, Duty.OWN_POWER, power)
        for source in self._duties[Duty.FUEL]:
            taken = sum((flow for edge, flow in self._flows.items() if edge.start == source.main_bus), self._zero)
            short[source.label] = taken - self._give(source, taken)
        operation = Operation(self.study, self._flows, levels, {}, {}, {})
        for component in self._following:
            self._choices[component.label] = as_sold(component, operation.needed_size(component.label))
        linearisations = {
            label: Linearisation(choice, choice.size, choice.size) for label, choice in self._choices.items()
        }
        sizes = {label: choice.size for label, choice in self._choices.items()}
        sized = self.study.with_options(linearisations=linearisations)
        return Simulated(replace(operation, study=sized, chosen_sizes=sizes), short, drawn)

    def _scheduled(self) -> tuple[FloatArray, dict[str, FloatArray], dict[str, float]]:
        """The rows of `priority.schedule`, each storage's content, and the kWh by which it ends lower."""
        hours = self.study.timeline.step_hours
        pump, direct, biofuel = map(self._one, (Duty.HEAT_PUMP, Duty.POWER_TO_HEAT, Duty.BIOFUEL_UNIT))
        own = {
            duty: sum(map(self._available, self._duties[duty]), self._zero) for duty in (Duty.OWN_HEAT, Duty.OWN_POWER)
        }
        cooling = sum(
            (self._flows[self._topology.inflows(chiller)[0]] for chiller in self._duties[Duty.CHILLER]), self._zero
        )
        heat_ratio = self._heat_ratio(biofuel)
        steps = Steps(
            self._demand["heat"] - own[Duty.OWN_HEAT],
            own[Duty.OWN_POWER] - self._demand["electricity"] - cooling,
            self._size(pump) * pump.available(self.study) if pump else self._zero,
            self._efficiency(pump),
            self._efficiency(direct),
            self._size(biofuel) * heat_ratio,
            1 / heat_ratio if biofuel and biofuel.type_name == "chp" else self._zero,
            self._season,
        )
        storages = [self._storage(Duty.TANK), self._storage(Duty.BATTERY)]
        plants = Plants(
            self._size(direct),
            self._limits(storages[0]),
            self._limits(storages[1]),
            hours,
            ceil(LEAST_HOURS / hours),
        )
        given = [storage.start_level if storage else None for storage in storages]
        levels = np.array(
            [(level or 0.0) * self._size(storage) for level, storage in zip(given, storages, strict=True)]
        )
        for _ in range(PASSES):
            found = priority.schedule(plants, steps, *levels)
            start, end = found[priority.TANK_LEVEL :, 0], found[priority.TANK_LEVEL :, -1]
            if np.allclose(start, levels := np.where([level is None for level in given], end, start), 1e-9, 1e-9):
                break
        contents = dict.fromkeys((storage.label for storage in self.study.storages), self._zero)
        drawn = {}
        for at, storage in ((at, storage) for at, storage in enumerate(storages) if storage):
            power = found[priority.TANK + at, :-1]
            self._flows[self._topology.main(storage)] = np.maximum(power, 0)
            self._flows[self._topology.inflows(storage)[0]] = np.maximum(-power, 0)
            contents[storage.label], drawn[storage.label] = found[priority.TANK_LEVEL + at, :-1], start[at] - end[at]
        found = found[:, :-1]
        return np.where(np.abs(found) < 1e-9, 0.0, found), contents, drawn

    def _one(self, duty: Duty) -> Sized | None:
        return next(iter(self._duties[duty]), None)

    def _size(self, component: Sized | None) -> float:
        """For one that follows its peak, the largest it may be."""
        if component is None or component.label in self._choices:
            return float(self._choices[component.label].size) if component else 0.0
        return (
            component.max_units * component.size_range[1]
            if component.is_extendable or component.given_size is None
            else component.given_size
        )

    def _storage(self, duty: Duty) -> Storage | None:
        return next((storage for storage in self.study.storages if storage is self._one(duty)), None)

    def _limits(self, component: Storage | None) -> StorageLimits:
        if component is None:
            return StorageLimits()
        size, kept = self._size(component), (1 - component.loss_rate) ** self.study.timeline.step_hours
        return StorageLimits(
            size,
            component.c_rate * size if component.c_rate else inf,
            component.charge_efficiency,
            component.discharge_efficiency,
            kept,
        )

    def _ratios(self, component: Sized) -> dict[Edge, FloatArray]:
        plant = next(plant for plant in self.study.converters if plant is component)
        choice = self._choices.get(component.label)
        return plant.flow_ratios(self.study, unit_size=choice.unit_size if choice else None)

    def _efficiency(self, component: Sized | None) -> FloatArray:
        return 1 / self._ratios(component)[self._topology.inflows(component)[0]] if component else self._zero + 1

    def _heat_ratio(self, component: Sized | None) -> FloatArray:
        return self._ratios(component)[self._topology.outflows(component)[-1]] if component else self._zero + 1

    def _available(self, source: Sized) -> FloatArray:
        self._flows[self._topology.main(source)] = power = self._size(source) * source.available(self.study)
        return power

    def _give(self, component: Sized, wanted: FloatArray, most: FloatArray | float = inf) -> FloatArray:
        self._flows[self._topology.main(component)] = given = np.minimum(
            wanted, np.minimum(self._size(component), most)
        )
        return given

    def _serve(self, duty: Duty, output: FloatArray) -> FloatArray:
        """What its plant cannot give."""
        if (component := self._one(duty)) is None:
            return output
        ratio = self._heat_ratio(component)
        main = self._give(component, output / ratio)
        self._flows |= {edge: main * factor for edge, factor in self._ratios(component).items()}
        return output - main * ratio

    def _import(self, wanted: FloatArray) -> FloatArray:
        """Wind before grey electricity."""
        grid = self._one(Duty.GRID)
        room = self._zero + (self._size(grid) if grid else 0.0)
        for source in (source for source in self.study.sources if source in self._duties[Duty.BOUGHT_POWER]):
            is_behind = bool(grid and grid.label in source.connection)
            given = np.minimum(np.minimum(wanted, self._available(source)), room if is_behind else inf)
            self._flows[self._topology.main(source)], wanted, room = (
                given,
                wanted - given,
                room - given if is_behind else room,
            )
        return wanted - self._give(grid, wanted, room) if grid else wanted

    def _shed(self, outlet: Duty, own: Duty, surplus: FloatArray) -> FloatArray:
        """Exported, or else curtailed. Returns what is left."""
        surplus = np.maximum(surplus, 0)
        for export in (export for export in self.study.exports if export in self._duties[outlet]):
            gates = [source for source in self.study.sources if source.label in export.connection]
            most = sum(self._size(gate) * gate.export_ratio for gate in gates if gate.export_ratio)
            surplus = surplus - self._give(export, surplus, most if gates else inf)
        for source in (source for source in self._duties[own] if not source.must_run):
            edge = self._topology.main(source)
            cut = np.minimum(surplus, self._flows[edge])
            self._flows[edge], surplus = self._flows[edge] - cut, surplus - cut
        return surplus
