"""One run as it is sent to wherever it is made."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from threading import Event, Lock
from time import monotonic
from typing import Any, Self

from district_model.core.issues import InputError
from district_model.core.language import speaking
from district_model.core.messages import tr
from district_model.execution.cache import code_key
from district_model.optimisation.job import Job
from district_model.results.result import NoDesignError
from district_model.solver.stopping import StoppedError

_ONE_AT_A_TIME = Lock()  # Pyomo is not safe in threads
MISSING = ("failed", "skipped")  # the statuses of a run that says nothing about its study


@dataclass(frozen=True)
class Failure:
    status: str
    message: str

    @classmethod
    def skipped(cls) -> Self:
        return cls("skipped", tr("It was not run, because of Ctrl-C."))

    @classmethod
    def overdue(cls) -> Self:
        return cls("failed", tr("It did not end within the time limit. Allow more time."))

    @classmethod
    def bug(cls) -> Self:
        return cls("failed", tr("The run ended in an internal error of district-model. Please report this."))

    @classmethod
    def lost(cls) -> Self:
        return cls("failed", tr("The process of the run died or was cut off. If memory ran out, try --workers 1."))


@dataclass(frozen=True)
class Task:
    function: Callable[..., Any]  # takes the arguments and a Job
    arguments: tuple[Any, ...]
    solver: str
    time_limit: float | None
    is_draft: bool
    language: str


def carry_out(
    pickled: bytes, code: str, progress: Callable[[str], None] = lambda text: None, interrupted: Event | None = None
) -> bytes:
    """The pickled answer, or Failure."""
    if code != code_key():
        return pickle.dumps(Failure("failed", tr("A worker has other versions of district-model or its solvers.")))
    with _ONE_AT_A_TIME, speaking((task := pickle.loads(pickled)).language):
        deadline = inf if task.time_limit is None else monotonic() + task.time_limit
        job = Job(task.solver, None, progress, deadline, interrupted or Event(), task.is_draft)
        try:
            with job.stopping(has_design=False):
                return pickle.dumps(task.function(*task.arguments, job))
        except StoppedError:
            return pickle.dumps(Failure.skipped() if job.interrupted.is_set() else Failure.overdue())
        except NoDesignError as error:
            return pickle.dumps(Failure(str(error.status), str(error).replace("\n", " ")))
        except InputError as error:
            return pickle.dumps(Failure("failed", " ".join(map(str, error.problems))))
