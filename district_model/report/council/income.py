"""Whether the income covers the cost: on average, and in the years that the average hides."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from district_model.core.messages import N_, tr
from district_model.report.canvas import Canvas
from district_model.report.council.case import LEAST_SUM, Case
from district_model.report.council.fitting import Room
from district_model.report.council.wording import euros, exact_cents, listed, quoted, rate, sentences, years
from district_model.results.customers import heat_prices, prices_differ
from district_model.results.funding_gap import FundingGap
from district_model.results.lean_years import last_funded_years, profit_without_residual_value, running_deficits
from district_model.results.result import Result

MOST_NAMES = 2


def operator_verdict(case: Case) -> str:
    """For the first page. Good news comes with what it hides."""
    if not (verdict := _mean_verdict(case)) or case.makes_a_loss:
        return verdict
    return sentences(verdict, overdraft(case), _residual_value(case), _lean_years(case))


def write_income(page: Canvas, case: Case, room: Room) -> None:
    if not case.result.delivered:
        return
    page.heading(tr("Whether the income covers the cost"))
    profit = _profit(case) if room.rows > 1 else _mean_verdict(case)  # the first page has the rest
    for paragraph in filter(None, (_price(case), profit, sentences(*_funding(case)))):
        page.text(paragraph)


def overdraft(case: Case) -> str:
    if not (financing := case.result.financing) or case.overdraft < LEAST_SUM:
        return ""
    if financing.is_equity_assumed and financing.equity[0] >= LEAST_SUM:
        text = N_(
            "Even if the owners put in {equity} at the start, the operator's account is overdrawn by up to {sum}."
        )
    else:
        text = N_("With the planned financing, the operator's account is overdrawn by up to {sum}.")
    return tr(text, equity=euros(financing.equity[0]), sum=euros(case.overdraft))


def bridging(case: Case) -> str:
    if case.payers.largest_gap - max(case.payers.uncovered, 0) < LEAST_SUM:
        return ""
    return tr(
        "Some money for the investment comes only after it is needed, so up to {sum} must be bridged.",
        sum=euros(case.payers.largest_gap),
    )


def planned_course(case: Case) -> str:
    result = case.result
    return "" if result.profit is None else price_course(case, heat_prices(result, result.study.customers("heat")))


def price_course(case: Case, prices: Mapping[int, float]) -> str:
    """From the price of each year. It names the one that is furthest from the first."""
    if len(set(map(exact_cents, prices.values()))) < 2:
        return ""
    first, *_, last = prices.values()
    year = max(prices, key=lambda year: round(abs(prices[year] - first), 9))
    if exact_cents(last) == exact_cents(prices[year]):
        text = N_("The price of heat goes from {first} a kWh at the start to {then} in {year}.")
    else:
        text = N_("The price of heat goes from {first} a kWh at the start to {then} in {year}, and ends at {last}.")
    return tr(
        text, first=exact_cents(first), then=exact_cents(prices[year]), year=case.year(year), last=exact_cents(last)
    )


def _mean_verdict(case: Case) -> str:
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


def _residual_value(case: Case) -> str:
    if case.makes_a_loss or (loss := -profit_without_residual_value(case.result)) < LEAST_SUM:
        return ""
    return tr(
        "What was built counts as still worth {value} at the end; without that, the operator loses {sum} a year.",
        value=euros(case.payers.residual_value),
        sum=euros(loss),
    )


def _lean_years(case: Case) -> str:
    if not (deficits := running_deficits(case.result)):
        return ""
    return tr(
        "The running income falls short of the running cost {when}, by up to {sum} a year.",
        when=listed(list(_spans(case, list(deficits))), MOST_NAMES + 1),
        sum=euros(max(deficits.values())),
    )


def _spans(case: Case, passed: Sequence[int]) -> Iterator[str]:
    for _, run in groupby(passed, key=lambda year: year - passed.index(year)):
        first, last = min(own := list(run)), max(own)
        if first == last:
            yield tr("in {year}", year=case.year(first))
        elif last == case.result.study.settings.horizon_years - 1:
            yield tr("from {year} on", year=case.year(first))
        else:
            yield tr("from {first} to {last}", first=case.year(first), last=case.year(last))


def _profit(case: Case) -> str:
    if not (verdict := _mean_verdict(case)):
        return ""
    result, worth = case.result, ""
    if abs(result.profit or 0) >= LEAST_SUM:
        if case.makes_a_loss:
            text = N_("Over {years}, that loss has a present value of {sum}.")
        else:
            text = N_("Over {years}, that surplus has a present value of {sum}.")
        worth = tr(text, years=years(result.study.settings.horizon_years), sum=euros(abs(result.npv or 0)))
    return sentences(verdict, worth, _residual_value(case), _lean_years(case))


def _price(case: Case) -> str:
    result, business = case.result, case.result.business_case
    if (needed := result.break_even_price) is None:
        return tr("No prices are set, so this is not known.") if result.profit is None else ""
    has_fees = business.has_base_fees or case.payers.fees >= LEAST_SUM
    course = price_course(case, heat_prices(result, result.study.customers("heat")))
    if business.has_prices:
        parts = [_planned_price(result, has_fees=has_fees), course, _covering(result, needed, has_fees=has_fees)]
        if course and needed > 0 and not _aid_follows_price(result):
            parts.append(tr("That price would have to change in the same proportion."))
    else:
        covering = _covering(result, needed, has_fees=has_fees)
        parts = [tr("No price for heat is set yet."), covering, course if needed > 0 else ""]
    if len(case.carriers) > 1:
        parts.append(tr("The heat must also pay for the other energy, as far as that is not sold at its cost."))
    return sentences(*parts)


def _planned_price(result: Result, *, has_fees: bool) -> str:
    price = exact_cents(result.business_case.heat_price)
    if prices_differ(result):
        price = tr("an average of {price}", price=price)
    if has_fees:
        return tr("Heat is to be sold at {price} a kWh in the first year, plus fixed charges.", price=price)
    return tr("Heat is to be sold at {price} a kWh in the first year.", price=price)


def _covering(result: Result, needed: float, *, has_fees: bool) -> str:
    if _aid_follows_price(result):  # another price would change the aid, so the one that breaks even says nothing
        return tr("The funding is cut to what the project lacks, so it changes with this price.")
    if needed <= 0:
        return tr("The other income would cover the cost even if the kWh were free.")
    if has_fees:
        text = N_("With the same fixed charges, {price} in the first year would just cover the cost.")
    else:
        text = N_("A price of {price} a kWh in the first year would just cover the cost.")
    unfunded = tr("That is without the funding that needs a funding gap.") if result.aid_follows_cost else ""
    return sentences(tr(text, price=exact_cents(needed)), unfunded)


def _aid_follows_price(result: Result) -> bool:
    """An aid that is cut to nothing does not."""
    return any(gap.binds_as_estimated and gap.paid >= LEAST_SUM for gap in result.gaps.values())


def _funding(case: Case) -> Iterator[str]:
    result = case.result
    if gap := next((gap for gap in result.gaps.values() if gap.by_the_rates >= LEAST_SUM), None):
        yield _funding_gap(gap)
        settings = result.study.settings
        if gap.given is None and (gap.years, gap.rate) != (settings.horizon_years, settings.interest_rate):
            text = N_("Unlike the other figures, the gap is worked out over {years} at {interest} interest.")
            yield tr(text, years=years(gap.years), interest=rate(gap.rate))
    elif not any(result.funding.values()):
        yield tr("No funding is counted.")
    ends = [
        tr("{name} after {year}", name=quoted(label), year=case.year(year))
        for label, year in last_funded_years(result).items()
    ]
    if ends:
        yield tr("Running funding ends: {ends}.", ends=listed(ends, MOST_NAMES))


def _funding_gap(gap: FundingGap) -> str:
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
