"""Figures and lists as a council expects to read them."""

from collections.abc import Sequence
from math import floor, log10

from district_model.core.messages import N_, tr, written
from district_model.core.names import shown_label
from district_model.report.layout import text_width

LABEL_WIDTH = 230  # pixels
MILLION = 999_500  # EUR, from which three digits round to one
PRODUCTS = {  # as they stand within a sentence
    "heat": N_("heat"),
    "cold": N_("cooling"),
    "electricity": N_("electricity"),
    "fuel": N_("fuel"),
    "ambient": N_("ambient heat"),
}


def rounded(value: float, digits: int = 3) -> float:
    """To so many digits, but to no more than two decimals."""
    return round(value, min(digits - 1 - floor(log10(abs(value))), 2)) if value else 0.0


def figure(value: float, digits: int = 3) -> str:
    """
    >>> figure(43_812), figure(12.34), figure(0.5), figure(0)
    ('43,800', '12.3', '0.5', '0')
    """
    value = rounded(value, digits)
    return written(value, "z,.0f" if value == round(value) else "g")


def euros(value: float) -> str:
    """
    >>> euros(3_210_000), euros(1_043_000), euros(999_700), euros(438_400), euros(12.4)
    ('3.2 million EUR', '1.04 million EUR', '1.00 million EUR', '438,000 EUR', '12 EUR')
    """
    if abs(value) < MILLION:
        return f"{figure(round(value))} EUR"
    return tr("{sum} million EUR", sum=written(value / 1e6, ",.1f" if abs(value) >= 2e6 else ".2f"))


def cents(price: float, beside: float | None = None) -> str:
    """Of EUR/kWh. With a second decimal where the first does not tell it from the price beside it."""
    is_close = beside is not None and round(100 * price, 1) == round(100 * beside, 1)
    return f"{written(100 * price, 'z,.2f' if is_close else 'z,.1f')} ct"


def exact_cents(price: float) -> str:
    """As a price list gives it."""
    return f"{written(round(100 * price, 2) + 0, 'g')} ct"


def tonnes(value: float) -> str:
    return written(value, ",.0f") if abs(value) >= 100 else figure(value)


def percent(share: float) -> str:
    """Nothing that falls short of all, or exceeds none, is rounded to it.

    >>> percent(0.456), percent(0.997), percent(0.002), percent(1)
    ('46 %', '99.7 %', '0.2 %', '100 %')
    """
    is_near_an_end = round(100 * share) in (0, 100) and round(1000 * share) not in (0, 1000)
    return f"{written(100 * share, 'z,.1f' if is_near_an_end else 'z,.0f')} %"


def rate(share: float) -> str:
    """As it was typed."""
    return f"{written(round(100 * share, 4), 'g')} %"


def years(count: int) -> str:
    return tr("1 year") if count == 1 else tr("{count} years", count=count)


def rounded_parts(parts: Sequence[float], digits: int = 4) -> list[int]:
    """Round sums that still add up to their rounded total. Those nearest to the next step give way.

    >>> rounded_parts([133_333, 133_333, 133_334], 3), rounded_parts([120_400, -20_400], 3)
    ([133000, 133000, 134000], [120000, -20000])
    """
    largest = max(map(abs, [*parts, sum(parts)]))
    return rounded_to(10 ** max(floor(log10(largest)) + 1 - digits, 0) if largest else 1, parts)


def rounded_to(step: int, parts: Sequence[float]) -> list[int]:
    steps = [floor(part / step) for part in parts]
    by_rest = sorted(range(len(parts)), key=lambda at: steps[at] - parts[at] / step)
    for at in by_rest[: round(sum(parts) / step) - sum(steps)]:
        steps[at] += 1
    return [count * step for count in steps]


def short(label: str, pixels: float = LABEL_WIDTH) -> str:
    """On one line. Of a long label, its start and its end, in which labels tend to differ."""
    shown = text = " ".join(shown_label(label).split())
    letters = min(len(text), int(pixels))
    while text_width(shown) > pixels:
        letters -= 3
        shown = f"{text[: letters - letters // 3]}…{text[len(text) - letters // 3 :]}"
    return shown


def quoted(label: str) -> str:
    return tr('"{name}"', name=short(label))


def listed(items: Sequence[str], most: int) -> str:
    """
    >>> listed(["a"], 2), listed(["a", "b", "c"], 3), listed(["a", "b", "c", "d"], 2)
    ('a', 'a, b and c', 'a, b and 2 more')
    """
    if len(items) > most + 1:
        items = [*items[:most], tr("{count} more", count=len(items) - most)]
    *first, last = items
    return tr("{first} and {second}", first=", ".join(first), second=last) if first else last


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
