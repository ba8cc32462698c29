"""All that a workbook asks: its scenarios and its analyses."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any, TypeVar

from district_model.analysis.alternatives import alternatives
from district_model.analysis.build_out import build_out
from district_model.analysis.comparison import compare
from district_model.analysis.finding import Finding, NoAnswerError, with_its_layout
from district_model.analysis.fleets import fleet
from district_model.analysis.front import front
from district_model.analysis.risk import robust, stress
from district_model.analysis.sensitivity import sweep, threshold, tornado
from district_model.core.issues import InputError
from district_model.core.language import speaking
from district_model.core.messages import tr
from district_model.execution.runs import METADATA, WAITING_THREADS, Options, Runs
from district_model.execution.task import Failure
from district_model.inputs.analysis_checks import check_analysis
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.catalogue.ranges import with_ranges
from district_model.inputs.pending import simulated
from district_model.optimisation.job import catching_ctrl_c
from district_model.optimisation.optimise import best_design, optimise
from district_model.results.periods import PeriodsResult
from district_model.results.result import NoDesignError, Outcome, Result
from district_model.study.study import Study

TYPES: dict[str, Callable[..., Finding]] = {
    "front": front,
    "sweep": sweep,
    "tornado": tornado,
    "threshold": threshold,
    "stress": stress,
    "robust": robust,
    "alternatives": alternatives,
    "build_out": build_out,
    "compare": compare,
    "fleet": fleet,
}
OF_THE_SUPPLY = ("front", "stress", "robust", "alternatives", "build_out")  # which leave a network as it is
POLL_SECONDS = 0.1

T = TypeVar("T")


def analyse(
    study: Study,
    *requests: Mapping[str, Any],
    solver: str = Options.solver,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> dict[str, Finding]:
    """Each request is a row of the sheet analyses. Without any, those of the workbook that start from this scenario."""
    with speaking(study.settings.language):
        return _analysed(study, requests, Options(solver, workers=workers, scheduler=scheduler, fresh=fresh))


def _analysed(study: Study, requests: Sequence[Mapping[str, Any]], options: Options) -> dict[str, Finding]:
    own = [row for row in study.analyses if row.scenario == study.scenario]
    rows = [study.workbook.analysis(study.scenario, request) for request in requests] or own
    if len({row.label for row in rows}) < len(rows):
        raise ValueError(tr("Two requests have the same label. Give each its own."))
    names = {name for row in rows for name in (row.scenario, *row.scenarios)} - {study.scenario}
    studies = {study.scenario: study} | {name: study.workbook.study(name) for name in names}
    if issues := [issue for row in rows for issue in check_analysis(row, studies) if not issue.is_warning]:
        raise InputError(issues)
    studies |= simulated(studies)
    with catching_ctrl_c(options.interrupted, lambda text: None), Runs(study, options) as runs:
        findings = _findings(runs, studies, rows)
    if options.bugs:
        raise options.bugs[0]
    return findings


def answer(studies: Mapping[str, Study], options: Options) -> tuple[list[Outcome], dict[str, Finding]]:
    """A scenario without a design does not stop the others."""
    studies = simulated(studies, options.progress)  # here, so that no worker does it again
    for name in studies:
        options.ended(name)
    first = next(iter(studies.values()))
    rows = [row for row in first.analyses if row.scenario in studies]
    if len(studies) == 1 and not rows and not options.scheduler:
        return [_alone(first, options)], {}
    largest = max(studies.values(), key=lambda study: len(study.components) * study.timeline.steps)
    with catching_ctrl_c(options.interrupted, partial(options.progress, "all")), Runs(largest, options) as runs:
        # The hardest first, so that no core is left with it at the end.
        hardest = sorted(studies, key=lambda name: -len(studies[name].nonconvex) * (1 + len(studies[name].limits)))
        pending = {name: runs.submit(best_design, studies[name], subject=name) for name in hardest}
        findings = _findings(runs, studies, rows)
        return [_with_metadata(_awaited(pending[name]), study) for name, study in studies.items()], findings


def _awaited(future: Future[T]) -> T:
    """In short waits, since a long one misses a Ctrl-C that reaches another thread, and on Windows any."""
    while not wait([future], POLL_SECONDS).done:
        pass
    return future.result()


def _alone(study: Study, options: Options) -> Outcome:
    progress = partial(options.progress, study.scenario)
    try:
        return optimise(
            study,
            options.solver,
            time_limit=options.time_limit,
            draft=options.draft,
            progress=progress,
            interrupted=options.interrupted,
        )
    except NoDesignError as failure:
        return failure


def _with_metadata(found: Result | Failure, study: Study) -> Outcome:
    if isinstance(found, Failure):
        return NoDesignError(study, found.status, found.message)
    own = replace(found.study, **{name: getattr(study, name) for name in METADATA})
    if isinstance(found, PeriodsResult):
        return replace(found, whole=own)
    return replace(found, operation=replace(found.operation, study=own))


def _findings(runs: Runs, studies: Mapping[str, Study], rows: Iterable[Analysis]) -> dict[str, Finding]:
    groups: dict[Hashable, list[Analysis]] = {}
    for row in (one for asked in rows for one in with_ranges(asked, studies[asked.scenario])):
        group = groups.setdefault((row.scenario, row.watched, row.units) if row.type == "tornado" else row.label, [])
        if all(other.label != row.label for other in group):  # two rows may mean one figure of the catalogue
            group.append(row)

    def find(group: Sequence[Analysis]) -> Finding:
        study = studies[group[0].scenario]
        try:
            own = with_its_layout(runs, study) if group[0].type in OF_THE_SUPPLY else study
            return TYPES[group[0].type](runs, own, *group)
        except NoAnswerError as error:
            failure = error.failure
        except InputError as error:  # a value between the ends that were checked
            failure = Failure("infeasible", " ".join(map(str, error.problems)))
        except Exception as error:
            runs.options.bugs.append(error)
            failure = Failure.bug()
        return Finding(group[0], study, failures=(failure,))

    threads = ThreadPoolExecutor(WAITING_THREADS)
    try:
        found = list(map(_awaited, [threads.submit(find, group) for group in groups.values()]))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
    named: dict[str, Finding] = {}
    for finding in found:
        label = finding.row.label
        if finding.row.type == "tornado":
            taken = named.keys() | {other.row.label for other in found if other.row.type != "tornado"}
            names = chain(["tornado"], (f"tornado {number}" for number in count(2)))  # keys of the JSON
            label = next(name for name in names if name not in taken)
        named[label] = replace(finding, row=finding.row.model_copy(update={"label": label})).with_message()
    return named
