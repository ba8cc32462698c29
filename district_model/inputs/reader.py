"""A workbook -> one checked Study for each scenario."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from itertools import chain
from os import PathLike
from pathlib import Path

from district_model.components.registry import component_tables
from district_model.core.issues import InputError, InputIssue, suggest
from district_model.core.language import ENGLISH, speaking
from district_model.core.language import language as language_now
from district_model.core.messages import tr
from district_model.core.names import BASE, word
from district_model.core.settings import FORMAT_VERSION, Change, Settings
from district_model.inputs.analysis_checks import check_analysis
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.assembly import assemble
from district_model.inputs.bounds import ROWS, read_file, refusal
from district_model.inputs.catalogue.filling import without_noted_technologies
from district_model.inputs.catalogue.ranges import with_ranges
from district_model.inputs.checks import in_scenario
from district_model.inputs.idle.search import idle_cells, idle_changes, idle_parameter
from district_model.inputs.plausibility import plausibility_warnings
from district_model.inputs.reading import Reading
from district_model.inputs.series_loader import read_timeseries
from district_model.inputs.sheet_checks import (
    Headers,
    has_foreign_names,
    sheet_names,
    unread_sheets,
    without_own_notes,
    workbook_language,
)
from district_model.inputs.tables import tables
from district_model.inputs.variation import Origin, Parameter
from district_model.inputs.workbook.cells import spelt_as
from district_model.inputs.workbook.entries import Cell, Entry, read_entries, read_settings
from district_model.inputs.workbook.headers import Foreign
from district_model.inputs.workbook.rows import typed_value
from district_model.inputs.workbook.scenarios import apply_scenarios
from district_model.inputs.workbook.sheets import Sheet, read_sheets
from district_model.profiles.buildings import Building
from district_model.study.formulation import Formulation
from district_model.study.study import NotSimulatedError, Study


def read_study(path: str | PathLike[str], scenario: str = BASE, *, language: str | None = None) -> Study:
    """Read one scenario of a workbook. Raises InputError with every mistake."""
    studies = read_scenarios(path, language=language)
    with speaking(studies[BASE].settings.language):
        [study] = select_scenarios(studies, [scenario]).values()
    return study


def select_scenarios(studies: dict[str, Study], names: list[str] | None) -> dict[str, Study]:
    names = [spelt_as(name, studies) for name in names or ()]
    if unknown := [name for name in names if name not in studies]:
        raise InputError(
            InputIssue(
                word(Change.sheet),
                tr('there is no scenario "{name}". {suggestion}', name=name, suggestion=suggest(name, studies)),
            )
            for name in unknown
        )
    return {name: studies[name] for name in names or studies}


def stated_language(path: str | PathLike[str]) -> str | None:
    """That of its setting, or else that in which its sheets are named. None if the file cannot be read."""
    try:
        sheets, others = read_sheets(read_file(Path(path)), str(path), [Settings.sheet])
    except InputError:
        return None
    chosen = typed_value(read_settings(sheets.get(Settings.sheet), []), "language")
    return str(chosen or workbook_language(sheets, others).code)


def read_scenarios(path: str | PathLike[str], *, language: str | None = None) -> dict[str, Study]:
    """Read all scenarios of a workbook, `base` first. Raises InputError with every mistake.

    Their messages and reports are in `language`, which is "en" or "de", or else in the workbook's own.
    """
    with speaking(language or stated_language(path)):
        content = read_file(Path(path))
        sheets, others = read_sheets(content, str(path), sheet_names())
        file = Path(path).resolve()
        studies = parse_sheets(sheets, others, file.parent)
    own = {str(file): sha256(content).hexdigest()}
    return {name: replace(study, file=str(file), files=own | dict(study.files)) for name, study in studies.items()}


def parse_sheets(sheets: dict[str, Sheet], others: Headers, folder: Path = Path()) -> dict[str, Study]:
    if isinstance(studies := understood(sheets, others, folder)[0], InputError):
        raise studies
    return studies


def understood(
    sheets: dict[str, Sheet], others: Headers, folder: Path
) -> tuple[dict[str, Study] | InputError, Foreign]:
    """The studies or their mistakes, and what a German name among English ones was taken for.

    A workbook that opened before there were German names keeps its meaning. Any other may mix the languages.
    """

    def read(foreign: Foreign) -> dict[str, Study] | InputError:
        try:
            return _parsed(sheets, others, folder, foreign)
        except InputError as error:
            return error

    if not may_predate_german(sheets, others):
        return read(Foreign.MEANT), Foreign.MEANT
    if isinstance(as_notes := read(Foreign.NOTES), InputError) and has_foreign_names(sheets):
        as_meant = read(Foreign.MEANT)
        if not isinstance(as_meant, InputError) or len(as_meant.problems) <= len(as_notes.problems):
            return as_meant, Foreign.MEANT
    return as_notes, Foreign.NOTES


def may_predate_german(sheets: dict[str, Sheet], others: Headers) -> bool:
    return format_of(sheets) == 1 and workbook_language(sheets, others).code == ENGLISH


def _parsed(sheets: dict[str, Sheet], others: Headers, folder: Path, foreign: Foreign) -> dict[str, Study]:
    shared = unread_sheets(sheets, others)
    sheets = without_own_notes(sheets, shared, foreign)
    base = [_in_the_spoken_language(read_settings(sheets.get(Settings.sheet), shared))]
    for table in (table for table in tables() if table.sheet in sheets):
        base += read_entries(sheets[table.sheet], table, shared, foreign)
    if foreign is Foreign.NOTES:
        base = without_noted_technologies(base, shared)
    if (count := sum(entry.table is not Building for entry in base)) > ROWS:
        raise refusal(
            tr("the workbook"),
            tr("it has {count:,} rows, and at most {most:,} are read. Join similar rows.", count=count, most=ROWS),
        )
    changes = []
    if Change.sheet in sheets:
        changes = read_entries(sheets[Change.sheet], Change, shared, foreign)
    try:
        timeseries = read_timeseries(sheets.get("timeseries"))
    except InputError as error:
        raise InputError([*(issue for issue in shared if not issue.is_warning), *error.problems]) from None

    studies, mistakes = {}, {issue: issue for issue in shared if not issue.is_warning}
    readings: dict[str, Reading] = {}
    origin = Origin(apply_scenarios(base, changes, shared), timeseries, folder)
    for name, entries in origin.entries.items():
        issues = list(shared)
        readings[name] = assemble(entries, timeseries, folder, name, origin.entries, issues)
        study = readings[name].study
        for issue in (issue for issue in issues if not issue.is_warning):
            is_own = name != BASE and issue not in shared
            mistakes.setdefault(issue, in_scenario(issue, name) if is_own else issue)
        if not mistakes:
            warnings = tuple(dict.fromkeys(map(str, (*issues, *plausibility_warnings(Formulation.of(study))))))
            comments = (c.text("comment") for c in changes if c.is_active and c.text("scenario") == name)
            studies[name] = replace(
                study, description=next(filter(None, comments), ""), warnings=warnings, origin=origin
            )
    if mistakes:
        raise InputError(mistakes.values(), readings[BASE].study)
    studies = _with_idle_cells(studies, readings, origin)
    return {name: replace(study, pending=readings[name].pending) for name, study in studies.items()}


def _in_the_spoken_language(settings: Entry) -> Entry:
    """So that all runs and reports of its studies keep it. A cell with a mistake stays, to be reported."""
    if settings.text("language") and typed_value(settings, "language") is None:
        return settings
    return settings.with_cell("language", replace(settings.cell("language"), value=language_now().code))


def format_of(sheets: dict[str, Sheet]) -> int:
    """Raises InputError if it is newer than this program."""
    settings = read_settings(sheets.get(Settings.sheet), [])
    version = settings.text("format_version")
    if version.isdigit() and int(version) > FORMAT_VERSION:
        text = tr(
            "the workbook has format {version}, this program reads up to {format_version}. Update district-model.",
            version=version,
            format_version=FORMAT_VERSION,
        )
        raise InputError([InputIssue(settings.cell("format_version").address, text)])
    return int(version) if version.isdigit() else 1


def _check_analyses(studies: dict[str, Study], issues: list[InputIssue]) -> list[Reading]:
    """Now, and not after an hour of runs. Returns the studies at both ends of each range."""
    variants = []
    for row in studies[BASE].analyses:
        study = studies[row.scenario]
        issues += check_analysis(row, studies)
        try:
            for one in (one for one in with_ranges(row, study) if one.row):
                parameter, values = Parameter(study, one), one.values or (one.low or 0, one.high or 0)
                ends = [parameter.read_at(end(values)) for end in (min, max)]
                issues += idle_parameter(one, parameter.column, ends)
                variants += [reading for _, reading in ends]
        except InputError as error:
            issues += error.problems
        except NotSimulatedError:  # a factor on a fitted value, which only the run knows
            continue
    return variants


def _with_idle_cells(studies: dict[str, Study], readings: dict[str, Reading], origin: Origin) -> dict[str, Study]:
    """Raises InputError where an analysis has a mistake."""
    issues: list[InputIssue] = []
    ends = _check_analyses(studies, issues)
    if mistakes := [issue for issue in issues if not issue.is_warning]:
        raise InputError(mistakes, studies[BASE])
    comparisons = [row for row in studies[BASE].analyses if row.type == "compare"]
    idle = idle_cells(readings, chain(ends, _with_all_compared(origin, comparisons)))
    for name, entries in origin.entries.items():
        compared = {label for row in comparisons if row.scenario == name for label in row.units}
        idle[name] += [*idle_changes(origin.entries[BASE], entries, compared), *issues]
    return {name: replace(study, warnings=(*study.warnings, *map(str, idle[name]))) for name, study in studies.items()}


def _with_all_compared(origin: Origin, comparisons: list[Analysis]) -> Iterator[Reading]:
    """A comparison switches each of its units on in turn."""
    for row in comparisons:
        entries = [
            entry.with_cell("active", Cell("", True))
            if entry.table in component_tables() and entry.text("label") in row.units
            else entry
            for entry in origin.entries[row.scenario]
        ]
        with suppress(InputError):  # the comparison says so itself
            yield origin.reading(row.scenario, entries)
