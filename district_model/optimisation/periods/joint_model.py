"""The models of all periods as one problem. Each purchase is one column, which the periods in which it stands share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from district_model.core.messages import tr
from district_model.economics.annuity import Horizon
from district_model.optimisation.compiled_model import FAST, CompiledModel
from district_model.optimisation.periods.pooling import Pools
from district_model.optimisation.sizing.cuts import Cut, cut_from, marginal_owning_cost, weighted_sum
from district_model.optimisation.sizing.earnings import EarningsCurve
from district_model.solver.fast import checked, solve_fast
from district_model.solver.plain import solve_matrices
from district_model.solver.problem import TIGHT, LinearProblem, Solution, Status, Vector
from district_model.solver.stacking import Shared, Stack, Tie
from district_model.study.formulation import Formulation


def with_all_purchases(study: Formulation) -> Formulation:
    """The rows and the limits of all periods together, which is how the search for sizes sees them."""
    rows = {row.label: row for period in reversed(study.periods) for row in period.district}
    order = dict.fromkeys(row.label for period in study.periods for row in period.district)
    limits = tuple(limit for period in study.periods for limit in period.limits)
    return replace(study, district=tuple(rows[label] for label in order), limits=limits, funding=())


@dataclass(frozen=True)
class JointModel:
    study: Formulation  # with all purchases
    pools: Sequence[Pools]
    parts: Sequence[CompiledModel]
    stack: Stack
    solver: str = FAST

    @classmethod
    def of(cls, study: Formulation, solver: str = FAST) -> "JointModel":
        options, pools = study.options, [Pools.of(period) for period in study.periods]
        parts = [CompiledModel.of(own.pooled(options.linearisations)) for own in pools]
        shared, number = [], {label: at for at, label in enumerate(study.extendable)}
        for plant in study.extendable.values():
            line = study.linearisation(plant)
            shared.append(
                Shared(marginal_owning_cost(study, plant) if line.slope is None else line.slope, line.low, line.high)
            )
        ties = [
            Tie(at, part.size_column(first), [number[label] for label in labels])
            for at, (part, own) in enumerate(zip(parts, pools, strict=True))
            for first, labels in own.members.items()
        ]
        weights = [Horizon.of(period.settings).weight for period in study.periods]
        return cls(study, pools, parts, Stack.of([part.problem for part in parts], weights, shared, ties), solver)

    @property
    def problem(self) -> LinearProblem:
        return self.stack.problem

    @property
    def is_broken(self) -> bool:
        return any(part.is_broken for part in self.parts)

    def solve(self, gap: float = TIGHT, good_enough: float = 0.0) -> Solution:
        if self.is_broken:
            return Solution(Status.INFEASIBLE, tr("no solver needed"))
        if self.solver == FAST:
            return solve_fast(self.problem, gap, good_enough)
        return checked(self.problem, solve_matrices(self.problem, self.solver))

    def sizes(self, x: Vector) -> dict[str, float]:
        return dict(zip(self.study.extendable, self.stack.shared(x).tolist(), strict=True))

    def part(self, number: int, solution: Solution, *, with_costs: bool = True) -> tuple[CompiledModel, Solution]:
        """One period's model, with each size priced at what it is worth to that period, and its share of a solution."""
        problem, own = self.stack.part(number, solution, with_costs=with_costs)
        return self.parts[number].with_problem(problem), own

    def cut(self, solution: Solution, *, with_costs: bool = True) -> Cut:
        """A purchase earns in each period in which it stands. In a pool, it earns what the pool's size is worth."""
        study, cuts = self.study, []
        for number, pools in enumerate(self.pools):
            part, own = self.part(number, solution, with_costs=with_costs)
            cut = cut_from(part, own, with_costs=with_costs, searched=pools.alone(study.nonconvex))
            pooled = {
                label: EarningsCurve.flat(part.problem.cost[part.size_column(first)])
                for first, labels in pools.members.items()
                for label in labels
            }
            cuts.append(replace(cut, earnings=pooled | dict(cut.earnings)))
        whole = weighted_sum(cuts, self.stack.weights)
        constant, sizes = whole.constant, self.sizes(solution.x)
        for label in study.extendable.keys() - study.nonconvex.keys():  # the search leaves these to the model
            plant = study.extendable[label]
            line, loss = (
                study.linearisation(plant),
                with_costs * marginal_owning_cost(study, plant) - whole.earning(label, 0),
            )
            end = line.low if loss >= 0 else line.high
            constant += loss * (end if end < float("inf") else sizes[label])
        return replace(whole, constant=constant, earnings={label: whole.earnings[label] for label in study.nonconvex})
