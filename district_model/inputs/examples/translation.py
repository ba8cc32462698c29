"""An example in the spoken language: its labels and comments, and every cell that names one of those labels."""

from collections.abc import Iterator, Mapping
from typing import Any

from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.language import language
from district_model.core.names import shown_label, word
from district_model.core.settings import Change, Settings
from district_model.inputs.tables import tables_of_rows
from district_model.inputs.workbook.spelling import shown

CONTEXT = "example"  # of its texts in the catalogue, where a label may differ from a message of the same words
FREE_TEXTS = ("label", "name", "comment", "scenario")

Content = Mapping[str, Any]


def own_texts(content: Content) -> Iterator[str]:
    for sheet, rows in content.items():
        if sheet == "timeseries":
            yield from (name.partition(" [")[0] for name in rows if name != "timestamp")
            continue
        for row in [rows] if sheet == Settings.sheet else rows:
            names = ("scenario", "comment") if sheet == Change.sheet else FREE_TEXTS
            yield from (row[name] for name in names if name in row)


def translated(content: Content) -> dict[str, Any]:
    example = _Example(content)
    found = {sheet: [example.row(row, sheet) for row in rows] for sheet, rows in example.sheets.items()}
    series = {example.header(name): values for name, values in content.get("timeseries", {}).items()}
    return found | {"timeseries": series, Settings.sheet: example.row(content.get(Settings.sheet, {}), Settings.sheet)}


class _Example:
    def __init__(self, content: Content) -> None:
        known: list[type[Record]] = [Settings, *tables_of_rows()]
        self._columns = {table.sheet: sheet_columns(table) for table in known}
        spoken = language()
        self._texts = {text: spoken.messages.get(spoken.key(text, CONTEXT), text) for text in own_texts(content)}
        self._texts[Settings.sheet] = word(Settings.sheet)
        self.sheets = {sheet: rows for sheet, rows in content.items() if sheet not in (Settings.sheet, "timeseries")}

    def header(self, text: str) -> str:
        name, bracket, unit = text.partition(" [")
        return self._texts.get(name, name) + bracket + unit

    def row(self, row: Content, sheet: str) -> dict[str, Any]:
        found = {name: self._cell(value, self._columns[sheet][name]) for name, value in row.items()}
        if changed := self._changed_column(row, sheet):
            found["column"] = changed.title
            if "value" in row:
                found["value"] = shown(self._cell(row["value"], changed), changed)
        return found

    def _changed_column(self, row: Content, sheet: str) -> Column | None:
        """That of the cell which a scenario or an analysis names."""
        label = row["label"] if sheet == Change.sheet else row.get("row")
        homes = [name for name, rows in self.sheets.items() for other in rows if other.get("label") == label]
        homes = [Settings.sheet] if label == Settings.sheet else [name for name in homes if name != Change.sheet]
        return self._columns[homes[0]][row["column"]] if homes else None

    def _cell(self, value: object, column: Column) -> object:
        if not isinstance(value, str):
            return value
        if column.name in (*FREE_TEXTS, "row"):
            return self._texts.get(value, value)
        if column.refers_to or column.takes_series:
            labels = [value] if value in self._texts else value.split(", ")
            return ", ".join(map(self._label, labels))
        return value

    def _label(self, text: str) -> str:
        """It may be that of a row which the program adds, as in village (mains)."""
        name, bracket, part = text.partition(" (")
        return self._texts.get(text) or shown_label(self._texts.get(name, name) + bracket + part)
