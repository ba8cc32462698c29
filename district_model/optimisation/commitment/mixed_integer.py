"""Discrete sizing and unit commitment in one mixed-integer model, of a short study or of typical days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from district_model.builder.model import DistrictModel
from district_model.builder.sizes import Piece, add_pieces, piece_key
from district_model.builder.typical_days import add_daily_storage_cycle
from district_model.core.schedule import Schedule
from district_model.core.sizing import Choice, ChoiceArray
from district_model.funding.schemes import owning_cost
from district_model.optimisation.compiled_model import CompiledModel
from district_model.optimisation.job import Job
from district_model.optimisation.one_way import resting_legs
from district_model.optimisation.sizing.branching import whole_domain
from district_model.optimisation.sizing.domain import Domain
from district_model.optimisation.solved_model import Choices, SolvedModel
from district_model.results.operation import Operation
from district_model.solver.problem import Status
from district_model.study.formulation import Formulation

PIECES_OF_A_CURVE = 6
HEADROOM = 100  # a size without a maximum stays below so many times the largest load or linear size
GUESS_DIVISOR = 10  # a plant that the linear design leaves out takes the efficiency of a size so far below its largest
GAP_SHARE = 0.5  # of the study's gap; the rest is left for operating the schedule over the whole span
CHECKED_SIZES = 9  # of each piece, at which its line is kept below the true cost
NARROW_RATIO, NARROW_WIDTH = 1.001, 1e-9  # a piece within these is flat, since its slope would be a rounding error


@dataclass(frozen=True)
class Proposal:
    choices: Choices  # of the nonconvex components
    sizes: dict[str, float]  # of all extendable ones
    schedule: Schedule
    cost: float
    bound: float  # no design of the same steps costs less


def propose(study: Formulation, linear: SolvedModel, job: Job, steps_a_day: int | None = None) -> Proposal | Status:
    """Efficiencies and funding rates that go by size are those of the `linear` design."""
    loads = sum(float(demand.load(study).max()) for demand in study.demands)
    largest = HEADROOM * max(loads, *linear.sizes.values(), 1)
    linearisations, pieces = {}, {}
    for label, component in study.nonconvex.items():
        domain = whole_domain(study, component)
        domain = replace(domain, high=largest) if domain.extent[1] == np.inf else domain
        choice = domain.around(linear.sizes[label] or domain.extent[1] / GUESS_DIVISOR)[0]
        parts = [domain.between_thresholds(choice.size) if component.is_paid_by_size else domain]
        if component.is_paid_by_size and 0 in domain.spans:
            parts.append(domain.split_counts(1)[0])  # building none
        linearisations[label] = domain.linearisation(choice, 0.0)
        pieces[label] = list(dict.fromkeys(piece for part in parts for piece in _pieces(study, part)))

    def extend(model: DistrictModel) -> None:
        add_pieces(model, pieces)
        if steps_a_day:
            add_daily_storage_cycle(model, steps_a_day)
        if job.extend:
            job.extend(model)

    compiled = CompiledModel.of(study.with_options(linearisations=linearisations, whole_units=True), job.solver, extend)
    solution = compiled.solve(good_enough=study.settings.gap * linear.cost_share * GAP_SHARE)
    if solution.status != Status.OPTIMAL:
        return solution.status
    sizes, choices = compiled.sizes(solution.x), {}
    for label, own in pieces.items():
        taken = [
            solution.x[compiled.matrices.column(compiled.model.piece_taken[piece_key(label, at)])]
            for at in range(len(own))
        ]
        piece = own[int(np.argmax(taken))]
        size = min(max(sizes[label], piece.low), piece.high)
        choices[label] = Choice(piece.count, size / piece.count) if size else Choice(0, 0.0)
    is_bound = not any(component.runs_by_size for component in study.nonconvex.values())
    schedule = schedule_of(compiled.operation(solution.x), choices)
    return Proposal(
        choices,
        sizes,
        schedule,
        compiled.matrices.problem.objective(solution.x),
        solution.bound if is_bound else -np.inf,
    )


def schedule_of(operation: Operation, choices: Choices) -> Schedule:
    """Of a mixed-integer model's answer."""
    study, running = operation.study, {}
    for component in study.committed:
        each = choices.get(component.label, study.linearisation(component).choice).unit_size
        running[component.label] = (operation.online[component.label] / float(each or np.inf)).round()
    return Schedule(running, {circuit: resting_legs(operation, circuit) for circuit in study.options.circuits})


def _pieces(study: Formulation, domain: Domain) -> Iterator[Piece]:
    """Each line stays below the true cost, so that the model's bound holds."""
    component = domain.component
    for count, (low, high) in domain.spans.items():
        ends = np.geomspace(low, high, PIECES_OF_A_CURVE + 1) if component.curves and low else np.array([low, high])
        ends = np.union1d(ends, [size for size in component.corners(count) if low < size < high])
        for start, end in pairwise(ends.tolist() if low < high else [low, high]):
            sizes = np.linspace(start, end, CHECKED_SIZES)
            costs = owning_cost(study, component, ChoiceArray.of_totals(count, sizes))
            slope = 0.0 if end < start * NARROW_RATIO + NARROW_WIDTH else float(costs[-1] - costs[0]) / (end - start)
            yield Piece(count, start, end, float(np.min(costs - slope * sizes)), slope)
