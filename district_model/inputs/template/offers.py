"""What a cell offers: its hint, its drop-down, and its grey where it does not apply."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.language import LANGUAGES
from district_model.core.names import word
from district_model.inputs.catalogue.house_plants import house_plants
from district_model.inputs.catalogue.library import built_in
from district_model.inputs.catalogue.technology import Technology
from district_model.inputs.house_heating import HouseHeating
from district_model.inputs.tables import tables
from district_model.inputs.template.layout import Layout
from district_model.inputs.template.lists import PREFIX, cells_of
from district_model.inputs.workbook.sheets import TECHNOLOGIES
from district_model.inputs.workbook.spelling import hint

TITLE_LENGTH, HINT_LENGTH = 32, 255  # Excel's limits
TECHNOLOGY_TYPES = f"{PREFIX}technologies"  # the defined name of that sheet's rows
TYPE_AT = 3  # in those rows, counted from 1
SERIES_UNITS = ("kW", "MW", "kWh", "MWh", "EUR/kWh", "ct/kWh", "EUR/MWh", "g/kWh", "kg/kWh", "°C", "W/m²", "m/s")
OTHER_UNITS = {
    "kW": ("MW",),
    "kWh": ("MWh", "GWh"),
    "kWh/a": ("MWh/a", "GWh/a"),
    "EUR": ("TEUR",),
    "EUR/a": ("TEUR/a",),
    "EUR/kW": ("EUR/MW",),
    "EUR/kWh": ("ct/kWh", "EUR/MWh"),
    "kg/kWh": ("g/kWh",),
    "km": ("m",),
}

Rule = dict[str, Any]


def cell_rule(column: Column, table: type[Record], labels: str | None) -> Rule:
    """Only a column of fixed choices refuses what its drop-down lacks. Any other may take a number or a list."""
    if choices := column.choices or (("yes", "no") if bool in column.types else ()):
        return _prompt(column) | {"validate": "list", "source": list(map(word, choices))}
    if column.name == "technology":
        return _prompt(column) | _offer(_technologies_of(table))
    is_unit_of_measure = (table.sheet, column.name) == ("profiles", "unit")
    return _prompt(column) | _offer(list(SERIES_UNITS) if is_unit_of_measure else labels)


def header_rule(column: Column) -> Rule:
    others = OTHER_UNITS.get(column.unit, ())
    return _prompt(column) | _offer([f"{column.title} [{unit}]" for unit in (column.unit, *others) if others])


def does_not_apply(column: Column, layout: Layout) -> str | None:
    """Excel's condition for the column's first cell, by the row's type or else by that of its technology."""
    if not column.only_for:
        return None

    def cell(name: str) -> str:
        return xl_rowcol_to_cell(layout.header_row + 1, layout.positions[name], col_abs=True)

    kind = cell(layout.table.type_column)
    if "technology" in layout.positions:
        kind = f'IF({kind}<>"",{kind},IFERROR(VLOOKUP({cell("technology")},{TECHNOLOGY_TYPES},{TYPE_AT},FALSE),""))'
    choices = sheet_columns(layout.table)[layout.table.type_column].choices
    others = [choice for choice in choices if choice not in column.only_for]
    few = min(others, column.only_for, key=len)  # a text in a formula has at most 255 letters
    spellings = dict.fromkeys(word(name, spoken=spoken).lower() for name in few for spoken in LANGUAGES.values())
    found = f'ISNUMBER(FIND("|"&LOWER(SUBSTITUTE(TRIM({kind})," ","_"))&"|","|{"|".join(spellings)}|"))'
    return f"={found}" if few is others else f'=AND({kind}<>"",NOT({found}))'


def listed_technologies() -> list[Technology]:
    """Sheet by sheet, so that each drop-down is one range."""
    takers = [table for table in tables() if "technology" in sheet_columns(table)]
    return [technology for table in takers for technology in built_in().values() if technology.table is table]


def _technologies_of(table: type[Record]) -> str | list[str] | None:
    if table is HouseHeating:
        return list(map(word, house_plants(built_in())))
    rows = [row for row, technology in enumerate(listed_technologies(), start=1) if technology.table is table]
    return f"={cells_of(TECHNOLOGIES, rows[0], 0, rows[-1], 0)}" if rows else None


def _prompt(column: Column) -> Rule:
    return {"input_title": column.title[:TITLE_LENGTH], "input_message": hint(column)[:HINT_LENGTH]}


def _offer(source: str | list[str] | None) -> Rule:
    return {"validate": "list", "source": source, "show_error": False} if source else {"validate": "any"}
