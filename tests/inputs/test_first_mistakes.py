"""What a newcomer gets wrong, and would not see in the result."""

from datetime import date

import pytest

from district_model import InputError
from tests.maps import on_the_road
from tests.studies import GAS, GAS_BOILER, GRID, limit, plant, study

PUMP = plant("pump", "heat_pump", "power", None, quality_grade=0.5, source_temperature=5, heat_class="renewable")
HOUSES = {"label": "houses", "type": "bdew_heat", "building_type": "efh", "annual_energy": 1e6}


def told(text, **tables):
    return [warning for warning in study(**tables).warnings if text in warning]


@pytest.mark.parametrize(("profile", "count"), [("houses", 1), ("load", 0)])
def test_buildings_as_a_lump_sum_beside_a_map(tmp_path, profile, count):
    demand = {"label": "town", "bus": "heat", "profile": profile, "annual_energy": 2e6}
    tables = on_the_road(tmp_path, settings={"weather": 4}) | {"demands": [demand], "profiles": [HOUSES]}
    assert len(told('its 2,000 MWh/a count on top of the buildings on the map of "net"', **tables)) == count


@pytest.mark.parametrize(("sink", "count"), [(65, 1), (80, 0)])
def test_a_heat_pump_that_is_colder_than_its_network(tmp_path, sink, count):
    tables = on_the_road(tmp_path) | {"sources": [GRID], "transformers": [PUMP | {"sink_temperature": sink}]}
    assert len(told('takes 80 °C on average, but the COP of "pump" is that for 65 °C', **tables)) == count


@pytest.mark.parametrize(("claim", "count"), [({}, 1), ({"operating_aid": "pump"}, 0)])
def test_operating_aid_that_is_not_claimed(claim, count):
    pump = PUMP | {"sink_temperature": 50, "capex": 900, "lifetime": 20}
    bew = {"label": "BEW", "scheme": "bew", "unit": "pump", "buildings": 20, "supply_temperature": 50} | claim
    tables = {"sources": [GRID], "transformers": [pump], "funding": [bew]}
    assert len(told("no operating aid is counted", **tables, settings={"commissioning": date(2026, 1, 1)})) == count


@pytest.mark.parametrize(("fee", "count"), [(600, 1), (36_000, 0)])
def test_the_fee_of_one_customer_given_for_all(fee, count):
    demand = {"label": "town", "bus": "heat", "profile": "load", "customers": 60, "base_fee": fee}
    tables = {"sources": [GAS], "transformers": [GAS_BOILER], "demands": [demand]}
    assert len(told("for all 60 customers together, so each pays 10 EUR", **tables)) == count


def test_a_price_in_euros_under_a_header_in_cents():
    gas = {"label": "gas supply", "bus": "gas", "price [ct/kWh]": 0.064}
    assert told("price is only 0.064 ct/kWh", sources=[gas], transformers=[GAS_BOILER])


@pytest.mark.parametrize("other", [{}, {"commissioning": "soon"}])
def test_a_town_in_place_of_a_weather_region_is_blamed_on_the_setting(other):
    with pytest.raises(InputError) as raised:
        study(sources=[GAS], transformers=[GAS_BOILER], profiles=[HOUSES], settings={"weather": "Kassel"} | other)
    assert {problem.place for problem in raised.value.problems} == {"settings!B2", *(["settings!B3"] if other else [])}
    assert "7 Kassel" in str(raised.value)


def test_labels_with_semicolons_between_them():
    with pytest.raises(InputError, match="Separate the labels with commas"):
        study(sources=[GAS], transformers=[GAS_BOILER], limits=[limit("heat_share_max", 1, units="gas boiler; x")])
