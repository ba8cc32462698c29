"""The routing of networks against the best known trees. Needs nothing else running.

python benchmarks/networks.py FOLDER [FOLDER ...] [--linear STUDY.xlsx]

Each folder has nodes.csv (id, kind, peak_kw, heat_kwh; the plant is node 0) and edges.csv (u, v, length_m). It may
have best_all.csv and best_choose.csv, with the edges u, v of the best known trees.
"""

import argparse
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from measuring import measure, median
from run import linear_example

from district_model.economics.annuity import annuity_factor
from district_model.network.routing.annealing import best_tree
from district_model.network.routing.bound import lower_bound
from district_model.network.routing.problem import RoutingProblem

ANNUITY = annuity_factor(0.08, 40)
PER_METRE, PER_KW = 567.335, 0.018377  # EUR, the defaults of topotherm
OWN_HEATING = 0.07  # EUR/kWh


def problem_of(folder: Path, mode: str) -> RoutingProblem:
    nodes, edges = pd.read_csv(folder / "nodes.csv").sort_values("id"), pd.read_csv(folder / "edges.csv")
    peak = nodes.peak_kw.to_numpy(float, copy=True)
    return RoutingProblem(
        ends=np.ascontiguousarray(np.searchsorted(nodes.id, edges[["u", "v"]].to_numpy())),
        length=edges.length_m.to_numpy(float, copy=True),
        kind=np.zeros(len(edges), np.int64),
        per_metre=np.array([[ANNUITY * PER_METRE]]),
        capacity=np.array([np.inf]),
        per_kw=ANNUITY * PER_KW,
        together=np.ones(len(nodes)),
        peak=peak,
        prize=OWN_HEATING * nodes.heat_kwh.to_numpy(float),
        forced=(peak > 0) & (mode == "all"),
        heat=nodes.heat_kwh.to_numpy(float, copy=True),
    )


def cost_of(folder: Path, pairs: list[tuple[int, int]]) -> float:
    """Of a tree given by its edges, worked out apart from the program."""
    import networkx as nx

    nodes, edges = pd.read_csv(folder / "nodes.csv", index_col="id"), pd.read_csv(folder / "edges.csv")
    lengths = {frozenset((u, v)): m for u, v, m in edges.sort_values("length_m")[["u", "v", "length_m"]].values[::-1]}
    tree, load, cost = nx.Graph(pairs), nodes.peak_kw.to_dict(), 0.0
    tree.add_node(0)
    assert nx.is_tree(tree)
    for above, below in reversed(list(nx.bfs_edges(tree, 0))):
        cost += ANNUITY * lengths[frozenset((above, below))] * (PER_METRE + PER_KW * load[below])
        load[above] += load[below]
    return cost + OWN_HEATING * nodes.heat_kwh.drop(list(tree)).sum()


def row_of(folder: Path, mode: str, linear_seconds: float) -> str:
    problem, started = problem_of(folder, mode), perf_counter()
    tree = best_tree(problem)
    routed = perf_counter()
    bound, seconds = lower_bound(problem), perf_counter() - started
    ids = np.sort(pd.read_csv(folder / "nodes.csv").id)
    cost, against = cost_of(folder, ids[problem.ends[tree.edge[tree.fed]]].tolist()), ""
    if (known := folder / f"best_{mode}.csv").exists():
        against = f"{cost / cost_of(folder, pd.read_csv(known)[['u', 'v']].values.tolist()) - 1:+z.3%}"
    cells = (
        f"{folder.name}, {(problem.peak > 0).sum():,}",
        mode,
        f"{cost:,.0f}",
        against,
        f"{1 - bound / cost:z.3%}",
        f"{routed - started:.1f} s",
        f"{seconds:.1f} s",
        f"{seconds / linear_seconds:.2f}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--linear", type=Path, help="the linear benchmark; default: that of run.py")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        study = arguments.linear or linear_example(Path(name) / "linear.xlsx")
        command = ("-m", "district_model", "run", study, "-o", Path(name) / "report.xlsx", "--json", "--fresh")
        linear = median([measure(*command) for _ in range(3)])
    best_tree(problem_of(min(arguments.folders, key=lambda one: (one / "edges.csv").stat().st_size), "all"))  # compiles
    print(f"The linear benchmark takes {linear.seconds:.1f} s.\n")
    print("| Graph, buildings | Mode | EUR/a | To the best known | Gap | Route | With bound | Times the linear run |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for folder in arguments.folders:
        for mode in ("all", "choose"):
            print(row_of(folder, mode, linear.seconds), flush=True)


if __name__ == "__main__":
    main()
