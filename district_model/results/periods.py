"""The answer for a study with periods: one ledger over all years, with each figure under the planner's own label."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.core.years import Span, by_owner, owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.prices import calendar_years
from district_model.funding.grant import Grant
from district_model.funding.premium import Premium
from district_model.funding.scheme import Check
from district_model.funding.schemes import schemes
from district_model.results.allocation import Allocation
from district_model.results.components import ComponentFigures
from district_model.results.exchange import Exchange
from district_model.results.figures_used import FigureUsed
from district_model.results.ledger import Line
from district_model.results.limits import LimitUse
from district_model.results.plants import Dimensions
from district_model.results.result import Result, cached_texts
from district_model.study.formulation import Formulation

T = TypeVar("T")
IDLE = 0.2  # of the energy that it gave in the period before


@dataclass(frozen=True)
class Purchase:
    label: str  # of the planner's row
    year: int
    last_year: int
    size: float | None  # None for a fixed item
    count: int
    investment: float  # EUR before grants


def combined(study: Formulation, periods: Sequence[Result]) -> "PeriodsResult":
    """A premium's hours in all, and a grant's ceiling, are used up by the earlier periods as these really ran."""
    results, hours = [], dict[str, FloatArray]()
    grants = {
        scheme.label: scheme.by_the_rate(period.operation)
        for period in periods
        for scheme in schemes(period.study)
        if isinstance(scheme, Grant) and span_of(period).has(scheme.horizon.since)
    }
    for result in periods:
        own_study = result.study.with_options(earlier_hours=dict(hours), grants=grants)
        operation = replace(result.operation, study=own_study)
        results.append(replace(result, operation=operation))
        since, until = span_of(result)
        for premium in (scheme for scheme in schemes(operation.study) if isinstance(scheme, Premium)):
            own = np.full(until - since, premium.eligible_hours(operation))
            hours[premium.label] = np.concatenate([hours.get(premium.label, np.zeros(since)), own])
    return PeriodsResult(
        results[-1].operation, _objective(results), results[-1].method, periods=tuple(results), whole=study
    )


def each_year_of(result: Result, change: Callable[[Result], Result]) -> Result:
    """With each of its operating years changed."""
    if not result.periods:
        return change(result)
    periods = tuple(map(change, result.periods))
    return replace(result, periods=periods, operation=periods[-1].operation, objective=_objective(periods))


def _objective(periods: Sequence[Result]) -> float:
    return sum(Horizon.of(period.study.settings).weight * period.objective for period in periods)


def by_row(period: Result, figure: Callable[[ComponentFigures], float | None]) -> dict[str, float]:
    """A figure of one period, added up over the purchases of each of the planner's rows."""
    return by_owner({label: figure(one) or 0.0 for label, one in period.components.items()})


def span_of(result: Result) -> Span:
    settings = result.study.settings
    return settings.period or Span(0, settings.horizon_years)


@dataclass(frozen=True, eq=False)
class PeriodsResult(Result):
    """Money is levelised over all years, and energy and CO2 are the mean of the years. A size is the most that stands.

    What describes a single year, such as `operation` and `flows`, is that of the last period.
    """

    whole: Formulation = field(kw_only=True, repr=False)

    @property
    def study(self) -> Formulation:
        return self.whole

    @property
    def weights(self) -> FloatArray:
        """Of each period in a levelised sum."""
        return np.array([Horizon.of(period.study.settings).weight for period in self.periods])

    @cached_property
    def first_years(self) -> list[int]:
        return [self.years[span_of(period).since] for period in self.periods]

    @cached_property
    def years(self) -> list[int]:
        return calendar_years(self.study.settings).astype(int).tolist()

    def by_year(self, figure: Callable[[Result], T]) -> list[T]:
        return [figure(period) for period in self.periods for _ in range(span_of(period).length)]

    def mean(self, figure: Callable[[Result], float]) -> float:
        return float(np.mean(self.by_year(figure)))

    @cached_property
    def penalties(self) -> float:
        return float(self.weights @ [period.penalties for period in self.periods])

    @property
    def repricing(self) -> float:
        return float(self.weights @ [period.repricing for period in self.periods])

    @cached_property
    def ledger(self) -> tuple[Line, ...]:
        horizon = Horizon.of(self.study.settings)
        return tuple(
            replace(
                line,
                owner=owner_of(line.owner),
                funding=line.funding and owner_of(line.funding),
                cost=horizon.levelised(line.payments),
                emissions=float(_emissions_by_year(period, line).mean()),
            )
            for period in self.periods
            for line in period.ledger
        )

    @cached_property
    def emissions_by_year(self) -> FloatArray:
        """t."""
        lines = (_emissions_by_year(period, line) for period in self.periods for line in period.ledger)
        return sum(lines, np.zeros(len(self.years)))

    @cached_property
    def purchases(self) -> list[Purchase]:
        """In the order of their years. Replacements in kind are in the cash flow alone."""
        found = []
        for period in self.periods:
            invested = period.totals.investment_by_owner
            for asset in period.study.assets:
                assert asset.service
                plant = period.components.get(asset.label)
                is_new = span_of(period).has(asset.service.since) and (
                    plant.is_to_build if plant else invested.get(asset.label)
                )
                if is_new:
                    years = self.years[asset.service.since], self.years[asset.service.until - 1]
                    size, count = (plant.size, plant.count) if plant else (None, 0)
                    found.append(Purchase(owner_of(asset.label), *years, size, count, invested.get(asset.label, 0.0)))
        return sorted(found, key=lambda purchase: purchase.year)

    @cached_property
    def components(self) -> dict[str, ComponentFigures]:
        labels = dict.fromkeys(owner_of(label) for period in self.periods for label in period.components)
        ordered = sorted(labels, key=[*self.study.components, *labels].index)
        return {label: self._component(label) for label in ordered}

    def _component(self, label: str) -> ComponentFigures:
        def parts(period: Result) -> list[ComponentFigures]:
            return [one for name, one in period.components.items() if owner_of(name) == label]

        def total(name: str) -> Callable[[Result], float]:
            return lambda period: sum(getattr(one, name) or 0 for one in parts(period))

        fullest = max((period for period in reversed(self.periods) if parts(period)), key=total("size"))
        largest = max(parts(fullest), key=lambda one: one.size or 0)
        return replace(
            largest,
            row=self.study.components.get(label, largest.row),
            size=None if largest.size is None else total("size")(fullest),
            count=round(total("count")(fullest)) if largest.comes_in_units else largest.count,
            has_equal_units=sum(bool(one.size) for one in parts(fullest)) <= 1,
            heat_capacity=total("heat_capacity")(fullest),
            investment=self.totals.investment_by_owner.get(label, 0.0),
            own_cost=self.totals.cost_by_owner.get(label, 0.0),
            **{name: self.mean(total(name)) for name in ("energy", "heat", "emissions")},  # type: ignore[arg-type]
        )

    @cached_property
    def dimensions(self) -> dict[str, Dimensions]:
        """The most in any period."""
        most: dict[str, FloatArray] = {}
        for period in self.periods:
            for label in dict.fromkeys(map(owner_of, period.dimensions)):
                own = [
                    [figure or 0.0 for figure in one]
                    for name, one in period.dimensions.items()
                    if owner_of(name) == label
                ]
                most[label] = np.maximum(most.get(label, 0.0), np.sum(own, axis=0))
        return {label: Dimensions(*(figure or None for figure in own.tolist())) for label, own in most.items()}

    @cached_property
    def figures_used(self) -> dict[str, dict[str, FigureUsed]]:
        """Of each row's first offer, and of what is bought later."""
        found: dict[str, dict[str, FigureUsed]] = {}
        for period in self.periods:
            own = period.figures_used.items()
            found = {
                label: one for label, one in own if label == owner_of(label) or period.components[label].size
            } | found
        return found

    @cached_property
    def allocation(self) -> Allocation:
        return self.periods[-1].allocation

    @property
    def primary_energy_factor(self) -> float | None:
        return self.periods[-1].primary_energy_factor

    @property
    def heat_capacity(self) -> float:
        return max(period.heat_capacity for period in self.periods)

    @property
    def delivered(self) -> dict[str, float]:
        carriers = dict.fromkeys(carrier for period in self.periods for carrier in period.delivered)
        return {
            one: float(np.mean([own.get(one, 0.0) for own in self.by_year(lambda p: p.delivered)])) for one in carriers
        }

    @property
    def levelised_delivery(self) -> dict[str, float]:
        return self._levelised([period.delivered for period in self.periods])

    @property
    def cost_by_carrier(self) -> dict[str, float]:
        return self._with_the_rest(self._levelised([period.cost_by_carrier for period in self.periods]))

    def _levelised(self, tables: Sequence[dict[str, float]]) -> dict[str, float]:
        keys = dict.fromkeys(key for table in tables for key in table)
        return {key: float(self.weights @ [table.get(key, 0.0) for table in tables]) for key in keys}

    @property
    def renewable_share(self) -> float | None:
        def heat(period: Result) -> float:
            return sum(one.heat for one in period.components.values())

        whole = self.mean(heat)
        return self.mean(lambda period: heat(period) * (period.renewable_share or 0.0)) / whole if whole else None

    @cached_property
    def exchange(self) -> Exchange:
        exchanges = self.by_year(lambda period: period.exchange)
        imported, exported, generated = np.mean(
            [(e.imported, e.exported, e.generated) for e in exchanges], axis=0
        ).tolist()
        return Exchange(
            imported, exported, generated, max(e.peak_import for e in exchanges), max(e.peak_export for e in exchanges)
        )

    @property
    def fossil_fuel(self) -> float | None:
        is_known = all(period.fossil_fuel is not None for period in self.periods)
        return self.mean(lambda period: period.fossil_fuel or 0.0) if is_known else None

    @cached_property
    def limits(self) -> dict[str, LimitUse]:
        """Each in the period in which it comes nearest to its value, with what easing it in all would save."""
        uses: dict[str, list[tuple[float, LimitUse]]] = {}
        for weight, period in zip(self.weights.tolist(), self.periods, strict=True):
            for label, use in period.limits.items():
                uses.setdefault(label, []).append((weight, use))
        return {
            label: replace(
                min((use for _, use in own), key=_room), shadow_price=sum(w * use.shadow_price for w, use in own)
            )
            for label, own in uses.items()
        }

    @property
    def has_shadow_prices(self) -> bool:
        return all(period.has_shadow_prices for period in self.periods)

    @cached_texts
    def conditions(self) -> dict[str, list[Check]]:
        """One that differs between the periods is listed for each of them."""
        found: dict[str, list[Check]] = {row.label: [] for row in self.study.funding}
        for label, checks in found.items():
            by_period = [
                dict.fromkeys(
                    check for name, own in period.conditions.items() if owner_of(name) == label for check in own
                )
                for period in self.periods
            ]
            for year, own in zip(self.first_years, by_period, strict=True):
                for check in own:
                    is_common = all(check in other for other in by_period if other)
                    name = tr("{condition}, from {year}", condition=check.name, year=year)
                    checks.append(check if is_common else replace(check, name=name))
        return {label: list(dict.fromkeys(checks)) for label, checks in found.items()}

    @cached_property
    def reservations(self) -> dict[str, list[str]]:
        own = [
            (owner_of(label), text) for p in self.periods for label, texts in p.reservations.items() for text in texts
        ]
        return {
            row.label: [text for label, text in dict.fromkeys(own) if label == row.label] for row in self.study.funding
        }

    @property
    def remarks(self) -> Iterable[str]:
        years: dict[str, list[int]] = {}
        for year, period in zip(self.first_years, self.periods, strict=True):
            for remark in period.remarks:
                years.setdefault(remark, []).append(year)
        for remark, own in years.items():
            named = ", ".join(map(str, own))
            yield (
                remark
                if own == self.first_years
                else tr("In the period from {year}: {remark}", year=named, remark=remark)
            )
        yield from self._displaced()

    def _displaced(self) -> Iterator[str]:
        """A purchase that leaves an earlier one of its row idle is no addition, but a replacement before its time."""
        for year, (before, period) in zip(self.first_years[1:], pairwise(self.periods), strict=True):
            new = {
                owner_of(label)
                for label, one in period.components.items()
                if one.is_to_build and label not in before.components
            }
            for label, one in period.components.items():
                earlier = before.components.get(label)
                if owner_of(label) in new and earlier and one.size and one.energy < IDLE * earlier.energy:
                    yield tr(
                        'More of "{label}" is bought in {year}, and what was bought before then stands nearly idle. '
                        "That may be for new funding, which an agency would hardly grant, or because the old one was "
                        "just replaced in kind. Give a lower capacity_max, or let a period begin when its life ends.",
                        label=owner_of(label),
                        year=year,
                    )


def _emissions_by_year(period: Result, line: Line) -> FloatArray:
    booked = Horizon.of(period.study.settings).booked
    return booked * (line.emissions if line.emissions_by_year is None else line.emissions_by_year)


def _room(use: LimitUse) -> float:
    if use.reached is None:
        return np.inf
    return (use.reached - use.value) / max(abs(use.value), 1) * (1 if use.at_least else -1)
