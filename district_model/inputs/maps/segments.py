"""A layer of lines -> straight segments that meet wherever the streets do."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from district_model.core.timeline import FloatArray
from district_model.inputs.maps.layer import Geometries
from district_model.network.routing.problem import Indices, Mask

SAME_POINT = 0.05  # m


class Segments(NamedTuple):
    xy: FloatArray  # by segment, end and axis
    street: Indices

    @classmethod
    def of(cls, lines: Geometries) -> tuple["Segments", Mask]:
        """With whether each end of a segment is the end of its line."""
        parts, street = shapely.get_parts(lines, return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        first = np.flatnonzero((part[:-1] == part[1:]) & (points[:-1] != points[1:]).any(axis=1))
        part = part[first]
        is_end = np.column_stack([np.diff(part, prepend=-1), np.diff(part, append=-1)]) != 0
        return cls(np.stack([points[first], points[first + 1]], axis=1), street[part]), is_end

    @property
    def index(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self.xy))

    def only(self, kept: Mask | Indices) -> "Segments":
        return Segments(self.xy[kept], self.street[kept])

    def plus(self, other: "Segments") -> "Segments":
        return Segments(np.concatenate([self.xy, other.xy]), np.concatenate([self.street, other.street]))

    def split(self, segments: Indices, points: FloatArray) -> "Segments":
        """At these points, each of which lies on its segment."""
        every = np.arange(len(self.xy))
        owner, xy = np.concatenate([every, segments, every]), np.concatenate([self.xy[:, 0], points, self.xy[:, 1]])
        order = np.lexsort((np.hypot(*(xy - self.xy[owner, 0]).T), owner))
        owner, xy = owner[order], xy[order]
        first = np.flatnonzero((owner[:-1] == owner[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
        return Segments(np.stack([xy[first], xy[first + 1]], axis=1), self.street[owner[first]])

    def nearest(self, shapes: Geometries) -> tuple[Indices, FloatArray]:
        """For each shape its segment, and the shortest line from the shape to that."""
        index = self.index
        own = index.nearest(shapes)
        return own, shapely.get_coordinates(shapely.shortest_line(shapes, index.geometries[own])).reshape(-1, 2, 2)


def lengths(xy: FloatArray) -> FloatArray:
    """Of straight pieces."""
    return np.hypot(*(xy[:, 1] - xy[:, 0]).T)


def groups(pairs: Indices, count: int) -> Indices:
    """The number of the group of each of so many things, of which these pairs are joined."""
    graph = csr_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def nodes_at(points: FloatArray) -> Indices:
    """The same number for points that coincide."""
    flat = points.reshape(-1, 2)
    return groups(KDTree(flat).query_pairs(SAME_POINT, output_type="ndarray"), len(flat)).reshape(points.shape[:-1])


def joined(segments: Segments, is_end: Mask, off_the_ground: Mask, snap_distance: float) -> Segments:
    """Streets meet at common points, where they cross on the ground, and where one ends on another or near it."""
    index = segments.index
    one, other = index.query(index.geometries, "dwithin", SAME_POINT)
    may_meet = (one != other) & ~(off_the_ground[segments.street[one]] | off_the_ground[segments.street[other]])
    one, other = one[may_meet], other[may_meet]
    crossings = shapely.get_point(shapely.shortest_line(index.geometries[one], index.geometries[other]), 0)

    own, side = np.nonzero(is_end)
    ends = shapely.points(segments.xy[own, side])
    end, near = index.query(ends, "dwithin", max(snap_distance, SAME_POINT))
    line = np.cumsum(is_end[:, 0])
    distance = shapely.distance(ends[end], index.geometries[near])
    touches = (distance <= SAME_POINT) & (near != own[end])
    is_loose = np.bincount(end[touches], minlength=len(ends)) == 0
    by_distance = np.argsort(distance, kind="stable")
    misses = by_distance[(is_loose[end] & (line[near] != line[own[end]]))[by_distance]]
    misses = misses[np.unique(np.column_stack([end[misses], line[near[misses]]]), axis=0, return_index=True)[1]]
    met = np.concatenate([np.flatnonzero(touches), misses])
    links = shapely.get_coordinates(shapely.shortest_line(ends[end[met]], index.geometries[near[met]])).reshape(
        -1, 2, 2
    )
    cut = segments.split(np.concatenate([one, near[met]]), np.vstack([shapely.get_coordinates(crossings), links[:, 1]]))
    return cut.plus(Segments(links[touches.sum() :], segments.street[own[end[misses]]]))
