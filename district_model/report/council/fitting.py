"""Each page is tried with less and less detail until it fits on its paper."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from district_model.report.canvas import WHOLE, Canvas, Chart, Map
from district_model.report.layout import (
    GAP,
    HEADING_SIZE,
    LEAF_HEIGHT,
    LEAF_TEXT_SIZE,
    LINE,
    NOTE_SIZE,
    TITLE_SIZE,
    leaf_grid,
    unbroken,
    whole_lines,
)


@dataclass(frozen=True)
class Room:
    rows: int  # the most of a list or a table
    picture: int  # pixels of height for a map or a chart of years; 0 where a page has no room for pictures


ROOMS = (
    *(Room(14, picture) for picture in (500, 440, 380, 340)),
    *(Room(rows, 300) for rows in (14, 12, 10)),
    *(Room(rows, 240) for rows in (10, 8, 6)),
    *(Room(rows, 0) for rows in (10, 8, 6, 5, 4, 3, 2, 1)),
)


def fitting_room(write: Callable[[Canvas, Room], None], running_head: str, title: str) -> Room:
    def fits(room: Room) -> bool:
        ruler = Ruler()
        ruler.leaf(running_head, title)
        write(ruler, room)
        return ruler.height <= LEAF_HEIGHT

    return next(filter(fits, ROOMS), ROOMS[-1])


class Ruler:
    """A canvas that only adds up the height of what is written to it."""

    def __init__(self) -> None:
        self.height, self._grid = 0, leaf_grid()

    def leaf(self, running_head: str, title: str) -> None:
        self.note(running_head)
        self.height += self._grid.paragraph_height(title, TITLE_SIZE)

    def text(self, text: str, *, alert: bool = False, bold: bool = False) -> None:
        self.height += self._grid.paragraph_height(unbroken(text), LEAF_TEXT_SIZE)

    def note(self, text: str) -> None:
        self.height += self._grid.paragraph_height(text, NOTE_SIZE)

    def heading(self, text: str) -> None:
        self.height += GAP + (self._grid.paragraph_height(text, HEADING_SIZE) if text else 0)

    def part(self, title: str) -> None:
        self.text(title, bold=True)

    def table(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        formats: Sequence[str] | str = WHOLE,
        *,
        total: Sequence[object] | None = None,
        spans: Sequence[int] | int = 1,
        note: str = "",
    ) -> None:
        if not (body := list(rows)):
            return
        widths = [1, *([spans] * (len(header) - 1) if isinstance(spans, int) else spans)]
        self.heading(title)
        self.height += sum(self._grid.row_height(row, widths) for row in (header, *body, total) if row)
        if note:
            self.note(note)

    def map(self, shown: Map) -> None:
        self._picture(shown.height)

    def charts(self, *charts: Chart) -> None:
        for chart in (chart for chart in charts if chart.shown):
            self._picture(chart.height)

    def _picture(self, height: int | None) -> None:
        assert height, "a picture on these pages states its height"
        self.height += GAP + LINE * whole_lines(height)
