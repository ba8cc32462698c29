"""The figures of one run among many, and the runs that give them."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace

import numpy as np

from district_model.core.messages import tr
from district_model.core.sizing import Choice
from district_model.economics.terms import Peak
from district_model.execution.runs import Runs
from district_model.execution.task import MISSING, Failure
from district_model.inputs.analysis_table import FIXED, REOPTIMISED, Analysis
from district_model.optimisation.fixed_design import operate, unserved
from district_model.optimisation.job import Job
from district_model.optimisation.optimise import best_design
from district_model.optimisation.variants import Design, with_fixed_design
from district_model.results.result import Result
from district_model.study.study import Study


@dataclass(frozen=True)
class Point:
    """Without a design it has only its status and message."""

    status: str
    message: str | None = None
    name: str = ""
    value: float | None = None  # of what is varied
    design: str = REOPTIMISED
    total_cost: float | None = None
    lcoe: float | None = None
    emissions: float | None = None
    renewable_share: float | None = None
    investment: float | None = None
    npv: float | None = None
    profit: float | None = None
    connected: int | None = None
    network_saving: float | None = None
    figure: float | None = None  # the one that is watched
    capacity: dict[str, float] = field(default_factory=dict)
    count: dict[str, int] = field(default_factory=dict)
    energy: dict[str, float] = field(default_factory=dict)
    heat: dict[str, float] = field(default_factory=dict)
    shadow_price: dict[str, float] = field(default_factory=dict)
    unserved: dict[str, float] = field(default_factory=dict)  # kWh/a by carrier
    unserved_peak: dict[str, float] = field(default_factory=dict)
    unserved_hours: float | None = None
    meets_limits: bool | None = None
    missed_limits: list[str] = field(default_factory=list)
    overloaded: list[str] = field(default_factory=list)  # the networks whose held pipes are too small
    rules_failed: bool = False  # the rules cannot run the fixed design, so the optimiser does
    aid_follows_cost: bool = False  # an estimated funding gap cuts the aid

    @property
    def is_missing(self) -> bool:
        """Whether nothing is known of it. That there is no design is an answer."""
        return self.status in MISSING

    @property
    def sizes(self) -> Design:
        return {
            label: Choice(self.count[label], size / max(self.count[label], 1)) for label, size in self.capacity.items()
        }


@dataclass(frozen=True)
class Metric:
    figure: str = "total_cost"
    units: tuple[str, ...] = ()

    @classmethod
    def of(cls, row: Analysis) -> "Metric":
        return cls(row.watched, row.units)

    def read(self, result: Result) -> float | None:
        figures = [result.components[label] for label in self.units if label in result.components]
        size, energy = sum(one.size or 0 for one in figures), sum(one.energy for one in figures)
        if self.figure == "grid_peak":
            return max(
                year.operation.peak(Peak(tuple(name for one in figures for name in year.study.purchases_of(one.label))))
                for year in result.operating_years
            )
        own = {"capacity": size, "energy": energy, "full_load_hours": energy / size if size else None}
        return own[self.figure] if self.figure in own else getattr(result, self.figure)


def design_of(result: Result) -> Design:
    """With periods, of each purchase."""
    plants = (one for year in result.operating_years for one in year.components.values() if one.size is not None)
    return {one.label: Choice(one.count, (one.size or 0.0) / max(one.count, 1)) for one in plants}


def point_of(result: Result, metric: Metric) -> Point:
    timeline, figures, short = result.study.timeline, result.components, unserved(result)
    sized = {label: one for label, one in figures.items() if one.size is not None}
    missed = [label for label, use in result.limits.items() if not use.holds] + sorted(result.study.options.forgone)
    same = (
        "total_cost",
        "lcoe",
        "emissions",
        "renewable_share",
        "investment",
        "npv",
        "profit",
        "connected",
        "network_saving",
    )
    return Point(
        result.status,
        result.notes[0] if result.status == "feasible" and result.notes else None,  # that it is far from proved
        **{name: getattr(result, name) for name in same},
        figure=metric.read(result),
        capacity={label: one.size or 0.0 for label, one in sized.items()},
        count={label: one.count for label, one in sized.items()},
        energy={label: one.energy for label, one in figures.items()},
        heat={label: one.heat for label, one in figures.items() if one.heat},
        shadow_price={label: use.shadow_price for label, use in result.limits.items()},
        unserved={carrier: timeline.annual(power) for carrier, power in short.items()},
        unserved_peak={carrier: float(power.max()) for carrier, power in short.items()},
        unserved_hours=max((timeline.annual(np.where(power > 0, 1.0, 0.0)) for power in short.values()), default=0.0),
        meets_limits=not missed,
        missed_limits=missed,
        overloaded=[label for label, network in result.networks.items() if network.is_overloaded],
        aid_follows_cost=result.aid_follows_cost,
    )


def _designed(study: Study, metric: Metric, job: Job) -> Point:
    return point_of(best_design(study, replace(job, explains=False)), metric)


def _operated(study: Study, metric: Metric, outage: str | None, job: Job) -> Point:
    result = operate(study, outage, job)
    point = replace(point_of(result, metric), design=FIXED)
    rules_fail = study.settings.operation == "rules" and result.status != "rules"
    return (
        replace(point, rules_failed=True, message=tr("the rules cannot run it, so the optimiser does"))
        if rules_fail
        else point
    )


class PendingRun:
    """A point that is on its way."""

    def __init__(
        self,
        runs: Runs,
        study: Study,
        metric: Metric,
        design: Design | None = None,
        outage: str | None = None,
        *,
        name: str = "",
        value: float | None = None,
    ) -> None:
        self._name, self._value, self._design = name, value, REOPTIMISED if design is None else FIXED
        self._metric = metric
        self._future: Future[Point | Failure] | Future[Result | Failure] = (
            runs.submitted(best_design, study) or runs.submit(_designed, study, metric)  # it may be a scenario
            if design is None
            else runs.submit(_operated, with_fixed_design(study, design), metric, outage)
        )

    def point(self) -> Point:
        answer = self._future.result()
        if isinstance(answer, Result):
            answer = point_of(answer, self._metric)
        point = Point(answer.status, answer.message) if isinstance(answer, Failure) else answer
        return replace(point, name=self._name, value=self._value, design=self._design)


def gathered(pending: Sequence[PendingRun]) -> list[Point]:
    return [one.point() for one in pending]
