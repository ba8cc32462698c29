"""Layers in any coordinate system -> metres in the UTM zone of the streets."""

import json
import re
from dataclasses import replace
from functools import cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError
from pyproj.network import set_network_enabled
from shapely.geometry import shape

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.maps.layer import Layer, MapError
from district_model.inputs.series.files import reference_year_file
from district_model.inputs.workbook import cells
from district_model.network.site import Site

WGS84 = CRS.from_epsg(4326)
ETRS89_ZONES, ETRS89_FROM = range(28, 38), 35  # and the degrees north, within which Europe's own system is taken
BORDERLAND = 0.2  # degrees beyond a region of the weather that still count as in it

set_network_enabled(False)  # PROJ would fetch grids of its own accord


def given_crs(cell: str | None) -> CRS | None:
    try:
        crs = CRS.from_user_input(cell) if cell else None
    except CRSError:
        crs = None
    if cell and not (crs and (crs.is_geographic or crs.is_projected)):
        raise MapError("crs", tr('"{text}" is no known coordinate system. Write one like EPSG:25832.', text=cell))
    return crs


def with_crs(layer: Layer, given: CRS | None, of_streets: CRS | None, asker: str) -> Layer:
    """A table in degrees is in WGS 84, and another goes with the streets. A file of geodata must say."""
    xy, feature = shapely.get_coordinates(layer.geometries, return_index=True)
    beyond = np.flatnonzero((np.abs(xy) > (180, 90)).any(axis=1))
    candidates = [layer.crs, given] if layer.units is None else [given if len(beyond) else WGS84, of_streets]
    for crs in candidates:
        if crs and not (crs.is_geographic and len(beyond)):
            return replace(layer, crs=crs)
    at = beyond[0] if len(beyond) else 0
    text = tr(
        "{file} has no known coordinate system (CRS): {id} lies at {x:.7g}; {y:.7g}. Give it under crs, as in "
        "EPSG:25832.",
        file=layer.name,
        id=layer.ids[feature[at]],
        x=xy[at, 0],
        y=xy[at, 1],
    )
    raise MapError(asker, text)


def local_crs(streets: Layer) -> CRS:
    """The streets' own if that is UTM in the zone where they lie or beside it, as a state has one for all its land."""
    middle = np.median(shapely.get_coordinates(streets.geometries), axis=0, keepdims=True)
    longitude, latitude = moved(middle, streets.crs, WGS84)[0]
    if not np.isfinite(longitude + latitude):
        raise MapError(
            "streets", tr("{file} does not lie within its coordinate system. Check that.", file=streets.name)
        )
    zone, own = int((longitude + 180) // 6) % 60 + 1, re.fullmatch(r"(\d+)[NS]", streets.crs.utm_zone or "")
    if own and abs(int(own[1]) - zone) <= 1 and (code := streets.crs.to_epsg()):
        return CRS.from_epsg(code)
    is_european = zone in ETRS89_ZONES and latitude > ETRS89_FROM
    return CRS.from_epsg((25800 if is_european else 32600 if latitude >= 0 else 32700) + zone)


def moved(xy: FloatArray, source: CRS, target: CRS) -> FloatArray:
    return np.column_stack(Transformer.from_crs(source, target, always_xy=True).transform(xy[:, 0], xy[:, 1]))


def projected(layer: Layer, target: CRS, asker: str) -> Layer:
    def move(xy: FloatArray) -> FloatArray:
        if not np.isfinite(new := moved(xy, layer.crs, target)).all():
            text = tr("{file} does not lie within its coordinate system. Check that.", file=layer.name)
            raise MapError(asker, text)
        return new

    return replace(layer, geometries=shapely.transform(layer.geometries, move), crs=target)


def typed_point(cell: str, systems: list[CRS], target: CRS, near: FloatArray) -> FloatArray:
    """Maps write the latitude first, and GIS the longitude. Only one order, in one of the systems, lies nearby."""
    text = re.sub(r"[°()NE]", "", cell).strip()
    parts = re.split(r"\s*;\s*|,\s+|\s+", text) if re.search(r"[;\s]", text) else text.split(",")
    try:
        first, second = (cells.number(part, decimal="," if part.count(",") == 1 else ".") for part in parts)
    except ValueError:
        text = tr('"{text}" is no file of geodata and no pair of coordinates, such as 50.7753; 6.0839.', text=cell)
        raise MapError("plant", text) from None
    orders = np.array([[first, second], [second, first]])
    places = np.vstack([moved(orders, crs, target) for crs in (WGS84, target, *systems)])
    return places[np.argmin(np.nan_to_num(np.hypot(*(places - near).T), nan=np.inf))]


def weather_region(site: Site) -> int:
    """That of the DWD's test reference years in which the plant lies."""
    place = shapely.points(moved(site.plant[None], CRS.from_epsg(site.epsg), WGS84))[0]
    distances = {region: shapely.distance(area, place) for region, area in _weather_regions()}
    if min(distances.values()) > BORDERLAND:
        text = tr(
            "the map lies outside Germany, for which no weather is built in. Give the setting weather, or a profile."
        )
        raise MapError("profile", text)
    return min(distances, key=distances.__getitem__)


@cache
def _weather_regions() -> list[tuple[int, shapely.Geometry]]:
    features = json.loads(reference_year_file(1).with_name("TRY_polygons.geojson").read_bytes())["features"]
    areas: dict[int, list[shapely.Geometry]] = {}
    for feature in features:
        areas.setdefault(feature["properties"]["TRY_code"], []).append(shape(feature["geometry"]))
    return [(region, shapely.GeometryCollection(own)) for region, own in areas.items()]
