"""Where a report goes, so that it replaces no input and is never lost."""

from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path
from tempfile import mkdtemp

from district_model.files import free_names, is_locked, write_atomically
from district_model.study.problems import InputError, Problem
from district_model.study.study import Study


def check_destination(path: Path, studies: Iterable[Study], suffix: str = ".xlsx") -> None:
    inputs = (Path(file) for study in studies for file in study.files)
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        cause = "this is an input, which the report would replace. Choose another name."
    elif path.suffix.lower() != suffix or path.is_dir():
        cause = f"this report is a file whose name ends in {suffix}. Choose such a name."
    elif not path.parent.is_dir():
        cause = "there is no such folder. Create it, or choose another."
    else:
        return
    raise InputError([Problem(str(path), cause)])


def save(path: Path, content: bytes) -> Path:
    """Under another name if that file is locked."""
    for candidate in chain([] if is_locked(path) else [path], islice(free_names(path), 1)):
        try:
            write_atomically(candidate, content)
        except OSError:
            continue
        return candidate
    rescue = Path(mkdtemp(prefix="district-model-")) / path.name  # the whole folder refuses
    write_atomically(rescue, content)
    return rescue
