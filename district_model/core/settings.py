"""The settings of a study, and the changes that make its scenarios."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, ClassVar, Literal

from district_model.core.columns import Column, Numbers, Record, rise
from district_model.core.issues import InputIssue
from district_model.core.language import Code
from district_model.core.messages import N_, tr
from district_model.core.years import Points, Span

FORMAT_VERSION = 2
WEATHER_REGIONS = range(1, 16)  # of the DWD test reference years
DEFAULT_NAME = N_("District study")


class Settings(Record):
    """What holds for the whole study, one setting a row."""

    sheet: ClassVar[str] = "settings"

    name: Annotated[str, Column("The name of the study, which becomes the title of the report.")] = DEFAULT_NAME
    language: Annotated[
        Code | None,
        Column("The language of the messages and the report. Empty: the one in which the sheets are named."),
    ] = None
    co2_price: Annotated[
        float, Column("This price is charged on the emissions of each source that is co2_priced.", "EUR/t", at_least=0)
    ] = 0.0
    co2_price_path: Annotated[
        Points,
        Column(
            "The CO2 prices of later years, written as in 2030: 120; 2045: 250. Between these years the price "
            "changes in a straight line.",
            "EUR/t",
        ),
    ] = ()
    interest_rate: Annotated[
        float,
        Column(
            "The yearly interest rate at which investments and later payments are turned into an annual cost.",
            at_least=0,
            below=1,
        ),
    ] = 0.04
    horizon_years: Annotated[
        int, Column("The number of years over which all costs are levelised.", "a", at_least=1, at_most=100)
    ] = 20
    periods: Annotated[
        Numbers,
        Column(
            "The years in which the periods begin, as in 2027; 2032; 2040. Each has its own operating year, and plants "
            "may be bought at its start. Empty: one, or a few if cells go by year.",
            at_least=1950,
            at_most=2200,
        ),
    ] = ()
    capital_escalation: Annotated[
        float, rise(N_("The yearly rise of the cost of replacements and of later purchases."))
    ] = 0.0
    maintenance_escalation: Annotated[float, rise(N_("The yearly rise of the cost of maintenance."))] = 0.0
    operation_escalation: Annotated[float, rise(N_("The yearly rise of variable and start costs."))] = 0.0
    fuel_escalation: Annotated[float, rise(N_("The yearly rise of fuel prices."))] = 0.0
    electricity_escalation: Annotated[float, rise(N_("The yearly rise of electricity prices."))] = 0.0
    heat_escalation: Annotated[float, rise(N_("The yearly rise of the prices of heat and cold."))] = 0.0
    vat_rate: Annotated[
        float,
        Column(
            "The VAT that the report adds to the tariff and to the costs of the households. All prices that you type "
            "are without it.",
            at_least=0,
            below=1,
        ),
    ] = 0.19
    tax_rate: Annotated[
        float,
        Column(
            "A flat tax on each year's profit. It counts in the financing, and in no cost of heat.", at_least=0, below=1
        ),
    ] = 0.0
    market_weight: Annotated[
        float,
        Column("The weight of the heat market's index in the energy price of the price clause.", at_least=0, at_most=1),
    ] = 0.5
    reference_emissions: Annotated[
        float | None,
        Column("The CO2 emissions of today's supply. The report compares the design with them.", "t/a", above=0),
    ] = None
    reference_lcoe: Annotated[
        float | None,
        Column("The cost of heat of today's supply. The report compares the design with it.", "EUR/kWh", above=0),
    ] = None
    commissioning: Annotated[
        date | None,
        Column(
            "The day on which the plants start up. It decides which funding law applies, where co2_price_path "
            "begins, the floor of the primary energy factor, and the year of the catalogue's figures."
        ),
    ] = None
    catalogue: Annotated[
        str | None,
        Column(
            "A catalogue workbook of your own, whose figures come before the built-in ones. Its path starts from "
            "this workbook's folder."
        ),
    ] = None
    price_index: Annotated[
        Points,
        Column(
            "Your own index that brings the catalogue's costs to the year of commissioning, as in "
            "2020: 100; 2030: 135. Empty: German consumer prices."
        ),
    ] = ()
    network_temperature: Annotated[
        float,
        Column(
            "The mean of the heat network's supply and return temperatures. The Carnot method uses it to split "
            "a CHP's fuel between heat and electricity.",
            "°C",
            above=0,
            at_most=200,
        ),
    ] = 70.0
    ambient_temperature: Annotated[
        float,
        Column(
            "The mean outdoor temperature. The Carnot method uses it to split a CHP's fuel between heat and "
            "electricity.",
            "°C",
            at_least=-20,
            at_most=40,
        ),
    ] = 10.0
    displaced_emission_factor: Annotated[
        float,
        Column(
            "The emission factor of the grid electricity that a CHP displaces. The credit method deducts it "
            "from the emissions of the CHP's heat.",
            "kg/kWh",
            at_least=0,
        ),
    ] = 0.86
    displaced_primary_energy_factor: Annotated[
        float,
        Column(
            "The primary energy factor of the grid electricity that a CHP displaces. The credit method deducts "
            "it from the primary energy of the CHP's heat.",
            at_least=0,
        ),
    ] = 2.8
    design: Annotated[
        Literal["optimised", "static"],
        Column(
            "How the sizes are found. With static, the plants are sized on the load duration curve, and "
            "storages are left out."
        ),
    ] = "optimised"
    operation: Annotated[
        Literal["optimised", "rules"],
        Column(
            "How the plants are run: optimised for the least cost with perfect foresight, or by rules of "
            "priority without a look ahead."
        ),
    ] = "optimised"
    objective: Annotated[
        Literal["cost", "grid_exchange", "smallest_connection"],
        Column(
            "What the design minimises. grid_exchange (electricity imported plus exported) and "
            "smallest_connection (the size of the grid connection) come before cost."
        ),
    ] = "cost"
    co2_weight: Annotated[
        float,
        Column(
            "The CO2 price counts this many times when the design is chosen. The report counts it once.", at_least=0
        ),
    ] = 1.0
    houses: Annotated[
        int | None,
        Column(
            "The number of houses in the district. It multiplies the demands and costs that are marked per_house.",
            at_least=1,
        ),
    ] = None
    gap: Annotated[
        float,
        Column(
            "The optimality gap: a search for discrete sizes may stop once no design can be cheaper by more "
            "than this share.",
            at_least=0,
            below=1,
        ),
    ] = 0.01
    year: Annotated[
        int,
        Column(
            "The calendar year of the study. If it is empty, the year of your own series is taken, where they "
            "have one.",
            at_least=1950,
            at_most=2200,
        ),
    ] = 2021
    step_minutes: Annotated[
        int,
        Column(
            "The length of a time step. If it is empty, the step of the timeseries sheet is taken, where that "
            "is filled in.",
            "min",
            at_least=1,
            at_most=10080,
        ),
    ] = 60
    weather: Annotated[
        str | None,
        Column(
            "Give a weather file, or the number of a DWD test reference year: 1 Bremerhaven, 2 Rostock, 3 Hamburg, "
            "4 Potsdam, 5 Essen, 6 Bad Marienberg, 7 Kassel, 8 Braunlage, 9 Chemnitz, 10 Hof, 11 Fichtelberg, "
            "12 Mannheim, 13 Mühldorf, 14 Stötten, 15 Garmisch."
        ),
    ] = None
    weather_year: Annotated[
        int | None,
        Column("The year to take from a weather file that holds several years.", at_least=1950, at_most=2200),
    ] = None
    max_gap_hours: Annotated[
        float,
        Column(
            "Gaps in a series up to this length are filled by straight lines. A longer gap is a mistake.",
            "h",
            at_least=0,
        ),
    ] = 3.0
    hours: Annotated[
        int | None,
        Column(
            "Only this many hours from the start are studied, for a quick test. Leave it empty to study all hours.",
            "h",
            at_least=1,
        ),
    ] = None
    format_version: Annotated[int, Column("The version of this workbook's layout. Leave it as it is.", at_least=1)] = 1

    # In one of several periods: its years, and the year whose prices the cells give.
    period: Span | None = None
    prices_from: int = 0

    @property
    def start_year(self) -> int | None:
        """The calendar year in which the horizon begins."""
        return self.commissioning.year if self.commissioning else next(map(int, self.periods), None)

    @property
    def title(self) -> str:
        return self.name if self.states("name") else tr(DEFAULT_NAME)

    def check(self) -> Iterator[InputIssue]:
        if self.co2_price_path and self.start_year is None:
            yield self.issue(
                "commissioning", tr("co2_price_path goes by calendar years. Give the setting commissioning or periods.")
            )
        yield from self._check_periods()
        if any(level <= 0 for _, level in self.price_index):
            yield self.issue("price_index", tr("an index is above 0 in every year. Correct it."))
        if self.weather and self.weather.isdigit() and int(self.weather) not in WEATHER_REGIONS:
            yield self.issue(
                "weather", tr("there is no region {weather}. Give one from 1 to 15.", weather=self.weather)
            )
        if self.network_temperature <= self.ambient_temperature:
            yield self.issue("network_temperature", tr("it is not above ambient_temperature. Correct one of them."))

    def _check_periods(self) -> Iterator[InputIssue]:
        if not (years := list(self.periods)):
            return
        last = years[0] + self.horizon_years - 1
        if years != sorted({int(year) for year in years}):
            yield self.issue("periods", tr("give whole years that rise, as in 2027; 2032; 2040."))
        elif years[0] != self.start_year:
            text = tr(
                "the first period begins in {year}, the year of commissioning. Begin with it.", year=self.start_year
            )
            yield self.issue("periods", text)
        elif years[-1] > last:
            text = tr("the horizon ends with {last:g}. Remove later years, or lengthen horizon_years.", last=last)
            yield self.issue("periods", text)


class Change(Record):
    """A variant of the workbook, one changed cell a row. The workbook as it stands is the scenario base."""

    sheet: ClassVar[str] = "scenarios"

    scenario: Annotated[str, Column("The name of the scenario. Repeat it in further rows to change more cells.")]
    label: Annotated[
        str, Column("The label of the row that the scenario changes, or the word settings to change a setting.")
    ]
    column: Annotated[str, Column("The name of the column or of the setting that the scenario changes.")]
    value: Annotated[
        str | None, Column("The new value, in the unit of that column's header. Leave it empty to clear the cell.")
    ] = None
    active: Annotated[bool, Column("Write no to leave the row out.")] = True
    comment: Annotated[str | None, Column("The first comment of a scenario describes it in the report.")] = None
