"""Unit commitment by rounding: a schedule from an operation in which a part of a unit could be on."""

import numpy as np

from district_model.components.converter.schema import Converter
from district_model.core.timeline import FloatArray
from district_model.optimisation.commitment.annual_limits import allowed, starts_in
from district_model.results.operation import Operation
from district_model.results.physical import units_on
from district_model.solver.problem import Mask

NOISE = 1e-6  # of a unit
LONGEST_BURST = 24  # h


def rounded_running(operation: Operation, component: Converter, *, in_bursts: bool) -> FloatArray:
    """Units are on where their output reaches the minimum load.

    `in_bursts` gathers the smaller outputs until they make one run at the minimum load, which a storage must take.
    """
    timeline, count = operation.study.timeline, operation.count(component.label)
    if not count:
        return np.zeros(timeline.steps)
    output, can_run = units_at_full_load(operation, component), component.available(operation.study) > 0
    up, down = (max(timeline.steps_in(hours), 1) for hours in (component.min_up_hours, component.min_down_hours))
    most = np.floor(output / component.min_load + NOISE) if component.min_load else np.full(timeline.steps, count)
    running = np.minimum(np.ceil(units_on(operation, component) - NOISE), most) if component.min_load else most
    while True:  # longer bursts make fewer starts
        wanted = can_run * (_with_bursts(running, output, component.min_load, up, down) if in_bursts else running)
        found = np.sum([_within_times(wanted > number, up, down) for number in range(count)], axis=0, dtype=float)
        is_calm = starts_in(found) <= allowed(operation.study, component, count).most_starts
        if is_calm or not in_bursts or up * timeline.step_hours >= LONGEST_BURST:
            return found
        up += 1 + up // 2


def units_at_full_load(operation: Operation, component: Converter) -> FloatArray:
    """How many would give its output in each step."""
    unit = operation.size_of_a_unit(component.label) * component.available(operation.study)
    return operation.flows[operation.topology.main(component)] / np.where(unit > 0, unit, np.inf)


def _with_bursts(running: FloatArray, output: FloatArray, min_load: float, up: int, down: int) -> FloatArray:
    """`owed` is the output not yet given, in units at full load. `since` counts the steps since the last switch."""
    running, owed, since = running.copy(), 0.0, up + down
    for step in range(len(running)):
        was_on = step > 0 and running[step - 1] > 0
        if running[step] and (was_on or since >= down):
            owed = min(owed, 0.0)  # it can make up for what is owed
        else:
            owed += output[step]
            is_due = owed >= min_load * (1 - NOISE) or running[step] > 0
            running[step] = 1 if (was_on and since < up) or (is_due and (was_on or since >= down)) else 0
            owed -= min_load * running[step]
        since = since + 1 if (running[step] > 0) == was_on else 1
    return running


def _within_times(is_on: Mask, up: int, down: int) -> Mask:
    """Starts are put off and short runs dropped. The first step follows the last."""
    is_on = is_on.copy()
    while True:
        stops, starts = ~is_on & np.roll(is_on, 1), is_on & ~np.roll(is_on, 1)
        too_soon = np.any([np.roll(stops, later) for later in range(down)], axis=0)
        too_short = ~np.all([np.roll(is_on, -later) for later in range(up)], axis=0)
        if not (dropped := starts & (too_soon | too_short)).any():
            return is_on
        is_on &= ~dropped
