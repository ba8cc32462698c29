"""Rows -> a new workbook."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.settings import FORMAT_VERSION, Settings
from district_model.files import write_atomically
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.template.layout import Layout
from district_model.inputs.template.template import SETTINGS_POSITIONS, Template


def write_workbook(content: Mapping[str, Any], path: Path) -> None:
    """`content` holds the settings, the series by their headers, and for each other sheet a list of rows."""
    settings = Layout.of(Settings, [{**content.get(Settings.sheet, {}), "format_version": FORMAT_VERSION}], start=1)
    layouts = [Layout.of(table, content.get(table.sheet, [])) for table in tables_of_rows()]
    series = {"timestamp": (), **content.get("timeseries", {})}

    def fill(template: Template) -> None:
        template.study([settings, *layouts], list(series)[1:] if any(series.values()) else None)
        for name, row in settings.positions.items():
            [value] = settings.values[name]
            style = template.date if isinstance(value, date) else template.value
            template.sheets[Settings.sheet].write(row, SETTINGS_POSITIONS["value"], value, style)
        for layout in layouts:
            _write_rows(template, layout)
        _write_series(template, series)

    save_new(path, rendered(fill))


def write_catalogue(rows: Sequence[Mapping[str, Any]], path: Path) -> None:
    def fill(template: Template) -> None:
        template.add_sheet(Figure.sheet)
        template.table(layout := Layout.of(Figure, rows))
        _write_rows(template, layout)

    save_new(path, rendered(fill))


def rendered(fill: Callable[[Template], None]) -> bytes:
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        fill(Template(book))
    return buffer.getvalue()


def save_new(path: Path, content: bytes) -> None:
    """An existing file is left alone."""
    if path.suffix.lower() != ".xlsx":
        raise InputError([InputIssue(str(path), tr("a workbook's name ends in .xlsx. Add that."))])
    if path.exists():
        raise InputError([InputIssue(str(path), tr("the file exists already. Choose another name."))])
    try:
        write_atomically(path, content)
    except OSError as error:
        text = tr("it cannot be written ({strerror}). Choose another place.", strerror=error.strerror)
        raise InputError([InputIssue(str(path), text)]) from error


def _write_rows(template: Template, layout: Layout) -> None:
    sheet = template.sheets[layout.table.sheet]
    for name, position in layout.positions.items():
        for row, value in enumerate(layout.values[name], start=1):
            large = template.large if isinstance(value, int) and value >= 10_000 else None
            sheet.write(row, position, value, template.date if isinstance(value, date) else large)


def _write_series(template: Template, series: Mapping[str, Sequence[object]]) -> None:
    sheet = template.sheets["timeseries"]
    for position, (name, values) in enumerate(series.items()):
        sheet.write(0, position, name if position else word(name), template.optional if position else template.required)
        for row, value in enumerate(values, start=1):
            sheet.write(row, position, value, template.stamp if isinstance(value, datetime) else None)
