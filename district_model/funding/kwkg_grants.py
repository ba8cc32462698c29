"""The KWKG's grants on networks and heat storages."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from district_model.economics.quantities import Quantities
from district_model.economics.terms import at_choice, investments
from district_model.funding.grant import Grant
from district_model.funding.kwkg import deadline
from district_model.funding.law import band_ends, by_class
from district_model.funding.scheme import Check
from district_model.study.funding import Funding
from district_model.study.network import Network
from district_model.study.sizing import Choice
from district_model.study.units import Cost, SizedUnit

WATER = 1.163  # kWh/(m³ K)


class KwkgGrant(Grant):
    act = "kwkg"

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        self.preconditions.append(deadline(self))
        self._chps = [unit.label for unit in self.study.transformers if unit.type == "chp"]
        self._renewable = [u for u in network.production("heat") if network.heat_class(u) != "conventional"]

    def require_mix(self, figure: str) -> None:
        mix = dict.fromkeys([*self._chps, *self._renewable])
        self.require("CHP, renewable and waste heat", "heat_share_min", self.law.get(figure), mix)
        self.require("CHP heat", "heat_share_min", self.law.get("chp_in_mix"), self._chps)


class KwkgNetwork(KwkgGrant):
    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        if not self.pays:
            return
        law = self.law
        self.rate, self.ceiling = law.get("network_rate", "rate"), law.get("network_max", "grant_max")
        if row.rate is None and (per_metre := law.optional("network_per_metre")):
            if row.pipe_diameter is None or row.network_length is None:
                raise self.mistake("pipe_diameter", "the 2016 act goes by pipe_diameter and network_length. Give both.")
            if row.pipe_diameter <= 100:
                self.rate = law.get("network_small_rate")
                self.ceiling = min(self.ceiling, per_metre * 1000 * row.network_length)
        renewable = law.optional("network_renewable")
        if renewable and not self._renewable:
            self.require("CHP heat", "heat_share_min", law.get("network_chp_alone"), self._chps)
            return
        self.require_mix("network_mix")
        if renewable:
            self.require("renewable heat", "renewable_share", renewable)


class KwkgStorage(KwkgGrant):
    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        self._kwh_per_m3 = WATER * (row.temperature_spread or 0)
        if not self.pays:
            return
        law = self.law
        self._per_m3, self._rates = law.get("storage_per_m3", "grant_per_m3"), law.get("storage_rate", "rate")
        self._least_m3, self.ceiling = law.get("storage_min"), law.get("storage_max", "grant_max")
        self.thresholds = {m3 * self._kwh_per_m3 for m3 in (*band_ends(self._rates), self._least_m3 * (1 - 1e-6))}
        self.require_mix("storage_mix")
        self.preconditions.append(Check("Heat loss of the storage", "below 15 W/m²", "not known", None))

    def rate_on(self, asset: SizedUnit | Cost, choice: Choice | None) -> Any:
        assert not isinstance(asset, Cost)
        choice = choice or self.study.bracket(asset).choice
        cost = sum(price * at_choice(basis, choice) for basis, price in investments(self.study, asset, choice).items())
        volume = choice.size / self._kwh_per_m3
        greatest = np.vectorize(lambda m3: by_class(self._rates, m3 * (1 - 1e-9)))(volume)
        return np.minimum(self._per_m3 * volume / np.maximum(cost, 1e-9), greatest) * (volume >= self._least_m3)

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        for label in (label for label in self.row.unit if self.pays and quantities.size(label)):
            volume = quantities.size(label) / self._kwh_per_m3
            yield Check(
                f"Volume of {label}", f"at least {self._least_m3} m³", f"{volume:,.1f} m³", volume >= self._least_m3
            )
