"""What is to be routed, and a tree that answers it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from district_model.core.timeline import FloatArray

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

PLANT = 0  # the node
NONE = -1
SHORTEST = 1e-9  # a sparse matrix would lose an edge of no weight


class RoutingProblem(NamedTuple):
    """A connected graph whose buildings are leaves. A tree costs its edges, and the prizes of those it leaves out.

    An edge takes the first size whose capacity holds the peaks behind it, times `together` for their number.
    """

    ends: Indices  # the two nodes of each edge
    length: FloatArray  # m
    kind: Indices  # each edge's row of per_metre
    per_metre: FloatArray  # EUR/a, by kind and size
    capacity: FloatArray  # kW of each size, rising; the last holds any load
    per_kw: float  # EUR/a more for a metre, on each kW of the peaks behind it
    together: FloatArray  # by the number of buildings, from 0 to all
    peak: FloatArray  # kW of each node; above 0 for a building
    prize: FloatArray  # EUR/a
    forced: Mask  # the buildings that must be served
    heat: FloatArray  # kWh/a of each node
    most_heat: float = np.inf  # of all that are served, unless the forced ones alone take more

    def sizes(self, load: FloatArray) -> Indices:
        return np.minimum(np.searchsorted(self.capacity, load), len(self.capacity) - 1)

    def cost(self, tree: "Tree") -> float:
        """EUR/a."""
        return self.cost_at(tree, self.sizes(tree.behind(self.peak) * self.together[tree.buildings_behind]))

    def cost_at(self, tree: "Tree", sizes: Indices) -> float:
        """With this size for the edge that feeds each node."""
        nodes = tree.fed
        edges = tree.edge[nodes]
        per_metre = self.per_metre[self.kind[edges], sizes[nodes]] + self.per_kw * tree.behind(self.peak)[nodes]
        return float(self.length[edges] @ per_metre + self.prize[~tree.served].sum())


class Tree(NamedTuple):
    """It spans the graph. Only the edges with a served building behind them are built."""

    parent: Indices
    edge: Indices  # from each node to its parent
    order: Indices  # each node after its parent
    served: Mask

    @property
    def fed(self) -> Indices:
        """The nodes whose edge is built."""
        return np.flatnonzero((self.buildings_behind > 0) & (self.parent != NONE))

    @property
    def buildings_behind(self) -> Indices:
        return self.behind(np.ones(len(self.parent))).astype(np.int64)

    def behind(self, values: FloatArray) -> FloatArray:
        """The sum over the served buildings at and behind each node."""
        sums, parent = np.where(self.served, values, 0.0).tolist(), self.parent.tolist()
        for node in self.order[:0:-1].tolist():
            sums[parent[node]] += sums[node]
        return np.array(sums)

    def most_behind(self, values: FloatArray) -> FloatArray:
        """The largest value at or behind each node."""
        most, parent = values.tolist(), self.parent.tolist()
        for node in self.order[:0:-1].tolist():
            most[parent[node]] = max(most[parent[node]], most[node])
        return np.array(most)

    def from_the_plant(self, values: FloatArray) -> FloatArray:
        """The sum over the nodes on the way to each."""
        sums, parent = values.tolist(), self.parent.tolist()
        for node in self.order[1:].tolist():
            sums[node] += sums[parent[node]]
        return np.array(sums)

    def path_to(self, node: int) -> Indices:
        """From the plant."""
        path = [node]
        while path[-1] != PLANT:
            path.append(int(self.parent[path[-1]]))
        return np.array(path[::-1])


def shortest_paths(ends: Indices, weights: FloatArray, served: Mask) -> tuple[Tree, FloatArray]:
    """With the distance of each node. Of parallel edges the lightest is taken, which a sparse matrix would add up."""
    from scipy.sparse import csr_array  # slow to import, and every study loads this module
    from scipy.sparse.csgraph import dijkstra

    nodes, by_weight = len(served), np.argsort(weights, kind="stable")
    pairs, first = np.unique(ends.min(axis=1)[by_weight] * nodes + ends.max(axis=1)[by_weight], return_index=True)
    lightest = by_weight[first]
    graph = csr_array((weights[lightest] + SHORTEST, np.divmod(pairs, nodes)), shape=(nodes, nodes))
    distance, before = dijkstra(graph, directed=False, indices=PLANT, return_predecessors=True)
    own, parent = np.arange(nodes), np.maximum(before, NONE).astype(np.int64)
    edge = lightest[np.searchsorted(pairs, np.minimum(own, parent) * nodes + np.maximum(own, parent))]
    return Tree(parent, np.where(parent == NONE, NONE, edge), np.argsort(distance), served), distance
