"""The names of sheets, columns and choices. The code knows the English ones, and a workbook may have any language's."""

import re
from collections.abc import Iterable

from district_model.core.language import LANGUAGES, Language, language

BASE = "base"
# What the program puts in brackets behind a planner's label, for the rows and nodes that it adds.
OWN_PART = re.compile(
    r"(?<= \()(mains|service lines|stations|load|losses|pumps|meter|gate|pump|back|saved|lost|pv|solar_thermal|weather)"
    r"(?=\)(?!: ))"  # in "sources!B2 (pump): ...", it is the planner's whole label
)
# Its name for a tornado, and the column behind a label for one of its bars or for a limit on all purchases of a row.
_OWN_NAME = re.compile(r"^tornado(?=( \d+)?$)|(?<=: )(capex|efficiency|lifetime|loss_rate|capacity_max)$")
_FOLDED = str.maketrans({" ": "_", "-": "_", "ä": "ae", "ö": "oe", "ü": "ue"})


def word(name: str, sheet: str = "", spoken: Language | None = None) -> str:
    """As the planner reads it.

    >>> word("unit", "funding", LANGUAGES["de"]), word("unit", "profiles", LANGUAGES["de"]), word("unit")
    ('Anlagen', 'Einheit', 'unit')
    """
    names = (spoken or language()).names
    return names.get(f"{sheet}.{name}") or names.get(name, name)


def words(text: str) -> str:
    """Each name in a text that holds nothing but names, such as a list of columns."""
    return re.sub(r"\w+", lambda name: word(name[0]), text)


def spellings(name: str, sheet: str = "") -> set[str]:
    """In all languages, as `folded` gives them."""
    return {folded(word(name, sheet, spoken)) for spoken in LANGUAGES.values()}


def folded(text: str) -> str:
    return text.strip().casefold().translate(_FOLDED)


def meant(typed: str, known: Iterable[str], sheet: str = "") -> str | None:
    """The known name that is typed, in whichever language.

    >>> meant("Waermepumpe", ["boiler", "heat_pump"]), meant("Heat pump", ["heat_pump"]), meant("Ofen", ["boiler"])
    ('heat_pump', 'heat_pump', None)
    """
    plain, names = folded(typed), list(known)
    if plain in names:
        return plain
    fitting = [name for name in names if plain in spellings(name, sheet)]
    return min(fitting, key=lambda name: folded(name) != plain, default=None)  # a firm's own name goes first


def shown_label(text: str, spoken: Language | None = None) -> str:
    """The labels that the program gives are keys of the JSON, so they are translated only where they are shown.

    >>> shown_label("base", LANGUAGES["de"]), shown_label("Dorf (mains)", LANGUAGES["de"])
    ('Basis', 'Dorf (Hauptleitungen)')
    """
    if text == BASE:
        return word(BASE, spoken=spoken)
    for added in (OWN_PART, _OWN_NAME):
        text = added.sub(lambda part: word(part[0], spoken=spoken), text)
    return text
