"""The EEG's payment for a plant that is there already, at the rate in its own papers."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from district_model.components.component import Component
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.prices import calendar_years
from district_model.funding.allowance import Allowance
from district_model.funding.columns import FullLoadHours, ReferenceValue
from district_model.funding.premium import PowerRow, Premium, Stream
from district_model.funding.scheme import Check, Solved, rule_for, unchecked


class EegStandingRow(PowerRow):
    """The EEG's payment for a plant that is there already, with its own rate and last year."""

    keyword = "eeg_standing"
    needs: ClassVar[tuple[str, ...]] = ("unit", "export", "reference_value", "last_year")
    is_exclusive = True
    combines_with = ("grant",)

    reference_value: ReferenceValue = None
    full_load_hours: FullLoadHours = None

    def check_generator(self, plant: Component) -> Iterator[InputIssue]:
        if plant.is_extendable or not plant.has_size:
            text = tr(
                '"{label}" has no capacity, so it is not there yet. Give one, or choose eeg_pv or eeg_biomass.',
                label=plant.label,
            )
            yield self.issue("unit", text)


@rule_for(EegStandingRow)
class EegStanding(Premium):
    """The market premium tops the year's market value up to the reference value."""

    row: EegStandingRow

    def streams(self, size: float) -> list[Stream]:
        assert self.feed_in and self.row.reference_value is not None
        export = next(export for export in self.study.exports if export.label == self.row.export)
        revenue, growth = export.revenues(self.study)
        weights = self.plant.available(self.study) if self.plant.follows_the_weather else self.study.values(1.0)
        market = float(self.study.values(revenue) @ weights / (weights.sum() or 1))
        rate = np.maximum(self.row.reference_value - market * growth, 0)
        return [Stream("feed_in", self.feed_in, 1.0, rate * self._within_the_term)]

    @property
    def _within_the_term(self) -> FloatArray:
        """The part of each operating year. The payment ends on 31 December, and such a year may begin on any day."""
        settings = self.study.settings
        passed = (settings.commissioning.timetuple().tm_yday - 1) / 365 if settings.commissioning else 0.0
        return np.clip((self.row.last_year or 0) + 1 - calendar_years(settings) - passed, 0, 1)

    def allowance(self, size: float) -> Allowance:
        hours = self.row.full_load_hours
        return super().allowance(size) if hours is None else Allowance(np.full(self.horizon.years, hours))

    def checks(self, operation: Solved) -> Iterator[Check]:
        yield unchecked(
            tr("Terms of the plant's own EEG"),
            tr("its bonuses, and any rule on negative prices"),
            tr("reference_value is paid in all hours"),
        )
