"""The tables of things in the district: buses, and the units that connect to them."""

from typing import Annotated, ClassVar, Literal

from district_model.study.columns import Column, Row, Varying

HeatClass = Literal["renewable", "biomass", "conventional"]

BUS = ("buses",)
CHP = ("chp",)
HEAT_PUMP = ("heat_pump",)


class Bus(Row):
    """A place where energy of one kind is balanced in every step, such as the heat network or the gas supply."""

    sheet: ClassVar[str] = "buses"

    carrier: Annotated[Literal["heat", "cold", "electricity", "fuel", "ambient"], Column("The kind of energy.")]


class Asset(Row):
    """Anything that is invested in."""

    lifetime: Annotated[float | None, Column("Years until it is replaced. Needed with capex.", "a", at_least=1)] = None
    maintenance: Annotated[float, Column("Yearly upkeep as a share of capex.", at_least=0, at_most=1)] = 0.0


class Sized(Asset):
    """A unit with a size that is given, chosen by the optimiser, or unlimited."""

    capacity: Annotated[
        float | None,
        Column("A fixed size. Leave it empty and give a cost to let the optimiser choose.", "{size}", at_least=0),
    ] = None
    capacity_max: Annotated[float | None, Column("The largest size to choose.", "{size}", at_least=0)] = None
    annual_cost: Annotated[
        float | None, Column("Cost of size, already levelised. Instead of capex.", "EUR/{size}/a", at_least=0)
    ] = None
    capex: Annotated[float | None, Column("Investment for each unit of size.", "EUR/{size}", at_least=0)] = None

    @property
    def is_chosen(self) -> bool:
        """Whether the optimiser chooses the size."""
        return self.capacity is None and (self.annual_cost is not None or self.capex is not None)

    @property
    def given_size(self) -> float | None:
        """The size of a unit that is not chosen; None if it is unlimited. A free unit may use all it is allowed."""
        return self.capacity if self.capacity is not None else self.capacity_max

    @property
    def has_size(self) -> bool:
        return self.is_chosen or self.given_size is not None


class Source(Sized):
    """Energy that enters the district: a fuel, the power grid, PV, ambient or waste heat."""

    sheet: ClassVar[str] = "sources"

    bus: Annotated[str, Column("The bus it feeds.", refers_to=BUS)]
    price: Annotated[Varying, Column("Price of the energy taken.", "EUR/kWh")] = 0.0
    emission_factor: Annotated[Varying, Column("CO2 of the energy taken.", "kg/kWh")] = 0.0
    annual_limit: Annotated[float | None, Column("The most it gives in a year.", "kWh/a", at_least=0)] = None
    profile: Annotated[
        Varying | None, Column("Share of its size that is available, such as a PV yield. May be curtailed.", at_least=0)
    ] = None
    heat_class: Annotated[
        HeatClass | None, Column("On a heat bus: how its heat counts in shares. Empty: conventional.")
    ] = None


class Demand(Row):
    """Energy that must be delivered in every step."""

    sheet: ClassVar[str] = "demands"

    bus: Annotated[str, Column("The bus it draws from.", refers_to=BUS)]
    profile: Annotated[Varying | None, Column("The load. Empty: annual_energy, spread evenly.", "kW", at_least=0)] = (
        None
    )
    annual_energy: Annotated[float | None, Column("Scales the profile to this sum.", "kWh/a", at_least=0)] = None


class Export(Sized):
    """Energy that may leave the district: feed-in to the grid, a sale, or a cooler that dumps heat."""

    sheet: ClassVar[str] = "exports"

    bus: Annotated[str, Column("The bus it draws from.", refers_to=BUS)]
    revenue: Annotated[Varying, Column("What it earns. Heat that earns nothing counts as dumped.", "EUR/kWh")] = 0.0


class Transformer(Sized):
    """A plant that turns one kind of energy into another, or a link between two buses."""

    sheet: ClassVar[str] = "transformers"

    type: Annotated[Literal["boiler", "chp", "heat_pump", "p2h", "chiller", "link"], Column("The kind of plant.")]
    input: Annotated[str, Column("The bus of its fuel or electricity.", refers_to=BUS)]
    output: Annotated[str, Column("The bus it feeds; for a CHP, the heat bus.", refers_to=BUS)]
    efficiency: Annotated[
        Varying | None,
        Column(
            "Output over input; the COP of a heat pump or chiller. Empty for a link: 1.",
            above=0,
            needed_by=("boiler", "chp", "p2h", "chiller"),
        ),
    ] = None
    variable_cost: Annotated[
        Varying, Column("Running cost without fuel, on the output; for a CHP, on its electricity.", "EUR/kWh")
    ] = 0.0
    heat_class: Annotated[
        HeatClass | None, Column("How its heat counts in shares. Empty: renewable for a heat pump, else conventional.")
    ] = None
    electricity_output: Annotated[
        str | None, Column("The bus of its electricity.", refers_to=BUS, only_for=CHP, needed_by=CHP)
    ] = None
    electrical_efficiency: Annotated[
        Varying | None, Column("Electricity over fuel.", above=0, at_most=1, only_for=CHP, needed_by=CHP)
    ] = None
    quality_grade: Annotated[
        float | None,
        Column("COP as a share of the Carnot COP. Instead of efficiency.", above=0, at_most=1, only_for=HEAT_PUMP),
    ] = None
    source_temperature: Annotated[
        Varying | None, Column("Temperature of the heat source.", "°C", at_least=-80, at_most=200, only_for=HEAT_PUMP)
    ] = None
    sink_temperature: Annotated[
        Varying | None, Column("Supply temperature.", "°C", at_least=-80, at_most=250, only_for=HEAT_PUMP)
    ] = None
    temperature_difference: Annotated[
        float, Column("Lost in the heat exchanger on each side.", "K", at_least=0, at_most=50, only_for=HEAT_PUMP)
    ] = 2.0
    cop_max: Annotated[float, Column("The cap on the computed COP.", above=1, only_for=HEAT_PUMP)] = 10.0
    heat_source: Annotated[
        str | None, Column("The bus of its source heat, where that is limited.", refers_to=BUS, only_for=HEAT_PUMP)
    ] = None


class Storage(Sized):
    """A tank or battery. The year ends at the level where it began."""

    sheet: ClassVar[str] = "storages"
    size_unit: ClassVar[str] = "kWh"

    bus: Annotated[str, Column("The bus it is charged from and feeds.", refers_to=BUS)]
    loss_rate: Annotated[float, Column("Share of the content lost in an hour.", "1/h", at_least=0, below=1)] = 0.0
    charge_efficiency: Annotated[float, Column("Energy stored over energy taken.", above=0, at_most=1)] = 1.0
    discharge_efficiency: Annotated[float, Column("Energy given over energy drawn.", above=0, at_most=1)] = 1.0
    c_rate: Annotated[
        float | None, Column("Largest power in or out, over its size. Empty: no limit.", "1/h", above=0)
    ] = None

    @property
    def round_trip_efficiency(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency


class Cost(Asset):
    """A fixed item that does not depend on the design, such as the network."""

    sheet: ClassVar[str] = "costs"

    annual_cost: Annotated[float | None, Column("Cost a year, already levelised. Instead of capex.", "EUR/a")] = None
    capex: Annotated[float | None, Column("The investment.", "EUR", at_least=0)] = None


Unit = Source | Demand | Export | Transformer | Storage
SizedUnit = Source | Export | Transformer | Storage
Producer = Source | Transformer
