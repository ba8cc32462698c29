"""The code -> the messages that each language's catalogue must translate. It is for developers."""

import ast
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from district_model.core.language import Language
from district_model.funding.law import figure_titles
from district_model.inputs.catalogue.library import built_in_figures
from district_model.inputs.examples import example_names, load_example
from district_model.inputs.examples.translation import CONTEXT, own_texts
from district_model.inputs.template.guide import purposes

PACKAGE = Path(__file__).parents[1]
KEYWORDS = ("tr", "N_", "Column")  # their first argument is a message

# Babel's own header holds the date, so that each run would change the file.
HEADER = """\
# The messages of district-model. `python -m district_model.locale` adds the new ones and drops the old ones.
msgid ""
msgstr ""
"Project-Id-Version: district-model\\n"
"Language: {code}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""


def catalogue() -> Catalog:
    """Each message with the files that it comes from."""
    found = Catalog()
    for file in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        for message in marked_in(file.read_text(encoding="utf-8")):
            found.add(message, locations=[(file.relative_to(PACKAGE).as_posix(), 0)])
    for file in sorted(PACKAGE.glob("app/templates/*.html")):
        for _, _, texts in extract_from_ast(Environment().parse(file.read_text(encoding="utf-8")), KEYWORDS, False):
            if texts:
                found.add(str(texts[0]), locations=[(file.relative_to(PACKAGE).as_posix(), 0)])
    for purpose in purposes().values():
        found.add(purpose, locations=[("inputs/tables.py", 0)])
    for title in figure_titles():
        found.add(title, locations=[("funding/law", 0)])
    for figure in built_in_figures():
        if figure.comment:
            found.add(figure.comment, locations=[("inputs/catalogue/figures.csv", 0)])
    for name in example_names():
        for text in own_texts(load_example(name)):
            found.add(text, locations=[(f"inputs/examples/{name}.toml", 0)], context=CONTEXT)
    return found


def marked_in(source: str) -> Iterator[str]:
    """
    >>> list(marked_in('tr("no {name}.", name=tr("bus")); Column("Its price.", "EUR"); tr(text)'))
    ['no {name}.', 'Its price.', 'bus']
    """
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in KEYWORDS and node.args:
            first = node.args[0]
            if isinstance(first, ast.Constant) and isinstance(first.value, str) and first.value:
                yield first.value


def update(spoken: Language) -> list[str]:
    """Writes its catalogue again, with the translations that it has. Returns the messages that lack one."""
    found, body = catalogue(), BytesIO()
    messages = [message for message in found if message.id]
    for message in messages:
        message.flags.clear()  # Babel takes the per cent in "5 % of" for a placeholder
        message.string = spoken.messages.get(spoken.key(str(message.id), message.context), "")
    write_po(body, found, width=0, omit_header=True, sort_output=True, no_location=True)
    spoken.catalogue.write_bytes(HEADER.format(code=spoken.code).encode() + body.getvalue().rstrip() + b"\n")
    return [str(message.id) for message in messages if not message.string]
