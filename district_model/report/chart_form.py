"""The form in which a chart is drawn, so that it suits one scenario as well as ten."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import floor, log10

from district_model.core.messages import written
from district_model.core.names import shown_label
from district_model.report.canvas import Chart, Series
from district_model.report.layout import NOTE_SIZE, widest_word

PLOT_WIDTH = 380  # pixels that are left for the columns of a chart that has a legend and stands beside another
LONGEST_NUMBER = 7  # letters; years and values stay on the lower axis, in their order
BAR_ROOM, FRAME, LEGEND_LINE = 22, 100, 18  # pixels for each bar, for title and axis, and for three names of a legend
THICKEST_COLUMN, THICKEST_BAR = 56, 26  # pixels
LEAST_DIGITS, MOST_DIGITS = 3, 7


def drawn(chart: Chart) -> Chart:
    """A lone column falls into a bar for each of its parts. Columns whose names would collide lie on their side."""
    if chart.kind != "column" or chart.demand is not None or not isinstance(chart.categories[0], str):
        return chart
    if len(chart.categories) == 1 and len(chart.shown) > 1:
        return _in_parts(chart)
    if len(chart.categories) == 1 or chart.labelled:  # above a narrow column, a long value would be broken
        return replace(chart, kind="bar", labelled=True)
    names = [shown_label(name) for name in chart.categories]
    room = PLOT_WIDTH / len(names)
    collide = any(
        len(name) > LONGEST_NUMBER and (widest_word(name, NOTE_SIZE) > room or len(name.split()) > 3) for name in names
    )
    return replace(chart, kind="bar") if collide and chart.every == 1 else chart


def _in_parts(chart: Chart) -> Chart:
    parts = chart.shown
    series = [replace(part, values=[part.values[0] if other is part else None for other in parts]) for part in parts]
    return replace(
        chart, kind="bar", categories=[part.name for part in parts], series=series, labelled=True, axis_name=""
    )


def height_of(chart: Chart, usual: int) -> int:
    """Bars get the room that their names need."""
    if chart.height or chart.kind != "bar":
        return chart.height or usual
    legend = 0 if chart.labelled else LEGEND_LINE * (len(chart.shown) // 3 + 1)
    return max(usual, FRAME + legend + BAR_ROOM * len(chart.categories))


def filled_share(chart: Chart, width: int, height: int) -> float:
    """Of the room that each bar or column has, so that few of them do not grow fat."""
    room, thickest = (height - FRAME / 2, THICKEST_BAR) if chart.kind == "bar" else (0.7 * width, THICKEST_COLUMN)
    return min(max(thickest * len(chart.categories) / room, 1 / 6), 0.65)


def label_range(chart: Chart) -> tuple[float, float]:
    """Of an axis that leaves room for the values at the ends of the bars."""
    low, high = min(0.0, *values_of(chart.shown)), max(0.0, *values_of(chart.shown))
    room = 0.18 * (high - low)
    return low - room if low else 0.0, high + room if high else 0.0


def values_of(series: Iterable[Series]) -> list[float]:
    """Of a live cell, the value that it was written with."""
    return [float(getattr(cell, "value", cell)) for one in series for cell in one.values if cell is not None]


def told_apart(values: Sequence[float]) -> list[str]:
    """As the names of columns, without the zeros that all of them end in.

    >>> told_apart([100.21, 100.24]), told_apart([10, 20])
    (['100.21', '100.24'], ['10', '20'])
    """
    most = decimals_for(values)
    decimals = next(n for n in range(most + 1) if all(round(value, n) == round(value, most) for value in values))
    return [written(value, f"z,.{decimals}f") for value in values]


def decimals_for(values: Iterable[float]) -> int:
    """Enough to show three digits of the largest, and to tell apart all that differ by more than a solver's noise.

    >>> decimals_for([12.31, 12.34]), decimals_for([12.3, 15]), decimals_for([1250.2, 300]), decimals_for([0.0123])
    (2, 1, 0, 4)
    """
    ordered = sorted(values)
    if not (largest := max(map(abs, ordered), default=0)):
        return 0
    before_point = floor(log10(largest)) + 1
    least, most = (max(digits - before_point, 0) for digits in (LEAST_DIGITS, MOST_DIGITS))
    differing = [pair for pair in pairwise(ordered) if pair[1] - pair[0] > 10.0 ** (before_point - MOST_DIGITS + 1)]
    return next((n for n in range(least, most) if all(round(a, n) != round(b, n) for a, b in differing)), most)
