"""One solved linear model that stands in for some of the real choices."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from district_model.core.sizing import Choice
from district_model.funding.schemes import owning_cost
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.sizing.cuts import Cut, Domains, cut_from
from district_model.results.operation import Operation
from district_model.results.result import Result
from district_model.solver.fast import LEAST_PROOF, proof_of_infeasibility
from district_model.solver.problem import Solution, Status
from district_model.study.formulation import Formulation
from district_model.study.running_costs import CONNECTION_WEIGHT, EXCHANGE_WEIGHT

Choices = dict[str, Choice]

# In typical values of the problem: a size that may as well be zero in a vertex, and in a point that is only near one.
CLEAN_NOISE, LOOSE_NOISE = 1e-7, 3e-3


def relative_gap(cost: float, bound: float) -> float:
    return max(cost - bound, 0.0) / max(abs(cost), 1.0) if cost < np.inf else np.inf


@dataclass(frozen=True)
class SolvedModel:
    compiled: CompiledModel
    solution: Solution

    @property
    def study(self) -> Formulation:
        return self.compiled.study

    @property
    def is_solved(self) -> bool:
        return self.solution.status == Status.OPTIMAL

    @cached_property
    def sizes(self) -> dict[str, float]:
        return self.compiled.sizes(self.solution.x)

    @property
    def noise(self) -> float:
        """A size that may as well be zero."""
        return self.compiled.problem.scale * (CLEAN_NOISE if self.solution.is_clean else LOOSE_NOISE)

    @cached_property
    def cut(self) -> Cut:
        return self.cut_at(self.solution)

    def cut_at(self, solution: Solution, *, with_costs: bool = True) -> Cut:
        problem = self.compiled.problem
        compiled = (
            self.compiled
            if with_costs
            else self.compiled.with_problem(replace(problem, cost=0 * problem.cost, offset=0.0))
        )
        return cut_from(compiled, solution, with_costs=with_costs)

    def rules_out(self, domains: Domains) -> bool:
        """Whether the proof that this model is infeasible holds for the efficiencies of all other sizes too."""
        problem, answer = self.compiled.problem, self.solution
        if self.compiled.is_broken:
            return True
        proof = answer if len(answer.duals) else proof_of_infeasibility(problem)  # the simplex method leaves none
        if proof is None or not len(proof.duals) or problem.integer is not None:
            return False
        cut = self.cut_at(proof, with_costs=False)
        helps = (np.max(one.points.size * cut.earning(label, one.points.unit_size)) for label, one in domains.items())
        return bool(cut.constant - sum(helps) > LEAST_PROOF * problem.scale)

    @cached_property
    def choices(self) -> Choices:
        """Of a study with fixed counts. A plant of no size is not built."""
        linearisations = self.study.options.linearisations
        counts = {
            label: linearisations[label].choice.count if self.sizes[label] else 0 for label in self.study.nonconvex
        }
        return {label: Choice(count, self.sizes[label] / max(count, 1)) for label, count in counts.items()}

    @cached_property
    def cost(self) -> float:
        """Of a study with fixed counts: the objective, with each plant's true cost in place of its straight line."""
        cost = self.compiled.problem.objective(self.solution.x)
        for label, choice in self.choices.items():
            if (slope := self.study.options.linearisations[label].slope) is not None:
                cost += float(owning_cost(self.study, self.study.nonconvex[label], choice)) - slope * choice.size
        return cost

    @cached_property
    def first_objective(self) -> float:
        """The part of `cost` that stands for an objective which comes before cost."""
        study, topology = self.study, self.compiled.model.topology
        if study.settings.objective == "smallest_connection":
            return CONNECTION_WEIGHT * sum(self.sizes.get(label, 0.0) for label in topology.imports)
        if study.settings.objective == "grid_exchange":
            exchanged = topology.mains([*topology.imports, *topology.grid_exports])
            return EXCHANGE_WEIGHT * study.timeline.annual(self.operation.power(exchanged))
        return 0.0

    @property
    def cost_share(self) -> float:
        """Of the objective. A gap is a share of the cost, which a first objective would dwarf."""
        return min(max(abs(self.cost - self.first_objective), 1.0) / max(abs(self.cost), 1.0), 1.0)

    def gap_to(self, bound: float) -> float:
        return relative_gap(self.cost, bound) / self.cost_share

    @cached_property
    def operation(self) -> Operation:
        """Of a study with fixed counts."""
        linearisations = {
            label: replace(self.study.options.linearisations[label], choice=choice)
            for label, choice in self.choices.items()
        }
        real = self.study.with_options(linearisations=linearisations, whole_units=True, schedule=None)
        return replace(self.compiled.operation(self.solution.x), study=real)

    def result(self) -> Result:
        return Result(self.operation, self.cost, self.solution.method, self.compiled.savings(self.solution))
