"""The EEG's payment for PV and biomass: a fixed tariff for small plants, else a premium on the market value."""

from collections.abc import Iterator
from datetime import date
from math import inf
from typing import Any

import numpy as np

from district_model.economics.quantities import Quantities
from district_model.economics.terms import Kind, Term, escalation
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.law import band_ends, by_class, by_slice
from district_model.funding.premium import Premium, Stream
from district_model.funding.scheme import Check, calendar_time
from district_model.study.funding import Funding
from district_model.study.network import Network
from district_model.study.timeline import Series
from district_model.study.units import Export


class Eeg(Premium):
    act = "eeg"

    def __init__(self, row: Funding, network: Network, tariff_discount: str) -> None:
        super().__init__(row, network)
        law, export = self.law, self.study.units[row.export or ""]
        assert isinstance(export, Export)
        self.feeds_all_in = row.full_feed_in
        self._term_years = self.horizon.within(law.get("years", "aid_years") + -calendar_time(self.start) % 1)
        self._revenue, self._growth = (
            self.study.values(export.revenue),
            self.horizon.growth(escalation(self.study, export)),
        )
        self._tariff_up_to = 0.0
        if not row.direct_marketing and self._smallest <= law.get("tariff_up_to"):
            self._tariff_up_to, self._discount = law.get("tariff_up_to"), law.optional(tariff_discount)
            if self._discount is None:  # the market premium is sure, and the tariff is never more than its value
                self._tariff_up_to = 0.0
        self._periods: dict[str, tuple[Series | float, Series | float]] = {"feed-in": (1.0, 0.0)}
        self._exempt_below = 0.0
        if (prices := self.spot_prices()) is not None and (prices < 0).any():
            self._read_negative_prices(prices)
        self.thresholds |= {self._tariff_up_to, self._exempt_below * (1 - 1e-6)}
        self.charge_levy(is_renewable=True)

    def reference_value(self, size: float) -> float:
        raise NotImplementedError

    def market_value(self) -> float:
        return float(self._revenue.mean())

    @property
    def _smallest(self) -> float:
        return self.plant.size_range[0] if self.plant.is_chosen else self.size

    def streams(self, size: float) -> list[Stream]:
        assert self.feed_in
        value = self.reference_value(size)
        if self._has_tariff(size):
            rate = (value - self._discount) * self._term_years
        else:
            rate = np.maximum(value - self.market_value() * self._growth, 0) * self._term_years
        is_exempt = size < self._exempt_below
        return [
            Stream(name, self.feed_in, steps, rate if is_exempt else rate * (1 - lost))
            for name, (steps, lost) in self._periods.items()
        ]

    def flow_terms(self, size: float) -> Iterator[Term]:
        yield from super().flow_terms(size)
        if self._has_tariff(size):  # it is paid in place of the market price
            yield self._term(Kind.PREMIUM, self.feed_in, self._revenue, self._growth * self._term_years)

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        if size := quantities.size(self.plant.label):
            value = self.reference_value(size)
            way = "fixed tariff" if self._has_tariff(size) else f"market value {100 * self.market_value():.2f} ct/kWh"
            reached = f"{100 * value:.2f} ct/kWh at {size:,.1f} kW, {way}"
            yield Check("Reference value", "in the law's range, or a bid", reached, value > 0)
        yield from super().checks(quantities)

    def _has_tariff(self, size: float) -> bool:
        return size <= self._tariff_up_to and self.reference_value(size) > 0

    def _read_negative_prices(self, prices: Series) -> None:
        """Steps in runs of negative prices, grouped by the years in which a run of their length is not paid."""
        rule = self.law.get("negative_hours")
        unmetered = None if self.row.smart_meter else self.law.optional("negative_exempt_unmetered")
        self._exempt_below = self.law.optional("negative_exempt") or unmetered or 0.0
        is_negative = prices < 0
        run = np.cumsum(np.diff(is_negative, prepend=False))
        hours = np.bincount(run)[run] * self.study.timeline.step_hours * is_negative
        left = np.ones(len(prices))
        for least in sorted({value for _, value in rule} if isinstance(rule, list) else {rule}, reverse=True):
            if (steps := left * is_negative * (hours >= least)).any():
                lost = self.by_calendar_year(lambda year, least=least: by_class(rule, year) <= least)
                self._periods[f"feed-in at negative prices{f' for {least} h' if least else ''}"] = steps, lost
                left = left - steps
        self._periods["feed-in"] = left, 0.0

    def _degression(self, name: str, first: date, months: int) -> float:
        steps = (12 * (self.start.year - first.year) + self.start.month - first.month) // months + 1
        return (1 - (self.law.optional(name) or 0.0)) ** max(steps, 0)


class EegPv(Eeg):
    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network, "tariff_discount_pv")
        bands: Any = self.law.get("pv", "reference_value")
        if isinstance(bands, list):
            if self.study.bracket(self.plant).high > bands[-1][0] and bands[-1][0] == 100:
                bands = bands + self.law.get("pv_above_100", "reference_value")
            add_on = (self.law.optional("pv_full") if row.full_feed_in else None) or 0.0
            factor = self._degression("pv_degression", date(2024, 2, 1), months=6)
            bands = [
                [end, round(factor * (by_class(bands, end) + by_class(add_on, end)), 4)]
                for end in sorted(band_ends(bands, add_on))
            ]
        self._bands = bands
        self.thresholds |= band_ends(bands)

    def reference_value(self, size: float) -> float:
        is_tendered = size > (self._bands[-1][0] if isinstance(self._bands, list) else inf)
        return (self.row.bid or 0.0) if is_tendered else by_slice(self._bands, size)

    def market_value(self) -> float:
        """The law takes the mean over all German PV. The plant's own yield stands in for that."""
        sun = self.study.values(getattr(self.plant, "profile", None) or 1.0)
        return float(self._revenue @ sun / (sun.sum() or 1))


class EegBiomass(Eeg):
    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network, "tariff_discount_biomass")
        law = self.law
        self._value, self._paid_output, self._tender_above = row.bid or row.reference_value or 0.0, inf, inf
        if row.bid is None and row.reference_value is None:
            if row.fuel == "biomethane":
                raise self.mistake("bid", "biomethane has no statutory rate. Give the bid.")
            factor = self._degression("biomass_degression", date(2024, 7, 1), months=12)
            self._value, self._paid_output = round(factor * law.get("biomass", "bid"), 4), law.get("biomass_output")
            self._tender_above = law.optional("biomass_tender") or inf
        is_free = row.fuel == "solid" and row.bid is None and row.full_load_hours is None
        self._hours = ALL_HOURS if is_free else law.get(f"{row.fuel}_hours", "full_load_hours")
        self.thresholds |= band_ends(self._hours) | {self._paid_output, self._tender_above}

    def reference_value(self, size: float) -> float:
        return self._value if size <= self._tender_above else 0.0

    def allowance(self, size: float) -> Allowance:
        """Rated output is the kWh of a year over its hours."""
        hours = min(by_class(self._hours, size), self._paid_output * 8760 / max(size, 1e-9))
        return Allowance(np.full(self.horizon.years, hours))
