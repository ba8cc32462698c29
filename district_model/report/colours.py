"""One colour for each component, the same on every sheet and in every scenario."""

from collections import Counter
from collections.abc import Iterable
from itertools import cycle
from typing import Any

from district_model.core.years import owner_of
from district_model.economics.terms import CostKind
from district_model.report.canvas import Series
from district_model.study.study import Study

_FAMILIES = {
    "biomass": ("#4C9A4C", "#A1CF7B", "#2B5F2B"),
    "boiler": ("#8C8C8C", "#C2C2C2", "#595959"),
    "chp": ("#E8743B", "#B03A2E", "#F5B183"),
    "heat_pump": ("#7DBCEA", "#17A2A2", "#2F7EC7", "#1B4478", "#A8E0DC"),
    "p2h": ("#8E63B5", "#C9AEE0"),
    "chiller": ("#00B3D6", "#006F85"),
    "storage": ("#E58CB3", "#A8467A", "#F3C6D9"),
    "weather": ("#F2C230", "#C99700", "#FAE59A"),
    "electricity": ("#44546A", "#8497B0", "#222A35"),
    "other": ("#A67C52", "#D2B48C", "#6B4F31", "#8A8A4E", "#C7C78A"),
    "item": ("#1F3A5F", "#6C8EBF", "#B4C7E7", "#5B3A6E", "#9C8AA5"),
}
KIND_COLOURS = {
    CostKind.CAPITAL: "#1F3A5F",
    CostKind.MAINTENANCE: "#6C8EBF",
    CostKind.FIXED: "#B4C7E7",
    CostKind.FUEL: "#A67C52",
    CostKind.ELECTRICITY: "#F2C230",
    CostKind.OTHER_ENERGY: "#17A2A2",
    CostKind.CONNECTION: "#C99700",
    CostKind.OPERATION: "#C2C2C2",
    CostKind.CO2_PRICE: "#595959",
    CostKind.LEVY: "#B03A2E",
    CostKind.REVENUE: "#2B5F2B",
    CostKind.PREMIUM: "#4C9A4C",
    CostKind.GRANT: "#A1CF7B",
    CostKind.SALES: "#8E63B5",
}
CARRIER_COLOURS = {
    "heat": "#C8452F",
    "cold": "#00B3D6",
    "electricity": "#D9A400",
    "fuel": "#7A6652",
    "ambient": "#5FA777",
}
_IN_TURN = ("#1F3A5F", "#E8743B", "#17A2A2", "#8E63B5", "#C99700", "#4C9A4C", "#8C8C8C")
_FADING = 0.7  # what is left of a shade each time its family starts over


def component_colours(studies: Iterable[Study]) -> dict[str, str]:
    """By label, also of the fixed items."""
    colours: dict[str, str] = {}
    used: Counter[str] = Counter()
    for study in studies:
        for asset in study.assets:
            if asset.label not in colours and (family := asset.colour_family(study)):
                family = family if family in _FAMILIES else "other"
                rounds, position = divmod(used[family], len(_FAMILIES[family]))
                colours[asset.label] = _lighter(_FAMILIES[family][position], 1 - _FADING**rounds)
                used[family] += 1
        labels = (asset.label for period in study.periods for asset in period.assets)
        colours |= {label: colours[owner_of(label)] for label in labels if owner_of(label) in colours}
    return colours


def in_turn(lines: Iterable[tuple[str, Any]]) -> list[Series]:
    """Named lines that are no components, each in the next colour."""
    return [Series(name, values, colour) for (name, values), colour in zip(lines, cycle(_IN_TURN))]


def _lighter(colour: str, amount: float) -> str:
    return "#" + "".join(f"{round(part + (255 - part) * amount):02X}" for part in bytes.fromhex(colour[1:]))
