"""The pictures of the council's pages."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from district_model.core.messages import tr
from district_model.report.canvas import INK, Chart, Map, Series
from district_model.report.colours import CARRIER_COLOURS
from district_model.report.council.fitting import Room
from district_model.report.maps import layout_map
from district_model.results.networks import NetworkResult

PLAIN, BESIDE, INCOME = INK, "#A9B4C2", "#4C9A4C"  # of a bar: the plan's, that of what it is compared with
TITLE_ROOM, LEAST_BAR_ROOM, BARS_A_PICTURE = 50, 20, 12  # the first two in pixels


def network_map(network: NetworkResult) -> Map:
    """The engineer's map, with all sizes of pipe as one."""
    shown = layout_map(network)
    streets, service_lines, *mains, existing = shown.lines
    points = np.vstack([np.empty((0, 2)), *(lines.points for lines in mains)])
    pipes = replace(service_lines, name=tr("Heat pipe"), points=points, colour=CARRIER_COLOURS["heat"], width=2.25)
    dots = [replace(dots, size=max(round(0.7 * dots.size), 2)) for dots in shown.dots]
    title = tr("Where the pipes run") if network.connected else tr("The buildings that were studied")
    return replace(shown, title=title, lines=[streets, service_lines, pipes, existing], dots=dots)


def bars_height(count: int, room: Room) -> int:
    return TITLE_ROOM + max(room.picture // BARS_A_PICTURE, LEAST_BAR_ROOM) * count


def bars(title: str, unit: str, values: Sequence[tuple[str, float, str]], room: Room) -> Chart:
    """From the name, the value and the colour of each."""
    series = [
        Series(f"{title} ({number})", [value if own == colour else None for _, value, own in values], colour)
        for number, colour in enumerate(dict.fromkeys(colour for *_, colour in values), start=1)
    ]
    height = bars_height(len(values), room)
    return Chart("bar", title, [name for name, *_ in values], series, unit, labelled=True, height=height)
