"""The funding of a study, whatever its schemes."""

from district_model.economics.terms import Term, unit_terms
from district_model.funding import grant, premium
from district_model.study.network import Network

_TERMS = {"premium": premium.terms, "grant": grant.terms}


def ledger_terms(network: Network) -> list[Term]:
    """All that the objective and the report add up."""
    funded = (term for row in network.study.funding for term in _TERMS[row.scheme](row, network))
    return [*unit_terms(network), *funded]
