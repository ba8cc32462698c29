"""The order in which the unknowns of a step are eliminated. It is worked out once, and serves all steps.

The Newton system has an unknown for each column and each row of the problem. Those of one step touch each other, the
rows that chain steps together (a storage's balance), and the timeless ones (sizes and annual rows). The last two kinds
are the step's ports. Eliminating each step leaves the reduced system of all ports: a band with a dense border.

Each part of a problem, such as a period, has a pattern and a band of its own. Their borders meet in one dense core.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from district_model.solver.banded.ordering import Slots, minimum_degree
from district_model.solver.problem import TIMELESS, Indices, LinearProblem, Mask, Vector

LANES = 128  # steps that are eliminated side by side, in the processor's vector registers
# Of a part's band and border together, and of the core. Beyond them, a general sparse factorisation is the better one.
WIDEST, WIDEST_CORE = 400, 2000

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
    band: int  # the entries of each place there with itself and the places that follow
    border: Vector  # those with the last places, as the problem gives them


class Structure(NamedTuple):
    patterns: list[Pattern]
    corners: list[Indices]  # of each: where the places of its border lie in the core
    unknowns: Table  # at each place of the core
    core: Vector  # the entries between timeless unknowns, above the diagonal


class _Entries(NamedTuple):
    """Between unknowns, which are the columns and then the rows."""

    row: Indices
    column: Indices
    value: Vector

    def among(self, kept: Mask) -> "_Entries":
        return _Entries(self.row[kept], self.column[kept], self.value[kept])


def structure_of(problem: LinearProblem) -> Structure | None:
    """None if the problem does not run in steps, or if its rows reach too far."""
    if (layout := problem.layout) is None:
        return None
    (rows, columns), matrix = problem.matrix.shape, problem.matrix.tocoo()
    cells, entries = layout.cells(columns, rows), _Entries(matrix.row + columns, matrix.col, matrix.data)
    is_equation = np.append(np.zeros(columns, bool), problem.row_lower == problem.row_upper)
    part = np.searchsorted(layout.parts, cells // layout.steps, side="right") - 1  # -1 for what is timeless
    part_of_entry, systems = np.maximum(part[entries.row], part[entries.column]), []
    for number, first in enumerate(layout.parts):
        own, has = entries.among(part_of_entry == number), part == number
        if has.any():
            has[own.row] = has[own.column] = True
            own_cells = np.where(part == number, cells - first * layout.steps, TIMELESS)
            systems.append(_System(has, own, own_cells, is_equation, layout.steps))
    timeless = np.flatnonzero(part < 0)
    size = len(timeless) + sum(system.last_of_chain for system in systems)
    if not systems or size > WIDEST_CORE or not all(system.is_banded for system in systems):
        return None
    # The last steps of all chains come first, and then all that is timeless.
    patterns, corners, place = [_pattern(system) for system in systems], [], np.zeros(len(cells), dtype=int)
    place[timeless], unknowns, taken = np.arange(size - len(timeless), size), np.zeros(size, dtype=np.uint32), 0
    for system, pattern in zip(systems, patterns, strict=True):
        corners.append(np.append(taken + np.arange(system.last_of_chain), place[system.unknowns[system.timeless]]))
        unknowns[corners[-1]] = pattern.reduced[len(pattern.reduced) - len(corners[-1]) :]
        taken += system.last_of_chain
    unknowns[taken:], core = timeless, np.zeros((size, size))
    between = entries.among(part_of_entry < 0)
    core[place[between.column], place[between.row]] = between.value
    return Structure(patterns, corners, unknowns, core)


def _pattern(system: "_System") -> Pattern:
    links, values = system.links_by_step()
    order, neighbours = minimum_degree(
        system.families(system.is_member), links, set(system.families(system.is_equation))
    )
    # The chained ports have the highest nodes, and come first.
    ports = sorted({node for nodes in neighbours for node in nodes if node >= system.first_port}, reverse=True)
    changing = sum(port >= system.first_chained_port for port in ports)
    number = {node: number for number, node in enumerate(order + ports)}
    slots = Slots([sorted(number[node] for node in nodes) for nodes in neighbours])
    pairs = np.array(slots.pairs, dtype=np.uint32).reshape(-1, 2) - len(order)
    return Pattern(
        system.unknowns_by_step(order),
        system.places_by_step(ports),
        values,
        _table(slots.of(number[one], number[other]) for one, other in links),
        _table(slots.starts),
        _table(slots.below),
        _table(slots.targets),
        pairs,
        changing,
        int(np.count_nonzero(pairs[:, 0] < changing)),
        *system.reduced(),
    )


class _System:
    """The unknowns of one part, with the timeless ones that it touches, and the matrix's entries between them.

    In the graph of a step, a member's node is its family. The timeless ports follow, and then the chained rows of each
    step within reach.
    """

    def __init__(self, has: Mask, entries: _Entries, cells: Indices, is_equation: Mask, steps: int) -> None:
        self.unknowns, number = np.append(np.flatnonzero(has), len(has)), np.cumsum(has) - 1  # the last is the spare
        self._family, self._step = family, step = np.divmod(cells[has], steps)
        self._row, self._column, self._value = row, column, _ = (
            number[entries.row],
            number[entries.column],
            entries.value,
        )
        is_timed = family >= 0
        lag = (step[row] - step[column] + steps // 2) % steps - steps // 2  # the shorter way round the year
        self._lag = np.where(is_timed[row] & is_timed[column], lag, 0)
        chained = np.unique(family[row[self._lag != 0]])
        self._is_chained, self._chained_a_step = np.isin(family, chained), len(chained)
        self._earliest, self._blocks = int(self._lag.min(initial=0)), -(-steps // LANES)

        self.steps, self.reach = steps, int(self._lag.max(initial=0)) - self._earliest
        self.band, self.timeless = (self.reach + 1) * len(chained), np.flatnonzero(~is_timed)
        self.is_member = is_timed & ~self._is_chained
        self.is_equation = self.is_member & is_equation[has]
        self.last_of_chain = self.reach * len(chained)
        self.first_port = int(family.max(initial=0)) + 1
        self.first_chained_port = self.first_port + len(self.timeless)

        self._node = family.copy()
        self._node[self.timeless] = self.first_port + np.arange(len(self.timeless))
        self._node[self._is_chained] = self.first_chained_port + np.searchsorted(chained, family[self._is_chained])
        self._is_in_a_step = self.is_member[row] | self.is_member[column]  # of the entries

    @property
    def is_banded(self) -> bool:
        is_narrow = 2 * self.band + len(self.timeless) <= WIDEST and 2 * self.reach < self.steps
        return is_narrow and bool(self.is_member.any())

    def families(self, among: Mask) -> list[int]:
        return np.flatnonzero(np.bincount(self._family[among])).tolist()

    def links_by_step(self) -> tuple[list[tuple[int, int]], Vector]:
        """The pairs of nodes that have an entry in any step, and those entries."""
        row, column, lag = (part[self._is_in_a_step] for part in (self._row, self._column, self._lag))
        row_node = self._node[row] + self._is_chained[row] * (lag - self._earliest) * self._chained_a_step
        nodes = self.first_chained_port + self.band
        links, link = _numbered(row_node * nodes + self._node[column], nodes**2)
        step, values = self._step[np.where(self.is_member[column], column, row)], self._by_step(len(links), 0.0)
        values[step // LANES, link, step % LANES] = self._value[self._is_in_a_step]
        return [divmod(link, nodes) for link in links.tolist()], values

    def unknowns_by_step(self, order: list[int]) -> Table:
        members, number = np.flatnonzero(self.is_member), np.zeros(self.first_port, dtype=int)
        number[order] = np.arange(len(order))
        step, unknowns = self._step[members], self._by_step(len(order), np.uint32(self.unknowns[-1]))
        unknowns[step // LANES, number[self._family[members]], step % LANES] = self.unknowns[members]
        return unknowns

    def places_by_step(self, ports: list[int]) -> Table:
        step = np.arange(self._blocks * LANES).reshape(-1, 1, LANES)
        return self._place(np.array(ports, dtype=int)[:, None], step + self._earliest).astype(np.uint32)

    def reduced(self) -> tuple[Table, int, Vector]:
        """The chain's last steps join the border, since they lead back to the first."""
        size, ports = self.steps * self._chained_a_step + len(self.timeless), np.flatnonzero(~self.is_member)
        unknowns = np.full(size, self.unknowns[-1], dtype=np.uint32)
        unknowns[self._place(self._node[ports], self._step[ports])] = self.unknowns[ports]
        border = np.zeros((size, len(self.timeless) + self.last_of_chain))
        ends = (end[~self._is_in_a_step] for end in (self._row, self._column))
        first, second = np.sort([self._place(self._node[end], self._step[end]) for end in ends], axis=0)
        border[first, second - size] = self._value[~self._is_in_a_step]  # the second is timeless
        return unknowns, max(self.band, 1), border

    def _place(self, port: Indices, step: Indices) -> Indices:
        """In the reduced system: the chain in the order of time, and then all that is timeless."""
        chain = self.steps * self._chained_a_step
        in_chain = (step * self._chained_a_step + port - self.first_chained_port) % max(chain, 1)
        return np.where(port < self.first_chained_port, chain + port - self.first_port, in_chain)

    def _by_step(self, items: int, empty: float | np.uint32) -> NDArray[Any]:
        return np.full((self._blocks, items, LANES), empty)


def _numbered(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """The keys that occur, and the number of each key among them. Unlike `np.unique`, it need not sort."""
    occurs: Mask = np.zeros(count, dtype=bool)
    occurs[keys] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[keys]


def _table(numbers: Iterable[int]) -> Table:
    return np.fromiter(numbers, dtype=np.uint32)
