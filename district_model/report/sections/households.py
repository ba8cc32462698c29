"""What the household pays: each type of building on the network, beside the heatings that it could own."""

from collections.abc import Callable, Mapping

from district_model.core.messages import tr
from district_model.economics.terms import CostKind
from district_model.report.canvas import PERCENT, TENTHS, TEXT, WHOLE, Canvas, Chart, Series
from district_model.report.colours import KIND_COLOURS
from district_model.report.sections.household_assumptions import option_name, write_assumptions
from district_model.results.households.comparison import Household
from district_model.results.households.costing import HouseholdCost, Parts
from district_model.results.result import Result
from district_model.results.tariff import Tariff

MOST_IN_DETAIL = 8  # types of building
CLOSE = 0.05  # a lead of less than this share says little, since the catalogue's costs are national means


def write_households(page: Canvas, result: Result) -> None:
    found, settings, tariff = result.households, result.study.settings, result.household_tariff
    page.text(_verdict(found), bold=True)
    page.text(
        tr(
            "This is a year's full cost of heating one building: its investment less the grant, its upkeep, its "
            "energy and its CO2 price. All of it includes {vat:g} % VAT.",
            vat=round(100 * settings.vat_rate, 6),
        )
    )
    page.text(_tariff(tariff, 1 + settings.vat_rate), alert=tariff.is_break_even)
    note = tr(
        "The equal yearly sum over {years} years at {interest:.1%} interest, with rising prices and replacements.",
        years=settings.horizon_years,
        interest=settings.interest_rate,
    )
    _write_totals(page, tr("Full cost, levelised"), found, lambda cost: cost.levelised, note)
    note = tr("The first year's bills, with the same yearly share of the investment and the grant.")
    _write_totals(page, tr("Full cost in the first year"), found, lambda cost: cost.first_year, note)
    largest = sorted(found, key=lambda name: -found[name].building.total_energy)[:MOST_IN_DETAIL]
    detailed = {name: household for name, household in found.items() if name in largest}
    if len(detailed) < len(found):
        page.note(tr("The details are those of the {count} rows that need the most heat.", count=len(detailed)))
    page.charts(*(_chart(name, household) for name, household in detailed.items()))
    for name, household in detailed.items():
        _write_parts(page, name, household)
    write_assumptions(page, result.study, found, detailed)


def _verdict(found: Mapping[str, Household]) -> str:
    if all(cost.is_network for household in found.values() for cost in household.options.values()):
        return tr("No row of the sheet house_heating is a heating of one's own, so only the network is shown.")
    on_network = (one for one in found.values() if one.options[one.cheapest].is_network)
    return tr(
        "The network is the cheapest heating for {count:,} of {buildings:,} buildings.",
        count=sum(one.building.count for one in on_network),
        buildings=sum(one.building.count for one in found.values()),
    )


def _tariff(tariff: Tariff, gross: float) -> str:
    prices = [tr("{price:.2f} ct/kWh", price=100 * gross * tariff.energy_price)]
    if tariff.base_price:
        prices.append(tr("{price:,.0f} EUR/a for each building", price=gross * tariff.base_price))
    if tariff.capacity_price:
        prices.append(tr("{price:,.2f} EUR/a for each kW", price=gross * tariff.capacity_price))
    if tariff.connection_fee:
        prices.append(tr("{price:,.0f} EUR once for the connection", price=gross * tariff.connection_fee))
    text = tr("In the first year the network charges, with VAT: {prices}.", prices="; ".join(prices))
    if tariff.is_break_even:
        text += " " + tr("The workbook gives no heat price, so this is the break-even price, without any margin.")
    return text


def _write_totals(
    page: Canvas, title: str, found: Mapping[str, Household], parts: Callable[[HouseholdCost], Parts], note: str
) -> None:
    options = next(iter(found.values())).options
    names = [option_name(label, cost) for label, cost in options.items()]

    def row(name: str, household: Household) -> list[object]:
        totals = [(parts(cost).total, cost.heat) for cost in household.options.values()]
        return [name, _cheapest(household, parts), *(n for total, heat in totals for n in (total, 100 * total / heat))]

    page.table(
        title,
        [tr("Building"), tr("Cheapest"), *(f"{name}\n{unit}" for name in names for unit in ("EUR/a", "ct/kWh"))],
        (row(name, household) for name, household in found.items()),
        [TEXT, *[WHOLE, TENTHS] * len(names)],
        spans=[3, *[1, 1] * len(names)],
        note=note,
    )


def _cheapest(household: Household, parts: Callable[[HouseholdCost], Parts]) -> str:
    """Against the network, or if that wins, against the best heating of one's own."""
    first, *others = household.ranked(lambda cost: parts(cost).total)
    rivals = [label for label in others if household.options[label].is_network != household.options[first].is_network]
    ranked = [first, *(rivals or others)[:1]]
    names = [option_name(label, household.options[label]) for label in ranked]
    if len(ranked) == 1:
        return names[0]
    least, following = (parts(household.options[label]).total for label in ranked)
    if following - least < CLOSE * abs(least):
        return tr(
            "{first}, but only {lead:,.0f} EUR/a below {second}",
            first=names[0],
            second=names[1],
            lead=round(following) - round(least),
        )
    return tr(
        "{first}, {lead:,.0f} EUR/a below {second}",
        first=names[0],
        second=names[1],
        lead=round(following) - round(least),
    )


def _chart(name: str, household: Household) -> Chart:
    """The grant is taken off the capital, so that each bar is as long as its full cost."""
    parts = [cost.levelised for cost in household.options.values()]
    layers = [
        Series(tr("Capital less grant"), [one.capital + one.grant for one in parts], KIND_COLOURS[CostKind.CAPITAL]),
        Series(tr("Upkeep"), [one.upkeep for one in parts], KIND_COLOURS[CostKind.MAINTENANCE]),
        Series(tr("Energy"), [one.energy for one in parts], KIND_COLOURS[CostKind.ELECTRICITY]),
        Series(tr("CO2 price"), [one.co2 for one in parts], KIND_COLOURS[CostKind.CO2_PRICE]),
    ]
    names = [option_name(label, cost) for label, cost in household.options.items()]
    return Chart("bar", tr("{building}: full cost, levelised", building=name), names, layers, "EUR/a")


def _write_parts(page: Canvas, name: str, household: Household) -> None:
    dwellings = household.building.house.dwellings
    page.table(
        tr("{building}: the parts of the levelised cost", building=name),
        [
            tr("Heating"),
            tr("Investment\nEUR"),
            tr("Grant rate"),
            tr("Grant\nEUR"),
            tr("Capital\nEUR/a"),
            tr("Grant\nEUR/a"),
            tr("Upkeep\nEUR/a"),
            tr("Energy\nEUR/a"),
            tr("CO2 price\nEUR/a"),
            tr("Full cost\nEUR/a"),
            tr("A dwelling\nEUR/month"),
        ],
        (
            [
                option_name(label, cost),
                cost.investment,
                cost.grant_terms.rate or None,
                cost.grant,
                *cost.levelised,
                cost.total_cost,
                cost.total_cost / 12 / dwellings if dwellings else None,
            ]
            for label, cost in household.options.items()
        ),
        [WHOLE, PERCENT, *[WHOLE] * 8],
        note=_ceilings(household),
    )


def _ceilings(household: Household) -> str:
    return " ".join(
        tr("{heating}: the grant is on {eligible:,.0f} EUR at most.", heating=label, eligible=cost.grant_terms.eligible)
        for label, cost in household.options.items()
        if cost.grant and cost.grant_terms.eligible < cost.investment
    )
