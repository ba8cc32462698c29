"""The page's own texts. The spoken language belongs to the whole process, and two tabs may differ in theirs."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from district_model.core.language import speaking
from district_model.core.messages import tr

_TURN = RLock()


@contextmanager
def in_language(code: str | None) -> Iterator[None]:
    """One thread at a time, so nothing slow belongs inside."""
    with _TURN, speaking(code):
        yield


class Refusal(Exception):
    """Why a request is not carried out. Its message is marked with N_, and is translated for the tab that asked."""

    def __init__(self, message: str, status: int = 400, **values: object) -> None:
        super().__init__(message)
        self.message, self.status, self.values = message, status, values

    def text(self, code: str) -> str:
        with in_language(code):
            return tr(self.message, **self.values)
