"""All scenarios of a workbook. One without a design does not stop the others."""

from collections.abc import Callable, Mapping
from functools import partial
from threading import Event
from typing import Any

from district_model.design.optimise import optimise
from district_model.results.result import NoDesignError, Result
from district_model.study.study import Study

Outcome = Result | NoDesignError


def run_scenarios(studies: Mapping[str, Study], progress: Callable[[str, str], None], **options: Any) -> list[Outcome]:
    """`progress` gets the scenario and what is being done; `options` are those of `optimise`."""
    outcomes: list[Outcome] = []
    interrupted = Event()
    for name, study in studies.items():
        if interrupted.is_set():
            outcomes.append(NoDesignError(study, "skipped", "It was not run, because of Ctrl-C."))
            continue
        try:
            outcomes.append(optimise(study, progress=partial(progress, name), interrupted=interrupted, **options))
        except NoDesignError as failure:
            outcomes.append(failure)
    return outcomes
