"""A workbook -> one checked Study for each scenario."""

from dataclasses import replace
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any

from district_model.funding.schemes import under_the_law
from district_model.inputs.cells import keyword
from district_model.inputs.doubts import doubts
from district_model.inputs.entries import Entry, read_entries, read_settings
from district_model.inputs.rows import Names, parse_row
from district_model.inputs.scenarios import apply_scenarios
from district_model.inputs.sheets import Sheet, read_file, read_sheets
from district_model.inputs.timeseries import Timeseries, read_timeseries, study_timeline
from district_model.profiles.compute import compute_profile
from district_model.study.checks import check_study
from district_model.study.columns import Record, columns_of
from district_model.study.funding import Funding
from district_model.study.problems import InputError, Problem, closest, suggest
from district_model.study.profile import Profile
from district_model.study.study import TABLES, Study
from district_model.study.terms import BASE, FORMAT_VERSION, Change, Limit, Settings
from district_model.study.timeline import Series, Timeline

SHEETS = (Settings.sheet, *(table.sheet for table in TABLES), "timeseries", Change.sheet)


def read_study(path: str | PathLike[str], scenario: str = BASE) -> Study:
    """Read one scenario of a workbook. Raises InputError with every mistake."""
    return select_scenarios(read_scenarios(path), [scenario])[scenario]


def select_scenarios(studies: dict[str, Study], names: list[str] | None) -> dict[str, Study]:
    if unknown := [name for name in names or () if name not in studies]:
        raise InputError(Problem("scenarios", f'there is no scenario "{n}". {suggest(n, studies)}') for n in unknown)
    return {name: studies[name] for name in names or studies}


def read_scenarios(path: str | PathLike[str]) -> dict[str, Study]:
    """Read all scenarios of a workbook, `base` first. Raises InputError with every mistake."""
    content = read_file(Path(path))
    sheets, other_titles = read_sheets(content, str(path), SHEETS)
    studies = parse_sheets(sheets, other_titles)
    origin: dict[str, Any] = {"file": str(Path(path).resolve()), "file_sha256": sha256(content).hexdigest()}
    return {name: replace(study, **origin) for name, study in studies.items()}


def parse_sheets(sheets: dict[str, Sheet], other_titles: list[str]) -> dict[str, Study]:
    shared: list[Problem] = []
    base = [read_settings(sheets.get(Settings.sheet), shared)]
    _refuse_newer_format(base[0])
    shared += _missing_sheets(sheets, other_titles)
    for table in (table for table in TABLES if table.sheet in sheets):
        base += read_entries(sheets[table.sheet], table, shared)
    changes = read_entries(sheets[Change.sheet], Change, shared) if Change.sheet in sheets else []
    timeseries = read_timeseries(sheets.get("timeseries"), shared)

    studies, mistakes = {}, {problem: problem for problem in shared if not problem.is_warning}
    for name, entries in apply_scenarios(base, changes, shared).items():
        problems = list(shared)
        study = _study(entries, timeseries, problems)
        for problem in (problem for problem in problems if not problem.is_warning):
            is_own = name != BASE and problem not in shared
            mistakes.setdefault(
                problem, replace(problem, place=f"{problem.place} in scenario {name}") if is_own else problem
            )
        if study and not mistakes:
            warnings = tuple(dict.fromkeys(map(str, (*problems, *doubts(study)))))
            comments = (c.text("comment") for c in changes if c.is_active and c.text("scenario") == name)
            studies[name] = replace(
                study, scenario=name, description=next(filter(None, comments), ""), warnings=warnings
            )
    if mistakes:
        raise InputError(mistakes.values())
    return studies


def _refuse_newer_format(settings: Entry) -> None:
    version = settings.text("format_version")
    if version.isdigit() and int(version) > FORMAT_VERSION:
        text = f"the workbook has format {version}, this program reads up to {FORMAT_VERSION}. Update district-model."
        raise InputError([Problem(settings.cell("format_version").address, text)])


def _missing_sheets(sheets: dict[str, Sheet], other_titles: list[str]) -> list[Problem]:
    absent = [name for name in SHEETS if name not in sheets]
    misspelt = {meant: title for title in other_titles if (meant := closest(keyword(title), absent, cutoff=0.8))}
    problems = [
        Problem(f'sheet "{title}"', f'is not read. Did you mean "{meant}"?') for meant, title in misspelt.items()
    ]
    for name in ("buses", "demands"):
        if name not in misspelt and not (name in sheets and sheets[name].rows):
            problems.append(
                Problem(name, f'the sheet is missing or empty. "district-model new" shows what {name} need.')
            )
    return problems


def _study(entries: list[Entry], timeseries: Timeseries, problems: list[Problem]) -> Study | None:
    """The study of the rows without mistakes, so that these are cross-checked as well."""
    names = _names(entries, timeseries, problems)
    parsed = [parse_row(entry, names, problems) for entry in entries if entry.is_active]
    settings = parsed[0] if isinstance(parsed[0], Settings) else Settings()
    if timeseries.is_faulty:
        return None
    timeline = study_timeline(settings, timeseries.timeline, problems)
    series = {name: values[: timeline.steps] for name, values in timeseries.values.items()}
    rows = [row for row in parsed[1:] if row]
    _add_profiles([row for row in rows if isinstance(row, Profile)], timeline, series, problems)

    rows = [row for row in rows if all(name in series for name in _series_of(row))]
    if settings.design == "static":
        rows = [row for row in rows if row.sheet != "storages"]
    present = {getattr(row, "label", "") for row in rows if not isinstance(row, Profile)}
    switched_off = {entry.text("label") for entry in entries if not entry.is_active and entry.table is not Profile}
    rows = [kept for row in rows if (kept := _without_absent_units(row, present, switched_off, problems))]
    tables: dict[str, Any] = {table.sheet: tuple(row for row in rows if type(row) is table) for table in TABLES}
    study = Study(settings, timeline, series=series, **tables)
    problems += check_study(study)
    if all(problem.is_warning for problem in problems):  # the schemes take a sound study for granted
        study = under_the_law(study, problems)
    if "demands" in names and not any(entry.is_active for entry in entries if entry.table.sheet == "demands"):
        problems.append(Problem("demands", "no demand is active, so there is nothing to supply. Switch one on."))
    return study


def _names(entries: list[Entry], timeseries: Timeseries, problems: list[Problem]) -> Names:
    """Every name that a cell may refer to. Series have a name space of their own."""
    names: dict[str, dict[str, str | None]] = {"series": dict(timeseries.units)}
    taken = {(True, name): "the timeseries sheet" for name in timeseries.units}
    for entry in (entry for entry in entries if entry.text("label")):
        label, address = entry.text("label"), entry.cell("label").address
        is_series = entry.table is Profile
        if entry.is_active or not is_series:
            names.setdefault("series" if is_series else entry.table.sheet, {})[label] = None
        if entry.is_active and (first := taken.setdefault((is_series, label), address)) != address:
            problems.append(Problem(f"{address} ({label})", f"the label is already used in {first}. Rename one."))
    return names


def _series_of(row: Record) -> list[str]:
    values = [getattr(row, name) for name, column in columns_of(type(row)).items() if column.takes_series]
    return [
        name for value in values for name in (value if isinstance(value, tuple) else [value]) if isinstance(name, str)
    ]


def _add_profiles(rows: list[Profile], timeline: Timeline, series: dict[str, Series], problems: list[Problem]) -> None:
    """Compute each profile after those it uses. One that uses a faulty series is left out."""
    waiting = {row.label: row for row in rows}
    while ready := [row for row in waiting.values() if not waiting.keys() & _series_of(row)]:
        for row in ready:
            del waiting[row.label]
            try:
                if all(name in series for name in _series_of(row)):
                    series[row.label] = compute_profile(row, timeline, series)
            except ValueError as error:
                problems.append(row.problem("type", str(error)))
    problems += [
        row.problem("label", "it depends on itself, or on one that does. Break the circle.") for row in waiting.values()
    ]


def _without_absent_units(row: Record, present: set[str], off: set[str], problems: list[Problem]) -> Record | None:
    """Funding and limits go with the units they name. A bus or an export that is in use cannot be switched off."""
    if isinstance(row, Funding) and row.unit:
        kept = {name: tuple(u for u in getattr(row, name) if u in present) for name in ("unit", "operating_aid")}
        row = row.model_copy(update=kept)
        if not row.unit:
            return None
    if isinstance(row, Limit) and row.units:
        row = row.model_copy(update={"units": tuple(label for label in row.units if label in present)})
        if not row.units and row.type != "heat_share_min":
            return None
        if row.per and row.per not in present:  # a plant that is not there has no size
            return row.model_copy(update={"per": None, "value": 0.0})
    for name, column in columns_of(type(row)).items():
        if column.refers_to in (("buses",), ("exports",)) and (label := getattr(row, name)) in off - present:
            problems.append(row.problem(name, f'"{label}" is not active. Switch it on, or this row off.'))
    return row
