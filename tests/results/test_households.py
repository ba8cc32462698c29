"""What the household pays. Unless a test says otherwise, there is no interest, and the horizon is 20 years."""

from datetime import date
from random import Random

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from district_model import InputError, read_study, write_html, write_report
from district_model.profiles.household import House, Owner
from district_model.report.json_output import as_json
from district_model.results.households.costing import network_cost, own_heating_cost
from district_model.results.tariff import Tariff
from tests.studies import BASIC, grids, save, solve, study

TOWN = {"label": "town", "bus": "heat", "profile": "load", "price": 0.12, "base_fee": 20_000}
HOMES = {"label": "homes", "building_type": "efh", "annual_energy": 20_000, "count": 40}
OWNED = HOMES | {"owner_occupied": True, "old_heating": True}
TYPED = {"capex": 2000, "upkeep": 30, "efficiency": 4, "lifetime": 20}
PUMP = {"label": "pump", "technology": "house_air_heat_pump", "price": 0.25}
TYPED_PUMP = PUMP | TYPED | {"standing_charge": 100, "extra_investment": 4000}
BOILER = {"label": "boiler", "technology": "house_gas_boiler", "price": 0.10}
STATION = {"label": "station", "technology": "substation"}


def tables(*heating, buildings=(HOMES,), demand=TOWN, **settings):
    settings = {"interest_rate": 0, "commissioning": date(2026, 9, 1)} | settings
    return BASIC | {"settings": settings, "demands": [demand], "buildings": buildings, "house_heating": heating}


def options(*heating, **more):
    return solve(**tables(*heating, **more)).households["homes"].options


def test_a_heat_pump_with_its_grant():
    """20,000 kWh over 2,000 h are 10 kW. 24,000 EUR are 28,560 with VAT, or 1,428 a year.

    The grant is 30 + 16 % of 28,000: 12,880, or 644 a year. Upkeep is 300 x 1.19 = 357, and 5,000 kWh of
    electricity are (1,250 + 100) x 1.19 = 1,606.50. That is 2,747.50 in all.
    """
    cost = options(TYPED_PUMP, buildings=[OWNED])["pump"]
    assert cost.levelised == approx((1428, -644, 357, 1606.5, 0))
    assert (cost.investment, cost.grant, cost.total_cost, cost.lcoe) == approx((28_560, 12_880, 2747.5, 0.137375))


def test_a_gas_boiler_takes_the_catalogue_at_each_size_and_pays_for_its_co2():
    """In 2023, 20 kW cost 354 EUR/kW and 11 a year at 95 %, and 60 kW cost 165 EUR/kW (KWW 2024, Tab 4).

    19,000 kWh take 20,000 of gas: 2,000 EUR, and 4.0176 t at 100 EUR. The catalogue's 240 g/kWh would be 4.8 t.
    """
    sizes = [HOMES | {"annual_energy": 19_000, "heat_load": load} for load in (20, 60)]
    found = solve(**tables(BOILER, buildings=sizes, commissioning=date(2023, 1, 1), co2_price=100)).households
    assert found["homes"].options["boiler"].levelised == approx([1.19 * n for n in (354, 0, 220, 2000, 401.76)])
    assert found["homes (2)"].options["boiler"].investment == approx(1.19 * 60 * 165)


def test_prices_rise_and_the_first_year_stands_apart():
    """Two years at 10 %, without VAT: payments a and b level to (1.1 a + b) / 2.1.

    Oil costs 2,000 and then 2,420: 2,200. Its 5.328 t cost 50 and then 71 EUR/t: 60 EUR/t, or 319.68.
    2,100 EUR at the start level to 2,100 x 1.21 / 2.1 = 1,210.
    """
    oil = BOILER | {"technology": "house_oil_boiler", "capex": 210, "upkeep": 0, "efficiency": 1, "lifetime": 2}
    settings = {"interest_rate": 0.1, "horizon_years": 2, "vat_rate": 0, "fuel_escalation": 0.21}
    cost = options(oil, co2_price=50, co2_price_path="2027: 71", **settings)["boiler"]
    assert cost.levelised == approx((1210, 0, 0, 2200, 319.68))
    assert cost.first_year == approx((1210, 0, 0, 2000, 266.4))


def test_an_own_rate_has_no_ceiling_and_a_replacement_gets_no_grant():
    """40,000 EUR are bought twice: 4,000 a year. Half of the first purchase is granted: 1,000 a year."""
    cost = options(PUMP | TYPED | {"capex": 4000, "lifetime": 10, "grant_rate": 0.5}, vat_rate=0)["pump"]
    assert cost.levelised[:2] == approx((4000, -1000))


def test_the_day_of_application_comes_before_commissioning():
    """In 2025, a borehole earns 30 + 5 % of 30,000 EUR. At commissioning it would be 30 % of 28,000."""
    row = PUMP | {"technology": "house_borehole_heat_pump", "application": date(2025, 1, 1)}
    assert options(row)["pump"].grant == approx(10_500)


def test_dwellings_are_estimated_in_a_block_and_absent_in_a_school():
    """640 m² are 8 dwellings: 28,000 + 5 x 15,000 + 2 x 8,000 = 119,000 EUR, of which 30 % are 35,700."""
    block = {"label": "block", "building_type": "mfh", "area": 640, "specific_energy": 200}
    found = solve(**tables(PUMP | TYPED, buildings=[block, block | {"label": "school", "building_type": "gko"}]))
    assert [one.options["pump"].grant for one in found.households.values()] == approx([35_700, 0])


def test_the_network_shares_its_base_fee_among_the_buildings():
    """20,000 EUR over 40 houses are 500, and the heat is 2,400: 3,451 with VAT. The heat pump's 2,971.50 are less."""
    household = solve(**tables(TYPED_PUMP)).households["homes"]
    assert household.options["network"].levelised == approx((0, 0, 0, 3451, 0))
    assert (household.cheapest, household.options["pump"].total_cost) == ("pump", approx(2971.5))


def test_without_a_price_the_network_breaks_even():
    """Gas at 5 ct is the only cost."""
    result = solve(**tables(PUMP, demand=TOWN | {"price": None, "base_fee": None}))
    assert result.tariff == Tariff(0, 0, approx(0.05), 0, is_break_even=True)


def test_a_substation_gets_the_beg_and_a_connection_fee_does_not():
    """The substation costs 5,000 EUR and gets 1,500. With the fee, 8,000 are 400 a year.

    At 80 % it takes 25,000 kWh for 2,500 EUR, beside 200 and 10 kW x 30. Without it, 20,000 kWh cost 2,000.
    """
    read = study(**tables(STATION | TYPED | {"capex": 500, "upkeep": 5, "efficiency": 0.8}, vat_rate=0))
    given = House(20_000, 10), read.settings, Tariff(200, 30, 0.1, 3000, is_break_even=False)
    assert network_cost(read.house_heating[0], *given).levelised == approx((400, -75, 50, 3000, 0))
    assert network_cost(None, *given).levelised == approx((150, 0, 0, 2500, 0))


def test_a_firms_own_technology(tmp_path):
    """10 kW x 300 + 1,000 = 4,000 EUR, or 200 a year, and 2 % of it upkeep. The heat costs 1 ct to make, 200 EUR.

    25,000 kWh of fuel cost 2,500 EUR, and their 5 t of CO2 cost 250.
    """
    words = {"sheet": "transformers", "type": "boiler"}
    values = {"capex": 300, "fixed_capex": 1000, "maintenance": 0.02, "variable_cost": 0.01}
    values |= {"efficiency": 0.8, "lifetime": 20}
    rows = [["lpg", name, values.get(name), words.get(name), 2026] for name in words | values]
    own = save(tmp_path / "firm.xlsx", {"catalogue": [["technology", "column", "value", "word", "price_year"], *rows]})
    row, settings = BOILER | {"technology": "lpg"}, {"catalogue": str(own), "vat_rate": 0, "co2_price": 50}
    assert options(row | {"co2_factor": 0.2}, **settings)["boiler"].levelised == approx((200, 0, 280, 2500, 250))
    with pytest.raises(InputError, match="Give its co2_factor"):
        study(**tables(row, **settings))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (tables(PUMP | {"price": None}), r"house_heating!C2 \(pump\): the catalogue has no prices"),
        (tables(STATION | {"price": 0.1}), r"house_heating!C2 \(station\): a substation pays the network's tariff"),
        (tables(PUMP | {"technology": "house_air_heatpump"}), 'house_heating!B2 .*Did you mean "house_air_heat_pump"'),
        (tables(PUMP | {"technology": "gas_chp"}), "house_heating!B2 .*is no boiler, heat pump"),
        (tables(PUMP | {"application": None}, commissioning=None), "house_heating!D2 .*day of application"),
        (tables(PUMP | {"label": "network"}), "house_heating!A2 .*Choose another"),
    ],
)
def test_a_mistake_is_told_once_at_its_cell(given, message):
    with pytest.raises(InputError, match=message) as raised:
        study(**given)
    assert len(raised.value.problems) == 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (tables(PUMP, commissioning=date(2031, 1, 1)), "No grant is counted"),
        (tables(BOILER), "house_heating!C2 (boiler): the price is taken without CO2"),
        (tables(PUMP, buildings=[]), "house_heating!A2 (pump): the row does nothing"),
        (tables(PUMP, buildings=[HOMES | {"count": 1}]), "demands!E2 (town): the households' base price"),
        (tables(PUMP, buildings=[HOMES | {"income": 20_000}]), "income does nothing: only an owner"),
        (tables(PUMP, buildings=[OWNED], commissioning=date(2029, 1, 1)), "old_heating does nothing"),
    ],
)
def test_a_doubt_draws_a_warning(given, message):
    assert any(message in warning for warning in study(**given).warnings)


def test_settings_and_buildings_that_only_the_households_use_draw_no_warning():
    rises = {f"{name}_escalation": 0.02 for name in ("capital", "maintenance", "electricity")}
    given = tables(PUMP, BOILER, buildings=[OWNED], co2_price=50, vat_rate=0.07, **rises)
    given["sources"] = [{"label": "gas supply", "bus": "gas", "price": 0.05}]
    assert [warning for warning in study(**given).warnings if not warning.startswith(("time", "buses"))] == []


def test_report_page_and_json_show_it(tmp_path):
    """With 10 ct less standing charge, the heat pump costs 2,747.38 EUR/a: 703.62 below the 3,451 of the network."""
    result = solve(**tables(TYPED_PUMP | {"standing_charge": 99.9}, buildings=[OWNED]))
    book = CalamineWorkbook.from_path(write_report(result, tmp_path / "report.xlsx"))
    cells = " ".join(str(cell) for row in book.get_sheet_by_name("Households").to_python() for cell in row)
    for text in (cells, write_html(result, tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "pump, 704 EUR/a below network" in text
        assert "heat over 2,000 h" in text
        assert "on the day of commissioning, 2026-09-01" in text
    homes = as_json([result])["scenarios"]["base"]["households"]["homes"]
    assert (homes["cheapest"], homes["options"]["network"]["first_year"]["total_cost"]) == ("pump", approx(3451))


def test_any_house_keeps_to_the_bounds_of_the_law():
    """A grant is at most 80 % and never shrinks with a bonus or a dwelling. Level prices make all years alike."""
    random, names = (
        Random(1),
        ("air_heat_pump", "borehole_heat_pump", "pellet_boiler", "oil_boiler", "electric_heating"),
    )
    read = study(**tables(*(PUMP | {"label": name, "technology": f"house_{name}"} for name in names), co2_price=60))
    for _ in range(200):
        day = date.fromordinal(random.randint(date(2024, 1, 1).toordinal(), date(2030, 12, 31).toordinal()))
        settings = read.settings.model_copy(update={"commissioning": day, "interest_rate": random.uniform(0, 0.1)})
        row, dwellings = random.choice(read.house_heating), random.choice((1, 1, 2, 7, 30))
        size = random.uniform(3e3, 5e5), random.uniform(2, 300)
        owner = Owner(random.random() < 0.5, random.uniform(0, 7e4), random.random() < 0.5)
        let, owned, larger = (
            own_heating_cost(row, House(*size, *more), settings)
            for more in ((dwellings,), (dwellings, owner), (dwellings + 1,))
        )
        assert 0 <= let.grant <= owned.grant <= 0.8 * owned.investment * (1 + 1e-9)
        assert let.grant <= larger.grant
        assert (let.grant > 0) == (row.label not in ("oil_boiler", "electric_heating"))
        assert owned.first_year == approx(owned.levelised)
        assert 0 < owned.total_cost <= let.total_cost


SCHOOL = {"label": "school", "bus": "heat", "profile": "load"}
FACTORY = SCHOOL | {"label": "factory", "price": 0.06, "customers": 1}


def on_the_network(*demands, **more):
    result = solve(**tables(TYPED_PUMP, vat_rate=0) | {"demands": demands} | more)
    return result.households["homes"].options["network"], " ".join(result.warnings)


def test_a_demand_without_a_price_does_not_dilute_that_of_the_households():
    """2,400 EUR for the heat and 500 of base fee. With the school in the mean, the heat would cost 1,200."""
    cost, warnings = on_the_network(TOWN, SCHOOL)
    assert (cost.total_cost, "mean of the different" in warnings) == (approx(2900), False)


def test_of_different_tariffs_the_households_pay_that_of_the_buildings_or_else_the_mean():
    """The mean of 12 and 6 ct is 1,800 EUR for 20,000 kWh."""
    cost, warnings = on_the_network(TOWN, FACTORY)
    assert (cost.total_cost, "mean of the different" in warnings) == (approx(1800 + 500), True)
    profiles = [{"label": "houses", "type": "buildings", "region": 5}]
    cost, warnings = on_the_network(TOWN | {"profile": "houses"}, FACTORY, profiles=profiles)
    assert (cost.total_cost, "mean of the different" in warnings) == (approx(2900), False)


@pytest.mark.parametrize(("connected_load", "warns"), [(None, True), (350, False), (600, True)])
def test_the_heat_loads_are_held_against_the_load_that_is_billed(connected_load, warns):
    """40 houses of 10 kW, and a demand whose peak is 100 kW."""
    _, warnings = on_the_network(TOWN | {"capacity_price": 30, "connected_load": connected_load})
    assert ("heat loads of 400 kW" in warnings) == warns


def test_the_base_and_the_capacity_price_follow_their_paths():
    """From the second of 20 years, a house pays 1,000 EUR in place of 500, and 200 for its 10 kW."""
    cost, _ = on_the_network(TOWN | {"base_fee": "2026: 20000; 2027: 40000", "capacity_price": "2026: 0; 2027: 20"})
    assert (cost.first_year.total, cost.total_cost) == approx((2900, 2400 + (500 + 19 * 1200) / 20))


@pytest.mark.parametrize("setting", [{"vat_rate": 19}, {"horizon_years": 0}, {"houses": "many"}])
def test_one_bad_setting_is_one_mistake(setting):
    with pytest.raises(InputError) as raised:
        study(**tables(PUMP, **setting))
    assert len(raised.value.problems) == 1


def test_a_bus_that_is_off_is_named_beside_the_households(tmp_path):
    cells = grids(**BASIC, house_heating=[{"label": "own", "technology": "house_air_heat_pump", "price": 0.3}])
    cells["buses"] = [[*cells["buses"][0], "active"], *([*row, row[0] != "heat"] for row in cells["buses"][1:])]
    with pytest.raises(InputError, match='"heat" is not active'):
        read_study(save(tmp_path / "study.xlsx", cells))
