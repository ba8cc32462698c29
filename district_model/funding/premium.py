"""A premium on the electricity of one plant (Kersten et al. 2021, figure 6 and eq. 11-14)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, ClassVar

import numpy as np

from district_model.economics.quantities import Condition, Quantities
from district_model.economics.terms import Amount, Kind, Term
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.law import by_class
from district_model.funding.scheme import Check, Scheme, calendar_time
from district_model.study.funding import Funding
from district_model.study.network import Edge, Network
from district_model.study.timeline import Series


@dataclass(frozen=True, eq=False)
class Stream:
    """The kWh of one flow, in some of the steps, that earn one rate."""

    name: str
    edge: Edge
    steps: Series | float  # 1 where it counts
    rate: Series | float  # EUR/kWh in each year
    counts_unpaid: bool = False  # it uses up the allowance even at no rate

    @property
    def counts(self) -> bool:
        return self.counts_unpaid or bool(np.any(self.rate))


@dataclass(frozen=True)
class Mix:
    """Each stream's share of the eligible kWh, and the share of those that is paid in each year."""

    shares: dict[str, float]
    paid: tuple[float, ...]


class Premium(Scheme):
    """The planner's own rates. The laws differ from it in `streams`, `allowance` and `flow_terms`.

    The model gives the allowance to the best-paid streams. Where the law gives it to the kWh as they come (`pro_rata`),
    that is an upper bound; once a mix is assumed, the model is the law's tangent at that mix.
    """

    pro_rata: ClassVar[bool] = False

    def __init__(self, row: Funding, network: Network) -> None:
        super().__init__(row, network)
        self.plant = self.study.sized_units[row.unit[0]]
        self.feed_in, self.self_use = network.feed_in(self.plant.label), network.self_use(self.plant.label)
        self.feeds_all_in = False
        self.levy: Series | float = row.self_use_levy
        self.levy_exempt_up_to = 0.0

    @property
    def size(self) -> float:
        """The size whose rates the model takes."""
        return float(self.study.bracket(self.plant).choice.unit_size)

    @property
    def gains_by_self_use(self) -> bool:
        """Judged at the smallest size, where it does if anywhere, so that models of all sizes have the same rules."""
        smallest = self.plant.size_range[0] if self.plant.is_chosen else self.size
        return any(stream.edge == self.self_use or stream.counts_unpaid for stream in self._counted(smallest))

    def streams(self, size: float) -> list[Stream]:
        fed_in = [Stream("feed-in", self.feed_in, 1.0, self.row.feed_in_premium)] if self.feed_in else []
        return [*fed_in, Stream("self-use", self.self_use, 1.0, self.row.self_use_premium)]

    def allowance(self, size: float) -> Allowance:
        hours = self.row.full_load_hours
        return Allowance(np.full(self.horizon.years, ALL_HOURS if hours is None else hours))

    def flow_terms(self, size: float) -> Iterator[Term]:
        """Money on flows that no allowance limits."""
        if size > self.levy_exempt_up_to:
            yield self._term(Kind.LEVY, self.self_use, 1.0, self.levy)
        if self.assumed and self.pays:
            streams = self._counted(size)
            for stream in streams:
                above_mean = (stream.rate - self._mean_rate(streams, self.assumed)) * np.array(self.assumed.paid)
                yield self._term(Kind.PREMIUM, stream.edge, -stream.steps, above_mean)

    def tiers(self, size: float) -> Iterator[tuple[float | None, dict[str, Term]]]:
        """For each tier of the allowance: its hours, if limited, and what a kWh of each stream earns in it."""
        streams, allowance = self._counted(size), self.allowance(size)
        for number, (hours, years) in enumerate(allowance.tiers()):
            terms = {}
            for stream in streams:
                rate = self._mean_rate(streams, self.assumed) if self.assumed else stream.rate
                term = self._term(Kind.PREMIUM, Amount(self.row.label, f"{stream.name} {number}"), -1.0, rate * years)
                if term.cost < -1e-12:
                    terms[stream.name] = term
            if terms:
                yield None if allowance.is_endless else hours, terms

    def terms(self) -> Iterator[Term]:
        yield from self.flow_terms(self.size)
        for _, terms in self.tiers(self.size):
            yield from terms.values()

    def conditions(self, quantities: Quantities) -> dict[str, Condition]:
        found = {"all fed in": Condition(quantities.energy(self.self_use), 0.0)} if self.feeds_all_in else {}
        claimed: dict[str, Any] = {}
        for number, (hours, terms) in enumerate(self.tiers(self.size)):
            amounts = {name: quantities.amount(t.basis) for name, t in terms.items() if isinstance(t.basis, Amount)}
            claimed |= {name: claimed.get(name, 0) + amount for name, amount in amounts.items()}
            if hours is not None:
                found[f"hours {number}"] = Condition(sum(amounts.values()), hours * quantities.size(self.plant.label))
        for stream in (stream for stream in self.streams(self.size) if stream.name in claimed):
            found[stream.name] = Condition(claimed[stream.name], quantities.energy(stream.edge, stream.steps))
        return found

    def correction(self, quantities: Quantities) -> Term | None:
        if not (mix := self.revised(quantities)):
            return None
        streams = self._counted(self.size)
        energy = sum(quantities.energy(stream.edge, stream.steps) for stream in streams)
        owed = energy * np.array(mix.paid) * self._mean_rate(streams, mix)
        modelled = sum(
            (
                quantities.amount(t.basis) * t.price
                if isinstance(t.basis, Amount)
                else quantities.energy(t.basis, t.price)
            )
            * t.course.payments[1:]
            for t in self.terms()
            if t.kind == Kind.PREMIUM and isinstance(t.basis, Amount | Edge)
        )
        return self._term(Kind.PREMIUM, None, -1.0, owed + modelled)

    def revised(self, quantities: Quantities) -> Mix | None:
        energies = {s.name: quantities.energy(s.edge, s.steps) for s in self._counted(self.size) if self.pro_rata}
        if not (total := sum(energies.values())):
            return None
        hours = total / quantities.size(self.plant.label)
        shares = {name: energy / total for name, energy in energies.items()}
        return Mix(shares, tuple(self.allowance(self.size).paid(hours) / hours))

    def checks(self, quantities: Quantities) -> Iterator[Check]:
        if self.act and (size := quantities.size(self.plant.label)):
            for stream in self._counted(size):
                if energy := quantities.energy(stream.edge, stream.steps):
                    rate = f"{100 * np.max(stream.rate):.2f} ct/kWh on {energy / size:,.0f} h/a"
                    yield Check(f"Rate for {stream.name} at {size:,.0f} kW", "", rate, True)

    def spot_prices(self) -> Series | None:
        """The day-ahead price. A constant revenue says nothing about hours at or below zero."""
        revenue = getattr(self.study.units.get(self.row.export or ""), "revenue", None)
        if isinstance(name := self.row.spot_price or revenue, str):
            return self.study.values(name)
        self.preconditions.append(Check("No payment at negative prices", "a price series", "none is given", None))
        return None

    def charge_levy(self, *, is_renewable: bool) -> None:
        """The EEG levy on own use, for the years in which it applied."""
        law = self.open("eeg")
        if self.row.states("self_use_levy") or self.feeds_all_in or not (last_day := law.optional("levy_until")):
            return
        self.levy_exempt_up_to = (law.optional("levy_exempt") or 0.0) if is_renewable else 0.0
        self.thresholds.add(self.levy_exempt_up_to)
        if self.study.bracket(self.plant).high > self.levy_exempt_up_to:
            full, share = law.get("levy", "self_use_levy"), law.get("levy_share", "self_use_levy")
            start, end = calendar_time(self.start), calendar_time(last_day + timedelta(days=1))
            begins = start + np.arange(self.horizon.years)
            self.levy = share * sum(
                by_class(full, year) * np.maximum(np.minimum(begins + 1, min(year + 1, end)) - begins.clip(year), 0)
                for year in range(self.start.year, last_day.year + 1)
            )

    def _counted(self, size: float) -> list[Stream]:
        return [stream for stream in self.streams(size) if stream.counts and self.pays]

    @staticmethod
    def _mean_rate(streams: list[Stream], mix: Mix) -> Any:
        shares = [mix.shares.get(stream.name, 0.0) for stream in streams]
        return sum(share * stream.rate for share, stream in zip(shares, streams, strict=True)) / (sum(shares) or 1)

    def _term(self, kind: Kind, basis: Edge | Amount | None, price: Any, by_year: Series | float) -> Term:
        return Term(self.plant.label, kind, basis, price, self.horizon.yearly(by_year), funding=self.row.label)
