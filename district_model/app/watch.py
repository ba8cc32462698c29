"""A workbook is checked again whenever it, or a file beside it, has changed."""

from contextlib import suppress
from pathlib import Path
from threading import Lock
from time import monotonic
from typing import NamedTuple

from district_model.app.command import Command, Ending
from district_model.app.folder import is_hidden, sheets_of, stamp
from district_model.app.reports import REPORT_NAME
from district_model.app.uploads import FILE_TYPES

QUIET_SECONDS = 0.5  # without a further change, before a check starts
PATIENT_SECONDS = 5.0  # likewise while the workbook is gone or cannot be read, as it is in the middle of saving


class Checked(NamedTuple):
    latest: Ending | None
    is_current: bool
    drawing: str | None  # the last that there was


class Watch:
    """It looks when a page asks, so a study that nobody has open costs nothing."""

    def __init__(self, workbook: Path) -> None:
        self._workbook, self._lock = workbook, Lock()
        self._named: set[Path] = set()  # by the workbook; they may lie in subfolders
        self._stamps = self._stamps_now()
        self._changed = monotonic() - PATIENT_SECONDS
        self._check: Command | None = None
        self._checked = Checked(None, False, None)

    def look(self, language: str) -> Checked:
        """The language is for a workbook that cannot be read, and so has none of its own."""
        with self._lock:
            if (stamps := self._stamps_now()) != self._stamps:
                self._stamps, self._changed = stamps, monotonic()
                self._checked = self._checked._replace(is_current=False)
                self.close()
            if not self._check:
                self._start_when_quiet(language)
            elif not self._checked.is_current and (ending := self._check.ending()):
                self._take(ending)
            return self._checked

    def close(self) -> None:
        check, self._check = self._check, None
        if check:
            check.kill()

    def _start_when_quiet(self, language: str) -> None:
        if (quiet := monotonic() - self._changed) < QUIET_SECONDS:
            return
        if sheets_of(self._workbook) is not None:
            self._check = Command("check", self._workbook, "--json")
        elif quiet >= PATIENT_SECONDS:
            self._check = Command("check", self._workbook, "--json", "--language", language)

    def _take(self, ending: Ending) -> None:
        answer = ending.answer or {}
        self._named |= set(map(Path, answer.get("files", ())))
        self._stamps = {file: stamp(file) for file in self._named} | self._stamps
        self._checked = Checked(ending, True, answer.get("drawing") or self._checked.drawing)

    def _stamps_now(self) -> dict[Path, object]:
        """A subfolder's stamp changes when a missing file is put into it."""
        beside = []
        with suppress(OSError):
            beside = [path for path in self._workbook.parent.iterdir() if _may_be_input(path)]
        return {path: stamp(path) for path in (self._workbook, *beside, *self._named)}


def _may_be_input(path: Path) -> bool:
    return (
        not is_hidden(path)
        and not REPORT_NAME.search(path.name)
        and (path.suffix.lower() in FILE_TYPES or path.is_dir())
    )
