"""The key figures of the scenarios. One that cannot be computed says why."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from district_model.core.messages import tr
from district_model.report.canvas import CHANGE, HUNDREDTHS, PERCENT, TENTHS, TEXT, WHOLE, Value, or_else, times
from district_model.report.names import CARRIERS
from district_model.report.remarks import status_text
from district_model.results.result import Result

INDENT = "   "  # of a figure that belongs to the one above it


@dataclass(frozen=True)
class KeyFigure:
    name: str
    format: str
    read: Callable[[Result], float | str | None]
    if_missing: str = ""  # why a scenario has none

    def number(self, result: Result) -> float | None:
        value = self.read(result)
        return None if isinstance(value, str) else value

    def cell(self, result: Result) -> Value:
        value = self.read(result)
        return Value(self.if_missing if value is None else value, self.format)

    def row(self, results: Sequence[Result]) -> list[object]:
        return [self.name, *map(self.cell, results)]


def key_figures(results: Sequence[Result]) -> list[KeyFigure]:
    """A figure that no scenario has or asks for is left out."""
    figures = (*_of_supply(results), *_of_networks(), *_of_business(results), *_of_delivery(results))
    return [figure for figure in figures if any(figure.read(result) is not None for result in results)]


def exchange_figures() -> list[KeyFigure]:
    return [
        KeyFigure(tr("Import, MWh/a"), TENTHS, lambda r: r.exchange.imported / 1000),
        KeyFigure(tr("Export, MWh/a"), TENTHS, lambda r: r.exchange.exported / 1000),
        KeyFigure(tr("Peak import, kW"), WHOLE, lambda r: r.exchange.peak_import),
        KeyFigure(tr("Peak export, kW"), WHOLE, lambda r: r.exchange.peak_export),
        KeyFigure(tr("Self-consumption"), PERCENT, lambda r: r.exchange.self_consumption, tr("no own power")),
        KeyFigure(tr("Self-sufficiency"), PERCENT, lambda r: r.exchange.self_sufficiency, tr("no use")),
    ]


def break_even_name(results: Sequence[Result]) -> str:
    if any(result.business_case.has_base_fees for result in results):
        return tr("Break-even heat price in the first year, on top of the base fees, ct/kWh")
    return tr("Break-even heat price in the first year, ct/kWh")


def key_note(results: Sequence[Result]) -> str:
    sentences = [
        tr("LCOE is all annual cost, with the CO2 price and less revenue and funding, over the heat delivered."),
        tr("Annual sums are levelised over the horizon, with all price rises."),
    ]
    if any(result.periods for result in results):
        sentences.append(
            tr(
                "With periods, energy and CO2 are the mean of all years, a size is the most that stands, and the "
                "LCOE discounts the heat like the cost."
            )
        )
    if any(set(result.delivered) - {"heat"} for result in results):
        sentences.append(
            tr("A carrier's part is the cost traced to its demands; heat also bears all cost that is not traced.")
        )
    if any(result.has_levelised_investment for result in results):
        sentences.append(
            tr("Where a new component has only an annual_cost, its investment is the present value of that cost.")
        )
    lacking = dict.fromkeys(label for r in results for label in r.allocation.without_primary_energy_factor)
    if lacking and any(map(_asks_for_fossil_fuel, results)):
        sentences.append(
            tr("For the primary energy, give a primary_energy_factor for {labels}.", labels=", ".join(lacking))
        )
    return " ".join(sentences)


def _of_supply(results: Sequence[Result]) -> Iterator[KeyFigure]:
    no_heat, none = tr("no heat"), tr("none")
    yield KeyFigure(tr("Cost of heat (LCOE), ct/kWh"), HUNDREDTHS, lambda r: times(r.lcoe, 100), no_heat)
    yield KeyFigure(INDENT + _against_todays_price(results), CHANGE, lambda r: r.lcoe_change, tr("nothing to compare"))
    yield KeyFigure(tr("CO2 emissions, t/a"), "#,##0", lambda r: r.emissions)
    yield KeyFigure(INDENT + _against_todays_co2(results), CHANGE, lambda r: r.emissions_change, tr("no reference"))
    yield KeyFigure(tr("Renewable share of heat"), PERCENT, lambda r: r.renewable_share, no_heat)
    yield KeyFigure(tr("Investment before grants, EUR"), WHOLE, lambda r: round(r.investment))
    yield KeyFigure(tr("Total cost after funding, EUR/a"), WHOLE, lambda r: r.total_cost)
    yield KeyFigure(tr("Funding less levies, EUR/a"), WHOLE, _funding, none)
    yield KeyFigure(INDENT + tr("of it, with open conditions (below)"), WHOLE, lambda r: r.funding_in_doubt, none)
    yield KeyFigure(_gap_name(results), WHOLE, lambda r: r.funding_gap, none)
    yield KeyFigure(tr("Saving by smart control, EUR/a"), WHOLE, _smart_control, tr("no rules"))
    yield KeyFigure(tr("Fossil fuel, as primary energy, MWh/a"), WHOLE, _fossil_fuel, tr("factors missing"))


def _of_networks() -> Iterator[KeyFigure]:
    def trench(result: Result) -> float | None:
        return sum(network.route_length for network in result.networks.values()) if result.networks else None

    none = tr("no network")
    yield KeyFigure(tr("Buildings connected"), "#,##0", lambda r: r.connected, none)
    yield KeyFigure(tr("Trench with service lines, m"), WHOLE, trench, none)
    yield KeyFigure(tr("Saving against no network, EUR/a"), WHOLE, lambda r: r.network_saving, tr("not known"))


def _of_business(results: Sequence[Result]) -> Iterator[KeyFigure]:
    no_price = tr("no heat price")
    yield KeyFigure(tr("Profit, levelised, EUR/a"), WHOLE, lambda r: r.profit, no_price)
    yield KeyFigure(tr("Net present value, EUR"), WHOLE, lambda r: r.npv, no_price)
    yield KeyFigure(tr("Internal rate of return"), PERCENT, _irr, no_price)
    if any(result.npv is not None for result in results):
        yield KeyFigure(break_even_name(results), HUNDREDTHS, lambda r: times(r.break_even_price, 100), tr("no heat"))
    if any(result.aid_follows_cost for result in results):  # the break-even price then repeats the typed one
        name = tr("Heat price at which all aid is paid, ct/kWh")
        yield KeyFigure(name, HUNDREDTHS, lambda r: times(r.full_aid_price, 100), tr("none"))
    yield KeyFigure(tr("Return on equity, after tax"), PERCENT, _return_on_equity, tr("no financing"))
    for name, digits, key in (
        (tr("Debt service cover in the worst year"), HUNDREDTHS, "debt_service_cover"),
        (tr("Lowest cash balance, EUR"), WHOLE, "lowest_cash_balance"),
    ):
        yield KeyFigure(name, digits, partial(_of_financing, key), tr("none"))


def _return_on_equity(result: Result) -> float | str | None:
    if (plan := result.financing) is None:
        return None
    if result.npv is None:
        return tr("no heat price")
    return or_else(plan.return_on_equity, tr("never pays back") if plan.has_outlay else tr("no equity at the start"))


def _of_financing(key: str, result: Result) -> float | None:
    return getattr(result.financing, key) if result.financing and result.npv is not None else None


def _gap_name(results: Sequence[Result]) -> str:
    is_estimated = any(gap.given is None for result in results for gap in result.gaps.values())
    return tr("Funding gap, an estimate, EUR") if is_estimated else tr("Funding gap, EUR")


def _of_delivery(results: Sequence[Result]) -> Iterator[KeyFigure]:
    yield KeyFigure(tr("Heat capacity, kW"), WHOLE, lambda r: r.heat_capacity or None, tr("none"))
    carriers = list(dict.fromkeys(carrier for result in results for carrier in result.delivered))
    for carrier in carriers:
        yield from _of_carrier(carrier, is_alone=carriers == ["heat"])
    yield KeyFigure(tr("Optimality gap"), TEXT, _optimality_gap)


def _of_carrier(carrier: str, *, is_alone: bool) -> Iterator[KeyFigure]:
    delivered = tr("{carrier} delivered, MWh/a", carrier=tr(CARRIERS[carrier]))
    yield KeyFigure(delivered, WHOLE, lambda r: times(r.delivered.get(carrier), 1e-3), tr("none"))
    if not is_alone:
        part = INDENT + tr("its part of the cost, ct/kWh")
        yield KeyFigure(part, HUNDREDTHS, lambda r: times(r.lcoe_by_carrier.get(carrier), 100), tr("none"))


def _against_todays_price(results: Sequence[Result]) -> str:
    prices = {(result.study.settings.reference_lcoe or 0, result.reference_lcoe or 0) for result in results}
    if len(prices) > 1:
        return tr("against today's price, levelised")
    today, levelised = (round(100 * price, 2) for price in prices.pop())
    if today == levelised:
        return tr("against {today:.2f} ct/kWh today", today=today)
    return tr("against {today:.2f} ct/kWh today, levelised {levelised:.2f}", today=today, levelised=levelised)


def _against_todays_co2(results: Sequence[Result]) -> str:
    tonnes = {result.study.settings.reference_emissions for result in results}
    if len(tonnes) > 1:
        return tr("against the reference")
    return tr("against {tonnes:,.0f} t/a today", tonnes=tonnes.pop() or 0)


def _funding(result: Result) -> float | None:
    return result.funding_account.total.net if result.funding else None


def _smart_control(result: Result) -> float | str | None:
    return or_else(result.smart_control, tr("no optimum found")) if result.status == "rules" else None


def _asks_for_fossil_fuel(result: Result) -> bool:
    return any(source.primary_energy_factor is not None for source in result.study.sources)


def _fossil_fuel(result: Result) -> float | str | None:
    return or_else(times(result.fossil_fuel, 1e-3), tr("factors missing")) if _asks_for_fossil_fuel(result) else None


def _irr(result: Result) -> float | str | None:
    if result.npv is None:
        return None
    if result.business_case.has_outlay:
        return or_else(result.irr, tr("never pays back"))
    return tr("no outlay at the start") if round(result.investment) else tr("nothing invested")


def _optimality_gap(result: Result) -> str:
    if result.penalties and result.gap is not None:
        return tr("not the aim")
    return tr("not known") if result.status == "feasible" and result.gap is None else status_text(result)
