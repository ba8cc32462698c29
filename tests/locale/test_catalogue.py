"""Every message and every name has its translation."""

import ast
from string import Formatter

import pytest

from district_model.components.source.schema import Source
from district_model.core.columns import sheet_columns
from district_model.core.language import LANGUAGES
from district_model.core.names import meant, word
from district_model.core.settings import Change, Settings
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.library import built_in
from district_model.inputs.sheet_checks import sheet_names
from district_model.inputs.tables import tables
from district_model.locale.extraction import PACKAGE, catalogue

GERMAN = LANGUAGES["de"]


def placeholders(message):
    """Without those that only choose between a singular and a plural."""
    return {(name, spec) for _, name, spec, _ in Formatter().parse(message) if name is not None and "|" not in spec}


def all_columns():
    return [column for table in (Settings, Change, Figure, *tables()) for column in sheet_columns(table).values()]


def test_every_message_has_a_translation_with_its_placeholders():
    wanted = {GERMAN.key(message.id, message.context) for message in catalogue() if message.id}
    assert {*(column.help for column in all_columns()), Source.__doc__} <= wanted
    assert wanted ^ GERMAN.messages.keys() == set(), "Run python -m district_model.locale, and fill in de.po."
    assert [key for key, text in GERMAN.messages.items() if placeholders(key) != placeholders(text)] == []


def test_every_sheet_column_choice_and_technology_has_a_german_name():
    names = {name for column in all_columns() for name in (column.sheet, column.name, *column.choices)}
    assert {*names, *built_in()} - GERMAN.names.keys() == set()


def test_no_name_means_two_things_in_one_place():
    places = [(table.sheet, list(sheet_columns(table))) for table in (Settings, Change, Figure, *tables())]
    places += [("", column.choices) for column in all_columns()] + [("", sheet_names()), ("", list(built_in()))]
    for sheet, names in places:
        assert [meant(word(name, sheet, GERMAN), names, sheet) for name in names] == list(names)


def faults(node, at_import=True):
    """The line and the fault of each call of tr or N_ that a translation would miss or break."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "N_"):
        message, given = node.args[0], {keyword.arg for keyword in node.keywords}
        is_formatted = isinstance(message, ast.Call) and getattr(message.func, "attr", "") == "format"
        if is_formatted or isinstance(message, ast.JoinedStr | ast.BinOp):
            yield node.lineno, "is put together"
        elif isinstance(message, ast.IfExp) and ast.Constant in (type(message.body), type(message.orelse)):
            yield node.lineno, "is not extracted"
        elif node.func.id == "tr" and at_import:
            yield node.lineno, "runs at import"
        elif node.func.id == "tr" and isinstance(message, ast.Constant) and given and None not in given:
            named = {name.partition(".")[0] for _, name, _, _ in Formatter().parse(message.value) if name is not None}
            if named - given:
                yield node.lineno, "lacks a value"
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    body = (node.body if isinstance(node.body, list) else [node.body]) if is_function else []
    for child in ast.iter_child_nodes(node):
        yield from faults(child, at_import and child not in body)


def test_every_message_is_whole_and_translated_when_it_is_shown():
    trees = {file: ast.parse(file.read_text(encoding="utf-8")) for file in PACKAGE.rglob("*.py")}
    assert [f"{file}:{line} {fault}" for file, tree in trees.items() for line, fault in faults(tree)] == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('def f(x): return tr(f"no {x}")', "is put together"),
        ('def f(x): return tr("no " + x)', "is put together"),
        ('def f(x): return tr("yes" if x else "no")', "is not extracted"),
        ('TEXT = tr("no")', "runs at import"),
        ('class A: text = tr("no")', "runs at import"),
        ('def f(text=tr("no")): pass', "runs at import"),
        ('def f(x): return tr("no {name}", label=x)', "lacks a value"),
    ],
)
def test_faulty_calls_are_found(source, fault):
    assert list(faults(ast.parse(source))) == [(1, fault)]
