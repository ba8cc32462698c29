"""One cell of a workbook is changed, to any value that its declaration allows. What comes of it?"""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

from district_model import InputError, build_model, write_report
from district_model.analysis.questions import answer
from district_model.core.settings import Settings
from district_model.core.sizing import Choice
from district_model.execution.runs import Options
from district_model.funding.schemes import owning_cost
from district_model.inputs.reader import parse_sheets
from district_model.inputs.workbook.sheets import Sheet, cell_address
from district_model.report.json_output import as_json
from district_model.solver.compile import compile_model
from tests.studies import grids

ECHOES = ("Inputs", "Run")  # the sheets of the report that repeat what was given, and the time it took


@dataclass
class Book:
    cells: dict  # by sheet, its header and rows
    folder: Path

    @classmethod
    def of(cls, tables, folder):
        """Without the buses and the series that it does not use."""
        cells = grids(**tables)
        named = {cell for sheet, rows in cells.items() if sheet != "buses" for row in rows[1:] for cell in row}
        cells["buses"] = [cells["buses"][0], *(row for row in cells["buses"][1:] if row[0] in named)]
        if "load" not in named:
            del cells["timeseries"]
        return cls({"settings": [["setting", "value"]]} | cells, folder)

    def rows(self, table):
        header, *rows = self.cells.get(table.sheet, [[]])
        return [dict(rows)] if table is Settings else [dict(zip(header, row, strict=True)) for row in rows]

    def changed(self, table, number, column, value):
        """The other workbook, and the address of the cell."""
        if table is Settings:
            settings = self.rows(table)[0] | {column: value}
            sheet, place = [["setting", "value"], *map(list, settings.items())], (list(settings).index(column), 1)
        else:
            rows = self.rows(table)
            rows[number][column] = value
            header = list(rows[number])
            sheet, place = (
                [header, *([row.get(name) for name in header] for row in rows)],
                (number, header.index(column)),
            )
        return Book(self.cells | {table.sheet: sheet}, self.folder), cell_address(table.sheet, place[0] + 2, place[1])

    @cached_property
    def studies(self):
        sheets = {name: Sheet(name, 1, rows[0], list(enumerate(rows[1:], 2))) for name, rows in self.cells.items()}
        return parse_sheets(sheets, {})

    @property
    def warnings(self):
        return [warning for study in self.studies.values() for warning in study.warnings]

    @cached_property
    def models(self):
        return {name: [_model(own) for own in study.periods or [study]] for name, study in self.studies.items()}

    @cached_property
    def answers(self):
        silent = {name: replace(study, warnings=()) for name, study in self.studies.items()}
        return answer(silent, Options(workers=1))

    @cached_property
    def figures(self):
        outcomes, findings = self.answers
        return _rounded(as_json(outcomes, list(findings.values())))

    @cached_property
    def report(self):
        outcomes, findings = self.answers
        book = CalamineWorkbook.from_path(write_report(outcomes, self.folder / "report.xlsx", findings))
        return {name: _rounded(book.get_sheet_by_name(name).to_python()) for name in set(book.sheet_names) - {*ECHOES}}

    def differs_from(self, other):
        """The quickest comparison comes first."""
        return any(getattr(self, part) != getattr(other, part) for part in ("models", "figures", "report"))


def _model(study):
    """The matrices, and what the search for real sizes adds to them."""
    problem = compile_model(build_model(study)).problem
    arrays = (
        problem.cost,
        problem.matrix.toarray(),
        problem.row_lower,
        problem.row_upper,
        problem.lower,
        problem.upper,
    )
    nonconvex = [
        (unit.size_range, unit.max_units, float(owning_cost(study, unit, Choice(1, unit.size_range[0]))))
        for unit in study.nonconvex.values()
    ]
    return [(np.round(array, 7) + 0.0).tobytes() for array in arrays], _rounded([problem.offset, nonconvex])


def _rounded(value):
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return float(f"{round(value, 6):.7g}") if isinstance(value, float) else value


def other_values(book, table, column, present):
    """From the column's declaration. A cap that does not bind changes nothing, so numbers span a wide range."""
    present = column.default if present is None else present
    if bool in column.types:
        values = [True, False]
    elif column.choices:
        values = list(column.choices)
    elif column.takes_numbers:
        values = ["0.5", "0.3; 0.6", "2030; 2050", "2027; 2035"]
    elif column.takes_curve:
        values = ["0.1: 0.7; 0.6: 0.95; 1: 1"]
    elif column.takes_points:
        values = ["2030: 100; 2040: 200"]
    elif date in column.types:
        values = [date(2026, 3, 1), date(2029, 7, 1), date(2021, 6, 1)]
    elif {int, float} & set(column.types):
        near = [0.7 * present, 1.3 * present] if isinstance(present, int | float) else []
        numbers = [*near, 0.03, 0.6, 2, 9, 45, 2020, 2031, 60_000, 0]
        values = [n for n in (map(round, numbers) if int in column.types else numbers) if column.admits(n)]
    elif column.refers_to:
        sheets = [name for name in column.refers_to if name in book.cells]
        values = [row[0] for name in sheets for row in book.cells[name][1:]]
        values += book.cells.get("timeseries", [[]])[0][1:] if column.takes_series else []
        values = values if len(values) > 1 else ["no such name"]  # the only one there is may go without saying
    else:
        values = ["5", "12.04.", "south", "MW", "more gas", "grid", "emission_factor"]
    return [value for value in dict.fromkeys(values) if value != present]


def outcome_of(book, table, number, column):
    """acts, warned or named, with the changed workbook. Else refused, silent, or None for mistakes elsewhere."""
    seen, row = set(), book.rows(table)[number]
    word = f'"{row.get("label")}"' if column.name == "active" else column.name
    for value in other_values(book, table, column, row.get(column.name)):
        other, address = book.changed(table, number, column.name, value)
        try:
            own = [warning for warning in other.warnings if _is_at(address, warning)]
        except InputError as error:
            if any(_is_at(address, str(issue)) or word in issue.text for issue in error.problems):
                seen.add("refused")
            elif float in column.types:  # another number would not mend the other cell
                break
            continue
        if any("does nothing" in warning for warning in own):
            return "warned", other
        if other.differs_from(book):
            return "acts", other
        if any("Is it in" not in warning for warning in own):  # a doubt about its unit does not say that it is idle
            return "named", other
        if value != (column.default or 0):
            seen.add("silent")
    # Days under the same law are alike. That one outside it is refused shows that the cell is read.
    ranks = ("refused", "silent") if date in column.types else ("silent", "refused")
    return next((outcome for outcome in ranks if outcome in seen), None), None


def _is_at(address, message):
    return message.startswith((f"{address} ", f"{address}:"))
