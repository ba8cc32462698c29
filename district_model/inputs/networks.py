"""A study with its networks laid out in one way or another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from district_model.core.columns import Row
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.funding.schema import Funding
from district_model.funding.schemes import under_the_law
from district_model.network.design import Design
from district_model.network.plan import Layout, Plan
from district_model.network.rows import rows_of, series_of
from district_model.network.schema import INVESTMENTS
from district_model.periods.labels import naming
from district_model.periods.purchases import periods_of
from district_model.study.formulation import Formulation
from district_model.study.study import Study

AnyStudy = TypeVar("AnyStudy", bound=Study)


def naming_the_parts(rows: Sequence[Row], networks: Sequence[str]) -> list[Row]:
    """A funding row that names a network funds its pipes and its stations."""

    def funded(row: Funding) -> Funding:
        parts = [part for part in INVESTMENTS if part not in row.leaves_out]
        named = naming(row, {label: tuple(part.of(label) for part in parts) for label in networks})
        return named.model_copy(update={"unit": tuple(dict.fromkeys(named.unit))}) if row.unit else row

    return [funded(row) if isinstance(row, Funding) and networks else row for row in rows]


def with_plans(study: AnyStudy, plans: Mapping[str, Plan]) -> AnyStudy:
    """With the rows and series that they bring, and their size in each funding row. The law is not applied."""
    designs = [Design(plan) for plan in plans.values()]
    series = {name: values for design in designs for name, values in series_of(design).items()}
    study = study.with_rows(row for design in designs for row in rows_of(design, study.settings))
    funding = tuple(row.for_a_network(_size(row, designs)) for row in study.funding) if plans else study.funding
    return replace(study, plans=plans, series={**study.series, **series}, funding=funding)


def _size(row: Funding, designs: Sequence[Design]) -> dict[str, float]:
    """Of the networks that it funds, or else of all."""
    funded = [one for one in designs if any(part.of(one.plan.row.label) in row.unit for part in INVESTMENTS)]
    metres = new = weighted = 0.0
    for design in funded or designs:
        length = design.length * design.share(design.plan.row.final_rate)
        metres += length.sum()
        new += float(length @ ~design.is_existing)
        weighted += float(length @ (design.dn * ~design.is_existing))
    return {
        "buildings": sum(design.connected(design.plan.row.final_rate) for design in funded or designs),
        "network_length": float(new if row.goes_by_new_pipes else metres) / 1000,
        "pipe_diameter": float(weighted / (new or 1)),
        "supply_temperature": max(float(one.plan.temperatures.supply.max()) for one in funded or designs),
    }


def relaid(study: Formulation, plans: Mapping[str, Plan]) -> Formulation:
    """With the layouts of these plans, in all its periods and under the law. Raises InputError."""
    issues: list[InputIssue] = []

    def laid(one: AnyStudy) -> AnyStudy:
        return with_plans(one, {k: own.laid(plans[k].layout, plans[k].prices) for k, own in one.plans.items()})

    own = replace(laid(study), limits=tuple(limit for limit in study.limits if not limit.funding))
    whole = Formulation.of(under_the_law(own, issues))
    if study.stages:
        periods = periods_of([laid(stage) for stage in study.stages], issues)
        whole = replace(whole, periods=tuple(map(Formulation.of, periods)))
    if mistakes := [issue for issue in issues if not issue.is_warning]:
        raise InputError(mistakes)
    return replace(whole, warnings=tuple(dict.fromkeys((*whole.warnings, *map(str, issues)))))


def with_the_largest_pipes(stages: Sequence[Formulation]) -> list[Formulation]:
    """Of stages that share their routes. Each pipe is sized for the stage that asks most of it."""
    plans = {}
    for label, plan in {label: plan for stage in stages for label, plan in stage.plans.items()}.items():
        tree = plan.layout.tree
        _, dn, lines = zip(*(stage.plans[label].sized(tree) for stage in stages if label in stage.plans), strict=True)
        plans[label] = plan.laid(Layout(tree, np.max(dn, axis=0), np.max(lines, axis=0)))
    return [relaid(stage, plans) if stage.plans else stage for stage in stages]


def with_networks_of(other: Study, study: Study) -> Formulation:
    """With the networks as they are laid out in another study, and held so. Raises InputError if they do not fit."""
    study = Formulation.of(study)
    for label, plan in study.plans.items():
        own = other.plans.get(label)
        if own is None or not own.site.graph.is_like(plan.site.graph) or set(Design(own).dn) - set(plan.pipes.dn):
            text = tr(
                "the analysis holds the network of scenario {scenario}, and this one has another map or other pipes. "
                "Vary other cells, or choose the design anew.",
                scenario=other.scenario,
            )
            raise InputError([plan.row.issue("label", text)])
    return relaid(study, other.plans) if study.plans else study
