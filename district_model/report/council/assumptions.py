"""What was assumed, and what was not checked."""

from collections.abc import Iterator

import numpy as np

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
    signed,
    years,
)
from district_model.report.sections.sources import has_sources
from district_model.results.customers import connected_shares
from district_model.results.exposure import source_prices
from district_model.results.result import Result
from district_model.study.study import Study

NAME_WIDTH = 150  # pixels
LEAST_GAP = 0.0005  # less rounds to nothing
MOST_NAMES = 2


def write_assumptions(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    page.heading(tr("What was assumed"))
    money = sentences(_interest(case), _loans(result.study))
    prices = sentences(_prices(case, room), _todays_cost(case))
    for text in filter(None, (money, prices, _demand(case), _method(result))):
        page.text(f"• {text}")
    page.heading(tr("What was not checked"))
    general = tr("The calculation checks no permits, sites, contracts or offers.")
    catalogue = tr("Some figures come from a catalogue of typical values.") if has_sources(result.study) else ""
    for text in filter(None, (sentences(general, catalogue), _funding(result), sentences(*_limits(result)))):
        page.text(f"• {text}")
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
    rising = [tr(text, rate=signed(rise)) for text, rise in rises.items() if rise]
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


def _loans(study: Study) -> str:
    loans = [
        tr(
            "{name} at {interest} over {years}",
            name=short(row.label, NAME_WIDTH),
            interest=rate(row.rate or 0),
            years=years(row.term or 0),
        )
        for row in study.financing
        if row.type == "loan"
    ]
    if not loans:
        return ""
    differs = any(row.type == "loan" and row.rate != study.settings.interest_rate for row in study.financing)
    return sentences(
        tr("Loans: {loans}.", loans=listed(loans, MOST_NAMES)),
        tr("The yearly cost and the surplus count the study's interest, not that of the loans.") if differs else "",
    )


def _todays_cost(case: Case) -> str:
    settings = case.result.study.settings
    if settings.reference_lcoe is None or case.carriers != ["heat"]:
        return ""
    return tr(
        "Today's supply is counted at {cost} a kWh ({course}), whatever fuel and CO2 will cost.",
        cost=exact_cents(settings.reference_lcoe),
        course=_rise(settings.heat_escalation),
    )


def _prices(case: Case, room: Room) -> str:
    result, study, prices = case.result, case.result.study, source_prices(case.result)
    first_prices = {label: own[min(own)] for label, own in prices.items()}
    each = [
        f"{short(label, NAME_WIDTH)} {exact_cents(first_prices[label])} ({_course(case, prices[label])})"
        for label in sorted(prices, key=lambda label: -abs(first_prices[label]) * result.components[label].energy)
    ]
    text = N_("A kWh costs at first, with all fees that are given: {prices}.")
    energy = tr(text, prices=listed(each, room.rows // 2 + 1)) if each else ""
    by_year = co2_price_by_year(study.settings)
    first, last = figure(by_year[0]), figure(by_year[-1])
    if not by_year.any():
        return sentences(energy, tr("No CO2 price is counted."))
    if by_year.min() == by_year.max():
        return sentences(energy, tr("The CO2 price stays at {price} EUR a tonne.", price=first))
    return sentences(energy, tr("The CO2 price goes from {first} to {last} EUR a tonne.", first=first, last=last))


def _course(case: Case, prices: dict[int, float]) -> str:
    """Of a price by year."""
    passed, values = np.array(list(prices)), np.array(list(prices.values()))
    if np.allclose(values, values[0]):
        return _rise(0)
    if (
        values[0]
        and (growth := values[1] / values[0]) > 0
        and np.allclose(values, values[0] * growth ** (passed - passed[0]))
    ):
        return _rise(growth - 1)
    furthest = int(np.abs(values - values[0]).round(9).argmax())
    return tr("{price} in {year}", price=exact_cents(values[furthest]), year=case.year(passed[furthest]))


def _rise(rise: float) -> str:
    return tr("{price} a year", price=signed(rise)) if rise else tr("constant")


def _demand(case: Case) -> str:
    result = case.result
    return sentences(_estimated(result), _connection_rate(case), _own_heating(result), _weather(result.study))


def _estimated(result: Result) -> str:
    if count := sum(int(network.plan.site.buildings.is_estimated.sum()) for network in result.networks.values()):
        return tr("The heat demand of {count:,} of the buildings is only estimated from the map.", count=count)
    return ""


def _connection_rate(case: Case) -> str:
    shares = [percent(share) for share in connected_shares(case.result)]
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
