"""What the runs are doing, on standard error: live lines in a terminal, and a line for each change in a log."""

import json
import os
import sys
from threading import Lock
from time import perf_counter
from typing import TYPE_CHECKING, Self

from district_model.core.messages import tr
from district_model.core.names import shown_label
from district_model.core.time_left import Pace, time_left_text

if TYPE_CHECKING:
    from rich.progress import TaskID


class Log:
    """A subject is a scenario, a file, or all runs together."""

    def __init__(self) -> None:
        self._started, self._lock = perf_counter(), Lock()
        self._doing: dict[str, str] = {}
        self._pace = Pace()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def say(self, subject: str, doing: str) -> None:
        subject = shown_label(subject)
        with self._lock:
            if self._doing.get(subject) != doing:
                self._doing[subject] = doing
                self._show(subject, doing)

    def end(self, subject: str) -> None:
        subject = shown_label(subject)
        with self._lock:
            if self._doing.pop(subject, None) is not None:
                self._remove(subject)

    def clear(self) -> None:
        for subject in list(self._doing):
            self.end(subject)

    def count(self, done: int, asked: int) -> None:
        text = tr("{done} of {asked} done", done=done, asked=asked)
        seconds = self._pace.seconds_left(done, asked)
        self.say(tr("runs"), text if seconds is None else f"{text}, {time_left_text(seconds)}")

    def _show(self, subject: str, doing: str) -> None:
        print(f"[{perf_counter() - self._started:4.0f} s] {subject}: {doing}", file=sys.stderr, flush=True)

    def _remove(self, subject: str) -> None:
        pass


class Terminal(Log):
    """Each subject has one line, with a clock, for as long as it is at work."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, TextColumn, TimeElapsedColumn
        from rich.table import Column

        super().__init__()
        clock = TimeElapsedColumn(Column(min_width=7, no_wrap=True))
        text = TextColumn("{task.description}", markup=False, table_column=Column())  # a label may hold brackets
        self._live = Progress(
            clock, text, console=Console(stderr=True), transient=True, refresh_per_second=4, redirect_stdout=False
        )
        self._lines: dict[str, TaskID] = {}

    def _show(self, subject: str, doing: str) -> None:
        if subject not in self._lines:
            self._lines[subject] = self._live.add_task("", total=None)
        self._live.update(self._lines[subject], description=f"{subject}: {doing}", refresh=True)
        self._live.start()

    def _remove(self, subject: str) -> None:
        self._live.remove_task(self._lines.pop(subject))
        if not self._lines:
            self._live.stop()


class JsonLines(Log):
    """For a program that shows the progress itself."""

    def _show(self, subject: str, doing: str | None) -> None:
        print(json.dumps({"subject": subject, "doing": doing}), file=sys.stderr, flush=True)

    def _remove(self, subject: str) -> None:
        self._show(subject, None)


def progress_display() -> Log:
    return Terminal() if sys.stderr.isatty() and os.environ.get("TERM") != "dumb" else Log()
