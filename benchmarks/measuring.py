"""The time and the peak memory of a Python process, with all that it starts."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter, sleep

import psutil

POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str  # empty if it was cut off

    @property
    def scenarios(self) -> dict[str, dict]:
        return json.loads(self.output)["scenarios"]

    @property
    def cost(self) -> float:
        return next(iter(self.scenarios.values()))["total_cost"]


def measure(*arguments: object, cut_off: float = 7200, folder: Path | None = None) -> Run:
    """`python -m` takes a package from `folder` before the installed one."""
    started, peak, command = perf_counter(), 0, [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as printed:
        child = psutil.Popen(command, stdout=printed, stderr=subprocess.DEVNULL, start_new_session=True, cwd=folder)
        while (status := child.poll()) is None:
            peak = max(peak, _memory_of(child))
            if perf_counter() - started > cut_off:
                os.killpg(child.pid, signal.SIGKILL)
            sleep(POLL_SECONDS)
        seconds = perf_counter() - started
        printed.seek(0)
        output = printed.read()
    if status and seconds < cut_off:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Run(seconds, peak / 1e6, output)


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _memory_of(process: psutil.Process) -> int:
    try:
        return sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
    except psutil.Error:  # one has just ended
        return 0
