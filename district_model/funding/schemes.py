"""The terms of a study with its funding, whatever the schemes."""

from typing import Any

from district_model.economics.terms import Size, Term, asset_terms, running_terms
from district_model.funding import premium
from district_model.funding.grant import grant_terms
from district_model.study.network import Network
from district_model.study.sizing import Choice
from district_model.study.study import Study
from district_model.study.units import SizedUnit


def ledger_terms(network: Network) -> list[Term]:
    """All that the objective and the report add up."""
    study = network.study
    return [
        *(term for asset in study.assets for term in (*asset_terms(study, asset), *grant_terms(study, asset))),
        *running_terms(network),
        *(term for row in network.premiums.values() for term in premium.terms(row, network)),
    ]


def owning_cost(study: Study, unit: SizedUnit, choice: Choice) -> Any:
    """EUR/a of a choice on the true curve, less grants."""
    terms = (*asset_terms(study, unit, choice), *grant_terms(study, unit, choice))
    return sum(term.cost * (choice.size if isinstance(term.basis, Size) else choice.count) for term in terms)
