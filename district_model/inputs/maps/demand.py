"""The heat of the buildings of a map: as the file gives it, shared out from the streets, or estimated."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.maps.layer import Layer, MapError, Notes, listed, note
from district_model.network.routing.problem import Indices, Mask
from district_model.network.schema import Network
from district_model.profiles.buildings import LARGEST_HOUSE
from district_model.profiles.household import usual_dwellings

SpecificHeat = Callable[[str, int], float]  # kWh/m²/a by type and year

# Assumptions of the estimate. They have no source, and the report says so.
STOREYS, YEAR = 2, 1970
HEATED_SHARE = 0.8  # of footprint times storeys
SMALLEST_FOOTPRINT = 40  # m²
LARGEST_HOUSE_HEAT = 45_000  # kWh/a, above which a dwelling of unknown size is a block of flats
USUAL_HEAT, USUAL_PEAK = (1000, 2_000_000), (1, 1000)  # of the median building

USE_COLUMNS = ("building_type", "use", "nutzung", "funktion", "gebaeudefunktion", "building", "type")
STOREYS_COLUMNS = ("storeys", "building:levels", "building_levels", "levels", "floors", "geschosse", "anzahlgs")
YEAR_COLUMNS = ("year_built", "baujahr", "start_date", "year")
UNHEATED = "unheated"
# Each word of a use is matched in this order. They are those of OSM, of the German cadastre and of the BDEW.
USES = {
    "dwelling": r"wohn(?!wagen).*|residential|farm|bauernhaus|yes",
    UNHEATED: r".*garage[ns]?|carports?|shed|roof|hut|barn|stable|cowshed|sty|.*_auxiliary|greenhouse|warehouse|ruins?"
    r"|silo|storage_tank|parking|service|.*_tower|.*schuppen|scheune|stall|überdachung|.*gewächshaus|treibhaus"
    r"|lager.*|parkhaus|nebengebäude|gartenhaus|umformer",
    "efh": r"efh|house|detached|semidetached_house|terrace|bungalow|(ein|zwei)familienhaus|reihenhaus|doppelhaus.*",
    "mfh": r"mfh|apartments|dormitory|flats|mehrfamilienhaus",
    "gko": r"gko|office|school|kindergarten|public|civic|government|townhall|university|büro.*|.*schule|rathaus"
    r"|verwaltung.*",
    "gha": r"gha|retail|supermarket|shop|kiosk|handel|laden",
    "gbh": r"gbh|hotel|hospital|krankenhaus|.*heim",
    "gga": r"gga|restaurant|gaststätte|gasthaus",
    "ghd": r"ghd|commercial|industrial|church|chapel|sports_hall|fire_station|gewerbe.*|industrie.*|kirche|.*halle",
    **{kind: kind for kind in ("gmk", "gbd", "gwa", "ggb", "gba", "gpd", "gmf")},
}


class Demands(NamedTuple):
    """Of all features. One without heat gets no station."""

    heat: FloatArray
    peak: FloatArray
    types: list[str]
    dwellings: Indices
    is_estimated: Mask
    method: str


def demands_of(
    layer: Layer, streets: Layer, street: Indices, row: Network, specific: SpecificHeat, notes: Notes
) -> Demands:
    uses = [kind_of_use(word) for word in layer.words(_column(layer, row, "use_column", USE_COLUMNS))]
    footprint = shapely.area(layer.geometries)
    storeys = _found(layer, _column(layer, row, "storeys_column", STOREYS_COLUMNS), r"\d{1,2}([.,]\d+)?", STOREYS)
    is_heated = (np.array(uses) != UNHEATED) & (footprint >= SMALLEST_FOOTPRINT)
    area = footprint * storeys * HEATED_SHARE
    hours = _hours(layer, row)
    heat, peak, method = np.full(len(layer), np.nan), np.full(len(layer), np.nan), ""
    if row.heat_column and not layer.find(row.heat_column) and streets.find(row.heat_column):
        weights = area * is_heated if footprint.any() else 1.0 * (np.array(uses) != UNHEATED)
        heat = _shared(streets, row.heat_column, street, weights, notes)
        method = tr("The heat of each street is shared among the buildings nearest to it, by their floor area.")
    elif row.heat_column:
        heat = _given(layer, row.heat_column, "heat_column", "kWh/a", USUAL_HEAT, notes)
    if row.peak_column:
        peak = _given(layer, row.peak_column, "peak_column", "kW", USUAL_PEAK, notes)
    heat = np.where(np.isnan(heat), peak * hours, heat)
    is_estimated = np.isnan(heat) & is_heated
    is_house = np.where(np.isnan(heat), area <= LARGEST_HOUSE, heat <= LARGEST_HOUSE_HEAT)
    types = [
        use if use not in ("dwelling", UNHEATED) else "efh" if small else "mfh"
        for use, small in zip(uses, is_house, strict=True)
    ]
    if (lacking := np.isnan(heat) & (footprint == 0) & (np.array(uses) != UNHEATED)).any():
        _without_a_footprint(layer, lacking, notes)
    if is_estimated.any():
        years = _found(layer, _column(layer, row, "year_column", YEAR_COLUMNS), r"[12]\d{3}", YEAR)
        for at in np.flatnonzero(is_estimated).tolist():
            heat[at] = area[at] * specific(types[at], int(years[at]))
        method = _estimate(layer, is_estimated, row, notes)
    heat = np.nan_to_num(heat)
    peak = np.where(peak > 0, peak, heat / hours)
    if (too_much := heat > peak * 8784).any():
        text = tr(
            "the peak of {ids} cannot give its heat in a year. Check the units of both columns.",
            ids=listed(layer.ids[too_much]),
        )
        raise MapError("peak_column" if row.peak_column else "buildings", text)
    dwellings = [usual_dwellings(*one) for one in zip(types, area * is_estimated, heat, strict=True)]
    return Demands(heat, peak, types, np.array(dwellings, np.int64), is_estimated, method)


def kind_of_use(use: str) -> str:
    """One that is not known is a dwelling.

    >>> [kind_of_use(use) for use in ("garages", "wohnhaus mit garage", "grundschule", "farm_auxiliary", "")]
    ['unheated', 'dwelling', 'gko', 'unheated', 'dwelling']
    """
    words = re.findall(r"\w+", use)
    return next((kind for kind, known in USES.items() if any(re.fullmatch(known, one) for one in words)), "dwelling")


def _column(layer: Layer, row: Network, cell: str, usual: Sequence[str]) -> str | None:
    return layer.named(name, cell) if (name := getattr(row, cell)) else layer.find(*usual)


def _found(layer: Layer, column: str | None, pattern: str, default: float) -> FloatArray:
    """The first number in each cell, since OSM has texts such as ~1900 and 2;3."""
    matches = (re.search(pattern, word) for word in layer.words(column))
    return np.array([(float(match[0].replace(",", ".")) if match else 0) or default for match in matches])


def _hours(layer: Layer, row: Network) -> FloatArray:
    if not isinstance(row.full_load_hours, str):
        return np.full(len(layer), row.full_load_hours)
    hours = layer.numbers(row.full_load_hours, "full_load_hours", "h/a")
    if (wrong := ~((hours > 0) & (hours <= 8784))).any():
        text = tr("the hours of {ids} are not between 0 and a year. Correct them.", ids=listed(layer.ids[wrong]))
        raise MapError("full_load_hours", text)
    return hours


def _given(layer: Layer, name: str, cell: str, unit: str, usual: tuple[float, float], notes: Notes) -> FloatArray:
    values = layer.numbers(name, cell, unit)
    if (values > 0).any() and not usual[0] <= (median := np.median(values[values > 0])) <= usual[1]:
        text = tr(
            "the median building has {value:,.6g} {unit}. Check that the column is in {unit}.", value=median, unit=unit
        )
        notes.append(note(cell, text))
    return values


def _shared(streets: Layer, name: str, street: Indices, weights: FloatArray, notes: Notes) -> FloatArray:
    heat = np.nan_to_num(streets.numbers(name, "heat_column"))
    sums = np.bincount(street, weights, len(streets))
    if (lost := (heat > 0) & (sums == 0)).any():
        text = tr(
            "no building is nearest to the streets {ids}, so their {heat:,.0f} MWh/a are left out.",
            ids=listed(streets.ids[lost]),
            heat=heat[lost].sum() / 1000,
        )
        notes.append(note("heat_column", text))
    return heat[street] * weights / np.where(sums > 0, sums, 1.0)[street]


def _without_a_footprint(layer: Layer, lacking: Mask, notes: Notes) -> None:
    if lacking.all():
        text = tr(
            "{file} has points, from which no heat can be estimated. Give heat_column or peak_column. Its columns "
            "are: {names}.",
            file=layer.name,
            names=listed(layer.columns),
        )
        raise MapError("heat_column", text)
    text = tr(
        "the buildings {ids} have no demand and no footprint, so they are left out.", ids=listed(layer.ids[lacking])
    )
    notes.append(note("buildings", text))


def _estimate(layer: Layer, is_estimated: Mask, row: Network, notes: Notes) -> str:
    if row.heat_column or row.peak_column:
        text = tr("the buildings {ids} have no demand, so it is estimated.", ids=listed(layer.ids[is_estimated]))
    else:
        text = tr(
            "the heat of {count:,} buildings is estimated from footprint, storeys, use and age. For a decision, give "
            "heat_column.",
            count=is_estimated.sum(),
        )
    notes.append(note("heat_column", text))
    return tr(
        "The heat of {count:,} buildings is estimated: {share:.0%} of footprint times storeys, at the catalogue's "
        "heat for the use and the age. Where the file does not say, {storeys} storeys, a dwelling and the year {year} "
        "are assumed. Garages, sheds and footprints below {area} m² get no station.",
        count=is_estimated.sum(),
        share=HEATED_SHARE,
        storeys=STOREYS,
        year=YEAR,
        area=SMALLEST_FOOTPRINT,
    )
