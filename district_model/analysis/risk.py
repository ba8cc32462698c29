"""A design under other years and outages, and the one design that is best over several years."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from district_model.analysis.answers import RobustAnswer, StressAnswer
from district_model.analysis.finding import Finding, NoAnswerError, is_linear, needed, optimum, scenario_beside
from district_model.analysis.points import Metric, PendingRun, Point, design_of, gathered, point_of
from district_model.core.messages import tr
from district_model.core.sizing import Choice
from district_model.core.years import owner_of
from district_model.execution.runs import Runs
from district_model.execution.task import MISSING, Failure
from district_model.inputs.analysis_table import Analysis
from district_model.optimisation.fixed_design import operate
from district_model.optimisation.joint import joint_sizes
from district_model.optimisation.optimise import best_design
from district_model.optimisation.sizing.linearisation import with_fixed_counts
from district_model.optimisation.sizing.search import PROVED
from district_model.optimisation.solved_model import relative_gap
from district_model.optimisation.variants import Design, forgoing
from district_model.results.result import Result
from district_model.study.formulation import Formulation
from district_model.study.study import Study


def stress(runs: Runs, study: Study, row: Analysis) -> Finding[StressAnswer]:
    best, metric = _design_to_stress(runs, study), Metric()
    design = point_of(best, metric)
    read = {study.scenario: study} | {name: scenario_beside(study, name) for name in row.scenarios}
    years = {name: forgoing(year, best.study.options.forgone) for name, year in read.items()}
    pending = [PendingRun(runs, years[name], metric, design_of(best), name=name) for name in list(years)[1:]]
    named = row.units or [owner_of(label) for label in _largest_firm_plant(best.operating_years[-1])]
    failing = [label for label in named if best.components[label].energy or best.components[label].size]
    for label in failing:
        for name, year in ((name, year) for name, year in years.items() if label in year.sized_components):
            is_several = best.components[label].count > 1
            case_name = (
                tr("{name}, without one unit of {label}", name=name, label=label)
                if is_several
                else tr("{name}, without {label}", name=name, label=label)
            )
            pending.append(PendingRun(runs, year, metric, design_of(best), label, name=case_name))
    cases = gathered(pending)
    # Without an operation, nobody can say how much demand is served.
    stuck = tuple(
        Failure(
            case.status,
            tr(
                "The design cannot be operated in the case {name}. Check for a surplus that has nowhere to go.",
                name=case.name,
            ),
        )
        for case in cases
        if case.total_cost is None and not case.is_missing
    )
    return Finding(row, study, [replace(design, name=study.scenario), *cases], {"failing": failing}, failures=stuck)


def _design_to_stress(runs: Runs, study: Study) -> Result:
    """Plants that all have given sizes are a design, even if they cannot meet the scenario's limits."""
    try:
        return optimum(runs, study)
    except NoAnswerError as error:
        if error.failure.status != "infeasible" or study.extendable:
            raise
    return needed(runs.submit(operate, study, None))


def _largest_firm_plant(result: Result) -> list[str]:
    """The plant of which one unit gives the most heat at the peak; without heat, the most of what is served."""
    operation, delivered = result.operation, result.delivered
    carrier = "heat" if "heat" in delivered else max(delivered, key=delivered.__getitem__, default="heat")
    served = (demand for demand in result.study.demands if result.study.carriers[demand.bus] == carrier)
    firm, load = {}, sum((demand.load(result.study) for demand in served), result.study.values(0.0))
    for label, flows in operation.topology.production(carrier).items():
        plant = result.components[label]
        rated = plant.heat_capacity if carrier == "heat" else plant.size
        power = (rated or float(operation.power(flows).max())) / max(plant.count, 1)
        row = result.study.sized_components[label]
        share = row.available(result.study)
        power *= float(share.min() if row.follows_the_weather else share[np.argmax(load)])
        if power > 0:
            firm[label] = power
    return [max(firm, key=firm.__getitem__)] if firm else []


def robust(runs: Runs, study: Study, row: Analysis) -> Finding[RobustAnswer]:
    years = [scenario_beside(study, name) for name in row.scenarios]
    weights = np.array(row.weights or [1.0] * len(years))
    weights = weights / weights.sum()
    chosen = list(years[0].extendable)
    optima = [needed(run) for run in [runs.submit(best_design, year) for year in years]]
    own = [point_of(result, Metric()) for result in optima]
    candidates = _candidates(years[0], own)
    joint = [
        runs.submit(
            joint_sizes,
            [with_fixed_counts(Formulation.of(year), choices) for year in years],
            weights.tolist(),
        )
        for choices in candidates
    ]
    pending, failures = [], []
    for choices, run in zip(candidates, joint, strict=True):
        sizes = run.result()
        if not isinstance(sizes, Failure):
            pending.append(
                [PendingRun(runs, year, Metric(), _design(choices, sizes), name=year.scenario) for year in years]
            )
        elif sizes.status in MISSING:
            failures.append(sizes)
    tried = [gathered(one) for one in pending]
    # The joint sizes can fall a little short, as where an aquifer's curves are taken as straight lines.
    if falls_short := not any(map(_is_sound, tried)):
        largest = _largest_of(own, chosen)
        tried.append(gathered([PendingRun(runs, year, Metric(), largest, name=year.scenario) for year in years]))
    sound = list(filter(_is_sound, tried))
    failures += [Failure(p.status, p.message or "") for points in tried for p in points if p.is_missing]
    if not sound and failures:
        raise NoAnswerError(failures[0].message, failures[0].status)
    if not sound:
        raise NoAnswerError(tr("No one design was found that serves all of these scenarios within their limits."))

    def mean(points: list[Point]) -> float:
        return float(weights @ [point.total_cost or 0 for point in points])

    best = min(sound, key=mean)
    gap = relative_gap(mean(best), mean(own))  # no one design beats a design of its own for each year
    is_exact = all(map(is_linear, optima)) and not falls_short
    answer: RobustAnswer = {
        "total_cost": mean(best),
        "gap": 0.0 if is_exact or gap < PROVED else gap,
        "capacity": {label: best[0].capacity[label] for label in chosen},
        "weights": weights.tolist(),
    }
    named = (replace(point, name=name) for point, name in zip(own, row.scenarios, strict=True))
    return Finding(row, study, [*best, *named], answer, failures=tuple(failures))


def _design(choices: dict[str, Choice], sizes: dict[str, float]) -> Design:
    design = {}
    for label, size in sizes.items():
        count = max(choices[label].count, 1) if label in choices else 1
        design[label] = Choice(count, size / count) if size > 0 else Choice(0, 0.0)
    return design


def _candidates(study: Study, own: list[Point]) -> list[dict[str, Choice]]:
    """Whole plants as each year would have them, and the largest of each. A linear study has one, which is empty."""
    found = [{label: point.sizes[label] for label in study.nonconvex} for point in own]
    found.append(_largest_of(own, study.nonconvex))
    return [choices for at, choices in enumerate(found) if choices not in found[:at]]


def _largest_of(own: list[Point], labels: Iterable[str]) -> dict[str, Choice]:
    return {label: max((point.sizes[label] for point in own), key=lambda choice: choice.size) for label in labels}


def _is_sound(years: list[Point]) -> bool:
    return all(year.meets_limits and not year.unserved for year in years)
