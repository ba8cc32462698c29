"""The terms of the ledger: every euro and kilogram of CO2 is a rate on a flow, a size or an annual amount."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from district_model.economics.annuity import annuity_factor, capital_factor
from district_model.study.network import Edge, Network
from district_model.study.terms import Settings
from district_model.study.timeline import Series
from district_model.study.units import Cost, SizedUnit


class Kind(StrEnum):
    CAPITAL = "Capital"
    MAINTENANCE = "Maintenance"
    FIXED = "Fixed items"
    FUEL = "Fuel"
    ELECTRICITY = "Electricity"
    OTHER_ENERGY = "Other energy"
    OPERATION = "Operation"
    CO2_PRICE = "CO2 price"
    LEVY = "Levies"
    REVENUE = "Export revenue"
    PREMIUM = "Premiums"
    GRANT = "Grants"


@dataclass(frozen=True)
class Size:
    unit: str


@dataclass(frozen=True)
class Amount:
    """An annual quantity that the optimiser chooses, such as the kWh that earn a premium."""

    owner: str
    name: str


# What a rate is paid on. None is a flat sum a year.
Basis = Edge | Size | Amount | None


@dataclass(frozen=True)
class Term:
    unit: str
    kind: Kind
    basis: Basis
    cost: float | Series  # EUR for each unit of the basis; income is negative
    co2: float | Series = 0.0  # kg
    funding: str | None = None  # the funding row behind it


def unit_terms(network: Network) -> Iterator[Term]:
    """What the units and fixed items cost, earn and emit, without funding."""
    study = network.study
    for asset in (*study.sized_units.values(), *study.costs):
        yield from _asset_terms(asset, study.settings)
    for source in study.sources:
        edge, factor = network.main(source), study.values(source.emission_factor)
        kind = {"fuel": Kind.FUEL, "electricity": Kind.ELECTRICITY}.get(network.carrier(edge), Kind.OTHER_ENERGY)
        yield Term(source.label, kind, edge, study.values(source.price), factor)
        yield Term(source.label, Kind.CO2_PRICE, edge, factor * study.settings.co2_price / 1000)
    for unit in study.transformers:
        yield Term(unit.label, Kind.OPERATION, network.main(unit), study.values(unit.variable_cost))
    for export in study.exports:
        yield Term(export.label, Kind.REVENUE, network.main(export), -study.values(export.revenue))


def asset_basis(asset: SizedUnit | Cost) -> Size | None:
    return None if isinstance(asset, Cost) else Size(asset.label)


def investment(asset: SizedUnit | Cost, settings: Settings) -> float:
    """EUR for each unit of size, or for a fixed item. From a levelised cost, its present value."""
    if asset.capex is not None:
        return asset.capex
    return (asset.annual_cost or 0.0) / annuity_factor(settings.interest_rate, settings.horizon_years)


def _asset_terms(asset: SizedUnit | Cost, settings: Settings) -> Iterator[Term]:
    basis = asset_basis(asset)
    kind = Kind.CAPITAL if basis else Kind.FIXED
    if asset.annual_cost is not None:
        yield Term(asset.label, kind, basis, asset.annual_cost)
    elif asset.capex is not None and asset.lifetime is not None:
        factor = capital_factor(settings.interest_rate, settings.horizon_years, asset.lifetime)
        yield Term(asset.label, kind, basis, asset.capex * factor)
        yield Term(asset.label, Kind.MAINTENANCE, basis, asset.capex * asset.maintenance)
