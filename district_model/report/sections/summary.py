"""The first page: key figures, plants, verdicts and warnings of all scenarios."""

from collections.abc import Sequence
from datetime import date

from district_model.analysis.finding import Finding
from district_model.core.messages import tr
from district_model.report.canvas import COLUMNS, WHOLE, Canvas, Chart, Series, Value, thousands
from district_model.report.colours import KIND_COLOURS
from district_model.report.names import COST_KINDS, PLANT_GROUPS
from district_model.report.remarks import about_scenario, all_warnings, funding_remarks
from district_model.report.sections.components import size_cell
from district_model.report.sections.key_figures import exchange_figures, key_figures, key_note
from district_model.report.sections.path import write_purchases
from district_model.report.sections.scenarios import in_thousands, scenario_header, scenario_span
from district_model.report.verdicts import verdict
from district_model.results.comparison import by_component, cost_by_kind
from district_model.results.periods import PeriodsResult
from district_model.results.result import Outcome, Result


def title(outcomes: Sequence[Outcome]) -> str:
    name = outcomes[0].study.settings.title
    return tr("DRAFT: {name}", name=name) if any(outcome.status == "draft" for outcome in outcomes) else name


def write_summary(page: Canvas, outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> None:
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    warnings = all_warnings(outcomes, findings)
    header, span = scenario_header(results), scenario_span(results)
    _write_introduction(page, outcomes, len(warnings))
    if results:
        rows = [figure.row(results) for figure in key_figures(results)]
        page.table(tr("Key figures"), header, rows, spans=span, note=key_note(results))
        _write_funding(page, results)
        _write_plants(page, results)
        for result in (result for result in results if isinstance(result, PeriodsResult)):
            write_purchases(
                page, result, tr("What to build, and when: scenario {scenario}", scenario=result.study.scenario)
            )
    verdicts = ([finding.row.label, verdict(finding)] for finding in findings)
    page.table(tr("What the analyses say"), [tr("Analysis"), tr("Answer")], verdicts, spans=COLUMNS)
    if any(result.exchange.generated or "electricity" in result.delivered for result in results):
        rows = [figure.row(results) for figure in exchange_figures()]
        page.table(tr("Electricity and the grid"), header, rows, spans=span)
    page.heading(tr("Warnings"))
    for warning in warnings:
        page.text(warning, alert=True)
    if not warnings:
        page.text(tr("None."))
    _write_charts(page, results)


def _write_introduction(page: Canvas, outcomes: Sequence[Outcome], warnings: int) -> None:
    sentences = [_aim(outcomes), tr("Computed on {today}.", today=date.today())]
    if commissioning := outcomes[0].study.settings.commissioning:
        sentences.append(tr("The day of commissioning is {commissioning}.", commissioning=commissioning))
    page.note(" ".join(sentences))
    if warnings == 1:
        page.text(tr("There is 1 warning at the end of this summary."), alert=True)
    elif warnings:
        page.text(tr("There are {count} warnings at the end of this summary.", count=warnings), alert=True)
    for outcome in outcomes:
        if not isinstance(outcome, Result):
            page.text(about_scenario(outcome.study.scenario, str(outcome)), alert=True, bold=True)
        elif outcome.study.description:
            page.text(about_scenario(outcome.study.scenario, outcome.study.description))


def _aim(outcomes: Sequence[Outcome]) -> str:
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    if not results:
        return tr("No design was found.")
    if any(result.status == "draft" for result in results):
        return tr("A draft of the supply, sized on a coarse year. A full run may find a cheaper one.")
    if any(result.status == "rules" or result.penalties for result in results):
        return tr("The supply under the workbook's rules and weights.")
    if any(result.status != "optimal" for result in results):
        return tr("The cheapest supply that was found.")
    return tr("The supply of least annual cost.")


def _write_funding(page: Canvas, results: Sequence[Result]) -> None:
    rows: list[list[object]] = []
    first_with: dict[tuple[str, ...], str] = {}  # a long list of remarks is shown only once
    for result in results:
        scenario = result.study.scenario
        for label, money in result.funding.items():
            remarks = funding_remarks(result, label) or [tr("None that the model knows of")]
            first = first_with.setdefault((label, *remarks), scenario)
            if first != scenario and len(remarks) > 1:
                remarks = [tr("The same {count} points as in scenario {first}", count=len(remarks), first=first)]
            rows.append([label, scenario, money, remarks[0]])
            rows += [[None, None, None, remark] for remark in remarks[1:]]
    page.table(
        tr("Funding, and what could cut it"),
        [tr("Funding row"), tr("Scenario"), "EUR/a", tr("Conditions that are open or missed")],
        rows,
        spans=[2, 1, 8],
        note=tr("The money is levelised, less levies, and counted above as if all that is not checked were met."),
    )


def _write_plants(page: Canvas, results: Sequence[Result]) -> None:
    span = scenario_span(results)
    for group, name in PLANT_GROUPS.items():
        sizes: dict[str, list[Value]] = {}
        for position, result in enumerate(results):
            for plant in result.plants_in(group):
                cells = sizes.setdefault(plant.label, [Value(0, WHOLE)] * len(results))
                cells[position] = size_cell(plant, with_count=span > 1)
        rows = ([label, *cells] for label, cells in sizes.items())
        page.table(tr(name), scenario_header(results), rows, spans=span)


def _write_charts(page: Canvas, results: Sequence[Result]) -> None:
    names = [result.study.scenario for result in results]
    heat = in_thousands(by_component(results, lambda component: component.heat))
    costs = [
        Series(tr(COST_KINDS[kind]), thousands(values), KIND_COLOURS[kind])
        for kind, values in cost_by_kind(results).rows.items()
    ]
    page.charts(
        Chart("column", tr("Heat produced"), names, heat, "MWh/a"),
        Chart("column", tr("Annual cost, export revenue and funding"), names, costs, tr("1,000 EUR/a")),
    )
