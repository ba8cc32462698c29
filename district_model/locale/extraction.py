"""The code -> the catalogue of its messages. It is for developers, and needs Babel."""

import ast
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from district_model.funding.law import figure_titles
from district_model.inputs.catalogue.library import built_in_figures
from district_model.inputs.workbook.template import purposes

PACKAGE = Path(__file__).parents[1]
TEMPLATE = Path(__file__).with_name("messages.pot")
KEYWORDS = ("tr", "N_", "Column")  # their first argument is a message

# Babel's own header holds the date, so that each run would change the file.
HEADER = """\
# The messages of district-model. Written by `python -m district_model.locale`; do not edit.
msgid ""
msgstr ""
"Project-Id-Version: district-model\\n"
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
    for sheet, purpose in purposes().items():
        found.add(purpose, auto_comments=[f"What the sheet {sheet} holds"])
    for title in figure_titles():
        found.add(title, locations=[("funding/law", 0)])
    for figure in built_in_figures():
        if figure.comment:
            found.add(figure.comment, locations=[("inputs/catalogue/figures.csv", 0)])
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


def write_template(path: Path = TEMPLATE) -> None:
    found, body = catalogue(), BytesIO()
    for message in found:
        message.flags.discard("python-format")  # Babel takes the per cent in "5 % of" for a placeholder
    write_po(body, found, width=120, omit_header=True, sort_output=True, include_lineno=False)
    path.write_bytes(HEADER.encode() + body.getvalue().rstrip() + b"\n")
