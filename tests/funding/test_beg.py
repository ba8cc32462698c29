"""The BEG: its terms for one building, and as a funding row."""

from datetime import date

import pytest
from pytest import approx

from district_model import InputError
from district_model.funding.beg_terms import HeatingKind, beg_terms
from district_model.funding.law import Standing
from district_model.profiles.household import Owner
from tests.studies import GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, paid_by_year, solve, study

PUMP, WOODEN, LINK = HeatingKind.HEAT_PUMP, HeatingKind.BIOMASS, HeatingKind.CONNECTION
OLD, NEW, LATER = date(2026, 7, 20), date(2026, 7, 21), date(2027, 8, 1)
BOUGHT = {"capacity": 100, "capex": 2000, "lifetime": 20}
ROW = {"label": "aid", "scheme": "beg", "unit": "heat pump", "buildings": 10}


@pytest.mark.parametrize(
    ("day", "kind", "more", "rate", "eligible"),
    [
        (OLD, PUMP, {"efficiency_bonus": True}, 0.30 + 0.05, 30_000),
        (NEW, PUMP, {"efficiency_bonus": True}, 0.30, 28_000),
        (OLD, PUMP, {"owner": Owner(True, 40_000)}, 0.70, 30_000),  # not 30 + 20 + 30
        (OLD, LINK, {"owner": Owner(False, 40_001, has_child=True)}, 0.30, 30_000),
        (NEW, LINK, {"owner": Owner(True, 30_000)}, 0.80, 28_000),  # not 30 + 16 + 40
        (NEW, LINK, {"owner": Owner(True, 30_001)}, 0.70, 28_000),  # not 30 + 16 + 30
        (NEW, LINK, {"owner": Owner(False, 60_000, has_child=True)}, 0.30 + 0.10, 28_000),
        (NEW, WOODEN, {"owner": Owner(True, 45_000)}, 0.30 + 0.10, 28_000),
        (LATER, PUMP, {"owner": Owner(True)}, 0.15 + 0.15 + 0.08, 28_000 - 2 * 750),
        (LATER, PUMP, {"made_in_eu": False}, 0.15, 26_500),
        (date(2028, 8, 1), LINK, {"owner": Owner(True)}, 0.30, 28_000 - 4 * 750),
        (date(2030, 12, 31), LINK, {}, 0.30, 28_000 - 8 * 750),
        (OLD, LINK, {"dwellings": 10, "owner": Owner(True)}, 0.30 + 0.20 / 10, 30_000 + 5 * 15_000 + 4 * 8000),
        (NEW, HeatingKind.FOSSIL, {"owner": Owner(True, 0)}, 0, 0),
        (NEW, PUMP, {"dwellings": 0}, 0, 0),
        (NEW, PUMP, {"year_built": 2022}, 0, 0),
    ],
)
def test_rate_and_eligible_cost(day, kind, more, rate, eligible):
    """Each case shows its sum."""
    terms = beg_terms(day, kind, **more)
    assert (terms.rate, terms.eligible) == approx((rate, eligible))


def test_only_what_was_read_in_the_guideline_stands_as_statute():
    def standing(day, kind):
        return beg_terms(day, kind).figures[kind].standing

    assert standing(OLD, PUMP) is Standing.STATUTE
    assert standing(NEW, PUMP) is standing(OLD, WOODEN) is Standing.SECONDARY


def tables(*rows, plants=(), **cells):
    return {
        "settings": {"commissioning": date(2025, 6, 1), "interest_rate": 0},
        "sources": [GAS, GRID, WOOD],
        "transformers": [HEAT_PUMP | BOUGHT, *plants],
        "costs": [{"label": "pipes", "capex": 50_000, "lifetime": 20}],
        "funding": [ROW | cells, *rows],
    }


@pytest.mark.parametrize(
    ("cells", "grant"),
    [
        ({}, 0.3 * 200_000),
        ({"buildings": 4}, 0.3 * 4 * 30_000),
        ({"buildings": 4, "dwellings": 6}, 0.3 * (4 * 30_000 + 2 * 15_000)),
        ({"buildings": 4, "rate": 0.5}, 0.5 * 4 * 30_000),
        ({"buildings": 4, "grant_max": 50_000}, 50_000),
        ({"owner_occupied": True, "old_heating": True}, 0.5 * 200_000),
        ({"application": date(2027, 3, 1), "made_in_eu": False}, 0.15 * 200_000),
        ({"unit": "heat pump, pipes", "efficiency_bonus": True}, 0.35 * 250_000),
        ({"unit": "pipes"}, 0.3 * 50_000),
    ],
)
def test_the_row_pays_its_rate_up_to_the_ceiling_of_its_buildings(cells, grant):
    """The heat pumps cost 200,000 EUR and the pipes 50,000. In 2025 a house has 30,000 eligible."""
    assert paid_by_year(solve(**tables(**cells)), "aid")[0] == approx(grant)


def test_a_fossil_boiler_gets_nothing_and_a_warning():
    """30 % of the heat pumps' 200,000 EUR. With the boiler, the ceiling of 90,000 would be paid."""
    result = solve(**tables(plants=[GAS_BOILER | BOUGHT], unit="gas boiler, heat pump"))
    assert paid_by_year(result, "aid")[0] == approx(60_000)
    assert any('funding!C2 (aid): "gas boiler" is no heat pump' in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (tables({"label": "BEW", "scheme": "bew", "unit": "heat pump"}), "C3 .*bew cannot be combined with beg"),
        (tables({"label": "KWKG", "scheme": "kwkg_network", "unit": "pipes"}, unit="pipes"), "cannot be combined"),
        (tables(application=date(2023, 12, 31)), "funding!E2 .*from 2024-01-01 to 2030-12-31"),
        (tables(dwellings=9), "funding!E2 .*fewer than the buildings"),
        (tables(buildings=None), "funding!D2 .*needs buildings"),
        (tables(plants=[WOOD_BOILER | BOUGHT], unit="heat pump, wood boiler"), "C2 .*Give each kind a row"),
    ],
)
def test_mistakes_name_their_cell(given, message):
    with pytest.raises(InputError, match=message):
        study(**given)
