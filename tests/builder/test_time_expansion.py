"""The fast path builds a few steps and repeats them. Its matrices must be those of the model over all steps."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from district_model import build_model, optimise
from district_model.builder.constraints import Annual, all_constraints, constraint
from district_model.components.component import Component
from district_model.components.converter.schema import Converter
from district_model.components.registry import component_tables
from district_model.core.schedule import Schedule
from district_model.economics.quantities import Condition
from district_model.optimisation.compiled_model import CompiledModel
from district_model.solver.compile import compile_model
from district_model.solver.time_expansion import Expanded
from district_model.study.formulation import Formulation
from tests.random_studies import district
from tests.studies import FEED_IN, GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, chp, limit, plant, source, study

STEPS = 96
ONLY_IN_FULL_MODELS = {"discrete_size", "plants_built", "daily_storage_cycle"}  # they come in through `extend`


def everything():
    """Every kind of component, and a cause for every constraint. Each series is constant for its first day."""
    random = np.random.default_rng(1)

    def series(low, high):
        return [high] * 24 + random.uniform(low, high, STEPS - 24).round(3).tolist()

    committed = {"min_load": 0.4, "part_load_factor": 0.9, "start_cost": 0.1, "min_up_hours": 3, "min_down_hours": 2}
    tank = {"loss_rate": 0.01, "charge_efficiency": 0.9, "c_rate": 0.5, "start_level": 0.5, "annual_cost": 1}
    tank |= {"min_level": 0.1}
    funded = {"scheme": "kwkg", "export": "feed-in", "self_use_levy": 0.01}
    small = {"annual_cost": 50, "capacity_max": 20}
    curve = {"part_load_factor": 1, "part_load_curve": "0.4: 0.8; 0.7: 0.97; 1: 1"}
    cold = {"source_temperature": "air", "rated_source_temperature": 7, "defrost_loss": 0.1}
    preheating = {"sink_temperature": "air", "max_sink_temperature": 8, "return_temperature": -10}
    return study(
        series(20, 100),
        series={"spot": series(-0.02, 0.1), "sun": series(0, 1), "light": series(0, 800), "air": series(-5, 15)},
        settings={"commissioning": date(2025, 6, 1)},
        buses={"far": "heat", "water": "ambient"},
        profiles=[
            {
                "label": "yield",
                "type": "solar_thermal",
                "fluid_temperature": 15,
                "irradiance": "light",
                "temperature": "air",
            }
        ],
        demands=[
            {"label": "town", "bus": "heat", "profile": "load"},
            {"label": "homes", "bus": "power", "profile": "sun"},
        ],
        sources=[
            GAS,
            WOOD | {"annual_limit": 1e5},
            GRID | {"annual_cost": 10, "peak_price": 50, "monthly_peak_price": 5},
            source("pv", "power", profile="sun", capacity=20),
            source("pvt power", "power", profile="sun", **small),
            source("pvt heat", "heat", profile="sun", same_size_as="pvt power", curtailable="no"),
            source("collector", "water", profile="yield", aquifer="aquifer", capacity=20),
        ],
        exports=[
            FEED_IN | {"revenue": "spot", "connection": "grid"},
            {"label": "neighbour", "bus": "power", "revenue": 0.05},
            {"label": "cooler", "bus": "heat"},
        ],
        transformers=[
            GAS_BOILER | committed | {"capacity": 100, "availability": "sun", "ramp_rate": 0.2, **curve},
            HEAT_PUMP | {"label": "air pump", **small, "max_units": 2, **cold, **preheating},
            plant("rod", "p2h", "power", outages="03.01."),
            WOOD_BOILER | committed | small | {"capacity_min": 5, "max_units": 3},
            chp(capacity=30),
            chp(capacity=20) | {"label": "second chp"},
            HEAT_PUMP
            | {
                "efficiency": None,
                "quality_grade": 0.5,
                "sink_temperature": 60,
                "aquifer": "aquifer",
                "heat_source": "water",
            },
            plant("there", "link", "heat", 0.9, output="far"),
            plant("back", "link", "far", 0.9),
            plant("both", "link", "heat", 0.9, output="far", two_way="yes", annual_cost=1),
        ],
        storages=[
            {"label": "tank", "bus": "heat", "capacity_max": 500, **tank},
            {"label": "aquifer", "bus": "water", "heat_capacity": 5000, "soil_conductance": 2},
        ],
        rings=[
            {"label": "ring", "aquifer": "aquifer", "mass_flow": 5, "return_length": 100, "ground_temperature": "air"}
        ],
        funding=[
            {"label": "kwkg", "unit": "chp", **funded},
            {"label": "second kwkg", "unit": "second chp", **funded},
            {"label": "eeg", "scheme": "eeg_pv", "unit": "pv", "export": "feed-in", "smart_meter": "no"},
        ],
        measures=[{"label": "roofs", "demand": "town", "saving": 0.2, "annual_cost": 100}],
        limits=[
            limit("renewable_share", 0.1),
            limit("n_minus_1", 0.2, label="reserve", units="gas boiler, air pump, chp"),
            limit("starts_max", 500, label="starts", units="gas boiler"),
            limit("running_hours_max", 5000, label="hours", units="wood boiler"),
        ],
    )


def formulations():
    circuits = dict.fromkeys([("tank",), ("grid", "feed-in"), ("back", "there")], 1000.0)
    switched = Formulation.of(everything()).with_options(circuits=circuits, dumping=frozenset({"tank", "there"}))
    by_turns = np.arange(STEPS) // 30 % 2.0
    schedule = Schedule({plant.label: by_turns for plant in switched.committed}, dict.fromkeys(circuits, by_turns))
    return [switched, switched.with_options(whole_units=False, schedule=schedule)]


def canonical(matrices):
    """Columns by name and step; rows that hold a variable, as their bounds and a fingerprint of their entries."""
    names = {}
    for variable in (variable for variable in matrices.variables if id(variable) in matrices.place):
        last = variable.index()[-1] if isinstance(variable.index(), tuple) else variable.index()
        if last == 0 or not isinstance(last, int):
            names[matrices.column(variable)] = variable.name
    p, keys = matrices.problem, []
    for column in range(len(p.cost)):
        keys.append((names[column], 0) if column in names else (keys[-1][0], keys[-1][1] + 1))
    order = sorted(range(len(keys)), key=keys.__getitem__)
    fingerprint = p.matrix[:, order] @ np.random.default_rng(0).random(len(order))
    rows = np.column_stack([fingerprint, p.row_lower, p.row_upper])[np.abs(fingerprint) > 1e-12]
    is_integer = np.zeros(len(order)) if p.integer is None else p.integer
    return np.column_stack([p.cost, p.lower, p.upper, is_integer])[order], rows[np.lexsort(rows.round(8).T[::-1])]


def assert_same_matrices(formulation):
    """Returns the full model."""
    model, compiled = build_model(formulation), CompiledModel.of(formulation)  # variables need theirs for a name
    full, expanded = compile_model(model), compiled.matrices
    assert isinstance(expanded, Expanded)
    for ours, theirs in zip(canonical(expanded), canonical(full), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-10)
    assert expanded.problem.offset == approx(full.problem.offset)
    return model


def test_every_kind_and_every_constraint():
    """A new kind or constraint fails this test until `everything` has it."""
    models = [assert_same_matrices(formulation) for formulation in formulations()]
    kinds = {kind for table in component_tables() for kind in (table, *table.variants()) if issubclass(kind, Component)}
    assert {type(component) for component in models[0].study.components.values()} == kinds
    built = set().union(*(model.constraint_names for model in models))
    assert built | ONLY_IN_FULL_MODELS == {one.name for one in all_constraints()}, "Let `everything` call for it."


@given(st.integers(0, 2**32))
@settings(max_examples=8)
def test_random_districts(seed):
    assert_same_matrices(Formulation.of(study(**district(seed))))


def half_open():
    tables = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER | {"capacity": 100}, WOOD_BOILER]}
    return study([100] * 48, series={"open": [1] * 24 + [0] * 24, "share": [1] * 12 + [0.5] * 36}, **tables)


def test_a_series_that_starts_flat_is_not_repeated(own_registries):
    """Gas is barred in the second half, so that wood serves it: 6.5 ct on average. Its first steps alone give 5 ct."""

    @constraint(Converter)
    def barred(boiler, at):
        """output ≤ open · size"""
        if boiler.has_size:
            yield at.power(boiler) <= at.study.values("open") * at.size(boiler)

    assert isinstance(CompiledModel.of(Formulation.of(half_open())).matrices, Expanded)
    assert optimise(half_open()).total_cost == approx(56_940)


def test_a_product_of_two_series_gets_the_full_model(own_registries):
    """Gas gives all in a quarter of the hours and half in another: 3/8 at 5 ct, and 5/8 at 8 ct."""

    @constraint(Converter)
    def barred(boiler, at):
        """output ≤ open · share · size"""
        if boiler.has_size:
            yield at.power(boiler) <= at.study.values("open") * (at.study.values("share") * at.size(boiler))

    assert optimise(half_open()).total_cost == approx(60_225)


def test_an_annual_constraint(own_registries):
    """The example of the manual. Gas gives a quarter of the heat at 5 ct, and wood the rest at 8 ct."""

    @constraint(Converter)
    def few_hours(plant, at):
        """energy of the year ≤ 2,190 h · size"""
        if plant.has_size:
            used, allowed = at.power(plant).annual(), 2190 * at.year.size(plant.label)
            yield Annual(plant.label, "hours", Condition(used, allowed))

    assert optimise(half_open()).total_cost == approx(63_510)


@pytest.mark.parametrize(
    "relation",
    [
        lambda power, series: power[0] <= series[0],
        lambda power, series: (power <= series).once(),
        lambda power, series: 0 <= power <= series,
        lambda power, series: power.annual() <= 1000,
    ],
)
def test_a_constraint_cannot_single_out_a_step_or_lose_a_side(own_registries, relation):
    @constraint(Converter)
    def faulty(boiler, at):
        """output ≤ open"""
        yield relation(at.power(boiler), at.study.values("open"))

    with pytest.raises(TypeError):
        optimise(half_open())


def test_a_constraint_needs_its_equation(own_registries):
    with pytest.raises(TypeError, match="its equation as a docstring"):
        constraint(Converter)(lambda boiler, at: iter(()))
