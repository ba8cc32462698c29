"""How one scenario runs: charts, and every flow in every step."""

from typing import Any

import numpy as np

from district_model.report.charts import Charts
from district_model.report.page import INK, MUTED, Book, Page, write_cell
from district_model.results.curves import Curves, Supply, cops, storage_levels
from district_model.results.result import Result, flow_name

PRINTED_STEPS = 24
EXCEL_EPOCH = np.datetime64("1899-12-30")


def write_operation(page: Page, charts: Charts, result: Result) -> None:
    page.note("Supply above the demand line goes into a storage, to other plants or to an export.")
    per_day = max(round(24 / result.study.timeline.step_hours), 1)
    for carrier in result.delivered:
        supply, name = Supply(result, carrier), carrier.capitalize()
        duration, months = supply.duration(), supply.monthly()
        hours = [f"{hour:,.0f}" for hour in duration.axis]
        monthly = {label: energy / 1000 for label, energy in months.units.items()}
        page.charts(
            charts.draw(
                "area",
                f"{name}: load duration curve",
                hours,
                duration.units,
                "kW",
                demand=duration.demand,
                axis_name="hours, sorted by demand",
                every=max(len(hours) // 5, 1),
            ),
            charts.draw(
                "column",
                f"{name}: monthly balance",
                [f"{month:%b}" for month in months.axis],
                monthly,
                "MWh",
                demand=np.asarray(months.demand) / 1000,
            ),
            *(_week(charts, name, supply.week(busiest=busiest), busiest, per_day) for busiest in (True, False)),
        )
    page.charts(
        _over_time(charts, "Storage level", storage_levels(result), "kWh"),
        _over_time(charts, "COP", cops(result), "COP"),
    )


def _week(charts: Charts, carrier: str, week: Curves, busiest: bool, per_day: int) -> Any:
    season = ("winter", "spring", "summer", "autumn")[week.axis[len(week.axis) // 2].month % 12 // 3]
    title = f"{carrier}: {season} week with the {'highest' if busiest else 'lowest'} demand"
    days = [f"{stamp:%d %b}" for stamp in week.axis]
    return charts.draw("area", title, days, week.units, "kW", demand=week.demand, every=per_day)


def _over_time(charts: Charts, title: str, curves: Curves, unit: str) -> Any:
    if (curves.axis[-1] - curves.axis[0]).days > 90 and (curves.axis[1] - curves.axis[0]).days:
        return charts.draw("line", f"{title}, daily mean", curves.axis, curves.units, unit)
    days = [f"{stamp:%d %b}" for stamp in curves.axis]
    return charts.draw("line", title, days, curves.units, unit, every=-(-len(days) // 7))


def flows_sheet(book: Book, result: Result, name: str) -> None:
    operation = result.operation
    columns = {"{}\n→ {}\nkW".format(*flow_name(edge)): flow for edge, flow in operation.flows.items() if flow.any()}
    columns |= {f"{label}\nlevel\nkWh": level for label, level in operation.levels.items() if level.any()}
    sheet = book.sheet(name)
    note = (
        f"Scenario {result.study.scenario}: flows that are never used are left out. {PRINTED_STEPS} steps are printed."
    )
    write_cell(sheet, 0, 0, note, book.format(font_color=MUTED))
    head = book.format(bold=True, bg_color=INK, font_color="white", text_wrap=True, align="right", valign="bottom")
    for position, title in enumerate(["Start of the step", *columns]):
        write_cell(sheet, 1, position, title, head)
    sheet.set_row_pixels(1, 90)
    sheet.set_column(0, 0, 16, book.format(num_format="yyyy-mm-dd hh:mm"))
    sheet.set_column(1, len(columns), 12, book.format(num_format="#,##0.0"))
    sheet.freeze_panes(2, 1)
    sheet.print_area(0, 0, 1 + min(PRINTED_STEPS, result.study.timeline.steps), len(columns))
    sheet.repeat_columns(0)
    sheet.fit_to_pages(-(-len(columns) // 18), 1)
    days = (result.study.timeline.stamps - EXCEL_EPOCH) / np.timedelta64(1, "D")
    for position, values in enumerate([days, *(np.round(column, 3) for column in columns.values())]):
        for row, value in enumerate(values.tolist(), start=2):
            sheet.write_number(row, position, value)
