"""A schedule that was made day by day, mended to keep the limits on a year's running hours and starts."""

from heapq import heappop, heappush
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from district_model.components.converter.schema import Converter
from district_model.core.timeline import FloatArray
from district_model.limits.switching import RunningHoursMax, StartsMax
from district_model.solver.problem import Mask
from district_model.study.study import Study

NOISE = 1e-6  # steps or starts


class Allowed(NamedTuple):
    """Over the span of the study, for all units of a plant together."""

    least_steps: int
    most_steps: int
    most_starts: int


def allowed(study: Study, plant: Converter, count: int) -> Allowed:
    timeline = study.timeline
    least, most, starts = 0, count * timeline.steps, count * timeline.steps
    for limit in study.limits:
        in_steps = count * limit.value / timeline.annual_hours
        if isinstance(limit, StartsMax) and plant.label in limit.units:
            starts = min(starts, floor(in_steps * timeline.step_hours + NOISE))
        elif isinstance(limit, RunningHoursMax) and plant.label in limit.units and limit.at_least:
            least = max(least, ceil(in_steps - NOISE))
        elif isinstance(limit, RunningHoursMax) and plant.label in limit.units:
            most = min(most, floor(in_steps + NOISE))
    return Allowed(least, most, starts)


def starts_in(running: FloatArray) -> int:
    return int(np.maximum(running - np.roll(running, 1), 0).sum())


def within_limits(study: Study, plant: Converter, count: int, running: FloatArray, output: FloatArray) -> FloatArray:
    """`output` is that of the linear design, in units at full load. It tells which steps matter least."""
    least, most, most_starts = allowed(study, plant, count)
    if least <= running.sum() <= most and starts_in(running) <= most_starts:
        return running
    units = np.arange(count)[:, None]
    is_on, merit = running > units, np.clip(output - units, 0, 1)
    _drop_runs(is_on, merit, most_starts)
    can_run = plant.available(study) > 0
    shortest_run, shortest_rest = (
        max(study.timeline.steps_in(h), 1) for h in (plant.min_up_hours, plant.min_down_hours)
    )
    _shorten(is_on, merit, int(is_on.sum()) - most, shortest_run, np.full(len(running), True))
    is_off = ~is_on
    _shorten(is_off, -merit, least - int(is_on.sum()), shortest_rest, can_run)
    return np.count_nonzero(~is_off, axis=0).astype(float)


def _runs(is_on: Mask) -> list[tuple[int, np.ndarray]]:
    """Each with its unit and its steps. The first step follows the last."""
    runs = []
    for unit, own in enumerate(is_on):
        steps = np.roll(np.arange(len(own)), -int(own.argmin()))  # from one in which the unit rests
        runs += [(unit, part) for part in np.split(steps, np.flatnonzero(np.diff(own[steps])) + 1) if own[part[0]]]
    return runs


def _drop_runs(is_on: Mask, merit: FloatArray, most: int) -> None:
    started = [(unit, steps) for unit, steps in _runs(is_on) if len(steps) < is_on.shape[1]]
    for unit, steps in sorted(started, key=lambda run: -merit[run].sum())[most:]:
        is_on[unit, steps] = False


def _shorten(is_on: Mask, merit: FloatArray, steps: int, shortest: int, may_change: Mask) -> None:
    """Takes the steps of least merit from the ends of the runs, which adds no start. Too short a run goes whole."""
    queue: list[tuple[float, int, int, int]] = []
    runs = _runs(is_on)

    def offer(number: int, first: int, last: int) -> None:
        unit, own = runs[number]
        left = own[first:last]
        cuts = (
            [(left, last, last)]
            if len(left) <= shortest
            else [(left[:1], first + 1, last), (left[-1:], first, last - 1)]
        )
        options = [
            (float(merit[unit, cut].mean()), number, start, end)
            for cut, start, end in cuts
            if len(cut) and may_change[cut].all()
        ]
        if options:
            heappush(queue, min(options))

    for number, (_, own) in enumerate(runs if steps > 0 else ()):
        offer(number, 0, len(own))
    while steps > 0 and queue:
        _, number, first, last = heappop(queue)
        unit, own = runs[number]
        gone = np.concatenate([own[:first], own[last:]])
        steps -= int(is_on[unit, gone].sum())
        is_on[unit, gone] = False
        offer(number, first, last)
