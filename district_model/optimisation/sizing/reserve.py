"""What a plant earns by the limits n_minus_1, at the prices of one solved model but at any size and count."""

from typing import NamedTuple

import numpy as np

from district_model.components.sized import Sized
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.sizing.earnings import EarningsCurve
from district_model.solver.problem import Vector


class WithReserve(NamedTuple):
    earnings: EarningsCurve
    failure: EarningsCurve  # EUR/a that each kW of one unit costs, since it may fail


def with_reserve(compiled: CompiledModel, duals: Vector, plant: Sized, earnings: EarningsCurve) -> WithReserve:
    """The model has credited the plant as one of its own size and of its most units. That gives way to the truth."""
    model, study, sizes = compiled.model, compiled.model.study, earnings.unit_sizes
    line, per_kw, failure = study.linearisation(plant), earnings.per_kw.copy(), np.zeros(len(sizes))
    is_plain = plant.max_units == 1 and not plant.has_operating_curve
    for limit in (limit for limit in study.limits if not is_plain and plant.label in limit.firm_plants(study)):
        rows = [(limit.label, str(number)) for number in range(len(limit.ratios(study, model)))]
        prices = np.array(
            [
                -compiled.matrices.dual(model.annual_condition[row], duals) if row in model.annual_condition else 0.0
                for row in rows
            ]
        )
        credited = limit.worth(study, plant.label, line.choice.unit_size, prices)
        gives, loses = np.array([limit.worth(study, plant.label, size, prices) for size in sizes]).T
        per_kw += gives - (credited.gives - credited.loses / max(line.most_units, 1))
        failure += loses
    if plant.max_units == 1:
        per_kw, failure = per_kw - failure, 0 * failure
    return WithReserve(EarningsCurve(sizes, per_kw), EarningsCurve(sizes, failure))
