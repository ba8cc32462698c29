"""Runs in other processes, on a cluster on loopback, and kept from earlier."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest
from pytest import approx

from district_model.cli import main
from district_model.execution.runs import Options, Runs
from tests.studies import BASIC, GAS, grids, save, study

PRICES = [0.01 * step for step in range(1, 41)]


def workbook(tmp_path, load=(100, 100), efficiency=1):
    row = {"label": "prices", "type": "sweep", "row": "gas supply", "column": "price", "design": "anew"}
    tables = BASIC | {"transformers": [BASIC["transformers"][0] | {"efficiency": efficiency}]}
    return save(
        tmp_path / "study.xlsx", grids(load, **tables, analyses=[row | {"low": 0.01, "high": 0.4, "points": 40}])
    )


def costs(output):
    return [point["total_cost"] for point in json.loads(output)["analyses"]["prices"]["points"]]


def started(*arguments):
    command = [sys.executable, "-m", "district_model", "run", *map(str, arguments), "--json"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_a_compared_component_that_the_scenario_has_anyway_takes_no_run_of_its_own(tmp_path, capsys):
    """876 MWh at 5 or at 8 ct. The scenario's run serves for the first."""
    sources = [GAS, GAS | {"label": "biogas", "price": 0.08, "active": False}]
    row = {"label": "fuels", "type": "compare", "units": "gas supply, biogas"}
    path = save(tmp_path / "study.xlsx", grids([100, 100], **BASIC | {"sources": sources}, analyses=[row]))
    assert main(["run", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    points = json.loads(printed.out)["analyses"]["fuels"]["points"]
    assert [point["total_cost"] for point in points] == approx([43_800, 70_080])
    assert ("2 of 2 done" in printed.err, "of 3" in printed.err) == (True, False)


@pytest.mark.slow
def test_the_parts_of_scipy_that_are_put_off_still_load():
    script = (
        "import sys; from district_model.core.start_up import import_pyomo_lightly; import_pyomo_lightly();"
        "import district_model.analysis.questions, scipy; print('scipy.stats' in sys.modules, scipy.stats.norm.cdf(0))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "0.5"]


def kept():
    return {
        entry.name: entry.inode()
        for entry in os.scandir(os.environ["DISTRICT_MODEL_CACHE"])
        if entry.name.endswith(".run")
    }


@pytest.mark.slow
def test_a_study_that_is_killed_resumes(tmp_path, capsys):
    path = workbook(tmp_path)
    with started(path, "--workers", 2) as child:
        next(line for line in child.stderr if "runs: 5 of" in line)
        child.kill()
    before = kept()
    assert 5 <= len(before) < 41
    assert main(["run", str(path), "--json"]) == 0
    assert costs(capsys.readouterr().out) == approx([876_000 * price for price in PRICES])
    assert before.items() < kept().items()  # none was written again


@pytest.mark.slow
@pytest.mark.parametrize(("changed", "factor"), [({"load": (100, 101)}, 1.005), ({"efficiency": 0.5}, 2)])
def test_a_changed_input_gets_no_stale_result(tmp_path, capsys, changed, factor):
    for change, scale in (({}, 1), (changed, factor)):
        main(["run", str(workbook(tmp_path, **change)), "--json"])
        assert costs(capsys.readouterr().out)[0] == approx(8760 * scale)


def fragile(number, job):
    if number == 2:
        os._exit(1)
    return 10 // number


@pytest.mark.slow
def test_a_run_that_raises_or_dies_loses_no_other():
    """The one that raises is a bug, and the one that dies is not."""
    options = Options(workers=2)
    with Runs(study(sources=[GAS]), options) as runs:
        answers = [future.result() for future in [runs.submit(fragile, number) for number in (0, 1, 2, 5, 10)]]
    assert [getattr(answer, "status", answer) for answer in answers] == ["failed", 10, "failed", 2, 1]
    assert [type(bug) for bug in options.bugs] == [ZeroDivisionError]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_reports_the_runs_so_far(tmp_path):
    with started(workbook(tmp_path), "--workers", 2) as child:
        next(line for line in child.stderr if "runs: 5 of" in line)
        child.send_signal(signal.SIGINT)
        found = costs(child.communicate()[0])
    assert (found[0], found[-1], child.returncode) == (approx(8760), None, 4)


@pytest.mark.dask
def test_a_cluster_with_a_worker_killed_midway(tmp_path):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
        ) as cluster,
        Client(cluster) as client,
    ):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen([*command, "--name", f"w{n}"], stderr=subprocess.DEVNULL) for n in range(2)]
        try:
            client.wait_for_workers(2, timeout=60)
            with started(workbook(tmp_path), "--scheduler", cluster.scheduler_address) as child:
                while not any(w.name == "w0" and w.processing for w in list(cluster.scheduler.workers.values())):
                    assert child.poll() is None
                    time.sleep(0.01)
                workers[0].kill()
                assert costs(child.communicate()[0]) == approx([876_000 * price for price in PRICES])
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
