"""What a series file holds, once it is read."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from district_model.core.issues import suggest
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray, Timeline
from district_model.inputs.bounds import refusal

if TYPE_CHECKING:
    from district_model.core.issues import InputIssue
    from district_model.inputs.series.publishers import Publisher
    from district_model.profiles.weather import Site


@dataclass(frozen=True)
class Dialect:
    """What the planner says of a file, where the file itself does not."""

    sheet_name: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    time_zone: str | None = None
    stamps: str | None = None


@dataclass(frozen=True, eq=False)
class Values:
    header: str
    name: str
    unit: str | None
    values: FloatArray  # in that unit; NaN where missing
    place: str
    faults: "tuple[InputIssue, ...]" = ()
    unit_notes: tuple[str, ...] = ()  # what was decided about the unit, and must be said
    subtitle: str = ""  # the name in a second row of the header
    is_aside: bool = False  # a meter's number, a status or the like, which is read only if it is named
    is_converted: bool = False  # from the units of its rows, or from tenths

    def in_unit(self, unit: str | None) -> "Values":
        """As the planner says. Values that were converted on reading are no longer in the file's unit."""
        if unit is None:
            return self
        if self.is_converted:
            return replace(
                self, unit_notes=(*self.unit_notes, tr("its values are converted already, so unit is not used."))
            )
        return replace(self, unit=unit, unit_notes=())

    @property
    def mean(self) -> float | None:
        return float(np.nanmean(self.values)) if np.isfinite(self.values).any() else None


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    timeline: Timeline | None  # None without stamps
    columns: list[Values]
    reading: list[str] = field(default_factory=list)  # how it was read
    notes: list[str] = field(default_factory=list)  # what was decided, and must be said
    zone: str = ""  # the time of its stamps, in words
    has_year: bool = True  # otherwise the year of its timeline only stands in
    publisher: "Publisher | None" = None
    site: "Site | None" = None

    def has(self, wanted: str) -> bool:
        return any(column.name.casefold().startswith(wanted.casefold()) for column in self.columns)

    def column(self, wanted: str | None) -> Values:
        if found := _named(self.columns, wanted):
            return found
        cause = tr('no single column is "{name}".', name=wanted) if wanted else tr("it has several series.")
        raise refusal(self.name, _asking(cause, wanted, self.columns))


@dataclass(frozen=True, eq=False)
class Contents:
    """All tables of a file. Each has its own stamps."""

    name: str
    tables: list[Table]
    why_several: str = ""

    def table(self, column: str | None = None) -> Table:
        """The one that has this column."""
        if len(self.tables) == 1:
            return self.tables[0]
        columns = [one for table in self.tables for one in table.columns]
        if found := _named(columns, column):
            return next(table for table in self.tables if found in table.columns)
        raise refusal(self.name, _asking(self.why_several, column, columns))


def _named(columns: list[Values], wanted: str | None) -> Values | None:
    """By its header, its name without the unit, or the start of just one header."""
    word = " ".join((wanted or "").split())
    folded = word.casefold()
    begun = [c for c in columns if c.header.casefold().startswith(folded)]
    for matches in (
        [c for c in columns if word in (c.header, c.name)],
        [c for c in columns if folded in (c.header.casefold(), c.name.casefold())],
        begun,
        [c for c in begun if not c.is_aside],
        [c for c in columns if folded and c.subtitle and folded.startswith(c.subtitle.casefold())],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def _asking(cause: str, wanted: str | None, columns: list[Values]) -> str:
    names = [c.name for c in columns if not c.is_aside] or [c.name for c in columns]
    begun = [name for name in names if wanted and name.casefold().startswith(wanted.casefold())]
    choices = suggest("", begun) if len(begun) > 1 else suggest(wanted or "", names)
    return tr("{cause} Name one as column. {choices}", cause=cause, choices=choices)
