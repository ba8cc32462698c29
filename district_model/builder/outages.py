"""Plants without a size that stand still at times. One with a size is held to its available share of that."""

import numpy as np

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.components.plant import Plant


@constraint(Plant)
def out_of_service(plant: Plant, at: EachStep) -> Relations:
    """output of a plant without a size = 0 in the steps where it is not available"""
    if plant.derating_columns and not plant.has_size:
        yield np.where(plant.available(at.study) > 0, 0.0, 1.0) * at.power(plant) <= 0
