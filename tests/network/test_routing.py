"""The search and its bound against every tree of a small graph."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from district_model.network.routing import bound
from district_model.network.routing.annealing import best_tree
from district_model.network.routing.problem import RoutingProblem

BUILDINGS = 5
SEEDS = [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 60))]


def random_problem(seed):
    """Two rows of three forks, with a dead end, parallel edges and a ring. An odd seed has prices in steps."""
    random = np.random.default_rng(seed)
    forks = [(6, 7), (7, 8), (9, 10), (10, 11), (6, 9), (7, 10), (8, 11), (7, 8), (11, 12), (10, 10), (0, 6)]
    ends = np.array([*forks, *((at, random.integers(6, 13)) for at in range(1, BUILDINGS + 1))])
    peak = np.zeros(13)
    peak[1 : BUILDINGS + 1] = random.uniform(5, 60, BUILDINGS)
    in_steps = seed % 2
    return RoutingProblem(
        ends=ends,
        length=np.append(random.uniform(0, 100, len(forks)), random.uniform(1, 20, BUILDINGS)),
        kind=random.integers(0, 2, len(ends)),
        per_metre=np.array([[30.0, 40, 55], [0, 0, 70]]) if in_steps else np.array([[30.0], [45]]),
        capacity=np.array([40.0, 90, 400]) if in_steps else np.array([np.inf]),
        per_kw=0.0 if in_steps else random.uniform(0, 0.3),
        together=np.array([1, 1, 0.9, 0.85, 0.8, 0.7]) if in_steps else np.ones(BUILDINGS + 1),
        peak=peak,
        prize=peak * random.uniform(0, 160, 13),
        forced=(peak > 0) & (random.random(13) < (0, 0.3, 1)[seed % 3]),
        heat=2000 * peak,
        most_heat=2000 * peak.sum() * random.uniform(0.3, 0.9) if seed % 6 == 0 else np.inf,
    )


def least_by_trying_all(problem):
    streets = [edge for edge, ends in enumerate(problem.ends) if not problem.peak[ends].any()]
    services = [edge for edge in range(len(problem.ends)) if edge not in streets]
    least = np.inf
    for kept in combinations(streets, 7):
        graph = nx.MultiGraph([(*problem.ends[edge], {"edge": edge}) for edge in (*kept, *services)])
        if len(graph) < 13 or not nx.is_tree(graph):
            continue
        paths = nx.single_source_shortest_path(graph, 0)
        ways = {b: [graph[u][v][0]["edge"] for u, v in nx.utils.pairwise(paths[b])] for b in range(1, BUILDINGS + 1)}
        for served in (own for count in range(BUILDINGS + 1) for own in combinations(ways, count)):
            if any(problem.forced[b] for b in ways if b not in served):
                continue
            if problem.heat[list(served)].sum() > problem.most_heat:
                continue
            cost = sum(problem.prize[b] for b in ways if b not in served)
            for edge in {edge for b in served for edge in ways[b]}:
                peaks = [problem.peak[b] for b in served if edge in ways[b]]
                size = sum(sum(peaks) * problem.together[len(peaks)] > problem.capacity)
                cost += problem.length[edge] * (
                    problem.per_metre[problem.kind[edge], size] + problem.per_kw * sum(peaks)
                )
            least = min(least, cost)
    return least


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_is_the_cheapest_and_no_bound_lies_above_it(seed, monkeypatch):
    problem = random_problem(seed)
    least, searched = least_by_trying_all(problem), bound.lower_bound(problem)
    assert problem.cost(best_tree(problem)) == approx(least)
    assert searched <= least * (1 + 1e-6) if seed % 2 else searched == approx(least)
    monkeypatch.setattr(bound, "MOST_CHOICES", 0)
    assert bound.lower_bound(problem) <= least * (1 + 1e-6)


def town(seed, side, is_forced):
    """Blocks of uneven length, with up to three houses on each street."""
    random, grid = np.random.default_rng(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    edges, peaks = [], [0.0] * len(grid)
    for start, end in grid.edges:
        for _ in range(random.integers(0, 4)):
            edges += [(start, len(peaks)), (len(peaks), len(peaks) + 1)]
            start, peaks = len(peaks), [*peaks, 0.0, random.lognormal(2.7, 0.6)]
        edges.append((start, end))
    peak = np.array(peaks)
    costs = np.zeros(len(edges), np.int64), np.array([[47.6]]), np.array([np.inf]), 0.0015, np.ones(len(peak))
    return RoutingProblem(
        np.array(edges), random.uniform(5, 40, len(edges)), *costs, peak, 140 * peak, (peak > 0) & is_forced, peak
    )


@pytest.mark.slow
@pytest.mark.parametrize("is_forced", [True, False])
def test_a_town_of_over_a_thousand_buildings_is_within_one_percent_of_its_bound(is_forced):
    problem = town(1, 22, is_forced)
    assert 0.99 < bound.lower_bound(problem) / problem.cost(best_tree(problem)) <= 1
