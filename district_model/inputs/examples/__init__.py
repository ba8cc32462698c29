"""Example studies, kept as text: a table for the settings and a list of rows for each other sheet."""

import tomllib
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.toml"))


def load_example(name: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
