"""What it costs and who pays: the investment, the yearly cost and the price of heat."""

from collections.abc import Iterator

import numpy as np

from district_model.core.messages import N_, tr
from district_model.report.canvas import WHOLE, Canvas
from district_model.report.council.case import LEAST_SUM, Case
from district_model.report.council.drawing import INCOME, PLAIN, bars
from district_model.report.council.fitting import Room
from district_model.report.council.income import bridging, overdraft, write_income
from district_model.report.council.wording import (
    PRODUCTS,
    cents,
    euros,
    listed,
    percent,
    quoted,
    rounded_parts,
    rounded_to,
    sentences,
    signed,
    years,
)
from district_model.results.business import CashFlowGroup
from district_model.results.customers import has_measures, saved_heat, share_beside_networks

COST_GROUPS = {
    CashFlowGroup.INVESTMENT: N_("Interest and depreciation"),
    CashFlowGroup.UPKEEP: N_("Upkeep and operation"),
    CashFlowGroup.ENERGY: N_("Energy bought"),
    CashFlowGroup.CO2_PRICE: N_("CO2 price"),
    CashFlowGroup.OTHER_SALES: N_("Energy fed in"),
    CashFlowGroup.GRANTS: N_("Grants, spread over the years"),
    CashFlowGroup.PREMIUMS: N_("Running funding, less levies"),
}
MOST_NAMES = 2
LEAST_COVER = 0.9995  # more rounds to all


def write_money(page: Canvas, case: Case, room: Room) -> None:
    _write_investment(page, case, room)
    _write_yearly_cost(page, case, room)
    write_income(page, case, room)
    page.note(
        tr(
            "All amounts on this page are without VAT. Investments are in the prices of their year. A present value "
            "is what all later payments are worth at the start, after interest."
        )
    )


def kwh_verdict(case: Case) -> str:
    """Today's cost is set against all cost, so not where other carriers bear a part of that."""
    result = case.result
    cost, today = result.lcoe, result.reference_lcoe
    if cost is None or today is None or case.carriers != ["heat"]:
        return sentences(*_each_kwh(case), *_in_a_kwh(case))
    rise = result.study.settings.heat_escalation
    kept = tr("with a cost that changes by {rate} a year", rate=signed(rise)) if rise else tr("at today's cost")
    if saved := saved_heat(result):  # fewer kWh bear the cost, so only the sums compare
        return tr(
            "Heat and saving measures together cost {cost} a year, against {today} without the measures if today's "
            "supply is kept {how}.",
            cost=euros(result.total_cost),
            today=euros(today * (result.levelised_delivery["heat"] + saved)),
            how=kept,
        )
    text = N_("A kilowatt hour (kWh) of heat costs {cost}, against {today} if today's supply is kept {how}.")
    return sentences(tr(text, cost=cents(cost, today), today=cents(today, cost), how=kept), *_in_a_kwh(case))


def no_investment(case: Case) -> str:
    if case.yearly_items:
        return tr("No investment is counted in this plan, but some items are given as a yearly cost only.")
    return tr("No investment is counted in this plan.")


def _each_kwh(case: Case) -> Iterator[str]:
    for at, carrier in enumerate(case.carriers):
        text = N_("One of {product} costs {cost}.") if at else N_("A kilowatt hour (kWh) of {product} costs {cost}.")
        yield tr(text, product=tr(PRODUCTS[carrier]), cost=cents(case.result.lcoe_by_carrier[carrier]))


def _in_a_kwh(case: Case) -> Iterator[str]:
    if len(case.carriers) > 1:
        text = N_("Every cost that cannot be traced to another product is put on the {product}.")
        yield tr(text, product=tr(PRODUCTS[case.carriers[0]]))
    if has_measures(case.result):
        yield tr("The kWh that are still needed also bear the cost of the saving measures.")
    if case.result.connected and share_beside_networks(case.result):
        yield tr("The cost of heat is the mean of all customers, not that of the network alone.")


def _write_investment(page: Canvas, case: Case, room: Room) -> None:
    result, payers = case.result, case.payers
    if result.investment < LEAST_SUM:
        page.text(no_investment(case), bold=True)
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
        [tr("Who pays for the investment"), "EUR", tr("Share")],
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
    yield bridging(case)
    if payers.replacements >= LEAST_SUM:
        yield tr("Replacing worn-out parts later takes another {sum}.", sum=euros(payers.replacements))
    yield overdraft(case)
    cover = result.financing.debt_service_cover if result.financing and result.npv is not None else None
    if cover is not None and cover <= 0:
        yield tr("In the worst year, the operation leaves nothing for interest and repayment.")
    elif cover is not None and cover < LEAST_COVER:
        yield tr(
            "In the worst year, the surplus from operation pays only {share} of the interest and repayment.",
            share=percent(cover),
        )
    if result.has_levelised_investment:
        yield tr("For some plants only a yearly cost is known, so their investment is derived from that.")
    if names := [quoted(label) for label in case.yearly_items]:
        yield tr(
            "The investment leaves out what is given as a yearly cost only: {names}.", names=listed(names, MOST_NAMES)
        )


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
    if case.carriers == ["heat"] and has_measures(result):
        yield tr("That is not the price that customers pay.")
    elif case.carriers == ["heat"]:
        yield tr("That is the cost of making and delivering it, not the price that customers pay.")
    yield from _in_a_kwh(case)
    if len(case.carriers) > 1 and result.lcoe is not None:
        yield tr('"Summary" also puts all cost on the heat alone, which gives {cost}.', cost=cents(result.lcoe))
    if case.leaves_buildings_out:
        yield tr("The heating of buildings that are not connected is not included.")
