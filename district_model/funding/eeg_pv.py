"""The EEG's payment for PV on roofs."""

from collections.abc import Iterator
from datetime import date
from math import inf

from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.funding.eeg import RATE_DIGITS, Eeg, EegRow
from district_model.funding.eeg_extension import Extension, by_months, season_after
from district_model.funding.law import Bands, band_ends, by_class, by_slice
from district_model.funding.scheme import (
    Check,
    Solved,
    rule_for,
    unchecked,
)
from district_model.study.formulation import Formulation

FIRST_DEGRESSION = date(2024, 2, 1)  # and then every six months (§ 49)
SMALL_BANDS_END = 100  # kW: where the figure pv ends here, the larger bands are a figure of their own


class EegPvRow(EegRow):
    """The EEG's payment for PV on roofs."""

    keyword = "eeg_pv"
    funds = "source"


@rule_for(EegPvRow)
class EegPv(Eeg):
    def __init__(self, row: EegPvRow, study: Formulation) -> None:
        super().__init__(row, study, "tariff_discount_pv")
        bands: Bands = self.law.get("pv", "reference_value")
        if isinstance(bands, list):
            if self.study.linearisation(self.plant).high > bands[-1][0] and bands[-1][0] == SMALL_BANDS_END:
                bands = bands + self.law.get("pv_above_100", "reference_value")
            add_on = (self.law.optional("pv_full") if row.full_feed_in else None) or 0.0
            factor = self._degression("pv_degression", FIRST_DEGRESSION, months=6)
            bands = [
                [end, round(factor * (by_class(bands, end) + by_class(add_on, end)), RATE_DIGITS)]
                for end in sorted(band_ends(bands, add_on))
            ]
        self._bands = bands
        self._tender_above = (self.law.optional("pv_tender") if row.reference_value else None) or inf
        self.thresholds |= band_ends(bands)
        if row.bid is not None and not self.is_tendered(self.study.linearisation(self.plant).high):
            self.warn(
                "bid", tr("the bid is not used, since the plant has a reference value without a tender. Clear it.")
            )

    def is_tendered(self, size: float) -> bool:
        if isinstance(self._bands, list):
            return bool(size > self._bands[-1][0])  # bids of smaller plants are not considered (§ 22 (5))
        return False

    def reference_value(self, size: float) -> float:
        return (self.row.bid or 0.0) if self.is_tendered(size) else by_slice(self._bands, size)

    def checks(self, operation: Solved) -> Iterator[Check]:
        yield from super().checks(operation)
        if self.row.reference_value and operation.size(self.plant.label) > self._tender_above:
            yield unchecked(
                tr("Award in a tender"), tr("for a plant of this size, § 22 (3)"), tr("reference_value is taken")
            )

    def extension_for(self, hours: float, term: float) -> Extension:
        if (share := self.law.optional("extension_pv_share")) is None:
            return super().extension_for(hours, term)
        of_month = [quarter_hours for _, quarter_hours in self.law.get("extension_pv_months")]
        return by_months(share * 4 * hours, of_month, season_after(self.start, term))

    def mean_of(self, prices: FloatArray) -> float:
        """The law takes the mean over all German PV. The plant's own yield stands in for that."""
        sun = self.plant.available(self.study)
        return float(prices @ sun / (sun.sum() or 1))
