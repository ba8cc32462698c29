"""The largest input that is read. Each bound is well above real use, and is checked before the work it would cause."""

import os
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile, is_zipfile

from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import N_, tr
from district_model.files import lies_in

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 1_000_000_000
PIECE_BYTES = 4_000_000  # unpacked at a time, while the bounds are checked
CELLS = 30_000_000  # of one sheet, up to its last filled row and column
STEPS = 600_000  # a year of minutes
LINES = STEPS + 1_000  # of a table, with its titles, header and footer
ROWS = 2_000  # of all sheets together, without buildings and series
MAP_FEATURES = 200_000  # of one layer
MAP_BUILDINGS = 30_000  # that need heat, in one network
MAP_SEGMENTS = 500_000  # straight pieces of its streets
MAP_METRES = 100_000  # across them
COMPONENT_STEPS = 20_000_000  # sized components times steps

ONLY_FOLDER = "DISTRICT_MODEL_FOLDER"  # the app sets this environment variable, so that worker processes have it too
OUTSIDE = N_("this file lies outside the study's folder. Copy it beside the workbook, and write only its name here.")


def refusal(place: object, text: str) -> InputError:
    return InputError([InputIssue(str(place), text)])


def is_outside(path: Path) -> bool:
    """Whether a workbook may not name this file."""
    folder = os.environ.get(ONLY_FOLDER)
    return bool(folder and not lies_in(Path(folder).resolve(), path.absolute()))


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > FILE_BYTES:
            raise refusal(
                path, tr("the file is larger than {most} MB. Remove what is not needed.", most=FILE_BYTES // 10**6)
            )
        if not path.is_file():
            raise refusal(path, tr("this is not a file. Check the name."))
        content = path.read_bytes()
    except FileNotFoundError:
        raise refusal(path, tr("there is no such file. Check the name and the folder.")) from None
    except (OSError, UnicodeError) as error:
        raise refusal(path, tr("the file cannot be read ({error}). Check that you may open it.", error=error)) from None
    if not content:
        raise refusal(path, tr("the file is empty. Check that it was saved whole."))
    check_unpacked(path, content)
    return content


def check_unpacked(place: object, content: bytes) -> None:
    if sum(members(content).values()) > UNPACKED_BYTES:
        raise refusal(
            place, tr("it unpacks to more than {most} MB. Remove what is not needed.", most=UNPACKED_BYTES // 10**6)
        )


def members(content: bytes) -> dict[str, int]:
    """The files in a zip archive with their sizes; none for any other content."""
    try:
        if content.startswith(b"PK") and is_zipfile(BytesIO(content)):
            return {member.filename: member.file_size for member in ZipFile(BytesIO(content)).infolist()}
    except Exception:  # a damaged archive is reported by whoever reads it
        pass
    return {}


def check_steps(place: object, steps: int) -> None:
    if steps > STEPS:
        raise refusal(
            place,
            tr(
                "it has {steps:,} steps, and at most {most:,} are read. Use longer steps or fewer years.",
                steps=steps,
                most=STEPS,
            ),
        )


def check_lines(place: object, lines: int) -> None:
    """For a count that is still going on."""
    if lines > LINES:
        text = tr(
            "it has more than {most:,} steps, the most that are read. Use longer steps or fewer years.", most=STEPS
        )
        raise refusal(place, text)


def check_cells(place: object, cells: int) -> None:
    if cells > CELLS:
        text = tr(
            "the filled cells span more than {cells:,} places. Clear any stray cell, and what is not needed.",
            cells=CELLS,
        )
        raise refusal(place, text)
