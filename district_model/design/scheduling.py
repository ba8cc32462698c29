"""Which units are on in each step, for sizes from a model in which a part of a unit could be."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from district_model.design.job import Job
from district_model.design.search import PROVED, relative_gap
from district_model.design.trial import Choices, Trial, settled
from district_model.solver.fast import solve_fast, with_integers_fixed
from district_model.solver.problem import Status
from district_model.solver.rolling import DeadEndError, Windows, roll
from district_model.study.sizing import Choice
from district_model.study.study import Study

WINDOW_STEPS = 72
EXACT_UP_TO = 200  # steps times committed plants


def fits_one_model(study: Study) -> bool:
    """Whether sizes and schedule can be chosen together, by a MILP at each node of the search."""
    is_exact = all(u.max_units == 1 or u.capacity_min == u.capacity_max for u in study.committed)
    has_curve = any(unit.runs_by_size for unit in study.searched.values())
    return is_exact and not has_curve and study.timeline.steps * len(study.committed) <= EXACT_UP_TO


def schedule(study: Study, relaxed: Trial, bound: float, job: Job) -> Trial | DeadEndError:
    """The best of a few attempts. They end once one is within the study's gap."""
    best: Trial | None = None
    dead_end = DeadEndError(0, study.timeline.steps - 1)
    has_improved = True
    for choices, growth_price in _attempts(study, relaxed.choices):
        is_good = best and relative_gap(best.cost, bound) <= max(study.settings.gap, PROVED)
        if best and (is_good or job.must_finish or not has_improved):
            break
        try:
            trial = _attempt(settled(study, choices, switched=True), growth_price, job)
        except DeadEndError as error:
            dead_end = error
            continue
        if trial.is_solved:
            has_improved = best is None or growth_price < 1 or trial.cost < best.cost
            best = trial if best is None or trial.cost < best.cost else best
    return best or dead_end


def _attempts(study: Study, choices: Choices) -> Iterator[tuple[Choices, float]]:
    """As sized; then with storage cheap to add; then with smaller units, which can run at lower loads."""
    yield choices, 1.0
    if any(storage.is_chosen for storage in study.storages):
        yield choices, 0.1
    seen = [choices]
    for factor in (0.7, 0.45, 0.2, 0.0):
        smaller = dict(choices)
        for unit in (unit for unit in study.committed if unit.label in choices and choices[unit.label].count):
            smaller[unit.label] = _smaller(choices[unit.label], factor, unit.size_range[0], unit.max_units)
        if smaller not in seen:
            seen.append(smaller)
            yield smaller, 1.0


def _smaller(choice: Choice, factor: float, smallest: float, most_units: int) -> Choice:
    if not factor:
        return Choice(0, 0.0)
    unit_size = max(choice.unit_size * factor, smallest)
    return Choice(min(max(round(choice.size / unit_size), 1), most_units), unit_size)


def _attempt(study: Study, growth_price: float, job: Job) -> Trial:
    programme = job.programme(study)
    problem, timeline = programme.compiled.problem, study.timeline
    job.progress("planning the year before switching units")
    plan = solve_fast(replace(problem, integer=None), gap=1e-6)
    if plan.status != Status.OPTIMAL or problem.integer is None:
        return Trial(programme, plan)

    longest = max(max(unit.min_up_hours, unit.min_down_hours) for unit in study.committed)
    look_ahead = max(int(np.ceil(longest / timeline.step_hours)), WINDOW_STEPS // 4)
    windows = Windows(timeline.steps, max(WINDOW_STEPS, look_ahead), look_ahead, growth_price)

    def hurry(step: int) -> bool:
        if step // windows.length % 20 == 0:
            job.progress(f"switching units, from {timeline.start + step * timeline.step:%d %B}")
        return job.must_finish

    x = roll(problem, programme.compiled.column_steps(), plan, windows, hurry)
    job.progress("operating the year on that schedule")
    solution = solve_fast(with_integers_fixed(problem, x))
    return Trial(programme, replace(solution, method=f"rolling horizon with HiGHS; {solution.method}"))
