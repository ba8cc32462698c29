"""The entries of one scenario -> its Study."""

from collections.abc import Collection
from pathlib import Path
from typing import TypeVar

from district_model.components.component import SIZED
from district_model.components.converter.datasheet import DatasheetPoint
from district_model.components.registry import component_tables
from district_model.core.columns import Record, Row, columns_of, sheet_columns
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.settings import Settings
from district_model.core.years import Span
from district_model.funding.schema import Funding
from district_model.funding.schemes import under_the_law
from district_model.inputs.bounds import COMPONENT_STEPS, read_file, refusal
from district_model.inputs.catalogue.filling import uses_the_catalogue, with_catalogue
from district_model.inputs.catalogue.library import Catalogue, built_in, with_own
from district_model.inputs.checks import check_study
from district_model.inputs.derived import completed
from district_model.inputs.networks import naming_the_parts, with_plans
from district_model.inputs.pending import PendingSimulations
from district_model.inputs.periods import with_periods
from district_model.inputs.reading import Reading
from district_model.inputs.series.table import Table
from district_model.inputs.series_loader import SeriesLoader
from district_model.inputs.tables import tables
from district_model.inputs.workbook.entries import Entry
from district_model.inputs.workbook.measures import to_standard
from district_model.inputs.workbook.rows import parse_row, typed_value
from district_model.limits.schema import Limit
from district_model.network.schema import INVESTMENTS, Network, Part
from district_model.profiles.buildings import Building
from district_model.profiles.schema import Profile
from district_model.simulation.houses.schema import Fleet, HouseGroup
from district_model.simulation.roles import refusals
from district_model.study.study import NotSimulatedError, Study

R = TypeVar("R", bound=Record)


def assemble(
    entries: list[Entry],
    timeseries: Table | None,
    folder: Path,
    scenario: str,
    scenarios: Collection[str],
    issues: list[InputIssue],
) -> Reading:
    """The study of the rows without mistakes, so that these are cross-checked as well."""

    def read(entries: list[Entry], period: Span | None, issues: list[InputIssue]) -> Reading:
        return _read(entries, timeseries, folder, scenario, scenarios, issues, period)

    whole = read(entries, None, issues)
    return with_periods(whole, entries, read, issues) if all(issue.is_warning for issue in issues) else whole


def _read(
    entries: list[Entry],
    timeseries: Table | None,
    folder: Path,
    scenario: str,
    scenarios: Collection[str],
    issues: list[InputIssue],
    period: Span | None,
) -> Reading:
    year = 0  # the settings have no paths
    names: dict[str, dict[str, str | None]] = {}
    written: list[Record] = []

    def parsed(*wanted: type[R]) -> list[R]:
        """The active rows of these tables that have no mistake."""
        rows = (parse_row(entry, names, issues, year) for entry in entries if entry.is_active and entry.table in wanted)
        sound = [row for row in rows if isinstance(row, wanted)]
        written.extend(sound)
        return sound

    settings = (parsed(Settings) or [_stand_in_settings(entries)])[0]
    if period:
        settings = settings.model_copy(update={"period": period})
    year = (settings.start_year or 0) + (period.since if period else 0)
    loader = SeriesLoader(settings, folder, issues)
    has_networks = any(entry.table is Network and entry.is_active for entry in entries)
    if settings.catalogue or has_networks or any(map(uses_the_catalogue, entries)):
        catalogue = _catalogue(settings, loader, issues)
        entries = list(with_catalogue(entries, catalogue, settings, issues))
    names |= names_in(entries, timeseries, scenarios, issues)
    profiles, buildings = parsed(Profile), parsed(Building)
    loader.read_houses(parsed(Fleet), parsed(HouseGroup))
    timeline, series = loader.fill(timeseries, profiles, buildings), loader.series
    names["series"] |= loader.units
    # The other rows are read last, since they are checked against the units of the series.
    rows = parsed(*(table for table in tables() if table not in (Profile, Building, Fleet, HouseGroup)))
    rows += [*profiles, *buildings, *loader.fleets, *loader.houses]
    if len([row for row in rows if row.label in names[SIZED[0]]]) * timeline.steps > COMPONENT_STEPS:
        raise refusal(
            tr("the workbook"),
            tr("components times steps are more than {most:,}. Use fewer of either.", most=COMPONENT_STEPS),
        )
    rows = [row for row in rows if loader.has_all(row.series_names)]
    if settings.design == "static":
        rows = [row for row in rows if row.sheet != "storages"]
    plans = {}
    if has_networks:
        from district_model.inputs.maps.plans import Planner  # slow to import

        plans = Planner(rows, loader, timeline, catalogue, issues).plans()
    rows = naming_the_parts([row for row in rows if row.sheet != Network.sheet or row.label in plans], list(plans))
    demands = {row.label for row in rows if row.sheet == "demands"}
    rows = [row for row in rows if row.sheet != "measures" or vars(row)["demand"] in demands]
    present = {row.label for row in rows if not isinstance(row, Profile) and not row.shares_labels}
    present |= {label for plan in plans.values() for label in plan.row.part_labels}
    switched_off = {
        entry.text("label")
        for entry in entries
        if not entry.is_active and entry.table not in (Profile, Building, DatasheetPoint)
    }
    rows = [kept for row in rows if (kept := _without_absent_components(row, present, switched_off, issues))]
    study = Study(
        settings,
        timeline,
        district=tuple(row for table in component_tables() for row in rows if row.sheet == table.sheet),
        **{
            table.sheet: tuple(row for row in rows if row.sheet == table.sheet)
            for table in tables()
            if table not in component_tables()
        },  # type: ignore[arg-type]
        series=series,
        series_sources=loader.sources,
        weather=loader.weather_of_fleets(timeline.start.year),
        scenario=scenario,
        files=loader.files,
    )
    study = completed(with_plans(study, plans))
    issues += check_study(study)
    law_is_pending = False
    # The schemes take a sound study for granted. In a period, the law goes by purchase and comes with those.
    if not period and all(issue.is_warning for issue in issues):
        try:
            study = under_the_law(study, issues)
        except NotSimulatedError:
            law_is_pending = True
        issues += refusals(study) if settings.operation == "rules" else []
    asking = [entry for entry in entries if entry.table.sheet in ("demands", Network.sheet)]
    waits_for_a_network = period and Network.sheet in names
    if "demands" in names and not waits_for_a_network and not any(entry.is_active for entry in asking):
        issues.append(
            InputIssue(word("demands"), tr("no demand is active, so there is nothing to supply. Switch one on."))
        )
    pending = None
    if loader.pending or loader.measurements:
        pending = PendingSimulations(tuple(loader.pending), loader.pending, loader.measurements, law_is_pending)
    return Reading(study, tuple(written), loader, timeseries, pending)


def _stand_in_settings(entries: list[Entry]) -> Settings:
    """For settings with a mistake. Other rows need these cells, and must not ask for what is there."""
    names = ("commissioning", "periods", "horizon_years", "houses", "weather", "weather_year")
    typed = {name: typed_value(entry, name) for entry in entries if entry.table is Settings for name in names}
    places = {name: entry.cell(name).address for entry in entries if entry.table is Settings for name in names}
    return Settings(**{name: value for name, value in typed.items() if value is not None}, cells=places)


def _catalogue(settings: Settings, loader: SeriesLoader, issues: list[InputIssue]) -> Catalogue:
    """Raises InputError where the firm's own has a mistake, since any row may then lack its figures."""
    if settings.catalogue is None:
        return built_in()
    try:
        path = loader.noted(settings.catalogue)
        catalogue, warnings = with_own(path.name, read_file(path))
    except InputError as error:
        own = (settings.issue("catalogue", str(issue)) for issue in error.problems)
        raise InputError([*(issue for issue in issues if not issue.is_warning), *own]) from None
    issues += warnings
    return catalogue


def names_in(
    entries: list[Entry], timeseries: Table | None, scenarios: Collection[str], issues: list[InputIssue]
) -> dict[str, dict[str, str | None]]:
    """Every name that a cell may refer to. Series have a name space of their own."""
    own = timeseries.columns if timeseries else []
    names: dict[str, dict[str, str | None]] = {"series": {c.name: c.unit and to_standard(c.unit)[0] for c in own}}
    names["scenarios"] = dict.fromkeys(scenarios)
    names["profiles"] = {e.text("label"): None for e in entries if e.table is Profile}
    names[SIZED[0]] = {
        e.text("label"): None for e in entries if "capacity" in sheet_columns(e.table) and e.text("label")
    }
    names[DatasheetPoint.sheet] = {e.text("label"): None for e in entries if e.table is DatasheetPoint}
    series_places = dict.fromkeys(names["series"], tr("the timeseries sheet"))
    row_places: dict[str, str] = {}
    for entry in (
        entry for entry in entries if entry.text("label") and not getattr(entry.table, "shares_labels", False)
    ):
        label, address = entry.text("label"), entry.cell("label").address
        is_series = entry.table is Profile
        if entry.is_active or not is_series:
            names.setdefault("series" if is_series else entry.table.sheet, {})[label] = None
        places = series_places if is_series else row_places
        if entry.is_active and (first := places.setdefault(label, address)) != address:
            text = tr("the label is already used in {place}. Rename one.", place=first)
            issues.append(InputIssue(f"{address} ({label})", text))
    for label in names.get(Network.sheet, ()):
        names.setdefault("demands", {})[label] = None
        names.setdefault("costs", {}).update(dict.fromkeys((label, *(part.of(label) for part in INVESTMENTS))))
        for name in (part.of(label) for part in Part):
            if place := row_places.get(name) or series_places.get(name):
                text = tr('the network "{label}" needs this name for a part of its own. Rename this one.', label=label)
                issues.append(InputIssue(f"{place} ({name})", text))
    return names


def _without_absent_components(row: Row, present: set[str], off: set[str], issues: list[InputIssue]) -> Row | None:
    """Funding and limits go with the units they name. A bus or an export that is in use cannot be switched off."""
    if isinstance(row, Funding):
        if (funded := row.among(present)) is None:
            return None
        row = funded
    if isinstance(row, Limit):
        return row.among(present)
    if (gates := set(getattr(row, "connection", ()))) and gates <= off - present:
        issues.append(row.issue("connection", tr("none of these is active. Switch one on, or clear the cell.")))
    for name, column in columns_of(type(row)).items():
        if column.refers_to in (("buses",), ("exports",)) and (label := getattr(row, name)) in off - present:
            issues.append(row.issue(name, tr('"{label}" is not active. Switch it on, or this row off.', label=label)))
    return row
