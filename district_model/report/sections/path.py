"""A study's periods: what is bought and when, and how heat, CO2 and the renewable share change over the years."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from district_model.core.messages import tr
from district_model.funding.wpg import QUOTA_YEARS, meets_quota, quota_in
from district_model.report.canvas import (
    PERCENT,
    TENTHS,
    TEXT,
    WHOLE,
    Canvas,
    Chart,
    Series,
    Value,
    component_series,
    or_else,
    thousands,
    times,
)
from district_model.report.sections.components import size_cell
from district_model.report.sections.scenarios import in_thousands
from district_model.results.comparison import SideBySide
from district_model.results.periods import PeriodsResult, by_row, span_of
from district_model.results.result import Result

QUOTA_COLOUR, OWN_COLOUR = "#A6400F", "#4C9A4C"


def period_name(result: Result) -> str:
    first, (since, until) = result.study.settings.start_year or 0, span_of(result)
    return (
        str(first + since)
        if until == since + 1
        else tr("{first} to {last}", first=first + since, last=first + until - 1)
    )


def each_period(page: Canvas, result: Result) -> Iterator[Result]:
    """The operating years of a result, each under its heading where there are periods."""
    for period in result.operating_years:
        if result.periods:
            page.part(tr("The period {years}", years=period_name(period)))
        yield period


def write_purchases(page: Canvas, result: PeriodsResult, title: str) -> None:
    rows = (
        [
            one.label,
            str(one.year),
            None
            if one.size is None
            else size_cell(replace(result.components[one.label], size=one.size, count=one.count), with_count=True),
            one.investment,
            str(one.last_year),
        ]
        for one in result.purchases
    )
    page.table(
        title,
        [tr("Component"), tr("Year"), tr("Size"), tr("Investment\nEUR"), tr("Serves until")],
        rows,
        total=[tr("Total"), None, None, result.investment, None],
        spans=[1, 2, 2, 1],
        note=tr("Before grants, in the euros of each year. Replacements in kind are in the cash flow."),
    )


def write_path(page: Canvas, result: PeriodsResult) -> None:
    page.note(
        tr(
            "The periods begin in {years}. Each runs in all its years as in its first, while prices and emission "
            "factors change year by year.",
            years=", ".join(map(str, result.first_years)),
        )
    )
    write_purchases(page, result, tr("What to build, and when"))
    _write_periods(page, result)
    _write_charts(page, result)
    _write_years(page, result)


def _write_periods(page: Canvas, result: PeriodsResult) -> None:
    header = [tr("Component"), *map(period_name, result.periods)]
    sizes = SideBySide.of([by_row(period, lambda one: one.size if one.is_used else 0) for period in result.periods])
    rows: Iterable[list[object]] = (
        [label, *(size_cell(replace(result.components[label], size=size)) if size else 0 for size in own)]
        for label, own in sizes.rows.items()
    )
    page.table(tr("What stands"), header, rows)
    heat = SideBySide.of([by_row(period, lambda one: one.heat) for period in result.periods])
    rows = ([label, *thousands(own)] for label, own in heat.rows.items())
    page.table(tr("Heat produced, MWh/a"), header, rows, total=[tr("Total"), *thousands(heat.totals)])
    figures = [
        [tr("Total cost after funding, EUR/a"), *(period.total_cost for period in result.periods)],
        [
            tr("Cost of heat, ct/kWh"),
            *(Value(or_else(times(period.lcoe, 100), tr("no heat")), "0.00") for period in result.periods),
        ],
    ]
    note = tr("Each purchase and its grant are spread evenly over the years in which it serves.")
    page.table(tr("Cost of each period"), [tr("Item"), *header[1:]], figures, note=note)


def _write_charts(page: Canvas, result: PeriodsResult) -> None:
    years, every = [str(year) for year in result.years], max(len(result.years) // 7, 1)
    heat = SideBySide.of(result.by_year(lambda period: by_row(period, lambda one: one.heat)))
    capacity = SideBySide.of(result.by_year(lambda period: by_row(period, lambda one: one.heat_capacity)))
    shares = [
        Series(
            tr("Renewable heat"),
            [times(share, 100) for share in result.by_year(lambda p: p.renewable_share)],
            OWN_COLOUR,
        ),
        Series(tr("The WPG's quota"), [100 * quota_in(year) for year in result.years], QUOTA_COLOUR),
    ]
    page.charts(
        Chart("column", tr("Heat produced"), years, in_thousands(heat), "MWh/a", every=every),
        Chart("column", tr("Heat capacity"), years, component_series(capacity.rows), "kW", every=every),
        Chart(
            "column",
            tr("CO2 emissions"),
            years,
            [Series(tr("CO2"), result.emissions_by_year.tolist())],
            "t/a",
            every=every,
        ),
        Chart(
            "line",
            tr("Renewable share of heat"),
            years,
            shares if result.renewable_share is not None else [],
            "%",
            every=every,
        ),
    )


def _write_years(page: Canvas, result: PeriodsResult) -> None:
    periods = dict(zip(result.years, result.by_year(lambda period: period), strict=True))

    def quota_row(year: int) -> list[object]:
        share = periods[min(max(year, result.years[0]), result.years[-1])].renewable_share or 0.0
        return [str(year), quota_in(year), share, tr("yes") if meets_quota(share, year) else tr("NO")]

    page.table(
        tr("Against the quotas of the WPG"),
        [tr("From"), tr("Quota"), tr("Renewable heat"), tr("Met")],
        map(quota_row, QUOTA_YEARS if result.renewable_share is not None else ()),
        [PERCENT, PERCENT, TEXT],
        note=tr(
            "A year beyond the horizon counts as the last period. The quotas bind the design only as a limit of the "
            "type renewable_share. A funding row of the scheme wpg also checks new networks, biomass and electric "
            "boilers."
        ),
    )
    page.table(
        tr("Year by year"),
        [tr("Year"), tr("Heat delivered\nMWh"), tr("CO2\nt"), tr("Renewable heat")],
        (
            [str(year), period.delivered.get("heat", 0.0) / 1000, tonnes, period.renewable_share]
            for (year, period), tonnes in zip(periods.items(), result.emissions_by_year.tolist(), strict=True)
        ),
        [WHOLE, TENTHS, PERCENT],
        spans=2,
    )
