"""Plants as they are sold."""

import signal
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from district_model import optimise
from district_model.analysis.questions import answer
from district_model.execution.runs import Options
from district_model.optimisation.sizing import search
from district_model.study.formulation import Formulation
from tests.random_studies import district
from tests.studies import FEED_IN, GAS, GAS_BOILER, WOOD_BOILER, chp, limit, solve, source, study

CHIPS = source("chips", "wood", 0.02)


def with_wood(wood, load=(100, 100), **tables):
    """Against a free gas boiler, each kW of wood that runs all year saves 262.80 EUR/a."""
    return study(load, sources=[GAS, CHIPS], transformers=[GAS_BOILER, WOOD_BOILER | wood], **tables)


@pytest.mark.parametrize("solver", ["fast", "highs", "cbc"])
@pytest.mark.parametrize(
    ("wood", "size", "cost"),
    [
        ({"capacity_min": 200}, 200, 17_520 + 20_000),
        ({"capacity_min": 300}, 0, 43_800),
        ({"fixed_annual_cost": 16_000}, 100, 17_520 + 26_000),
        ({"fixed_annual_cost": 17_000}, 0, 43_800),
        ({"capacity_min": 30, "capacity_max": 30, "max_units": 9}, 90, 43_800 - 90 * 162.8),
        ({"capacity_max": 45, "max_units": 9, "fixed_annual_cost": 1000}, 100, 17_520 + 13_000),
    ],
)
def test_a_plant_is_built_whole_or_not_at_all(wood, size, cost, solver):
    result = optimise(with_wood({"annual_cost": 100} | wood), solver)
    assert (result.status, result.capacity["wood boiler"], result.total_cost) == ("optimal", approx(size), approx(cost))


def test_a_plant_is_priced_on_the_true_curve():
    """From 400 EUR at 10 kW to 40 at 1,000, the price falls with the root of the size: 126.49 at 100 kW."""
    curve = {"capacity_min": 10, "capacity_max": 1000, "annual_cost": 400, "annual_cost_at_max": 40}
    assert optimise(with_wood(curve)).total_cost == approx(17_520 + 12_649.11)
    assert optimise(with_wood(curve | {"capacity": 250})).total_cost == approx(17_520 + 250 * 80)


def test_capex_its_fixed_part_and_its_grant_follow_the_curve():
    """2 x 50 kW at 2,000 EUR/kW, plus 2 x 5,000: 210,000 EUR over 20 years without interest, half of it granted."""
    curve = {"capacity_min": 12.5, "capacity_max": 50, "max_units": 3, "capex": 4000, "capex_at_max": 2000}
    grant = {"label": "aid", "scheme": "grant", "unit": "wood boiler", "rate": 0.5}
    result = optimise(
        with_wood(curve | {"fixed_capex": 5000, "lifetime": 20}, funding=[grant], settings={"interest_rate": 0})
    )
    assert (result.count["wood boiler"], result.investment, result.funding["aid"]) == (2, approx(210_000), approx(5250))


def test_the_efficiency_is_that_of_the_chosen_size():
    """Halfway between 10 and 1,000 kW on the power law, the efficiency is the geometric mean of 0.64 and 1."""
    curve = {"capacity_min": 10, "capacity_max": 1000, "annual_cost": 100, "efficiency": 0.64, "efficiency_at_max": 1}
    result = optimise(with_wood(curve))
    assert (result.capacity["wood boiler"], result.energy["chips"]) == approx((100, 876_000 / 0.8), rel=1e-3)


@pytest.mark.slow
def test_a_limit_that_only_a_far_larger_plant_is_efficient_enough_for():
    """225 t take an efficiency of 175.2 / 225, which the curve reaches at 876 kW. Nothing else pays for that size."""
    curve = {"annual_cost": 1, "capacity_min": 100, "capacity_max": 1000, "efficiency": 0.5, "efficiency_at_max": 0.8}
    result = solve(sources=[GAS | {"price": 0}], transformers=[GAS_BOILER | curve], limits=[limit("co2", 225)])
    assert result.capacity["gas boiler"] == approx(876, rel=0.02)


def test_at_most_one_of_a_group_is_built():
    """Both together would cover 100 kW with wood. Alone, 70 kW at 100 EUR save more than 50 kW at 50."""
    small = WOOD_BOILER | {"label": "small", "annual_cost": 50, "capacity_max": 50}
    large = WOOD_BOILER | {"label": "large", "annual_cost": 100, "capacity_max": 70}
    result = solve(
        sources=[GAS, CHIPS],
        transformers=[GAS_BOILER, small, large],
        limits=[limit("max_built", 1, units="small, large")],
    )
    assert (result.capacity["small"], result.capacity["large"], result.limits["limit"].reached) == (0, approx(70), 1)


def test_a_roof_goes_to_what_earns_most_on_it():
    """A m² of PV earns 0.2 kW x (350.4 - 100) = 50.08 EUR. Solar heat earns 0.5 kW x (438 - 100) and gets 200 m²."""
    pv = source("pv", "power", profile=1, annual_cost=100, footprint=5)
    solar = source("solar", "heat", profile=1, annual_cost=100, footprint=2)
    roof = limit("shared_resource", 500, units="pv, solar")
    result = solve(sources=[GAS, pv, solar], transformers=[GAS_BOILER], exports=[FEED_IN], limits=[roof])
    assert (result.capacity["solar"], result.capacity["pv"]) == approx((100, 60))
    assert result.limits["limit"].shadow_price == approx(50.08)


@pytest.fixture(params=["short", "as for a year"])
def search_path(request, monkeypatch):
    """A year's nodes are solved roughly, by the banded method, and two at a time."""
    if request.param == "as for a year":
        request.getfixturevalue("banded")
        monkeypatch.setattr(search, "LARGE", 0)
        monkeypatch.setattr(search, "SINGLE_MODELS", 1)


@pytest.mark.slow
@pytest.mark.usefixtures("search_path")
@given(st.integers(0, 2**32))
@settings(max_examples=12)
def test_the_search_is_as_good_as_trying_every_size(seed):
    """Without storage, plants run in the order of their cost, so numpy can price a fine grid of all designs."""
    random = np.random.default_rng(seed)
    load, revenue = random.uniform(50, 900, 8), random.uniform(0.06, 0.13)
    dear, cheap, fixed = random.uniform(200, 500), random.uniform(60, 120), random.uniform(0, 5000)
    engine = chp(capacity_min=20, capacity_max=300, max_units=2, annual_cost=dear, annual_cost_at_max=cheap)
    engine |= {
        "efficiency": 0.55,
        "efficiency_at_max": 0.45,
        "electrical_efficiency": 0.33,
        "electrical_efficiency_at_max": 0.42,
    }
    wood = WOOD_BOILER | {"capacity_min": 150, "capacity_max": 500, "annual_cost": 150, "fixed_annual_cost": fixed}
    result = solve(
        load.tolist(),
        sources=[GAS, CHIPS],
        transformers=[GAS_BOILER, engine, wood],
        exports=[FEED_IN | {"revenue": revenue}],
    )

    def cost(count, size, wood_size):
        place = np.log(size / 20) / np.log(300 / 20)
        thermal, electrical, price = (a * (b / a) ** place for a, b in ((0.55, 0.45), (0.33, 0.42), (dear, cheap)))
        offers = [
            (0.05, np.inf),
            (0.02, wood_size),
            ((0.05 - revenue * electrical) / thermal, count * size * thermal / electrical),
        ]
        left, total = load, count * size * price + 150 * wood_size + fixed * (wood_size > 0)
        for heat_price, most in sorted(offers):
            total += heat_price * np.minimum(left, most).mean() * 8760
            left = np.maximum(left - most, 0)
        return total

    least = min(
        cost(*design) for design in product(range(3), np.geomspace(20, 300, 50), [0, *np.linspace(150, 500, 36)])
    )
    count = result.count["chp"]
    assert result.total_cost == approx(
        cost(count, result.capacity["chp"] / count if count else 20, result.capacity["wood boiler"])
    )
    assert result.total_cost - result.gap * abs(result.total_cost) <= least + 0.5
    assert result.gap <= 0.01
    assert (result.status == "optimal") == (result.gap <= 1.001e-4)


def curved_district(steps=48):
    tables = district(5, steps)
    tables["transformers"][2] |= {
        "capacity_min": 10,
        "capacity_max": 2000,
        "annual_cost": 300,
        "annual_cost_at_max": 30,
    }
    tables["transformers"][4] |= {"capacity_min": 5, "capacity_max": 900, "annual_cost": 400, "annual_cost_at_max": 60}
    return study(**tables)


@pytest.mark.slow
def test_a_long_search_solves_two_nodes_at_once_and_ends_within_its_gap(monkeypatch):
    alone, at_once, solve_all = optimise(curved_district()), [], search.side_by_side
    monkeypatch.setattr(search, "LARGE", 0)
    monkeypatch.setattr(search, "SINGLE_MODELS", 1)
    monkeypatch.setattr(search, "side_by_side", lambda calls: at_once.append(len(calls)) or solve_all(calls))
    paired = optimise(curved_district())
    assert max(at_once) == 2
    assert paired.total_cost * (1 - paired.gap) <= alone.total_cost * (1 + 1e-9)
    assert paired.total_cost == approx(alone.total_cost, rel=0.01)


@pytest.mark.slow
def test_a_time_limit_gives_the_best_design_so_far_with_a_true_gap():
    hurried, patient = optimise(curved_district(), time_limit=0), optimise(curved_district())
    assert hurried.status == "feasible"
    assert hurried.total_cost * (1 - hurried.gap) <= patient.total_cost <= hurried.total_cost + 1e-6
    assert any("stopped early" in warning for warning in hurried.warnings)


def test_ctrl_c_keeps_the_best_design_and_skips_the_other_scenarios():
    def press_once(scenario, doing):
        if "searching" in doing:
            signal.raise_signal(signal.SIGINT)
            options.interrupted.wait(10)

    options = Options(progress=press_once, fresh=True)
    other = Formulation.of(curved_district()).with_options(whole_units=False)
    (first, second), _ = answer({"one": curved_district(), "two": other}, options)
    assert (first.status, second.status) == ("feasible", "skipped")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("curved", [False, True])
def test_a_draft_is_marked_and_serves_every_real_step(curved):
    wood = {"annual_cost": 100} | (
        {"capacity_min": 10, "capacity_max": 500, "annual_cost_at_max": 80} if curved else {}
    )
    load = (100 + 60 * np.sin(np.arange(2190) / 300) + 20 * np.sin(np.arange(2190))).tolist()
    plants = [GAS_BOILER | {"annual_cost": 10}, WOOD_BOILER | wood]
    year = study(load, minutes=240, sources=[GAS, CHIPS], transformers=plants)
    sketch, full = optimise(year, draft=True), optimise(year)
    assert (sketch.status, sketch.gap) == ("draft", None)
    assert sketch.flows["heat", "town"].tolist() == approx(load)
    assert full.total_cost * (1 - full.gap) <= sketch.total_cost <= full.total_cost * 1.02
    assert "draft" in sketch.warnings[0]


def test_cost_still_decides_among_designs_with_the_smallest_connection():
    """The lights need 1,000 kW either way. 100 kW of the plain boiler cost 2,500 EUR/a, of the other 51,000."""
    dear = GAS_BOILER | {"annual_cost": 10, "fixed_annual_cost": 50_000, "capacity_max": 10_000}
    result = solve(
        settings={"objective": "smallest_connection"},
        demands=[
            {"label": "town", "bus": "heat", "profile": 100},
            {"label": "lights", "bus": "power", "profile": 1000},
        ],
        sources=[GAS, source("grid", "power", 0.3, annual_cost=10)],
        transformers=[dear, GAS_BOILER | {"label": "plain", "annual_cost": 25}],
    )
    assert result.total_cost == approx(43_800 + 2500 + 2_628_000 + 10_000)


def test_a_unit_may_cost_only_for_being_built():
    assert solve(sources=[GAS | {"fixed_annual_cost": 5}], transformers=[GAS_BOILER]).total_cost == approx(43_805)
