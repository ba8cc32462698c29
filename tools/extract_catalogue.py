"""Writes the catalogue's figures from their sources' files: python tools/extract_catalogue.py FOLDER

docs/developing/catalogue.md says which files the folder must hold. Values keep the unit of their cells, unless their
comment says how they were derived.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries

from district_model.core.columns import columns_of
from district_model.inputs.catalogue.figure import Figure
from district_model.inputs.catalogue.library import FIGURES

Row = dict[str, Any]
Rows = Iterator[Row]

KWW, DEA, PYPSA, ASSUMED = "KWW 2024", "DEA", "technology-data", "assumed"
LOW_UPKEEP = "This is about a tenth of what technology-data gives for such plants, so check it."
BEHG, EBEV = "BEHG", "EBeV 2030, Anlage 2"
GRID_ROW = 16  # of Tab 1
SIZE_UNITS = {"kW": 1, "kWth": 1, "kWel": 1, "MW": 1000, "MWth": 1000, "MWel": 1000, "MWh": 1000, "m2": 0.7}


class Tab:
    """A sheet of the Technikkatalog. Rows are given as in its first block, and found again in those of later years."""

    def __init__(self, book: Any, number: int, columns: str, size_row: int = 6, price_year: int = 2023) -> None:
        self.sheet, self.columns, self.size_row, self.price_year = book[f"Tab {number}"], columns, size_row, price_year
        rows = self.sheet.iter_rows(min_col=2, max_col=3)
        self.blocks = {year.value: year.row - 4 for name, year in rows if str(name.value).strip() == "Jahr"}
        self.spread = next(c.column_letter for c in self.sheet[5] if str(c.value).startswith("Unsicherheit"))

    def read(self, row: int, columns: str) -> list[float]:
        return [self.sheet[f"{column}{row}"].value for column in columns]

    def figures(self, column: str, row: int, unit: str = "", *, only: str = "", comment: str = "") -> Rows:
        columns = only or self.columns
        for year, offset in self.blocks.items():
            assert self.sheet[f"B{row}"].value[:12] == self.sheet[f"B{row + offset}"].value[:12], (self.sheet, row)
            per_size = SIZE_UNITS[self.sheet[f"C{self.size_row}"].value.strip()]
            ends = dict.fromkeys(f"{letter}{row + offset}" for letter in (columns[0], columns[-1]))
            yield {
                "column": column,
                "year": year,
                "sizes": [size * per_size for size in self.read(self.size_row + offset, columns)],
                "value": self.read(row + offset, columns),
                "unit": unit,
                "price_year": self.price_year if "EUR" in unit else None,
                "uncertainty": self.sheet[f"{self.spread}{row + offset}"].value,
                "source": KWW,
                "cell": f"{self.sheet.title}, {':'.join(ends)}",
                "comment": comment,
            }


def derived(rows: Rows, rule: Any, unit: str, comment: str, **more: Any) -> Rows:
    """`rule` takes a value and its size."""
    for row in rows:
        values = [rule(value, size) for value, size in zip(row["value"], row["sizes"], strict=True)]
        yield row | {"value": values, "unit": unit, "comment": comment, **more}


def words(sheet: str, description: str, **cells: str) -> Rows:
    yield {"column": "sheet", "word": sheet, "comment": description}
    yield from ({"column": column, "word": word} for column, word in cells.items())


def given(column: str, value: float | str, unit: str, source: str, comment: str, cell: str = "") -> Row:
    cells = {"word": value} if isinstance(value, str) else {"value": [value]}
    return {"column": column, **cells, "unit": unit, "source": source, "cell": cell, "comment": comment}


def costs(tab: Tab, capex: int, upkeep: int, lifetime: int, upkeep_unit: str = "EUR/kW/a", on_upkeep: str = "") -> Rows:
    yield from tab.figures("capex", capex, "EUR/kW")
    yield from tab.figures("upkeep", upkeep, upkeep_unit, comment=on_upkeep)
    yield from tab.figures("lifetime", lifetime, "a", only=tab.columns[0])


def boilers(book: Any) -> Iterator[tuple[str, Rows]]:
    def central(tab: Tab, description: str, heat_class: str, upkeep_unit: str) -> Rows:
        yield from words("transformers", description, type="boiler", heat_class=heat_class)
        yield from costs(tab, 10, 14, 8, upkeep_unit, LOW_UPKEEP if heat_class == "biomass" else "")
        yield from tab.figures("efficiency", 7, "%")
        yield from tab.figures("variable_cost", 15, "EUR/MWh", only="D")

    def of_a_house(tab: Tab, description: str, kind: str, heat_class: str, shift: int = 0) -> Rows:
        text = f"{description} of one building, without chimney, any fuel store, buffer tank and balancing"
        yield from words("transformers", text if kind == "boiler" else description, type=kind, heat_class=heat_class)
        yield from costs(tab, 10 + shift, 14 + shift, 8 + shift)
        yield from tab.figures("efficiency", 7, "%")

    yield "gas_boiler", central(Tab(book, 33, "DE"), "Central gas boiler, condensing", "conventional", "EUR/kW/a")
    yield "oil_boiler", central(Tab(book, 34, "DE"), "Central oil boiler", "conventional", "EUR/kW/a")
    for name, number, fuel in (("wood_chip", 21, "wood chips"), ("pellet", 22, "wood pellets"), ("straw", 23, "straw")):
        yield f"{name}_boiler", central(Tab(book, number, "D"), f"Heating plant for {fuel}", "biomass", "EUR/MW/a")
    yield "house_gas_boiler", of_a_house(Tab(book, 4, "DEFGH"), "Gas boiler", "boiler", "conventional", shift=1)
    yield "house_oil_boiler", of_a_house(Tab(book, 5, "DEFGH"), "Oil boiler", "boiler", "conventional")
    yield "house_pellet_boiler", of_a_house(Tab(book, 2, "DEFGH"), "Pellet boiler", "boiler", "biomass")
    yield "house_wood_chip_boiler", of_a_house(Tab(book, 3, "DEFGH"), "Wood chip boiler", "boiler", "biomass")
    yield (
        "house_electric_heating",
        of_a_house(
            Tab(book, 9, "DEFGH"),
            "Direct electric space heating of one building, without hot water",
            "p2h",
            "conventional",
        ),
    )


def chps(book: Any) -> Iterator[tuple[str, Rows]]:
    def engine(tab: Tab, description: str, heat_class: str) -> Rows:
        text = f"{description}, without planning, building and grid connections"
        yield from words("transformers", text, type="chp", heat_class=heat_class)
        yield from costs(tab, 14, 19, 11)
        yield from tab.figures("efficiency", 9, "%")
        yield from tab.figures("electrical_efficiency", 8, "%")
        yield from tab.figures("variable_cost", 21, "EUR/MWh")

    def steam(tab: Tab, description: str) -> Rows:
        yield from words("transformers", description, type="chp", heat_class="biomass")
        ratio = tab.read(6, "D")[0] / tab.read(7, "D")[0]
        comment = f"The cell is on the heat, and is multiplied by the ratio of heat to electricity, {ratio:.3f}."
        for column, row, unit in (
            ("capex", 12, "EUR/kW"),
            ("upkeep", 16, "EUR/MW/a"),
            ("variable_cost", 17, "EUR/MWh"),
        ):
            yield from derived(
                tab.figures(column, row, unit),
                lambda value, _: value * ratio,
                unit,
                f"{comment} {LOW_UPKEEP}" if column == "upkeep" else comment,
            )
        yield from tab.figures("lifetime", 10, "a")
        yield from tab.figures("efficiency", 8, "%")
        yield from tab.figures("electrical_efficiency", 9, "%")

    yield "gas_chp", engine(Tab(book, 15, "IJKLMN"), "Gas engine CHP", "conventional")
    yield "small_gas_chp", engine(Tab(book, 15, "DEFGHI"), "Small gas engine CHP", "conventional")
    yield "biogas_chp", engine(Tab(book, 16, "IJKLMN"), "Biogas engine CHP", "biomass")
    yield "wood_chip_chp", steam(Tab(book, 18, "D", size_row=7), "Steam CHP for wood chips")
    yield "pellet_chp", steam(Tab(book, 19, "D", size_row=7), "Steam CHP for wood pellets")


def heat_pumps(book: Any) -> Iterator[tuple[str, Rows]]:
    def pump(description: str, grade: float, why: str, hottest: float) -> Rows:
        yield from words("transformers", description, type="heat_pump", heat_class="renewable")
        yield given("quality_grade", grade, "", "oemof.thermal", why)
        yield given(
            "temperature_difference",
            0,
            "K",
            "oemof.thermal",
            "Its quality grades hold between source and sink themselves.",
        )
        yield given("max_sink_temperature", hottest, "°C", ASSUMED, "Ask the maker.")

    def on_air() -> Rows:
        yield given("source_temperature.type", "weather", "", ASSUMED, "The air of the setting weather.")
        yield given("rated_source_temperature", 7, "°C", ASSUMED, "The source of the cost names no rating point.")
        yield given("output_decline", 0.025, "1/K", ASSUMED, "Ask the maker.")
        yield given("min_source_temperature", -20, "°C", ASSUMED, "Ask the maker.")
        yield given("defrost_loss", 0.1, "", ASSUMED, "Ask the maker.")

    def large(tab: Tab, description: str, *more: Row) -> Rows:
        yield from pump(description, 0.5, "The middle of 0.4 to 0.6, for heat pumps of high temperature.", 85)
        yield from costs(tab, 10, 14, 8)
        yield from tab.figures("efficiency", 7, only="D", comment="The seasonal performance factor of built plants.")
        yield from more

    def of_a_house(tab: Tab, description: str, grade: float, rows: tuple[int, int], *more: Row) -> Rows:
        yield from pump(f"{description}, without new radiators and buffer tank", grade, "Typical of its source.", 70)
        yield from costs(tab, *rows, 10)
        comment = "The seasonal performance factor in a renovated old building."
        yield from tab.figures("efficiency", 8, only="D", comment=comment)
        yield from more

    freezing = given("min_source_temperature", 3, "°C", ASSUMED, "Colder water would freeze in the evaporator.")
    yield (
        "air_heat_pump",
        large(
            Tab(book, 26, "DEFG", price_year=2022),
            "Large heat pump on outdoor air. Its source expects 15 % more capex for networks of 40 to 80 °C",
            *on_air(),
        ),
    )
    yield (
        "waste_heat_pump",
        large(
            Tab(book, 27, "DEFG", price_year=2022),
            "Large heat pump on waste heat of about 25 °C, without tapping it. Its source expects 15 % more capex "
            "for networks of 40 to 80 °C",
        ),
    )
    yield (
        "river_heat_pump",
        large(
            Tab(book, 28, "D", price_year=2022),
            "Large heat pump on a river or lake, without the water intake",
            freezing,
        ),
    )
    yield (
        "wastewater_heat_pump",
        large(Tab(book, 30, "DE", price_year=2022), "Large heat pump on sewage or treated wastewater", freezing),
    )
    sizes = "DEFGHIJKL"
    yield (
        "house_air_heat_pump",
        of_a_house(Tab(book, 10, sizes), "Air heat pump of one building", 0.4, (12, 16), *on_air()),
    )
    yield (
        "house_groundwater_heat_pump",
        of_a_house(Tab(book, 11, sizes), "Heat pump of one building with its wells", 0.5, (16, 18)),
    )
    yield (
        "house_borehole_heat_pump",
        of_a_house(
            Tab(book, 12, sizes),
            "Heat pump of one building with its boreholes, which outlast its lifetime",
            0.55,
            (17, 19),
        ),
    )
    yield (
        "house_ground_loop_heat_pump",
        of_a_house(
            Tab(book, 13, sizes),
            "Heat pump of one building with its ground loop, which outlasts its lifetime",
            0.55,
            (17, 19),
        ),
    )


def other_plants(book: Any) -> Iterator[tuple[str, Rows]]:
    def geothermal(tab: Tab) -> Rows:
        text = "Hydrothermal wells below 2,000 m with their heating plant. The input is the pumps' electricity"
        yield from words("transformers", text, type="heat_pump", heat_class="renewable")
        yield from costs(tab, 10, 14, 8)
        comment = "The heat over the auxiliary electricity, which is what the cell lacks to 100 %."
        yield from derived(tab.figures("efficiency", 7, only="D"), lambda value, _: 100 / (100 - value), "", comment)

    def substation(tab: Tab) -> Rows:
        yield from words(
            "transformers", "Indirect substation of one building, without its service line and balancing", type="link"
        )
        yield from costs(tab, 10, 14, 8)
        yield from tab.figures("efficiency", 7, "%")

    def field(tab: Tab, description: str, *curve: Row) -> Rows:
        yield from words("sources", description, heat_class="renewable")
        comment = "The cell is in EUR/m², and a m² counts as 0.7 kW, for tubes too."
        yield from derived(tab.figures("capex", 14, "EUR/kW"), lambda value, _: value / 0.7, "EUR/kW", comment)
        comment = "The cell is in EUR/a, and is divided by the size."
        yield from derived(tab.figures("upkeep", 19, "EUR/a"), lambda value, size: value / size, "EUR/kW/a", comment)
        yield from tab.figures("lifetime", 12, "a", only="D")
        yield given("collector_area", 1 / 0.7, "m²/kW", KWW, "The area over the nominal power.", "Tab 36, D6:D7")
        yield given("land", 3.5, "m²/kW", ASSUMED, "About 2.5 m² for each m² of collector.")
        yield given("profile.type", "solar_thermal", "", ASSUMED, "The yield in the setting weather, facing south.")
        yield given("profile.fluid_temperature", 60, "°C", ASSUMED, "The mean of supply and return in summer.")
        yield from curve

    def store(tab: Tab, description: str, capex: int, upkeep: int, lifetime: int) -> Rows:
        yield from words("storages", description)
        yield from tab.figures("capex", capex, "EUR/MWh")
        yield from tab.figures("upkeep", upkeep, "EUR/MWh/a")
        yield from tab.figures("lifetime", lifetime, "a", only="D")

    def tank(description: str) -> Rows:
        yield from store(tanks, description, 14, 18, 12)
        yield given("temperature_spread", tanks.read(7, "D")[0], "K", KWW, "", "Tab 48, D7")

    def cooling(tab: Tab, row: int) -> Rows:
        comment = "The cell is in K a day, and is divided by 24 h and the spread of 55 K."
        yield from derived(tab.figures("loss_rate", row, only="D"), lambda value, _: value / 24 / 55, "1/h", comment)

    yield "deep_geothermal", geothermal(Tab(book, 38, "DEFGH"))
    yield "substation", substation(Tab(book, 46, "DEFGH"))
    yield "solar_field", field(Tab(book, 36, "DEFGHI", price_year=2022), "Field of flat solar collectors")
    curve = (("optical_efficiency", 0.68, ""), ("a1", 0.7, "W/m²K"), ("a2", 0.004, "W/m²K²"))
    tubes = [given(f"profile.{name}", value, unit, ASSUMED, "Ask the maker.") for name, value, unit in curve]
    yield (
        "solar_tube_field",
        field(Tab(book, 37, "DEFGHI", price_year=2022), "Field of evacuated tube collectors", *tubes),
    )
    tanks, pits = Tab(book, 48, "DE", size_row=8), Tab(book, 47, "DE", size_row=9)
    yield "tank_store", iter([*tank("Large steel tank"), *cooling(tanks, 11)])
    litres, lost = book["Tab 50"]["H6"].value, book["Tab 50"]["H8"].value
    small = [
        given("capacity_min", 300, "kWh", ASSUMED, "About 5 m³. The cost of the large tanks is extended down to it."),
        given("maintenance", book["Tab 50"]["H15"].value, "%", KWW, "That of a tank of 5,000 l.", "Tab 50, H15"),
        given("capacity_max", 60_000, "kWh", ASSUMED, "Where tank_store begins."),
        given(
            "loss_rate",
            lost / 24 / (litres * 1.163e-3 * 55),
            "1/h",
            KWW,
            "The daily loss of 5,000 l, at a spread of 55 K.",
            "Tab 50, H8",
        ),
    ]
    yield (
        "buffer_tank",
        iter([*(row for row in tank("Buffer tank of a heating plant") if row["column"] != "upkeep"), *small]),
    )
    spread = given("temperature_spread", pits.read(7, "D")[0] - pits.read(8, "D")[0], "K", KWW, "", "Tab 47, D7:D8")
    land = given("land", 0.003, "m²/kWh", ASSUMED, "A mean depth of about 5 m, with the embankments.")
    yield (
        "pit_store",
        iter(
            [
                *store(
                    pits,
                    "Seasonal pit store, without sealing against groundwater and without the heat pump that 55 K of "
                    "spread may take",
                    15,
                    19,
                    13,
                ),
                *cooling(pits, 12),
                spread,
                land,
            ]
        ),
    )


def fuels(book: Any) -> Iterator[tuple[str, Rows]]:
    sheet = book["Tab 1"]

    def fuel(row: int, description: str, *more: Row, **cells: str) -> Rows:
        yield from words("sources", description, **cells)
        for column in "DEFGHIJKL":
            if isinstance(value := sheet[f"{column}{row}"].value, int | float):
                comment = "CO2 equivalents on the lower heating value, with the supply chain."
                year = sheet[f"{column}5"].value
                if row == GRID_ROW and year > 2022:
                    comment = (
                        "A scenario, with the supply chain. The source's last measured value is 499 g/kWh in 2022."
                    )
                yield given("emission_factor", value, "g/kWh", KWW, comment, f"Tab 1, {column}{row}") | {"year": year}
        yield from more

    chips = given("heating_value", 3.44, "kWh/kg", "LWF 2011", "Spruce with 30 % water.")
    pellets = given("heating_value", 4.9, "kWh/kg", ASSUMED, "As the trade states it. Ask the supplier.")
    unavoidable = given("heat_class", "renewable", "", ASSUMED, "Unavoidable waste heat counts like renewable heat.")
    free = given(
        "co2_priced", "no", "", BEHG, "Only fossil fuels pay, and certified biomass counts as zero.", "§ 2, § 7 (4)"
    )
    gas = given("priced_emission_factor", 200.88, "g/kWh", BEHG, "0.0558 t/GJ of the lower heating value.", EBEV)
    oil = given("priced_emission_factor", 266.4, "g/kWh", BEHG, "0.074 t/GJ, as a secondary source gives it.", EBEV)
    yield "natural_gas", fuel(7, "Natural gas", gas)
    yield "heating_oil", fuel(6, "Heating oil", oil)
    yield "lignite", fuel(8, "Lignite")
    yield "hard_coal", fuel(9, "Hard coal")
    yield "wood_chips", fuel(10, "Wood chips", chips, free)
    yield "wood_pellets", fuel(10, "Wood pellets", pellets, free)
    yield "biogas", fuel(11, "Biogas", free)
    yield "incinerator_heat", fuel(14, "Heat from burning municipal waste", unavoidable, free)
    yield "waste_heat", fuel(15, "Waste heat from processes", unavoidable, free)
    yield "grid_electricity", fuel(GRID_ROW, "Electricity from the German grid", free)
    yield "green_hydrogen", fuel(17, "Green hydrogen", free)
    yield "blue_hydrogen", fuel(20, "Blue hydrogen", free)
    yield "grey_hydrogen", fuel(23, "Grey hydrogen", free)


def buildings(book: Any) -> Iterator[tuple[str, Rows]]:
    """Their `sizes` are the last year of each class of age."""

    def by_age(description: str, number: int, cells: str, last_years: list[int]) -> Rows:
        column, first, _, last = range_boundaries(cells)
        values = [book[f"Tab {number}"][f"{get_column_letter(column)}{row}"].value for row in range(first, last + 1, 2)]
        yield from words("buildings", description)
        covers = "hot water" if number > 53 or cells[0] == "E" else "hot water and process heat"
        figure = given("specific_energy", 0, "kWh/m²/a", KWW, f"Useful heat with {covers}, as the stock is today.")
        yield figure | {"value": values, "sizes": last_years, "cell": f"Tab {number}, {cells}"}

    yield "efh", by_age("Houses for one or two families", 55, "E8:E20", [1918, 1948, 1978, 1994, 2011, 2020, 2035])
    yield "mfh", by_age("Blocks of flats", 56, "E8:E20", [1918, 1948, 1978, 1994, 2009, 2020, 2035])
    for name, column, description in (
        ("ghd", "E", "All trade and services, also for the types that are not listed"),
        ("gko", "Q", "Offices"),
        ("gha", "R", "Shops"),
        ("gbh", "M", "Hotels and homes"),
        ("gga", "M", "Restaurants"),
        ("gwa", "L", "Laundries"),
        ("ggb", "S", "Farms and market gardens"),
    ):
        yield name, by_age(description, 53, f"{column}7:{column}11", [1978, 2009, 2035])


def from_technology_data(folder: Path) -> Iterator[tuple[str, Rows]]:
    tables = {}
    for year in (2025, 2030):
        with (folder / f"costs_{year}.csv").open(encoding="utf-8") as file:
            tables[year] = {
                (row["technology"], row["parameter"]): float(row["value"] or 0) for row in csv.DictReader(file)
            }

    def figures(name: str, *more: Row) -> Rows:
        yield from more
        for year, table in tables.items():
            for column, parameter, unit in (
                ("capex", "investment", "EUR/kW"),
                ("upkeep", "FOM", "EUR/kW/a"),
                ("lifetime", "lifetime", "a"),
                *((("efficiency", "efficiency", ""), ("variable_cost", "VOM", "EUR/MWh")) if "heater" in name else ()),
            ):
                value, comment = table[name, parameter], ""
                if parameter == "FOM":
                    value, comment = (
                        value / 100 * table[name, "investment"],
                        "The cell is in per cent of the investment.",
                    )
                figure = given(column, value, unit, PYPSA, comment, f"costs_{year}.csv, {name}, {parameter}")
                figure |= {"sizes": [10_000]} if "heater" in name and column == "capex" else {}
                yield figure | {"year": year, "price_year": 2025 if "EUR" in unit else None}

    sun = given("profile.type", "pv", "", ASSUMED, "The yield in the setting weather, facing south.")
    land = given("land", 10, "m²/kW", ASSUMED, "A hectare for each MW.")
    yield "pv_field", figures("solar-utility", *words("sources", "PV on open ground"), sun, land)
    yield "pv_roof", figures("solar-rooftop commercial", *words("sources", "PV on a large roof"), sun)
    yield "house_pv", figures("solar-rooftop residential", *words("sources", "PV on the roof of a house"), sun)
    heater = words(
        "transformers",
        "Central electrode boiler of 10 MW or more, at medium voltage",
        type="p2h",
        heat_class="conventional",
    )
    yield "electrode_boiler", figures("central resistive heater", *heater)


def battery(folder: Path) -> Rows:
    sheet = load_workbook(folder / "technology_data_catalogue_for_energy_storage.xlsx", data_only=True)[
        "180 Lithium Ion Battery"
    ]
    c_rate = 0.5

    def capex(column: str) -> float:
        return 1000 * (sheet[f"{column}31"].value + c_rate * sheet[f"{column}32"].value)

    yield from words("storages", "Large lithium-ion battery for two hours")
    yield given("c_rate", c_rate, "1/h", ASSUMED, "Its cost holds for this power.")
    for column in "DEFG":
        cell = {row: sheet[f"{column}{row}"].value for row in (2, 11, 15, 18, 28, 29)}
        root = "The root of the round trip."
        for name, value, unit, rows, comment in (
            (
                "capex",
                capex(column),
                "EUR/kWh",
                f"31:{column}32",
                "The cost of the energy, and of 0.5 kW for each kWh.",
            ),
            ("upkeep", c_rate * cell[28], "EUR/kWh/a", "28", "The cell is for each kW."),
            ("variable_cost", cell[29], "EUR/MWh", "29", ""),
            ("lifetime", cell[18], "a", "18", ""),
            ("charge_efficiency", (cell[11] / 100) ** 0.5, "", "11", root),
            ("discharge_efficiency", (cell[11] / 100) ** 0.5, "", "11", root),
            ("loss_rate", cell[15] / 2400, "1/h", "15", "The cell is in per cent a day."),
        ):
            spread = round((capex("I") - capex("H")) / 2 / capex("D"), 2) if name == "capex" else None
            comment += " Its uncertainty is half the span that the source gives for 2020." if spread else ""
            figure = given(name, value, unit, DEA, comment, f"{sheet.title}, {column}{rows}")
            yield figure | {"year": cell[2], "price_year": 2020 if "EUR" in unit else None, "uncertainty": spread}


def main(folder: Path) -> None:
    book = load_workbook(folder / "Technikkatalog_Waermeplanung_1.1_2024-08.xlsx", data_only=True)
    groups = [extract(book) for extract in (boilers, chps, heat_pumps, other_plants)]
    groups += [from_technology_data(folder), iter([("battery", battery(folder))]), fuels(book), buildings(book)]
    with FIGURES.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(columns_of(Figure)), lineterminator="\n")
        writer.writeheader()
        for name, rows in (technology for group in groups for technology in group):
            for row in rows:
                lists = {key: "; ".join(f"{number:.6g}" for number in row.get(key, ())) for key in ("sizes", "value")}
                writer.writerow({"technology": name, **row, **lists})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
