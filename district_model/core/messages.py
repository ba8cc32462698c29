"""All text that a user reads passes through here, so that it comes in the language that is spoken."""

from datetime import date
from numbers import Real
from string import Formatter
from typing import Any

from district_model.core.language import language
from district_model.core.names import shown_label, words

ISO_DAY = "%Y-%m-%d"


class _Filler(Formatter):
    """A translation writes {name!k} where the value is a keyword: the name of a sheet, a column or a choice.

    It writes {days:Tag|Tage} for a word that has one form for a count of 1 and another for all others.
    """

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return words(str(value)) if conversion == "k" else super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        one, bar, several = format_spec.partition("|")
        return (one if value == 1 else several) if bar else written(value, format_spec)


_FILLER = _Filler()


def tr(message: str, /, **values: object) -> str:
    """A message in the user's language, with its placeholders filled in.

    >>> tr('there is no bus "{label}".', label="wod")
    'there is no bus "wod".'
    """
    text = language().messages.get(message, message)
    return _FILLER.vformat(text, (), values) if values else text


def N_(message: str) -> str:
    """Marks a constant for the catalogue. It goes through `tr` where it is shown."""
    return message


def quoted(label: object) -> str:
    return tr('"{label}"', label=label)


def written(value: object, spec: str = "") -> str:
    """Python's `format`, with the language's own marks in numbers and its order in dates."""
    spoken = language()
    if isinstance(value, date):
        return format(value, (spec or (ISO_DAY if type(value) is date else "")).replace(ISO_DAY, spoken.day))
    if isinstance(value, Real):
        marks = {ord("."): spoken.decimal, ord(","): spoken.thousands, ord("%"): spoken.percent}
        return format(value, spec).translate(marks)
    return format(shown_label(value) if isinstance(value, str) else value, spec)


def readable(value: float) -> str:
    """A number in a message: four digits, or all before the point, and without a solver's noise."""
    return written(value, ",.0f") if abs(value) >= 1000 else written(round(value, 6) + 0, ".4g")
