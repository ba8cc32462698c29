"""Annual figures that are no plain sum of flows. Each gets its constraint when a cost or a limit first asks for it."""

from collections.abc import Mapping
from typing import NamedTuple

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.components.sized import Sized
from district_model.core.graph import Edge
from district_model.core.timeline import FloatArray, Timeline
from district_model.economics.terms import Amount, Peak


class Excess(NamedTuple):
    number: int
    flows: Mapping[Edge, float | FloatArray]


def peak_amounts(peak: Peak, timeline: Timeline) -> list[Amount]:
    """One for the year, or one for each month."""
    periods = range(len(timeline.periods(monthly=peak.monthly)))
    return [Amount(repr(peak.components), f"{'monthly ' if peak.monthly else ''}peak {period}") for period in periods]


@constraint()
def peak_power(peak: Peak, at: EachStep) -> Relations:
    """Σ power of the components ≤ peak of the year, or of the step's month"""
    timeline = at.study.timeline
    periods = zip(timeline.periods(monthly=peak.monthly), peak_amounts(peak, timeline), strict=True)
    yield at.total(at.study.topology.mains(peak.components)) <= sum(
        steps * at.amount(amount) for steps, amount in periods
    )


@constraint()
def positive_part(excess: Excess, at: EachStep) -> Relations:
    """Σ weight · flow ≤ excess, and 0 ≤ excess

    This counts a sum only in the steps where it is positive, such as dumped heat beyond what other plants produce.
    """
    yield at.total(excess.flows) <= at.variable("excess", excess.number)


@constraint()
def equal_units(plant: Sized, at: EachStep) -> Relations:
    """size ≤ most units · size of one unit"""
    yield (at.size(plant) <= at.study.linearisation(plant).most_units * at.unit_size(plant)).once()
