"""The banded interior point method against numpy's dense solver and the simplex method of HiGHS."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyomo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.sparse import csr_array

from district_model import NoDesignError, optimise
from district_model.optimisation.compiled_model import CompiledModel
from district_model.solver import fast, interior
from district_model.solver.banded import barrier, factorisation, newton
from district_model.solver.banded.factorisation import Factorisation
from district_model.solver.banded.pattern import LANES, structure_of
from district_model.solver.banded.warm_up import warm_up
from district_model.solver.highs import solve_highs
from district_model.solver.presolve import presolve
from district_model.solver.problem import TIGHT, TIMELESS, Layout, LinearProblem, Solution, Status, Tolerance
from district_model.solver.stacking import Shared, Stack, Tie
from district_model.solver.stopping import Stop, StoppedError, stopping
from district_model.study.formulation import Formulation
from tests.random_studies import district, real_district
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, limit, study

seeds = st.integers(0, 2**32)


def chained(seed, steps, lags=(-3, -1, 0, 0, 0, 1)):
    """Four families of columns and three of rows, with some members missing, and a few that are timeless."""
    random = np.random.default_rng(seed)
    timeless = random.integers(0, 3, 2)
    matrix, step = np.zeros((3 * steps + timeless[0], 4 * steps + timeless[1])), np.arange(steps)
    for row, column in random.integers(0, (3, 4), (8, 2)):
        matrix[row * steps + step, column * steps + (step + random.choice(lags)) % steps] = random.normal(size=steps)
    for part in (matrix[3 * steps :], matrix[:, 4 * steps :]):
        part[:] = random.normal(size=part.shape) * (random.random(part.shape) < 0.3)
    cells = np.arange(4 * steps), np.arange(4 * steps, 7 * steps)
    columns, rows = (
        np.append(own, [TIMELESS] * more).astype(int) for own, more in zip(cells, timeless[::-1], strict=True)
    )
    has_column, has_row = random.random(len(columns)) < 0.9, random.random(len(rows)) < 0.9
    matrix = csr_array(matrix[has_row][:, has_column])
    at_rows, at_columns = np.zeros(matrix.shape[0]), np.zeros(matrix.shape[1])
    bounds = at_rows, random.integers(0, 2) + at_rows, at_columns, 1 + at_columns
    return LinearProblem(at_columns, matrix, *bounds, layout=Layout(steps, columns[has_column], rows[has_row]))


def stacked(seed, steps, count):
    """Each part's last column is the sum of two shared ones, if it is timeless."""
    parts = [chained(seed + number, steps) for number in range(count)]
    ties = [Tie(at, len(p.cost) - 1, [0, at]) for at, p in enumerate(parts) if p.layout.columns[-1] == TIMELESS]
    return Stack.of(parts, [1] * count, [Shared(1)] * count, ties).problem if count > 1 else parts[0]


@given(seeds, st.sampled_from([(9, 1), (9, 3), (40, 1), (40, 2), (LANES, 1), (LANES + 3, 1)]))
@settings(max_examples=60)
def test_the_factorisation_solves_the_newton_system(seed, shape):
    problem, random = stacked(seed, *shape), np.random.default_rng(seed)
    (rows, columns), matrix = problem.matrix.shape, problem.matrix.toarray()
    diagonal = np.repeat([1, -1], [columns, rows]) * 10 ** random.uniform(-2, 2, columns + rows)
    system = np.diag(diagonal) + np.block([[np.zeros((columns, columns)), matrix.T], [matrix, np.zeros((rows, rows))]])
    wanted = random.normal(size=columns + rows)
    factors, vector = Factorisation(structure_of(problem)), np.append(system @ wanted, 0)
    factors.factorise(np.append(diagonal, 1))
    factors.solve(vector)
    assert vector[:-1] == approx(wanted, abs=1e-7)


def test_rows_that_reach_far_in_time_have_no_pattern():
    assert structure_of(chained(0, 600, lags=(0, 250))) is None


def presolved(tables):
    problem = CompiledModel.of(Formulation.of(study(**tables)).with_options(whole_units=False)).matrices.problem
    return presolve(problem)[0]


@given(seeds, st.sampled_from([0.01, 1, 1000]))
def test_the_optimum_and_its_duals_are_those_of_the_simplex_method(seed, scale):
    problem = presolved(district(seed, steps=60, scale=scale))
    least, found = (
        problem.objective(solve_highs(problem).x),
        barrier.solve_banded(problem, Tolerance.of(problem, TIGHT)),
    )
    assert problem.violation(found.x) < 1e-7
    assert problem.objective(found.x) == approx(least, rel=1e-8)
    assert problem.dual_objective(found.x, found.duals) == approx(least, rel=1e-8)


@given(seeds)
def test_the_duals_of_a_rough_answer_are_a_true_bound(seed):
    problem = presolved(real_district(seed, days=3))
    least, found = problem.objective(solve_highs(problem).x), barrier.solve_banded(problem, Tolerance.of(problem, 5e-4))
    turnover = np.abs(problem.cost) @ found.x
    assert least - 5e-4 * turnover <= problem.dual_objective(found.x, found.duals) <= least + 1e-7 * turnover


@pytest.mark.parametrize("objective", ["grid_exchange", "smallest_connection"])
def test_costs_that_are_tiny_beside_a_first_objective_are_still_least(banded, objective):
    tables = district(3, steps=200)
    tables["settings"]["objective"] = objective
    tables["sources"][3] |= {"annual_cost": 1}
    result = optimise(study(**tables))
    assert result.method.startswith("banded")
    assert result.total_cost == approx(optimise(study(**tables), "highs").total_cost, rel=1e-5)


def test_a_tank_carries_cheap_heat_round_the_end_of_the_span(banded):
    """Gas costs 4 ct in the last of 10 steps and 8 ct in the others. 876 MWh at 4 ct need 900 kWh at 1 EUR/a."""
    tables = {"sources": [GAS | {"price": "gas"}], "transformers": [GAS_BOILER | {"efficiency": 1}]}
    tank = {"label": "tank", "bus": "heat", "annual_cost": 1}
    result = optimise(study([100] * 10, series={"gas": [0.08] * 9 + [0.04]}, storages=[tank], **tables))
    assert result.method.startswith("banded")
    assert (result.total_cost, result.capacity["tank"]) == approx((35_040 + 900, 900))


def test_a_constraint_of_the_users_own_joins_the_border(banded):
    """A quarter of 876 MWh must come from wood at 8 ct instead of 5."""

    def extend(model):
        model.local = pyomo.Constraint(expr=model.energy("wood boiler") >= 219_000)

    result = optimise(study([100] * 30, sources=[GAS, WOOD], transformers=[GAS_BOILER, WOOD_BOILER]), extend=extend)
    assert (result.method.split(",")[0], result.total_cost) == ("banded interior point", approx(43_800 + 6570))


@pytest.mark.parametrize("status", [Status.FAILED, Status.OPTIMAL])
def test_piqp_takes_over_from_a_failure_or_a_wrong_answer(banded, monkeypatch, status):
    drawn = study(**district(4))
    expected = optimise(drawn, "highs").total_cost
    monkeypatch.setattr(interior, "LARGE", 0)
    monkeypatch.setattr(fast, "LARGE", 0)
    monkeypatch.setattr(
        barrier, "solve_banded", lambda p, _: Solution(status, "", 0 * p.cost, np.zeros(len(p.row_lower)))
    )
    result = optimise(drawn)
    assert (result.method, result.total_cost) == ("PIQP, then HiGHS simplex", approx(expected))


def test_it_gives_up_soon_where_there_is_no_design(banded, monkeypatch):
    tables = district(1, steps=60)
    tables["limits"].append(limit("heat_share_max", 0, units="wood boiler, gas boiler, air pump", label="hardly any"))
    iterations, move = [], newton.move
    monkeypatch.setattr(newton, "move", lambda *arguments: iterations.append(move(*arguments)))
    problem = presolved(tables)
    assert barrier.solve_banded(problem, Tolerance.of(problem, TIGHT)).status == Status.FAILED
    assert 0 < len(iterations) < barrier.MOST_ITERATIONS / 2
    with pytest.raises(NoDesignError) as caught:
        optimise(study(**tables))
    assert caught.value.status == "infeasible"


def test_it_obeys_a_stop():
    problem = presolved(district(1))
    with pytest.raises(StoppedError), stopping(Stop(must_abort=lambda: True)):
        barrier.solve_banded(problem, Tolerance.of(problem, TIGHT))


def test_an_exact_answer_does_not_wait_for_the_compiler(banded, monkeypatch):
    monkeypatch.setattr(interior, "is_compiling", lambda: True)
    assert optimise(study(**district(2))).method.startswith("PIQP")


def test_the_warm_up_compiles_just_what_a_study_needs(banded):
    warm_up()
    assert optimise(study(**district(2, steps=60))).method.startswith("banded")
    loops = [one for module in (newton, factorisation) for one in vars(module).values() if hasattr(one, "signatures")]
    assert max(len(loop.signatures) for loop in loops) == 1


@given(seeds)
def test_the_presolve_keeps_each_column_in_its_step_and_leaves_none_fixed(seed):
    """The method takes a column or a row without room between its bounds for an equation."""
    full = CompiledModel.of(Formulation.of(study(**district(seed, steps=60)))).matrices.problem
    numbered = replace(full, guess=np.arange(len(full.cost), dtype=float))
    reduced = presolve(numbered)[0]
    assert reduced.layout.columns.tolist() == full.layout.columns[reduced.guess.astype(int)].tolist()
    assert (reduced.lower < reduced.upper).all()
    assert (np.isfinite(reduced.row_lower) | np.isfinite(reduced.row_upper)).all()
