"""One building as the cost of its heating sees it, and the columns that describe its owner."""

from dataclasses import dataclass
from typing import Annotated

from district_model.core.columns import Column

# Assumptions for empty cells. They have no source, and the report says so.
FULL_LOAD_HOURS = 2000
DWELLING_AREA = 80  # m²
DWELLING_HEAT = 10_000  # kWh/a
FEWEST_FLATS = 3  # in a block

OwnerOccupied = Annotated[
    bool, Column("Write yes if the owner lives in one of the dwellings. Only that one gets the BEG's personal bonuses.")
]
OldHeating = Annotated[
    bool,
    Column(
        "Write yes if the owner scraps a working heating that earns the BEG's bonus: oil, coal, night storage, or "
        "gas or biomass of 20 years or more."
    ),
]
Income = Annotated[
    float | None,
    Column("The taxable income of the owner's household, for the BEG's bonus. Empty: no bonus.", "EUR/a", at_least=0),
]
HasChild = Annotated[
    bool, Column("Write yes if a child under 18 lives with the owner. That raises the BEG's limits of income.")
]
OWNER_COLUMNS = ("owner_occupied", "old_heating", "income", "has_child")


@dataclass(frozen=True)
class Owner:
    """One who lives in the building."""

    old_heating: bool = False
    income: float | None = None  # EUR/a, taxable
    has_child: bool = False


@dataclass(frozen=True)
class House:
    heat: float  # kWh/a
    heat_load: float  # kW
    dwellings: int = 1  # none in a building of trade
    owner: Owner | None = None  # None where all of it is let
    year_built: int | None = None


def usual_dwellings(building_type: str, area: float | None, heat: float) -> int:
    """
    >>> usual_dwellings("efh", 160, 2e4), usual_dwellings("mfh", 800, 9e4), usual_dwellings("gko", 800, 9e4)
    (1, 10, 0)
    """
    if building_type == "mfh":
        return max(round(area / DWELLING_AREA if area else heat / DWELLING_HEAT), FEWEST_FLATS)
    return 1 if building_type == "efh" else 0
