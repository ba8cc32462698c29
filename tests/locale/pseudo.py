"""German in Cyrillic letters and with odd marks in its numbers, so that any English left over stands out.

To list what is left over in all small workbooks, or in some: python -m tests.locale.pseudo [NAME ...]
"""

import json
import os
import re
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache
from html import unescape
from io import StringIO
from pathlib import Path
from string import ascii_lowercase, ascii_uppercase
from tempfile import TemporaryDirectory
from unittest.mock import patch
from zipfile import ZipFile

from district_model.cli import main
from district_model.core.columns import sheet_columns
from district_model.core.language import LANGUAGES
from district_model.core.settings import Change, Settings
from district_model.execution.cache import PACKAGES
from district_model.inputs.catalogue.library import built_in_figures
from district_model.inputs.catalogue.listing import CREDITS
from district_model.inputs.tables import tables
from tests.locale.workbooks import respelt
from tests.small_workbooks import small_workbooks
from tests.studies import grids, save

CYRILLIC = "".join(chr(ord("а") + at) for at in range(26))
LETTERS = str.maketrans(ascii_lowercase + ascii_uppercase, CYRILLIC + CYRILLIC.upper())
BACK = {foreign: latin for latin, foreign in LETTERS.items()}
PLACEHOLDER = re.compile(r"(\{[^{}]*\}|%\(\w+\)s)")
ENGLISH_NUMBER = re.compile(r"(?<![\w.])(?:\d+[.,]\d+|\d{4}-\d\d-\d\d)(?![\w.]*[./]\w)")  # no version, no DOI
WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]+")

# Words that are the same in every language.
UNITS = "kW kWh kWp MW MWh GWh EUR ct kg km min CO2 mK DN"
PROPER_NAMES = "UTC PIQP HiGHS Python SHA district model demandlib pvlib EPSG"
ACTS = "EEG KWKAusV EnFG EnergieStG StromNEV StromStG GModG BEHG"
IN_THEIR_FILES = "type"  # a column of the small workbooks' map
DECIMAL, THOUSANDS = "·", "ʼ"


def _disguised(message):
    parts = PLACEHOLDER.split(message)
    return "".join(_with_plurals(part) if PLACEHOLDER.fullmatch(part) else _in_cyrillic(part) for part in parts)


def _with_plurals(placeholder):
    return re.sub(r"[^:]+\|[^}]+", lambda forms: _in_cyrillic(forms[0]), placeholder)


def _in_cyrillic(text):
    return re.sub(r"(?<=\d)[.,](?=\d)", DECIMAL, text).translate(LETTERS)


@cache
def _pseudo():
    german = LANGUAGES["de"]
    pseudo = replace(german, decimal=DECIMAL, thousands=THOUSANDS, day="%d·%m·%Y")
    vars(pseudo)["messages"] = {key: _disguised(text) for key, text in german.messages.items()}
    vars(pseudo)["names"] = {key: text.translate(LETTERS) for key, text in german.names.items()}
    return pseudo


@contextmanager
def pseudo_language():
    """Within it, --language de gives the disguised German."""
    with patch.dict(LANGUAGES, de=_pseudo()):
        yield


def disguised(cells):
    """With the planner's own labels in Cyrillic too, so that none of them excuses an English word."""
    return respelt(cells, _pseudo, lambda label: label.translate(LETTERS))


@dataclass
class Run:
    exit_code: int
    figures: dict
    texts: dict[str, list[str]]  # by where they are shown


def command(*arguments):
    """The exit code, stdout and stderr."""
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        code = main([str(argument) for argument in arguments])
    return code, out.getvalue(), err.getvalue()


def run(cells, folder, language="de"):
    study = save(folder / "study.xlsx", cells)
    code, out, err = command("run", study, "--json", "--html", "--fresh", "--workers", "1", "--language", language)
    figures, texts = json.loads(out or "{}"), {"terminal": err.splitlines()}
    if "report" in figures:
        texts["workbook"] = workbook_texts(Path(figures["report"]))
        texts["page"] = page_texts(Path(figures["html"]).read_text(encoding="utf-8"))
    return Run(code, figures, texts)


def workbook_texts(path):
    """Of cells, charts, hints, footers and the sheets' titles."""
    patterns = (
        r"<(?:t|a:t|oddFooter|oddHeader)(?: [^>]*)?>([^<]+)<",
        r'(?:<sheet name|prompt|promptTitle)="([^"]+)"',
        r"<c:tx><c:v>([^<]+)<",
    )
    with ZipFile(path) as archive:
        xml = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml"))
    return [re.sub(r"&[A-Z]", " ", unescape(text)) for pattern in patterns for text in re.findall(pattern, xml)]


def page_texts(html):
    figures = json.loads(re.search(r'<script id="figures"[^>]*>(.*?)</script>', html, re.DOTALL)[1])
    bare = re.sub(r"<(script|style)\b.*?</\1>", "", html, flags=re.DOTALL)
    texts = [*re.findall(r">([^<]+)<", bare), *re.findall(r'(?:aria-label|title|alt)="([^"]+)"', bare)]
    return [*map(unescape, texts), *(re.sub(r"%\{.*?\}|<.*?>", " ", text) for text in _labels(figures))]


def _labels(value, is_shown=False):
    if isinstance(value, dict):
        for key, item in value.items():
            if key != "template":
                yield from _labels(item, key in ("name", "text", "title", "label", "hovertemplate", "x", "y"))
    elif isinstance(value, list):
        for item in value:
            yield from _labels(item, is_shown)
    elif is_shown and isinstance(value, str):
        yield value


@cache
def same_everywhere():
    words = {
        *UNITS.split(),
        *PROPER_NAMES.split(),
        *ACTS.split(),
        *WORD.findall(" ".join(PACKAGES)),
    }
    for table in (Settings, Change, *tables()):
        words.update(WORD.findall(" ".join(column.unit for column in sheet_columns(table).values())))
    return words


@cache
def cited_titles():
    """The publications that the catalogue cites, and the places in them."""
    places = {figure.cell for figure in built_in_figures() if figure.cell and not figure.cell.startswith("§")}
    titles = {*CREDITS, CREDITS["KWW 2024"], CREDITS["LWF 2011"], *places}
    return re.compile("|".join(map(re.escape, sorted(titles, key=len, reverse=True))))


def english_in(texts, own=()):
    """The texts with a word that is no unit, no proper name and not the planner's `own`, each with those words."""
    known = same_everywhere() | {word for text in own for word in WORD.findall(text)}
    found = {}
    for text in texts:
        bare = cited_titles().sub(" ", text)
        bare = re.sub(r"\S*[/\\]\S*\.(xlsx|html|csv|txt|dat)|\S+\.(xlsx|html|csv|txt|dat|gpkg)", " ", bare)  # files
        bare = re.sub(r"![A-Z]+\d+|\b[0-9a-f]{12,}\b|\dT\d|\de[-+]\d|\b\dR\dC\w*|\b\dr\dc\w*", " ", bare)  # codes
        numbers = [number for number in ENGLISH_NUMBER.findall(bare) if not any(number in typed for typed in own)]
        if words := sorted(set(WORD.findall(bare)) - known) + numbers:
            found[text.translate(BACK).strip()] = words
    return found


def texts_of(cells):
    typed = [cell for rows in cells.values() for row in rows for cell in row if isinstance(cell, str)]
    return [*cells, *typed, IN_THEIR_FILES]


def english_in_run(cells, done):
    return {
        f"{place}: {text}": words
        for place, texts in done.texts.items()
        for text, words in english_in(texts, texts_of(cells)).items()
    }


def _list_english(names):
    told = set()
    with TemporaryDirectory() as name, pseudo_language():
        folder = Path(name)
        os.environ["DISTRICT_MODEL_CACHE"] = str(folder / "cache")
        for title, tables_ in small_workbooks(folder).items():
            if title in names or not names:
                cells = disguised(grids(**tables_))
                done = run(cells, folder)
                assert done.exit_code == 0, f"{title}: {done.texts['terminal']}".translate(BACK)
                for text, words in english_in_run(cells, done).items():
                    if tuple(words) not in told:
                        told.add(tuple(words))
                        print(f"{title}: {', '.join(words)}  <-  {text[:160]!r}", flush=True)


if __name__ == "__main__":
    _list_english(sys.argv[1:])
