"""The catalogue's figures for a row of the sheet house_heating."""

from collections.abc import Mapping
from dataclasses import replace

from district_model.components.converter.schema import Converter
from district_model.core.issues import InputIssue, suggest_name
from district_model.core.messages import tr
from district_model.core.names import meant
from district_model.core.settings import Settings
from district_model.funding.beg_terms import HeatingKind
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.inputs.catalogue.technology import Technology
from district_model.inputs.house_heating import PLANT_FIGURES
from district_model.inputs.workbook.cells import keyword
from district_model.inputs.workbook.entries import REPORTED, Cell, Entry


def house_plants(catalogue: Mapping[str, Technology]) -> list[str]:
    """The names to offer. Any other boiler or heat pump is taken too."""
    plants = (name for name, technology in catalogue.items() if _kind(technology))
    return [name for name in plants if name.startswith("house_") or name == "substation"]


def with_house_plant(
    entry: Entry, catalogue: Mapping[str, Technology], settings: Settings, issues: list[InputIssue]
) -> Entry:
    name, cell = entry.text("technology"), entry.cell("technology")
    technology = catalogue.get(meant(name, catalogue) or "")
    if technology is None or (kind := _kind(technology)) is None:
        if technology:
            cause = tr('"{name}" is no boiler, heat pump, electric heating or substation.', name=name)
        else:
            cause = tr('the catalogue has no "{name}".', name=name)
        names = house_plants(catalogue)
        way_out = suggest_name("" if technology else keyword(name), names)
        issues.append(InputIssue(f"{cell.address} ({entry.text('label')})", f"{cause} {way_out}"))
        return entry.with_cell("technology", Cell("", REPORTED))
    typed = {column for column in PLANT_FIGURES if entry.cell(column).value is not None}
    typed |= {"maintenance"} if "upkeep" in typed else set()  # which says the same in another way
    figures = {
        column: tuple(technology.figures[column])
        for column in PLANT_FIGURES
        if column not in typed and technology.figures.get(column) and technology.figures[column][0].value
    }
    quotes = technology.in_year(catalogue_year(settings), settings.price_index)
    citations = tuple(quotes[column].citation() for column in figures)
    extras = {"kind": kind, "description": technology.description, "figures": figures, "citations": citations}
    return replace(entry.with_cell("technology", replace(cell, value=technology.name)), extras=extras)


def _kind(technology: Technology) -> HeatingKind | None:
    if technology.table is not Converter:
        return None
    words = {name: keyword(figures[0].word or "") for name, figures in technology.figures.items()}
    return HeatingKind.of(words.get("type", ""), words.get("heat_class"))
