"""The answer to an analysis."""

from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, Self, TypeVar

from district_model.analysis.points import Point
from district_model.components.price_part.schema import PricePart
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.execution.runs import Runs
from district_model.execution.task import Failure
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.networks import with_networks_of
from district_model.optimisation.optimise import best_design
from district_model.results.result import Result
from district_model.study.formulation import Formulation
from district_model.study.study import Study

if TYPE_CHECKING:
    from pandas import DataFrame

COMPLETE, INCOMPLETE, NO_ANSWER = "complete", "incomplete", "no answer"  # as in the JSON
MOST_CAUSES = 3  # that a message lists

Answer = TypeVar("Answer", bound=Mapping[str, object])
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Finding(Generic[Answer]):
    row: Analysis = field(repr=False)
    study: Study = field(repr=False)
    points: list[Point] = field(default_factory=list, repr=False)
    answer: Answer = field(default_factory=dict)  # type: ignore[assignment]  # empty where there is none
    message: str | None = None  # why there is no answer, or what it lacks
    series: dict[str, dict[str, FloatArray]] = field(default_factory=dict, repr=False)  # for charts
    failures: tuple[Failure, ...] = ()  # of runs that it needs and that are not among its points

    @property
    def has_answer(self) -> bool:
        return not all(point.is_missing for point in self.points) if self.points else bool(self.answer)

    @property
    def lacking(self) -> list[Failure]:
        """The runs that it needs and does not have."""
        points = (Failure(point.status, point.message or "") for point in self.points if point.is_missing)
        return [*points, *self.failures]

    @property
    def status(self) -> str:
        if not self.has_answer:
            return NO_ANSWER
        return INCOMPLETE if self.lacking else COMPLETE

    @property
    def table(self) -> "DataFrame":
        """A pandas DataFrame with a row for each point."""
        import pandas as pd

        return pd.json_normalize([vars(point) for point in self.points], sep=": ")

    @property
    def warnings(self) -> list[str]:
        return [tr('Analysis "{label}": {message}', label=self.row.label, message=self.message)] if self.message else []

    def with_message(self) -> Self:
        """Saying what it lacks, if anything."""
        if not (lacking := self.lacking):
            return self
        causes = " ".join(list(dict.fromkeys(failure.message for failure in lacking))[:MOST_CAUSES])
        if not self.has_answer:
            return replace(self, message=tr("There is no answer. {causes}", causes=causes))
        if len(lacking) == 1:
            return replace(
                self, message=tr("The answer is incomplete, since 1 run gave no result. {causes}", causes=causes)
            )
        return replace(
            self,
            message=tr(
                "The answer is incomplete, since {count} runs gave no result. {causes}",
                count=len(lacking),
                causes=causes,
            ),
        )


class NoAnswerError(Exception):
    """The question has no answer, or a run that it rests on has failed. `status` is that of the run."""

    def __init__(self, message: str, status: str = "infeasible") -> None:
        super().__init__(message)
        self.failure = Failure(status, message)


def needed(future: Future[T | Failure]) -> T:
    """The result of a run without which there is no answer."""
    if isinstance(answer := future.result(), Failure):
        raise NoAnswerError(answer.message, answer.status)
    return answer


def optimum(runs: Runs, study: Study) -> Result:
    """The run of the scenario itself, which the report has asked for already."""
    return needed(runs.submit(best_design, study))


def with_its_layout(runs: Runs, study: Study) -> Study:
    """With its networks held as the scenario's own run has laid them out."""
    return with_networks_of(optimum(runs, study).study, study) if study.plans else study


def scenario_beside(study: Study, name: str) -> Formulation:
    """Another scenario, with the networks of this one."""
    return with_networks_of(study, study.workbook.study(name))


def is_linear(result: Result) -> bool:
    """Whether one linear model states its study exactly."""
    study = result.study
    has_integers = study.nonconvex or study.committed or study.options.circuits
    has_two_tariffs = any(part.has_two_tariffs for part in study.rows_of(PricePart))
    return not (
        has_integers
        or study.options.assumed
        or result.repricing
        or any(gap.binds for gap in result.gaps.values())
        or has_two_tariffs
        or result.status == "rules"
    )
