"""The answer in a few sentences: what is planned, what it brings, and whether it pays."""

from collections.abc import Iterator

from district_model.core.messages import N_, tr
from district_model.report.canvas import Canvas
from district_model.report.council.case import CLOSE, LEAST_SUM, Case
from district_model.report.council.co2 import co2_verdict, without_co2
from district_model.report.council.fitting import Room
from district_model.report.council.households import household_verdict
from district_model.report.council.income import bridging, operator_verdict, planned_course
from district_model.report.council.money import kwh_verdict, no_investment
from district_model.report.council.scenarios import which_scenario
from district_model.report.council.wording import MILLION, PRODUCTS, euros, figure, listed, percent, quoted, sentences
from district_model.results.customers import share_beside_networks
from district_model.results.networks import levelised_rate
from district_model.results.result import Result

ROUNDING = 1e-9
MOST_NAMES = 2


def write_answer(page: Canvas, case: Case, room: Room) -> None:
    result = case.result
    if result.status == "draft":
        page.text(tr("This is a draft from a rough calculation. Ask for a full one before you decide."), alert=True)
    elif result.status == "feasible" and (result.gap is None or result.gap > max(CLOSE, result.study.settings.gap)):
        page.text(
            tr("The search for the cheapest plan did not finish. Another plan may cost clearly less."), alert=True
        )
    network, operator = _against_no_network(result), operator_verdict(case)
    page.text(sentences(_what(case), _investment(case), network or operator, _all_networks(result)), bold=True)
    if missed := sentences(*_missed(result)):
        page.text(missed, alert=True)
    if result.delivered:
        is_said = not case.makes_a_loss and case.overdraft > case.payers.largest_gap - LEAST_SUM
        money = sentences(operator if network else "", planned_course(case), "" if is_said else bridging(case))
        co2 = sentences(co2_verdict(case), without_co2(case))
        for point in filter(None, (money, kwh_verdict(case), household_verdict(case), co2)):
            page.text(f"• {point}")
    if case.names_its_scenario:
        page.text(which_scenario(case))
    page.note(
        tr(
            "Figures for a year or a kWh are means over all years. They count interest, rising prices and funding, "
            "but no VAT. Page 4 says what was assumed and what was not checked."
        )
    )


def _missed(result: Result) -> Iterator[str]:
    """Conditions of the law or of funding."""
    missed = [label for label, checks in result.conditions.items() if any(check.met is False for check in checks)]
    if missed:
        text = N_('The plan misses at least one condition of {names}; "Summary" says which.')
        yield tr(text, names=listed([quoted(label) for label in missed], MOST_NAMES))
    paying = [row.label for row in result.study.funding if row.label in missed and row.scheme != "wpg"]
    if lost := [quoted(label) for label in paying if result.funding[label] < LEAST_SUM]:
        yield tr("No money from {names} is counted.", names=listed(lost, MOST_NAMES))
    if kept := [quoted(label) for label in paying if result.funding[label] >= LEAST_SUM]:
        yield tr("Money from {names} is counted all the same.", names=listed(kept, MOST_NAMES))


def _what(case: Case) -> str:
    result = case.result
    if not result.networks:
        return _supply(case)
    if case.connects_nobody:
        others = tr("All figures are those of the other customers.")
        return sentences(_network(case), *((_supply(case), others) if result.delivered else ()))
    if share := share_beside_networks(result):
        text = N_("Other customers take {share} of the heat, and the figures include their supply.")
        return sentences(_network(case), tr(text, share=percent(share)))
    return _network(case)


def _all_networks(result: Result) -> str:
    """They share their plants, so the cost of one alone is not known."""
    if (count := sum(bool(network.connected) for network in result.networks.values())) < 2:
        return ""
    return tr("These figures are for the {count} networks together; one alone may do better or worse.", count=count)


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
        return no_investment(case)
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
