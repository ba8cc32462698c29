"""What follows from a layout: quantities, cost, pressure, losses and pumping."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.network.hydraulics import BAR
from district_model.network.plan import Plan
from district_model.network.routing.problem import PLANT, Indices, Mask
from district_model.network.schema import Part
from district_model.network.site import will_do


@dataclass(frozen=True, eq=False)
class Design:
    """An array has a value for each pipe that is built. A `rate` is the share of the buildings that has joined."""

    plan: Plan

    @cached_property
    def nodes(self) -> Indices:
        """That each pipe feeds."""
        return self.plan.layout.tree.fed

    @cached_property
    def edges(self) -> Indices:
        return self.plan.layout.tree.edge[self.nodes]

    @cached_property
    def on_route(self) -> Mask:
        """For each building, whether it may join."""
        graph = self.plan.site.graph
        found = np.zeros(len(self.plan.site.buildings.ids), bool)
        found[graph.buildings] = self.plan.layout.tree.served[1 : len(graph.buildings) + 1]
        return found

    @property
    def length(self) -> FloatArray:
        return self.plan.site.graph.length[self.edges]

    @property
    def is_service(self) -> Mask:
        return self.plan.site.graph.is_service[self.edges]

    @property
    def dn(self) -> Indices:
        return self.plan.layout.dn[self.nodes]

    @property
    def lines(self) -> Indices:
        return self.plan.layout.lines[self.nodes]

    @property
    def is_existing(self) -> Mask:
        return will_do(self.plan.site.graph.existing_dn[self.edges], self.dn, self.lines)

    def share(self, rate: float) -> FloatArray:
        """Of each pipe that is laid: a service line only where its owner joins."""
        return np.where(self.is_service, rate, 1.0)

    def connected(self, rate: float) -> int:
        return round(rate * int(self.on_route.sum()))

    def route_length(self, rate: float) -> float:
        """m of trench."""
        return float(self.length @ self.share(rate))

    @cached_property
    def cost(self) -> FloatArray:
        """EUR."""
        pipes, size = self.plan.pipes, self._size
        price = np.where(self.is_service, pipes.service_cost[size], pipes.main_cost[size])
        return self.length * self.lines * price * self.plan.site.graph.factor[self.edges] * ~self.is_existing

    @property
    def investments(self) -> dict[Part, float]:
        """EUR if all join."""
        return {
            Part.MAINS: float(self.cost[~self.is_service].sum()),
            Part.SERVICE_LINES: float(self.cost[self.is_service].sum()),
            Part.STATIONS: float(self.plan.stations.cost[self.on_route].sum()),
        }

    @property
    def heat(self) -> float:
        """kWh/a if all join."""
        return float(self.plan.site.buildings.heat[self.on_route].sum())

    @cached_property
    def load(self) -> FloatArray:
        """kW in each step if all join."""
        return self.plan.load(self.on_route)

    @property
    def w_per_kelvin(self) -> FloatArray:
        return self.length * self.lines * self.plan.pipes.loss_coefficient[self._size]

    def losses(self, rate: float) -> FloatArray:
        """kW in each step."""
        return self.plan.losses(float(self.w_per_kelvin @ self.share(rate)))

    @property
    def design_load(self) -> FloatArray:
        """kW."""
        return self._design_loads[self.nodes]

    @property
    def plant_load(self) -> float:
        """kW that the first pipe is sized for."""
        return float(self._design_loads[PLANT])

    @property
    def velocity(self) -> FloatArray:
        return self.plan.water.velocity(self.design_load / self.lines, self.plan.pipes.diameter[self._size])

    @cached_property
    def gradient(self) -> FloatArray:
        """Pa/m."""
        return self.plan.water.gradient(self.design_load / self.lines, self.plan.pipes.diameter[self._size])

    @cached_property
    def pressure_loss(self) -> FloatArray:
        """bar from the plant to each node of the graph, in the supply pipe with its fittings."""
        return self._from_the_plant(self.gradient * self.length * (1 + self.plan.row.fittings) / BAR)

    @cached_property
    def distance(self) -> FloatArray:
        """m from the plant to each node of the graph."""
        return self._from_the_plant(self.length)

    @property
    def worst_path(self) -> Indices:
        """The nodes from the plant to the building with the least pressure."""
        tree = self.plan.layout.tree
        return tree.path_to(int(np.argmax(self.pressure_loss * tree.served)))

    @property
    def head(self) -> float:
        """bar of the pump at the design load."""
        return 2 * float(self.pressure_loss.max()) + self.plan.row.station_pressure if len(self.nodes) else 0.0

    def pump_power(self, rate: float) -> FloatArray:
        """kW in each step. The pump holds the station's pressure, and the friction goes with the square of the flow."""
        row, water, (supply, back, _) = self.plan.row, self.plan.water, self.plan.temperatures
        as_load = rate * self.load * (water.supply_c - water.return_c) / (supply - back)  # at the design's spread
        friction = 2 * self.pressure_loss.max() * (as_load / (self.plant_load or 1)) ** 2
        return as_load / water.kw_per_flow * (friction + row.station_pressure) * BAR / row.pump_efficiency / 1000

    @cached_property
    def _size(self) -> Indices:
        return np.searchsorted(self.plan.pipes.dn, self.dn)

    @cached_property
    def _design_loads(self) -> FloatArray:
        return self.plan.design_loads(self.plan.layout.tree)

    def _from_the_plant(self, of_pipes: FloatArray) -> FloatArray:
        values = np.zeros(len(self.plan.peaks))
        values[self.nodes] = of_pipes
        return self.plan.layout.tree.from_the_plant(values)
