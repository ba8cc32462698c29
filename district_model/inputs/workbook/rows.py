"""An entry -> a typed row whose references exist."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputIssue, closest, suggest
from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.core.years import Points, on_path
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.entries import REPORTED, Cell, Entry
from district_model.inputs.workbook.measures import agrees, conversion

# sheet, or "series" -> the names on it -> the unit that a series states, if any
Names = Mapping[str, Mapping[str, str | None]]

_UNKNOWN: dict[tuple[str, ...], str] = {  # by what a column refers to
    ("fleets",): N_('there is no fleet "{name}".'),
    ("datasheets",): N_('there is no datasheet "{name}".'),
    ("demands",): N_('there is no demand "{name}".'),
    ("networks",): N_('there is no network "{name}".'),
    ("rings",): N_('there is no ring "{name}".'),
    ("scenarios",): N_('there is no scenario "{name}".'),
    ("profiles",): N_('there is no profile "{name}".'),
    ("buses",): N_('there is no bus "{name}".'),
    ("exports",): N_('there is no export "{name}".'),
    ("series",): N_('there is no series "{name}".'),
}
_UNKNOWN_COMPONENT = N_('there is no component "{name}".')


def parse_row(entry: Entry, names: Names, issues: list[InputIssue], year: int = 0) -> Record | None:
    """Reports every mistake in the row, and returns None if there is one. A path gives its value in `year`."""
    paths: dict[str, Points] = {}
    values: dict[str, Any] = {}
    mistakes: dict[str, str] = {}
    columns = sheet_columns(entry.table)
    remarks: dict[str, str] = {}
    for name, column in columns.items():
        cell = entry.cell(name)
        try:
            if cell.value is not None:
                column = replace(column, unit=entry.table.unit_of(column, values))
                cell, remarks[name] = _as_shown(cell, column)
                if float in column.types and cells.is_path(cell.value) and cell.value not in names.get("series", ()):
                    paths[name] = cells.path(cell.value, column, cell.factor)
                    values[name] = float(on_path(paths[name], year))
                else:
                    values[name] = _parse_cell(cell, column, names)
            elif column.required:
                raise ValueError(_is_empty(column))
        except ValueError as error:
            mistakes[name] = str(error)
    addresses = {name: entry.cell(name).address for name in columns}
    if mistakes:
        label = f" ({values['label']})" if "label" in values else ""
        reported = [name for name in mistakes if entry.cell(name).value is REPORTED]
        issues += [InputIssue(addresses[name] + label, text) for name, text in mistakes.items() if name not in reported]
        return None
    row = entry.table.class_for(values)(**values, **entry.extras, cells=addresses, paths=tuple(paths.items()))
    found = [*(row.warning(name, text) for name, text in remarks.items() if text), *row.check()]
    issues += found
    return row if all(issue.is_warning for issue in found) else None


def typed_value(entry: Entry, name: str) -> Any:
    """That of a cell which names nothing. None if it is empty, or has a mistake that `parse_row` reports."""
    cell, column = entry.cell(name), sheet_columns(entry.table).get(name)
    if column is None or isinstance(cell.value, cells.Factor | None):
        return None
    try:
        return _parse_cell(_as_shown(cell, column)[0], column, {})
    except ValueError:
        return None


def _as_shown(cell: Cell, column: Column) -> tuple[Cell, str]:
    """In the unit that its number format shows, with a remark if that is not the header's."""
    if not isinstance(cell.value, cells.Shown) or not ({float, int} & set(column.types) or column.takes_numbers):
        return cell, ""
    shown, stated = cell.value.unit, cell.unit or column.unit
    if agrees(shown, stated):
        return cell, ""
    if (factor := conversion(shown, column.unit)) is None:
        return cell, tr(
            "the cell shows {shown}, which {name} cannot be given in, so its number is taken as it is. Check it.",
            shown=shown,
            name=column.title,
        )
    remark = tr(
        "the cell shows {shown} under a header in {stated}, and is read as {amount:,.10g} {unit}.",
        shown=shown,
        stated=stated,
        amount=cell.value * factor,
        unit=column.unit,
    )
    return replace(cell, factor=factor), remark


def _is_empty(column: Column) -> str:
    sentences = [tr("{name} is empty.", name=column.title), tr(column.help)]
    if column.choices:
        sentences.append(tr("Choose from: {names}.", names=", ".join(map(word, column.choices))))
    return " ".join(sentences)


def _parse_cell(cell: Cell, column: Column, names: Names) -> Any:
    sheets = ("series",) if column.takes_series else column.refers_to
    known = {name: unit for sheet in sheets for name, unit in names.get(sheet, {}).items()}
    value = cells.parse(cell.value, column, cell.factor, known)
    if not sheets or isinstance(value, float):
        return value
    unknown = [name for name in (value if isinstance(value, tuple) else [value]) if name not in known]
    if unknown:
        cause = _UNKNOWN.get(sheets, _UNKNOWN_COMPONENT)
        raise ValueError(" ".join(f"{tr(cause, name=name)} {_way_out(name, column, known)}" for name in unknown))
    if column.takes_series and isinstance(value, str):
        unit = known[value]
        if unit is not None and conversion(unit, column.unit) != 1 and unit != column.series_unit:
            if column.unit:
                raise ValueError(
                    tr(
                        '"{series}" is in {stated}, but {name} takes {unit}. If that unit is wrong, correct it in the '
                        "series' header, or give unit on its profile.",
                        series=value,
                        stated=unit,
                        name=column.title,
                        unit=column.unit,
                    )
                )
            raise ValueError(
                tr(
                    '"{series}" is in {stated}, but {name} takes a plain number.',
                    series=value,
                    stated=unit,
                    name=column.title,
                )
            )
        if unit is None and cell.factor != 1:
            raise ValueError(
                tr(
                    'it is unclear if this header\'s unit holds for "{value}". State the unit in its header.',
                    value=value,
                )
            )
    return value


def _way_out(name: str, column: Column, known: Collection[str]) -> str:
    if float in column.types and re.match(r"[-+€\s]*\d", name) and not closest(name, known):
        return tr("If it is a number, write it alone or with its unit, as in 8 ct/kWh.")
    if tuple in column.types and ";" in name:
        return tr("Separate the labels with commas.")
    if float in column.types and not known:
        return tr("Write a number or add the series.")
    return suggest(name, known)
