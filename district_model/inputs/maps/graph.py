"""Joined streets, buildings and the plant -> the graph that is routed."""

import numpy as np

from district_model.core.timeline import FloatArray
from district_model.inputs.maps.segments import Segments, groups, lengths, nodes_at
from district_model.network.routing.problem import Indices, Mask, shortest_paths
from district_model.network.site import Graph

SHORTEST_SERVICE = 1.0  # m, also where a building touches the street
# A street is left out where the way from the plant over it to the nearest building is this much longer than the
# way to the farthest building.
DETOUR, DETOUR_METRES = 1.5, 500.0


def graph_of(
    streets: Segments, tapped: Indices, links: FloatArray, buildings: Indices, factor: FloatArray, dn: FloatArray
) -> Graph:
    """`links` lead from the plant and then from the buildings to a point of their `tapped` segments.

    `factor` and `dn` go by street.
    """
    cut, terminals = streets.split(tapped, links[:, 1]), len(links)
    nodes = terminals + nodes_at(np.vstack([cut.xy.reshape(-1, 2), links[:, 1]]))
    ends = np.vstack([np.column_stack([np.arange(terminals), nodes[-terminals:]]), nodes[:-terminals].reshape(-1, 2)])
    xy = np.concatenate([links, cut.xy])
    length = lengths(xy)
    length[1:terminals] = np.maximum(length[1:terminals], SHORTEST_SERVICE)
    factor = np.concatenate([np.ones(terminals), factor[cut.street]])
    dn = np.concatenate([np.zeros(terminals), dn[cut.street]])
    kept = _without_dead_ends(ends, _within_reach(ends, length, terminals), terminals)
    ends, xy, length, factor, dn = ends[kept], xy[kept], length[kept], factor[kept], dn[kept]

    # A chain of like segments is one edge.
    flat, by_node = ends.ravel(), np.argsort(ends.ravel(), kind="stable")
    passing = by_node[np.bincount(flat)[flat[by_node]] == 2].reshape(-1, 2)
    one, other = (passing // 2).T
    passing = passing[(one >= terminals) & (factor[one] == factor[other]) & (dn[one] == dn[other])]
    edge = groups(passing // 2, len(ends))
    outer = np.setdiff1d(np.arange(len(flat)), passing)
    outer = outer[np.argsort(edge[outer // 2], kind="stable")].reshape(-1, 2)
    numbers = np.unique(flat[outer], return_inverse=True)[1].reshape(-1, 2).astype(np.int64)
    first = outer[:, 0] // 2
    return Graph(buildings, numbers, np.bincount(edge, length).astype(float), factor[first], dn[first], xy, edge)


def _within_reach(ends: Indices, length: FloatArray, terminals: int) -> Mask:
    nodes = np.arange(ends.max() + 1)
    from_plant = shortest_paths(ends, length, nodes < terminals)[1]
    as_one = np.where(ends < terminals, 0, ends)
    to_building = shortest_paths(as_one[1:], length[1:], nodes < terminals)[1]
    is_near = from_plant + to_building <= DETOUR * from_plant[:terminals].max() + DETOUR_METRES
    return np.asarray((is_near | (nodes < terminals))[ends].all(axis=1) & (ends[:, 0] != ends[:, 1]))


def _without_dead_ends(ends: Indices, kept: Mask, terminals: int) -> Mask:
    while True:
        degree = np.bincount(ends[kept].ravel(), minlength=ends.max() + 1)
        if not (is_dead := kept & ((degree[ends] == 1) & (ends >= terminals)).any(axis=1)).any():
            return kept
        kept = kept & ~is_dead
