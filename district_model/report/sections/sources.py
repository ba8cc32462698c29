"""Each figure of a row with a technology, marked as typed or from the catalogue, with its source."""

from collections import Counter
from collections.abc import Iterator

from district_model.core.citation import Citation
from district_model.core.messages import N_, readable, tr, written
from district_model.core.names import word, words
from district_model.core.years import owner_of
from district_model.inputs.catalogue.listing import CREDITS
from district_model.inputs.catalogue.price_index import LAST_YEAR, LATER_RISE, catalogue_year
from district_model.inputs.workbook.spelling import shown
from district_model.report.canvas import TEXT, WHOLE, Canvas, Value
from district_model.results.figures_used import FigureUsed
from district_model.results.result import Result
from district_model.study.study import Study

ORIGINS = {"typed": N_("typed"), "catalogue": N_("catalogue"), "assumed": N_("assumed")}


def has_sources(study: Study) -> bool:
    return any(row.citations for row in study.rows)


def write_sources(page: Canvas, result: Result) -> None:
    study = result.study
    page.text(_prices(study))
    if result.periods:
        page.text(
            tr(
                "What is bought later has the figures of its own year, in the same euros. The study's rises come on "
                "top."
            )
        )
    page.text(
        tr(
            "A figure that goes by size is shown at the size that is built, or else at the smallest. An assumed one "
            "comes with the catalogue but has no source, so check it with the maker."
        )
    )
    for label, figures in result.figures_used.items():
        page.table(
            f"{label}: {word(study.sized_components[owner_of(label)].technology or '')}",
            [tr("Figure"), tr("Value"), tr("Unit"), tr("Origin"), tr("Uncertainty"), tr("Source")],
            (_row(words(name), figure) for name, figure in figures.items()),
            [TEXT, TEXT, TEXT, '"±"0 %', TEXT],
            spans=[1, 1, 1, 1, 7],
        )
    page.table(
        tr("Heat demand of the buildings by type and age"),
        [tr("Type"), tr("Buildings"), "kWh/m²/a", tr("Source")],
        _buildings(study),
        [WHOLE, WHOLE, TEXT],
        spans=[1, 1, 9],
    )
    cited = {citation.source for row in study.rows for citation in row.citations}
    credits = ([name, tr(credit)] for name, credit in CREDITS.items() if name in cited)
    note = tr("The program has converted, interpolated and indexed their figures.")
    page.table(tr("Publications"), [tr("Name"), tr("Publication")], credits, TEXT, spans=11, note=note)


def _prices(study: Study) -> str:
    year = catalogue_year(study.settings)
    if study.settings.price_index:
        return tr(
            "The catalogue's figures are for {year}. The setting price_index brings its costs to that year.", year=year
        )
    return tr(
        "The catalogue's figures are for {year}, without VAT. Its costs are brought to that year by the German "
        "consumer price index (Destatis), and by {rise:.0%} a year after {last}.",
        year=year,
        rise=LATER_RISE,
        last=LAST_YEAR,
    )


def _row(name: str, figure: FigureUsed) -> list[object]:
    cited, value = figure.citation, figure.value
    is_number = isinstance(value, float)
    cell = (
        Value(float(f"{value:.4g}"), "#,##0" if abs(value) >= 1000 else "General")
        if isinstance(value, float)
        else word(str(shown(value)))
    )
    if cited is None or figure.origin == "typed":
        span = " – ".join(dict.fromkeys(map(readable, cited.span))) if cited and is_number else ""
        return [
            name,
            cell,
            figure.unit,
            tr(ORIGINS["typed"]),
            None,
            span and tr("The catalogue has {span}.", span=span),
        ]
    remarks = [_source(cited) if figure.origin == "catalogue" else "", cited.comment]
    if figure.size:
        sizes = " – ".join(dict.fromkeys(written(size, ",.0f") for size in (cited.sizes[0], cited.sizes[-1])))
        remarks.append(tr("The size {size:,.0f} lies outside the source's {sizes}.", size=figure.size, sizes=sizes))
    return [name, cell, figure.unit, tr(ORIGINS[figure.origin]), cited.uncertainty, " ".join(filter(None, remarks))]


def _source(cited: Citation) -> str:
    return cited.reference + ("." if cited.source else "")


def _buildings(study: Study) -> Iterator[list[object]]:
    counts: Counter[tuple[str, float | None, str]] = Counter()
    for building in study.buildings:
        if cited := building.citation("specific_energy"):
            kind = building.citation("building_type")
            source = " ".join([_source(cited), cited.comment, kind.comment if kind else ""]).strip()
            counts[building.building_type, building.specific_energy, source] += building.count
    return ([word(kind), count, value, source] for (kind, value, source), count in sorted(counts.items()))
