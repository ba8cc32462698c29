"""Where a linear model misjudges the real choices, and how to split them so that it does less."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from district_model.components.sized import Sized
from district_model.core.sizing import Choice
from district_model.core.years import owner_of
from district_model.optimisation.sizing.cuts import Cut, Domains
from district_model.optimisation.sizing.domain import Domain
from district_model.study.formulation import Formulation

LEAST_SIZE_RATIO = 1.02  # of the largest to the smallest unit; within it, efficiencies are as good as the same


class Branching(NamedTuple):
    """One plant's domain in parts."""

    label: str
    parts: list[Domain]


@dataclass(frozen=True)
class Rounding:
    """A linear model's size for one plant, made into a real choice."""

    domain: Domain
    size: float
    tolerance: float  # a difference in size that is the solver's noise
    choice: Choice
    rounding_cost: float  # EUR/a by which that choice costs more than the cut gave it credit for
    cheapest: Choice  # the choice that the cut's bound rests on

    def parts(self) -> list[Domain]:
        """Fewer than two where splitting cannot help."""
        domain, choice, (low, high) = self.domain, self.choice, self.domain.extent
        is_too_small = choice.count == 1 and self.size < choice.size - self.tolerance
        if 0 in domain.spans and (is_too_small or not domain.component.is_curved):
            return domain.split_counts(1)
        if len(domain.spans) > 1 and not domain.component.is_curved:
            return domain.split_counts(max(choice.count, min(domain.spans) + 1))
        if parts := domain.split_at_threshold(self.size):
            return parts
        if low + self.tolerance < self.size < high - self.tolerance:
            return domain.split_at(self.size)
        return domain.split_between(choice, self.cheapest, self.tolerance)


def rounded(
    study: Formulation, domains: Domains, cut: Cut, sizes: Mapping[str, float], tolerance: float
) -> dict[str, Rounding]:
    roundings = {}
    for label, domain in domains.items():
        options = domain.around(sizes[label], tolerance)
        costs = [cut.net_cost(study, domain.component, option) for option in options]
        choice, all_costs = options[int(np.argmin(costs))], cut.net_cost(study, domain.component, domain.points)
        idle = max(choice.size - sizes[label], 0) * cut.earning(label, choice.unit_size)  # rounding up earns nothing
        lowest = int(np.argmin(all_costs))
        cheapest = Choice(int(domain.points.count[lowest]), float(domain.points.unit_size[lowest]))
        rounding_cost = float(min(costs) + idle - all_costs[lowest])
        roundings[label] = Rounding(domain, sizes[label], tolerance, choice, rounding_cost, cheapest)
    return roundings


def narrower_efficiencies(domains: Domains) -> Branching | None:
    """An infeasible model rules out only the efficiencies it was built with, so their widest range is halved."""
    sizes = {
        label: domain.points.unit_size[domain.points.count > 0]
        for label, domain in domains.items()
        if domain.component.has_operating_curve
    }
    ratios = {label: found.max() / found.min() for label, found in sizes.items() if len(found)}
    if max(ratios.values(), default=1) < LEAST_SIZE_RATIO:
        return None
    label = max(ratios, key=ratios.__getitem__)
    domain = domains[label]
    counts = [count for count in domain.spans if count]
    if len(counts) > 1:
        return Branching(label, domain.split_counts(counts[len(counts) // 2]))
    return Branching(label, domain.split_at(float(np.sqrt(np.prod(domain.spans[counts[0]])))))


def whole_domain(study: Formulation, component: Sized) -> Domain:
    """All its choices, but none that alone breaks a limit on sizes."""
    ranges = [(0.0, inf), *(limit.size_range(component) for limit in study.limits)]
    domain = Domain(
        component, range(component.max_units + 1), max(low for low, _ in ranges), min(high for _, high in ranges)
    )
    return domain if domain.spans else Domain.whole(component)  # its models will then say that there is no design


def crowded(study: Formulation, roundings: Mapping[str, Rounding]) -> str | None:
    """A plant that is still open, in a group of which too many are built."""
    for labels, allowed in _groups(study):
        built = [label for label in labels if roundings[label].choice.count]
        if len(set(map(owner_of, built))) > allowed:
            decided = {owner_of(label) for label in labels if 0 not in roundings[label].domain.spans}
            undecided = (label for label in built if owner_of(label) not in decided)
            return max(undecided, key=lambda label: roundings[label].size)
    return None


def short_of_units(study: Formulation, roundings: Mapping[str, Rounding]) -> Branching | None:
    """A plant with fewer units than the model took it to have, where that makes the unit that fails larger."""
    for label in (label for limit in study.limits for label in limit.firm_plants(study) if label in roundings):
        domain, count = roundings[label].domain, roundings[label].choice.count
        if 0 < count < max(domain.spans):
            return Branching(label, domain.split_counts(count + 1))
    return None


def within_groups(study: Formulation, domains: dict[str, Domain]) -> Domains | None:
    """Once a group is full, its other plants are ruled out. None if it is more than full."""
    for labels, allowed in _groups(study):
        built = {owner_of(label) for label in labels if 0 not in domains[label].spans}
        if len(built) > allowed:
            return None
        if len(built) + 1 > allowed:
            domains |= {label: domains[label].only(0) for label in labels if owner_of(label) not in built}
    return domains


def _groups(study: Formulation) -> Iterator[tuple[list[str], float]]:
    """The chosen plants of each max_built limit, and how many may be built. Purchases of one row count once."""
    for limit in (limit for limit in study.limits if limit.counted_plants):
        plants = [study.sized_components[label] for label in limit.counted_plants]
        given = {owner_of(plant.label) for plant in plants if plant.label not in study.nonconvex and plant.given_size}
        chosen = [
            plant.label for plant in plants if plant.label in study.nonconvex and owner_of(plant.label) not in given
        ]
        yield chosen, limit.value - len(given)
