"""A drawing of the system: a column for each bus, and a row for each component that is used."""

from collections.abc import Iterator, Mapping
from html import escape

from district_model.components.component import Role
from district_model.core.messages import written
from district_model.core.names import shown_label
from district_model.report.canvas import INK, MUTED
from district_model.report.colours import CARRIER_COLOURS
from district_model.results.components import ComponentFigures
from district_model.results.energy_flows import wirings
from district_model.results.result import Result

BOX_WIDTH, BOX_HEIGHT, ROW, COLUMN, HEAD = 330, 28, 36, 90, 70  # pixels
FIRST_BUS, RIGHT_MARGIN = BOX_WIDTH + 60, 100
LONGEST_BUS_LABEL, LONGEST_LABEL = 22, 34  # characters
TOP_DOWN = (Role.SUPPLY, Role.TRANSPORT, Role.CONVERSION, Role.STORAGE, Role.EXPORT, Role.SAVING, Role.DEMAND)


def system_drawing(result: Result, colours: Mapping[str, str]) -> str:
    rows = sorted(wirings(result), key=lambda wiring: TOP_DOWN.index(wiring.component.row.role))
    buses = dict.fromkeys(bus for wiring in rows for bus in (*wiring.inputs, *wiring.outputs))
    place = {bus: FIRST_BUS + at * COLUMN for at, bus in enumerate(buses)}
    tint = {bus: CARRIER_COLOURS[result.study.carriers[bus]] for bus in buses}
    width, height = FIRST_BUS + len(buses) * COLUMN + RIGHT_MARGIN, HEAD + ROW * len(rows)
    shapes = [shape for bus in buses for shape in _bus(bus, place[bus], height, tint[bus])]
    for at, wiring in enumerate(rows):
        top = HEAD + at * ROW
        shapes += _box(wiring.component, top, colours.get(wiring.component.label, INK))
        arrows = [(bus, _arrow_from_bus) for bus in wiring.inputs] + [(bus, _arrow_to_bus) for bus in wiring.outputs]
        for number, (bus, arrow) in enumerate(arrows, start=1):
            shapes += arrow(place[bus], top + BOX_HEIGHT * number / (len(arrows) + 1), tint[bus])
    return f'<svg class="system" viewBox="0 0 {width} {height}" style="max-width:{width}px">{"".join(shapes)}</svg>'


def _bus(label: str, x: int, bottom: int, colour: str) -> Iterator[str]:
    yield f'<path d="M{x} {HEAD - 10}V{bottom}" stroke="{colour}" stroke-width="4"/>'
    yield f'<text transform="translate({x} {HEAD - 16}) rotate(-25)">{escape(label[:LONGEST_BUS_LABEL])}</text>'


def _box(component: ComponentFigures, top: int, colour: str) -> Iterator[str]:
    label, baseline = shown_label(component.label), top + 18
    size = f"{written(component.size, ',.0f')} {component.row.size_unit}" if component.size else ""
    yield f'<rect x="1" y="{top}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}" rx="4" fill="white" stroke="{MUTED}"/>'
    yield f'<rect x="1" y="{top}" width="10" height="{BOX_HEIGHT}" fill="{colour}"/>'
    yield f'<text x="18" y="{baseline}"><title>{escape(label)}</title>{escape(label[:LONGEST_LABEL])}</text>'
    yield f'<text x="{BOX_WIDTH - 6}" y="{baseline}" text-anchor="end" fill="{MUTED}">{size}</text>'


def _arrow_to_bus(x: int, y: float, colour: str) -> Iterator[str]:
    yield f'<path d="M{BOX_WIDTH + 1} {y}H{x} M{x - 2} {y}l-9 -4v8z" stroke="{colour}" fill="{colour}"/>'


def _arrow_from_bus(x: int, y: float, colour: str) -> Iterator[str]:
    yield f'<path d="M{BOX_WIDTH + 1} {y}H{x} M{BOX_WIDTH + 1} {y}l9 -4v8z" stroke="{colour}" fill="{colour}"/>'
    yield f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>'
