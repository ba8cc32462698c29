"""The scenarios sheet -> the entries of each scenario."""

from district_model.inputs.cells import keyword, spelt_as
from district_model.inputs.entries import Cell, Entry, find_column
from district_model.inputs.measures import conversion, split_header
from district_model.inputs.rows import parse_row
from district_model.study.columns import columns_of
from district_model.study.problems import Problem, suggest
from district_model.study.terms import BASE, Change, Settings


def apply_scenarios(base: list[Entry], changes: list[Entry], problems: list[Problem]) -> dict[str, list[Entry]]:
    scenarios = {BASE: base}
    changed_in: dict[tuple[str, int, str], str] = {}
    for entry in (entry for entry in changes if entry.is_active):
        change = parse_row(entry, {}, problems)
        if not isinstance(change, Change):
            continue
        if keyword(change.scenario) == BASE:
            problems.append(change.problem("scenario", "base is the workbook as it stands. Choose another name."))
            continue
        entries = scenarios.setdefault(change.scenario, list(base))
        target = _target(base, change)
        if isinstance(target, Problem):
            problems.append(target)
            continue
        index, column, factor = target
        value = entry.cell("value")
        if (first := changed_in.setdefault((change.scenario, index, column), value.address)) != value.address:
            problems.append(
                change.problem("column", f"{first} already changes this cell in this scenario. Remove one.")
            )
        entries[index] = entries[index].with_cell(column, Cell(value.address, value.value, factor))
    return scenarios


def _target(base: list[Entry], change: Change) -> tuple[int, str, float] | Problem:
    """The entry and the column that a change is aimed at, and the factor on its value."""
    labels = [Settings.sheet if entry.table is Settings else entry.text("label") for entry in base]
    rows = [index for index, label in enumerate(labels) if label == spelt_as(change.label, labels)]
    if not rows:
        return change.problem("label", f'there is no row "{change.label}". {suggest(change.label, labels)}')
    name, unit = split_header(change.column)
    found = [(index, column) for index in rows if (column := find_column(base[index].table, name))]
    if not found:
        return change.problem("column", f'it has no column "{name}". {suggest(name, columns_of(base[rows[0]].table))}')
    if len(found) > 1:
        return change.problem("label", "more than one row has this label. Rename one of them.")
    index, column = found[0]
    if column.name == "label":
        return change.problem("column", "a scenario cannot rename a row. Add a second row and switch it with active.")
    factor = base[index].cell(column.name).factor if unit is None else conversion(unit, column.unit)
    if factor is None:
        return change.problem("column", f"{name} cannot be given in {unit}. Leave the unit out.")
    return index, column.name, factor
