"""Opens a file or a folder as a double click would."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from district_model.app.speech import Refusal
from district_model.core.messages import N_

WAIT_SECONDS = 3  # an opener fails at once, or may stay for as long as the program that it started


def open_with_the_system(path: Path) -> None:
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            _start("open" if sys.platform == "darwin" else "xdg-open", path)
    except OSError:
        raise Refusal(N_("This computer has no program that opens {path}. Open it yourself."), 501, path=path) from None


def _start(opener: str, path: Path) -> None:
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([opener, path], stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    with suppress(subprocess.TimeoutExpired):
        if process.wait(WAIT_SECONDS):
            raise ChildProcessError
