"""The languages that the program speaks, and which of them it speaks now."""

import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache, wraps
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeVar

LOCALE = Path(__file__).parents[1] / "locale"
Code = Literal["en", "de"]

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Language:
    code: str
    decimal: str = "."
    thousands: str = ","
    percent: str = "%"  # as it follows a number
    day: str = "%Y-%m-%d"
    excel_day: str = "yyyy-mm-dd"
    excel_month: str = "[$-409]mmm"  # without the country's number, Excel would take the computer's language

    @property
    def catalogue(self) -> Path:
        return LOCALE / f"{self.code}.po"

    @staticmethod
    def key(message: str, context: str | None = None) -> str:
        return f"{context}|{message}" if context else message

    @cached_property
    def messages(self) -> Mapping[str, str]:
        """By the `key` of their English text."""
        if not self.catalogue.exists():
            return {}
        from babel.messages.pofile import read_po  # slow to import

        with self.catalogue.open("rb") as content:
            translated = [message for message in read_po(content) if message.id and message.string]
        return {self.key(str(message.id), message.context): str(message.string) for message in translated}

    @cached_property
    def names(self) -> Mapping[str, str]:
        """Of sheets, columns and choices, by their English names."""
        file = LOCALE / f"{self.code}_names.toml"
        return tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}


ENGLISH = "en"
LANGUAGES = {
    ENGLISH: Language(ENGLISH),
    "de": Language("de", ",", ".", " %", "%d.%m.%Y", "dd\\.mm\\.yyyy", "[$-407]mmm"),
}

_spoken = ENGLISH  # by the whole process, since the runs of one study are waited for in many threads


def language() -> Language:
    return LANGUAGES[_spoken]


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """None leaves the language as it is."""
    global _spoken
    if code is not None and code not in LANGUAGES:
        raise ValueError(f"{code!r} is none of the languages {', '.join(LANGUAGES)}.")
    before, _spoken = _spoken, code or _spoken
    try:
        yield
    finally:
        _spoken = before


def cached_by_language(maxsize: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """lru_cache for a function whose answer holds messages."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @lru_cache(maxsize)
        def kept(_: Language, *arguments: Any, **options: Any) -> T:
            return function(*arguments, **options)

        @wraps(function)
        def in_this_language(*arguments: Any, **options: Any) -> T:
            return kept(language(), *arguments, **options)

        in_this_language.cache_clear = kept.cache_clear  # type: ignore[attr-defined]
        return in_this_language

    return decorate
