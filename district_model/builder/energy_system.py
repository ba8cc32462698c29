"""Study -> oemof.solph EnergySystem (Kersten et al. 2021, eq. 1-3)."""

from collections import defaultdict
from collections.abc import Mapping
from functools import singledispatch

import numpy as np
import pandas as pd
from oemof import solph

from district_model.builder.steps import Steps
from district_model.components import registry
from district_model.components.component import Component, Role
from district_model.components.sized import Sized
from district_model.core.graph import Edge, Node
from district_model.core.issues import InputError
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.terms import Basis, Size
from district_model.funding.schemes import ledger_terms
from district_model.study.formulation import Formulation
from district_model.study.study import Study

Flows = dict[solph.Bus, solph.Flow]


def build_energy_system(study: Study) -> solph.EnergySystem:
    """The graph with its sizes and prices. Limits and funding conditions are added by `build_model`."""
    return SystemBuilder(of_one_period(study), Steps(study.timeline.steps)).energy_system()


def of_one_period(study: Study) -> Formulation:
    if (formulation := Formulation.of(study)).periods:
        text = tr("each period has a model of its own. Call optimise, or study one period.")
        raise InputError([study.settings.issue("periods", text)])
    return formulation


@singledispatch
def solph_node(component: Component, system: "SystemBuilder") -> object:
    """Each kind of component registers its own, in its model.py."""
    raise NotImplementedError(f"{type(component).__name__} has no solph node. Register one with solph_node.")


class SystemBuilder:
    """Its flows carry their costs from the ledger's terms, so a kind only says how they are bounded."""

    def __init__(self, study: Formulation, steps: Steps) -> None:
        self.study = study
        self._steps = steps
        self._buses: dict[Node, solph.Bus] = {label: solph.Bus(label) for label in study.topology.carriers}
        for saved in study.topology.mains(measure.label for measure in study.with_role(Role.SAVING)):
            self._buses[saved.end] = solph.Bus(saved.end, balanced=False)
        self._costs: dict[Basis, float | FloatArray] = defaultdict(float)
        for term in ledger_terms(study):
            self._costs[term.basis] = self._costs[term.basis] + term.cost

    def energy_system(self) -> solph.EnergySystem:
        registry.load("model")
        timeline = self.study.timeline
        points = pd.date_range(timeline.start, periods=self._steps.count + 1, freq=timeline.step)
        system = solph.EnergySystem(timeindex=points, infer_last_interval=False)
        system.timeincrement = [timeline.step_hours] * self._steps.count  # a pandas Series is slow to index
        for edge in self.study.topology.junction_edges:
            self._buses[edge.start].outputs[self._buses[edge.end]] = self._flow(edge)
        system.add(
            *self._buses.values(), *(solph_node(component, self) for component in self.study.components.values())
        )
        return system

    def series(self, values: float | FloatArray) -> list[float]:
        """As solph takes it. Every series must pass through here."""
        return self._steps.take(values)

    def inputs(self, component: Component, **on_main_flow: object) -> Flows:
        edges = self.study.topology.inflows(component)
        return {self._buses[edge.start]: self._flow_of(component, edge, on_main_flow) for edge in edges}

    def outputs(self, component: Component, **on_main_flow: object) -> Flows:
        edges = self.study.topology.outflows(component)
        return {self._buses[edge.end]: self._flow_of(component, edge, on_main_flow) for edge in edges}

    def source(self, component: Sized) -> solph.components.Source:
        """A node that gives up to the available share of its size, or just that if it must run."""
        bounds = {}
        if component.has_size and (component.derating_columns or component.must_run):
            available = self.series(component.available(self.study))
            if not component.must_run:
                bounds = {"maximum": available}
            elif component.is_extendable:
                bounds = {"fix": available}
            else:
                bounds = {"minimum": available, "maximum": available}
        outputs = self.outputs(component, nominal_capacity=self.capacity(component), **bounds)
        return solph.components.Source(component.label, outputs=outputs)

    def converter(self, component: Sized, ratios: Mapping[Edge, float | FloatArray]) -> solph.components.Converter:
        """A node whose flows stand in these ratios to each other, and whose main flow has its size."""
        is_derated = component.has_size and component.derating_columns
        bounds = {"maximum": self.series(component.available(self.study))} if is_derated else {}
        inputs = self.inputs(component)
        outputs = self.outputs(component, nominal_capacity=self.capacity(component), **bounds)
        factors = {
            self._buses[edge.end if edge.start == component.label else edge.start]: self.series(ratio)
            for edge, ratio in ratios.items()
        }
        return solph.components.Converter(component.label, inputs, outputs, conversion_factors=factors)

    def capacity(self, component: Sized) -> solph.Investment | float | None:
        """For solph's nominal_capacity."""
        if not component.is_extendable:
            return component.given_size
        line = self.study.linearisation(component)
        slope = self._costs[Size(component.label)] if line.slope is None else line.slope
        return solph.Investment(ep_costs=slope, minimum=line.low, maximum=line.high)

    def _flow_of(self, component: Component, edge: Edge, on_main_flow: Mapping[str, object]) -> solph.Flow:
        return self._flow(edge, **(on_main_flow if edge == self.study.topology.main(component) else {}))

    def _flow(self, edge: Edge, **sizing: object) -> solph.Flow:
        cost = self.study.timeline.weighted(self._costs[edge])
        return solph.Flow(variable_costs=self.series(cost) if np.any(cost) else None, **sizing)
