"""Where a sheet of the template has its columns, and which of them a planner sees at first."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from district_model.core.columns import Record, sheet_columns
from district_model.inputs.workbook.spelling import shown

LAST_ROW = 500  # of the hints and drop-downs; the reader has no such limit
FEW = 10  # a sheet with no more columns than this shows them all

_TARIFF = "price base_fee connection_fee"
_SIZE = "capacity capacity_max capex lifetime maintenance"
# The sheets that most studies need. The others are hidden while they are empty.
COMMON_SHEETS = (
    "settings", "buses", "sources", "demands", "transformers", "storages", "costs", "funding", "limits", "profiles",
    "scenarios",
)  # fmt: skip
# The columns that most rows need, beside the required ones. The others are folded away while they are empty.
COMMON_COLUMNS = {
    "settings": "name language weather commissioning interest_rate horizon_years co2_price reference_emissions",
    "sources": "price emission_factor annual_limit profile",
    "demands": f"profile annual_energy customers {_TARIFF}",
    "exports": "revenue capacity",
    "transformers": f"efficiency {_SIZE}",
    "storages": _SIZE,
    "costs": "annual_cost capex lifetime maintenance",
    "networks": f"buildings heat_column supply_temperature return_temperature connect connection_rate {_TARIFF}",
    "funding": "unit export rate operating_aid",
    "financing": "share amount rate term",
    "profiles": "file column unit annual_energy",
    "buildings": "count annual_energy owner_occupied old_heating",
    "house_heating": "price standing_charge extra_investment",
    "price_parts": "price peak_price standing_charge",
    "measures": "capex lifetime",
    "houses": "fleet count house_type",
    "analyses": "figure row column low high relative",
}
FIRST, LAST = ("label", "technology", "type"), ("active", "comment")


@dataclass(frozen=True)
class Layout:
    """All counts start at 0. The settings lie on their side, so their positions are rows."""

    table: type[Record]
    values: Mapping[str, Sequence[object]] = field(default_factory=dict)  # by column, from the row below the header
    positions: Mapping[str, int] = field(default_factory=dict)
    header_row: int = 0
    in_sight: Collection[str] = ()  # the columns that hold something of the planner's own, such as a note

    @classmethod
    def of(cls, table: type[Record], rows: Sequence[Mapping[str, Any]], start: int = 0) -> Self:
        columns = sheet_columns(table)
        if unknown := {name for row in rows for name in row} - columns.keys():
            raise KeyError(f"{table.sheet} has no columns {sorted(unknown)}")
        values = {name: [shown(row.get(name), column) for row in rows] for name, column in columns.items()}
        return cls(table, values).completed(start)

    def completed(self, start: int) -> Self:
        """With the columns that it lacks, from this position on."""
        lacking = sorted((name for name in sheet_columns(self.table) if name not in self.positions), key=self._rank)
        positions = {name: position for position, name in enumerate(lacking, start)}
        return replace(self, positions={**self.positions, **positions})

    @property
    def is_hidden(self) -> bool:
        return self.table.sheet not in COMMON_SHEETS and not any(map(self._is_filled, self.values))

    def is_folded(self, name: str) -> bool:
        columns = sheet_columns(self.table)
        common = (*FIRST, *LAST, *self.in_sight, *COMMON_COLUMNS.get(self.table.sheet, "").split())
        is_filled = self._is_filled(name) and name != "format_version"
        return not (len(columns) <= FEW or columns[name].required or name in common or is_filled)

    def _is_filled(self, name: str) -> bool:
        return any(value is not None for value in self.values.get(name, ()))

    def _rank(self, name: str) -> tuple[int, bool, bool]:
        """The folded columns stand together, so that one click opens them."""
        return FIRST.index(name) if name in FIRST else len(FIRST), name in LAST, self.is_folded(name)
