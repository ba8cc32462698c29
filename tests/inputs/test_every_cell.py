"""Changing any one column changes the model or the report's figures, or gives a message that names the cell."""

from random import Random

import pytest

from district_model.core.columns import sheet_columns
from district_model.core.settings import Change, Settings
from district_model.inputs.tables import tables
from tests.changed_cells import Book, outcome_of
from tests.small_workbooks import small_workbooks

SEED = 1
SLOW = ("profiles", "funding", "fleets", "analyses")
LONG = (
    *SLOW,
    "transformers",
    "storages",
    "sources",
    "networks",
    "settings",
    "limits",
    "houses",
)  # their many columns would hold up the quick tests
ENOUGH_REFUSALS = 2  # before that, another row may show it at work
# Beside the names of rows: notes, and tolerances that an exact answer, a whole series and a tidy map leave unused.
UNSEEN = ("comment", "gap", "max_gap_hours", "snap_distance", "max_service_length")
UNSEEN += ("language", "format_version")  # which change words, and how German names are read: see tests/locale
COLUMNS = [
    pytest.param(
        table, column, id=f"{table.sheet}.{column.name}", marks=[pytest.mark.slow] if table.sheet in LONG else []
    )
    for table in (Settings, *tables(), Change)
    for column in sheet_columns(table).values()
    if column.name not in UNSEEN and (column.name != "label" or table is Change)
]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    return {name: Book.of(tables, folder) for name, tables in small_workbooks(folder).items()}


def rows_that_take(books, table, column):
    """In the seed's order. Workbooks that are slow to run come last."""
    rows = [
        (name, number)
        for name, book in books.items()
        for number, row in enumerate(book.rows(table))
        if not column.only_for or row.get(table.type_column) in column.only_for
    ]
    Random(f"{SEED} {table.sheet} {column.name}").shuffle(rows)
    return sorted(rows, key=lambda row: sum(sheet in books[row[0]].cells for sheet in SLOW))


@pytest.mark.parametrize(("table", "column"), COLUMNS)
def test_a_changed_cell_acts_or_is_named(books, table, column):
    outcomes = []
    for name, number in rows_that_take(books, table, column):
        outcome, other = outcome_of(books[name], table, number, column)
        assert outcome != "silent", f'In row {number + 2} of "{name}" it does nothing. Declare an Idle rule for it.'
        if outcome == "warned":
            is_true = other.models == books[name].models or other.figures == books[name].figures
            assert is_true, f'In "{name}" it acts, against the warning: {other.warnings[-1]}'
        outcomes.append(outcome)
        if other or outcomes.count("refused") == ENOUGH_REFUSALS:
            break
    assert any(outcomes), "No row can take this column. Add one to small_workbooks.py."
