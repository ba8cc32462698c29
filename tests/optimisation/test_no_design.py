"""A study without a design says why. All figures follow from 100 kW for 8760 h."""

import pytest
from pytest import approx

from district_model import NoDesignError, optimise
from district_model.optimisation.job import Job
from district_model.optimisation.sizing.search import Search
from district_model.solver import fast, interior
from district_model.study.formulation import Formulation
from tests.random_studies import district
from tests.studies import BASIC, FEED_IN, GAS, GAS_BOILER, GRID, WOOD, WOOD_BOILER, chp, limit, plant, source, study

BOTH = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER, WOOD_BOILER | {"capacity": 60}]}


@pytest.fixture(params=["fast", "fast, as for a year", "highs", "cbc"])
def failure(request, monkeypatch):
    if "year" in request.param:
        request.getfixturevalue("banded")
        monkeypatch.setattr(fast, "LARGE", 0)
        monkeypatch.setattr(interior, "LARGE", 0)

    def run(*arguments, **tables):
        with pytest.raises(NoDesignError) as caught:
            optimise(study(*arguments, **tables), request.param.split(",")[0])
        return f"{caught.value.status}: {caught.value}"

    return run


def test_a_short_bus_is_named_with_when_and_how_much(failure):
    assert failure([100, 250, 100, 210], sources=[GAS], transformers=[GAS_BOILER | {"capacity": 200}]) == (
        'infeasible: The bus "heat" is short by 131,400 kWh/a in 2 h between 2021-01-01 01:00 and 2021-01-01 04:00, '
        "by up to 50 kW at 2021-01-01 01:00. "
        'At that time, "gas boiler" can give no more. Allow a larger size, or add a plant.'
    )


def test_a_bus_without_any_supply(failure):
    assert 'The bus "heat" is short by 876,000 kWh/a' in failure(sources=[GAS])


def test_a_potential_that_is_used_up(failure):
    message = failure(sources=[GAS | {"annual_limit": 800_000}], transformers=[GAS_BOILER])
    assert "short by 76,000 kWh/a" in message
    assert 'annual_limit of "gas supply" is used up' in message


def test_a_limit_out_of_reach_gets_the_nearest_value(failure):
    """Gas must give 40 kW: 70.08 t/a. The other limit is not to blame."""
    limits = [limit("renewable_share", 0.1, label="share"), limit("co2", 30, label="CO2 cap")]
    assert failure(**BOTH, limits=limits) == (
        'infeasible: No design meets "CO2 cap" (30 t/a). The nearest these plants can reach is 70.08 t/a.'
    )
    assert "The nearest these plants can reach is 60 %." in failure(**BOTH, limits=[limit("renewable_share", 0.9)])


def test_the_nearest_value_knows_that_a_small_plant_may_do_better(failure):
    """100 kW at 0.8 emit 219 t/a. With the largest one's efficiency, it would be 350.4."""
    curve = {"annual_cost": 1, "capacity_min": 100, "capacity_max": 1000, "efficiency": 0.8, "efficiency_at_max": 0.5}
    assert "can reach is about 219 t/a" in failure(
        sources=[GAS], transformers=[GAS_BOILER | curve], limits=[limit("co2", 30)]
    )


def test_a_share_where_nothing_renewable_is_offered(failure):
    assert "can reach is 0 %" in failure(**BASIC, limits=[limit("renewable_share", 0.5)])


def test_two_limits_in_conflict(failure):
    limits = [limit("co2", 87.6, label="cap"), limit("heat_share_max", 0.25, label="wood share", units="wood boiler")]
    assert failure(**BOTH, limits=limits) == (
        'infeasible: No design meets "cap" (87.6 t/a) and "wood share" (25 %) together. '
        'Ease "cap" to 131.4 t/a; or "wood share" to 50 %.'
    )


def test_a_group_that_needs_more_plants(failure):
    boilers = [GAS_BOILER | {"label": name, "annual_cost": 1, "capacity_max": 60} for name in "abc"]
    message = failure(sources=[GAS], transformers=boilers, limits=[limit("max_built", 1, units="a, b, c")])
    assert 'It takes at least 2 of "a", "b", "c".' in message


def test_a_plant_too_large_for_its_site(failure):
    boiler = GAS_BOILER | {"annual_cost": 1, "capacity_min": 500}
    message = failure(sources=[GAS], transformers=[boiler], limits=[limit("shared_resource", 200, units="gas boiler")])
    assert '"limit" (200) with plants of the sizes on offer' in message


def test_the_loop_that_earns_without_limit_is_named(failure):
    tables = {"sources": [GAS, GRID], "transformers": [GAS_BOILER], "series": {"market": [0.1, 0.4]}}
    message = failure(**tables, exports=[FEED_IN | {"revenue": "market"}])
    assert message.startswith(
        'unbounded: This earns without limit, first at 2021-01-01 01:00: "grid" → "power" → "feed-in".'
    )


def test_a_plant_that_pays_at_any_size_is_named(failure):
    exports = [FEED_IN | {"revenue": 0.2}, {"label": "cooler", "bus": "heat"}]
    message = failure(sources=[GAS], transformers=[chp(annual_cost=100, capacity_min=50)], exports=exports)
    assert message.startswith("unbounded")
    assert '"gas supply" → "gas" → "chp" → "power" → "feed-in"' in message


@pytest.mark.parametrize("peak_kw", [5, 500_000])
@pytest.mark.parametrize("path", ["PIQP", "HiGHS"])
def test_a_house_and_a_city_cost_the_same_for_each_kwh(peak_kw, path, monkeypatch):
    expected = optimise(study(**district(7, steps=96)), "highs")
    if path == "HiGHS":
        monkeypatch.setattr(fast, "crossover", lambda problem, optimum: None)
    result = optimise(study(**district(7, steps=96, scale=peak_kw / 500)))
    assert result.method.startswith(path)
    assert result.lcoe == approx(expected.lcoe, rel=1e-6)


def test_a_house_beside_a_city_is_served_exactly():
    """A hundred-thousandth of the city's load, at 30 ct, with a penalty price beside it."""
    demands = [{"label": "town", "bus": "heat", "profile": "load"}, {"label": "house", "bus": "far", "profile": 5}]
    rod = plant("rod", "p2h", "power", output="far", annual_cost=20)
    sources = [GAS, GRID, source("emergency", "far", 1e4)]
    plants = [GAS_BOILER | {"annual_cost": 10}, rod]
    result = optimise(study([5e5, 1e5], buses={"far": "heat"}, demands=demands, sources=sources, transformers=plants))
    assert result.capacity == approx({"gas boiler": 5e5, "rod": 5})
    assert result.total_cost == approx(3e5 * 438 + 5e6 + 5 * 2628 + 100, abs=0.5)


@pytest.mark.parametrize(("cap", "status"), [(100, "infeasible"), (200, "optimal")])
def test_one_proof_rules_out_all_efficiencies_but_none_that_would_do(cap, status, monkeypatch):
    """The smallest boiler, at 90 %, emits 194.7 t/a. The search starts with the largest, which emits 206.1."""
    monkeypatch.setattr(fast, "LARGE", 0)
    curve = {"efficiency": 0.9, "efficiency_at_max": 0.85, "capacity_min": 100, "capacity_max": 1000, "annual_cost": 1}
    tight = study(sources=[GAS], transformers=[GAS_BOILER | curve], limits=[limit("co2", cap)])
    search = Search(Formulation.of(tight), Job()).run()
    assert (search.is_exhausted and search._models == 1) == (status == "infeasible")
    assert (search.best is not None) == (status == "optimal")
