"""A study on fewer steps."""

from collections.abc import Callable
from dataclasses import replace

from district_model.components.plant import Plant
from district_model.core.graph import DerivedLabel
from district_model.core.timeline import FloatArray, Timeline
from district_model.study.formulation import Formulation

Condense = Callable[[FloatArray], FloatArray]


def all_series(study: Formulation) -> dict[str, FloatArray]:
    """With the outages, whose dates mean nothing on other steps."""
    serviced = (plant for plant in study.rows_of(Plant) if plant.outages)
    return {**study.series, **{plant.service_series: plant.in_service(study) for plant in serviced}}


def resampled(study: Formulation, timeline: Timeline, of_series: Condense, of_load: Condense) -> Formulation:
    """Loads are worked out first, since annual_energy would scale them again on the other steps."""
    series = {name: of_series(values) for name, values in all_series(study).items()}
    demands = []
    for demand in study.demands:
        name = DerivedLabel(demand.label, "load")
        series[name] = of_load(demand.load(study))
        as_it_is = {"profile": name, "annual_energy": None, "per_house": False, "connection_rate": 1.0}
        demands.append(demand.model_copy(update=as_it_is))
    return replace(study.with_rows(demands), timeline=timeline, series=series).with_options(operating_points={})
