"""The features of one file, and how a cell picks some of them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from district_model.core.issues import InputIssue, suggest
from district_model.core.messages import quoted, tr
from district_model.core.timeline import FloatArray
from district_model.inputs.series.numbers import decimal_mark, numbers
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.measures import conversion
from district_model.network.routing.problem import Mask

Geometries = NDArray[np.object_]
Notes = list[InputIssue]  # warnings, whose place is a column of the network

ID_COLUMNS = ("id", "label", "osm_id", "osm_way_id", "full_id", "objid", "oid", "gml_id", "uuid", "fid")
SHAPEFILE_NAMES = 10  # letters, after which a column's name is cut off
MOST_LISTED = 8


class MapError(ValueError):
    """A mistake that belongs to this column of the network."""

    def __init__(self, column: str, text: str) -> None:
        super().__init__(text)
        self.column = column


def note(column: str, text: str) -> InputIssue:
    return InputIssue(column, text, is_warning=True)


def listed(names: Iterable[str]) -> str:
    names = list(names)
    shown = ", ".join(names[:MOST_LISTED])
    return (
        shown
        if len(names) <= MOST_LISTED
        else tr("{some} and {count:,} more", some=shown, count=len(names) - MOST_LISTED)
    )


@dataclass(frozen=True, eq=False)
class Layer:
    name: str  # of its file
    geometries: Geometries
    columns: Mapping[str, NDArray[np.object_]]  # None where a cell is empty
    ids: NDArray[np.object_]  # texts
    crs: Any = None  # of pyproj
    units: Mapping[str, str | None] | None = None  # that the headers of a table state; None for a file of geodata
    decimal: str | None = None  # the mark that the other columns of a table show

    @classmethod
    def of(
        cls, name: str, geometries: Geometries, columns: Mapping[str, Sequence[Any]], places: Sequence[int], crs: Any
    ) -> "Layer":
        """Its ids are a usual column, if possible one that tells all features apart, or else their `places`."""
        arrays = {key: np.fromiter(values, object, len(geometries)) for key, values in columns.items()}
        by_name = {key.casefold(): values for key, values in arrays.items()}
        known = [by_name[key] for key in ID_COLUMNS if key in by_name and set(by_name[key]) - {None}]
        others = known or [values for key, values in by_name.items() if key == "name"]
        unique = (own for own in others if len(set(own) - {None}) == len(geometries))
        own = next(unique, known[0] if known else places)
        ids = [f"#{place}" if one is None else one for one, place in zip(own, places, strict=True)]
        return cls(name, geometries, arrays, np.array([cells.text(one) for one in ids], object), crs)

    def __len__(self) -> int:
        return len(self.geometries)

    def as_table(self, units: Mapping[str, str | None], decimal: str | None = None) -> "Layer":
        return replace(self, units=units, decimal=decimal)

    def only(self, kept: Mask) -> "Layer":
        columns = {name: values[kept] for name, values in self.columns.items()}
        return replace(self, geometries=self.geometries[kept], columns=columns, ids=self.ids[kept])

    def find(self, *names: str) -> str | None:
        """The first of these columns that it has, in any letter case, with or without umlauts, and whole or cut off."""
        own = {_folded(name): name for name in self.columns}
        cut_off = [key for key, name in own.items() if SHAPEFILE_NAMES in (len(name), len(name.encode()))]
        for name in map(_folded, names):
            if key := name if name in own else next((key for key in cut_off if name.startswith(key)), None):
                return own[key]
        return None

    def named(self, name: str, asker: str) -> str:
        if found := self.find(name):
            return found
        way_out = suggest(name, self.columns) if self.columns else tr("It has no columns at all.")
        raise MapError(
            asker, tr('{file} has no column "{name}". {way_out}', file=self.name, name=name, way_out=way_out)
        )

    def words(self, column: str | None) -> list[str]:
        """In small letters, and empty without such a column."""
        values = self.columns[column] if column else [None] * len(self)
        return ["" if value is None else cells.text(value).casefold() for value in values]

    def numbers(self, name: str, asker: str, unit: str = "") -> FloatArray:
        """NaN where a cell is empty."""
        name = self.named(name, asker)
        column, stated = self.columns[name].tolist(), (self.units or {}).get(name)
        if (factor := conversion(stated, unit) if stated and unit else 1.0) is None:
            text = tr("{name} cannot be given in {stated}. Give it in {unit}.", name=name, stated=stated, unit=unit)
            raise MapError(asker, text)
        column = [re.sub(r"(?i)^DN\s*", "", cell) if isinstance(cell, str) else cell for cell in column]
        values, faults = numbers(column, decimal_mark(column) or self.decimal)
        if wrong := sorted({*faults, *np.flatnonzero(values < 0).tolist()}):
            text = tr(
                "{file} has no plain number from 0 up under {name} for {ids}. Write each without a unit and without a "
                "mark for the thousands.",
                file=self.name,
                name=name,
                ids=listed(f"{self.ids[at]} ({quoted(cells.text(column[at]))})" for at in wrong),
            )
            raise MapError(asker, text)
        return factor * values

    def picked(self, cell: str | None, asker: str) -> Mask:
        """By ids and by conditions such as use=school."""
        found = np.zeros(len(self), bool)
        for item in _items(cell):
            for one in [item] if "=" in item or item in self.ids else filter(None, map(str.strip, item.split(","))):
                found |= self._matching(one, asker)
        return found

    def valued(
        self, cell: str | None, asker: str, *, needs_number: bool = False
    ) -> Iterator[tuple[Mask, float | None]]:
        """Each item may end in a colon and a number."""
        for item in _items(cell):
            match = re.fullmatch(r"(.+):\s*(?:DN\s*)?([-+]?[\d.,]+\s*%?)", item, re.IGNORECASE)
            if needs_number and not match:
                text = tr('"{item}" needs a colon and a number at its end, as in surface=sett: 1.5.', item=item)
                raise MapError(asker, text)
            try:
                yield self.picked(match[1] if match else item, asker), cells.number(match[2]) if match else None
            except ValueError as error:
                raise MapError(asker, str(error)) from None

    def _matching(self, item: str, asker: str) -> Mask:
        name, is_condition, wanted = (part.strip() for part in item.partition("="))
        if is_condition:
            known = self.words(self.named(name, asker))
        else:
            known, wanted = [one.casefold() for one in self.ids], item
        if not (found := np.array(known, object) == wanted.casefold()).any():
            typed = self.columns[self.named(name, asker)] if is_condition else self.ids
            way_out = suggest(wanted, dict.fromkeys(cells.text(one) for one in typed if one is not None))
            if holder := next((one for one in self.columns if item.casefold() in self.words(one)), None):
                way_out = tr('Did you mean "{match}"?', match=f"{holder}={item}")
            text = tr('nothing in {file} matches "{item}". {way_out}', file=self.name, item=item, way_out=way_out)
            raise MapError(asker, text)
        return np.asarray(found)


def _folded(name: str) -> str:
    return name.casefold().translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"})


def _items(cell: str | None) -> list[str]:
    return [item.strip() for item in (cell or "").split(";") if item.strip()]
