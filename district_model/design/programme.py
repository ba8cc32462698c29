"""A study's model together with its matrices: solve it, and read a solution back in the study's terms."""

from dataclasses import dataclass

import numpy as np

from district_model.builder.build import build_model, build_over
from district_model.builder.model import DistrictModel
from district_model.builder.steps import StencilSteps
from district_model.economics.terms import Amount
from district_model.results.operation import Operation
from district_model.solver.compile import Compiled, compile_model
from district_model.solver.fast import checked, solve_fast
from district_model.solver.plain import solve_plain
from district_model.solver.problem import Solution, Status
from district_model.solver.stencil import probes, repeat
from district_model.study.study import Study

FAST = "fast"


@dataclass(frozen=True)
class Programme:
    model: DistrictModel
    compiled: Compiled
    solver: str = FAST

    @classmethod
    def of(cls, study: Study, solver: str = FAST) -> "Programme":
        """Pyomo's solvers need the model in full. The fast path needs only its matrices, which a stencil gives."""
        if solver != FAST:
            model = build_model(study)
            return cls(model, compile_model(model), solver)
        noted = StencilSteps()
        build_over(study, noted)
        stencil = build_over(study, StencilSteps(probes(len(noted.series))))
        series = np.reshape(noted.series, (-1, study.timeline.steps))
        return cls(stencil, repeat(compile_model(stencil), series))

    def solve(self) -> Solution:
        if self.model.broken_conditions:
            return Solution(Status.INFEASIBLE, "no solver needed")
        if self.solver == FAST and not self.compiled.is_integer:
            return solve_fast(self.compiled.problem)
        name = "highs" if self.solver == FAST else self.solver
        return checked(self.compiled.problem, solve_plain(self.model, self.compiled, name))

    def operation(self, solution: Solution) -> Operation:
        model, compiled, x = self.model, self.compiled, solution.x
        study = model.study
        return Operation(
            model.network,
            flows={edge: x[compiled.columns(model.power(edge))] for edge in model.network.edges},
            levels={storage.label: x[compiled.columns(model.level(storage.label))] for storage in study.storages},
            chosen_sizes={
                label: float(x[compiled.column(model.size(label))])
                for label, unit in study.sized_units.items()
                if unit.is_chosen
            },
            amounts={Amount(*key): float(x[compiled.column(v)]) for key, v in model.annual_amount.items()},
        )

    def savings(self, solution: Solution) -> dict[tuple[str, str], float]:
        """EUR/a saved if an annual condition is eased by one of its own units."""
        return {key: -self.compiled.dual(row, solution.duals) for key, row in self.model.annual_condition.items()}
