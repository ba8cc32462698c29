"""Results -> the report workbook."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from io import BytesIO
from os import PathLike
from pathlib import Path

from xlsxwriter import Workbook

from district_model.analysis.finding import Finding
from district_model.core.language import speaking
from district_model.core.messages import tr
from district_model.core.names import shown_label
from district_model.report.canvas import Canvas
from district_model.report.colours import component_colours
from district_model.report.council.pages import write_council
from district_model.report.destination import SUMMARY_MARK, check_destination, save
from district_model.report.excel.book import Book
from district_model.report.excel.cash_flow import write_business_case
from district_model.report.excel.charts import write_chart_data
from district_model.report.excel.flows import flows_sheet
from district_model.report.excel.page import Leaves, Page
from district_model.report.excel.provenance import inputs_sheet, run_sheet
from district_model.report.sections.components import write_components
from district_model.report.sections.costs import write_costs
from district_model.report.sections.details import has_details, write_details
from district_model.report.sections.findings import heading, write_finding
from district_model.report.sections.funding import write_funding
from district_model.report.sections.households import write_households
from district_model.report.sections.houses import write_houses
from district_model.report.sections.networks import write_networks
from district_model.report.sections.operation import write_operation
from district_model.report.sections.path import each_period, write_path
from district_model.report.sections.scenarios import write_scenarios
from district_model.report.sections.series import write_series
from district_model.report.sections.sources import has_sources, write_sources
from district_model.report.sections.summary import title, write_summary
from district_model.report.sections.tariff import write_tariff
from district_model.results.periods import PeriodsResult
from district_model.results.result import Outcome, Result
from district_model.study.series_summary import series_summaries


def write_report(
    results: Outcome | Iterable[Outcome], path: str | PathLike[str], findings: Mapping[str, Finding] | None = None
) -> Path:
    """Write the report of one or more scenarios. Returns its path, which is another if that file is locked."""
    outcomes = list(results) if isinstance(results, Iterable) else [results]
    with speaking(outcomes[0].study.settings.language):
        check_destination(Path(path), (outcome.study for outcome in outcomes))
        return save(Path(path), _render(outcomes, list((findings or {}).values())))


def _render(outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> bytes:
    studies = [outcome.study for outcome in outcomes]
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    is_alone = len(outcomes) == 1
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        book = Book(workbook, title(outcomes), component_colours(studies))
        write_council(Leaves(book, tr("Council")), outcomes, findings)
        write_summary(Page(book, tr("Summary"), tr("Summary"), book.title, mark=SUMMARY_MARK), outcomes, findings)
        if len(results) > 1:
            write_scenarios(Page(book, tr("Scenarios"), tr("The scenarios side by side")), results)
        for finding in findings:
            write_finding(Page(book, tr("A. {analysis}", analysis=finding.row.label), heading(finding)), finding)
        for result in results:
            _write_scenario(book, result, is_alone=is_alone)
        if studies[0].houses:
            subtitle = tr("Of scenario {scenario}.", scenario=studies[0].scenario)
            write_houses(Page(book, tr("Houses"), tr("Houses"), subtitle), studies[0])
        if series := series_summaries(studies):
            write_series(Page(book, tr("Series"), tr("The series, as they were understood")), series)
        inputs_sheet(book, studies)
        run_sheet(book, outcomes)
        for result in results:
            first_years = result.first_years if isinstance(result, PeriodsResult) else [""]
            for year, period in zip(first_years, result.operating_years, strict=True):
                flows_sheet(book, period, _sheet_name(f"{tr('Flows')} {year}".strip(), result, is_alone=is_alone))
        write_chart_data(book)
    return buffer.getvalue()


def _write_scenario(book: Book, result: Result, *, is_alone: bool) -> None:
    study = result.study

    def page(topic: str) -> Page:
        headline = topic if is_alone else tr("{topic}: scenario {scenario}", topic=topic, scenario=study.scenario)
        return Page(book, _sheet_name(topic, result, is_alone=is_alone), headline, study.description)

    def by_period(topic: str, write: Callable[[Canvas, Result], None]) -> None:
        own = page(topic)
        for period in each_period(own, result):
            write(own, period)

    if isinstance(result, PeriodsResult):
        write_path(page(tr("Path")), result)
    if result.networks:
        write_networks(page(tr("Network")), result)
    by_period(tr("Components"), write_components)
    write_costs(page(tr("Costs")), result)
    if study.funding:
        write_funding(page(tr("Funding")), result)
    write_business_case(page(tr("Cash flow")), result)
    if result.break_even_tariff:
        write_tariff(page(tr("Tariff")), result)
    if result.households:
        write_households(page(tr("Households")), result)
    by_period(tr("Operation"), write_operation)
    if any(map(has_details, result.operating_years)):
        by_period(tr("Details"), write_details)
    if has_sources(study):
        write_sources(page(tr("Catalogue")), result)


def _sheet_name(topic: str, result: Result, *, is_alone: bool) -> str:
    return topic if is_alone else f"{topic} {shown_label(result.study.scenario)}"
