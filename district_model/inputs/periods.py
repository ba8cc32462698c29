"""A study whose cells go by year -> the years in which its periods begin, and the study of each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from district_model.core.columns import Record
from district_model.core.dated import Dated
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.timeline import FloatArray
from district_model.core.years import Span, on_path
from district_model.economics.prices import calendar_years
from district_model.inputs.reading import Reading
from district_model.inputs.workbook.entries import Cell, Entry
from district_model.periods.purchases import periods_of
from district_model.study.study import Study

A_FEW, MOST_PERIODS = 4, 12  # that the program picks for the paths; that a study may have
LEAST_ERROR = 0.01  # of a path's largest value; where no year is further off than this, periods are not worth it
# The ledger follows these year by year, so a period matters to them only where it changes the operation.
BY_THE_YEAR = ("price", "revenue", "fee", "charge", "cost", "emission_factor")
LESSER_WEIGHT = 0.2
NOTABLE_GROWTH = 0.15  # of a connection rate within one period

ReadPeriod = Callable[[list[Entry], Span, list[InputIssue]], Reading]


def with_periods(whole: Reading, entries: list[Entry], read: ReadPeriod, issues: list[InputIssue]) -> Reading:
    """`whole` has all rows, with the values of the first year. Without a cell that goes by year it stays as it is."""
    study, settings = whole.study, whole.study.settings
    dated = [row for row in whole.rows if isinstance(row, Dated) and row.dating_columns]
    paths = [(row, column) for row in whole.rows for column, _ in row.paths if not row.is_from_catalogue(column)]
    if settings.start_year is None:
        text = tr("this goes by calendar years. Give the setting commissioning or periods.")
        issues += [
            row.issue(column, text) for row, column in (*((row, row.dating_columns[0]) for row in dated), *paths)
        ]
        return whole
    starts = _starts(study, dated, paths, issues)
    is_dated = any(row.years_in(settings) != (0, settings.horizon_years) for row in dated)
    if not (len(starts) > 1 or is_dated or (settings.periods and paths)):
        return whole
    issues += _refusals(study, starts)
    spans = [Span(*ends) for ends in pairwise([*starts, settings.horizon_years])]
    issues += _hidden_changes(study, spans)
    stages = [_stage(whole, entries, span, read, issues) for span in spans if not _has_mistakes(issues)]
    if _has_mistakes(issues):
        return whole
    if len(stages) == 1 and any(map(_follows_the_catalogue, stages[0].sources)):
        text = tr("cells go by year, so the catalogue's emission factors are taken year by year too.")
        issues.append(InputIssue(word("settings"), text, is_warning=True))
    if pending := whole.pending:
        return replace(whole, pending=replace(pending, stages=tuple(stages)))
    kept = tuple(stages) if study.plans else ()
    return replace(whole, study=replace(study, periods=periods_of(stages, issues), stages=kept))


def _follows_the_catalogue(source: Record) -> bool:
    """Whether its emission factor is the catalogue's, and changes over the years."""
    factors = {factor for _, factor in source.path("emission_factor")}
    return len(factors) > 1 and source.is_from_catalogue("emission_factor")


def _has_mistakes(issues: Sequence[InputIssue]) -> bool:
    return not all(issue.is_warning for issue in issues)


def _starts(
    study: Study, dated: Sequence[Dated], paths: Sequence[tuple[Record, str]], issues: list[InputIssue]
) -> list[int]:
    """Counted from the start. A row that begins or ends within a period splits it."""
    settings, first = study.settings, study.settings.start_year or 0
    starts = {0, *(int(year) - first for year in settings.periods)}
    for row in (row for row in dated if row.begins_periods and row.years_in(settings).length):
        since, until = row.years_in(settings)
        for year in sorted({since, until} - starts - {settings.horizon_years}):
            starts.add(year)
            if settings.periods:
                text = tr("this changes the district in {year}, so a period is added then.", year=first + year)
                issues.append(row.warning(row.dating_columns[0 if year == since else -1], text))
    if settings.periods:
        return sorted(starts)
    quotas = (year - first for limit in study.limits for year, _ in limit.path("value"))
    starts |= {year for year in quotas if 0 < year < settings.horizon_years}
    chosen = _fitted(sorted(starts), [_course(study, row, column) for row, column in paths])
    if len(chosen) > 1:
        text = tr(
            "cells go by year, so the study has periods that begin in {years}. To choose others, give the setting "
            "periods.",
            years="; ".join(str(first + year) for year in chosen),
        )
        issues.append(InputIssue(word("settings"), text, is_warning=True))
    return chosen


def _course(study: Study, row: Record, column: str) -> FloatArray:
    """A path in each year, over its largest value and times its weight."""
    values = on_path(row.path(column), calendar_years(study.settings))
    return values / (np.abs(values).max() or 1) * (LESSER_WEIGHT if column.endswith(BY_THE_YEAR) else 1)


def _fitted(starts: list[int], courses: Sequence[FloatArray]) -> list[int]:
    """With the years added whose periods follow the paths best. Each period has the values of its first year."""
    if not courses:
        return starts
    values, years = np.array(courses), np.arange(len(courses[0]))

    def errors(chosen: Sequence[int]) -> FloatArray:
        firsts = np.array(sorted(chosen))
        return np.abs(values - values[:, firsts[np.searchsorted(firsts, years, side="right") - 1]])

    def best_beside(others: list[int]) -> int:
        return min((year for year in years.tolist() if year not in others), key=lambda y: errors([*others, y]).sum())

    added: list[int] = []
    while len(starts + added) < max(A_FEW, len(starts) + 1) and errors(starts + added).max() > LEAST_ERROR:
        added.append(best_beside(starts + added))
        for at in 3 * list(range(len(added))):  # an earlier choice may do better elsewhere now
            added[at] = best_beside(starts + added[:at] + added[at + 1 :])
    return sorted(starts + added)


def _refusals(study: Study, starts: Sequence[int]) -> list[InputIssue]:
    settings, found = study.settings, []
    if len(starts) > MOST_PERIODS:
        text = tr(
            "the study has {count} periods, and at most {most} are run. Let rows begin and end in the same years.",
            count=len(starts),
            most=MOST_PERIODS,
        )
        found.append(settings.issue("periods", text))
    if settings.operation == "rules":
        text = tr("the rules run one year, and this study has periods. Set operation to optimised.")
        found.append(settings.issue("operation", text))
    return found


def _hidden_changes(study: Study, spans: Sequence[Span]) -> list[InputIssue]:
    years, found = calendar_years(study.settings), []
    watched: list[tuple[Record, str, float]] = [(demand, "connection_rate", NOTABLE_GROWTH) for demand in study.demands]
    watched += [(limit, "value", LEAST_ERROR * abs(limit.value)) for limit in study.limits]
    for row, column, notable in (one for one in watched if one[0].path(one[1])):
        values = on_path(row.path(column), years)
        since, until = max(spans, key=lambda span: np.ptp(values[span.since : span.until]))
        if np.ptp(values[since:until]) > notable:
            text = tr(
                "each period runs like its first year, so {first:g} to {last:g} count with {value:,.6g}, where the "
                "path goes on to {reached:,.6g}. To follow it closer, add a period.",
                first=years[since],
                last=years[until - 1],
                value=round(values[since], 3),
                reached=round(values[until - 1], 3),
            )
            found.append(row.warning(column, text))
    return found


def _stage(whole: Reading, entries: list[Entry], span: Span, read: ReadPeriod, issues: list[InputIssue]) -> Study:
    """The workbook as it reads in one period."""
    settings = whole.study.settings

    def is_there(row: Dated) -> bool:
        years = row.years_in(settings)
        return years.overlaps(span) if row.sheet == "costs" else years.has(span.since)

    absent = {(row.sheet, row.label) for row in whole.rows if isinstance(row, Dated) and not is_there(row)}
    off = Cell("", False)
    found: list[InputIssue] = []
    reading = read(
        [e.with_cell("active", off) if (e.table.sheet, e.text("label")) in absent else e for e in entries], span, found
    )
    year = (settings.start_year or 0) + span.since
    issues += [
        replace(issue, place=tr("{place} from {year}", place=issue.place, year=year))
        for issue in found
        if not issue.is_warning
    ]
    return replace(reading.study, pending=reading.pending)
