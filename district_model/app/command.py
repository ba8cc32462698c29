"""The command line in a process of its own, where it speaks the study's language and can be stopped."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import RLock
from time import monotonic
from typing import Any

import psutil

from district_model.inputs.bounds import ONLY_FOLDER

PROGRAM = (sys.executable, "-P", "-m", "district_model")
PROGRESS_LINE = '{"subject":'
# Out of reach of a Ctrl-C in the app's terminal, which it would otherwise get twice.
APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW}


@dataclass(frozen=True)
class Ending:
    code: int
    answer: dict[str, Any] | None  # its JSON
    lines: list[str]  # what it said, without its progress


class Command:
    """Its output goes to files and not to pipes, so that it can still write its report once the app is gone."""

    def __init__(self, name: str, workbook: Path, *options: str) -> None:
        self.options, self.was_stopped = options, False
        self._started, self._lock = monotonic(), RLock()
        self._ending: Ending | None = None
        self._scratch = TemporaryDirectory(prefix="district-model-", ignore_cleanup_errors=True)
        self._answer, self._log = Path(self._scratch.name, "answer"), Path(self._scratch.name, "log")
        environment = os.environ | {
            ONLY_FOLDER: str(workbook.parent),
            "PYTHONPATH": os.pathsep.join(sys.path),
            "PYTHONIOENCODING": "utf-8",
        }
        with self._answer.open("wb") as answer, self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*PROGRAM, name, workbook, *options],
                stdin=subprocess.PIPE,
                stdout=answer,
                stderr=log,
                env=environment,
                **APART,
            )

    @property
    def seconds(self) -> int:
        return int(monotonic() - self._started)

    def progress(self) -> dict[str, str]:
        """What each subject is doing now."""
        with self._lock:
            told = [] if self._ending else [line for line in self._lines() if line.startswith(PROGRESS_LINE)]
        latest = {}
        for line in told:
            with suppress(ValueError):  # half written
                news = json.loads(line)
                latest[news["subject"]] = news["doing"]
        return {subject: doing for subject, doing in latest.items() if doing}

    def ending(self, within: float | None = 0) -> Ending | None:
        """None if it is still at work after so many seconds."""
        try:
            code = self._process.wait(within)
        except subprocess.TimeoutExpired:
            return None
        with self._lock:
            if not self._ending:
                answer = None
                with suppress(ValueError):
                    answer = json.loads(self._answer.read_bytes())
                lines = [line for line in self._lines() if line.strip() and not line.startswith(PROGRESS_LINE)]
                self._ending = Ending(code, answer, lines)
                self._close_input()
                self._scratch.cleanup()
            return self._ending

    def stop(self) -> None:
        """As Ctrl-C does: a run finishes with the best design so far."""
        if not self.ending():
            self.was_stopped = True
            self._close_input()

    def kill(self) -> None:
        """With all its workers."""
        if self.ending():
            return
        self.was_stopped, workers = True, []
        with suppress(psutil.Error):
            workers = psutil.Process(self._process.pid).children(recursive=True)
        self._process.kill()
        for worker in workers:
            with suppress(psutil.Error):
                worker.kill()
        self.ending(None)

    def _close_input(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()

    def _lines(self) -> list[str]:
        return self._log.read_text(encoding="utf-8", errors="replace").splitlines()
