"""The hidden sheet behind the drop-downs of labels. Its formulas gather them from wherever the planner types them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from district_model.components.component import SIZED
from district_model.core.columns import Column, sheet_columns
from district_model.core.names import word
from district_model.inputs.template.layout import LAST_ROW, Layout
from district_model.inputs.workbook.measures import split_series_header

PREFIX = "district_model_"  # of the template's defined names
LENGTH = 100  # of a drop-down
SERIES = ("series",)
ALSO = {"series": "profiles", "demands": "networks", "costs": "networks"}  # whose labels serve as well
MOST_SERIES = 200  # columns of the sheet timeseries


@dataclass(frozen=True)
class _Part:
    """Cells that hold labels. They begin with a header, so that deleting any row leaves the formulas whole."""

    cells: str
    labels: Sequence[object]  # as they are now
    is_row: bool = False

    @property
    def count(self) -> str:
        """Up to the last that is filled."""
        at = f"{'COLUMN' if self.is_row else 'ROW'}({self.cells})"
        return f'IFERROR(MAX(0,SUMPRODUCT(MAX(({self.cells}<>"")*{at}))-SUMPRODUCT(MIN({at}))),0)'

    def entry(self, number: str) -> str:
        label = f"INDEX({self.cells},{number}+1)"
        return f'TRIM(LEFT({label},FIND("[",{label}&"[")-1))' if self.is_row else label


class Lists:
    def __init__(self, book: Workbook, sheet: Worksheet, layouts: Sequence[Layout], series: Sequence[object]) -> None:
        self._book, self._sheet, self._layouts, self._series = book, sheet, layouts, series
        self._names: dict[tuple[str, ...], str] = {}

    def source(self, column: Column) -> str | None:
        """That of the column's drop-down, if it takes labels."""
        homes = SERIES if column.takes_series else column.refers_to
        if homes not in self._names and (parts := list(self._parts(homes))):
            self._names[homes] = self._write(parts, position=len(self._names))
        return self._names.get(homes)

    def _parts(self, homes: tuple[str, ...]) -> Iterator[_Part]:
        sheets = {*homes, *(ALSO.get(home) for home in homes)} - {"scenarios"}  # whose labels are those of other rows
        for layout in self._layouts:
            name = layout.table.sheet
            if name in sheets or (SIZED[0] in homes and "capacity" in sheet_columns(layout.table)):
                at, labels = layout.positions["label"], list(layout.values.get("label", ()))
                while labels and labels[-1] is None:
                    labels.pop()
                yield _Part(cells_of(name, layout.header_row, at, layout.header_row + LAST_ROW, at), labels)
        if homes == SERIES:
            names = [split_series_header(str(title or ""))[0] for title in self._series]
            yield _Part(cells_of("timeseries", 0, 0, 0, MOST_SERIES), names, is_row=True)

    def _write(self, parts: Sequence[_Part], position: int) -> str:
        """The entries, and below them where each part ends. The stored values serve until Excel calculates."""
        ends = [xl_rowcol_to_cell(LENGTH + at, position, row_abs=True) for at in range(len(parts))]
        starts, counts = ["0", *ends[:-1]], accumulate(len(part.labels) for part in parts)
        for at, (part, start, count) in enumerate(zip(parts, starts, counts, strict=True)):
            self._sheet.write_formula(LENGTH + at, position, f"={start}+{part.count}", None, count)
        labels = [label for part in parts for label in part.labels] + [None] * LENGTH
        for row in range(LENGTH):
            entry = '""'
            for part, start, end in reversed(list(zip(parts, starts, ends, strict=True))):
                entry = f"IF({row + 1}<={end},{part.entry(f'{row + 1}-{start}')},{entry})"
            self._sheet.write_formula(row, position, f'=IFERROR({entry}&"","")', None, str(labels[row] or " "))
        name = f"{PREFIX}labels_{position + 1}"
        top, last = (cells_of("lists", row, position, row, position) for row in (0, LENGTH + len(parts) - 1))
        self._book.define_name(name, f"=OFFSET({top},0,0,MAX(1,MIN({LENGTH},{last})),1)")
        return f"={name}"


def cells_of(sheet: str, top: int, left: int, bottom: int, right: int) -> str:
    """
    >>> cells_of("buses", 0, 0, 4, 1)
    'buses!$A$1:$B$5'
    """
    return f"{quote_sheetname(word(sheet))}!{xl_range_abs(top, left, bottom, right)}"
