"""The tables of things in the district: buses, and the units that connect to them."""

from math import inf
from typing import Annotated, ClassVar, Literal

from district_model.study.columns import Column, Labels, Row, Varying, rise

HeatClass = Literal["renewable", "biomass", "conventional"]

BUS = ("buses",)
AT_MAX = "The value at capacity_max; {} is then that at capacity_min. A power law joins them."
CONNECTION = "The sources that are the grid connection which it passes, and whose size it shares."
PER_HOUSE = "Write yes if its figures are for one house. The setting houses multiplies them."
COMMITMENT = ("min_load", "start_cost", "min_up_hours", "min_down_hours")
JUST_ABOVE = 1 + 1e-6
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

    @property
    def has_capex(self) -> bool:
        return self.states("capex") or self.states("fixed_capex")

    @property
    def has_annual_cost(self) -> bool:
        return self.states("annual_cost") or self.states("fixed_annual_cost")

    @property
    def has_cost(self) -> bool:
        return self.has_capex or self.has_annual_cost


class Sized(Asset):
    """A unit with a size that is given, chosen by the optimiser, or unlimited."""

    capacity: Annotated[
        float | None,
        Column("A fixed size. Leave it empty and give a cost to let the optimiser choose.", "{size}", at_least=0),
    ] = None
    capacity_min: Annotated[
        float | None, Column("The smallest size of one unit. Building none stays allowed.", "{size}", at_least=0)
    ] = None
    capacity_max: Annotated[float | None, Column("The largest size of one unit.", "{size}", at_least=0)] = None
    max_units: Annotated[int, Column("How many identical units may be built.", at_least=1, at_most=100)] = 1
    annual_cost: Annotated[
        float | None, Column("Cost of size, already levelised. Instead of capex.", "EUR/{size}/a", at_least=0)
    ] = None
    annual_cost_at_max: Annotated[float | None, Column(AT_MAX.format("annual_cost"), "EUR/{size}/a", above=0)] = None
    fixed_annual_cost: Annotated[
        float | None, Column("Levelised cost of building a unit at all.", "EUR/a", at_least=0)
    ] = None
    capex: Annotated[float | None, Column("Investment for each unit of size.", "EUR/{size}", at_least=0)] = None
    capex_at_max: Annotated[float | None, Column(AT_MAX.format("capex"), "EUR/{size}", above=0)] = None
    fixed_capex: Annotated[float | None, Column("Investment for building a unit at all.", "EUR", at_least=0)] = None
    footprint: Annotated[
        float, Column("What a unit of size takes of a shared_resource limit, such as m² of roof.", at_least=0)
    ] = 1.0

    weight: Annotated[
        float, Column("Counts its cost so many times in choosing the design, but not in the report.", at_least=0)
    ] = 1.0
    # From its funding: the sizes just above which a rule changes, and whether that rule pays on its energy.
    thresholds: tuple[float, ...] = ()
    is_paid_by_size: bool = False
    given_units: int = 1  # that make up the capacity of a design which is held

    @property
    def is_chosen(self) -> bool:
        """Whether the optimiser chooses the size."""
        return self.capacity is None and self.has_cost

    @property
    def size_range(self) -> tuple[float, float]:
        """Of one unit."""
        return self.capacity_min or 0.0, inf if self.capacity_max is None else self.capacity_max

    @property
    def curves(self) -> list[str]:
        """The columns whose value depends on the size."""
        return [
            name.removesuffix("_at_max")
            for name in sorted(self.model_fields_set)
            if name.endswith("_at_max") and self.states(name)
        ]

    @property
    def has_efficiency_curve(self) -> bool:
        return any("efficiency" in column for column in self.curves)

    @property
    def threshold_sides(self) -> list[float]:
        return [side for size in self.thresholds for side in (size, size * JUST_ABOVE)]

    @property
    def is_curved(self) -> bool:
        """Whether anything about it is not linear in the size of a unit."""
        return bool(self.curves or self.thresholds)

    @property
    def runs_by_size(self) -> bool:
        """Whether its size changes what a kWh from it costs or earns."""
        return self.has_efficiency_curve or self.is_paid_by_size

    @property
    def is_committed(self) -> bool:
        """Whether it matters in each step if the unit is on or off."""
        return any(getattr(self, column, None) for column in COMMITMENT)

    @property
    def given_size(self) -> float | None:
        """The size of a unit that is not chosen; None if it is unlimited. A free unit may use all it is allowed."""
        return self.capacity if self.capacity is not None else self.capacity_max

    @property
    def has_size(self) -> bool:
        return self.is_chosen or self.given_size is not None or self.states("same_size_as")


class Source(Sized):
    """Energy that enters the district: a fuel, the power grid, PV, ambient or waste heat."""

    sheet: ClassVar[str] = "sources"

    bus: Annotated[str, Column("The bus it feeds.", refers_to=BUS)]
    price: Annotated[Varying, Column("Price of the energy taken.", "EUR/kWh")] = 0.0
    emission_factor: Annotated[Varying, Column("CO2 of the energy taken.", "kg/kWh")] = 0.0
    annual_limit: Annotated[float | None, Column("The most it gives in a year.", "kWh/a", at_least=0)] = None
    profile: Annotated[
        Varying | None, Column("Share of its size that is available, such as a PV yield.", at_least=0)
    ] = None
    curtailable: Annotated[bool, Column("Write no if all that is available must be taken.")] = True
    heat_class: Annotated[
        HeatClass | None, Column("On a heat bus: how its heat counts in shares. Empty: conventional.")
    ] = None
    standing_charge: Annotated[float, Column("Due whether or not it is used.", "EUR/a", at_least=0)] = 0.0
    peak_price: Annotated[float, Column("On the highest step of the year.", "EUR/kW/a", at_least=0)] = 0.0
    monthly_peak_price: Annotated[float, Column("On the highest step of each month.", "EUR/kW", at_least=0)] = 0.0
    escalation: Annotated[float | None, rise("its prices, in place of its carrier's")] = None
    primary_energy_factor: Annotated[float | None, Column("Non-renewable, for the network's own.", at_least=0)] = None
    connection: Annotated[Labels, Column(CONNECTION, refers_to=("sources",))] = ()
    export_capacity: Annotated[
        float | None, Column("What exports may pass it at its largest size. Empty: as much.", "kW", at_least=0)
    ] = None
    same_size_as: Annotated[
        str | None,
        Column(
            "For the heat of PVT: the source of its electricity, which has the size and cost.", refers_to=("sources",)
        ),
    ] = None
    aquifer: Annotated[
        str | None, Column("For a collector: the aquifer whose water it takes in.", refers_to=("storages",))
    ] = None
    penalty: float = 0.0  # EUR/kWh that steer the optimiser away from it, and are no cost

    @property
    def export_ratio(self) -> float:
        return 1.0 if self.export_capacity is None else self.export_capacity / (self.capacity_max or self.capacity or 1)


class Demand(Row):
    """Energy that must be delivered in every step."""

    sheet: ClassVar[str] = "demands"

    bus: Annotated[str, Column("The bus it draws from.", refers_to=BUS)]
    profile: Annotated[Varying | None, Column("The load. Empty: annual_energy, spread evenly.", "kW", at_least=0)] = (
        None
    )
    annual_energy: Annotated[float | None, Column("Scales the profile to this sum.", "kWh/a", at_least=0)] = None
    loss: Annotated[bool, Column("Write yes for network losses, which are supplied but not delivered.")] = False
    price: Annotated[Varying | None, Column("What its customers pay, for the business case.", "EUR/kWh")] = None
    base_fee: Annotated[float, Column("What they pay besides, all together.", "EUR/a", at_least=0)] = 0.0
    per_house: Annotated[bool, Column(PER_HOUSE)] = False


class Export(Sized):
    """Energy that may leave the district: feed-in to the grid, a sale, or a cooler that dumps heat."""

    sheet: ClassVar[str] = "exports"

    bus: Annotated[str, Column("The bus it draws from.", refers_to=BUS)]
    revenue: Annotated[Varying, Column("What it earns. Heat that earns nothing counts as dumped.", "EUR/kWh")] = 0.0
    escalation: Annotated[float | None, rise("its revenue, in place of its carrier's")] = None
    connection: Annotated[Labels, Column(CONNECTION, refers_to=("sources",))] = ()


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
    efficiency_at_max: Annotated[float | None, Column(AT_MAX.format("efficiency"), above=0)] = None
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
    electrical_efficiency_at_max: Annotated[
        float | None, Column(AT_MAX.format("electrical_efficiency"), above=0, at_most=1, only_for=CHP)
    ] = None
    reference_efficiency: Annotated[
        float, Column("Of a boiler on the same fuel, for the Finnish method.", above=0, at_most=1.2, only_for=CHP)
    ] = 0.9
    reference_electrical_efficiency: Annotated[
        float, Column("Of a power station on the same fuel.", above=0, at_most=1, only_for=CHP)
    ] = 0.525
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
    cop_at_no_lift: Annotated[
        float | None,
        Column("COP = this · exp(-cop_decay · lift). Instead of quality_grade.", above=1, only_for=HEAT_PUMP),
    ] = None
    cop_decay: Annotated[float, Column("Goes with cop_at_no_lift.", "1/K", above=0, below=0.2, only_for=HEAT_PUMP)] = (
        0.024
    )
    aquifer: Annotated[
        str | None,
        Column("Instead of source_temperature: the aquifer it draws on.", refers_to=("storages",), only_for=HEAT_PUMP),
    ] = None
    temperature_difference: Annotated[
        float, Column("Lost in the heat exchanger on each side.", "K", at_least=0, at_most=50, only_for=HEAT_PUMP)
    ] = 2.0
    cop_max: Annotated[float, Column("The cap on the computed COP.", above=1, only_for=HEAT_PUMP)] = 10.0
    heat_source: Annotated[
        str | None, Column("The bus of its source heat, where that is limited.", refers_to=BUS, only_for=HEAT_PUMP)
    ] = None
    min_load: Annotated[
        float, Column("A running unit gives at least this share of its size.", at_least=0, at_most=1)
    ] = 0.0
    part_load_factor: Annotated[
        float,
        Column("Efficiency at min_load over that at full load; for a CHP, the electrical one.", above=0, at_most=1.5),
    ] = 1.0
    start_cost: Annotated[float, Column("Cost of one start, for each kW of the unit.", "EUR/kW", at_least=0)] = 0.0
    min_up_hours: Annotated[float, Column("A unit runs this long once started.", "h", at_least=0, at_most=72)] = 0.0
    min_down_hours: Annotated[float, Column("A unit rests this long once stopped.", "h", at_least=0, at_most=72)] = 0.0


class Storage(Sized):
    """A tank, battery or aquifer. The year ends at the level where it began."""

    sheet: ClassVar[str] = "storages"
    size_unit: ClassVar[str] = "kWh"

    bus: Annotated[str, Column("The bus it is charged from and feeds.", refers_to=BUS)]
    loss_rate: Annotated[float, Column("Share of the content lost in an hour.", "1/h", at_least=0, below=1)] = 0.0
    charge_efficiency: Annotated[float, Column("Energy stored over energy taken.", above=0, at_most=1)] = 1.0
    discharge_efficiency: Annotated[float, Column("Energy given over energy drawn.", above=0, at_most=1)] = 1.0
    c_rate: Annotated[
        float | None, Column("Largest power in or out, over its size. Empty: no limit.", "1/h", above=0)
    ] = None

    start_level: Annotated[
        float | None, Column("How full it is at both ends of the year. Empty: as is best.", at_least=0, at_most=1)
    ] = None
    variable_cost: Annotated[float, Column("Wear, on the energy it gives.", "EUR/kWh", at_least=0)] = 0.0
    heat_capacity: Annotated[float | None, Column("Makes it an aquifer, with a temperature.", "kWh/K", above=0)] = None
    soil_temperature: Annotated[float, Column("Around an aquifer.", "°C")] = 11.0
    soil_conductance: Annotated[float, Column("Between an aquifer and the soil.", "kW/K", at_least=0)] = 0.0
    min_temperature: Annotated[float, Column("Of an aquifer.", "°C", at_least=-10)] = 5.0
    max_temperature: Annotated[float, Column("Of an aquifer.", "°C", at_most=120)] = 25.0
    start_temperature: Annotated[float | None, Column("Of an aquifer. Empty: as is best.", "°C")] = None
    open_end: Annotated[bool, Column("Write yes if an aquifer may end the year at any temperature.")] = False

    @property
    def round_trip_efficiency(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency


class Cost(Asset):
    """A fixed item that does not depend on the design, such as the network."""

    sheet: ClassVar[str] = "costs"

    annual_cost: Annotated[float | None, Column("Cost a year. Instead of capex.", "EUR/a")] = None
    escalation: Annotated[float, rise("annual_cost")] = 0.0
    capex: Annotated[float | None, Column("The investment.", "EUR", at_least=0)] = None
    per_house: Annotated[bool, Column(PER_HOUSE)] = False


Unit = Source | Demand | Export | Transformer | Storage
SizedUnit = Source | Export | Transformer | Storage
Producer = Source | Transformer
