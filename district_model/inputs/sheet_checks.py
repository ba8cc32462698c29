"""Which sheets a workbook has: those that are missing, and those that seem meant to be read but are not."""

from collections.abc import Mapping

from district_model.core.columns import Record, sheet_columns
from district_model.core.issues import InputIssue, closest
from district_model.core.language import ENGLISH, LANGUAGES, Language
from district_model.core.messages import quoted, tr
from district_model.core.names import folded, meant, word
from district_model.core.settings import Change, Settings
from district_model.inputs.catalogue.library import named_in_another_language
from district_model.inputs.tables import tables, tables_of_rows
from district_model.inputs.workbook.additions import ADDED_SHEETS
from district_model.inputs.workbook.cells import keyword
from district_model.inputs.workbook.entries import SETTINGS_COLUMNS
from district_model.inputs.workbook.headers import MISSPELT, Foreign, Header, find_column
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import ALIASES, HELPING_SHEETS, Sheet, is_foreign, language_of, sheet_named

Headers = Mapping[str, list[object]]  # by the title of a sheet


def sheet_names() -> list[str]:
    return [Settings.sheet, *(table.sheet for table in tables()), "timeseries", Change.sheet]


def workbook_language(sheets: Mapping[str, Sheet], others: Headers) -> Language:
    """That in which its sheets are named."""
    return language_of([*(sheet.name for sheet in sheets.values()), *others], "buses")


def without_own_notes(sheets: dict[str, Sheet], issues: list[InputIssue], foreign: Foreign) -> dict[str, Sheet]:
    """A sheet whose name came after the first release is read only where its header shows that it is meant."""
    kept = dict(sheets)
    for name, sheet in sheets.items():
        table = next((table for table in tables_of_rows() if table.sheet == name), None)
        needed = [column for column in sheet_columns(table).values() if column.required] if table else []
        found = _columns_in(sheet.header, table) & {column.name for column in needed} if table else set()
        if foreign is Foreign.NOTES and is_foreign(sheet.name, [name], LANGUAGES[ENGLISH]):
            text = tr('is taken for your own notes and is not read. If it should count, name it "{own}".', own=name)
        elif name in ADDED_SHEETS and len(found - {"bus"}) < 2:  # any notes may name a bus
            text = tr(
                "is not read, since its header lacks {columns}. If it should count, add them.",
                columns=", ".join(column.title for column in needed),
            )
        else:
            continue
        del kept[name]
        issues.append(InputIssue(tr('sheet "{title}"', title=sheet.name), text, is_warning=True))
    return kept


def has_foreign_names(sheets: Mapping[str, Sheet]) -> bool:
    """Whether a sheet, a column or a technology has the name that another language than English gives it."""
    is_one = (_has_foreign_names(sheets[table.sheet], table) for table in tables_of_rows() if table.sheet in sheets)
    return any(is_foreign(sheet.name, [name], LANGUAGES[ENGLISH]) for name, sheet in sheets.items()) or any(is_one)


def _has_foreign_names(sheet: Sheet, table: type[Record]) -> bool:
    columns = ((title, find_column(table, title)) for title in _titles(sheet.header))
    placed = Header(sheet, table).placed.get("technology")
    typed = (row[placed.position] for _, row in sheet.rows) if placed else ()
    return any(column and folded(title) not in (column.name, column.alias) for title, column in columns) or any(
        isinstance(name, str) and named_in_another_language(name) for name in typed
    )


def _titles(header: list[object]) -> list[str]:
    return [split_header(cell.strip())[0] for cell in header if isinstance(cell, str)]


def _columns_in(header: list[object], table: type[Record]) -> set[str]:
    return {column.name for title in _titles(header) if (column := find_column(table, title))} - {"comment"}


def unread_sheets(sheets: dict[str, Sheet], others: Headers) -> list[InputIssue]:
    own = workbook_language(sheets, others)
    absent = {word(name, spoken=own): name for name in sheet_names() if name not in (*sheets, *ADDED_SHEETS)}
    absent |= {alias: name for alias, name in ALIASES.items() if name in absent}
    unknown = [title for title in others if sheet_named(title, [*sheet_names(), *HELPING_SHEETS]) is None]
    misspelt = {match: title for title in unknown if (match := closest(keyword(title), absent, MISSPELT))}
    issues = [
        InputIssue(tr('sheet "{title}"', title=title), tr('is not read. Did you mean "{meant}"?', meant=match))
        for match, title in misspelt.items()
    ]
    for title in (title for title in others if title not in misspelt.values()):
        like = _sheets_with(others[title])
        if name := sheet_named(title, like):
            text = tr('is not read, since "{own}" is the same sheet. Move its rows there.', own=word(name, spoken=own))
        elif like:
            text = tr(
                "is not read, though its header is like that of the sheet {meant}. If it should count, give it that "
                "name or move its rows there.",
                meant=tr(" or ").join(quoted(word(name, spoken=own)) for name in like),
            )
        else:
            continue
        issues.append(InputIssue(tr('sheet "{title}"', title=title), text, is_warning=True))
    has_networks = "networks" in sheets and sheets["networks"].rows  # which bring their own demand
    for name in ("buses",) if has_networks else ("buses", "demands"):
        if name not in map(absent.get, misspelt) and not (name in sheets and sheets[name].rows):
            text = tr('the sheet is missing or empty. "district-model new" shows what {name} need.', name=name)
            issues.append(InputIssue(word(name, spoken=own), text))
    return issues


def _sheets_with(header: list[object]) -> list[str]:
    """Those of ours whose columns fit best, where the header has label and one more of their columns."""
    if {"setting", "value"} <= {meant(title, SETTINGS_COLUMNS) for title in _titles(header)}:
        return [Settings.sheet]

    def fit(table: type[Record]) -> tuple[int, int]:
        found = _columns_in(header, table)
        lacking = sum(column.required for name, column in sheet_columns(table).items() if name not in found)
        return len(found) if "label" in found else 0, -lacking

    best = max(map(fit, tables_of_rows()))
    return [table.sheet for table in tables_of_rows() if fit(table) == best and best[0] > 1]
