"""Purchases of one row that run alike are one plant in the model, which keeps it as small as that of one year.

Each then takes a share of the flows that is in proportion to its size.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from district_model.components.sized import Sized
from district_model.core.columns import Labels
from district_model.core.graph import Edge, Junction, Node
from district_model.core.sizing import Linearisation
from district_model.core.timeline import FloatArray
from district_model.core.years import owner_of
from district_model.periods.labels import naming
from district_model.results.operation import Operation
from district_model.study.formulation import Formulation
from district_model.study.useful_heat import leaking_storages, lost_charge

# What owning a purchase costs, and the sizes in which it is sold. The joint model holds these for each purchase.
OWNING = {
    **dict.fromkeys(("capex", "capex_at_max", "fixed_capex", "annual_cost_at_max", "fixed_annual_cost"), None),
    **dict.fromkeys(("upkeep", "upkeep_at_max", "lifetime", "capacity_min", "capacity_max"), None),
    "annual_cost": 0.0,
    "maintenance": 0.0,
    "max_units": 1,
    "thresholds": (),
    "bends": (),
}
NO_DIFFERENCE = {
    *OWNING,
    "label",
    "service",
    "prices_from",
    "citations",
    "paths",
    "standing_charge",
    "comment",
    "weight",
}


@dataclass(frozen=True)
class Pools:
    period: Formulation
    members: Mapping[str, Labels]  # of each pool, by the label of the first; most plants are alone in theirs

    @classmethod
    def of(cls, period: Formulation) -> "Pools":
        apart, pools = _run_apart(period), dict[str, list[str]]()
        for label, plant in period.extendable.items():
            alike = repr((owner_of(label), plant.model_dump(exclude=NO_DIFFERENCE)))
            pools.setdefault(label if label in apart else alike, []).append(label)
        return cls(period, {labels[0]: tuple(labels) for labels in pools.values()})

    @property
    def _pool_of(self) -> dict[str, str]:
        return {label: first for first, labels in self.members.items() for label in labels}

    def alone(self, among: Collection[str]) -> list[str]:
        return [first for first, labels in self.members.items() if len(labels) == 1 and first in among]

    def with_pooled_circuits(self) -> Formulation:
        """The period, with each circuit under the labels that the model gives it."""
        pool, circuits = self._pool_of, self.period.options.circuits.items()
        return self.period.with_options(
            circuits={tuple(dict.fromkeys(pool.get(label, label) for label in one)): most for one, most in circuits}
        )

    def pooled(self, linearisations: Mapping[str, Linearisation]) -> Formulation:
        """The study that is modelled. Its sizes cost nothing."""
        period = self.period
        shared = {first: labels for first, labels in self.members.items() if len(labels) > 1}
        gone: dict[str, Labels] = {label: () for labels in shared.values() for label in labels[1:]}
        rows = (self._pool(row.label) if row.label in shared else row for row in period.district)
        study = replace(
            period,
            district=tuple(naming(row, gone) for row in rows if row.label not in gone),
            funding=tuple(naming(row, gone) for row in period.funding),
            limits=tuple(naming(limit, gone) for limit in period.limits),
        )
        lines = {
            label: replace((label not in shared and linearisations.get(label)) or plant.widest_linearisation, slope=0.0)
            for label, plant in study.extendable.items()
        }
        return study.with_options(linearisations=lines, whole_units=False)

    def _pool(self, first: str) -> Sized:
        plants = [self.period.extendable[label] for label in self.members[first]]
        room = max(plant.max_units * plant.size_range[1] for plant in plants)
        return plants[0].model_copy(update=OWNING | ({"capacity_max": room} if room < float("inf") else {}))

    def apart(self, pooled: Operation, sizes: Mapping[str, float], period: Formulation) -> Operation:
        """The operation of `period`, in which each purchase has its own size and flows."""
        pool = self._pool_of
        totals = {first: sum(sizes[label] for label in labels) for first, labels in self.members.items()}

        def share(label: str) -> float:
            if label not in pool:
                return 1.0
            return sizes[label] / totals[pool[label]] if totals[pool[label]] else float(label == pool[label])

        def in_the_pool(node: Node) -> Node:
            return (
                node._replace(owner=pool.get(node.owner, node.owner))
                if isinstance(node, Junction)
                else pool.get(node, node)
            )

        def own(flows: Mapping[Edge, FloatArray], edge: Edge) -> FloatArray:
            labels = {node.owner if isinstance(node, Junction) else node for node in edge}
            return flows[Edge(*map(in_the_pool, edge))] * min(map(share, labels))

        dumping = {label for first in pooled.study.options.dumping for label in self.members.get(first, (first,))}
        period = period.with_options(dumping=frozenset(dumping))
        return replace(
            pooled,
            study=period,
            flows={edge: own(pooled.flows, edge) for edge in period.topology.edges},
            levels={s.label: pooled.levels[pool.get(s.label, s.label)] * share(s.label) for s in period.storages},
            chosen_sizes={label: sizes[label] for label in period.extendable},
            lost_charges={edge: own(pooled.lost_charges, edge) for edge in map(lost_charge, leaking_storages(period))},
        )


def _run_apart(period: Formulation) -> set[str]:
    """The plants of which it matters which unit runs, or how many there are."""
    plants = period.extendable.values()
    apart = {plant.label for plant in plants if plant.is_committed or plant.runs_by_size}
    for source in period.sources:
        apart |= {source.label, source.same_size_as} if source.same_size_as else set()
        apart |= {source.label} if source.states("export_capacity") else set()
    for row in period.funding:
        apart |= {*row.heat_claimants, *(row.unit if row.is_on_power else ())}
    for limit in period.limits:
        apart |= {*limit.heat_claimants, *limit.counted_plants, *limit.firm_plants(period)}
    return apart
