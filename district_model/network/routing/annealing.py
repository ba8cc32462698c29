"""Simulated annealing over spanning trees, from the shortest paths.

One move closes a loop with an unused edge and opens it elsewhere. One keeps the branches that pay for themselves. One
switches single buildings on or off.
"""

from copy import deepcopy
from typing import NamedTuple

import numpy as np
from numba import njit

from district_model.core.timeline import FloatArray
from district_model.network.routing.problem import NONE, PLANT, Indices, Mask, RoutingProblem, Tree, shortest_paths

SWEEPS = (400, 1000)  # over all loops in one cooling: a third of the nodes, within these ends
NODE_SWEEPS = 12_000_000  # nodes times sweeps, up to which a graph is cooled again
MOST_COOLINGS = 8
HOTTEST, COLDEST = 0.5, 0.005  # times the cost of a mean edge
SWITCHES = 100  # in a sweep
TRIMMING = 50_000  # its work in a sweep, which grows with the square of the buildings
NOISE = 4  # times the temperature, on the estimate of each place of opening
WANDER = 0.5  # of an edge's cost, by which unused streets tend to be opened at their long edges

compiled = njit(cache=True, error_model="numpy")


class _State(NamedTuple):
    parent: Indices
    edge: Indices
    order: Indices
    served: Mask
    load: FloatArray  # the peaks at and behind each node
    buildings: Indices  # their number


class _Loop(NamedTuple):
    """Its last node is the nearest to the plant. Opened at one way, another carries the difference of their loads."""

    ring: Indices
    ways: Indices  # the edge that leads to each node from the one before
    loads: FloatArray
    counts: Indices


def best_tree(problem: RoutingProblem) -> Tree:
    """The same problem always gives the same tree."""
    fixed = problem.length * problem.per_metre[problem.kind, 0]
    rise = problem.per_metre[problem.kind, -1] - problem.per_metre[problem.kind, 0]
    slope = problem.length * (problem.per_kw + rise / problem.peak.sum())
    start, _ = shortest_paths(problem.ends, fixed, problem.peak > 0)
    nodes = len(problem.peak)
    mean = float(fixed[fixed > 0].mean()) if fixed.any() else 1.0
    temperatures = mean * np.geomspace(HOTTEST, COLDEST, np.clip(nodes // 3, *SWEEPS))
    trees = []
    for seed in range(int(np.clip(NODE_SWEEPS // (nodes * len(temperatures)), 1, MOST_COOLINGS))):
        parent, edge, order, served = deepcopy(start)
        state = _State(parent, edge, order, served, np.zeros(nodes), np.zeros(nodes, np.int64))
        _anneal(problem, state, fixed, slope, temperatures, seed)
        trees.append(Tree(parent, edge, order, served))
    return min(trees, key=problem.cost)


@compiled
def _anneal(
    problem: RoutingProblem, state: _State, fixed: FloatArray, slope: FloatArray, temperatures: FloatArray, seed: int
) -> None:
    """Leaves the best tree that it has met in `state`. `fixed` and `slope` estimate each edge by a straight line."""
    np.random.seed(seed)
    least, parent, edge, served = np.inf, state.parent.copy(), state.edge.copy(), state.served.copy()
    optional, is_capped = np.flatnonzero((problem.peak > 0) & ~problem.forced), problem.most_heat < np.inf
    first = 0 if seed % 2 else len(temperatures) // 8  # with all buildings at first, no cluster is given up early
    stride = 1 + is_capped * len(optional) ** 2 // TRIMMING
    _add_up(problem, state)
    for sweep, temperature in enumerate(temperatures):
        _exchange_edges(problem, state, fixed, slope, temperature)
        cost = _add_up(problem, state)
        if sweep >= first:
            if (sweep - first) % stride == 0:
                cost = _choose_branches(problem, state, optional, cost if sweep > first else np.inf, temperature)
            if is_capped or len(problem.capacity) > 1:  # one building can then decide on others, or on a pipe's size
                cost += _switch_buildings(problem, state, optional, temperature)
            if cost < least:
                least, parent, edge, served = cost, state.parent.copy(), state.edge.copy(), state.served.copy()
    for node in range(len(parent)):
        state.parent[node], state.edge[node], state.served[node] = parent[node], edge[node], served[node]
    _add_up(problem, state)


@compiled
def _per_metre(prices: FloatArray, capacity: FloatArray, kind: int, load: float) -> float:
    size = 0
    while size < len(capacity) - 1 and capacity[size] < load:
        size += 1
    return prices[kind, size]


@compiled
def _add_up(problem: RoutingProblem, state: _State) -> float:
    """Renews the order and the loads. Returns the cost."""
    _, length, kind, prices, capacity, per_kw, together, peak, prize, _, _, _ = problem
    parent, edge, order, served, load, count = state
    waiting, last, cost = np.zeros(len(parent), np.int64), len(parent), 0.0
    for node in range(len(parent)):
        load[node], count[node] = peak[node] * served[node], served[node]
        cost += 0.0 if served[node] else prize[node]
        if node != PLANT:
            waiting[parent[node]] += 1
    for node in range(len(parent)):
        while node != PLANT and waiting[node] == 0:
            last, above, own = last - 1, parent[node], edge[node]
            order[last], waiting[node] = node, NONE
            if count[node]:
                sized = _per_metre(prices, capacity, kind[own], load[node] * together[count[node]])
                cost += length[own] * (sized + per_kw * load[node])
            load[above] += load[node]
            count[above] += count[node]
            waiting[above] -= 1
            node = above
    order[0] = PLANT
    return cost


@compiled
def _exchange_edges(
    problem: RoutingProblem, state: _State, fixed: FloatArray, slope: FloatArray, temperature: float
) -> None:
    """Tries each unused edge once."""
    ends, parent, edge, nodes = problem.ends, state.parent, state.edge, len(state.parent)
    seen, ring, ways = np.full(nodes, NONE), np.zeros(nodes + 1, np.int64), np.zeros(nodes + 1, np.int64)
    loads, counts = np.zeros(nodes + 1), np.zeros(nodes + 1, np.int64)
    for unused in range(len(ends)):
        left, right = ends[unused, 0], ends[unused, 1]
        if unused == edge[left] or unused == edge[right] or left == right:
            continue
        top = _meeting(parent, left, right, seen, unused)
        opened, node = 0, left
        while node != top:
            opened, node = opened + 1, parent[node]
        node = left
        for at in range(opened - 1, -1, -1):
            ring[at], ways[at], loads[at], counts[at] = node, edge[node], -state.load[node], -state.buildings[node]
            node = parent[node]
        ways[opened], loads[opened], counts[opened], last, node = unused, 0.0, 0, opened, right
        while node != top:
            ring[last], last = node, last + 1
            ways[last], loads[last], counts[last] = edge[node], state.load[node], state.buildings[node]
            node = parent[node]
        ring[last] = top
        loop = _Loop(ring[: last + 1], ways[: last + 1], loads[: last + 1], counts[: last + 1])
        doubt = np.random.exponential(1.0) if len(problem.capacity) > 1 else 1.0  # real prices rise in steps
        cut = _promising_cut(loop, opened, fixed, slope, doubt, temperature)
        if _loop_cost(problem, loop, cut) - _loop_cost(problem, loop, opened) < _tolerance(temperature):
            _open(state, loop, cut)


@compiled
def _tolerance(temperature: float) -> float:
    return temperature * np.random.exponential(1.0)


@compiled
def _promising_cut(
    loop: _Loop, opened: int, fixed: FloatArray, slope: FloatArray, doubt: float, temperature: float
) -> int:
    """Straight lines price every place of opening in one pass from each side."""
    _, ways, loads, counts = loop
    last, wander = len(ways) - 1, WANDER * np.random.random()
    estimate = np.zeros(last + 1)
    for first, step in ((0, 1), (last, -1)):
        trench, weight, laid, carried = 0.0, 0.0, 0.0, 0.0
        for at in range(first, first + step * (last + 1), step):
            if at != first and counts[at] != counts[at - step]:
                laid, carried = trench, carried + weight * abs(loads[at] - loads[at - step])
            estimate[at] += laid + doubt * carried
            trench, weight = trench + fixed[ways[at]], weight + slope[ways[at]]
    cut, best, noise = opened, np.inf, NOISE * temperature
    for at in range(last + 1):
        score = estimate[at] - wander * fixed[ways[at]]
        if at != opened and score - noise < best:
            score -= noise * np.random.random()
            if score < best:
                cut, best = at, score
    return cut


@compiled
def _loop_cost(problem: RoutingProblem, loop: _Loop, cut: int) -> float:
    _, length, kind, prices, capacity, per_kw, together, _, _, _, _, _ = problem
    _, ways, loads, counts = loop
    cost = 0.0
    for at in range(len(ways)):
        count, kw = abs(counts[at] - counts[cut]), abs(loads[at] - loads[cut])
        if count:
            cost += length[ways[at]] * (
                _per_metre(prices, capacity, kind[ways[at]], kw * together[count]) + per_kw * kw
            )
    return cost


@compiled
def _open(state: _State, loop: _Loop, cut: int) -> None:
    ring, ways, loads, counts = loop
    for at in range(len(ring) - 1):
        node, way = ring[at], at if at < cut else at + 1
        state.parent[node], state.edge[node] = ring[at - 1 if at < cut else at + 1], ways[way]
        state.load[node], state.buildings[node] = abs(loads[way] - loads[cut]), abs(counts[way] - counts[cut])


@compiled
def _meeting(parent: Indices, one: int, other: int, seen: Indices, mark: int) -> int:
    """Where the ways of two nodes to the plant join. Both climb in turn, so a short loop takes few steps."""
    while True:
        if one != NONE:
            if seen[one] == mark:
                return one
            seen[one], one = mark, parent[one]
        one, other = other, one


@compiled
def _choose_branches(
    problem: RoutingProblem, state: _State, optional: Indices, cost: float, temperature: float
) -> float:
    """From the leaves up, which is exact for costs that are linear in the load. Returns the cost."""
    _, length, kind, prices, capacity, per_kw, together, peak, prize, forced, _, _ = problem
    parent, edge, order, served, load, count = state
    nodes = len(parent)
    upstream, doubt = np.zeros(nodes), np.random.exponential(1.0)  # EUR/a of one more kW at each node
    for node in order[1:]:
        own, kw = edge[node], load[node] * together[count[node]]
        step = _per_metre(prices, capacity, kind[own], 2 * kw) - _per_metre(prices, capacity, kind[own], kw / 2)
        rise = doubt * step / (1.5 * load[node]) if count[node] else 0.0
        upstream[node] = upstream[parent[node]] + length[own] * (per_kw + rise)
    gain, kept_load, kept_count, needed = prize.copy(), peak.copy(), np.zeros(nodes, np.int64), forced.copy()
    is_kept = np.zeros(nodes, np.bool_)
    for at in range(nodes - 1, 0, -1):
        node = order[at]
        own, above, kw = edge[node], parent[node], kept_load[node]
        kept_count[node] += peak[node] > 0
        sized = _per_metre(prices, capacity, kind[own], kw * together[kept_count[node]])
        gain[node] -= length[own] * (sized + per_kw * kw)
        if needed[node] or (kept_count[node] and gain[node] > upstream[above] * kw):
            is_kept[node], needed[above] = True, needed[above] or needed[node]
            gain[above] += gain[node]
            kept_load[above] += kw
            kept_count[above] += kept_count[node]
    before, is_kept[PLANT], changes = served.copy(), True, 0
    for node in order[1:]:
        is_kept[node] = is_kept[node] and is_kept[parent[node]]
        served[node] = is_kept[node] and peak[node] > 0
        changes += served[node] != before[node]
    if not changes and cost < np.inf:
        return cost
    new = _add_up(problem, state)
    new += _trim(problem, state, optional)
    if new < cost + _tolerance(temperature):
        return new
    for node in range(nodes):
        served[node] = before[node]
    return _add_up(problem, state)


@compiled
def _heat(problem: RoutingProblem, state: _State) -> float:
    heat = 0.0
    for node in range(len(state.served)):
        heat += problem.heat[node] * state.served[node]
    return heat


@compiled
def _trim(problem: RoutingProblem, state: _State, optional: Indices) -> float:
    """Down to the most heat, by the building that gains least on its heat beyond the pipes that it alone needs."""
    _, length, kind, prices, _, _, _, _, prize, _, heat, most_heat = problem
    parent, edge, _, served, _, count = state
    change, excess = 0.0, _heat(problem, state) - most_heat
    while excess > 0:
        worst, least = NONE, np.inf
        for building in optional:
            gain, node = prize[building], building
            while node != PLANT and count[node] == 1:
                gain, node = gain - length[edge[node]] * prices[kind[edge[node]], 0], parent[node]
            if served[building] and gain < least * heat[building]:
                worst, least = building, gain / heat[building]
        if worst == NONE:
            break
        change, excess = change + _switch(problem, state, worst), excess - heat[worst]
    return change


@compiled
def _switch_buildings(problem: RoutingProblem, state: _State, optional: Indices, temperature: float) -> float:
    """Up to three at a time, so that one can make room for another. Returns the change of cost."""
    total, heat = 0.0, _heat(problem, state)
    for _ in range(min(SWITCHES, 2 * len(optional))):
        picked = [optional[np.random.randint(len(optional))] for _ in range(np.random.randint(1, 4))]
        change, more = 0.0, 0.0
        for building in picked:
            change += _switch(problem, state, building)
            more += problem.heat[building] * (1 if state.served[building] else -1)
        if change < _tolerance(temperature) and heat + more <= problem.most_heat:
            total, heat = total + change, heat + more
        else:
            for building in picked:
                _switch(problem, state, building)
    return total


@compiled
def _switch(problem: RoutingProblem, state: _State, building: int) -> float:
    _, length, kind, prices, capacity, per_kw, together, peak, prize, _, _, _ = problem
    parent, edge, _, served, load, count = state
    sign, node = -1 if served[building] else 1, building
    served[building], change = not served[building], -sign * prize[building]
    while node != PLANT:
        own = edge[node]
        for weight in (-1, 1):  # before and after
            if count[node]:
                sized = _per_metre(prices, capacity, kind[own], load[node] * together[count[node]])
                change += weight * length[own] * (sized + per_kw * load[node])
            if weight < 0:
                load[node], count[node] = load[node] + sign * peak[building], count[node] + sign
        node = parent[node]
    return change
