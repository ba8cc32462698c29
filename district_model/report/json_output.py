"""Results as JSON. docs/reference/api.md describes the keys."""

from collections.abc import Sequence
from typing import Any

from district_model.analysis.finding import Finding
from district_model.analysis.points import Point
from district_model.report.households_json import households_json
from district_model.report.money_json import money_json
from district_model.report.remarks import warnings_of
from district_model.report.verdicts import verdict
from district_model.results.details import detail_keys
from district_model.results.figures_used import FigureUsed
from district_model.results.result import Outcome, Result

# The attributes of a Result that stand in the JSON under their own names.
FIGURES = (
    "gap",
    "total_cost",
    "lcoe",
    "emissions",
    "renewable_share",
    "investment",
    "npv",
    "profit",
    "smart_control",
    "fossil_fuel",
    "primary_energy_factor",
    "irr",
    "payback",
    "break_even_price",
    "funding_gap",
    "network_saving",
)
TABLES = ("capacity", "count", "energy", "funding", "reservations", "lcoe_by_carrier")
OF_A_NETWORK = ("buildings", "connected", "route_length", "heat", "losses", "pump_energy", "investment", "gap")
RECORDS = ("dimensions", "capabilities")  # by component, several figures each


def as_json(outcomes: Sequence[Outcome], findings: Sequence[Finding] = ()) -> dict[str, Any]:
    return {
        "scenarios": {outcome.study.scenario: _scenario(outcome) for outcome in outcomes},
        "analyses": {finding.row.label: _analysis(finding) for finding in findings},
    }


def _scenario(outcome: Outcome) -> dict[str, object]:
    """One without a design has the same keys, empty, and a message."""
    return {
        "status": str(outcome.status),
        **{name: getattr(outcome, name, None) for name in FIGURES},
        **{name: getattr(outcome, name, {}) for name in TABLES},
        "electricity": _exchange(outcome) if isinstance(outcome, Result) else {},
        "limits": _limits(outcome) if isinstance(outcome, Result) else {},
        **{name: {label: own._asdict() for label, own in getattr(outcome, name, {}).items()} for name in RECORDS},
        "figures": _figures(outcome) if isinstance(outcome, Result) else {},
        "networks": _networks(outcome) if isinstance(outcome, Result) else {},
        "households": households_json(outcome),
        **money_json(outcome),
        **_details(outcome),
        "calibrations": {
            label: {
                "parameters": fit.parameters,
                "fitted": fit.errors(held_out=False),
                "held_out": fit.errors(held_out=True),
            }
            for label, fit in outcome.study.calibrations.items()
        },
        "warnings": list(warnings_of(outcome)),
        "message": None if isinstance(outcome, Result) else str(outcome),
    }


def _analysis(finding: Finding) -> dict[str, object]:
    return {
        "type": finding.row.type,
        "scenario": finding.row.scenario,
        "points": [_point(point) for point in finding.points],
        "answer": finding.answer,
        "message": finding.message,
        "status": finding.status,
        "verdict": verdict(finding),
    }


def _point(point: Point) -> dict[str, object]:
    """That the rules failed is in its message, and that the aid follows the cost is in the verdict."""
    return {name: value for name, value in vars(point).items() if name not in ("rules_failed", "aid_follows_cost")}


def _exchange(result: Result) -> dict[str, float | None]:
    exchange = result.exchange
    return vars(exchange) | {
        "self_consumption": exchange.self_consumption,
        "self_sufficiency": exchange.self_sufficiency,
    }


def _networks(result: Result) -> dict[str, dict[str, object]]:
    return {label: {name: getattr(one, name) for name in OF_A_NETWORK} for label, one in result.networks.items()}


def _limits(result: Result) -> dict[str, dict[str, object]]:
    return {
        label: {
            "value": use.value,
            "reached": use.reached,
            "unit": use.unit,
            "binds": bool(use.binds),
            "shadow_price": use.shadow_price if result.has_shadow_prices or not use.binds else None,
        }
        for label, use in result.limits.items()
    }


def _figures(result: Result) -> dict[str, dict[str, dict[str, object]]]:
    def described(figure: FigureUsed) -> dict[str, object]:
        cited = figure.citation if figure.origin != "typed" else None
        source = {name: getattr(cited, name, None) for name in ("source", "cell", "price_year", "uncertainty")}
        return {"value": figure.value, "unit": figure.unit, "origin": figure.origin, **source}

    return {label: {name: described(one) for name, one in own.items()} for label, own in result.figures_used.items()}


def _details(outcome: Outcome) -> dict[str, dict[str, dict[str, object]]]:
    found = outcome.details if isinstance(outcome, Result) else {}
    return {key: found[key].figures if key in found else {} for key in detail_keys()}
