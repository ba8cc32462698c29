"""When a cell for the comparison of the households' costs does nothing, and which settings act through it."""

from collections.abc import Iterator
from functools import partial
from typing import TypeVar

from district_model.core.columns import Row, columns_of
from district_model.core.messages import N_
from district_model.economics.prices import co2_price_by_year
from district_model.inputs.house_heating import HouseHeating, compared_buildings
from district_model.inputs.idle.networks import is_in_a_network
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading
from district_model.profiles.buildings import Building
from district_model.profiles.household import OWNER_COLUMNS
from district_model.study.study import Study

R = TypeVar("R", bound=Row)
NO_COMPARISON = N_("it is for the cost of the households, and no row of the sheet house_heating acts. Clear the cell.")


def is_compared(building: Building, read: Reading) -> bool:
    return bool(building.total_energy and read.study.house_heating and read.study.customers("heat"))


def households_follow(study: Study, setting: str) -> bool:
    """Whether the cost of a household goes by this escalation, or by co2_price."""
    return setting in _followed_settings(study)


def _followed_settings(study: Study) -> Iterator[str]:
    loads = {building.house.heat_load for building in compared_buildings(study)}
    for row in study.house_heating if loads else ():
        if row.priced_co2:
            yield "co2_price"
        if row.escalation is None and (row.price or row.standing_charge):
            yield f"{row.carrier}_escalation"
        for figures in (row.plant_figures(load, study.settings) for load in {min(loads), max(loads)}):
            if figures["lifetime"] < study.settings.horizon_years:
                yield "capital_escalation"
            if figures["upkeep"] or figures["maintenance"]:
                yield "maintenance_escalation"
            if figures["variable_cost"]:
                yield "operation_escalation"


def _cleared(row: R, column: str) -> R:
    return row.model_copy(update={column: columns_of(type(row))[column].default})


def changes_a_grant(column: str, building: Building, read: Reading) -> bool:
    settings, house, without = read.study.settings, building.house, _cleared(building, column).house
    rows = read.study.house_heating if is_compared(building, read) else ()
    return any(row.grant_terms(house, settings) != row.grant_terms(without, settings) for row in rows)


def _is_no_bonus_of_owner(column: str, building: Building, read: Reading) -> bool:
    return not changes_a_grant(column, building, read)


def _is_no_bonus_of_plant(column: str, row: HouseHeating, read: Reading) -> bool:
    settings, without = read.study.settings, _cleared(row, column)
    houses = (building.house for building in compared_buildings(read.study))
    return all(row.grant_terms(house, settings) == without.grant_terms(house, settings) for house in houses)


declare_idle(
    Idle(
        HouseHeating,
        WHOLE_ROW,
        lambda _, read: not read.study.customers("heat"),
        N_("no heat is delivered, so there is no network to compare it with. Switch the row off."),
    ),
    Idle(
        HouseHeating,
        WHOLE_ROW,
        lambda _, read: not compared_buildings(read.study),
        N_("no row of the sheet buildings needs heat. Add the types of building there."),
    ),
    Idle(
        HouseHeating,
        ("escalation",),
        lambda row, read: read.study.settings.horizon_years == 1 or not (row.price or row.standing_charge),
        N_("nothing is paid for energy after the first year. Clear the cell."),
    ),
    Idle(
        HouseHeating,
        ("co2_factor",),
        lambda row, read: bool(row.co2_factor) and not co2_price_by_year(read.study.settings).any(),
        N_("the CO2 price is 0. Give the setting co2_price."),
    ),
    Idle(
        HouseHeating,
        ("application", "efficiency_bonus", "made_in_eu"),
        lambda row, _: not row.claims_the_beg,
        N_("this heating gets no BEG, or grant_rate replaces it. Clear the cell."),
    ),
    *(
        Idle(
            HouseHeating,
            (column,),
            partial(_is_no_bonus_of_plant, column),
            N_("it changes no rate of the BEG for this heating on this day. Clear the cell."),
        )
        for column in ("efficiency_bonus", "made_in_eu")
    ),
    Idle(
        Building,
        ("heat_load", "dwellings"),
        lambda building, read: not (is_compared(building, read) or is_in_a_network(building, read)),
        NO_COMPARISON,
    ),
    Idle(Building, OWNER_COLUMNS, lambda building, read: not is_compared(building, read), NO_COMPARISON),
    Idle(
        Building,
        ("old_heating", "income", "has_child"),
        lambda building, _: not building.owner_occupied,
        N_("only an owner who lives there gets this bonus. Write yes under owner_occupied, or clear the cell."),
    ),
    *(
        Idle(
            Building,
            (column,),
            partial(_is_no_bonus_of_owner, column),
            N_(
                "it raises no grant. The BEG's bonuses take an old_heating or a low income, and shrink or end over the "
                "years. Check the day under application on the sheet house_heating, or clear the cell."
            ),
        )
        for column in OWNER_COLUMNS
    ),
)
