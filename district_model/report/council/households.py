"""What a household pays on the network, against a heating of its own."""

from collections.abc import Iterator

from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.report.canvas import TEXT, WHOLE, Canvas
from district_model.report.council.case import CLOSE, Case
from district_model.report.council.drawing import BESIDE, PLAIN, bars
from district_model.report.council.fitting import Room
from district_model.report.council.income import price_course
from district_model.report.council.wording import exact_cents, figure, listed, percent, quoted, rate, sentences, short
from district_model.results.customers import heat_prices
from district_model.results.households.comparison import Household
from district_model.results.households.network_price import household_demands, tariffs_differ

DIFFERENCE = '+#,##0;-#,##0;"–"'
NAME_WIDTH = 170  # pixels


def household_verdict(case: Case) -> str:
    """For the first page."""
    if not _are_compared(case):
        return ""
    households = case.result.households.values()
    buildings = sum(one.building.count for one in households)
    cheaper = sum(one.building.count for one in households if _extra(one) < 0)
    if len(households) == 1 and cheaper:
        verdict = tr("The typical building pays less on the network than with a heating of its own.")
    elif len(households) == 1:
        verdict = tr("The typical building pays no less on the network than with the cheapest heating of its own.")
    elif not cheaper:
        verdict = tr(
            "No building that was compared pays less on the network than with the cheapest heating of its own."
        )
    elif cheaper == buildings:
        verdict = tr("Every building that was compared pays less on the network than with a heating of its own.")
    else:
        text = N_("The network is the cheapest heating for {share} of the buildings compared.")
        verdict = tr(text, share=percent(cheaper / buildings))
    close = sum(one.building.count for one in households if _is_close(one))
    if close == buildings:
        doubt = tr("That difference is too small to rely on.")
    else:
        doubt = tr("For {share} of the buildings, the difference is small.", share=percent(close / buildings))
    return sentences(verdict, doubt if close else "", *_reservations(case))


def _reservations(case: Case) -> Iterator[str]:
    result = case.result
    if tariffs_differ(result.study, result.business_case, household_demands(result.study)):
        yield tr("This uses the mean of different customers' tariffs, and a household's own may differ.")
    if case.makes_a_loss and any(_extra(one) < 0 for one in result.households.values()):
        yield tr("But at these prices the operator makes a loss, so they may have to rise.")


def write_households(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    page.heading(tr("What a household pays"))
    if not _are_compared(case):
        page.text(_why_not(case))
        return
    by_count = sorted(result.households.items(), key=lambda item: -item[1].building.count)
    name, usual = by_count[0]
    page.text(sentences(_against_its_own(name, usual), *_reservations(case)), bold=True)
    page.text(sentences(_first_year(usual), _tariff(case)))
    if room.picture:
        options = [*_options(usual, on_network=True)[:1], *_options(usual, on_network=False)[: room.rows // 2]]
        costs = [
            (tr("Heat network"), round(usual.options[options[0]].total_cost), PLAIN),
            *((short(label), round(usual.options[label].total_cost), BESIDE) for label in options[1:]),
        ]
        page.charts(bars(tr("Full cost for {building}", building=quoted(name)), tr("EUR a year"), costs, room))
    shown = by_count[: max(room.rows // 2, 1)]
    if len(by_count) > 1:
        header = [
            tr("Building (number)"),
            tr("Network\nEUR a year"),
            tr("Cheapest own heating"),
            tr("Its cost\nEUR a year"),
            tr("Extra on the network"),
        ]
        page.table("", header, (_row(*item) for item in shown), [WHOLE, TEXT, WHOLE, DIFFERENCE], spans=[2, 5, 2, 2])
    page.note(
        sentences(
            tr(
                "These are full costs for a whole building with {vat} VAT: purchase or connection less grants, upkeep, "
                "energy and CO2 price, as a mean over all years. A heating of one's own is counted as newly bought.",
                vat=rate(result.study.settings.vat_rate),
            ),
            tr('"Households" has the other buildings.') if len(shown) < len(by_count) else "",
        )
    )


def _are_compared(case: Case) -> bool:
    households = case.result.households
    return bool(households and _are_supplied(case) and _options(next(iter(households.values())), on_network=False))


def _are_supplied(case: Case) -> bool:
    components = case.result.components
    return any(components[one.label].energy for one in household_demands(case.result.study) if one.label in components)


def _why_not(case: Case) -> str:
    if "heat" not in case.result.delivered:
        return tr("This plan supplies no household with heat, so there is nothing to compare.")
    if not _are_supplied(case):
        return tr("The heat goes to other customers than the buildings that were studied, so these are not compared.")
    return tr(
        "This study does not compare what a household pays. For that, the planner lists typical buildings on the "
        'sheet "{buildings}" of the study, and the heatings that they could buy instead on the sheet "{heatings}".',
        buildings=word("buildings"),
        heatings=word("house_heating"),
    )


def _options(household: Household, *, on_network: bool) -> list[str]:
    """From the cheapest."""
    return [label for label in household.ranked() if household.options[label].is_network == on_network]


def _rivals(household: Household) -> tuple[float, str, float]:
    """EUR/a on the network, the cheapest heating of its own, and its EUR/a."""
    network, own = (_options(household, on_network=side)[0] for side in (True, False))
    return household.options[network].total_cost, own, household.options[own].total_cost


def _extra(household: Household) -> int:
    """EUR/a that the network costs more, as the rounded figures give it."""
    network, _, own = _rivals(household)
    return round(network) - round(own)


def _is_close(household: Household) -> bool:
    network, _, own = _rivals(household)
    return 0 < abs(_extra(household)) < CLOSE * min(abs(network), abs(own))


def _row(name: str, household: Household) -> list[object]:
    network, label, own = _rivals(household)
    count = household.building.count
    return [f"{short(name, NAME_WIDTH)} ({count})", round(network), short(label), round(own), _extra(household)]


def _against_its_own(name: str, household: Household) -> str:
    (network, label, _), extra = _rivals(household), _extra(household)
    cost = tr(
        "A building of the group {building}, which needs {heat} kWh of heat a year, pays {cost:,.0f} EUR a year on "
        "the network.",
        building=quoted(name),
        heat=figure(household.building.house.heat),
        cost=network,
    )
    if extra > 0:
        text = N_("That is {sum:,} EUR more than with the cheapest heating of its own, {heating}.")
    elif extra < 0:
        text = N_("That is {sum:,} EUR less than with the cheapest heating of its own, {heating}.")
    else:
        text = N_("That is the same as with the cheapest heating of its own, {heating}.")
    doubt = tr("That difference is too small to rely on.") if _is_close(household) else ""
    return sentences(cost, tr(text, sum=abs(extra), heating=quoted(label)), doubt)


def _first_year(household: Household) -> str:
    network, own = (household.options[_options(household, on_network=side)[0]] for side in (True, False))
    if all(round(cost.first_year.total) == round(cost.total_cost) for cost in (network, own)):
        return ""
    return tr(
        "In the first year it is {network:,.0f} EUR on the network and {own:,.0f} EUR with that heating.",
        network=network.first_year.total,
        own=own.first_year.total,
    )


def _tariff(case: Case) -> str:
    result = case.result
    tariff, gross = result.household_tariff, 1 + result.study.settings.vat_rate
    prices = [tr("{price} a kWh", price=exact_cents(gross * tariff.energy_price))]
    for price, text in (
        (tariff.base_price, N_("{price} a year")),
        (tariff.capacity_price, N_("{price} a year for each kW")),
        (tariff.connection_fee, N_("{price} once for the connection")),
    ):
        prices += [tr(text, price=tr("{sum:,.0f} EUR", sum=gross * price))] if price else []
    demands = household_demands(result.study)
    if tariffs_differ(result.study, result.business_case, demands):
        text = N_("At the start the network charges its customers an average of {prices}, with VAT.")
    else:
        text = N_("At the start the network charges {prices}, with VAT.")
    return sentences(
        tr(text, prices=listed(prices, len(prices))),
        tr("No price is set yet, so this is the one that just covers the cost.") if tariff.is_break_even else "",
        price_course(case, {year: gross * price for year, price in heat_prices(result, demands).items()}),
    )
