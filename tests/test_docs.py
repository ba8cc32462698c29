"""The manual: its generated pages are current, its links lead somewhere, and its sample rows work."""

import re
import runpy
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

import district_model
from district_model.inputs.examples import example_names, load_example

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))
STEPS = runpy.run_path(str(DOCS / "tutorial_steps.py"))
SAMPLE = re.compile(r"^Sheet `\w+`:$", re.MULTILINE)

# The warnings that a page itself announces.
ANNOUNCED = {"how-to/own-series.md": ["(heat load)"], "how-to/network.md": ["(houses)"]}

# Rows that the samples on a generated page refer to, and that the starter lacks.
CONTEXT = {
    "components/aquifer.md": [
        ("buses", {"label": "ring", "carrier": "ambient"}),
        ("profiles", {"label": "solar heat", "type": "solar_thermal", "fluid_temperature": 15}),
    ],
    "components/feeder.md": [
        ("sources", {"label": "PV", "bus": "power", "capacity": 100, "profile": 0.1}),
        (
            "transformers",
            {
                "label": "heat pump",
                "type": "heat_pump",
                "input": "power",
                "output": "heat",
                "efficiency": 3,
                "capacity": 50,
            },
        ),
    ],
}


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(DOCS).as_posix()


def links(page):
    return [page.parent / target for target in re.findall(r"\]\((?!http|#)([^)#]+)", text(page))]


def test_the_generated_pages_are_current():
    files = runpy.run_path(str(DOCS / "generate.py"))["generated_files"]()
    stale = [path.name for path, content in files.items() if not path.exists() or text(path) != content]
    assert stale == [], "Run: python docs/generate.py"


def test_every_link_leads_to_a_file():
    assert [
        (page, target) for page in [*ROOT.glob("README*.md"), *PAGES] for target in links(page) if not target.exists()
    ] == []


def test_the_contents_and_the_navigation_list_every_page():
    contents = DOCS / "README.md"
    listed = [contents, *links(contents), *links(DOCS / "components" / "README.md")]
    assert [name_of(page) for page in PAGES if page not in listed] == []
    assert [name_of(page) for page in PAGES if f" {name_of(page)}\n" not in text("mkdocs.yml")] == []


def test_the_public_names_are_documented():
    assert [name for name in district_model.__all__ if f"`{name}" not in text("docs/reference/api.md")] == []


def test_every_example_is_listed():
    assert [name for name in example_names() if f"`{name}`" not in text("docs/start/examples.md")] == []


def test_ci_runs_the_test_command_of_the_readme():
    command = next(line for line in text("README.md").splitlines() if ".venv/bin/pytest" in line)
    assert command in text(".ci/run")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if SAMPLE.search(text(page)) and page.stem != "tutorial"], ids=name_of
)
def test_the_sample_rows_of_a_page_work_in_the_starter(page, tmp_path):
    """The tutorials are followed by docs/pictures.py."""
    write_series_files(tmp_path)
    for file in (ROOT / "input_excel").glob("*.geojson"):
        shutil.copy(file, tmp_path)
    studies = district_model.read_scenarios(starter_with_samples(page, tmp_path / "town.xlsx"))
    if page.parent.name == "components":
        return  # such a sample shows only the least that a row needs, so it may draw a warning
    announced = ANNOUNCED.get(name_of(page), ())
    warnings = {warning for study in studies.values() for warning in study.warnings}
    assert [warning for warning in warnings if not any(part in warning for part in announced)] == []


def test_a_quote_of_the_tutorial_must_be_in_the_report():
    STEPS["check_quote"]("> It costs 1,000 EUR and\n> 2.5 ct.", "So. It costs 1,050\nEUR and 2.4 ct.")
    for report in ("It costs 1,200 EUR and 2.5 ct.", "It saves 1,000 EUR and 2.5 ct."):
        with pytest.raises(ValueError, match="The tutorial quotes"):
            STEPS["check_quote"]("> It costs 1,000 EUR and 2.5 ct.", report)


def starter_with_samples(page, path):
    """A sample with the label of an existing row replaces that row."""
    sheets = load_example("starter")
    sheets["settings"] = [{"setting": name, "value": value} for name, value in sheets["settings"].items()]
    for sheet, sample in [*CONTEXT.get(name_of(page), []), *STEPS["rows_in"](text(page))]:
        rows = sheets.get(sheet, [])
        sheets[sheet] = [*(row for row in rows if identity(row) != identity(sample)), sample]

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        headers = {column_of(header): header for row in rows for header in sorted(row)}
        sheet = book.create_sheet(name)
        sheet.append(list(headers.values()))
        for row in rows:
            cells = {column_of(header): value for header, value in row.items()}
            sheet.append([as_typed(cells.get(column)) for column in headers])
    book.save(path)
    return path


def identity(row):
    return [row.get(column) for column in ("label", "setting", "scenario")]


def column_of(header):
    return header.split(" [")[0]


def as_typed(value):
    """What Excel makes of a cell that is typed in."""
    if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value):
        return float(value)
    return None if value == "" else value


def write_series_files(folder):
    """The files that how-to/own-series.md names."""
    hours = [datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760)]
    meter = ["Zeit;Wärme [MW]", *(f"{hour:%d.%m.%Y %H:%M};0,{412 - 14 * hour.hour:03}" for hour in hours)]
    prices = ["time,price", *(f"{hour:%Y-%m-%d %H:%M},{60 + hour.hour}" for hour in hours)]
    (folder / "meter.csv").write_text("\n".join(meter), encoding="utf-8")
    (folder / "prices.csv").write_text("\n".join(prices), encoding="utf-8")


def test_the_manual_shows_the_component_that_is_tested():
    page = (ROOT / "docs/developing/add-a-component.md").read_text(encoding="utf-8")
    assert (ROOT / "tests/components/pipe.py").read_text(encoding="utf-8") in page
