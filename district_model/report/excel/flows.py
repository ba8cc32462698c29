"""Every flow in every step."""

from math import ceil

import numpy as np
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from district_model.core.language import language
from district_model.core.messages import tr
from district_model.report.canvas import INK, MUTED
from district_model.report.excel.book import Book, write_cell
from district_model.results.result import Result, flow_name

PRINTED_STEPS = 24
COLUMNS_A_PAGE = 18
HEADER_ROWS = 2
EXCEL_EPOCH = np.datetime64("1899-12-30")


class _NumberSheet(Worksheet):
    """Below its header, a block of numbers that is formatted row by row: five times as fast as cell by cell."""

    def set_block(self, numbers: np.ndarray, formats: list[Format]) -> None:
        self._numbers, self._column_formats = numbers, formats
        self.dim_rowmax = HEADER_ROWS + len(numbers) - 1

    def _write_rows(self) -> None:
        self.dim_rowmax = HEADER_ROWS - 1
        super()._write_rows()
        cells = "".join(f'<c s="{style.xf_index}"><v>%.15g</v></c>' for style in self._column_formats)
        row = f'<row r="%d">{cells}</row>'
        for number, values in enumerate(self._numbers, start=HEADER_ROWS + 1):
            self.fh.write(row % (number, *values.tolist()))


def flows_sheet(book: Book, result: Result, name: str) -> None:
    operation, timeline = result.operation, result.study.timeline
    columns = {"{}\n→ {}\nkW".format(*flow_name(edge)): flow for edge, flow in operation.flows.items() if flow.any()}
    for label, level in operation.levels.items():
        if level.any():
            columns[tr("{label}\nlevel\nkWh", label=label)] = level
    sheet = book.sheet(book.reserve(name), _NumberSheet)
    note = tr(
        "Scenario {scenario}. Flows that are never used are left out; {count} steps are printed.",
        scenario=result.study.scenario,
        count=PRINTED_STEPS,
    )
    write_cell(sheet, 0, 0, note, book.format(font_color=MUTED))
    head = book.format(bold=True, bg_color=INK, font_color="white", text_wrap=True, align="right", valign="bottom")
    for position, title in enumerate([tr("Start of the step"), *columns]):
        write_cell(sheet, 1, position, title, head)
    stamp, power = book.format(num_format=f"{language().excel_day} hh:mm"), book.format(num_format="#,##0.0")
    sheet.set_row_pixels(1, 90)
    sheet.set_column(0, 0, 16, stamp)
    if columns:  # an empty range would be turned round, and take the place of the first column's format
        sheet.set_column(1, len(columns), 12, power)
    sheet.freeze_panes(HEADER_ROWS, 1)
    sheet.print_area(0, 0, HEADER_ROWS - 1 + min(PRINTED_STEPS, timeline.steps), len(columns))
    sheet.repeat_columns(0)
    sheet.fit_to_pages(ceil(len(columns) / COLUMNS_A_PAGE), 1)
    days = (timeline.stamps - EXCEL_EPOCH) / np.timedelta64(1, "D")
    numbers = np.column_stack([days, *(np.round(column, 3) for column in columns.values())])
    sheet.set_block(numbers, [stamp, *[power] * len(columns)])
