"""Results -> the report workbook."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from tempfile import mkdtemp

from xlsxwriter import Workbook

from district_model.analysis.scenarios import Outcome
from district_model.files import free_names, is_locked, write_atomically
from district_model.report.business import write_business_case
from district_model.report.charts import Charts
from district_model.report.colours import unit_colours
from district_model.report.flows import flows_sheet
from district_model.report.funding import write_funding
from district_model.report.operation import write_operation
from district_model.report.overview import scenarios_sheet, summary_sheet
from district_model.report.page import Book
from district_model.report.provenance import inputs_sheet, run_sheet
from district_model.report.scenario import scenario_page, write_costs, write_units
from district_model.results.result import Result
from district_model.study.problems import InputError, Problem
from district_model.study.study import Study


def write_report(results: Outcome | Iterable[Outcome], path: str | PathLike[str]) -> Path:
    """Write the report of one or more scenarios. Returns its path, which is another if that file is locked."""
    outcomes = list(results) if isinstance(results, Iterable) else [results]
    path = Path(path)
    check_destination(path, (outcome.study for outcome in outcomes))
    content = _render(outcomes)
    for candidate in chain([] if is_locked(path) else [path], islice(free_names(path), 1)):
        try:
            write_atomically(candidate, content)
        except OSError:
            continue
        return candidate
    rescue = Path(mkdtemp(prefix="district-model-")) / path.name  # the whole folder refuses
    write_atomically(rescue, content)
    return rescue


def check_destination(path: Path, studies: Iterable[Study]) -> None:
    inputs = (Path(file) for study in studies for file in study.files)
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        cause = "this is an input, which the report would replace. Choose another name."
    elif path.suffix.lower() != ".xlsx" or path.is_dir():
        cause = "a report is a file whose name ends in .xlsx. Choose such a name."
    elif not path.parent.is_dir():
        cause = "there is no such folder. Create it, or choose another."
    else:
        return
    raise InputError([Problem(str(path), cause)])


def _render(outcomes: Sequence[Outcome]) -> bytes:
    studies = [outcome.study for outcome in outcomes]
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    is_alone = len(outcomes) == 1
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        mark = "DRAFT: " if any(result.status == "draft" for result in results) else ""
        book = Book(workbook, mark + studies[0].settings.name, unit_colours(studies))
        charts = Charts(book)
        summary_sheet(book, charts, outcomes)
        if len(results) > 1:
            scenarios_sheet(book, charts, results)
        for result in results:
            write_units(scenario_page(book, result, "Units", is_alone), result)
            write_costs(scenario_page(book, result, "Costs", is_alone), result)
            if result.study.funding:
                write_funding(scenario_page(book, result, "Funding", is_alone), result)
            write_business_case(scenario_page(book, result, "Cash flow", is_alone), charts, result)
            write_operation(scenario_page(book, result, "Operation", is_alone), charts, result)
        inputs_sheet(book, studies)
        run_sheet(book, outcomes)
        for result in results:
            flows_sheet(book, result, "Flows" if is_alone else f"Flows {result.study.scenario}")
        charts.write_data()
    return buffer.getvalue()
