"""Multi-period expansion: what to add at each stage.

What stands stays, at the price then paid, until its life ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import inf

import numpy as np

from district_model.analysis.answers import BuildOutAnswer, Stage
from district_model.analysis.finding import Finding, NoAnswerError, needed
from district_model.analysis.points import Metric, Point, point_of
from district_model.components.export.schema import Export
from district_model.components.sized import Sized
from district_model.components.source.schema import Source
from district_model.core.columns import columns_of
from district_model.core.graph import DerivedLabel
from district_model.core.messages import tr
from district_model.core.sizing import Choice
from district_model.execution.runs import Runs
from district_model.execution.task import Failure
from district_model.funding.schema import Funding
from district_model.inputs.analysis_table import Analysis
from district_model.limits.types import SizeMax
from district_model.optimisation.fixed_design import operate
from district_model.optimisation.joint import joint_sizes
from district_model.optimisation.optimise import best_design
from district_model.optimisation.variants import Design, with_fixed_design
from district_model.study.study import Study


@dataclass(frozen=True)
class Purchase:
    label: str
    year: float
    choice: Choice
    stage: Study

    @property
    def ends(self) -> float:
        return self.year + _life(self.stage, self.label)

    @property
    def name(self) -> str:
        return DerivedLabel(self.label, f"{self.year:g}")


def _life(study: Study, label: str) -> float:
    return study.sized_components[label].lifetime or study.settings.horizon_years


def build_out(runs: Runs, study: Study, row: Analysis) -> Finding[BuildOutAnswer]:
    stages = [study.workbook.study(name) for name in row.scenarios]
    planned = _with_foresight(runs, stages, row.years)
    purchases: list[Purchase] = []
    points: list[Point] = []
    steps: list[Stage] = []
    for at, (stage, year) in enumerate(zip(stages, row.years, strict=True)):
        standing = [purchase for purchase in purchases if purchase.ends > year]
        whole = _with_standing(stage, standing)
        run = (
            runs.submit(operate, with_fixed_design(whole, planned[at]), None)
            if planned
            else runs.submit(best_design, whole)
        )
        result = run.result()
        if isinstance(result, Failure):
            raise NoAnswerError(
                tr("Stage {scenario}: {message}", scenario=stage.scenario, message=result.message), result.status
            )
        point = point_of(result, Metric())
        chosen = [label for label in stage.extendable if point.capacity[label]]
        ended = [purchase for purchase in purchases if at and row.years[at - 1] < purchase.ends <= year]
        purchases += [Purchase(label, year, point.sizes[label], stage) for label in chosen]
        steps.append(
            {
                "year": year,
                "add": {label: point.capacity[label] for label in chosen},
                "count": {label: point.count[label] for label in chosen},
                "retire": _by_label({purchase.name: purchase.choice.size for purchase in ended}),
                "investment": sum(result.components[label].investment for label in chosen),
            }
        )
        points.append(replace(_merged(point), name=stage.scenario, value=year))
    return Finding(row, study, points, {"foresight": bool(planned), "stages": steps})


def _with_foresight(runs: Runs, stages: Sequence[Study], years: Sequence[float]) -> list[Design] | None:
    """The purchases of least discounted cost over all stages, where one linear model can choose them."""
    offers = [list(stage.extendable) for stage in stages]
    if any(
        stage.nonconvex or stage.committed or offer != offers[0] for stage, offer in zip(stages, offers, strict=True)
    ):
        return None
    settings = stages[0].settings
    ends = np.array([*years, years[-1] + settings.horizon_years]) - years[0]
    weights = -np.diff((1 + settings.interest_rate) ** -ends) if settings.interest_rate else np.diff(ends)
    purchases = {
        (label, at): tuple(k for k in range(at, len(years)) if years[k] < years[at] + _life(stage, label))
        for at, stage in enumerate(stages)
        for label in offers[at]
    }
    sizes = needed(runs.submit(joint_sizes, stages, weights.tolist(), purchases))
    return [{u: Choice(1 if sizes[u, at] > 0 else 0, sizes[u, at]) for u in offers[at]} for at in range(len(stages))]


def _with_standing(stage: Study, standing: Sequence[Purchase]) -> Study:
    """Each purchase becomes a unit of a given size, with the funding it had and under the limits on its kind."""
    units = [_as_it_stands(stage, purchase) for purchase in standing]
    for purchase, unit in zip(standing, units, strict=True):
        if any(name not in stage.series for name in unit.series_names):
            raise NoAnswerError(
                tr(
                    '"{label}" still stands in {scenario}. Keep its series active there.',
                    label=purchase.label,
                    scenario=stage.scenario,
                )
            )
    funding = (*stage.funding, *_funding_kept(standing))
    names = {label: tuple(p.name for p in standing if p.label == label) for label in stage.sized_components}
    limits = [limit.with_purchases(names) for limit in stage.limits]
    for label, unit in stage.sized_components.items():
        if names[label] and unit.is_extendable and (room := unit.max_units * unit.size_range[1]) < inf:
            room = max(room, sum(purchase.choice.size for purchase in standing if purchase.label == label))
            limits.append(SizeMax(label=DerivedLabel(label, "total"), value=room, units=(label, *names[label])))
    whole = replace(stage, funding=funding, limits=tuple(limits)).with_rows(units)
    return whole.with_rows(_connected(whole, standing))


def _funding_kept(standing: Sequence[Purchase]) -> Iterator[Funding]:
    """The purchases of one stage share each of its funding rows, and so its ceiling."""
    for year, group in groupby(standing, key=lambda purchase: purchase.year):
        purchases = list(group)
        stage, names = purchases[0].stage, {purchase.label: purchase.name for purchase in purchases}
        for row in (row for row in stage.funding if names.keys() & set(row.unit)):
            kept = row.renamed(names).dated(stage.settings.commissioning)
            yield kept.model_copy(update={"label": DerivedLabel(row.label, f"{year:g}")})


def _connected(stage: Study, standing: Sequence[Purchase]) -> Iterator[Sized]:
    """What passes a grid connection may pass the parts of it that were bought earlier."""
    users: list[Source | Export] = [*stage.sources, *stage.exports]
    for unit in users:
        if parts := [purchase.name for purchase in standing if purchase.label in unit.connection]:
            yield unit.model_copy(update={"connection": (*unit.connection, *parts)})


def _as_it_stands(stage: Study, purchase: Purchase) -> Sized:
    then = purchase.stage.sized_components[purchase.label]
    now = stage.sized_components.get(purchase.label, then)
    update = {
        name: getattr(now, name)
        for name, column in columns_of(type(now)).items()
        if (column.follows != "purchase" and now.states(name)) or (column.follows == "market" and then.states(name))
    }
    update["bends"] = (
        *(b for b in then.bends if b.column not in update),
        *(b for b in now.bends if b.column in update),
    )
    return then.model_copy(update=update | {"label": purchase.name}).at_choice(purchase.choice)


def _by_label(values: dict[str, float]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for name, value in values.items():
        label = name.owner if isinstance(name, DerivedLabel) else name
        sums[label] = sums.get(label, 0) + value
    return sums


def _merged(point: Point) -> Point:
    """All purchases of a kind as one."""
    tables = {name: _by_label(getattr(point, name)) for name in ("capacity", "count", "energy", "heat")}
    return replace(point, **tables, shadow_price={})  # type: ignore[arg-type]
