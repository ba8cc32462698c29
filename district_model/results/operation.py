"""Sizes and flows of a solved study, whatever found them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from district_model.components.component import Role
from district_model.core.graph import Edge
from district_model.core.timeline import FloatArray
from district_model.economics.terms import Amount, Peak
from district_model.study.formulation import Formulation
from district_model.study.topology import Topology


@dataclass(frozen=True, eq=False)
class Operation:
    study: Formulation
    flows: dict[Edge, FloatArray]  # kW in each step
    levels: dict[str, FloatArray]  # kWh at the start of each step
    chosen_sizes: dict[str, float]
    amounts: dict[Amount, float]
    online: dict[str, FloatArray]  # kW of a committed plant's units that are on
    destroyed: dict[str, FloatArray] = field(default_factory=dict)  # kW of a plant's heat, where several divide that
    # kW that dumping storages take only to lose them
    lost_charges: dict[Edge, FloatArray] = field(default_factory=dict)

    @property
    def topology(self) -> Topology:
        return self.study.topology

    def energy(self, edge: Edge, rate: float | FloatArray = 1.0) -> float:
        return self.study.timeline.annual(self.flows[edge] * rate)

    def size(self, component: str) -> float:
        """An unlimited component is as large as its peak."""
        row = self.study.sized_components[component]
        if row.is_extendable:
            return self.chosen_sizes[component]
        if row.given_size is not None:
            return row.given_size
        return float(
            np.max(self.levels[component] if row.role is Role.STORAGE else self.flows[self.topology.main(row)])
        )

    def needed_size(self, component: str) -> float:
        """The least that its flow takes; for a connection, all that passes it."""
        connection_limits = (limit for limit in self.topology.connection_limits if limit.sizes.get(component))
        peaks = (self.power(limit.flows).max() / limit.sizes[component] for limit in connection_limits)
        return float(max([self.power(self.topology.mains([component])).max(), *peaks]))

    def count(self, component: str) -> int:
        study = self.study
        return study.linearisation(study.sized_components[component]).choice.count if self.size(component) else 0

    def size_of_a_unit(self, component: str) -> float:
        return self.size(component) / max(self.count(component), 1)

    def size_less_a_unit(self, component: str) -> float:
        return self.size(component) - self.size_of_a_unit(component)

    def running(self, component: str) -> float:
        return self.study.timeline.annual(self.online[component])

    def starts(self, component: str) -> float:
        """kW started in a year."""
        online, timeline = self.online[component], self.study.timeline
        return timeline.annual(np.maximum(online - np.roll(online, 1), 0)) / timeline.step_hours

    def peak(self, peak: Peak) -> float:
        study = self.study
        flow = self.power(self.topology.mains(peak.components))
        return float(np.mean([(flow * steps).max() for steps in study.timeline.periods(monthly=peak.monthly)]))

    def amount(self, amount: Amount) -> float:
        return self.amounts[amount]

    def excess(self, flows: Mapping[Edge, float | FloatArray], rate: float | FloatArray = 1.0) -> float:
        return self.study.timeline.annual(np.maximum(self.power(flows), 0) * rate)

    def destroyed_heat(self, component: str, rate: float | FloatArray = 1.0) -> float | None:
        return self.study.timeline.annual(self.destroyed[component] * rate) if component in self.destroyed else None

    def power(self, flows: Mapping[Edge, float | FloatArray]) -> FloatArray:
        """A weighted sum of flows in each step."""
        known = self.flows | self.lost_charges
        return sum((weight * known[e] for e, weight in flows.items()), np.zeros(self.study.timeline.steps))
