"""Ways on which a linear model could send energy out and back within one step, as no real plant can.

A circuit is a storage, a grid connection with its exports, or links that form a ring. It is named by its units, and
one of its legs must rest in each step.
"""

from collections.abc import Iterable

from district_model.components.component import Role
from district_model.components.export.schema import Export
from district_model.core.graph import Edge, Junction
from district_model.core.schedule import Circuit
from district_model.study.study import Study
from district_model.study.topology import Topology


def legs(study: Study, circuit: Circuit) -> list[list[Edge]]:
    topology, members = study.topology, [study.components[label] for label in circuit]
    if members[0].role is Role.STORAGE:
        return [[edge for one in members for edge in way(one)] for way in (topology.outflows, topology.inflows)]
    if members[0].role is Role.TRANSPORT:
        return [[topology.main(link)] for link in members]
    inwards = [topology.main(member) for member in members if member.role is Role.SUPPLY]
    exports = (export for export in study.exports if export.label in circuit)
    return [inwards, [edge for export in exports for edge in _outwards(topology, export)]]


def storage_circuits(study: Study, labels: Iterable[str]) -> list[Circuit]:
    """All purchases of a storage are one, so that they cannot feed each other."""
    return list(dict.fromkeys(tuple(study.purchases_of(label)) for label in labels))


def connections(topology: Topology) -> list[Circuit]:
    """An export that names no connection shares that of the imports which could be sold through it."""
    study, found = topology.study, []
    for named in dict.fromkeys(frozenset(export.connection) for export in study.exports):
        if named:
            sources = [s for s in study.sources if s.label in named or set(s.connection) == named]
            exports = [export for export in study.exports if set(export.connection) == named]
            joined = [e.label for e in exports if any(_are_joined(topology, s.bus, e.bus) for s in sources)]
            found.append((*(source.label for source in sources), *joined) if joined else ())
            continue
        for grid in (source for source in study.sources if topology.is_import(source) and source.profile is None):
            sold = [e for e in study.exports if not e.connection and e.label in topology.grid_exports]
            found += [(grid.label, export.label) for export in sold if export.bus in topology.downstream(grid.bus)]
    return [circuit for circuit in found if circuit]


def _are_joined(topology: Topology, bus: str, other: str) -> bool:
    return bus in topology.downstream(other) or other in topology.downstream(bus)


def _outwards(topology: Topology, export: Export) -> list[Edge]:
    """A funded plant is billed on a meter of its own, unless it shares a named connection and keeps some power."""
    main = topology.main(export)
    if not isinstance(main.start, Junction):
        return [main]
    sharing = (
        plant
        for plant, row in topology.premiums.items()
        if export.connection and row.public_grid == export.label and not row.feeds_all_in
    )
    return [Edge(export.bus, main.start), *filter(None, map(topology.feed_in, sharing))]
