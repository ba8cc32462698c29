"""How each series was understood, in words. `check` and the report share them."""

from collections.abc import Sequence

from district_model.core.messages import readable, tr
from district_model.core.names import shown_label, word
from district_model.study.series_source import SeriesSource
from district_model.study.series_summary import SeriesSummary


def series_name(series: SeriesSummary) -> str:
    if series.scenario is None:
        return shown_label(series.name)
    return tr("{series}, in scenario {scenario}", series=series.name, scenario=series.scenario)


def origin(series: SeriesSummary) -> str:
    if series.source:
        is_weather = series.profile is not None and series.profile.type == "weather"
        column = word(series.source.column) if is_weather else series.source.column
        return tr('"{column}" in {table}', column=column, table=series.source.table)
    return tr("computed, of the type {type}", type=series.profile.type if series.profile else "")


def stated_unit(source: SeriesSource, taken_as: str | None) -> str:
    if source.stated_unit or not taken_as:
        return source.stated_unit or tr("not stated")
    return tr("none, taken as {unit}", unit=taken_as)


def span(source: SeriesSource) -> str:
    """Of its table, in standard time."""
    own, minutes = source.timeline, source.step.total_seconds() / 60
    if own is None:
        return tr("steps of {minutes:g} min, without a year", minutes=minutes)
    return tr(
        "{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}, in steps of {minutes:g} min",
        start=own.start,
        end=own.end,
        minutes=minutes,
    )


def zone(source: SeriesSource) -> str:
    return source.zone or tr("no time stamps")


def series_lines(summaries: Sequence[SeriesSummary]) -> str:
    """For the terminal."""
    lines = []
    for series in summaries:
        lines.append(tr('Series "{name}": {origin}', name=series_name(series), origin=origin(series)))
        if source := series.source:
            lines.append(
                "  " + tr("Unit: {unit}. Time: {zone}.", unit=stated_unit(source, series.unit), zone=zone(source))
            )
            lines.append("  " + tr("Span: {span}.", span=span(source)))
        least, mean, peak = (
            f"{readable(value)} {series.unit or ''}".strip() for value in (series.least, series.mean, series.peak)
        )
        figures = tr("Least {least}, mean {mean}, peak {peak}.", least=least, mean=mean, peak=peak)
        if series.total:
            amount, unit = series.total
            figures += " " + tr(
                "Sum {amount} {unit} in {hours:,g} h, {full_load_hours:,.0f} full-load hours.",
                amount=readable(amount),
                unit=unit,
                hours=series.timeline.hours,
                full_load_hours=series.full_load_hours or 0,
            )
        lines.append(f"  {figures}")
    return "\n".join(lines)
