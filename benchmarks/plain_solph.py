"""The baseline: build the full solph model and call its own `solve`. Prints the objective and writes no report."""

import os
import sys
from pathlib import Path

from district_model import build_model, read_study

workbook, solver = sys.argv[1:]
if solver == "cbc":
    import cbcbox

    os.environ["PATH"] += os.pathsep + str(Path(cbcbox.cbc_bin_path()).parent)
model = build_model(read_study(workbook))
# On a year of hours, interior point is the fastest setting of HiGHS.
model.solve(solver=solver, cmdline_options={"solver": "ipm"} if solver == "highs" else {})
print(model.objective())
