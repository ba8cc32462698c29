"""Example studies, kept as text: a table for the settings and a list of rows for each other sheet."""

import tomllib
from pathlib import Path
from typing import Any

from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.toml"))


def load_example(name: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def write_example(name: str, path: Path) -> None:
    """Its workbook, and beside that the files of its map. No file is replaced."""
    from district_model.inputs.examples.translation import translated
    from district_model.inputs.template.writing import write_workbook

    maps = {path.with_name(file.name): file.read_bytes() for file in sorted(_FOLDER.glob(f"{name}_*.geojson"))}
    text = tr("the example needs this name for its map, and another file has it. Choose another folder.")
    if taken := [file for file, content in maps.items() if file.exists() and not _holds(file, content)]:
        raise InputError(InputIssue(str(file), text) for file in taken)
    write_workbook(translated(load_example(name)), path)
    for file, content in maps.items():
        if not file.exists():
            file.write_bytes(content)


def _holds(file: Path, content: bytes) -> bool:
    """Whatever its line ends."""
    return file.is_file() and file.read_bytes().splitlines() == content.splitlines()
