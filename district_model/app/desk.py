"""All that the app has in hand. A page keeps nothing, so it can be reloaded or closed at any time."""

from pathlib import Path
from threading import Event, Lock
from time import monotonic

from district_model.app.command import Command
from district_model.app.folder import Folder
from district_model.app.speech import Refusal
from district_model.app.watch import Watch
from district_model.core.messages import N_

LAST_SECONDS = 60  # that the runs get to write their reports when the app ends


class Desk:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.is_leaving = Event()
        self.runs: dict[Path, Command] = {}  # the latest of each workbook
        self._watches: dict[Path, Watch] = {}
        self._lock = Lock()

    def workbook(self, name: str) -> Path:
        """One that is there, or was when it was opened."""
        workbook = self.folder.workbook(name)
        if workbook not in self._watches and not workbook.is_file():
            raise Refusal(N_("There is no such workbook in this folder."), 404)
        return workbook

    def watch(self, workbook: Path) -> Watch:
        with self._lock:
            if workbook not in self._watches:
                self._watches[workbook] = Watch(workbook)
            return self._watches[workbook]

    def running(self) -> list[Path]:
        return [workbook for workbook, run in list(self.runs.items()) if not run.ending()]

    def new(self, example: str, name: str, language: str) -> Path:
        with self.folder.new_subfolder(name) as subfolder:
            workbook = subfolder / f"{subfolder.name}.xlsx"
            ending = Command("new", workbook, "--example", example, "--language", language).ending(None)
            if ending and ending.code:
                raise Refusal(N_("The example could not be written. {cause}"), 500, cause=" ".join(ending.lines))
            return workbook

    def run(self, workbook: Path, *, is_draft: bool) -> None:
        with self._lock:
            if workbook in self.running():
                raise Refusal(N_("This study is running already."), 409)
            options = ["--json", "--html", "--supervised", *(["--draft"] if is_draft else [])]
            self.runs[workbook] = Command("run", workbook, *options)

    def close(self) -> None:
        """Each run is stopped, and keeps its best design so far."""
        with self._lock:
            runs, deadline = list(self.runs.values()), monotonic() + LAST_SECONDS
            try:
                for run in runs:
                    run.stop()
                for run in runs:
                    run.ending(max(deadline - monotonic(), 0))
            finally:
                for run in runs:
                    run.kill()
                for watch in self._watches.values():
                    watch.close()
