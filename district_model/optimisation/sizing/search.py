"""Discrete sizing by branch and bound.

A node is bounded by the Lagrangian cuts at hand. Where they do not suffice, a linear model of the whole span is solved.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from typing import NamedTuple

from district_model.core.messages import tr
from district_model.optimisation.compiled_model import FAST
from district_model.optimisation.job import Job, solved_model, told_bound
from district_model.optimisation.sizing.branching import (
    Branching,
    crowded,
    narrower_efficiencies,
    rounded,
    short_of_units,
    whole_domain,
    within_groups,
)
from district_model.optimisation.sizing.cuts import Cut, Domains, MasterBound, master_bound
from district_model.optimisation.sizing.linearisation import relaxed, with_fixed_counts
from district_model.optimisation.solved_model import Choices, SolvedModel, relative_gap
from district_model.solver.interior import LARGE
from district_model.solver.problem import TIGHT, Status
from district_model.solver.stopping import StoppedError, side_by_side
from district_model.study.formulation import Formulation

PROVED = 1e-4  # a gap that counts as none, as with any MILP solver
LOOSE = 5e-4  # the gap to which a large model is solved for its cut
MOST_MODELS = 400
SINGLE_MODELS = 3  # then two at a time, on any number of cores, so that each machine gives the same answer
RECENT_CUTS = 24  # that a master problem takes; older ones seldom bind
CHEAP_WORK = 300_000  # columns solved; until then the search goes on past the study's gap, towards PROVED
LEAST_WORK = 3_000  # the columns that even the smallest model counts for, since building it takes time too
INTEGER_WORK = 3  # a mixed-integer model counts so many times
# Shares of the gap that is aimed at: what a candidate must promise to save for a model of its own to be solved,
# and what rounding a plant must cost for a split without any model.
PROMISING, WORTH_A_SPLIT = 1 / 3, 0.2
SIZE_NOISE = 1e-3  # kW or kWh, in the sizes of a master problem
EARNINGS_ERROR_DIVISOR = 100  # in choosing the plant to split on, its rounding cost counts so many times more

# Guessing the size at which a model takes a plant's efficiency.
NEAR_END = 1e-3  # the share within which a size is at an end of its domain, where it says little
LAST_WEIGHT, FAR_WEIGHT = 0.7, 0.3  # of the last size and of the far end, in their geometric mean
NEAR_TOP, FAR_BELOW = 0.9, 1 / 8  # of the largest size: from the first on, the far end is the second


class NoGainError(Exception):
    """No design is cheaper than the one to beat, by more than the gap."""

    def __init__(self, bound: float) -> None:
        self.bound = bound


class Candidate(NamedTuple):
    """Real choices that have not been solved yet."""

    estimate: float  # EUR/a
    choices: Choices


@dataclass(eq=False)
class Node:
    domains: Domains
    bound: float = -inf
    last_sizes: Mapping[str, float] = field(default_factory=dict)  # of the nearest model solved above it
    master_bound: MasterBound = field(default_factory=lambda: MasterBound(-inf))
    cuts_seen: int = 0


class Search:
    """After `run`, `best` is the cheapest design found and no design costs less than `bound`."""

    def __init__(self, study: Formulation, job: Job, most_models: int = MOST_MODELS, to_beat: float = inf) -> None:
        self.study = study
        self.job = job
        self.best: SolvedModel | None = None
        self.failure: Status | None = None  # of a model that was neither solved nor infeasible
        self._most_models, self._to_beat = most_models, to_beat
        root = within_groups(
            study, {label: whole_domain(study, component) for label, component in study.nonconvex.items()}
        )
        self._open = [] if root is None else [Node(root)]
        self._floor = inf  # the least bound of the nodes that cannot be split
        self._cuts: list[Cut] = []
        self._candidates: list[Candidate] = []
        self._tried: list[Choices] = []
        self._work = self._models = 0
        self._is_large = False  # its models

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else inf

    @property
    def bound(self) -> float:
        return min([self._floor, self.cost, *(node.bound for node in self._open)])

    @property
    def is_exhausted(self) -> bool:
        """Whether every choice was looked at and none has a design."""
        return self.bound == inf

    @property
    def _cost_share(self) -> float:
        return self.best.cost_share if self.best else 1.0

    def run(self) -> "Search":
        try:
            self._search()
        except StoppedError:
            if self.best is None:
                raise
        return self

    def _search(self) -> None:
        while self.failure != Status.UNBOUNDED and self._models < MOST_MODELS:
            must_finish = self.job.must_finish or self._models >= self._most_models
            if must_finish and self.best:
                break
            target = PROVED if self._work < CHEAP_WORK else max(self.study.settings.gap, PROVED)
            target *= self._cost_share
            node = self._lowest_node()
            if self._to_beat < self.cost and self.bound < inf and relative_gap(self._to_beat, self.bound) <= target:
                raise NoGainError(self.bound)
            is_done = node is None or relative_gap(self.cost, node.bound) <= target
            estimate = min((candidate.estimate for candidate in self._candidates), default=inf)
            is_promising = bool(self._candidates) and relative_gap(self.cost, estimate) > PROMISING * target
            if is_promising and (
                node is None or is_done or must_finish or relative_gap(estimate, node.bound) <= target
            ):
                self._try_best_candidate()
            elif node is None or is_done:
                break
            elif must_finish or not self._split_on_master_bound(node, target):
                self._explore([node] if must_finish else [node, *self._companion(node, target)])

    def _try_best_candidate(self) -> None:
        self._candidates.sort(key=lambda candidate: candidate.estimate)
        choices = self._candidates.pop(0).choices
        if choices not in self._tried:
            self._tried.append(choices)
            (solved,) = self._solve([with_fixed_counts(self.study, choices)], TIGHT)
            if solved.is_solved and solved.cost < self.cost:
                self.best = solved

    def _lowest_node(self, besides: Node | None = None) -> Node | None:
        while node := min(
            (node for node in self._open if node is not besides), key=lambda node: node.bound, default=None
        ):
            if node.cuts_seen == len(self._cuts):
                return node
            node.master_bound = master_bound(self.study, self._cuts[-RECENT_CUTS:], node.domains)
            node.bound, node.cuts_seen = max(node.bound, node.master_bound.bound), len(self._cuts)
        return None

    def _solve(self, studies: Sequence[Formulation], gap: float) -> list[SolvedModel]:
        with self.job.stopping(has_design=self.best is not None):
            models = [self.job.compile(study) for study in studies]
            self._is_large = len(models[0].problem.cost) > LARGE
            if self._is_large or not self._models:
                self.job.tell(tr("searching the sizes"), self.best, told_bound(self.study, self.best, self.bound))
            is_loose = self._is_large and self.study.settings.objective == "cost"
            solutions = side_by_side([partial(model.solve, gap if is_loose else TIGHT) for model in models])
        found = [solved_model(*pair) for pair in zip(models, solutions, strict=True)]
        least = LEAST_WORK * max(len(self.study.periods), 1) ** 2  # each period has the purchases of all before it
        for solved in found:
            problem = solved.compiled.problem
            self._models += 1
            self._work += max(len(problem.cost), least) * (1 if problem.integer is None else INTEGER_WORK)
            if solved.is_solved and problem.integer is None:
                self._cuts.append(solved.cut)
            elif solved.solution.status in (Status.UNBOUNDED, Status.FAILED) and self.failure != Status.UNBOUNDED:
                self.failure = solved.solution.status
        return found

    def _split_on_master_bound(self, node: Node, target: float) -> bool:
        """Where the cuts at hand already show a misjudged plant, no model need be solved to split on it."""
        if node.master_bound.cut is None:
            return False
        roundings = rounded(self.study, node.domains, node.master_bound.cut, node.master_bound.sizes, SIZE_NOISE)
        label = max(roundings, key=lambda label: roundings[label].rounding_cost)
        parts = roundings[label].parts()
        if roundings[label].rounding_cost < WORTH_A_SPLIT * target * max(abs(node.bound), 1) or len(parts) < 2:
            return False
        self._branch(node, Branching(label, parts))
        return True

    def _companion(self, node: Node, target: float) -> list[Node]:
        """The next node that needs a model, once the search has proved long. Both are then solved at once."""
        if not self._is_large or self._models < SINGLE_MODELS or self.job.solver != FAST:
            return []
        while (other := self._lowest_node(besides=node)) and relative_gap(self.cost, other.bound) > target:
            if not self._split_on_master_bound(other, target):
                return [other]
        return []

    def _explore(self, nodes: Sequence[Node]) -> None:
        studies = [relaxed(self.study, node.domains, _expected_sizes(node), node.master_bound.cut) for node in nodes]
        for node, solved in zip(nodes, self._solve(studies, LOOSE), strict=True):
            self._settle(node, solved)

    def _settle(self, node: Node, solved: SolvedModel) -> None:
        if solved.is_solved:
            self._branch_on_solution(node, solved)
        elif solved.solution.status != Status.INFEASIBLE:
            self._close(node)
        elif (narrower := narrower_efficiencies(node.domains)) and not solved.rules_out(node.domains):
            self._branch(node, narrower)
        else:
            self._open.remove(node)

    def _branch_on_solution(self, node: Node, solved: SolvedModel) -> None:
        """Its rounded sizes become a candidate, and the plant that the model misjudges most is split."""
        cut, own_bound = solved.cut, master_bound(self.study, [solved.cut], node.domains).bound
        node.bound, node.last_sizes = max(node.bound, own_bound), solved.sizes
        roundings = rounded(self.study, node.domains, cut, solved.sizes, solved.noise)
        if label := crowded(self.study, roundings):
            self._branch(node, Branching(label, node.domains[label].split_counts(1)))
            return
        choices = {label: rounding.choice for label, rounding in roundings.items()}
        solved_for = {
            label: linearisation.choice for label, linearisation in solved.study.options.linearisations.items()
        }
        # EUR/a by which the cut may be optimistic about efficiencies other than the model's own.
        earnings_errors = {
            label: choice.size
            * abs(cut.earning(label, choice.unit_size) - cut.earning(label, solved_for[label].unit_size))
            for label, choice in choices.items()
        }
        estimate = own_bound + sum(
            rounding.rounding_cost + earnings_errors[label] for label, rounding in roundings.items()
        )
        self._candidates.append(Candidate(estimate, choices))
        if by_count := short_of_units(self.study, roundings):
            self._branch(node, by_count)
            return
        label = max(
            roundings,
            key=lambda label: roundings[label].rounding_cost + earnings_errors[label] / EARNINGS_ERROR_DIVISOR,
        )
        parts = (
            roundings[label].parts()
            if roundings[label].rounding_cost > earnings_errors[label] / EARNINGS_ERROR_DIVISOR
            else []
        )
        if len(parts) < 2 and earnings_errors[label]:
            parts = node.domains[label].split_between(choices[label], solved_for[label], solved.noise)
        # With its own efficiencies the candidate may break a limit that another size here can meet.
        narrower = narrower_efficiencies(node.domains) if len(parts) < 2 and self.best is None else None
        self._branch(node, narrower or Branching(label, parts))

    def _close(self, node: Node) -> None:
        """It is not split any further, so its bound stands."""
        self._open.remove(node)
        self._floor = min(self._floor, node.bound)

    def _branch(self, node: Node, branching: Branching) -> None:
        if len(branching.parts) < 2:
            self._close(node)
            return
        self._open.remove(node)
        for part in branching.parts:
            if (domains := within_groups(self.study, {**node.domains, branching.label: part})) is not None:
                self._open.append(Node(domains, node.bound, node.last_sizes))


def _expected_sizes(node: Node) -> dict[str, float]:
    return {label: _expected_size(node, label) for label in node.domains}


def _expected_size(node: Node, label: str) -> float:
    """The nearer a model's efficiencies are to those of the sizes it chooses, the more its cut proves."""
    domain = node.domains[label]
    low, high = domain.extent
    size = node.master_bound.sizes.get(label, high)
    is_inside = low * (1 + NEAR_END) + SIZE_NOISE < size < high * (1 - NEAR_END)
    if is_inside or not (domain.component.runs_by_size and node.last_sizes):
        return size
    last = min(max(node.last_sizes[label], low), high)
    far = high if last < NEAR_TOP * high else max(low, high * FAR_BELOW)
    return last**LAST_WEIGHT * far**FAR_WEIGHT
