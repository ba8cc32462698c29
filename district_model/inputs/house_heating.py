"""The table of the ways in which one building could be heated."""

from collections.abc import Iterator
from datetime import date
from math import inf
from typing import Annotated, ClassVar

from pydantic import Field

from district_model.components.converter.schema import Converter
from district_model.core.columns import Column, Row, rise
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.settings import Settings
from district_model.economics.prices import co2_price_by_year
from district_model.funding import law
from district_model.funding.beg_terms import (
    ON_GROUND_OR_WATER,
    Application,
    EfficiencyBonus,
    GrantTerms,
    HeatingKind,
    MadeInEu,
    beg_terms,
    why_not_on,
)
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.inputs.catalogue.technology import Quote, Technology
from district_model.network.design import Design
from district_model.network.rows import typical_buildings
from district_model.profiles.buildings import Building
from district_model.profiles.household import House
from district_model.study.formulation import Formulation
from district_model.study.study import Study

NETWORK = "network"  # the name of that option where no row is a substation
PLANT_FIGURES = ("capex", "fixed_capex", "upkeep", "maintenance", "variable_cost", "efficiency", "lifetime")
FUELS = {"house_gas_boiler": "gas", "gas_boiler": "gas", "house_oil_boiler": "oil", "oil_boiler": "oil"}
TARIFF_COLUMNS = ("price", "standing_charge", "escalation", "co2_factor")
SAME_HEAT = 1.25  # the factor by which the buildings and the demands may differ without a warning


class HouseHeating(Row):
    """The ways in which a building could heat itself. The report sets their cost beside that of the network."""

    sheet: ClassVar[str] = "house_heating"

    technology: Annotated[
        str,
        Column(
            "A name from the catalogue, such as house_air_heat_pump. With substation, the row is the household's "
            "own investment for the network."
        ),
    ]
    price: Annotated[
        float | None,
        Column(
            "What the household pays for its fuel or electricity, without VAT and without the CO2 price. A fuel "
            "counts by its lower heating value, so multiply the price on a gas bill by 1.11.",
            "EUR/kWh",
            at_least=0,
        ),
    ] = None
    standing_charge: Annotated[
        float, Column("What one building pays its supplier besides the price, without VAT.", "EUR/a", at_least=0)
    ] = 0.0
    escalation: Annotated[
        float | None,
        rise(N_("The yearly rise of price and standing_charge. Empty: fuel_escalation or electricity_escalation.")),
    ] = None
    capex: Annotated[
        float | None,
        Column("The investment for each kW of heat load, without VAT. Empty: the catalogue's.", "EUR/kW", at_least=0),
    ] = None
    extra_investment: Annotated[
        float,
        Column(
            "What each building needs besides, such as a chimney, a store or radiators, without VAT. It is funded "
            "and replaced with the plant.",
            "EUR",
            at_least=0,
        ),
    ] = 0.0
    upkeep: Annotated[
        float | None,
        Column("The upkeep for each kW of heat load, without VAT. Empty: the catalogue's.", "EUR/kW/a", at_least=0),
    ] = None
    efficiency: Annotated[
        float | None,
        Column("A year's heat divided by the energy bought. Empty: the catalogue's.", above=0, usual=30),
    ] = None
    lifetime: Annotated[
        float | None, Column("The years until it is replaced. Empty: the catalogue's.", "a", at_least=1)
    ] = None
    co2_factor: Annotated[
        float | None,
        Column(
            "The CO2 of its fuel that bears the CO2 price. Empty: the law's for gas and oil, and else none.",
            "kg/kWh",
            at_least=0,
        ),
    ] = None
    grant_rate: Annotated[
        float | None,
        Column(
            "Your own share of the whole first investment that is granted, in place of the BEG. Write 0 for none.",
            at_least=0,
            at_most=1,
        ),
    ] = None
    application: Application = None
    efficiency_bonus: EfficiencyBonus = None
    made_in_eu: MadeInEu = True

    # From the catalogue. The figures stay curves, since each building takes them at its own size.
    kind: HeatingKind = Field(default=HeatingKind.FOSSIL, repr=False)
    description: str = Field(default="", repr=False)
    figures: dict[str, tuple[Figure, ...]] = Field(default={}, repr=False)

    @property
    def is_network(self) -> bool:
        return self.kind is HeatingKind.CONNECTION

    @property
    def carrier(self) -> str:
        if self.is_network:
            return "heat"
        return "fuel" if self.kind in (HeatingKind.BIOMASS, HeatingKind.FOSSIL) else "electricity"

    @property
    def legal_co2(self) -> law.Figure | None:
        """The law's factor, where that is used."""
        fuel = FUELS.get(self.technology) if self.co2_factor is None else None
        return law.figures("behg")[fuel][0] if fuel else None

    @property
    def priced_co2(self) -> float:
        """kg for each kWh bought."""
        return float(self.legal_co2.value) if self.legal_co2 else self.co2_factor or 0.0

    @property
    def claims_the_beg(self) -> bool:
        return self.grant_rate is None and self.kind.is_funded

    def day_of_application(self, settings: Settings) -> date | None:
        return self.application or settings.commissioning

    def quotes(self, settings: Settings) -> dict[str, Quote]:
        """The catalogue's figures that no cell replaces."""
        technology = Technology(self.technology, Converter, self.description, self.figures)
        return technology.in_year(catalogue_year(settings), settings.price_index)

    def plant_figures(self, heat_load: float, settings: Settings) -> dict[str, float]:
        """Each of PLANT_FIGURES at this size, in the unit of its column on the sheet transformers."""
        typed = {name: getattr(self, name) for name in PLANT_FIGURES if self.states(name)}
        quoted = {name: quote.at(heat_load) for name, quote in self.quotes(settings).items()}
        return dict.fromkeys(PLANT_FIGURES, 0.0) | {"efficiency": 1.0} | quoted | typed

    def grant_terms(self, house: House, settings: Settings) -> GrantTerms:
        """Nothing on a day that the tables lack, of which `check_in` warns."""
        if self.grant_rate is not None:
            return GrantTerms(self.grant_rate, inf)
        day = self.day_of_application(settings)
        if day is None or why_not_on(day):
            return GrantTerms()
        is_on_ground = self.technology in ON_GROUND_OR_WATER
        return beg_terms(
            day,
            self.kind,
            house.dwellings,
            house.owner,
            efficiency_bonus=is_on_ground if self.efficiency_bonus is None else self.efficiency_bonus,
            made_in_eu=self.made_in_eu,
            year_built=house.year_built,
        )

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.is_network:
            for name in filter(self.changes, TARIFF_COLUMNS):
                yield self.issue(name, tr("a substation pays the network's tariff. Clear the cell."))
        elif self.price is None:
            yield self.issue("price", tr("the catalogue has no prices of energy. Give what the household pays."))
        if self.kind is HeatingKind.FOSSIL and self.co2_factor is None and self.technology not in FUELS:
            text = tr('it is not known what "{name}" burns. Give its co2_factor, even if 0.', name=self.technology)
            yield self.issue("co2_factor", text)
        known = {*self.figures, *filter(self.states, PLANT_FIGURES)}
        known |= {"capex"} if "fixed_capex" in known else set()
        for name in ("capex", "lifetime") if self.is_network else ("capex", "lifetime", "efficiency"):
            if name not in known:
                text = tr('the catalogue has no {column} for "{name}". Give it.', column=name, name=self.technology)
                yield self.issue(name, text)

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        if self.label == NETWORK and not any(row.is_network for row in study.house_heating):
            yield self.issue("label", tr("the comparison has this name for the heat network. Choose another."))
        if not (self.claims_the_beg and compared_buildings(study)):
            return
        if (day := self.day_of_application(study.settings)) is None:
            text = tr("the BEG goes by the day of application. Give it, the setting commissioning, or a grant_rate.")
            yield self.issue("application", text)
        elif cause := why_not_on(day):
            way_out = tr("No grant is counted. Give another application, or a grant_rate.")
            yield self.warning("application", f"{cause} {way_out}")

    def check_plausibility(self, study: Formulation) -> Iterator[InputIssue]:
        if not (buildings := compared_buildings(study)):
            return
        if self.legal_co2 and not (study.settings.states("co2_price") or co2_price_by_year(study.settings).any()):
            text = tr("the price is taken without CO2, and the study has no CO2 price. Give co2_price, even if 0.")
            yield self.warning("price", text)
        if self is study.house_heating[0]:
            yield from _unlike_the_demands(buildings, study)


def compared_buildings(study: Study) -> list[Building]:
    """Those whose households the report compares: the rows of their sheet, or else the types on the maps."""
    if not (study.house_heating and study.customers("heat")):
        return []
    listed = [building for building in study.buildings if building.total_energy]
    return listed or [one for plan in study.plans.values() for one in typical_buildings(Design(plan))]


def _unlike_the_demands(buildings: list[Building], study: Study) -> Iterator[InputIssue]:
    """A few sample buildings would bear the base fees of the whole district."""
    customers = study.customers("heat")
    listed = sum(building.total_energy for building in buildings)
    sold = sum(study.timeline.annual(demand.fully_connected.load(study)) for demand in customers)
    paying = next(
        (demand for demand in customers if demand.base_fee and not demand.customers and not demand.per_house), None
    )
    if paying and not 1 / SAME_HEAT <= sold / listed <= SAME_HEAT:
        text = tr(
            "the households' base price is this fee over all rows of the sheet buildings. These need {listed:,.0f} "
            "MWh/a, but the demands take {sold:,.0f}. Check their count, or give the demand its customers.",
            listed=listed / 1000,
            sold=sold / 1000,
        )
        yield paying.warning("base_fee", text)
