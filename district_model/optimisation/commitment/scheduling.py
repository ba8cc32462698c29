"""Unit commitment: from a linear design to one with whole units on or off, and one way in each step.

Ways to a schedule are tried from the quickest on, until one is within the study's gap. Each schedule is then operated
by a linear model of the whole span, in which the sizes are free again.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import takewhile
from math import ceil

import numpy as np

from district_model.core.messages import tr
from district_model.core.schedule import Schedule
from district_model.core.sizing import Choice, Linearisation
from district_model.core.time_left import Pace
from district_model.optimisation.commitment.annual_limits import within_limits
from district_model.optimisation.commitment.mixed_integer import GAP_SHARE, Proposal, propose, schedule_of
from district_model.optimisation.commitment.rounding import rounded_running, units_at_full_load
from district_model.optimisation.commitment.typical_days import typical_days
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.job import Job, told_bound
from district_model.optimisation.one_way import NO_LEG, resting_legs, restricted_to_one_way
from district_model.optimisation.sizing.linearisation import with_fixed_counts
from district_model.optimisation.sizing.search import PROVED
from district_model.optimisation.solved_model import Choices, SolvedModel
from district_model.results.physical import commitment_faults, noise, two_way
from district_model.solver.fast import solve_fast
from district_model.solver.problem import Status
from district_model.solver.rolling_horizon import DeadEndError, Windows, solve_rolling
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

WINDOW_STEPS, LEAST_LOOK_AHEAD = 72, 18  # of the rolling horizon
PLAN_GAP = 1e-6  # of the relaxation that guides it, which need not be a vertex
WINDOWS_A_MESSAGE = 10  # of progress
# In steps times committed plants and circuits: up to where one mixed-integer model is solved, and where all else fails.
EXACT_UP_TO, LAST_RESORT_UP_TO = 200, 3000
TINY_STEPS = 48  # up to here, one mixed-integer model is the quickest way too
DRAFT_GAP = 0.05  # to the linear design, within which a draft takes a schedule
OPEN_ROUNDS = 2  # in which a circuit is closed only in the steps where it went both ways
MOST_HARD_DAYS = 10  # that join the typical days because a rolling horizon failed on them
OTHER_SIZES = (1.1, 0.9, 1.2, 0.8, 1.35, 0.65, 1.5, 0.45, 0.2, 0.0)  # times the size of the last proposal


class Scheduler:
    """After `run`, `best` is the cheapest design found and no design costs less than `bound`."""

    def __init__(self, study: Formulation, linear: SolvedModel, bound: float, job: Job) -> None:
        # A storage's losses would be the cheapest way to be rid of the surplus of a minimum load.
        lossy = [(s.label,) for s in study.storages if study.committed and s.round_trip_efficiency < 1]
        self.study = restricted_to_one_way(
            study.with_options(circuits={}), [*study.options.circuits, *lossy], linear.operation
        )
        self.bound = bound
        self.best: SolvedModel | None = None
        self.is_impossible = False
        self.dead_end = DeadEndError(0, study.timeline.steps - 1)
        self._linear, self._job = linear, job
        self._proposed = linear.choices
        self._hard_steps: list[int] = []  # at which a rolling horizon came to a dead end

    def run(self) -> "Scheduler":
        try:
            for attempt in self._attempts():
                with self._job.stopping(has_design=self.best is not None):
                    self._until_no_new_circuit(attempt)
                if self._is_done:
                    break
        except StoppedError:
            if self.best is None:
                raise
        return self

    def keep_net_directions(self) -> bool:
        """Give each circuit the direction of its net flow in every step. Whether that is within the study's gap."""
        operation = self._linear.operation
        resting = {circuit: resting_legs(operation, circuit) for circuit in self.study.options.circuits}
        self._operate(self._linear.choices, Schedule({}, resting), tr("rounded schedule"))
        return self._is_done

    @property
    def _is_done(self) -> bool:
        if self.best is None:
            return self.is_impossible
        bound, gap = (self._linear.cost, DRAFT_GAP) if self._job.is_draft else (self.bound, self.study.settings.gap)
        return self._job.must_finish or self.best.gap_to(bound) <= max(gap, PROVED)

    def _tell(self, doing: str, seconds_left: float | None = None) -> None:
        self._job.tell(doing, self.best, told_bound(self.study, self.best, self.bound), seconds_left)

    def _attempts(self) -> Iterator[Callable[[], None]]:
        study, choices = self.study, self._linear.choices
        switches = study.timeline.steps * (len(study.committed) + len(study.options.circuits))
        is_short, is_tiny = switches <= EXACT_UP_TO, switches <= EXACT_UP_TO and study.timeline.steps <= TINY_STEPS
        if is_tiny:
            yield self._in_one_model
        for in_bursts in (True, False) if study.committed and study.storages else (False,):
            yield partial(self._by_rounding, in_bursts)
        rounded = self.best
        if not is_tiny:
            yield partial(self._by_typical_days, only_if_alike=is_short)
        known = 0
        while self.best is rounded and not is_short and known < len(self._hard_steps) <= MOST_HARD_DAYS:
            known = len(self._hard_steps)
            yield self._by_typical_days  # now with the day on which their last design failed
        if is_short and not is_tiny:
            yield self._in_one_model
        if self.best is rounded and not (rounded and self._job.is_draft):
            yield partial(self._by_rolling, choices)
        if self.best is None:
            yield from takewhile(lambda _: self.best is None, self._rescues(switches))

    def _rescues(self, switches: int) -> Iterator[Callable[[], None]]:
        """Typical days only estimate an annual limit, so one that is barely in reach may need other sizes."""
        yield partial(self._by_rolling, self._proposed, is_strict=True)
        for choices in _other_sizes(self.study, self._proposed):
            yield partial(self._by_rolling, choices, is_strict=True)
        if EXACT_UP_TO < switches <= LAST_RESORT_UP_TO:
            yield self._in_one_model

    def _until_no_new_circuit(self, attempt: Callable[[], None]) -> None:
        known = None
        while known is not self.study and not (known and self._is_done):
            known = self.study
            attempt()

    def _in_one_model(self) -> None:
        self._tell(tr("choosing sizes and schedule together"))
        found = propose(self.study, self._linear, self._job)
        if not isinstance(found, Proposal):
            has_curve = any(component.runs_by_size for component in self.study.nonconvex.values())
            self.is_impossible = found == Status.INFEASIBLE and not has_curve
            return
        self.bound = max(self.bound, found.bound)
        if not self._operate(found.choices, found.schedule, tr("one mixed-integer model")):
            self._by_rolling(found.choices, found.sizes)

    def _by_rounding(self, in_bursts: bool) -> None:
        self._tell(tr("rounding the linear operation"))
        operation = self._linear.operation
        running = {
            component.label: rounded_running(operation, component, in_bursts=in_bursts)
            for component in self.study.committed
        }
        resting = {
            circuit: resting_legs(operation, circuit, noise(operation)) for circuit in self.study.options.circuits
        }
        choices, schedule, method = self._linear.choices, Schedule(running, resting), tr("rounded schedule")
        # A draft first keeps its sizes, with which the model is solved sooner.
        if self._job.is_draft and self._operate(choices, schedule, method, self._linear.study.options.linearisations):
            return
        self._operate(choices, schedule, method)

    def _by_typical_days(self, only_if_alike: bool = False) -> None:
        """They show what the minimum loads mean for the sizes: smaller units, a summer plant, a tank."""
        if (days := typical_days(self.study, self._hard_steps)) is None or (only_if_alike and not days.are_alike):
            return
        self._tell(tr("choosing the sizes on typical days"))
        found = self._job.on_resampled_steps(lambda job: propose(days.study, self._linear, job, days.steps_a_day))
        if not isinstance(found, Proposal):
            return
        self._proposed = found.choices
        if days.are_alike:
            repeated = Schedule(
                {label: series[days.step_of] for label, series in found.schedule.running.items()},
                {circuit: series[days.step_of] for circuit, series in found.schedule.resting.items()},
            )
            self._operate(found.choices, repeated, tr("schedule of typical days"))
            if self._is_done or (self.best and self.best.gap_to(found.cost) <= self.study.settings.gap * GAP_SHARE):
                return
        self._by_rolling(found.choices, found.sizes)

    def _by_rolling(self, choices: Choices, floors: Mapping[str, float] = {}, is_strict: bool = False) -> None:
        """Sizes may grow from their `floors` where a window needs that, but for those of committed plants."""
        study, job = self.study, self._job
        self._tell(tr("planning the year before switching units"))
        sized = with_fixed_counts(study, choices, floors, for_commitment=True).with_options(whole_units=True)
        compiled = CompiledModel.of(sized, job.solver, job.extend)
        problem, timeline = compiled.matrices.problem, study.timeline
        plan = solve_fast(replace(problem, integer=None), gap=PLAN_GAP)
        if plan.status != Status.OPTIMAL:
            return
        longest = max(
            (max(component.min_up_hours, component.min_down_hours) for component in study.committed), default=0
        )
        look_ahead = max(ceil(longest / timeline.step_hours), LEAST_LOOK_AHEAD)
        windows = Windows(timeline.steps, max(WINDOW_STEPS, look_ahead), look_ahead, is_strict)
        pace = Pace()

        def report_progress(step: int) -> None:
            seconds_left = pace.seconds_left(step // windows.length, ceil(windows.steps / windows.length))
            if step // windows.length % WINDOWS_A_MESSAGE == 0:
                day = timeline.start + step * timeline.step
                self._tell(tr("switching units, from {day:%Y-%m-%d}", day=day), seconds_left)

        try:
            x = solve_rolling(problem, compiled.matrices.column_steps(), plan, windows, report_progress)
        except DeadEndError as error:
            self.dead_end = error
            self._hard_steps += [error.last] if error.last not in self._hard_steps else []
            return
        self._operate(choices, schedule_of(compiled.operation(x), choices), tr("rolling horizon with HiGHS"))

    def _operate(
        self, choices: Choices, schedule: Schedule, method: str, linearisations: Mapping[str, Linearisation] = {}
    ) -> bool:
        """Whether the schedule gives a design. A circuit that it leaves open and that goes both ways is closed."""
        self._tell(tr("operating the year on that schedule"))
        schedule = self._within_annual_limits(choices, schedule)
        for rounds in range(OPEN_ROUNDS + len(self.study.components)):
            sized = (
                self.study.with_options(linearisations=linearisations)
                if linearisations
                else with_fixed_counts(self.study, choices)
            )
            solved = self._job.solve(sized.with_options(whole_units=False, schedule=schedule))
            if not solved.is_solved:
                return False
            if not (circuits := two_way(solved.operation)):
                return self._keep(solved, method)
            self.study = restricted_to_one_way(self.study, circuits, solved.operation)
            least = noise(solved.operation) if rounds < OPEN_ROUNDS else -np.inf
            resting = dict(schedule.resting)
            for circuit in circuits:
                new, old = resting_legs(solved.operation, circuit, least), resting.get(circuit, NO_LEG)
                resting[circuit] = np.where(old == NO_LEG, new, old)
            schedule = replace(schedule, resting=resting)
        return False

    def _within_annual_limits(self, choices: Choices, schedule: Schedule) -> Schedule:
        running = dict(schedule.running)
        for plant in (plant for plant in self.study.committed if plant.label in running):
            count = choices.get(plant.label, self.study.linearisation(plant).choice).count
            output = units_at_full_load(self._linear.operation, plant)
            running[plant.label] = within_limits(self.study, plant, count, running[plant.label], output)
        return replace(schedule, running=running)

    def _keep(self, solved: SolvedModel, method: str) -> bool:
        if any(
            commitment_faults(solved.operation)
        ):  # days that are strung together in a new order may break the minimum times
            return False
        if self.best is None or solved.cost < self.best.cost:
            self.best = SolvedModel(
                solved.compiled, replace(solved.solution, method=f"{method}; {solved.solution.method}")
            )
        return True


def _other_sizes(study: Formulation, choices: Choices) -> Iterator[Choices]:
    seen = [choices]
    for factor in OTHER_SIZES:
        other = dict(choices)
        for component in (
            component for component in study.committed if component.label in choices and choices[component.label].count
        ):
            choice = choices[component.label]
            size = float(np.clip(choice.unit_size * factor, *component.size_range))
            count = min(max(round(choice.size / size), choice.count), component.max_units) if factor else 0
            other[component.label] = Choice(count, size if count else 0.0)
        if other not in seen:
            seen.append(other)
            yield other
