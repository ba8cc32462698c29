"""The Newton system as L·D·Lᵀ: each step by the common pattern, then each band with its border, and last the core.

Its diagonal is positive for the problem's columns and negative for its rows. Such a matrix can be eliminated in any
order (Vanderbei 1995, doi:10.1137/0805005), so no pivot is searched for.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from district_model.solver.banded.compiled import compiled
from district_model.solver.banded.pattern import LANES, Pattern, Structure
from district_model.solver.problem import Vector

THREADS = 2  # for the parts. Their sums keep their order, so the answer is the same on any machine
NEGLIGIBLE = 1e-100  # what fades along the chain is cut off here, since the processor is slow with the smallest numbers


class Factorisation:
    """Vectors have one spare element at their end, for the members that a step lacks."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._parts = structure, [_Part(pattern) for pattern in structure.patterns]
        self._pivots, self._core = np.empty((len(structure.core), 1)), np.empty_like(structure.core)
        self._each: Callable[..., Iterator[Any]] = ThreadPoolExecutor(THREADS).map if len(self._parts) > 1 else map

    def factorise(self, diagonal: Vector) -> None:
        structure = self._structure
        self._core[:] = structure.core
        for corner, left in zip(
            structure.corners, self._each(lambda part: part.factorise(diagonal), self._parts), strict=True
        ):
            self._core[np.ix_(corner, corner)] += left
        _eliminate_reduced(diagonal[structure.unknowns], self._pivots, self._core, len(self._core))

    def solve(self, vector: Vector) -> None:
        """The right-hand side is replaced by the solution."""
        structure = self._structure
        core = vector[structure.unknowns]
        for corner, left in zip(
            structure.corners, self._each(lambda part: part.forward(vector), self._parts), strict=True
        ):
            core[corner] += left
        _down(self._pivots, self._core, core, len(core))
        _up(self._pivots, self._core, core, len(core))
        list(self._each(lambda part, corner: part.backward(core[corner], vector), self._parts, structure.corners))
        vector[structure.unknowns] = core


class _Part:
    """Its steps and its band. What these leave in the places of its border goes to the core."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern, self._edge = pattern, len(pattern.border) - pattern.border.shape[1]
        self._steps = np.empty((len(pattern.values), len(pattern.below), LANES))
        self._band, self._border = np.empty((len(pattern.border), pattern.band)), np.empty_like(pattern.border)
        self._halfway, self._reduced = np.empty(pattern.unknowns.shape), np.empty(len(pattern.reduced))
        self._work = np.empty((len(pattern.below) + len(pattern.pairs) + pattern.ports.shape[1], LANES))

    def factorise(self, diagonal: Vector) -> Vector:
        pattern = self._pattern
        self._band[:], self._border[:], self._work[:] = 0, pattern.border, 0
        _eliminate_steps(pattern, diagonal, self._steps, self._band, self._border, self._work)
        _eliminate_reduced(diagonal[pattern.reduced], self._band, self._border, self._edge)
        return self._border[self._edge :]

    def forward(self, vector: Vector) -> Vector:
        pattern, reduced, edge = self._pattern, self._reduced, self._edge
        reduced[:edge], reduced[edge:], self._work[:] = vector[pattern.reduced[:edge]], 0, 0
        _forward(pattern, self._steps, vector, self._halfway, reduced, self._work)
        _down(self._band, self._border, reduced, edge)
        return reduced[edge:]

    def backward(self, corner: Vector, vector: Vector) -> None:
        pattern, reduced, edge = self._pattern, self._reduced, self._edge
        reduced[edge:] = corner
        _up(self._band, self._border, reduced, edge)
        _backward(pattern, self._steps, self._halfway, reduced, vector, self._work)
        vector[pattern.reduced[:edge]] = reduced[:edge]


@compiled
def _pivot(own: float, gained: float) -> float:
    """Elimination only moves a diagonal away from zero. Anything else is a rounding error."""
    return own + gained if own * gained > 0 else own - gained


@compiled
def _eliminate_steps(
    pattern: Pattern, diagonal: Vector, factor: Vector, band: Vector, border: Vector, work: Vector
) -> None:
    starts, targets, pairs, ports = pattern.starts, pattern.targets, pattern.pairs, pattern.ports
    columns, blocks, edge = factor.shape[1], len(factor), len(border) - border.shape[1]
    lanes = factor.shape[2]
    for block in range(blocks):
        done, values, unknowns = factor[block], pattern.values[block], pattern.unknowns[block]
        for slot in range(columns + pattern.changing_pairs):  # the other pairs add up over all blocks
            for lane in range(lanes):
                work[slot, lane] = 0.0
        for link in range(len(values)):
            slot = pattern.value_slots[link]
            for lane in range(lanes):
                work[slot, lane] = values[link, lane]
        update = 0
        for member in range(len(unknowns)):
            first, end = starts[member], starts[member + 1]
            for lane in range(lanes):
                done[first, lane] = 1 / _pivot(diagonal[unknowns[member, lane]], work[first, lane])
            for one in range(first + 1, end):
                for lane in range(lanes):
                    done[one, lane] = work[one, lane] * done[first, lane]
                for other in range(one, end):
                    slot = targets[update]
                    update += 1
                    for lane in range(lanes):
                        work[slot, lane] -= done[one, lane] * work[other, lane]
        for pair in range(pattern.changing_pairs if block < blocks - 1 else len(pairs)):
            for lane in range(lanes):
                low, high = ports[block, pairs[pair, 0], lane], ports[block, pairs[pair, 1], lane]
                if low > high:
                    low, high = high, low
                if high < edge:
                    band[low, high - low] += work[columns + pair, lane]
                else:
                    border[low, high - edge] += work[columns + pair, lane]


@compiled
def _eliminate_reduced(own: Vector, band: Vector, border: Vector, rows: int) -> None:
    """The first so many rows. Each keeps its entries, and the inverse of its pivot takes the band's first place."""
    size, width = border.shape
    edge = size - width
    for row in range(rows):
        first = max(row - edge + 1, 0)
        inverse = band[row, 0] = 1 / _pivot(own[row], band[row, 0] if row < edge else border[row, row - edge])
        entries = border[row]
        for column in range(width):
            if column < first or abs(entries[column]) < NEGLIGIBLE:
                entries[column] = 0.0
        near = min(band.shape[1], edge - row)
        for ahead in range(1, near):
            share, target = band[row, ahead] * inverse, border[row + ahead]
            for further in range(ahead, near):
                band[row + ahead, further - ahead] -= share * band[row, further]
            for column in range(width):
                target[column] -= share * entries[column]
        for one in range(first, width):
            share, target = entries[one] * inverse, border[edge + one]
            if share:
                for column in range(width):
                    target[column] -= share * entries[column]


@compiled
def _down(band: Vector, border: Vector, vector: Vector, rows: int) -> None:
    size, width = border.shape
    edge = size - width
    last = vector[edge:]
    for row in range(rows):
        value = vector[row] * band[row, 0]
        for ahead in range(1, min(band.shape[1], edge - row)):
            vector[row + ahead] -= band[row, ahead] * value
        for column in range(width):
            last[column] -= border[row, column] * value


@compiled
def _up(band: Vector, border: Vector, vector: Vector, rows: int) -> None:
    size, width = border.shape
    edge = size - width
    last = vector[edge:]
    for row in range(rows - 1, -1, -1):
        value = vector[row]
        for column in range(width):
            value -= border[row, column] * last[column]
        for ahead in range(1, min(band.shape[1], edge - row)):
            value -= band[row, ahead] * vector[row + ahead]
        vector[row] = value * band[row, 0]


@compiled
def _forward(pattern: Pattern, factor: Vector, vector: Vector, halfway: Vector, reduced: Vector, work: Vector) -> None:
    starts, below, members, ports = pattern.starts, pattern.below, halfway.shape[1], pattern.ports.shape[1]
    lanes = factor.shape[2]
    for block in range(len(factor)):
        done, unknowns, places, kept = factor[block], pattern.unknowns[block], pattern.ports[block], halfway[block]
        for member in range(members):
            first = starts[member]
            for lane in range(lanes):
                kept[member, lane] = work[member, lane] + vector[unknowns[member, lane]]
                work[member, lane] = 0.0
            for slot in range(first + 1, starts[member + 1]):
                row = below[slot]
                for lane in range(lanes):
                    work[row, lane] -= done[slot, lane] * kept[member, lane]
        for port in range(pattern.changing_ports if block < len(factor) - 1 else ports):
            for lane in range(lanes):
                reduced[places[port, lane]] += work[members + port, lane]
                work[members + port, lane] = 0.0


@compiled
def _backward(pattern: Pattern, factor: Vector, halfway: Vector, reduced: Vector, vector: Vector, work: Vector) -> None:
    starts, below, members, ports = pattern.starts, pattern.below, halfway.shape[1], pattern.ports.shape[1]
    lanes = factor.shape[2]
    for block in range(len(factor) - 1, -1, -1):
        done, unknowns, places, kept = factor[block], pattern.unknowns[block], pattern.ports[block], halfway[block]
        for port in range(pattern.changing_ports if block < len(factor) - 1 else ports):
            for lane in range(lanes):
                work[members + port, lane] = reduced[places[port, lane]]
        for member in range(members - 1, -1, -1):
            first = starts[member]
            for lane in range(lanes):
                work[member, lane] = kept[member, lane] * done[first, lane]
            for slot in range(first + 1, starts[member + 1]):
                row = below[slot]
                for lane in range(lanes):
                    work[member, lane] -= done[slot, lane] * work[row, lane]
            for lane in range(lanes):
                vector[unknowns[member, lane]] = work[member, lane]
