"""Studies that differ from a workbook's in one cell."""

import pathlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from district_model.core.columns import Record, columns_of
from district_model.core.issues import InputError, InputIssue, suggest_name
from district_model.core.messages import tr, written
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.assembly import assemble, names_in
from district_model.inputs.reading import Reading
from district_model.inputs.series.table import Table
from district_model.inputs.workbook.cells import Factor, Path
from district_model.inputs.workbook.entries import Cell, Entry
from district_model.inputs.workbook.headers import find_column
from district_model.inputs.workbook.rows import parse_row
from district_model.inputs.workbook.scenarios import find_cell
from district_model.profiles.schema import Profile
from district_model.simulation.houses.schema import HouseGroup
from district_model.study.formulation import Formulation
from district_model.study.study import NotSimulatedError, Study


@dataclass(frozen=True, eq=False)
class Origin:
    """What a workbook's studies are made from."""

    entries: Mapping[str, list[Entry]]  # by scenario
    timeseries: Table | None
    folder: pathlib.Path

    def study(self, scenario: str, entries: list[Entry] | None = None) -> Study:
        """For an analysis to run, so its fleets are simulated."""
        reading = self.reading(scenario, entries)
        return Formulation.of(replace(reading.study, origin=self, pending=reading.pending))

    def reading(self, scenario: str, entries: list[Entry] | None = None) -> Reading:
        issues: list[InputIssue] = []
        entries = entries or self.entries[scenario]
        reading = assemble(entries, self.timeseries, self.folder, scenario, self.entries, issues)
        if mistakes := [issue for issue in issues if not issue.is_warning]:
            raise InputError(mistakes)
        return reading

    def analysis(self, scenario: str, request: Mapping[str, Any]) -> Analysis:
        """A row of the sheet analyses from Python values, checked like any other."""
        cells, columns = {}, columns_of(Analysis)
        for name, value in {"label": request.get("type"), "scenario": scenario, **request}.items():
            if (column := find_column(Analysis, name)) is None:
                raise InputError(
                    [
                        InputIssue(
                            "analyse",
                            tr(
                                'there is no column "{name}". {suggestion}',
                                name=name,
                                suggestion=suggest_name(name, columns),
                            ),
                        )
                    ]
                )
            if isinstance(value, list | tuple):
                value = ("; " if column.takes_numbers else ", ").join(map(_exactly, value))
            cells[column.name] = Cell(name, value)
        issues: list[InputIssue] = []
        names = names_in(self.entries[scenario], self.timeseries, self.entries, [])
        row = parse_row(Entry(Analysis, "analyse", cells), names, issues)
        if not isinstance(row, Analysis):
            raise InputError(issues)
        return row


def _exactly(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.17e}"  # 1.125 would be taken for an unclear spelling


class Parameter:
    """The cell that an analysis varies. Its values are in the unit of its header, or factors."""

    def __init__(self, study: Study, row: Analysis) -> None:
        assert row.row and row.column
        self._origin, self._scenario, self._row = study.workbook, study.scenario, row
        self._entries: list[Entry] = study.workbook.entries[study.scenario]
        found = find_cell(self._entries, row.row, row.column, row, "row")
        if isinstance(found, InputIssue):
            raise InputError([found])
        self._index, self._column, self._cell = found
        entry = self._entries[self._index]
        own = (
            r for r in study.records if r.sheet == entry.table.sheet and getattr(r, "label", "") == entry.text("label")
        )
        if (record := next(own, None)) is None:
            raise self._mistake(
                "row",
                tr('"{row}" is not active in scenario {scenario}. Switch it on.', row=row.row, scenario=study.scenario),
            )
        self._present = getattr(record, self._column.name, self._column.default)
        self._path = record.path(self.column)
        if row.relative and self._present is None and isinstance(record, HouseGroup) and record.fits(self.column):
            raise NotSimulatedError(self.column)
        self._is_catalogued = record.is_from_catalogue(self.column) and not self.column.endswith("_at_max")
        self.is_whole = int in self._column.types and not row.relative
        if not {int, float} & set(self._column.types) and not (row.relative and self._column.takes_series):
            raise self._mistake(
                "column", tr("{name} is no number. Compare its choices in scenarios.", name=self._column.title)
            )
        if row.relative and not (self._path or (self._present and isinstance(self._present, int | float | str))):
            raise self._mistake(
                "relative", tr("the cell is empty or zero, so no factor changes it. Give values instead.")
            )
        unit = tr("factor") if row.relative else self._cell.unit or record.unit_of(self._column, dict(record))
        self.name = self._column.title if entry.table.sheet == "settings" else f"{row.row}: {self._column.title}"
        self.name += f" [{unit}]" if unit else ""

    def at(self, value: float) -> Study:
        return self._origin.study(self._scenario, self._entries_at(value))

    def read_at(self, value: float) -> tuple[Record, Reading]:
        """With the row that is varied."""
        entries = self._entries_at(value)
        reading, address = self._origin.reading(self._scenario, entries), entries[self._index].cell(self.column).address
        return next(row for row in reading.rows if row.cells.get(self.column) == address), reading

    @property
    def column(self) -> str:
        return self._column.name

    def _entries_at(self, value: float) -> list[Entry]:
        entries, address = (
            list(self._entries),
            tr(
                "{place} at {value:g}",
                place=self._row.issue("values" if self._row.values else "low", "").place,
                value=value,
            ),
        )
        cell = replace(self._cell, address=address, value=value)
        if self._row.relative and isinstance(self._present, str):
            scaled = {
                "label": f"{written(value, 'g')} × {self._present}",
                "type": "sum",
                "series": self._present,
                "factor": value,
            }
            entries.append(Entry(Profile, address, {name: Cell(address, given) for name, given in scaled.items()}))
            cell = Cell(address, scaled["label"])
        elif self._row.relative and self._is_catalogued:
            cell = Cell(address, Factor(value))
        elif self._row.relative and self._path:
            cell = Cell(address, Path((year, value * amount) for year, amount in self._path))
        elif self._row.relative:
            cell = Cell(address, round(value * self._present) if int in self._column.types else value * self._present)
        entries[self._index] = entries[self._index].with_cell(self._column.name, cell)
        return entries

    def _mistake(self, column: str, text: str) -> InputError:
        return InputError([self._row.issue(column, text)])
