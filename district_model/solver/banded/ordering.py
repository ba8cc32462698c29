"""Symbolic elimination on the small graph of one step."""

from itertools import combinations_with_replacement

import numpy as np


def minimum_degree(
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


class Slots:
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
