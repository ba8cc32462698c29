"""How far each limit is used, and what easing it would save."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from district_model.core.messages import N_
from district_model.funding.schemes import schemes
from district_model.limits.measures import ENERGY, HOURS, Measure
from district_model.results.operation import Operation

Savings = Mapping[tuple[str, str], float]  # the dual of each condition, by its owner and its name
LEAST_BASE = 1e-9  # a smaller one is the rounding error of nothing
TOLERANCE = 1e-5  # of a limit's value, or absolute if that is below 1


@dataclass(frozen=True)
class LimitUse:
    label: str
    type: str
    measure: Measure
    value: float
    reached: float | None  # None where it is a ratio to nothing, such as a plant that is not built
    at_least: bool
    shadow_price: float  # EUR/a saved for each `unit` by which the limit is eased

    @property
    def unit(self) -> str:
        return self.measure.unit

    @property
    def holds(self) -> bool:
        return self.reached is None or self.binds or (self.reached > self.value) == self.at_least

    @property
    def binds(self) -> bool:
        return _binds(self.value, self.reached)


def _binds(value: float, reached: float | None) -> bool:
    return reached is not None and abs(reached - value) <= TOLERANCE * max(abs(value), 1)


def limit_uses(operation: Operation, savings: Savings) -> Iterator[LimitUse]:
    topology, study = operation.topology, operation.study

    def use(
        label: str,
        kind: str,
        measure: Measure,
        value: float,
        reached: float | None,
        price: float,
        at_least: bool = False,
    ) -> LimitUse:
        shadow_price = max(price, 0.0) if _binds(value, reached) else 0.0
        return LimitUse(label, kind, measure, value, reached, at_least, shadow_price)

    for limit in study.limits:
        ratios = limit.ratios(study, operation)
        worst = min if limit.at_least else max
        reached = worst((ratio.amount / ratio.base for ratio in ratios if abs(ratio.base) > LEAST_BASE), default=None)
        price = sum(savings.get((limit.label, str(number)), 0.0) * ratio.base for number, ratio in enumerate(ratios))
        yield use(limit.label, limit.type, limit.measure, limit.value, reached, price, limit.at_least)
    for source in study.sources:
        purchases = study.purchases_of(source.label)
        if source.annual_limit is not None and source.label == purchases[0]:
            price = savings.get((source.label, "potential"), 0.0)
            yield use(
                source.label,
                "annual_limit",
                ENERGY,
                source.annual_limit,
                sum(map(operation.energy, topology.mains(purchases))),
                price,
            )
    for scheme in schemes(study):
        if (funded := scheme.funded_hours) and (condition := scheme.conditions(operation).get(funded.key)):
            size, price = operation.size(funded.plant), savings.get((scheme.label, funded.key.name), 0.0)
            reached = condition.used / size if size else None
            yield use(scheme.label, N_("funded hours"), HOURS, funded.hours, reached, price * size)
