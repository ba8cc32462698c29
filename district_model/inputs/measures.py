"""Units of measure in headers, such as `capacity [MW]`."""

import re

# spelling -> (the workbook's own unit of that dimension, how many of it)
_MEASURES = {
    **{f"{prefix}W": ("kW", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("M", 1e3), ("G", 1e6))},
    **{f"{prefix}Wh": ("kWh", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("M", 1e3), ("G", 1e6))},
    "MJ": ("kWh", 1 / 3.6),
    "GJ": ("kWh", 1e3 / 3.6),
    "EUR": ("EUR", 1),
    "ct": ("EUR", 0.01),
    "kEUR": ("EUR", 1e3),
    "TEUR": ("EUR", 1e3),
    "MEUR": ("EUR", 1e6),
    "g": ("kg", 1e-3),
    "kg": ("kg", 1),
    "t": ("kg", 1e3),
    "%": ("1", 0.01),
    "-": ("1", 1),
    "": ("1", 1),
    "C": ("°C", 1),
}
_BY_FOLDED = {spelling.casefold(): measure for spelling, measure in _MEASURES.items()}


def split_header(header: str) -> tuple[str, str | None]:
    """
    >>> split_header("price [ct/kWh]")
    ('price', 'ct/kWh')
    """
    match = re.fullmatch(r"(.*?)\s*\[(.*)\]", header)
    return (match[1], match[2].strip()) if match else (header, None)


def _parse(unit: str) -> tuple[tuple[str, ...], float]:
    text = re.sub(r"\s|CO[2₂]e?", "", unit).replace("€", "EUR")
    text = re.sub(r"(Wh?)_?(el|th|p)\b", r"\1", text)
    dimensions, factor = [], 1.0
    for position, part in enumerate(text.split("/")):
        if position and part in ("a", "year"):  # "a year" goes without saying
            continue
        dimension, size = _BY_FOLDED.get(part.casefold(), (part, 1))
        dimensions.append(dimension)
        factor *= 1 / size if position else size
    return (("1",) if dimensions == ["kW", "kW"] else tuple(dimensions)), factor


def conversion(stated: str, wanted: str) -> float | None:
    """The factor from one unit to another; None if they measure different things.

    >>> conversion("€/MWh", "EUR/kWh"), conversion("kW", "kWh")
    (0.001, None)
    """
    (stated_dimension, stated_factor), (wanted_dimension, wanted_factor) = _parse(stated), _parse(wanted)
    return stated_factor / wanted_factor if stated_dimension == wanted_dimension else None


def to_standard(stated: str) -> tuple[str, float]:
    """The workbook's own unit for this kind of quantity, and the factor that leads there."""
    dimensions, factor = _parse(stated)
    return "/".join(dimensions), factor
