"""The conditions under which funding is paid."""

from district_model.builder.model import DistrictModel
from district_model.economics.quantities import Condition
from district_model.funding.premium import Premium
from district_model.funding.schemes import schemes
from district_model.study.network import Edge, is_link, main_bus
from district_model.study.units import Export, Storage


def add_funding(model: DistrictModel) -> None:
    for scheme in schemes(model.study):
        for name, condition in scheme.conditions(model).items():
            model.require(scheme.row.label, name, condition)
    _keep_self_use_in_the_district(model)


def _keep_self_use_in_the_district(model: DistrictModel) -> None:
    """Electricity must not earn the self-use premium and then leave through an export."""
    network, study = model.network, model.study
    reach = {
        scheme.plant.label: network.downstream(main_bus(scheme.plant))
        for scheme in schemes(study)
        if isinstance(scheme, Premium) and scheme.gains_by_self_use
    }
    for unit, buses in reach.items():
        together = [other for other in reach if reach[other] & buses]
        buses = buses.union(*(reach[other] for other in together))
        if not any(export.bus in buses for export in study.exports):
            continue
        used: dict[Edge, float] = {}
        stored: dict[Edge, float] = {}
        for user in study.units.values():
            if not is_link(user) and not isinstance(user, Export):
                taken = {edge: -1.0 for edge in network.inflows(user) if edge.start in buses}
                (stored if isinstance(user, Storage) else used).update(taken)
        label = network.premiums[unit].label
        own = {network.self_use(other): 1.0 for other in together}
        for step, surplus in enumerate(model.step_sums(own | used | stored)):
            model.step_condition["self-use", label, step] = surplus <= 0
        if stored:  # a battery must not serve as a way round
            claimed = sum(model.energy(edge) for edge in own)
            model.require(label, "used", Condition(claimed, sum(model.energy(edge) for edge in used)))
