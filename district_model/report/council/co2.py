"""What the plan does for CO2, and what that figure leaves out."""

from collections.abc import Iterator
from math import ceil

from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.core.years import owner_of
from district_model.funding.wpg import meets_quota, quota_in
from district_model.report.canvas import Canvas, Chart, Series
from district_model.report.council.case import Case
from district_model.report.council.drawing import BESIDE, INCOME, PLAIN, bars
from district_model.report.council.fitting import Room
from district_model.report.council.wording import listed, percent, quoted, sentences, short, tonnes
from district_model.results.customers import customers_change
from district_model.results.periods import PeriodsResult

LEAST_CHANGE = 0.0005  # as a share; less rounds to nothing
LEAST_TONNES = 0.005
MOST_YEAR_LABELS, MOST_HEIGHT = 11, 240
MOST_NAMES = 3


def co2_verdict(case: Case) -> str:
    result = case.result
    has_chp = any(one.type == "chp" and one.energy for one in result.components.values())
    is_uncredited = has_chp and result.exchange.exported and result.emissions >= LEAST_TONNES
    fuel = tr("All fuel for making electricity is included, with no credit for what is fed in.")
    return sentences(_against_today(case), fuel if is_uncredited else "")


def _against_today(case: Case) -> str:
    """A percentage is quoted alone, so what it depends on stands in its sentence."""
    result, change = case.result, case.result.emissions_change
    if change is None:
        text = N_("The supply causes {tonnes} t of CO2 a year.")
    elif not _is_comparable(case):
        text = N_(
            "The supply causes {tonnes} t of CO2 a year. That cannot be set against today's {today} t, since "
            "buildings are not counted while they are not connected."
        )
    elif case.leaves_buildings_out and change <= -LEAST_CHANGE:
        text = N_(
            "The supply causes {tonnes} t of CO2 a year. That is {share} less than today's {today} t only if those, "
            "too, are of the connected buildings alone."
        )
    elif case.leaves_buildings_out:
        text = N_(
            "The supply causes {tonnes} t of CO2 a year, no less than today's {today} t, even without the buildings "
            "that are not connected."
        )
    elif abs(change) < LEAST_CHANGE:
        text = N_("The supply causes {tonnes} t of CO2 a year, as much as today.")
    elif change < 0:
        text = N_("The supply causes {tonnes} t of CO2 a year, {share} less than today's {today} t.")
    else:
        text = N_("The supply causes {tonnes} t of CO2 a year, {share} more than today's {today} t.")
    today = result.study.settings.reference_emissions or 0
    return tr(text, tonnes=tonnes(result.emissions), share=percent(abs(change or 0)), today=tonnes(today))


def _is_comparable(case: Case) -> bool:
    """No one figure for today fits a mean over years with different customers."""
    return not (case.connects_nobody or customers_change(case.result))


def write_co2(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    page.heading(tr("What it does for CO2"))
    if not result.delivered:
        page.text(tr("This plan supplies nothing, so it changes no emissions."))
        return
    page.text(co2_verdict(case), bold=True)
    if details := sentences(*_details(case)):
        page.text(details)
    if room.picture and (chart := _chart(case, room)):
        page.charts(chart)
    page.note(sentences(*_not_counted(case)))


def _details(case: Case) -> Iterator[str]:
    result = case.result
    if isinstance(result, PeriodsResult):
        yield tr(
            "That is the mean of all years: {first} t in {first_year}, and {last} t in {last_year}.",
            first=tonnes(result.emissions_by_year[0]),
            first_year=result.years[0],
            last=tonnes(result.emissions_by_year[-1]),
            last_year=result.years[-1],
        )
    if result.renewable_share is not None:
        yield tr("{share} of the heat counts as renewable.", share=percent(result.renewable_share))
    if isinstance(result, PeriodsResult) and (year := _first_missed_quota(result)):
        text = N_("From {year}, the Heat Planning Act (WPG) asks heat networks for {share}, which this plan misses.")
        yield tr(text, year=year, share=percent(quota_in(year)))
    if result.study.settings.reference_emissions is None:
        yield tr(
            "Today's emissions are not given (setting {setting}), so no saving can be stated.",
            setting=word("reference_emissions"),
        )


def _first_missed_quota(result: PeriodsResult) -> int | None:
    """Within the horizon."""
    shares = dict(zip(result.years, result.by_year(lambda period: period.renewable_share), strict=True))
    missed = (year for year, share in shares.items() if share is not None and not meets_quota(share, year))
    return next(missed, None)


def _chart(case: Case, room: Room) -> Chart | None:
    result, unit = case.result, tr("t a year")
    today = result.study.settings.reference_emissions if _is_comparable(case) else None
    if isinstance(result, PeriodsResult):
        names, emitted = [str(year) for year in result.years], result.emissions_by_year.tolist()
        series = [Series(tr("with this plan"), emitted, PLAIN)]
        if today:
            names = [tr("today"), *names]
            series = [
                Series(tr("today"), [today, *[None] * len(emitted)], BESIDE),
                Series(tr("with this plan"), [None, *emitted], PLAIN),
            ]
        every, height = ceil(len(names) / MOST_YEAR_LABELS), min(room.picture, MOST_HEIGHT)
        return Chart("column", tr("CO2 emissions"), names, series, unit, every=every, height=height)
    if today:
        return bars(
            tr("CO2 emissions"),
            unit,
            [(tr("today"), today, BESIDE), (tr("with this plan"), result.emissions, PLAIN)],
            room,
        )
    by_source = sorted(result.totals.emissions_by_owner.items(), key=lambda item: -abs(item[1]))
    largest = [
        (short(label), own, PLAIN if own > 0 else INCOME) for label, own in by_source if abs(own) >= LEAST_TONNES
    ]
    return bars(tr("The largest sources of CO2"), unit, largest[: room.rows // 2], room) if len(largest) > 1 else None


def _not_counted(case: Case) -> Iterator[str]:
    result = case.result
    yield tr("Only the energy that the supply takes is counted, not the making and building of its plants.")
    if case.leaves_buildings_out:
        yield tr("Buildings are not counted while they heat for themselves.")
        if result.study.settings.reference_emissions and _is_comparable(case):
            yield tr("If today's figure includes them, the real saving is smaller.")
    if result.exchange.exported:
        yield tr("Electricity that is fed in earns no credit.")
    yield without_co2(case)


def without_co2(case: Case) -> str:
    """An emission factor that was forgotten would pass for a clean supply."""
    result = case.result
    bought = dict.fromkeys(
        owner_of(source.label)
        for year in result.operating_years
        for source in year.study.sources
        if year.components[source.label].energy and source.has_price(year.study)
    )
    free = [quoted(label) for label in bought if not result.totals.emissions_by_owner.get(label)]
    return tr("No CO2 is counted for {sources}.", sources=listed(free, MOST_NAMES)) if free else ""
