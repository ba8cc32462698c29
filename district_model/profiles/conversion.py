"""What a transformer takes and gives in each step."""

import numpy as np

from district_model.profiles.coupling import tangents
from district_model.profiles.temperatures import cop_of
from district_model.study.network import Edge, Network
from district_model.study.sizing import at_size
from district_model.study.study import Study
from district_model.study.timeline import Series
from district_model.study.units import Transformer


def efficiency(study: Study, unit: Transformer, unit_size: float | None = None) -> Series:
    """Output over input at full load; for a heat pump, its COP."""
    if unit.aquifer:
        return 1 / tangents(study)[unit.label].value
    if unit.quality_grade is None and unit.cop_at_no_lift is None:
        return _on_curve(study, unit, "efficiency", unit_size)
    assert unit.source_temperature is not None and unit.sink_temperature is not None
    source, sink = study.values(unit.source_temperature), study.values(unit.sink_temperature)
    return cop_of(unit, source, sink)


def flow_ratios(
    network: Network, unit: Transformer, *, at_min_load: bool = False, unit_size: float | None = None
) -> dict[Edge, Series]:
    """Each of a transformer's flows over its main flow (Kersten et al. 2021, eq. 5, 8 and 9)."""
    study = network.study
    eta = efficiency(study, unit, unit_size)
    factor = unit.part_load_factor if at_min_load else 1.0
    ratios = {network.main(unit): np.ones_like(eta)}
    if unit.type == "chp":
        fuel = 1 / (factor * _on_curve(study, unit, "electrical_efficiency", unit_size))
        return ratios | {Edge(unit.input, unit.label): fuel, Edge(unit.label, unit.output): fuel * eta}
    ratios[Edge(unit.input, unit.label)] = 1 / (factor * eta)
    if unit.heat_source:
        ratios[Edge(unit.heat_source, unit.label)] = np.maximum(1 - 1 / (factor * eta), 0)
    return ratios


def _on_curve(study: Study, unit: Transformer, column: str, unit_size: float | None) -> Series:
    value = at_size(unit, column, study.bracket(unit).choice.unit_size if unit_size is None else unit_size)
    return study.values(1.0 if value is None else value)
