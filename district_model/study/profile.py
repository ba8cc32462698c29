"""The table of computed series."""

from typing import Annotated, ClassVar, Literal

from district_model.study.columns import Column, Labels, Row, Varying

SERIES = ("series",)
WEATHER = ("weather",)
BDEW = ("bdew_heat",)
CURVE = ("heating_curve",)
PV = ("pv",)
SEASONAL = ("seasonal",)
SUM = ("sum",)
COLLECTOR = ("solar_thermal",)
SPOT = ("spot_price",)
FROM_WEATHER = WEATHER + BDEW + PV + COLLECTOR + SPOT

BuildingType = Literal["efh", "mfh", "ghd", "gko", "gha", "gmk", "gbd", "gga", "gbh", "gwa", "ggb", "gba", "gpd", "gmf"]


class Profile(Row):
    """A series that is computed. Use its label wherever a column takes a series."""

    sheet: ClassVar[str] = "profiles"

    type: Annotated[
        Literal["weather", "bdew_heat", "heating_curve", "pv", "solar_thermal", "spot_price", "seasonal", "sum"],
        Column("How it is computed."),
    ]
    region: Annotated[
        int | None,
        Column(
            "Region of the DWD test reference year 2010; 3 is the north-west lowlands.",
            at_least=1,
            at_most=15,
            only_for=FROM_WEATHER,
            needed_by=FROM_WEATHER,
        ),
    ] = None
    quantity: Annotated[
        Literal["temperature", "irradiance", "wind_speed"],
        Column("Air temperature in °C, global irradiance in W/m² or wind speed in m/s.", only_for=WEATHER),
    ] = "temperature"
    building_type: Annotated[
        BuildingType | None,
        Column(
            "BDEW type: efh house, mfh flats, ghd all trade, gko offices and schools, gha shops.",
            only_for=BDEW,
            needed_by=BDEW,
        ),
    ] = None
    building_class: Annotated[
        int, Column("BDEW age class of efh and mfh; 11 is the German mean.", at_least=1, at_most=11, only_for=BDEW)
    ] = 11
    windy: Annotated[bool, Column("Whether the site is windy.", only_for=BDEW)] = False
    annual_energy: Annotated[
        float | None,
        Column("The sum over a year, hot water included.", "kWh/a", above=0, only_for=BDEW + SUM, needed_by=BDEW),
    ] = None
    series: Annotated[
        Labels, Column("The series to add, separated by commas.", refers_to=SERIES, only_for=SUM, needed_by=SUM)
    ] = ()
    peak: Annotated[
        float | None,
        Column("Sharpens or flattens the sum to this peak, keeping its energy.", "kW", above=0, only_for=SUM),
    ] = None
    offset: Annotated[float, Column("Added in every step, such as grid fees on a price.", only_for=SUM)] = 0.0
    temperature: Annotated[
        str | None,
        Column("The series of the air temperature.", "°C", refers_to=SERIES, only_for=CURVE, needed_by=CURVE),
    ] = None
    minimum: Annotated[
        float | None, Column("The lowest temperature.", "°C", only_for=CURVE + SEASONAL, needed_by=CURVE + SEASONAL)
    ] = None
    maximum: Annotated[
        float | None, Column("The highest temperature.", "°C", only_for=CURVE + SEASONAL, needed_by=CURVE + SEASONAL)
    ] = None
    design_temperature: Annotated[
        float, Column("Air temperature at which the supply reaches its maximum.", "°C", only_for=CURVE)
    ] = -12.0
    heating_limit: Annotated[
        float, Column("Air temperature above which the supply is at its minimum.", "°C", only_for=CURVE)
    ] = 15.0
    exponent: Annotated[float, Column("Exponent of the heating surfaces.", above=0, only_for=CURVE)] = 1.3
    coldest_day: Annotated[
        int, Column("The day of the year with the minimum.", at_least=1, at_most=366, only_for=SEASONAL)
    ] = 45
    tilt: Annotated[float, Column("Slope of the modules.", "°", at_least=0, at_most=90, only_for=PV + COLLECTOR)] = 30.0
    azimuth: Annotated[
        float,
        Column("Where they face: 90 east, 180 south, 270 west.", "°", at_least=0, at_most=360, only_for=PV + COLLECTOR),
    ] = 180.0
    losses: Annotated[float, Column("Share lost in wiring, dirt and inverter.", at_least=0, below=1, only_for=PV)] = (
        0.14
    )
    fluid_temperature: Annotated[
        Varying | None, Column("Mean of inlet and outlet.", "°C", at_most=250, only_for=COLLECTOR, needed_by=COLLECTOR)
    ] = None
    optical_efficiency: Annotated[float, Column("η0 of ISO 9806.", above=0, at_most=1, only_for=COLLECTOR)] = 0.78
    a1: Annotated[float, Column("Linear heat loss.", "W/m²K", at_least=0, only_for=COLLECTOR)] = 2.5
    a2: Annotated[float, Column("Quadratic heat loss.", "W/m²K²", at_least=0, only_for=COLLECTOR)] = 0.01
    mean: Annotated[float | None, Column("The mean price.", "EUR/kWh", only_for=SPOT, needed_by=SPOT)] = None
    deviation: Annotated[
        float | None, Column("Its standard deviation.", "EUR/kWh", at_least=0, only_for=SPOT, needed_by=SPOT)
    ] = None
