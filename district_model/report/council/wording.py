"""Figures and lists as a council expects to read them."""

from collections.abc import Sequence
from math import copysign, floor, log10

from district_model.core import messages
from district_model.core.messages import N_, tr, written
from district_model.core.names import shown_label
from district_model.report.layout import text_width

LABEL_WIDTH = 230  # pixels
MILLION = 999_500  # EUR, from which three digits round to one
NOISE = 1e-7  # of the last digit, by which a float may fall short of a half
PRODUCTS = {  # as they stand within a sentence
    "heat": N_("heat"),
    "cold": N_("cooling"),
    "electricity": N_("electricity"),
    "fuel": N_("fuel"),
    "ambient": N_("ambient heat"),
}


def half_up(value: float, decimals: int = 0) -> float:
    """As it is taught at school.

    >>> half_up(1.015, 2), half_up(-2.5), half_up(12_500, -3)
    (1.02, -3.0, 13000.0)
    """
    return round(value + copysign(NOISE * 10.0**-decimals, value), decimals) + 0


def rounded(value: float, digits: int = 3) -> float:
    """To so many digits, but to no more than two decimals."""
    return half_up(value, min(digits - 1 - floor(log10(abs(value))), 2)) if value else 0.0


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
        return f"{figure(half_up(value))} EUR"
    decimals = 1 if abs(value) >= 2e6 else 2
    return tr("{sum} million EUR", sum=written(half_up(value / 1e6, decimals), f",.{decimals}f"))


def cents(price: float, beside: float | None = None) -> str:
    """Of EUR/kWh. With a second decimal where the first does not tell it from the price beside it."""
    decimals = 2 if beside is not None and half_up(100 * price, 1) == half_up(100 * beside, 1) else 1
    return f"{written(half_up(100 * price, decimals), f'z,.{decimals}f')} ct"


def exact_cents(price: float) -> str:
    """As a price list gives it."""
    return f"{written(half_up(100 * price, 2), 'g')} ct"


def tonnes(value: float) -> str:
    return written(half_up(value), ",.0f") if abs(value) >= 100 else figure(value)


def percent(share: float) -> str:
    """Nothing that falls short of all, or exceeds none, is rounded to it.

    >>> percent(0.456), percent(0.997), percent(0.002), percent(1)
    ('46 %', '99.7 %', '0.2 %', '100 %')
    """
    decimals = int(half_up(100 * share) in (0, 100) and half_up(1000 * share) not in (0, 1000))
    return f"{written(half_up(100 * share, decimals), f'z,.{decimals}f')} %"


def rate(share: float) -> str:
    """As it was typed."""
    return f"{written(round(100 * share, 4), 'g')} %"


def signed(rise: float) -> str:
    return f"+{rate(rise)}" if rise > 0 else rate(rise)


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
    for at in by_rest[: int(half_up(sum(parts) / step)) - sum(steps)]:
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
    return messages.quoted(short(label))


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
