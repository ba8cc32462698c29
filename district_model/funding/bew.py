"""The BEW, the federal programme for efficient heat networks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, Self

import numpy as np

from district_model.components.asset import Asset
from district_model.components.component import SIZED
from district_model.components.price_part.schema import PricePart
from district_model.components.sized import Sized
from district_model.components.source.schema import Source
from district_model.core.columns import Column, Labels
from district_model.core.graph import Edge
from district_model.core.messages import N_, quoted, tr
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.core.years import owner_of
from district_model.economics.prices import Course, course_of
from district_model.economics.quantities import Condition, Quantities, Quantity
from district_model.economics.terms import Amount, CostKind, Term
from district_model.funding.columns import AidYears, NetworkLength, fraction, per_kwh
from district_model.funding.gap import GapRow
from district_model.funding.idle import idle
from district_model.funding.law import Standing, by_class
from district_model.funding.network_grant import NetworkGrant, NetworkGrantRow
from district_model.funding.schema import NetworkSizeRow, renamed
from district_model.funding.scheme import Check, ConditionKey, ConditionKind, Solved, rule_for, unchecked
from district_model.limits.types import HeatShareMax, RenewableShare, SpfMin
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount

SCOP_TOLERANCE = 1e-9  # a COP that is just the least SCOP still qualifies
LEAST_HEAT = 1e-6  # kWh/a: less is the solver's noise


class BewRow(GapRow, NetworkSizeRow, NetworkGrantRow):
    """The BEW's grant for a new network, and its operating aid for heat pumps and solar heat."""

    keyword = "bew"
    money_columns = ("rate", "grant_max", "operating_aid", "heat_pump_aid", "solar_aid", "aid_years")

    network_length: NetworkLength = None
    biomass_share_max: Annotated[
        float | None,
        fraction(N_("Biomass may give at most this share of the heat. If empty, the share goes by network_length.")),
    ] = None
    operating_aid: Annotated[
        Labels,
        Column(
            "Name the heat pumps and solar sources that claim the BEW's operating aid. Each must also be named "
            "under unit.",
            refers_to=SIZED,
        ),
    ] = ()
    heat_pump_aid: Annotated[
        float | None,
        per_kwh(N_("This operating aid is paid on a heat pump's heat, in place of the BEW's formula on its SCOP.")),
    ] = None
    solar_aid: Annotated[
        float | None, per_kwh(N_("This operating aid is paid on useful solar heat. If empty, the BEW's rate applies."))
    ] = None
    aid_years: AidYears = None

    @property
    def heat_claimants(self) -> Labels:
        return self.operating_aid

    def renamed(self, names: Mapping[str, str]) -> Self:
        return super().renamed(names).model_copy(update={"operating_aid": renamed(self.operating_aid, names)})


class AidBound(Enum):
    """A heat pump's operating aid is the least of these."""

    SCOP = auto()
    SOURCE_HEAT = auto()
    ELECTRICITY_COST = auto()


AID_RATES = {
    AidBound.SCOP: N_("{cents:.2f} ct/kWh of useful heat, by its SCOP"),
    AidBound.SOURCE_HEAT: N_("{cents:.2f} ct/kWh of useful heat, capped on its source heat"),
    AidBound.ELECTRICITY_COST: N_("{cents:.2f} ct/kWh of useful heat, capped by its electricity cost"),
}


@dataclass(frozen=True)
class AidedPump:
    supply: Source  # of its electricity
    on_heat: float  # EUR/kWh
    on_electricity: float  # EUR/kWh


@dataclass(frozen=True)
class Stage:
    """The years of one electricity price share an amount of aid."""

    amount: Amount
    factors: tuple[float, ...]  # of each course of that price
    years: FloatArray  # the share of each year that belongs to it


@rule_for(BewRow)
class Bew(NetworkGrant):
    act = "bew"
    row: BewRow

    def __init__(self, row: BewRow, study: Formulation) -> None:
        super().__init__(row, study)
        law = self.law
        self.rate = law.get("rate", "rate")
        self.ceiling = law.get("grant_max", "grant_max")
        for asset in (asset for asset in self._assets if self.is_fossil(asset, "boiler", "chp")):
            text = tr(
                '"{label}" is a fossil plant, which gets no grant. Take it out, or correct its heat_class.',
                label=asset.label,
            )
            self.warn("unit", text)
        self.require(N_("renewable heat"), RenewableShare, law.get("renewable_share", "renewable_share"))
        self.limit_fossil_heat(cancels=row.fossil_share_max is None)  # a typed share is the planner's own demand
        self._limit_biomass()
        self.check_supply_temperature()
        buildings, dwellings = law.get("buildings"), law.get("dwellings")
        self.preconditions += [
            Check(
                tr("Size"),
                tr(
                    "more than {buildings} buildings or {dwellings} dwellings", buildings=buildings, dwellings=dwellings
                ),
                row.connected or tr("not known"),
                row.exceeds(buildings, dwellings),
            ),
        ]
        self.proof_of_need = tr("Funding gap"), tr("all aid within the gap shown to BAFA")
        self._years = self.horizon.within(law.get("aid_years", "aid_years") if row.operating_aid else 0)
        self._solar: list[str] = []
        self._pumps: dict[str, AidedPump] = {}
        self._inefficient: list[Check] = []
        for label in row.operating_aid:
            self._claim_operating_aid(label)
        if not row.operating_aid and (unclaimed := list(filter(self._could_claim, row.unit))):
            text = tr(
                "no operating aid is counted. If it is claimed for {labels}, name that here too.",
                labels=", ".join(dict.fromkeys(quoted(owner_of(label)) for label in unclaimed)),
            )
            self.warn("operating_aid", text)

    def _could_claim(self, label: str) -> bool:
        component = self.study.sized_components.get(label)
        return bool(component and (component.type_name == "heat_pump" or self._is_solar(component)))

    def _is_solar(self, component: Sized) -> bool:
        return component.states("profile") and self.study.carriers[component.main_bus] == "heat"

    @property
    def has_money(self) -> bool:
        has_aid = bool(self._pumps or (self._solar and self._solar_rate)) and bool(self._years.any())
        return super().has_money or (self.pays and has_aid)

    def rate_on(self, asset: Asset, choice: AnyChoice | None) -> Any:
        return 0.0 if self.is_fossil(asset, "boiler", "chp") else self.rate

    @property
    def _biomass_plants(self) -> list[str]:
        return [label for label in self.topology.production("heat") if self.topology.heat_class(label) == "biomass"]

    def _limit_biomass(self) -> None:
        if not (biomass := self._biomass_plants):
            return
        shares, length = self.law.optional("biomass_share", "biomass_share_max"), self.row.network_length
        if shares is None:
            recalled = self.law.used["biomass_share"].value
            if length is None or by_class(recalled, length) < 1:
                required = tr("limited in networks above {length} km", length=recalled[0][0])
                self.preconditions.append(unchecked(tr("Share of biomass"), required, tr("the limit is unverified")))
            return
        if isinstance(shares, list) and length is None:
            raise self.mistake("network_length", tr("the limit on biomass goes by network_length. Give it."))
        self.require(N_("biomass"), HeatShareMax, by_class(shares, length or 0), biomass)

    def _claim_operating_aid(self, label: str) -> None:
        component, law = self.study.sized_components[label], self.law
        if label not in self.row.unit:
            raise self.mistake(
                "operating_aid", tr('only a plant with the grant gets the aid. Add "{label}" to unit.', label=label)
            )
        if self._is_solar(component):
            self._solar.append(label)
            self._solar_rate = law.get("solar_aid", "solar_aid")
            return
        pump = next(
            (plant for plant in self.study.converters if plant is component and plant.type == "heat_pump"), None
        )
        if pump is None:
            raise self.mistake(
                "operating_aid", tr('"{label}" is neither a heat pump nor a solar source on a heat bus.', label=label)
            )
        supplies = [edge.start for edge in self.topology.edges if edge.end == component.inputs[0]]
        supply = next((source for source in self.study.sources if supplies == [source.label]), None)
        if supply is None:
            text = tr(
                'the aid goes by where the electricity comes from. Give "{label}" a bus that one source alone feeds.',
                label=label,
            )
            raise self.mistake("operating_aid", text)
        way = "grid" if supply.profile is None else "direct"
        on_heat = law.get(f"{way}_on_heat", "heat_pump_aid")
        on_electricity = 0.0 if self.row.states("heat_pump_aid") else law.get(f"{way}_on_electricity")
        if not ((on_heat or on_electricity) and self._years.any()):
            return
        least, best = (
            law.get("scop"),
            max(pump.full_load_efficiency(self.study, size).max() for size in component.size_range),
        )
        if (
            best * max(factor for _, factor in pump.part_loads) < least - SCOP_TOLERANCE
        ):  # it forgoes the aid, and may then run as it likes
            name, reached = (
                tr("SCOP of {label}, for its operating aid", label=label),
                tr("at most {best:.2f}", best=best),
            )
            self._inefficient.append(Check(name, tr("at least {least:.2f}", least=least), reached, False))
            return
        self._pumps[label] = AidedPump(supply, on_heat, on_electricity)
        if way == "grid":
            self._on_source_heat, self._cost_share = law.get("grid_max"), law.get("cost_share")
        self.require(N_("SCOP of {label}"), SpfMin, least, [label], label=label)

    def terms(self) -> Iterator[Term]:
        yield from super().terms()
        for label in self._solar if self.pays else ():
            payment_schedule = self.horizon.yearly(self._years)
            yield Term(
                label,
                CostKind.PREMIUM,
                Amount(self.row.label, label),
                -self.steering * self._solar_rate,
                payment_schedule,
                funding=self.row.label,
            )
        for label in self._pumps if self.pays else ():
            for stage in self._stages(label):
                yield Term(
                    label,
                    CostKind.PREMIUM,
                    stage.amount,
                    -self.steering,
                    self.horizon.yearly(stage.years),
                    funding=self.row.label,
                )

    def conditions(self, quantities: Quantities) -> dict[ConditionKey, Condition]:
        found, heat = {}, HeatAccount(self.study, quantities)
        for label in self._solar if self.pays else ():  # dumped heat earns nothing
            found[label] = Condition(quantities.amount(Amount(self.row.label, label)), heat.useful(label))
        for label in self._pumps if self.pays else ():
            # Each sum over the year is stated once and not for each stage, since long rows slow the solver.
            sums = {Amount(self.label, f"{label}, {name}"): aid for name, aid in self._sums(label, quantities).items()}
            found |= {amount.name: Condition(quantities.amount(amount), aid) for amount, aid in sums.items()}
            for stage in self._stages(label):
                for bound, aid in self._bounds(label, [quantities.amount(amount) for amount in sums], stage).items():
                    found[f"{stage.amount.name}, {bound.name}"] = Condition(quantities.amount(stage.amount), aid)
        return {ConditionKey(ConditionKind.OTHER, name): condition for name, condition in found.items()}

    def claims_of(self, operation: Solved) -> dict[Amount, float]:
        heat = HeatAccount(self.study, operation)
        claims = {Amount(self.label, label): max(heat.useful(label), 0.0) for label in self._solar}
        for label in self._pumps:
            sums = list(self._sums(label, operation).values())
            claims |= {
                stage.amount: max(min(self._bounds(label, sums, stage).values()), 0.0) for stage in self._stages(label)
            }
        return claims

    def checks(self, operation: Solved) -> Iterator[Check]:
        yield from self._inefficient if self.pays else ()
        for label in self._pumps if self.pays else ():
            first = min(self._stages(label), key=lambda stage: stage.years.argmax(), default=None)
            if first and (heat := self._useful_heat(label, operation)) > LEAST_HEAT:
                bounds = self._bounds(label, list(self._sums(label, operation).values()), first)
                bound, aid = min(bounds.items(), key=lambda item: item[1])
                rate = tr(AID_RATES[bound], cents=100 * aid / heat)
                yield Check(tr("Operating aid for {label}", label=label), "", rate, True)

    def _useful_heat(self, label: str, quantities: Quantities) -> Quantity:
        given = quantities.energy(self.topology.main(self.study.components[label]))
        return given - HeatAccount(self.study, quantities).destroyed(label)

    def _sums(self, label: str, quantities: Quantities) -> dict[str, Quantity]:
        """EUR/a by its SCOP and on its source heat, and then its electricity bill by each course of the price."""
        aided = self._pumps[label]
        supply = aided.supply
        pump = next(plant for plant in self.study.converters if plant.label == label)
        account, cop = HeatAccount(self.study, quantities), pump.full_load_efficiency(self.study)

        def for_useful_heat(price: FloatArray | float) -> Quantity:
            return quantities.energy(Edge(supply.bus, label), price) - account.destroyed(label, price / cop)

        heat, electricity = self._useful_heat(label, quantities), for_useful_heat(1.0)
        sums = {AidBound.SCOP.name: aided.on_heat * heat + aided.on_electricity * electricity}
        if supply.profile is None:
            sums[AidBound.SOURCE_HEAT.name] = self._on_source_heat * (heat - electricity)
            for number, course in enumerate(self._prices(label)):
                sums[f"bill {number}"] = for_useful_heat(self.study.values(course.value))
        return sums

    def _bounds(self, label: str, sums: list[Quantity], stage: Stage) -> dict[AidBound, Quantity]:
        """EUR in a year of this stage. The least of them is paid."""
        if self._pumps[label].supply.profile is not None:
            return {AidBound.SCOP: sums[0]}
        bill = sum(factor * own for factor, own in zip(stage.factors, sums[2:], strict=True))
        return dict(zip(AidBound, (*sums[:2], self._cost_share * bill), strict=True))

    def _prices(self, label: str) -> list[Course]:
        """What a kWh of its electricity costs, with all parts of the bill. Those that are numbers come as one."""
        study, supply = self.study, self._pumps[label].supply
        courses = [course_of(supply, "price", study.settings, supply.price_rise(study))]
        for part in (part for part in study.rows_of(PricePart) if part.source == owner_of(supply.label)):
            courses.append(part.prices(study))
            if label in part.relieved:
                courses.append(Course(part.reliefs(study).value, -part.reliefs(study).factors))
        numbers = [course.value * course.factors for course in courses if not isinstance(course.value, str)]
        series = [course for course in courses if isinstance(course.value, str)]
        return [*series, Course(1.0, np.sum(numbers, axis=0))] if numbers else series

    def _stages(self, label: str) -> Iterator[Stage]:
        factors = np.array([course.factors for course in self._prices(label)]).T
        paid = self._years * self.horizon.booked
        for number, own in enumerate(np.unique(factors[paid > 0], axis=0)):
            years = np.where((factors == own).all(axis=1), paid, 0.0)
            yield Stage(Amount(self.row.label, f"{label}, stage {number}"), tuple(own.tolist()), years)

    def _ignores(self, column: str) -> bool:
        """Whether the scheme never asked for the figure of the law that this cell stands in for."""
        own = (figure.value for figure in self.figures if figure.standing is Standing.OWN)
        return getattr(self.row, column) not in own

    @idle(
        "network_length",
        why=N_(
            "it only sets the law's limit on biomass, and there is none, or you give your own limit. Clear the cell."
        ),
    )
    def _needs_no_length(self) -> bool:
        return self.row.states("biomass_share_max") or not self._biomass_plants

    @idle("operating_aid", why=N_("none of these plants is active. Switch one on, or clear the cell."))
    def _has_no_claimant(self) -> bool:
        return not self.row.operating_aid

    @idle("heat_pump_aid", why=N_("no active heat pump is named under operating_aid. Name one, or clear the cell."))
    def _aids_no_heat_pump(self) -> bool:
        return self._ignores("heat_pump_aid")

    @idle("solar_aid", why=N_("no active solar source is named under operating_aid. Name one, or clear the cell."))
    def _aids_no_solar_heat(self) -> bool:
        return self._ignores("solar_aid")

    @idle("aid_years", why=N_("no active plant is named under operating_aid. Name one, or clear the cell."))
    def _aids_nothing(self) -> bool:
        return self._ignores("aid_years")

    @idle("biomass_share_max", why=N_("no plant has the heat_class biomass. Clear the cell."))
    def _has_no_biomass(self) -> bool:
        return self._ignores("biomass_share_max")
