"""A design whose sizes are held, operated under other conditions."""

from dataclasses import replace
from typing import Any

from district_model.design.job import Job
from district_model.design.optimise import best_design
from district_model.design.variants import optimised, with_units
from district_model.results.result import NoDesignError, Result
from district_model.study.study import Study
from district_model.study.terms import Limit
from district_model.study.units import Source

UNSERVED = "\nunserved "  # no label of the planner's begins so
LOST_LOAD = 20.0  # EUR/kWh, far above any price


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
    study = optimised(study)  # the rules know no outage and shed no load
    return best_design(with_units(replace(study, limits=outages, series={**study.series, **loads}), shed), job)


def unserved(result: Result) -> dict[str, Any]:
    """kW in each step, by carrier."""
    network = result.operation.network
    shed = [source for source in result.study.sources if source.label.startswith(UNSERVED)]
    by_carrier = {c: [s.label for s in shed if network.carriers[s.bus] == c] for c in result.delivered}
    return {carrier: result.operation.power(network.mains(labels)) for carrier, labels in by_carrier.items() if labels}
