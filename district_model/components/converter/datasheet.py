"""A maker's table of a heat pump's output and COP."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

import numpy as np

from district_model.core.columns import Column, Row
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray

if TYPE_CHECKING:
    from district_model.study.study import Study


class DatasheetPoint(Row):
    """A maker's table for a heat pump, one operating point a row. All rows of one model have the same label."""

    sheet: ClassVar[str] = "datasheets"
    shares_labels: ClassVar[bool] = True

    label: Annotated[str, Column("The name of the model. Repeat it in each of its rows.")]
    source_temperature: Annotated[
        float, Column("The temperature of the heat source, such as -7 for A-7/W55.", "°C", at_least=-80, at_most=200)
    ]
    sink_temperature: Annotated[
        float, Column("The supply temperature, such as 55 for A-7/W55.", "°C", at_least=-80, at_most=250)
    ]
    output: Annotated[float, Column("The most heat that the model gives at this point.", "kW", above=0)]
    cop: Annotated[float, Column("The COP at this point, with defrosting.", at_least=1, at_most=30)]
    rated: Annotated[
        bool,
        Column("Write yes at the point that a heat pump's size refers to. Without one, the largest output counts."),
    ] = False

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        own = [point for point in study.datasheets if point.label == self.label]
        for other in own[: [point is self for point in own].index(True)]:
            if (other.source_temperature, other.sink_temperature) == (self.source_temperature, self.sink_temperature):
                text = tr("{cell} has the same temperatures. Remove one row.", cell=other.cells.get("label"))
                yield self.issue("source_temperature", text)
            elif other.rated and self.rated:
                yield self.issue("rated", tr("{cell} is rated already. Keep one.", cell=other.cells.get("rated")))


class OperatingPoint(NamedTuple):
    sink_c: float
    source_c: float
    share: float  # of the size
    cop: float


def operating_points(rows: Sequence[DatasheetPoint]) -> tuple[OperatingPoint, ...]:
    """Sorted by sink, and then by source."""
    size = next((row.output for row in rows if row.rated), max((row.output for row in rows), default=1.0))
    return tuple(sorted(OperatingPoint(r.sink_temperature, r.source_temperature, r.output / size, r.cop) for r in rows))


def looked_up(
    points: Sequence[OperatingPoint], source_c: FloatArray, sink_c: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The share of its size and the COP, on straight lines between the points.

    Beyond the table its edge holds, but the pump stops where the source is colder than the maker lists.
    """
    sinks = sorted({point.sink_c for point in points})
    share, cop, is_listed = np.zeros_like(source_c), np.zeros_like(source_c), np.full(len(source_c), True)
    for sink, alone in zip(sinks, np.eye(len(sinks)), strict=True):
        weight = np.interp(sink_c, sinks, alone)
        _, sources, shares, cops = np.array([point for point in points if point.sink_c == sink]).T
        share += weight * np.interp(source_c, sources, shares)
        cop += weight * np.interp(source_c, sources, cops)
        is_listed &= (weight == 0) | (source_c >= sources[0])
    return np.where(is_listed, share, 0.0), cop
