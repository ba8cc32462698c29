"""What a kW of a plant would earn at any size, at the prices of one solved model.

The plant's own rows give way to running it best in each step, at the prices from all other rows.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from district_model.components.sized import Sized
from district_model.funding.premium import Premium
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.sizing.premium_bound import PremiumBound, Valuation
from district_model.solver.problem import Vector

SIZES, FUNDED_SIZES = 120, 60  # the points of a curve; with a premium, each takes three valuations
SIZE_SPAN = 100  # without a capacity_min, the curve starts so many times below the largest size


class EarningsCurve(NamedTuple):
    unit_sizes: Vector
    per_kw: Vector  # EUR/a at those

    @classmethod
    def flat(cls, per_kw: float) -> "EarningsCurve":
        return cls(np.zeros(1), np.array([per_kw]))

    def at(self, unit_size: float | Vector) -> Any:
        return np.interp(unit_size, self.unit_sizes, self.per_kw)


def earnings_by_size(
    compiled: CompiledModel, duals: Vector, component: Sized, premium: Premium | None, with_costs: bool
) -> EarningsCurve:
    """A proof that there is no design is made without costs."""
    model, matrices, study = compiled.model, compiled.matrices, compiled.model.study
    outer = duals.copy()
    own_rows = model.own_rows(component) + (PremiumBound.rows(compiled, premium) if premium else [])
    for rows in own_rows:
        outer[matrices.places(rows) if len(rows) > 1 else matrices.column(rows[0])] = 0
    prices = matrices.problem.reduced_cost(outer)
    size = matrices.column(model.size(component.label))
    standing = (
        prices[matrices.places(model.each_step(model.online, component.label))] if component.is_committed else 0.0
    )
    on_flow = {edge: prices[matrices.places(model.power(edge))] for edge in model.topology.edges}
    funded = PremiumBound(compiled, premium, duals, prices, on_flow) if premium else None

    def loads(unit_size: float) -> Iterator[tuple[Vector | float, Vector]]:
        """Each load at which it may be best to run, with what a kW of output then costs."""
        for share, ratios, dearer in component.load_points(study, unit_size):
            cost = np.sum([on_flow[edge] * ratio for edge, ratio in ratios.items()], axis=0)
            yield share, cost + (dearer * study.timeline.annual_hours if with_costs else 0.0)

    def earning(unit_size: float) -> float:
        options, bounds = list(loads(unit_size)), []
        for on_output, from_allowance in funded.valuations(unit_size) if funded else [Valuation(0.0, 0.0)]:
            best = np.min([standing + load * (cost + on_output) for load, cost in options], axis=0)
            bounds.append(from_allowance - (best if component.must_run else np.minimum(best, 0)).sum())
        eased = funded.eased(unit_size) if funded else 0.0
        return matrices.problem.cost[size] - prices[size] + min(bounds) + eased

    smallest, largest = component.size_range
    solved_for = np.clip(study.linearisation(component).choice.unit_size, smallest, largest)
    sizes = np.geomspace(
        smallest or min(largest / SIZE_SPAN, *component.thresholds), largest, FUNDED_SIZES if premium else SIZES
    )
    sizes = np.union1d(sizes, [solved_for or sizes[0], *(s for s in component.corners() if smallest < s < largest)])
    return EarningsCurve(sizes, np.array([earning(unit_size) for unit_size in sizes]))
