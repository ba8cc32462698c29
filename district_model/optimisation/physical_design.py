"""A design that real plants can run: the linear one, with its exploits barred and its units committed."""

from dataclasses import dataclass
from math import inf

from district_model.core.messages import tr
from district_model.optimisation import infeasibility
from district_model.optimisation.commitment.scheduling import Scheduler
from district_model.optimisation.compiled_model import FAST
from district_model.optimisation.draft import draft as drafted
from district_model.optimisation.exploits import newly_barred, only_tanks_leak, without_exploits
from district_model.optimisation.job import Job, UnacceptableError
from district_model.optimisation.one_way import restricted_to_one_way
from district_model.optimisation.sizing.search import Search
from district_model.optimisation.solved_model import SolvedModel
from district_model.results.physical import two_way, unphysical
from district_model.results.result import NoDesignError, Result
from district_model.solver.interior import SLOW
from district_model.solver.problem import Status
from district_model.study.circuits import storage_circuits
from district_model.study.formulation import Formulation


@dataclass(frozen=True)
class Found:
    result: Result
    bound: float  # no design has a lower objective
    cost_share: float  # of that objective

    @property
    def objective(self) -> float:
        return self.result.objective + self.result.repricing

    @property
    def linearisation_error(self) -> float:
        details = (one for year in self.result.operating_years for one in year.details.values())
        return max((one.linearisation_error for one in details), default=0.0)


def physical_design(study: Formulation, job: Job, to_beat: float = inf) -> Found:
    """Linear as long as that is physical. Whatever an answer exploits is barred, and the study designed again."""
    while True:
        study, linear, bound = linear_design(study, job, to_beat)
        if not job.is_acceptable(linear.operation):
            raise UnacceptableError
        barred = without_exploits(study, linear)
        scheduler = _schedule_for_leaking_tanks(barred, linear, bound, job)
        if scheduler is None:
            is_paid_wrongly = barred.options.dumping != study.options.dumping
            if barred is not study and (is_paid_wrongly or not job.must_finish):
                study = barred
                continue
            if not any(unphysical(linear.operation)):
                return Found(linear.result(), bound, linear.cost_share)
            scheduler = Scheduler(barred, linear, bound, job).run()
        if scheduler.best is None:
            status = Status.INFEASIBLE if scheduler.is_impossible else Status.FAILED
            cause = infeasibility.why_no_schedule(scheduler.study, scheduler.dead_end.first, scheduler.dead_end.last)
            raise NoDesignError(study, status, cause)
        study = without_exploits(scheduler.study, scheduler.best)
        if study is scheduler.study:
            return Found(scheduler.best.result(), scheduler.bound, scheduler.best.cost_share)


def _schedule_for_leaking_tanks(barred: Formulation, linear: SolvedModel, bound: float, job: Job) -> Scheduler | None:
    """A short cut for a large model whose answer exploits only the standing losses of tanks. None if it falls short.

    Once those losses count as destroyed, a tank charges and discharges at once to put them down to another plant's
    heat. That gains little, but in any step that is left open, and takes up to five slow models to stop. Here the tank
    keeps its present direction in each step, which takes one.
    """
    if barred.committed or len(linear.solution.x) <= SLOW:
        return None
    exploited = newly_barred(barred, linear.study)
    if not exploited or not only_tanks_leak(barred, linear.study):
        return None
    one_way = restricted_to_one_way(barred, storage_circuits(barred, sorted(exploited)), linear.operation)
    scheduler = Scheduler(one_way, linear, bound, job)
    is_within_gap = scheduler.keep_net_directions()
    return scheduler if is_within_gap and scheduler.best and job.is_acceptable(scheduler.best.operation) else None


def linear_design(study: Formulation, job: Job, to_beat: float = inf) -> tuple[Formulation, SolvedModel, float]:
    """The best design in which a part of a unit may be on, and a cost below which there is none.

    The study comes back with the circuits restricted to one way that would have earned without limit.
    """
    linear = study.with_options(whole_units=False)
    if job.is_draft and (sketch := drafted(linear, job)):
        return study, sketch, -inf
    if study.nonconvex:
        search = Search(linear, job, to_beat=to_beat).run()
        if search.best and search.failure != Status.UNBOUNDED:
            return study, search.best, search.bound
        status = search.failure or (Status.INFEASIBLE if search.is_exhausted else Status.FAILED)
        method = tr("the search")
    else:
        job.tell(tr("solving"))
        solved = job.solve(linear)
        if solved.is_solved:
            is_linear = solved.compiled.matrices.problem.integer is None
            return study, solved, solved.cost if is_linear else solved.solution.bound
        status, method = solved.solution.status, solved.solution.method
    # Some solvers cannot tell an unbounded model from an infeasible one, and none can with integer variables.
    is_unclear = job.solver != FAST or job.extend or status == Status.FAILED
    is_sure = status == Status.UNBOUNDED
    if (is_sure or is_unclear) and (ray := infeasibility.unbounded_operation(study, job, is_sure=is_sure)):
        # An export that earns more than the import costs, without any connection named, is more likely a slip.
        unnamed = {export.label for export in study.exports if not export.connection}
        cycled = [circuit for circuit in two_way(ray) if not unnamed & set(circuit)]
        if (barred := restricted_to_one_way(study, cycled)) is not study:
            return linear_design(barred, job)
        raise NoDesignError(study, Status.UNBOUNDED, infeasibility.why_unbounded(ray))
    if is_sure:
        text = tr("The cost falls without limit. Check the prices and revenues of components without a size.")
        raise NoDesignError(study, status, text)
    if status == Status.FAILED:
        text = tr("The solver gave up ({method}). Try --solver highs, and check for extreme numbers.", method=method)
        raise NoDesignError(study, status, text)
    raise NoDesignError(study, status, infeasibility.why_infeasible(study, job))
