"""The columns, checks and costs of a source."""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.component import BUS, HeatClass, Role
from district_model.components.connection import CONNECTION, check_connection
from district_model.components.plant import Plant
from district_model.components.price_part.schema import PricePart
from district_model.components.registry import register
from district_model.components.sized import LoadPoint
from district_model.core.columns import Column, Labels, Row, Sample, Varying, rise
from district_model.core.duties import Duty
from district_model.core.graph import Edge
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.prices import Course, co2_price_by_year, course_of, yearly_rise
from district_model.economics.terms import CostKind, Peak, Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

UPKEEP_AT_MOST = 0.05  # EUR/kWh; a price above it is no running cost of PV, wind or water
MONTHS = 12


@register
class Source(Plant):
    """Energy that enters the district: a fuel, the power grid, PV, ambient or waste heat."""

    sheet: ClassVar[str] = "sources"
    sample: ClassVar[Sample] = {"label": N_("gas supply"), "bus": "gas", "price": 0.06, "emission_factor": 0.201}
    rank: ClassVar[int] = 1

    bus: Annotated[str, Column("The bus that the source feeds.", refers_to=BUS)]
    price: Annotated[
        Varying, Column("The price of the energy taken.", "EUR/kWh", follows="market", takes_path=True)
    ] = 0.0
    emission_factor: Annotated[
        Varying, Column("The CO2 of the energy taken.", "kg/kWh", follows="market", takes_path=True)
    ] = 0.0
    co2_priced: Annotated[
        bool,
        Column(
            "Write no if it pays no CO2 price, as grid power and wood do not by law. Its emissions still count.",
            follows="market",
        ),
    ] = True
    priced_emission_factor: Annotated[
        float | None,
        Column(
            "The CO2 that pays the price, which by law leaves out the supply chain. Empty: the emission_factor.",
            "kg/kWh",
            at_least=0,
            follows="market",
            takes_path=True,
        ),
    ] = None
    annual_limit: Annotated[
        float | None,
        Column("The most that the source gives in a year.", "kWh/a", at_least=0, follows="market", takes_path=True),
    ] = None
    profile: Annotated[
        Varying | None,
        Column(
            "The share of its size that is available, such as a PV yield.",
            at_least=0,
            follows="market",
            usual=1.5,
            series_unit="kW",  # the output of a plant of 1 kW
        ),
    ] = None
    curtailable: Annotated[bool, Column("Write no if all that is available must be taken.")] = True
    heat_class: Annotated[
        HeatClass | None,
        Column("How its heat counts in shares, if it feeds a heat bus. Empty: conventional.", follows="market"),
    ] = None
    standing_charge: Annotated[
        float,
        Column(
            "A charge that is due whether or not the source is used.",
            "EUR/a",
            at_least=0,
            follows="market",
            takes_path=True,
        ),
    ] = 0.0
    peak_price: Annotated[
        float,
        Column(
            "A charge on the highest power taken in the year.",
            "EUR/kW/a",
            at_least=0,
            follows="market",
            takes_path=True,
        ),
    ] = 0.0
    monthly_peak_price: Annotated[
        float,
        Column(
            "A charge on the highest power taken in each month.",
            "EUR/kW",
            at_least=0,
            follows="market",
            takes_path=True,
        ),
    ] = 0.0
    escalation: Annotated[
        float | None, rise(N_("The yearly rise of its prices. Empty: that of its carrier in the settings."))
    ] = None
    primary_energy_factor: Annotated[
        float | None,
        Column(
            "The non-renewable primary energy in each kWh taken, from which the network's own factor is computed.",
            at_least=0,
            follows="market",
            takes_path=True,
        ),
    ] = None
    connection: Annotated[Labels, CONNECTION] = ()
    export_capacity: Annotated[
        float | None,
        Column(
            "For a grid connection: what exports may pass it at its largest size. Empty: as much as imports.",
            "kW",
            at_least=0,
        ),
    ] = None
    same_size_as: Annotated[
        str | None,
        Column(
            "For the heat of PVT: the source of its electricity, which has the size and cost.", refers_to=("sources",)
        ),
    ] = None
    collector_area: Annotated[
        float | None,
        Column(
            "The area of collectors or modules, for the report. Empty: that of a solar_thermal profile.",
            "m²/kW",
            above=0,
        ),
    ] = None
    heating_value: Annotated[
        float | None,
        Column("The energy in a kilogram of the fuel, for the report's tonnes a year.", "kWh/kg", above=0, at_most=40),
    ] = None

    penalty: float = 0.0  # EUR/kWh that steer the optimiser away from it, and are no cost

    @property
    def role(self) -> Role:
        return Role.SUPPLY

    @property
    def type_name(self) -> str:
        return "source"

    @property
    def outputs(self) -> tuple[str, ...]:
        return (self.bus,)

    @property
    def class_of_heat(self) -> HeatClass:
        return self.heat_class or "conventional"

    @property
    def has_size(self) -> bool:
        return super().has_size or self.same_size_as is not None

    @property
    def derating_columns(self) -> list[str]:
        return super().derating_columns + ([] if self.profile is None else ["profile"])

    @property
    def follows_the_weather(self) -> bool:
        return isinstance(self.profile, str)

    @property
    def must_run(self) -> bool:
        return not self.curtailable

    @property
    def export_ratio(self) -> float:
        return 1.0 if self.export_capacity is None else self.export_capacity / (self.capacity_max or self.capacity or 1)

    @property
    def has_charges(self) -> bool:
        return any(map(self.changes, ("standing_charge", "peak_price", "monthly_peak_price")))

    def has_price(self, study: "Study") -> bool:
        has_parts = any(part.source == self.label for part in study.rows_of(PricePart))
        return has_parts or self.has_charges or bool(self.path("price") or study.values(self.price).any())

    def available(self, study: "Study") -> FloatArray:
        return super().available(study) * study.values(1.0 if self.profile is None else self.profile)

    def largest_flow(self, edge: Edge, size: float, step_hours: float) -> float:
        return size if self.profile is None else inf

    def load_points(self, study: "Formulation", unit_size: float) -> list[LoadPoint]:
        return [LoadPoint(self.available(study), {study.topology.main(self): 1.0})]

    def price_rise(self, study: "Study") -> float:
        return yearly_rise(study.settings, study.carriers[self.bus], self.escalation)

    def cost_kind(self, study: "Study") -> CostKind:
        kinds = {"fuel": CostKind.FUEL, "electricity": CostKind.ELECTRICITY}
        return kinds.get(study.carriers[self.bus], CostKind.OTHER_ENERGY)

    def priced_co2(self, settings: Settings) -> Course:
        """kg/kWh."""
        column = "priced_emission_factor" if self.states("priced_emission_factor") else "emission_factor"
        factor, factors = course_of(self, column, settings)
        return Course(factor if self.co2_priced else 0.0, factors)

    def running_terms(self, study: "Study") -> Iterator[Term]:
        label, edge, settings = self.label, study.topology.main(self), study.settings
        horizon, (price, prices) = Horizon.of(settings), course_of(self, "price", settings, self.price_rise(study))
        co2 = study.values(self.emission_factor)
        path = course_of(self, "emission_factor", settings).factors if self.path("emission_factor") else None
        yield Term(label, self.cost_kind(study), edge, study.values(price), horizon.yearly(prices), co2, co2_path=path)
        factor, factors = self.priced_co2(settings)
        co2_prices = horizon.yearly(factors * co2_price_by_year(settings) / 1000)
        yield Term(label, CostKind.CO2_PRICE, edge, study.values(factor), co2_prices)
        yield Term(label, CostKind.PENALTY, edge, study.values(factor) * (settings.co2_weight - 1), co2_prices)
        for column, basis, times in (
            ("standing_charge", None, 1),
            ("peak_price", Peak((label,)), 1),
            ("monthly_peak_price", Peak((label,), monthly=True), MONTHS),
        ):
            charge, charges = course_of(self, column, settings, self.price_rise(study))
            yield Term(label, CostKind.CONNECTION, basis, times * float(charge), horizon.yearly(charges))
        yield Term(label, CostKind.PENALTY, edge, self.penalty, horizon.rising())

    def duty(self, study: "Study") -> Duty | None:
        carrier = study.carriers[self.bus]
        if self.profile is None:
            return {"electricity": Duty.GRID, "fuel": Duty.FUEL, "ambient": Duty.FUEL}.get(carrier)
        if carrier == "electricity":
            return Duty.BOUGHT_POWER if study.topology.is_import(self) else Duty.OWN_POWER
        return Duty.OWN_HEAT if carrier == "heat" else None

    def colour_family(self, study: "Study") -> str | None:
        if self.profile:
            return "weather"
        return "electricity" if study.carriers[self.bus] == "electricity" else "other"

    def completed(self, study: "Study") -> Iterator[Row]:
        if (other := self._size_giver(study)) is None:
            yield self
        else:
            yield self.model_copy(
                update={"annual_cost": 0.0} if other.is_extendable else {"capacity": other.given_size}
            )

    def _size_giver(self, study: "Study") -> "Source | None":
        named = (source for source in study.sources if source.label == self.same_size_as)
        return next((source for source in named if source.has_size and not source.same_size_as), None)

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.profile is not None:
            yield from self.needing_a_size("profile")
        if self.same_size_as and (self.has_cost or self.given_size is not None):
            yield self.issue("same_size_as", tr("size and cost are then those of the other source. Clear them here."))
        if not self.curtailable and not self.has_size:
            yield self.issue(
                "curtailable", tr("a source that cannot be curtailed needs a size. Give capacity or a cost.")
            )
        if self.export_capacity is not None and self.given_size is None:
            yield self.issue("export_capacity", tr("export_capacity needs a size. Give capacity or capacity_max."))

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from check_connection(study, self, study.sources)
        if self.same_size_as and self._size_giver(study) is None:
            yield self.issue("same_size_as", tr("name an active source that has a size of its own."))

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        if study.carriers[self.bus] == "electricity" and self.label not in study.topology.premiums:
            yield from self._own_or_bought(study)
        is_bought = self.duty(study) in (Duty.GRID, Duty.FUEL, Duty.BOUGHT_POWER) and self.given_size != 0
        if self.must_run and is_bought and study.settings.operation == "rules":
            text = tr("the rules buy only what they need, whatever this says. Clear it, or set operation to optimised.")
            yield self.warning("curtailable", text)

    def _own_or_bought(self, study: "Study") -> Iterator[InputIssue]:
        """The cell profile decides which electricity is, and with that the import and the self-sufficiency."""
        # A plant of the district's own has a cost of its size, and little for each kWh.
        is_dear = study.values(self.price).mean() > (UPKEEP_AT_MOST if self.has_cost else 0)
        is_free = not self.has_price(study) and not study.values(self.emission_factor).any()
        if not study.topology.is_import(self) and (self.has_charges or is_dear):
            text = tr(
                "with a profile it counts as the district's own generation and not as import, but its prices look "
                "like those of bought power. If it is bought, name a source with the size of the grid connection "
                "as its connection; give that one an annual_limit of 0 if it delivers nothing itself."
            )
            yield self.warning("profile", text)
        elif self.has_capex and self.profile is None and is_free and self.label not in study.topology.gates:
            text = tr(
                "without a profile it counts as import, but it has no price. If it is your own plant, write 1 here."
            )
            yield self.warning("profile", text)
