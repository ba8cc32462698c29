"""The smallest or largest size of a component among the designs of a linear study that stay within a budget."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from district_model.core.messages import tr
from district_model.optimisation.compiled_model import FAST, CompiledModel
from district_model.optimisation.job import Job
from district_model.results.result import NoDesignError
from district_model.solver.fast import solve_fast
from district_model.solver.interior import LARGE
from district_model.solver.problem import TIGHT, Status
from district_model.study.formulation import Formulation
from district_model.study.study import Study

# A large model is solved only roughly, since the size is wanted and no clean operation. Its one cost is weighted up, or
# the solver would take it for none.
LOOSE_GAP, LARGE_WEIGHT = 1e-4, 1e3
LEAST_SIZE = 1e-4  # in typical values of the problem; a smaller one is not built


def extreme_size(study: Study, label: str, budget: float, largest: bool, job: Job) -> float | None:
    """None where there is no largest."""
    compiled = CompiledModel.of(Formulation.of(study), FAST, job.extend)
    least, column = compiled.matrices.problem, compiled.matrices.column(compiled.model.size(label))
    cost = np.zeros(len(least.cost))
    cost[column] = -1 if largest else 1
    is_large = len(cost) > LARGE
    within = replace(
        least,
        cost=cost * (LARGE_WEIGHT if is_large else 1),
        offset=0.0,
        matrix=vstack([least.matrix, csr_array(least.cost[None] / np.abs(least.cost).max())], format="csr"),
        row_lower=np.append(least.row_lower, -np.inf),
        row_upper=np.append(least.row_upper, (budget - least.offset) / np.abs(least.cost).max()),
    )
    found = solve_fast(within, LOOSE_GAP if is_large else TIGHT)
    if found.status == Status.UNBOUNDED:
        return None
    if found.status != Status.OPTIMAL:
        raise NoDesignError(
            study, found.status, tr('The solver gave up on "{label}" ({method}).', label=label, method=found.method)
        )
    size = float(np.clip(found.x[column], least.lower[column], least.upper[column]))
    return size if size > LEAST_SIZE * least.scale else 0.0
