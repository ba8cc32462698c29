"""The latest report beside a workbook, whether the app or the command line wrote it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from district_model.files import lies_in

REPORT_NAME = re.compile(r"_report( \(\d+\))?\.(?P<kind>xlsx|html|gpkg)$")  # numbered while the first is locked
INPUTS = re.compile(r'<meta name="inputs" content="([0-9a-f ]*)">')
HEAD_BYTES = 100_000


@dataclass(frozen=True)
class Report:
    files: dict[str, Path]  # by their ending
    written: datetime
    digests: frozenset[str] | None  # of the files that it was made from, if it has a page that says so

    def is_outdated(self, workbook: Path, digests: Iterable[str]) -> bool:
        if self.digests is None:
            return not workbook.exists() or _saved(workbook) > self.written
        return self.digests != set(digests)


def latest_report(workbook: Path) -> Report | None:
    with suppress(OSError):  # a file is being replaced just now
        own = (file for file in workbook.parent.iterdir() if REPORT_NAME.sub("", file.name) == workbook.stem)
        inside = (file for file in own if file.name != workbook.stem and lies_in(workbook.parent, file))
        files = {file.suffix[1:]: file for file in sorted(filter(Path.is_file, inside), key=_saved)}
        if first := files.get("html") or files.get("xlsx"):
            if "gpkg" in files and _saved(files["gpkg"]) < _saved(first):  # from when the study had a network
                del files["gpkg"]
            return Report(files, _saved(first), _digests(files["html"]) if "html" in files else None)
    return None


def _saved(file: Path) -> datetime:
    return datetime.fromtimestamp(file.stat().st_mtime)


def _digests(page: Path) -> frozenset[str] | None:
    with page.open("rb") as content:
        stated = INPUTS.search(content.read(HEAD_BYTES).decode(errors="replace"))
    return frozenset(stated[1].split()) if stated else None
