"""A launcher on the desktop, which starts the app with this very Python."""

import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from platformdirs import user_desktop_path

from district_model.app.command import PROGRAM
from district_model.core.messages import tr
from district_model.files import write_atomically
from district_model.inputs.bounds import refusal

MARK = "Written by district-model app --shortcut"
ICON = Path(__file__).with_name("static") / "icon.svg"


def write_shortcut(place: Path, language: str | None, platform: str = sys.platform) -> Path:
    """It replaces nothing but an earlier launcher of ours."""
    suffix, text_of = {"win32": (".cmd", _for_windows), "darwin": (".command", _for_macos)}.get(
        platform, (".desktop", _for_linux)
    )
    command = [*PROGRAM, "app", str(place), *(["--language", language] if language else [])]
    launcher = user_desktop_path() / f"district-model{suffix}"
    try:
        if launcher.is_symlink() or (launcher.exists() and MARK.encode() not in launcher.read_bytes()):
            raise refusal(launcher, tr("this is no launcher of district-model, so it is not replaced. Move it."))
        write_atomically(launcher, text_of(command).encode())
        launcher.chmod(0o755)
    except OSError as error:
        raise refusal(launcher, tr("the launcher cannot be written ({cause}).", cause=error.strerror)) from None
    return launcher


def _for_windows(command: Sequence[str]) -> str:
    """Code page 65001 makes cmd read the lines after it as UTF-8. A backslash before a quote would escape it."""
    quoted = ('"' + re.sub(r"\\+$", r"\g<0>\g<0>", part).replace("%", "%%") + '"' for part in command)
    lines = ["@echo off", f"rem {MARK}", "chcp 65001 >nul", "setlocal DisableDelayedExpansion"]
    return "\r\n".join([*lines, f'start "district-model" /min {" ".join(quoted)}', ""])


def _for_macos(command: Sequence[str]) -> str:
    return f"#!/bin/sh\n# {MARK}\nexec {shlex.join(command)}\n"


def _for_linux(command: Sequence[str]) -> str:
    """A desktop entry escapes twice: within an argument's quotes, and then within the line."""
    quoted = " ".join('"' + re.sub(r'["`$\\]', r"\\\g<0>", part) + '"' for part in command)
    line = quoted.replace("\\", "\\\\").replace("\n", "\\n").replace("%", "%%")
    return (
        f"# {MARK}\n[Desktop Entry]\nType=Application\nName=district-model\nExec={line}\nIcon={ICON}\nTerminal=false\n"
    )
