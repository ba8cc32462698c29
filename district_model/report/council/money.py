"""What it costs and who pays: the investment, the yearly cost and the price of heat."""

from collections.abc import Iterator

import numpy as np

from district_model.core.messages import N_, tr
from district_model.report.canvas import WHOLE, Canvas
from district_model.report.council.case import LEAST_SUM, Case
from district_model.report.council.drawing import INCOME, PLAIN, bars
from district_model.report.council.fitting import Room
from district_model.report.council.wording import (
    PRODUCTS,
    cents,
    euros,
    exact_cents,
    listed,
    percent,
    rounded_parts,
    rounded_to,
    sentences,
    years,
)
from district_model.results.business import CashFlowGroup
from district_model.results.result import Result

COST_GROUPS = {
    CashFlowGroup.INVESTMENT: N_("Interest and depreciation"),
    CashFlowGroup.UPKEEP: N_("Upkeep and operation"),
    CashFlowGroup.ENERGY: N_("Energy bought"),
    CashFlowGroup.CO2_PRICE: N_("CO2 price"),
    CashFlowGroup.OTHER_SALES: N_("Energy fed in"),
    CashFlowGroup.GRANTS: N_("Grants, spread over the years"),
    CashFlowGroup.PREMIUMS: N_("Running funding, less levies"),
}
LEAST_COVER = 0.9995  # more rounds to all


def write_money(page: Canvas, case: Case, room: Room) -> None:
    _write_investment(page, case, room)
    _write_yearly_cost(page, case, room)
    if case.result.delivered and (paragraphs := list(filter(None, (_price(case), _funding_gap(case.result))))):
        page.heading(tr("Whether the income covers the cost"))
        for paragraph in paragraphs:
            page.text(paragraph)
    page.note(
        tr(
            "All amounts on this page are without VAT. Investments are in the prices of their year. A present value "
            "is what all later payments are worth at the start, after interest."
        )
    )


def kwh_verdict(case: Case) -> str:
    """Today's cost is set against all cost, so not where other carriers bear a part of that."""
    cost, today = case.result.lcoe, case.result.reference_lcoe
    if cost is None or today is None or case.carriers != ["heat"]:
        return sentences(*_each_kwh(case))
    return tr(
        "A kilowatt hour (kWh) of heat costs {cost}, against {today} if today's supply is kept.",
        cost=cents(cost, today),
        today=cents(today, cost),
    )


def _each_kwh(case: Case) -> Iterator[str]:
    for at, carrier in enumerate(case.carriers):
        text = N_("One of {product} costs {cost}.") if at else N_("A kilowatt hour (kWh) of {product} costs {cost}.")
        yield tr(text, product=tr(PRODUCTS[carrier]), cost=cents(case.result.lcoe_by_carrier[carrier]))


def price_verdict(case: Case) -> str:
    result = case.result
    if result.profit is None or not result.delivered:
        return ""
    if abs(result.profit) < LEAST_SUM:
        if result.funding_account.total.net >= LEAST_SUM:
            return tr("At the planned prices and with the funding, the operator just covers its cost.")
        return tr("At the planned prices, the operator just covers its cost.")
    if result.profit > 0:
        return tr("At the planned prices, the operator is left with {sum} a year before tax.", sum=euros(result.profit))
    return tr("At the planned prices, the operator makes a loss of {sum} a year.", sum=euros(-result.profit))


def _profit(case: Case) -> str:
    result, verdict = case.result, price_verdict(case)
    if not verdict or abs(result.profit or 0) < LEAST_SUM:
        return verdict
    horizon, worth = years(result.study.settings.horizon_years), euros(abs(result.npv or 0))
    if (result.npv or 0) > 0:
        return sentences(
            verdict, tr("Over {years}, that surplus has a present value of {sum}.", years=horizon, sum=worth)
        )
    return sentences(verdict, tr("Over {years}, that loss has a present value of {sum}.", years=horizon, sum=worth))


def _write_investment(page: Canvas, case: Case, room: Room) -> None:
    result, payers = case.result, case.payers
    if result.investment < LEAST_SUM:
        page.text(tr("No investment is counted in this plan."), bold=True)
        return
    page.text(tr("The investment is {investment}.", investment=euros(result.investment)), bold=True)
    parts = [
        (tr("Grants"), payers.grants),
        (tr("One-off fees of the customers"), payers.fees),
        (tr("Borrowed money"), payers.loans),
        (tr("The owners' own money"), payers.equity),
        (tr("Not yet covered") if payers.uncovered > 0 else tr("Less what is kept as a reserve"), payers.uncovered),
    ]
    names, exact = zip(*((name, paid) for name, paid in parts if abs(paid) >= LEAST_SUM / len(parts)), strict=True)
    sums, shares = rounded_parts(exact), rounded_to(1, [100 * paid / result.investment for paid in exact])
    page.table(
        "",
        [tr("Who pays for it"), "EUR", tr("Share")],
        ([name, paid, share / 100] for name, paid, share in zip(names, sums, shares, strict=True)),
        [WHOLE, "0 %"],
        total=[tr("Investment"), sum(sums), 1.0],
        spans=[6, 5],
    )
    bought = np.flatnonzero(payers.by_year >= LEAST_SUM).tolist()
    has_chart = room.picture and 1 < len(bought) <= room.rows // 2
    by_year = [tr("{sum} in {year}", sum=euros(payers.by_year[at]), year=case.year(at)) for at in bought]
    when = "" if has_chart else tr("It falls due as follows: {sums}.", sums=listed(by_year, room.rows))
    if len(bought) == 1:
        when = tr("All of it falls due in {year}.", year=case.year(bought[0]))
    if remarks := sentences(when, *_beside_the_investment(case)):
        page.heading("")
        page.text(remarks)
    if has_chart:
        sums = rounded_parts([payers.by_year[at] for at in bought])
        paid = [(case.year(at), own, PLAIN) for at, own in zip(bought, sums, strict=True)]
        page.charts(bars(tr("Investment by year"), "EUR", paid, room))


def _beside_the_investment(case: Case) -> Iterator[str]:
    result, payers = case.result, case.payers
    if payers.uncovered >= LEAST_SUM and not result.study.financing:
        yield tr("The study does not say yet how the part that is not covered is financed.")
    elif payers.uncovered >= LEAST_SUM:
        yield tr("What is not yet covered must come from loans, own money or later income.")
    if payers.replacements >= LEAST_SUM:
        yield tr("Replacing worn-out parts later takes another {sum}.", sum=euros(payers.replacements))
    if result.financing and result.npv is not None and (short := -result.financing.lowest_cash_balance) >= LEAST_SUM:
        yield tr("At its lowest, the operator's account is overdrawn by {sum}.", sum=euros(short))
    cover = result.financing.debt_service_cover if result.financing and result.npv is not None else None
    if cover is not None and cover < LEAST_COVER:
        yield tr(
            "In the worst year, the surplus from operation pays only {share} of the interest and repayment.",
            share=percent(max(cover, 0)),
        )
    if result.has_levelised_investment:
        yield tr("For some plants only a yearly cost is known, so their investment is derived from that.")


def _write_yearly_cost(page: Canvas, case: Case, room: Room) -> None:
    result, horizon = case.result, years(case.result.study.settings.horizon_years)
    page.heading(tr("The yearly cost"))
    if result.total_cost > -LEAST_SUM:
        text = N_(
            "After any funding, the supply costs {sum} a year, as a mean over {years} with interest and rising prices."
        )
    else:
        text = N_("Funding and other income exceed all cost by {sum} a year, as a mean over {years} with interest.")
    page.text(sentences(tr(text, sum=euros(abs(result.total_cost)), years=horizon), *_cost_of_a_kwh(case)))
    costs = dict.fromkeys(COST_GROUPS, 0.0)
    for line in result.ledger:
        costs[result.business_case.group_of(line)] += line.cost
    shown = {group: cost for group, cost in costs.items() if abs(cost) >= LEAST_SUM}
    parts = list(zip((tr(COST_GROUPS[group]) for group in shown), rounded_parts(list(shown.values())), strict=True))
    title, unit = tr("What the yearly cost consists of"), tr("EUR a year")
    if room.picture and len(parts) > 1:
        page.charts(bars(title, unit, [(name, cost, PLAIN if cost > 0 else INCOME) for name, cost in parts], room))
    else:
        page.table("", [title, unit], parts, spans=11)


def _cost_of_a_kwh(case: Case) -> Iterator[str]:
    result = case.result
    yield from _each_kwh(case)
    if set(result.delivered) == {"heat"}:
        yield tr("That is the cost of making and delivering it, not the price that customers pay.")
    elif result.lcoe is not None:
        yield tr('"Summary" also puts all cost on the heat alone, which gives {cost}.', cost=cents(result.lcoe))
    if case.leaves_buildings_out:
        yield tr("The heating of buildings that are not connected is not included.")


def _price(case: Case) -> str:
    result, business = case.result, case.result.business_case
    if (needed := result.break_even_price) is None:
        return _profit(case) or tr("No prices are set, so this is not known.")
    has_fees = business.has_base_fees or case.payers.fees >= LEAST_SUM
    planned, price = exact_cents(business.heat_price), exact_cents(needed)
    if not business.has_prices:
        given = tr("No price for heat is set yet.")
    elif has_fees:
        given = tr("Heat is to be sold at {price} a kWh in the first year, plus fixed charges.", price=planned)
    else:
        given = tr("Heat is to be sold at {price} a kWh in the first year.", price=planned)
    if result.aid_follows_cost:  # another price would change the aid, so the one that breaks even says nothing
        covering = tr("The funding is cut to what the project lacks, so it changes with this price.")
    elif needed <= 0:
        covering = tr("The other income would cover the cost even if the kWh were free.")
    elif has_fees:
        covering = tr("With the same fixed charges, {price} in the first year would just cover the cost.", price=price)
    else:
        covering = tr("A price of {price} a kWh in the first year would just cover the cost.", price=price)
    others = tr("The heat must also pay for the other energy, as far as that is not sold at its cost.")
    return sentences(given, covering, others if len(case.carriers) > 1 else "", _profit(case))


def _funding_gap(result: Result) -> str:
    if not any(result.funding.values()) and not result.gaps:
        return tr("No funding is counted.")
    if (gap := next(iter(result.gaps.values()), None)) is None:
        return ""
    if gap.given is not None:
        return tr(
            "The funding gap is given as {sum}. It is what the project lacks without the funding, and the most that "
            "this pays.",
            sum=euros(gap.gap),
        )
    if gap.gap < LEAST_SUM:
        return tr("The project pays for itself by this estimate, so funding that needs a funding gap is not counted.")
    return tr(
        "Without the funding that is tied to it, the project would lack an estimated {sum} (present value). This is "
        "the funding gap, and the most that such funding pays.",
        sum=euros(gap.gap),
    )
