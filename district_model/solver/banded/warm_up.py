"""Compiling the loops takes some seconds, once after an install. Another core does it while the study is read."""

import atexit
import os
import subprocess
import sys
from pathlib import Path

LAST_COMPILED = "newton.move-*.nbi"  # numba's index of the loop that the first iteration calls last

_STARTED: list["subprocess.Popen[bytes]"] = []


def compile_in_background() -> None:
    """Nothing waits for it: the solver takes from numba's cache what is there, and compiles the rest itself."""
    folder = Path(__file__).parent
    changed = (folder / "newton.py").stat().st_mtime
    is_cached = any(file.stat().st_mtime > changed for file in (folder / "__pycache__").glob(LAST_COMPILED))
    is_elsewhere = "NUMBA_CACHE_DIR" in os.environ or not os.access(folder, os.W_OK)  # the cache
    if is_cached or is_elsewhere or _STARTED:
        return
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, "-P", "-m", __name__], stdout=quiet, stderr=quiet, env=environment)
    atexit.register(process.kill)  # the next run goes on with the loops that are left
    _STARTED.append(process)


def is_compiling() -> bool:
    return any(process.poll() is None for process in _STARTED)


def warm_up() -> None:
    """Solves x ≥ 1 in each of two steps."""
    import numpy as np
    from scipy.sparse import csr_array

    from district_model.solver.banded.barrier import solve_banded
    from district_model.solver.problem import TIGHT, Layout, LinearProblem, Tolerance

    ones, layout = np.ones(2), Layout(2, np.array([0, 1]), np.array([2, 3]))
    problem = LinearProblem(ones, csr_array(np.eye(2)), ones, np.inf * ones, 0 * ones, np.inf * ones, layout=layout)
    solve_banded(problem, Tolerance.of(problem, TIGHT))


if __name__ == "__main__":
    warm_up()
