"""The heat buses and the links between them, and the groups of buses that can fall short together."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import networkx as nx

from district_model.components.component import Role
from district_model.components.converter.schema import Converter
from district_model.study.study import Study


class Pipe(NamedTuple):
    """One way of a link."""

    link: Converter
    sized_by: list[Converter]  # itself, or the way there of a two_way link; empty where it carries any load


class HeatNetwork:
    def __init__(self, study: Study) -> None:
        self._study, self._pipes = study, []
        self._joined, self._unlimited = nx.DiGraph(), nx.DiGraph()
        for graph in (self._joined, self._unlimited):
            graph.add_nodes_from(bus for bus, carrier in study.carriers.items() if carrier == "heat")
        links = [link for link in study.converters if link.role == Role.TRANSPORT]
        for link in (link for link in links if link.input in self._joined and link.output in self._joined):
            owners = [there for there in links if there.way_back == link.label] or [link]
            self._pipes.append(pipe := Pipe(link, owners if all(owner.has_size for owner in owners) else []))
            self._joined.add_edge(link.input, link.output)
            if not pipe.sized_by and not link.derating_columns:
                self._unlimited.add_edge(link.input, link.output)

    def reaches(self, start: str, end: str) -> bool:
        return bool(start in self._joined and nx.has_path(self._joined, start, end))

    def entering(self, buses: Collection[str]) -> list[Pipe]:
        return [pipe for pipe in self._pipes if pipe.link.output in buses and pipe.link.input not in buses]

    def groups(self, plants: Collection[str]) -> Iterator[frozenset[str]]:
        """Each group of joined buses, but for those that a larger one is sure to be worse off than.

        If the plants within each and the links into it cover its load, all loads can be served (Gale's theorem).
        """
        supplied = {bus for label in plants for bus in self._study.components[label].outputs if bus in self._joined}
        waiting, seen = [frozenset([bus]) for bus in self._joined], set()
        while waiting:
            if (group := self._completed(waiting.pop(0), supplied)) not in seen:
                seen.add(group)
                yield group
                beside = {other for bus in group for other in nx.all_neighbors(self._joined, bus)} - group
                waiting += [group | {other} for other in sorted(beside)]

    def _completed(self, buses: frozenset[str], supplied: set[str]) -> frozenset[str]:
        """With the buses that feed it without limit, and those that get heat through it alone."""
        group = buses.union(*(nx.ancestors(self._unlimited, bus) for bus in buses))
        outside = nx.restricted_view(self._joined, group, [])
        fed = supplied.union(*(nx.descendants(outside, bus) for bus in supplied - group))
        behind = {other for bus in group for other in nx.descendants(self._joined, bus)} - fed
        return group | behind
