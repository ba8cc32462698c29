"""The scenarios of a workbook -> a warning for each filled cell that does nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from district_model.components import registry
from district_model.core.columns import Record, columns_of
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.names import BASE
from district_model.core.settings import Settings
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.idle.rule import DECLARED, WHOLE_ROW, Idle
from district_model.inputs.reading import Reading
from district_model.inputs.workbook.entries import Entry
from district_model.study.study import NotSimulatedError

FAMILIES = (
    "years",
    "sizes",
    "terms",
    "funding",
    "profiles",
    "houses",
    "households",
    "networks",
)  # the files of this folder that declare rules


@dataclass(frozen=True)
class IdleCell:
    address: str
    warning: InputIssue
    in_each_scenario: bool = False
    row_address: str | None = None  # where the whole row does nothing, and its warning stands for this one


def all_rules() -> list[Idle[Any]]:
    for family in FAMILIES:
        import_module(f"{__package__}.{family}")
    registry.load("idle")
    return DECLARED


def idle_cells(scenarios: Mapping[str, Reading], variants: Iterable[Reading]) -> dict[str, list[InputIssue]]:
    """By scenario. A cell also acts if it does so in one of the `variants` that the analyses run."""
    found: dict[str, list[IdleCell]] = {}
    acting: set[str] = set()
    for name, reading in scenarios.items():
        found[name], own = _idle_and_acting(reading)
        acting |= own
    doubtful = {cell.address for cells in found.values() for cell in cells if not cell.in_each_scenario}
    remaining = iter(variants)
    while doubtful - acting and (variant := next(remaining, None)):  # each is read only when it is asked for
        acting |= _idle_and_acting(variant)[1]

    def is_told(cell: IdleCell) -> bool:
        has_own_warning = cell.row_address is None or cell.row_address in acting
        return cell.in_each_scenario or (cell.address not in acting and has_own_warning)

    return {name: [cell.warning for cell in cells if is_told(cell)] for name, cells in found.items()}


def idle_changes(base: Sequence[Entry], changed: Sequence[Entry], compared: set[str]) -> Iterator[InputIssue]:
    """Cells of a scenario that reach no run. `compared` are the rows that an analysis switches on."""
    for before, entry in zip(base, changed, strict=True):
        label = entry.text("label") or Settings.sheet
        for name, cell in entry.cells.items():
            if cell is before.cells.get(name) or name == "comment":
                continue
            if entry.table is Analysis:
                why = tr("analyses are read from {base}. Add a row that names this scenario instead.", base=BASE)
            elif entry.table is Settings and name == "name":
                why = tr("the report has the title of {base}. Describe the scenario in a comment instead.", base=BASE)
            elif not entry.is_active and name != "active" and label not in compared:
                why = tr("the row is not active in this scenario. Switch it on here too.")
            else:
                continue
            yield InputIssue(
                f"{cell.address} ({label})", tr("{name} does nothing: {why}", name=name, why=why), is_warning=True
            )


def idle_parameter(analysis: Analysis, column: str, ends: Sequence[tuple[Record, Reading]]) -> Iterator[InputIssue]:
    """For an analysis that varies a cell which does nothing at either end of its range."""
    rules = [_rule_for(row, column, reading) for row, reading in ends]
    if rules[-1] and all(rules):
        row, reading = ends[-1]
        why = rules[-1].reason(row, reading)
        yield analysis.issue(
            "column",
            tr('{column} of "{row}" does nothing: {why}', column=column, row=analysis.row, why=why),
            is_warning=True,
        )


def _idle_and_acting(reading: Reading) -> tuple[list[IdleCell], set[str]]:
    """The filled cells that do nothing, and the addresses of the others."""
    idle, filled = [], set[str]()
    for row in reading.rows:
        if isinstance(row, Analysis) and row.scenario != reading.study.scenario:
            continue
        for column in _filled(row):
            filled.add(row.cells[column])
            if rule := _rule_for(row, column, reading):
                idle.append(_idle_cell(row, column, rule, reading))
    for series in reading.timeseries.columns if reading.timeseries else ():
        filled.add(series.place)
        if series.name not in reading.users:
            text = tr("the series does nothing: no active row uses it. Write its name where it belongs, or remove it.")
            idle.append(IdleCell(series.place, InputIssue(f"{series.place} ({series.name})", text, is_warning=True)))
    return idle, filled - {cell.address for cell in idle}


def _filled(row: Record) -> list[str]:
    """By the planner. A cell that holds its default says nothing."""
    typed = (name for name in columns_of(type(row)) if row.states(name) and not row.is_from_catalogue(name))
    return [name for name in typed if name != "comment" and row.changes(name)]


def _rule_for(row: Record, column: str, reading: Reading) -> Idle[Any] | None:
    for rule in _rules_on(type(row), column):
        with suppress(NotSimulatedError):  # a fleet's series is taken to act
            if rule.when(row, reading):
                return rule
    return None


@cache
def _rules_on(table: type[Record], column: str) -> list[Idle[Any]]:
    """Those on the whole row come first, so that the others can take for granted that it is in the study."""
    rules = (rule for rule in all_rules() if rule.table in table.__mro__ and rule.covers(column))
    return sorted(rules, key=lambda rule: rule.columns != WHOLE_ROW)


def _idle_cell(row: Record, column: str, rule: Idle[Any], reading: Reading) -> IdleCell:
    why = rule.reason(row, reading)
    if column == "label":
        warning = row.warning(column, tr("the row does nothing: {why}", why=why))
    else:
        warning = row.warning(column, tr("{name} does nothing: {why}", name=column, why=why))
    row_address = None if rule.columns or column == "label" else row.cells["label"]
    return IdleCell(row.cells[column], warning, rule.in_each_scenario, row_address)
