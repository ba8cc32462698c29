"""The periods, the funding gaps, the bills, the financing and the tariff of a scenario, for the JSON."""

from collections.abc import Callable
from dataclasses import asdict

from district_model.results.periods import PeriodsResult, by_row, span_of
from district_model.results.result import Outcome, Result


def money_json(outcome: Outcome) -> dict[str, object]:
    """One without a design has the same keys, empty."""
    found: dict[str, object] = {
        key: part(outcome) if isinstance(outcome, Result) else {} for key, part in _PARTS.items()
    }
    if not isinstance(outcome, PeriodsResult):
        return found | {"periods": [], "purchases": [], "emissions_by_year": {}}
    return found | {
        "periods": [_period(outcome, period) for period in outcome.periods],
        "purchases": list(map(asdict, outcome.purchases)),
        "emissions_by_year": dict(zip(map(str, outcome.years), outcome.emissions_by_year.tolist(), strict=True)),
    }


def _period(whole: PeriodsResult, period: Result) -> dict[str, object]:
    since, until = span_of(period)
    return {
        "year": whole.years[since],
        "last_year": whole.years[until - 1],
        **{
            name: getattr(period, name) for name in ("total_cost", "lcoe", "emissions", "renewable_share", "investment")
        },
        "capacity": {
            label: size for label, size in by_row(period, lambda one: one.size).items() if label in whole.capacity
        },
        "energy": by_row(period, lambda one: one.energy),
    }


def _gaps(result: Result) -> dict[str, object]:
    names = ("gap", "by_the_rates", "paid", "binds", "rate", "years", "full_aid_price")
    return {label: {name: getattr(gap, name) for name in names} for label, gap in result.gaps.items()}


def _bills(result: Result) -> dict[str, object]:
    return {
        label: {
            "total": bill.total,
            "energy": bill.energy,
            "peak": bill.peak,
            "co2_price": bill.co2_price,
            "parts": {line.part.label if line.part else label: line.total for line in bill.lines},
        }
        for label, bill in result.operating_years[0].bills.items()
    }


def _financing(result: Result) -> dict[str, object]:
    if (plan := result.financing) is None:
        return {}
    return {
        **{name: getattr(plan, name) for name in ("return_on_equity", "debt_service_cover", "lowest_cash_balance")},
        **{name: getattr(plan, name).tolist() for name in ("cash_balance", "debt", "tax")},
    }


def _tariff(result: Result) -> dict[str, object]:
    if (tariff := result.break_even_tariff) is None:
        return {}
    net = {name: getattr(tariff, name) for name in ("base_price", "capacity_price", "energy_price")}
    gross = {name: price * (1 + result.study.settings.vat_rate) for name, price in net.items()}
    return {"net": net, "with_vat": gross, "clause": asdict(result.price_clause)}


_PARTS: dict[str, Callable[[Result], object]] = {
    "gaps": _gaps,
    "bills": _bills,
    "financing": _financing,
    "break_even_tariff": _tariff,
}
