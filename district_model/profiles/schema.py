"""The table of computed series."""

from typing import Annotated, ClassVar, Literal

from district_model.core.columns import Column, Labels, Row, Varying
from district_model.profiles.buildings import BUILDING_CLASS, BUILDING_TYPE, BuildingType

SERIES, FILE, WEATHER, BDEW, BUILDINGS = ("series",), ("file",), ("weather",), ("bdew_heat",), ("buildings",)
DEGREE_DAYS, HOUSE, HOT_WATER, ELECTRICITY = ("degree_days",), ("house",), ("hot_water",), ("electricity",)
PV, PVT, WIND, SPOT, LOSS = ("pv",), ("pvt",), ("wind",), ("spot_price",), ("network_loss",)
CURVE, GROUND, SUM = ("heating_curve",), ("ground",), ("sum",)
SEASONAL, WASTEWATER = ("seasonal",), ("wastewater",)
COLLECTOR, SHIFTED = ("solar_thermal", *PVT), ("shifted",)
FROM_WEATHER: tuple[str, ...] = WEATHER + BDEW + BUILDINGS + DEGREE_DAYS + HOUSE + PV + COLLECTOR + WIND + SPOT + GROUND
FROM_WEATHER += WASTEWATER + SHIFTED
FLEET = ("fleet",)
WITH_EXTREMES = CURVE + SEASONAL + WASTEWATER + SHIFTED
BY_ENERGY = BDEW + DEGREE_DAYS + HOT_WATER + ELECTRICITY


class Profile(Row):
    """A series that is read from a file or computed. Use its label wherever a column takes a series."""

    sheet: ClassVar[str] = "profiles"

    type: Annotated[
        Literal[
            "file", "weather", "bdew_heat", "buildings", "degree_days", "house", "hot_water", "electricity",
            "network_loss", "pv", "solar_thermal", "pvt", "wind", "spot_price", "heating_curve", "ground",
            "wastewater", "seasonal", "sum", "shifted", "fleet",
        ],
        Column("How the series is made: read from a file, taken from the weather, or computed."),
    ]  # fmt: skip
    file: Annotated[
        str | None,
        Column(
            "The file with the series or, for a computed profile, with the weather. Its path starts from the "
            "workbook's folder.",
            only_for=FILE + FROM_WEATHER,
            needed_by=FILE,
        ),
    ] = None
    column: Annotated[
        str | None,
        Column(
            "The header of the file's column to read, or the start of that header. In a file that lists several "
            "meters below each other, it is the meter's name. Leave it empty if the file has only one series.",
            only_for=FILE,
        ),
    ] = None
    unit: Annotated[
        str | None,
        Column(
            "The unit of the file's values, such as MW or EUR/MWh. Give it where the file states none.",
            only_for=FILE,
        ),
    ] = None
    year: Annotated[
        int | None,
        Column(
            "The year to take from a series or weather file that holds several years.",
            at_least=1950,
            at_most=2200,
            only_for=FILE + FROM_WEATHER,
        ),
    ] = None
    sheet_name: Annotated[
        str | None,
        Column("The sheet to read, if the file is a workbook with several sheets.", only_for=FILE, alias="sheet"),
    ] = None
    decimal: Annotated[
        Literal["comma", "point"] | None,
        Column(
            "The decimal mark of the file's numbers. Give it only where the file leaves it open, as in 1.234.",
            only_for=FILE,
        ),
    ] = None
    day_first: Annotated[
        bool | None,
        Column(
            "Whether the file's dates have the day before the month. Give it only where the file leaves it "
            "open, as in 01/02/2021.",
            only_for=FILE,
        ),
    ] = None
    time_zone: Annotated[
        Literal["standard", "local", "utc"] | None,
        Column(
            "The time of the file's stamps: Central European standard time, local time with summer time, or "
            "UTC. If it is empty, it is told from the file.",
            only_for=FILE,
        ),
    ] = None
    stamps: Annotated[
        Literal["start", "end"] | None,
        Column(
            "Whether the file's stamps mark the start or the end of each step. If it is empty, that is told "
            "from the file.",
            only_for=FILE,
        ),
    ] = None
    region: Annotated[
        int | None,
        Column(
            "The region of the DWD test reference year 2010 whose weather is used in place of a file. Region 3 "
            "is the north-west lowlands.",
            at_least=1,
            at_most=15,
            only_for=FROM_WEATHER,
        ),
    ] = None
    quantity: Annotated[
        Literal["temperature", "irradiance", "wind_speed", "heat", "cold", "electricity"] | None,
        Column(
            "What the series holds. If it is empty, weather gives temperature, a fleet electricity, and the "
            "others heat. Irradiance is in W/m², wind_speed in m/s.",
            only_for=WEATHER + DEGREE_DAYS + HOUSE + PVT + SHIFTED + FLEET,
        ),
    ] = None
    building_type: Annotated[
        BuildingType | None,
        Column(
            BUILDING_TYPE,
            only_for=BDEW,
            needed_by=BDEW,
        ),
    ] = None
    building_class: Annotated[int, Column(BUILDING_CLASS, at_least=1, at_most=11, only_for=BDEW)] = 11
    windy: Annotated[
        bool,
        Column(
            "Write yes if the site is windy. The BDEW heat profile then takes its curve for windy places.",
            only_for=BDEW + BUILDINGS,
        ),
    ] = False
    annual_energy: Annotated[
        float | None,
        Column(
            "The series is scaled to this energy in a year. For bdew_heat, it includes hot water.",
            "kWh/a",
            above=0,
            only_for=BY_ENERGY + SUM,
            needed_by=BY_ENERGY,
            takes_path=True,
        ),
    ] = None
    series: Annotated[
        Labels,
        Column(
            "The names of the series that are added up, separated by commas.",
            refers_to=SERIES,
            only_for=SUM + SHIFTED,
            needed_by=SUM + SHIFTED,
        ),
    ] = ()
    peak: Annotated[
        float | None,
        Column(
            "A sum is sharpened or flattened to this peak, and keeps its energy. A shifted load is not raised "
            "above it.",
            "kW",
            above=0,
            only_for=SUM + SHIFTED,
        ),
    ] = None
    factor: Annotated[
        float, Column("The sum of the series is multiplied by this factor.", only_for=SUM, takes_path=True)
    ] = 1.0
    offset: Annotated[
        float,
        Column(
            "This value is added to the sum in every step, such as grid fees on a price.",
            only_for=SUM,
            takes_any_unit=True,
            takes_path=True,
        ),
    ] = 0.0
    temperature: Annotated[
        str | None,
        Column(
            "The name of a series of the outdoor air temperature. Degree days and collectors take it in place "
            "of the weather's.",
            "°C",
            refers_to=SERIES,
            only_for=CURVE + DEGREE_DAYS + COLLECTOR,
            needed_by=CURVE,
        ),
    ] = None
    minimum: Annotated[
        float | None,
        Column(
            "The lowest temperature of the heating curve, of the seasonal or wastewater series, or of the "
            "tanks' set point for a shifted load.",
            "°C",
            only_for=WITH_EXTREMES,
            needed_by=WITH_EXTREMES,
            takes_path=True,
        ),
    ] = None
    maximum: Annotated[
        float | None,
        Column(
            "The highest temperature of the heating curve, of the seasonal or wastewater series, or of the "
            "tanks' set point for a shifted load.",
            "°C",
            only_for=WITH_EXTREMES,
            needed_by=WITH_EXTREMES,
            takes_path=True,
        ),
    ] = None
    design_temperature: Annotated[
        float, Column("The outdoor temperature at which the heating curve reaches its maximum.", "°C", only_for=CURVE)
    ] = -12.0
    heating_limit: Annotated[
        float,
        Column(
            "The outdoor temperature above which no space heating is needed. For degree days of cold, cooling "
            "starts above it.",
            "°C",
            only_for=CURVE + DEGREE_DAYS,
        ),
    ] = 15.0
    exponent: Annotated[
        float,
        Column(
            "The exponent of the heating surfaces, which bends the heating curve. It is about 1.3 for "
            "radiators and 1.1 for floor heating.",
            above=0,
            only_for=CURVE,
        ),
    ] = 1.3
    coldest_day: Annotated[
        int,
        Column(
            "The day of the year on which the seasonal temperature is lowest, counted from 1 January.",
            at_least=1,
            at_most=366,
            only_for=SEASONAL,
        ),
    ] = 45
    tilt: Annotated[
        float,
        Column(
            "The slope of the modules or collectors: 0 is flat, and 90 is upright.",
            "°",
            at_least=0,
            at_most=90,
            only_for=PV + COLLECTOR,
        ),
    ] = 30.0
    azimuth: Annotated[
        float,
        Column(
            "The direction that the modules or collectors face: 90 is east, 180 south and 270 west.",
            "°",
            at_least=0,
            at_most=360,
            only_for=PV + COLLECTOR,
        ),
    ] = 180.0
    losses: Annotated[
        float,
        Column(
            "The share of the modules' electricity that is lost to wiring, dirt and the inverter.",
            at_least=0,
            below=1,
            only_for=PV + PVT,
        ),
    ] = 0.14
    fluid_temperature: Annotated[
        Varying | None,
        Column(
            "The mean of the collector's inlet and outlet temperatures. A source on an aquifer takes the "
            "temperature of its water instead.",
            "°C",
            at_most=250,
            only_for=COLLECTOR,
            needed_by=COLLECTOR,
            takes_path=True,
        ),
    ] = None
    optical_efficiency: Annotated[
        float | None,
        Column(
            "The collector's efficiency without heat losses, η0 in ISO 9806. If it is empty, it is 0.78, or "
            "0.5 for PVT.",
            above=0,
            at_most=1,
            only_for=COLLECTOR,
        ),
    ] = None
    a1: Annotated[
        float | None,
        Column(
            "The collector's linear heat loss coefficient by ISO 9806. If it is empty, it is 2.5, or 12 for PVT.",
            "W/m²K",
            at_least=0,
            only_for=COLLECTOR,
        ),
    ] = None
    a2: Annotated[
        float | None,
        Column(
            "The collector's quadratic heat loss coefficient by ISO 9806. If it is empty, it is 0.01, or 0 for PVT.",
            "W/m²K²",
            at_least=0,
            only_for=COLLECTOR,
        ),
    ] = None
    module_efficiency: Annotated[
        float,
        Column(
            "The electrical efficiency of the PVT modules, which equals their kWp for each m².",
            above=0,
            below=1,
            only_for=PVT,
        ),
    ] = 0.2
    mean: Annotated[
        float | None,
        Column(
            "The mean of the synthetic spot price over the year.",
            "EUR/kWh",
            only_for=SPOT,
            needed_by=SPOT,
            takes_path=True,
        ),
    ] = None
    deviation: Annotated[
        float | None,
        Column(
            "The standard deviation of the synthetic spot price over the year.",
            "EUR/kWh",
            at_least=0,
            only_for=SPOT,
            needed_by=SPOT,
        ),
    ] = None
    hub_height: Annotated[
        float, Column("The height of the wind turbine's hub above the ground.", "m", above=0, only_for=WIND)
    ] = 80.0
    rotor_diameter: Annotated[
        float, Column("The diameter of the wind turbine's rotor.", "m", above=0, only_for=WIND)
    ] = 70.0
    rated_power: Annotated[
        float,
        Column(
            "The rated power of one wind turbine. The series gives the yield for each kW of it.",
            "kW",
            above=0,
            only_for=WIND,
        ),
    ] = 1500.0
    shear: Annotated[
        float,
        Column(
            "The exponent by which the wind speed grows with height, from 10 m up to the hub.",
            at_least=0,
            below=1,
            only_for=WIND,
        ),
    ] = 0.2
    count: Annotated[int, Column("The number of houses whose loads are added up.", at_least=1, only_for=HOUSE)] = 1
    wall_resistance: Annotated[
        float, Column("The thermal resistance of the walls and the roof of one house.", "K/kW", above=0, only_for=HOUSE)
    ] = 47.0
    window_resistance: Annotated[
        float, Column("The thermal resistance of the windows of one house.", "K/kW", above=0, only_for=HOUSE)
    ] = 47.5
    capacitance: Annotated[
        float,
        Column(
            "The heat capacity of one house. For a shifted load, it is that of all the buildings together.",
            "kWh/K",
            above=0,
            only_for=HOUSE + SHIFTED,
        ),
    ] = 10.51
    window_area: Annotated[
        float,
        Column(
            "The effective window area of one house: an opening to the south of this size would let in as much sun.",
            "m²",
            at_least=0,
            only_for=HOUSE,
        ),
    ] = 5.0
    ventilation: Annotated[
        float,
        Column("The flow of outdoor air through one house, without heat recovery.", "m³/h", at_least=0, only_for=HOUSE),
    ] = 200.0
    internal_gain: Annotated[
        float, Column("The heat that people and appliances give off in one house.", "kW", at_least=0, only_for=HOUSE)
    ] = 0.4
    heating_setpoint: Annotated[
        float,
        Column("The house is heated when its mean indoor temperature would fall below this.", "°C", only_for=HOUSE),
    ] = 18.0
    cooling_setpoint: Annotated[
        float,
        Column("The house is cooled when its mean indoor temperature would rise above this.", "°C", only_for=HOUSE),
    ] = 24.0
    holiday_share: Annotated[
        float,
        Column(
            "The share of households that are away, and draw no hot water, at the height of summer.",
            at_least=0,
            below=1,
            only_for=HOT_WATER,
        ),
    ] = 0.2
    seed: Annotated[
        int,
        Column(
            "The start of the random draws that make houses and days differ. Another number gives other draws.",
            at_least=0,
            only_for=HOUSE + HOT_WATER,
        ),
    ] = 1
    load_type: Annotated[
        Literal["h0", "g0", "g1", "g2", "g3", "g4", "g5", "g6", "l0", "l1", "l2"],
        Column(
            "The BDEW standard load profile: h0 is for households, g0 to g6 for trade, and l0 to l2 for farms.",
            only_for=ELECTRICITY,
        ),
    ] = "h0"
    irradiance: Annotated[
        str | None,
        Column(
            "The name of a series of solar irradiance, in place of the weather's. For a collector, it is the "
            "irradiance on its own plane.",
            "W/m²",
            refers_to=SERIES,
            only_for=COLLECTOR + SHIFTED,
        ),
    ] = None
    fleet: Annotated[
        str | None,
        Column(
            "The fleet of houses whose simulated load is this series.",
            refers_to=("fleets",),
            only_for=FLEET,
            needed_by=FLEET,
        ),
    ] = None
    control: Annotated[
        Literal["thermostat", "milp", "edf", "none", "steering", "batteries"] | None,
        Column(
            "How the fleet is controlled. thermostat, milp and edf are for heat pumps; none, steering and "
            "batteries are for a microgrid.",
            only_for=FLEET,
            needed_by=FLEET,
        ),
    ] = None
    setback: Annotated[
        float,
        Column(
            "The indoor temperature may fall by this much at night, from 23 to 6 o'clock.",
            "K",
            at_least=0,
            only_for=SHIFTED,
        ),
    ] = 0.0
    heat_loss: Annotated[
        float,
        Column(
            "The heat that all the buildings lose for each kelvin of indoor temperature. A night setback saves "
            "this much.",
            "kW/K",
            at_least=0,
            only_for=SHIFTED,
        ),
    ] = 0.0
    tank_capacitance: Annotated[
        float | None,
        Column(
            "The heat capacity of all the tanks, whose set point rises with the sun from minimum to maximum.",
            "kWh/K",
            above=0,
            only_for=SHIFTED,
            needed_by=SHIFTED,
        ),
    ] = None
    depth: Annotated[
        float,
        Column(
            "The depth below the surface at which the ground temperature is computed.", "m", at_least=0, only_for=GROUND
        ),
    ] = 1.5
    length: Annotated[
        float | None,
        Column(
            "The length of the heat network's route, along which a supply pipe and a return pipe run.",
            "km",
            above=0,
            only_for=LOSS,
            needed_by=LOSS,
        ),
    ] = None
    loss_coefficient: Annotated[
        float,
        Column(
            "The heat that each of the two pipes loses, for each metre and each kelvin above the ground temperature.",
            "W/mK",
            above=0,
            only_for=LOSS,
        ),
    ] = 0.18
    supply_temperature: Annotated[
        Varying | None,
        Column(
            "The temperature of the water in the heat network's supply pipe.",
            "°C",
            only_for=LOSS,
            needed_by=LOSS,
            takes_path=True,
        ),
    ] = None
    return_temperature: Annotated[
        Varying | None,
        Column(
            "The temperature of the water in the heat network's return pipe.",
            "°C",
            only_for=LOSS,
            needed_by=LOSS,
            takes_path=True,
        ),
    ] = None
    ground_temperature: Annotated[
        Varying, Column("The temperature of the ground around the heat network's pipes.", "°C", only_for=LOSS)
    ] = 10.0

    @property
    def needs_weather(self) -> bool:
        """Some types take series of the planner's in its place."""
        if self.type in COLLECTOR:
            return self.irradiance is None or self.temperature is None
        if self.type in SHIFTED:
            return self.irradiance is None
        if self.type in DEGREE_DAYS:
            return self.temperature is None
        return self.type in FROM_WEATHER
