"""Whole studies with this checkout and with an earlier commit, in turn. Needs git, and nothing else running.

python benchmarks/against.py COMMIT [STUDY.xlsx ...] [--examples kersten,trade_offs,werf] [--repeat N]
"""

import argparse
import compileall
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from measuring import Run, measure, median

ROOT = Path(__file__).resolve().parents[1]


def installed(folder: Path) -> Path:
    """As pip leaves it: with Python's bytecode, and without numba's cache."""
    compileall.compile_dir(folder / "district_model", quiet=1)
    return folder


def worst_difference(before: Run, now: Run) -> str:
    """Of the scenarios' costs, and the widest gap of each side."""
    changes = [now.scenarios[name]["total_cost"] / one["total_cost"] - 1 for name, one in before.scenarios.items()]
    gaps = [max(one["gap"] or 0 for one in run.scenarios.values()) for run in (before, now)]
    return f"{max(changes, key=abs):+.3%} | {gaps[0]:.2%} | {gaps[1]:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("workbooks", nargs="*", type=Path)
    parser.add_argument("--examples", default="kersten,trade_offs,werf", help="as that commit has them")
    parser.add_argument("--repeat", type=int, default=1, help="the median of so many runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        before, now = Path(scratch, "before"), Path(scratch, "now")
        os.environ["DISTRICT_MODEL_CACHE"] = str(Path(scratch, "cache"))
        archive = before.with_suffix(".tar")
        subprocess.run(["git", "archive", "-o", archive, arguments.commit], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, before)
        shutil.copytree(ROOT / "district_model", now / "district_model", ignore=shutil.ignore_patterns("__pycache__"))
        sides = installed(before), installed(now)
        examples = [before / "input_excel" / f"{name}.xlsx" for name in arguments.examples.split(",") if name]
        studies = [*(path.resolve() for path in arguments.workbooks), *examples]

        def run(study: Path, side: Path) -> Run:
            options = "-o", Path(scratch, "report.xlsx"), "--json", "--fresh"
            return measure("-m", "district_model", "run", study, *options, folder=side)

        def show(name: str, old: Run, new: Run) -> None:
            times = f"{old.seconds:.1f} | {new.seconds:.1f} | {old.seconds / new.seconds:.1f}"
            print(
                f"| {name} | {times} | {old.megabytes:,.0f} | {new.megabytes:,.0f} | {worst_difference(old, new)} |",
                flush=True,
            )

        print("| Study | s before | s now | Faster by | MB before | MB now | Cost | Gap before | Gap now |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
        show(f"{studies[0].stem}, first run after the install", *(run(studies[0], side) for side in sides))
        for study in studies:
            pairs = [[run(study, side) for side in sides] for _ in range(arguments.repeat)]
            show(study.stem, *(median(list(runs)) for runs in zip(*pairs, strict=True)))


if __name__ == "__main__":
    main()
