"""What a kW of a plant would earn at any size, at the prices of one solved model.

The plant's own rows give way to running it best in each step, at the prices from all other rows.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from district_model.design.programme import Programme
from district_model.funding.premium import Premium
from district_model.profiles.conversion import flow_ratios
from district_model.solver.problem import Vector
from district_model.study.network import Edge
from district_model.study.units import Producer, Transformer


def earnings_by_size(
    programme: Programme, duals: Vector, unit: Producer, premium: Premium | None
) -> tuple[Vector, Vector]:
    """Unit sizes, and EUR/a for each kW at those."""
    model, compiled, study = programme.model, programme.compiled, programme.model.study
    main, outer = model.network.main(unit), duals.copy()
    own_rows = model.own_rows(unit) + (_Meter.rows(programme, premium) if premium else [])
    for rows in own_rows:
        outer[compiled.places(rows) if len(rows) > 1 else compiled.column(rows[0])] = 0
    prices = compiled.problem.reduced_cost(outer)
    size = compiled.column(model.size(unit.label))
    standing = prices[compiled.places(model.each_step(model.online, unit.label))] if unit.is_committed else 0.0
    on_flow = {edge: prices[compiled.places(model.power(edge))] for edge in model.network.edges}
    meter = _Meter(programme, premium, duals, on_flow) if premium else None

    def loads(unit_size: float) -> Iterator[tuple[Any, Vector]]:
        """Each load at which it may be best to run, with what a kW of output then costs."""
        if not isinstance(unit, Transformer):
            yield study.values(1.0 if unit.profile is None else unit.profile), on_flow[main]
            return
        for load in {1.0, unit.min_load}:
            ratios = flow_ratios(model.network, unit, at_min_load=load < 1, unit_size=unit_size)
            yield load, np.sum([on_flow[edge] * ratio for edge, ratio in ratios.items()], axis=0)

    def earning(unit_size: float) -> float:
        options, bounds = list(loads(unit_size)), []
        for on_output, from_allowance in meter.valuations(unit_size) if meter else [(0.0, 0.0)]:
            best = np.min([standing + load * (cost + on_output) for load, cost in options], axis=0)
            bounds.append(from_allowance - (np.minimum(best, 0) if getattr(unit, "curtailable", True) else best).sum())
        return compiled.problem.cost[size] - prices[size] + min(bounds)

    smallest, largest = unit.size_range
    solved_for = np.clip(study.bracket(unit).choice.unit_size, smallest, largest)
    sizes = np.geomspace(smallest or min(largest / 100, *unit.thresholds), largest, 60 if premium else 120)
    sizes = np.union1d(sizes, [solved_for or sizes[0], *(s for s in unit.threshold_sides if smallest < s < largest)])
    return sizes, np.array([earning(unit_size) for unit_size in sizes])


class _Meter:
    """The funded side of a plant. Any price put on its streams gives a valid bound on what they earn."""

    def __init__(self, programme: Programme, premium: Premium, duals: Vector, on_flow: dict[Edge, Vector]) -> None:
        self._premium, self._hours = premium, programme.model.study.timeline.annual_hours
        conditions, names = programme.model.annual_condition, [s.name for s in premium.streams(premium.size)]
        rows = {name: conditions[key] for name in names if (key := (premium.row.label, name)) in conditions}
        worth = self._greatest_worth(list(premium.tiers(premium.size)))
        self._at_the_margin = {name: -programme.compiled.dual(row, duals) / worth[name] for name, row in rows.items()}
        edges = [edge for edge in (premium.self_use, premium.feed_in) if edge]
        self._bare = {edge: on_flow[edge] - self._on_flows(premium.size, edge) for edge in edges}

    @staticmethod
    def rows(programme: Programme, premium: Premium) -> list[list[Any]]:
        model, names = programme.model, {stream.name for stream in premium.streams(premium.size)}
        annual = [
            [row]
            for (owner, name), row in model.annual_condition.items()
            if owner == premium.row.label and (name in names or name.startswith("hours"))
        ]
        return [model.balance(premium.self_use.start), *annual]

    def valuations(self, size: float) -> Iterator[tuple[Vector, float]]:
        """What a kW into the meter costs in each step, and what the allowance earns beyond those prices."""
        tiers, streams = list(self._premium.tiers(size)), self._premium.streams(size)
        worth = self._greatest_worth(tiers)
        plain = {edge: cost + self._on_flows(size, edge) for edge, cost in self._bare.items()}
        for shares in (self._at_the_margin, dict.fromkeys(worth, 0.0), {}):
            price = {name: greatest * max(shares.get(name, 1.0), 0.0) for name, greatest in worth.items()}
            costs = dict(plain)
            for stream in streams:
                costs[stream.edge] = costs[stream.edge] - price.get(stream.name, 0.0) * stream.steps * self._hours
            beyond = sum(
                (8784 if hours is None else hours) * max(0.0, *(-t.cost - price[name] for name, t in terms.items()))
                for hours, terms in tiers
            )
            yield np.min(list(costs.values()), axis=0), beyond

    def _on_flows(self, size: float, edge: Edge) -> Any:
        return self._hours * sum(term.cost for term in self._premium.flow_terms(size) if term.basis == edge)

    @staticmethod
    def _greatest_worth(tiers: list[Any]) -> dict[str, float]:
        names = {name for _, terms in tiers for name in terms}
        return {name: max(-terms[name].cost for _, terms in tiers if name in terms) for name in names}
