"""The catalogue: the figures that come with the program, and over them those of a firm's own workbook."""

import csv
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from district_model.core.citation import ASSUMED
from district_model.core.columns import Record, sheet_columns
from district_model.core.issues import InputError, InputIssue, suggest_name
from district_model.core.language import ENGLISH, cached_by_language
from district_model.core.messages import tr
from district_model.core.names import meant
from district_model.inputs.bounds import ROWS, refusal
from district_model.inputs.catalogue.figure import SHEET, Figure
from district_model.inputs.catalogue.rivals import displaced_by
from district_model.inputs.catalogue.technology import Technology
from district_model.inputs.house_heating import HouseHeating
from district_model.inputs.tables import tables
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.entries import read_entries
from district_model.inputs.workbook.headers import Header
from district_model.inputs.workbook.rows import parse_row
from district_model.inputs.workbook.sheets import as_sheet, read_sheets
from district_model.profiles.buildings import Building
from district_model.profiles.schema import Profile

FIGURES = Path(__file__).with_name("figures.csv")
MOST_FIGURES = 10 * ROWS
Catalogue = Mapping[str, Technology]


@cache
def built_in_figures() -> list[Figure]:
    with FIGURES.open(encoding="utf-8") as file:
        rows = [{name: text for name, text in row.items() if text} for row in csv.DictReader(file)]
    lists = ("sizes", "value")
    return [Figure.model_validate({k: v.split("; ") if k in lists else v for k, v in row.items()}) for row in rows]


@cache
def built_in() -> Catalogue:
    return _technologies(built_in_figures())


def named_in_another_language(typed: str) -> str | None:
    """The built-in technology that is meant, unless its English name is typed."""
    name = meant(typed, built_in())
    return None if name == cells.keyword(typed) else name


@cached_by_language(maxsize=4)  # every scenario and every point of an analysis asks for it
def with_own(file_name: str, content: bytes) -> tuple[Catalogue, list[InputIssue]]:
    """With the warnings. A column of the firm's replaces the built-in one in all years. Raises InputError."""
    sheets, _ = read_sheets(content, file_name, [Figure.sheet])
    if Figure.sheet not in sheets:
        text = tr(
            'it has no sheet "catalogue". "district-model catalogue --export FILE.xlsx" writes one to start from.'
        )
        raise refusal(file_name, text)
    sheet, issues = sheets[Figure.sheet], list[InputIssue]()
    if len(sheet.rows) > MOST_FIGURES:
        raise refusal(file_name, tr("it has more than {most:,} figures. Remove some.", most=MOST_FIGURES))
    named = as_sheet(f"{file_name}, {sheet.name}", [(sheet.header_row, sheet.header), *sheet.rows])
    rows = (parse_row(entry, {}, issues) for entry in read_entries(named, Figure, issues))
    figures = [row for row in rows if isinstance(row, Figure)]
    # An English catalogue could always define a technology of the firm's under a German name.
    is_english = Header(named, Figure).language.code == ENGLISH
    defined = {cells.keyword(one.technology) for one in figures if is_english and cells.keyword(one.column) == SHEET}
    own = [_in_english(figure, file_name, defined) for figure in figures]
    replaced = {(one.technology, name) for one in own for name in (one.column, *displaced_by(one.column))}
    kept = [figure for figure in built_in_figures() if (figure.technology, figure.column) not in replaced]
    catalogue = _technologies([*kept, *own])
    issues += _mistakes(own, catalogue) if all(issue.is_warning for issue in issues) else []
    if mistakes := [issue for issue in issues if not issue.is_warning]:
        raise InputError(mistakes)
    return catalogue, issues


def _in_english(figure: Figure, file_name: str, defined: Collection[str]) -> Figure:
    """With the names that the code knows. A technology of the firm's keeps its own."""
    takers: list[type[Record]] = [*_tables().values(), Profile]
    columns = [name for table in takers for name in sheet_columns(table)]
    typed = cells.keyword(figure.technology)
    technology = typed if typed in defined else meant(typed, built_in()) or typed
    parts = [meant(part, [SHEET, *columns]) or cells.keyword(part) for part in figure.column.split(".")]
    choices = [choice for table in tables() if (own := sheet_columns(table).get(parts[-1])) for choice in own.choices]
    content = figure.word and (
        meant(figure.word, _tables() if parts == [SHEET] else [*choices, "yes", "no"]) or figure.word
    )
    cells_in_english = {"technology": technology, "column": ".".join(parts), "word": content}
    source = meant(figure.source or "", [ASSUMED]) or figure.source or file_name
    return figure.model_copy(update=cells_in_english | {"source": source})


def _tables() -> dict[str, type[Record]]:
    own = (table for table in tables() if table is not HouseHeating)  # which takes those of transformers
    return {table.sheet: table for table in own if "technology" in sheet_columns(table) or table is Building}


def _technologies(figures: Sequence[Figure]) -> Catalogue:
    grouped: dict[str, dict[str, list[Figure]]] = defaultdict(lambda: defaultdict(list))
    for figure in figures:
        grouped[figure.technology][figure.column].append(figure)
    catalogue, known = {}, _tables()
    for name, columns in grouped.items():
        head = next(iter(columns.pop(SHEET, [])), None)
        if head and (table := known.get(cells.keyword(head.word))):
            by_year = {column: sorted(own, key=lambda figure: figure.year or 0) for column, own in columns.items()}
            catalogue[name] = Technology(name, table, head.comment or "", by_year)
    return catalogue


def _mistakes(own: Sequence[Figure], catalogue: Catalogue) -> Iterator[InputIssue]:
    for figure in own:
        if (technology := catalogue.get(figure.technology)) is None:
            text = tr(
                '"{name}" has no sheet. Add a row with the column sheet, and as its word one of: {sheets}.',
                name=figure.technology,
                sheets=", ".join(_tables()),
            )
            yield figure.issue("word" if figure.column == SHEET else "technology", text)
        elif figure.column != SHEET:
            yield from _against_its_column(figure, technology)


def _against_its_column(figure: Figure, technology: Technology) -> Iterator[InputIssue]:
    column = technology.column(figure.column)
    if column is None or column.name in ("label", "technology", "active") or column.name.endswith("_at_max"):
        known = [name for name in sheet_columns(technology.table) if not name.endswith("_at_max")]
        text = tr(
            'a catalogue cannot fill "{name}". {suggestion}',
            name=figure.column,
            suggestion=suggest_name(figure.column, known),
        )
        yield figure.issue("column", text)
        return
    rivals = [other for other in technology.figures[figure.column] if other is not figure]
    if any(
        not other.year or not figure.year or other.year == figure.year or bool(other.word) != bool(figure.word)
        for other in rivals
    ):
        yield figure.issue("year", tr("another row gives this figure too. Give each a year of its own, or remove one."))
    for rival in sorted(
        displaced_by(figure.column) & technology.figures.keys() if figure.column != "efficiency" else ()
    ):
        text = tr("{name} takes the place of {rival}. Remove one of them.", name=figure.column, rival=rival)
        yield figure.issue("column", text)
    if "EUR" in column.unit and figure.value and figure.price_year is None:
        yield figure.issue("price_year", tr("a cost needs the year of its prices. Give it."))
    if (
        len(figure.value) > 1
        and technology.table is not Building
        and f"{figure.column}_at_max" not in sheet_columns(technology.table)
    ):
        yield figure.issue("sizes", tr("{name} cannot go by size. Give one value.", name=figure.column))
    try:
        factor = cells.factor_to(column, figure.unit) if figure.unit else 1.0
        for value in figure.value or ([] if column.takes_series else [figure.word]):
            cells.parse(value, column, factor, ())
    except ValueError as error:
        yield figure.issue("value" if figure.value else "word", str(error))
