"""Shares of the heat produced (Kersten et al. 2021, eq. 15-17)."""

from collections.abc import Collection

from district_model.economics.quantities import Quantities, Quantity
from district_model.study.network import Edge, Network


class HeatAccount:
    def __init__(self, network: Network, quantities: Quantities) -> None:
        self._network = network
        self._quantities = quantities
        self._production = network.production("heat")
        self._dumped = dict.fromkeys(network.heat_dumps, 1.0)
        for storage in network.study.storages:
            if storage.label in network.study.dumping_storages and network.study.carriers[storage.bus] == "heat":
                self._dumped[Edge(storage.bus, storage.label)] = 1 - storage.round_trip_efficiency

    @property
    def producers(self) -> list[str]:
        return list(self._production)

    def of_class(self, *classes: str) -> list[str]:
        return [label for label in self._production if self._network.heat_class(label) in classes]

    def produced(self, labels: Collection[str]) -> Quantity:
        """kWh/a."""
        return sum(self._quantities.energy(edge, sign) for edge, sign in self._flows(labels).items())

    def credited(self, labels: Collection[str]) -> Quantity:
        """What these units produce, less the dumped heat that the others cannot account for in the same step."""
        if not self._dumped or not labels:
            return self.produced(labels)
        others = self._flows([label for label in self._production if label not in labels])
        wasted = self._quantities.excess(self._dumped | {edge: -sign for edge, sign in others.items()})
        return self.produced(labels) - wasted

    def _flows(self, labels: Collection[str]) -> dict[Edge, float]:
        return {edge: sign for label in labels for edge, sign in self._production.get(label, {}).items()}
