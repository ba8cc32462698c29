"""The two maps of a network: its pipes with its buildings, and the heat density of its streets."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from district_model.core.messages import tr, written
from district_model.core.timeline import FloatArray
from district_model.network.routing.problem import Indices
from district_model.report.canvas import Dots, Lines, Map
from district_model.results.networks import NetworkResult

STREET, OWN, JOINED, UNHEATED, PLANT = "#D0D0D0", "#9A9A9A", "#2B7A2B", "#DDD6C8", "#000000"
BY_SIZE = (
    "#7DBCEA", "#2F7EC7", "#17A2A2", "#9DB82C", "#F2C230", "#F08A24", "#D9381E", "#E58CB3", "#A8467A", "#6A3D9A",
    "#8C5A2B", "#1F3A5F", "#000000",
)  # fmt: skip
DENSITY_CLASSES = (0.0, 0.7, 1.5, 2.0, np.inf)  # MWh/(m a)
BY_DENSITY = ("#7DBCEA", "#F2C230", "#F08A24", "#B2182B")
MARGIN, LEAST_MARGIN = 0.04, 25.0  # of the view; m
DETAIL = 2000  # points across the view, beyond which a line is simplified


def layout_map(network: NetworkResult) -> Map:
    design, site = network.design, network.plan.site
    view, buildings = _view(network), site.buildings
    sizes = np.unique(design.dn[~design.is_service]).tolist()
    shades = [at * max(len(BY_SIZE) // len(sizes), 1) % len(BY_SIZE) for at in range(len(sizes))]

    segments = site.graph.segments.copy()  # a service line ends at the wall, and is drawn to its building's dot
    segments[1 : len(site.graph.buildings) + 1, 0] = buildings.xy[site.graph.buildings]

    def drawn(edges: Indices) -> FloatArray:
        return _merged(segments[np.isin(site.graph.edge, edges)], view)

    lines = [
        Lines(tr("Street"), _merged(site.streets.segments, view), PLANT, 0.75, opacity=0.2),
        Lines(tr("Service line"), drawn(design.edges[design.is_service]), JOINED, 0.75),
    ]
    for at, (dn, shade) in enumerate(zip(sizes, shades, strict=True), start=1):
        edges = design.edges[(design.dn == dn) & ~design.is_service]
        lines.append(Lines(f"DN {dn}", drawn(edges), BY_SIZE[shade], 1.5 + 2.5 * at / len(sizes)))
    lines.append(Lines(tr("Pipe that lies already"), drawn(design.edges[design.is_existing]), PLANT, 1, is_dashed=True))
    texts = np.array(
        [
            f"{label}: {written(heat / 1000, ',.1f')} MWh/a, {written(peak, ',.0f')} kW"
            for label, heat, peak in zip(buildings.ids, buildings.heat, buildings.peak, strict=True)
        ]
    )
    on, size = design.on_route, _dot_size(network)
    dots = [
        Dots(tr("No demand"), site.unheated, UNHEATED, size, site.unheated_ids),
        Dots(tr("Own heating"), buildings.xy[~on], OWN, size, texts[~on].tolist()),
        Dots(
            tr("Connected") if network.rate == 1 else tr("On the route"),
            buildings.xy[on],
            JOINED,
            size,
            texts[on].tolist(),
        ),
        _plant(network),
    ]
    return Map(tr("{label}: pipes and buildings", label=network.label), view, lines, dots)


def density_map(network: NetworkResult) -> Map:
    site, view = network.plan.site, _view(network)
    density, segments = site.heat_density[site.streets.street] / 1000, site.streets.segments
    lines = [Lines(tr("No demand"), _merged(segments[density == 0], view), STREET, 1)]
    for (low, high), colour in zip(pairwise(DENSITY_CLASSES), BY_DENSITY, strict=True):
        name = tr("above {low:g}", low=low) if high == np.inf else tr("{low:g} to {high:g}", low=low, high=high)
        own = segments[(density > low) & (density <= high)]
        lines.append(Lines(name, _merged(own, view), colour, 3 if _dot_size(network) > 2 else 1.5))
    dots = [Dots(tr("Building"), site.buildings.xy, STREET, 2), _plant(network)]
    title = tr("{label}: heat density by street, MWh a year for each metre", label=network.label)
    return Map(title, view, lines, dots[len(site.buildings.ids) > DETAIL :])


def _plant(network: NetworkResult) -> Dots:
    return Dots(tr("Plant"), network.plan.site.plant[None], PLANT, 11, is_square=True)


def _dot_size(network: NetworkResult) -> int:
    return int(np.clip(round(65 / np.sqrt(network.buildings)), 2, 7))


def _view(network: NetworkResult) -> FloatArray:
    """The lower left and the upper right corner around the buildings, the plant and the pipes."""
    site = network.plan.site
    pipes = site.graph.segments[np.isin(site.graph.edge, network.design.edges)]
    points = np.vstack([site.buildings.xy, site.plant, pipes.reshape(-1, 2)])
    margin = max(MARGIN * np.ptp(points, axis=0).max(), LEAST_MARGIN)
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _merged(segments: FloatArray, view: FloatArray) -> FloatArray:
    """The points of few long lines within the view, with a row of NaN after each."""
    import shapely

    inside = shapely.clip_by_rect(shapely.linestrings(segments), *view.ravel())
    lines = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(inside[~shapely.is_empty(inside)])))
    simple = shapely.simplify(shapely.get_parts(lines), np.ptp(view, axis=0).max() / DETAIL)
    return np.vstack([np.empty((0, 2)), *_with_gaps([shapely.get_coordinates(line) for line in simple])])


def _with_gaps(lines: Sequence[FloatArray]) -> Iterator[FloatArray]:
    """LibreOffice drops a point that repeats the one before, even across a gap. So a line begins at its far end."""
    last = np.zeros(2)
    for line in lines:
        own = line if np.hypot(*(line[0] - last)) >= np.hypot(*(line[-1] - last)) else line[::-1]
        last = own[-1]
        yield from (own, np.full((1, 2), np.nan))
