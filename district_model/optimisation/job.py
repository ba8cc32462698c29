"""How one optimisation is run: its solver, its progress and when it must stop."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic
from typing import TypeVar

from pyomo.common.log import LoggingIntercept

from district_model.builder.model import DistrictModel
from district_model.core.messages import tr
from district_model.core.time_left import time_left_text
from district_model.optimisation.compiled_model import FAST, CompiledModel
from district_model.optimisation.periods.joint_model import JointModel
from district_model.optimisation.periods.solved import SolvedPeriods
from district_model.optimisation.solved_model import SolvedModel, relative_gap
from district_model.results.operation import Operation
from district_model.solver.problem import Solution
from district_model.solver.stopping import Stop, stopping
from district_model.study.formulation import Formulation

# Seconds that the solvers get after the time limit or Ctrl-C: to finish a better design, or to find a first one.
GRACE, GRACE_WITHOUT_DESIGN = 2.0, 15.0

Answer = TypeVar("Answer")


class UnacceptableError(Exception):
    """Not even the linear answer is one that the job accepts."""


@dataclass
class _Interruption:
    """The copies of a job share one."""

    noticed_at: float = inf  # on the monotonic clock


@dataclass(frozen=True)
class Job:
    solver: str = FAST
    extend: Callable[[DistrictModel], None] | None = None
    progress: Callable[[str], None] = lambda text: None
    deadline: float = inf  # on the monotonic clock
    interrupted: threading.Event = field(default_factory=threading.Event)
    is_draft: bool = False
    explains: bool = True  # why there is no design, which can take longer than finding one
    is_acceptable: Callable[[Operation], bool] = lambda operation: True  # asked of each linear answer
    cost_in_hand: float = inf  # of a draft, for the progress
    _interruption: _Interruption = field(default_factory=_Interruption)

    def tell(
        self, doing: str, best: SolvedModel | None = None, bound: float = -inf, seconds_left: float | None = None
    ) -> None:
        """One line of progress. No design costs less than `bound`. `seconds_left` is for what it is doing."""
        parts = [_finishing() if self.interrupted.is_set() else doing]
        cost, gap = (best.cost - best.first_objective, best.gap_to(bound)) if best else (inf, inf)
        if self.cost_in_hand < cost:
            cost, gap = self.cost_in_hand, relative_gap(self.cost_in_hand, bound)
        if cost < inf:
            parts += [tr("best {cost:,.0f} EUR/a", cost=cost), *([tr("gap {gap:.2%}", gap=gap)] if gap < 1 else [])]
        elif abs(bound) < inf:
            parts.append(tr("at least {cost:,.0f} EUR/a", cost=bound))
        to_limit = max(self.deadline - monotonic(), 0.0)
        if seconds_left is not None and seconds_left < to_limit:
            parts.append(time_left_text(seconds_left))
        elif to_limit < inf and not self.interrupted.is_set():
            parts.append(time_left_text(to_limit, is_limit=True))
        self.progress(", ".join(parts))

    def compile(self, study: Formulation) -> CompiledModel | JointModel:
        return JointModel.of(study, self.solver) if study.periods else CompiledModel.of(study, self.solver, self.extend)

    def solve(self, study: Formulation) -> SolvedModel:
        compiled = self.compile(study)
        return solved_model(compiled, compiled.solve())

    def on_resampled_steps(self, task: Callable[["Job"], Answer]) -> Answer:
        """Constraints of the user's own may name steps that a coarse year lacks. The whole span obeys them later."""
        try:
            with LoggingIntercept(module="pyomo", level=logging.CRITICAL):  # it would log the rule that fails
                return task(self)
        except (LookupError, ValueError):
            if self.extend is None:
                raise
            return task(replace(self, extend=None))

    @property
    def must_finish(self) -> bool:
        return self._overdue >= 0

    @property
    def _overdue(self) -> float:
        """Seconds since the time limit or Ctrl-C; below zero before either."""
        now = monotonic()
        if not self.interrupted.is_set():
            return now - self.deadline
        self._interruption.noticed_at = min(self._interruption.noticed_at, now)
        return now - min(self.deadline, self._interruption.noticed_at)

    def stopping(self, *, has_design: bool) -> AbstractContextManager[None]:
        """Within this, a solver that overruns raises StoppedError."""
        grace = GRACE if has_design else GRACE_WITHOUT_DESIGN
        return stopping(Stop(lambda: self.must_finish, lambda: self._overdue > grace, self.deadline + grace))


def solved_model(compiled: CompiledModel | JointModel, solution: Solution) -> SolvedModel:
    return SolvedPeriods(compiled, solution) if isinstance(compiled, JointModel) else SolvedModel(compiled, solution)


def told_bound(study: Formulation, best: SolvedModel | None, bound: float) -> float:
    """Where another objective comes before cost, a bound is no cost, and says something only beside a design."""
    return bound if best or study.settings.objective == "cost" else -inf


def _finishing() -> str:
    return tr("finishing with the best design so far; Ctrl-C again gives it up")


@contextmanager
def catching_ctrl_c(interrupted: threading.Event, progress: Callable[[str], None]) -> Iterator[None]:
    """The first Ctrl-C asks the search to finish with what it has; the second ends the program as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def ask_to_finish(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, usual)
        progress(_finishing())

    usual = signal.signal(signal.SIGINT, ask_to_finish)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
