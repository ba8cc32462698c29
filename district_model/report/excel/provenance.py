"""The sheets that say what is behind the results: the inputs, and the run."""

import platform
from collections.abc import Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from district_model.core.columns import Column, Record, Row, columns_of, sheet_columns
from district_model.core.messages import tr, written
from district_model.core.names import shown_label, word
from district_model.core.settings import Settings
from district_model.inputs.tables import tables
from district_model.inputs.workbook.spelling import header, shown
from district_model.limits.schema import Limit
from district_model.report.canvas import COLUMNS, HUNDREDTHS, TENTHS, TEXT, or_else
from district_model.report.destination import INPUTS_MARK, RUN_MARK
from district_model.report.excel.book import Book
from district_model.report.excel.page import Page
from district_model.report.sections.sources import has_sources
from district_model.results.result import Outcome, Result
from district_model.study.study import Study

PACKAGES = ("district-model", "oemof.solph", "pyomo", "piqp", "highspy", "numba", "demandlib", "pvlib")


def inputs_sheet(book: Book, studies: Sequence[Study]) -> None:
    first = studies[0]
    subtitle = tr("The active rows of scenario {scenario}, as they were read.", scenario=first.scenario)
    if any(map(has_sources, studies)):
        subtitle += " " + tr("A figure with * is from the catalogue, and all others are typed.")
    page = Page(book, tr("Inputs"), tr("Inputs"), subtitle, mark=INPUTS_MARK)
    values = dict(first.settings) | {"name": first.settings.title}
    settings = [(header(column), _text(values[name], column)) for name, column in columns_of(Settings).items()]
    page.table(
        word(Settings.sheet), [tr("Setting"), tr("Value")], ([name, text] for name, text in settings if text), spans=4
    )
    for table in tables():
        rows = ([_label(row), _values(row), _comment(row)] for row in first.rows if row.sheet == table.sheet)
        page.table(word(table.sheet), [tr("Label"), tr("Values"), tr("Comment")], rows, spans=[7, 4])
    for study in studies[1:]:
        title = tr("What differs in scenario {scenario}", scenario=study.scenario)
        page.table(title, [tr("Row"), tr("Values")], _differences(first, study), spans=COLUMNS)


def run_sheet(book: Book, outcomes: Sequence[Outcome]) -> None:
    page = Page(book, tr("Run"), tr("The run"), mark=RUN_MARK)
    page.table(
        tr("Solver"),
        [
            tr("Scenario"),
            tr("Status"),
            tr("Optimality gap"),
            tr("Method"),
            tr("Time\ns"),
            tr("Objective\nEUR/a"),
            tr("Ledger\nEUR/a"),
        ],
        map(_solver_row, outcomes),
        [TEXT, "0.00 %", TEXT, TENTHS, HUNDREDTHS, HUNDREDTHS],
        spans=[1, 1, 4, 1, 2, 2],
        note=tr(
            "Every design has passed an audit: each bus balances in each step, each limit holds, "
            "units keep their minimum loads and times, nothing flows both ways at once, "
            "and the ledger equals the solver's objective, but for funding that is priced again by its exact rule."
        ),
    )
    timeline = outcomes[0].study.timeline
    files = {file: digest for outcome in outcomes for file, digest in outcome.study.files.items()}
    span = tr(
        "{steps:,} steps of {hours:g} h from {start:%Y-%m-%d %H:%M}",
        steps=timeline.steps,
        hours=timeline.step_hours,
        start=timeline.start,
    )
    facts = [
        *([Path(file).name, f"SHA-256 {digest}"] for file, digest in files.items()),
        [tr("Time"), span],
        [tr("Computed"), written(datetime.now(), "%Y-%m-%d %H:%M")],
        ["Python", platform.python_version()],
        *([package, version(package)] for package in PACKAGES),
    ]
    page.table(tr("Files and versions"), [tr("Item"), tr("Value")], facts, spans=7)


def _solver_row(outcome: Outcome) -> list[object]:
    names = [outcome.study.scenario, word(outcome.status)]
    if not isinstance(outcome, Result):
        return [*names, *[None] * 5]
    gap = or_else(outcome.gap, tr("not known"))
    return [*names, gap, outcome.method, outcome.seconds, outcome.objective, outcome.total_cost]


def _label(row: Row) -> str:
    return row.shown_label if isinstance(row, Limit) else row.label


def _comment(row: Row) -> str | None:
    if isinstance(row, Limit) and row.funding:
        return tr('It follows from the funding row "{label}".', label=row.funding)
    return row.comment


def _text(value: object, column: Column) -> str:
    if value is None:
        return ""
    if column.name == "scenarios" and isinstance(value, tuple):
        value = tuple(map(shown_label, value))
    return written(value, ".10g") if isinstance(value, float) else written(shown(value, column))


def _values(row: Record, other: Record | None = None) -> str:
    """The cells that are filled in, or those that differ from another row's."""
    cells = []
    for name, column in sheet_columns(type(row)).items():
        value = row.path(name) or getattr(row, name, column.default)
        usual = other.path(name) or getattr(other, name, column.default) if other else column.default
        if name not in ("label", "active", "comment") and value != usual:
            unit = f" {column.unit}" if column.unit and (isinstance(value, float) or row.path(name)) else ""
            is_computed = isinstance(value, float) and row.is_from_catalogue(name)
            text = _text(float(f"{value:.5g}") if is_computed else value, column) or tr("empty")
            cells.append(f"{column.title} {text}{unit}{'*' if row.is_from_catalogue(name) else ''}")
    return ";  ".join(cells)


def _differences(first: Study, other: Study) -> list[list[str]]:
    before, after = _by_sheet_and_label(first), _by_sheet_and_label(other)
    changed = [(label, _values(row, before.get((sheet, label)))) for (sheet, label), row in after.items()]
    gone = ", ".join(label for sheet, label in before if (sheet, label) not in after)
    return [[name, text] for name, text in (*changed, (tr("left out"), gone)) if text]


def _by_sheet_and_label(study: Study) -> dict[tuple[str, str], Record]:
    return {(row.sheet, row.label if isinstance(row, Row) else word(row.sheet)): row for row in study.records}
