"""Which sheets a workbook has: those that are missing, and those that seem meant to be read but are not."""

from collections.abc import Mapping

from district_model.core.columns import Record, sheet_columns
from district_model.core.issues import InputIssue, closest
from district_model.core.messages import tr
from district_model.core.settings import Change, Settings
from district_model.inputs.tables import tables
from district_model.inputs.workbook.additions import ADDED_SHEETS
from district_model.inputs.workbook.cells import keyword
from district_model.inputs.workbook.entries import MISSPELT
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import ALIASES, Sheet

Headers = Mapping[str, list[object]]  # by the title of a sheet


def sheet_names() -> list[str]:
    return [Settings.sheet, *(table.sheet for table in tables()), "timeseries", Change.sheet]


def without_own_notes(sheets: dict[str, Sheet], issues: list[InputIssue]) -> dict[str, Sheet]:
    """A sheet that came after the first release is read only where its header shows that it is meant."""
    kept = dict(sheets)
    for table in (table for table in tables() if table.sheet in ADDED_SHEETS and table.sheet in sheets):
        needed = [name for name, column in sheet_columns(table).items() if column.required]
        if len(_words(sheets[table.sheet].header) & set(needed) - {"bus"}) < 2:  # any notes may name a bus
            text = tr(
                "is not read, since its header lacks {columns}. If it should count, add them.",
                columns=", ".join(needed),
            )
            issues.append(InputIssue(tr('sheet "{title}"', title=kept.pop(table.sheet).name), text, is_warning=True))
    return kept


def _words(header: list[object]) -> set[str]:
    return {keyword(split_header(cell.strip())[0]) for cell in header if isinstance(cell, str)} - {"comment"}


def unread_sheets(sheets: dict[str, Sheet], others: Headers) -> list[InputIssue]:
    absent = [name for name in sheet_names() if name not in sheets and name not in ADDED_SHEETS]
    absent += [alias for alias, name in ALIASES.items() if name in absent]
    misspelt = {meant: title for title in others if (meant := closest(keyword(title), absent, MISSPELT))}
    issues = [
        InputIssue(tr('sheet "{title}"', title=title), tr('is not read. Did you mean "{meant}"?', meant=meant))
        for meant, title in misspelt.items()
    ]
    for title in (title for title in others if title not in misspelt.values()):
        if meant := tr(" or ").join(f'"{name}"' for name in _sheets_with(others[title])):
            text = tr(
                "is not read, though its header is like that of the sheet {meant}. If it should count, give it that "
                "name or move its rows there.",
                meant=meant,
            )
            issues.append(InputIssue(tr('sheet "{title}"', title=title), text, is_warning=True))
    has_networks = "networks" in sheets and sheets["networks"].rows  # which bring their own demand
    for name in ("buses",) if has_networks else ("buses", "demands"):
        if name not in misspelt and not (name in sheets and sheets[name].rows):
            issues.append(
                InputIssue(
                    name, tr('the sheet is missing or empty. "district-model new" shows what {name} need.', name=name)
                )
            )
    return issues


def _sheets_with(header: list[object]) -> list[str]:
    """Those of ours whose columns fit best, where the header has label and one more of their columns."""
    words = _words(header)
    if {"setting", "value"} <= words:
        return [Settings.sheet]

    def fit(table: type[Record]) -> tuple[int, int]:
        columns = sheet_columns(table)
        return len(words & columns.keys()), -sum(c.required for name, c in columns.items() if name not in words)

    ours: list[type[Record]] = [*tables(), Change]
    best = max(map(fit, ours))
    return [table.sheet for table in ours if fit(table) == best and "label" in words and best[0] > 1]
