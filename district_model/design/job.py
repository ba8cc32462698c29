"""How one optimisation is run: its solver, its progress and when it must stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from time import monotonic

from district_model.builder.model import DistrictModel
from district_model.design.programme import FAST, Programme
from district_model.design.trial import Trial
from district_model.study.study import Study


@dataclass(frozen=True)
class Job:
    solver: str = FAST
    extend: Callable[[DistrictModel], None] | None = None
    progress: Callable[[str], None] = lambda text: None
    deadline: float = inf  # on the monotonic clock
    interrupted: threading.Event = field(default_factory=threading.Event)
    is_draft: bool = False
    explains: bool = True  # why there is no design, which can take longer than finding one

    def programme(self, study: Study) -> Programme:
        return Programme.of(study, self.solver, self.extend)

    def trial(self, study: Study) -> Trial:
        programme = self.programme(study)
        return Trial(programme, programme.solve())

    @property
    def must_finish(self) -> bool:
        return self.interrupted.is_set() or monotonic() > self.deadline


@contextmanager
def catching_ctrl_c(interrupted: threading.Event, progress: Callable[[str], None]) -> Iterator[None]:
    """The first Ctrl-C asks the search to finish with what it has; the second ends the program as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def ask_to_finish(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, usual)
        progress("finishing with the best design so far; Ctrl-C again gives it up")

    usual = signal.signal(signal.SIGINT, ask_to_finish)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
