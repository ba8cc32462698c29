"""What holds for every study, recomputed here from the flows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.random_studies import district
from tests.studies import solve

pytestmark = pytest.mark.usefixtures("banded")
seeds = st.integers(0, 2**32)


@given(seeds)
def test_buses_balance_and_the_ledger_equals_the_objective(seed):
    result = solve(**district(seed))
    flows = result.flows
    for bus in ("heat", "gas", "wood", "power", "river"):
        assert np.allclose(flows.xs(bus, level="to", axis=1).sum(axis=1), flows[bus].sum(axis=1), atol=1e-5)
    assert flows.min().min() >= 0
    assert result.total_cost == approx(result.objective, rel=1e-8)
    assert sum(unit.emissions for unit in result.components.values()) == approx(result.emissions)
    assert not [size for size in result.capacity.values() if 0 < size < 1e-3]


@given(seeds)
def test_limits_hold(seed):
    tables = district(seed)
    result = solve(**tables)
    value = {row["label"]: row["value"] for row in tables["limits"]}
    energy = result.energy
    renewable, wood = energy["air pump"] + energy["river pump"], energy["wood boiler"]
    total = renewable + wood + energy["gas boiler"] + 1.25 * energy["chp"]
    kilograms = sum(energy[row["label"]] * row.get("emission_factor", 0) for row in tables["sources"])
    assert (renewable + min(wood, renewable)) / total >= value["share"] - 1e-7
    assert energy["gas boiler"] / total <= value["boiler share"] + 1e-7
    assert kilograms / 1000 <= value["cap"] + 1e-5
    assert energy["local wood"] <= tables["sources"][1]["annual_limit"] + 1e-2


@pytest.mark.slow
@given(seeds, st.sampled_from([(0, 1.2), (1, 0.5), (2, 0.7)]))
def test_a_tighter_limit_costs_at_least_its_shadow_price_more(seed, change):
    """The cost is convex in a CO2 cap, so its slope bounds the rise. A share only never costs less."""
    tables, (row, factor) = district(seed), change
    before = solve(**tables)
    step = tables["limits"][row]["value"] * abs(1 - factor)
    tables["limits"][row]["value"] *= factor
    rise = before.limits["cap"].shadow_price * step if row == 2 else 0
    assert solve(**tables).total_cost >= before.total_cost + rise - 0.01
