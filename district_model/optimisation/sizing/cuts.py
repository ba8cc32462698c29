"""Lagrangian bounds: what one solved linear model proves about all sizes.

Its duals are prices for every flow. At those prices a kW of each plant earns some amount, which depends on the size of
its units only through their efficiency and funding. No design costs less than a constant, plus for each plant its true
cost less those earnings. That is the Lagrangian bound, and it holds whichever sizes the model itself was allowed.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from district_model.components.sized import Sized
from district_model.core.sizing import AnyChoice, Choice
from district_model.funding.schemes import owning_cost, premium_of
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.sizing.domain import Domain
from district_model.optimisation.sizing.earnings import EarningsCurve, earnings_by_size
from district_model.optimisation.sizing.reserve import with_reserve
from district_model.solver.highs import solve_highs
from district_model.solver.problem import LinearProblem, Solution, Status, Vector
from district_model.study.formulation import Formulation

Domains = Mapping[str, Domain]

NOTHING = EarningsCurve.flat(0.0)
RAY_COST = 1e-7  # EUR/a more for each kW of a size without a maximum, so that no rounding error makes it pay for ever


@dataclass(frozen=True)
class Cut:
    """The Lagrangian bound from one set of duals."""

    constant: float
    earnings: Mapping[str, EarningsCurve]  # by plant
    failures: Mapping[str, EarningsCurve] = field(default_factory=dict)  # by plant of several units: see WithReserve

    def earning(self, label: str, unit_size: float | Vector) -> Any:
        """EUR/a for each kW, at one size of a unit or at many."""
        return self.earnings[label].at(unit_size)

    def net_cost(self, study: Formulation, component: Sized, choice: AnyChoice) -> Any:
        label, each = component.label, choice.unit_size
        failure = self.failures.get(label, NOTHING).at(each) * each * np.sign(choice.count)
        return owning_cost(study, component, choice) - choice.size * self.earning(label, each) + failure


def cut_from(
    compiled: CompiledModel, solution: Solution, *, with_costs: bool = True, searched: Collection[str] | None = None
) -> Cut:
    """For the plants that are `searched`, which as a rule are all that are not convex."""
    problem, study = compiled.matrices.problem, compiled.model.study
    if problem.integer is not None:  # no prices here, so this cut holds only for the sizes that the model allowed
        slopes = {
            label: EarningsCurve.flat(linearisation.slope or 0.0)
            for label, linearisation in study.options.linearisations.items()
        }
        return Cut(solution.bound, slopes)
    reduced_cost = problem.reduced_cost(solution.duals)
    constant = problem.dual_objective(solution.x, solution.duals)
    earnings, failures = {}, {}
    for label in study.nonconvex if searched is None else searched:
        component, column = study.extendable[label], compiled.size_column(label)
        loss = reduced_cost[column]
        if loss < 0 and problem.upper[column] == np.inf:
            constant, loss = constant - loss * solution.x[column], 0.0
        constant -= loss * (problem.upper[column] if loss < 0 else problem.lower[column])
        premium = premium_of(study, label) if with_costs and component.is_paid_by_size else None
        if component.has_operating_curve or premium:
            earnings[label] = earnings_by_size(compiled, solution.duals, component, premium, with_costs)
        else:
            earnings[label] = EarningsCurve.flat(problem.cost[column] - loss)
        earnings[label], failures[label] = with_reserve(compiled, solution.duals, component, earnings[label])
    return Cut(constant, earnings, failures)


@dataclass(frozen=True)
class MasterBound:
    """What the cuts say of some domains."""

    bound: float
    cut: Cut | None = None  # the weighted mean of the cuts that proves it
    sizes: Mapping[str, float] = field(default_factory=dict)  # where the cost may be that low


class _Candidate(NamedTuple):
    """A column of the master problem: a point of a domain, or its ray towards any larger size."""

    domain: int
    size: float
    weight: float  # 1 for a point, 0 for a ray; those of a domain add up to 1


def master_bound(study: Formulation, cuts: Sequence[Cut], domains: Domains) -> MasterBound:
    """The master problem: mix the points of each domain so that the highest cut is as low as it can be."""
    candidates, costs = [], []
    for number, (label, domain) in enumerate(domains.items()):
        candidates += [_Candidate(number, size, weight=1.0) for size in domain.points.size]
        costs.append(np.array([cut.net_cost(study, domain.component, domain.points) for cut in cuts]))
        if domain.extent[1] == np.inf:
            candidates.append(_Candidate(number, size=1.0, weight=0.0))
            slope = marginal_owning_cost(study, domain.component)
            costs.append(np.array([[slope - cut.earning(label, 0) + RAY_COST] for cut in cuts]))
    owners, sizes, weights = (np.array(values) for values in zip(*candidates, strict=True))
    belongs = np.where(np.equal.outer(np.arange(len(domains)), owners), 1.0, 0.0)
    constants, ones = np.array([cut.constant for cut in cuts]), np.ones(len(domains))
    mixing = LinearProblem(
        np.zeros(len(owners)),
        csr_array(np.vstack([-np.hstack(costs), belongs * weights])),
        np.concatenate([constants, ones]),
        np.concatenate([constants + np.inf, ones]),
        np.zeros(len(owners)),
        np.full(len(owners), np.inf),
    )
    found = solve_highs(mixing.with_column(np.concatenate([np.ones(len(cuts)), 0 * ones]), 1.0, -np.inf, np.inf))
    if found.status != Status.OPTIMAL:
        return MasterBound(-np.inf)
    mixed = dict(zip(domains, (belongs @ (found.x[:-1] * sizes)).tolist(), strict=True))
    return MasterBound(float(found.x[-1]), weighted_sum(cuts, found.duals[: len(cuts)].tolist()), mixed)


def weighted_sum(cuts: Sequence[Cut], weights: Sequence[float]) -> Cut:
    """A plant that one of the cuts does not know earns nothing in it."""

    def added(tables: Sequence[Mapping[str, EarningsCurve]]) -> dict[str, EarningsCurve]:
        sums = {}
        for label in dict.fromkeys(label for table in tables for label in table):
            curves = [table.get(label, NOTHING) for table in tables]
            sizes = np.unique(np.concatenate([curve.unit_sizes for curve in curves]))
            sums[label] = EarningsCurve(sizes, np.array(weights) @ np.array([curve.at(sizes) for curve in curves]))
        return sums

    constant = float(np.dot(weights, [cut.constant for cut in cuts]))
    return Cut(constant, added([cut.earnings for cut in cuts]), added([cut.failures for cut in cuts]))


def marginal_owning_cost(study: Formulation, component: Sized) -> float:
    """EUR/a for one more kW or kWh of size, where there is no curve."""
    return float(owning_cost(study, component, Choice(1, 1.0)) - owning_cost(study, component, Choice(1, 0.0)))
