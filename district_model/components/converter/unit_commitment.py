"""Unit commitment: minimum load, part-load efficiency, starts, and minimum up and down time.

All is stated in kW that are online, so it stays linear in a chosen size. The first step follows the last.
"""

import numpy as np

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.components.converter.schema import Converter
from district_model.study.formulation import Formulation


def _committed(study: Formulation) -> list[Converter]:
    return study.committed


def _in_whole_units(study: Formulation) -> list[Converter]:
    return study.committed if study.options.whole_units else []


@constraint(_committed, ties_own_flows=True)
def load_range(plant: Converter, at: EachStep) -> Relations:
    """min_load · available · online ≤ output ≤ available · online, and online ≤ size

    online is the size of the units that run. available is the share of its size that a unit can give in the step.
    Where that is 0, none runs.
    """
    online, available = at.online(plant), plant.available(at.study)
    yield plant.min_load * available * online <= at.power(plant)
    yield at.power(plant) <= available * online
    yield online <= np.sign(available) * at.size(plant)


@constraint(_committed, ties_own_flows=True)
def part_load(plant: Converter, at: EachStep) -> Relations:
    """flow = a · output + b · available · online + Σ c · part at a point between

    Each other flow of the plant runs on straight lines through its values at min_load, at the points of a
    part_load_curve and at full load. Within a step, a unit may share its time among these points.
    """
    if all(factor == 1 for _, factor in plant.part_loads):
        return
    at.replace_conversion_factors(plant)
    study, available, ((low, factor), *between, _) = at.study, plant.available(at.study), plant.part_loads
    power, online = at.power(plant), at.online(plant)
    parts = {load: at.variable("online at load", plant.label, str(load)) for load, _ in between}
    if parts:
        yield power >= low * available * online + sum((load - low) * available * parts[load] for load in parts)
        yield power <= available * online - sum((1 - load) * available * parts[load] for load in parts)
    full, least = plant.flow_ratios(study), plant.flow_ratios(study, factor=factor)
    for edge in (edge for edge in full if edge != study.topology.main(plant)):
        idle = low * (least[edge] - full[edge]) / (1 - low)
        flow = (full[edge] - idle) * power + idle * available * online
        for load, own in between:
            off_the_line = load * (plant.flow_ratios(study, factor=own)[edge] - full[edge] + idle) - idle
            flow += off_the_line * available * parts[load]
        yield at.power(edge) == flow


@constraint(_committed)
def start_up(plant: Converter, at: EachStep) -> Relations:
    """started[t] ≥ online[t] − online[t−1]"""
    is_counted = any(plant.label in limit.counted_starts for limit in at.study.limits)
    if plant.start_cost or is_counted or at.study.options.whole_units:
        yield at.started(plant) >= at.online(plant) - at.online(plant).earlier()


@constraint(_in_whole_units)
def whole_units(plant: Converter, at: EachStep) -> Relations:
    """online = running units · size of one unit

    The number of running units is whole. Where the size is still open, that number is written in binary digits, and
    the product of each digit and the size is a variable of its own, which keeps the model linear.
    """
    linearisation, online = at.study.linearisation(plant), at.online(plant)
    smallest, largest = linearisation.unit_sizes
    if smallest == largest:
        yield online == largest * at.integer("running", plant.label, most=linearisation.most_units)
        return
    size = at.size(plant)
    if linearisation.most_units > 1:
        yield (size <= linearisation.most_units * at.unit_size(plant)).once()
        size = at.unit_size(plant)
    parts = [
        at.variable("online by digit", plant.label, digit) for digit in range(linearisation.most_units.bit_length())
    ]
    yield online == sum(2**digit * part for digit, part in enumerate(parts))
    for digit, part in enumerate(parts):
        is_on = at.integer("digit", plant.label, digit, most=1)
        yield part >= smallest * is_on
        yield part <= largest * is_on
        yield size - part <= largest * (1 - is_on)
        yield part <= size


@constraint(_in_whole_units)
def minimum_up_time(plant: Converter, at: EachStep) -> Relations:
    """Σ started over the last min_up_hours ≤ online"""
    if (steps := at.study.timeline.steps_in(plant.min_up_hours)) > 1:
        yield at.started(plant).sum_of_last(steps) <= at.online(plant)


@constraint(_in_whole_units)
def minimum_down_time(plant: Converter, at: EachStep) -> Relations:
    """Σ started over the last min_down_hours + online before those hours ≤ size"""
    if (steps := at.study.timeline.steps_in(plant.min_down_hours)) > 1:
        yield at.started(plant).sum_of_last(steps) + at.online(plant).earlier(steps) <= at.size(plant)


@constraint(_committed)
def given_schedule(plant: Converter, at: EachStep) -> Relations:
    """online = share of the units that run · size

    Once a schedule is found, this takes the place of whole_units, and the model is linear.
    """
    options = at.study.options
    if options.schedule and not options.whole_units:
        shares = options.schedule.running[plant.label] / max(at.study.linearisation(plant).most_units, 1)
        yield at.online(plant) == shares * at.size(plant)
