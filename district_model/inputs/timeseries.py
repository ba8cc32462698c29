"""The timeseries sheet -> the timeline and its series."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, timezone
from itertools import pairwise
from typing import Any

import numpy as np

from district_model.inputs import cells
from district_model.inputs.measures import split_header, to_standard
from district_model.inputs.sheets import Sheet
from district_model.study.problems import Problem
from district_model.study.terms import Settings
from district_model.study.timeline import Series, Timeline

STANDARD_TIME = timezone(timedelta(hours=1))


@dataclass
class Timeseries:
    timeline: Timeline | None = None
    values: dict[str, Series] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)  # of every series, also of a faulty one
    is_faulty: bool = False


def read_timeseries(sheet: Sheet | None, problems: list[Problem]) -> Timeseries:
    if sheet is None or not sheet.rows:
        return Timeseries()
    found = Timeseries()
    names = ["" if cell is None or isinstance(cell, cells.Unreadable) else cells.text(cell) for cell in sheet.header]
    keywords = [cells.keyword(name) for name in names]
    if "timestamp" in keywords:
        found.timeline = _timeline(sheet, keywords.index("timestamp"), problems)
    else:
        problems.append(Problem(sheet.address(sheet.header_row, 0), "the column timestamp is missing. Add it."))
    found.is_faulty = found.timeline is None
    for position, header in enumerate(names):
        name, stated = split_header(header)
        address = sheet.address(sheet.header_row, position)
        if keywords[position] in ("timestamp", "comment") or sheet.is_empty(position):
            continue
        if not name:
            problems.append(Problem(address, "this column has no header and is not read.", is_warning=True))
        elif name in found.units:
            problems.append(Problem(address, f'the series "{name}" is there twice. Rename one.'))
        elif "timestamp" in keywords or position:
            unit, factor = (None, 1.0) if stated is None else to_standard(stated)
            found.units[name] = unit
            if values := _column(sheet, position, problems, cells.number, factor):
                found.values[name] = np.array(values, dtype=float)
        else:
            found.units[name] = None
    return found


def study_timeline(settings: Settings, given: Timeline | None, problems: list[Problem]) -> Timeline:
    """The sheet's timeline or else a calendar year, cut to the hours that the settings ask for."""
    if given is None:
        start, step = datetime(settings.year, 1, 1), timedelta(minutes=settings.step_minutes)
        timeline = Timeline(start, step, (datetime(settings.year + 1, 1, 1) - start) // step)
    else:
        timeline = given
        for name, actual in (("year", given.start.year), ("step_minutes", given.step_hours * 60)):
            if settings.states(name) and getattr(settings, name) != actual:
                text = f"the timeseries sheet has {name} {actual:g}. Clear this cell, or change that sheet."
                problems.append(settings.problem(name, text))
    if settings.hours is None:
        return timeline
    steps = timedelta(hours=settings.hours) / timeline.step
    if steps != int(steps) or not 2 <= steps <= timeline.steps:
        text = f"hours must be two or more whole steps of {timeline.step_hours:g} h, and at most {timeline.hours:g}."
        problems.append(settings.problem("hours", text))
        return timeline
    return replace(timeline, steps=int(steps))


def _column(sheet: Sheet, position: int, problems: list[Problem], parse: Callable[..., Any], *extra: Any) -> list[Any]:
    """All values of a column; none if a cell is at fault. Past the third, faults are only counted."""
    values, faults = [], []
    for number, row in sheet.rows:
        try:
            if row[position] is None:
                raise ValueError("the cell is empty. Give a value for every step.")
            values.append(parse(row[position], *extra))
        except ValueError as error:
            faults.append(Problem(f"{sheet.address(number, position)} ({sheet.header[position]})", str(error)))
    if len(faults) > 3:
        faults[2] = replace(faults[2], text=f"{faults[2].text} {len(faults) - 3} more cells below are at fault.")
    problems += faults[:3]
    return [] if faults else values


def _stamp(value: Any) -> datetime:
    """Excel's fractions of a day are off by microseconds, so stamps are rounded to the second."""
    stamp = cells.moment(value)
    if not 1950 <= stamp.year <= 2200:
        raise ValueError(f"the year {stamp.year} is not between 1950 and 2200. Enter the date with its time.")
    if stamp.tzinfo:
        stamp = stamp.astimezone(STANDARD_TIME).replace(tzinfo=None)
    return (stamp + timedelta(seconds=0.5)).replace(microsecond=0)


def _timeline(sheet: Sheet, position: int, problems: list[Problem]) -> Timeline | None:
    stamps = _column(sheet, position, problems, _stamp)
    if len(stamps) == 1:
        problems.append(Problem(sheet.address(sheet.rows[0][0], position), "one step is too few. Give two or more."))
    if len(stamps) < 2:
        return None
    gaps = [later - earlier for earlier, later in pairwise(stamps)]
    step = Counter(gaps).most_common(1)[0][0]
    for index, gap in enumerate(gaps, start=1):
        if gap != step or gap <= timedelta(0):
            text = f"{stamps[index]:%Y-%m-%d %H:%M} follows {stamps[index - 1]:%Y-%m-%d %H:%M}, but steps must be"
            way_out = "equal and rising. Add or remove rows; use standard time all year."
            problems.append(Problem(sheet.address(sheet.rows[index][0], position), f"{text} {way_out}"))
            return None
    return Timeline(stamps[0], step, len(stamps))
