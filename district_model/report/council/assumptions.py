"""What was assumed, and what was not checked."""

from collections.abc import Iterator

from district_model.components.source.schema import Source
from district_model.core.messages import N_, tr
from district_model.economics.prices import co2_price_by_year
from district_model.report.canvas import Canvas
from district_model.report.council.case import LEAST_SUM, Case, Report
from district_model.report.council.fitting import Room
from district_model.report.council.wording import (
    cents,
    euros,
    exact_cents,
    figure,
    listed,
    percent,
    quoted,
    rate,
    sentences,
    short,
    years,
)
from district_model.report.sections.sources import has_sources
from district_model.results.exposure import first_prices
from district_model.results.result import Result
from district_model.study.study import Study

NAME_WIDTH = 150  # pixels
LEAST_GAP = 0.0005  # less rounds to nothing
MOST_NAMES = 2


def write_assumptions(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    page.heading(tr("What was assumed"))
    for text in filter(None, (_interest(case), _prices(result, room), _demand(case), _method(result))):
        page.text(f"• {text}")
    page.heading(tr("What was not checked"))
    general = tr("The calculation checks no permits, sites, contracts or offers.")
    catalogue = tr("Some figures come from a catalogue of typical values.") if has_sources(result.study) else ""
    for text in filter(None, (sentences(general, catalogue), _funding(result), sentences(*_limits(result)))):
        page.text(f"• {text}")
    if missed := [quoted(row) for row, checks in result.conditions.items() if any(one.met is False for one in checks)]:
        page.text(
            tr("The plan misses at least one condition of {names}.", names=listed(missed, MOST_NAMES)), alert=True
        )
    write_warnings(page, case)


def write_warnings(page: Canvas, report: Report) -> None:
    if report.warnings == 1:
        page.text(tr('The calculation gave 1 warning, listed in "Summary". Ask the planner to explain it.'), alert=True)
    elif report.warnings:
        text = N_('The calculation gave {count} warnings, listed in "Summary". Ask the planner to explain them.')
        page.text(tr(text, count=report.warnings), alert=True)


def _interest(case: Case) -> str:
    settings, left = case.result.study.settings, case.payers.residual_value
    rises = {
        N_("investments {rate}"): settings.capital_escalation,
        N_("upkeep {rate}"): settings.maintenance_escalation,
        N_("operation {rate}"): settings.operation_escalation,
        N_("the price of heat {rate}"): settings.heat_escalation,
    }
    rising = [tr(text, rate=_signed(rise)) for text, rise in rises.items() if rise]
    return sentences(
        tr(
            "The study covers {years} at {interest} interest.",
            years=years(settings.horizon_years),
            interest=rate(settings.interest_rate),
        ),
        tr("What was built is then still worth {sum}, which counts as income.", sum=euros(left))
        if left >= LEAST_SUM
        else "",
        tr("Yearly change, unless set otherwise: {rises}.", rises=listed(rising, len(rising))) if rising else "",
    )


def _signed(rise: float) -> str:
    return f"+{rate(rise)}" if rise > 0 else rate(rise)


def _prices(result: Result, room: Room) -> str:
    study, prices = result.study, first_prices(result)
    sources = sorted(
        (source for source in study.sources if source.label in prices),
        key=lambda source: -abs(prices[source.label]) * result.components[source.label].energy,
    )
    each = [
        f"{short(one.label, NAME_WIDTH)} {exact_cents(prices[one.label])} ({_course(one, study)})" for one in sources
    ]
    energy = (
        tr("A kWh costs at first, before any separate fees: {prices}.", prices=listed(each, room.rows // 2 + 1))
        if each
        else ""
    )
    by_year = co2_price_by_year(study.settings)
    first, last = figure(by_year[0]), figure(by_year[-1])
    if not by_year.any():
        return sentences(energy, tr("No CO2 price is counted."))
    if by_year.min() == by_year.max():
        return sentences(energy, tr("The CO2 price stays at {price} EUR a tonne.", price=first))
    return sentences(energy, tr("The CO2 price goes from {first} to {last} EUR a tonne.", first=first, last=last))


def _course(source: Source, study: Study) -> str:
    if source.path("price"):
        return tr("set year by year")
    return tr("{price} a year", price=_signed(rise)) if (rise := source.price_rise(study)) else tr("constant")


def _demand(case: Case) -> str:
    return sentences(_connection_rate(case), _own_heating(case.result), _weather(case.result.study))


def _connection_rate(case: Case) -> str:
    """Weighted by what each demand takes when all of it is connected."""

    def connected(year: Result) -> float | None:
        demands = year.study.customers("heat")
        whole = [float(demand.fully_connected.load(year.study).sum()) for demand in demands]
        taken = sum(own * demand.connection_rate for own, demand in zip(whole, demands, strict=True))
        return taken / sum(whole) if sum(whole) else None

    shares = [percent(share) for share in map(connected, case.result.operating_years) if share is not None]
    if not shares:
        return ""
    if len(set(shares)) > 1:
        text = N_("Of the planned heat demand, {first} is connected at the start and {last} in the end.")
        return tr(text, first=shares[0], last=shares[-1])
    return tr("{share} of the planned heat demand is connected in every year.", share=shares[0])


def _own_heating(result: Result) -> str:
    """What a network has to beat."""
    networks = result.networks.values()
    if not (heat := sum(float(network.plan.site.buildings.heat.sum()) for network in networks)):
        return ""
    cost = sum(float(network.own_heating.sum()) for network in networks) / heat
    return tr("Without the network, heat costs the buildings {cost} a kWh on average, before VAT.", cost=cents(cost))


def _weather(study: Study) -> str:
    given = {study.settings.weather} if study.settings.weather else set[str]()
    for profile in (profile for profile in study.profiles if profile.needs_weather):
        given |= {str(own)} if (own := profile.file or profile.region) else set()
    if given and all(name.isdigit() for name in given):
        return tr("Every year has the weather of a typical year of the German Weather Service.")
    return tr("Every year has the same weather.")


def _method(result: Result) -> str:
    if result.status == "rules":
        operation = tr("The plants run by fixed rules of priority.")
    else:
        operation = tr("The plants are run with perfect foresight, which real operation does not reach.")
    is_static = result.study.settings.design == "static"
    return sentences(
        operation,
        tr("They are sized by a rule of thumb, so a cheaper plan may exist.") if is_static else "",
        tr("The plan also follows aims other than the lowest cost.") if result.penalties else "",
    )


def _funding(result: Result) -> str:
    is_counted = any(money >= LEAST_SUM for money in result.funding.values())
    doubtful = [label for label, money in result.funding.items() if result.reservations[label] and money >= LEAST_SUM]
    parts = [tr("The funding is counted as if it had been approved.") if is_counted else ""]
    if doubtful:
        text = N_('{sum} a year depend on conditions of {names} that are still open; "Summary" lists them.')
        money = sum(result.funding[label] for label in doubtful)
        parts.append(tr(text, sum=euros(money), names=listed([quoted(label) for label in doubtful], MOST_NAMES)))
    return sentences(*parts)


def _limits(result: Result) -> Iterator[str]:
    """Of the calculation itself."""
    study = result.study
    if any(profile.type == "spot_price" for profile in study.profiles):
        yield tr("The hourly electricity prices are an artificial stand-in, not real market prices.")
    if not study.timeline.is_whole_year:
        yield tr("Only {hours:,.0f} h were calculated, and scaled to a year.", hours=study.timeline.hours)
    if result.status == "draft":
        yield tr("This is a draft, and a full calculation may find a cheaper plan.")
    elif result.gap is None:
        yield tr("It is not known whether a cheaper plan exists.")
    elif result.gap > max(study.settings.gap, LEAST_GAP):
        yield tr(
            "The search ended short of its aim: a plan that is up to {share} cheaper may exist.",
            share=rate(round(result.gap, 3)),
        )
    elif result.gap >= LEAST_GAP:
        yield tr("A plan that is up to {share} cheaper may exist.", share=rate(round(result.gap, 3)))
