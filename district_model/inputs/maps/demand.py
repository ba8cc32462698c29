"""The heat of the buildings of a map: as the file gives it, shared out from the streets, or estimated."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.maps.layer import Layer, MapError, Notes, listed, note
from district_model.inputs.maps.uses import DWELLING, UNHEATED, USE_COLUMNS, kind_of_use, words_of_use
from district_model.network.routing.problem import Indices, Mask
from district_model.network.schema import Network
from district_model.profiles.buildings import LARGEST_HOUSE
from district_model.profiles.household import usual_dwellings

SpecificHeat = Callable[[str, int], float]  # kWh/m²/a by type and year

# Assumptions of the estimate. They have no source, and the report says so.
STOREYS, YEAR = 2, 1970
HEATED_SHARE = 0.8  # of footprint times storeys
SMALLEST_AREA = 80  # m² of footprint times storeys
FEWEST_HOURS = 200  # below which a peak is probably in W
LARGEST_HOUSE_HEAT = 45_000  # kWh/a, above which a dwelling of unknown size is a block of flats
USUAL_HEAT, USUAL_PEAK = (1000, 2_000_000), (1, 1000)  # of the median building

STOREYS_COLUMNS = ("storeys", "building:levels", "building_levels", "levels", "floors", "geschosse", "anzahlgs")
YEAR_COLUMNS = ("year_built", "baujahr", "start_date", "year")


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
    usual = {"use_column": USE_COLUMNS, "storeys_column": STOREYS_COLUMNS, "year_column": YEAR_COLUMNS}
    columns = [_column(layer, row, cell, names) for cell, names in usual.items()]
    words = words_of_use(layer, columns[0])
    uses = [kind_of_use(word) or DWELLING for word in words]
    footprint = shapely.area(layer.geometries)
    storeys = _found(layer, columns[1], r"\d{1,2}([.,]\d+)?", STOREYS)
    is_heated = (np.array(uses) != UNHEATED) & (footprint * storeys >= SMALLEST_AREA)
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
        use if use not in (DWELLING, UNHEATED) else "efh" if small else "mfh"
        for use, small in zip(uses, is_house, strict=True)
    ]
    if (lacking := np.isnan(heat) & (footprint == 0) & (np.array(uses) != UNHEATED)).any():
        _without_a_footprint(layer, lacking, notes)
    if is_estimated.any():
        years = _found(layer, columns[2], r"[12]\d{3}", YEAR)
        for at in np.flatnonzero(is_estimated).tolist():
            heat[at] = area[at] * specific(types[at], int(years[at]))
        method = _estimate(layer, is_estimated, np.isnan(heat), [one for one in columns if one], row, notes)
        if unknown := dict.fromkeys(word for word in np.array(words)[is_estimated] if not kind_of_use(word)):
            text = tr("the uses {words} are not known, and count as dwellings. Check them.", words=listed(unknown))
            notes.append(note("use_column", text))
    heat = np.nan_to_num(heat)
    peak = np.where(peak > 0, peak, heat / hours)
    if (too_much := heat > peak * 8784).any():
        text = tr(
            "the peak of {ids} cannot give its heat in a year. Check the units of both columns.",
            ids=listed(layer.ids[too_much]),
        )
        raise MapError("peak_column" if row.peak_column else "buildings", text)
    if (too_little := (heat > 0) & (heat < peak * FEWEST_HOURS)).any():
        text = tr(
            "the buildings {ids} have fewer than {hours} full-load hours. Check that their peak is in kW.",
            ids=listed(layer.ids[too_little]),
            hours=FEWEST_HOURS,
        )
        notes.append(note("peak_column", text))
    dwellings = [usual_dwellings(*one) for one in zip(types, area * is_estimated, heat, strict=True)]
    return Demands(heat, peak, types, np.array(dwellings, np.int64), is_estimated, method)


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


def _estimate(layer: Layer, is_estimated: Mask, left_out: Mask, columns: list[str], row: Network, notes: Notes) -> str:
    basis = tr("It goes by the footprint alone.")
    if columns:
        basis = tr("It goes by the footprint, and by these columns: {names}.", names=", ".join(columns))
    if row.heat_column or row.peak_column:
        text = tr(
            "the cell is empty for the buildings {ids}, so their heat is estimated.",
            ids=listed(layer.ids[is_estimated]),
        )
    else:
        text = tr(
            "the heat of {count:,} buildings is estimated. For a decision, give heat_column.", count=is_estimated.sum()
        )
    sheds = tr("These count as garages or sheds, and get no station: {ids}.", ids=listed(layer.ids[left_out]))
    notes.append(note("heat_column", " ".join([text, basis, *[sheds] * bool(left_out.any())])))
    return tr(
        "The heat of {count:,} buildings is estimated: {share:.0%} of footprint times storeys, at the catalogue's "
        "heat for the use and the age. {basis} Where the file does not say, {storeys} storeys, a dwelling and the year "
        "{year} are assumed. Garages, sheds and buildings below {area} m² in all storeys get no station.",
        count=is_estimated.sum(),
        share=HEATED_SHARE,
        basis=basis,
        storeys=STOREYS,
        year=YEAR,
        area=SMALLEST_AREA,
    )
