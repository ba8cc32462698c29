"""The rows of the sheet networks -> their plans."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations, pairwise
from typing import TypeVar

import numpy as np

from district_model.components.bus.schema import Bus
from district_model.components.measure.schema import Measure
from district_model.components.source.schema import Source
from district_model.core.columns import Row
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray, Timeline
from district_model.inputs.catalogue.filling import demands_by_age
from district_model.inputs.catalogue.house_plants import with_house_plant
from district_model.inputs.catalogue.library import Catalogue
from district_model.inputs.catalogue.price_index import catalogue_year, price_level
from district_model.inputs.house_heating import HouseHeating
from district_model.inputs.maps.layer import MapError, listed
from district_model.inputs.maps.projection import weather_region
from district_model.inputs.maps.site import read_site
from district_model.inputs.series_loader import SeriesLoader
from district_model.inputs.workbook.entries import Cell, Entry
from district_model.inputs.workbook.rows import parse_row
from district_model.network.pipes import PRICE_YEAR, Pipes
from district_model.network.plan import Plan, Stations, Temperatures
from district_model.network.schema import Network, PipeSize
from district_model.network.site import ANY_DN, Site
from district_model.profiles.buildings import Building

R = TypeVar("R", bound=Row)
OWN_HEATING = "house_air_heat_pump"
LEAST_SPREAD = 1.0  # K


@dataclass(frozen=True)
class Planner:
    rows: Sequence[Row]  # all of the study
    loader: SeriesLoader
    timeline: Timeline
    catalogue: Catalogue
    issues: list[InputIssue]

    def plans(self) -> dict[str, Plan]:
        """Without those that have a mistake."""
        plans = {}
        if mistakes := list(_mistakes_in(self._rows_of(PipeSize))):
            self.issues.extend(mistakes)
            return {}
        for row in self._rows_of(Network):
            try:
                plans[row.label] = self._plan(row)
            except MapError as error:
                self.issues.append(row.issue(error.column, str(error)))
        for measure in (one for one in self._rows_of(Measure) if one.demand in plans):
            text = tr(
                "a saving would lower the buildings' own heating too, so it cannot be weighed for a network alone. "
                "Give the lower heat in a column of the map, and choose that in a scenario."
            )
            self.issues.append(measure.issue("demand", text))
        self.issues.extend(_shared_buildings(list(plans.values())))
        return plans

    def _rows_of(self, table: type[R]) -> list[R]:
        return [row for row in self.rows if isinstance(row, table)]

    def _plan(self, row: Network) -> Plan:
        pump_bus, temperatures = self._pump_bus(row), self._temperatures(row)
        ages = demands_by_age(self.catalogue, catalogue_year(self.loader.settings))
        sheet = self._rows_of(Building) if row.takes_the_sheet else []
        self.issues.extend(_mistakes_in_places(sheet))
        site, notes = read_site(row, self.loader, sheet, ages)
        self.issues.extend(row.warning(note.place, note.text) for note in notes)
        if unplaced := [one.label for one in sheet if one.count and not one.is_on_a_map]:
            text = tr("the buildings {ids} have no x and y, so the network leaves them out.", ids=listed(unplaced))
            self.issues.append(row.warning("buildings", text))
        region = None if row.profile or self.loader.settings.weather else weather_region(site)
        return Plan(
            row,
            site,
            self._pipes(row, site),
            self._stations(row, site),
            self.timeline,
            temperatures,
            self._shapes(row, site, region),
            pump_bus,
            self._own_heatings(row),
            region,
        )

    def _values(self, row: Network, column: str) -> FloatArray:
        if not isinstance(value := getattr(row, column), str):
            return np.full(self.timeline.steps, value)
        if value not in self.loader.series:
            raise MapError(column, tr("a network cannot take a series that comes from a fleet. Name another."))
        return self.loader.series[value]

    def _temperatures(self, row: Network) -> Temperatures:
        found = Temperatures(*(self._values(row, f"{name}_temperature") for name in ("supply", "return", "ground")))
        step = int(np.argmin(found.supply - found.back))
        if found.supply[step] - found.back[step] < LEAST_SPREAD:
            text = tr(
                "the supply has {supply:g} °C where the return has {back:g} °C, so the water carries no heat. Correct "
                "one of them.",
                supply=round(found.supply[step], 1),
                back=round(found.back[step], 1),
            )
            raise MapError("return_temperature" if row.states("return_temperature") else "supply_temperature", text)
        return found

    def _pump_bus(self, row: Network) -> str | None:
        carriers = {bus.label: bus.carrier for bus in self._rows_of(Bus)}
        if carriers.get(row.bus, "heat") != "heat":
            raise MapError("bus", tr('"{bus}" carries no heat. Name a heat bus.', bus=row.bus))
        if row.pump_bus and carriers.get(row.pump_bus, "electricity") != "electricity":
            raise MapError("pump_bus", tr('"{bus}" carries no electricity. Name an electricity bus.', bus=row.pump_bus))
        grids = [
            one for one in self._rows_of(Source) if carriers.get(one.bus) == "electricity" and one.changes("price")
        ]
        buses = [row.pump_bus] if row.pump_bus else list(dict.fromkeys(grid.bus for grid in grids))
        if len(buses) > 1:
            text = tr('electricity is bought on several buses, and the pump takes "{bus}". Name its bus.', bus=buses[0])
            self.issues.append(row.warning("pump_bus", text))
        return buses[0] if buses else None

    def _shapes(self, row: Network, site: Site, region: int | None) -> dict[str, FloatArray]:
        shapes = {}
        for kind in dict.fromkeys(site.buildings.types):
            try:
                load = (
                    self._values(row, "profile")
                    if row.profile
                    else self.loader.standard_heat(kind, region, self.timeline)
                )
            except MapError:
                raise
            except (InputError, ValueError) as error:
                raise MapError("profile", str(error)) from None
            if not load.sum() > 0:
                raise MapError("profile", tr("the series is 0 in every step, so it gives the load no shape."))
            shapes[kind] = load / self.timeline.annual(load)
        return shapes

    def _pipes(self, row: Network, site: Site) -> Pipes:
        settings, own = self.loader.settings, self._rows_of(PipeSize)
        rise = price_level(catalogue_year(settings), settings.price_index) / price_level(
            PRICE_YEAR, settings.price_index
        )
        pipes = Pipes.of(own) if own else Pipes.built_in(row.terrain, rise)
        for dn in sorted(set(site.graph.existing_dn.tolist()) - {0, ANY_DN, *pipes.dn.tolist()}):
            text = tr(
                "no pipe has DN {dn:g}. Choose from {sizes}, or give your own on the sheet pipe_sizes.",
                dn=dn,
                sizes=", ".join(map(str, pipes.dn)),
            )
            raise MapError("existing_pipes", text)
        factor = row.pipe_cost_factor
        return pipes._replace(main_cost=factor * pipes.main_cost, service_cost=factor * pipes.service_cost)

    def _stations(self, row: Network, site: Site) -> Stations:
        settings = self.loader.settings
        quotes = self.catalogue["substation"].in_year(catalogue_year(settings), settings.price_index)
        peaks, own = np.unique([float(f"{peak:.3g}") for peak in site.buildings.peak], return_inverse=True)

        def of_each(name: str) -> FloatArray:
            per_kw = np.array([quotes[name].at(peak) if name in quotes else 0.0 for peak in peaks])
            return per_kw[own] * site.buildings.peak

        cost = of_each("capex")
        maintenance = min(float(of_each("upkeep").sum() / (cost.sum() or 1)), 1.0)
        cost = cost if row.station_cost is None else np.full(len(own), row.station_cost)
        return Stations(cost, maintenance, quotes["lifetime"].at(None))

    def _own_heatings(self, row: Network) -> tuple[HouseHeating, ...]:
        if row.alternative_cost is not None:
            return ()
        if typed := tuple(one for one in self._rows_of(HouseHeating) if not one.is_network):
            return typed
        settings = self.loader.settings
        day = settings.commissioning or date(catalogue_year(settings), 1, 1)
        values = {"label": OWN_HEATING, "technology": OWN_HEATING, "price": row.power_price, "application": day}
        place = row.issue("alternative_cost", "").place
        entry = Entry(HouseHeating, place, {name: Cell(place, value) for name, value in values.items()})
        heating = parse_row(with_house_plant(entry, self.catalogue, settings, self.issues), {}, self.issues)
        return (heating,) if isinstance(heating, HouseHeating) else ()


def _mistakes_in(sizes: Sequence[PipeSize]) -> Iterator[InputIssue]:
    for smaller, larger in pairwise(sorted(sizes, key=lambda size: size.dn)):
        if smaller.dn == larger.dn:
            yield larger.issue("dn", tr('"{label}" has this DN too. Keep one of them.', label=smaller.label))
        elif smaller.inner_diameter >= larger.inner_diameter:
            text = tr('it is no wider than "{label}", whose DN is smaller. Correct one of them.', label=smaller.label)
            yield larger.issue("inner_diameter", text)


def _mistakes_in_places(buildings: Sequence[Building]) -> Iterator[InputIssue]:
    for one in buildings:
        if one.states("x") != one.states("y"):
            yield one.issue("y" if one.states("x") else "x", tr("a place needs both x and y. Give this one too."))
        elif one.states("x") and one.count > 1:
            yield one.issue("count", tr("a row with a place is one building. Give each a row of its own."))


def _shared_buildings(plans: Sequence[Plan]) -> Iterator[InputIssue]:
    for first, second in combinations(plans, 2):
        taken = {tuple(xy) for xy in first.site.buildings.xy[first.site.graph.buildings].round(1).tolist()}
        own = second.site.buildings
        if both := [own.ids[at] for at in second.site.graph.buildings if tuple(own.xy[at].round(1).tolist()) in taken]:
            text = tr(
                'the network "{label}" may connect {ids} too, so their heat could count twice. Give each building to '
                "one network, by its file or by never_connect.",
                label=first.row.label,
                ids=listed(both),
            )
            yield second.row.warning("buildings", text)
