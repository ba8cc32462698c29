"""Study -> the complete model."""

from pyomo.common.gc_manager import PauseGC

from district_model.builder.constraints import all_constraints
from district_model.builder.energy_system import of_one_period
from district_model.builder.model import DistrictModel
from district_model.builder.steps import Steps
from district_model.core.graph import Edge
from district_model.economics.quantities import priced
from district_model.economics.terms import Size
from district_model.funding.schemes import ledger_terms
from district_model.study.formulation import Formulation
from district_model.study.study import Study


def build_model(study: Study) -> DistrictModel:
    """The solph model with all custom constraints. Its objective is the total annual cost in EUR/a."""
    return build_over(of_one_period(study), Steps(study.timeline.steps))


def build_over(study: Formulation, steps: Steps) -> DistrictModel:
    with PauseGC():  # millions of new objects, none of them garbage
        model = DistrictModel(study, steps)
        for declared in all_constraints():
            for position, subject in enumerate(declared.subjects(study)):
                model.add(declared, subject, getattr(subject, "label", str(position)))
        _add_costs_unknown_to_solph(model)
    return model


def _add_costs_unknown_to_solph(model: DistrictModel) -> None:
    """solph prices flows and chosen sizes. Given sizes, fixed items and funded amounts are left."""
    chosen = {Size(label) for label in model.study.extendable}
    rest = [term for term in ledger_terms(model.study) if not isinstance(term.basis, Edge) and term.basis not in chosen]
    model.objective.expr += sum(priced(model, term.basis, term.cost) for term in rest)
