"""The sheets networks and pipe_sizes."""

from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from district_model.components.component import BUS
from district_model.core.columns import Column, Row, Varying
from district_model.core.dated import Dated
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.names import meant

Terrain = Literal["unpaved", "partly_paved", "paved"]
if TYPE_CHECKING:
    from district_model.study.formulation import Formulation

NEAR_KELVIN = 2
OWN_SHEET = "buildings"


class Part(StrEnum):
    """The rows that a network adds to the supply model, besides the demand that bears its own label."""

    MAINS = "mains"
    SERVICE_LINES = "service lines"
    STATIONS = "stations"
    LOAD = "load"  # a series alone
    LOSSES = "losses"
    PUMPS = "pumps"

    def of(self, network: str) -> str:
        return f"{network} ({self})"


INVESTMENTS = (Part.MAINS, Part.SERVICE_LINES, Part.STATIONS)


class Network(Dated):
    """A heat network that is laid out on a map. It brings its own demand, losses, pumps and cost."""

    sheet: ClassVar[str] = "networks"

    bus: Annotated[str, Column("The heat bus that feeds the network.", refers_to=BUS)]
    streets: Annotated[
        str,
        Column(
            "The file of the streets: GeoJSON, GeoPackage, shapefile or OSM. Its path starts from this workbook's "
            "folder. Name one of several layers as in map.gpkg|roads."
        ),
    ]
    buildings: Annotated[
        str,
        Column(
            "The file of the buildings, as footprints, points or a table with x and y. The word buildings takes "
            "the rows of that sheet."
        ),
    ] = OWN_SHEET
    plant: Annotated[
        str,
        Column("Where the heat is fed in: a file with one point, or coordinates, as in 50.7753; 6.0839."),
    ]
    heat_column: Annotated[
        str | None,
        Column(
            "The column of the buildings, or of the streets, that holds the heat in kWh/a. Without this and "
            "peak_column, the heat is estimated."
        ),
    ] = None
    peak_column: Annotated[str | None, Column("The column of the buildings that holds the peak load in kW.")] = None
    full_load_hours: Annotated[
        float | str,
        Column(
            "A building's heat over its peak, as a number or the name of a column of the buildings.",
            "h/a",
            at_least=100,
            at_most=8760,
            takes_name=True,
        ),
    ] = 2000.0
    supply_temperature: Annotated[
        Varying, Column("The temperature of the supply pipe.", "°C", above=0, at_most=150)
    ] = 80.0
    return_temperature: Annotated[
        Varying, Column("The temperature of the return pipe.", "°C", above=0, at_most=150)
    ] = 50.0
    connect: Annotated[
        Literal["all", "choose"],
        Column("all connects every building. choose connects those for which the network is the cheaper heating."),
    ] = "all"
    alternative_cost: Annotated[
        float | None,
        Column(
            "The full cost of a building's own heating, levelised and without VAT. Empty: the cheapest row of "
            "house_heating, or else the catalogue's air heat pump, with its grant.",
            "EUR/kWh",
            at_least=0,
        ),
    ] = None
    connection_rate: Annotated[
        float,
        Column(
            "The share of the owners along the route who join. It multiplies heat, service lines and stations.",
            at_least=0,
            at_most=1,
            takes_path=True,
        ),
    ] = 1.0
    price: Annotated[
        Varying | None, Column("What the customers pay for heat, for the business case.", "EUR/kWh", takes_path=True)
    ] = None
    base_fee: Annotated[
        float, Column("What each building pays besides the price.", "EUR/a", at_least=0, takes_path=True)
    ] = 0.0
    capacity_price: Annotated[
        float, Column("What a building pays for each kW of its peak.", "EUR/kW/a", at_least=0, takes_path=True)
    ] = 0.0
    connection_fee: Annotated[
        float, Column("What each building pays once, as it connects.", "EUR", at_least=0, takes_path=True)
    ] = 0.0
    must_connect: Annotated[
        str | None, Column("The buildings that are connected in any case, by id or by column, as in 12; use=school.")
    ] = None
    never_connect: Annotated[
        str | None, Column("The buildings that keep their own heating, by id or by column, as in 12; use=church.")
    ] = None
    forbidden_streets: Annotated[
        str | None, Column("The streets that take no pipe, by id or by column, as in 7; highway=primary.")
    ] = None
    street_factors: Annotated[
        str | None,
        Column("The streets in which a pipe costs more or less, each with its factor, as in surface=sett: 1.5; 7: 2."),
    ] = None
    existing_pipes: Annotated[
        str | None,
        Column(
            "The streets in which a pipe lies already, each with its DN if that is known, as in 7: 100; name=Ring. "
            "Or a file of such lines, which may have a column dn."
        ),
    ] = None
    terrain: Annotated[Terrain, Column("The ground, by which the built-in prices of pipes go.")] = "partly_paved"
    pipe_cost_factor: Annotated[
        float, Column("This multiplies the prices of all mains and service lines.", at_least=0, usual=10)
    ] = 1.0
    station_cost: Annotated[
        float | None,
        Column("The investment in each building's station. Empty: the catalogue's, by its peak.", "EUR", at_least=0),
    ] = None
    lifetime: Annotated[float, Column("The years until the pipes are replaced.", "a", at_least=1)] = 40.0
    maintenance: Annotated[
        float, Column("The yearly upkeep of the pipes, as a share of their cost.", at_least=0, at_most=1)
    ] = 0.005
    depreciation_years: Annotated[
        float | None,
        Column("The years over which the pipes are written off for the tax. Empty: their lifetime.", "a", at_least=1),
    ] = None
    profile: Annotated[
        str | None,
        Column(
            "The series whose shape the load takes. Empty: the BDEW profile of each building's type.",
            "kW",
            at_least=0,
            refers_to=("series",),
        ),
    ] = None
    ground_temperature: Annotated[
        Varying, Column("The temperature of the ground at the pipes.", "°C", at_least=-20, at_most=40)
    ] = 10.0
    simultaneity: Annotated[
        float | None,
        Column(
            "The share of the peaks behind a pipe that it must carry. Empty: by their number, after Winter.",
            above=0,
            at_most=1,
        ),
    ] = None
    max_gradient: Annotated[
        float, Column("The most pressure that a pipe may lose by friction.", "Pa/m", at_least=10, at_most=5000)
    ] = 150.0
    max_velocity: Annotated[float, Column("The highest speed of the water.", "m/s", at_least=0.1, at_most=10)] = 2.5
    fittings: Annotated[
        float, Column("What bends and valves add, as a share of the pipes' friction.", at_least=0, at_most=1)
    ] = 0.2
    station_pressure: Annotated[
        float, Column("The difference of pressure that the farthest station needs.", "bar", at_least=0, at_most=10)
    ] = 0.5
    pump_efficiency: Annotated[float, Column("The efficiency of the pump with its motor.", above=0, at_most=1)] = 0.7
    pump_bus: Annotated[
        str | None,
        Column("The electricity bus of the pump. Empty: the first on which electricity is bought.", refers_to=BUS),
    ] = None
    power_price: Annotated[
        float,
        Column(
            "The price of electricity, without VAT, for the catalogue's heat pump of a building and for a pump "
            "that has no bus.",
            "EUR/kWh",
            at_least=0,
        ),
    ] = 0.25
    max_service_length: Annotated[
        float, Column("A building that is farther from every usable street is left out.", "m", above=0)
    ] = 200.0
    snap_distance: Annotated[
        float, Column("A street that ends this near to another is joined to it.", "m", at_least=0, at_most=100)
    ] = 1.0
    use_column: Annotated[
        str | None, Column("The column of the buildings that holds their use. Empty: one with a usual name.")
    ] = None
    storeys_column: Annotated[
        str | None, Column("The column of the buildings that holds their storeys. Empty: one with a usual name.")
    ] = None
    year_column: Annotated[
        str | None, Column("The column of the buildings that holds their year. Empty: one with a usual name.")
    ] = None
    crs: Annotated[
        str | None, Column("The coordinate system of files and tables that state none, as in EPSG:25832.")
    ] = None

    @property
    def final_rate(self) -> float:
        """The highest connection rate, for which the pipes are sized."""
        return max((rate for _, rate in self.path("connection_rate")), default=self.connection_rate)

    @property
    def part_labels(self) -> list[str]:
        return [part.of(self.label) for part in Part]

    @property
    def takes_the_sheet(self) -> bool:
        return meant(self.buildings, [OWN_SHEET]) is not None

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if not self.final_rate:
            yield self.issue("connection_rate", tr("nobody joins, so the network is empty. Give a rate above 0."))
        for name in ("heat_column", "peak_column", "use_column", "storeys_column", "year_column"):
            if self.takes_the_sheet and self.states(name):
                text = tr("this is for a file of buildings. Name one under buildings, or clear the cell.")
                yield self.issue(name, text)

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        yield from self._counted_twice(study)
        supply = float(study.values(self.supply_temperature).mean())
        for pump in (plant for plant in study.converters if plant.output == self.bus and plant.efficiency is None):
            sink = supply if pump.sink_temperature is None else float(study.values(pump.sink_temperature).mean())
            if sink < supply - NEAR_KELVIN:
                text = tr(
                    'the network takes {supply:.0f} °C on average, but the COP of "{pump}" is that for {sink:.0f} °C, '
                    "and so too good. Give both the same temperature.",
                    supply=supply,
                    pump=pump.label,
                    sink=sink,
                )
                yield self.warning("supply_temperature", text)

    def _counted_twice(self, study: "Formulation") -> Iterator[InputIssue]:
        """A study often begins with the buildings as a lump sum, and gets its map later."""
        of_buildings = {profile.label for profile in study.profiles if profile.type in ("bdew_heat", "buildings")}
        for demand in study.demands:
            if demand.bus == self.bus and demand.profile in of_buildings and not demand.loss:
                text = tr(
                    'its {heat:,.0f} MWh/a count on top of the buildings on the map of "{network}". If these are the '
                    "same buildings, switch this row off, and any row of costs that stands for the pipes.",
                    heat=study.timeline.annual(demand.load(study)) / 1000,
                    network=self.label,
                )
                yield demand.warning("active", text)


class PipeSize(Row):
    """Pipes and prices of your own for the networks. With any row here, the built-in ones are not offered."""

    sheet: ClassVar[str] = "pipe_sizes"
    shares_labels: ClassVar[bool] = True

    dn: Annotated[int, Column("The nominal diameter.", at_least=1)]
    inner_diameter: Annotated[float, Column("The inner diameter of one pipe.", "mm", at_least=5, at_most=3000)]
    loss_coefficient: Annotated[
        float, Column("The heat that each of the two pipes loses to the ground.", "W/m/K", at_least=0, at_most=10)
    ]
    cost: Annotated[float, Column("The investment in a metre of trench, with both pipes.", "EUR/m", at_least=0)]
    service_cost: Annotated[
        float | None, Column("The same for a service line. Empty: as for a main.", "EUR/m", at_least=0)
    ] = None

    @property
    def service_line_cost(self) -> float:
        return self.cost if self.service_cost is None else self.service_cost
