"""Writes the pages of the manual that follow from the code: python docs/generate.py

Each function below yields the blocks of a page, which are paragraphs, headings and tables in Markdown.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from inspect import getdoc
from pathlib import Path

from district_model.builder.constraints import NamedConstraint, all_constraints
from district_model.components import KINDS
from district_model.components.registry import component_tables
from district_model.components.sized import Sized
from district_model.core.columns import Column, Record, Row, columns_of, own_columns, sheet_columns
from district_model.core.language import LANGUAGES
from district_model.core.names import BASE, word
from district_model.core.settings import Change, Settings
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.library import built_in
from district_model.inputs.tables import tables
from district_model.inputs.workbook.spelling import header, shown
from district_model.limits.schema import Limit

ROOT = Path(__file__).parents[1]
NOTICE = "<!-- Generated from the code by `python docs/generate.py`. Change the code, not this page. -->"
IN_EVERY_TABLE = ("active", "comment")
HOW_TO_READ = (
    "Columns in bold must be filled in. Every row also takes `active`, where `no` leaves the row out, and `comment` "
    "for your own notes."
)

# The written pages that explain a kind of component or a sheet. An entry is optional.
SEE_ALSO = {
    "bus": "[Concepts](../start/concepts.md#buses-and-components)",
    "source": "[Tariffs](../methods/costs.md#tariffs), [The CO2 price](../methods/costs.md#the-co2-price), "
    "[Bills](../methods/bills.md) and [The grid connection](../methods/grid-connection.md)",
    "demand": "[Use your own series](../how-to/own-series.md), [Profiles](../methods/profiles.md) and "
    "[What the customers pay](../methods/financing.md#what-the-customers-pay)",
    "export": "[The grid connection](../methods/grid-connection.md)",
    "converter": "[Add a heat pump](../how-to/heat-pump.md), [Add a CHP](../how-to/chp-and-funding.md), "
    "[Plants as they behave](../methods/plants.md) and [Sizing and unit commitment](../methods/sizing.md)",
    "storage": "[Sizes](../methods/sizing.md#sizes)",
    "fixed_cost": "[Costs](../methods/costs.md)",
    "price_part": "[Bills](../methods/bills.md)",
    "measure": "[Saving measures](../methods/plants.md#saving-measures)",
    "datasheets": "[A maker's table](../methods/plants.md#a-makers-table)",
    "aquifer": "[Energy hubs](../methods/energy-hubs.md)",
    "feeder": "[Energy hubs](../methods/energy-hubs.md#feeders)",
    "catalogue": "[The catalogue](../methods/catalogue.md#a-catalogue-of-your-own)",
    "funding": "[Funding](../methods/funding.md)",
    "financing": "[Financing and tariff](../methods/financing.md)",
    "house_heating": "[What the household pays](../methods/households.md)",
    "limits": "[Limits](../methods/limits.md)",
    "profiles": "[Profiles](../methods/profiles.md)",
    "fleets": "[Houses and fleets](../methods/houses.md)",
    "houses": "[Houses and fleets](../methods/houses.md)",
    "analyses": "[Analyses](../methods/analyses.md)",
    "scenarios": "[Compare scenarios](../how-to/scenarios.md)",
}

Blocks = Iterator[str]


def main() -> None:
    files = generated_files()
    for page in (ROOT / "docs" / "components").glob("*.md"):
        if page not in files and page.read_text(encoding="utf-8").startswith(NOTICE):
            page.unlink()  # of a kind that is gone
    for path, text in files.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")


def generated_files() -> dict[Path, str]:
    pages = {
        "components/README.md": component_index(),
        **{f"components/{kind}.md": component_page(kind) for kind in KINDS},
        "methods/constraints.md": constraints_page(),
        "reference/settings.md": settings_page(),
        "reference/columns.md": columns_page(),
        "reference/german-names.md": german_names_page(),
    }
    files = {ROOT / "docs" / name: "\n\n".join([NOTICE, *blocks]) + "\n" for name, blocks in pages.items()}
    return files | {ROOT / "mkdocs.yml": with_component_pages((ROOT / "mkdocs.yml").read_text(encoding="utf-8"))}


def with_component_pages(configuration: str) -> str:
    entries = "".join(f"      - {title(kind)}: components/{kind}.md\n" for kind in KINDS)
    return re.sub(r"(?<=components/README.md\n)(?: {6}- .*\n)*", entries, configuration)


# Components


def component_index() -> Blocks:
    yield "# Components"
    yield (
        "Each page gives a sample row, the columns and the equations of one kind of component. "
        "[Concepts](../start/concepts.md) explains how they fit together."
    )
    rows = []
    for kind in KINDS:
        classes = classes_of(kind)
        sheets = code(dict.fromkeys(table.sheet for table in classes))
        rows.append([f"[{title(kind)}]({kind}.md)", sheets, paragraphs(classes[0])[0]])
    yield markdown_table(["Component", "Sheet", "What it is"], rows)


def component_page(kind: str) -> Blocks:
    main_class, *others = classes_of(kind)
    yield f"# {title(kind)}"
    yield from paragraphs(main_class)
    yield from see_also(kind)
    yield from sample_row(main_class)
    yield "## Columns"
    yield HOW_TO_READ
    yield from component_columns(main_class)
    for variant in main_class.variants():
        if (home := kind_of(variant.__module__)) not in (kind, None):
            yield f"The page [{title(home)}]({home}.md) explains the further columns {code(own_columns(variant))}."
    for table in others:
        yield f"## On the sheet `{table.sheet}`"
        yield from paragraphs(table)
        yield from sample_row(table)
        yield from component_columns(table)
    if constraints := [declared for declared in all_constraints() if kind_of(declared.module) == kind]:
        yield "## Equations"
        yield (
            "These constraints come on top of the [energy balances](../methods/model.md#balances). Each holds only "
            "where the row calls for it, and has the same name in the code."
        )
        for declared in constraints:
            yield from equation(declared.name, declared.equation)


def classes_of(kind: str) -> list[type[Row]]:
    """The classes of rows in its folder. The first is the component itself, which is named like the folder."""
    classes = [each for table in component_tables() for each in (table, *table.variants())]
    in_folder = [table for table in classes if kind_of(table.__module__) == kind]
    return sorted(in_folder, key=lambda table: table.__name__.lower() != kind.replace("_", ""))


def kind_of(module: str) -> str | None:
    found = re.match(r"district_model\.components\.(\w+)\.", module)
    return found[1] if found else None


def sample_row(table: type[Row]) -> Blocks:
    """In the form that tests/test_docs.py reads."""
    if table.sample:
        yield f"Sheet `{table.sheet}`:"
        headers = [header(columns_of(table)[name]) for name in table.sample]
        yield markdown_table(headers, [[shown(value) for value in table.sample.values()]])


def component_columns(table: type[Row]) -> Blocks:
    """Its own columns by type, then those of size and cost, which several kinds share."""
    columns = columns_of(table)
    own = {name: columns[name] for name in ("label", *own_columns(table))}
    if parent := next((base for base in component_tables() if table in base.variants()), None):
        kind = kind_of(parent.__module__)
        yield f"These columns come on top of those of a [{title(kind).lower()}]({kind}.md#columns)."
        yield column_table(column for name, column in own.items() if name != "label")
        return
    inherited = [
        column for name, column in columns.items() if name in columns_of(Sized) and name not in (*own, *IN_EVERY_TABLE)
    ]
    if any(column.name == "capacity" for column in inherited):
        yield from columns_by_type(
            table, {name: column for name, column in columns.items() if name in own or name not in columns_of(Sized)}
        )
        yield "### Size and cost"
        yield column_table(inherited)
    else:
        yield from columns_by_type(table, columns)


# Settings and the other sheets


def settings_page() -> Blocks:
    yield "# Settings"
    yield "Each row of the sheet `settings` holds one value for the whole study. An empty value takes the default."
    yield column_table(columns_of(Settings).values(), first_header="Setting")


def columns_page() -> Blocks:
    yield "# Columns of the other sheets"
    yield (
        "This page lists the columns of all sheets but those of the [components](../components/README.md) and the "
        f"[settings](settings.md). {HOW_TO_READ}"
    )
    for table in [*(table for table in tables() if table not in component_tables()), Change, Figure]:
        yield f"## {table.sheet}"
        yield from paragraphs(table)
        yield from see_also(table.sheet)
        yield from columns_by_type(table, sheet_columns(table))


def columns_by_type(table: type[Record], columns: Mapping[str, Column]) -> Blocks:
    """First the columns of every row. Then a table for each type, or an index where the types share many."""
    yield column_table(column for column in columns.values() if not column.only_for)
    special = [column for column in columns.values() if column.only_for]
    if not special:
        return
    types = columns[table.type_column].choices
    by_type = {name: group for name in types if (group := [column for column in special if name in column.only_for])}
    if all(len(column.only_for) == 1 for column in special):
        for name, group in by_type.items():
            yield f"### Only for the {table.type_column} `{name}`"
            yield column_table(group)
    else:
        yield f"Each `{table.type_column}` takes some more columns, which the table after this one explains."
        rows = [[code([name]), ", ".join(name_in(column, name) for column in group)] for name, group in by_type.items()]
        yield markdown_table([code([table.type_column]), "Its columns"], rows)
        yield column_table(special)


def column_table(columns: Iterable[Column], first_header: str = "Column") -> str:
    rows = [
        [name_in(column), column.unit, "" if column.default in (None, ()) else shown(column.default), meaning(column)]
        for column in columns
        if column.name not in IN_EVERY_TABLE
    ]
    return markdown_table([first_header, "Unit", "Default", "Meaning"], rows)


def name_in(column: Column, row_type: str | None = None) -> str:
    """Bold where a row, or a row of this type, must fill it in."""
    return f"**`{column.name}`**" if column.required or row_type in column.needed_by else f"`{column.name}`"


def meaning(column: Column) -> str:
    sentences = [column.help]
    if column.choices:
        sentences.append(f"One of {code(column.choices)}.")
    if column.takes_series and float in column.types:
        sentences.append("A number or a series.")
    if column.takes_path:
        sentences.append("It may go [by year](../methods/periods.md#paths).")
    if column.range_text:
        sentences.append(f"{column.range_text.capitalize()}.")
    if column.needed_by:
        sentences.append(f"Required for {code(column.needed_by)}.")
    return " ".join(sentences)


def german_names_page() -> Blocks:
    def pairs(names: Iterable[str], sheet: str = "") -> list[list[str]]:
        return [[f"`{name}`", f"`{word(name, sheet, LANGUAGES['de'])}`"] for name in names]

    def listed(names: Iterable[str]) -> str:
        return ", ".join(" = ".join(pair) for pair in pairs(names))

    yield "# German names"
    yield (
        "A workbook may use [either name](workbook.md#languages) of a sheet, column, choice or technology. "
        f"On every sheet, {listed(('label', *IN_EVERY_TABLE, 'yes', 'no'))}. The scenario {listed([BASE])}."
    )
    for table in (Settings, *tables(), Change, Figure):
        yield f"## {table.sheet} = {word(table.sheet, spoken=LANGUAGES['de'])}"
        columns = [column for name, column in sheet_columns(table).items() if name not in ("label", *IN_EVERY_TABLE)]
        rows = [[*pairs([column.name], table.sheet)[0], listed(column.choices)] for column in columns]
        yield markdown_table(["English", "German", "Choices"], rows)
    yield f"## timeseries = {word('timeseries', spoken=LANGUAGES['de'])}"
    yield f"Its first column is {listed(['timestamp'])}."
    yield "## Technologies"
    yield markdown_table(["English", "German"], pairs(built_in()))


# Constraints


def constraints_page() -> Blocks:
    yield "# Constraints"
    yield (
        "This page lists the constraints that tie several components together, under their names in the code. "
        "[The model](model.md) gives the objective and the balances, and each [component](../components/README.md) "
        "has the constraints that concern it alone."
    )
    families: dict[str, list[NamedConstraint]] = {}
    for declared in all_constraints():
        if kind_of(declared.module) is None:
            families.setdefault(declared.module.rpartition(".")[2], []).append(declared)
    for family, constraints in families.items():
        yield f"## {title(family)}"
        for declared in constraints:
            yield from equation(declared.name, declared.equation)
    yield "## Types of limit"
    yield "Each row of the sheet [`limits`](limits.md) adds the equation of its `type`."
    for limit in Limit.variants():
        yield from equation(limit.keyword, getdoc(limit) or "")


def equation(name: str, docstring: str) -> Blocks:
    """The first paragraph of such a docstring is the equation, and the others explain it."""
    formula, *remarks = docstring.split("\n\n")
    yield f"### `{name}`"
    yield "```text\n{}\n```".format(formula.replace(", and ", ", and\n"))
    yield from remarks


# Markdown


def title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def paragraphs(documented: object) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in (getdoc(documented) or "").split("\n\n")]


def see_also(name: str) -> Blocks:
    if name in SEE_ALSO:
        yield f"See also {SEE_ALSO[name]}."


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def markdown_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    head, *body = ("| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |" for row in (headers, *rows))
    return "\n".join([head, "|" + "---|" * len(headers), *body])


if __name__ == "__main__":
    main()
