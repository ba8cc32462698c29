"""The shares of the Wärmeplanungsgesetz, as a check. It pays nothing and enforces nothing."""

from collections.abc import Iterator
from datetime import date

from district_model.economics.quantities import Quantities
from district_model.economics.shares import HeatAccount
from district_model.funding.law import by_class
from district_model.funding.scheme import Check, Scheme
from district_model.study.funding import Funding
from district_model.study.network import Network


class Wpg(Scheme):
    act = "wpg"

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        is_new = row.new_network and self.start >= date(2024, 1, 1)
        stages = {"in a new network": "new"} if is_new else {}
        stages |= {f"from {year}": str(year) for year in (2030, 2040, 2045)}
        self._least = {when: self.law.get(f"share_{name}") for when, name in stages.items()}
        self._biomass = {
            when: self.law.get(f"biomass_{name}") for when, name in stages.items() if name in ("new", "2045")
        }

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        heat, length = HeatAccount(self.network, quantities), self.row.network_length
        total = heat.produced(heat.producers) or 1
        renewable = heat.credited(heat.of_class("renewable", "biomass")) / total
        biomass = heat.produced(heat.of_class("biomass")) / total
        for when, least in self._least.items():
            yield Check(
                f"Renewable heat {when}", f"at least {least:.0%}", f"{renewable:.1%}", renewable >= least - 1e-6
            )
        for when, shares in self._biomass.items():
            most = by_class(shares, float("inf") if length is None else length)
            if most < 1:
                met = True if biomass <= most + 1e-6 else None if length is None else False
                yield Check(f"Biomass {when}", f"at most {most:.0%} above {shares[0][0]} km", f"{biomass:.1%}", met)
