"""Why a study has no design, in the planner's words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from district_model.components.component import Role
from district_model.components.measure.model import saved_load
from district_model.components.plant import Plant
from district_model.core.graph import Edge
from district_model.core.messages import N_, quoted, readable, tr, written
from district_model.core.sizing import Choice
from district_model.core.timeline import FloatArray
from district_model.limits.schema import Limit
from district_model.optimisation.compiled_model import FAST, CompiledModel
from district_model.optimisation.job import Job
from district_model.optimisation.sizing.search import Search
from district_model.results.limits import limit_uses
from district_model.results.operation import Operation
from district_model.results.physical import TOLERANCE
from district_model.solver.fast import solve_fast, unbounded_direction
from district_model.solver.interior import LARGE
from district_model.solver.problem import TIGHT, LinearProblem, Status
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation

FEASIBILITY_GAP = 1e-4  # of a model that is solved only to see whether it has a solution
FIGURE_GAP = 1e-5  # of a large model of which one figure is wanted, and no clean operation
FAINT_GAIN = 1e-8  # in typical costs; a ring that loses little gains little on each round
TRACE_COST = 1e-5  # on each variable of a model without costs, so that none drifts off
LEAST_MOVE = 1e-6  # of a flow along an unbounded direction, in which none moves by more than 1
USED_UP = 1 - 1e-6  # the share from which a size or an annual_limit is used in full
# Approaching a ratio: the rounds, the relative gain below which they end, and the share of the rest that each asks for.
MOST_ROUNDS, LEAST_PROGRESS, STRIDE = 6, 1e-4, 0.1
SIZE_ROUNDS = 3  # in which efficiencies and the sizes that they ask for come to agree


def unbounded_operation(study: Formulation, job: Job, *, is_sure: bool) -> Operation | None:
    """The flows that can grow for ever at a profit, in a study that has a design at all."""
    compiled = _relaxed(study, job)
    problem = replace(compiled.matrices.problem, integer=None)
    direction = unbounded_direction(problem)
    if direction is None and is_sure:
        direction = unbounded_direction(problem, least_gain=FAINT_GAIN)
    if direction is None or solve_fast(_without_costs(problem), FEASIBILITY_GAP).status == Status.INFEASIBLE:
        return None
    return compiled.operation(direction)


def why_unbounded(operation: Operation) -> str:
    study = operation.study
    moving = {edge: flow for edge, flow in operation.flows.items() if flow.max() > LEAST_MOVE}
    steps = np.flatnonzero(np.max(list(moving.values()), axis=0) > LEAST_MOVE) if moving else np.array([0])
    nodes = _in_order([edge for edge, flow in moving.items() if flow[steps[0]] > LEAST_MOVE] + list(moving))
    path = " → ".join(map(quoted, nodes))
    return tr(
        "This earns without limit, first at {when}: {path}. "
        "Give one of these components a capacity_max or an annual_limit, or correct a price.",
        when=_when(study, steps[0]),
        path=path,
    )


def why_infeasible(study: Formulation, job: Job) -> str:
    if not job.explains:
        return tr("There is no design.")
    job.tell(tr("there is no design; finding out why"))
    try:
        with job.stopping(has_design=True):
            return _cause(study, job)
    except StoppedError:
        return tr("There is no design. The run was stopped before it found out why.")


def _cause(study: Formulation, job: Job) -> str:
    if not _can_meet(study, [], job) and (shortage := " ".join(_shortages(_relaxed(replace(study, limits=()), job)))):
        return shortage
    linear = [limit for limit in study.limits if limit.is_linear]
    if linear and not _can_meet(study, linear, job):
        return _conflict(study, linear, job)
    return _whole_plants(study, job)


def why_no_schedule(study: Formulation, first: int, last: int) -> str:
    """For the steps from `first` to `last`."""
    asked = ", ".join(map(_with_value, study.limits))
    limits = [tr("It must also meet {limits}.", limits=asked)] if asked else []
    if not study.committed:
        finding = tr(
            "No operation was found between {first} and {last} in which {names} go one way in each step.",
            first=_when(study, first),
            last=_when(study, last),
            names=_names(list(dict.fromkeys(label for circuit in study.options.circuits for label in circuit))),
        )
        return " ".join([finding, *limits, tr("Add an export for the surplus, or ease a limit.")])
    finding = tr(
        "No schedule was found for {names} between {first} and {last} that keeps the minimum load and times.",
        names=_names([component.label for component in study.committed]),
        first=_when(study, first),
        last=_when(study, last),
    )
    return " ".join([finding, *limits, *_lowest_loads(study, first, last), _way_to_a_schedule(study)])


def _lowest_loads(study: Formulation, first: int, last: int) -> Iterator[str]:
    served = {component.output for component in study.committed}
    for demand in (demand for demand in study.demands if demand.bus in served):
        load = demand.load(study)[first : last + 1]
        if load.any():
            step = int(np.argmin(np.where(load > 0, load, np.inf)))
            when = _when(study, first + step)
            yield tr('"{label}" falls to {kw} kW at {when}.', label=demand.label, kw=readable(load[step]), when=when)


def _way_to_a_schedule(study: Formulation) -> str:
    if any(storage.is_extendable for storage in study.storages):
        if study.limits:
            return tr("Add a small plant or a cooler, ease a limit, or lower min_load.")
        return tr("Add a small plant or a cooler, or lower min_load.")
    if study.limits:
        return tr("Add a storage or a small plant, ease a limit, or lower min_load.")
    return tr("Add a storage or a small plant, or lower min_load.")


def _relaxed(study: Formulation, job: Job, sizes: Mapping[str, float] = {}) -> CompiledModel:
    """Plants of any size, with the efficiencies of these `sizes`, or else of the largest."""
    lines = {}
    for label, size in sizes.items():
        plant = study.sized_components[label]
        lines[label] = replace(plant.widest_linearisation, choice=Choice(1, float(np.clip(size, *plant.size_range))))
    return CompiledModel.of(study.with_options(whole_units=False, linearisations=lines), FAST, job.extend)


def _without_costs(problem: LinearProblem) -> LinearProblem:
    return replace(problem, cost=np.where(problem.lower >= 0, TRACE_COST, 0.0), offset=0.0)


def _shortages(compiled: CompiledModel) -> Iterator[str]:
    """Serve as much of the demands as can be served."""
    model, study = compiled.model, compiled.model.study
    problem = _without_costs(compiled.matrices.problem)
    served = study.with_role(Role.DEMAND, Role.SAVING)
    cost, lower, row_lower = problem.cost.copy(), problem.lower.copy(), problem.row_lower.copy()
    for row in served:
        flow = compiled.matrices.places(model.power(row.label))
        cost[flow], lower[flow] = -1.0, 0.0
        for rows in model.rows(saved_load, row.label):
            row_lower[compiled.matrices.places(rows)] = -np.inf
    solution = solve_fast(replace(problem, cost=cost, lower=lower, row_lower=row_lower))
    if solution.status != Status.OPTIMAL:
        return
    operation, timeline = compiled.operation(solution.x), study.timeline
    for bus in study.buses:
        loads = (demand.load(study) for demand in study.demands if demand.bus == bus.label)
        need: FloatArray = sum(loads, np.zeros(timeline.steps))
        short = need - operation.power(model.topology.mains(row.label for row in served if row.main_bus == bus.label))
        steps = np.flatnonzero(short > TOLERANCE * need.max())
        if len(steps):
            worst = int(short.argmax())
            yield tr(
                'The bus "{bus}" is short by {kwh} kWh/a in {hours} h between {first} and {last}, '
                "by up to {kw} kW at {worst}.",
                bus=bus.label,
                kwh=readable(timeline.annual(short)),
                hours=readable(len(steps) * timeline.step_hours),
                first=_when(study, steps[0]),
                last=_when(study, steps[-1] + 1),
                kw=readable(short[worst]),
                worst=_when(study, worst),
            )
            yield _bottlenecks(operation, worst)


def _bottlenecks(operation: Operation, step: int) -> str:
    study, topology = operation.study, operation.topology
    potentials = [
        source.label
        for source in study.sources
        if source.annual_limit is not None and operation.energy(topology.main(source)) >= source.annual_limit * USED_UP
    ]
    if potentials:
        return tr("The annual_limit of {names} is used up. Raise it, or add another supply.", names=_names(potentials))
    producers = [one for one in study.rows_of(Plant) if study.linearisation(one).high > 0]
    if stopped := [one.label for one in producers if not one.available(study)[step] and not one.follows_the_weather]:
        return tr("At that time, {names} must stand still. Add a plant for those hours.", names=_names(stopped))
    if preheating := [pump.label for pump in study.converters if pump.preheating_share(study)[step] < 1]:
        text = N_("At that time, {names} can only preheat. Add a plant on the same bus that lifts the rest.")
        return tr(text, names=_names(preheating))
    full = [
        one.label
        for one in producers
        if (share := one.available(study)[step])
        and operation.flows[topology.main(one)][step] >= share * study.linearisation(one).high * USED_UP
    ]
    if full:
        return tr("At that time, {names} can give no more. Allow a larger size, or add a plant.", names=_names(full))
    return tr("Add a supply that reaches it.")


def _eased(
    study: Formulation, limits: Sequence[Limit], eased: Limit, job: Job, sizes: Mapping[str, float]
) -> Operation | None:
    """The operation that comes nearest to one limit while the others hold."""
    compiled = _relaxed(replace(study, limits=tuple(limits)), job, sizes)
    problem, model = _without_costs(compiled.matrices.problem), compiled.model
    if set(model.broken_conditions) - {eased.label}:
        return None
    rows = [
        compiled.matrices.place.get(id(row))
        for (owner, _), row in model.annual_condition.items()
        if owner == eased.label
    ]
    entries = np.zeros(len(problem.row_lower))
    for row in (row for row in rows if row is not None):
        entries[row] = -np.abs(problem.matrix[[row]].data).max()
    gap = FIGURE_GAP if len(problem.cost) > LARGE else TIGHT
    solution = solve_fast(problem.with_column(entries, 1.0, 0.0, np.inf), gap)
    return compiled.operation(solution.x) if solution.status == Status.OPTIMAL else None


def _can_meet(study: Formulation, limits: Sequence[Limit], job: Job) -> bool:
    compiled = _relaxed(replace(study, limits=tuple(limits)), job)
    is_broken = bool(compiled.model.broken_conditions)
    return (
        not is_broken
        and solve_fast(_without_costs(compiled.matrices.problem), FEASIBILITY_GAP).status != Status.INFEASIBLE
    )


def _conflict(study: Formulation, limits: list[Limit], job: Job) -> str:
    """Drop each limit without which the rest still conflict. Each that stays is part of the cause."""
    for limit in list(limits):
        others = [other for other in limits if other is not limit]
        if others and not _can_meet(study, others, job):
            limits = others
    nearest = []
    for limit in limits:
        value = nearest_value(study, limits, limit, job)
        text = None if value is None else limit.measure.text(value)
        nearest.append(tr("about {value}", value=text) if text and _curved(study) else text)
    asked = [_with_value(limit) for limit in limits]
    if nearest == [None]:
        return tr("No design meets {limit}. These plants can meet no value of it.", limit=asked[0])
    if len(limits) == 1:
        text = N_("No design meets {limit}. The nearest these plants can reach is {nearest}.")
        return tr(text, limit=asked[0], nearest=nearest[0])
    ways = [
        tr('"{label}" to {value}', label=limit.shown_label, value=value)
        if value
        else tr('"{label}" by switching it off', label=limit.shown_label)
        for limit, value in zip(limits, nearest, strict=True)
    ]
    return tr(
        "No design meets {limits} together. Ease {ways}.",
        limits=reduce(lambda one, other: tr("{one} and {other}", one=one, other=other), asked),
        ways=reduce(lambda one, other: tr("{one}; or {other}", one=one, other=other), ways),
    )


def nearest_value(study: Formulation, limits: list[Limit], limit: Limit, job: Job) -> float | None:
    """With the efficiencies of the largest plants, and of those as large as that needs. A small one may do better."""
    curved, reached, sizes = _curved(study), [], dict[str, float]()
    for _ in range(SIZE_ROUNDS if curved else 1):
        value, operation = _approached(study, limits, limit, job, sizes)
        if value is None or operation is None:
            break
        reached.append(value)
        sizes = {label: operation.needed_size(label) for label in curved}
    return (max if limit.at_least else min)(reached[0], reached[-1]) if reached else None


def _curved(study: Formulation) -> list[str]:
    return [label for label, plant in study.nonconvex.items() if plant.has_operating_curve]


def _approached(
    study: Formulation, limits: list[Limit], limit: Limit, job: Job, sizes: Mapping[str, float]
) -> tuple[float | None, Operation | None]:
    """A ratio is reached in a few rounds, each asking for a little more than the last one gave."""
    best, nearest, asked, sign = None, None, limit, 1 if limit.at_least else -1
    for _ in range(MOST_ROUNDS):
        operation = _eased(study, [asked if other is limit else other for other in limits], asked, job, sizes)
        if operation is None:
            break
        use = next(use for use in limit_uses(operation, {}) if use.label == limit.label)
        if use.reached is None or (best is not None and sign * (use.reached - best) <= LEAST_PROGRESS * abs(best)):
            break
        best, nearest = use.reached, operation
        if not limit.has_base:
            break
        asked = limit.model_copy(update={"value": best + STRIDE * (limit.value - best)})
    return best, nearest


def _whole_plants(study: Formulation, job: Job) -> str:
    """Any size would do, so the cause lies in building or running whole plants."""

    def has_design(variant: Formulation) -> bool:
        if variant.nonconvex:
            return Search(variant, job, most_models=0).run().best is not None
        return job.solve(variant).is_solved

    linear = study.with_options(whole_units=False)
    for limit in study.limits:
        others = tuple(other for other in study.limits if other is not limit)
        if not has_design(replace(linear, limits=others)):
            continue
        if limit.is_linear:
            text = N_("No design meets {limit} with plants of the sizes on offer. Ease it, or lower a capacity_min.")
            return tr(text, limit=_with_value(limit))
        for count in range(int(limit.value) + 1, len(limit.counted_plants) + 1):
            if has_design(replace(linear, limits=(*others, limit.model_copy(update={"value": count})))):
                text = N_("No design meets {limit}. It takes at least {count} of {names}.")
                return tr(text, limit=_with_value(limit), count=count, names=_names(limit.counted_plants))
    if not study.limits:
        return tr(
            "No design with plants of the sizes on offer meets the constraints of your own together. "
            "Ease more than one of them."
        )
    return tr(
        "No design with plants of the sizes on offer meets {names} together. Ease more than one of them.",
        names=_names([limit.shown_label for limit in study.limits]),
    )


def _in_order(edges: list[Edge]) -> list[str]:
    """The planner's own components and buses along some flows, from where they begin."""
    ends = {edge.end for edge in edges}
    waiting, seen = [edge.start for edge in edges if edge.start not in ends] + [edge.start for edge in edges], []
    while waiting:
        if (node := waiting.pop(0)) not in seen:
            seen.append(node)
            waiting = [edge.end for edge in edges if edge.start == node] + waiting
    return [node for node in seen if isinstance(node, str)]


def _when(study: Formulation, step: int) -> str:
    return written(study.timeline.start + int(step) * study.timeline.step, "%Y-%m-%d %H:%M")


def _names(labels: Sequence[str]) -> str:
    return ", ".join(map(quoted, labels))


def _with_value(limit: Limit) -> str:
    return f"{quoted(limit.shown_label)} ({limit.measure.text(limit.value)})"
