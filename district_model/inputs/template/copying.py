"""Cells of an existing workbook -> a new one, with their formulas, stored values, looks and notes.

openpyxl alone would drop the stored values of formulas, which the reader needs, so it only reads here.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from xlsxwriter import Workbook
from xlsxwriter.color import Color
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname
from xlsxwriter.worksheet import Worksheet

from district_model.core.messages import tr
from district_model.inputs.template.lists import PREFIX

Place = tuple[int, int]  # row and column, from 0
TEXT = r'"(?:[^"]|"")*"'
SHEET = r"'(?:[^']|'')+'(?=!)|(?<![#\w.])[\w.]+(?=!)"
SHADES = (0, 0.8, 0.6, 0.4, -0.25, -0.5)  # of a theme's colour, in the order of Excel's palette
THEME_COLOURS = 10


class Original:
    def __init__(self, content: bytes) -> None:
        self.book, self._stored = (load_workbook(BytesIO(content), data_only=only) for only in (False, True))
        self.frozen: list[str] = []  # the cells whose formula has given way to its value
        self._formats: dict[int, Format | None] = {}

    def texts(self, title: str) -> set[object]:
        return {value for cell in self._cells(title) for value in (cell.value, cell.comment and cell.comment.text)} - {
            None
        }

    def has_formulas(self, titles: Collection[str]) -> bool:
        return any(cell.data_type == "f" for title in titles for cell in self._cells(title))

    def copy(
        self, title: str, book: Workbook, sheet: Worksheet, titles: Mapping[str, str], changed: Mapping[Place, object]
    ) -> None:
        """`titles` are the new ones by the old. A cell that is changed to None is left as the template has it."""
        for area in self.book[title].merged_cells.ranges:
            if area.size != {"columns": 1, "rows": 1}:
                sheet.merge_range(area.coord, "", book.add_format())
        for cell in self._cells(title):
            place = cell.row - 1, cell.column - 1
            if cell.comment:
                sheet.write_comment(*place, cell.comment.text)
            if place in changed:
                if changed[place] is not None:
                    sheet.write(*place, changed[place], self._format(book, cell))
            elif cell.data_type in ("f", "e"):
                self._write_formula(sheet, cell, self._format(book, cell), titles)
            elif cell.value is not None or self._format(book, cell):
                if cell.hyperlink and (link := cell.hyperlink.target or "").startswith(("http", "mailto:")):
                    sheet.write_url(*place, link)
                write = sheet.write_string if isinstance(cell.value, str) else sheet.write
                write(*place, _plain(cell.value), self._format(book, cell))
        written = {(cell.row - 1, cell.column - 1) for cell in self._cells(title)}
        for place in (place for place in changed.keys() - written if changed[place] is not None):
            sheet.write(*place, changed[place])

    def copy_widths(self, title: str, sheet: Worksheet, but: Collection[int] = ()) -> None:
        for own in self.book[title].column_dimensions.values():
            for position in range((own.min or 1) - 1, min(own.max or 0, self.book[title].max_column)):
                if position not in but:
                    sheet.set_column(position, position, own.width, None, {"hidden": own.hidden})

    def copy_names(self, book: Workbook, titles: Mapping[str, str]) -> None:
        scopes = {"": self.book} | {f"{quote_sheetname(new)}!": self.book[old] for old, new in titles.items()}
        for scope, holder in scopes.items():
            for name, defined in holder.defined_names.items():
                if not name.startswith((PREFIX, "_xlnm")) and not _reaches_out(defined.attr_text):
                    book.define_name(scope + name, "=" + _renamed(defined.attr_text, titles))

    def _cells(self, title: str) -> Iterator[Any]:
        """Those that exist. Going by rows would make a million empty ones above one stray cell."""
        return iter(list(self.book[title]._cells.values()))

    def _write_formula(self, sheet: Worksheet, cell: Any, style: Format | None, titles: Mapping[str, str]) -> None:
        place = cell.row - 1, cell.column - 1
        stored = self._stored[cell.parent.title].cell(cell.row, cell.column)
        # An empty text is stored as a blank, since no value at all means that the formula was never calculated.
        value = _plain(stored.value) if stored.value is not None else " " if stored.data_type == "str" else ""
        formula = cell.value if isinstance(cell.value, str) else getattr(cell.value, "text", None)
        if formula is None or _reaches_out(formula):
            self.frozen.append(f"{sheet.name}!{cell.coordinate}")
            sheet.write_comment(*place, tr("The formula was {formula}", formula=formula or "TABLE()"))
            if value != "" and stored.data_type != "e":
                sheet.write(*place, value, style)
            else:
                sheet.write_formula(*place, "=NA()", style, value)
        elif isinstance(cell.value, str):
            sheet.write_formula(*place, _renamed(formula, titles), style, value)
        else:
            left, top, right, bottom = (at - 1 for at in range_boundaries(cell.value.ref))
            sheet.write_array_formula(top, left, bottom, right, f"{{{_renamed(formula, titles)}}}", style, value)

    def _format(self, book: Workbook, cell: Any) -> Format | None:
        if cell.style_id not in self._formats:
            looks = {
                "num_format": cell.number_format != "General" and cell.number_format,
                "bold": cell.font.b,
                "italic": cell.font.i,
                "font_strikeout": cell.font.strike,
                "font_size": cell.font.sz != 11 and cell.font.sz,
                "font_color": cell.font.color != self.book._fonts[0].color and _colour(cell.font.color),
                "bg_color": getattr(cell.fill, "fill_type", None) == "solid" and _colour(cell.fill.fgColor),
                "text_wrap": cell.alignment.wrap_text,
                "align": cell.alignment.horizontal in ("left", "center", "right") and cell.alignment.horizontal,
                "valign": cell.alignment.vertical == "top" and "top",
            }
            sides = {side: getattr(cell.border, side) for side in ("left", "right", "top", "bottom")}
            looks |= {side: 1 for side, line in sides.items() if line and line.style}
            own = {name: value for name, value in looks.items() if value}
            self._formats[cell.style_id] = book.add_format(own) if own else None
        return self._formats[cell.style_id]


def _plain(value: object) -> object:
    """A date or a time as Excel's number. Its format says what it is."""
    return to_excel(value) if isinstance(value, date | time | timedelta) else value


def _colour(colour: Any) -> Color | None:
    if colour is not None and colour.type == "rgb":
        return Color(f"#{colour.rgb[-6:]}")
    if colour is not None and colour.type == "theme" and colour.theme < THEME_COLOURS:
        shade = min(SHADES, key=lambda shade: abs(shade - colour.tint))
        return Color((colour.theme, SHADES.index(shade) if colour.theme > 3 else int(bool(colour.tint))))
    return None


def _reaches_out(formula: str) -> bool:
    """To another file or into an Excel table, neither of which the new workbook knows."""
    return "[" in re.sub(TEXT, "", formula)


def _renamed(formula: str, titles: Mapping[str, str]) -> str:
    """
    >>> _renamed('''=costs!A1&"costs!"&'my costs'!B2''', {"costs": "own costs", "my costs": "Kosten"})
    '=\\'own costs\\'!A1&"costs!"&Kosten!B2'
    """
    new = {old.casefold(): quote_sheetname(title) for old, title in titles.items()}

    def replaced(match: re.Match[str]) -> str:
        return new.get(match[0].strip("'").replace("''", "'").casefold(), match[0])

    return re.sub(f"{TEXT}|{SHEET}", replaced, formula)
