import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from district_model import optimise
from district_model.core import time_left
from district_model.core.time_left import Pace, time_left_text
from district_model.optimisation.job import Job
from district_model.optimisation.sizing import search
from district_model.report.progress import Log
from tests.optimisation.test_sizes import curved_district
from tests.studies import GAS, GAS_BOILER, grids, save


def test_the_time_left_follows_the_pace_since_the_first_look(monkeypatch):
    """Four pieces took 8 s, so the last ten take 20."""
    pace, seen = Pace(), []
    for now, done in ((100, 1), (102, 2), (108, 5), (130, 15)):
        monkeypatch.setattr(time_left, "monotonic", lambda now=now: now)
        seen.append(pace.seconds_left(done, 15))
    assert seen == [None, None, 20, None]
    assert [time_left_text(19.2), time_left_text(250)] == ["about 20 s left", "about 5 min left"]


@pytest.mark.slow
def test_a_search_tells_its_best_cost_a_true_gap_and_the_time_to_its_limit(monkeypatch):
    monkeypatch.setattr(search, "LARGE", 0)  # a small model is solved too soon to tell of it
    told = []
    least = optimise(curved_district(), progress=told.append, time_limit=3600).total_cost
    assert all(line.endswith(" min to the time limit") and "model" not in line for line in told)
    figures = re.findall(r"best ([\d,]+) EUR/a, gap ([\d.]+)%", "\n".join(told))
    assert figures
    for best, gap in ((float(best.replace(",", "")), float(gap) / 100) for best, gap in figures):
        assert best * (1 - gap - 1e-4) <= least <= best + 1


def test_a_line_counts_a_draft_in_hand_and_keeps_the_notice_of_ctrl_c():
    told = []
    job = Job(progress=told.append)
    job.tell("searching", bound=900)
    replace(job, cost_in_hand=1000).tell("searching", bound=900)
    job.interrupted.set()
    job.tell("searching")
    assert told[:2] == ["searching, at least 900 EUR/a", "searching, best 1,000 EUR/a, gap 10.00%"]
    assert told[2].startswith("finishing with the best design so far")


def test_a_log_has_a_line_for_each_change(capsys):
    log = Log()
    for subject, doing in (("a", "solving"), ("b", "solving"), ("a", "solving"), ("a", "rounding")):
        log.say(subject, doing)
    assert re.findall(r"s\] (.*)", capsys.readouterr().err) == ["a: solving", "b: solving", "a: rounding"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_each_scenario_while_it_runs_and_keeps_only_the_results(tmp_path):
    import pyte

    change = {"scenario": "[bold] gas", "label": "gas supply", "column": "price", "value": 0.1}
    path = save(
        tmp_path / "study.xlsx", grids([100, 300], sources=[GAS], transformers=[GAS_BOILER], scenarios=[change])
    )
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "district_model", "run", "study.xlsx"]
    child = subprocess.Popen(command, stdout=theirs, stderr=theirs, cwd=path.parent, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    screen, shown = pyte.Screen(80, 60), []
    stream = pyte.ByteStream(screen)
    with os.fdopen(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):  # as it closes
        while byte := terminal.read(1):
            stream.feed(byte)
            if byte in b"\r\n\x1b":
                shown.append("\n".join(screen.display[:4]))
    assert child.wait() == 0
    assert max(text.count("[bold] gas: solving") for text in shown) == 1
    left = "\n".join(screen.display)
    assert ("Scenario [bold] gas: optimal" in left, "solving" in left, "writing" in left) == (True, False, False)
