"""The workbook as it reads in one period."""

from dataclasses import dataclass
from datetime import date

from district_model.core.years import Span
from district_model.study.study import Study

LAST_SURE_DAY = 28  # of February


@dataclass(frozen=True, eq=False)
class Stage:
    study: Study
    span: Span
    year: int  # of the calendar, in which it begins

    @classmethod
    def of(cls, study: Study, year: int | None = None) -> "Stage":
        span = study.settings.period
        assert span
        return cls(study, span, (study.settings.start_year or 0) + span.since if year is None else year)

    @property
    def start_up(self) -> date | None:
        """Of the plants that are bought in it: the anniversary of commissioning."""
        day, later = self.study.settings.commissioning, self.span.since - self.study.settings.prices_from
        if day is None or not later:
            return day
        return date(day.year + later, day.month, min(day.day, LAST_SURE_DAY) if day.month == 2 else day.day)
