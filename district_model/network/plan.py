"""One network of a study: all that its design rests on, and its layout so far."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from district_model.core.timeline import FloatArray, Timeline
from district_model.network.hydraulics import Water, simultaneity
from district_model.network.pipes import Pipes
from district_model.network.routing.problem import Indices, Mask, RoutingProblem, Tree, shortest_paths
from district_model.network.schema import Network, Part
from district_model.network.site import ANY_DN, Site, will_do
from district_model.profiles.demand import network_loss

if TYPE_CHECKING:
    from district_model.inputs.house_heating import HouseHeating

ROUNDING = 1e-9


class Layout(NamedTuple):
    """The pipe that feeds each node. Beyond the largest DN, several `lines` of that lie side by side."""

    tree: Tree
    dn: Indices
    lines: Indices


class Prices(NamedTuple):
    """What the supply model says a network costs. All are levelised."""

    heat: float  # EUR for one more kWh that is delivered, with its pumping
    loss: float  # EUR for one more kWh that is lost
    per_euro: Mapping[Part, float]  # EUR/a of each euro invested if all join, with upkeep and grants
    joined: float  # the connection rate over all years
    running: float  # the share of the years in which the network is there
    most_heat: float = inf  # kWh/a if all join, beyond which the supply has no more at this price


class Stations(NamedTuple):
    cost: FloatArray  # EUR for each building
    maintenance: float  # a year, as a share of that
    lifetime: float


class Temperatures(NamedTuple):
    """°C in each step."""

    supply: FloatArray
    back: FloatArray
    ground: FloatArray


@dataclass(frozen=True, eq=False)
class Plan:
    row: Network
    site: Site
    pipes: Pipes
    stations: Stations
    timeline: Timeline
    temperatures: Temperatures
    shapes: Mapping[str, FloatArray]  # by type of building: kW in each step for 1 kWh/a
    pump_bus: str | None
    own_heatings: "tuple[HouseHeating, ...]"  # of which a building would take the cheapest
    weather_region: int | None = None  # where it was taken from the map
    chosen: Layout | None = None
    prices: Prices | None = None  # under which that was chosen

    @cached_property
    def layout(self) -> Layout:
        """Until a run has chosen one, every building on its shortest way."""
        graph = self.site.graph
        return self.chosen or self.sized(shortest_paths(graph.ends, graph.length, self.peaks > 0)[0])

    def laid(self, layout: Layout, prices: Prices | None = None) -> "Plan":
        return replace(self, chosen=layout, prices=prices)

    def emptied(self) -> "Plan":
        return self.laid(self.sized(self.layout.tree._replace(served=np.zeros(len(self.peaks), bool))))

    @cached_property
    def peaks(self) -> FloatArray:
        """kW at each node."""
        return self.site.graph.at_nodes(self.site.buildings.peak)

    def load(self, buildings: Mask) -> FloatArray:
        """kW in each step."""
        heat, types = self.site.buildings.heat * buildings, np.array(self.site.buildings.types)
        return np.sum([heat[types == kind].sum() * shape for kind, shape in self.shapes.items()], axis=0)

    def losses(self, w_per_kelvin: float) -> FloatArray:
        """kW in each step, of pipes whose lengths times their loss coefficients add up to this."""
        return network_loss(w_per_kelvin / 1000, 1.0, *self.temperatures)

    @property
    def annual_loss(self) -> float:
        """kWh/a for each W/K."""
        return self.timeline.annual(self.losses(1.0))

    @cached_property
    def water(self) -> Water:
        """With the spread at which the highest load takes the largest flow, which may come in a milder step."""
        supply, back, _ = self.temperatures
        flow = self._load_of_all / (supply - back)
        cool = float(back[np.argmax(flow)])
        return Water(cool + float(self._load_of_all.max() / flow.max()), cool)

    @cached_property
    def together(self) -> FloatArray:
        """The share of their peaks that a pipe carries, by the number of buildings behind it.

        The load in each step has its simultaneity in it already, so no pipe is sized for less than that.
        """
        rate, count = self.row.final_rate, np.arange(len(self.site.graph.buildings) + 1.0)
        in_the_load = min(self._load_of_all.max() / self.peaks.sum(), 1.0)
        share = self.row.simultaneity or np.maximum(simultaneity(rate * count), in_the_load)
        return np.maximum(rate * share, 1 / np.maximum(count, 1))

    def design_loads(self, tree: Tree) -> FloatArray:
        """kW into each node, and out of the plant. None is below that of a pipe or a building behind it."""
        return tree.most_behind(tree.behind(self.peaks) * self.together[tree.buildings_behind])

    def sized(self, tree: Tree) -> Layout:
        """Each pipe is the smallest that keeps to the gradient and the velocity, or the one that lies there."""
        size, lines, capacity = self._offer
        needed = np.minimum(np.searchsorted(capacity, self.design_loads(tree)), len(capacity) - 1)
        dn, existing = self.pipes.dn[size[needed]], self.site.graph.existing_dn[tree.edge]
        is_kept = will_do(existing, dn, lines[needed]) & (existing < ANY_DN)
        return Layout(tree, np.where(is_kept, existing, dn).astype(np.int64), lines[needed])

    def problem(self, prices: Prices, own_heating: FloatArray) -> RoutingProblem:
        """`own_heating` is the EUR/a of each building without the network."""
        graph, buildings, pipes = self.site.graph, self.site.buildings, self.pipes
        size, lines, capacity = self._offer
        kinds, kind = np.unique(
            np.column_stack([graph.is_service, graph.factor, graph.existing_dn]), axis=0, return_inverse=True
        )
        is_service, factor, existing = kinds.T[:, :, None]
        is_kept = will_do(existing, pipes.dn[size], lines)
        laid = np.where(is_kept & (existing < ANY_DN), np.searchsorted(pipes.dn, existing), size)
        owning = np.where(
            is_service,
            prices.per_euro[Part.SERVICE_LINES] * pipes.service_cost[size],
            prices.per_euro[Part.MAINS] * pipes.main_cost[size],
        )
        lost = self.annual_loss * pipes.loss_coefficient[laid]
        losing = max(prices.loss, 0.0) * lost * np.where(is_service, prices.joined, prices.running)
        gain = prices.joined * (own_heating - prices.heat * buildings.heat)
        return RoutingProblem(
            ends=graph.ends,
            length=graph.length,
            kind=kind.ravel(),
            per_metre=np.ascontiguousarray(lines * (np.maximum(owning, 0) * factor * ~is_kept + losing)),
            capacity=capacity,
            per_kw=0.0,
            together=self.together,
            peak=self.peaks,
            prize=graph.at_nodes(np.maximum(gain - prices.per_euro[Part.STATIONS] * self.stations.cost, 0.0)),
            forced=graph.at_nodes(buildings.is_forced | (self.row.connect == "all")) > 0,
            heat=graph.at_nodes(buildings.heat),
            most_heat=prices.most_heat * (1 + ROUNDING),
        )

    def cost_in(self, problem: RoutingProblem, tree: Tree) -> float:
        """EUR/a, with the sizes that are really laid."""
        return problem.cost_at(tree, problem.sizes(self.design_loads(tree)))

    @cached_property
    def _load_of_all(self) -> FloatArray:
        return self.load(np.isin(np.arange(len(self.site.buildings.ids)), self.site.graph.buildings))

    @cached_property
    def _offer(self) -> tuple[Indices, Indices, FloatArray]:
        """The size, the lines and the kW of each pipe, with enough of the largest for any load."""
        capacity = self.water.capacity(self.pipes.diameter, self.row.max_gradient, self.row.max_velocity)
        most = np.max(np.cumsum(np.sort(self.peaks)[::-1])[: len(self.together) - 1] * self.together[1:], initial=0)
        more = np.arange(2, ceil(most / capacity[-1]) + 1)
        size = np.append(np.arange(len(capacity)), np.full(len(more), len(capacity) - 1))
        lines = np.append(np.ones(len(capacity), np.int64), more)
        return size, lines, capacity[size] * lines
