"""What every result is held against before it is reported."""

from collections.abc import Iterator

import numpy as np

from district_model.core.messages import tr
from district_model.results.physical import unphysical
from district_model.results.result import Result

TOLERANCE = 1e-5  # of the largest flow, and of all money that changes hands


def faults(result: Result) -> Iterator[str]:
    for year in result.operating_years:
        yield from _faults_of_a_year(year)


def _faults_of_a_year(result: Result) -> Iterator[str]:
    operation = result.operation
    peak = max(float(flow.max()) for flow in operation.flows.values())
    for bus in operation.topology.carriers:
        signs = {edge: 1.0 if edge.end == bus else -1.0 for edge in operation.flows if bus in edge}
        if (worst := np.abs(operation.power(signs)).max()) > TOLERANCE * peak:
            yield tr('the bus "{bus}" is out of balance by {worst:g} kW', bus=bus, worst=worst)
    yield from unphysical(operation)
    turnover = sum(abs(line.cost) for line in result.ledger) + abs(result.penalties)
    if abs(result.total_cost + result.penalties - result.repricing - result.objective) > TOLERANCE * (turnover + 1):
        yield tr(
            "the ledger adds up to {total_cost:,.2f} EUR/a, the objective to {objective:,.2f}",
            total_cost=result.total_cost,
            objective=result.objective,
        )
    for use in result.limits.values():
        if not use.holds:
            yield tr(
                'the limit "{label}" of {value:g} is broken with {reached:g}',
                label=use.label,
                value=use.value,
                reached=use.reached,
            )
