"""Where tasks are carried out: in this process, in one process for each core, or on a Dask cluster."""

import pickle
import warnings
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from queue import LifoQueue
from threading import Event
from typing import Any

from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.execution.cache import code_key
from district_model.execution.task import Failure, carry_out
from district_model.execution.worker import Worker
from district_model.study.study import Study

Progress = Callable[[str], None]
WORTH_A_PROCESS = 5_000  # components times steps; a smaller study is solved sooner than a process starts
BYTES_A_PROCESS, BYTES_A_COMPONENT_STEP = 400_000_000, 2_500  # the memory that a worker is given
POLL_SECONDS = 0.1


class LostRunError(Exception):
    """The process of a run died or could not be reached. Any other error of a run is a bug."""


def fitting_workers(study: Study) -> int:
    import psutil
    from loky import cpu_count

    size, memory = len(study.components) * study.timeline.steps, psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # a container may have less than its machine
        memory = min(memory, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    if size < WORTH_A_PROCESS and not study.fleets:
        return 1
    return max(min(cpu_count(), memory // (BYTES_A_PROCESS + BYTES_A_COMPONENT_STEP * size)), 1)


class Here:
    width = 1

    def run(self, task: bytes, progress: Progress, interrupted: Event) -> bytes:
        return carry_out(task, code_key(), progress, interrupted)

    def close(self) -> None:
        pass


class Cores(Here):
    """Each process is a pool of its own, so that one which dies takes only its own run with it."""

    def __init__(self, width: int) -> None:
        warnings.filterwarnings("ignore", "A worker was restarted")  # loky does so between runs, to free memory
        self.width = width
        self._idle: LifoQueue[tuple[Any, Any]] = LifoQueue()
        self._pools: list[Any] = []
        for _ in range(width):
            self._idle.put(self._start())

    def _start(self) -> tuple[Any, Any]:
        from loky import ProcessPoolExecutor

        ours, theirs = Pipe()
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._pools.append(ProcessPoolExecutor(1, initializer=Worker.start, initargs=(theirs,), env=single))
        return self._pools[-1], ours

    def run(self, task: bytes, progress: Progress, interrupted: Event) -> bytes:
        from loky.process_executor import TerminatedWorkerError

        pool, line = slot = self._idle.get()
        try:
            future, is_told = pool.submit(Worker.run, task, code_key()), False
            while True:
                is_done = wait([future], POLL_SECONDS).done
                while line.poll():
                    progress(line.recv())
                if is_done:
                    return future.result()
                if interrupted.is_set() and not is_told:
                    line.send(is_told := True)
        except Exception as error:
            slot = self._start()
            if isinstance(error, TerminatedWorkerError | EOFError | ConnectionError):
                raise LostRunError from error
            raise
        finally:
            self._idle.put(slot)

    def close(self) -> None:
        for pool in self._pools:
            pool.shutdown(kill_workers=True)


class Cluster(Here):
    """Dask gives the run of a worker that dies to another."""

    width = 256

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client

            self._client = Client(address, timeout=10, set_as_default=False)
        except ImportError:
            raise InputError(
                [InputIssue("--scheduler", tr('it needs Dask. Install it: pip install ".[dask]"'))]
            ) from None
        except (OSError, ValueError) as error:
            raise InputError(
                [InputIssue("--scheduler", tr("{error}. Check the address, as in tcp://host:8786.", error=error))]
            ) from None

    def run(self, task: bytes, progress: Progress, interrupted: Event) -> bytes:
        from distributed import KilledWorker

        future = self._client.submit(carry_out, task, code_key(), pure=False)
        try:
            while not interrupted.is_set():
                with suppress(TimeoutError):
                    return future.result(timeout=0.5)
        except Exception as error:
            if isinstance(error, KilledWorker) or future.status != "error":
                raise LostRunError from error
            raise
        return pickle.dumps(Failure.skipped())

    def close(self) -> None:
        self._client.close()
