"""A component with a size that is given, chosen by the optimiser, or unlimited."""

from collections.abc import Collection, Iterator, Mapping
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self

import numpy as np

from district_model.components.asset import Asset, Prices
from district_model.components.component import Component
from district_model.core.columns import Column
from district_model.core.graph import Edge
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.settings import Settings
from district_model.core.sizing import AnyChoice, Bend, Choice, Linearisation, on_power_laws
from district_model.core.timeline import FloatArray
from district_model.core.years import Span
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Count, Size, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

JUST_ABOVE = 1 + 1e-6  # times a threshold: the least size to which the next rule applies


class LoadPoint(NamedTuple):
    """A load at which it may be best to run."""

    share: float | FloatArray  # of the size
    ratios: Mapping[Edge, float | FloatArray]  # each flow over the main flow
    dearer: float = 0.0  # EUR/kWh, levelised, by which it costs more to run than at the size of the model


class Sized(Component, Asset):
    technology: Annotated[
        str | None,
        Column("A name from the catalogue, which then fills the row's empty cells with cited figures."),
    ] = None
    capacity: Annotated[
        float | None,
        Column("A fixed size. Leave it empty and give a cost to let the optimiser choose.", "{size}", at_least=0),
    ] = None
    capacity_min: Annotated[
        float | None, Column("The smallest size of one unit. Building none stays allowed.", "{size}", at_least=0)
    ] = None
    capacity_max: Annotated[float | None, Column("The largest size of one unit.", "{size}", at_least=0)] = None
    max_units: Annotated[
        int, Column("How many identical units may be built, at one time if there are periods.", at_least=1, at_most=100)
    ] = 1
    annual_cost: Annotated[
        float | None,
        Column("The yearly cost of the size, already levelised. Give this or capex.", "EUR/{size}/a", at_least=0),
    ] = None
    annual_cost_at_max: Annotated[
        float | None,
        Column(
            "The annual_cost at capacity_max. annual_cost then holds at capacity_min, and a power law joins the two.",
            "EUR/{size}/a",
            above=0,
        ),
    ] = None
    fixed_annual_cost: Annotated[
        float | None, Column("The levelised cost of building one unit, whatever its size.", "EUR/a", at_least=0)
    ] = None
    capex: Annotated[
        float | None, Column("The investment that grows with the size.", "EUR/{size}", at_least=0, takes_path=True)
    ] = None
    capex_at_max: Annotated[
        float | None,
        Column(
            "The capex at capacity_max. capex then holds at capacity_min, and a power law joins the two.",
            "EUR/{size}",
            above=0,
        ),
    ] = None
    fixed_capex: Annotated[
        float | None, Column("The investment for building one unit, whatever its size.", "EUR", at_least=0)
    ] = None
    upkeep: Annotated[
        float | None,
        Column(
            "The fixed cost of running and servicing it, beside capex or on a standing plant.",
            "EUR/{size}/a",
            at_least=0,
        ),
    ] = None
    upkeep_at_max: Annotated[
        float | None,
        Column(
            "The upkeep at capacity_max. upkeep then holds at capacity_min, and a power law joins the two.",
            "EUR/{size}/a",
            above=0,
        ),
    ] = None
    standing: Annotated[
        bool, Column("Write yes if it is there already, so that its technology brings no investment.")
    ] = False
    remaining_life: Annotated[
        int | None,
        Column(
            "For a plant that is there already: the years for which it still runs. It is not replaced.", "a", at_least=1
        ),
    ] = None
    land: Annotated[
        float | None, Column("The land that it takes, which the report adds up.", "m²/{size}", at_least=0)
    ] = None
    footprint: Annotated[
        float | None,
        Column(
            "What each kW or kWh of size takes of a shared_resource limit, such as m² of roof. Empty: its land, or 1.",
            at_least=0,
        ),
    ] = None
    weight: Annotated[
        float, Column("Counts its cost so many times in choosing the design, but not in the report.", at_least=0)
    ] = 1.0

    # From its funding: the sizes just above which a rule changes, and whether that rule pays on its energy.
    thresholds: tuple[float, ...] = ()
    is_paid_by_size: bool = False
    given_units: int = 1  # that make up the capacity in a fixed design
    bends: tuple[Bend, ...] = ()  # of its curves from the catalogue

    @property
    def has_cost(self) -> bool:
        return super().has_cost or self.states("upkeep")

    @property
    def dating_columns(self) -> list[str]:
        return super().dating_columns + (["remaining_life"] if self.remaining_life else [])

    def years_in(self, settings: Settings) -> Span:
        since, until = super().years_in(settings)
        return Span(since, min(until, self.remaining_life or until))

    @property
    def resource_use(self) -> float:
        """Of a shared_resource limit, for each kW or kWh."""
        return next(use for use in (self.footprint, self.land, 1.0) if use is not None)

    @property
    def is_extendable(self) -> bool:
        return self.capacity is None and self.has_cost

    @property
    def has_size(self) -> bool:
        return self.is_extendable or self.given_size is not None

    @property
    def given_size(self) -> float | None:
        """The size where it is not chosen; None if it is unlimited. What costs nothing may use all it is allowed."""
        return self.capacity if self.capacity is not None else self.capacity_max

    @property
    def size_range(self) -> tuple[float, float]:
        """Of one unit."""
        return self.capacity_min or 0.0, inf if self.capacity_max is None else self.capacity_max

    @property
    def is_standing(self) -> bool:
        """The capacities of a fixed design come from the optimiser, so they are still investments."""
        return self.capacity is not None and not self.has_capex and not self.states("given_units")

    @property
    def cost_weight(self) -> float:
        return self.weight

    @property
    def curves(self) -> list[str]:
        """The columns whose value depends on the size."""
        stated = filter(self.states, sorted(self.model_fields_set))
        return [name.removesuffix("_at_max") for name in stated if name.endswith("_at_max")]

    @property
    def has_operating_curve(self) -> bool:
        """Whether an efficiency or a running cost depends on the size."""
        return any(column not in ("capex", "annual_cost", "upkeep") for column in self.curves)

    @property
    def threshold_sides(self) -> list[float]:
        return [side for size in self.thresholds for side in (size, size * JUST_ABOVE)]

    def corners(self, count: int = 1) -> list[float]:
        """The total sizes of so many units at which its cost or its efficiency bends or jumps."""
        return [*self.threshold_sides, *(count * bend.size for bend in self.bends)]

    @property
    def is_curved(self) -> bool:
        """Whether anything about it is not linear in the size of a unit."""
        return bool(self.curves or self.thresholds)

    @property
    def runs_by_size(self) -> bool:
        """Whether its size changes what a kWh from it costs or earns."""
        return self.has_operating_curve or self.is_paid_by_size

    @property
    def is_committed(self) -> bool:
        """Whether it matters in each step which of its units are on. Such a kind derives from Converter."""
        return False

    @property
    def comes_in_units(self) -> bool:
        """Whether it has a smallest size, several units, or an on and an off."""
        return bool(self.capacity_min) or self.max_units > 1 or self.is_committed

    @property
    def derating_columns(self) -> list[str]:
        """The filled cells by which it gives less than its size in some steps."""
        return []

    def available(self, study: "Study") -> FloatArray:
        """The share of its size that it can give in each step."""
        return study.values(1.0)

    @property
    def follows_the_weather(self) -> bool:
        """Whether it gives what the sun or the wind does, so that nobody can count on it."""
        return False

    @property
    def must_run(self) -> bool:
        """Whether it always gives all that it can."""
        return False

    @property
    def may_be_too_large(self) -> bool:
        """Whether more size can harm, even where it costs nothing."""
        return self.is_committed or self.must_run

    @property
    def widest_linearisation(self) -> Linearisation:
        """Any size, at the cost and efficiency of the largest."""
        smallest, largest = self.size_range
        choice = Choice(1, largest if np.isfinite(largest) else max(smallest, 1.0))
        return Linearisation(choice, 0.0, self.max_units * largest, None, (smallest, largest), self.max_units)

    def at_size(self, column: str, unit_size: Any) -> Any:
        """A column's value on power laws from capacity_min over its bends to capacity_max, or else as it stands."""
        at_min, at_max = getattr(self, column), getattr(self, f"{column}_at_max")
        if at_max is None:
            return at_min
        smallest, largest = self.size_range
        between = [(bend.size, bend.value) for bend in self.bends if bend.column == column]
        return on_power_laws([(smallest, at_min), *between, (largest, at_max)], unit_size)

    def before_funding(self) -> Self:
        return self.model_copy(update={"thresholds": (), "is_paid_by_size": False})

    def taking(self, names: Collection[str], other: Self) -> Self:
        bends = (*(b for b in self.bends if b.column not in names), *(b for b in other.bends if b.column in names))
        return super().taking(names, other).model_copy(update={"bends": bends})

    def at_choice(self, choice: Choice) -> Self:
        """With its size fixed."""
        return self.model_copy(update={"capacity": choice.size, "given_units": max(choice.count, 1), "max_units": 1})

    def efficiencies(self, unit_size: float) -> tuple[float | None, float | None]:
        """Of its output and of any electricity besides, where they are plain numbers."""
        return None, None

    def largest_flow(self, edge: Edge, size: float, step_hours: float) -> float:
        """kW that one of its flows cannot exceed at this size."""
        return size

    def load_points(self, study: "Formulation", unit_size: float) -> list[LoadPoint]:
        """With these, the search for sizes prices an efficiency that depends on the size. It refuses a kind without."""
        text = tr("the search for sizes cannot follow this curve. Clear the cell, or give a capacity.")
        raise InputError([self.issue(f"{column}_at_max", text) for column in self.curves])

    def investments(self, study: "Formulation", choice: AnyChoice | None = None) -> Prices:
        if self.is_standing:
            return {}
        if self.has_capex:
            return self._prices(study, "capex", choice)
        annuity = Horizon.of(study.settings, self).annuity
        return {basis: price / annuity for basis, price in self._prices(study, "annual_cost", choice).items()}

    def owning_terms(self, study: "Formulation", choice: AnyChoice | None = None) -> Iterator[Term]:
        horizon = Horizon.of(study.settings, self)
        if self.is_standing:
            for basis, price in self._prices(study, "annual_cost", choice).items():
                yield Term(self.label, CostKind.MAINTENANCE, basis, price, horizon.rising())
        elif self.has_capex:
            yield from self.capex_terms(study.settings, CostKind.CAPITAL, self.investments(study, choice))
        else:
            for basis, price in self.investments(study, choice).items():
                yield Term(self.label, CostKind.CAPITAL, basis, price, horizon.once())
        if self.upkeep:
            upkeep = self.at_size("upkeep", (choice or study.linearisation(self).choice).unit_size)
            rising = horizon.rising(study.settings.maintenance_escalation)
            yield Term(self.label, CostKind.MAINTENANCE, Size(self.label), upkeep, rising)

    def _prices(self, study: "Formulation", column: str, choice: AnyChoice | None) -> Prices:
        unit_size = (choice or study.linearisation(self).choice).unit_size
        prices: Prices = {
            Size(self.label): self.at_size(column, unit_size),
            Count(self.label): getattr(self, f"fixed_{column}"),
        }
        return {basis: price for basis, price in prices.items() if price is not None}

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        yield from check_sizing(self)

    def needing_a_size(self, *columns: str) -> Iterator[InputIssue]:
        """For a kind's own `check`."""
        for column in () if self.has_size else columns:
            yield self.issue(
                column, tr("{column} refers to a size, but there is none. Give capacity or a cost.", column=column)
            )


def check_sizing(component: Sized) -> Iterator[InputIssue]:
    issue, capacity, (smallest, largest) = component.issue, component.capacity, component.size_range
    if smallest > largest:
        yield issue(
            "capacity_min", tr("capacity_min is above capacity_max ({largest:g}). Change one of them.", largest=largest)
        )
    elif capacity and capacity > largest:
        yield issue(
            "capacity", tr("capacity is above capacity_max ({largest:g}). Change one of them.", largest=largest)
        )
    elif capacity and capacity < smallest:
        yield issue(
            "capacity", tr("capacity is below capacity_min ({smallest:g}). Change one of them.", smallest=smallest)
        )
    for column in component.curves:
        if not 0 < smallest < largest < inf:
            yield issue(
                f"{column}_at_max", tr("a curve needs capacity_min above 0 and a larger capacity_max. Give both.")
            )
        elif not isinstance(getattr(component, column), float) or not getattr(component, column):
            yield issue(
                column,
                tr("{column}_at_max needs {column} as a number above 0: its value at capacity_min.", column=column),
            )
    if component.max_units > 1 and capacity != 0 and not (component.is_extendable and largest < inf):
        text = tr(
            "max_units needs a cost and capacity_max, but no capacity. For one model, set capacity_min = capacity_max."
        )
        yield issue("max_units", text)
    if component.standing and capacity is None:
        yield issue("capacity", tr("a standing plant has a size. Give its capacity."))
    elif component.standing and component.has_capex:
        yield issue("standing", tr("a standing plant takes no investment. Clear this cell or the capex."))
    if component.remaining_life and (component.is_extendable or component.has_capex):
        text = tr(
            "remaining_life is for a plant that is there already. Give its capacity, and no capex. A successor has "
            "its own row."
        )
        yield issue("remaining_life", text)
    elif component.remaining_life and (component.first_year or component.last_year):
        yield issue(
            "remaining_life",
            tr("it counts from the start, in place of first_year and last_year. Keep one or the other."),
        )
    if smallest and capacity is None and not component.has_cost:
        yield issue("capacity_min", tr("without a cost no size is chosen. Give annual_cost or capex, even if 0."))
