"""An upper bound on what a plant's premium pays at any size, at the prices of one solved model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pyomo.core.base.component import ComponentData

from district_model.builder.funding import funding_ceiling
from district_model.core.graph import Edge
from district_model.economics.terms import Amount
from district_model.funding.allowance import ALL_HOURS
from district_model.funding.premium import Premium
from district_model.optimisation.compiled_model import CompiledModel
from district_model.solver.problem import Vector


class Tier(NamedTuple):
    """A part of the allowance."""

    hours: float  # at full load, in a year
    rates: dict[str, float]  # EUR/kWh that each stream earns in them


class Valuation(NamedTuple):
    """The premium at one set of prices for its streams."""

    output_cost: Vector | float  # EUR/a for a kW into the plant's meter, in each step
    allowance_earnings: float  # EUR/a for each kW of size, beyond those prices


class PricedCeiling(NamedTuple):
    share: float  # of the size
    worth: float  # EUR/a for each kW by which it is eased in all steps


class PremiumBound:
    """The funded side of a plant. Any price put on its streams gives a valid bound on what they earn."""

    def __init__(
        self, compiled: CompiledModel, premium: Premium, duals: Vector, prices: Vector, on_flow: dict[Edge, Vector]
    ) -> None:
        model, matrices, label = compiled.model, compiled.matrices, premium.row.label
        self._premium, self._hours = premium, model.study.timeline.annual_hours
        self._solved_ratio = premium.power_to_heat(premium.size)
        # What the other rows, those on use in the district and on useful heat, charge for each kWh that is claimed.
        self._charges = {}
        for _, terms in premium.tiers(premium.size):
            for name, term in terms.items():
                assert isinstance(term.basis, Amount)
                column = matrices.column(model.amount(term.basis))
                self._charges[name] = max(prices[column] - matrices.problem.cost[column], 0.0)
        indices = {stream.name: (label, stream.key.name) for stream in premium.streams(premium.size)}
        self._at_the_margin = {
            name: -matrices.dual(model.annual_condition[indices[name]], duals) / worth
            for name, worth in self._greatest_worth(self._tiers(premium.size)).items()
            if worth > 0
        }
        ceilings = zip(premium.ceilings(premium.size).items(), model.rows(funding_ceiling, label), strict=True)
        self._ceilings = {
            name: PricedCeiling(ceiling.share, -duals[matrices.places(rows)].sum())
            for (name, ceiling), rows in ceilings
        }
        edges = [edge for edge in (premium.self_use, premium.feed_in) if edge]
        self._bare = {edge: on_flow[edge] - self._on_flows(premium.size, edge) for edge in edges}

    @staticmethod
    def rows(compiled: CompiledModel, premium: Premium) -> list[Sequence[ComponentData]]:
        """The constraints that this bound stands in for."""
        model, names = compiled.model, {key.name for key in premium.claim_keys}
        annual = [
            [row]
            for (owner, name), row in model.annual_condition.items()
            if owner == premium.row.label and name in names
        ]
        return [model.balance(premium.self_use.start), *annual]

    def valuations(self, size: float) -> Iterator[Valuation]:
        """With each stream priced as in the solved model, at nothing, and at the most that it earns."""
        tiers, streams = self._tiers(size), self._premium.streams(size)
        worth = self._greatest_worth(tiers)
        plain = {edge: cost + self._on_flows(size, edge) for edge, cost in self._bare.items()}
        for shares in (self._at_the_margin, dict.fromkeys(worth, 0.0), {}):
            price = {name: greatest * max(shares.get(name, 1.0), 0.0) for name, greatest in worth.items()}
            costs = dict(plain)
            for stream in streams:
                costs[stream.edge] = costs[stream.edge] - price.get(stream.name, 0.0) * stream.steps * self._hours
            beyond = sum(
                hours * max(0.0, *(earned - price[name] for name, earned in rates.items())) for hours, rates in tiers
            )
            yield Valuation(np.min(list(costs.values()), axis=0), beyond)

    def eased(self, size: float) -> float:
        """EUR/a for each kW, where a ceiling of the solved model does not hold at this size."""
        plant, ceilings = self._premium.plant, self._premium.ceilings(size) if self._ceilings else {}
        peak = float(plant.available(self._premium.study).max())
        return sum(
            (max(peak, share) - share) * worth
            for name, (share, worth) in self._ceilings.items()
            if name not in ceilings
        )

    def _tiers(self, size: float) -> list[Tier]:
        """A better power-to-heat ratio spreads the charge on useful heat over more kWh."""
        spread = min(float((self._solved_ratio / self._premium.power_to_heat(size)).min()), 1.0)
        return [
            Tier(
                ALL_HOURS if hours is None else hours,
                {
                    name: max(-float(term.cost) - spread * self._charges.get(name, 0.0), 0.0)
                    for name, term in terms.items()
                },
            )
            for hours, terms in self._premium.tiers(size)
        ]

    def _on_flows(self, size: float, edge: Edge) -> Vector | float:
        return self._hours * sum(term.cost for term in self._premium.flow_terms(size) if term.basis == edge)

    @staticmethod
    def _greatest_worth(tiers: list[Tier]) -> dict[str, float]:
        names = {name for tier in tiers for name in tier.rates}
        return {name: max(tier.rates.get(name, 0.0) for tier in tiers) for name in names}
