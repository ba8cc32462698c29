"""Rows that are there in some years only."""

from collections.abc import Iterator
from typing import Annotated

from district_model.core.columns import Column, Row
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.settings import Settings
from district_model.core.years import Span


def _year(help: str) -> Column:
    return Column(help, at_least=1950, at_most=2200)


class Dated(Row):
    first_year: Annotated[int | None, _year(N_("The first year in which the row counts. Empty: from the start."))] = (
        None
    )
    last_year: Annotated[int | None, _year(N_("The last year in which the row counts. Empty: to the horizon."))] = None
    # In a period: the years in which this purchase stands, and the one whose prices its costs are.
    service: Span | None = None
    prices_from: int = 0

    @property
    def dating_columns(self) -> list[str]:
        """The filled cells that limit its years."""
        return [name for name in ("first_year", "last_year") if self.states(name)]

    @property
    def begins_periods(self) -> bool:
        """Whether the district runs otherwise once the row begins or ends."""
        return True

    def years_in(self, settings: Settings) -> Span:
        start = settings.start_year or 0
        since = 0 if self.first_year is None else self.first_year - start
        until = settings.horizon_years if self.last_year is None else self.last_year + 1 - start
        return Span(max(since, 0), min(until, settings.horizon_years))

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.first_year and self.last_year and self.first_year > self.last_year:
            yield self.issue("last_year", tr("last_year is before first_year. Correct one of them."))
