"""The EEG's payment for biomass, with its flexibility surcharge."""

from collections.abc import Iterator
from datetime import date
from math import inf
from typing import Annotated, Any, Literal

import numpy as np

from district_model.components.asset import Asset
from district_model.core.columns import Column
from district_model.core.messages import tr, written
from district_model.core.sizing import AnyChoice
from district_model.economics.terms import CostKind, Size, Term
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.assumptions import Assume, Assumption
from district_model.funding.columns import FullLoadHours
from district_model.funding.eeg import NO_TARIFF, RATE_DIGITS, Eeg, EegRow
from district_model.funding.idle import idle
from district_model.funding.law import band_ends, by_class
from district_model.funding.scheme import (
    Check,
    Solved,
    rule_for,
    unchecked,
)
from district_model.funding.statutory_premium import ONLY_THE_BID
from district_model.study.formulation import Formulation

FIRST_DEGRESSION = date(2024, 7, 1)  # and then every year (§ 44a)
LOAD_TOLERANCE = 1e-6  # of the size: the solver meets a load only this nearly


class EegBiomassRow(EegRow):
    """The EEG's payment for a CHP on biomass."""

    keyword = "eeg_biomass"

    full_load_hours: FullLoadHours = None
    fuel: Annotated[
        Literal["biogas", "biomethane", "solid"],
        Column("Choose the kind of biomass that the CHP burns. The paid hours and the flexibility surcharge go by it."),
    ] = "biogas"
    flexibility_surcharge: Annotated[
        float | None,
        Column(
            "This is paid each year on the size of a plant on biogas or biomethane. If empty, the law's rate applies.",
            "EUR/kW/a",
            at_least=0,
        ),
    ] = None


@rule_for(EegBiomassRow)
class EegBiomass(Eeg):
    row: EegBiomassRow

    def __init__(self, row: EegBiomassRow, study: Formulation) -> None:
        super().__init__(row, study, "tariff_discount_biomass")
        law = self.law
        self._value, self._tender_above = row.bid or row.reference_value or 0.0, inf
        if row.bid is None and row.reference_value is None:
            if row.fuel == "biomethane":
                raise self.mistake("bid", tr("biomethane has no statutory rate. Give the bid."))
            factor = self._degression("biomass_degression", FIRST_DEGRESSION, months=12)
            self._value, self._tender_above = (
                round(factor * law.get("biomass", "bid"), RATE_DIGITS),
                law.get("biomass_tender"),
            )
        is_free = row.fuel == "solid" and row.bid is None and row.full_load_hours is None
        self._hours = ALL_HOURS if is_free else law.get(f"{row.fuel}_hours", "full_load_hours")
        self._flexibility, self._flexible_above = 0.0, 0.0
        if row.fuel != "solid" and law.optional("flexibility") is not None:
            self._flexibility = law.get("flexibility", "flexibility_surcharge")
        elif row.flexibility_surcharge:
            self.warn("flexibility_surcharge", tr("it is paid only to gas plants of 2023 to 2026. Clear the cell."))
        if self._flexibility:
            self._flexible_above = 0.0 if row.bid is not None else law.get("flexibility_above")
            self._flexible_load = law.get("flexibility_load")
            self._flexible_hours = law.get(f"flexibility_{row.fuel}_hours")
        self.thresholds |= band_ends(self._hours) | {self._tender_above, self._flexible_above}

    def is_tendered(self, size: float) -> bool:
        return self.row.bid is not None

    def reference_value(self, size: float) -> float:
        return self._value if size <= self._tender_above else 0.0

    def allowance(self, size: float) -> Allowance:
        return Allowance(np.full(self.horizon.years, by_class(self._hours, size)))

    def owning_terms(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        if self._flexibility and self.assumed is not Assume.INFLEXIBLE:
            rate = self._flexibility_at(choice.unit_size if choice else self.size)
            yield self._term(CostKind.PREMIUM, Size(asset.label), -rate, self._term_years(self.size))

    def correction(self, operation: Solved) -> Term | None:
        """The linear model cannot count the hours at high load, so it takes them as reached, or else as missed."""
        size = operation.size(self.plant.label)
        if not (surcharge := size * self._flexibility_at(self.size)):
            return super().correction(operation)
        owed = surcharge if self._is_flexible(operation) else 0.0
        modelled = 0.0 if self.assumed is Assume.INFLEXIBLE else surcharge
        return self._term(CostKind.PREMIUM, None, modelled - owed, self._term_years(size))

    def revised(self, operation: Solved) -> Assumption:
        if self._flexibility_at(self.size):
            return Assume.INFLEXIBLE if self.assumed is Assume.INFLEXIBLE or self.is_overpaid(operation) else None
        return super().revised(operation)

    def checks(self, operation: Solved) -> Iterator[Check]:
        yield from super().checks(operation)
        if not (size := operation.size(self.plant.label)) or not self.reference_value(size):
            return
        if self._flexibility_at(size):
            required = tr(
                "at least {hours:,g} h/a at {load:.0%} of the size, § 50 (3)",
                hours=self._flexible_hours,
                load=self._flexible_load,
            )
            hours, met = self._hours_at_high_load(operation), self._is_flexible(operation)
            yield Check(tr("Hours for the flexibility surcharge"), required, f"{written(hours, ',.0f')} h/a", met)
            if met and self.law.optional("flexibility_approval"):
                reported = tr("reported in the press on 2025-09-18")
                yield unchecked(
                    tr("State-aid approval of the flexibility surcharge"), tr("by the EU, § 101 (2)"), reported
                )
        if self.row.bid is None and self.row.reference_value and size > (self.law.optional("biomass_tender") or inf):
            yield unchecked(
                tr("Award in a tender"), tr("for a new plant of this size, § 22 (4)"), tr("no bid is given")
            )
        if self.row.bid is not None and self.row.fuel == "biogas" and self.law.optional("biogas_quarter_hours"):
            required = tr("only the best quarter-hours, none at 2 ct/kWh or less, and no extension, § 39i (2a), § 51b")
            yield unchecked(tr("Paid hours of newer biogas awards"), required, tr("not applied"))
        yield unchecked(tr("Origin of the biomass"), tr("proved by a diary of the fuels, § 44c (1)"))
        if self.row.fuel != "solid":
            yield unchecked(tr("High efficiency of the CHP"), tr("as the EU directive defines it, § 44c (5)"))

    def _flexibility_at(self, size: Any) -> Any:
        """EUR/kW/a (§ 50a), for one size or for many."""
        is_eligible = (size > self._flexible_above) & (size <= self._tender_above) & (self._value > 0)
        return np.where(is_eligible, self._flexibility, 0.0)[()]

    def _hours_at_high_load(self, operation: Solved) -> float:
        least = (self._flexible_load - LOAD_TOLERANCE) * operation.size(self.plant.label)
        is_high = operation.power(self.topology.mains([self.plant.label])) >= least
        return self.study.timeline.annual(is_high.astype(float))

    def _is_flexible(self, operation: Solved) -> bool:
        return bool(self._hours_at_high_load(operation) >= self._flexible_hours)

    @idle("reference_value", why=ONLY_THE_BID, in_each_scenario=True)
    def _has_a_bid(self) -> bool:
        return self.row.bid is not None

    @idle("direct_marketing", why=NO_TARIFF)
    def _has_no_tariff(self) -> bool:
        return self.row.bid is not None
