"""Each series of a study as it was understood, so that a planner can see a misreading that no rule catches."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from district_model.core.columns import columns_of
from district_model.core.graph import DerivedLabel
from district_model.core.timeline import FloatArray, Timeline
from district_model.profiles.schema import COLLECTOR, CURVE, GROUND, PV, WASTEWATER, WIND, Profile
from district_model.study.series_source import SeriesSource
from district_model.study.study import Study

SUMS = {"kW": ("MWh", 1e-3), "W/m²": ("kWh/m²", 1e-3), "": ("kWh/kW", 1)}  # by unit: that of its sum, and the factor


@dataclass(frozen=True, eq=False)
class SeriesSummary:
    name: str
    scenario: str | None  # None if it is the same as in the first
    values: FloatArray
    timeline: Timeline
    unit: str | None  # as it states, or else as the cells that use it take it; empty for a plain number
    source: SeriesSource | None  # of one that was read
    profile: Profile | None
    is_yield: bool  # of a source, for each kW of its size

    @property
    def least(self) -> float:
        return float(self.values.min())

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    @property
    def peak(self) -> float:
        return float(self.values.max())

    @property
    def total(self) -> tuple[float, str] | None:
        """Over the study's steps, with its unit. Prices and temperatures have none."""
        if (self.unit or "") not in SUMS or not (self.unit or self.is_yield):
            return None
        unit, factor = SUMS[self.unit or ""]
        return self.mean * self.timeline.hours * factor, unit

    @property
    def full_load_hours(self) -> float | None:
        """The sum divided by the peak."""
        return self.mean * self.timeline.hours / self.peak if self.total and self.peak > 0 else None


def series_summaries(studies: Iterable[Study]) -> list[SeriesSummary]:
    """Those of the first scenario, and those of the others that are new or differ."""
    found: list[SeriesSummary] = []
    for number, study in enumerate(studies):
        profiles = {row.label: row for row in study.profiles}
        yields = {source.profile for source in study.sources}
        yields |= {row.label for row in study.profiles if row.type in (*PV, *COLLECTOR, *WIND)}
        of_networks = {name for plan in study.plans.values() for name in plan.row.part_labels}  # these change in a run
        for name, values in study.series.items():
            is_told = any(one.name == name and np.array_equal(one.values, values) for one in found)
            if not (is_told or isinstance(name, DerivedLabel) or name in of_networks):
                source, scenario = study.series_sources.get(name), study.scenario if number else None
                unit = source.unit if source and source.unit else _unit_in_use(name, study)
                found.append(
                    SeriesSummary(
                        name, scenario, values, study.timeline, unit, source, profiles.get(name), name in yields
                    )
                )
    return found


def _unit_in_use(name: str, study: Study) -> str | None:
    """A series that is added up or shifted has the unit of the result."""
    if any(row.label == name and row.type in (*CURVE, *GROUND, *WASTEWATER) for row in study.profiles):
        return "°C"
    for row in study.records:
        for column in (column for column in columns_of(type(row)).values() if column.takes_series):
            value = getattr(row, column.name)
            if value == name:
                return column.unit
            if isinstance(row, Profile) and isinstance(value, tuple) and name in value:
                return _unit_in_use(row.label, study)
    return None
