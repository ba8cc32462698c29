"""Studies whose council's pages can be worked out in the head, and those that strain the paper.

The town takes 876,000 kWh a year. From gas, they cost 43,800 EUR and cause 175.2 t of CO2.
"""

from datetime import date

from district_model.analysis.questions import answer
from district_model.execution.runs import Options
from tests.maps import on_the_road
from tests.studies import (
    BASIC,
    GAS,
    GAS_BOILER,
    WOOD,
    WOOD_BOILER,
    scenarios,
)

TEN_YEARS = {"interest_rate": 0, "horizon_years": 10, "commissioning": date(2027, 1, 1)}
TOWN = {"label": "town", "bus": "heat", "profile": "load"}
PROJECT = BASIC | {
    "settings": TEN_YEARS | {"co2_price": 50, "reference_emissions": 350, "reference_lcoe": 0.12},
    "demands": [TOWN | {"price": 0.1, "connection_fee": 100_000}],
    "costs": [{"label": "pipes", "capex": 1e6, "lifetime": 10}],
    "funding": [{"label": "aid", "scheme": "grant", "unit": "pipes", "rate": 0.3}],
    "financing": [
        {"label": "bank", "type": "loan", "share": 0.5, "rate": 0, "term": 10},
        {"label": "members", "type": "equity", "amount": 200_000},
    ],
}
HOMES = {"label": "homes", "building_type": "efh", "annual_energy": 20_000, "count": 26}
OWN_BOILER = {"label": "own boiler", "technology": "house_gas_boiler", "price": 0.09, "efficiency": 1, "lifetime": 10}
OWN_BOILER |= {"extra_investment": 10_000, "capex": 0, "upkeep": 0, "grant_rate": 0}
LONG = "Großwärmepumpe am Klärwerk hinter der alten Mühle, Bauabschnitt".replace(",", "") + " WM" * 30


def outcomes_of(tables):
    outcomes, findings = answer(scenarios(**tables), Options(workers=1))
    return outcomes, findings


def with_households(price):
    demand = TOWN | ({} if price is None else {"price": price})
    return BASIC | {"settings": TEN_YEARS, "demands": [demand], "buildings": [HOMES], "house_heating": [OWN_BOILER]}


def change(scenario, label, column, value):
    return {"scenario": scenario, "label": label, "column": column, "value": value}


def in_periods():
    """The old boiler serves five years. Then 100 kW of wood boiler are bought for 50,000 EUR."""
    new = WOOD_BOILER | {"capex": 500, "lifetime": 5, "first_year": 2032}
    return {
        "settings": TEN_YEARS | {"periods": "2027; 2032", "reference_emissions": 200},
        "sources": [GAS, WOOD],
        "transformers": [GAS_BOILER | {"capacity": 100, "remaining_life": 5}, new],
        "costs": [{"label": "pipes", "capex": 200_000, "lifetime": 8}],
    }


def crowded(folder):
    """Thirty plants, ten scenarios and twelve kinds of building, all with long names, and every other topic."""
    fuels = [GAS | {"label": f"{LONG} fuel {at}", "price": 0.05 + at / 1000, "annual_limit": 2e4} for at in range(12)]
    boilers = [
        GAS_BOILER | {"label": f"{LONG} {at}", "capacity": 3, "capex": 900 + at, "lifetime": 7} for at in range(30)
    ]
    prices = {"row": fuels[0]["label"], "column": "price", "low": 0.01, "high": 0.2, "design": "anew"}
    tables = PROJECT | {
        "sources": fuels,
        "demands": [TOWN | {"label": f"{LONG} hall", "profile": 1, "price": 0.04, "connection_rate": 0.5}],
        "costs": [{"label": "pipes", "capex": 1e6, "lifetime": 40}, {"label": f"{LONG} staff", "annual_cost": 900}],
        "funding": [
            *PROJECT["funding"],
            {"label": f"{LONG} law", "scheme": "wpg", "buildings": 40, "network_length": 2},
        ],
        "financing": [
            {"label": f"{LONG} bank {at}", "type": "loan", "amount": 3e5, "year": 2030, "rate": 0.05, "term": 5}
            for at in range(4)
        ],
        "transformers": boilers,
        "buildings": [HOMES | {"label": f"{LONG} home {at}"} for at in range(12)],
        "house_heating": [OWN_BOILER | {"label": f"{LONG} own {at}", "price": 0.09 + at / 100} for at in range(9)],
        "scenarios": [change(f"{LONG} {at}", "settings", "co2_price", 60 + at) for at in range(9)],
        "analyses": [{"label": f"{LONG} test {at}", "type": "tornado", **prices} for at in range(3)],
    }
    settings = tables.pop("settings") | {"name": LONG * 3}
    price = "2027: 0.01; 2029: 0.01; 2030: 0.9; 2035: 0.9; 2036: 0.01"
    return on_the_road(folder, settings=settings, tables=tables, connect="all", price=price, base_fee=500)
