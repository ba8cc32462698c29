"""The answer to an analysis."""

from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from district_model.analysis.points import Point
from district_model.analysis.running.order import Failure
from district_model.analysis.running.runs import Runs
from district_model.design.optimise import best_design
from district_model.results.result import Result
from district_model.study.analysis import Analysis
from district_model.study.study import Study


@dataclass(frozen=True, eq=False)
class Finding:
    row: Analysis = field(repr=False)
    study: Study = field(repr=False)
    points: list[Point] = field(default_factory=list, repr=False)
    answer: dict[str, Any] = field(default_factory=dict)
    message: str | None = None  # why there is none
    series: dict[str, Any] = field(default_factory=dict, repr=False)  # for charts

    @property
    def table(self) -> Any:
        """A pandas DataFrame with a row for each point."""
        import pandas as pd

        return pd.json_normalize([vars(point) for point in self.points], sep=": ")

    @property
    def warnings(self) -> list[str]:
        if self.message:
            return [f'"{self.row.label}" has no answer. {self.message}']
        broken = [point.message for point in self.points if point.status in ("failed", "skipped")]
        return [f'"{self.row.label}" lacks {len(broken)} of its {len(self.points)} runs. {broken[0]}'] if broken else []


class NoAnswerError(Exception):
    """A run that an analysis rests on has failed."""


def needed(future: Future[Any]) -> Any:
    if isinstance(answer := future.result(), Failure):
        raise NoAnswerError(answer.message)
    return answer


def optimum(runs: Runs, study: Study) -> Result:
    """The run of the scenario itself, which the report has asked for already."""
    return needed(runs.submit(best_design, study))
