"""A few real days that stand for the whole span, each with the weight of the days that are most like it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import scipy  # its parts load when they are used

from district_model.core.timeline import FloatArray
from district_model.optimisation.resampling import all_series, resampled
from district_model.solver.problem import Indices
from district_model.study.formulation import Formulation

MOST_STEPS = 144  # six days of hours, which one mixed-integer model still solves in seconds
FEWEST_DAYS = 3  # those of the highest and the lowest load, and one between
FEWEST_STEPS_A_DAY = 12
ALIKE = 0.15  # the share by which a value may differ on a day that counts as a repeat
LOAD_WEIGHT = 3  # a minimum load meets the demand first, so loads tell days apart more than other series do


@dataclass(frozen=True)
class TypicalDays:
    study: Formulation
    steps_a_day: int
    step_of: Indices  # for each step of the whole span, the one that stands for it
    are_alike: bool  # each day is nearly a repeat of the one that stands for it


def typical_days(study: Formulation, needed_steps: Sequence[int] = ()) -> TypicalDays | None:
    """Those of the highest and the lowest load and of `needed_steps`, then the ones that leave the least unexplained.

    One is enough where all are alike. A day is several where the steps or the minimum times are long.
    None if the span is shorter than two.
    """
    timeline = study.timeline
    longest = max((component.min_up_hours + component.min_down_hours for component in study.committed), default=0)
    hours = 24 * ceil(max(longest, FEWEST_STEPS_A_DAY * timeline.step_hours) / 24)
    length = round(hours / timeline.step_hours)
    if (count := timeline.steps // length) < 2:
        return None

    def by_day(series: FloatArray) -> FloatArray:
        return series[: count * length].reshape(count, length)

    loads = [demand.load(study) for demand in study.demands]
    load, steps = np.sum(loads, axis=0), np.arange(timeline.steps)
    features = [LOAD_WEIGHT * np.sqrt(own / (load.max() or 1)) for own in loads]  # roots look closer at low loads
    features += [series / np.ptp(series) for series in all_series(study).values() if np.ptp(series)]
    days = np.hstack([by_day(feature) for feature in features])
    distance, day_of = scipy.spatial.distance.cdist(days, days), np.minimum(steps // length, count - 1)

    def standing_for(chosen: list[int]) -> TypicalDays:
        def pick(series: FloatArray) -> FloatArray:
            return by_day(series)[chosen].ravel()

        nearest = distance[chosen].argmin(axis=0)
        weights = np.repeat(np.bincount(nearest, minlength=len(chosen)) * len(chosen) / count, length)
        short = replace(timeline, steps=len(weights), weights=tuple(weights.tolist()))
        step_of = nearest[day_of] * length + steps % length
        pairs = ((pick(series)[step_of], series) for series in (*loads, *all_series(study).values()))
        are_alike = all(np.allclose(typical, real, rtol=ALIKE, atol=0) for typical, real in pairs)
        return TypicalDays(resampled(study, short, pick, pick), length, step_of, are_alike)

    if not needed_steps and (one := standing_for([int(distance.sum(axis=1).argmin())])).are_alike:
        return one
    wanted = [day_of[load.argmax()], by_day(load).sum(axis=1).argmin(), *day_of[list(needed_steps)]]
    chosen = list(dict.fromkeys(int(distance[day].argmin()) for day in wanted))
    most = max(MOST_STEPS // length, FEWEST_DAYS) + len(needed_steps)
    while len(chosen) < most and (left := distance[chosen].min(axis=0)).any():
        chosen.append(int(np.minimum(distance, left).sum(axis=1).argmin()))
    return standing_for(sorted(chosen))
