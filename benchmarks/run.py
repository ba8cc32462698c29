"""Whole runs beside plain oemof.solph and PyPSA, as ratios. Needs Linux or macOS, and nothing else running.

python benchmarks/run.py [LINEAR_STUDY.xlsx] [--only highs,pypsa,cbc,steps,sizes,front,periods,fleet]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from measuring import Run, measure, median
from openpyxl import load_workbook

from district_model.inputs.examples import load_example
from district_model.inputs.template.writing import write_workbook

HERE = Path(__file__).parent
PARTS = ("highs", "pypsa", "cbc", "steps", "sizes", "front", "periods", "fleet")
RENEWABLE = {"label": "renewable heat", "type": "renewable_share_biomass_capped", "value": 0.9}
CBC_CUT_OFF = 50  # times our own run


def linear_example(path: Path) -> Path:
    """The base scenario of trade_offs, with a renewable share in place of its funding, and a tank without losses."""
    content = load_example("trade_offs") | {"scenarios": [], "analyses": [], "funding": [], "limits": [RENEWABLE]}
    write_workbook(content | {"storages": [tank | {"loss_rate": 0} for tank in content["storages"]]}, path)
    return path


def with_a_front(workbook: Path, path: Path) -> Path:
    book = load_workbook(workbook)
    if "analyses" in book:
        del book["analyses"]
    sheet = book.create_sheet("analyses")
    for row in (["label", "type", "points"], ["front", "front", 10]):
        sheet.append(row)
    book.save(path)
    return path


def in_periods(workbook: Path, path: Path, periods: str, connection_rate: str) -> Path:
    """With a rising CO2 price, and that connection rate for the first demand."""
    book = load_workbook(workbook)
    given = {"periods": periods, "co2_price_path": "2030: 120; 2045: 250", "commissioning": "2027-01-01"}
    settings = book["settings"]
    for name, value, *_ in settings.rows:
        value.value = given.pop(str(name.value).split()[0], value.value)
    for row in given.items():
        settings.append(row)
    demands = book["demands"]
    header = [cell.value for cell in demands[1]]
    column = [*header, "connection_rate"].index("connection_rate") + 1
    demands.cell(1, column, "connection_rate")
    demands.cell(2, column, connection_rate)
    book.save(path)
    return path


def ten_times_the_steps(workbook: Path, path: Path) -> Path:
    book = load_workbook(workbook)
    _, *rows = book["timeseries"].values
    if rows:
        step, at = (rows[1][0] - rows[0][0]) / 10, np.arange(10 * len(rows))
        columns = [
            np.interp(at / 10, range(len(rows)), column).round(4) for column in list(zip(*rows, strict=True))[1:]
        ]
        book["timeseries"].delete_rows(2, len(rows))
        for number, values in enumerate(np.column_stack(columns).tolist()):
            book["timeseries"].append([rows[0][0] + number * step, *values])
    else:
        next(row for row in book["settings"].rows if row[0].value.startswith("step_minutes"))[1].value = 6
    book.save(path)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", nargs="?", type=Path, help="default: a linear version of the Kersten example")
    parser.add_argument("--only", default=",".join(PARTS))
    arguments = parser.parse_args()
    parts = arguments.only.split(",")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        workbook = arguments.workbook or linear_example(folder / "linear.xlsx")

        def ours(study: Path, *options: str) -> Run:
            return measure("-m", "district_model", "run", study, "-o", folder / "report.xlsx", "--json", *options)

        base = median([ours(workbook) for _ in range(5)])
        cost = base.cost

        def show(name: str, run: Run, remark: str = "") -> None:
            time, memory = run.seconds / base.seconds, run.megabytes / base.megabytes
            print(
                f"| {name} | {run.seconds:.1f} | {time:.2f} | {run.megabytes:.0f} | {memory:.1f} | {remark} |",
                flush=True,
            )

        def show_peer(name: str, run: Run) -> None:
            show(name, run, f"differs by {float(run.output.split()[-1]) / cost - 1:.0e}" if run.output else "cut off")

        print("| Run | s | Time ratio | MB | Memory ratio | Result |\n|---|--:|--:|--:|--:|---|")
        show("`run`, median of 5", base, f"{cost:,.2f} EUR/a")
        show("`--help`", measure("-m", "district_model", "--help"))
        show("`check`", measure("-m", "district_model", "check", workbook))
        draft = ours(workbook, "--draft")
        show("`run --draft`", draft, f"{draft.cost / cost - 1:+.2%}")
        if "sizes" in parts:
            for name in ("base", "a", "b", "c"):
                run = ours(HERE.parent / "input_excel" / "kersten.xlsx", "--scenario", name)
                show(f"Kersten with size ranges, {name}", run, f"gap {run.scenarios[name]['gap']:.2%}")
        if "front" in parts:
            show("A front of 10 points", ours(with_a_front(workbook, folder / "front.xlsx"), "--fresh"))
        if "periods" in parts:
            for name, rate in (("a rising CO2 price", "1"), ("a load that doubles too", "2027: 0.5; 2042: 1")):
                one, four = (
                    median([ours(in_periods(workbook, folder / "periods.xlsx", periods, rate)) for _ in range(3)])
                    for periods in ("2027", "2027; 2032; 2037; 2042")
                )
                show(f"One period with {name}", one)
                show(f"Four periods with {name}", four, f"{four.seconds / one.seconds:.1f} times one")
        if "steps" in parts:
            run = ours(ten_times_the_steps(workbook, folder / "fine.xlsx"))
            show("Ten times the steps", run, f"{run.cost:,.2f} EUR/a")
        if "highs" in parts:
            run = ours(workbook, "--solver", "highs")
            show("`run --solver highs`", run, f"{run.cost:,.2f} EUR/a")
        for solver in (solver for solver in ("highs", "cbc") if solver in parts):
            cut_off = CBC_CUT_OFF * base.seconds if solver == "cbc" else 7200
            run = measure(HERE / "plain_solph.py", workbook, solver, cut_off=cut_off)
            show_peer(f"Plain solph, {solver}", run)
        if "pypsa" in parts:
            show_peer("PyPSA, highs", measure(HERE / "plain_pypsa.py", workbook))
    if "fleet" in parts:
        print(f"\n{measure(HERE / 'fleet.py').output}")


if __name__ == "__main__":
    main()
