"""What a transformer takes and gives in each step."""

import numpy as np

from district_model.profiles.temperatures import heat_pump_cop
from district_model.study.network import Edge, Network
from district_model.study.study import Study
from district_model.study.timeline import Series
from district_model.study.units import Transformer


def efficiency(study: Study, unit: Transformer) -> Series:
    """Output over input; for a heat pump, its COP."""
    if unit.quality_grade is None:
        return study.values(1.0 if unit.efficiency is None else unit.efficiency)
    assert unit.source_temperature is not None and unit.sink_temperature is not None
    source, sink = study.values(unit.source_temperature), study.values(unit.sink_temperature)
    return heat_pump_cop(source, sink, unit.quality_grade, unit.temperature_difference, unit.cop_max)


def flow_ratios(network: Network, unit: Transformer) -> dict[Edge, Series]:
    """Each of a transformer's flows over its main flow (Kersten et al. 2021, eq. 5, 8 and 9)."""
    study = network.study
    eta = efficiency(study, unit)
    ratios = {network.main(unit): np.ones_like(eta)}
    if unit.electrical_efficiency is not None:
        fuel = 1 / study.values(unit.electrical_efficiency)
        return ratios | {Edge(unit.input, unit.label): fuel, Edge(unit.label, unit.output): fuel * eta}
    ratios[Edge(unit.input, unit.label)] = 1 / eta
    if unit.heat_source:
        ratios[Edge(unit.heat_source, unit.label)] = 1 - 1 / eta
    return ratios
