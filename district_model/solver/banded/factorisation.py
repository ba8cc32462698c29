"""The Newton system as L·D·Lᵀ: each step by the common pattern, and then the band with its border.

Its diagonal is positive for the problem's columns and negative for its rows. Such a matrix can be eliminated in any
order (Vanderbei 1995, doi:10.1137/0805005), so no pivot is searched for.
"""

import numpy as np

from district_model.solver.banded.compiled import compiled
from district_model.solver.banded.pattern import LANES, Pattern
from district_model.solver.problem import Vector

NEGLIGIBLE = 1e-100  # what fades along the chain is cut off here, since the processor is slow with the smallest numbers


class Factorisation:
    """Vectors have one spare element at their end, for the members that a step lacks."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = pattern
        self._steps = np.empty((len(pattern.values), len(pattern.below), LANES))
        self._band, self._border = np.empty((len(pattern.border), pattern.band)), np.empty_like(pattern.border)
        self._halfway = np.empty(pattern.unknowns.shape)
        self._work = np.empty((len(pattern.below) + len(pattern.pairs) + pattern.ports.shape[1], LANES))

    def factorise(self, diagonal: Vector) -> None:
        pattern = self._pattern
        own = diagonal[pattern.reduced]
        self._band[:], self._border[:] = 0, pattern.border
        self._work[:] = 0
        _eliminate_steps(pattern, diagonal, self._steps, self._band, self._border, self._work)
        _eliminate_reduced(own, self._band, self._border)

    def solve(self, vector: Vector) -> None:
        """The right-hand side is replaced by the solution."""
        pattern = self._pattern
        reduced = vector[pattern.reduced]
        self._work[:] = 0
        _forward(pattern, self._steps, vector, self._halfway, reduced, self._work)
        _solve_reduced(self._band, self._border, reduced)
        _backward(pattern, self._steps, self._halfway, reduced, vector, self._work)
        vector[pattern.reduced] = reduced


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
def _eliminate_reduced(own: Vector, band: Vector, border: Vector) -> None:
    """Each row keeps its entries, and the inverse of its pivot takes the first place of the band."""
    size, width = border.shape
    edge = size - width
    for row in range(size):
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
def _solve_reduced(band: Vector, border: Vector, vector: Vector) -> None:
    size, width = border.shape
    edge = size - width
    last = vector[edge:]
    for row in range(size):
        value = vector[row] * band[row, 0]
        for ahead in range(1, min(band.shape[1], edge - row)):
            vector[row + ahead] -= band[row, ahead] * value
        for column in range(width):
            last[column] -= border[row, column] * value
    for row in range(size - 1, -1, -1):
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
