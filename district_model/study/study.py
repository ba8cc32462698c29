"""One scenario of a workbook, checked and ready to build."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Self, TypeVar

import numpy as np

from district_model.components.asset import Asset
from district_model.components.bus.schema import Bus
from district_model.components.component import Component, Role
from district_model.components.converter.datasheet import DatasheetPoint
from district_model.components.converter.schema import Converter
from district_model.components.demand.schema import Demand
from district_model.components.export.schema import Export
from district_model.components.fixed_cost.schema import Cost
from district_model.components.measure.schema import Measure
from district_model.components.sized import Sized
from district_model.components.source.schema import Source
from district_model.components.storage.schema import Storage
from district_model.core.columns import Record, Row, Varying
from district_model.core.names import BASE
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray, Timeline
from district_model.core.years import owner_of
from district_model.economics.financing import Financing
from district_model.profiles.buildings import Building
from district_model.profiles.schema import Profile
from district_model.study.series_source import SeriesSource
from district_model.study.topology import Topology

if TYPE_CHECKING:  # these tables belong to the folders that use them
    from district_model.funding.schema import Funding
    from district_model.inputs.analysis_table import Analysis
    from district_model.inputs.house_heating import HouseHeating
    from district_model.inputs.pending import PendingSimulations
    from district_model.inputs.variation import Origin
    from district_model.limits.schema import Limit
    from district_model.network.plan import Plan
    from district_model.network.schema import Network, PipeSize
    from district_model.profiles.weather import Weather
    from district_model.simulation.houses.schema import Fleet, HouseGroup

R = TypeVar("R")


class NotSimulatedError(KeyError):
    """The value comes from a fleet or a fit, so only with a run. A check that meets this error waits for it."""


@dataclass(frozen=True, eq=False)
class Study:
    """The active rows of the workbook, and the series that they refer to. It holds input only."""

    settings: Settings
    timeline: Timeline
    district: tuple[Row, ...] = ()  # the rows of all kinds in components/
    funding: "tuple[Funding, ...]" = ()
    limits: "tuple[Limit, ...]" = ()
    profiles: tuple[Profile, ...] = ()
    buildings: tuple[Building, ...] = ()
    fleets: "tuple[Fleet, ...]" = ()
    houses: "tuple[HouseGroup, ...]" = ()
    analyses: "tuple[Analysis, ...]" = ()
    series: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    series_sources: Mapping[str, SeriesSource] = field(default_factory=dict, repr=False)  # of those that were read
    weather: "Weather | None" = field(default=None, repr=False)  # of its fleets
    pending: "PendingSimulations | None" = field(default=None, repr=False)  # until then, `series` lacks the fleets
    scenario: str = BASE
    description: str = ""
    warnings: tuple[str, ...] = ()
    file: str = ""
    files: Mapping[str, str] = field(default_factory=dict)  # the SHA-256 of the workbook and of each file it names
    origin: "Origin | None" = field(default=None, repr=False)  # what its variants are made from
    datasheets: tuple[DatasheetPoint, ...] = ()
    house_heating: "tuple[HouseHeating, ...]" = ()
    financing: tuple[Financing, ...] = ()
    # Where it has periods, these are what is run. Each holds its own rows, and all that may have been bought by then.
    periods: tuple[Self, ...] = field(default=(), repr=False)
    networks: "tuple[Network, ...]" = ()
    pipe_sizes: "tuple[PipeSize, ...]" = ()
    plans: "Mapping[str, Plan]" = field(
        default_factory=dict, repr=False
    )  # of its networks, whose rows are in `district`
    stages: "tuple[Study, ...]" = field(default=(), repr=False)  # its periods as they were read, for a new layout

    @property
    def workbook(self) -> "Origin":
        assert self.origin, "only a study that was read has variants"
        return self.origin

    @property
    def rows(self) -> tuple[Row, ...]:
        series = (self.profiles, self.buildings, self.house_heating, self.datasheets, self.fleets, self.houses)
        return (
            *self.district,
            *self.networks,
            *self.pipe_sizes,
            *self.funding,
            *self.limits,
            *self.financing,
            *chain.from_iterable(series),
            *self.analyses,
        )

    @property
    def records(self) -> tuple[Record, ...]:
        return (self.settings, *self.rows)

    def rows_of(self, table: type[R]) -> list[R]:
        """Those of the district that are of one class."""
        return [row for row in self.district if isinstance(row, table)]

    def with_rows(self, rows: Iterable[Row]) -> Self:
        """In the district, in place of those of the same label, or besides."""
        return replace(self, district=tuple({row.label: row for row in (*self.district, *rows)}.values()))

    def in_each_period(self, change: Callable[[Self], Self]) -> Self:
        """Or, without periods, in the study itself."""
        return replace(self, periods=tuple(map(change, self.periods))) if self.periods else change(self)

    def purchases_of(self, label: str) -> list[str]:
        """The components that stand for the same row of the workbook as this one, the oldest first."""
        return [other for other in self.components if owner_of(other) == owner_of(label)]

    @cached_property
    def topology(self) -> Topology:
        return Topology(self)

    @cached_property
    def carriers(self) -> dict[str, str]:
        return {bus.label: bus.carrier for bus in self.rows_of(Bus)}

    @cached_property
    def components(self) -> dict[str, Component]:
        return {row.label: row for row in sorted(self.rows_of(Component), key=lambda row: row.rank)}

    @cached_property
    def sized_components(self) -> dict[str, Sized]:
        """Those that can have a size."""
        return {row.label: row for row in sorted(self.rows_of(Sized), key=lambda row: row.rank)}

    @cached_property
    def extendable(self) -> dict[str, Sized]:
        """Those whose size the optimiser chooses."""
        return {label: component for label, component in self.sized_components.items() if component.is_extendable}

    @cached_property
    def nonconvex(self) -> dict[str, Sized]:
        """Those whose size takes a search, since one linear model cannot choose it."""
        grouped = {label for limit in self.limits for label in limit.counted_plants}
        return {
            label: one
            for label, one in self.extendable.items()
            if one.comes_in_units or one.fixed_annual_cost or one.fixed_capex or one.thresholds or label in grouped
        }

    @property
    def assets(self) -> list[Asset]:
        fixed_items = (asset for asset in self.rows_of(Asset) if asset.label not in self.sized_components)
        return [*self.sized_components.values(), *fixed_items]

    def with_role(self, *roles: Role) -> list[Component]:
        return [component for component in self.components.values() if component.role in roles]

    # The rows of one sheet, for laws, limits and rules that speak of them.

    @cached_property
    def buses(self) -> list[Bus]:
        return self.rows_of(Bus)

    @cached_property
    def sources(self) -> list[Source]:
        return self.rows_of(Source)

    @cached_property
    def demands(self) -> list[Demand]:
        return self.rows_of(Demand)

    @cached_property
    def exports(self) -> list[Export]:
        return self.rows_of(Export)

    @cached_property
    def converters(self) -> list[Converter]:
        return self.rows_of(Converter)

    @cached_property
    def storages(self) -> list[Storage]:
        return self.rows_of(Storage)

    @cached_property
    def costs(self) -> list[Cost]:
        return self.rows_of(Cost)

    @property
    def committed(self) -> list[Converter]:
        return [converter for converter in self.converters if converter.is_committed]

    def measures_on(self, demand: str) -> list[Measure]:
        return [measure for measure in self.rows_of(Measure) if measure.demand == demand]

    def customers(self, carrier: str) -> list[Demand]:
        """The demands that count as delivered."""
        return [demand for demand in self.demands if self.carriers.get(demand.bus) == carrier and not demand.loss]

    @property
    def has_other_customers(self) -> bool:
        """Whether anything is left to supply without the networks."""
        return any(not demand.loss and demand.label not in self.plans for demand in self.demands)

    @property
    def has_heat_price(self) -> bool:
        """Without heat, whether any demand has a price."""
        return any(demand.price is not None for demand in self.customers("heat") or self.demands)

    def values(self, value: Varying) -> FloatArray:
        """A number or a series name, as one value for each step."""
        if not isinstance(value, str):
            return np.full(self.timeline.steps, float(value))
        if value not in self.series:
            raise NotSimulatedError(value)
        return self.series[value]
