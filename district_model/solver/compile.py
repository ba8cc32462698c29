"""Pyomo model -> LinearProblem."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.component import ComponentData
from pyomo.environ import ConcreteModel, Var
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csr_array

from district_model.solver.problem import TIMELESS, Indices, Layout, LinearProblem, Vector


@dataclass(frozen=True)
class Matrices:
    """A problem, and the place of each Pyomo variable and constraint in it."""

    problem: LinearProblem
    variables: Sequence[ComponentData]
    constraints: Sequence[ComponentData]
    place: dict[int, int]  # by id()

    def column(self, variable: ComponentData) -> int:
        return self.place[id(variable)]

    def places(self, steps: Sequence[ComponentData]) -> Indices:
        """The columns of one variable, or the rows of one constraint, in each step."""
        return np.array([self.place[id(item)] for item in steps])

    def column_steps(self) -> Indices:
        """The step of each column; TIMELESS for one that applies to all steps."""
        steps = np.full(len(self.variables), TIMELESS)
        for family in families(self.variables):
            if len(family) > 1:
                steps[[member.position for member in family]] = [member.step for member in family]
        return steps

    def dual(self, constraint: ComponentData, duals: Vector) -> float:
        row = self.place.get(id(constraint))  # a constraint that cannot bind is left out
        return 0.0 if row is None or not len(duals) else float(duals[row])


class Member(NamedTuple):
    """A variable or a constraint in its family."""

    step: int | None  # its last index, if that is a number
    position: int  # its column or row


def families(items: Sequence[ComponentData]) -> list[list[Member]]:
    """Variables or constraints that differ only in their step."""
    found = defaultdict(list)
    for position, item in enumerate(items):
        index = item.index() if isinstance(item.index(), tuple) else (item.index(),)
        step = index[-1] if isinstance(index[-1], int) else None
        name = index if step is None else index[:-1]
        found[id(item.parent_component()), name, step is None].append(Member(step, position))
    return list(found.values())


def compile_model(model: ConcreteModel, steps: int | None = None) -> Matrices:
    """Every variable gets a column, also one that is fixed or in no constraint. `steps` gives the problem a layout."""
    with PauseGC():
        variables = [variable for component in model.component_objects(Var) for variable in component._data.values()]
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM)
        place = {id(variable): index for index, variable in enumerate(variables)}
        columns = np.array([place[id(variable)] for variable in form.columns], dtype=np.int32)
        constraints = [row.constraint for row in form.rows]
        place |= {id(constraint): index for index, constraint in enumerate(constraints)}
        bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], dtype=float).reshape(-1, 2)
        side = np.array([row.bound_type for row in form.rows], dtype=int)
        integer = np.array([not variable.is_continuous() for variable in variables])

    used = csr_array(form.A)
    matrix = csr_array((used.data, columns[used.indices], used.indptr), shape=(len(constraints), len(variables)))
    matrix.sort_indices()
    cost = np.zeros(len(variables))
    cost[columns] = form.c.toarray()[0]
    bound, span = np.array(form.rhs, dtype=float), np.array(form.rhs_range, dtype=float)
    is_floor = side == BoundType.LOWER
    problem = LinearProblem(
        cost,
        matrix,
        row_lower=np.where(is_floor, bound, bound - span),
        row_upper=np.where(is_floor, np.inf, bound),
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        offset=float(form.c_offset[0]),
        integer=integer if integer.any() else None,
        layout=_layout(variables, constraints, steps) if steps else None,
    )
    return Matrices(problem, variables, constraints, place)


def _layout(variables: Sequence[ComponentData], constraints: Sequence[ComponentData], steps: int) -> Layout:
    """A family that has far fewer members than there are steps is counted by something else."""
    cells = np.full(len(variables) + len(constraints), TIMELESS, dtype=np.int32)
    for number, family in enumerate(families([*variables, *constraints])):
        if len(family) > max(steps // 2, 1):
            for step, position in family:
                if step is not None and 0 <= step < steps:
                    cells[position] = number * steps + step
    return Layout(steps, cells[: len(variables)], cells[len(variables) :])
