"""A design whose sizes are fixed, operated under other conditions."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from district_model.components.bus.schema import Bus
from district_model.components.component import Role
from district_model.components.converter.schema import Converter
from district_model.components.source.schema import Source
from district_model.core.columns import Row
from district_model.core.graph import DerivedLabel, Edge
from district_model.core.timeline import FloatArray
from district_model.economics.terms import Peak, Starts
from district_model.optimisation.job import Job, UnacceptableError
from district_model.optimisation.optimise import audited_design
from district_model.optimisation.variants import optimised, without_one_unit
from district_model.optimisation.within_the_gap import within_the_gap
from district_model.results.operation import Operation
from district_model.results.periods import combined
from district_model.results.physical import TOLERANCE
from district_model.results.result import NoDesignError, Result
from district_model.solver.problem import Status
from district_model.study.formulation import Formulation
from district_model.study.running_costs import running_terms
from district_model.study.study import Study

LOST_LOAD = 20.0  # EUR/kWh at least
LOST_LOAD_MARGIN = 5.0  # over the dearest kWh of the study, for the losses on its way
LOSSES_FIRST = 1.1  # a network loses its heat before any customer gets some
LEAST_UNSERVED = 1.0  # kWh/a


def operate(study: Study, outage: str | None, job: Job) -> Result:
    """Within the limits if it can be; else without them, and with as little demand unserved as it can be.

    One unit of `outage` is out all year. Shedding is on offer from the start, since sizes that just suffice may fall
    short by a rounding error.
    """
    result = within_the_gap(Formulation.of(study), replace(job, explains=False), partial(_operate, outage))
    return replace(result, cost_without_networks=None if study.has_other_customers else 0.0)


def _operate(outage: str | None, study: Formulation, job: Job) -> Result:
    if study.periods:
        years = [_operate(_largest_purchase(period, outage), period, job) for period in study.periods]
        status = next((year.status for year in years if year.status != "optimal"), "optimal")
        return replace(combined(study, years), status=status)
    running = without_one_unit(study, outage) if outage else study
    running = replace(running, limits=tuple(limit for limit in study.limits if not limit.is_on_sizes))
    shedding = _with_shedding(optimised(running))
    attempts = [running] if study.settings.operation == "rules" else []  # the rules shed no load
    if running.limits:
        attempts.append(shedding)
    serving_all = replace(job, is_acceptable=lambda operation: not _shortfall(study, operation))
    for attempt in attempts:
        try:
            result = _in_the_terms_of(study, audited_design(attempt, serving_all))
        except UnacceptableError:
            continue
        except NoDesignError as error:
            if error.status != Status.INFEASIBLE:
                raise
        else:
            if not unserved(result):
                return result
    return _in_the_terms_of(study, audited_design(replace(shedding, limits=()), job))


def _largest_purchase(period: Formulation, label: str | None) -> str | None:
    """The one with the largest unit, of those that stand for a row."""
    plants = [period.sized_components[name] for name in period.purchases_of(label)] if label else []
    return max(plants, key=lambda plant: (plant.given_size or 0) / plant.given_units).label if plants else None


def unserved(result: Result) -> dict[str, FloatArray]:
    """kW in each step, for each carrier that is short by more than a rounding error. Of the worst period."""
    found = (_shortfall(year.study, year.operation) for year in result.operating_years)
    return max(found, key=lambda short: sum(power.sum() for power in short.values()))


def _shortfall(study: Formulation, operation: Operation) -> dict[str, FloatArray]:
    found = {}
    for carrier in dict.fromkeys(study.carriers[demand.bus] for demand in study.demands):
        demands = [demand for demand in study.demands if study.carriers[demand.bus] == carrier]
        measures = [measure for demand in demands for measure in study.measures_on(demand.label)]
        load = np.sum([demand.load(study) for demand in demands], axis=0)
        short = load - operation.power(operation.topology.mains(row.label for row in (*demands, *measures)))
        short = np.where(short > TOLERANCE * load.max(), short, 0.0)
        if study.timeline.annual(short) >= LEAST_UNSERVED:
            found[carrier] = short
    return found


def _with_shedding(study: Formulation) -> Formulation:
    """Each demand moves behind a link of its own name, where a dear source makes up what the link does not bring.

    That source can reach no plant and no storage, and what the link takes is what the demand really gets.
    """
    price, series = _lost_load_price(study), dict(study.series)
    rows: list[Row] = [row for row in study.district if row not in study.with_role(Role.DEMAND, Role.SAVING)]
    for demand in study.demands:
        bus, wanted, shed = (DerivedLabel(demand.label, purpose) for purpose in ("bus", "wanted", "shed"))
        series[shed] = demand.load(study)
        penalty = price * LOSSES_FIRST if demand.loss else price
        rows.append(Bus.model_validate({"label": bus, "carrier": study.carriers[demand.bus]}))
        rows.append(demand.model_copy(update={"label": wanted, "bus": bus}))
        rows += [measure.model_copy(update={"demand": wanted}) for measure in study.measures_on(demand.label)]
        rows.append(Converter(label=demand.label, type="link", input=demand.bus, output=bus))
        # Renewable, so that shedding a rounding error breaks no share of the model.
        rows.append(Source(label=shed, bus=bus, capacity=1.0, profile=shed, penalty=penalty, heat_class="renewable"))
    return replace(study, district=tuple(rows), series=series)


def _lost_load_price(study: Formulation) -> float:
    """EUR/kWh. Shedding must not pay, not even for the one kWh that sets a peak price or starts a plant."""
    prices = [0.0]
    for term in running_terms(study):
        if isinstance(term.basis, Edge):
            prices.append(float(np.max(term.cost)))
        elif isinstance(term.basis, Peak):
            prices.append(float(term.cost) / study.timeline.annual_hours)
        elif isinstance(term.basis, Starts):
            prices.append(float(term.cost) / study.timeline.step_hours)
    return max(LOST_LOAD, LOST_LOAD_MARGIN * max(prices))


def _in_the_terms_of(study: Formulation, result: Result) -> Result:
    """The same operation in the real district: no source of shed load, all its limits, and each plant paid for."""
    real = replace(result.study, district=study.district, limits=study.limits, series=study.series)
    found, idle = result.operation, np.zeros(study.timeline.steps)
    operation = replace(
        found,
        study=real,
        flows={edge: found.flows[edge] for edge in real.topology.edges},
        amounts=defaultdict(float, found.amounts),  # a plant that is out claims no funding
        online={component.label: found.online.get(component.label, idle) for component in study.committed},
    )
    return replace(result, operation=operation)
