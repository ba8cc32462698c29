"""Sizes chosen for several other years of one district at once."""

from collections.abc import Sequence

import numpy as np

from district_model.core.messages import tr
from district_model.optimisation.compiled_model import FAST, CompiledModel
from district_model.optimisation.job import Job
from district_model.results.result import NoDesignError
from district_model.solver.fast import solve_fast
from district_model.solver.problem import Status
from district_model.solver.stacking import Shared, Stack, Tie
from district_model.study.formulation import Formulation
from district_model.study.study import Study


def joint_sizes(studies: Sequence[Study], weights: Sequence[float], job: Job) -> dict[str, float]:
    """The linear models side by side, with one size for each component, at its price in the first study."""
    models = [
        CompiledModel.of(Formulation.of(study).with_options(whole_units=False), FAST, job.extend) for study in studies
    ]
    labels = list(studies[0].extendable)
    ties = [
        Tie(at, compiled.size_column(label), [number])
        for at, compiled in enumerate(models)
        for number, label in enumerate(labels)
    ]
    shared = [Shared(models[0].problem.cost[models[0].size_column(label)] * float(np.sum(weights))) for label in labels]
    stack = Stack.of([compiled.problem for compiled in models], weights, shared, ties)
    is_broken = any(compiled.is_broken for compiled in models)
    solution = None if is_broken else solve_fast(stack.problem)
    if solution is None or solution.status != Status.OPTIMAL:
        status = solution.status if solution else Status.INFEASIBLE
        raise NoDesignError(
            studies[0], status, tr("No one design was found for all of these scenarios ({status}).", status=status)
        )
    return dict(zip(labels, stack.shared(solution.x).tolist(), strict=True))
