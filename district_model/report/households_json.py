"""The key households of the JSON."""

from district_model.results.households.costing import HouseholdCost
from district_model.results.result import Outcome, Result


def households_json(outcome: Outcome) -> dict[str, dict[str, object]]:
    found = outcome.households if isinstance(outcome, Result) else {}
    return {
        name: {
            "count": household.building.count,
            **{key: getattr(household.building.house, key) for key in ("heat", "heat_load", "dwellings")},
            "cheapest": household.cheapest,
            "options": {label: _option(cost) for label, cost in household.options.items()},
        }
        for name, household in found.items()
    }


def _option(cost: HouseholdCost) -> dict[str, object]:
    return {
        "is_network": cost.is_network,
        "total_cost": cost.total_cost,
        "lcoe": cost.lcoe,
        "parts": cost.levelised._asdict(),
        "first_year": {
            "total_cost": cost.first_year.total,
            "lcoe": cost.first_year_lcoe,
            "parts": cost.first_year._asdict(),
        },
        "investment": cost.investment,
        "grant": cost.grant,
        "grant_rate": cost.grant_terms.rate,
    }
