"""Time expansion: the matrices of a long model, from a model of a few steps.

A model that does the same in every step, and whose coefficients are linear in its series, need not be built step by
step in Python. A sample of it has one step in which all series are 1, and for each series one step in which that series
alone is 2. The differences tell how each coefficient depends on each series, and numpy repeats that for all real steps.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyomo.core.base.component import ComponentData
from scipy.sparse import coo_array, csr_array

from district_model.solver.compile import Matrices, families
from district_model.solver.problem import TIMELESS, Indices, Layout, LinearProblem, Vector

PLAIN_PROBES = 4  # the steps of the sample in which all series are alike
MOST_LEAD = 1  # steps by which a row may reach ahead, as a storage's balance does. All else reaches back
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-9, 1e-12  # within which a coefficient counts as linear in the series


class NotRepeatingError(Exception):
    """The model is not the same in every step, or not linear in its series."""


def probes(series_count: int) -> Vector:
    """The value of each series in each step of the sample. The step of threes tests that the model is linear."""
    ones = np.ones((series_count, 1))
    return np.hstack([ones, 1 + np.eye(series_count), 3 * ones, ones, ones])


@dataclass(frozen=True)
class Expanded(Matrices):
    steps: int = 0
    family_lengths: Sequence[int] = ()

    def places(self, steps: Sequence[ComponentData]) -> Indices:
        return self.column(steps[0]) + np.arange(self.steps)

    def column_steps(self) -> Indices:
        return np.concatenate([np.arange(length) if length > 1 else [TIMELESS] for length in self.family_lengths])


def expand(sample: Matrices, series: Vector) -> Expanded:
    """`series` holds the real values, one row for each series of the sample."""
    steps = series.shape[1]
    sample_steps = probes(len(series)).shape[1]
    rows, columns = _Axis(sample.constraints, sample_steps, steps), _Axis(sample.variables, sample_steps, steps)
    small = sample.problem
    problem = LinearProblem(
        columns.expand(small.cost, series),
        _expand_matrix(small, rows, columns, series),
        rows.expand(small.row_lower, series),
        rows.expand(small.row_upper, series),
        columns.expand(small.lower, series),
        columns.expand(small.upper, series),
        small.offset,
        None if small.integer is None else columns.expand(small.integer.astype(float), series).astype(bool),
        Layout(steps, columns.cells(steps, 0), rows.cells(steps, len(columns.lengths))),
    )
    return Expanded(problem, sample.variables, sample.constraints, rows.place | columns.place, steps, columns.lengths)


class _Axis:
    """Rows or columns in families: those whose last index counts the steps, and single ones."""

    def __init__(self, items: Sequence[ComponentData], sample_steps: int, steps: int) -> None:
        self.sample_steps = sample_steps
        self.members: list[Indices] = []
        for family in families(items):
            counters, positions = zip(*sorted(family), strict=True)
            if len(family) > 1 and not (
                counters == tuple(range(len(family))) and len(family) in (sample_steps, sample_steps + 1)
            ):
                raise NotRepeatingError(items[positions[0]].name)
            self.members.append(np.array(positions))
        self.lengths = [1 if len(members) == 1 else len(members) - sample_steps + steps for members in self.members]
        self.starts = np.concatenate([[0], np.cumsum(self.lengths)]).astype(np.int32)
        self.family, self.step = np.zeros((2, len(items)), dtype=int)
        for number, members in enumerate(self.members):
            self.family[members], self.step[members] = number, np.arange(len(members))
        self.place = {
            id(items[members[0]]): int(start) for members, start in zip(self.members, self.starts, strict=False)
        }

    def cells(self, steps: int, first_family: int) -> Indices:
        """A storage's level after the last step belongs to no step."""
        cells = np.full(self.starts[-1], TIMELESS, dtype=np.int32)
        for number in np.flatnonzero(np.array(self.lengths) > 1):
            cells[self.starts[number] :][:steps] = (first_family + number) * steps + np.arange(steps)
        return cells

    def expand(self, values: Vector, series: Vector) -> Vector:
        parts = [
            values[members] if len(members) == 1 else _over_all_steps(values[members], series)
            for members in self.members
        ]
        return np.concatenate([np.empty(0), *parts])


class _Band(NamedTuple):
    """The entries between two families, and among step families those of one distance in time."""

    row_family: int
    column_family: int
    lead: int  # steps by which the column is later than the row


def _bands(small: LinearProblem, rows: _Axis, columns: _Axis) -> dict[_Band, dict[int, float]]:
    """Each with its entry in each step of the sample."""
    bands: dict[_Band, dict[int, float]] = defaultdict(dict)
    entries = small.matrix.tocoo()
    for row, column, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True):
        row_family, column_family = rows.family[row], columns.family[column]
        if len(rows.members[row_family]) == 1:
            bands[_Band(row_family, column_family, 0)][columns.step[column]] = value
        else:
            lead = columns.step[column] - rows.step[row] if len(columns.members[column_family]) > 1 else 0
            if len(columns.members[column_family]) == rows.sample_steps:  # the last step comes before the first
                lead = MOST_LEAD - (MOST_LEAD - lead) % rows.sample_steps
            bands[_Band(row_family, column_family, lead)][rows.step[row]] = value
    return bands


def _expand_matrix(small: LinearProblem, rows: _Axis, columns: _Axis, series: Vector) -> csr_array:
    data, row_at, column_at = [np.empty(0)], [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for band, entries in _bands(small, rows, columns).items():
        row_repeats = len(rows.members[band.row_family]) > 1
        length = len(rows.members[band.row_family] if row_repeats else columns.members[band.column_family])
        column_count = columns.lengths[band.column_family]
        if not row_repeats and entries.keys() <= {0, length - 1}:  # ties the ends of the time span
            steps = np.array([0 if step == 0 else column_count - 1 for step in entries], dtype=np.int32)
            values = np.array(list(entries.values()))
        else:
            values = _over_all_steps(np.array([entries.get(step, 0.0) for step in range(length)]), series)
            steps = np.flatnonzero(values).astype(np.int32)
            values = values[steps]
        data.append(values)
        row_at.append(rows.starts[band.row_family] + (steps if row_repeats else np.zeros_like(steps)))
        column_at.append(columns.starts[band.column_family] + (steps + int(band.lead)) % column_count)
    places = np.concatenate(row_at), np.concatenate(column_at)
    return coo_array((np.concatenate(data), places), shape=(rows.starts[-1], columns.starts[-1])).tocsr()


def _over_all_steps(probed: Vector, series: Vector) -> Vector:
    count, steps = series.shape
    length = steps + len(probed) - (count + PLAIN_PROBES)
    if (probed == probed[0]).all():
        return np.full(length, probed[0])
    slopes = probed[1 : count + 1] - probed[0]
    constant = probed[0] - slopes.sum()
    if length != steps or not np.allclose(
        constant + slopes @ probes(count), probed, rtol=RELATIVE_TOLERANCE, atol=ABSOLUTE_TOLERANCE
    ):
        raise NotRepeatingError
    used = np.flatnonzero(slopes)
    return constant + slopes[used] @ series[used]
