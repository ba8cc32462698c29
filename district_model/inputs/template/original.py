"""An existing workbook, opened for changes and saved again with the stored values of its formulas."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from html import escape, unescape
from io import BytesIO
from typing import Any
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook, load_workbook
from xlsxwriter.utility import quote_sheetname

from district_model.inputs.workbook.formats import sheet_parts

Stored = dict[str, dict[str, tuple[str, str]]]  # by sheet and cell: the type and the text of a formula's value

TEXT = r'"(?:[^"]|"")*"'
SHEETS = r"'(?:[^']|'')+'(?=!)|(?<![#\]\w.!$])[\w.]+(?::[\w.]+)?(?=!)"  # one, or a range of them
FORMULA = re.compile(r"(<(?:\w+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula)(?: [^>]*)?(?<!/)>)([^<]+)")
TITLE = re.compile(r'(<(?:\w+:)?(?:sheet\b[^>]*? name|worksheetSource\b[^>]*? sheet)=")([^"]*)')
LINK = re.compile(r'(<(?:\w+:)?hyperlink\b[^>]*? location=")([^"]*)')
WITHOUT_VALUE = re.compile(r'<c r="(\w+)"([^>]*)>(<f\b[^>]*?(?:/>|>[^<]*</f>))<v ?(?:/>|></v>)')
# What openpyxl drops, or may drop, by the parts of the file and the marks in them.
FRAGILE_PARTS = ("charts/chart", "media/", "pivotTables/", "vbaProject", "embeddings/", "ctrlProps/", "metadata")
FRAGILE_MARKS = re.compile(rb"<(?:xdr:sp|x14:sparkline|x14:dataValidation|x14:cfRule|legacyDrawingHF|protectedRange)\b")
PICTURE_COLUMNS = 10  # that one may cover whose anchor gives only its first


def opened(content: bytes) -> Workbook:
    with warnings.catch_warnings(action="ignore"):  # `loses_something` tells what matters of them
        return load_workbook(BytesIO(content), rich_text=True)


def cells_of(sheet: Any) -> list[Any]:
    """Those that hold anything. Going by rows would make a million empty ones above one stray cell."""
    return [cell for cell in sheet._cells.values() if cell.value is not None or cell.comment]


def covered_columns(sheet: Any) -> set[int]:
    """By charts and pictures, counted from 1."""
    anchors = (drawing.anchor for drawing in (*sheet._charts, *sheet._images))
    corners = ((anchor._from.col, getattr(anchor, "to", None)) for anchor in anchors if hasattr(anchor, "_from"))
    return {at + 1 for first, end in corners for at in range(first, end.col + 1 if end else first + PICTURE_COLUMNS)}


def formulas_of(sheet: Any) -> Iterator[tuple[str, str]]:
    """Each with its cell."""
    for cell in (cell for cell in cells_of(sheet) if cell.data_type == "f"):
        yield cell.coordinate, getattr(cell.value, "text", str(cell.value))


def texts_in(formula: str) -> list[str]:
    return [text[1:-1].replace('""', '"') for text in re.findall(TEXT, formula)]


def stored_values(content: bytes) -> Stored:
    found: Stored = {}
    with ZipFile(BytesIO(content)) as archive:
        for title, part in sheet_parts(archive).items():
            cells = ElementTree.fromstring(archive.read(part)).iterfind(".//{*}c[{*}f][{*}v]")
            found[title] = {cell.get("r", ""): (cell.get("t", "n"), cell.findtext("{*}v") or "") for cell in cells}
    return found


def saved(book: Workbook, stored: Stored) -> bytes:
    """openpyxl writes formulas without their values, and the reader needs those."""
    for link in book._external_links:  # of two addresses openpyxl keeps one, but may go on naming the other
        link.externalBook.id = link.file_link.Id
    book.save(buffer := BytesIO())
    with ZipFile(buffer) as archive:
        titles = {part: title for title, part in sheet_parts(archive).items()}

    def with_values(part: str, xml: str) -> str:
        values = stored.get(titles.get(part, ""), {})

        def with_value(cell: re.Match[str]) -> str:
            if cell[1] not in values:
                return cell[0]
            (kind, value), others = values[cell[1]], re.sub(r' t="\w+"', "", cell[2])
            return f'<c r="{cell[1]}"{others} t="{kind}">{cell[3]}<v>{escape(value, quote=False)}</v>'

        xml = re.sub(r"<t>(?=\s+</t>)", '<t xml:space="preserve">', xml)  # a blank between two formats
        return WITHOUT_VALUE.sub(with_value, xml) if values else xml

    return _rewritten(buffer.getvalue(), with_values)


def with_titles(content: bytes, titles: Mapping[str, str]) -> bytes:
    """With its sheets renamed, also in all formulas, names, charts and links. `titles` are the new ones by the old."""

    def in_formula(found: re.Match[str]) -> str:
        return found[1] + escape(_renamed(unescape(found[2]), titles))

    def in_title(found: re.Match[str]) -> str:
        return found[1] + escape(titles.get(title := unescape(found[2]), title))

    return _rewritten(content, lambda _, xml: TITLE.sub(in_title, LINK.sub(in_formula, FORMULA.sub(in_formula, xml))))


def loses_something(before: bytes, after: bytes) -> bool:
    return any(old > new for old, new in zip(_fragile(before), _fragile(after), strict=True))


def _fragile(content: bytes) -> list[int]:
    with ZipFile(BytesIO(content)) as archive:
        names = archive.namelist()
        counts = [sum(name.startswith(f"xl/{part}") for name in names) for part in FRAGILE_PARTS]
        return [*counts, sum(len(FRAGILE_MARKS.findall(archive.read(name))) for name in names)]


def _rewritten(content: bytes, change: Callable[[str, str], str]) -> bytes:
    buffer = BytesIO()
    with ZipFile(BytesIO(content)) as old, ZipFile(buffer, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name)
            is_text = name.startswith("xl/") and name.endswith(".xml")
            new.writestr(name, change(name, part.decode()).encode() if is_text else part)
    return buffer.getvalue()


def _renamed(formula: str, titles: Mapping[str, str]) -> str:
    """
    >>> _renamed('''costs!A1&"costs!"&SUM(north:costs!B2)''', {"costs": "own costs"})
    '\\'own costs\\'!A1&"costs!"&SUM(\\'north:own costs\\'!B2)'
    """
    new = {old.casefold(): title for old, title in titles.items()}

    def replaced(found: re.Match[str]) -> str:
        ends = re.sub(r"^'|'$", "", found[0]).replace("''", "'").split(":")
        titled = [new.get(end.casefold(), end) for end in ends]
        if found[0].startswith('"') or titled == ends:
            return found[0]
        are_plain = all(quote_sheetname(end) == end for end in titled)
        return ":".join(titled) if are_plain else quote_sheetname(":".join(titled))

    return re.sub(f"{TEXT}|{SHEETS}", replaced, formula)
