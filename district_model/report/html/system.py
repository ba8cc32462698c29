"""A drawing of the system: a column for each bus, and a row for each component."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from html import escape

from district_model.components.component import Component, Role
from district_model.core.messages import tr, written
from district_model.core.names import shown_label
from district_model.report.canvas import INK, MUTED
from district_model.report.colours import CARRIER_COLOURS, component_colours
from district_model.results.energy_flows import wiring
from district_model.results.result import Result
from district_model.study.study import Study

BOX_WIDTH, BOX_HEIGHT, ROW, COLUMN, HEAD = 330, 28, 36, 90, 70  # pixels
FIRST_BUS, RIGHT_MARGIN = BOX_WIDTH + 60, 100
LONGEST_BUS_LABEL, LONGEST_LABEL = 22, 34  # characters
TOP_DOWN = (Role.SUPPLY, Role.TRANSPORT, Role.CONVERSION, Role.STORAGE, Role.EXPORT, Role.SAVING, Role.DEMAND)
IN_A_REPORT = 'style="max-width:{width}px"'
ON_ITS_OWN = 'xmlns="http://www.w3.org/2000/svg" width="{width}" font-family="system-ui, sans-serif" font-size="12"'


def system_drawing(result: Result, colours: Mapping[str, str]) -> str:
    """The components that the design uses, with their sizes."""
    used = [(one.row, _size(one.row, one.size)) for one in result.components.values() if one.is_used]
    return _drawing(result.operation.topology.study, used, colours, IN_A_REPORT)


def study_drawing(study: Study) -> str:
    """All that is on offer. The study may be the sound part of a workbook, which can lack a bus."""
    loose = {row.label for row in study.components.values() if {*row.inputs, *row.outputs} - study.carriers.keys()}
    district = tuple(row for row in study.district if row.label not in loose)
    present = {None, *(row.label for row in district)}
    funding = tuple(row for row in study.funding if row.public_grid in present)
    study = replace(study, district=district, funding=funding)
    offered = [(row, _offered_size(row, study)) for row in study.components.values()]
    return _drawing(study, offered, component_colours([study]), ON_ITS_OWN)


def _offered_size(row: Component, study: Study) -> str:
    sized = study.sized_components.get(row.label)
    return tr("to be sized") if row.is_extendable else _size(row, sized.given_size if sized else None)


def _size(row: Component, size: float | None) -> str:
    return f"{written(size, ',.0f')} {row.size_unit}" if size else ""


def _drawing(study: Study, sized: list[tuple[Component, str]], colours: Mapping[str, str], attributes: str) -> str:
    rows = [(row, size, wiring(row, study)) for row, size in sorted(sized, key=lambda one: TOP_DOWN.index(one[0].role))]
    buses = dict.fromkeys(bus for *_, wires in rows for bus in (*wires.inputs, *wires.outputs))
    place = {bus: FIRST_BUS + at * COLUMN for at, bus in enumerate(buses)}
    tint = {bus: CARRIER_COLOURS[study.carriers[bus]] for bus in buses}
    width, height = FIRST_BUS + len(buses) * COLUMN + RIGHT_MARGIN, HEAD + ROW * len(rows)
    shapes = [shape for bus in buses for shape in _bus(bus, place[bus], height, tint[bus])]
    for at, (row, size, wires) in enumerate(rows):
        top = HEAD + at * ROW
        shapes += _box(shown_label(row.label), size, top, colours.get(row.label, INK))
        arrows = [(bus, _arrow_from_bus) for bus in wires.inputs] + [(bus, _arrow_to_bus) for bus in wires.outputs]
        for number, (bus, arrow) in enumerate(arrows, start=1):
            shapes += arrow(place[bus], top + BOX_HEIGHT * number / (len(arrows) + 1), tint[bus])
    frame = f'class="system" viewBox="0 0 {width} {height}" {attributes.format(width=width)}'
    return f"<svg {frame}>{''.join(shapes)}</svg>"


def _bus(label: str, x: int, bottom: int, colour: str) -> Iterator[str]:
    yield f'<path d="M{x} {HEAD - 10}V{bottom}" stroke="{colour}" stroke-width="4"/>'
    yield f'<text transform="translate({x} {HEAD - 16}) rotate(-25)">{escape(label[:LONGEST_BUS_LABEL])}</text>'


def _box(label: str, size: str, top: int, colour: str) -> Iterator[str]:
    baseline = top + 18
    yield f'<rect x="1" y="{top}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}" rx="4" fill="white" stroke="{MUTED}"/>'
    yield f'<rect x="1" y="{top}" width="10" height="{BOX_HEIGHT}" fill="{colour}"/>'
    yield f'<text x="18" y="{baseline}"><title>{escape(label)}</title>{escape(label[:LONGEST_LABEL])}</text>'
    yield f'<text x="{BOX_WIDTH - 6}" y="{baseline}" text-anchor="end" fill="{MUTED}">{size}</text>'


def _arrow_to_bus(x: int, y: float, colour: str) -> Iterator[str]:
    yield f'<path d="M{BOX_WIDTH + 1} {y}H{x} M{x - 2} {y}l-9 -4v8z" stroke="{colour}" fill="{colour}"/>'


def _arrow_from_bus(x: int, y: float, colour: str) -> Iterator[str]:
    yield f'<path d="M{BOX_WIDTH + 1} {y}H{x} M{BOX_WIDTH + 1} {y}l9 -4v8z" stroke="{colour}" fill="{colour}"/>'
    yield f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>'
