"""A time limit and Ctrl-C reach a solver at work. The solvers here would take minutes, or never end."""

import os
import time
from threading import Event, Timer

import numpy as np
import psutil
import pytest

from district_model import NoDesignError, optimise
from district_model.optimisation import job
from district_model.solver import highs, interior
from district_model.solver.aside import call_aside
from district_model.solver.stopping import Stop, StoppedError, current_stop, side_by_side, stopping
from tests.random_studies import district
from tests.studies import GAS, GAS_BOILER, study


def hard_week():
    load = np.tile([100] * 8 + [10] * 16, 7) * np.random.default_rng(0).uniform(0.7, 1.3, 168)
    boiler = GAS_BOILER | {"annual_cost": 50, "capacity_max": 300, "min_load": 0.6, "min_up_hours": 4}
    tank = {"label": "tank", "bus": "heat", "annual_cost": 20, "loss_rate": 0.002}
    return study(load.tolist(), sources=[GAS], transformers=[boiler], storages=[tank], settings={"gap": 0})


@pytest.mark.parametrize("solver", ["fast", *(pytest.param(name, marks=pytest.mark.slow) for name in ("highs", "cbc"))])
@pytest.mark.slow
def test_an_interrupt_ends_a_mixed_integer_model_with_the_best_design_so_far(solver, monkeypatch):
    monkeypatch.setattr(highs, "PATIENT_NODES", 10**9)
    interrupted = Event()

    def press(doing):
        if "together" in doing:
            Timer(1, interrupted.set).start()

    result = optimise(hard_week(), solver, progress=press, interrupted=interrupted)
    assert (result.status, "stopped early" in result.warnings[0]) == ("feasible", True)


@pytest.mark.parametrize("solver", ["fast", "highs", "cbc"])
def test_a_time_limit_without_a_design_says_so(solver, monkeypatch):
    monkeypatch.setattr(job, "GRACE_WITHOUT_DESIGN", 0)
    with pytest.raises(NoDesignError, match="within the time limit") as caught:
        optimise(hard_week(), solver, time_limit=0)
    assert caught.value.status == "failed"


def test_a_call_aside_is_ended_and_leaves_no_process():
    worker = psutil.Process(call_aside(os.getpid))
    with pytest.raises(StoppedError), stopping(Stop(must_abort=lambda: True)):
        call_aside(time.sleep, 3600)
    assert not worker.is_running()


def test_piqp_gives_the_same_aside(monkeypatch):
    drawn = study(**district(3))
    here = optimise(drawn)
    monkeypatch.setattr(interior, "SLOW", 0)
    aside = optimise(drawn)
    assert (aside.method, aside.total_cost) == (here.method, here.total_cost)


def until_stopped():
    while True:
        current_stop().check()
        time.sleep(0.01)


def test_calls_side_by_side_obey_the_stop_and_end_if_the_first_fails():
    assert side_by_side([lambda: 1, lambda: 2]) == [1, 2]
    with pytest.raises(StoppedError), stopping(Stop(must_abort=lambda: True)):
        side_by_side([lambda: 1, until_stopped])
    with pytest.raises(ZeroDivisionError):
        side_by_side([lambda: 1 / 0, until_stopped])
