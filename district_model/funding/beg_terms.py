"""What the BEG pays towards the new heating of one residential building."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum, auto
from math import inf
from typing import Annotated, Any

from district_model.core.columns import Column
from district_model.core.messages import tr
from district_model.funding.law import Figure, by_class, by_slice, figure_on, figures
from district_model.profiles.household import Owner

ACT = "beg"
ON_GROUND_OR_WATER = ("house_groundwater_heat_pump", "house_borehole_heat_pump", "house_ground_loop_heat_pump")

Application = Annotated[
    date | None,
    Column("The day of the application for the BEG, which decides its rates. If empty, that of commissioning counts."),
]
EfficiencyBonus = Annotated[
    bool | None,
    Column(
        "Write yes if the heat pump uses ground, water or a natural refrigerant, which earned a bonus until July "
        "2026. Empty: yes for the catalogue's house heat pumps on ground or water."
    ),
]
MadeInEu = Annotated[
    bool, Column("Write no if the heat pump is not made in the EU. From 2027 it then gets a lower rate of the BEG.")
]


class HeatingKind(StrEnum):
    """The first three are also the names of their base grants in the tables."""

    HEAT_PUMP = auto()
    BIOMASS = auto()
    CONNECTION = auto()
    FOSSIL = auto()
    DIRECT_ELECTRIC = auto()

    @classmethod
    def of(cls, plant_type: str, heat_class: str | None) -> "HeatingKind | None":
        """None for a type of plant that heats no single building."""
        if plant_type == "boiler":
            return cls.BIOMASS if heat_class == "biomass" else cls.FOSSIL
        return {"heat_pump": cls.HEAT_PUMP, "link": cls.CONNECTION, "p2h": cls.DIRECT_ELECTRIC}.get(plant_type)

    @property
    def is_funded(self) -> bool:
        return self not in (HeatingKind.FOSSIL, HeatingKind.DIRECT_ELECTRIC)


@dataclass(frozen=True)
class GrantTerms:
    rate: float = 0.0
    eligible: float = 0.0  # EUR of one building's investment at most
    figures: dict[str, Figure] = field(default_factory=dict, compare=False)  # of the law, as they were used

    def on(self, investment: float) -> float:
        return self.rate * min(investment, self.eligible)


class _OnTheDay:
    def __init__(self, day: date) -> None:
        self._day = day
        self.used: dict[str, Figure] = {}

    def __getitem__(self, name: str) -> Any:
        """0 for a bonus that does not exist on this day."""
        if (figure := figure_on(ACT, name, self._day)) is None:
            return 0.0
        self.used[name] = figure
        return figure.value


def why_not_on(day: date) -> str | None:
    """None if the tables cover this day."""
    first, *_, last = figures(ACT)["first_dwelling"]
    if first.since <= day <= last.until:
        return None
    return tr(
        "the tables hold the BEG for applications from {since} to {until}, not on {day}.",
        since=first.since,
        until=last.until,
        day=day,
    )


def beg_terms(
    day: date,
    kind: HeatingKind,
    dwellings: float = 1,
    owner: Owner | None = None,
    *,
    efficiency_bonus: bool = False,
    made_in_eu: bool = True,
    year_built: int | None = None,
) -> GrantTerms:
    """For an application on `day`. Raises ValueError if the tables do not cover it, which `why_not_on` tells before.

    The rate is the mean over the dwellings, of which only the owner's gets the personal bonuses.

    >>> terms = beg_terms(date(2025, 6, 1), HeatingKind.HEAT_PUMP, owner=Owner(old_heating=True))
    >>> terms.rate, terms.eligible, terms.on(36_000)
    (0.5, 30000.0, 15000.0)
    """
    if cause := why_not_on(day):
        raise ValueError(cause)
    law = _OnTheDay(day)
    if not kind.is_funded or dwellings < 1:
        return GrantTerms()
    if year_built is not None and day.year - year_built < law["least_age"]:
        return GrantTerms(figures=law.used)
    rate = law[kind]
    if kind is HeatingKind.HEAT_PUMP:
        rate += (law["efficiency_bonus"] if efficiency_bonus else 0) + (law["eu_bonus"] if made_in_eu else 0)
    if owner:
        rate += (_owners_rate(law, kind, owner, rate) - rate) / dwellings
    further = (dwellings - 1) * by_slice(law["further_dwellings"], dwellings - 1) if dwellings > 1 else 0.0
    return GrantTerms(round(rate, 10), law["first_dwelling"] + further, law.used)


def _owners_rate(law: _OnTheDay, kind: HeatingKind, owner: Owner, rate: float) -> float:
    # A biomass boiler earns this bonus only beside solar heat, PV or a heat pump, which no row describes.
    if owner.old_heating and kind is not HeatingKind.BIOMASS:
        rate += law["scrapping_bonus"]
    income = inf
    if owner.income is not None:
        income = owner.income - (law["child_allowance"] if owner.has_child else 0)
        rate += by_class(law["income_bonus"], income)
    return min(rate, by_class(law["rate_max"], income))
