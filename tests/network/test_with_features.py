"""A network in analyses, and on seeded maps in seeded districts that mix the other features."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from district_model import analyse, optimise, write_html, write_report
from district_model.network.schema import INVESTMENTS, Part
from tests.maps import geojson, on_the_road, random_map
from tests.random_studies import district, district_over_the_years, real_district
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, solve, study

SEEDS = (0, 6, 25, 27, 40, 41)
AS_SOLD = partial(real_district, days=1)


def finding(tables, **request):
    (found,) = analyse(study(**tables), request, workers=1).values()
    assert found.message is None
    return found


def test_a_sweep_lays_out_anew_or_holds_the_network(tmp_path):
    """At 13 ct, nobody is worth connecting. The network that is held then saves 2,400 EUR for 5,200 of pipe."""
    request = {"type": "sweep", "row": "gas supply", "column": "price", "values": [0.05, 0.13]}
    points = finding(on_the_road(tmp_path, connect="choose"), **request, figure="network_saving").points
    assert {(one.design, one.value): (one.connected, round(one.figure)) for one in points} == {
        ("anew", 0.05): (2, 6800),
        ("anew", 0.13): (0, 0),
        ("held", 0.05): (2, 6800),
        ("held", 0.13): (2, -2800),
    }


def test_a_held_pipe_that_is_overloaded_is_named(tmp_path):
    """At a spread of 5 K, 40 kW flow through the small pipe at 3 m/s."""
    request = {"type": "sweep", "row": "net", "column": "supply_temperature", "values": [55, 80], "design": "held"}
    cool, warm = finding(on_the_road(tmp_path), **request).points
    assert (cool.overloaded, warm.overloaded) == (["net"], [])


def test_a_build_out_has_pipes_for_its_last_stage(tmp_path):
    """Half of the houses would do with the small pipe throughout, for 400,000 EUR."""
    changes = [{"scenario": "all", "label": "net", "column": "connection_rate", "value": 1}]
    tables = on_the_road(tmp_path, connection_rate=0.5, tables={"scenarios": changes})
    first, last = finding(tables, type="build_out", scenarios="base, all", years=[2030, 2035]).points
    assert (first.investment, last.investment, last.overloaded) == (approx(423_000), approx(3000), [])


def test_a_threshold_finds_the_cost_from_which_the_network_pays(tmp_path):
    """28,300 EUR for 140 MWh."""
    request = {"type": "threshold", "row": "net", "column": "alternative_cost", "low": 0.1, "high": 0.3, "target": 0}
    found = finding(on_the_road(tmp_path), **request, figure="network_saving")
    assert found.answer["anew"] == approx(28_300 / 140_000, rel=2e-3)


def test_a_front_keeps_the_buildings(tmp_path):
    """Wood at 14 ct would not be worth B's pipe, and a smaller network would meet any cap on CO2."""
    tables = {"sources": [GAS, WOOD | {"price": 0.14}], "transformers": [GAS_BOILER, WOOD_BOILER]}
    (point,) = finding(on_the_road(tmp_path, connect="choose", tables=tables), type="front", values=[0]).points
    assert (point.connected, point.total_cost) == (2, approx(5200 + 16_800))


def test_a_held_network_refuses_another_map(tmp_path):
    changes = [{"scenario": "less", "label": "net", "column": "never_connect", "value": "C"}]
    base = study(**on_the_road(tmp_path, tables={"scenarios": changes}))
    (found,) = analyse(base, {"type": "stress", "scenarios": "less"}, workers=1).values()
    assert "another map" in found.message


def with_a_map(tables, seed, folder, **cells):
    streets, buildings = random_map(np.random.default_rng(seed))
    files = {"streets": geojson(folder / "s.json", *streets), "buildings": geojson(folder / "b.json", *buildings)}
    row = {"label": "net", "bus": "heat", "plant": "500000; 5600000", "heat_column": "heat", "profile": "load"}
    row |= {"connect": "choose", "alternative_cost": 0.17, "terrain": "unpaved", "street_factors": "surface=sett: 1.3"}
    return tables | {"networks": [row | files | cells]}


@pytest.mark.usefixtures("banded")
@pytest.mark.parametrize(
    ("drawn", "seed"),
    [(district, 1), (district, 2), *(pytest.param(AS_SOLD, seed, marks=pytest.mark.slow) for seed in SEEDS)],
)
def test_a_network_costs_what_its_rows_would_if_they_were_typed(drawn, seed, tmp_path):
    result = solve(**with_a_map(drawn(seed), seed, tmp_path))
    own, tables = (
        result.networks["net"],
        {"demands": [{"label": "town", "bus": "heat", "profile": "load"}]} | drawn(seed),
    )
    assert own.connected
    assert (own.design.gradient.max() <= 150, own.design.velocity.max() <= 2.5, 0 <= own.gap < 0.1) == (True,) * 3
    for label in ("net", Part.LOSSES.of("net"), Part.PUMPS.of("net")):
        demand, name = result.study.components[label], label.replace("net", "typed")
        tables["series"][name] = demand.load(result.study).tolist()
        tables["demands"].append({"label": name + " load", "bus": demand.bus, "profile": name, "loss": demand.loss})
    items = [item for item in result.study.costs if item.label in {part.of("net") for part in INVESTMENTS}]
    cells = ("label", "capex", "lifetime", "maintenance")
    tables["costs"] = [*tables.get("costs", []), *({name: getattr(item, name) for name in cells} for item in items)]
    assert solve(**tables).total_cost == approx(result.total_cost, rel=max(0.01, result.gap))


@pytest.mark.slow
@pytest.mark.usefixtures("banded")
@pytest.mark.parametrize("seed", SEEDS)
def test_choosing_is_no_dearer_than_connecting_all(seed, tmp_path):
    chosen, every = (
        solve(**with_a_map(real_district(seed, days=1), seed, tmp_path, connect=mode)) for mode in ("choose", "all")
    )
    assert chosen.network_saving >= every.network_saving - 0.02 * every.total_cost


@pytest.mark.slow
@pytest.mark.usefixtures("banded")
@pytest.mark.parametrize("seed", [14, 18, 28])
def test_in_periods_the_network_and_the_ledger_agree(seed, tmp_path):
    cells = {"connection_rate": "2028: 0.6; 2029: 0.9", "price": 0.14, "base_fee": 300, "alternative_cost": 0.25}
    result = optimise(study(**with_a_map(district_over_the_years(seed), seed, tmp_path, **cells)))
    own, last = result.networks["net"], result.periods[-1]
    assert (last.energy["net"], last.energy["net (losses)"], last.energy["net (pumps)"]) == approx(
        (own.heat, own.losses, own.pump_energy), rel=1e-4
    )
    assert result.periods[0].energy["net"] == approx(own.heat * 0.6 / 0.9)
    assert sum(one.investment for one in result.purchases if one.label.startswith("net (")) == approx(own.investment)
    assert write_report(result, tmp_path / "report.xlsx").exists()
    assert write_html(result, tmp_path / "report.html").exists()
