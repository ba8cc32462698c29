"""The cells of an English workbook, with their names in other languages."""

import re

from district_model.core.columns import sheet_columns
from district_model.core.language import LANGUAGES
from district_model.core.names import word
from district_model.core.settings import Change, Settings
from district_model.inputs.tables import tables

TABLES = {table.sheet: table for table in (Settings, Change, *tables())}
REAL = dict(LANGUAGES)  # the reader knows yes and no in these only
OF_OTHER_FILES = re.compile(r"file|weather|streets|plant|buildings|column|\w+_column|crs")


def respelt(cells, next_language, relabel=str):
    """`next_language` gives the language of each name in turn, and `relabel` changes the planner's own words."""

    def name(english, sheet=""):
        return word(english, sheet, next_language())

    def sheet_of(label):
        found = (sheet for sheet, rows in cells.items() if any(label in row[:1] for row in rows[1:]))
        return next(found, "")

    def cell(sheet, column, value, row):
        if isinstance(value, bool):
            return word("yes" if value else "no", spoken=REAL[next_language().code])
        if not isinstance(value, str):
            return value
        if column == "column" and sheet in ("scenarios", "analyses"):
            return name(value, sheet_of(row.get("row") or row["label"]))
        if (
            value in sheet_columns(TABLES[sheet])[column].choices
            or column == "technology"
            or value == column == "buildings"
        ):
            return name(value)
        if sheet in ("scenarios", "analyses") and column != "scenario" and value == Settings.sheet:
            return name(value)
        if column == "scenarios":
            return ", ".join(name(one) if one == "base" else relabel(one) for one in value.split(", "))
        return value if OF_OTHER_FILES.fullmatch(column) else relabel(value)

    def grid(sheet, header, *rows):
        if sheet == "timeseries":
            return [[name(header[0]), *map(relabel, header[1:])], *rows]
        if sheet == "settings":
            return [list(map(name, header)), *([name(key), cell(sheet, key, value, {})] for key, value in rows)]
        by_column = (dict(zip(header, row, strict=True)) for row in rows)
        own = ([cell(sheet, column, value, row) for column, value in row.items()] for row in by_column)
        return [[name(column, sheet) for column in header], *own]

    return {name(sheet): grid(sheet, *rows) for sheet, rows in cells.items()}
