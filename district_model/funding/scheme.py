"""What every funding scheme can say. Each overrides the parts that it has."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum, auto
from typing import ClassVar, Protocol, TypeVar

import numpy as np

from district_model.components.asset import Asset
from district_model.core.graph import Edge
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.quantities import Condition, Quantities
from district_model.economics.terms import Amount, Term
from district_model.funding.assumptions import Assumption
from district_model.funding.law import Figure, Law
from district_model.funding.schema import Funding
from district_model.limits.schema import Limit
from district_model.study.formulation import Formulation

JUST_BELOW = 1 - 1e-6  # a threshold belongs to the band below it, so a rule that begins at a size takes this factor


@dataclass(frozen=True)
class Check:
    """A condition of a scheme. `met` is None where the workbook does not say."""

    name: str
    required: str
    reached: str
    met: bool | None


def unchecked(name: str, required: str, reached: str | None = None) -> Check:
    """A condition that can cut the money, and that the planner must see to."""
    return Check(name, required, tr("not known") if reached is None else reached, None)


class ConditionKind(StrEnum):
    HOURS = auto()  # the funded hours of one tier of an allowance
    STREAM = auto()  # no more kWh are claimed than have flowed
    USEFUL_HEAT = auto()  # no more kWh are claimed than come with useful heat
    OTHER = auto()  # one that no code needs to tell apart


@dataclass(frozen=True)
class ConditionKey:
    """Identifies one of a scheme's conditions on the year."""

    kind: ConditionKind
    detail: str = ""

    @property
    def name(self) -> str:
        """Its index in the model. It is never shown."""
        return f"{self.kind} {self.detail}".strip()


@dataclass(frozen=True)
class FundedHours:
    """Hours that the report lists among the limits, with the condition that enforces them."""

    plant: str
    hours: float
    key: ConditionKey


class Solved(Quantities, Protocol):
    """The quantities of a design that has been found."""

    def power(self, flows: Mapping[Edge, float | FloatArray]) -> FloatArray:
        """A weighted sum of flows in each step."""


class Scheme:
    """Making one reads all its figures from the law, and raises InputError for those that the planner must give."""

    act: ClassVar[str | None] = None

    def __init__(self, row: Funding, study: Formulation) -> None:
        self.row, self.topology, self.study = row, study.topology, study
        self.horizon = Horizon.of(study.settings, row)
        self.assumed: Assumption = self.study.options.assumed.get(row.label)
        self.steering = study.options.steering.get(owner_of(row.label), 1.0)  # the share of its aid that a model sees
        self.proof_of_need: tuple[str, str] | None = None  # its name and what it asks, where the aid is capped at a gap
        self.preconditions: list[Check] = []  # known before any design; one that fails cancels all money
        self.limits: list[Limit] = []  # that the design must meet
        self.thresholds: set[float] = set()  # sizes just above which the rule changes
        self.warnings: list[InputIssue] = []
        self._laws: list[Law] = []
        if self.act:
            self.law = self.open(self.act)

    @property
    def label(self) -> str:
        return self.row.label

    @property
    def start(self) -> date:
        if day := self.row.start_up or self.study.settings.commissioning:
            return day
        raise self.mistake("commissioning", tr("the law goes by the day of start-up. Give it here or in the settings."))

    @property
    def pays(self) -> bool:
        return all(check.met is not False for check in self.preconditions)

    @property
    def has_money(self) -> bool:
        """Whether any design could get something. A row that has nothing to give asks nothing of the design."""
        return self.pays

    @property
    def figures(self) -> list[Figure]:
        return [figure for law in self._laws for figure in law.used.values()]

    def owning_terms(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        """Grants on one of its units."""
        yield from ()

    def terms(self) -> Iterator[Term]:
        """All other money."""
        yield from ()

    def conditions(self, quantities: Quantities) -> dict[ConditionKey, Condition]:
        """What the model may claim in a year."""
        return {}

    def claims_of(self, operation: Solved) -> dict[Amount, float]:
        """The most that a design may claim, where the model leaves that open without the aid's steering."""
        return {}

    @property
    def funded_hours(self) -> FundedHours | None:
        return None

    def correction(self, operation: Solved) -> Term | None:
        """Where the linear model pays more or less than the law, the flat sum that makes up for it."""
        return None

    def revised(self, operation: Solved) -> Assumption:
        """What to assume, so that a model comes nearer to the law at this design."""
        return None

    def checks(self, operation: Solved) -> Iterator[Check]:
        """Conditions that are reported and not enforced."""
        yield from ()

    def open(self, act: str) -> Law:
        self._laws.append(Law(act, self.row, self.start))
        return self._laws[-1]

    def mistake(self, column: str, text: str) -> InputError:
        return InputError([self.row.issue(column, text)])

    def warn(self, column: str, text: str) -> None:
        self.warnings.append(self.row.warning(column, text))

    def require(
        self,
        title: str,
        limit: type[Limit],
        value: float,
        units: Iterable[str] = (),
        *,
        cancels: bool = False,
        **named: str,
    ) -> None:
        """Holds the design to a limit. `title` is marked with `N_`, and `named` fills its placeholders."""
        values = {
            "label": f"{self.label}: {title.format(**named)}",  # a key in the JSON, so the same in every language
            "value": value,
            "units": tuple(units),
            "funding": self.label,
            "condition": tr(title, **named),
            "cancels": cancels,
            "cells": {"label": self.row.cells.get("label", "")},
        }
        self.limits.append(limit.model_validate(values))

    def by_calendar_year(self, value_in: Callable[[int], float]) -> FloatArray:
        """For each year from its start-up on, the mean of a value over the two calendar years that it touches."""
        passed = calendar_time(self.start) % 1
        years = range(self.start.year, self.start.year + self.horizon.years - self.horizon.since)
        values = [(1 - passed) * value_in(year) + passed * value_in(year + 1) for year in years]
        return np.concatenate([np.zeros(self.horizon.since), values])


RULES: dict[type[Funding], type[Scheme]] = {}

S = TypeVar("S", bound=type[Scheme])


def rule_for(table: type[Funding]) -> Callable[[S], S]:
    """Marks the scheme that applies a class of rows."""

    def register(scheme: S) -> S:
        RULES[table] = scheme
        return scheme

    return register


def scheme_of(row: Funding, study: Formulation) -> Scheme:
    return RULES[type(row)](row, study)


def calendar_time(day: date) -> float:
    """
    >>> calendar_time(date(2024, 7, 2))
    2024.5
    """
    first, following = datetime(day.year, 1, 1), datetime(day.year + 1, 1, 1)
    return day.year + (datetime(day.year, day.month, day.day) - first) / (following - first)
