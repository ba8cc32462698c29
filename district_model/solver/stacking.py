"""Several problems side by side as one, tied together by columns that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, block_diag, dok_array

from district_model.solver.problem import TIMELESS, Layout, LinearProblem, Solution, Vector


class Shared(NamedTuple):
    """A column of the whole."""

    cost: float
    lower: float = 0.0
    upper: float = np.inf


class Tie(NamedTuple):
    """A column of one part is the sum of some shared ones, and has no cost of its own."""

    part: int
    column: int
    shared: Sequence[int]


@dataclass(frozen=True)
class Stack:
    """The columns and rows of the parts come first, and then the shared columns and the ties."""

    parts: Sequence[LinearProblem]
    weights: Sequence[float]  # of their costs
    ties: Sequence[Tie]
    problem: LinearProblem

    @classmethod
    def of(
        cls, parts: Sequence[LinearProblem], weights: Sequence[float], shared: Sequence[Shared], ties: Sequence[Tie]
    ) -> "Stack":
        starts = np.cumsum([0, *(len(part.cost) for part in parts)])
        cost = np.concatenate([weight * part.cost for weight, part in zip(weights, parts, strict=True)])
        picked, summed = dok_array((len(ties), starts[-1])), dok_array((len(ties), len(shared)))
        for row, tie in enumerate(ties):
            picked[row, starts[tie.part] + tie.column], cost[starts[tie.part] + tie.column] = 1, 0
            for column in tie.shared:
                summed[row, column] = -1
        prices, lower, upper = np.array(shared, dtype=float).reshape(-1, 3).T
        tied = np.zeros(len(ties))
        problem = LinearProblem(
            np.concatenate([cost, prices]),
            block_array([[block_diag([part.matrix for part in parts]), None], [picked, summed]], format="csr"),
            np.concatenate([*(part.row_lower for part in parts), tied]),
            np.concatenate([*(part.row_upper for part in parts), tied]),
            np.concatenate([*(part.lower for part in parts), lower]),
            np.concatenate([*(part.upper for part in parts), upper]),
            float(np.dot(weights, [part.offset for part in parts])),
            layout=_layout(parts),
        )
        return cls(parts, weights, ties, problem)

    def shared(self, by_column: Vector) -> Vector:
        return by_column[sum(len(part.cost) for part in self.parts) :]

    def tie_prices(self, duals: Vector) -> Vector:
        """What one more of each tied column is worth to the whole."""
        return -duals[len(duals) - len(self.ties) :]

    def part(self, number: int, solution: Solution, *, with_costs: bool = True) -> tuple[LinearProblem, Solution]:
        """Its share of a solution, and the problem of which that is the optimum: the tied columns have their prices."""
        part, weight = self.parts[number], self.weights[number]
        column, row = np.sum([(0, 0), *(before.matrix.shape[::-1] for before in self.parts[:number])], axis=0)
        cost = part.cost * with_costs
        for tie, price in zip(self.ties, self.tie_prices(solution.duals), strict=True):
            if tie.part == number:
                cost[tie.column] = price / weight
        x, duals = solution.x[column:][: len(cost)], solution.duals[row:][: len(part.row_lower)] / weight
        return replace(part, cost=cost, offset=part.offset * with_costs), replace(solution, x=x, duals=duals)


def _layout(parts: Sequence[LinearProblem]) -> Layout | None:
    """The parts share their steps, and each keeps families of its own."""
    layouts = [part.layout for part in parts if part.layout]
    if len(layouts) < len(parts) or len({layout.steps for layout in layouts}) > 1:
        return None
    steps, firsts, columns, rows = layouts[0].steps, [0], [], []
    for part, layout in zip(parts, layouts, strict=True):
        cells = layout.cells(len(part.cost), len(part.row_lower))
        cells = np.where(cells == TIMELESS, TIMELESS, cells + firsts[-1] * steps)
        columns.append(cells[: len(part.cost)])
        rows.append(cells[len(part.cost) :])
        firsts.append(max(firsts[-1], int(cells.max()) // steps + 1))
    return Layout(steps, np.concatenate(columns), np.concatenate(rows), tuple(firsts[:-1]))
