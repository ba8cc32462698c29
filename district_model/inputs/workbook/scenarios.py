"""The scenarios sheet -> the entries of each scenario."""

from dataclasses import replace
from typing import NamedTuple

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputIssue, suggest, suggest_name
from district_model.core.messages import tr
from district_model.core.names import BASE, folded, meant, word
from district_model.core.settings import Change, Settings
from district_model.inputs.workbook.cells import keyword, spelt_as
from district_model.inputs.workbook.entries import Cell, Entry
from district_model.inputs.workbook.headers import find_column
from district_model.inputs.workbook.measures import conversion, split_header
from district_model.inputs.workbook.rows import parse_row


class Target(NamedTuple):
    """A cell that a scenario or an analysis changes."""

    entry_index: int
    column: Column
    cell: Cell  # empty, in the unit of the new values


def apply_scenarios(base: list[Entry], changes: list[Entry], issues: list[InputIssue]) -> dict[str, list[Entry]]:
    scenarios = {BASE: base}
    changed_in: dict[tuple[str, int, str], str] = {}
    for entry in (entry for entry in changes if entry.is_active):
        change = parse_row(entry, {}, issues)
        if not isinstance(change, Change):
            continue
        if keyword(change.scenario) == BASE:
            issues.append(change.issue("scenario", tr("base is the workbook as it stands. Choose another name.")))
            continue
        if change.scenario not in scenarios and folded(change.scenario) == folded(word(BASE)):
            text = tr(
                "the report gives this name to the workbook as it stands. This scenario is another one and comes "
                "after it. Rename it to tell them apart."
            )
            issues.append(change.issue("scenario", text, is_warning=True))
        entries = scenarios.setdefault(change.scenario, list(base))
        target = find_cell(base, change.label, change.column, change)
        if isinstance(target, InputIssue):
            issues.append(target)
            continue
        index, column, cell = target
        value = entry.cell("value")
        if (first := changed_in.setdefault((change.scenario, index, column.name), value.address)) != value.address:
            issues.append(
                change.issue(
                    "column", tr("{first} already changes this cell in this scenario. Remove one.", first=first)
                )
            )
        entries[index] = entries[index].with_cell(column.name, replace(cell, address=value.address, value=value.value))
    return scenarios


def find_cell(
    entries: list[Entry], label: str, header: str, asker: Record, label_column: str = "label"
) -> Target | InputIssue:
    """The one that the row `asker` names by label and header."""
    labels = [word(Settings.sheet) if entry.table is Settings else entry.text("label") for entry in entries]
    rows = [index for index, own in enumerate(labels) if own == spelt_as(label, labels)]
    if meant(label, [Settings.sheet]):
        rows = sorted({*rows, *(index for index, entry in enumerate(entries) if entry.table is Settings)})
    if not rows:
        return asker.issue(
            label_column, tr('there is no row "{label}". {suggestion}', label=label, suggestion=suggest(label, labels))
        )
    name, unit = split_header(header)
    found = [(index, column) for index in rows if (column := find_column(entries[index].table, name))]
    if not found:
        table = entries[rows[0]].table
        way_out = suggest_name(name, sheet_columns(table), table.sheet)
        return asker.issue("column", tr('it has no column "{name}". {suggestion}', name=name, suggestion=way_out))
    if len(found) > 1:
        return asker.issue(label_column, tr("more than one row has this label. Rename one of them."))
    index, column = found[0]
    if column.name == "label":
        return asker.issue("column", tr("a row cannot be renamed. Add a second row and switch it with active."))
    if column.name == "language":
        return asker.issue("column", tr("all scenarios share one report, and so its language. Remove this row."))
    own = entries[index].cell(column.name)
    factor = own.factor if unit is None else conversion(unit, column.unit)
    if factor is None:
        return asker.issue("column", tr("{name} cannot be given in {unit}. Leave the unit out.", name=name, unit=unit))
    return Target(index, column, Cell("", None, factor, unit or own.unit))
