"""The cells and files of a network -> its site, with what a planner should know of it."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from district_model.core.issues import InputError
from district_model.core.language import cached_by_language
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.timeline import FloatArray
from district_model.inputs.bounds import MAP_BUILDINGS, MAP_METRES, MAP_SEGMENTS
from district_model.inputs.catalogue.technology import Quote
from district_model.inputs.maps.demand import Demands, demands_of
from district_model.inputs.maps.files import BUILDINGS, LINES, POINT, is_file, read_layer, sidecars, split_layer
from district_model.inputs.maps.layer import Geometries, Layer, MapError, Notes, listed, note
from district_model.inputs.maps.projection import given_crs, local_crs, projected, typed_point, with_crs
from district_model.inputs.maps.segments import Segments
from district_model.inputs.maps.ways import Reach, Ways
from district_model.inputs.series_loader import SeriesLoader
from district_model.network.routing.problem import Indices, Mask
from district_model.network.schema import OWN_SHEET, Network
from district_model.network.site import Buildings, Site, Streets
from district_model.profiles.buildings import Building

FILE_COLUMNS = ("streets", "buildings", "plant", "existing_pipes")
MAP_COLUMNS = (
    *FILE_COLUMNS, "heat_column", "peak_column", "full_load_hours", "must_connect", "never_connect",
    "forbidden_streets", "street_factors", "max_service_length", "snap_distance", "use_column", "storeys_column",
    "year_column", "crs",
)  # fmt: skip


class _Request(NamedTuple):
    """All that a site follows from, so that scenarios and periods read a map once."""

    row: Network
    paths: tuple[tuple[str, Path], ...]
    digests: tuple[str, ...]
    sheet: tuple[Building, ...]
    ages: tuple[tuple[str, tuple[tuple[float, float], ...]], ...]  # kWh/m²/a by type, up to each year


def read_site(
    row: Network, loader: SeriesLoader, sheet: Sequence[Building], ages: dict[str, Quote]
) -> tuple[Site, Notes]:
    """Raises MapError."""
    paths, digests = {}, []
    for column in FILE_COLUMNS:
        cell = getattr(row, column)
        if column == "streets" or (column == "buildings" and not row.takes_the_sheet) or is_file(cell or ""):
            try:
                paths[column] = path = loader.noted(split_layer(cell)[0])
                beside = [loader.noted(str(own.absolute())) for own in sidecars(path)]
                digests += [loader.files[str(own.resolve())] for own in (path, *beside)]
            except InputError as error:
                raise MapError(column, str(error)) from None
    by_age = tuple(
        (kind, tuple((end, quote.of_class(int(end))) for end in quote.sizes or [0])) for kind, quote in ages.items()
    )
    bare = Network.model_construct(**{name: getattr(row, name) for name in MAP_COLUMNS}).hashable()
    placed = tuple(building.hashable() for building in sheet if building.is_on_a_map)
    return _site(_Request(bare, tuple(paths.items()), tuple(digests), placed, by_age))


@cached_by_language(maxsize=4)
def _site(request: _Request) -> tuple[Site, Notes]:
    reader = _Reader(request)
    return reader.site(), reader.notes


class _Reader:
    def __init__(self, request: _Request) -> None:
        self._request, self._row, self._paths = request, request.row, dict(request.paths)
        self.notes: Notes = []
        self._given = given_crs(self._row.crs)
        self._takes_the_crs = False
        streets = self._with_crs(self._shaped("streets", LINES), None, "streets")
        self._of_streets: CRS = streets.crs
        self._crs = local_crs(streets)
        self._streets = projected(streets, self._crs, "streets")

    def site(self) -> Site:
        row, streets = self._row, self._streets
        drawn, _ = Segments.of(streets.geometries)
        if len(drawn.xy) > MAP_SEGMENTS or np.ptp(drawn.xy, axis=(0, 1)).max() > MAP_METRES:
            text = tr(
                "{file} has more than {most:,} straight pieces, or spans more than {km} km. Cut it to the district.",
                file=streets.name,
                most=MAP_SEGMENTS,
                km=MAP_METRES // 1000,
            )
            raise MapError("streets", text)
        layer = self._placed(
            self._sheet() if row.takes_the_sheet else self._shaped("buildings", BUILDINGS), "buildings"
        )
        street = drawn.street[drawn.index.nearest(layer.geometries)]
        demands = self._demands(layer, street)
        forced, barred = (layer.picked(getattr(row, name), name) for name in ("must_connect", "never_connect"))
        heated, xy = demands.heat > 0, shapely.get_coordinates(shapely.centroid(layer.geometries))
        self._check_buildings(layer, heated, forced, barred)
        self._check_twins(layer.ids[heated], xy[heated])
        plant = self._plant(np.median(xy, axis=0))
        has_pipes = "existing_pipes" in self._paths
        pipes = self._placed(self._shaped("existing_pipes", LINES), "existing_pipes") if has_pipes else None
        ways = Ways.of(streets, pipes, row, self.notes)
        graph = Reach(ways, layer.only(heated), forced[heated], barred[heated], row, self.notes).graph(plant)
        buildings = Buildings(
            tuple(layer.ids[heated]),
            xy[heated],
            demands.heat[heated],
            demands.peak[heated],
            tuple(np.array(demands.types)[heated].tolist()),
            demands.dwellings[heated],
            demands.is_estimated[heated],
            forced[heated],
            street[heated],
        )
        lines = Streets(tuple(streets.ids), shapely.length(streets.geometries), *drawn)
        return Site(
            self._crs.to_epsg() or 0,
            plant,
            buildings,
            lines,
            graph,
            tuple(layer.ids[~heated]),
            xy[~heated],
            self._takes_the_crs,
            demands.method,
        )

    def _shaped(self, column: str, shapes: tuple[str, ...]) -> Layer:
        """The features of its file that have one of these shapes."""
        try:
            layer = read_layer(self._paths[column], split_layer(getattr(self._row, column))[1], shapes, column)
        except InputError as error:
            raise MapError(column, str(error)) from None
        dimensions = np.where(shapely.is_empty(layer.geometries), -1, shapely.get_dimensions(layer.geometries))
        fits = (
            (dimensions == 1) & (shapely.length(layer.geometries) > 0)
            if shapes == LINES
            else np.isin(dimensions, (0, 2))
        )
        if not fits.any():
            lines = tr("{file} holds no lines. Name a file that does.", file=layer.name)
            others = tr("{file} holds no footprints and no points. Name a file that does.", file=layer.name)
            raise MapError(column, lines if shapes == LINES else others)
        if not fits.all():
            text = tr(
                "the features {ids} have no shape or another kind, and are left out.", ids=listed(layer.ids[~fits])
            )
            self.notes.append(note(column, text))
        return layer.only(fits)

    def _placed(self, layer: Layer, column: str) -> Layer:
        return projected(self._with_crs(layer, self._of_streets, column), self._crs, column)

    def _with_crs(self, layer: Layer, of_streets: CRS | None, column: str) -> Layer:
        found = with_crs(layer, self._given, of_streets, column)
        self._takes_the_crs |= found.crs is self._given
        return found

    def _sheet(self) -> Layer:
        if not (rows := self._request.sheet):
            text = tr("the network has no buildings. Name their file, or give x and y on the sheet buildings.")
            raise MapError("buildings", text)
        columns = {name: [getattr(row, name) for row in rows] for name in ("label", "building_type", "year_built")}
        points = shapely.points([(row.x, row.y) for row in rows])
        return Layer.of(word(OWN_SHEET), points, columns, range(1, len(rows) + 1), None).as_table({})

    def _demands(self, layer: Layer, street: Indices) -> Demands:
        row, rows, ages = self._row, self._request.sheet, dict(self._request.ages)

        @cache
        def specific(kind: str, year: int) -> float:
            classes = ages.get(kind) or ages["ghd"]
            return next((value for end, value in classes if year <= end), classes[-1][1])

        if not row.takes_the_sheet:
            return demands_of(layer, self._streets, street, row, specific, self.notes)
        if isinstance(hours := row.full_load_hours, str):
            raise MapError("full_load_hours", tr("give a number here, and heat_load on the sheet buildings."))
        heat = np.array([one.heat for one in rows], float)
        peak = np.array([one.heat_load or one.heat / hours for one in rows])
        dwellings = np.array([one.house.dwellings for one in rows], np.int64)
        return Demands(heat, peak, [one.building_type for one in rows], dwellings, np.zeros(len(rows), bool), "")

    def _check_buildings(self, layer: Layer, heated: Mask, forced: Mask, barred: Mask) -> None:
        if heated.sum() > MAP_BUILDINGS:
            text = tr(
                "{file} has more than {most:,} buildings. Cut it to the district.", file=layer.name, most=MAP_BUILDINGS
            )
            raise MapError("buildings", text)
        if not heated.any():
            text = tr(
                "the network is empty, since none of {ids} needs heat. Check their demand.", ids=listed(layer.ids)
            )
            raise MapError("buildings", text)
        if (both := forced & barred).any():
            text = tr("must_connect also names {ids}. Keep each in one list.", ids=listed(layer.ids[both]))
            raise MapError("never_connect", text)
        if not (heated & ~barred).any():
            text = tr(
                "the network is empty, since this names all of {ids}. Take some out.", ids=listed(layer.ids[heated])
            )
            raise MapError("never_connect", text)
        if (idle := forced & ~heated).any():
            text = tr("the buildings {ids} need no heat, so they get no station.", ids=listed(layer.ids[idle]))
            self.notes.append(note("must_connect", text))

    def _check_twins(self, ids: Geometries, xy: FloatArray) -> None:
        _, place, counts = np.unique(xy.round(1), axis=0, return_inverse=True, return_counts=True)
        if (twins := counts[place.ravel()] > 1).any():
            text = tr(
                "the buildings {ids} lie on top of each other, and each counts. Remove any copy.",
                ids=listed(ids[twins]),
            )
            self.notes.append(note("buildings", text))

    def _plant(self, middle: FloatArray) -> FloatArray:
        if "plant" not in self._paths:
            self._takes_the_crs = True
            return typed_point(self._row.plant, [self._of_streets, *filter(None, [self._given])], self._crs, middle)
        layer = self._placed(self._shaped("plant", POINT), "plant")
        if len(layer) > 1:
            text = tr(
                "{file} has the features {ids}, and a network has one plant. Keep one, or type its coordinates.",
                file=layer.name,
                ids=listed(layer.ids),
            )
            raise MapError("plant", text)
        return shapely.get_coordinates(shapely.centroid(layer.geometries))[0]
