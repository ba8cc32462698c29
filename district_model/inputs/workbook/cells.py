"""One cell -> one typed value. Each function raises ValueError in the planner's words."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from math import isfinite
from typing import Any
from unicodedata import normalize

from district_model.core.columns import Column, Curve, Labels
from district_model.core.issues import suggest_name
from district_model.core.language import LANGUAGES
from district_model.core.messages import tr
from district_model.core.names import meant, shown_label
from district_model.core.years import Points
from district_model.inputs.workbook.measures import conversion, is_per_year, is_unit, to_standard

TICKS = ("x", "✓", "✔", "☑")
YES = ("yes", "ja", "true", "wahr", "1", "y", "j", *TICKS)
NO = ("no", "nein", "false", "falsch", "0", "n", "nee")
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds an Excel error, or a formula that was never calculated."""

    cause: str


class Shown(float):
    """A number whose format shows a unit behind it."""

    unit: str

    def __new__(cls, value: float, unit: str = "") -> "Shown":
        shown = super().__new__(cls, value)
        shown.unit = unit
        return shown


class Factor(float):
    """Stands in a cell that is left to the catalogue, and multiplies its figure at every size."""


class Path(tuple[tuple[int, float], ...]):
    """Stands in a cell that has a figure for each year, from the catalogue or an analysis."""


def row_address(sheet: str, number: int) -> str:
    return tr("{sheet}, row {number}", sheet=sheet, number=number)


def text(value: object) -> str:
    """Text with its white space tidied."""
    if isinstance(value, Unreadable):
        raise ValueError(value.cause)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return " ".join(normalize("NFC", str(value)).translate(INVISIBLE).split())


def keyword(value: object) -> str:
    """
    >>> keyword(" Heat pump")
    'heat_pump'
    """
    return re.sub(r"[ -]", "_", text(value).casefold())


def looks_numeric(value: object) -> bool:
    return not isinstance(value, str) or bool(
        re.fullmatch(r"'?[-+−–]?[\d\s.,'’]*\d[\d.,]*([eE][-+]?\d+)?\s*%?", text(value))
    )


def is_ambiguous(written: str) -> bool:
    """Whether its one mark may set off the thousands or the decimals."""
    return bool(re.fullmatch(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}\s*%?", written.strip()))


def number(value: object, factor: float = 1.0, decimal: str | None = None) -> float:
    """A number, or text in either the German or the English spelling. A percent sign overrides the header's unit.

    >>> number("1.022,27"), number("4,5 %")
    (1022.27, 0.045)
    """
    if isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value):
        return value * factor
    written = text(value)
    if not isinstance(value, str) or not looks_numeric(written):
        raise ValueError(tr('"{written}" is not a number. Write one, with or without its unit.', written=written))
    digits = re.sub("[−–]", "-", re.sub("[ '’%]", "", written))
    if is_ambiguous(written) and not decimal:
        whole = re.sub("[.,]", "", digits)
        raise ValueError(
            tr(
                'the text "{written}" can mean {large} or {small:g}. Enter it as a number; for a file, give decimal.',
                written=written,
                large=whole,
                small=int(whole) / 1000,
            )
        )
    for thousands, mark in (".,", ",."):
        is_grouped = re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{mark}\d*)?", digits)
        if is_grouped and not (thousands == decimal and is_ambiguous(written)):
            digits = digits.replace(thousands, "")
            break
    try:
        parsed = float(digits.replace(",", "."))
    except ValueError:
        parsed = float("nan")
    if not isfinite(parsed):
        raise ValueError(tr('"{written}" is not a number. Check its commas and points.', written=written))
    return parsed / 100 if written.endswith("%") else parsed * factor


def with_unit(value: object) -> tuple[str, str] | None:
    """The number and the unit of a text that holds both.

    >>> with_unit("8 ct/kWh"), with_unit("€ 1.200,50"), with_unit("5 1/h"), with_unit("2 boilers")
    (('8', 'ct/kWh'), ('1.200,50', '€'), ('5', '1/h'), None)
    """
    pattern = r"(€|EUR)? ?([-+−–]?\d[\d.,'’ ]*?(?:[eE][-+]?\d+)?) ?((?<= )1/\w|[^\d\s.,'’-].*)?"
    if not isinstance(value, str) or looks_numeric(value) or not (match := re.fullmatch(pattern, text(value))):
        return None
    unit = (match[1] or "") + (match[3] or "")
    return (match[2], unit) if unit and not unit.startswith("/") and is_unit(unit) else None


def factor_to(column: Column, stated: str) -> float:
    """From a stated unit to the column's own."""
    if (factor := conversion(stated, column.unit)) is not None:
        return factor
    raise ValueError(_other_unit(column, stated))


def _other_unit(column: Column, stated: str) -> str:
    if column.unit:
        return tr(
            "{name} cannot be given in {stated}. Give it in {unit}.", name=column.title, stated=stated, unit=column.unit
        )
    return tr("{name} cannot be given in {stated}. Give it without a unit.", name=column.title, stated=stated)


def amount(value: object, column: Column, factor: float) -> float:
    """A number in the column's unit. A unit that is typed behind it overrides the header's."""
    if not (typed := with_unit(value)):
        return number(value, factor)
    digits, unit = typed
    if column.takes_any_unit:
        return number(digits, to_standard(unit)[1])
    if is_per_year(unit) and "EUR" in column.unit and not is_per_year(column.unit):  # an annual cost is no investment
        raise ValueError(_other_unit(column, unit))
    return number(digits, factor_to(column, unit))


def flag(value: object) -> bool:
    if keyword(value) not in YES + NO:
        raise ValueError(tr('"{text}" is neither yes nor no. Write one of them.', text=text(value)))
    return keyword(value) in YES


def day(value: object) -> date:
    """A date cell, or text in ISO or German order."""
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    written = text(value)
    if german := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})(.*)", written):
        written = f"{german[3]}-{german[2]:0>2}-{german[1]:0>2}{german[4]}"
    try:
        return datetime.fromisoformat(written if "-" in written else "").date()
    except ValueError:
        raise ValueError(
            tr('"{text}" is not a date. Enter a date, or text like 2021-12-31.', text=text(value))
        ) from None


def spelt_as(name: str, known: Collection[str]) -> str:
    """The one known name that differs from this only in its letter case, or in the language of the program's words."""
    if name in known:
        return name
    same = {other for other in known if other.casefold() == name.casefold()} or {
        other
        for other in known
        for spoken in LANGUAGES.values()
        if shown_label(other, spoken).casefold() == name.casefold()
    }
    return same.pop() if len(same) == 1 else name


def labels(value: object, known: Collection[str]) -> Labels:
    """A list with commas, in which a known label may hold commas itself.

    >>> labels("boiler 1,5 MW, tank", ["boiler 1,5 MW"])
    ('boiler 1,5 MW', 'tank')
    """
    parts = text(value).split(",")
    found = []
    while parts:
        joined = {count: spelt_as(",".join(parts[:count]).strip(), known) for count in range(len(parts), 0, -1)}
        count = next((count for count, label in joined.items() if label in known), 1)
        found.append(joined[count])
        parts = parts[count:]
    if not any(found):
        raise ValueError(tr("the list names nothing. Write labels, separated by commas."))
    return tuple(dict.fromkeys(label for label in found if label))


def points(value: object, column: Column, factor: float = 1.0) -> Points:
    """
    >>> points("2030: 120; 2045: 250,5 €/t", Column("", "EUR/t"))
    ((2030, 120.0), (2045, 250.5))
    """
    pairs = [re.fullmatch(r"\s*((?:19|2\d)\d\d)\s*:([^:]+)", part) for part in text(value).strip("; ").split(";")]
    found = {int(pair[1]): amount(pair[2], column, factor) for pair in pairs if pair}
    if len(found) < len(pairs):
        raise ValueError(
            tr('"{text}" is not a list of different years with values. Write 2030: 120; 2045: 250.', text=text(value))
        )
    return tuple(sorted(found.items()))


def is_path(value: object) -> bool:
    """
    >>> is_path("2030: 0,1; 2040: 0,2"), is_path("load 2030"), is_path(2030)
    (True, False, False)
    """
    return isinstance(value, Path) or (isinstance(value, str) and bool(re.match(r"\s*\d{4}\s*:", value)))


def path(value: object, column: Column, factor: float) -> Points:
    if column.name == "co2_price":
        raise ValueError(tr("co2_price is that of the first year. Give the later ones in co2_price_path."))
    if not column.takes_path:
        raise ValueError(
            tr(
                "{name} cannot go by year. Give one value, or a row for each with first_year and last_year.",
                name=column.title,
            )
        )
    found = tuple(value) if isinstance(value, Path) else points(value, column, factor)
    return tuple((year, column.check(amount)) for year, amount in found)


def curve(value: object) -> Curve:
    """
    >>> curve("1: 0,9; 30 %: 82 %")
    ((0.3, 0.82), (1.0, 0.9))
    """
    pairs = [part.split(":") for part in text(value).strip("; ").split(";")]
    is_sound = isinstance(value, str) and all(len(pair) == 2 for pair in pairs)
    found = {number(x): number(y) for x, y in pairs} if is_sound else {}
    if len(found) < len(pairs):
        raise ValueError(
            tr('"{text}" is not a list of different numbers with values. Write 0.3: 0.82; 1: 0.9.', text=text(value))
        )
    return tuple(sorted(found.items()))


def parse(value: object, column: Column, factor: float, known: Collection[str]) -> Any:
    """The value of a filled cell, by its column's declaration. `known` are the names it may refer to."""
    if column.choices:
        if (choice := meant(text(value), column.choices)) is None:
            raise ValueError(
                tr(
                    '"{text}" is not a known {name}. {suggestion}',
                    text=text(value),
                    name=column.title,
                    suggestion=suggest_name(text(value), column.choices),
                )
            )
        return choice
    if bool in column.types:
        return flag(value)
    if date in column.types:
        return day(value)
    if column.takes_numbers:
        parts = re.split(r";|,\s", text(value).strip("; ")) if isinstance(value, str) else [value]
        return tuple(column.check(amount(part, column, factor)) for part in parts)
    if column.takes_curve:
        return curve(value)
    if column.takes_points:
        return points(value, column, factor)
    if tuple in column.types:
        return labels(value, known)
    if str in column.types:
        is_name = isinstance(value, str) and (
            spelt_as(text(value), known) in known or not (looks_numeric(value) or with_unit(value))
        )
        if float not in column.types or is_name:
            return spelt_as(text(value), known)
    found = amount(value, column, factor)
    if int in column.types and found != int(found):
        raise ValueError(tr("{name} is {amount:g} but must be a whole number.", name=column.title, amount=found))
    return column.check(int(found) if int in column.types else found)
