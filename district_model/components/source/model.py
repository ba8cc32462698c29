"""A source in the model (Kersten et al. 2021, eq. 2 and 3)."""

from oemof import solph

from district_model.builder.constraints import Annual, Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.builder.energy_system import SystemBuilder, solph_node
from district_model.components.source.schema import Source
from district_model.economics.quantities import Condition


@solph_node.register
def _source(source: Source, system: SystemBuilder) -> solph.components.Source:
    return system.source(source)


@constraint(Source)
def source_annual_limit(source: Source, at: EachStep) -> Relations:
    """energy of the year ≤ annual_limit"""
    purchases = at.study.purchases_of(source.label)
    if source.annual_limit is not None and source.label == purchases[0]:
        taken = sum(at.year.energy(edge) for edge in at.study.topology.mains(purchases))
        yield Annual(source.label, "potential", Condition(taken, source.annual_limit))


@constraint(Source)
def source_same_size(source: Source, at: EachStep) -> Relations:
    """size = size of the source named in same_size_as"""
    if source.same_size_as and source.is_extendable:
        yield (at.size(source) == at.size(source.same_size_as)).once()
