"""One technology of the catalogue, and its figures at any size and year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from district_model.core.citation import Citation
from district_model.core.columns import Column, Record, sheet_columns
from district_model.core.messages import tr
from district_model.core.sizing import on_power_laws
from district_model.core.years import Points
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.price_index import price_level
from district_model.inputs.workbook.cells import factor_to
from district_model.profiles.schema import Profile

OF_SIZE = ("capex", "upkeep", "annual_cost")  # each kW costs more in a smaller plant


@dataclass(frozen=True)
class Technology:
    name: str
    table: type[Record]
    description: str
    figures: Mapping[str, Sequence[Figure]]  # by column, in the order of their years

    def column(self, name: str) -> Column | None:
        """A name like profile.a1 is a column of the profile that the technology brings for its column profile."""
        own, _, of_profile = name.partition(".")
        column = sheet_columns(self.table).get(own)
        if not of_profile:
            return column
        return sheet_columns(Profile).get(of_profile) if column and column.takes_series else None

    def in_year(self, year: int, price_index: Points = (), euros_of: int | None = None) -> "dict[str, Quote]":
        return {name: Quote(self, name, year, price_index, euros_of) for name in self.figures}


class Quote:
    """One figure of a year, in the unit of its column. It is in that year's euros unless another is named."""

    def __init__(
        self, technology: Technology, name: str, year: int, price_index: Points, euros_of: int | None = None
    ) -> None:
        figures, column = technology.figures[name], technology.column(name)
        assert column
        self.technology, self.name, self.column = technology.name, name, column
        weights = [np.interp(year, [one.year or year for one in figures], alone) for alone in np.eye(len(figures))]
        self._weights = {at: float(weight) for at, weight in enumerate(weights) if weight}
        self._figures, self._nearest = figures, figures[int(np.argmax(weights))]
        self._level, self._price_index = price_level(euros_of or year, price_index), price_index

    @property
    def word(self) -> str | None:
        return self._nearest.word

    @property
    def sizes(self) -> list[float]:
        return sorted({size for at in self._weights for size in self._figures[at].sizes})

    def at(self, size: float | None) -> float:
        """Without a size, at the smallest that the source gives."""
        value = sum(weight * self._value(self._figures[at], size) for at, weight in self._weights.items())
        return float(round(value) if self.name == "lifetime" else f"{value:.10g}")

    def of_class(self, year_built: int) -> float:
        """For buildings, whose sizes are the last year of each class of age."""
        ends = self.sizes or [year_built]
        return self.at(next((end for end in ends if year_built <= end), ends[-1]))

    def _value(self, figure: Figure, size: float | None) -> float:
        factor = factor_to(self.column, figure.unit) if figure.unit else 1.0
        if figure.price_year and "EUR" in self.column.unit:
            factor *= self._level / price_level(figure.price_year, self._price_index)
        if size is None or len(figure.value) == 1:
            return factor * figure.value[0]
        (first, second, *_), (at_first, at_second, *_) = figure.sizes, figure.value
        if 0 < size < first and self.name in OF_SIZE:  # but a smaller plant never costs more as a whole
            exponent = np.clip(np.log(at_second / at_first) / np.log(second / first), -1, 0)
            return float(factor * at_first * (size / first) ** exponent)
        return float(factor * on_power_laws(list(zip(figure.sizes, figure.value, strict=True)), size))

    def citation(self, values: Sequence[float] = (), *, is_used: bool = True) -> Citation:
        figures = [self._figures[at] for at in self._weights]
        spreads = [weight * (self._figures[at].uncertainty or 0) for at, weight in self._weights.items()]
        return Citation(
            self.name.rpartition(".")[2],
            self.technology,
            self._nearest.source or "",
            "; ".join(dict.fromkeys(figure.cell for figure in figures if figure.cell)),
            tr(self._nearest.comment) if self._nearest.comment else "",
            self._nearest.price_year,
            round(sum(spreads), 3) if all(spreads) else self._nearest.uncertainty,
            tuple(self.sizes),
            (min(values), max(values)) if values else (),
            is_used,
        )
