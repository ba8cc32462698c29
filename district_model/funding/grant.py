"""A grant on the first investment. Replacements and upkeep get none."""

from collections.abc import Iterator

from district_model.economics.annuity import annuity_factor
from district_model.economics.terms import Kind, Term, asset_basis, investment
from district_model.study.network import Network
from district_model.study.terms import Funding


def terms(row: Funding, network: Network) -> Iterator[Term]:
    study, settings = network.study, network.study.settings
    levelised = (row.rate or 0.0) * annuity_factor(settings.interest_rate, settings.horizon_years)
    for asset in (*study.sized_units.values(), *study.costs):
        if asset.label in row.unit:
            cost = -levelised * investment(asset, settings)
            yield Term(asset.label, Kind.GRANT, asset_basis(asset), cost, funding=row.label)
