"""The features of one file, and how a cell picks some of them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from district_model.core.issues import InputIssue, suggest
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.inputs.series.numbers import decimal_mark, numbers
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.measures import conversion
from district_model.network.routing.problem import Mask

Geometries = NDArray[np.object_]
Notes = list[InputIssue]  # warnings, whose place is a column of the network

ID_COLUMNS = ("id", "label", "osm_id", "osm_way_id", "full_id", "objid", "oid", "gml_id", "uuid", "fid", "name")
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

    @classmethod
    def of(
        cls, name: str, geometries: Geometries, columns: Mapping[str, Sequence[Any]], places: Sequence[int], crs: Any
    ) -> "Layer":
        """Its ids are the first usual column that tells all features apart, or else their `places` in the file."""
        arrays = {key: np.fromiter(values, object, len(geometries)) for key, values in columns.items()}
        by_name = {key.casefold(): values for key, values in arrays.items()}
        candidates = (by_name[key] for key in ID_COLUMNS if key in by_name)
        ids = next((own for own in candidates if len(set(own) - {None}) == len(own)), places)
        return cls(name, geometries, arrays, np.array([cells.text(one) for one in ids], object), crs)

    def __len__(self) -> int:
        return len(self.geometries)

    def as_table(self, units: Mapping[str, str | None]) -> "Layer":
        return replace(self, units=units)

    def only(self, kept: Mask) -> "Layer":
        columns = {name: values[kept] for name, values in self.columns.items()}
        return replace(self, geometries=self.geometries[kept], columns=columns, ids=self.ids[kept])

    def find(self, *names: str) -> str | None:
        """The first of these columns that it has, in any letter case."""
        own = {name.casefold(): name for name in self.columns}
        spellings = (one for name in names for one in (name.casefold(), name.casefold()[:SHAPEFILE_NAMES]))
        return next((own[one] for one in spellings if one in own), None)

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
        values, faults = numbers(column, decimal_mark(column))
        faults |= {int(at): tr("it is below 0. Correct it.") for at in np.flatnonzero(values < 0)}
        for at, fault in sorted(faults.items()):
            text = tr("{file}, {name} of {id}: {fault}", file=self.name, name=name, id=self.ids[at], fault=fault)
            raise MapError(asker, text)
        return factor * values

    def picked(self, cell: str | None, asker: str) -> Mask:
        """By ids and by conditions such as use=school."""
        found = np.zeros(len(self), bool)
        for item in _items(cell):
            for one in [item] if "=" in item or item in self.ids else filter(None, map(str.strip, item.split(","))):
                found |= self._matching(one, asker)
        return found

    def valued(self, cell: str | None, asker: str) -> Iterator[tuple[Mask, float | None]]:
        """Each item may end in a colon and a number."""
        for item in _items(cell):
            match = re.fullmatch(r"(.+):\s*(?:DN\s*)?([-+]?[\d.,]+\s*%?)", item, re.IGNORECASE)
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
            way_out = suggest(wanted, filter(None, dict.fromkeys(known)))
            text = tr('nothing in {file} matches "{item}". {way_out}', file=self.name, item=item, way_out=way_out)
            raise MapError(asker, text)
        return np.asarray(found)


def _items(cell: str | None) -> list[str]:
    return [item.strip() for item in (cell or "").split(";") if item.strip()]
