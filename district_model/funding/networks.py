"""The federal programmes for heat networks: Wärmenetzsysteme 4.0 and its successor, the BEW."""

from collections.abc import Iterator
from math import inf

import numpy as np

from district_model.economics.quantities import Condition, Quantities
from district_model.economics.shares import HeatAccount
from district_model.economics.terms import Amount, Kind, Term, escalation
from district_model.funding.grant import Grant
from district_model.funding.law import by_class
from district_model.funding.scheme import Check
from district_model.study.funding import Funding
from district_model.study.network import Edge, Network
from district_model.study.units import Source, Transformer


class NetworkGrant(Grant):
    def limit_fossil_heat(self) -> None:
        share, units = self.law.optional("fossil_share", "fossil_share_max"), self.study.transformers
        fossil = [u.label for u in units if u.type == "boiler" and self.network.heat_class(u.label) == "conventional"]
        if share is not None and fossil:
            self.require("fossil boilers", "heat_share_max", share, fossil)

    def check_supply_temperature(self) -> None:
        sinks = [u.sink_temperature for u in self.study.transformers if u.sink_temperature is not None]
        if highest := self.law.optional("supply_temperature"):
            supply = max((self.study.values(sink).max() for sink in sinks), default=None)
            reached, met = ("not known", None) if supply is None else (f"{supply:.1f} °C", bool(supply <= highest))
            self.preconditions.append(Check("Supply temperature", f"at most {highest} °C", reached, met))


class Wns4(NetworkGrant):
    act = "wns4"

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        law, study = self.law, self.study
        self.rate = law.get("rate_sme" if row.sme else "rate", "rate")
        least = law.get("renewable_share")
        share = max(least, row.renewable_share or 0)
        if row.rate is None and share > least:
            self.rate = min(self.rate + law.get("premium_slope") * (share - least), law.get("rate_max"))
        self.ceiling = law.get("grant_max", "grant_max")
        self.require("renewable heat", "renewable_share_biomass_capped", share)
        self.limit_fossil_heat()
        self.check_supply_temperature()
        heat = sum(study.timeline.annual(study.load(d)) for d in study.customers("heat"))
        customers, energy = law.get("customers"), law.get("energy")
        reached = f"{heat / 1000:,.0f} MWh/a, {row.buildings or 'no count of'} buildings"
        met = heat >= energy or (row.buildings or 0) >= customers
        self.preconditions.append(Check("Size", f"{energy / 1000:,.0f} MWh/a or {customers} customers", reached, met))


class Bew(NetworkGrant):
    act = "bew"

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        law = self.law
        self.rate = law.get("rate", "rate")
        ceiling = law.optional("grant_max", "grant_max")
        self.ceiling = inf if ceiling is None else ceiling
        self.require("renewable heat", "renewable_share", law.get("renewable_share", "renewable_share"))
        self.limit_fossil_heat()
        self._limit_biomass()
        self.check_supply_temperature()
        buildings, dwellings = law.get("buildings"), law.get("dwellings")
        is_known = row.buildings is not None or row.dwellings is not None
        self.preconditions += [
            Check(
                "Size",
                f"more than {buildings} buildings or {dwellings} dwellings",
                f"{row.buildings or 0} buildings, {row.dwellings or 0} dwellings" if is_known else "not known",
                (row.buildings or 0) > buildings or (row.dwellings or 0) > dwellings if is_known else None,
            ),
            Check("Funding gap", "all aid within the gap shown to BAFA", "not computed", None),
        ]
        self._years = self.horizon.within(law.get("aid_years", "aid_years") if row.operating_aid else 0)
        self._solar: list[str] = []
        self._pumps: dict[str, tuple[Source, float, float]] = {}  # its supply, and the aid on heat and electricity
        for label in row.operating_aid:
            self._claim_operating_aid(label)

    def _limit_biomass(self) -> None:
        biomass = [u for u in self.network.production("heat") if self.network.heat_class(u) == "biomass"]
        if biomass and (shares := self.law.optional("biomass_share", "biomass_share_max")) is not None:
            if isinstance(shares, list) and self.row.network_length is None:
                raise self.mistake("network_length", "the limit on biomass goes by network_length. Give it.")
            self.require("biomass", "heat_share_max", by_class(shares, self.row.network_length or 0), biomass)

    def _claim_operating_aid(self, label: str) -> None:
        unit, law = self.study.units[label], self.law
        if label not in self.row.unit:
            raise self.mistake("operating_aid", f'only a plant with the grant gets the aid. Add "{label}" to unit.')
        if isinstance(unit, Source) and unit.profile is not None and self.study.carriers[unit.bus] == "heat":
            self._solar.append(label)
            self._solar_rate = law.get("solar_aid", "solar_aid")
            return
        if not (isinstance(unit, Transformer) and unit.type == "heat_pump"):
            raise self.mistake("operating_aid", f'"{label}" is neither a heat pump nor a solar source on a heat bus.')
        supplies = [self.study.units.get(str(edge.start)) for edge in self.network.edges if edge.end == unit.input]
        if len(supplies) != 1 or not isinstance(supply := supplies[0], Source):
            text = (
                f'the aid goes by where the electricity comes from. Give "{label}" a bus that one source alone feeds.'
            )
            raise self.mistake("operating_aid", text)
        way = "grid" if supply.profile is None else "direct"
        on_heat = law.get(f"{way}_on_heat", "heat_pump_aid")
        self._pumps[label] = (
            supply,
            on_heat,
            0.0 if self.row.states("heat_pump_aid") else law.get(f"{way}_on_electricity"),
        )
        if way == "grid":
            self._on_source_heat, self._cost_share = law.get("grid_max"), law.get("cost_share")
        self.require(f"SCOP of {label}", "spf_min", law.get("scop"), [label])

    def terms(self) -> Iterator[Term]:
        yield from super().terms()
        for label in self._solar if self.pays else ():
            course = self.horizon.yearly(self._years)
            yield Term(
                label, Kind.PREMIUM, Amount(self.row.label, label), -self._solar_rate, course, funding=self.row.label
            )
        for label in self._pumps if self.pays else ():
            for amount, _, years in self._stages(label):
                yield Term(label, Kind.PREMIUM, amount, -1.0, self.horizon.yearly(years), funding=self.row.label)

    def conditions(self, quantities: Quantities) -> dict[str, Condition]:
        found, heat = {}, HeatAccount(self.network, quantities)
        for label in self._solar if self.pays else ():  # dumped heat earns nothing
            found[label] = Condition(quantities.amount(Amount(self.row.label, label)), heat.credited([label]))
        for label in self._pumps if self.pays else ():
            for amount, growth, _ in self._stages(label):
                for name, aid in self._pump_aids(label, quantities, growth).items():
                    found[f"{amount.name}, {name}"] = Condition(quantities.amount(amount), aid)
        return found

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        for label in self._pumps if self.pays else ():
            if heat := quantities.energy(self.network.main(self.study.units[label])):
                name, aid = min(self._pump_aids(label, quantities, 1.0).items(), key=lambda item: item[1])
                yield Check(f"Operating aid for {label}", "", f"{100 * aid / heat:.2f} ct/kWh of heat, {name}", True)

    def _pump_aids(self, label: str, quantities: Quantities, growth: float) -> dict[str, float]:
        """EUR/a; the least of them is paid."""
        (supply, on_heat, on_electricity), unit = self._pumps[label], self.study.units[label]
        taken = Edge(supply.bus, label)
        heat, electricity = quantities.energy(self.network.main(unit)), quantities.energy(taken)
        aids = {"by its SCOP": on_heat * heat + on_electricity * electricity}
        if supply.profile is None:
            aids["capped on its source heat"] = self._on_source_heat * (heat - electricity)
            bill = quantities.energy(taken, self.study.values(supply.price))
            aids["capped by its electricity cost"] = self._cost_share * growth * bill
        return aids

    def _stages(self, label: str) -> Iterator[tuple[Amount, float, np.ndarray]]:
        """The years of one electricity price share an amount of aid."""
        growths = self.horizon.growth(escalation(self.study, self._pumps[label][0]))
        for number, growth in enumerate(np.unique(growths[self._years > 0])):
            yield Amount(self.row.label, f"{label}, stage {number}"), float(growth), self._years * (growths == growth)
