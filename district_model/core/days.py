"""Days that come back in every year, written as in 01.07.-21.07."""

import re
from datetime import date, datetime, timedelta

import numpy as np

from district_model.core.messages import tr
from district_model.core.timeline import DAY, FloatArray, Timeline

LEAP_YEAR = 2000  # in which every day of the calendar exists
_DAY = r"(\d\d?)\.\s*(\d\d?)\.?"


def day_spans(text: str) -> list[tuple[date, date]]:
    """The first and the last day of each span. Raises ValueError in the planner's words.

    >>> [f"{first:%d %b} to {last:%d %b}" for first, last in day_spans("01.07.-21.07.; 24.12.")]
    ['01 Jul to 21 Jul', '24 Dec to 24 Dec']
    """
    spans = []
    for part in re.split("[;,]", text.strip(";, ")):
        if not (match := re.fullmatch(rf"\s*{_DAY}(?:\s*[-–—]\s*{_DAY})?\s*", part)):
            message = tr('"{text}" is no span of days. Write 01.07.-21.07.; 24.12. without a year.', text=part.strip())
            raise ValueError(message)
        first, last = match.group(1, 2), match.group(3, 4) if match[3] else match.group(1, 2)
        spans.append((_day(*first), _day(*last)))
    return spans


def _day(day: str, month: str) -> date:
    try:
        return date(LEAP_YEAR, int(month), int(day))
    except ValueError:
        raise ValueError(tr("there is no day {day}.{month}. Write the day first.", day=day, month=month)) from None


def share_on_days(text: str, timeline: Timeline) -> FloatArray:
    """The part of each step that lies on these days. A span may run over the turn of the year."""
    midnight = datetime.combine(timeline.start, datetime.min.time())
    calendar = Timeline(midnight, DAY, (timeline.end - midnight).days + 1)
    days = [(midnight + timedelta(days=number)).date().replace(year=LEAP_YEAR) for number in range(calendar.steps)]
    inside = [
        [first <= day <= last if first <= last else not last < day < first for day in days]
        for first, last in day_spans(text)
    ]
    return timeline.mean_of(np.any(inside, axis=0).astype(float), calendar).round(9)
