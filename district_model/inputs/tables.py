"""The sheets of a workbook that hold one thing a row."""

from district_model.components.converter.datasheet import DatasheetPoint
from district_model.components.registry import component_tables
from district_model.core.columns import Record, Row
from district_model.core.settings import Change
from district_model.economics.financing import Financing
from district_model.funding.schema import Funding
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.house_heating import HouseHeating
from district_model.limits.schema import Limit
from district_model.network.schema import Network, PipeSize
from district_model.profiles.buildings import Building
from district_model.profiles.schema import Profile
from district_model.simulation.houses.schema import Fleet, HouseGroup


def tables() -> list[type[Row]]:
    """In the order of their sheets: those that most studies need come first."""
    common = [table for table in component_tables() if not table.is_advanced]
    advanced = [table for table in component_tables() if table.is_advanced]
    return [
        *common,
        Network,
        Funding,
        Limit,
        Financing,
        Profile,
        Building,
        HouseHeating,
        DatasheetPoint,
        PipeSize,
        *advanced,
        Fleet,
        HouseGroup,
        Analysis,
    ]


def tables_of_rows() -> list[type[Record]]:
    """With the scenarios, whose rows are changes and not things."""
    return [*tables(), Change]
