"""A new scheme is a row class and a rule. This one is the example of docs/developing/add-a-funding-scheme.md."""

from typing import Annotated

import pytest
from openpyxl import load_workbook
from pytest import approx

from district_model import InputError
from district_model.cli import main
from district_model.core.columns import VARIANTS, Column, sheet_columns
from district_model.economics.quantities import Condition
from district_model.economics.terms import Amount, CostKind, Term
from district_model.funding.schema import Funding
from district_model.funding.scheme import RULES, ConditionKey, ConditionKind, Scheme, rule_for
from district_model.study.heat_account import HeatAccount
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, save, solve, study

BOILERS = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER, WOOD_BOILER]}
BONUS = {"label": "aid", "scheme": "heat_bonus", "unit": "wood boiler", "bonus": 0.04}


@pytest.fixture(autouse=True)
def heat_bonus(monkeypatch):
    monkeypatch.setitem(VARIANTS, Funding.sheet, Funding.variants())  # a copy, so that no other test sees the scheme

    class HeatBonusRow(Funding):
        keyword = "heat_bonus"
        needs = ("unit", "bonus")

        bonus: Annotated[float, Column("This is paid on each kWh of useful heat.", "EUR/kWh", at_least=0)] = 0.0

        @property
        def heat_claimants(self):
            return self.unit

    @rule_for(HeatBonusRow)
    class HeatBonus(Scheme):
        def terms(self):
            for plant in self.row.unit:
                claimed, every_year = Amount(self.label, plant), self.horizon.yearly(1.0)
                yield Term(plant, CostKind.PREMIUM, claimed, -self.row.bonus, every_year, funding=self.label)

        def conditions(self, quantities):
            heat, found = HeatAccount(self.study, quantities), {}
            for plant in self.row.unit:
                claimed = quantities.amount(Amount(self.label, plant))
                found[ConditionKey(ConditionKind.OTHER, plant)] = Condition(claimed, heat.useful(plant))
            return found

    yield
    del RULES[HeatBonusRow]


def test_the_sheet_offers_it():
    columns = sheet_columns(Funding)
    assert columns["scheme"].choices[-1] == columns["unit"].needed_by[-1] == "heat_bonus"
    assert columns["bonus"].only_for == columns["bonus"].needed_by == ("heat_bonus",)


def test_it_steers_the_design():
    """4 ct make wood at 8 ct cheaper than gas at 5, so it gives all 876 MWh."""
    assert solve(**BOILERS, funding=[BONUS]).funding["aid"] == approx(35_040)


def test_dumped_heat_earns_nothing():
    """At 10 ct, burning wood for the cooler would pay without end."""
    cooler = {"label": "cooler", "bus": "heat"}
    tables = BOILERS | {"transformers": [GAS_BOILER, WOOD_BOILER | {"capacity": 500}], "exports": [cooler]}
    assert solve(**tables, funding=[BONUS | {"bonus": 0.1}]).funding["aid"] == approx(87_600)


def test_it_is_read_from_a_workbook_and_reported(tmp_path):
    assert main(["run", str(save(tmp_path / "study.xlsx", grids(**BOILERS, funding=[BONUS])))]) == 0
    rows = load_workbook(tmp_path / "study_report.xlsx")["Funding"].values
    filled = next([cell for cell in row if cell is not None] for row in rows if "heat_bonus" in row)
    assert (filled[0], filled[-1]) == ("aid", approx(35_040))


def test_its_cells_are_checked():
    with pytest.raises(InputError) as raised:
        study(**BOILERS, funding=[BONUS | {"bonus": None, "fuel": "solid"}])
    assert "funding!D2 (aid): a heat_bonus row needs bonus." in str(raised.value)
    assert "funding!E2 (aid): fuel is only for eeg_biomass, not heat_bonus. Clear the cell" in str(raised.value)
