"""A column of a table -> the study's steps, in the workbook's units. Whatever is changed on the way is noted."""

from calendar import isleap
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from district_model.core.issues import InputError
from district_model.core.messages import N_, tr, written
from district_model.core.timeline import DAY, HOUR, FloatArray, Timeline
from district_model.inputs.bounds import refusal
from district_model.inputs.series.table import Table, Values
from district_model.inputs.workbook.measures import to_standard
from district_model.profiles.temperatures import ZERO_CELSIUS

POWER_OF = {"kWh": ("kW", 1), "kWh/m²": ("W/m²", 1000)}
ZONE_SLACK = 2 * HOUR  # by which a year in another time zone misses the calendar year
LONGEST_YEAR_HOURS = 367 * 24  # a table that is longer holds more than one year
LEAST_COVER = 0.9  # of a year, for a table to stand for it
MOST_MISSING_SHARE, FEW_MISSING = 0.1, 10  # more than both suggests that the steps were misread
LEAST_HOURLY = 3  # hours in a row with a single value, for a table to be hourly there
MOST_LISTED = 12  # gaps in one message


@dataclass(frozen=True)
class Aligned:
    values: FloatArray
    unit: str | None
    notes: list[str]
    gap_notes: list[str]  # those of the notes that tell of filled gaps
    own_step: timedelta  # of the table


def aligned(table: Table, column: Values, study: Timeline, max_gap_hours: float, year: int | None = None) -> Aligned:
    if column.faults:
        raise InputError(column.faults)
    place = f"{column.place} ({column.name})"
    notes = list(column.unit_notes)
    own = table.timeline or _unstamped(place, len(column.values), study, notes)
    if not table.has_year:
        own, year = in_year(own, study.start.year), None
    own_step = own.step
    unit, values = _in_standard_unit(_hours_spread(column, own, notes), own, notes)
    is_covered = own.start <= study.start and study.end <= own.end
    if year is not None or not is_covered:
        own, values = _one_year(place, own, values, study, year)
    else:
        first, end = (study.start - own.start) // own.step, -((own.start - study.end) // own.step)
        own, values = Timeline(own.start + first * own.step, own.step, end - first), values[first:end]
    gap_notes: list[str] = []
    values = _filled(place, own, values, max_gap_hours, gap_notes)
    notes += gap_notes
    if own.step != study.step:
        if own.step < study.step:
            text = N_("its steps of {own:g} h are averaged over the study's of {study:g} h.")
        else:
            text = N_("its steps of {own:g} h are held over the study's of {study:g} h.")
        notes.append(tr(text, own=own.step_hours, study=study.step_hours))
    if year is not None or not is_covered:
        own, values = _laid_on(study, own, values, unit == "kW", notes)
    return Aligned(study.mean_of(values, own), unit, notes, gap_notes, own_step)


def in_year(own: Timeline, year: int) -> Timeline:
    """Steps whose stamps have no year, in this one if they keep their dates there."""
    try:
        start, last = (day.replace(year=day.year + year - own.start.year) for day in (own.start, own.end - own.step))
    except ValueError:  # 29 February
        return own
    return replace(own, start=start) if last - start == own.end - own.step - own.start else own


def calendar_year(own: Timeline) -> int | None:
    """The year of a table that holds just one."""
    start = own.start + ZONE_SLACK
    return start.year if own.is_whole_year and start - datetime(start.year, 1, 1) <= 2 * ZONE_SLACK else None


def _unstamped(place: str, count: int, study: Timeline, notes: list[str]) -> Timeline:
    if count == study.steps:
        return study
    for days in (365, 366):
        if count % days == 0 and 1440 % (count // days) == 0:
            years = range(study.start.year, study.start.year - 9, -1)
            own = Timeline(
                datetime(next(y for y in years if isleap(y) == (days == 366)), 1, 1), DAY / (count // days), count
            )
            notes.append(
                tr("it has no stamps, so its {count:,} values are taken as a year from 1 January.", count=count)
            )
            return own
    raise refusal(
        place,
        tr(
            "it has no stamps, and {count:,} values are neither the study's {steps:,} steps nor a year. Add stamps.",
            count=count,
            steps=study.steps,
        ),
    )


def _hours_spread(column: Values, own: Timeline, notes: list[str]) -> Values:
    """Hours that have one value, in their first or last row, fill their other rows. An energy is shared among them."""
    count, rest = divmod(HOUR, own.step)
    if count < 2 or rest or not np.isnan(column.values).any():
        return column
    before = (own.start - own.start.replace(minute=0, second=0)) // own.step
    hours = np.pad(column.values, (before, -(before + own.steps) % count), constant_values=np.nan).reshape(-1, count)
    is_given = np.isfinite(hours)
    is_hourly = (is_given.sum(axis=1) == 1) & (is_given[:, 0] | is_given[:, -1])
    for first, end in np.flatnonzero(np.diff(is_hourly, prepend=False, append=False)).reshape(-1, 2):
        is_hourly[first:end] = end - first >= min(LEAST_HOURLY, len(hours))  # fewer are gaps
    if not is_hourly.any():
        return column
    is_energy = column.unit is not None and to_standard(column.unit)[0] in POWER_OF
    hours[is_hourly] = np.nansum(hours[is_hourly], axis=1, keepdims=True) / (count if is_energy else 1)
    notes.append(
        tr("{count:,} of its hours have a single value, which is taken for the whole hour.", count=int(is_hourly.sum()))
    )
    return replace(column, values=hours.ravel()[before : before + own.steps])


def _in_standard_unit(column: Values, own: Timeline, notes: list[str]) -> tuple[str | None, FloatArray]:
    if column.unit is None:
        return None, column.values
    if column.unit == "K":
        return "°C", column.values - ZERO_CELSIUS
    if column.unit == "°F":
        return "°C", (column.values - 32) / 1.8
    unit, factor = to_standard(column.unit)
    if unit in POWER_OF:
        notes.append(
            tr(
                "its {unit} are taken as the energy of each step of {step_hours:g} h.",
                unit=column.unit,
                step_hours=own.step_hours,
            )
        )
        unit, scale = POWER_OF[unit]
        return unit, column.values * factor * scale / own.step_hours
    return unit, column.values * factor


def _one_year(
    place: str, own: Timeline, values: FloatArray, study: Timeline, year: int | None
) -> tuple[Timeline, FloatArray]:
    """A whole year of the table. Steps missing at its ends are gaps like any other."""
    if own.is_whole_year and year in (None, calendar_year(own)):
        return own, values
    if (
        year is None
        and own.hours > LONGEST_YEAR_HOURS
        and not own.start - DAY <= study.start < study.end <= own.end + DAY
    ):
        raise refusal(
            place,
            tr(
                "it runs from {start:%Y-%m-%d} to {end:%Y-%m-%d}. Say which year to take.", start=own.start, end=own.end
            ),
        )
    year = year or (
        study.start.year if own.hours > LONGEST_YEAR_HOURS else (own.start + (own.end - own.start) / 2).year
    )
    start = datetime(year, 1, 1)
    if timedelta(0) < own.start - start <= ZONE_SLACK:
        start = own.start
    first, count = (start - own.start) // own.step, round((366 if isleap(year) else 365) * DAY / own.step)
    taken = first + np.arange(count)
    is_there = (taken >= 0) & (taken < own.steps)
    if is_there.mean() < LEAST_COVER:
        if own.start - own.step == study.start:
            way_out = tr("If its stamps mark the end of each step, set stamps to end.")
        else:
            way_out = tr("Complete it, or give the study its span by timestamps on the sheet timeseries.")
        text = tr(
            "it runs from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}, "
            "which is neither the study's span, from {study.start:%Y-%m-%d %H:%M} to {study.end:%Y-%m-%d %H:%M}, nor "
            "all of {year}. {way_out}",
            start=own.start,
            end=own.end,
            year=year,
            study=study,
            way_out=way_out,
        )
        raise refusal(place, text)
    found = np.where(is_there, values[np.where(is_there, taken, 0)], np.nan)
    return Timeline(own.start + first * own.step, own.step, count), found


def _filled(place: str, own: Timeline, values: FloatArray, max_gap_hours: float, notes: list[str]) -> FloatArray:
    is_gap = np.isnan(values)
    if not is_gap.any():
        return values
    starts, ends = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2).T
    is_long = ((ends - starts) * own.step_hours > max_gap_hours) | is_gap.all()

    def listed(which: np.ndarray) -> str:
        spans = [
            f"{written(own.start + int(a) * own.step, '%Y-%m-%d %H:%M')} ({written((b - a) * own.step_hours, 'g')} h)"
            for a, b in zip(starts[which][:MOST_LISTED], ends[which], strict=False)
        ]
        if (more := which.sum() - MOST_LISTED) > 0:
            return tr("{gaps} and {count} more", gaps=", ".join(spans), count=more)
        return ", ".join(spans)

    gaps = listed(is_long if is_long.any() else ~is_long)
    if is_long.any():
        raise refusal(
            place, tr("values are missing from {gaps}. Fill them in, or raise the setting max_gap_hours.", gaps=gaps)
        )
    if is_gap.mean() > MOST_MISSING_SHARE and is_gap.sum() > FEW_MISSING:
        raise refusal(
            place,
            tr("{share:.0%} of its values are missing, from {gaps}. Check its steps.", share=is_gap.mean(), gaps=gaps),
        )
    notes.append(tr("gaps are filled by straight lines from {gaps}.", gaps=gaps))
    steps = np.arange(len(values))
    return np.interp(steps, steps[~is_gap], values[~is_gap])


def _laid_on(
    study: Timeline, own: Timeline, values: FloatArray, is_power: bool, notes: list[str]
) -> tuple[Timeline, FloatArray]:
    """Each moment of the study takes the same date and time of the table's year, which goes round."""
    fine = timedelta(
        seconds=int(
            np.gcd.reduce([int(span.total_seconds()) for span in (own.step, study.step, HOUR, own.start - study.start)])
        )
    )
    target = replace(study, step=fine, steps=(study.end - study.start) // fine)
    months = target.stamps.astype("datetime64[M]")
    into_month = target.stamps - months
    start, end, step = np.datetime64(own.start, "s"), np.datetime64(own.end, "s"), np.timedelta64(own.step)
    taken = np.zeros(target.steps, dtype=int)
    for year in range(own.start.year, own.end.year + 1):
        is_leap_day = (months.astype(int) % 12 == 1) & (into_month >= np.timedelta64(28, "D")) & (not isleap(year))
        same = np.datetime64(f"{year}-01") + months.astype(int) % 12 + into_month
        same = np.where(is_leap_day, same - np.timedelta64(1, "D"), same)
        taken = np.where((same >= start) & (same < end), (same - start) // step, taken)
    laid, factor = values[taken], None
    differs_by_leap_day = study.is_whole_year and study.hours != own.hours
    if differs_by_leap_day and is_power and laid.sum():
        factor = values.sum() * own.step_hours / (laid.sum() * target.step_hours)
        laid = laid * factor
    if abs(own.start - study.start) > ZONE_SLACK:
        first = own.start + ZONE_SLACK
        note = tr("its year from {first:%Y-%m-%d} is laid on the study's by date, so weekdays shift.", first=first)
        notes.append(f"{note} {_leap_day_note(study.hours < own.hours, factor)}" if differs_by_leap_day else note)
    return target, laid


def _leap_day_note(is_left_out: bool, factor: float | None) -> str:
    if factor is None:
        return tr("29 February is left out.") if is_left_out else tr("29 February is a copy of the 28th.")
    if is_left_out:
        return tr("29 February is left out, and all is scaled by {factor:.4f} to keep the energy.", factor=factor)
    return tr("29 February is a copy of the 28th, and all is scaled by {factor:.4f} to keep the energy.", factor=factor)
