"""A process that makes runs for its parent. It imports the optimiser only once it has prepared for that."""

import multiprocessing
import os
import signal
from contextlib import suppress
from threading import Event, Thread
from typing import Any

from district_model.core.start_up import collect_garbage_seldom, import_pyomo_lightly


class Worker:
    line: Any = None
    interrupted = Event()

    @classmethod
    def start(cls, line: Any) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent passes Ctrl-C on
        collect_garbage_seldom()
        cls.line = line
        Thread(target=cls._listen, daemon=True).start()
        multiprocessing.set_start_method(None, force=True)  # under loky's, Pyomo's lock would be reported as leaked
        import_pyomo_lightly()

    @classmethod
    def _listen(cls) -> None:
        with suppress(EOFError, OSError):
            while cls.line.recv():
                cls.interrupted.set()
        os._exit(1)  # the parent is gone

    @classmethod
    def run(cls, task: bytes, code: str) -> bytes:
        from district_model.execution.task import carry_out

        return carry_out(task, code, cls.line.send, cls.interrupted)
