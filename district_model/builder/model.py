"""The solph model of a study, and access to its variables by label."""

from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np
from oemof import solph
from pyomo.environ import Any as AnyIndex
from pyomo.environ import Constraint, NonNegativeIntegers, NonNegativeReals, Var

from district_model.builder.annual_figures import Excess, equal_units, peak_amounts, peak_power, positive_part
from district_model.builder.constraints import Annual, NamedConstraint, all_constraints
from district_model.builder.each_step import EachStep
from district_model.builder.energy_system import SystemBuilder
from district_model.builder.per_step import Once, StepRelation
from district_model.builder.steps import Steps
from district_model.components.component import Role
from district_model.components.sized import Sized
from district_model.core.graph import Edge, Node
from district_model.core.timeline import FloatArray
from district_model.economics.quantities import Quantity
from district_model.economics.terms import Amount, Peak
from district_model.study.formulation import Formulation
from district_model.study.useful_heat import leaking_storages, lost_charge, zones

S = TypeVar("S")
Family = list[Quantity]  # a Pyomo variable or constraint for each step


class DistrictModel(solph.Model):
    """A solph model that knows its study. Its methods give Pyomo expressions for constraints of your own."""

    def __init__(self, study: Formulation, steps: Steps) -> None:
        system = SystemBuilder(study, steps).energy_system()
        super().__init__(system, objective_weighting=[study.timeline.annual_hours] * steps.count)
        self.study = study
        self.topology = study.topology
        self.steps = steps
        self.node = {node.label: node for node in system.nodes}
        self.annual_amount = Var(AnyIndex, within=NonNegativeReals, dense=False)
        self.annual_condition = Constraint(AnyIndex)
        self.step_amount = Var(AnyIndex, within=NonNegativeReals, dense=False)
        committed = [plant.label for plant in study.committed]
        self.online = Var(committed, self.TIMESTEPS, within=NonNegativeReals)  # kW of the units that are on
        self.started = Var(committed, self.TIMESTEPS, within=NonNegativeReals)
        self.step_count = Var(AnyIndex, within=NonNegativeIntegers, dense=False)
        self.unit_size = Var(AnyIndex, within=NonNegativeReals, dense=False)  # of several units whose size is open
        self.broken_conditions: list[str] = []  # the owners of those that no design can meet
        self.constraint_names: set[str] = set()  # of those that gave a relation
        self._at = EachStep(self)
        self._families: dict[tuple[str, str], list[Family]] = {}
        self._excesses: dict[Hashable, int] = {}
        self._powers: dict[Edge, Family] = {
            lost_charge(storage): self.each_step(self.step_amount, "lost", storage.label)
            for storage in leaking_storages(study)
        }

    def _add_child_blocks(self) -> None:
        # solph keeps its groups in sets. Their order differs between runs, and with it the choice among equal optima.
        position = {node: index for index, node in enumerate(self.es.nodes)}
        for group in self._constraint_groups:
            members = self.es.groups.get(group)
            if members is not None:
                members = sorted(members, key=lambda m: [position[n] for n in (m[:2] if isinstance(m, tuple) else [m])])
            block = group()
            self.add_component(str(block), block)
            block._create(group=members)

    def add(self, declared: NamedConstraint[S], subject: S, key: str) -> None:
        """The rows go into a Pyomo component of the constraint's name, under `key`. A second call adds nothing."""
        if (declared.name, key) in self._families:
            return
        families = self._families[declared.name, key] = []
        for number, relation in enumerate(declared.relations(subject, self._at)):
            self.constraint_names.add(declared.name)
            if isinstance(relation, Annual):
                holds = relation.condition.used - relation.condition.allowed <= 0
                self._add_row(self.annual_condition, (relation.owner, relation.name), holds)
                continue
            if not isinstance(relation, Once | StepRelation):
                raise TypeError(f"{declared.name} yields what is no relation of each step. An annual one needs Annual.")
            if self.component(declared.name) is None:
                self.add_component(declared.name, Constraint(AnyIndex))
            rows = self.component(declared.name)
            if isinstance(relation, Once):
                self._add_row(rows, (key, str(number)), relation.row)  # as text, since a last number is a step
            else:
                families.append(
                    [self._add_row(rows, (key, number, step), row) for step, row in enumerate(relation.rows)]
                )

    def _add_row(self, rows: Constraint, index: tuple[str, *tuple[str | int, ...]], row: Quantity) -> Quantity:
        if not isinstance(row, bool | np.bool_):
            return rows.add(index, row)
        if not row:  # no variable is in it, so no design can mend it
            self.broken_conditions.append(index[0])
        return None

    def rows(self, declared: NamedConstraint[S], key: str) -> list[Family]:
        """One family for each relation that the constraint gave."""
        return self._families.get((declared.name, key), [])

    def power(self, flow: Edge | str) -> Family:
        """The variables of a flow in each step, in kW. A component's label stands for its main flow."""
        edge = self._edge(flow)
        if edge not in self._powers:
            self._powers[edge] = self.each_step(self.flow, self.node[edge.start], self.node[edge.end])
        return self._powers[edge]

    def energy(self, flow: Edge | str, rate: float | FloatArray = 1.0) -> Quantity:
        """kWh/a on a flow, each step weighted by `rate`."""
        return self._at.power(self._edge(flow)).annual(rate)

    def _edge(self, flow: Edge | str) -> Edge:
        return self.topology.main(self.study.components[flow]) if isinstance(flow, str) else Edge(*flow)

    def size(self, unit: str) -> Quantity:
        """kW, or kWh for a storage: a variable if the size is chosen, else a number."""
        component = self.study.sized_components[unit]
        if not component.is_extendable:
            if component.given_size is None:
                raise ValueError(f'"{unit}" is unlimited and has no size. Give it a capacity or a cost.')
            return component.given_size
        if component.role is Role.STORAGE:
            return self.GenericInvestmentStorageBlock.invest[self.node[unit], 0]
        start, end = self.topology.main(component)
        return self.InvestmentFlowBlock.invest[self.node[start], self.node[end], 0]

    def count(self, unit: str) -> int:
        """Units of a given size. The search for sizes answers for the chosen ones."""
        component = self.study.sized_components[unit]
        return 0 if component.is_extendable else self.study.linearisation(component).choice.count

    def size_less_a_unit(self, unit: str) -> Quantity:
        """Where the count is still open, a linear model takes the most units that it may have."""
        plant = self.study.sized_components[unit]
        most = max(self.study.linearisation(plant).most_units, 1)
        if most == 1:
            return 0.0
        if not (plant.is_extendable and self.study.options.whole_units):
            return (1 - 1 / most) * self.size(unit)
        self.add(equal_units, plant, unit)
        return self.size(unit) - self.unit_size[unit]

    def running(self, unit: str) -> Quantity:
        return self._at.online(self.study.components[unit]).annual()

    def starts(self, unit: str) -> Quantity:
        return self._at.started(self.study.components[unit]).annual(1 / self.study.timeline.step_hours)

    def each_step(self, indexed: Var | Constraint, *index: Hashable) -> Family:
        return [indexed[*index, step] for step in self.TIMESTEPS]

    def level(self, storage: str) -> Family:
        """The variables of a storage's content at the start of each step, in kWh."""
        node = self.node[storage]
        block = self.GenericInvestmentStorageBlock if node.investment else self.GenericStorageBlock
        return self.each_step(block.storage_content, node)

    def amount(self, amount: Amount) -> Quantity:
        return self.annual_amount[amount.owner, amount.name]

    def peak(self, peak: Peak) -> Quantity:
        self.add(peak_power, peak, repr(peak))
        amounts = peak_amounts(peak, self.study.timeline)
        return sum(map(self.amount, amounts)) / len(amounts)

    def excess(self, flows: Mapping[Edge, float | FloatArray], rate: float | FloatArray = 1.0) -> Quantity:
        same_flows = frozenset((edge, np.asarray(weight).tobytes()) for edge, weight in flows.items())
        number = self._excesses.setdefault(same_flows, len(self._excesses))
        self.add(positive_part, Excess(number, flows), str(number))
        return self._at.variable("excess", number).annual(rate)

    def destroyed_heat(self, unit: str, rate: float | FloatArray = 1.0) -> Quantity | None:
        parts = [self._at.variable(*part) for part in self.destroyed_parts.get(unit, ())]
        return sum(part.annual(rate) for part in parts) if parts else None

    @property
    def destroyed_parts(self) -> dict[str, list[tuple[str, str]]]:
        """For each plant that shares destroyed heat with others, the step variables that add up to its part."""
        return {
            label: [("destroyed", label), ("destroyed from storage", zone.claimants[0])]
            for zone in zones(self.study)
            if zone.is_divided
            for label in zone.claimants
        }

    def own_rows(self, plant: Sized) -> list[Family]:
        """The constraints that tie a chosen plant's flows to each other and to its size."""
        start, end = (self.node[node] for node in self.topology.main(plant))
        block = self.InvestmentFlowBlock
        rows = [
            self.each_step(block.fixed if plant.must_run else block.max, start, end, 0),
            [block.total_rule[start, end, 0]],
        ]
        if plant.inputs:
            ratios = self.ConverterBlock.relation
            firsts = [
                index
                for index, row in ratios.items()
                if index[-1] == 0 and index[0] is self.node[plant.label] and row.active
            ]
            rows += [self.each_step(ratios, *index[:-1]) for index in firsts]
        tying = (declared for declared in all_constraints() if declared.ties_own_flows)
        return rows + [family for declared in tying for family in self.rows(declared, plant.label)]

    def balance(self, bus: Node) -> Family:
        return self.each_step(self.BusBlock.balance, self.node[bus])
