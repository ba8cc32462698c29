"""The loops of one Newton step, over all bounds and unknowns.

With A the matrix, the step solves

    stiffness · Δx − Aᵀ·Δy = pull − reduced cost         for the columns
    A·Δx + give · Δy = give · (pull − y) + missing        for the rows

An unknown's stiffness is Σ dual / slack over its bounds, and its pull is the signed sum of their targets. A row's give
is 1 / stiffness, and zero for an equation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from district_model.solver.banded.compiled import compiled
from district_model.solver.banded.pattern import Table
from district_model.solver.problem import Indices, Vector

# Keeps the diagonal from zero. It damps the steps and leaves the optimum as it is (Friedlander and Orban 2012,
# doi:10.1007/s12532-012-0035-2).
REGULARISATION = 1e-9


class Bounds(NamedTuple):
    unknown: Table
    sign: NDArray[np.int8]  # 1 for a lower bound, -1 for an upper one
    weight: NDArray[np.int16]  # its product of slack and dual is kept at so many times that of the others
    slack: Vector
    dual: Vector
    target: Vector  # what the step aims at for that product, over the slack
    growth: Vector  # of the slack in a whole step, as a share

    @classmethod
    def of(cls, values: Vector, lower: Vector, upper: Vector, weights: Indices, product: float) -> "Bounds":
        below, above = (np.flatnonzero(np.isfinite(bound) & (lower < upper)) for bound in (lower, upper))
        unknown = np.concatenate([below, above]).astype(np.uint32)
        sign = np.repeat(np.array([1, -1], dtype=np.int8), [len(below), len(above)])
        slack = sign * (values[unknown] - np.concatenate([lower[below], upper[above]]))
        weight = weights[unknown].astype(np.int16)
        return cls(unknown, sign, weight, slack, product / slack * weight, np.zeros(len(slack)), np.zeros(len(slack)))


class Unknowns(NamedTuple):
    # Of the columns and then the rows. The diagonal and the change have the factorisation's spare element.
    values: Vector
    diagonal: Vector
    pull: Vector  # once a step is known, the rows' part holds the change of their duals
    change: Vector  # until then, the right-hand side
    # Of the columns.
    cost: Vector
    reduced_cost: Vector
    # Of the rows.
    duals: Vector
    missing: Vector  # the activity that is wanted, less the one that the columns give
    give: Vector

    @classmethod
    def of(cls, values: Vector, duals: Vector, cost: Vector) -> "Unknowns":
        every = np.ones(len(values) + 1), np.zeros(len(values)), np.zeros(len(values) + 1)
        columns = cost, np.zeros(len(cost))
        return cls(values, *every, *columns, duals, np.zeros(len(duals)), np.zeros(len(duals)))


@compiled
def linearise(bounds: Bounds, at: Unknowns, least_stiffness: float) -> tuple[float, float, float, float, float]:
    """Fills the diagonal. The sum of the products, what the residuals may be worth, the worst, cost and turnover."""
    products = mismatch = worst = cost = turnover = 0.0
    for k in range(len(bounds.unknown)):
        at.diagonal[bounds.unknown[k]] += bounds.dual[k] / bounds.slack[k]
        at.pull[bounds.unknown[k]] += bounds.sign[k] * bounds.dual[k]
        products += bounds.dual[k] * bounds.slack[k]
    columns = len(at.cost)
    for j in range(columns):
        off = abs(at.reduced_cost[j] - at.pull[j])
        mismatch += off * abs(at.values[j])
        worst = max(worst, off / (1 + abs(at.cost[j])))
        cost += at.cost[j] * at.values[j]
        turnover += abs(at.cost[j] * at.values[j])
        at.diagonal[j] += least_stiffness
    activity, pull, diagonal = at.values[columns:], at.pull[columns:], at.diagonal[columns:]
    for i in range(len(activity)):
        off = abs(at.duals[i] - pull[i]) if diagonal[i] else 0.0
        mismatch += off * abs(activity[i]) + abs(at.duals[i] * at.missing[i])
        worst = max(worst, max(off / (1 + abs(at.duals[i])), abs(at.missing[i]) / (1 + abs(activity[i]))))
        at.give[i] = 1 / diagonal[i] if diagonal[i] else 0.0
        diagonal[i] = -at.give[i] - REGULARISATION
    return products, mismatch, worst, cost, turnover


@compiled
def aim(bounds: Bounds, at: Unknowns, centre: float, correction: float) -> None:
    """The right-hand side for products of `centre`, with so much of the second-order term of the last direction."""
    for k in range(len(bounds.unknown) if centre or correction else 0):
        second_order = bounds.dual[k] * bounds.growth[k] * (1 + bounds.growth[k])
        bounds.target[k] = centre * bounds.weight[k] / bounds.slack[k] + correction * second_order
        at.pull[bounds.unknown[k]] += bounds.sign[k] * bounds.target[k]
    columns = len(at.cost)
    for j in range(columns):
        at.change[j] = at.pull[j] - at.reduced_cost[j]
    side, pull = at.change[columns:], at.pull[columns:]
    for i in range(len(pull)):
        side[i] = at.give[i] * (pull[i] - at.duals[i]) + at.missing[i]


@compiled
def longest_steps(bounds: Bounds, at: Unknowns) -> tuple[float, float, float, float]:
    """The primal and the dual one, and the sums of the products times the growth and times its square."""
    change, pull = at.change[len(at.cost) :], at.pull[len(at.cost) :]
    for i in range(len(pull)):
        change[i], pull[i] = at.give[i] * (pull[i] - at.duals[i] + change[i]), -change[i]
    primal = dual = 1e-9
    first = second = 0.0
    for k in range(len(bounds.unknown)):
        growth = bounds.growth[k] = bounds.sign[k] * at.change[bounds.unknown[k]] / bounds.slack[k]
        primal = max(primal, -growth)
        dual = max(dual, 1 + growth - bounds.target[k] / bounds.dual[k])
        first += bounds.slack[k] * bounds.dual[k] * growth
        second += bounds.slack[k] * bounds.dual[k] * growth * growth
    return 1 / primal, 1 / dual, first, second


@compiled
def move(bounds: Bounds, at: Unknowns, primal: float, dual: float) -> None:
    for k in range(len(bounds.unknown)):
        bounds.slack[k] *= 1 + primal * bounds.growth[k]
        bounds.dual[k] += dual * (bounds.target[k] - bounds.dual[k] * (1 + bounds.growth[k]))
        bounds.target[k] = 0.0
    for j in range(len(at.values)):
        at.values[j] += primal * at.change[j]
    dual_change = at.pull[len(at.cost) :]
    for i in range(len(dual_change)):
        at.duals[i] += dual * dual_change[i]
