"""What the federal programmes for heat networks have in common."""

from typing import Annotated

from district_model.components.asset import Asset
from district_model.core.columns import Column, Varying
from district_model.core.messages import N_, tr, written
from district_model.funding.columns import (
    fraction,
)
from district_model.funding.grant import Grant, InvestmentRow
from district_model.funding.idle import idle
from district_model.funding.schema import StatutoryRow
from district_model.funding.scheme import Check, unchecked
from district_model.limits.types import HeatShareMax


class NetworkGrantRow(InvestmentRow, StatutoryRow):
    supply_temperature: Annotated[
        Varying | None,
        Column(
            "Give the network's supply temperature, which the programme limits. If empty, the heat pumps' "
            "sink_temperature counts.",
            "°C",
            at_most=250,
        ),
    ] = None
    renewable_share: Annotated[
        float | None,
        fraction(N_("The design must reach this share of renewable heat. If empty, the programme's share applies.")),
    ] = None
    fossil_share_max: Annotated[
        float | None,
        fraction(
            N_("Fossil boilers may give at most this share of the heat. If empty, the programme's share applies.")
        ),
    ] = None


class NetworkGrant(Grant):
    row: NetworkGrantRow

    def is_fossil(self, asset: Asset, *types: str) -> bool:
        plant = self.study.components.get(asset.label)
        burns_fuel = plant is not None and plant.type_name in types and self.study.carriers[plant.inputs[0]] == "fuel"
        return burns_fuel and self.topology.heat_class(asset.label) == "conventional"

    def limit_fossil_heat(self, *, cancels: bool = False) -> None:
        share = self.law.get("fossil_share", "fossil_share_max")
        if fossil := self._fossil_boilers:
            self.require(N_("fossil boilers"), HeatShareMax, share, fossil, cancels=cancels)
        if self.row.label in self.study.options.forgone:
            reached = tr("more in every design, so nothing is paid")
            self.preconditions.append(
                Check(tr("Heat from fossil boilers"), tr("at most {share:.0%}", share=share), reached, False)
            )

    def check_supply_temperature(self) -> None:
        temperatures = [plant.sink_temperature for plant in self.study.converters if plant.sink_temperature is not None]
        if self.row.supply_temperature is not None:
            temperatures = [self.row.supply_temperature]
        supply = max((self.study.values(temperature).max() for temperature in temperatures), default=None)
        highest = self.law.optional("supply_temperature")
        name = tr("Supply temperature")
        required = tr("at most {highest} °C", highest=self.law.used["supply_temperature"].value)
        if supply is None:
            check = unchecked(name, required, tr("not given under supply_temperature"))
        elif highest is None:
            check = unchecked(name, required, tr("{supply:.1f} °C; the limit is unverified", supply=supply))
        else:
            check = Check(name, required, f"{written(supply, '.1f')} °C", bool(supply <= highest))
        self.preconditions.append(check)

    @property
    def _fossil_boilers(self) -> list[str]:
        return [plant.label for plant in self.study.converters if self.is_fossil(plant, "boiler")]

    @idle("fossil_share_max", why=N_("no boiler burns a fuel with the heat_class conventional. Clear the cell."))
    def _has_no_fossil_boiler(self) -> bool:
        return not self._fossil_boilers
