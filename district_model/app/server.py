"""Serves the page on this computer alone, until Quit, Ctrl-C or the end of its window."""

import logging
import signal
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread
from time import sleep

from waitress.server import create_server

from district_model.app.desk import Desk
from district_model.app.folder import Folder
from district_model.app.guard import LOOPBACK, Guard
from district_model.app.pages import create_app
from district_model.app.speech import in_language
from district_model.app.uploads import MOST_BYTES
from district_model.core.messages import tr
from district_model.inputs.bounds import refusal

POLL_SECONDS = 0.2  # Windows misses a Ctrl-C during a long wait


def serve(folder: Folder, workbook: Path | None, language: str | None, port: int, *, opens_browser: bool) -> None:
    try:
        listening = socket.create_server((LOOPBACK, port))
    except OSError:
        raise refusal("--port", tr("port {port} is not free. Choose another, or leave it out.", port=port)) from None
    desk, guard = Desk(folder), Guard(listening.getsockname()[1])
    app = create_app(desk, guard, language, workbook)
    server = create_server(app, sockets=[listening], threads=8, max_request_body_size=MOST_BYTES)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    for name in (name for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)):
        signal.signal(getattr(signal, name), lambda *_: desk.is_leaving.set())
    with in_language(language):
        print(tr("district-model works in {folder}.", folder=folder.path), file=sys.stderr)
        print(tr("Keep this window open. To end, press Quit on the page at this address:"), file=sys.stderr)
    print(guard.address, flush=True)
    Thread(target=server.run, daemon=True).start()
    if opens_browser:  # aside, since some browsers return only when they are closed
        Thread(target=webbrowser.open, args=[guard.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        while not desk.is_leaving.is_set():
            sleep(POLL_SECONDS)
    desk.is_leaving.set()
    desk.close()
    sleep(POLL_SECONDS)  # for the answer to Quit to go out
