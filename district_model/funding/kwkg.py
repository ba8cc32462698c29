"""The KWKG surcharge on CHP electricity."""

from collections.abc import Iterator
from datetime import date
from math import inf

import numpy as np

from district_model.economics.quantities import Quantities
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.law import band_ends, by_class, by_slice
from district_model.funding.premium import Premium, Stream
from district_model.funding.scheme import Check, Scheme
from district_model.study.funding import Funding
from district_model.study.network import Network


class Kwkg(Premium):
    act = "kwkg"
    pro_rata = True

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        law, is_new = self.law, row.renewal == "new"
        self._tender_range = (inf, inf)
        self._own_use, self._classes = 0.0, [None, None]
        if row.bid is None:
            self.preconditions.append(deadline(self))
        if not self.pays:
            self._feed_in_rate, self._total, self._yearly, self._prices = 0.0, 0.0, 0.0, None
            return
        if row.bid is not None:
            self._read_tender(row.bid)
        else:
            table = "feed_in_retrofitted" if row.renewal == "retrofitted" else "feed_in"
            self._feed_in_rate = law.get(table, "feed_in_premium")
            if row.own_use != "none":
                self._own_use = law.get(f"own_use_{row.own_use}", "self_use_premium")
            wanted = {"class_feed_in": "feed_in_premium", "class_own_use": "self_use_premium"}
            self._classes = [law.optional(n) if is_new and not row.states(c) else None for n, c in wanted.items()]
            self._total = law.get(f"hours_{row.renewal}", "total_hours")
            if not is_new and isinstance(self._total, list):
                if row.cost_share is None:
                    raise self.mistake("cost_share", f"the hours of a {row.renewal} plant go by cost_share. Give it.")
                self._total = by_class(self._total, row.cost_share)
            yearly = law.optional("yearly_hours", "full_load_hours")
            self._yearly = ALL_HOURS if yearly is None else yearly
            if row.renewal != "retrofitted" and not row.states("feed_in_premium") and law.optional("tender_above"):
                self._tender_range = law.get("tender_above"), law.get("tender_up_to")
        self._prices = self.spot_prices()
        has_unpaid = self._prices is not None and (self._prices <= 0).any()
        self._unpaid_above = law.get("unpaid_above") if has_unpaid else inf
        self.thresholds |= band_ends(self._feed_in_rate, self._own_use, self._total, *self._classes)
        self.thresholds |= {*self._tender_range, self._unpaid_above}
        self.charge_levy(is_renewable=False)

    def _read_tender(self, bid: float) -> None:
        law = self.law
        self._tender_range = law.get("tender_above"), law.get("tender_up_to")
        if bid > law.get("bid_ceiling"):
            text = f"a bid is at most {law.get('bid_ceiling'):g} EUR/kWh. For other awards, give feed_in_premium."
            raise self.mistake("bid", text)
        self._feed_in_rate, self.feeds_all_in = bid, True
        self._total = law.get("tender_hours", "total_hours")
        self._yearly = law.get("tender_yearly_hours", "full_load_hours")

    def streams(self, size: float) -> list[Stream]:
        assert self.feed_in
        rates = [by_slice(self._feed_in_rate, size), by_slice(self._own_use, size)]
        if self.row.own_use == "small" and isinstance(self._own_use, list) and size > self._own_use[-1][0]:
            rates[1] = 0.0  # a limit on the plant, not a slice of it
        rates = [by_class(small or 0, size) or rate for small, rate in zip(self._classes, rates, strict=True)]
        rates[1] *= self.row.own_use != "none"
        if self._needs_tender(size) != (self.row.bid is not None):
            rates = [0.0, 0.0]
        streams = []
        for name, edge, rate in zip(("feed-in", "own use"), (self.feed_in, self.self_use), rates, strict=True):
            if self._prices is None or self._unpaid_above == inf:
                streams.append(Stream(name, edge, 1.0, rate))
                continue
            unpaid, counts = (self._prices <= 0).astype(float), self.row.unpaid_hours_count and rate > 0
            streams.append(Stream(name, edge, 1 - unpaid, rate))
            streams.append(Stream(f"{name} at no price", edge, unpaid, rate * (size <= self._unpaid_above), counts))
        return streams

    def allowance(self, size: float) -> Allowance:
        yearly = self.by_calendar_year(lambda year: by_class(self._yearly, year))
        return Allowance(np.round(yearly, 6), by_class(self._total, size))

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        size, (above, up_to) = quantities.size(self.plant.label), self._tender_range
        if size and above < inf:
            where = "within" if self.row.bid is not None else "without a bid, outside"
            met = self._needs_tender(size) == (self.row.bid is not None)
            yield Check("Tender range", f"{where} {above:,g} to {up_to:,g} kW", f"{size:,.1f} kW", met)
        yield from super().checks(quantities)

    def _needs_tender(self, size: float) -> bool:
        return self._tender_range[0] < size <= self._tender_range[1]


def deadline(scheme: Scheme) -> Check:
    """In service by the deadline, or permitted by then and in service a few years later."""
    last, permit, start = scheme.law.get("deadline"), scheme.row.permit, scheme.start
    if start > last and permit and permit <= last:
        last = date(permit.year + scheme.law.get("years_after_permit"), 12, 31)
    return Check("Start-up", f"by {last}" + ("" if permit else ", or a permit by then"), str(start), start <= last)
