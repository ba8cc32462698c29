"""One solved linear model of all periods."""

from dataclasses import dataclass, replace
from functools import cached_property

from district_model.core.sizing import Choice
from district_model.funding.schemes import owning_cost
from district_model.optimisation.periods.joint_model import JointModel
from district_model.optimisation.sizing.cuts import Cut
from district_model.optimisation.solved_model import SolvedModel
from district_model.results.periods import PeriodsResult, combined
from district_model.results.result import Result
from district_model.solver.problem import Solution


@dataclass(frozen=True)
class SolvedPeriods(SolvedModel):
    compiled: JointModel  # type: ignore[assignment]  # it answers what the search for sizes asks of a model

    def cut_at(self, solution: Solution, *, with_costs: bool = True) -> Cut:
        return self.compiled.cut(solution, with_costs=with_costs)

    @cached_property
    def parts(self) -> list[SolvedModel]:
        """Of a study with fixed counts. They are of the pooled studies."""
        parts = (self.compiled.part(number, self.solution) for number in range(len(self.study.periods)))
        return [SolvedModel(*part) for part in parts]

    @cached_property
    def first_objective(self) -> float:
        weighted = zip(self.compiled.stack.weights, self.parts, strict=True)
        return sum(weight * part.first_objective for weight, part in weighted)

    def result(self) -> PeriodsResult:
        lines = self.study.options.linearisations
        built = {label: replace(lines[label], choice=choice) for label, choice in self.choices.items()}
        results = []
        for pools, part, bare in zip(self.compiled.pools, self.parts, self.compiled.parts, strict=True):
            period = pools.period.with_options(linearisations=built, whole_units=True, schedule=None)
            operation = pools.apart(part.compiled.operation(part.solution.x), self.sizes, period)
            owning = sum(
                float(owning_cost(period, plant, self.choices.get(label) or Choice(1, self.sizes[label])))
                for label, plant in period.extendable.items()
            )
            objective = bare.problem.objective(part.solution.x) + owning
            results.append(Result(operation, objective, self.solution.method, part.compiled.savings(part.solution)))
        return combined(self.study, results)
