"""Writes the workbook of every example again: python -m district_model.inputs.examples FOLDER"""

import sys
from pathlib import Path

from district_model.inputs.examples import example_names, write_example

if __name__ == "__main__":
    for name in example_names():
        path = Path(sys.argv[1]) / f"{name}.xlsx"
        for file in (path, *path.parent.glob(f"{name}_*.geojson")):
            file.unlink(missing_ok=True)
        write_example(name, path)
