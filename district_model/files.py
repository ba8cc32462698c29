"""Writing a file so that it is either whole or not there."""

import os
from collections.abc import Iterator
from pathlib import Path
from threading import get_ident


def write_atomically(path: Path, content: bytes) -> None:
    partial = path.with_name(f".district-model-{os.getpid()}-{get_ident()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_locked(path: Path) -> bool:
    """Whether the file is read-only, or Excel, LibreOffice or QGIS has it open."""
    owner_files = (f"~${path.name}", f".~lock.{path.name}#", f"{path.name}-wal")
    return path.exists() and (not os.access(path, os.W_OK) or any(path.with_name(n).exists() for n in owner_files))


def lies_in(folder: Path, path: Path) -> bool:
    """Also behind any link. The name is judged first, since Windows contacts a server to resolve a path on it."""
    try:
        return Path(os.path.normpath(path)).is_relative_to(folder) and path.resolve().is_relative_to(folder)
    except (OSError, RuntimeError, ValueError):  # a circle of links, or a name that no file can have
        return False


def free_names(path: Path) -> Iterator[Path]:
    """report (2).xlsx, report (3).xlsx and so on, without those that exist."""
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in range(2, 1000))
    return (candidate for candidate in numbered if not candidate.exists())
