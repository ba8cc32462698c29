"""The law as dated figures: one TOML file for each act, in the workbook's units.

A figure has one entry for each span of commissioning dates. Bands are lists of [upper end, value], and `by` says of
what.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum
from functools import cache
from math import inf
from pathlib import Path
from typing import Any

from district_model.core.issues import InputError
from district_model.core.messages import tr, written
from district_model.funding.schema import Funding

Bands = list[list[float]] | float  # a single number holds for all


class Standing(Enum):
    """How well a figure is verified. The values are the words of the TOML files."""

    STATUTE = "statute"  # read in the wording of the act
    DERIVED = "derived"  # concluded from other wordings of the act
    SECONDARY = "secondary"  # read in another source
    UNVERIFIED = "unverified"  # read in none
    OWN = "own"  # the planner's, in place of the law's
    NOT_APPLIED = "not_applied"  # unverified, and the row does not accept it

    @property
    def shown(self) -> str:
        return {
            Standing.STATUTE: tr("statute"),
            Standing.DERIVED: tr("derived"),
            Standing.SECONDARY: tr("secondary"),
            Standing.UNVERIFIED: tr("unverified"),
            Standing.OWN: tr("your own"),
            Standing.NOT_APPLIED: tr("not applied"),
        }[self]


@dataclass(frozen=True)
class Figure:
    title: str  # passes through `tr` where it is shown
    value: Any
    unit: str
    paragraph: str
    standing: Standing
    checked: date | None
    since: date = date.min
    until: date = date.max
    by: str = ""  # what its bands are of


@cache
def figures(act: str) -> dict[str, list[Figure]]:
    """What an entry does not state, it takes from the figure's first entry, and that from the head of the file."""
    table = tomllib.loads(Path(__file__).with_name(f"{act}.toml").read_text(encoding="utf-8"))
    usual = {"unit": "", "paragraph": "", **table.pop("all")}
    found: dict[str, list[Figure]] = {}
    for name, entries in table.items():
        inherited = {key: value for key, value in entries[0].items() if key in ("title", "unit", "by", "paragraph")}
        complete = (usual | inherited | entry for entry in entries)
        found[name] = [Figure(**entry | {"standing": Standing(entry["standing"])}) for entry in complete]
    return found


def figure_on(act: str, name: str, day: date) -> Figure | None:
    """The entry that holds for a start-up on this day."""
    return next((entry for entry in figures(act)[name] if entry.since <= day <= entry.until), None)


def figure_titles() -> Iterator[str]:
    """For the catalogue: the title of every figure, and the words for what its bands are of."""
    acts = sorted(path.stem for path in Path(__file__).parent.glob("*.toml"))
    entries = (figure for act in acts for entries in figures(act).values() for figure in entries)
    yield from dict.fromkeys(text for figure in entries for text in (figure.title, figure.by) if text)


class Law:
    """The figures that hold for one funding row. It notes which were used, for the report."""

    def __init__(self, act: str, row: Funding, day: date) -> None:
        self._act, self._figures, self._row, self._day = act, figures(act), row, day
        self.used: dict[str, Figure] = {}

    def get(self, name: str, column: str | None = None) -> Any:
        """The row's own value in `column`, or else the law's. Raises InputError where there is no sure one."""
        figure = self._look_up(name, column)
        if figure is None:
            raise InputError([self._row.issue("commissioning", self._not_on_this_day(name, column))])
        if figure.standing is Standing.NOT_APPLIED:
            raise InputError([self._row.issue(column or "unverified", _not_verified(figure, column))])
        return figure.value

    def optional(self, name: str, column: str | None = None) -> Any:
        """None where the rule does not hold at this date, or is unverified and not accepted."""
        figure = self._look_up(name, column)
        return None if figure is None or figure.standing is Standing.NOT_APPLIED else figure.value

    def _look_up(self, name: str, column: str | None) -> Figure | None:
        entries, figure = self._figures[name], figure_on(self._act, name, self._day)
        if column and self._row.states(column):
            figure = replace(
                figure or entries[0], value=getattr(self._row, column), standing=Standing.OWN, checked=None
            )
        elif figure and figure.standing is Standing.UNVERIFIED and not self._row.accepts_unverified:
            figure = replace(figure, standing=Standing.NOT_APPLIED)
        if figure:
            self.used[name] = figure
        return figure

    def _not_on_this_day(self, name: str, column: str | None) -> str:
        entries = self._figures[name]
        spans = ", ".join(tr("{since} to {until}", since=entry.since, until=entry.until) for entry in entries)
        cause = tr(
            'the tables hold "{title}" for start-ups from {spans}, not on {day}.',
            title=tr(entries[0].title),
            spans=spans,
            day=self._day,
        )
        if column:
            way_out = tr("Check the date, or give {column} yourself.", column=column)
        else:
            way_out = tr("Check the date, or use the scheme premium or grant with your own rates.")
        return f"{cause} {way_out}"


def _not_verified(figure: Figure, column: str | None) -> str:
    cause = tr(
        '"{title}" could not be checked against a legal text. It is recalled as {value}.',
        title=tr(figure.title),
        value=shown(figure),
    )
    if column:
        way_out = tr("Write yes under unverified to use it, or give {column} yourself.", column=column)
    else:
        way_out = tr("Write yes under unverified to use it, or use the scheme premium or grant with your own rates.")
    return f"{cause} {way_out}"


def shown(figure: Figure) -> str:
    """
    >>> shown(Figure("", [[50, 0.08], [inf, 0.031]], "EUR/kWh", "", Standing.STATUTE, None, by="kW"))
    'by kW: 0.08 EUR/kWh up to 50; 0.031 EUR/kWh above'
    """
    value = figure.value
    if isinstance(value, list):
        rates = ((end, f"{written(rate, ',.10g')} {figure.unit}".strip()) for end, rate in value)
        bands = "; ".join(_shown_band(end, rate, is_year=figure.by.startswith("year")) for end, rate in rates)
        return tr("by {quantity}: {bands}", bands=bands, quantity=tr(figure.by)) if figure.by else bands
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    return f"{written(value, ',.10g')} {figure.unit}".strip() if isinstance(value, int | float) else written(value)


def _shown_band(end: float, rate: str, *, is_year: bool) -> str:
    if end == inf:
        return tr("{rate} above", rate=rate)
    return tr("{rate} up to {end}", rate=rate, end=written(end, "g" if is_year else ",.10g"))


def by_slice(bands: Bands, size: float) -> float:
    """Each slice of the size earns the rate of its band, and one beyond the last band nothing.

    >>> round(by_slice([[50, 8], [100, 6], [250, 5]], 250), 2)
    5.8
    """
    if not isinstance(bands, list):
        return float(bands)
    size, starts = max(size, 1e-9), [0, *(end for end, _ in bands)]
    return sum(rate * max(min(size, end) - start, 0) for start, (end, rate) in zip(starts, bands, strict=False)) / size


def by_class(bands: Bands, size: float) -> float:
    """The value of the one band that a size, a year or a length lies in; nothing beyond the last."""
    return float(next((value for end, value in bands if size <= end), 0) if isinstance(bands, list) else bands)


def band_ends(*tables: Bands | None) -> set[float]:
    return {end for bands in tables if isinstance(bands, list) for end, _ in bands if end < inf}
