"""A call in a process of its own. PIQP cannot be interrupted, but a process can be ended."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, TypeVar

from district_model.solver.stopping import current_stop

POLL_SECONDS = 0.05  # between two looks at whether the solvers must abort
Answer = TypeVar("Answer")

_IDLE: dict[int, list["subprocess.Popen[bytes]"]] = defaultdict(list)  # by owner, since a fork must start its own


def call_aside(function: Callable[..., Answer], *arguments: object) -> Answer:
    """Raises StoppedError when the solvers must abort, and ChildProcessError if the process dies."""
    idle, stop = _IDLE[os.getpid()], current_stop()
    try:
        process = idle.pop()  # without asking first, since another thread may take it
    except IndexError:
        process = _start()
    with ThreadPoolExecutor(1) as thread:
        answer = thread.submit(_ask, process, (function, arguments))
        try:
            while not wait([answer], POLL_SECONDS).done:
                stop.check()
            value, error = answer.result()
        except BaseException:
            _end(process)
            raise
    idle.append(process)
    if error:
        raise error
    return value


def _start() -> "subprocess.Popen[bytes]":
    """Not by multiprocessing, which Dask's workers may not use and which would run the user's script again."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    )


def _ask(process: "subprocess.Popen[bytes]", call: object) -> Any:
    assert process.stdin and process.stdout
    try:
        pickle.dump(call, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
        raise ChildProcessError from error


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


@atexit.register
def _end_idle() -> None:
    for process in _IDLE.pop(os.getpid(), []):
        _end(process)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the owner decides what Ctrl-C ends
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a solver prints must not mix with them
    with suppress(EOFError, OSError):  # the owner is gone
        while True:
            pickle.dump(_outcome(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


def _outcome(function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[object, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


if __name__ == "__main__":
    _serve()
