"""Each type of building against each way of heating it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from district_model.inputs.house_heating import NETWORK, HouseHeating, compared_buildings
from district_model.profiles.buildings import Building
from district_model.results.households.costing import HouseholdCost, network_cost, own_heating_cost
from district_model.results.tariff import Tariff
from district_model.study.study import Study


@dataclass(frozen=True)
class Household:
    building: Building
    options: dict[str, HouseholdCost]  # by the label of the heating; those of the network come first

    def ranked(self, cost: Callable[[HouseholdCost], float] = lambda cost: cost.total_cost) -> list[str]:
        """The options, from the cheapest."""
        return sorted(self.options, key=lambda label: cost(self.options[label]))

    @property
    def cheapest(self) -> str:
        return self.ranked()[0]


def households(study: Study, tariff: Tariff) -> dict[str, Household]:
    buildings, settings = compared_buildings(study), study.settings
    substations: dict[str, HouseHeating | None] = {row.label: row for row in study.house_heating if row.is_network}
    own = [row for row in study.house_heating if not row.is_network]
    found = {}
    for name, building in zip(_names([building.label for building in buildings]), buildings, strict=True):
        house = building.house
        on_network = (substations or {NETWORK: None}).items()
        options = {label: network_cost(row, house, settings, tariff) for label, row in on_network}
        found[name] = Household(building, options | {row.label: own_heating_cost(row, house, settings) for row in own})
    return found


def _names(labels: Sequence[str]) -> Iterator[str]:
    """A label that repeats gets a number from its second row on.

    >>> list(_names(["flats", "flats", "flats (2)"]))
    ['flats', 'flats (3)', 'flats (2)']
    """
    typed, seen = set(labels), Counter[str]()
    for label in labels:
        seen[label] += 1
        while seen[label] > 1 and f"{label} ({seen[label]})" in typed:
            seen[label] += 1
        yield label if seen[label] == 1 else f"{label} ({seen[label]})"
