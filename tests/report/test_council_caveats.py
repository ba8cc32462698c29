"""What a mean, a percentage or a total would hide from a council is said beside it, and only where it applies."""

from dataclasses import replace

import pytest

from district_model import optimise
from district_model.report.council.wording import euros, figure, rounded_parts
from tests.maps import HOUSES, ROAD, box, network, on_the_road
from tests.report.council_studies import HOMES, OWN_BOILER, TEN_YEARS, TOWN, change, outcomes_of, with_households
from tests.report.test_council import Pages, assert_sound, pages, says
from tests.studies import (
    BASIC,
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    WOOD,
    WOOD_BOILER,
    chp,
    scenarios,
    solve,
)

PIPES = {"label": "pipes", "capex": 400_000, "lifetime": 10}
BEW = {"label": "BEW", "scheme": "bew", "unit": "pipes", "buildings": 40, "network_length": 2, "supply_temperature": 70}


def selling(price, **tables):
    """The pipes cost 40,000 EUR a year and the gas 43,800, so 10 ct leave 3,800."""
    settings = TEN_YEARS | tables.pop("settings", {})
    return BASIC | {"settings": settings, "demands": [TOWN | {"price": price}], "costs": [PIPES]} | tables


def test_a_sound_plan_gets_no_caveat():
    first = pages(selling(0.1))[1]
    says(first, "is left with 3,800 EUR a year before tax. • A kilowatt hour (kWh) of heat costs 9.6 ct. • The supply")
    assert "scenario" not in first


def test_a_surplus_at_the_studys_interest_does_not_hide_a_dearer_loan():
    """The bank gets 40,000 EUR and 5 % of 400,000, 360,000, ... in a year. That is 510,000 in all, against 438,000."""
    loan = {"label": "bank", "type": "loan", "share": 1, "rate": 0.05, "term": 10, "repayment": "linear"}
    found = pages(selling(0.1, financing=[loan]))
    # In the last year 42,000 are due, so the lowest point is the year before: 468,000 - 9 * 43,800.
    says(found[1], "3,800 EUR a year before tax. With the planned financing", "overdrawn by up to 73,800 EUR")
    says(found[4], "Loans: bank at 5 % over 10 years.", "not that of the loans")


def test_a_surplus_that_is_only_the_residual_value():
    """Half of 800,000 EUR is left, which is 40,000 a year."""
    found = pages(selling(0.1, costs=[PIPES | {"capex": 800_000, "lifetime": 20}]))
    says(found[1], "left with 3,800 EUR", "still worth 400,000 EUR at the end; without that, the operator loses 36,200")


def test_a_price_path_and_its_lean_years():
    """At 4 ct, 8,760 EUR of the gas are unpaid. The mean price is 12 ct, so 4 * 83,800 / 105,120 ct break even."""
    path = "2027: 0.04; 2028: 0.04; 2029: 0.16; 2034: 0.16; 2035: 0.12; 2036: 0.04"
    found = pages(with_households(path) | {"costs": [PIPES]})
    course = "from 4 ct a kWh at the start to 16 ct in 2029, and ends at 4 ct."
    says(found[1], "short of the running cost from 2027 to 2028 and in 2036, by up to 8,760 EUR a year", course)
    says(found[2], course, "A price of 3.19 ct", "in the same proportion")
    says(found[3], "to 19.04 ct in 2029")


def test_a_rising_price_is_said_also_of_today_and_without_a_tariff():
    """Over two years, 5 ct of cost take 5 / 1.2 ct and then 40 % more. Today's 8 ct average 9.6."""
    found = pages(
        BASIC | {"settings": TEN_YEARS | {"horizon_years": 2, "heat_escalation": 0.4, "reference_lcoe": 0.08}}
    )
    says(found[1], "against 9.6 ct if today's supply is kept with a cost that changes by +40 % a year")
    says(found[2], "from 4.17 ct a kWh at the start to 5.83 ct in 2028")
    says(found[4], "Today's supply is counted at 8 ct a kWh (+40 % a year)")


def test_the_end_of_running_funding_and_the_fuel_of_a_chp():
    """The gas costs 87,600 EUR and the heat brings 43,800. For five years 700,800 kWh earn 20 ct, and then 5 ct."""
    eeg = {"label": "EEG", "scheme": "eeg_standing", "unit": "chp", "export": "feed-in"}
    found = pages(
        selling(
            0.05,
            costs=[],
            exports=[FEED_IN | {"revenue": 0.05}],
            transformers=[chp(capacity=80, heat_class="biomass")],
            funding=[eeg | {"reference_value": 0.2, "last_year": 2031}],
        )
    )
    says(found[1], "from 2032 on, by up to 8,760 EUR a year", "no credit for what is fed in")
    says(found[2], 'Running funding ends: "EEG" after 2031.')


def test_a_late_loan_must_be_bridged_also_without_prices():
    loan = {"label": "bank", "type": "loan", "amount": 300_000, "year": 2032, "rate": 0, "term": 5}
    equity = {"label": "members", "type": "equity", "amount": 100_000}
    found = pages(selling(None, financing=[loan, equity]))
    for page in (1, 2):
        says(found[page], "up to 300,000 EUR must be bridged")


def test_customers_that_join_later_pay_late_and_allow_no_percentage_of_co2():
    """Half of the fees come in 2032. The mean of 87.6 and 175.2 t is 131."""
    town = TOWN | {"connection_fee": 400_000, "connection_rate": "2027: 0.5; 2031: 0.5; 2032: 1"}
    found = pages(selling(None, demands=[town], settings={"periods": "2027; 2032", "reference_emissions": 200}))
    says(found[1], "up to 200,000 EUR must be bridged", "131 t of CO2 a year. That cannot be set against today's 200 t")
    assert "today" not in found.bars


def test_a_percentage_of_co2_carries_its_condition():
    found = pages(selling(None, demands=[TOWN | {"connection_rate": 0.5}], settings={"reference_emissions": 175.2}))
    says(found[1], "50 % less than today's 175 t only if those, too, are of the connected buildings alone")


def test_a_mean_tariff_that_makes_a_loss():
    """Equal amounts at 10 and at 4 ct average 7 ct, or 8.33 with VAT. They bring 122,640 EUR, and cost 127,600."""
    demands = [TOWN | {"price": 0.1}, TOWN | {"label": "factory", "price": 0.04}]
    found = pages(selling(None, demands=demands, buildings=[HOMES], house_heating=[OWN_BOILER]))
    says(found[1], "a loss of 4,960 EUR")
    says(found[2], "sold at an average of 7 ct")
    says(found[3], "an average of 8.33 ct")
    for page in (1, 3):
        says(found[page], "mean of different customers' tariffs", "at these prices the operator makes a loss")


def test_a_scenario_is_named_and_its_surplus_listed():
    """Gas at 1 ct saves 35,040 EUR."""
    base, cheap = map(
        optimise, scenarios(**selling(0.1, scenarios=[change("cheap", "gas supply", "price", 0.01)])).values()
    )
    alone = Pages([cheap])
    says(alone[1], 'describe the scenario "cheap", not the base')
    says(alone.head, "Scenario cheap")
    assert [Pages([base, cheap]).rows[name][-1] for name in ("base", "cheap")] == [3800, 38_840]


def test_a_price_is_the_whole_bill():
    """876,000 kWh at 1 + 3 ct and 8,760 EUR of standing charge make 43,800 EUR, more than the pipes' 40,000."""
    fee = {"label": "fee", "source": "gas supply", "type": "grid_fee", "price": 0.03}
    found = pages(selling(0.1, sources=[GAS | {"price": 0.01, "standing_charge": 8760}], price_parts=[fee]))
    says(found[4], 'the price of "gas supply" weighs most: a change of 10 % amounts to 4,380', "gas supply 5 ct (const")


@pytest.mark.parametrize("periods", [{}, pytest.param({"periods": "2027; 2032"}, marks=pytest.mark.slow)])
def test_saving_measures_are_compared_by_the_year(periods):
    """Half the gas and 15,000 EUR of insulation, against 876,000 kWh at 6 ct."""
    insulation = {"label": "insulation", "demand": "town", "saving": 0.5, "capex": 150_000, "lifetime": 10}
    found = pages(selling(None, costs=[], measures=[insulation], settings={"reference_lcoe": 0.06} | periods))
    says(found[1], "together cost 36,900 EUR a year, against 52,600 EUR without the measures")
    says(found[2], "8.4 ct", "also bear the cost of the saving measures")
    assert "making and delivering" not in found[2]


def test_costs_that_are_only_yearly_or_cannot_be_traced():
    lights = {"label": "lights", "bus": "power", "profile": 40}
    costs = [{"label": "cables", "annual_cost": 43_800}]
    found = pages(selling(None, sources=[GAS, GRID], demands=[TOWN, lights], costs=costs))
    says(found[1], "given as a yearly cost only", "of heat costs 10.0 ct", "another product is put on the heat")


def test_missed_conditions_are_an_alert_on_the_first_page():
    wpg = {"label": "WPG", "scheme": "wpg", "buildings": 40, "network_length": 2}
    found = pages(selling(0.05, funding=[wpg, BEW | {"buildings": 10}]))
    [alert] = [text for page, text in found.alerts if page == 1]
    says(alert, 'condition of "WPG" and "BEW"', 'No money from "BEW" is counted.')
    says(found[2], "No funding is counted.")
    assert "would lack" not in found[2]


@pytest.mark.slow
def test_the_funding_gap_is_told_in_one_voice():
    """Wood costs 70,080 EUR and the pipes 40,000, which is 12.57 ct a kWh."""
    wood = {"sources": [WOOD | {"price": 0.08}], "transformers": [WOOD_BOILER | {"heat_class": "biomass"}]}
    pays = pages(selling(0.2, funding=[BEW], **wood))[2]
    says(
        pays, "pays for itself", "12.57 ct a kWh in the first year would just cover the cost. That is without the fund"
    )
    assert "is cut" not in pays
    says(pages(selling(0.1, funding=[BEW | {"gap_rate": 0.08}], **wood))[2], "over 10 years at 8 % interest")


@pytest.mark.slow
def test_analyses_are_of_the_plants_that_are_voted_on():
    """Wood at 3 ct is built. Held, 8 ct cost 70,080 + 40,100 EUR; anew, gas would take over.

    At 10 ct the operator has 87,600 - 40,100 EUR for wood, which is 5.42 ct a kWh.
    """
    wood = {"row": "wood supply", "column": "price", "low": 0.02, "high": 0.08}
    even = wood | {"type": "threshold", "figure": "profit", "target": 0}
    analyses = [
        wood | {"label": "wood price", "type": "tornado"},
        wood | {"label": "steps", "type": "sweep", "points": 2},
        even | {"label": "held", "design": "both"},
        even | {"label": "anew"},
        {"label": "failure", "type": "stress"},
    ]
    boilers = [boiler | {"annual_cost": 1} for boiler in (GAS_BOILER, WOOD_BOILER)]
    answers = outcomes_of(selling(0.1, sources=[GAS, WOOD | {"price": 0.03}], transformers=boilers, analyses=analyses))
    says(
        Pages(*answers)[4],
        "most: from 57,600 EUR a year to 110,000 EUR a year. •",
        'If the price of "wood supply" goes from 2 ct a kWh to 8 ct a kWh, the total cost goes from 57,600 EUR a year '
        "to 110,000",
        'no surplus if the price of "wood supply" is above 5.42 ct a kWh. •',
        "the operator covers its cost. This test chooses the plants anew",
        "876,000 kWh of heat a year cannot be supplied",
    )
    assert_sound(*answers)
    tornado = next(one for one in answers[1].values() if one.row.type == "tornado")
    missing = replace(tornado, points=[replace(point, meets_limits=False) for point in tornado.points])
    says(Pages(answers[0], {"wood price": missing})[4], "In 2 of the 2 runs a limit")


@pytest.mark.slow
def test_a_network_beside_other_customers(tmp_path):
    """The houses take 140,000 kWh and the town 876,000."""
    beside = {"settings": {"reference_emissions": 250}, "tables": {"demands": [TOWN]}}
    found = pages(on_the_road(tmp_path, connect="all", **beside))
    says(found[1], "Other customers take 86 % of the heat", "mean of all customers")
    nobody = pages(on_the_road(tmp_path, connect="choose", alternative_cost=0.04, **beside))
    says(nobody[1], "supplies 876,000 kWh of heat", "cannot be set against today's 250 t")
    says(nobody[3], "The heat goes to other customers")


@pytest.mark.slow
def test_two_networks_are_said_to_be_added_up(tmp_path):
    both = [network(tmp_path, label="north", buildings=HOUSES[:2]), network(tmp_path, label="south")]
    says(pages(on_the_road(tmp_path, tables={"networks": both}))[1], "for the 2 networks together")


def test_halves_are_rounded_up():
    assert (euros(1_015_000), euros(2_250_000), figure(12_250)) == ("1.02 million EUR", "2.3 million EUR", "12,300")
    assert rounded_parts([1_014_500]) == [1_015_000]


@pytest.mark.parametrize(("gap", "is_said"), [(None, True), (0.2, True), (0.02, False)])
def test_a_search_that_was_stopped_far_from_its_aim_is_named_on_the_first_page(gap, is_said):
    result = solve(**selling(0.1))
    first = Pages([replace(result, status="feasible", gap=gap)])[1]
    assert ("did not finish" in first) == is_said


def test_a_demand_that_is_only_estimated_is_named(tmp_path):
    houses = (box(90, 5, 102, 15, id="A"), box(190, 5, 202, 15, id="B"))
    says(
        pages(on_the_road(tmp_path, ROAD, houses, heat_column=None))[4],
        "demand of 2 of the buildings is only estimated",
    )


@pytest.mark.parametrize(("heat_class", "is_said"), [("conventional", True), ("renewable", False)])
def test_a_quota_of_the_law_that_a_later_year_misses_is_named(heat_class, is_said):
    tables = selling(0.1, settings={"periods": "2027; 2031"}, transformers=[GAS_BOILER | {"heat_class": heat_class}])
    assert ("From 2030, the Heat Planning Act (WPG) asks heat networks for 30 %" in pages(tables)[3]) == is_said
