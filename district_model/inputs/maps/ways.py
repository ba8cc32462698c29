"""The lines along which a pipe may run, and the buildings that they reach."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from district_model.core.messages import tr, written
from district_model.core.timeline import FloatArray
from district_model.inputs.bounds import MAP_METRES
from district_model.inputs.maps.graph import graph_of
from district_model.inputs.maps.layer import Geometries, Layer, MapError, Notes, listed, note
from district_model.inputs.maps.segments import Segments, groups, joined, lengths, nodes_at
from district_model.network.routing.problem import Indices, Mask
from district_model.network.schema import Network
from district_model.network.site import ANY_DN, Graph

NO_WAY = ("motorway", "motorway_link", "proposed", "construction", "raceway", "abandoned", "razed")  # classes of OSM
NOT_SO = ("", "no", "f", "false", "0", "nein")
DN_COLUMNS = ("dn", "nennweite", "nominal_diameter")
TO_A_PIPE = 15.0  # m more that a service line goes to an existing pipe, which rarely lies on the street's axis


class Ways(NamedTuple):
    lines: Geometries
    ids: Geometries
    factor: FloatArray  # on the price of a pipe
    dn: FloatArray  # of the pipe that lies there, or 0
    is_off_the_ground: Mask

    @classmethod
    def of(cls, streets: Layer, pipes: Layer | None, row: Network, notes: Notes) -> "Ways":
        """The streets that take a pipe, and any lines of existing pipes."""
        factor, dn = np.ones(len(streets)), np.zeros(len(streets))
        for picked, value in streets.valued(row.street_factors, "street_factors", needs_number=True):
            if value is None or value < 0:
                raise MapError("street_factors", tr("each item needs a factor from 0 up, as in surface=sett: 1.5."))
            factor[picked] = value
        for picked, value in streets.valued(None if pipes else row.existing_pipes, "existing_pipes"):
            dn[picked] = value or ANY_DN
        is_open = ~np.isin(streets.words(streets.find("highway", "fclass")), NO_WAY)
        is_open &= ~streets.picked(row.forbidden_streets, "forbidden_streets")
        is_open |= dn > 0
        if not (is_open.any() or pipes):
            text = tr("the network is empty, since none of {ids} takes a pipe. Allow some.", ids=listed(streets.ids))
            raise MapError("forbidden_streets" if row.forbidden_streets else "streets", text)
        tags = [streets.words(streets.find(tag)) for tag in ("bridge", "tunnel")]
        parts: list[Any] = [streets.geometries, streets.ids, factor, dn, ~np.isin(tags, NOT_SO).all(axis=0)]
        parts = [own[is_open] for own in parts]
        if pipes:
            column = pipes.find(*DN_COLUMNS)
            sizes = pipes.numbers(column, "existing_pipes") if column else np.zeros(len(pipes))
            if not column:
                text = tr("{file} has no column dn, so its pipes count as large enough.", file=pipes.name)
                notes.append(note("existing_pipes", text))
            more = pipes.geometries, pipes.ids, np.ones(len(pipes)), np.where(sizes > 0, sizes, ANY_DN), sizes < 0
            parts = [np.append(own, added) for own, added in zip(parts, more, strict=True)]
        return cls(*parts)


@dataclass(frozen=True)
class Reach:
    """From the plant along the ways to the buildings."""

    ways: Ways
    buildings: Layer
    forced: Mask
    barred: Mask
    row: Network
    notes: Notes

    def graph(self, plant: FloatArray) -> Graph:
        ways = self.ways
        segments = self._main_piece(joined(*Segments.of(ways.lines), ways.is_off_the_ground, self.row.snap_distance))
        tapped, links = self._taps(segments, np.append(shapely.points([plant]), self.buildings.geometries))
        distance = lengths(links)
        reached = ~self.barred & self._near_enough(distance[1:])
        if distance[0] > MAP_METRES:
            text = tr("the plant is {km:,.0f} km from the streets. Check its place and its CRS.", km=distance[0] / 1000)
            raise MapError("plant", text)
        if distance[0] > self.row.max_service_length:
            text = tr(
                "the plant is {metres:,.0f} m from the streets, and is joined in a straight line.", metres=distance[0]
            )
            self.notes.append(note("plant", text))
        kept = np.append(True, reached)
        return graph_of(segments, tapped[kept], links[kept], np.flatnonzero(reached), ways.factor, ways.dn)

    def _main_piece(self, segments: Segments) -> Segments:
        """That which the most buildings are nearest to."""
        ends = nodes_at(segments.xy)
        piece = groups(ends, int(ends.max()) + 1)[ends[:, 0]]
        nearest = segments.index.nearest(self.buildings.geometries[~self.barred])
        is_main = piece == np.bincount(piece[nearest]).argmax()
        if not is_main.all():
            cut_off = nearest[~is_main[nearest]]
            lost = np.append(segments.street[cut_off], segments.street[~is_main])
            text = tr(
                "the lines {ids} form an island that is not joined to the other streets, and are left out. To use "
                "them, join them in the file, or raise snap_distance from {metres:g} m.",
                ids=listed(dict.fromkeys(self.ways.ids[lost])),
                metres=self.row.snap_distance,
            )
            if len(cut_off):
                ids = self.buildings.ids[~self.barred][~is_main[nearest]]
                text += " " + tr("The buildings {ids} lie on them, and must reach another street.", ids=listed(ids))
            self.notes.append(note("existing_pipes" if self.ways.dn[lost].all() else "streets", text))
        return segments.only(is_main)

    def _taps(self, segments: Segments, shapes: Geometries) -> tuple[Indices, FloatArray]:
        tapped, links = segments.nearest(shapes)
        if len(piped := np.flatnonzero(self.ways.dn[segments.street])):
            on_pipe, to_pipe = segments.only(piped).nearest(shapes)
            is_near = lengths(to_pipe) <= lengths(links) + TO_A_PIPE
            tapped[is_near], links[is_near] = piped[on_pipe[is_near]], to_pipe[is_near]
        return tapped, links

    def _near_enough(self, distance: FloatArray) -> Mask:
        most = self.row.max_service_length
        is_far = (distance > most) & ~self.barred

        def named(some: Mask) -> str:
            order = np.flatnonzero(some)[np.argsort(distance[some], kind="stable")]
            return listed(f"{self.buildings.ids[at]} ({written(distance[at], ',.0f')} m)" for at in order)

        if (is_far | self.barred).all():
            text = tr(
                "the network is empty, since no building is within {most:g} m of a street: {ids}. Check that both "
                "files show one place and state the right CRS, and that x and y are not swapped, or raise "
                "max_service_length.",
                most=most,
                ids=named(is_far),
            )
            raise MapError("buildings", text)
        if (is_far & self.forced).any():
            text = tr(
                "{ids} cannot be connected, being more than {most:g} m from any usable street. Add a street, or raise "
                "max_service_length.",
                most=most,
                ids=named(is_far & self.forced),
            )
            raise MapError("must_connect", text)
        if is_far.any():
            text = tr(
                "the buildings {ids} are more than {most:g} m from any usable street, and keep their own heating. Add "
                "a street, or raise max_service_length.",
                most=most,
                ids=named(is_far),
            )
            self.notes.append(note("buildings", text))
        return ~is_far
