"""The shares of the Wärmeplanungsgesetz, as a check. It pays nothing and enforces nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from math import inf
from typing import Annotated

import numpy as np

from district_model.components.component import Role
from district_model.components.converter.schema import Converter
from district_model.core.columns import Column
from district_model.core.graph import Edge
from district_model.core.messages import N_, tr, written
from district_model.funding.columns import (
    NetworkLength,
    fraction,
)
from district_model.funding.idle import idle
from district_model.funding.law import by_class, figures
from district_model.funding.schema import DatedRow, NetworkSizeRow
from district_model.funding.scheme import Check, Scheme, Solved, rule_for
from district_model.funding.site import Site
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount

NEW_SINCE = date(2024, 1, 1)  # a network that is begun from this day is new
GRID_TARGET_YEAR = 2030  # the last year for which the renewable share of grid power has a target
SHARE_TOLERANCE = 1e-6  # the solver meets a share only this nearly
LEAST_POWER = 1e-12  # kW, in place of a supply of 0 that is divided by


@dataclass(frozen=True)
class Stage:
    """A time from which the act asks for shares."""

    year: int | None  # None: from the start, in a new network
    limits_biomass: bool = False

    @property
    def key(self) -> str:
        """How the names of its figures end."""
        return str(self.year or "new")


NEW_NETWORK = Stage(None, limits_biomass=True)
EVERY_NETWORK = (Stage(2030), Stage(2040), Stage(2045, limits_biomass=True))
QUOTA_YEARS = tuple(stage.year for stage in EVERY_NETWORK if stage.year)


def quota_in(year: int) -> float:
    """The renewable share that every network must have by then.

    >>> quota_in(2029), quota_in(2039), quota_in(2050)
    (0.0, 0.3, 1.0)
    """
    return max(
        (float(figures("wpg")[f"share_{since}"][0].value) for since in QUOTA_YEARS if since <= year), default=0.0
    )


def meets_quota(share: float, year: int) -> bool:
    return share >= quota_in(year) - SHARE_TOLERANCE


class WpgRow(NetworkSizeRow, DatedRow):
    """The shares of the Wärmeplanungsgesetz, as a check."""

    keyword = "wpg"
    works_with_rules = True

    network_length: NetworkLength = None
    renewable_power_share: Annotated[
        float | None,
        fraction(
            N_(
                "Give the renewable share of Germany's electricity in the year before start-up. Heat from electric "
                "boilers counts as renewable by this share."
            )
        ),
    ] = None
    new_network: Annotated[
        bool, Column("Write no if building of the network began before 2024. A new network must meet higher shares.")
    ] = True


@rule_for(WpgRow)
class Wpg(Scheme):
    act = "wpg"
    row: WpgRow

    def __init__(self, row: WpgRow, study: Formulation) -> None:
        super().__init__(row, study)
        is_new = row.new_network and self.start >= NEW_SINCE
        stages = list(filter(self._is_due, (NEW_NETWORK, *EVERY_NETWORK) if is_new else EVERY_NETWORK))
        self._least = {stage: self.law.get(f"share_{stage.key}") for stage in stages}
        self._biomass = {stage: self.law.get(f"biomass_{stage.key}") for stage in stages if stage.limits_biomass}
        self._heaters = [
            plant
            for plant in self.study.converters
            if plant.type in ("p2h", "boiler") and self.study.carriers[plant.input] == "electricity"
        ]
        self._grid_shares = dict.fromkeys(stages, 0.0)
        if self._heaters:
            today = by_class(self.law.get("power_share", "renewable_power_share"), self.start.year)
            later = max(self.law.get("power_share_2030"), today)
            is_today = self.start.year < GRID_TARGET_YEAR or row.renewable_power_share is not None
            self._grid_shares = {stage: today if stage is NEW_NETWORK and is_today else later for stage in stages}
        elif row.renewable_power_share is not None:
            self.warn("renewable_power_share", tr("it counts for electric boilers, and there is none. Clear the cell."))

    def checks(self, operation: Solved) -> Iterator[Check]:
        if self._is_too_small():
            yield Check(tr("Size"), "", tr("{connected}: the act does not apply", connected=self.row.connected), True)
            return
        yield from self._renewable_checks(operation)
        yield from self._biomass_checks(operation)

    def _is_due(self, stage: Stage) -> bool:
        """The last period must also meet the shares of the years beyond the horizon."""
        period, start = self.study.settings.period, self.study.settings.start_year or 0
        return not (period and stage.year) or period.until == self.horizon.years or stage.year < start + period.until

    def _is_too_small(self) -> bool:
        """The act is not for the network of a few buildings (§ 3 (1) no. 17)."""
        if self.row.buildings is None and self.row.dwellings is None:
            return False
        if (self.row.buildings or 0) > self.law.get("buildings"):
            return False
        return bool((self.row.dwellings or 0) <= self.law.get("dwellings"))

    def _renewable_checks(self, operation: Solved) -> Iterator[Check]:
        for stage, least in self._least.items():
            renewable = self._renewable_share(operation, self._grid_shares[stage])
            met: bool | None = renewable >= least - SHARE_TOLERANCE
            is_far_off = stage.year is not None and stage.year > GRID_TARGET_YEAR
            if not met and is_far_off and self._renewable_share(operation, 1.0) >= least - SHARE_TOLERANCE:
                met = None  # it turns on how renewable the grid will be by then
            name = (
                tr("Renewable heat from {year}", year=stage.year)
                if stage.year
                else tr("Renewable heat in a new network")
            )
            shown = renewable if met else min(renewable, least - 0.001)  # a near miss must not be rounded to the quota
            yield Check(name, tr("at least {least:.0%}", least=least), written(shown, ".1%"), met)

    def _biomass_checks(self, operation: Solved) -> Iterator[Check]:
        heat, length = HeatAccount(self.study, operation), self.row.network_length
        others, whole = heat.share([label for label in heat.producers if label not in heat.of_class("biomass")])
        biomass = 1 - others / whole if whole else 0.0
        for stage, shares in self._biomass.items():
            most = by_class(shares, inf if length is None else length)
            if most < 1:
                met: bool | None = bool(biomass <= most + SHARE_TOLERANCE)
                if not met and length is None:
                    met = None  # the network may be too short for the limit
                name = tr("Biomass from {year}", year=stage.year) if stage.year else tr("Biomass in a new network")
                required = tr("at most {most:.0%} above {length} km", most=most, length=shares[0][0])
                yield Check(name, required, written(biomass, ".1%"), met)

    def _renewable_share(self, operation: Solved, grid_share: float) -> float:
        """An electric boiler counts as far as its electricity is renewable (§ 3 (1) no. 15 h, i)."""
        heat, heaters = HeatAccount(self.study, operation), [plant.label for plant in self._heaters]
        plants = [label for label in heat.of_class("renewable", "biomass") if label not in heaters]
        (without, _), (with_heaters, whole) = heat.share(plants), heat.share(plants + heaters)
        green = sum(self._green_heat(plant, operation, grid_share) for plant in self._heaters)
        renewable = without + (with_heaters - without) * green / (heat.produced(heaters) or 1)
        return max(float(renewable / whole), 0.0) if whole else 0.0

    def _green_heat(self, heater: Converter, operation: Solved, grid_share: float) -> float:
        """kWh/a. In each step it takes the mix of all that feeds its bus; from a battery alone, that of the grid."""
        topology, green = self.topology, dict[Edge, float]()
        for label in topology.production("electricity"):
            plant = self.study.components[label]
            if heater.input not in Site.of(topology, label).buses:
                continue
            edge = topology.self_use(label) if label in topology.premiums else Edge(label, plant.main_bus)
            if plant.role is Role.SUPPLY:
                green[edge] = grid_share if label in topology.imports else 1.0
            else:
                green[edge] = 0.0 if topology.heat_class(label) == "conventional" else 1.0
        supply = operation.power(dict.fromkeys(green, 1.0))
        share = np.where(supply > 0, operation.power(green) / np.maximum(supply, LEAST_POWER), grid_share)
        return float(operation.energy(topology.main(heater), share))

    @idle("unit", why=N_("the act is on the whole network. Clear the cell."))
    def _names_no_component(self) -> bool:
        return True

    @idle("new_network", why=N_("a network that starts up before 2024 is not new anyway. Clear the cell."))
    def _is_old_anyway(self) -> bool:
        return self.start < NEW_SINCE
