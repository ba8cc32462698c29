"""Runs end when they are told to, or when the app does, and leave no process behind."""

import time

import psutil
import pytest
from pytest import approx

from tests.studies import BASIC, grids, save

SWEEP = {"label": "prices", "type": "sweep", "row": "gas supply", "column": "price", "design": "anew"}


def long_study(folder):
    """Many runs, each large enough for a worker process. At 1 ct, 100 kW cost 8,760 EUR/a."""
    cells = grids([100] * 1700, **BASIC, analyses=[SWEEP | {"low": 0.01, "high": 0.5, "points": 50}])
    return save(folder / "long.xlsx", cells)


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def are_gone(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return until(lambda: not any(map(is_alive, processes)), 10)


@pytest.mark.slow
@pytest.mark.parametrize("at_once", [False, True])
def test_closing_keeps_what_was_found_and_giving_up_does_not(client, desk, root, at_once):
    workbook, others = long_study(root), set(psutil.Process().children(recursive=True))
    assert [client.post("/en/run/long.xlsx").status_code for _ in range(2)] == [200, 409]
    run = desk.runs[workbook]
    until(lambda: int(run.progress().get("runs", "0").split()[0]) >= 4)
    processes = set(psutil.Process().children(recursive=True)) - others
    assert len(processes) > 1 or psutil.cpu_count() == 1
    if at_once:
        client.post("/en/stop/long.xlsx?at_once=1")
        assert (run.ending().answer, list(root.iterdir())) == (None, [workbook])
    else:
        desk.close()
        costs = [point["total_cost"] for point in run.ending().answer["analyses"]["prices"]["points"]]
        assert (costs[0], costs[-1], (root / "long_report.html").exists()) == (approx(8760), None, True)
    assert are_gone(processes)
