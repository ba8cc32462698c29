"""A workbook file -> its sheets, each with the header found."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from district_model.core.language import ENGLISH, LANGUAGES, Language
from district_model.core.messages import tr
from district_model.core.names import folded, meant, word
from district_model.inputs.bounds import refusal
from district_model.inputs.workbook.cells import keyword
from district_model.inputs.workbook.formats import TOP_ROWS, Rows, read_spreadsheet
from district_model.inputs.workbook.measures import is_unit_row, with_units

KEY_COLUMNS = ("label", "setting", "scenario", "technology")
HELPING_SHEETS = GUIDE, TECHNOLOGIES, LISTS = "guide", "technologies", "lists"  # of the template; they are not read
ALIASES = {"converters": "transformers"}  # other titles that a sheet may have


@dataclass(frozen=True)
class Sheet:
    """Rows are kept with their numbers, and empty ones are left out."""

    name: str
    header_row: int
    header: list[object]
    rows: Rows

    def address(self, row: int, position: int) -> str:
        return cell_address(self.name, row, position)

    def is_empty(self, position: int) -> bool:
        return position not in self._filled

    @cached_property
    def _filled(self) -> set[int]:
        return {position for _, cells in self.rows for position, cell in enumerate(cells) if cell is not None}


def cell_address(sheet: str, row: int, position: int) -> str:
    """
    >>> cell_address("sources", 7, 27)
    'sources!AB7'
    """
    letters = ""
    while position >= 0:
        position, letters = position // 26 - 1, chr(ord("A") + position % 26) + letters
    return f"{sheet}!{letters}{row}"


def read_sheets(
    content: bytes, file_name: str, wanted: Collection[str]
) -> tuple[dict[str, Sheet], dict[str, list[object]]]:
    """The wanted sheets that hold anything, and the header of each other sheet by its title.

    A sheet under another language's name gives way to one in the workbook's own.
    """
    grids = read_spreadsheet(content, file_name, lambda title: sheet_named(title, wanted) is not None)
    own = language_of(grids, "buses")
    natives = {sheet_named(title, wanted) for title in grids if not is_foreign(title, wanted, own)}
    sheets: dict[str, Sheet] = {}
    others: dict[str, list[object]] = {}
    for title, rows in grids.items():
        name = sheet_named(title, wanted)
        if name is None or (name in natives and is_foreign(title, wanted, own)):
            others[title] = as_sheet(title, rows).header if rows else []
            continue
        if rows and name in sheets:
            raise refusal(file_name, _twice(sheets[name].name, title))
        if rows:
            sheets[name] = as_sheet(title.strip(), rows)
    return sheets, others


def sheet_named(title: str, known: Collection[str]) -> str | None:
    """
    >>> sheet_named("Converters", ["transformers"]), sheet_named("Erzeuger", ["transformers"])
    ('transformers', 'transformers')
    """
    return meant(ALIASES.get(keyword(title), keyword(title)), known)


def is_foreign(title: str, known: Collection[str], own: Language) -> bool:
    """Whether it is the name that a known sheet has in another language."""
    name = sheet_named(title, known)
    return name is not None and folded(ALIASES.get(keyword(title), keyword(title))) != folded(word(name, spoken=own))


def language_of(titles: Iterable[str], name: str) -> Language:
    """The first in which one of the titles is this name."""
    found = {folded(keyword(title)) for title in titles}
    fitting = (spoken for spoken in LANGUAGES.values() if folded(word(name, spoken=spoken)) in found)
    return next(fitting, LANGUAGES[ENGLISH])


def _twice(first: str, second: str) -> str:
    if keyword(first) == keyword(second):
        return tr('two sheets are named "{name}". Rename one of them.', name=keyword(first))
    return tr(
        '"{first}" and "{second}" are two names for the same sheet. Put their rows on one, and remove the other.',
        first=first,
        second=second.strip(),
    )


def as_sheet(name: str, rows: Rows) -> Sheet:
    """The header is the first row that names a key column. A row of units next to it becomes part of it."""
    width = max(len(cells) for _, cells in rows)
    rows = [(number, cells + [None] * (width - len(cells))) for number, cells in rows]
    words = [{keyword(cell) for cell in cells if isinstance(cell, str)} for _, cells in rows[:TOP_ROWS]]
    found = [at for at, row in enumerate(words) if row & set(KEY_COLUMNS)]  # an English header goes before any note
    found = found or [at for at, row in enumerate(words) if any(meant(cell, KEY_COLUMNS) for cell in row)]
    at = next((at for at in found if len(words[at]) > 1), found[0] if found else 0)
    (header_row, header), body = rows[at], rows[at + 1 :]
    if found and body and is_unit_row(body[0][1], header):
        header, body = with_units(header, body[0][1]), body[1:]
    elif at and is_unit_row(rows[at - 1][1], header):
        header = with_units(header, rows[at - 1][1])
    if meant(name, ["timeseries"]):  # its header is found from its data
        (header_row, header), body = rows[0], rows[1:]
    return Sheet(name, header_row, header, body)
