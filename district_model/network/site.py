"""What the map says: the buildings, and the graph of the ways that a pipe can take. Coordinates are in metres."""

from dataclasses import dataclass

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.network.routing.problem import Indices, Mask

ANY_DN = np.inf  # of a pipe that lies already, and is taken to be large enough


def will_do(existing_dn: FloatArray, dn: Indices, lines: Indices) -> Mask:
    """Whether the pipe that lies already serves where this one is needed."""
    return (existing_dn == ANY_DN) | ((existing_dn >= dn) & (lines == 1))


@dataclass(frozen=True, eq=False)
class Buildings:
    """Those that need heat."""

    ids: tuple[str, ...]
    xy: FloatArray
    heat: FloatArray  # kWh/a
    peak: FloatArray  # kW
    types: tuple[str, ...]  # of the BDEW
    dwellings: Indices
    is_estimated: Mask
    is_forced: Mask
    street: Indices  # the nearest


@dataclass(frozen=True, eq=False)
class Streets:
    """All of the file, also those that take no pipe."""

    ids: tuple[str, ...]
    length: FloatArray
    segments: FloatArray  # straight pieces, by piece, end and axis
    street: Indices  # of each piece


@dataclass(frozen=True, eq=False)
class Graph:
    """Node 0 is the plant. The buildings that can be connected follow it, each at the end of its service line.

    The first segments lead from these nodes to the street.
    """

    buildings: Indices  # that of each of these nodes
    ends: Indices
    length: FloatArray
    factor: FloatArray  # on the price of each edge
    existing_dn: FloatArray  # 0 where no pipe lies
    segments: FloatArray
    edge: Indices  # of each segment

    @property
    def nodes(self) -> int:
        return int(self.ends.max()) + 1

    @property
    def is_service(self) -> Mask:
        return np.asarray(((self.ends > 0) & (self.ends <= len(self.buildings))).any(axis=1))

    def at_nodes(self, of_buildings: FloatArray | Mask) -> FloatArray:
        values = np.zeros(self.nodes)
        values[1 : len(self.buildings) + 1] = of_buildings[self.buildings]
        return values

    def is_like(self, other: "Graph") -> bool:
        return np.array_equal(self.ends, other.ends) and np.array_equal(self.buildings, other.buildings)


@dataclass(frozen=True, eq=False)
class Site:
    epsg: int
    plant: FloatArray
    buildings: Buildings
    streets: Streets
    graph: Graph
    unheated_ids: tuple[str, ...]  # of garages, and of buildings without a demand
    unheated: FloatArray  # their places
    takes_the_crs: bool  # whether a file or a table lacks its own
    estimate: str = ""  # how the heat was found, where the file does not give it for each building

    @property
    def heat_density(self) -> FloatArray:
        """kWh/(m a) of each street, from all buildings that are nearest to it."""
        heat = np.bincount(self.buildings.street, self.buildings.heat, len(self.streets.ids))
        return heat / self.streets.length
