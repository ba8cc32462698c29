"""A run that another program has started. Windows cannot send Ctrl-C to one process, so a closed pipe stands for it."""

import _thread
import os
import signal
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread


def stop_when_the_input_closes(unless: Event) -> None:
    """The other program closes it, or has ended itself."""
    pipe = os.dup(0)
    # On Windows, a library hangs as it loads while the input is being read.
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with Ctrl-C ignored

    def wait() -> None:
        with suppress(OSError):
            while os.read(pipe, 1024):
                pass
        if not unless.is_set():
            _thread.interrupt_main()

    Thread(target=wait, daemon=True).start()
