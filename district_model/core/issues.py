"""Mistakes and doubts in a study, in the planner's words."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

from district_model.core.language import LANGUAGES
from district_model.core.messages import tr
from district_model.core.names import shown_label, word

if TYPE_CHECKING:
    from district_model.study.study import Study

MOST_CHOICES = 12  # that a message lists


@dataclass(frozen=True)
class InputIssue:
    """A place, and the cause with the way out. A warning does not stop the run."""

    place: str
    text: str
    is_warning: bool = False

    def __str__(self) -> str:
        return shown_label(f"{self.place}: ") + self.text


class InputError(ValueError):
    """Every mistake found in a workbook."""

    def __init__(self, problems: Iterable[InputIssue], sound_part: "Study | None" = None) -> None:
        self.problems = tuple(problems)
        self.sound_part = sound_part  # the rows without a mistake, where the reader came so far
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type["InputError"], tuple[tuple[InputIssue, ...]]]:
        return InputError, (self.problems,)


def closest(typed: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(typed.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(typed: str, known: Iterable[str]) -> str:
    """The way out of an unknown name.

    >>> suggest("wod", ["gas", "wood"])
    'Did you mean "wood"?'
    """
    names = list(map(shown_label, known))
    if match := closest(typed, names):
        return tr('Did you mean "{match}"?', match=match)
    if not names:
        return tr("Add it first.")
    if len(names) > MOST_CHOICES:
        return tr("Choose from: {names}, ...", names=", ".join(names[:MOST_CHOICES]))
    return tr("Choose from: {names}.", names=", ".join(names))


def suggest_name(typed: str, known: Iterable[str], sheet: str = "") -> str:
    """The way out of an unknown column, choice or technology, which may be misspelt in any language."""
    spelt = {word(name, sheet, spoken): word(name, sheet) for name in known for spoken in LANGUAGES.values()}
    match = closest(typed, spelt)
    return suggest(spelt[match] if match else typed, dict.fromkeys(spelt.values()))
