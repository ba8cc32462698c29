"""Where a report goes, so that it replaces nothing but an earlier report and is never lost."""

import re
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from html import unescape
from itertools import chain, islice
from pathlib import Path
from tempfile import mkdtemp
from zipfile import BadZipFile, ZipFile, is_zipfile
from zlib import error as ZlibError

from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.names import meant
from district_model.files import free_names, is_locked, write_atomically
from district_model.study.study import Study

# A report is known by these marks, in any language. In a workbook they are defined names, each on a sheet that every
# report has, so that a file in which somebody has kept only some sheets is not taken for one.
SUMMARY_MARK = "district_model_summary"
INPUTS_MARK = "district_model_inputs"
RUN_MARK = "district_model_run"
CHART_DATA_MARK = "district_model_chart_data"
PAGE_MARK = '<meta name="generator" content="district-model">'
GEOPACKAGE_MARK = "Written by district-model"  # the description of each layer

# Earlier releases set no marks, and wrote English only.
_EARLIER_SHEETS = {"Summary", "Inputs", "Run", "Chart data"}
_EARLIER_PAGE_PARTS = ('<!DOCTYPE html><html lang="en"><head>', '<nav><a href="#part-0">Summary</a>')

MOST_READ = 1_000_000  # bytes


def check_destination(path: Path, studies: Iterable[Study], suffix: str = ".xlsx") -> None:
    inputs = (Path(file) for study in studies for file in study.files)
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        cause = tr("this is an input, which the report would replace. Choose another name.")
    elif path.suffix.lower() != suffix or path.is_dir():
        cause = tr("this report is a file whose name ends in {suffix}. Choose such a name.", suffix=suffix)
    elif not path.parent.is_dir():
        cause = tr("there is no such folder. Create it, or choose another.")
    elif not _is_replaceable(path) and (suffix == ".html" or is_zipfile(path)):
        cause = tr("this file is no report of district-model, so it is not replaced. Move it, or choose another name.")
    else:
        return
    raise InputError([InputIssue(str(path), cause)])


def save(path: Path, content: bytes) -> Path:
    """Under another name if that file is locked, or cannot be read as a report, as one with a password cannot."""
    own = [path] if _is_replaceable(path) and not is_locked(path) else []
    for candidate in chain(own, islice(free_names(path), 1)):
        try:
            write_atomically(candidate, content)
        except OSError:
            continue
        return candidate
    rescue = Path(mkdtemp(prefix="district-model-")) / path.name  # the whole folder refuses
    write_atomically(rescue, content)
    return rescue


def _is_replaceable(path: Path) -> bool:
    """Whether there is nothing, an empty file, or a report."""
    try:
        if not path.exists() or not path.stat().st_size:
            return True
        if path.suffix.lower() == ".gpkg":
            return _is_own_geopackage(path)
        return _is_page(path) if path.suffix.lower() == ".html" else _is_workbook_report(path)
    except (OSError, BadZipFile, ZlibError, KeyError, EOFError, RuntimeError):
        return False


def _is_own_geopackage(path: Path) -> bool:
    """Not once somebody has added a layer or a style to it."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as file:
            return {text for (text,) in file.execute("SELECT description FROM gpkg_contents")} == {GEOPACKAGE_MARK}
    except sqlite3.Error:
        return False


def _is_page(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(MOST_READ).decode(errors="replace")
    return PAGE_MARK in start or all(part in start for part in _EARLIER_PAGE_PARTS)


def _is_workbook_report(path: Path) -> bool:
    with ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
        index = part.read(MOST_READ).decode(errors="replace")
    sheets = {unescape(name) for name in re.findall(r'<sheet\b[^>]*?\bname="([^"]*)"', index)}
    if any(meant(name, ["buses"]) for name in sheets):  # a study into which a report's sheets were copied
        return False
    defined = re.findall(r'<definedName\b[^>]*?\bname="([^"]*)"[^>]*>([^<]*)!', index)
    marks = {name for name, sheet in defined if unescape(sheet).strip("'") in sheets}
    return marks >= {SUMMARY_MARK, INPUTS_MARK, RUN_MARK, CHART_DATA_MARK} or sheets >= _EARLIER_SHEETS
