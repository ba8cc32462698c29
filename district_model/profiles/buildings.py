"""The table of buildings, whose heat demands a profile adds up."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from district_model.core.columns import Column, Row
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.profiles.household import (
    FULL_LOAD_HOURS,
    HasChild,
    House,
    Income,
    OldHeating,
    Owner,
    OwnerOccupied,
    usual_dwellings,
)

BUILDING_TYPE = N_(
    "The BDEW type of building: efh is a single-family house, mfh a block of flats, ghd all trade, gko "
    "offices and schools, and gha shops."
)
BUILDING_CLASS = N_("The BDEW age class of a building of the type efh or mfh. Class 11 is the German mean.")
MEAN_CLASS = 11
LARGEST_HOUSE = 400  # m², as the help of year_built says

BuildingType = Literal["efh", "mfh", "ghd", "gko", "gha", "gmk", "gbd", "gga", "gbh", "gwa", "ggb", "gba", "gpd", "gmf"]


class Building(Row):
    """Buildings of one kind, for a profile of the type buildings and for the cost of their households."""

    sheet: ClassVar[str] = "buildings"
    shares_labels: ClassVar[bool] = True

    building_type: Annotated[BuildingType, Column(BUILDING_TYPE, unless="year_built")]
    building_class: Annotated[int, Column(BUILDING_CLASS, at_least=1, at_most=11)] = MEAN_CLASS
    count: Annotated[int, Column("The number of buildings of this kind.", at_least=0)] = 1
    annual_energy: Annotated[
        float | None,
        Column(
            "The heat that one building needs in a year, with hot water. Give this, or area with year_built or "
            "specific_energy.",
            "kWh/a",
            at_least=0,
        ),
    ] = None
    area: Annotated[
        float | None,
        Column(
            "The heated floor area of one building. Give it with year_built or specific_energy, in place of "
            "annual_energy.",
            "m²",
            at_least=0,
        ),
    ] = None
    specific_energy: Annotated[
        float | None,
        Column(
            "The heat that a building needs in a year for each m² of its area, with hot water.", "kWh/m²/a", at_least=0
        ),
    ] = None
    year_built: Annotated[
        int | None,
        Column(
            "The year of building, by which the catalogue fills specific_energy. An empty building_type is then efh up "
            "to 400 m², and else mfh.",
            at_least=1000,
            at_most=2200,
        ),
    ] = None
    profile: Annotated[
        str | None,
        Column(
            "The profile of the type buildings that these buildings belong to. If it is empty, they belong to "
            "all such profiles.",
            refers_to=("profiles",),
        ),
    ] = None
    x: Annotated[
        float | None, Column("Its longitude or easting, for a network that takes its buildings from this sheet.")
    ] = None
    y: Annotated[float | None, Column("Its latitude or northing.")] = None
    heat_load: Annotated[
        float | None,
        Column("The size of one building's own heating or substation. Empty: its heat over 2,000 h.", "kW", above=0),
    ] = None
    dwellings: Annotated[
        int | None,
        Column(
            "The dwellings in one building, for the BEG. Empty: 1 in an efh, an estimate in an mfh, and else none.",
            at_least=0,
        ),
    ] = None
    owner_occupied: OwnerOccupied = False
    old_heating: OldHeating = False
    income: Income = None
    has_child: HasChild = False

    @property
    def heat(self) -> float:
        """kWh/a of one building."""
        return self.annual_energy or (self.area or 0) * (self.specific_energy or 0)

    @property
    def is_on_a_map(self) -> bool:
        return self.x is not None and self.y is not None and self.count > 0

    @property
    def total_energy(self) -> float:
        return self.count * self.heat

    @property
    def house(self) -> House:
        """One of them, with assumptions for its empty cells."""
        usual = usual_dwellings(self.building_type, self.area, self.heat)
        return House(
            self.heat,
            self.heat_load or self.heat / FULL_LOAD_HOURS,
            usual if self.dwellings is None else self.dwellings,
            Owner(self.old_heating, self.income, self.has_child) if self.owner_occupied else None,
            self.year_built,
        )

    def check(self) -> Iterator[InputIssue]:
        by_area = self.states("area") and self.states("specific_energy")
        if self.states("annual_energy") == by_area:
            yield self.issue(
                "annual_energy", tr("give either annual_energy, or area with year_built or specific_energy.")
            )
