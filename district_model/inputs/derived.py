"""Cells and rows that follow from others, so that the planner need not work them out."""

from collections.abc import Iterator
from dataclasses import replace

from district_model.components.price_part.schema import PricePart
from district_model.components.sized import Sized
from district_model.funding.bills import at_the_legal_rate
from district_model.study.study import Study


def completed(study: Study) -> Study:
    study = study.with_rows([*_with_free_sizes(study), *map(at_the_legal_rate, study.rows_of(PricePart))])
    return replace(study, district=tuple(derived for row in study.district for derived in row.completed(study)))


def _with_free_sizes(study: Study) -> Iterator[Sized]:
    """What has no cost is as large as capacity_max. Where being large can harm, its size is chosen for nothing."""
    counted = {label for limit in study.limits for label in limit.capped_sizes}
    counted |= {label for row in study.funding for label in row.capped_sizes}
    for label, component in study.sized_components.items():
        is_free = component.capacity is None and component.capacity_max is not None and not component.has_cost
        if is_free and (label in counted or component.may_be_too_large):
            yield component.model_copy(update={"annual_cost": 0.0})
