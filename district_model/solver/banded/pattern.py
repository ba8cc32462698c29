"""The order in which the unknowns of a step are eliminated. It is worked out once, and serves all steps.

The Newton system has an unknown for each column and each row of the problem. Those of one step touch each other, the
rows that chain steps together (a storage's balance), and the timeless ones (sizes and annual rows). The last two kinds
are the step's ports. Eliminating each step leaves the reduced system of all ports: a band with a dense border.
"""

from collections.abc import Iterable
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from district_model.solver.problem import Indices, LinearProblem, Mask, Vector

LANES = 128  # steps that are eliminated side by side, in the processor's vector registers
WIDEST = 400  # band and border together; beyond it, a general sparse factorisation is the better one

Table = NDArray[np.uint32]  # unsigned, so that the compiled code need not look for negative indices


class Pattern(NamedTuple):
    """A step's members are numbered in the order of their elimination, and its ports after them.

    A slot holds one entry of the step's matrix: first each member's column, from its diagonal down, and then the pairs
    of ports. Tables by step have the axes (block of steps, item, lane).
    """

    unknowns: Table  # by step and member; one past the last unknown where a step lacks the member
    ports: Table  # by step and port: the place in the reduced system
    values: Vector  # by step: the entries of the problem's matrix
    value_slots: Table
    starts: Table  # the first slot of each member's column
    below: Table  # the member or port in the row of each slot
    targets: Table  # the slot that each pair of entries of a column updates, column by column
    pairs: Table  # the two ports of each slot after the columns
    changing_ports: int  # the first so many differ from step to step, and the rest are timeless
    changing_pairs: int  # the first so many have such a port
    reduced: Table  # the unknown at each place of the reduced system
    band: Vector  # the problem's own entries there: for each place, those with itself and the places that follow
    border: Vector  # and those with the last places


def pattern_of(problem: LinearProblem) -> Pattern | None:
    """None if the problem does not run in steps, or if its rows reach too far."""
    if problem.layout is None:
        return None
    steps, columns = problem.layout.steps, len(problem.cost)
    family, step = np.divmod(problem.layout.cells(columns, len(problem.row_lower)), steps)
    entries = problem.matrix.tocoo()
    row, column = entries.row + columns, entries.col
    is_timed = family >= 0
    lag = np.where(is_timed[row] & is_timed[column], (step[row] - step[column] + steps // 2) % steps - steps // 2, 0)
    chained = np.unique(family[row[lag != 0]])
    is_member = is_timed & ~np.isin(family, chained)
    reach = int(lag.max(initial=0) - lag.min(initial=0))
    width, timeless = (reach + 1) * len(chained), np.flatnonzero(~is_timed)
    if 2 * width + len(timeless) > WIDEST or 2 * reach >= steps or not is_member.any():
        return None

    # The chain runs in the order of time. Its last steps join the border, since they lead back to the first.
    chain, is_chained = steps * len(chained), is_timed & ~is_member
    place = np.zeros(len(step), dtype=np.int32)
    place[is_chained] = step[is_chained] * len(chained) + np.searchsorted(chained, family[is_chained])
    place[timeless] = chain + np.arange(len(timeless))
    reduced = np.full(chain + len(timeless), len(step), dtype=np.uint32)
    reduced[place[~is_member]] = np.flatnonzero(~is_member)
    is_own = is_member[row] | is_member[column]
    band, border = (
        np.zeros((len(reduced), max(width, 1))),
        np.zeros((len(reduced), len(timeless) + reach * len(chained))),
    )
    first, second = np.sort([place[row[~is_own]], place[column[~is_own]]], axis=0)
    border[first, second - len(reduced)] = entries.data[~is_own]  # one of the two is timeless

    # Each unknown's node in the graph of a step: a family, a timeless port, or a chained port at some distance in time.
    row, column, lag, data = row[is_own], column[is_own], lag[is_own], entries.data[is_own]
    families, earliest = int(family.max()) + 1, int(lag.min(initial=0))
    node = np.where(
        is_member, family, families + np.where(is_timed, place % max(len(chained), 1) + len(timeless), place - chain)
    )
    row_node = node[row] + np.where(is_chained[row], (lag - earliest) * len(chained), 0)
    nodes = families + len(timeless) + width
    links, link_of = _numbered(row_node * nodes + node[column], nodes**2)
    members, _ = _numbered(family[is_member], families)
    is_equation = np.concatenate([np.zeros(columns, dtype=bool), problem.row_lower == problem.row_upper])
    linked = [divmod(link, nodes) for link in links.tolist()]
    order, later = _minimum_degree(members.tolist(), linked, set(np.unique(family[is_equation & is_member]).tolist()))
    ports = sorted({other for others in later for other in others if other >= families}, reverse=True)
    number = {node: number for number, node in enumerate(order + ports)}
    slots = _Slots([sorted(number[other] for other in others) for others in later])

    blocks = -(-steps // LANES)
    unknowns = np.full((blocks, len(order), LANES), len(step), dtype=np.uint32)
    member_number = np.zeros(families, dtype=int)
    member_number[order] = np.arange(len(order))
    unknowns[step[is_member] // LANES, member_number[family[is_member]], step[is_member] % LANES] = np.flatnonzero(
        is_member
    )
    values, owner = np.zeros((blocks, len(links), LANES)), np.where(is_member[column], step[column], step[row])
    values[owner // LANES, link_of, owner % LANES] = data
    port = np.array(ports, dtype=int)[:, None] - families - len(timeless)  # below zero for a timeless one
    at = np.arange(blocks * LANES).reshape(blocks, 1, LANES)
    places = np.where(port < 0, len(reduced) + port, ((at + earliest) * len(chained) + port) % max(chain, 1))
    pairs = np.array(slots.pairs, dtype=np.uint32).reshape(-1, 2) - len(order)
    return Pattern(
        unknowns,
        places.astype(np.uint32),
        values,
        _table(slots.of(number[one], number[other]) for one, other in linked),
        _table(slots.starts),
        _table(slots.below),
        _table(slots.targets),
        pairs,
        int(np.count_nonzero(port >= 0)),
        int(np.count_nonzero(pairs[:, 0] < np.count_nonzero(port >= 0))),
        reduced,
        band,
        border,
    )


def _numbered(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """The keys that occur, and the number of each key among them. Unlike `np.unique`, it need not sort."""
    occurs: Mask = np.zeros(count, dtype=bool)
    occurs[keys] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[keys]


def _minimum_degree(
    members: list[int], links: list[tuple[int, int]], equations: set[int]
) -> tuple[list[int], list[set[int]]]:
    """The order that adds few entries, and each member's neighbours when its turn comes.

    An equation has no diagonal of its own to divide by, so it waits for its columns.
    """
    neighbours: dict[int, set[int]] = {member: set() for member in members}
    for link in links:
        for one, other in (link, link[::-1]):
            neighbours.get(one, set()).add(other)
    awaited = {equation: set(neighbours[equation]) for equation in equations}
    order, later = [], []
    while neighbours:
        ready = (member for member in neighbours if neighbours.keys().isdisjoint(awaited.get(member, ())))
        order.append(member := min(ready, key=lambda member: len(neighbours[member])))
        later.append(others := neighbours.pop(member))
        for other in others & neighbours.keys():
            neighbours[other] = (neighbours[other] | others) - {member, other}
    return order, later


class _Slots:
    """The numbering of a step's entries, from what lies below the diagonal in each member's column."""

    def __init__(self, columns: list[list[int]]) -> None:
        entries = [(member, row) for member, rows in enumerate(columns) for row in (member, *rows)]
        updates = [pair for rows in columns for pair in combinations_with_replacement(rows, 2)]
        self.pairs = sorted({pair for pair in updates if pair[0] >= len(columns)})
        self._slots = {pair: slot for slot, pair in enumerate(entries + self.pairs)}
        self.starts = np.cumsum([0, *(1 + len(rows) for rows in columns)])
        self.below = [row for _, row in entries]
        self.targets = [self._slots[pair] for pair in updates]

    def of(self, one: int, other: int) -> int:
        return self._slots[min(one, other), max(one, other)]


def _table(numbers: Iterable[int]) -> Table:
    return np.fromiter(numbers, dtype=np.uint32)
