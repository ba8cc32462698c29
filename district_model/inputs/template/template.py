"""The sheets of a workbook before their rows are written: headers, hints, drop-downs and folded columns."""

from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname
from xlsxwriter.worksheet import Worksheet

from district_model.core.columns import Column, sheet_columns
from district_model.core.language import language
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.settings import Settings
from district_model.inputs.catalogue.technology import Technology
from district_model.inputs.template import guide, offers
from district_model.inputs.template.layout import LAST_ROW, Layout
from district_model.inputs.template.lists import Lists, cells_of
from district_model.inputs.workbook.sheets import GUIDE, LISTS, TECHNOLOGIES
from district_model.inputs.workbook.spelling import header, hint

A4 = 9  # Excel's number of that paper
GUIDE_WIDTH, LINE = 130, 15  # in letters, and in points
FOLDED = {"level": 1, "hidden": True}
SETTINGS_POSITIONS = {"setting": 0, "value": 1, "comment": 2}
SETTINGS_WIDTHS = {"setting": 44, "value": 36, "comment": 90}


class Template:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.sheets: dict[str, Worksheet] = {}  # by their English names
        heading = {"bold": True, "valign": "vcenter", "text_wrap": True, "border": 1, "border_color": "white"}
        self.required = book.add_format(heading | {"bg_color": "#1F3A5F", "font_color": "white"})
        self.optional = book.add_format(heading | {"bg_color": "#DCE6F1"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.value = book.add_format({"align": "left", "valign": "top"})
        self.date = book.add_format({"num_format": language().excel_day, "align": "left", "valign": "top"})
        self.large = book.add_format({"num_format": "#,##0"})
        self.stamp = book.add_format({"num_format": f"{language().excel_day} hh:mm"})
        self._help = book.add_format({"text_wrap": True, "valign": "top", "font_color": "#595959"})
        self._grey = book.add_format({"bg_color": "#E3E3E3", "font_color": "#A6400F"})

    def study(
        self, layouts: Sequence[Layout], series: Sequence[object] | None, beside: Mapping[str, int] = SETTINGS_POSITIONS
    ) -> None:
        """`series` are the headers after the timestamp, or None if that sheet is empty.

        `beside` are the positions of the three columns on the sheet settings.
        """
        for name in (GUIDE, *guide.purposes(), LISTS):
            self.add_sheet(name)
        hidden = {layout.table.sheet for layout in layouts if layout.is_hidden} | {TECHNOLOGIES, LISTS}
        hidden |= {"timeseries"} if series is None else set()
        lists = Lists(self.book, self.sheets[LISTS], layouts, series or ())
        for layout in layouts:
            if layout.table is Settings:
                self._settings(layout, beside)
            else:
                self.table(layout, lists)
        self._guide(hidden)
        self._timeseries(series)
        self._technologies()
        for name in hidden:
            self.sheets[name].hide()

    def add_sheet(self, name: str) -> Worksheet:
        sheet = self.sheets[name] = self.book.add_worksheet(word(name))
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        return sheet

    def table(self, layout: Layout, lists: Lists | None = None) -> None:
        sheet, top = self.sheets[layout.table.sheet], layout.header_row
        sheet.freeze_panes(top + 1, 1)
        sheet.set_row(top, 32)
        columns, outline = sheet_columns(layout.table), _outline(layout)
        for name, at in layout.positions.items():
            column = columns[name]
            texts = [column.title, column.unit, *(str(value or "") for value in layout.values.get(name, ()))]
            sheet.set_column(at, at, min(max(*map(len, texts), 8) + 3, 60), None, outline.pop(at, None))
            sheet.write_string(top, at, header(column), self._heading(column))
            sheet.data_validation(top, at, top, at, offers.header_rule(column))
            cells = top + 1, at, top + LAST_ROW, at
            labels = lists.source(column) if lists else None
            sheet.data_validation(*cells, offers.cell_rule(column, layout.table, labels))
            if condition := offers.does_not_apply(column, layout):
                sheet.conditional_format(*cells, {"type": "formula", "criteria": condition, "format": self._grey})
        for at, options in outline.items():
            sheet.set_column(at, at, None, None, options)

    def _heading(self, column: Column) -> Format:
        return self.required if column.required and not column.unless else self.optional

    def _settings(self, layout: Layout, beside: Mapping[str, int]) -> None:
        sheet, columns = self.sheets[Settings.sheet], sheet_columns(Settings)
        sheet.freeze_panes(layout.header_row + 1, 0)
        for name, width in SETTINGS_WIDTHS.items():
            sheet.set_column(beside[name], beside[name], width)
            sheet.write(layout.header_row, beside[name], word(name), self.required)
        outline = _outline(layout)
        for name, row in layout.positions.items():
            sheet.set_row(row, _height(hint(columns[name]), SETTINGS_WIDTHS["comment"]), None, outline.pop(row, None))
            sheet.write_string(row, beside["setting"], header(columns[name]), self.value)
            sheet.write_blank(row, beside["value"], None, self.value)
            sheet.write_string(row, beside["comment"], hint(columns[name]), self._help)
            rule = offers.cell_rule(columns[name], Settings, None)
            sheet.data_validation(row, beside["value"], row, beside["value"], rule)
        for row, options in outline.items():
            sheet.set_row(row, None, None, options)
        if layout.is_folded(last := max(layout.positions, key=layout.positions.__getitem__)):
            sheet.write(
                layout.positions[last] + 1, beside["comment"], tr("The + to the left opens more settings."), self._help
            )

    def _guide(self, hidden: set[str]) -> None:
        sheet = self.sheets[GUIDE]
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 20)
        sheet.set_column(1, 1, GUIDE_WIDTH)
        sheet.fit_to_pages(1, 1)
        sheet.write(0, 0, tr(guide.TITLE), self.book.add_format({"bold": True, "font_size": 16}))
        sheet.write_column(2, 0, [tr(line) for line in guide.STEPS])
        row, link = len(guide.STEPS) + 3, self.book.add_format({"hyperlink": True, "valign": "top"})
        sheet.write_row(row, 0, [tr("Sheet"), tr("What it holds")], self.required)
        for name, purpose in guide.purposes().items():
            if name not in hidden:
                row += 1
                sheet.write_url(row, 0, f"internal:{quote_sheetname(word(name))}!A1", link, word(name))
                sheet.write(row, 1, tr(purpose), self.wrapped)
                sheet.set_row(row, _height(tr(purpose), GUIDE_WIDTH))
        way = tr("These sheets are hidden until you need them. Right-click any sheet's tab and choose Unhide.")
        sheet.write_row(row + 2, 0, [tr("More sheets"), way], self.optional)
        more = ((name, purpose) for name, purpose in guide.purposes().items() if name in hidden)
        for below, (name, purpose) in enumerate(more, start=row + 3):
            sheet.write_row(below, 0, [word(name), tr(purpose)], self._help)
            sheet.set_row(below, _height(tr(purpose), GUIDE_WIDTH))

    def _technologies(self) -> None:
        sheet, listed = self.sheets[TECHNOLOGIES], offers.listed_technologies()
        sheet.freeze_panes(1, 1)
        for position, width in enumerate((34, 16, 16, 95)):
            sheet.set_column(position, position, width)
        sheet.write_row(0, 0, [word("technology"), tr("Sheet"), word("type"), tr("What it is")], self.required)
        for row, one in enumerate(listed, start=1):
            sheet.write_row(row, 0, [word(one.name), word(one.table.sheet), _type_of(one), tr(one.description)])
        rows = cells_of(TECHNOLOGIES, 1, 0, len(listed), offers.TYPE_AT - 1)
        self.book.define_name(offers.TECHNOLOGY_TYPES, f"={rows}")

    def _timeseries(self, series: Sequence[object] | None) -> None:
        sheet = self.sheets["timeseries"]
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 0, 18, self.stamp)
        sheet.set_column(1, max(len(series or ()), 1), 16)
        prompt = {"input_title": word("timestamp"), "input_message": tr(guide.TIMESERIES_HELP)}
        sheet.data_validation(0, 0, 0, 0, {"validate": "any", **prompt})
        if series is None:
            sheet.write(0, 0, word("timestamp"), self.required)


def _height(text: str, width: int) -> int:
    """LibreOffice does not fit the rows of a file to their text."""
    return LINE * len(wrap(text, width)) + 2


def _type_of(technology: Technology) -> str:
    figures = technology.figures.get("type", ())
    return word(figures[0].word or "") if figures else ""


def _outline(layout: Layout) -> dict[int, dict[str, Any]]:
    """By position. The one after a folded group bears its +."""
    folded = {at for name, at in layout.positions.items() if layout.is_folded(name)}
    return {at + 1: {"collapsed": True} for at in folded} | dict.fromkeys(folded, FOLDED)
