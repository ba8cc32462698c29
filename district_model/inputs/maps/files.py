"""A file of geodata, or a table with coordinates -> its layer."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS
from pyproj.exceptions import CRSError

from district_model.core.issues import suggest
from district_model.core.messages import N_, tr
from district_model.inputs.bounds import MAP_FEATURES, members, read_file
from district_model.inputs.maps.layer import Layer, MapError
from district_model.inputs.series.grid import read_grid
from district_model.inputs.series.numbers import decimal_mark, numbers
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.formats import TOP_ROWS
from district_model.inputs.workbook.measures import split_header

# How each kind of file begins. GDAL goes by the content, and knows formats that name other files and addresses.
STARTS = {
    ".geojson": rb"(\xef\xbb\xbf)?\s*\{",
    ".json": rb"(\xef\xbb\xbf)?\s*\{",
    ".gpkg": rb"SQLite format 3",
    ".shp": rb"\0\0\x27\x0a",
    ".zip": rb"PK",
    ".osm": rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<osm\b",
    ".pbf": rb".{4}\x0a\x09OSMHeader",
}
OSM = (".osm", ".pbf")
TABLES = (".csv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
SIDECARS = (".dbf", ".shx", ".prj", ".cpg")  # of a shapefile
LINES, BUILDINGS, POINT = ("LineString",), ("Polygon", "Point"), ("Point", "Polygon")  # the shapes that are wanted
OSM_LAYERS = {LINES: ("lines", "highway"), BUILDINGS: ("multipolygons", "building")}  # with the tag that they need
AXES = (
    ("x", "y"), ("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("easting", "northing"),
    ("rechtswert", "hochwert"), ("ostwert", "nordwert"), ("längengrad", "breitengrad"),
)  # fmt: skip
UNKNOWN_FORMAT = N_(
    "{file} is no GeoJSON, GeoPackage, shapefile, OSM extract or table with coordinates. Save it as one of these."
)


def split_layer(cell: str) -> tuple[str, str | None]:
    """
    >>> split_layer("map.gpkg|roads"), split_layer("map.gpkg|layername=roads"), split_layer("roads.shp")
    (('map.gpkg', 'roads'), ('map.gpkg', 'roads'), ('roads.shp', None))
    """
    file, _, layer = cell.strip('"').partition("|")
    return file.strip(), layer.strip().removeprefix("layername=") or None


def is_file(cell: str) -> bool:
    return Path(split_layer(cell)[0]).suffix.lower() in (*STARTS, *TABLES)


def sidecars(path: Path) -> list[Path]:
    spellings = (path.with_suffix(own) for suffix in SIDECARS for own in (suffix, suffix.upper()))
    return [one for one in spellings if path.suffix.lower() == ".shp" and one.is_file() and one.stat().st_size]


def read_layer(path: Path, layer: str | None, shapes: tuple[str, ...], asker: str) -> Layer:
    """In the coordinates of the file. Its `crs` is None where it states none."""
    content, suffix = read_file(path), path.suffix.lower()
    if suffix in TABLES and shapes != LINES:
        return _table(content, path.name, layer, asker)
    if suffix not in STARTS or not re.match(STARTS[suffix], content, re.DOTALL):
        raise MapError(asker, tr(UNKNOWN_FORMAT, file=path.name))
    try:
        with warnings.catch_warnings(action="ignore"):  # what matters of them is checked here
            return _geodata(_address(path, content, layer, asker), path, layer, shapes, asker)
    except (BadZipFile, DataSourceError, DataLayerError, shapely.errors.GEOSException) as error:
        text = tr("{file} cannot be read ({error}). Save it again from QGIS.", file=path.name, error=error)
        raise MapError(asker, text) from None


def _address(path: Path, content: bytes, layer: str | None, asker: str) -> str:
    if path.suffix.lower() == ".zip":
        shapefiles = [name for name in members(content) if name.lower().endswith(".shp") and "__MACOSX" not in name]
        named = [name for name in shapefiles if not layer or Path(name).stem.casefold() == layer.casefold()]
        if len(named) != 1:
            raise _unclear_layer(path.name, layer, [Path(name).stem for name in shapefiles], asker)
        with ZipFile(BytesIO(content)) as archive, archive.open(named[0]) as shapefile:
            if not re.match(STARTS[".shp"], shapefile.read(4)):
                raise MapError(asker, tr(UNKNOWN_FORMAT, file=path.name))
        return f"/vsizip/{path.resolve()}/{named[0]}"
    if path.suffix.lower() == ".shp" and not any(one.suffix.lower() == ".dbf" for one in sidecars(path)):
        raise MapError(asker, tr("{file} lacks its .dbf file. Copy all files of that name.", file=path.name))
    if path.suffix.lower().endswith("json"):
        if re.search(rb'"crs"\s*:\s*\{[^{}]*(\{[^{}]*\}[^{}]*)?"type"\s*:\s*"(link|url)', content, re.IGNORECASE):
            raise MapError(asker, tr("{file} names its CRS by a link. Save it again from QGIS.", file=path.name))
        return f"GeoJSON:{path.resolve()}"
    return str(path.resolve())


def _geodata(address: str, path: Path, layer: str | None, shapes: tuple[str, ...], asker: str) -> Layer:
    options: dict[str, Any] = {"force_2d": True, "return_fids": True, "max_features": MAP_FEATURES + 1}
    if path.suffix.lower() in OSM and shapes in OSM_LAYERS:
        layer, tag = OSM_LAYERS[shapes]
        options["where"] = f"{tag} IS NOT NULL AND {tag} <> 'no'"
    else:
        layer = _layer_of(address, path.name, layer, shapes, asker)
    try:
        meta, places, geometries, values = pyogrio.raw.read(address, layer, datetime_as_string=True, **options)
    except UnicodeDecodeError:  # a shapefile may declare another encoding than it has
        meta, places, geometries, values = pyogrio.raw.read(address, layer, encoding="cp1252", **options)
    if len(places) > MAP_FEATURES:
        text = tr("{file} has more than {most:,} features. Cut it to the district.", file=path.name, most=MAP_FEATURES)
        raise MapError(asker, text)
    columns = {
        str(_plain(name)): [_plain(one) for one in own.tolist()]
        for name, own in zip(meta["fields"], values, strict=True)
    }
    columns = _tags(columns.pop("other_tags", []), len(places)) | columns
    if "osm_id" in columns and "osm_way_id" in columns:
        columns["osm_id"] = [one or other for one, other in zip(columns["osm_id"], columns["osm_way_id"], strict=True)]
    shaped = shapely.from_wkb([None] * len(places) if geometries is None else geometries, on_invalid="fix")
    return Layer.of(path.name, np.asarray(shaped, object), columns, places.tolist(), _known(meta["crs"]))


def _layer_of(address: str, file: str, layer: str | None, shapes: tuple[str, ...], asker: str) -> str:
    """The one that is named, or the only one that has the first of these shapes."""
    layers = {str(name): str(shape) for name, shape in pyogrio.list_layers(address) if shape}
    if layer and (name := cells.spelt_as(layer, layers)) in layers:
        return name
    fitting = [name for name, own in layers.items() if len(layers) == 1 or any(shape in own for shape in shapes)]
    if layer or len(fitting) != 1:
        raise _unclear_layer(file, layer, list(layers), asker)
    return fitting[0]


def _unclear_layer(file: str, layer: str | None, layers: list[str], asker: str) -> MapError:
    text = tr(
        "it is unclear which layer of {file} to read. Name it as in {file}|roads. {suggestion}",
        file=file,
        suggestion=suggest(layer or "", layers),
    )
    return MapError(asker, text)


def _plain(value: object) -> object:
    if isinstance(value, cells.Unreadable):  # a mistake only where its column is used
        return value.cause
    if isinstance(value, np.ndarray | list | dict | bytes):
        return str(value)
    if isinstance(value, str) and "Ã" in value:  # UTF-8 in a shapefile that does not say so
        with suppress(UnicodeError):
            return value.encode("latin-1").decode()
    return None if value != value or (isinstance(value, str) and not value.strip()) else value


def _tags(packed: Sequence[Any], count: int) -> dict[str, list[Any]]:
    """The tags of OSM that GDAL gives no column of their own."""
    columns: dict[str, list[Any]] = defaultdict(lambda: [None] * count)
    for at, text in enumerate(packed):
        for key, value in re.findall(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"', str(text or "")):
            columns[key][at] = value
    return dict(columns)


def _known(stated: str | None) -> CRS | None:
    try:
        crs = CRS.from_user_input(stated)
    except CRSError:
        return None
    is_known = (crs.is_geographic or crs.is_projected) and not crs.name.casefold().startswith("undefined")
    return crs if is_known else None


def _table(content: bytes, file: str, sheet: str | None, asker: str) -> Layer:
    grid = read_grid(content, file, sheet)
    for at, (_, header) in enumerate(grid.rows[:TOP_ROWS]):
        names = [split_header(cells.text(cell))[0] if isinstance(cell, str) else "" for cell in header]
        words = [name.casefold() for name in names]
        if axes := next((pair for pair in AXES if set(pair) <= set(words)), None):
            body = [(number, [*row, *[None] * len(names)]) for number, row in grid.rows[at + 1 :]]
            break
    else:
        raise MapError(asker, tr("{file} has no columns x and y, or lon and lat. Add them.", file=file))
    if len(body) > MAP_FEATURES:
        text = tr("{file} has more than {most:,} features. Cut it to the district.", file=file, most=MAP_FEATURES)
        raise MapError(asker, text)
    coordinates, decimal = [], decimal_mark(row[position] for _, row in body for position in map(words.index, axes))
    for position in map(words.index, axes):
        column = [row[position] for _, row in body]
        values, _ = numbers(column, decimal_mark(column) or decimal)
        for at in np.flatnonzero(np.isnan(values)).tolist():
            fault = tr("the coordinate is empty or no plain number. Correct it, or remove the row.")
            raise MapError(asker, f"{grid.address(body[at][0], position)}: {fault}")
        coordinates.append(values)
    columns = {name: [_plain(row[position]) for _, row in body] for position, name in enumerate(names) if name}
    units = {name: split_header(cells.text(cell))[1] for name, cell in zip(names, header, strict=True) if name}
    layer = Layer.of(file, shapely.points(*coordinates), columns, [number for number, _ in body], None)
    return layer.as_table(units, decimal)
