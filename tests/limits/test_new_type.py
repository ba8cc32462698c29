"""A new type of limit is one class. This one is the example of docs/developing/add-a-limit.md."""

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import NoDesignError
from district_model.cli import main
from district_model.core.columns import VARIANTS, sheet_columns
from district_model.limits import measures
from district_model.limits.schema import ComponentLimit, Limit, Ratio
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, limit, save, solve

BOILERS = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER, WOOD_BOILER]}


@pytest.fixture(autouse=True)
def energy_max(monkeypatch):
    monkeypatch.setitem(VARIANTS, Limit.sheet, Limit.variants())  # a copy, so that no other test sees the new type

    class EnergyMax(ComponentLimit):
        """Σ energy of units ≤ value"""

        keyword = "energy_max"
        measure = measures.ENERGY
        has_base = False

        def ratios(self, study, quantities):
            flows = study.topology.mains(self.units)
            return [Ratio(sum(quantities.energy(flow) for flow in flows))]


def test_the_sheet_offers_it():
    columns = sheet_columns(Limit)
    assert (
        columns["type"].choices[-1] == columns["units"].only_for[-1] == columns["units"].needed_by[-1] == "energy_max"
    )
    assert columns["per"].only_for == ("full_load_hours",)


def test_it_is_enforced():
    """A quarter of 876 MWh may come from gas. Each kWh more would save 3 ct against wood."""
    result = solve(**BOILERS, limits=[limit("energy_max", 219_000, units="gas boiler")])
    assert (result.energy["gas boiler"], result.energy["wood boiler"]) == approx((219_000, 657_000))
    assert result.limits["limit"].shadow_price == approx(0.03)


def test_it_is_read_from_a_workbook_and_reported(tmp_path):
    cells = grids(**BOILERS, limits=[limit("energy_max", 219_000, units="gas boiler")])
    assert main(["run", str(save(tmp_path / "study.xlsx", cells))]) == 0
    rows = [
        [cell for cell in row if cell is not None]
        for row in load_workbook(tmp_path / "study_report.xlsx")["Costs"].values
    ]
    assert ["limit", "energy_max, at most", 219_000, approx(219_000), "yes", approx(30), "EUR/MWh"] in rows


def test_its_cells_are_checked(tmp_path, capsys):
    cells = grids(**BOILERS, limits=[limit("energy_max", -1, per="gas boiler")])
    assert main(["check", str(save(tmp_path / "study.xlsx", cells))]) != 0
    told = capsys.readouterr().err
    assert "a energy_max row needs units." in told
    assert "limits!D2 (limit): per is only for full_load_hours, not energy_max. Clear the cell" in told
    assert "limits!C2 (limit): the value is -1 but must be at least 0." in told


def test_it_is_named_where_no_design_meets_it():
    with pytest.raises(NoDesignError, match=r'"limit" \(1,000 kWh/a\).*876,000 kWh/a'):
        solve(**BOILERS, limits=[limit("energy_max", 1000, units="gas boiler, wood boiler")])
