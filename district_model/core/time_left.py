"""How long some work will still take."""

from math import ceil
from time import monotonic

from district_model.core.messages import tr

FEWEST_PIECES = 4  # that must be timed before their pace says anything
MINUTES_FROM = 100  # seconds


class Pace:
    """Of pieces of work that are about alike. The clock starts at the first look, which leaves out any start-up."""

    def __init__(self) -> None:
        self._first: tuple[float, int] | None = None

    def seconds_left(self, done: int, total: int) -> float | None:
        """None where that cannot be told yet, or nothing is left."""
        started, done_then = self._first = self._first or (monotonic(), done)
        if done - done_then < FEWEST_PIECES or done >= total:
            return None
        return (monotonic() - started) / (done - done_then) * (total - done)


def time_left_text(seconds: float, *, is_limit: bool = False) -> str:
    span = (
        tr("{count} s", count=ceil(seconds)) if seconds < MINUTES_FROM else tr("{count} min", count=ceil(seconds / 60))
    )
    return tr("{span} to the time limit", span=span) if is_limit else tr("about {span} left", span=span)
