"""The terms of a study with its funding, whatever the schemes."""

from dataclasses import replace
from typing import Any

import numpy as np

from district_model.components.asset import Asset
from district_model.components.sized import Sized
from district_model.core.issues import InputError, InputIssue
from district_model.core.language import cached_by_language
from district_model.core.messages import tr
from district_model.core.sizing import AnyChoice
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Size, Term, amount_at
from district_model.funding.law import Standing
from district_model.funding.premium import Premium
from district_model.funding.scheme import Scheme, scheme_of
from district_model.study.formulation import Formulation
from district_model.study.running_costs import CONNECTION_WEIGHT, running_terms
from district_model.study.study import Study


@cached_by_language(maxsize=32)
def schemes(study: Formulation) -> tuple[Scheme, ...]:
    return tuple(scheme_of(row, study) for row in study.funding)


def premium_of(study: Formulation, plant: str) -> Premium | None:
    return next((s for s in schemes(study) if isinstance(s, Premium) and s.plant.label == plant), None)


def ledger_terms(study: Formulation) -> list[Term]:
    """All that the objective and the report add up."""
    return [
        *(term for asset in study.assets for term in _owning_terms(study, asset, None)),
        *running_terms(study),
        *(term for scheme in schemes(study) for term in scheme.terms()),
    ]


def owning_cost(study: Formulation, component: Sized, choice: AnyChoice) -> Any:
    """EUR/a of a choice on the true curve, less grants, times its weight."""
    if study.periods:
        standing = (period for period in study.periods if component.label in period.sized_components)
        return sum(Horizon.of(period.settings).weight * owning_cost(period, component, choice) for period in standing)
    costs = (term.cost * amount_at(term.basis, choice) for term in _owning_terms(study, component, choice))
    return sum(costs, np.zeros(np.shape(choice.size)))  # one for each size, also where no cost goes by size


def _owning_terms(study: Formulation, asset: Asset, choice: AnyChoice | None) -> list[Term]:
    grants = (s.owning_terms(asset, choice) for s in schemes(study) if asset.label in s.row.unit)
    own = [*asset.owning_terms(study, choice), *(term for terms in grants for term in terms)]
    if study.settings.objective == "smallest_connection" and asset.label in study.topology.imports:
        on_size = Term(
            asset.label, CostKind.PENALTY, Size(asset.label), CONNECTION_WEIGHT, Horizon.of(study.settings).rising()
        )
        return [*own, on_size] if asset.label in study.extendable else own
    if (weight := asset.cost_weight) == 1:
        return own
    return own + [replace(term, kind=CostKind.PENALTY, price=term.price * (weight - 1), funding=None) for term in own]


def under_the_law(study: Study, issues: list[InputIssue]) -> Study:
    """The study with its schemes' conditions as limits, and its plants marked with the sizes at which rules change."""
    formulation, limits, components = Formulation.of(study), list(study.limits), dict(study.sized_components)
    for row in study.funding:
        try:
            scheme = scheme_of(row, formulation)
            for component in (
                components[label] for label in row.unit if label in components and components[label].is_extendable
            ):
                components[component.label] = _with_thresholds(component, scheme)
        except InputError as error:
            issues += error.problems
            continue
        issues += scheme.warnings
        if scheme.has_money:
            limits += scheme.limits
        elif scheme.pays and scheme.limits:
            text = tr("the row has nothing to pay, so the design is not held to its conditions. Name an investment.")
            issues.append(row.issue("unit", text, is_warning=True))
        if recalled := [tr(figure.title) for figure in scheme.figures if figure.standing is Standing.UNVERIFIED]:
            issues.append(
                row.issue(
                    "unverified",
                    tr("rests on unverified figures: {recalled}.", recalled="; ".join(recalled)),
                    is_warning=True,
                )
            )
    return replace(study.with_rows(components.values()), limits=tuple(limits))


def _with_thresholds(component: Sized, scheme: Scheme) -> Sized:
    largest = component.max_units * component.size_range[1]
    thresholds = tuple(sorted(size for size in scheme.thresholds if 0 < size < largest))
    if not thresholds:
        return component
    is_premium = scheme.row.is_on_power
    if component.capacity_max is None:
        raise scheme.mistake(
            "unit", tr('the funding depends on the size of "{label}". Give it a capacity_max.', label=component.label)
        )
    if is_premium and component.max_units > 1:
        raise scheme.mistake(
            "unit",
            tr('the law counts the units of "{label}" as one plant. Set its max_units to 1.', label=component.label),
        )
    return component.model_copy(update={"thresholds": thresholds, "is_paid_by_size": is_premium})
