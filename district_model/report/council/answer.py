"""The answer in a few sentences: what is planned, what it brings, and whether it pays."""

from district_model.core.messages import tr
from district_model.report.canvas import Canvas
from district_model.report.council.case import CLOSE, LEAST_SUM, Case
from district_model.report.council.co2 import co2_verdict
from district_model.report.council.fitting import Room
from district_model.report.council.households import household_verdict
from district_model.report.council.money import kwh_verdict, price_verdict
from district_model.report.council.scenarios import which_scenario
from district_model.report.council.wording import euros, figure, sentences
from district_model.results.result import Result


def write_answer(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    if result.status == "draft":
        page.text(tr("This is a draft from a rough calculation. Ask for a full one before you decide."), alert=True)
    page.text(sentences(_network(case), _investment(case)), bold=True)
    if result.delivered:
        page.text(sentences(kwh_verdict(case), co2_verdict(case)), bold=True)
    if whether_it_pays := sentences(_against_no_network(result), household_verdict(case), price_verdict(case)):
        page.text(whether_it_pays, bold=True)
    if len(case.outcomes) > 1:
        page.text(which_scenario(case))
    page.note(
        tr(
            "Costs are without VAT and after funding, as a mean over all years with interest and rising prices. "
            "Page 4 says what was assumed and what was not checked."
        )
    )


def _network(case: Case) -> str:
    networks = case.result.networks.values()
    if not networks:
        return ""
    if case.connects_nobody:
        return tr("No building is connected to a heat network in this plan.")
    metres = sum(network.route_length for network in networks)
    values = {
        "length": f"{figure(metres / 1000, 2)} km" if metres >= 1000 else f"{figure(metres, 2)} m",
        "connected": case.result.connected,
        "buildings": sum(network.buildings for network in networks),
    }
    if values["buildings"] == 1:
        return tr("The plan supplies one building with heat through {length} of pipeline.", length=values["length"])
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
