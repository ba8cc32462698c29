"""The catalogue for the command line: as text, as JSON, and as a workbook to start a firm's own from."""

from collections.abc import Iterator, Sequence
from typing import Any

from district_model.core.citation import ASSUMED
from district_model.core.issues import InputError, InputIssue, suggest_name
from district_model.core.messages import N_, readable, tr, written
from district_model.core.names import folded, spellings, word, words
from district_model.inputs.catalogue.figure import SHEET
from district_model.inputs.catalogue.library import Catalogue
from district_model.inputs.catalogue.technology import Quote, Technology
from district_model.inputs.workbook.cells import keyword
from district_model.profiles.buildings import Building

# The sources that the built-in figures name.
CREDITS = {
    "KWW 2024": "Langreder et al. (2024), Technikkatalog Wärmeplanung 1.1, ifeu, Prognos et al., © BMWK, CC BY 4.0",
    "DEA": N_("Danish Energy Agency, Technology Data for Energy Storage, version 9, CC BY 4.0"),
    "technology-data": N_("PyPSA technology-data, commit 634cdc1, doi:10.5281/zenodo.3994163"),
    "oemof.thermal": N_("oemof.thermal, manual, Compression heat pumps and chillers"),
    "BEHG": N_("Brennstoffemissionshandelsgesetz, with its ordinance EBeV 2030"),
    "LWF 2011": "Bayerische Landesanstalt für Wald und Forstwirtschaft (2011), Merkblatt 12",
}


def matching(catalogue: Catalogue, part: str | None) -> list[Technology]:
    """Those with the word in their name, sheet or description. Raises InputError if there is none."""
    found = [t for t in catalogue.values() if folded(part or "") in folded(_in_all_words(t))]
    if not found:
        text = tr(
            'the catalogue has no "{name}". {suggestion}', name=part, suggestion=suggest_name(keyword(part), catalogue)
        )
        raise InputError([InputIssue(word("catalogue"), text)])
    return found


def _in_all_words(technology: Technology) -> str:
    names = (*spellings(technology.name), *spellings(technology.table.sheet))
    return " ".join((*names, technology.description, tr(technology.description)))


def as_text(technologies: Sequence[Technology], year: int, *, in_full: bool) -> str:
    lines, sources = (
        [tr("The catalogue for commissioning in {year}, in euros of that year without VAT.", year=year)],
        set(),
    )
    for sheet in dict.fromkeys(technology.table.sheet for technology in technologies):
        lines += ["", tr("On the sheet {sheet}:", sheet=sheet)]
        for technology in (technology for technology in technologies if technology.table.sheet == sheet):
            quotes = technology.in_year(year)
            sources |= {quote.citation().source for quote in quotes.values()}
            lines.append(f"  {word(technology.name):<33}{tr(technology.description)}")
            lines += (line for quote in quotes.values() if in_full for line in _lines(technology, quote))
    credits = [f"{name}: {tr(credit)}" for name, credit in CREDITS.items() if name in sources]
    hint = [] if in_full else [tr('"district-model catalogue WORD" shows the figures of those that hold the word.')]
    return "\n".join([*lines, "", *credits, *hint])


def _lines(technology: Technology, quote: Quote) -> Iterator[str]:
    cited, unit = quote.citation(), quote.column.unit
    if technology.table is Building:
        values = [tr("{value} if built by {year:g}", value=readable(quote.at(end)), year=end) for end in quote.sizes]
    elif len({quote.at(size) for size in quote.sizes}) > 1 or (quote.name == "capex" and quote.sizes):
        size_unit = technology.table.size_unit
        values = [
            tr("{value} at {size}", value=readable(quote.at(s)), size=f"{written(s, ',g')} {size_unit}")
            for s in quote.sizes
        ]
    else:
        values = [word(quote.word) if quote.word else readable(quote.at(None))]
    name = f"{words(quote.name)} [{unit}]" if unit else words(quote.name)
    yield f"      {name:<30} {'; '.join(values)}" + (
        f"  ± {written(cited.uncertainty, '.0%')}" if cited.uncertainty else ""
    )
    if cited.reference:
        yield f"{'':<39}{cited.reference}. {cited.comment}".rstrip()


def as_json(technologies: Sequence[Technology], year: int) -> dict[str, Any]:
    def figure(quote: Quote) -> dict[str, Any]:
        cited = {
            name: getattr(quote.citation(), name) for name in ("source", "cell", "price_year", "uncertainty", "comment")
        }
        values = [quote.word] if quote.word else [quote.at(size) for size in quote.sizes] or [quote.at(None)]
        return {"sizes": quote.sizes, "values": values, "unit": quote.column.unit, **cited}

    return {
        "year": year,
        "technologies": {
            one.name: {
                "sheet": one.table.sheet,
                "description": one.description,
                "figures": {name: figure(quote) for name, quote in one.in_year(year).items()},
            }
            for one in technologies
        },
    }


def as_rows(technologies: Sequence[Technology]) -> Iterator[dict[str, Any]]:
    """For the sheet catalogue."""
    for one in technologies:
        rows = [{"technology": one.name, "column": SHEET, "word": one.table.sheet, "comment": one.description}]
        rows += (figure.model_dump(exclude_unset=True) for figures in one.figures.values() for figure in figures)
        yield from map(_in_the_spoken_language, rows)


def _in_the_spoken_language(row: dict[str, Any]) -> dict[str, Any]:
    names = {name: words(row[name]) for name in ("technology", "column", "word") if row.get(name)}
    texts = {"comment": tr(row["comment"])} if row.get("comment") else {}
    return row | names | texts | ({"source": word(ASSUMED)} if row.get("source") == ASSUMED else {})
