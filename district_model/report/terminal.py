"""Results as text for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from district_model.analysis.finding import Finding
from district_model.core.messages import tr, written
from district_model.core.names import shown_label
from district_model.report.names import PLANT_GROUPS, size_unit
from district_model.report.remarks import about_scenario, all_warnings, funding_remarks, status_text
from district_model.report.sections.networks import network_sentence, saving_sentence
from district_model.report.verdicts import verdict
from district_model.results.components import ComponentFigures, PlantGroup
from district_model.results.periods import PeriodsResult
from district_model.results.plants import Dimensions
from district_model.results.result import Outcome, Result


def summary(outcomes: Sequence[Outcome], findings: Sequence[Finding] = ()) -> str:
    lines = []
    for outcome in outcomes:
        lines += ["", about_scenario(outcome.study.scenario, status_text(outcome))]
        lines += [f"  {line}" for line in (_design(outcome) if isinstance(outcome, Result) else [str(outcome)])]
    for finding in findings:
        lines += ["", tr("Analysis {label}:", label=finding.row.label), f"  {verdict(finding)}"]
    warnings = [tr("Warning: {warning}", warning=warning) for warning in all_warnings(outcomes, findings)]
    return "\n".join([*lines, "", *warnings])


def _design(result: Result) -> Iterator[str]:
    yield ", ".join(_key_figures(result))
    if result.networks:
        yield from map(network_sentence, result.networks.values())
        yield saving_sentence(result)
    if isinstance(result, PeriodsResult):
        yield from _purchases(result)
    for group, name in PLANT_GROUPS.items():
        if result.periods and group is PlantGroup.TO_BUILD:
            continue
        if plants := result.plants_in(group):
            yield tr(name) + ":"
            yield from (_plant(plant, result.dimensions.get(plant.label)) for plant in plants)
    for label, money in result.funding.items():
        yield tr("Funding {label}: {money:,.0f} EUR/a", label=label, money=money)
        yield from (f"    {remark}" for remark in funding_remarks(result, label))


def _purchases(result: PeriodsResult) -> Iterator[str]:
    for year, bought in groupby((one for one in result.purchases if one.size), key=lambda one: one.year):
        yield tr("Plants to build in {year}:", year=year)
        yield from (
            _plant(replace(result.components[one.label], size=one.size, count=one.count), None) for one in bought
        )


def _key_figures(result: Result) -> Iterator[str]:
    if result.lcoe is not None:
        yield f"{written(100 * result.lcoe, '.2f')} ct/kWh"
    yield f"{written(result.total_cost, ',.0f')} EUR/a"
    yield f"{written(result.emissions, ',.0f')} t CO2/a"
    if result.renewable_share is not None:
        yield tr("{share:.1f} % renewable heat", share=100 * result.renewable_share)


def _plant(plant: ComponentFigures, dimensions: Dimensions | None) -> str:
    name = tr("{label} ({count} units)", label=plant.label, count=plant.count) if plant.count > 1 else plant.label
    if dimensions and (dimensions.volume or dimensions.collector_area):
        name += (
            f", {written(dimensions.volume, ',.1f')} m³"
            if dimensions.volume
            else f", {written(dimensions.collector_area, ',.0f')} m²"
        )
    return f"{written(plant.size, ',.1f'):>12} {size_unit(plant):<5}  {shown_label(name)}"
