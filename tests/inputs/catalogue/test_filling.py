"""Rows with a technology. Most studies here start up in 2023, for which the source gives its figures."""

from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError, analyse, optimise, read_study, write_html, write_report
from district_model.cli import main
from district_model.inputs.catalogue.library import built_in
from district_model.report.json_output import as_json
from tests.studies import BASIC, GAS, GAS_BOILER, GRID, grids, limit, save, solve, source, study

IN_2023 = {"commissioning": date(2023, 1, 1), "interest_rate": 0}
AS_PUBLISHED = IN_2023 | {"price_index": "2023: 100"}
BOILER = {"label": "boiler", "technology": "gas_boiler", "input": "gas", "output": "heat"}
PUMP = {"label": "pump", "technology": "air_heat_pump", "input": "power", "output": "heat"}


def read(row, settings=AS_PUBLISHED, **tables):
    return study(settings=settings, sources=[GAS, GRID], transformers=[row], **tables)


def filled(row, settings=AS_PUBLISHED, **tables):
    return read(row, settings, **tables).converters[0]


def told(read_study):
    return " ".join(warning for warning in read_study.warnings if not warning.startswith(("time", "buses")))


def test_a_label_a_technology_and_buses_are_a_whole_row():
    """500 kW is the smallest. 131 EUR/kW over 25 a, 2 EUR/kW/a, and for each kWh 0.2 ct and gas at 99 %."""
    result = solve(settings=IN_2023, sources=[GAS], transformers=[BOILER])
    assert result.total_cost == approx(500 * (131 / 25 + 2) + 876_000 * (0.002 + 0.05 / 0.99), rel=1e-3)
    assert told(result.study) == ""


@pytest.mark.parametrize(("load", "capex"), [(1500, 1163), (5000, 931), ((1500 * 5000) ** 0.5, (1163 * 931) ** 0.5)])
def test_the_cost_passes_through_every_size_of_the_source(load, capex):
    result = solve([load] * 2, settings=AS_PUBLISHED, sources=[GRID], transformers=[PUMP])
    assert (result.capacity["pump"], result.investment / load) == approx((load, capex), rel=1e-3)


def test_a_given_size_has_the_cost_of_that_size_and_a_standing_one_only_upkeep():
    new, old = filled(PUMP | {"capacity": 1500}), filled(PUMP | {"capacity": 1500, "standing": "yes"})
    assert (new.capex, new.upkeep, new.capacity_min) == approx((1163, 29, None), abs=0.5)
    assert (old.capex, old.lifetime, old.upkeep) == approx((None, None, 29), abs=0.5)


def test_below_the_sources_sizes_the_cost_goes_on_rising():
    """From 1,500 to 300 kW it rises by 1,861 / 1,163, and so again to 60 kW."""
    assert filled(PUMP | {"capacity_min": 60}).capex == approx(1861**2 / 1163, rel=1e-3)


def test_a_largest_size_below_the_catalogues_smallest_is_no_mistake():
    pump = filled(PUMP | {"capacity_max": 60})
    assert (pump.size_range, pump.capex) == ((0, 60), approx(1861**2 / 1163, rel=1e-3))


@pytest.mark.parametrize(
    ("typed", "empty"),
    [
        ({"capex": 1000}, ["capex_at_max"]),
        ({"annual_cost": 90}, ["capex", "lifetime", "upkeep"]),
        ({"maintenance": 0.02}, ["upkeep", "upkeep_at_max"]),
        ({"efficiency": 3.3, "source_temperature": 5, "sink_temperature": 60}, ["quality_grade", "defrost_loss"]),
        ({"cop_at_no_lift": 9, "source_temperature": 5, "sink_temperature": 60}, ["quality_grade", "efficiency"]),
    ],
)
def test_a_typed_cell_wins_and_keeps_its_rivals_empty(typed, empty):
    pump = filled(PUMP | typed)
    assert {name: getattr(pump, name) for name in typed} == typed
    assert list(filter(pump.states, empty)) == []


def test_prices_follow_the_year_of_commissioning():
    """2035 is halfway from 658 to 642 EUR/kW of 2023. The index is 116.7 then, 121.9 in 2025, and rises by 2 %."""
    wood = BOILER | {"technology": "wood_chip_boiler"}
    assert filled(wood, {"commissioning": date(2035, 6, 1)}).capex == approx(650 * 121.9 / 116.7 * 1.02**10, rel=1e-3)
    own = {"commissioning": date(2035, 6, 1), "price_index": "2023: 100; 2047: 200"}
    assert filled(wood, own).capex == approx(650 * 1.5, rel=1e-3)


def test_an_air_heat_pump_takes_the_air_from_the_weather_and_says_so_without():
    with_weather = read(PUMP | {"sink_temperature": 70}, {"weather": 4})
    (pump,) = with_weather.converters
    assert (pump.source_temperature, pump.quality_grade, pump.efficiency) == ("pump (weather)", 0.5, None)
    assert pump.available(with_weather).max() < 1
    assert "gives its whole size in any cold" in told(read(PUMP))


def test_pv_without_a_profile_needs_the_weather():
    with pytest.raises(InputError, match="needs a profile"):
        study(**BASIC | {"sources": [GAS, {"label": "pv", "technology": "pv_roof", "bus": "power"}]})


def test_a_tank_is_priced_by_its_volume():
    """60 MWh at 55 K cost 7,088 EUR/MWh. At half that spread, the same tank holds 30 MWh."""
    tank = {"label": "tank", "technology": "tank_store", "bus": "heat", "capacity": 30_000, "temperature_spread": 27.5}
    assert solve(**BASIC, settings=IN_2023, storages=[tank]).investment == approx(60 * 7088, rel=1e-3)


def test_a_fuel_brings_its_emission_factor_but_no_price():
    gas = {"label": "gas supply", "technology": "natural_gas", "bus": "gas"}
    result = solve(sources=[gas], transformers=[GAS_BOILER])
    assert result.emissions == approx(876 * 0.24)
    assert "the catalogue has no prices" in told(result.study)


def test_area_and_year_suffice_for_a_building():
    """A house of 1978 takes 93 kWh/m² and one of 1979 87, flats of 1900 take 98, and offices of 2015 54."""
    buildings = [
        {"label": "old", "area": 100, "year_built": 1978, "count": 2},
        {"label": "newer", "area": 100, "year_built": 1979},
        {"label": "flats", "area": 1000, "year_built": 1900},
        {"label": "office", "area": 100, "year_built": 2015, "building_type": "gko"},
        {"label": "measured", "area": 100, "year_built": 1950, "specific_energy": 200},
    ]
    demands = [{"label": "town", "bus": "heat", "profile": "village"}]
    found = study(
        **BASIC,
        settings={"weather": 4},
        demands=demands,
        buildings=buildings,
        profiles=[{"label": "village", "type": "buildings"}],
    )
    assert [building.total_energy for building in found.buildings] == approx(
        [18_600, 8700, 98_000, 5400, 20_000], rel=0.01
    )


@pytest.mark.parametrize(("capex", "is_far"), [(13, True), (100, False), (190, False), (1310, True)])
def test_a_typed_cost_far_from_the_catalogue_draws_a_warning(capex, is_far):
    assert ("far from the catalogue's" in told(read(BOILER | {"capex": capex}))) == is_far


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        (
            {"technology": "gas_boilr"},
            'transformers!B2 (boiler): the catalogue has no "gas_boilr". Did you mean "gas_boiler"?',
        ),
        (
            {"technology": "pit_store"},
            'transformers!B2 (boiler): "pit_store" belongs on the sheet storages. Move the row there.',
        ),
        (
            {"type": "chp"},
            "transformers!E2 (boiler): its technology is of the type boiler. Clear this cell, or choose another.",
        ),
    ],
)
def test_a_mistake_is_told_once_at_its_cell(cells, text):
    with pytest.raises(InputError) as error:
        read(BOILER | cells)
    assert str(error.value) == text


def test_an_older_workbook_opens_with_its_own_notes_under_the_new_names():
    boiler = GAS_BOILER | {"technology": "Vitocrossal 300", "Technologie": "Brennwert", "outage": "rare"}
    result = solve(sources=[GAS], transformers=[boiler], measures=[{"label": "to do", "who": "the council"}])
    assert result.total_cost == approx(43_800)
    assert all(note in told(result.study) for note in ("Vitocrossal", "Technologie", "outage", "measures"))


@pytest.mark.parametrize(
    ("technology", "load", "text"),
    [
        ("house_gas_boiler", 200, "as large as the catalogue offers"),
        ("wood_chip_boiler", 200, "a plant of 6,100 kW"),
        ("gas_boiler", 200, "as small as the catalogue offers"),
    ],
)
def test_a_design_at_the_edge_of_the_catalogue_draws_a_warning(technology, load, text):
    plants = [BOILER | {"technology": technology}, GAS_BOILER | {"efficiency": 0.1}]
    assert text in " ".join(solve([load] * 2, settings=IN_2023, sources=[GAS], transformers=plants).warnings)


def test_the_report_marks_each_figure(tmp_path):
    result = solve(settings=IN_2023, sources=[GAS], transformers=[BOILER | {"efficiency": 0.9}])
    figures = as_json([result])["scenarios"]["base"]["figures"]["boiler"]
    assert (figures["efficiency"]["origin"], figures["capex"]["origin"]) == ("typed", "catalogue")
    assert (figures["capex"]["cell"], figures["capex"]["price_year"]) == ("Tab 33, D10:E10", 2023)
    book = load_workbook(write_report(result, tmp_path / "report.xlsx"))
    rows = {
        row[0]: row[1:]
        for row in ([cell for cell in row if cell] for row in book["Catalogue"].iter_rows(values_only=True))
        if row
    }
    assert rows["efficiency"] == [0.9, "typed", "The catalogue has 0.99."]
    assert rows["lifetime"] == [25, "a", "catalogue", "KWW 2024, Tab 33, D8."]
    assert any(
        "efficiency 0.9;" in str(cell) and "lifetime 25 a*" in str(cell)
        for row in book["Inputs"].iter_rows(values_only=True)
        for cell in row
    )
    assert "Langreder" in write_html(result, tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_curve_with_a_typed_end_is_not_cited_as_the_catalogues():
    result = solve([900] * 2, settings=IN_2023, sources=[GAS], transformers=[BOILER | {"capex_at_max": 100}])
    assert as_json([result])["scenarios"]["base"]["figures"]["boiler"]["capex"]["origin"] == "typed"


def test_a_tornado_scales_the_whole_curve_by_the_catalogues_uncertainty():
    """1,500 kW cost 1,163 EUR/kW ± 25 %. The pump's seasonal factor is uncertain too."""
    alone = study([1500] * 2, settings=AS_PUBLISHED, sources=[GRID], transformers=[PUMP])
    finding = analyse(alone, {"type": "tornado", "figure": "investment", "design": "held"}, workers=1)["tornado"]
    assert list(finding.answer["cells"]) == ["pump: efficiency", "pump: capex"]
    ends = [point.figure / 1500 for point in finding.points if point.name == "pump: capex"]
    assert ends == approx([0.75 * 1163, 1.25 * 1163], rel=1e-3)


def test_a_stage_in_another_year_than_its_prices_draws_a_warning():
    tables = {"settings": IN_2023, "sources": [GAS], "transformers": [BOILER]}
    later = [{"scenario": "later", "label": "gas supply", "column": "price", "value": 0.1}]
    stages = {"label": "growth", "type": "build_out", "scenarios": "base, later", "years": "2023; 2030"}
    found = told(study(**tables, scenarios=later, analyses=[stages]))
    assert "stage later begins in 2030, but has the catalogue's figures of 2023" in found
    assert "stage base" not in found


def test_a_tornado_without_any_uncertainty_is_a_mistake():
    with pytest.raises(InputError, match="states no uncertainty"):
        study(**BASIC, analyses=[{"label": "all", "type": "tornado"}])


def with_own(tmp_path, rows, *plants, sources=(GAS,)):
    header = ["technology", "column", "sizes", "value", "word", "unit", "price_year", "source", "uncertainty"]
    save(tmp_path / "firm.xlsx", {"catalogue": [header, *([row.get(name) for name in header] for row in rows)]})
    cells = grids(settings=IN_2023 | {"catalogue": "firm.xlsx"}, sources=list(sources), transformers=list(plants))
    return read_study(save(tmp_path / "study.xlsx", cells))


OFFER = {"technology": "gas_boiler", "column": "capex", "value": 200_000, "unit": "EUR/MW", "price_year": 2023}


@pytest.mark.parametrize(("own", "built"), [("Gaskessel", "gas_boiler"), ("Ölkessel", "oil_boiler")])
def test_a_firms_technology_under_a_german_name_stays_its_own(tmp_path, own, built):
    cells = ({"column": "sheet", "word": "transformers"}, {"column": "type", "word": "boiler"})
    rows = [{"technology": own} | row for row in (*cells, {"column": "efficiency", "value": 0.7})]
    plants = BOILER | {"technology": own}, BOILER | {"label": "other", "technology": built}
    firms, catalogues = with_own(tmp_path, rows, *plants).converters
    assert (firms.efficiency, firms.capex) == (0.7, None)
    assert catalogues.efficiency > 0.8


def test_a_technology_of_another_sheet_is_pointed_to():
    with pytest.raises(InputError, match='"solar_field" belongs on the sheet sources'):
        study(sources=[GAS], transformers=[BOILER | {"technology": "solar"}])


def test_a_firms_catalogue_replaces_a_figure_and_adds_a_technology(tmp_path):
    new = [
        {"column": "sheet", "word": "transformers"},
        {"column": "type", "word": "boiler"},
        {"column": "efficiency", "value": 0.8},
    ]
    rows = [OFFER | {"source": "our offer"}, *(row | {"technology": "Our stove"} for row in new)]
    found = with_own(tmp_path, rows, BOILER, BOILER | {"label": "stove", "technology": "our_stove"})
    boiler, stove = found.converters
    assert (boiler.capex, boiler.citation("capex").source, boiler.efficiency) == (200, "our offer", 0.99)
    assert (stove.efficiency, stove.citation("efficiency").source) == (0.8, "firm.xlsx")
    assert len(found.files) == 2


@pytest.mark.parametrize(
    ("column", "value", "replaced"), [("maintenance", 0.02, "upkeep"), ("annual_cost", 15, "capex")]
)
def test_a_firms_figure_replaces_one_that_says_the_same_in_another_way(tmp_path, column, value, replaced):
    (boiler,) = with_own(tmp_path, [OFFER | {"column": column, "value": value, "unit": None}], BOILER).converters
    assert (getattr(boiler, column), getattr(boiler, replaced)) == (value, None)


def test_a_tornado_leaves_out_an_end_that_no_plant_can_have(tmp_path):
    """An electric boiler cannot give 0.98 · 1.05."""
    own = {"technology": "electrode_boiler", "column": "efficiency", "value": 0.98, "uncertainty": 0.05}
    heater = {"label": "heater", "technology": "electrode_boiler", "input": "power", "output": "heat", "capacity": 200}
    found = analyse(with_own(tmp_path, [own], heater, sources=[GRID]), {"type": "tornado"}, workers=1)["tornado"]
    ends = {point.value for point in found.points if point.name == "heater: efficiency"}
    assert sorted(ends) == approx([0.95, 1])


def test_a_firms_figure_leaves_what_rows_need_on_which_it_cannot_act(tmp_path):
    rows = [{"technology": "air_heat_pump", "column": name, "value": 0.5} for name in ("efficiency", "quality_grade")]
    rows += [{"technology": "gas_boiler", "column": "maintenance", "value": 0.02}]
    air = {"label": "air", "technology": "air_heat_pump", "input": "power", "output": "heat"}
    plants = [BOILER | {"capacity": 500, "standing": "yes"}, air | {"source_temperature": 0, "sink_temperature": 60}]
    boiler, pump = with_own(tmp_path, rows, *plants, sources=[GAS, GRID]).converters
    assert boiler.upkeep and pump.defrost_loss
    assert (boiler.maintenance or None, pump.quality_grade, pump.efficiency) == (None, 0.5, None)


def test_a_firm_cannot_give_a_figure_in_two_ways(tmp_path):
    with pytest.raises(InputError, match="annual_cost takes the place of capex"):
        with_own(tmp_path, [OFFER, OFFER | {"column": "annual_cost", "unit": None}], BOILER)


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"price_year": None}, "G2"),
        ({"column": "capx"}, "B2"),
        ({"unit": "kg"}, "D2"),
        ({"value": -1}, "D2"),
        ({"technology": "new"}, "A2"),
        ({"sizes": "1; 2"}, "C2"),
    ],
)
def test_a_mistake_in_a_firms_catalogue_names_its_cell(tmp_path, cells, place):
    with pytest.raises(InputError, match=f"firm.xlsx, catalogue!{place}"):
        with_own(tmp_path, [OFFER | cells], BOILER)


@pytest.mark.parametrize("typed", ["Natural gas", "Erdgas"])
def test_a_row_holds_the_catalogues_own_name_of_its_technology(typed):
    """The energy tax and the grants for heat pumps go by it."""
    read = study(sources=[{"label": "gas supply", "bus": "gas", "technology": typed}], transformers=[GAS_BOILER])
    assert read.sources[0].technology == "natural_gas"


def test_the_template_offers_each_sheets_technologies(tmp_path):
    main(["new", str(tmp_path / "town.xlsx")])
    book = load_workbook(tmp_path / "town.xlsx")
    rules = book["storages"].data_validations.dataValidation
    sheet, cells = next(r.formula1 for r in rules if r.promptTitle == "technology" and r.type == "list").split("!")
    assert [cell.value for (cell,) in book[sheet][cells]] == ["tank_store", "buffer_tank", "pit_store", "battery"]


@pytest.mark.parametrize("name", [t.name for t in built_in().values() if t.table.sheet != "buildings"])
def test_every_technology_makes_a_whole_row_without_a_warning(name):
    technology = built_in()[name]
    sheet, kind = technology.table.sheet, next(iter(technology.figures.get("type", [])), None)
    buses = {"bus": "heat"}
    if kind:
        fuel = {"heat_pump": "power", "p2h": "power", "link": "far"}.get(kind.word, "gas")
        buses = {"input": fuel, "output": "heat", "electricity_output": "power" if kind.word == "chp" else None}
    row = {"label": "it", "technology": name, **buses} | (
        {"price": 0.1} if "emission_factor" in technology.figures else {}
    )
    tables = BASIC | {"sources": [GAS, GRID, source("afar", "far")], "storages": []}
    found = study(settings={"weather": 4}, buses={"far": "heat"}, **tables | {sheet: [*tables[sheet], row]})
    assert [warning for warning in found.warnings if "(it)" in warning] == []


@pytest.mark.parametrize("days", [2, pytest.param(365, marks=pytest.mark.full_year)])
@pytest.mark.slow
def test_a_village_of_eight_plants_has_no_cost_or_efficiency_typed(days, tmp_path):
    def offers(**buses):
        return lambda *names: [{"label": name, "technology": name, **buses} for name in names]

    fuels = (("natural_gas", "gas", 0.07), ("wood_chips", "wood", 0.035), ("grid_electricity", "power", 0.2))
    cells = grids(
        settings={"weather": 4, "commissioning": date(2028, 1, 1), "interest_rate": 0.04, "hours": 24 * days},
        buildings=[{"label": "houses", "area": 150, "year_built": 1965, "count": 300}],
        profiles=[{"label": "village", "type": "buildings"}],
        demands=[{"label": "town", "bus": "heat", "profile": "village"}],
        sources=[
            *(source(name, bus, price, technology=name) for name, bus, price in fuels),
            *offers(bus="heat")("solar_field"),
            *offers(bus="power")("pv_field"),
        ],
        transformers=[
            *offers(input="gas", output="heat")("gas_boiler"),
            *offers(input="gas", output="heat", electricity_output="power")("gas_chp"),
            *offers(input="wood", output="heat")("wood_chip_boiler"),
            *offers(input="power", output="heat")("air_heat_pump", "electrode_boiler"),
        ],
        storages=offers(bus="heat")("buffer_tank"),
        limits=[limit("n_minus_1", 1)],
    )
    del cells["timeseries"]
    result = optimise(read_study(save(tmp_path / "village.xlsx", cells)))
    assert (len(result.study.extendable), told(result.study)) == (8, "")
    assert result.gap <= 0.01
    load, plants = result.flows["heat", "town"].to_numpy(), result.study.converters
    firm = np.array([result.components[plant.label].heat_capacity * plant.available(result.study) for plant in plants])
    assert np.all(firm.sum(axis=0) - firm.max(axis=0) >= load * (1 - 1e-5))
    assert days < 365 or result.delivered["heat"] == approx(300 * 150 * 93, rel=1e-3)
