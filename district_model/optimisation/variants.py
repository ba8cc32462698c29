"""A study with some of its choices made."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from district_model.core.sizing import Choice
from district_model.core.years import owner_of
from district_model.study.formulation import Formulation
from district_model.study.study import Study

Design = Mapping[str, Choice]
AnyStudy = TypeVar("AnyStudy", bound=Study)


def with_fixed_design(study: Study, design: Design) -> Study:
    """A component that the design does not know is not built."""

    def fixed(own: Study) -> Study:
        return own.with_rows(one.at_choice(design.get(label, Choice(0, 0.0))) for label, one in own.extendable.items())

    return study.in_each_period(fixed)


def without_one_unit(study: AnyStudy, label: str) -> AnyStudy:
    """Of a fixed design. A PVT collector's heat goes with its electricity."""
    failing = [study.sized_components[label], *(source for source in study.sources if source.same_size_as == label)]
    left = (Choice(one.given_units - 1, (one.given_size or 0.0) / one.given_units) for one in failing)
    return study.with_rows(one.at_choice(choice) for one, choice in zip(failing, left, strict=True))


def optimised(study: AnyStudy) -> AnyStudy:
    return replace(study, settings=study.settings.model_copy(update={"operation": "optimised"}))


def forgoing(study: Study, rows: frozenset[str]) -> Formulation:
    """Without the money and the conditions of some funding rows."""

    def without(own: Formulation) -> Formulation:
        labels = frozenset(row.label for row in own.funding if owner_of(row.label) in rows)
        limits = tuple(limit for limit in own.limits if limit.funding not in labels)
        return replace(own, limits=limits).with_options(forgone=labels)

    return Formulation.of(study).in_each_period(without).with_options(forgone=rows)
