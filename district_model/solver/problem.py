"""A linear programme as sparse matrices, and its solution."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Problem:
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    cost: Vector
    matrix: csr_array
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    offset: float = 0.0

    def objective(self, x: Vector) -> float:
        return float(self.cost @ x) + self.offset

    def reduced_cost(self, duals: Vector) -> Vector:
        return self.cost - self.matrix.T @ duals

    @property
    def scale(self) -> float:
        """A typical magnitude of the variables, judged by the values that the problem prescribes."""
        for lower, upper in ((self.row_lower, self.row_upper), (self.lower, self.upper)):
            prescribed = np.abs(np.concatenate([lower[lower > 0], upper[upper < 0]]))
            if len(prescribed):
                return float(np.quantile(prescribed, 0.75, method="lower"))
        return 1.0

    def violation(self, x: Vector) -> float:
        """The worst breach of a row or a bound, relative to the size of the terms in it."""
        activity, scale = self.matrix @ x, self.scale
        rows = np.maximum(self.row_lower - activity, activity - self.row_upper) / (abs(self.matrix) @ np.abs(x) + scale)
        bounds = np.maximum(self.lower - x, x - self.upper) / (np.abs(x) + scale)
        return float(max(rows.max(initial=0), bounds.max(initial=0)))


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FAILED = "failed"


@dataclass(frozen=True)
class Solution:
    """A row's dual is the change of the objective for each unit by which the row's bound rises."""

    status: Status
    method: str
    x: Vector = field(default_factory=lambda: np.empty(0))
    duals: Vector = field(default_factory=lambda: np.empty(0))
