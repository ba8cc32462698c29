"""The annuity method of VDI 2067, at constant prices."""

from math import ceil


def annuity_factor(interest: float, years: float) -> float:
    """The share of a sum that repays it in equal yearly payments.

    >>> round(annuity_factor(0.07, 30), 6)
    0.080586
    """
    return 1 / years if interest == 0 else interest / (1 - (1 + interest) ** -years)


def capital_factor(interest: float, horizon: float, lifetime: float) -> float:
    """EUR/a for each EUR invested: the first purchase and its replacements, less what is left at the horizon.

    >>> capital_factor(0.0, horizon=20, lifetime=16)
    0.0625
    """
    purchases = ceil(horizon / lifetime)
    bought = sum((1 + interest) ** -(number * lifetime) for number in range(purchases))
    residual = (purchases - horizon / lifetime) * (1 + interest) ** -horizon
    return (bought - residual) * annuity_factor(interest, horizon)
