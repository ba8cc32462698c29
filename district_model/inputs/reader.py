"""A workbook -> one checked Study for each scenario."""

from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any

from district_model.funding.schemes import under_the_law
from district_model.inputs.bounds import UNIT_STEPS, UNITS, read_file, refusal
from district_model.inputs.cells import keyword
from district_model.inputs.doubts import doubts
from district_model.inputs.entries import Entry, read_entries, read_settings
from district_model.inputs.measures import to_standard
from district_model.inputs.rows import parse_row
from district_model.inputs.scenarios import apply_scenarios
from district_model.inputs.series.table import Table
from district_model.inputs.sheets import Sheet, read_sheets
from district_model.inputs.supply import Supply, read_timeseries, series_of
from district_model.study.checks import check_study
from district_model.study.columns import Record, columns_of
from district_model.study.funding import Funding
from district_model.study.problems import InputError, Problem, closest, suggest
from district_model.study.profile import Building, Profile
from district_model.study.study import TABLES, Study
from district_model.study.terms import BASE, FORMAT_VERSION, Change, Limit, Settings
from district_model.study.units import Sized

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
    file = Path(path).resolve()
    own = {str(file): sha256(content).hexdigest()}
    studies = parse_sheets(sheets, other_titles, file.parent)
    return {name: replace(study, file=str(file), files=own | dict(study.files)) for name, study in studies.items()}


def parse_sheets(sheets: dict[str, Sheet], other_titles: list[str], folder: Path = Path()) -> dict[str, Study]:
    shared: list[Problem] = []
    base = [read_settings(sheets.get(Settings.sheet), shared)]
    _refuse_newer_format(base[0])
    shared += _missing_sheets(sheets, other_titles)
    for table in (table for table in TABLES if table.sheet in sheets):
        base += read_entries(sheets[table.sheet], table, shared)
    if (count := sum(entry.table is not Building for entry in base)) > UNITS:
        raise refusal("the workbook", f"it has {count:,} rows, and at most {UNITS:,} are read. Join similar units.")
    changes = read_entries(sheets[Change.sheet], Change, shared) if Change.sheet in sheets else []
    try:
        timeseries = read_timeseries(sheets.get("timeseries"))
    except InputError as error:
        raise InputError([*(problem for problem in shared if not problem.is_warning), *error.problems]) from None

    studies, mistakes = {}, {problem: problem for problem in shared if not problem.is_warning}
    for name, entries in apply_scenarios(base, changes, shared).items():
        problems = list(shared)
        study = _study(entries, timeseries, folder, problems)
        for problem in (problem for problem in problems if not problem.is_warning):
            is_own = name != BASE and problem not in shared
            mistakes.setdefault(
                problem, replace(problem, place=f"{problem.place} in scenario {name}") if is_own else problem
            )
        if not mistakes:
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


def _study(entries: list[Entry], timeseries: Table | None, folder: Path, problems: list[Problem]) -> Study:
    """The study of the rows without mistakes, so that these are cross-checked as well."""
    names = _names(entries, timeseries, problems)

    def parsed(is_wanted: Callable[[type[Record]], bool]) -> list[Any]:
        rows = (parse_row(entry, names, problems) for entry in entries if entry.is_active and is_wanted(entry.table))
        return [row for row in rows if row]

    settings = (parsed(lambda table: table is Settings) or [Settings()])[0]
    profiles, buildings = parsed(lambda table: table is Profile), parsed(lambda table: table is Building)
    supply = Supply(settings, folder, problems)
    timeline, series = supply.fill(timeseries, profiles, buildings), supply.series
    names["series"] |= supply.units
    rows = [*parsed(lambda table: table not in (Settings, Profile, Building)), *profiles, *buildings]
    if sum(isinstance(row, Sized) for row in rows) * timeline.steps > UNIT_STEPS:
        raise refusal("the workbook", f"units times steps are more than {UNIT_STEPS:,}. Use fewer of either.")
    rows = [row for row in rows if all(name in series for name in series_of(row))]
    if settings.design == "static":
        rows = [row for row in rows if row.sheet != "storages"]
    present = {getattr(row, "label", "") for row in rows if not isinstance(row, Profile | Building)}
    switched_off = {
        entry.text("label") for entry in entries if not entry.is_active and entry.table not in (Profile, Building)
    }
    rows = [kept for row in rows if (kept := _without_absent_units(row, present, switched_off, problems))]
    tables: dict[str, Any] = {table.sheet: tuple(row for row in rows if type(row) is table) for table in TABLES}
    study = Study(settings, timeline, series=series, files=supply.files, **tables)
    problems += check_study(study)
    if all(problem.is_warning for problem in problems):  # the schemes take a sound study for granted
        study = under_the_law(study, problems)
    if "demands" in names and not any(entry.is_active for entry in entries if entry.table.sheet == "demands"):
        problems.append(Problem("demands", "no demand is active, so there is nothing to supply. Switch one on."))
    return study


def _names(entries: list[Entry], timeseries: Table | None, problems: list[Problem]) -> dict[str, dict[str, str | None]]:
    """Every name that a cell may refer to. Series have a name space of their own."""
    own = timeseries.columns if timeseries else []
    names: dict[str, dict[str, str | None]] = {"series": {c.name: c.unit and to_standard(c.unit)[0] for c in own}}
    names["profiles"] = {e.text("label"): None for e in entries if e.table is Profile}
    taken = {(True, name): "the timeseries sheet" for name in names["series"]}
    for entry in (entry for entry in entries if entry.text("label") and entry.table is not Building):
        label, address = entry.text("label"), entry.cell("label").address
        is_series = entry.table is Profile
        if entry.is_active or not is_series:
            names.setdefault("series" if is_series else entry.table.sheet, {})[label] = None
        if entry.is_active and (first := taken.setdefault((is_series, label), address)) != address:
            problems.append(Problem(f"{address} ({label})", f"the label is already used in {first}. Rename one."))
    return names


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
