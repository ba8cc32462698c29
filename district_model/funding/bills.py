"""The law's rates on the parts of a bill."""

from district_model.components.price_part.schema import BY_LAW, PricePart, Tier
from district_model.funding.law import Figure, figures


def legal_rate(part: PricePart) -> Figure | None:
    """None where the law has none, or the row gives its own."""
    return figures("bills")[part.type][0] if part.type in BY_LAW and part.price is None else None


def heating_value_ratio(part: PricePart) -> float:
    """A study counts gas by its lower heating value, and the law taxes the upper."""
    return float(figures("bills")["gas_heating_value"][0].value) if part.type == "energy_tax" else 1.0


def at_the_legal_rate(part: PricePart) -> PricePart:
    if (figure := legal_rate(part)) is None:
        return part
    if isinstance(figure.value, list):
        (energy, first), (_, beyond) = figure.value
        return part.model_copy(update={"legal_price": first, "tier": Tier(energy, beyond)})
    return part.model_copy(update={"legal_price": figure.value / heating_value_ratio(part)})
