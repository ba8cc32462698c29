"""The figures of the rows that name a technology: as the design used them, and where each comes from."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from district_model.components.component import Role
from district_model.components.sized import Sized
from district_model.core.citation import ASSUMED, Citation
from district_model.core.columns import Row, columns_of
from district_model.core.messages import tr
from district_model.results.operation import Operation

Origin = Literal["typed", "catalogue", "assumed"]
FAR_SMALLER = 3  # times than the smallest plant whose cost a source gives
LITTLE_USED = 0.5  # of its size
SAME_SIZE = 1e-6  # the share by which two sizes may differ through rounding errors
NO_FIGURES = ("label", "technology", "active", "comment", "type")


class FigureUsed(NamedTuple):
    value: object  # of a curve, at the size that is built
    unit: str
    origin: Origin
    citation: Citation | None  # also beside a typed cell, where the catalogue has a figure for it
    size: float | None = None  # of a unit, where the figure is taken at a size that its source does not cover


def figures_used(operation: Operation) -> dict[str, dict[str, FigureUsed]]:
    """By component and column."""
    rows = (row for row in operation.study.sized_components.values() if row.technology)
    return {row.label: dict(_figures(row, operation.size_of_a_unit(row.label))) for row in rows}


def _figures(row: Sized, size: float) -> Iterator[tuple[str, FigureUsed]]:
    for name, column in columns_of(type(row)).items():
        if row.states(name) and not (name in NO_FIGURES or column.refers_to or name.endswith("_at_max")):
            value = float(row.at_size(name, size)) if name in row.curves else getattr(row, name)
            cited = row.citation(name)
            has_typed_end = name in row.curves and origin_of(row, f"{name}_at_max") == "typed"
            origin = "typed" if has_typed_end else origin_of(row, name)
            is_beyond = name == "capex" and origin != "typed" and cited and not _covers(cited, size)
            yield name, FigureUsed(value, column.unit, origin, cited, size if is_beyond else None)


def _covers(cited: Citation, size: float) -> bool:
    return not cited.sizes or cited.sizes[0] * (1 - SAME_SIZE) <= size <= cited.sizes[-1] * (1 + SAME_SIZE)


def origin_of(row: Row, column: str) -> Origin:
    if not row.is_from_catalogue(column):
        return "typed"
    cited = row.citation(column.removesuffix("_at_max"))
    return "assumed" if cited and cited.source == ASSUMED else "catalogue"


def size_warnings(operation: Operation, figures: dict[str, dict[str, FigureUsed]]) -> Iterator[str]:
    """Where the catalogue sets a size, or knows the cost of far larger plants alone."""
    for label, own in figures.items():
        row = operation.study.sized_components[label]
        largest = row.max_units * row.size_range[1]
        if (
            row.is_extendable
            and row.is_from_catalogue("capacity_max")
            and operation.size(label) >= largest * (1 - SAME_SIZE)
        ):
            yield tr(
                '"{label}" is as large as the catalogue offers it. To allow more, give max_units or capacity_max.',
                label=label,
            )
        smallest, needed = row.size_range[0], operation.needed_size(label)
        is_smallest = 0 < operation.size(label) <= smallest * (1 + SAME_SIZE) and row.is_from_catalogue("capacity_min")
        if is_smallest and row.role == Role.CONVERSION and 0 < needed < LITTLE_USED * smallest:
            yield tr(
                '"{label}" is as small as the catalogue offers it, and less than half of it is ever used. '
                "To allow less, give capacity_min.",
                label=label,
            )
        size, cited = (own["capex"].size, own["capex"].citation) if "capex" in own else (None, None)
        if size and cited and row.role != Role.STORAGE and size < cited.sizes[0] / FAR_SMALLER:
            yield tr(
                '"{label}" has units of {size:,.0f} kW, but the catalogue\'s capex comes from a plant of '
                "{cited:,.0f} kW. A small one may cost more for each kW, so ask for an offer.",
                label=label,
                size=size,
                cited=cited.sizes[0],
            )
