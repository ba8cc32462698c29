"""The KWKG's grant on heat storages."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from district_model.components.asset import Asset
from district_model.components.storage.schema import WATER
from district_model.core.columns import Column
from district_model.core.messages import N_, tr, written
from district_model.core.sizing import AnyChoice
from district_model.economics.terms import amount_at
from district_model.funding.grant import ONLY_UPKEEP
from district_model.funding.idle import idle
from district_model.funding.kwkg_grant import KwkgGrant, KwkgGrantRow
from district_model.funding.law import band_ends, by_class
from district_model.funding.scheme import (
    JUST_BELOW,
    Check,
    Solved,
    rule_for,
    unchecked,
)
from district_model.limits.types import HeatShareMin
from district_model.study.formulation import Formulation

ROUNDING = 1e-9  # keeps a volume that is just the end of a band within it, and a cost of 0 from being divided by


class KwkgStorageRow(KwkgGrantRow):
    """The KWKG's grant on a heat storage."""

    keyword = "kwkg_storage"
    needs = ("unit",)
    funded_sheet = "storages"
    money_columns = ("rate", "grant_max", "grant_per_m3")

    grant_per_m3: Annotated[
        float | None, Column("This is granted on each m³ of water that the storage holds.", "EUR/m³", at_least=0)
    ] = None
    temperature_spread: Annotated[
        float | None,
        Column(
            "The temperature of the full storage less that of the empty one, which turns kWh into m³. Empty: the "
            "storage's own.",
            "K",
            above=0,
        ),
    ] = None


@rule_for(KwkgStorageRow)
class KwkgStorage(KwkgGrant):
    row: KwkgStorageRow
    application = "§ 24 (1)"

    def __init__(self, row: KwkgStorageRow, study: Formulation) -> None:
        super().__init__(row, study)
        spreads = {row.temperature_spread or s.temperature_spread for s in study.storages if s.label in row.unit}
        if None in spreads or len(spreads) > 1:
            text = tr("the grant goes by volume. Give one temperature_spread, here or on its storages.")
            raise self.mistake("temperature_spread", text)
        self._kwh_per_m3 = WATER * (next(iter(spreads), None) or 1)
        if not self.pays:
            return
        law = self.law
        self._per_m3, self._rates = law.get("storage_per_m3", "grant_per_m3"), law.get("storage_rate", "rate")
        self._least_m3, self.ceiling = law.get("storage_min"), law.get("storage_max", "grant_max")
        self.thresholds = {m3 * self._kwh_per_m3 for m3 in (*band_ends(self._rates), self._least_m3 * JUST_BELOW)}
        mix = dict.fromkeys([*self._chps, *self._renewable])
        self.require(N_("CHP, renewable and waste heat"), HeatShareMin, law.get("storage_mix"), mix)
        self.require(N_("CHP heat"), HeatShareMin, law.get("storage_chp"), self._chps)  # not always a network's share

    def rate_on(self, asset: Asset, choice: AnyChoice | None) -> Any:
        choice = choice or self.study.linearisation(self.study.sized_components[asset.label]).choice
        cost = sum(price * amount_at(basis, choice) for basis, price in asset.investments(self.study, choice).items())
        volume = choice.size / self._kwh_per_m3
        greatest = np.vectorize(lambda m3: by_class(self._rates, m3 * (1 - ROUNDING)))(volume)
        rate = np.minimum(self._per_m3 * volume / np.maximum(cost, ROUNDING), greatest)
        return np.where(volume >= self._least_m3, rate, 0.0)[()]

    def checks(self, operation: Solved) -> Iterator[Check]:
        built = [label for label in self.row.unit if self.pays and operation.size(label)]
        for label in built:
            volume = operation.size(label) / self._kwh_per_m3
            yield Check(
                tr("Volume of {label}", label=label),
                tr("at least {least_m3} m³", least_m3=self._least_m3),
                f"{written(volume, ',.1f')} m³",
                volume >= self._least_m3,
            )
        if built:
            yield unchecked(tr("Heat loss of the storage"), tr("below 15 W/m², § 22 (1) no. 3"))
            yield from self.open_points("§ 23 (2)")

    @idle("grant_per_m3", why=ONLY_UPKEEP)
    def _has_no_new_volume(self) -> bool:
        return self.funds_only_upkeep()
