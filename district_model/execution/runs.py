"""Many runs at once. Each is made only once, and one that fails does not stop the others."""

import pickle
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from threading import Event, Lock
from typing import Any, TypeVar

from district_model.core.language import language
from district_model.core.messages import tr
from district_model.execution.cache import ResultCache, code_key, key_of
from district_model.execution.executors import Cluster, Cores, Here, LostRunError, fitting_workers
from district_model.execution.task import MISSING, Failure, Task
from district_model.optimisation.compiled_model import FAST
from district_model.study.study import Study

# What says where a study comes from, and changes no run of it.
METADATA = ("analyses", "scenario", "description", "warnings", "file", "files", "series_sources", "origin")
WAITING_THREADS = 64  # that ask for runs at once, and do nothing but wait for them

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    solver: str = FAST
    time_limit: float | None = None
    draft: bool = False
    workers: int | None = None
    scheduler: str | None = None
    fresh: bool = False
    progress: Callable[[str, str], None] = lambda subject, doing: None
    ended: Callable[[str], None] = lambda subject: None
    count: Callable[[int, int], None] = lambda done, asked: None
    interrupted: Event = field(default_factory=Event)
    bugs: list[Exception] = field(default_factory=list)  # filled by the runs; the caller raises one when all have ended


class Runs:
    def __init__(self, largest: Study, options: Options) -> None:
        self.options = options
        width = options.workers or fitting_workers(largest)
        self._executor = Cluster(options.scheduler) if options.scheduler else Cores(width) if width > 1 else Here()
        self._threads = ThreadPoolExecutor(self._executor.width)
        self._cache, self._lock = ResultCache(), Lock()
        self._futures: dict[str, Future[Any]] = {}
        self._done = 0

    def __enter__(self) -> "Runs":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._executor.close()
        self._cache.prune()

    def submit(self, function: Callable[..., T], *arguments: object, subject: str = "") -> Future[T | Failure]:
        """Its result is the function's answer or a Failure. A run with a subject tells of its progress."""
        key, task = self._keyed(function, arguments)
        with self._lock:
            if key not in self._futures:
                self._futures[key] = self._threads.submit(self._counted, key, task, subject)
            return self._futures[key]

    def submitted(self, function: Callable[..., T], *arguments: object) -> Future[T | Failure] | None:
        """That run, if it has been asked for."""
        return self._futures.get(self._keyed(function, arguments)[0])

    def _keyed(self, function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[str, Task]:
        how = self.options.solver, self.options.time_limit, self.options.draft, language().code
        task = Task(function, _without_metadata(arguments), *how)
        return key_of([code_key(), function.__module__, function.__qualname__, task.arguments, *how]), task

    def _counted(self, key: str, task: Task, subject: str) -> Any:
        answer = self._answer(key, task, partial(self.options.progress, subject) if subject else lambda text: None)
        self.options.ended(subject)
        with self._lock:
            self._done += 1
            self.options.count(self._done, len(self._futures))
        return answer

    def _answer(self, key: str, task: Task, progress: Callable[[str], None]) -> Any:
        interrupted = self.options.interrupted
        if not self.options.fresh:
            with suppress(KeyError):
                answer = self._cache[key]
                progress(tr("kept from an earlier run"))
                return answer
        if interrupted.is_set():
            return Failure.skipped()
        try:
            content = self._executor.run(pickle.dumps(task), progress, interrupted)
            answer = pickle.loads(content)
        except (LostRunError, MemoryError):
            return Failure.skipped() if interrupted.is_set() else Failure.lost()
        except Exception as error:
            self.options.bugs.append(error)
            return Failure.bug()
        if not interrupted.is_set() and getattr(answer, "status", None) not in MISSING:
            self._cache.keep(key, content)
        return answer


def _without_metadata(value: Any) -> Any:
    if isinstance(value, Study):
        bare = Study(value.settings, value.timeline)
        return replace(value, **{name: getattr(bare, name) for name in METADATA})
    return tuple(map(_without_metadata, value)) if type(value) in (list, tuple) else value
