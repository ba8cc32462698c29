"""A linear problem as sparse matrices, and its solution."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

Vector = NDArray[np.float64]
Indices = NDArray[np.signedinteger]
Mask = NDArray[np.bool_]

FEASIBILITY_TOLERANCE = 1e-6  # the largest `violation` of a clean solution
TIMELESS = -1  # the step of a column that applies to all steps, such as a size
TYPICAL_QUANTILE, PEAK_QUANTILE = 0.75, 0.99  # of the values that a problem prescribes, which are mostly loads
# A variable is wide if its range is so many times both the typical and the peak value, and so many others' is too.
WIDE_OVER_TYPICAL, WIDE_OVER_PEAK, WIDE_COUNT = 1e3, 100, 1000
TIGHT = 1e-9  # the relative gap of an exact optimum
POLISHED = 1e-11  # at this gap the sizes are so exact that the crossover's first attempt succeeds
WIDE_GAP = 1e-6  # where rounding errors stop an interior point method, if some variables are wide
LEAST_RESIDUAL, RESIDUAL_PER_GAP = 1e-8, 1e-2  # its tolerance on the rows, which widens with the gap


@dataclass(frozen=True)
class Layout:
    """Where columns and rows stand in time: each has the cell family · steps + step, or is TIMELESS.

    Those that are added to a problem later need no cell, and are timeless.
    """

    steps: int
    columns: Indices
    rows: Indices
    parts: tuple[int, ...] = (0,)  # the first family of each; two parts meet only in what is timeless

    def kept(self, columns: Mask | None = None, rows: Mask | None = None) -> "Layout":
        own = [
            cells if kept is None else cells[kept[: len(cells)]]
            for cells, kept in ((self.columns, columns), (self.rows, rows))
        ]
        return Layout(self.steps, own[0], own[1], self.parts)

    def cells(self, columns: int, rows: int) -> Indices:
        """Of so many columns, and then of so many rows."""
        cells = np.full(columns + rows, TIMELESS, dtype=np.int32)
        cells[: len(self.columns)], cells[columns : columns + len(self.rows)] = self.columns, self.rows
        return cells

    def steps_of(self, columns: Indices) -> Indices:
        cells = np.append(self.columns, TIMELESS)[np.minimum(columns, len(self.columns))]
        return np.where(cells == TIMELESS, TIMELESS, cells % self.steps)


@dataclass(frozen=True)
class LinearProblem:
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    cost: Vector
    matrix: csr_array
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    offset: float = 0.0
    integer: Mask | None = None
    layout: Layout | None = None
    guess: Vector | None = None  # of x, from which the simplex method starts

    def objective(self, x: Vector) -> float:
        return float(self.cost @ x) + self.offset

    def reduced_cost(self, duals: Vector) -> Vector:
        return self.cost - self.matrix.T @ duals

    def dual_objective(self, x: Vector, duals: Vector) -> float:
        """The lower bound that the duals prove. Where one is off by a tolerance, x stands in for a bound."""
        total = self.offset
        for prices, lower, upper, value in (
            (duals, self.row_lower, self.row_upper, self.matrix @ x),
            (self.reduced_cost(duals), self.lower, self.upper, x),
        ):
            bound = np.where(prices > 0, lower, upper)
            total += float(prices @ np.where(np.isfinite(bound), bound, value))
        return total

    def rows_with(self, columns: Mask) -> Mask:
        """The rows in which any of these columns has an entry."""
        return abs(self.matrix) @ np.where(columns, 1.0, 0.0) > 0

    def with_rows_times(self, factors: Vector) -> "LinearProblem":
        """The same problem, in other units for each row. It keeps its `scale` and `wide`."""
        matrix = self.matrix
        data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
        matrix = csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
        scaled = replace(self, matrix=matrix, row_lower=self.row_lower * factors, row_upper=self.row_upper * factors)
        vars(scaled).update(scale=self.scale, wide=self.wide)
        return scaled

    def with_column(self, entries: Vector, cost: float, lower: float, upper: float) -> "LinearProblem":
        matrix = hstack([self.matrix, csr_array(entries[:, None])], format="csr")
        bounds = np.append(self.lower, lower), np.append(self.upper, upper)
        rows = matrix, self.row_lower, self.row_upper
        return LinearProblem(np.append(self.cost, cost), *rows, *bounds, self.offset, layout=self.layout)

    @cached_property
    def scale(self) -> float:
        """A typical magnitude of the variables."""
        ceilings = np.concatenate([self.row_upper, self.upper])  # all that is left of loads which may be shed
        ceilings = ceilings[np.isfinite(ceilings) & (ceilings > 0)]
        return self._prescribed(TYPICAL_QUANTILE) or (float(np.median(ceilings)) if len(ceilings) else 1.0)

    @cached_property
    def wide(self) -> Mask:
        """A long family of variables that range far wider than the rest, as a seasonal storage's content does."""
        usual = max(WIDE_OVER_TYPICAL * self.scale, WIDE_OVER_PEAK * (self._prescribed(PEAK_QUANTILE) or np.inf))
        wide = np.isfinite(self.lower) & np.isfinite(self.upper) & (self.upper > usual)
        return wide if np.count_nonzero(wide) > WIDE_COUNT else np.zeros_like(wide)

    @cached_property
    def switches(self) -> Mask:
        """The variables between 0 and 1, which are binary or the relaxation of that."""
        return (self.lower == 0) & (self.upper == 1)

    def _prescribed(self, quantile: float) -> float | None:
        """Of the values that the rows prescribe, or else the bounds. A row of switches says nothing of magnitudes."""
        measures = self.rows_with(~self.switches)
        for lower, upper in ((self.row_lower[measures], self.row_upper[measures]), (self.lower, self.upper)):
            if len(prescribed := np.abs(np.concatenate([lower[lower > 0], upper[upper < 0]]))):
                return float(np.quantile(prescribed, quantile, method="lower"))
        return None

    @cached_property
    def price(self) -> float:
        """A typical magnitude of the costs."""
        prices = np.abs(self.cost[self.cost != 0])
        return float(np.median(prices)) if len(prices) else 1.0

    def violation(self, x: Vector) -> float:
        """The worst breach of a row or a bound, relative to the size of the terms in it."""
        activity, scale = self.matrix @ x, self.scale
        rows = np.maximum(self.row_lower - activity, activity - self.row_upper) / (abs(self.matrix) @ np.abs(x) + scale)
        bounds = np.maximum(self.lower - x, x - self.upper) / (np.abs(x) + scale)
        return float(max(rows.max(initial=0), bounds.max(initial=0)))


class Tolerance(NamedTuple):
    """Where an interior point method may end."""

    gap: float  # relative
    residual: float  # of a row or a dual
    aim: float  # the gap that it goes on to while that is easy

    @classmethod
    def of(cls, problem: LinearProblem, gap: float) -> "Tolerance":
        if problem.wide.any():
            return cls(max(gap, WIDE_GAP), max(WIDE_GAP, gap * RESIDUAL_PER_GAP), max(gap, WIDE_GAP))
        return cls(gap, max(LEAST_RESIDUAL, gap * RESIDUAL_PER_GAP), POLISHED if gap <= TIGHT else gap)


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FAILED = "failed"


@dataclass(frozen=True)
class Solution:
    """A row's dual is the change of the objective for each unit by which the row's bound rises."""

    status: Status
    method: str  # how it was found, or why it was not, for the user
    x: Vector = field(default_factory=lambda: np.empty(0))
    duals: Vector = field(default_factory=lambda: np.empty(0))
    is_clean: bool = True  # False for an interior point that is only nearly optimal
    bound: float = -np.inf  # with integer variables: no solution costs less
