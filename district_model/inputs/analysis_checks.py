"""What an analysis cannot answer for its scenarios, told before any run."""

from collections.abc import Iterator, Mapping

from district_model.components.sized import Sized
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.funding.gap import GapRow
from district_model.inputs.analysis_table import COMPARE, FIXED, ON_A_CELL, REOPTIMISED, Analysis
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.study.study import Study

Issues = Iterator[InputIssue]
OF_ONE_PERIOD = ("front", "robust", "alternatives", "build_out")


def check_analysis(row: Analysis, studies: Mapping[str, Study]) -> Issues:
    """`studies` holds at least the scenarios that the row names."""
    study, others = studies[row.scenario], [studies[name] for name in row.scenarios]
    if absent := [label for label in row.units if label not in study.components and row.type != "compare"]:
        for label in absent:
            yield row.issue(
                "units",
                tr('"{label}" is not active in scenario {scenario}. Remove it.', label=label, scenario=row.scenario),
            )
        return
    with_periods = (one.scenario for one in (study, *others) if one.periods or (one.pending and one.pending.stages))
    if row.type in OF_ONE_PERIOD and (name := next(with_periods, None)):
        text = tr(
            "{type} asks about one operating year, and scenario {scenario} has periods. Start from a scenario "
            "without them, or sweep a cell instead.",
            type=row.type,
            scenario=name,
        )
        if row.type == "build_out":
            text = tr(
                "scenario {scenario} has periods, which already say what to build and when: see the report's sheet "
                "Path. Remove this row.",
                scenario=name,
            )
        yield row.issue("type", text)
        return
    yield from _figure(row, study)
    if row.type == "stress":
        yield from _stress(row, study)
    elif row.type == "alternatives":
        yield from _alternatives(row, study)
    elif row.type == "robust":
        yield from _robust(row, others)
    elif row.type == "build_out":
        yield from _build_out(row, others)
    elif row.type == "fleet" and all(fleet.label != row.fleet for fleet in study.fleets):
        yield row.issue(
            "fleet",
            tr('"{fleet}" is not active in scenario {scenario}. Switch it on.', fleet=row.fleet, scenario=row.scenario),
        )


def _figure(row: Analysis, study: Study) -> Issues:
    heat = study.customers("heat")
    if row.watched == "lcoe" and not heat:
        yield row.issue("figure", tr("no heat is delivered, so there is no lcoe. Watch total_cost."))
    if row.watched == "renewable_share" and not study.topology.production("heat"):
        yield row.issue("figure", tr("no heat is produced, so there is no renewable_share. Watch emissions."))
    if row.watched in ("connected", "network_saving") and not study.networks:
        yield row.issue("figure", tr("no row of the sheet networks is active. Add one, or watch total_cost."))
    elif (
        row.watched == "network_saving" and FIXED in row.designs and row.type in ON_A_CELL and study.has_other_customers
    ):
        text = tr("there are other demands, so a held design has no network_saving. Set design to anew.")
        yield row.warning("figure", text)
    if row.watched == "total_cost" and REOPTIMISED in row.designs and row.type in (*ON_A_CELL, *COMPARE):
        for network in (one for one in study.networks if one.connect == "choose"):
            text = tr(
                '"{label}" chooses its buildings anew at each point, so a lower total_cost may mean fewer of them. '
                "To compare like with like, watch network_saving.",
                label=network.label,
            )
            yield row.warning("figure", text)
    if row.watched == "funding_gap" and not any(isinstance(one, GapRow) for one in study.funding):
        yield row.issue("figure", tr("no funding row is capped at a gap. Add one of the scheme bew, or watch npv."))
    if (
        row.watched in ("npv", "profit", "funding_gap")
        and not study.has_heat_price
        and all(d.label != row.row for d in study.demands)
    ):
        yield row.issue(
            "figure", tr("{watched} needs what the customers pay. Give their demand a price.", watched=row.watched)
        )


def _stress(row: Analysis, study: Study) -> Issues:
    for aquifer in (aquifer for aquifer in study.storages if aquifer.has_temperature and aquifer.label in row.units):
        yield row.issue(
            "units",
            tr('the aquifer "{label}" cannot be taken out. Name a plant that draws on it.', label=aquifer.label),
        )


def _alternatives(row: Analysis, study: Study) -> Issues:
    if cause := _steering(study):
        text = tr(
            "alternatives lie near the least cost, but {cause} steers scenario {scenario} away from it. Start "
            "from a scenario without that.",
            cause=cause,
            scenario=row.scenario,
        )
        yield row.issue("type", text)
    for label in (label for label in row.units if not study.sized_components[label].is_extendable):
        yield row.issue(
            "units", tr('the size of "{label}" is not chosen, so it has no alternatives. Remove it.', label=label)
        )


def _steering(study: Study) -> str | None:
    if study.settings.objective != "cost":
        return tr("the setting objective")
    if study.settings.co2_weight != 1 and (study.settings.co2_price or study.settings.co2_price_path):
        return tr("the setting co2_weight")
    return next(
        (
            tr('the weight of "{label}"', label=component.label)
            for component in study.extendable.values()
            if component.weight != 1
        ),
        None,
    )


def _robust(row: Analysis, years: list[Study]) -> Issues:
    offers = [set(year.extendable) for year in years]
    for label in sorted(set.union(*offers) - set.intersection(*offers)):
        text = tr(
            'the size of "{label}" is chosen in only some of these scenarios. Offer the same components in each.',
            label=label,
        )
        yield row.issue("scenarios", text)


def _build_out(row: Analysis, stages: list[Study]) -> Issues:
    """What is bought in one stage stands in the later ones, as a unit of its own beside the offer."""
    earlier: dict[str, Sized] = {}
    for stage, year in zip(stages, row.years, strict=False):
        priced = catalogue_year(stage.settings)
        if priced != int(year) and any(plant.technology for plant in stage.extendable.values()):
            text = tr(
                "stage {name} begins in {year:g}, but has the catalogue's figures of {priced}. To change that, give "
                "its scenario the setting commissioning.",
                name=stage.scenario,
                year=year,
                priced=priced,
            )
            yield row.warning("years", text)
        for component in earlier.values():
            if cause := _why_it_cannot_stand(component, stage):
                yield row.issue("scenarios", cause)
        earlier |= stage.extendable


def _why_it_cannot_stand(component: Sized, stage: Study) -> str | None:
    label, name = component.label, stage.scenario
    if stage.settings.operation == "rules":
        return tr(
            '"{label}" may still stand in stage {name}, and the rules cannot run a plant that is built in '
            "parts. Set operation to optimised.",
            label=label,
            name=name,
        )
    if bus := next((bus for bus in (*component.inputs, *component.outputs) if bus not in stage.carriers), None):
        return tr(
            '"{label}" may still stand in stage {name}, where its bus "{bus}" is not active. Keep that bus on.',
            label=label,
            name=name,
            bus=bus,
        )
    return None
