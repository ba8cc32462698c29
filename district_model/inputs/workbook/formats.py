"""A spreadsheet file -> the cells of its sheets. The format is told from the content."""

import re
import warnings
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from html import unescape
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

from district_model.core.issues import InputError
from district_model.core.messages import tr
from district_model.inputs import bounds
from district_model.inputs.workbook.cells import Shown, Unreadable, row_address, with_unit
from district_model.inputs.workbook.measures import is_telling, unit_of_format

Rows = list[tuple[int, list[object]]]  # the filled rows with their numbers
Cells = dict[int, list[object]]
Merge = tuple[int, int, int]  # first row, last row and column, all from 0
Wanted = Callable[[str], bool]

OLD_EXCEL = bytes.fromhex("d0cf11e0")
TOP_ROWS = 30  # within which a sheet has its header
SMALL_SHEET_BYTES = 3_000_000


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith(OLD_EXCEL) or bool(
        bounds.members(content).keys() & {"content.xml", "[Content_Types].xml"}
    )


def read_spreadsheet(content: bytes, file_name: str, wanted: Wanted) -> dict[str, Rows]:
    """Every sheet by its title; one that is not wanted has at most its top rows."""
    read = _xls if content.startswith(OLD_EXCEL) else _ods if "content.xml" in bounds.members(content) else _xlsx
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of the formatting that it skips
            return {title: _tidied(cells, merges) for title, cells, merges in read(content, wanted)}
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, a parser or a reader
        text = tr(
            "this is not a readable workbook ({error}). Remove any password, and save it again as .xlsx.", error=error
        )
        raise bounds.refusal(file_name, text) from error


def _tidied(cells: Cells, merges: list[Merge]) -> Rows:
    """A cell that is merged over several filled rows holds for each of them."""
    rows = {}
    for index, row in cells.items():
        row = [None if isinstance(value, str) and not value.strip() else value for value in row]
        while row and row[-1] is None:
            row.pop()
        if row:
            rows[index] = row
    for first, last, column in merges:
        if column < len(rows.get(first, ())):
            for row in (row for index, row in rows.items() if first < index <= last):
                row += [None] * (column + 1 - len(row))
                row[column] = rows[first][column]
    return [(index + 1, rows[index]) for index in sorted(rows)]


def _error(code: str) -> Unreadable:
    return Unreadable(tr("the cell holds the error {code}. Repair its formula or enter the value.", code=code))


def _not_calculated() -> Unreadable:
    return Unreadable(tr("the formula has no stored value. Open the workbook in Excel and save it again."))


def _percent(value: float) -> str:
    return f"{value * 100:.12f} %"  # as shown, so that a header in % does not divide it again


def _as_formatted(value: float, number_format: str) -> object:
    if "%" in re.sub(r'".*?"|\\.', "", number_format):
        return _percent(value)
    return Shown(value, unit) if (unit := unit_of_format(number_format)) else float(value)


def _xlsx(content: bytes, wanted: Wanted) -> Iterator[tuple[str, Cells, list[Merge]]]:
    """calamine reads values ten times as fast as openpyxl, which is asked only for what calamine does not tell."""
    from python_calamine import CalamineWorkbook

    with ZipFile(BytesIO(content)) as archive:
        parts = sheet_parts(archive)
        has_formulas = [_scan(archive, part, title) for title, part in parts.items() if wanted(title)]
        small = {title for title, part in parts.items() if not wanted(title) and _is_small(archive, part)}
        styles = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("styles.xml"))
    codes = [unescape(code) for code in re.findall(r'formatCode="([^"]*)"', styles.decode(errors="replace"))]
    has_formats = re.search(rb'numFmtId="(9|10)"', styles) or any("%" in code or unit_of_format(code) for code in codes)
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    marks = _xlsx_marks(content, wanted) if has_formats or any(has_formulas) else {}
    for title in book.sheet_names:
        if not wanted(title):
            top = book.get_sheet_by_name(title).to_python(nrows=TOP_ROWS) if title in small else []
            yield title, {index: [*row] for index, row in enumerate(top)}, []
            continue
        sheet = book.get_sheet_by_name(title)
        cells: Cells = {index: [*row] for index, row in enumerate(sheet.to_python(skip_empty_area=False))}
        for (index, column), mark in marks.get(title, {}).items():
            row = cells.setdefault(index, [])
            row += [None] * (column + 1 - len(row))
            row[column] = mark
        yield title, cells, [(top[0], bottom[0], top[1]) for top, bottom in sheet.merged_cell_ranges or ()]


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """The file in the archive that holds each worksheet, by its title."""
    names = archive.namelist()
    if not (index := sorted((name for name in names if re.search(r"(^|/)workbook\.xml(\.rels)?$", name)), key=len)):
        return {}  # a binary workbook
    book, links = (ElementTree.fromstring(archive.read(name)) for name in index)
    files = {
        link.attrib["Id"]: link.attrib["Target"].lstrip("./")
        for link in links
        if link.attrib["Type"].endswith("worksheet")
    }
    sheets = (_attributes(sheet) for sheet in book.iterfind(".//{*}sheet"))
    return {
        sheet["name"]: next(name for name in names if name.endswith(files[sheet["id"]]))
        for sheet in sheets
        if sheet["id"] in files
    }


def _scan(archive: ZipFile, part: str, title: str) -> bool:
    """Whether a sheet holds formulas or errors. One that is too large is refused before it is all unpacked."""
    from openpyxl.utils import column_index_from_string

    has_formulas, lines, width, rest = False, 0, 26, b""
    with archive.open(part) as stream:
        while piece := stream.read(bounds.PIECE_BYTES):
            rows, end, rest = (rest + piece).rpartition(b"row>")
            rest = rest[-bounds.PIECE_BYTES :]
            has_formulas |= any(mark in rows for mark in (b"</f>", b":f>", b"<f ", b't="e"'))
            lines += (rows + end).count(b"</v></c></row>") + (rows + end).count(b"</is></c></row>")
            bounds.check_lines(title, lines)
            far = {letters.decode() for letters in re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>]*[^/]>', rows)}
            width = max([width, *map(column_index_from_string, far)])
            last_value = max(rows.rfind(b"</v>"), rows.rfind(b"</is>"), 0)
            if last := re.match(rb'<c r="[A-Z]+(\d+)', rows[max(rows.rfind(b'<c r="', 0, last_value), 0) :][:30]):
                bounds.check_cells(row_address(title, int(last[1])), int(last[1]) * width)
    return has_formulas


def _is_small(archive: ZipFile, part: str) -> bool:
    """Whether a sheet that is not wanted costs little to look at."""
    return archive.getinfo(part).file_size < SMALL_SHEET_BYTES and not re.search(
        rb'r="(?:[A-Z]{3}\d+|[A-Z]+\d{5,})"[^>]*[^/]>', archive.read(part)
    )


def _xlsx_marks(content: bytes, wanted: Wanted) -> dict[str, dict[tuple[int, int], object]]:
    from openpyxl import load_workbook

    stored, formulas = (load_workbook(BytesIO(content), read_only=True, data_only=only) for only in (True, False))
    marks: dict[str, dict[tuple[int, int], object]] = {}
    for sheet in (sheet for sheet in stored.worksheets if wanted(sheet.title)):
        found, written = marks.setdefault(sheet.title, {}), formulas[sheet.title]
        for one in (sheet, written):
            one.reset_dimensions()  # some writers state a wrong extent
        for index, rows in enumerate(zip(sheet.iter_rows(), written.iter_rows(), strict=True)):
            for column, (cell, source) in enumerate(zip(*rows, strict=True)):
                if cell.data_type == "e":
                    found[index, column] = _error(cell.value)
                elif cell.value is None and source.data_type == "f" and cell.data_type != "str":
                    found[index, column] = _not_calculated()
                elif type(cell.value) in (int, float) and cell.number_format not in (None, "General"):
                    found[index, column] = _as_formatted(cell.value, cell.number_format)
    return marks


def _xls(content: bytes, wanted: Wanted) -> Iterator[tuple[str, Cells, list[Merge]]]:
    from io import StringIO

    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=StringIO())

    def value(cell: "xlrd.sheet.Cell") -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _error(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return timedelta(days=cell.value) if cell.value < 2 else xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _as_formatted(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        rows = range(sheet.nrows if wanted(sheet.name) else min(sheet.nrows, TOP_ROWS))
        merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
        yield sheet.name, {index: [value(cell) for cell in sheet.row(index)] for index in rows}, merges


def _ods(content: bytes, wanted: Wanted) -> Iterator[tuple[str, Cells, list[Merge]]]:
    """The common readers give an error cell as an empty one, so the XML is read here, row by row."""
    title, index = "", 0
    cells: Cells = {}
    merges: list[Merge] = []
    for event, element in _events(content):
        tag = element.tag.rpartition("}")[2]
        if (event, tag) == ("start", "table"):
            title, index, cells, merges = _attributes(element).get("name", ""), 0, {}, []
        elif (event, tag) == ("end", "table"):
            yield title, cells, merges
        elif (event, tag) == ("end", "table-row"):
            repeats = int(_attributes(element).get("number-rows-repeated", 1))
            if (wanted(title) or index + repeats <= TOP_ROWS) and (
                values := _ods_row(element, row_address(title, index + 1), range(index, index + repeats), merges)
            ):
                bounds.check_lines(title, len(cells) + repeats)
                cells |= dict.fromkeys(range(index, index + repeats), values)
            index += repeats
            element.clear()


def _events(content: bytes) -> Iterator[tuple[str, ElementTree.Element]]:
    with ZipFile(BytesIO(content)).open("content.xml") as stream:
        yield from ElementTree.iterparse(stream, ("start", "end"))


def _ods_row(row: ElementTree.Element, place: str, indices: range, merges: list[Merge]) -> list[object]:
    """Its values. Cells that span several rows are added to `merges`."""
    values: list[object] = []
    column = 0
    for cell in row:
        attributes = _attributes(cell)
        count = int(attributes.get("number-columns-repeated", 1))
        if (value := _ods_value(cell, attributes)) is not None:
            bounds.check_cells(place, (column + count) * indices.stop)
            values += [None] * (column - len(values)) + [value] * count
            if (spanned := int(attributes.get("number-rows-spanned", 1))) > 1:
                merges.append((indices.start, indices.start + spanned - 1, column))
        column += count
    return values


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """LibreOffice's own value-type comes last, and so wins: only it tells of an error."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _ods_value(cell: ElementTree.Element, attributes: dict[str, str]) -> object:
    kind, text = attributes.get("value-type"), " ".join(map(_ods_text, cell.iterfind("{*}p")))
    if kind == "error" or ("formula" in attributes and text.startswith(("#", "Err:"))):
        return _error(text)
    if "value" in attributes:
        value = float(attributes["value"])
        return _percent(value) if kind == "percentage" else _as_in_text(value, text)
    if kind == "date":
        return datetime.fromisoformat(attributes["date-value"])
    if kind == "time":
        hours, minutes, seconds = map(float, re.findall(r"[\d.]+", attributes["time-value"])[-3:])
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return attributes["boolean-value"] == "true"
    is_bare_formula = "formula" in attributes and kind is None and cell.find("{*}p") is None
    return _not_calculated() if is_bare_formula else text or None


def _as_in_text(value: float, text: str) -> float:
    """With the unit that LibreOffice shows behind it, unless that shows it in thousands."""
    digits, unit = with_unit(text) or ("", "")
    whole = re.match(r"\d*", re.sub(r"[.,'’ ](?=\d{3}(?!\d))|[-+−–]", "", digits))
    return Shown(value, unit) if is_telling(unit) and whole and int(whole[0] or 0) >= abs(value) - 1 else value


def _ods_text(element: ElementTree.Element) -> str:
    inner = "".join(_ods_text(child) + (child.tail or "") for child in element)
    is_space = element.tag.endswith(("}s", "}tab", "}line-break"))
    return (element.text or "") + inner or (" " if is_space else "")
