"""What the KWKG's surcharge and the EEG's payment have in common."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Annotated, ClassVar, Literal

import numpy as np

from district_model.components.component import Component
from district_model.core.columns import Column, Labels
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.timeline import HOUR, FloatArray
from district_model.funding.columns import (
    per_kwh,
)
from district_model.funding.law import by_class
from district_model.funding.premium import Ceiling, PowerRow, Premium, Stream
from district_model.funding.schema import StatutoryRow
from district_model.funding.scheme import Check, Solved, calendar_time, unchecked
from district_model.funding.site import less
from district_model.study.formulation import Formulation

QUARTER_HOURS_SINCE = date(2025, 2, 25)  # older plants go by the mean price of each hour

# Why a cell does nothing, under either act.
ONLY_THE_BID = N_("the bid is all that is paid, and only on feed-in. Keep one of them.")
NO_METER_RULE = N_("the rule on smart meters is not for a plant of this size and start-up. Clear the cell.")


class StatutoryPremiumRow(StatutoryRow, PowerRow):
    needs: ClassVar[tuple[str, ...]] = ("unit", "export")
    funds: ClassVar[Literal["chp", "source"]] = "chp"

    bid: Annotated[
        float | None, per_kwh(N_("Give the rate that the plant was awarded in a tender, if it took part in one."))
    ] = None
    spot_price: Annotated[
        str | None,
        Column(
            "Name the series of day-ahead prices. If empty, the export's revenue stands in for it.",
            "EUR/kWh",
            refers_to=("series",),
        ),
    ] = None
    smart_meter: Annotated[
        bool,
        Column(
            "Write no if the plant has no smart meter. A small plant's feed-in is then capped at 60 %, and the EEG "
            "pays it even at negative prices."
        ),
    ] = True

    @property
    def capped_sizes(self) -> Labels:
        return self.unit[:1]

    def check_generator(self, plant: Component) -> Iterator[InputIssue]:
        if not plant.has_size:
            yield self.lacks_size("unit", plant)
        elif plant.type_name != self.funds and self.funds == "source":
            yield self.issue("unit", tr("{scheme} funds a source. Name one.", scheme=self.scheme))
        elif plant.type_name != self.funds:
            yield self.issue("unit", tr("{scheme} funds a CHP. Name one.", scheme=self.scheme))


class StatutoryPremium(Premium):
    row: StatutoryPremiumRow

    def __init__(self, row: StatutoryPremiumRow, study: Formulation) -> None:
        super().__init__(row, study)
        self.export = next(export for export in study.exports if export.label == row.export)
        self.price_checks: list[Check] = []
        if self.start.year < (study.settings.start_year or 0) - study.settings.prices_from:
            text = tr(
                "the plant starts up before the study, but its whole term is counted from the study's first year. "
                "Give last_year or what is left of its hours, or choose the scheme eeg_standing."
            )
            if not (row.last_year or row.states("total_hours") or row.states("aid_years")):
                self.warn("commissioning", text)

    @property
    def smallest(self) -> float:
        """kW of the smallest plant that can be built."""
        return self.plant.size_range[0] if self.plant.is_extendable else self.plant.given_size or 0.0

    def checks(self, operation: Solved) -> Iterator[Check]:
        if not (size := operation.size(self.plant.label)):
            return
        energies = self.eligible(operation)
        for stream in (stream for stream in self._counted(size) if energies.get(stream.name)):
            cents, hours = 100 * self.best_rate(stream, size), energies[stream.name] / size
            name = tr("Rate for {stream} at {size:,.0f} kW", stream=stream.title, size=size)
            yield Check(name, "", tr("{cents:.2f} ct/kWh on {hours:,.0f} h/a", cents=cents, hours=hours), True)
        for ceiling in self.ceilings(size).values():
            share = tr("at most {share:.0%} of the size", share=ceiling.share) if ceiling.share else tr("in every step")
            yield Check(ceiling.title, share, tr("the operation is held to it"), True)
        if self.is_paid(size):
            yield from self.price_checks

    def best_rate(self, stream: Stream, size: float) -> float:
        """EUR/kWh in the year in which a stream earns the most."""
        return float(np.max(stream.rate))

    def spot_prices(self) -> FloatArray | None:
        """The day-ahead price as the law reads it. A constant revenue says nothing about hours at or below zero."""
        if not isinstance(name := self.row.spot_price or self.export.revenue, str):
            self.price_checks.append(
                unchecked(tr("No payment at negative prices"), tr("needs a price series"), tr("none is given"))
            )
            return None
        prices, timeline = self.study.values(name), self.study.timeline
        period = HOUR if self.start < QUARTER_HOURS_SINCE else HOUR / 4
        _, hour = np.unique(timeline.stamps.astype("datetime64[h]"), return_inverse=True)
        hourly = np.round(np.bincount(hour, prices) / np.bincount(hour), 12)[hour]
        # Hourly prices that are held over shorter steps say no more about the quarter-hours.
        price_step = max(timeline.step, HOUR) if np.allclose(prices, hourly, rtol=0) else timeline.step
        if price_step > period:
            required, reached = (
                tr("prices for every {minutes:g} minutes", minutes=step / HOUR * 60) for step in (period, price_step)
            )
            self.price_checks.append(unchecked(tr("No payment in short spells of negative prices"), required, reached))
        return prices if timeline.step >= HOUR or period < HOUR else hourly

    def feed_in_cap(self, share: float) -> dict[str, Ceiling]:
        """On what is fed in straight, and on that with what the bus passes on."""
        assert self.feed_in
        straight = {self.feed_in: 1.0}
        surplus = straight | {self.self_use: 1.0} | less(self.site.taken)
        return {
            "feed_in": Ceiling(straight, share, tr("Feed-in without a smart meter")),
            "surplus": Ceiling(surplus, share, tr("Surplus without a smart meter")),
        }

    def charge_levy(self, *, is_renewable: bool) -> None:
        """The EEG levy on own use, for the years in which it applied."""
        law = self.open("eeg")
        if self.row.states("self_use_levy") or self.feeds_all_in or not (last_day := law.optional("levy_until")):
            return
        self.levy_exempt_up_to = (law.optional("levy_exempt") or 0.0) if is_renewable else 0.0
        self.thresholds.add(self.levy_exempt_up_to)
        if self.study.linearisation(self.plant).high > self.levy_exempt_up_to:
            full, share = law.get("levy", "self_use_levy"), law.get("levy_share", "self_use_levy")
            start, end = calendar_time(self.start), calendar_time(last_day + timedelta(days=1))
            begins = start + np.arange(self.horizon.years) - self.horizon.since
            self.levy = share * sum(
                by_class(full, year) * np.maximum(np.minimum(begins + 1, min(year + 1, end)) - begins.clip(year), 0)
                for year in range(self.start.year, last_day.year + 1)
            )
