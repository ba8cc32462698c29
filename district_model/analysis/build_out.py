"""What to add at each stage. The stages are scenarios, and are run as the periods of one study."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from district_model.analysis.answers import BuildOutAnswer, Stage
from district_model.analysis.finding import Finding, NoAnswerError, needed, scenario_beside
from district_model.analysis.points import Metric, Point, point_of
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.years import Span, by_owner, owner_of
from district_model.execution.runs import Runs
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.networks import with_the_largest_pipes
from district_model.optimisation.optimise import best_design
from district_model.periods.purchases import periods_of
from district_model.results.components import ComponentFigures
from district_model.results.periods import span_of
from district_model.results.result import Result
from district_model.study.formulation import Formulation
from district_model.study.study import Study


def build_out(runs: Runs, study: Study, row: Analysis) -> Finding[BuildOutAnswer]:
    studies = with_the_largest_pipes([scenario_beside(study, name) for name in row.scenarios])
    result = needed(runs.submit(best_design, _in_periods(studies, row.years)))
    points, stages = [], []
    for at, (period, name, year) in enumerate(zip(result.periods, row.scenarios, row.years, strict=True)):
        point = replace(point_of(period, Metric()), status=result.status, name=name, value=year)
        points.append(_merged(point))
        stages.append(_stage(year, period, result.periods[at - 1] if at else period))
    return Finding(row, study, points, {"foresight": True, "stages": stages})


def _in_periods(stages: Sequence[Study], years: Sequence[float]) -> Study:
    """Each stage has the prices of its own first year, and the last one lasts horizon_years."""
    first = stages[0].settings
    starts = [0, *accumulate(max(round(later - earlier), 1) for earlier, later in pairwise(years))]
    end = starts[-1] + first.horizon_years
    common: dict[str, object] = {"horizon_years": end, "interest_rate": first.interest_rate}
    dated = [
        replace(
            stage, settings=stage.settings.model_copy(update=common | {"period": Span(*ends), "prices_from": ends[0]})
        )
        for stage, ends in zip(stages, pairwise([*starts, end]), strict=True)
    ]
    issues: list[InputIssue] = []
    periods = periods_of(dated, issues, [round(years[0]) + start for start in starts])
    if mistakes := [issue for issue in issues if not issue.is_warning]:
        raise InputError(mistakes)
    for period in periods:
        for plant in (one for one in period.district if not period.series.keys() >= set(one.series_names)):
            text = tr(
                '"{label}" still stands in {scenario}. Keep its series active there.',
                label=owner_of(plant.label),
                scenario=period.scenario,
            )
            raise NoAnswerError(text)
    whole = replace(stages[0], settings=first.model_copy(update=common))
    return replace(Formulation.of(whole), periods=tuple(map(Formulation.of, periods)))


def _stage(year: float, period: Result, before: Result) -> Stage:
    chosen = (plant for plant in period.study.assets if plant.service and span_of(period).has(plant.service.since))
    new = [one for plant in chosen if (one := period.components.get(plant.label)) and one.size and _is_chosen(one)]
    ended = [
        one
        for label, one in before.components.items()
        if label not in period.components and one.size and _is_chosen(one)
    ]
    return {
        "year": year,
        "add": {owner_of(one.label): one.size or 0.0 for one in new},
        "count": {owner_of(one.label): one.count for one in new},
        "retire": by_owner({one.label: one.size or 0.0 for one in ended}),
        "investment": sum(one.investment for one in new),
    }


def _is_chosen(plant: ComponentFigures) -> bool:
    return plant.row.is_extendable or plant.row.states("given_units")


def _merged(point: Point) -> Point:
    """All purchases of a kind as one."""
    tables = {name: by_owner(getattr(point, name)) for name in ("capacity", "count", "energy", "heat")}
    return replace(point, **tables, shadow_price={})  # type: ignore[arg-type]
