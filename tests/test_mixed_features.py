"""What holds for every study, on seeded districts that mix the features and are long enough for the users' path."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from district_model import optimise
from district_model.solver import interior
from tests.random_studies import real_district
from tests.studies import plant, solve, study

pytestmark = pytest.mark.usefixtures("banded")
GAP = 0.01
QUICK = [25]
SEEDS = [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 6, 27, *range(40, 47)))]


@cache
def cost(seed):
    return solve(**real_district(seed)).total_cost


@pytest.mark.parametrize("seed", SEEDS)
def test_one_day_repeated_costs_the_same_at_24_and_240_steps(seed):
    assert cost(seed) == approx(solve(**real_district(seed, days=1)).total_cost, rel=GAP)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_both_interior_point_methods_give_the_same_cost(seed, monkeypatch):
    by_banded = cost(seed)
    monkeypatch.setattr(interior, "BANDED", np.inf)
    assert solve(**real_district(seed)).total_cost == approx(by_banded, rel=GAP)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_one_more_optional_plant_never_raises_the_cost(seed):
    tables, random = real_district(seed), np.random.default_rng(seed)
    sizing = {"annual_cost": random.uniform(5, 60), "capacity_max": 200, "min_load": random.uniform(0.3, 0.9)}
    tables["transformers"].append(plant("offer", "boiler", "wood", 0.9, heat_class="biomass", **sizing))
    assert solve(**tables).total_cost <= cost(seed) * (1 + GAP)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_renaming_and_reordering_rows_changes_nothing(seed):
    tables, random = real_district(seed), np.random.default_rng(seed)
    sheets = [name for name, rows in tables.items() if isinstance(rows, list) and name != "load"]
    labels = [row["label"] for sheet in sheets for row in tables[sheet]]
    names = {label: f"Anlage {number}" for label, number in zip(labels, random.permutation(len(labels)), strict=True)}

    def renamed(column, value):
        names_units = column in ("label", "unit", "units", "demand", "export", "connection", "operating_aid")
        return ", ".join(names[label] for label in value.split(", ")) if names_units else value

    for sheet in sheets:
        rows = [{column: renamed(column, value) for column, value in row.items()} for row in tables[sheet]]
        tables[sheet] = [rows[at] for at in random.permutation(len(rows))]
    assert solve(**tables).total_cost == approx(cost(seed), rel=GAP)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("bus", "demand"), [("heat", 0), ("power", 2)])
@pytest.mark.slow
def test_splitting_a_bus_by_a_lossless_link_changes_nothing(seed, bus, demand):
    tables = real_district(seed)
    tables["buses"]["beyond"] = "heat" if bus == "heat" else "electricity"
    tables["demands"][demand]["bus"] = "beyond"
    tables["transformers"].append({"label": "pipe", "type": "link", "input": bus, "output": "beyond"})
    assert solve(**tables).total_cost == approx(cost(seed), rel=GAP)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_draft_is_a_working_design_that_beats_no_bound(seed):
    drawn = real_district(seed)
    draft, short = optimise(study(**drawn), draft=True), solve(**real_district(seed, days=1))
    assert draft.status == "draft"
    assert short.total_cost * (1 - short.gap - GAP) <= draft.total_cost <= 1.15 * short.total_cost
