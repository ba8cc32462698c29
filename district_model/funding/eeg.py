"""What the EEG pays PV and biomass alike: a fixed tariff for small plants, else a premium on the market value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from math import inf
from typing import Annotated

import numpy as np

from district_model.core.columns import Column
from district_model.core.messages import N_, tr
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import Horizon
from district_model.economics.prices import yearly_rise
from district_model.economics.terms import CostKind, Term
from district_model.funding.assumptions import Assume, Assumption
from district_model.funding.columns import AidYears, per_kwh
from district_model.funding.idle import idle
from district_model.funding.law import Bands, by_class
from district_model.funding.premium import Ceiling, Stream
from district_model.funding.scheme import (
    JUST_BELOW,
    Check,
    Solved,
    calendar_time,
    unchecked,
)
from district_model.funding.site import metered
from district_model.funding.statutory_premium import NO_METER_RULE, StatutoryPremium, StatutoryPremiumRow
from district_model.study.formulation import Formulation

NO_TARIFF = N_("a plant of this size, or with a bid, markets its power directly anyway. Clear the cell.")
FEED_IN = "feed_in"  # the stream of the steps that are always paid
RATE_DIGITS = 4  # the act rounds its rates to a hundredth of a cent


class EegRow(StatutoryPremiumRow):
    combines_with = ("grant",)

    reference_value: Annotated[
        float | None,
        per_kwh(
            N_("Give the anzulegender Wert, up to which the EEG tops up the market value. If empty, the law's applies.")
        ),
    ] = None
    full_feed_in: Annotated[bool, Column("Write yes if the plant feeds all its electricity into the public grid.")] = (
        False
    )
    direct_marketing: Annotated[
        bool, Column("Write yes if a small plant takes the market premium instead of the fixed tariff.")
    ] = False
    aid_years: AidYears = None

    @property
    def feeds_all_in(self) -> bool:
        return self.full_feed_in


@dataclass(frozen=True)
class Period:
    """Steps whose feed-in loses its payment in the same years."""

    title: str
    steps: FloatArray | float  # 1 where it counts
    lost: FloatArray | float = 0.0  # the unpaid share of each year


class Eeg(StatutoryPremium):
    act = "eeg"
    row: EegRow

    def __init__(self, row: EegRow, study: Formulation, tariff_discount: str) -> None:
        super().__init__(row, study)
        law, export = self.law, self.export
        self.feeds_all_in = row.full_feed_in
        self._years = law.get("years", "aid_years")
        revenue, self._growth = export.revenues(study)
        self._revenue = self._spot = self.study.values(revenue)
        self._spot_growth = self._growth
        if row.spot_price:
            rise = yearly_rise(study.settings, "electricity", export.escalation)
            self._spot, self._spot_growth = self.study.values(row.spot_price), Horizon.of(study.settings).growth(rise)
        self._tariff_up_to = 0.0
        smallest = self.plant.size_range[0] if self.plant.is_extendable else self.size
        if not row.direct_marketing and smallest <= law.get("tariff_up_to"):
            self._tariff_up_to, self._discount = law.get("tariff_up_to"), law.get(tariff_discount)
        self._unmetered_below = 0.0 if row.smart_meter else law.optional("negative_exempt_unmetered") or 0.0
        self._cap = law.get("unmetered_feed_in") if self._unmetered_below else 1.0
        self._periods = {FEED_IN: Period(tr("feed-in"), 1.0)}
        self._exempt_below = 0.0
        if (prices := self.spot_prices()) is not None and (prices < 0).any():
            self._read_negative_prices(prices)
        self.thresholds |= {self._tariff_up_to, self._exempt_below * JUST_BELOW, self._unmetered_below * JUST_BELOW}
        self.charge_levy(is_renewable=True)

    def reference_value(self, size: float) -> float:
        raise NotImplementedError

    def is_tendered(self, size: float) -> bool:
        raise NotImplementedError

    def mean_of(self, prices: FloatArray) -> float:
        """The annual market value at these prices (Anlage 1)."""
        return float(prices.mean())

    def streams(self, size: float) -> list[Stream]:
        assert self.feed_in
        value, tariff_years = self.reference_value(size), self._tariff_years(size)
        rate = np.maximum(value - self.mean_of(self._spot) * self._spot_growth, 0) * self._term_years(size)
        if tariff_years.any():
            rate = np.where(tariff_years > 0, (value - self._discount) * tariff_years, rate)
        is_exempt = size < self._exempt_below
        return [
            Stream(
                name, self.feed_in, period.steps, rate if is_exempt else rate * (1 - period.lost), title=period.title
            )
            for name, period in self._periods.items()
        ]

    def is_exact(self, size: float) -> bool:
        """Under the tariff, the model can still take the market price in the steps where that is more."""
        return not self._tariff_years(size).any()

    def flow_terms(self, size: float) -> Iterator[Term]:
        yield from super().flow_terms(size)
        if self.assumed is not Assume.UNPAID and not self.is_exact(
            size
        ):  # the tariff is paid in place of the market price
            yield self._term(CostKind.PREMIUM, self.feed_in, self._revenue, self._growth * self._tariff_years(size))

    def ceilings(self, size: float) -> dict[str, Ceiling]:
        found = {}
        if self.feeds_all_in and self.is_paid(size):
            found["own_use"] = Ceiling({self.self_use: 1.0}, 0.0, tr("All fed in"))
        if size < self._unmetered_below and self._tariff_years(size).any():  # § 9 (2)
            found |= self.feed_in_cap(self._cap)
        return found

    def owed(self, operation: Solved) -> FloatArray:
        """All that is fed in gets the tariff. Where that is a loss, the plant sells on the market instead (§ 21a)."""
        assert self.feed_in
        fed_in, mix = metered(self.topology, self.plant.label, operation)[self.feed_in], self.mix(operation)
        forgone = self.study.timeline.annual(fed_in * self._revenue) * self._growth * self._tariff_years(self.size)
        return np.maximum(super().owed(operation) - forgone * np.array(mix.paid if mix else 1.0), 0)

    def revised(self, operation: Solved) -> Assumption:
        return Assume.UNPAID if self.assumed is Assume.UNPAID or self.is_overpaid(operation) else None

    def checks(self, operation: Solved) -> Iterator[Check]:
        if not (size := operation.size(self.plant.label)):
            return
        value = self.reference_value(size)
        if years := self._tariff_years(size).sum():
            reached = tr(
                "{cents:.2f} ct/kWh at {size:,.1f} kW, fixed tariff for {years:.3g} years",
                cents=100 * value,
                size=size,
                years=years,
            )
        else:
            reached = tr(
                "{cents:.2f} ct/kWh at {size:,.1f} kW, market value {market:.2f} ct/kWh",
                cents=100 * value,
                size=size,
                market=100 * self.mean_of(self._spot) * self._spot_growth[self.horizon.since],
            )
        yield Check(tr("Reference value"), tr("in the law's range, or a bid"), reached, value > 0)
        yield from super().checks(operation)
        if size < min(self._unmetered_below, self._exempt_below):
            yield unchecked(
                tr("Payment at negative prices"), tr("until a smart meter is fitted, § 51 (2)"), tr("taken as never")
            )

    def _term_years(self, size: float) -> FloatArray:
        """Only a statutory value runs on to the end of the calendar year (§ 25 (1))."""
        return self.horizon.within(self._years + (0 if self.is_tendered(size) else -calendar_time(self.start) % 1))

    def _tariff_years(self, size: float) -> FloatArray:
        """The tariff is open to statutory values alone (§ 21 (1) no. 1), and is taken while it beats the market."""
        if not self._tariff_up_to or size > self._tariff_up_to or self.is_tendered(size):
            return np.zeros(self.horizon.years)
        tariff, market = self.reference_value(size) - self._discount, self.mean_of(self._revenue) * self._growth
        return np.where(tariff > np.maximum(market, 0), self._term_years(size), 0.0)

    def _read_negative_prices(self, prices: FloatArray) -> None:
        """Steps in runs of negative prices, grouped by the years in which a run of their length is not paid."""
        rule = self.law.get("negative_hours")
        self._exempt_below = self.law.optional("negative_exempt") or self._unmetered_below
        is_negative = prices < 0
        run = np.cumsum(np.diff(is_negative, prepend=False))
        hours = np.bincount(run)[run] * self.study.timeline.step_hours  # of the run that each step is in
        is_left = np.ones(len(prices), dtype=bool)
        for least in sorted({value for _, value in rule} if isinstance(rule, list) else {rule}, reverse=True):
            if (is_in := is_left & is_negative & (hours >= least)).any():
                lost = self._unpaid_years(rule, least)
                title = (
                    tr("feed-in at negative prices for {hours} h", hours=least)
                    if least
                    else tr("feed-in at negative prices")
                )
                self._periods[f"negative_{least}"] = Period(title, is_in.astype(float), lost)
                is_left &= ~is_in
        self._periods[FEED_IN] = replace(self._periods[FEED_IN], steps=is_left.astype(float))

    def _unpaid_years(self, rule: Bands, hours: float) -> FloatArray:
        """The share of each year in which a run of negative prices of this length is not paid."""
        return self.by_calendar_year(lambda year: 1.0 if by_class(rule, year) <= hours else 0.0)

    def _degression(self, name: str, first: date, months: int) -> float:
        steps = (12 * (self.start.year - first.year) + self.start.month - first.month) // months + 1
        return (1 - (self.law.optional(name) or 0.0)) ** max(steps, 0)

    @idle("smart_meter", why=NO_METER_RULE)
    def _needs_no_meter(self) -> bool:
        return self.smallest >= (self.law.optional("negative_exempt_unmetered") or 0.0)

    @idle("direct_marketing", why=NO_TARIFF)
    def _is_too_large_for_the_tariff(self) -> bool:
        return self.smallest > (self.law.optional("tariff_up_to") or inf)

    @idle("self_use_levy", why=N_("all is fed in, so nothing is used here. Keep one of them."))
    def _uses_nothing(self) -> bool:
        return self.row.full_feed_in and bool(self.ceilings(self.size))
