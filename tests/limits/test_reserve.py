"""The limit n_minus_1."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from district_model import InputError, NoDesignError
from tests.studies import (
    FEED_IN,
    GAS,
    GAS_BOILER,
    GRID,
    HEAT_PUMP,
    WOOD,
    WOOD_BOILER,
    chp,
    limit,
    plant,
    solve,
    source,
    study,
)

RESERVE = [limit("n_minus_1", 1)]
BOILER = GAS_BOILER | {"annual_cost": 10}


def test_a_second_plant_covers_the_load_without_the_first():
    plants = [BOILER, WOOD_BOILER | {"annual_cost": 20}]
    result = solve((100, 40), sources=[GAS, WOOD], transformers=plants, limits=[limit("n_minus_1", 0.8)])
    assert (result.capacity["gas boiler"], result.capacity["wood boiler"]) == approx((100, 80))
    use = result.limits["limit"]
    assert (use.reached, use.shadow_price) == approx((0.8, 2000))


@pytest.mark.parametrize(("fixed", "count", "size"), [(600, 2, 200), (200, 3, 150), (100, 4, 400 / 3)])
@pytest.mark.parametrize("switched", [{}, {"min_load": 0.1}])
def test_more_units_make_the_reserve_smaller(fixed, count, size, switched):
    """n units take 100 · n / (n − 1) kW at 10 EUR, and each has its fixed cost."""
    boiler = BOILER | {"max_units": 5, "capacity_max": 500, "fixed_annual_cost": fixed} | switched
    result = solve(sources=[GAS], transformers=[boiler], limits=RESERVE)
    assert (result.count["gas boiler"], result.capacity["gas boiler"]) == approx((count, size))
    assert result.status == "optimal"


def test_solar_and_tanks_are_not_firm_and_a_heat_pump_counts_with_its_output():
    """In the cold step, the pump gives half its size. Without the boiler, it needs 120 kW for 60."""
    pump = HEAT_PUMP | {"annual_cost": 1, "source_temperature": "air", "rated_source_temperature": 10}
    result = solve(
        (60, 100),
        series={"air": (-10, 10), "sun": (1, 1)},
        sources=[GAS, GRID, source("field", "heat", profile="sun", capacity=30)],
        transformers=[BOILER, pump],
        storages=[{"label": "tank", "bus": "heat", "capacity": 1000}],
        limits=RESERVE,
    )
    assert (result.capacity["heat pump"], result.capacity["gas boiler"]) == approx((120, 100))


def test_a_chp_counts_with_its_heat():
    plants = [BOILER, chp(annual_cost=1000)]
    assert solve(sources=[GAS], exports=[FEED_IN], transformers=plants, limits=RESERVE).capacity["chp"] == approx(80)


def test_a_pump_that_preheats_needs_a_second_plant_to_lift():
    """The pump reaches half the way, so 50 kW must be left of the two boilers."""
    pump = HEAT_PUMP | {"capacity": 500, "sink_temperature": 90, "max_sink_temperature": 70, "return_temperature": 50}
    plants = [GAS_BOILER | {"capacity": 100}, pump, WOOD_BOILER | {"annual_cost": 20}]
    assert solve(sources=[GAS, GRID, WOOD], transformers=plants, limits=RESERVE).capacity["wood boiler"] == approx(50)


def test_a_plant_at_the_end_of_a_pipe_is_no_reserve_for_its_start():
    far = WOOD_BOILER | {"label": "far", "output": "north", "capacity": 500}
    plants = [BOILER, WOOD_BOILER | {"annual_cost": 20}, far, plant("pipe", "link", "heat", output="north")]
    result = solve(buses={"north": "heat"}, sources=[GAS, WOOD], transformers=plants, limits=RESERVE)
    assert result.capacity["wood boiler"] == approx(100)


@pytest.mark.parametrize("cost", [{}, {"fixed_annual_cost": 50, "capacity_max": 500}])
@pytest.mark.parametrize(("start", "end", "two_way"), [("north", "heat", None), ("heat", "north", "yes")])
def test_a_plant_on_another_bus_is_a_reserve_only_through_a_pipe_that_is_built(start, end, two_way, cost):
    """The far plant is too dear to run, so nothing but the reserve pays for the pipe."""
    far = WOOD_BOILER | {"label": "far", "output": "north", "capacity": 500, "variable_cost": 1}
    link = plant("pipe", "link", start, output=end, two_way=two_way, annual_cost=3, availability=0.8, **cost)
    result = solve(buses={"north": "heat"}, sources=[GAS, WOOD], transformers=[BOILER, far, link], limits=RESERVE)
    assert (result.capacity["gas boiler"], result.capacity["pipe"]) == approx((100, 125))


def branches(plants, buses, **tables):
    """Each of the buses takes 100 kW, and "heat" none. Two boilers are on offer there."""
    return solve(
        buses=dict.fromkeys(buses, "heat"),
        demands=[{"label": f"in {bus}", "bus": bus, "profile": "load"} for bus in buses],
        sources=[GAS, WOOD, GRID],
        transformers=[BOILER, WOOD_BOILER | {"annual_cost": 20}, *plants],
        limits=RESERVE,
        **tables,
    )


def pipe(to, **cells):
    return plant(f"to {to}", "link", "heat", output=to, **cells)


def two_on(bus):
    return [GAS_BOILER | {"label": f"{bus} {n}", "output": bus, "capacity": 500} for n in (1, 2)]


@pytest.mark.parametrize(("cells", "size"), [({}, 200), ({"capacity": 10, "two_way": "yes"}, 180)])
def test_plants_at_the_ends_of_a_star_help_its_middle_only_as_far_as_their_pipes_go(cells, size):
    plants = [pipe("b"), pipe("c", annual_cost=1), pipe("e", **cells), pipe("f", **cells), *two_on("e"), *two_on("f")]
    assert branches(plants, "bcef").capacity["wood boiler"] == approx(size)


def test_a_pipe_without_a_size_brings_nothing_while_it_is_out():
    own = [GAS_BOILER | {"label": f"b {n}", "output": "b", "annual_cost": 50} for n in (1, 2)]
    result = branches([pipe("b", outages="02.01."), *own], "b", minutes=24 * 60)
    assert (result.capacity["b 1"], result.capacity["b 2"]) == approx((100, 100))


def test_a_pump_on_a_branch_preheats_only_for_that_branch():
    pump = HEAT_PUMP | {"capacity": 500, "sink_temperature": 90, "max_sink_temperature": 70, "return_temperature": 50}
    assert branches([pipe("a"), pipe("b"), pump | {"output": "b"}], "ab").capacity["wood boiler"] == approx(150)


def test_many_branches_are_refused_only_if_they_have_plants():
    buses = [f"b{n}" for n in range(12)]
    pipes = [pipe(bus, annual_cost=1) for bus in buses]
    assert branches(pipes, buses).capacity["wood boiler"] == approx(1200)
    with pytest.raises(InputError, match="too many linked buses"):
        branches([*pipes, *(boiler for bus in buses for boiler in two_on(bus))], buses)


@pytest.mark.parametrize("seed", range(8))
def test_any_network_serves_its_load_without_any_one_plant(seed):
    """Checked by the largest flow through it."""
    random, buses = np.random.default_rng(seed), ["heat", *"abcde"]
    links = {
        (buses[random.integers(at)], bus): {
            "annual_cost": random.uniform(0, 9),
            "two_way": random.choice(["yes", "no"]),
        }
        for at, bus in enumerate(buses[1:], 1)
    }
    rows = [plant(f"to {end}", "link", start, output=end, **cells) for (start, end), cells in links.items()]
    rows += [BOILER | {"label": f"on {bus}", "output": bus} for bus in random.choice(buses[1:], 3, replace=False)]
    size = branches(rows, buses[1:]).capacity
    stands = {
        label: label[3:] if label.startswith("on ") else "heat"
        for label in size
        if label[:3] == "on " or "boiler" in label
    }
    for failing in stands:
        graph = nx.DiGraph()
        graph.add_edges_from(((bus, "loads") for bus in buses[1:]), capacity=100)
        for label in stands.keys() - {failing}:
            nx.add_path(graph, ["fuel", label, stands[label]], capacity=size[label])
        for (start, end), cells in links.items():
            ways = [(start, end), (end, start)] if cells["two_way"] == "yes" else [(start, end)]
            graph.add_edges_from(ways, capacity=size[f"to {end}"])
        assert nx.maximum_flow_value(graph, "fuel", "loads") == approx(500)


def test_a_measure_lowers_the_load_to_cover():
    measure = {"label": "insulation", "demand": "town", "saving": 0.25, "annual_cost": 1}
    plants = [BOILER, WOOD_BOILER | {"annual_cost": 20}]
    result = solve(sources=[GAS, WOOD], transformers=plants, measures=[measure], limits=RESERVE)
    assert result.capacity["wood boiler"] == approx(75)


def test_given_plants_are_told_how_much_they_cover():
    plants = [GAS_BOILER | {"capacity": 100}, WOOD_BOILER | {"capacity": 60}]
    with pytest.raises(NoDesignError, match="The nearest these plants can reach is 60 %"):
        solve(sources=[GAS, WOOD], transformers=plants, limits=RESERVE)


def test_one_plant_alone_covers_nothing():
    with pytest.raises(NoDesignError, match='No design meets "limit"'):
        solve(sources=[GAS], transformers=[BOILER], limits=RESERVE)


def test_a_firm_plant_needs_a_size():
    with pytest.raises(InputError, match='"gas boiler" has no size'):
        study(sources=[GAS], transformers=[GAS_BOILER], limits=RESERVE)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_what_trying_every_count_finds(seed):
    """Each unit is a row of its own there, so that no count is open. A CHP's heat follows its size."""
    random = np.random.default_rng(seed)
    load, air = random.uniform(40, 200, 6).tolist(), random.uniform(-12, 10, 6).tolist()
    cold = {"source_temperature": "air", "rated_source_temperature": 7}
    offers = [
        row
        | {"annual_cost": random.uniform(10, 60), "fixed_annual_cost": random.uniform(200, 2500), "capacity_max": 250}
        for row in (GAS_BOILER, HEAT_PUMP | cold)
    ]
    engine = chp(annual_cost=random.uniform(20, 150), capacity_min=10, capacity_max=90, efficiency_at_max=0.35)
    tables = {"series": {"air": air}, "sources": [GAS, GRID | {"price": 0.12}], "exports": [FEED_IN], "limits": RESERVE}
    found = solve(load, transformers=[*(row | {"max_units": 3} for row in offers), engine], **tables)
    costs = []
    for counts in product(range(4), repeat=2):
        units = [
            row | {"label": f"{row['label']} {n}"}
            for row, count in zip(offers, counts, strict=True)
            for n in range(count)
        ]
        try:
            costs.append(solve(load, transformers=[*units, engine], **tables).total_cost) if sum(counts) in (
                2,
                3,
                4,
            ) else None
        except NoDesignError:
            continue
    assert found.total_cost <= min(costs) * (1 + 3e-4)
    assert found.total_cost >= min(costs) * (1 - 3e-4) or sum(found.count[row["label"]] for row in offers) > 4
