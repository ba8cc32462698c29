"""A design whose sizes are held, operated under other conditions."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from district_model.design.job import Job
from district_model.design.optimise import best_design
from district_model.results.result import NoDesignError, Result
from district_model.study.sizing import Choice
from district_model.study.study import Study
from district_model.study.terms import Limit
from district_model.study.units import SizedUnit, Source

Design = Mapping[str, Choice]
UNSERVED = "\nunserved "  # no label of the planner's begins so
LOST_LOAD = 20.0  # EUR/kWh, far above any price


def at_choice(unit: SizedUnit, choice: Choice) -> SizedUnit:
    return unit.model_copy(update={"capacity": choice.size, "given_units": max(choice.count, 1), "max_units": 1})


def with_units(study: Study, units: Iterable[SizedUnit]) -> Study:
    """In place of those of the same label, or besides."""
    merged = (study.sized_units | {unit.label: unit for unit in units}).values()
    sheets = ("sources", "exports", "transformers", "storages")
    tables: dict[str, Any] = {sheet: tuple(unit for unit in merged if unit.sheet == sheet) for sheet in sheets}
    return replace(study, **tables)


def held(study: Study, design: Design) -> Study:
    """A unit that the design does not know is not built."""
    chosen = (unit for unit in study.sized_units.values() if unit.is_chosen)
    return with_units(study, (at_choice(unit, design.get(unit.label, Choice(0, 0.0))) for unit in chosen))


def operate(study: Study, outage: Limit | None, job: Job) -> Result:
    """Within the limits if it can be; else without them, and with as little demand unserved as it can be."""
    outages, job = (outage,) if outage else (), replace(job, explains=False)
    try:
        return best_design(replace(study, limits=study.limits + outages), job)
    except NoDesignError as error:
        if error.status != "infeasible":
            raise
    loads = {UNSERVED + demand.label: study.load(demand) for demand in study.demands}
    shed = (
        Source(label=label, bus=demand.bus, capacity=1.0, profile=label, penalty=LOST_LOAD)
        for label, demand in zip(loads, study.demands, strict=True)
    )
    return best_design(with_units(replace(study, limits=outages, series={**study.series, **loads}), shed), job)


def unserved(result: Result) -> dict[str, Any]:
    """kW in each step, by carrier."""
    network = result.operation.network
    shed = [source for source in result.study.sources if source.label.startswith(UNSERVED)]
    by_carrier = {c: [s.label for s in shed if network.carriers[s.bus] == c] for c in result.delivered}
    return {carrier: result.operation.power(network.mains(labels)) for carrier, labels in by_carrier.items() if labels}
