"""A demand in the model: a flow that is held at its load."""

from oemof import solph

from district_model.builder.energy_system import SystemBuilder, solph_node
from district_model.components.demand.schema import Demand


@solph_node.register
def _demand(demand: Demand, system: SystemBuilder) -> solph.components.Sink:
    load = system.series(demand.load(system.study))
    held = {"nominal_capacity": 1, "minimum": load, "maximum": load}
    is_lowered = bool(system.study.measures_on(demand.label))  # saved_load then holds it
    return solph.components.Sink(demand.label, inputs=system.inputs(demand, **({} if is_lowered else held)))
