"""Rows -> a workbook that explains itself, with units, hints and drop-downs from the column declarations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from inspect import cleandoc
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from district_model.components.component import SIZED
from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import N_, tr
from district_model.core.settings import FORMAT_VERSION, Change, Settings
from district_model.files import write_atomically
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.house_plants import house_plants
from district_model.inputs.catalogue.library import built_in
from district_model.inputs.catalogue.technology import Technology
from district_model.inputs.house_heating import HouseHeating
from district_model.inputs.tables import tables
from district_model.inputs.workbook.spelling import header, hint, shown

LAST_ROW = 500  # of the hints and drop-downs; the reader has no such limit
TITLE_LENGTH, HINT_LENGTH = 32, 255  # Excel's limits
A4 = 9  # Excel's number of that paper
TIMESERIES_HELP = N_(
    "Series of your own: timestamp (the start of each step), then one column a series, as in load "
    "[MW]. Leave it empty to study a calendar year."
)
TECHNOLOGIES = "technologies"  # the sheet behind the drop-down of the column technology
TECHNOLOGIES_HELP = N_("The names in the catalogue, for looking up. This sheet is not read.")
GUIDE = (
    N_("Describe the district on the sheets below, one row for each thing. Click a cell to see what it takes."),
    N_("Dark headers must be filled in. Leave a cell empty for its default. Columns you do not need can be deleted."),
    N_("A technology from the catalogue fills the empty cells of its row with cited costs and efficiencies."),
    N_("Size: capacity fixes it. A cost without capacity lets the optimiser choose it. With neither, it is unlimited."),
    N_("Shares are fractions: 0.9 is 90 %. You may change the unit in a header, such as [kW] to [MW]."),
    N_("Then run:  district-model check STUDY.xlsx  and  district-model run STUDY.xlsx"),
)


def write_workbook(content: Mapping[str, Any], path: Path) -> None:
    """`content` holds the settings, and for each other sheet a list of rows."""
    with _new_workbook(path) as template:
        template.guide()
        template.settings({**content.get("settings", {}), "format_version": FORMAT_VERSION})
        for table in tables():
            template.table(table, content.get(table.sheet, []))
        template.timeseries(content.get("timeseries", {}))
        template.table(Change, content.get(Change.sheet, []))
        template.technologies()


def write_catalogue(rows: Sequence[Mapping[str, Any]], path: Path) -> None:
    with _new_workbook(path) as template:
        template.table(Figure, rows)


@contextmanager
def _new_workbook(path: Path) -> "Iterator[_Template]":
    """An existing file is left alone."""
    if path.suffix.lower() != ".xlsx":
        raise InputError([InputIssue(str(path), tr("a workbook's name ends in .xlsx. Add that."))])
    if path.exists():
        raise InputError([InputIssue(str(path), tr("the file exists already. Choose another name."))])
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        yield _Template(book)
    try:
        write_atomically(path, buffer.getvalue())
    except OSError as error:
        raise InputError(
            [
                InputIssue(
                    str(path), tr("it cannot be written ({strerror}). Choose another place.", strerror=error.strerror)
                )
            ]
        ) from error


def purposes() -> dict[str, str]:
    """What the guide says of each sheet, before it is translated: as a rule, the docstring of its class of rows."""
    first: list[type[Record]] = [Settings, *tables()]
    return {table.sheet: _docstring(table) for table in first} | {
        "timeseries": TIMESERIES_HELP,
        Change.sheet: _docstring(Change),
        TECHNOLOGIES: TECHNOLOGIES_HELP,
    }


def _docstring(table: type[Record]) -> str:
    return cleandoc(table.__doc__ or "")


class _Template:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        heading = {"bold": True, "valign": "vcenter", "text_wrap": True, "border": 1, "border_color": "white"}
        self.required = book.add_format(heading | {"bg_color": "#1F3A5F", "font_color": "white"})
        self.optional = book.add_format(heading | {"bg_color": "#DCE6F1"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.value = book.add_format({"align": "left", "valign": "top"})
        self.date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})

    def guide(self) -> None:
        sheet = self._sheet("guide")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 16)
        sheet.set_column(1, 1, 115)
        sheet.write(0, 0, tr("How to fill in this workbook"), self.book.add_format({"bold": True, "font_size": 16}))
        sheet.write_column(2, 0, [tr(line) for line in GUIDE])
        sheet.write_row(len(GUIDE) + 3, 0, [tr("Sheet"), tr("What it holds")], self.required)
        for row, (name, purpose) in enumerate(purposes().items(), start=len(GUIDE) + 4):
            sheet.write_url(row, 0, f"internal:{name}!A1", string=name)
            sheet.write(row, 1, tr(purpose), self.wrapped)

    def settings(self, values: Mapping[str, Any]) -> None:
        sheet = self._sheet(Settings.sheet)
        sheet.write_row(0, 0, ["setting", "value", "comment"], self.required)
        for position, width in enumerate((28, 36, 100)):
            sheet.set_column(position, position, width)
        for row, column in enumerate(sheet_columns(Settings).values(), start=1):
            value = values.get(column.name)
            sheet.write(row, 0, header(column))
            sheet.write(row, 1, shown(value), self.date if isinstance(value, date) else self.value)
            sheet.write(row, 2, hint(column))
            sheet.data_validation(row, 1, row, 1, _validation(column))

    def table(self, table: type[Record], rows: Sequence[Mapping[str, Any]]) -> None:
        sheet = self._sheet(table.sheet)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 32)
        # The technology stands beside the label, since it may be all that a row needs.
        columns = dict(sorted(sheet_columns(table).items(), key=lambda item: item[0] not in ("label", "technology")))
        if unknown := {name for row in rows for name in row} - columns.keys():
            raise KeyError(f"{table.sheet} has no columns {sorted(unknown)}")
        for position, column in enumerate(columns.values()):
            values = [shown(row.get(column.name)) for row in rows]
            width = max([len(column.name), len(column.unit), *(len(str(value or "")) for value in values)]) + 3
            sheet.set_column(position, position, min(max(width, 11), 90))
            sheet.write(
                0, position, header(column), self.required if column.required and not column.unless else self.optional
            )
            for number, value in enumerate(values, start=1):
                sheet.write(number, position, value, self.date if isinstance(value, date) else None)
            sheet.data_validation(0, position, 0, position, {**_prompt(column), "validate": "any"})
            offer = _technologies_of(table) if column.name == "technology" else {}
            sheet.data_validation(1, position, LAST_ROW, position, _validation(column) | offer)

    def technologies(self) -> None:
        sheet = self._sheet(TECHNOLOGIES)
        sheet.freeze_panes(1, 1)
        for position, width in enumerate((32, 16, 95)):
            sheet.set_column(position, position, width)
        sheet.write_row(0, 0, ["technology", tr("Sheet"), tr("What it is")], self.required)
        for row, technology in enumerate(_listed(), start=1):
            sheet.write_row(row, 0, [technology.name, technology.table.sheet, tr(technology.description)])

    def timeseries(self, columns: Mapping[str, Sequence[Any]]) -> None:
        sheet = self._sheet("timeseries")
        sheet.freeze_panes(1, 1)
        stamp = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        sheet.set_column(0, 0, 18, stamp)
        sheet.set_column(1, max(len(columns), 1), 16)
        sheet.data_validation(
            0, 0, 0, 0, {"validate": "any", "input_title": "timestamp", "input_message": tr(TIMESERIES_HELP)}
        )
        for position, (name, values) in enumerate({"timestamp": (), **columns}.items()):
            sheet.write(0, position, name, self.optional if position else self.required)
            for number, value in enumerate(values, start=1):
                sheet.write(number, position, value, stamp if isinstance(value, datetime) else None)

    def _sheet(self, name: str) -> Worksheet:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        return sheet


def _listed() -> list[Technology]:
    """Sheet by sheet, so that each drop-down is one range."""
    takers = [table for table in tables() if "technology" in sheet_columns(table)]
    return [technology for table in takers for technology in built_in().values() if technology.table is table]


def _technologies_of(table: type[Record]) -> dict[str, Any]:
    """The drop-down lets other names pass, since a firm's own catalogue may have them."""
    if table is HouseHeating:
        return {"validate": "list", "source": house_plants(built_in()), "show_error": False}
    rows = [row for row, technology in enumerate(_listed(), start=2) if technology.table is table]
    if not rows:
        return {}
    return {"validate": "list", "source": f"={TECHNOLOGIES}!$A${rows[0]}:$A${rows[-1]}", "show_error": False}


def _prompt(column: Column) -> dict[str, str]:
    return {"input_title": column.name[:TITLE_LENGTH], "input_message": hint(column)[:HINT_LENGTH]}


def _validation(column: Column) -> dict[str, Any]:
    source: Any = list(column.choices) or (["yes", "no"] if bool in column.types else None)
    is_one_label = len(column.refers_to) == 1 and not column.takes_series and tuple not in column.types
    if is_one_label and column.refers_to not in ((Change.sheet,), SIZED):  # no one sheet lists all of those
        source = f"={column.refers_to[0]}!$A$2:$A${LAST_ROW + 1}"
    return {**_prompt(column), **({"validate": "list", "source": source} if source else {"validate": "any"})}
