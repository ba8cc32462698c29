"""A study's model together with its matrices: solve it, and read a solution back in the study's terms."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from district_model.builder.build import build_model, build_over
from district_model.builder.model import DistrictModel
from district_model.builder.steps import SampleSteps
from district_model.core.graph import Edge
from district_model.core.messages import tr
from district_model.economics.terms import Amount
from district_model.results.operation import Operation
from district_model.solver.compile import Matrices, compile_model
from district_model.solver.fast import checked, solve_fast
from district_model.solver.plain import solve_plain
from district_model.solver.problem import TIGHT, LinearProblem, Solution, Status, Vector
from district_model.solver.stopping import current_stop
from district_model.solver.time_expansion import NotRepeatingError, expand, probes
from district_model.study.formulation import Formulation
from district_model.study.useful_heat import leaking_storages, lost_charge

FAST = "fast"  # the name of the default solver


@dataclass(frozen=True)
class CompiledModel:
    model: DistrictModel
    matrices: Matrices
    solver: str = FAST

    @classmethod
    def of(
        cls, study: Formulation, solver: str = FAST, extend: Callable[[DistrictModel], None] | None = None
    ) -> "CompiledModel":
        """Pyomo's solvers and `extend` need the full model. The fast path expands its matrices from a few steps."""
        if solver == FAST and extend is None:
            with suppress(NotRepeatingError):  # as where a constraint multiplies two series, one after the other
                if compiled := cls._by_time_expansion(study):
                    return compiled
        model = build_model(study)
        if extend:
            extend(model)
        current_stop().check()
        return cls(model, compile_model(model, study.timeline.steps), solver)

    @classmethod
    def _by_time_expansion(cls, study: Formulation) -> "CompiledModel | None":
        """None if the study is no longer than its sample of steps."""
        build_over(study, noted := SampleSteps())
        series = np.zeros((max(len(noted.series), noted.longest_reach), study.timeline.steps))
        series[: len(noted.series)] = np.reshape(noted.series, (-1, study.timeline.steps))
        if (values := probes(len(series))).shape[1] >= study.timeline.steps:
            return None
        sample = build_over(study, SampleSteps(values))
        return cls(sample, expand(compile_model(sample), series))

    @property
    def study(self) -> Formulation:
        return self.model.study

    @property
    def problem(self) -> LinearProblem:
        return self.matrices.problem

    @property
    def is_broken(self) -> bool:
        """Whether it has a condition that no design can meet."""
        return bool(self.model.broken_conditions)

    def with_problem(self, problem: LinearProblem) -> "CompiledModel":
        """The same rows and columns, with other costs."""
        return replace(self, matrices=replace(self.matrices, problem=problem))

    def size_column(self, label: str) -> int:
        return self.matrices.column(self.model.size(label))

    def solve(self, gap: float = TIGHT, good_enough: float = 0.0) -> Solution:
        if self.is_broken:
            return Solution(Status.INFEASIBLE, tr("no solver needed"))
        if self.solver == FAST:
            return solve_fast(self.matrices.problem, gap, good_enough)
        return checked(self.matrices.problem, solve_plain(self.model, self.matrices, self.solver, good_enough))

    def sizes(self, x: Vector) -> dict[str, float]:
        return {label: float(x[self.size_column(label)]) for label in self.study.extendable}

    def operation(self, x: Vector) -> Operation:
        model, places, study = self.model, self.matrices.places, self.model.study
        return Operation(
            study,
            flows=_netted(study, {edge: x[places(model.power(edge))] for edge in model.topology.edges}),
            levels={storage.label: x[places(model.level(storage.label))] for storage in study.storages},
            chosen_sizes=self.sizes(x),
            amounts={Amount(*key): float(x[self.matrices.column(v)]) for key, v in model.annual_amount.items()},
            online={
                component.label: x[places(model.each_step(model.online, component.label))]
                for component in study.committed
            },
            destroyed={
                label: np.sum([x[places(model.each_step(model.step_amount, *part))] for part in parts], axis=0)
                for label, parts in model.destroyed_parts.items()
            },
            lost_charges={edge: x[places(model.power(edge))] for edge in map(lost_charge, leaking_storages(study))},
        )

    def savings(self, solution: Solution) -> dict[tuple[str, str], float]:
        """EUR/a saved if an annual condition is eased by one of its own units."""
        return {key: -self.matrices.dual(row, solution.duals) for key, row in self.model.annual_condition.items()}


def _netted(study: Formulation, flows: dict[Edge, Vector]) -> dict[Edge, Vector]:
    """Where going both ways at once costs and gains nothing, a solver may leave it in. It needs no second model."""
    has_premium = any(row.is_on_power for row in study.funding)  # what a battery takes can count as own use
    for storage in study.storages:
        may_gain = storage.label in study.options.dumping or (
            has_premium and study.carriers[storage.bus] == "electricity"
        )
        if storage.round_trip_efficiency == 1 and not storage.variable_cost and not may_gain:
            ways = storage.charge, storage.discharge
            both = np.minimum(*(flows[way] for way in ways))
            flows |= {way: flows[way] - both for way in ways}
    return flows
