"""The answer in a few sentences: what is planned, what it brings, and whether it pays."""

from district_model.core.messages import tr
from district_model.report.canvas import Canvas
from district_model.report.council.case import CLOSE, LEAST_SUM, Case
from district_model.report.council.co2 import co2_verdict, without_co2
from district_model.report.council.fitting import Room
from district_model.report.council.households import household_verdict
from district_model.report.council.money import kwh_verdict, price_verdict
from district_model.report.council.scenarios import which_scenario
from district_model.report.council.wording import MILLION, PRODUCTS, euros, figure, listed, sentences
from district_model.results.networks import levelised_rate
from district_model.results.result import Result

ROUNDING = 1e-9


def write_answer(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    if result.status == "draft":
        page.text(tr("This is a draft from a rough calculation. Ask for a full one before you decide."), alert=True)
    what = _network(case) or _supply(case)
    page.text(sentences(what, _investment(case), _against_no_network(result) or price_verdict(case)), bold=True)
    if result.delivered:
        operator = price_verdict(case) if _against_no_network(result) else ""
        co2 = sentences(co2_verdict(case), without_co2(case))
        for point in filter(None, (kwh_verdict(case), operator, household_verdict(case), co2)):
            page.text(f"• {point}")
    if len(case.outcomes) > 1:
        page.text(which_scenario(case))
    page.note(
        tr(
            "Figures for a year or a kWh are means over all years. They count interest, rising prices and funding, "
            "but no VAT. Page 4 says what was assumed and what was not checked."
        )
    )


def _supply(case: Case) -> str:
    def amount(carrier: str) -> str:
        energy, product = case.result.delivered[carrier], tr(PRODUCTS[carrier])
        if energy >= MILLION:
            return tr("{amount} million kWh of {product}", amount=figure(energy / 1e6), product=product)
        return tr("{amount} kWh of {product}", amount=figure(energy), product=product)

    if not (amounts := list(map(amount, case.carriers))):
        return tr("This plan supplies nobody with energy.")
    return tr("The plan supplies {amounts} a year.", amounts=listed(amounts, len(amounts)))


def _network(case: Case) -> str:
    networks = case.result.networks.values()
    if not networks:
        return ""
    if case.connects_nobody:
        if any(network.plan.prices is None or network.plan.prices.most_heat == 0 for network in networks):
            return tr("No building is connected to a heat network in this plan.")
        return tr("No heat network was found that pays against a heating in each building, so none is planned.")
    metres = sum(network.route_length for network in networks)
    values = {
        "length": f"{figure(metres / 1000, 2)} km" if metres >= 1000 else f"{figure(metres, 2)} m",
        "connected": case.result.connected,
        "buildings": sum(network.buildings for network in networks),
    }
    if values["buildings"] == 1:
        return tr("The plan supplies one building with heat through {length} of pipeline.", length=values["length"])
    if any(levelised_rate(network.study, network.label) < network.rate * (1 - ROUNDING) for network in networks):
        return tr(
            "When complete, the network supplies {connected:,} of {buildings:,} buildings through {length} of "
            "pipeline.",
            **values,
        )
    return tr(
        "The plan supplies {connected:,} of {buildings:,} buildings with heat through {length} of pipeline.", **values
    )


def _investment(case: Case) -> str:
    investment, grants = case.result.investment, case.payers.grants
    if investment < LEAST_SUM:
        return tr("No investment is counted in this plan.")
    if grants < LEAST_SUM:
        return tr("The investment is {investment}.", investment=euros(investment))
    return tr(
        "The investment is {investment}, towards which grants of {grants} are expected.",
        investment=euros(investment),
        grants=euros(grants),
    )


def _against_no_network(result: Result) -> str:
    if not result.connected or (saving := result.network_saving) is None:
        return ""
    if abs(saving) < LEAST_SUM:
        return tr("All in all, the network costs the same as a heating in each building.")
    if saving < 0:
        verdict = tr(
            "All in all, the network costs {sum} a year more than a heating in each building.", sum=euros(-saving)
        )
    else:
        verdict = tr(
            "All in all, the network costs {sum} a year less than a heating in each building.", sum=euros(saving)
        )
    replaced = sum(network.own_heating_replaced for network in result.networks.values())
    is_close = abs(saving) < CLOSE * replaced
    return sentences(verdict, tr("That difference is too small to rely on.") if is_close else "")
