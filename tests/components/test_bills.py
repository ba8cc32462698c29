"""Bills with named parts. With two steps, each stands for 4,380 h."""

from datetime import date

import pytest
from pytest import approx

from district_model import InputError
from tests.studies import (
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    HEAT_PUMP,
    WOOD,
    WOOD_BOILER,
    chp,
    paid_by_year,
    plant,
    solve,
    source,
    study,
)

POWER = GRID | {"price": 0.1}
ROD = plant("rod", "p2h", "power")
FEE = {"price": 0.06, "peak_price": 20, "price_from_2500h": 0.02, "peak_price_from_2500h": 120}


def part(kind, source="grid", **cells):
    return {"label": kind, "source": source, "type": kind, **cells}


def totals(result, label="grid"):
    return {line.part.label if line.part else label: line.total for line in result.bills[label].lines}


def test_the_parts_add_up_and_a_heat_pump_is_spared_two_levies():
    """The pump takes 292,000 kWh and the lights 87,600, which alone pay the levies of 0.446 and 0.941 ct."""
    levies = [part(kind, relieved="heat pump") for kind in ("kwkg_levy", "offshore_levy")]
    parts = [
        *levies,
        part("grid_surcharge"),
        part("electricity_tax"),
        part("concession_fee", price=0.0011, standing_charge=50),
    ]
    demands = [{"label": "town", "bus": "heat", "profile": "load"}, {"label": "lights", "bus": "power", "profile": 10}]
    result = solve(sources=[POWER], transformers=[HEAT_PUMP], demands=demands, price_parts=parts)
    by_hand = {
        "grid": 37_960,
        "kwkg_levy": 390.696,
        "offshore_levy": 824.316,
        "grid_surcharge": 5917.964,
        "electricity_tax": 7781.8,
        "concession_fee": 467.56,
    }
    assert totals(result) == approx(by_hand)
    assert result.total_cost == approx(sum(by_hand.values()))


def test_the_grid_surcharge_falls_beyond_a_gigawatt_hour():
    """1,752,000 kWh pay 15,590 EUR for the first million and 376 for the rest."""
    result = solve((200, 200), sources=[POWER], transformers=[ROD], price_parts=[part("grid_surcharge")])
    assert result.total_cost == approx(175_200 + 15_966)


@pytest.mark.parametrize(("load", "fee"), [((100, 0, 0, 0), 2000 + 13_140), ((100, 100, 0, 0), 12_000 + 8760)])
def test_the_hours_of_use_decide_on_the_pair(load, fee):
    """2,190 h are billed at 20 EUR/kW and 6 ct, and 4,380 h at 120 EUR/kW and 2 ct."""
    result = solve(load, sources=[POWER], transformers=[ROD], price_parts=[part("grid_fee", **FEE)])
    assert (totals(result)["grid_fee"], result.status) == (approx(fee), "optimal")


def test_a_design_that_only_pays_under_the_second_pair_is_found():
    """Wood costs 15 ct. Power costs over 16 under the first pair, and 12 + 120 / 8,760 h under the second."""
    tables = {"sources": [POWER, WOOD | {"price": 0.15}], "transformers": [ROD, WOOD_BOILER]}
    assert solve(**tables, price_parts=[part("grid_fee", **FEE)]).total_cost == approx(105_120 + 12_000)


def test_each_period_has_the_pair_of_its_own_use():
    """The rod serves 2,190 h at first, and 8,760 h once the shop takes the rest."""
    demands = [
        {"label": "town", "bus": "heat", "profile": "load"},
        {"label": "shop", "bus": "heat", "profile": "rest", "first_year": 2040},
    ]
    result = solve(
        (100, 0, 0, 0),
        series={"rest": (0, 100, 100, 100)},
        settings={"commissioning": date(2030, 1, 1)},
        demands=demands,
        sources=[POWER],
        transformers=[ROD],
        price_parts=[part("grid_fee", **FEE)],
    )
    assert [totals(period)["grid_fee"] for period in result.periods] == approx([15_140, 12_000 + 17_520])


@pytest.mark.parametrize(("relief", "tax"), [(None, 2667.774), (0.00442, 8003.322 - 3871.92)])
def test_a_chp_gets_back_the_energy_tax(relief, tax):
    """The CHP burns 876,000 kWh and the boiler 438,000, at 0.55 ct on the upper heating value: 0.55 / 0.903."""
    parts = [part("energy_tax", "gas supply", relieved="chp", relief=relief)]
    tables = {"sources": [GAS], "exports": [FEED_IN | {"revenue": 0.2}], "transformers": [GAS_BOILER, chp(capacity=40)]}
    assert totals(solve(**tables, price_parts=parts), "gas supply")["energy_tax"] == approx(tax)


def test_the_operating_aid_goes_by_the_whole_bill():
    """A kWh costs 2 ct, 2.05 of tax, and a levy that is spared. The aid stops at 90 % of that on 292,000 kWh."""
    bew = {"label": "aid", "scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump", "buildings": 30}
    result = solve(
        settings={"commissioning": date(2026, 1, 1), "electricity_escalation": 0.1},
        sources=[GRID | {"price": 0.02}],
        transformers=[HEAT_PUMP | {"capacity": 100}],
        price_parts=[part("electricity_tax", escalation=0), part("kwkg_levy", relieved="heat pump")],
        funding=[bew],
    )
    assert paid_by_year(result, "aid")[1:3] == approx([0.9 * 292_000 * price for price in (0.0405, 0.0425)])


@pytest.mark.parametrize(
    ("cells", "paid"), [({}, 17_520), ({"co2_priced": "no"}, 0), ({"priced_emission_factor": 0.15}, 13_140)]
)
def test_the_priced_co2_may_differ_from_the_reported(cells, paid):
    result = solve(settings={"co2_price": 100}, sources=[GAS | cells], transformers=[GAS_BOILER])
    assert (result.total_cost, result.emissions) == approx((43_800 + paid, 175.2))


@pytest.mark.parametrize(
    ("technology", "cells", "factor"),
    [
        ("natural_gas", {}, 0.0558 * 3.6),
        ("natural_gas", {"emission_factor": 0.1}, 0.1),
        ("wood_chips", {}, 0),
        ("grid_electricity", {}, 0),
    ],
)
def test_the_catalogue_prices_co2_as_the_law_does(technology, cells, factor):
    supply = source("supply", "gas", technology=technology, **cells)
    assert solve(settings={"co2_price": 100}, sources=[supply], transformers=[GAS_BOILER]).total_cost == approx(
        87_600 * factor
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (part("concession_fee"), "the law sets no one rate"),
        (part("grid_fee", price=0.06, price_from_2500h=0.02), "Give peak_price_from_2500h too"),
        (part("energy_tax"), '"grid" does not feed a bus of fuel'),
        (part("kwkg_levy", relieved="heat pump"), "a relief needs a meter of its own"),
    ],
)
def test_mistakes_name_their_cell(row, cause):
    sources = [POWER, source("pv", "power", profile=0.2, capacity=10)]
    with pytest.raises(InputError, match=rf"price_parts.*{cause}"):
        study(sources=sources, transformers=[HEAT_PUMP], price_parts=[row])


def test_the_operating_aid_follows_the_pair_that_is_billed():
    """The pump runs all year, so a kWh costs 2 + 2 ct. The aid stops at 90 % of that, and not of 2 + 6 ct."""
    bew = {"label": "aid", "scheme": "bew", "unit": "heat pump", "operating_aid": "heat pump", "buildings": 30}
    result = solve(
        settings={"commissioning": date(2026, 1, 1)},
        sources=[GRID | {"price": 0.02}],
        transformers=[HEAT_PUMP | {"capacity": 100}],
        price_parts=[part("grid_fee", **FEE)],
        funding=[bew],
    )
    assert paid_by_year(result, "aid")[1] == approx(0.9 * 292_000 * 0.04)


def test_the_search_under_a_pair_that_cannot_win_still_proves_the_optimum():
    """The rod gives 100 kW in a quarter of the year: 219 MWh at 16 ct and 2,000 EUR. The other pair is dearer."""
    rod = ROD | {"annual_cost": 10, "capacity_min": 20, "capacity_max": 200}
    result = solve((100, 0, 0, 0), sources=[POWER], transformers=[rod], price_parts=[part("grid_fee", **FEE)])
    assert (result.total_cost, result.status) == (approx(35_040 + 2000 + 1000), "optimal")


def test_a_relief_cannot_exceed_the_price():
    with pytest.raises(InputError, match=r"relief of 0.05 EUR/kWh is more than this part's price of 0.00446"):
        study(
            sources=[POWER],
            transformers=[HEAT_PUMP],
            price_parts=[part("kwkg_levy", relieved="heat pump", relief=0.05)],
        )


TAX = part("electricity_tax")


@pytest.mark.parametrize(
    ("parts", "cause", "warns"),
    [
        ([part("concession_fee", price=0.11)], "above the legal ceiling", True),
        ([part("concession_fee", price=0.0239)], "above the legal ceiling", False),
        ([TAX, TAX | {"label": "again"}], "paid twice", True),
        ([TAX | {"last_year": 2034}, TAX | {"label": "later", "first_year": 2035}], "paid twice", False),
        ([part("energy_tax", "oil")], "the rate for natural gas", True),
        ([part("energy_tax", "oil", price=0.006)], "the rate for natural gas", False),
        ([part("energy_tax", "gas supply")], "the rate for natural gas", False),
    ],
)
def test_doubtful_parts_are_named(parts, cause, warns):
    sources = [POWER, GAS, source("oil", "gas", 0.09, technology="heating_oil")]
    settings = {"commissioning": date(2030, 1, 1)}
    read = study(settings=settings, sources=sources, transformers=[HEAT_PUMP, GAS_BOILER], price_parts=parts)
    assert any(cause in warning for warning in read.warnings) == warns
