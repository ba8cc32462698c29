"""A design whose sizes are held, operated under other conditions."""

from dataclasses import replace

from district_model.design.job import Job
from district_model.design.optimise import best_design
from district_model.design.variants import optimised, with_units
from district_model.results.result import NoDesignError, Result
from district_model.study.study import Study
from district_model.study.terms import Limit
from district_model.study.timeline import Series
from district_model.study.units import Source

UNSERVED = "\nunserved "  # no label of the planner's begins so
LOST_LOAD = 20.0  # EUR/kWh, far above any price


def operate(study: Study, outage: Limit | None, job: Job) -> Result:
    """Within the limits if it can be; else without them, and with as little demand unserved as it can be.

    Shedding is on offer from the start, since sizes that just suffice may fall short by a rounding error.
    """
    outages, job = (outage,) if outage else (), replace(job, explains=False)
    shedding = _with_shedding(optimised(study))
    first = study if study.settings.operation == "rules" else shedding  # the rules shed no load
    try:
        result = best_design(replace(first, limits=study.limits + outages), job)
        if not (study.limits and unserved(result)):
            return result
    except NoDesignError as error:
        if error.status != "infeasible":
            raise
    return best_design(replace(shedding, limits=outages), job)


def _with_shedding(study: Study) -> Study:
    loads = {UNSERVED + demand.label: study.load(demand) for demand in study.demands}
    shed = (
        Source(label=label, bus=demand.bus, capacity=1.0, profile=label, penalty=LOST_LOAD)
        for label, demand in zip(loads, study.demands, strict=True)
    )
    return with_units(replace(study, series={**study.series, **loads}), shed)


def unserved(result: Result) -> dict[str, Series]:
    """kW in each step, for each carrier that is short by more than a rounding error."""
    study, found = result.study, {}
    for carrier in dict.fromkeys(study.carriers.values()):
        shed = [s.label for s in study.sources if s.label.startswith(UNSERVED) and study.carriers[s.bus] == carrier]
        power = result.operation.power(result.operation.network.mains(shed))
        if (is_short := power > 1e-5 * sum(study.series[label].max() for label in shed)).any():
            found[carrier] = power * is_short
    return found
