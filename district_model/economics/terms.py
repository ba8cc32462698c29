"""The terms of the ledger: every euro and kilogram of CO2 is a rate on a flow, a size or an annual amount."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from district_model.economics.annuity import annuity_factor, capital_factor
from district_model.study.network import Edge, Network
from district_model.study.sizing import Choice, at_size
from district_model.study.study import Study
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


@dataclass(frozen=True)
class Count:
    """How many units of a kind are built."""

    unit: str


@dataclass(frozen=True)
class Starts:
    """kW started in a year."""

    unit: str


# What a rate is paid on. None is a flat sum a year.
Basis = Edge | Size | Count | Starts | Amount | None


@dataclass(frozen=True)
class Term:
    unit: str
    kind: Kind
    basis: Basis
    cost: Any  # EUR for each unit of the basis; income is negative
    co2: float | Series = 0.0  # kg
    funding: str | None = None  # the funding row behind it


def running_terms(network: Network) -> Iterator[Term]:
    """What running the units costs, earns and emits, without funding."""
    study = network.study
    for source in study.sources:
        edge, factor = network.main(source), study.values(source.emission_factor)
        kind = {"fuel": Kind.FUEL, "electricity": Kind.ELECTRICITY}.get(network.carrier(edge), Kind.OTHER_ENERGY)
        yield Term(source.label, kind, edge, study.values(source.price), factor)
        yield Term(source.label, Kind.CO2_PRICE, edge, factor * study.settings.co2_price / 1000)
    for unit in study.transformers:
        yield Term(unit.label, Kind.OPERATION, network.main(unit), study.values(unit.variable_cost))
        if unit.start_cost:
            yield Term(unit.label, Kind.OPERATION, Starts(unit.label), unit.start_cost)
    for export in study.exports:
        yield Term(export.label, Kind.REVENUE, network.main(export), -study.values(export.revenue))


def asset_terms(study: Study, asset: SizedUnit | Cost, choice: Choice | None = None) -> Iterator[Term]:
    """What owning a unit or a fixed item costs."""
    settings, kind = study.settings, Kind.FIXED if isinstance(asset, Cost) else Kind.CAPITAL
    for basis, price in _prices(study, asset, choice).items():
        if asset.has_capex and asset.lifetime:
            factor = capital_factor(settings.interest_rate, settings.horizon_years, asset.lifetime)
            yield Term(asset.label, kind, basis, price * factor)
            yield Term(asset.label, Kind.MAINTENANCE, basis, price * asset.maintenance)
        else:
            yield Term(asset.label, kind, basis, price)


def investments(study: Study, asset: SizedUnit | Cost, choice: Choice | None = None) -> dict[Basis, Any]:
    """EUR for each unit of a basis. From a levelised cost, its present value."""
    factor = 1.0 if asset.has_capex else annuity_factor(study.settings.interest_rate, study.settings.horizon_years)
    return {basis: price / factor for basis, price in _prices(study, asset, choice).items()}


def _prices(study: Study, asset: SizedUnit | Cost, choice: Choice | None) -> dict[Basis, Any]:
    """The capex or the annual_cost, whichever is given, on the curve at the unit's size."""
    column = "capex" if asset.has_capex else "annual_cost"
    if isinstance(asset, Cost):
        return {None: getattr(asset, column)}
    unit_size = (choice or study.bracket(asset).choice).unit_size
    prices: dict[Basis, Any] = {
        Size(asset.label): at_size(asset, column, unit_size),
        Count(asset.label): getattr(asset, f"fixed_{column}"),
    }
    return {basis: price for basis, price in prices.items() if price is not None}
