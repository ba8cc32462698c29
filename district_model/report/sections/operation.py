"""How one scenario runs, in charts."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from math import ceil

import numpy as np

from district_model.core.messages import tr, written
from district_model.report.canvas import Canvas, Chart, Series, component_series
from district_model.report.dates import season, short_day, short_month
from district_model.report.names import CARRIERS
from district_model.results.curves import Curves, Supply, cops, steps_per_day, storage_levels
from district_model.results.result import Result

HOUR_LABELS, DAY_LABELS = 5, 7  # on an axis
MOST_LABELLED_DAYS = 90  # a longer axis is labelled by month


def write_operation(page: Canvas, result: Result) -> None:
    page.note(tr("Supply above the demand line goes into a storage, to other plants or to an export."))
    per_day = steps_per_day(result.study.timeline)
    for carrier in result.delivered:
        supply, name = Supply(result, carrier), tr(CARRIERS[carrier])
        page.charts(
            _duration(name, supply.duration()),
            _months(name, supply.monthly()),
            _week(name, supply, per_day, busiest=True),
            _week(name, supply, per_day, busiest=False),
        )
    levels, performance = storage_levels(result), cops(result)
    page.charts(
        over_time(tr("Storage level"), levels.axis, component_series(levels.lines), "kWh"),
        over_time(tr("COP"), performance.axis, component_series(performance.lines), tr("COP")),
    )


def over_time(title: str, axis: Sequence[datetime], series: Sequence[Series], unit: str) -> Chart:
    if (axis[-1] - axis[0]).days > MOST_LABELLED_DAYS and (axis[1] - axis[0]).days:
        return Chart("line", tr("{title}, daily mean", title=title), axis, series, unit)
    per_day = max(round(timedelta(days=1) / (axis[1] - axis[0])), 1) if len(axis) > 1 else 1
    every = per_day * ceil(len(axis) / per_day / DAY_LABELS)  # whole days, so that no date stands twice
    return Chart("line", title, [short_day(stamp) for stamp in axis], series, unit, every=every)


def _duration(carrier: str, curves: Curves) -> Chart:
    return Chart(
        "area",
        tr("{carrier}: load duration curve", carrier=carrier),
        [written(hour, ",.0f") for hour in curves.axis],
        component_series(curves.lines),
        "kW",
        demand=curves.demand,
        axis_name=tr("hours, sorted by demand"),
        every=max(len(curves.axis) // HOUR_LABELS, 1),
    )


def _months(carrier: str, curves: Curves) -> Chart:
    return Chart(
        "column",
        tr("{carrier}: monthly balance", carrier=carrier),
        [short_month(month) for month in curves.axis],
        component_series({label: energy / 1000 for label, energy in curves.lines.items()}),
        "MWh",
        demand=np.asarray(curves.demand) / 1000,
    )


def _week(carrier: str, supply: Supply, per_day: int, *, busiest: bool) -> Chart:
    week = supply.week(busiest=busiest)
    time_of_year = season(week.axis[len(week.axis) // 2])
    if busiest:
        title = tr("{carrier}: {season} week with the highest demand", carrier=carrier, season=time_of_year)
    else:
        title = tr("{carrier}: {season} week with the lowest demand", carrier=carrier, season=time_of_year)
    days = [short_day(stamp) for stamp in week.axis]
    return Chart("area", title, days, component_series(week.lines), "kW", demand=week.demand, every=per_day)
