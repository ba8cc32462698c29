"""How a time limit or Ctrl-C reaches a solver that is at work."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from math import inf
from threading import Event
from typing import TypeVar

Answer = TypeVar("Answer")


class StoppedError(Exception):
    """A solver was stopped before it had an answer."""


@dataclass(frozen=True)
class Stop:
    must_finish: Callable[[], bool] = lambda: False  # branch and cut ends as soon as it has any answer
    must_abort: Callable[[], bool] = lambda: False  # every solver ends now
    abort_at: float = inf  # on the monotonic clock, for the parts of a solver that ask no one

    def check(self) -> None:
        if self.must_abort():
            raise StoppedError


_STOP: ContextVar[Stop | None] = ContextVar("stop", default=None)


def current_stop() -> Stop:
    return _STOP.get() or Stop()


@contextmanager
def stopping(stop: Stop) -> Iterator[None]:
    """For all solvers called within, besides any stop that holds already."""
    outer = current_stop()
    token = _STOP.set(
        Stop(
            lambda: stop.must_finish() or outer.must_finish(),
            lambda: stop.must_abort() or outer.must_abort(),
            min(stop.abort_at, outer.abort_at),
        )
    )
    try:
        yield
    finally:
        _STOP.reset(token)


def side_by_side(calls: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """The first in this thread, and each other in one of its own. All obey the stop, and end if the first fails."""
    abandoned = Event()
    with stopping(Stop(must_abort=abandoned.is_set)), ThreadPoolExecutor(len(calls)) as threads:
        others = [threads.submit(copy_context().run, call) for call in calls[1:]]
        try:
            return [calls[0](), *(other.result() for other in others)]
        finally:
            abandoned.set()
