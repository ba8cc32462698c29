import re
from pathlib import Path

import district_model
from district_model.inputs.reference import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_column_reference_is_current():
    assert text("docs/columns.md").strip() == reference()


def test_every_link_leads_to_a_file_and_the_readme_to_every_page():
    links = {(page, target) for page in PAGES for target in re.findall(r"\]\((?!http|#)([^)#]+)", text(page))}
    assert [link for link in links if not (link[0].parent / link[1]).exists()] == []
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= {target for page, target in links if page == PAGES[0]}


def test_the_public_names_are_documented():
    assert [name for name in district_model.__all__ if f"`{name}" not in text("docs/api.md")] == []


def test_ci_runs_the_test_command_of_the_readme():
    command = next(line for line in text("README.md").splitlines() if ".venv/bin/pytest" in line)
    assert command in text(".ci/run")
