"""The folder that the app works in, and the studies in it. No path leads out of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from shutil import rmtree

from platformdirs import user_documents_path
from python_calamine import CalamineWorkbook
from werkzeug.security import safe_join

from district_model.app.names import safe_name
from district_model.app.reports import REPORT_NAME
from district_model.app.speech import Refusal
from district_model.core.messages import N_, tr
from district_model.core.names import meant
from district_model.files import lies_in
from district_model.inputs.bounds import read_file, refusal

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
OWN_SHEETS = ("buses", "demands")  # no report, catalogue or series has them
DEEPEST = 4  # levels of subfolders that are searched
LONGEST_STUDY_NAME = 60  # it stands twice in a path, and Windows allows 260 characters


@dataclass(frozen=True)
class Folder:
    path: Path  # resolved

    def studies(self) -> list[Path]:
        """The one that was saved last comes first."""
        found = {}
        for folder, subfolders, names in os.walk(self.path):
            here = Path(folder)
            goes_deeper = len(here.parts) - len(self.path.parts) < DEEPEST
            subfolders[:] = [name for name in subfolders if goes_deeper and self._shows(here / name)]
            for file in (here / name for name in names if name.lower().endswith(WORKBOOKS)):
                if self._shows(file) and is_study(file) and (saved := stamp(file)):
                    found[file] = saved
        return sorted(found, key=found.__getitem__, reverse=True)

    def _shows(self, path: Path) -> bool:
        return not is_hidden(path) and str(path).isprintable() and lies_in(self.path, path)

    def name_of(self, workbook: Path) -> str:
        return workbook.relative_to(self.path).as_posix()

    def workbook(self, name: str) -> Path:
        """It need not exist, since Excel takes it away for a moment as it saves."""
        joined = safe_join(self.path.as_posix(), name)
        if joined and lies_in(self.path, Path(joined)) and (path := Path(joined).resolve()).suffix.lower() in WORKBOOKS:
            return path
        raise Refusal(N_("There is no such workbook in this folder."), 404)

    @contextmanager
    def new_subfolder(self, typed: str) -> Iterator[Path]:
        """It is taken away again if it cannot be filled."""
        if not (name := safe_name(typed)) or len(name) > LONGEST_STUDY_NAME:
            raise Refusal(N_("Give the study a name of at most {most} characters."), most=LONGEST_STUDY_NAME)
        refuse_taken(self.path, [name])
        (subfolder := self.path / name).mkdir()
        try:
            yield subfolder
        except BaseException:
            rmtree(subfolder, ignore_errors=True)
            raise


def starting_place(given: Path | None) -> tuple[Folder, Path | None]:
    """The folder, which is made if need be, and the workbook if one is given."""
    place = (given or user_documents_path() / "district-model").resolve()
    if place.suffix.lower() in WORKBOOKS and not place.is_dir():
        if not place.is_file():
            raise refusal(given, tr("there is no such file. Check the name and the folder."))
        return Folder(place.parent), place
    try:
        place.mkdir(parents=not given, exist_ok=True)
    except OSError as error:
        raise refusal(place, tr("this is neither a folder nor a workbook ({cause}).", cause=error.strerror)) from None
    return Folder(place), None


def refuse_taken(folder: Path, names: list[str]) -> None:
    """Whatever the capitals, which Windows and macOS do not tell apart."""
    taken = {entry.name.casefold() for entry in folder.iterdir()}
    for name in (name for name in names if name.casefold() in taken):
        raise Refusal(N_('"{name}" exists already, and is not replaced. Choose another name.'), 409, name=name)


def is_hidden(path: Path) -> bool:
    """Such as the lock files of Excel and LibreOffice."""
    return path.name.startswith((".", "~$"))


def stamp(path: Path) -> tuple[int, int] | None:
    """It changes whenever the file does."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def is_study(workbook: Path) -> bool:
    """One that cannot be read counts as one, so that its check can say why."""
    if (sheets := sheets_of(workbook)) is None:
        return not REPORT_NAME.search(workbook.name)
    return any(meant(sheet, OWN_SHEETS) for sheet in sheets)


def sheets_of(workbook: Path) -> list[str] | None:
    """None if it cannot be read."""
    try:
        return _sheets(workbook, stamp(workbook))
    except Exception:  # half written, damaged, or locked with a password
        return None


@lru_cache(1000)
def _sheets(workbook: Path, _: object) -> list[str]:
    return CalamineWorkbook.from_filelike(BytesIO(read_file(workbook))).sheet_names
