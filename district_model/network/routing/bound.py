"""A cost that no tree can beat, from a directed model in which each node that is used has one arc that feeds it.

A small graph gets whole arcs, flows and the steps of the prices, which can prove a tree optimal. A large one gets the
linear relaxation, with a straight line below the prices and each load on its shortest way.
"""

from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array
from scipy.sparse.csgraph import connected_components

from district_model.core.timeline import FloatArray
from district_model.network.routing.problem import PLANT, Indices, Mask, RoutingProblem, shortest_paths

MOST_CHOICES = 6000  # arcs times their sizes, in a graph that counts as small
SECONDS = 4.0  # for its search, after which the bound so far holds
CUT_ROUNDS = 10
THRESHOLDS = (1e-6, 0.3, 0.6)  # above which an arc counts as built, in the search for loops that nothing feeds
SMALL_LOAD = 0.05  # of the most on an arc; the line may pass the price of such a load, and is then lowered
PROVED = 1e-7


class _Arcs(NamedTuple):
    tail: Indices
    head: Indices
    edge: Indices
    least: FloatArray  # kW behind it, if it is built
    most: FloatArray
    behind: Indices  # the buildings behind it if that is known, and else 0

    def only(self, kept: Indices | Mask) -> "_Arcs":
        return _Arcs(*(own[kept] for own in self))  # type: ignore[arg-type]


def lower_bound(problem: RoutingProblem) -> float:
    """EUR/a."""
    arcs, tops = _arcs(problem), _largest_loads(problem)
    # A larger size may be cheaper, as where a pipe lies already, and a load may need it.
    prices = np.minimum.accumulate(problem.per_metre[:, ::-1], axis=1)[:, ::-1][problem.kind[arcs.edge]]
    reach = np.minimum(tops, arcs.most[:, None])
    fits = (tops >= arcs.least[:, None]) & (np.append(-1.0, tops[:-1]) < arcs.most[:, None])
    known = np.flatnonzero(arcs.behind)
    size = problem.sizes(arcs.most[known] * problem.together[arcs.behind[known]])
    fits[known], reach[known] = False, arcs.most[known, None]
    fits[known, size], prices[known, size] = True, problem.per_metre[problem.kind[arcs.edge[known]], size]
    prices = prices * problem.length[arcs.edge, None]
    relaxed = _relaxed(problem, arcs, np.where(fits, prices, np.inf), reach)
    if fits.sum() > MOST_CHOICES:
        return relaxed
    return max(relaxed, _searched(problem, arcs.only(np.nonzero(fits)[0])._replace(most=reach[fits]), prices[fits]))


def _largest_loads(problem: RoutingProblem) -> FloatArray:
    """For each size, a sum of peaks above which no set of buildings fits into it."""
    peaks = np.sort(problem.peak[problem.peak > 0])
    room = problem.capacity[:, None] / problem.together[1 : len(peaks) + 1] * (1 + PROVED)
    tops = np.where(np.cumsum(peaks) <= room, np.minimum(room, np.cumsum(peaks[::-1])), 0.0).max(axis=1)
    return np.append(tops[:-1] * (1 + PROVED), np.inf)


def _arcs(problem: RoutingProblem) -> _Arcs:
    """An edge of a dead end has one way, and a load between that of its forced buildings and that of all."""
    ends, peak, nodes = problem.ends, problem.peak, len(problem.peak)
    behind = np.column_stack([peak * problem.forced, peak, problem.forced, peak > 0])
    is_left, rows = ends[:, 0] != ends[:, 1], []
    while True:
        degree = np.bincount(ends[is_left].ravel(), minlength=nodes)
        edges, sides = np.nonzero(((degree == 1) & (np.arange(nodes) != PLANT))[ends] & is_left[:, None])
        if not len(edges):
            break
        leaves, stems, is_left[edges] = ends[edges, sides], ends[edges, 1 - sides], False
        least, most, forced, count = behind[leaves].T
        count = np.where((forced == count) | (count == 1), count, 0)
        rows.append(np.column_stack([stems, leaves, edges, least, most, count])[most > 0])
        np.add.at(behind, stems, behind[leaves])
    edges, whole = np.flatnonzero(is_left), peak.sum() - behind[PLANT, 1]
    for tails, heads in (ends[edges].T, ends[edges].T[::-1]):
        own = [tails, heads, edges, behind[heads, 0], np.full(len(edges), whole), np.zeros(len(edges))]
        rows.append(np.column_stack(own)[(heads != PLANT) & (whole > 0)])
    tail, head, edge, least, most, count = np.vstack(rows).T
    return _Arcs(tail.astype(int), head.astype(int), edge.astype(int), least, most, count.astype(int))


def _searched(problem: RoutingProblem, arcs: _Arcs, prices: FloatArray) -> float:
    """Its columns are the arcs, the nodes, and the flow on each arc."""
    nodes, count = len(problem.peak), len(arcs.tail)
    highs = _model(problem, arcs, prices, -problem.prize)
    highs.addVars(count, np.zeros(count), arcs.most)
    flows = np.arange(count + nodes, 2 * count + nodes)
    highs.changeColsCost(count, flows, problem.per_kw * problem.length[arcs.edge])
    net = _incidence(arcs.head, nodes) - _incidence(arcs.tail, nodes)
    blocks = [[diags_array(-arcs.most), None, eye_array(count)], [None, diags_array(-problem.peak), net]]
    matrix = block_array(blocks, format="csr")
    _add_rows(highs, matrix[:count], -np.inf, 0.0)
    _add_rows(highs, matrix[count + 1 :], 0.0, 0.0)
    highs.setOptionValue("time_limit", SECONDS)
    relaxed = _with_cuts(highs, arcs, nodes)
    if (left := SECONDS - highs.getRunTime()) <= 0:
        return relaxed
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    highs.setOptionValue("mip_rel_gap", PROVED)
    highs.setOptionValue("time_limit", left)  # its search has a clock of its own
    highs.run()
    return max(relaxed, highs.getInfo().mip_dual_bound)


def _relaxed(problem: RoutingProblem, arcs: _Arcs, prices: FloatArray, reach: FloatArray) -> float:
    """`prices` and `reach` are the EUR/a and the most kW of each arc in each size."""
    rises = (prices - prices.min(axis=1, keepdims=True)) / np.maximum(reach, PROVED)
    slope = np.full(len(problem.length), np.inf)
    np.minimum.at(slope, arcs.edge, np.where(reach >= SMALL_LOAD * arcs.most[:, None], rises, np.inf).min(axis=1))
    slope[np.isinf(slope)] = 0.0
    fixed = (prices - slope[arcs.edge, None] * reach).min(axis=1)
    _, distance = shortest_paths(problem.ends, slope + problem.per_kw * problem.length, problem.forced)
    return _with_cuts(_model(problem, arcs, fixed, problem.peak * distance - problem.prize), arcs, len(distance))


def _model(problem: RoutingProblem, arcs: _Arcs, on_arcs: FloatArray, on_nodes: FloatArray) -> highspy.Highs:
    """A node is fed once if it is used. An edge is built in one way at most, and only from a node that is used."""
    nodes, count = len(problem.peak), len(arcs.tail)
    highs = highspy.Highs()
    highs.silent()
    least = np.concatenate([np.zeros(count), problem.forced | (np.arange(nodes) == PLANT)])
    highs.addVars(count + nodes, least, np.ones(count + nodes))
    highs.changeColsCost(count + nodes, np.arange(count + nodes), np.concatenate([on_arcs, on_nodes]))
    highs.changeObjectiveOffset(float(problem.prize.sum()))
    _add_rows(highs, block_array([[_incidence(arcs.head, nodes), -eye_array(nodes)]], format="csr")[1:], 0.0, 0.0)
    if problem.most_heat < np.inf:
        most = max(problem.most_heat, problem.heat[problem.forced].sum())
        _add_rows(highs, csr_array(np.append(np.zeros(count), problem.heat / max(most, 1.0))[None]), -np.inf, 1.0)
    edges, tails = np.unique(np.column_stack([arcs.edge, arcs.tail]), axis=0).T
    both_ways = _incidence(arcs.edge, len(problem.length))[edges]
    _add_rows(highs, block_array([[both_ways, -_incidence(tails, nodes).T]], format="csr"), -np.inf, 0.0)
    return highs


def _with_cuts(highs: highspy.Highs, arcs: _Arcs, nodes: int) -> float:
    """The relaxation, in which a group of nodes must be fed from outside as much as any of them is used."""
    bound = 0.0
    for _ in range(CUT_ROUNDS):
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        bound = max(highs.getInfo().objective_function_value, 0.0)
        built, used, _ = np.split(np.array(highs.getSolution().col_value), np.cumsum([len(arcs.tail), nodes]))
        cuts = [_unfed(arcs, built, used, threshold) for threshold in THRESHOLDS]
        if not any(cut.shape[0] for cut in cuts):
            break
        for cut in cuts:
            _add_rows(highs, cut, 0.0, np.inf)
    return bound


def _unfed(arcs: _Arcs, built: FloatArray, used: FloatArray, threshold: float) -> csr_array:
    """A row for each loop that gets too little."""
    nodes, on = len(used), arcs.only(built > threshold)
    graph = csr_array((np.ones(len(on.tail)), (on.tail, on.head)), shape=(nodes, nodes))
    groups, group = connected_components(graph, connection="strong")
    entering = _incidence(group[arcs.head], groups) @ diags_array(1.0 * (group[arcs.head] != group[arcs.tail]))
    fullest, by_use = np.zeros(groups, int), np.argsort(used)
    fullest[group[by_use]] = by_use
    is_short = (entering @ built < used[fullest] - 0.01) & (np.arange(groups) != group[PLANT])
    return block_array([[entering, -_incidence(fullest, nodes).T]], format="csr")[np.flatnonzero(is_short)]


def _incidence(rows: Indices, count: int) -> csr_array:
    """A 1 in this row of each column."""
    return csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(count, len(rows)))


def _add_rows(highs: highspy.Highs, matrix: csr_array, lower: float, upper: float) -> None:
    matrix.eliminate_zeros()
    count = matrix.shape[0]
    limits = np.full(count, lower), np.full(count, upper)
    highs.addRows(count, *limits, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
