"""Results -> the page, with plotly.js inside it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

from district_model.analysis.finding import Finding
from district_model.core.language import language, speaking
from district_model.core.messages import tr
from district_model.report.colours import component_colours
from district_model.report.council.pages import write_council
from district_model.report.destination import PAGE_MARK, check_destination, save
from district_model.report.html.figures import operation_figure, plotly_locale, sankey
from district_model.report.html.section import Leaves, Section
from district_model.report.html.system import system_drawing
from district_model.report.sections.bills import write_bills
from district_model.report.sections.components import write_components
from district_model.report.sections.details import write_details
from district_model.report.sections.findings import heading, write_finding
from district_model.report.sections.gap import write_gaps
from district_model.report.sections.households import write_households
from district_model.report.sections.houses import write_houses
from district_model.report.sections.networks import write_networks
from district_model.report.sections.path import each_period, write_path
from district_model.report.sections.scenarios import write_scenarios
from district_model.report.sections.series import write_series
from district_model.report.sections.sources import has_sources, write_sources
from district_model.report.sections.summary import title, write_summary
from district_model.report.sections.tariff import write_tariff
from district_model.results.periods import PeriodsResult
from district_model.results.result import Outcome, Result
from district_model.study.series_summary import series_summaries

OFFLINE = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def write_html(
    results: Outcome | Iterable[Outcome], path: str | PathLike[str], findings: Mapping[str, Finding] | None = None
) -> Path:
    """Write the report as one web page. Returns its path, which is another if that file is locked."""
    outcomes = list(results) if isinstance(results, Iterable) else [results]
    with speaking(outcomes[0].study.settings.language):
        check_destination(Path(path), (outcome.study for outcome in outcomes), ".html")
        return save(Path(path), _render(outcomes, list((findings or {}).values())).encode(errors="replace"))


def _render(outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> str:
    from plotly.offline import get_plotlyjs

    colours = component_colours(outcome.study for outcome in outcomes)
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    figures: list[dict[str, Any]] = []
    council = Leaves(tr("Council"), colours, figures)
    sections: list[Section] = [council]

    def section(name: str) -> Section:
        sections.append(Section(name, colours, figures))
        return sections[-1]

    write_council(council, outcomes, findings)
    write_summary(section(tr("Summary")), outcomes, findings)
    if len(results) > 1:
        write_scenarios(section(tr("Scenarios")), results)
    for finding in findings:
        write_finding(section(heading(finding)), finding)
    for result in results:
        own = section(tr("Scenario {scenario}", scenario=result.study.scenario))
        if isinstance(result, PeriodsResult):
            write_path(own, result)
        if result.networks:
            own.heading(tr("Network"))
            write_networks(own, result)
        for period in each_period(own, result):
            own.heading(tr("The system"))
            own.parts.append(system_drawing(period, colours))
            if any(period.energy.values()):
                own.figures(sankey(period, colours))
            for carrier in period.delivered:
                own.figures(operation_figure(period, carrier, colours))
            write_components(own, period)
            write_bills(own, period)
            write_details(own, period)
        write_gaps(own, result)
        write_tariff(own, result)
        if result.households:
            own.heading(tr("Households"))
            write_households(own, result)
        if has_sources(result.study):
            own.heading(tr("Catalogue"))
            write_sources(own, result)
    if outcomes[0].study.houses:
        write_houses(section(tr("Houses")), outcomes[0].study)
    if series := series_summaries(outcome.study for outcome in outcomes):
        write_series(section(tr("Series")), series)
    name = escape(title(outcomes))
    style, script = (Path(__file__).with_name(file).read_text(encoding="utf-8") for file in ("style.css", "draw.js"))
    links = "".join(f'<a href="#part-{at}">{escape(part.title)}</a>' for at, part in enumerate(sections))
    body = "".join(part.html(f"part-{at}") for at, part in enumerate(sections))
    data = json.dumps(figures, separators=(",", ":")).replace("<", "\\u003c")
    digests = " ".join(sorted({digest for outcome in outcomes for digest in outcome.study.files.values()}))
    return (
        f'<!DOCTYPE html><html lang="{language().code}"><head><meta charset="utf-8">{PAGE_MARK}<title>{name}</title>'
        f'<meta name="inputs" content="{digests}">'  # by these the app sees that the study has changed since
        f'<meta http-equiv="Content-Security-Policy" content="{OFFLINE}">'
        f'<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
        f"<body><h1>{name}</h1><nav>{links}</nav>{body}"
        f'<script id="figures" type="application/json">{data}</script>'
        f'<script id="locale" type="application/json">{json.dumps(plotly_locale())}</script>'
        f"<script>{get_plotlyjs()}</script><script>{script}</script></body></html>"
    )
