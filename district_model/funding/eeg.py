"""What the EEG pays PV and biomass alike: a fixed tariff for small plants, else a premium on the market value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from math import ceil, inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from district_model.core.columns import Column
from district_model.core.messages import N_, tr
from district_model.core.timeline import FloatArray
from district_model.economics.prices import yearly_rise
from district_model.economics.terms import CostKind, Term
from district_model.funding.assumptions import Assume, Assumption
from district_model.funding.columns import AidYears, ReferenceValue
from district_model.funding.eeg_extension import Extension, by_days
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

    reference_value: ReferenceValue = None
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
    run_hours: float = 0.0  # its runs of negative prices last at least so long


@dataclass(frozen=True)
class Payment:
    """What a kWh gets in each of some years."""

    rate: FloatArray  # EUR/kWh
    forgone: FloatArray  # how many times the first year's market revenue the tariff replaces


class Eeg(StatutoryPremium):
    act = "eeg"
    row: EegRow

    def __init__(self, row: EegRow, study: Formulation, tariff_discount: str) -> None:
        super().__init__(row, study)
        law, export = self.law, self.export
        self.feeds_all_in = row.full_feed_in
        self._years = law.get("years", "aid_years")
        if row.spot_price and export.path("revenue"):
            text = tr(
                "the export's revenue goes by year, and this series does not. Clear the cell, or name it as the "
                "revenue."
            )
            raise self.mistake("spot_price", text)
        revenue, self._growth = export.revenues(study)
        self._revenue = self.study.values(revenue)
        self._spot = self.study.values(row.spot_price) if row.spot_price else self._revenue
        self._rise = 0.0 if export.path("revenue") else yearly_rise(study.settings, "electricity", export.escalation)
        self._tariff_up_to = 0.0
        smallest = self.plant.size_range[0] if self.plant.is_extendable else self.size
        if not row.direct_marketing and smallest <= law.get("tariff_up_to"):
            self._tariff_up_to, self._discount = law.get("tariff_up_to"), law.get(tariff_discount)
        self._unmetered_below = 0.0 if row.smart_meter else law.optional("negative_exempt_unmetered") or 0.0
        self._cap = law.get("unmetered_feed_in") if self._unmetered_below else 1.0
        self._periods = {FEED_IN: Period(tr("feed-in"), 1.0)}
        self._exempt_below = 0.0
        self._extensions: dict[bool, Extension] = {}  # by whether the plant is tendered
        if (prices := self.spot_prices()) is not None and (prices < 0).any():
            self._read_negative_prices(prices)
            self._read_extensions()
        self.thresholds |= {self._tariff_up_to, self._exempt_below * JUST_BELOW, self._unmetered_below * JUST_BELOW}
        self.charge_levy(is_renewable=True)

    def reference_value(self, size: float) -> float:
        raise NotImplementedError

    def is_tendered(self, size: float) -> bool:
        raise NotImplementedError

    def mean_of(self, prices: FloatArray) -> float:
        """The annual market value at these prices (Anlage 1)."""
        return float(prices.mean())

    def extension_for(self, hours: float, term: float) -> Extension:
        """What so many unpaid hours add to a term of so many years."""
        return by_days(hours)

    @property
    def has_residual_value(self) -> bool:
        """Then the payment of the last year was computed from the interest rate."""
        return bool(self._residual(self.size).rate.any())

    def streams(self, size: float) -> list[Stream]:
        assert self.feed_in
        # By the time of the extension, no run of negative prices is paid any more.
        rates, residual = self._rates(size), {FEED_IN: self._residual(size).rate}
        return [
            Stream(name, self.feed_in, period.steps, rates[name] + residual.get(name, 0.0), title=period.title)
            for name, period in self._periods.items()
        ]

    def best_rate(self, stream: Stream, size: float) -> float:
        return float(self._rates(size)[stream.name].max())

    def is_exact(self, size: float) -> bool:
        """Under the tariff, the model can still take the market price in the steps where that is more."""
        return not self._forgone(size).any()

    def flow_terms(self, size: float) -> Iterator[Term]:
        yield from super().flow_terms(size)
        if self.assumed is not Assume.UNPAID and not self.is_exact(
            size
        ):  # the tariff is paid in place of the market price
            yield self._term(CostKind.PREMIUM, self.feed_in, self._revenue, self._forgone(size))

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
        forgone = self.study.timeline.annual(fed_in * self._revenue) * self._forgone(self.size)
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
                market=100 * self.mean_of(self._spot) * self._growth[self.horizon.since],
            )
        yield Check(tr("Reference value"), tr("in the law's range, or a bid"), reached, value > 0)
        yield from super().checks(operation)
        yield from self._extension_checks(operation, size)
        if size < min(self._unmetered_below, self._exempt_below):
            yield unchecked(
                tr("Payment at negative prices"), tr("until a smart meter is fitted, § 51 (2)"), tr("taken as never")
            )

    def _extension_checks(self, operation: Solved, size: float) -> Iterator[Check]:
        if not (extension := self._extension(size)) or not self.is_paid(size):
            return
        assert self.feed_in
        # The kWh of a year that are paid for, and the market revenue that the tariff replaces on them.
        energy = self.eligible(operation).get(FEED_IN, 0.0)
        paid = min(energy, self.allowance(size).yearly.max() * size)
        fed_in = metered(self.topology, self.plant.label, operation)[self.feed_in]
        revenue = self.study.timeline.annual(fed_in * self._revenue) * paid / (energy or 1)
        within = self._payment(size, self._paid_years(size) - self._term_years(size), self._growth)
        inside, residual = (
            self.horizon.yearly(np.maximum(paid * part.rate - revenue * part.forgone, 0)).level
            for part in (within, self._residual(size))
        )
        reached = tr(
            "{length}, which bring {money:,.0f} EUR/a, {residual:,.0f} of it as a residual value",
            length=extension.length,
            money=inside + residual,
            residual=residual,
        )
        yield Check(tr("Extension of the term, § 51a"), "", reached, True)

    def _term_length(self, *, is_tendered: bool) -> float:
        """Only a statutory value runs on to the end of the calendar year (§ 25 (1))."""
        return float(self._years + (0 if is_tendered else -calendar_time(self.start) % 1))

    def _term_years(self, size: float) -> FloatArray:
        """Without the extension."""
        return self.horizon.within(self._term_length(is_tendered=self.is_tendered(size)))

    def _paid_years(self, size: float) -> FloatArray:
        """With the extension."""
        term, extension = self._term_length(is_tendered=self.is_tendered(size)), self._extension(size)
        return self.horizon.within(term + (extension.years if extension else 0.0))

    @property
    def _years_in_horizon(self) -> int:
        """The plant's age at the end of the horizon."""
        return self.horizon.years - self.horizon.since

    def _extension(self, size: float) -> Extension | None:
        return None if size < self._exempt_below else self._extensions.get(self.is_tendered(size))

    def _rates(self, size: float) -> dict[str, FloatArray]:
        """EUR/kWh of each stream in each year, without the residual value."""
        rate, is_exempt = self._payment(size, self._paid_years(size), self._growth).rate, size < self._exempt_below
        return {name: rate if is_exempt else rate * (1 - period.lost) for name, period in self._periods.items()}

    def _forgone(self, size: float) -> FloatArray:
        return self._growth * self._tariff_years(size) + self._residual(size).forgone

    def _payment(self, size: float, years: FloatArray, growth: FloatArray) -> Payment:
        """For the paid part of some years, whose market prices are so many times the first year's."""
        value, is_tariff = self.reference_value(size), self._takes_tariff(size, growth)
        rate = np.maximum(value - self.mean_of(self._spot) * growth, 0)
        if is_tariff.any():
            rate = np.where(is_tariff, value - self._discount, rate)
        return Payment(rate * years, is_tariff * growth * years)

    def _residual(self, size: float) -> Payment:
        """The part of the extension that lies after the horizon, as a payment in its last year."""
        rate, forgone = np.zeros((2, self.horizon.years))
        if extension := self._extension(size):
            term, age = self._term_length(is_tendered=self.is_tendered(size)), self._years_in_horizon
            later = np.arange(1.0, ceil(term + extension.years) - age + 1)  # 1 is the year after the horizon
            begins = age + later - 1
            years = np.clip(term + extension.years - begins, 0, 1) - np.clip(term - begins, 0, 1)
            # A short horizon bears only some of the unpaid hours, so it gets only their part of the extension.
            earned = min(age / self._counted_years(term), 1)
            worth = earned * years * (1 + self.horizon.interest) ** -later
            payment = self._payment(size, worth, self._growth[-1] * (1 + self._rise) ** later)
            rate[-1], forgone[-1] = payment.rate.sum(), payment.forgone.sum()
        return Payment(rate, forgone)

    def _tariff_years(self, size: float) -> FloatArray:
        return self._takes_tariff(size, self._growth) * self._paid_years(size)

    def _takes_tariff(self, size: float, growth: FloatArray) -> NDArray[np.bool_]:
        """The tariff is open to statutory values alone (§ 21 (1) no. 1), and is taken while it beats the market."""
        if not self._tariff_up_to or size > self._tariff_up_to or self.is_tendered(size):
            return np.zeros(len(growth), dtype=bool)
        return self.reference_value(size) - self._discount > np.maximum(self.mean_of(self._revenue) * growth, 0)

    def _counted_years(self, term: float) -> float:
        """From the start-up, the years whose unpaid hours extend the term."""
        return min(float(self.law.get("extension_years")) - calendar_time(self.start) % 1, term)

    def _read_extensions(self) -> None:
        """They go by the prices alone, whatever the plant feeds in."""
        # Not the sizes of this model alone, since the search's bound asks it about all others.
        largest = self.plant.widest_linearisation.high if self.plant.is_extendable else self.size
        if largest < self._exempt_below or not self.law.optional("extension_years"):
            return
        for is_tendered in (True,) if self.law.optional("extension_needs_tender") else (True, False):
            term = self._term_length(is_tendered=is_tendered)
            if hours := self._unpaid_hours(self._counted_years(term)):
                self._extensions[is_tendered] = self.extension_for(hours, term)

    def _unpaid_hours(self, years: float) -> float:
        """In the plant's first so many years."""
        rule, begin = self.law.get("negative_hours"), calendar_time(self.start)
        negative = [period for name, period in self._periods.items() if name != FEED_IN]
        return sum(
            (min(year + 1, begin + years) - max(year, begin)) * self.study.timeline.annual(np.asarray(period.steps))
            for year in range(self.start.year, ceil(begin + years))
            for period in negative
            if by_class(rule, year) <= period.run_hours
        )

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
                self._periods[f"negative_{least}"] = Period(title, is_in.astype(float), lost, least)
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
