"""What to build and when: the linear design of all periods, with its exploits barred and its units committed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from operator import is_
from typing import TypeVar

from district_model.core.messages import tr
from district_model.core.schedule import Schedule
from district_model.core.sizing import Choice
from district_model.economics.prices import calendar_years
from district_model.limits.types import SizeMin
from district_model.optimisation.commitment.annual_limits import within_limits
from district_model.optimisation.commitment.mixed_integer import schedule_of
from district_model.optimisation.commitment.rounding import rounded_running, units_at_full_load
from district_model.optimisation.commitment.scheduling import DRAFT_GAP
from district_model.optimisation.draft import draft
from district_model.optimisation.exploits import only_tanks_leak, without_exploits
from district_model.optimisation.job import Job
from district_model.optimisation.one_way import resting_legs, restricted_to_one_way
from district_model.optimisation.periods.joint_model import with_all_purchases
from district_model.optimisation.periods.pooling import Pools
from district_model.optimisation.periods.solved import SolvedPeriods
from district_model.optimisation.physical_design import Found, linear_design, physical_design
from district_model.optimisation.sizing.linearisation import with_fixed_counts
from district_model.optimisation.sizing.search import PROVED, Search
from district_model.optimisation.solved_model import Choices, SolvedModel, relative_gap
from district_model.results.periods import PeriodsResult, combined
from district_model.results.physical import unphysical
from district_model.results.result import NoDesignError, Result
from district_model.solver.interior import SLOW
from district_model.solver.problem import Status
from district_model.solver.stopping import StoppedError
from district_model.study.circuits import storage_circuits
from district_model.study.formulation import Formulation
from district_model.study.useful_heat import leaking_storages

Answer = TypeVar("Answer")
MOST_ROUNDS = 4  # in which exploits are barred; what is left then, each period's own design settles
FLOOR = 1 - 1e-6  # of a planned size, so that rounding errors cannot put it beyond a limit


def design(study: Formulation, job: Job, to_beat: float = inf) -> Found:
    """A search for sizes raises NoGainError once it has shown that it cannot beat that cost."""
    return (_over_periods if study.periods else physical_design)(study, job, to_beat)


def _over_periods(study: Formulation, job: Job, to_beat: float) -> Found:
    whole = with_all_purchases(study).with_options(whole_units=False)
    if not whole.extendable:  # nothing ties the periods together
        found = [_of_period(period, partial(physical_design, period, job)) for period in study.periods]
        result = combined(study, [one.result for one in found])
        weights = result.weights
        return Found(result, float(weights @ [one.bound for one in found]), min(one.cost_share for one in found))
    for _ in range(MOST_ROUNDS):
        linear, bound = _linear_design(whole, job, to_beat)
        whole = linear.study.with_options(linearisations={})
        barred = _barred(whole, linear)
        if barred is whole and _is_physical(result := linear.result()):
            return Found(replace(result, whole=study), bound, linear.cost_share)
        # A large model takes far longer once its tanks are barred, and gains little by it.
        is_settled = barred is whole or (
            len(linear.solution.x) > SLOW and all(map(only_tanks_leak, barred.periods, whole.periods))
        )
        whole = barred
        if is_settled or job.must_finish:
            break
    best = _Scheduler(whole, linear, bound, job).run()
    return Found(replace(best, whole=study), bound, linear.cost_share)


def _barred(study: Formulation, solved: SolvedPeriods) -> Formulation:
    """The same study if no period exploits anything that it still allows."""
    periods = tuple(map(_barred_period, study.periods, solved.parts))
    return study if all(map(is_, periods, study.periods)) else replace(study, periods=periods)


def _barred_period(period: Formulation, solved: SolvedModel) -> Formulation:
    """A tank whose losses count as destroyed would next charge and discharge at once, so that is barred with it."""
    barred = without_exploits(period, solved)
    dumping = barred.options.dumping - period.options.dumping
    tanks = storage_circuits(solved.study, (tank.label for tank in leaking_storages(barred) if tank.label in dumping))
    return restricted_to_one_way(barred, tanks, solved.operation)


def _is_physical(result: Result) -> bool:
    return not any(fault for period in result.periods for fault in unphysical(period.operation))


def _linear_design(study: Formulation, job: Job, to_beat: float) -> tuple[SolvedPeriods, float]:
    """The best design in which a part of a unit may be on, and a cost below which there is none."""
    solved, bound, status = draft(study, job) if job.is_draft else None, -inf, Status.OPTIMAL
    if solved is None and study.nonconvex:
        search = Search(study, job, to_beat=to_beat).run()
        solved, bound = search.best if search.failure != Status.UNBOUNDED else None, search.bound
        status = search.failure or (Status.INFEASIBLE if search.is_exhausted else Status.FAILED)
    elif solved is None:
        job.tell(tr("solving all periods together"))
        solved = job.solve(study)
        status, bound = solved.solution.status, solved.cost if solved.is_solved else -inf
    if isinstance(solved, SolvedPeriods) and solved.is_solved:
        return solved, bound
    # A period that has no design on its own says why. One that earned without limit comes back with that barred.
    alone = [_of_period(period, partial(linear_design, period, job))[0] for period in study.periods]
    barred = tuple(Pools.of(period).with_pooled_circuits() for period in alone)
    if any(
        one.options.circuits.keys() - own.options.circuits.keys()
        for one, own in zip(barred, study.periods, strict=True)
    ):
        return _linear_design(replace(study, periods=barred), job, to_beat)
    if status == Status.INFEASIBLE:
        text = tr(
            "Each period has a design of its own, but no purchases serve them all. What is bought early stays, and "
            "takes up its capacity_max. Allow larger sizes, or ease a limit on sizes."
        )
        raise NoDesignError(study, status, text)
    raise NoDesignError(study, status, tr("The solver gave up on the periods together. Check for extreme numbers."))


def _of_period(period: Formulation, task: Callable[[], Answer]) -> Answer:
    try:
        return task()
    except NoDesignError as error:
        assert period.settings.period
        year = calendar_years(period.settings)[period.settings.period.since]
        raise NoDesignError(
            period, error.status, tr("In the period from {year:g}: {cause}", year=year, cause=error)
        ) from None


class _Scheduler:
    """Ways to a schedule for each period, from the quickest on. All periods are then operated with the sizes free."""

    def __init__(self, study: Formulation, linear: SolvedPeriods, bound: float, job: Job) -> None:
        self._study, self._linear, self._bound, self._job = study, linear, bound, job
        self._best: PeriodsResult | None = None

    def run(self) -> PeriodsResult:
        try:
            for attempt in self._attempts():
                with self._job.stopping(has_design=self._best is not None):
                    attempt()
                if self._is_done:
                    break
        except StoppedError:
            if self._best is None:
                raise
        assert self._best
        return self._best

    def _attempts(self) -> Iterator[Callable[[], None]]:
        for in_bursts in (True, False) if self._study.committed and self._study.storages else (False,):
            yield partial(self._by_rounding, in_bursts)
        yield self._on_the_plan
        if self._best is None:  # its error says in which period there is no schedule
            yield partial(self._one_by_one, {})

    @property
    def _is_done(self) -> bool:
        if self._best is None:
            return False
        bound, gap = (self._linear.cost, DRAFT_GAP) if self._job.is_draft else (self._bound, self._study.settings.gap)
        reached = relative_gap(self._best.objective, bound) / self._linear.cost_share
        return self._job.must_finish or reached <= max(gap, PROVED)

    def _by_rounding(self, in_bursts: bool) -> None:
        self._job.tell(tr("rounding the linear operation"))
        schedules = []
        for period, part, real in zip(
            self._study.periods, self._linear.parts, self._linear.result().periods, strict=True
        ):
            operation, running = real.operation, {}
            for plant in period.committed:
                rounded = rounded_running(operation, plant, in_bursts=in_bursts)
                output = units_at_full_load(operation, plant)
                running[plant.label] = within_limits(period, plant, operation.count(plant.label), rounded, output)
            pooled = part.compiled.operation(part.solution.x)
            schedules.append(Schedule(running, {one: resting_legs(pooled, one) for one in period.options.circuits}))
        self._operate(self._linear.choices, schedules, tr("rounded schedule"))

    def _on_the_plan(self) -> None:
        with suppress(NoDesignError):
            self._one_by_one(self._linear.sizes)

    def _one_by_one(self, floors: Mapping[str, float]) -> None:
        """Each period is designed on what stands, which finds the smaller unit or the tank that its loads call for."""
        bought: Choices = {}
        results = []
        for period in self._study.periods:
            results.append(self._designed(period, bought, floors))
            operation, new = results[-1].operation, period.extendable.keys() - bought.keys()
            bought |= {label: Choice(operation.count(label), operation.size_of_a_unit(label)) for label in new}
        self._keep(combined(self._study, results))
        if not self._is_done and not any(period.options.circuits for period in self._study.periods):
            choices = {label: bought[label] for label in self._study.nonconvex}
            schedules = [Schedule(schedule_of(one.operation, choices).running, {}) for one in results]
            self._operate(choices, schedules, results[-1].method)

    def _designed(self, period: Formulation, bought: Choices, floors: Mapping[str, float]) -> Result:
        least = (
            SizeMin(label=f"{label}\nplanned", value=floors[label] * FLOOR, units=(label,))
            for label in period.extendable
            if label not in bought and floors.get(label)
        )
        own = period.with_rows(
            plant.at_choice(bought[label]) for label, plant in period.extendable.items() if label in bought
        )
        own = replace(own, limits=(*own.limits, *least)).with_options(circuits={}, dumping=frozenset())
        job = replace(self._job, explains=self._job.explains and not floors)
        result = _of_period(period, partial(physical_design, own, job)).result
        real = replace(result.operation.study, limits=period.limits)
        return replace(result, operation=replace(result.operation, study=real))

    def _operate(self, choices: Choices, schedules: Sequence[Schedule], method: str) -> None:
        self._job.tell(tr("operating all periods on that schedule"))
        periods = (p.with_options(schedule=own) for p, own in zip(self._study.periods, schedules, strict=True))
        solved = self._job.solve(with_fixed_counts(replace(self._study, periods=tuple(periods)), choices))
        if not (isinstance(solved, SolvedPeriods) and solved.is_solved):
            return
        if _barred(solved.study, solved) is solved.study and _is_physical(result := solved.result()):
            self._keep(replace(result, method=f"{method}; {result.method}"))

    def _keep(self, result: PeriodsResult) -> None:
        if self._best is None or result.objective < self._best.objective:
            self._best = result
