"""The result of priority scheduling, for given sizes or for the best that a global search finds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.core.sizing import Choice
from district_model.core.timeline import FloatArray
from district_model.economics.quantities import priced
from district_model.funding.schemes import ledger_terms
from district_model.optimisation.job import Job
from district_model.results.limits import limit_uses
from district_model.results.result import NoDesignError, Result
from district_model.simulation.roles import refusals
from district_model.solver.problem import Status
from district_model.study.formulation import Formulation

# Differential evolution over each size's share of its largest.
GENERATIONS, DRAFT_GENERATIONS = 60, 12
MEMBERS = 8  # for each size that is searched
CONVERGED = 5e-4  # the spread of the members' costs, as a share of their mean
SHARES = (-0.1, 1.0)  # below zero lies building nothing
FAULT_COST = 1e12  # EUR/a, above that of any design without a fault

NOISE = 1e-6  # kW
LEAST_DRIFT = 0.5  # kWh between a storage's first and last content that are worth a note


class Fault(NamedTuple):
    """Why the rules cannot operate a design."""

    severity: float  # leads the search away from it
    text: str


def by_rules(study: Formulation, job: Job) -> Result:
    from district_model.simulation.rule_based.simulation import Simulation, as_sold

    if issue := next(refusals(study), None):
        raise NoDesignError(study, Status.FAILED, str(issue))
    simulation = Simulation(study)
    largest = np.array([component.max_units * component.size_range[1] for component in simulation.searched])

    def choices(shares: FloatArray) -> dict[str, Choice]:
        """Squares look closer at small sizes."""
        sizes = largest * np.maximum(shares, 0) ** 2
        return {
            component.label: as_sold(component, size)
            for component, size in zip(simulation.searched, sizes.tolist(), strict=True)
        }

    def judged(shares: FloatArray) -> tuple[Result, list[Fault]]:
        simulated = simulation.run(choices(shares))
        operation = simulated.operation
        terms = ledger_terms(operation.study)
        objective = float(sum(priced(operation, term.basis, term.cost) for term in terms))
        notes = tuple(_drifts(simulated.drawn))
        result = Result(operation, objective, tr("priority scheduling"), status="rules", gap=None, notes=notes)
        return result, [*_shortages(study, simulated.short), *_breaches(result)]

    def fitness(shares: FloatArray) -> float:
        result, faults = judged(shares)
        return FAULT_COST * (1 + sum(fault.severity for fault in faults)) if faults else result.objective

    best = np.zeros(0)
    if len(largest):
        from scipy.optimize import differential_evolution

        job.tell(tr("searching the sizes under the rules"))
        best = differential_evolution(
            fitness,
            [SHARES] * len(largest),
            maxiter=DRAFT_GENERATIONS if job.is_draft else GENERATIONS,
            popsize=MEMBERS,
            tol=CONVERGED,
            seed=1,
            polish=False,
            callback=lambda intermediate_result: job.must_finish,
        ).x
    result, faults = judged(best)
    if faults:
        text = tr("Under the rules, {faults}.", faults="; ".join(fault.text for fault in faults))
        raise NoDesignError(study, Status.INFEASIBLE, text)
    return result


def _drifts(drawn: dict[str, float]) -> Iterator[str]:
    for label, kwh in drawn.items():
        if kwh > LEAST_DRIFT:
            yield tr('"{label}" ends the year with {kwh:,.0f} kWh less than it began.', label=label, kwh=kwh)
        elif kwh < -LEAST_DRIFT:
            yield tr('"{label}" ends the year with {kwh:,.0f} kWh more than it began.', label=label, kwh=-kwh)


def _shortages(study: Formulation, short: dict[str, FloatArray]) -> Iterator[Fault]:
    for name, power in short.items():
        worst = int(np.abs(power).argmax())
        if abs(power[worst]) <= NOISE:
            continue
        if power[worst] > 0:
            text = N_("{name} is short by up to {kw:,.4g} kW at {when:%Y-%m-%d %H:%M}, which needs a larger plant")
        else:
            text = N_("{name} is left over by up to {kw:,.4g} kW at {when:%Y-%m-%d %H:%M}, which needs an export")
        when = study.timeline.start + worst * study.timeline.step
        shown = name if name in study.components else word(name)  # a source, or else a carrier
        yield Fault(float(np.abs(power).mean()), tr(text, name=shown, kw=abs(power[worst]), when=when))


def _breaches(result: Result) -> Iterator[Fault]:
    for use in limit_uses(result.operation, {}):
        if not use.holds and use.reached is not None:
            if use.at_least:
                text = N_('"{label}" reaches {reached} but must be at least {value}')
            else:
                text = N_('"{label}" reaches {reached} but may be at most {value}')
            text = tr(text, label=use.label, reached=use.measure.text(use.reached), value=use.measure.text(use.value))
            yield Fault(abs(use.reached - use.value) / max(abs(use.value), 1), text)
