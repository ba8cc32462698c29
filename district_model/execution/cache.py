"""Finished runs, kept under a key that changes with every input, with the code and with the solvers."""

import os
import pickle
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from district_model.core.columns import Record
from district_model.files import write_atomically

PACKAGES = ("oemof.solph", "pyomo", "piqp", "highspy", "numba", "numpy", "scipy", "pydantic")
MOST_BYTES = 1_000_000_000


@cache
def code_key() -> str:
    root = Path(__file__).parents[1]
    sources = sorted((*root.rglob("*.py"), *root.rglob("law/*.toml"), *root.glob("locale/??[._]*")), key=Path.as_posix)
    return key_of([[file.read_text(encoding="utf-8") for file in sources], [version(name) for name in PACKAGES]])


def key_of(value: object) -> str:
    return sha256(repr(_plain(value)).encode(errors="replace")).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray):
        return sha256(value.tobytes()).hexdigest()
    if isinstance(value, Record):  # a cell that is filled in with its default may mean something else than an empty one
        return value.sheet, value.model_dump(), sorted(value.model_fields_set)
    if is_dataclass(value):
        return [(field.name, _plain(getattr(value, field.name))) for field in fields(value)]
    if isinstance(value, Mapping):
        return [(key, _plain(item)) for key, item in value.items()]
    if isinstance(value, set | frozenset):
        return sorted(value)
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


class ResultCache:
    """It lies in the user's own cache and never beside a workbook, since loading a pickle trusts whoever wrote it."""

    def __init__(self) -> None:
        self._folder = Path(os.environ.get("DISTRICT_MODEL_CACHE") or user_cache_path("district-model", False))

    def __getitem__(self, key: str) -> Any:
        try:
            os.utime(file := self._folder / f"{key}.run")
            return pickle.loads(file.read_bytes())
        except Exception as error:  # missing or damaged, it is run again
            raise KeyError(key) from error

    def keep(self, key: str, content: bytes) -> None:
        with suppress(OSError):  # a full disk must not lose the run itself
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(self._folder / f"{key}.run", content)

    def prune(self) -> None:
        """Those that have been unused the longest go first."""
        with suppress(OSError):
            room = MOST_BYTES
            for file in sorted(self._folder.glob("*.run"), key=lambda file: -file.stat().st_mtime):
                if (room := room - file.stat().st_size) < 0:
                    file.unlink()
