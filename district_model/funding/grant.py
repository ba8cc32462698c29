"""A grant on the first investment. Replacements and upkeep get none."""

from collections.abc import Iterator

from district_model.economics.annuity import annuity_factor
from district_model.economics.terms import Kind, Term, investments
from district_model.study.sizing import Choice
from district_model.study.study import Study
from district_model.study.units import Cost, SizedUnit


def grant_terms(study: Study, asset: SizedUnit | Cost, choice: Choice | None = None) -> Iterator[Term]:
    annuity = annuity_factor(study.settings.interest_rate, study.settings.horizon_years)
    for row in study.funding:
        if row.rate and asset.label in row.unit:
            for basis, price in investments(study, asset, choice).items():
                yield Term(asset.label, Kind.GRANT, basis, -row.rate * price * annuity, funding=row.label)
