import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pyomo.environ as pyomo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from district_model import NoDesignError, build_model, optimise
from district_model.optimisation.compiled_model import CompiledModel
from district_model.solver import crossover, interior
from district_model.solver.compile import compile_model
from district_model.solver.highs import solve_highs
from district_model.solver.presolve import presolve
from district_model.solver.problem import LinearProblem, Solution, Status
from district_model.solver.time_expansion import Expanded, NotRepeatingError, expand, probes
from district_model.study.formulation import Formulation
from tests.random_studies import district, real_district
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, save, study

seeds = st.integers(0, 2**32)


@pytest.mark.cbc
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_three_solvers_agree(seed):
    results = [optimise(study(**district(seed, steps=72)), solver) for solver in ("fast", "highs", "cbc")]
    assert results[0].method.startswith("PIQP")
    for other in results[1:]:
        assert other.total_cost == approx(results[0].total_cost, rel=1e-6)
        assert other.capacity == approx(results[0].capacity, rel=1e-4, abs=1e-3)
        assert other.limits["share"].shadow_price == approx(results[0].limits["share"].shadow_price, rel=1e-3)


@pytest.mark.parametrize(("least", "status"), [(5.0, Status.OPTIMAL), (5.1, Status.INFEASIBLE)])
def test_a_row_of_fixed_columns_that_cannot_hold_is_seen_at_once(least, status):
    """2 + 3 ≥ least, beside a row that is free."""
    matrix = csr_array(np.array([[1.0, 1, 0, 0], [0, 0, 1, 2]]))
    bounds = np.array([[least, 1], [np.inf, np.inf]]), np.array([[2.0, 3, 0, 0], [2, 3, 9, 9]])
    first = next(interior.interior_points(LinearProblem(np.ones(4), matrix, *bounds[0], *bounds[1]), 1e-9))
    assert first.status == status


def test_a_sample_that_is_not_linear_in_its_series_is_refused():
    model = pyomo.ConcreteModel()
    values = probes(1)[0]
    model.x = pyomo.Var(range(len(values)))
    model.floor = pyomo.Constraint(range(len(values)), rule=lambda m, step: m.x[step] >= values[step] ** 2)
    model.cost = pyomo.Objective(expr=sum(model.x.values()))
    with pytest.raises(NotRepeatingError):
        expand(compile_model(model), np.arange(20.0)[None])


@given(seeds)
@settings(max_examples=150)
def test_presolve_keeps_the_optimum_and_recovers_optimal_duals(seed):
    random = np.random.default_rng(seed)
    matrix = csr_array(random.integers(-3, 4, (9, 12)) * (random.random((9, 12)) < 0.22), dtype=float)
    inside = random.integers(0, 5, 12).astype(float)
    below, above = (random.integers(0, 3, 9) * (random.random(9) < 0.5) for _ in range(2))
    upper = inside + random.integers(0, 4, 12)
    p = LinearProblem(
        random.normal(size=12), matrix, matrix @ inside - below, matrix @ inside + above, np.zeros(12), upper
    )
    expected = milp(p.cost, constraints=LinearConstraint(matrix, p.row_lower, p.row_upper), bounds=Bounds(0, upper)).fun

    reduced, undo = presolve(p)
    solution = solve_highs(reduced)
    x, duals = undo(solution.x, solution.duals)
    assert p.violation(x) < 1e-9
    assert p.objective(x) == approx(expected, abs=1e-7)
    dual_objective = (
        duals @ np.where(duals > 0, p.row_lower, p.row_upper) + np.minimum(p.reduced_cost(duals), 0) @ upper
    )
    assert dual_objective == approx(expected, abs=1e-7)


@pytest.mark.parametrize("answer", ["gives up", "wrong"])
def test_highs_takes_over_where_piqp_fails(monkeypatch, answer):
    drawn = study(**district(4))
    expected = optimise(drawn).total_cost  # by PIQP

    def broken(problem, *_):
        status = Status.FAILED if answer == "gives up" else Status.OPTIMAL
        return Solution(status, "PIQP", np.zeros(len(problem.cost)), np.zeros(len(problem.row_lower)))

    monkeypatch.setattr(interior, "solve_piqp", broken)
    result = optimise(drawn)
    assert (result.method, result.total_cost) == ("HiGHS", approx(expected))


@pytest.mark.parametrize("solver", ["fast", "highs", "cbc"])
def test_a_constraint_of_the_users_own(solver):
    """A quarter of 876 MWh must come from wood at 8 ct instead of 5."""

    def extend(model):
        model.local = pyomo.Constraint(expr=model.energy("wood boiler") >= 219_000)

    both = study(sources=[GAS, WOOD], transformers=[GAS_BOILER, WOOD_BOILER])
    assert optimise(both, solver, extend=extend).total_cost == approx(43_800 + 6570)


def test_a_cost_that_is_not_in_the_ledger_fails_the_audit():
    def extend(model):
        model.objective.expr += model.energy("gas boiler", 0.01)

    with pytest.raises(NoDesignError, match="the ledger adds up to 43,800"):
        optimise(study(sources=[GAS], transformers=[GAS_BOILER]), extend=extend)


def test_only_a_long_family_far_beyond_the_prescribed_values_counts_as_wide():
    ones, upper = np.ones(3000), np.repeat([1e3, 1e7], 1500)
    problem = LinearProblem(ones, csr_array(ones[None]), np.array([500.0]), np.array([500.0]), 0 * ones, upper)
    assert problem.wide.tolist() == [False] * 1500 + [True] * 1500
    assert not replace(problem, row_lower=np.zeros(1)).wide.any()


@pytest.mark.slow
def test_equal_optima_are_chosen_alike_in_every_process(tmp_path):
    twins = [GAS_BOILER | {"label": f"boiler {number}", "annual_cost": 10} for number in range(4)]
    path = save(tmp_path / "twins.xlsx", grids([100, 300, 200], sources=[GAS], transformers=twins))
    command = [sys.executable, "-m", "district_model", "run", path, "--json"]
    runs = [
        subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHASHSEED": s}, check=True) for s in "123"
    ]
    assert len({run.stdout for run in runs}) == 1
    assert sum(json.loads(runs[0].stdout)["scenarios"]["base"]["capacity"].values()) == approx(300)


def test_a_size_that_is_not_built_stays_out_of_the_crossover_of_a_wide_problem(monkeypatch):
    """Left in, it ties all steps together, and the simplex method takes minutes for a year."""
    steps = 1500  # in each, a plant within its size and a free, wide source serve 500 kW
    unit, size = np.eye(steps), np.ones((steps, 1))
    matrix = csr_array(np.block([[unit, unit, 0 * size], [unit, 0 * unit, -size]]))
    rows = np.repeat([500, -np.inf], steps), np.repeat([500.0, 0], steps)
    upper = np.repeat([1e3, 1e7, 1e3], [steps, steps, 1])
    problem = LinearProblem(np.repeat([0, 0, 1.0], [steps, steps, 1]), matrix, *rows, 0 * upper, upper)
    assert problem.wide.any()
    near = Solution(Status.OPTIMAL, "", np.repeat([0, 500, 1e-5], [steps, steps, 1]), np.zeros(2 * steps))
    faces = []
    monkeypatch.setattr(crossover, "presolve", lambda face: faces.append(face) or presolve(face))
    assert crossover.crossover(problem, near).x[-1] == 0
    assert [face.upper[-1] for face in faces] == [0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 16])
@pytest.mark.parametrize("whole_units", [False, True])
def test_time_expansion_gives_the_matrices_of_units_and_circuits_that_are_switched(seed, whole_units):
    solved = optimise(study(**real_district(seed, days=1))).study
    drawn = solved.with_options(linearisations={}, whole_units=whole_units)
    expanded, full = CompiledModel.of(Formulation.of(drawn)).matrices, compile_model(build_model(drawn))
    assert (type(expanded), bool(drawn.options.circuits)) == (Expanded, True)
    costs = [solve_highs(replace(matrices.problem, integer=None)) for matrices in (expanded, full)]
    assert expanded.problem.objective(costs[0].x) == approx(full.problem.objective(costs[1].x))


def test_rows_of_switches_do_not_set_the_scale():
    """A load of 500 kW beside the row open + closed = 1. At a scale of 1, a year takes ten times as long."""
    rows = csr_array(np.array([[1.0, -1, 0, 0], [0, 0, 1, 1]]))
    lower, upper = np.array([500.0, 0, 0, 0]), np.array([500, np.inf, 1, 1])
    assert LinearProblem(np.ones(4), rows, np.array([0.0, 1]), np.array([0.0, 1]), lower, upper).scale == 500


def test_the_crossover_keeps_a_switch_that_is_barely_open():
    """Beside a load of 5,000 kW, 2 kW pass a switch of 20,000 kW. It is open by 0.0001, which is no rounding error."""
    rows = csr_array(np.array([[1.0, 1, 0], [0, 1, -20_000]]))
    bounds = np.zeros(3), np.array([4998.0, np.inf, 1])
    problem = LinearProblem(np.array([1.0, 2, 0]), rows, np.array([5000, -np.inf]), np.array([5000.0, 0]), *bounds)
    inside = Solution(Status.OPTIMAL, "", np.array([4998, 2, 0.5]), np.array([2.0, 0]))
    assert crossover.crossover(problem, inside).x == approx([4998, 2, 1e-4])
