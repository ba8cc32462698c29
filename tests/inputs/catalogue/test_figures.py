"""The built-in figures against their sources. Each expected value was read from the cell that stands beside it."""

import json

import pytest
from pytest import approx

from district_model import InputError
from district_model.cli import main
from district_model.core.citation import ASSUMED
from district_model.inputs.catalogue import library
from district_model.inputs.catalogue.library import built_in, built_in_figures
from district_model.inputs.catalogue.listing import CREDITS

NO_INDEX = ((2020, 100),)


@pytest.mark.parametrize(
    ("technology", "column", "year", "size", "value", "cells"),
    [
        ("air_heat_pump", "capex", 2023, 1500, 1163, "Tab 26, D10:G10"),  # E10
        ("air_heat_pump", "upkeep", 2023, 1500, 29, "Tab 26, D14:G14"),  # E14
        ("air_heat_pump", "lifetime", 2023, None, 25, "Tab 26, D8"),
        ("air_heat_pump", "capex", 2040, 5000, 838, "Tab 26, D35:G35"),  # F35
        ("gas_chp", "capex", 2023, 500, 1842, "Tab 15, I14:N14"),  # L14
        ("gas_chp", "upkeep", 2023, 500, 38, "Tab 15, I19:N19"),  # L19
        ("gas_chp", "electrical_efficiency", 2030, 2000, 0.44, "Tab 15, I33:N33"),  # M33
        ("gas_chp", "variable_cost", 2023, 100, 0.029, "Tab 15, I21:N21"),  # J21
        ("wood_chip_boiler", "capex", 2023, 6100, 692, "Tab 21, D10"),
        ("wood_chip_boiler", "upkeep", 2023, 6100, 5.182, "Tab 21, D14"),
        ("gas_boiler", "capex", 2023, 500, 131, "Tab 33, D10:E10"),  # D10
        ("solar_field", "capex", 2023, 3500, 409, "Tab 36, D14:I14"),  # G15, which is G14 for each kW
        ("solar_field", "upkeep", 2023, 3500, 17_167 / 3500, "Tab 36, D19:I19"),  # G19
        ("pit_store", "capex", 2023, 4_500_000, 0.709, "Tab 47, D15:E15"),  # E15
        ("pit_store", "upkeep", 2023, 4_500_000, 0.0037, "Tab 47, D19:E19"),  # E19
        ("deep_geothermal", "capex", 2030, 10_000, 3282, "Tab 38, D23:H23"),  # F23
        ("substation", "capex", 2023, 50, 245, "Tab 46, D10:H10"),  # F10
        ("house_pellet_boiler", "capex", 2023, 20, 1014, "Tab 2, D10:H10"),  # E10
        ("grid_electricity", "emission_factor", 2030, None, 0.11, "Tab 1, H16"),
        ("pv_field", "capex", 2030, None, 482.4785, "costs_2030.csv, solar-utility, investment"),
        ("electrode_boiler", "capex", 2025, None, 86.8272, "costs_2025.csv, central resistive heater, investment"),
        ("battery", "capex", 2020, None, 246.7 + 287.1 / 2, "180 Lithium Ion Battery, D31:D32"),
    ],
)
def test_a_figure_is_that_of_its_cell(technology, column, year, size, value, cells):
    """The source shows its figures rounded."""
    quote = built_in()[technology].in_year(year, NO_INDEX)[column]
    assert (quote.at(size), quote.citation().cell) == (approx(value, rel=2e-3), cells)


def test_every_figure_has_its_source_and_passes_the_checks_of_a_firms_own():
    figures = built_in_figures()
    assert [issue for figure in figures for issue in figure.check()] == []
    assert list(library._mistakes(figures, built_in())) == []
    numbers = [figure for figure in figures if figure.value]
    assert {figure.source for figure in numbers} == {*CREDITS, ASSUMED}
    assert all(figure.cell for figure in numbers if figure.price_year)


def test_the_command_lists_names_and_for_a_word_the_figures(capsys):
    assert main(["catalogue"]) == 0
    assert {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith("  ")} == set(
        built_in()
    )
    assert main(["catalogue", "Gas boiler", "--year", "2023"]) == 0
    text = capsys.readouterr().out
    assert "131 at 500 kW" in text and "Tab 33, D10:E10" in text and "Langreder" in text and "pit_store" not in text


def test_the_command_prints_json(capsys):
    assert main(["catalogue", "wood_chip_boiler", "--json", "--year", "2023"]) == 0
    capex = json.loads(capsys.readouterr().out)["technologies"]["wood_chip_boiler"]["figures"]["capex"]
    assert (capex["values"], capex["price_year"], capex["uncertainty"]) == ([approx(692, abs=0.5)], 2023, 0.2)


def test_a_word_that_nothing_holds_is_bad_input(capsys):
    assert main(["catalogue", "air_heatpump"]) == 2
    assert 'Did you mean "air_heat_pump"' in capsys.readouterr().err


def test_the_exported_catalogue_reads_back_as_it_was(tmp_path):
    assert main(["catalogue", "--export", str(tmp_path / "own.xlsx")]) == 0
    own, warnings = library.with_own("own.xlsx", (tmp_path / "own.xlsx").read_bytes())

    def figures(catalogue):
        return {
            (t.name, name): [(f.year, f.sizes, f.value, f.word) for f in own]
            for t in catalogue.values()
            for name, own in t.figures.items()
        }

    assert (figures(own), warnings) == (figures(built_in()), [])


def test_a_file_that_is_no_workbook_is_refused():
    with pytest.raises(InputError):
        library.with_own("own.xlsx", b"PK no workbook")
