"""A premium on the electricity of one plant (Kersten et al. 2021, figure 6 and eq. 11-14)."""

from collections.abc import Iterator

from district_model.economics.quantities import Condition, Quantities
from district_model.economics.terms import Amount, Kind, Term
from district_model.study.network import Edge, Network
from district_model.study.terms import Funding


def funded_flows(row: Funding, network: Network) -> dict[Amount, tuple[Edge, float]]:
    """The kWh/a that earn a premium, each with the flow that it is part of and its rate."""
    unit = row.unit[0]
    flows = {
        Amount(row.label, "feed-in"): (network.feed_in(unit), row.feed_in_premium),
        Amount(row.label, "self-use"): (network.self_use(unit), row.self_use_premium),
    }
    return {amount: (edge, rate) for amount, (edge, rate) in flows.items() if edge and rate}


def terms(row: Funding, network: Network) -> Iterator[Term]:
    unit = row.unit[0]
    for amount, (_, rate) in funded_flows(row, network).items():
        yield Term(unit, Kind.PREMIUM, amount, -rate, funding=row.label)
    yield Term(unit, Kind.LEVY, network.self_use(unit), row.self_use_levy, funding=row.label)


def conditions(row: Funding, network: Network, quantities: Quantities) -> dict[str, Condition]:
    funded = funded_flows(row, network)
    found = {a.name: Condition(quantities.amount(a), quantities.energy(edge)) for a, (edge, _) in funded.items()}
    if funded and row.full_load_hours is not None:
        paid = sum(quantities.amount(amount) for amount in funded)
        found["hours"] = Condition(paid, row.full_load_hours * quantities.size(row.unit[0]))
    return found
