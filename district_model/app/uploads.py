"""Files from the browser -> copies in a study's folder. Either all of them arrive, or none."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path, PureWindowsPath

from werkzeug.datastructures import FileStorage

from district_model.app.folder import WORKBOOKS, Folder, is_study, refuse_taken, sheets_of
from district_model.app.names import safe_name
from district_model.app.speech import Refusal
from district_model.core.messages import N_

SERIES = (".csv", ".tsv", ".txt", ".dat", ".epw", ".zip")
MAPS = (".geojson", ".json", ".gpkg", ".osm", ".pbf", ".shp", ".dbf", ".shx", ".prj", ".cpg")
FILE_TYPES = (*WORKBOOKS, *SERIES, *MAPS)
MOST_FILES, MOST_BYTES = 50, 200_000_000  # of one upload
LONGEST_NAME = 100
TOO_MUCH = N_("Choose at most {files} files with {megabytes} MB in all. Copy any others into the folder yourself.")
LIMITS = {"files": MOST_FILES, "megabytes": MOST_BYTES // 10**6}


def add_study(folder: Folder, name: str, uploads: Sequence[FileStorage]) -> Path:
    """In a new subfolder. Returns its workbook."""
    with folder.new_subfolder(name) as subfolder:
        studies = [
            file for file in add_files(subfolder, uploads) if file.suffix.lower() in WORKBOOKS and is_study(file)
        ]
        if not studies:
            raise Refusal(N_("None of these files is the workbook of a study. Choose it together with its files."))
        return max(studies, key=lambda workbook: sheets_of(workbook) is not None)


def add_files(folder: Path, uploads: Sequence[FileStorage]) -> list[Path]:
    names = _names(uploads)
    refuse_taken(folder, names)
    with ExitStack() as undo:
        for name, upload in zip(names, uploads, strict=True):
            with (folder / name).open("xb") as copy:
                undo.callback((folder / name).unlink)
                upload.save(copy)
        undo.pop_all()
    return [folder / name for name in names]


def _names(uploads: Sequence[FileStorage]) -> list[str]:
    if not uploads:
        raise Refusal(N_("Choose at least one file."))
    if len(uploads) > MOST_FILES:
        raise Refusal(TOO_MUCH, 413, **LIMITS)
    names = [safe_name(PureWindowsPath(upload.filename or "").name) for upload in uploads]
    for name in names:
        if Path(name).suffix.lower() not in FILE_TYPES:
            text = N_('"{name}" is no workbook, series or map. These can be added: {types}.')
            raise Refusal(text, 415, name=name, types=", ".join(FILE_TYPES))
        if len(name) > LONGEST_NAME:
            raise Refusal(N_('"{name}" has more than {most} characters. Shorten it.'), name=name, most=LONGEST_NAME)
        if sum(other.casefold() == name.casefold() for other in names) > 1:
            raise Refusal(N_('Two of the files are called "{name}". Rename one.'), name=name)
    return names
