"""The legal floor of the primary energy factor."""

from datetime import date

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import write_report
from district_model.report.json_output import as_json
from tests.studies import BASIC, FEED_IN, GAS, GAS_BOILER, GRID, WOOD, WOOD_BOILER, chp, solve

FUELS = [GAS | {"primary_energy_factor": 1.1}, WOOD | {"primary_energy_factor": 0.2}]


def wood_and_chp(day):
    """The CHP gives 40 of 100 kW. From 80 kW of gas at 1.1, 60 of wood at 0.2, less 32 of power at 2.8: 0.104."""
    plants = [chp(capacity=32), WOOD_BOILER]
    return solve(sources=FUELS, transformers=plants, exports=[FEED_IN], settings={"commissioning": day} if day else {})


@pytest.mark.parametrize(("day", "factor"), [(None, 0.24), (date(2026, 12, 31), 0.24), (date(2027, 1, 1), 0.38)])
def test_the_floor_goes_by_the_day_and_the_renewable_share(day, factor):
    """At 60 % wood: 0.3 - 0.06, or from 2027 0.5 - 0.12."""
    result = wood_and_chp(day)
    assert result.primary_energy_factor == approx(factor)
    assert as_json([result])["scenarios"]["base"]["primary_energy_factor"] == approx(factor)


def test_a_factor_above_the_floor_stays():
    """Gas at 1.1 in a boiler without losses."""
    assert solve(sources=FUELS[:1], transformers=[GAS_BOILER]).primary_energy_factor == approx(1.1)


def test_it_is_not_known_without_factors_or_without_heat():
    lights = [{"label": "lights", "bus": "power", "profile": "load"}]
    assert solve(**BASIC).primary_energy_factor is None
    assert solve(sources=[GRID | {"primary_energy_factor": 1.8}], demands=lights).primary_energy_factor is None


@pytest.mark.parametrize(
    ("day", "floor", "remarks"),
    [(None, 0.24, [True, False]), (date(2026, 1, 1), 0.24, [False, False]), (date(2027, 1, 1), 0.38, [False, True])],
)
def test_the_report_gives_both_factors_and_names_the_rule(tmp_path, day, floor, remarks):
    """By energy, the heat bears 40 / 72 of the gas: 0.609, which is above either floor."""
    write_report([wood_and_chp(day)], tmp_path / "report.xlsx")
    sheet = next(sheet for sheet in load_workbook(tmp_path / "report.xlsx") if "Costs" in sheet.title)
    rows = [cells for row in sheet.values if (cells := [cell for cell in row if cell is not None])]
    table = {cells[0]: cells[1:] for cells in rows}
    assert table["Its primary energy factor"][::3] == approx([0.60889, 0.104], abs=1e-5)
    assert table["The same with the legal floor"][::3] == approx([0.60889, floor], abs=1e-5)
    note = next(text for text in table if str(text).startswith(f"The legal floor is {floor:.3f}"))
    assert ["the rule until 2026 is taken" in note, "one secondary source" in note] == remarks
