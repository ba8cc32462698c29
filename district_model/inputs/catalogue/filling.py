"""The empty cells of a row with a technology, filled from the catalogue. A typed cell always wins."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from district_model.core.citation import ASSUMED, Citation
from district_model.core.columns import sheet_columns
from district_model.core.issues import InputIssue, suggest_name
from district_model.core.messages import tr
from district_model.core.names import folded, meant, spellings, word
from district_model.core.settings import Settings
from district_model.core.sizing import Bend
from district_model.economics.prices import calendar_years
from district_model.inputs.catalogue.house_plants import with_house_plant
from district_model.inputs.catalogue.library import Catalogue, named_in_another_language
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.inputs.catalogue.rivals import COP_COLUMNS, NEEDS, RIVALS
from district_model.inputs.catalogue.technology import Quote, Technology
from district_model.inputs.house_heating import HouseHeating
from district_model.inputs.workbook.cells import Factor, Path, keyword
from district_model.inputs.workbook.entries import REPORTED, Cell, Entry
from district_model.inputs.workbook.headers import taken_for_notes
from district_model.inputs.workbook.rows import typed_value
from district_model.profiles.buildings import LARGEST_HOUSE, Building
from district_model.profiles.schema import Profile

SIZE_RANGE = ("capacity_min", "capacity_max")
OWN_FIGURES = (*COP_COLUMNS, "capex", "annual_cost", "emission_factor")  # a row with one of these may need no catalogue


def with_catalogue(
    entries: Sequence[Entry], catalogue: Catalogue, settings: Settings, issues: list[InputIssue]
) -> Iterator[Entry]:
    """With the profiles that technologies bring along."""
    year, ages = catalogue_year(settings), dict[str, Quote]()
    for entry in entries:
        typed = entry.text("technology")
        name = typed and (meant(typed, catalogue) or keyword(typed))
        if name in catalogue:  # so that the row holds the name that the code knows
            entry = entry.with_cell("technology", replace(entry.cell("technology"), value=name))
        if entry.is_active and entry.table is Building and entry.text("year_built"):
            ages = ages or demands_by_age(catalogue, year)
            yield _building(entry, ages)
        elif not (entry.is_active and name):
            yield entry
        elif entry.table is HouseHeating:
            yield with_house_plant(entry, catalogue, settings, issues)
        elif name in catalogue and catalogue[name].table is entry.table:
            yield from _Filling(entry, catalogue[name], settings, issues).entries()
        else:
            yield _unknown(entry, catalogue, issues)


def without_noted_technologies(entries: list[Entry], issues: list[InputIssue]) -> list[Entry]:
    """In format 1, a German name on a row with its own figures was a note, unless a firm's catalogue had it."""
    if any(entry.table is Settings and entry.text("catalogue") for entry in entries):
        return entries

    def checked(entry: Entry) -> Entry:
        typed = entry.text("technology")
        name = named_in_another_language(typed)
        if not name or entry.table is HouseHeating or not any(map(entry.text, OWN_FIGURES)):
            return entry
        issues.append(_issue(entry, "technology", taken_for_notes(typed, name), is_warning=True))
        return entry.with_cell("technology", replace(entry.cell("technology"), value=None))

    return [checked(entry) if entry.text("technology") and entry.is_active else entry for entry in entries]


def uses_the_catalogue(entry: Entry) -> bool:
    return bool(entry.text("technology") or entry.text("year_built"))


def _issue(entry: Entry, column: str, text: str, *, is_warning: bool = False) -> InputIssue:
    return InputIssue(f"{entry.cell(column).address} ({entry.text('label')})", text, is_warning)


def _only_on_other_sheets(typed: str, entry: Entry, catalogue: Catalogue) -> Technology | None:
    """The first whose name begins with what is typed, unless one of the entry's own sheet does."""
    like = [one for one in catalogue.values() if any(name.startswith(folded(typed)) for name in spellings(one.name))]
    return like[0] if like and all(one.table is not entry.table for one in like) else None


def _unknown(entry: Entry, catalogue: Catalogue, issues: list[InputIssue]) -> Entry:
    """An older workbook may have a column technology of its own notes, so a row with its own figures still runs."""
    name = entry.text("technology")
    if other := catalogue.get(meant(name, catalogue) or ""):
        text = tr('"{name}" belongs on the sheet {sheet}. Move the row there.', name=name, sheet=other.table.sheet)
    elif like := _only_on_other_sheets(name, entry, catalogue):
        text = tr(
            'the catalogue has no "{name}" for this sheet. "{other}" belongs on the sheet {sheet}.',
            name=name,
            other=word(like.name),
            sheet=word(like.table.sheet),
        )
    else:
        known = [technology.name for technology in catalogue.values() if technology.table is entry.table]
        text = tr(
            'the catalogue has no "{name}". {suggestion}', name=name, suggestion=suggest_name(keyword(name), known)
        )
    if any(map(entry.text, OWN_FIGURES)):
        issues.append(_issue(entry, "technology", f"{text} {tr('The row has only its typed cells.')}", is_warning=True))
        return entry.with_cell("technology", replace(entry.cell("technology"), value=None))
    issues.append(_issue(entry, "technology", text))
    return _reported(entry)


def _reported(entry: Entry) -> Entry:
    """So that the cells which it then lacks are not reported too."""
    lacking = (name for name in ("technology", "type") if name in sheet_columns(entry.table))
    return replace(entry, cells=entry.cells | {name: Cell("", REPORTED) for name in lacking})


def demands_by_age(catalogue: Catalogue, year: int) -> dict[str, Quote]:
    kinds = (technology for technology in catalogue.values() if technology.table is Building)
    return {kind.name: Quote(kind, "specific_energy", year, ()) for kind in kinds if "specific_energy" in kind.figures}


def _building(entry: Entry, ages: dict[str, Quote]) -> Entry:
    address, citations = entry.cell("year_built").address, []
    kind, area, year = (typed_value(entry, name) for name in ("building_type", "area", "year_built"))
    if entry.cell("building_type").value is None and area is not None:
        kind = "efh" if area <= LARGEST_HOUSE else "mfh"
        entry = entry.with_cell("building_type", Cell(address, kind))
        comment = tr(
            "A house for one or two families up to {area:g} m², and else a block of flats.", area=LARGEST_HOUSE
        )
        citations.append(Citation("building_type", kind, ASSUMED, comment=comment))
    own = entry.cell("specific_energy")
    if (
        year
        and area is not None
        and (isinstance(own.value, Factor) or own.value is None)
        and not entry.text("annual_energy")
    ):
        quote = ages.get(kind) or ages["ghd"]
        value = quote.of_class(year) * (own.value if isinstance(own.value, Factor) else 1)
        entry = entry.with_cell("specific_energy", Cell(own.address if own.value is not None else address, value))
        citations.append(quote.citation([value])._replace(sizes=()))
    return replace(entry, extras={"citations": tuple(citations)})


def _year_of_purchase(entry: Entry, settings: Settings) -> int:
    """A plant of a given size is bought once, and one that is chosen is on offer in each period."""
    first = catalogue_year(settings)
    if settings.period is None:
        return first
    return (
        max(typed_value(entry, "first_year") or 0, first) if entry.text("capacity") else first + settings.period.since
    )


class _Filling:
    def __init__(self, entry: Entry, technology: Technology, settings: Settings, issues: list[InputIssue]) -> None:
        self._entry, self._technology, self._settings, self._issues = entry, technology, settings, issues
        self._quotes = quotes = self._in_year(_year_of_purchase(entry, settings))
        self._columns = sheet_columns(entry.table)
        self._typed = {name for name, cell in entry.cells.items() if not isinstance(cell.value, Factor | None)}
        self._typed -= set() if "standing" in self._typed and typed_value(entry, "standing") else {"standing"}
        self._cells: dict[str, Cell] = {}
        self._citations: list[Citation] = []
        self._bends: list[Bend] = []
        # A tank is priced by its volume, so with less spread each kWh takes more of it.
        spread = typed_value(entry, "temperature_spread") if "temperature_spread" in quotes else None
        self._stretch = spread / quotes["temperature_spread"].at(None) if spread else 1.0

    def _in_year(self, year: int) -> dict[str, Quote]:
        """In the euros of the first year, since the study's own rises come on top."""
        return self._technology.in_year(year, self._settings.price_index, euros_of=catalogue_year(self._settings))

    def entries(self) -> Iterator[Entry]:
        entry, quotes = self._entry, self._quotes
        if "type" in quotes and typed_value(entry, "type") not in (
            None,
            meant(quotes["type"].word or "", self._columns["type"].choices),
        ):
            text = tr(
                "its technology is of the type {type}. Clear this cell, or choose another.", type=quotes["type"].word
            )
            self._issues.append(_issue(entry, "type", text))
            yield _reported(entry)
            return
        profiles = [self._profile(name.removesuffix(".type")) for name in quotes if name.endswith(".type")]
        sizes = self._size_range()
        for name in sorted(quotes.keys() - SIZE_RANGE, key=self._turn):
            if "." not in name:
                self._fill(quotes[name], *sizes)
        extras = {"citations": tuple(self._citations), "bends": tuple(self._bends)}
        yield replace(entry, cells=entry.cells | self._cells, extras=extras)
        yield from filter(None, profiles)

    def _turn(self, name: str) -> tuple[int, int]:
        order = list(RIVALS)
        return order.index(name) if name in order else len(order), list(self._quotes).index(name)

    def _has(self, name: str) -> bool:
        return name in self._typed or name in self._cells

    def _cell(self, name: str, value: object) -> Cell:
        """A mistake in it is told at the row's technology, or at the analysis that varies it."""
        own = self._entry.cell(name)
        return Cell(own.address if own.value is not None else self._entry.cell("technology").address, value)

    def _profile(self, column: str) -> Entry | None:
        """One from the study's weather, for a column that names no series."""
        if self._has(column) or any(map(self._has, RIVALS.get(column, ()))):
            return None
        if self._settings.weather is None:
            is_optional = column != "profile"
            if is_optional:
                text = tr(
                    "without a {column}, it gives its whole size in any cold. Give one, or the setting weather.",
                    column=column,
                )
            else:
                text = tr("its technology needs a {column}. Give one, or the setting weather.", column=column)
            self._issues.append(_issue(self._entry, "technology", text, is_warning=is_optional))
            return None
        own = {name.partition(".")[2]: quote for name, quote in self._quotes.items() if name.startswith(f"{column}.")}
        label = f"{self._entry.text('label')} ({own['type'].word})"
        values = {"label": label, **{name: quote.word or quote.at(None) for name, quote in own.items()}}
        self._cells[column] = self._cell(column, label)
        self._citations.append(own["type"].citation()._replace(column=column))
        cells = {name: self._cell("technology", value) for name, value in values.items()}
        return Entry(
            Profile, self._entry.place, cells, {"citations": tuple(quote.citation() for quote in own.values())}
        )

    def _size_range(self) -> tuple[float | None, float | None]:
        """The sizes between which its figures are wanted. They are the same where it has one size or none."""
        entry, cost = self._entry, self._quotes.get("capex") or self._quotes.get("annual_cost")
        if self._has("capacity") or self._has("same_size_as"):
            return (size := typed_value(entry, "capacity")), size
        ends, typed = {}, {name: typed_value(entry, name) for name in SIZE_RANGE}
        for name, at in zip(SIZE_RANGE, (0, -1), strict=True):
            if name in self._quotes:
                ends[name] = self._quotes[name].at(None) * self._stretch, self._quotes[name].citation()
            elif cost and len(cost.sizes) > 1:
                cited = Citation(
                    name, cost.technology, *cost.citation()[2:4], tr("The sizes for which the source gives a cost.")
                )
                ends[name] = cost.sizes[at] * self._stretch, cited
        for name, (size, citation) in ends.items():
            factor = entry.cell(name).value
            size *= factor if isinstance(factor, Factor) else 1
            is_inside = (
                (typed["capacity_min"] or 0)
                <= size
                <= (inf if typed["capacity_max"] is None else typed["capacity_max"])
            )
            if not self._has(name) and (is_inside or isinstance(factor, Factor)):
                self._cells[name], typed[name] = self._cell(name, size), size
                self._citations.append(citation)
        smallest, largest = typed.values()
        if smallest and largest and smallest < largest:
            return smallest, largest
        if smallest == 0 and largest and cost and len(cost.sizes) > 1 and not self._has(cost.name):
            text = tr(
                "the catalogue's cost goes by size, so it needs a smallest size above 0. Building none stays allowed."
            )
            self._issues.append(_issue(entry, "capacity_min", text))
        return (size := smallest or largest), size

    def _fill(self, quote: Quote, smallest: float | None, largest: float | None) -> None:
        name, at_max = quote.name, f"{quote.name}_at_max"
        is_displaced = any(self._has(rival) for rival in RIVALS.get(name, ()) if rival != name)
        if name not in self._typed and (is_displaced or not all(any(map(self._has, g)) for g in NEEDS.get(name, ()))):
            return
        sizes = [smallest]
        if smallest and largest and smallest < largest and at_max in self._columns:
            sizes += [*(s * self._stretch for s in quote.sizes if smallest < s * self._stretch < largest), largest]
        values = [] if quote.word else [self._value(quote, size) for size in sizes]
        self._citations.append(
            quote.citation(values, is_used=name not in self._typed)._replace(
                sizes=tuple(s * self._stretch for s in quote.sizes)
            )
        )
        if name in self._typed:
            return
        self._cells[name] = self._cell(name, quote.word or values[0])
        if name == "emission_factor" and self._settings.period:  # it belongs to the year, and not to a purchase
            years = calendar_years(self._settings).astype(int).tolist()
            self._cells[name] = self._cell(name, Path((y, self._value(self._in_year(y)[name], None)) for y in years))
        if len(set(values)) > 1 and at_max not in self._typed:
            self._cells[at_max] = self._cell(at_max, values[-1])
            self._bends += [
                Bend(name, size, value) for size, value in zip(sizes[1:-1], values[1:-1], strict=True) if size
            ]

    def _value(self, quote: Quote, size: float | None) -> float:
        factor = self._entry.cell(quote.name).value
        by_volume = (
            self._stretch
            if quote.column.unit.startswith(("EUR/kWh", "m²/kWh")) and quote.name != "variable_cost"
            else 1
        )
        return quote.at(size and size / self._stretch) / by_volume * (factor if isinstance(factor, Factor) else 1)
