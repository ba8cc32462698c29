"""A saving measure in the model: its flow is what it saves, and the demand takes that much less."""

from oemof import solph

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.builder.energy_system import SystemBuilder, solph_node
from district_model.components.demand.schema import Demand
from district_model.components.measure.schema import Measure


@solph_node.register
def _measure(measure: Measure, system: SystemBuilder) -> solph.components.Source:
    return system.source(measure)


@constraint(Demand)
def saved_load(demand: Demand, at: EachStep) -> Relations:
    """power of a demand + Σ what its measures save = load

    A measure saves the share of it that is carried out · saving · load.
    """
    if measures := at.study.measures_on(demand.label):
        yield at.power(demand) + sum(map(at.power, measures)) == demand.load(at.study)
