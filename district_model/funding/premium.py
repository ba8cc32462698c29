"""A premium on the electricity of one plant (Kersten et al. 2021, figure 6 and eq. 11-14)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np

from district_model.components.component import Component, Role
from district_model.core.columns import Column
from district_model.core.graph import Edge
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.timeline import FloatArray
from district_model.economics.annuity import PaymentSchedule
from district_model.economics.quantities import Condition, Quantities, Quantity, priced
from district_model.economics.terms import Amount, Basis, CostKind, Term
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.assumptions import Assume, Mix
from district_model.funding.columns import FeedInPremium, FullLoadHours, SelfUsePremium, per_kwh
from district_model.funding.idle import idle
from district_model.funding.schema import Funding
from district_model.funding.scheme import ConditionKey, ConditionKind, FundedHours, Scheme, Solved, rule_for
from district_model.funding.site import Site, metered
from district_model.study.formulation import Formulation
from district_model.study.study import Study

LEAST_WORTH = 1e-12  # EUR/kWh: a stream that earns less gets no variable
CENT = 0.01  # EUR/a: a smaller correction is rounding


class PowerRow(Funding):
    """Money on the electricity of one plant."""

    is_on_power = True
    needs: ClassVar[tuple[str, ...]] = ("unit",)

    export: Annotated[
        str | None,
        Column(
            "Name the export that is the public grid. What the plant sends there is its feed-in.",
            refers_to=("exports",),
        ),
    ] = None
    self_use_levy: Annotated[
        float,
        per_kwh(
            N_("This is charged in every year on each kWh of the plant's electricity that is used in the district.")
        ),
    ] = 0.0

    @property
    def public_grid(self) -> str | None:
        return self.export

    def check_funded(self, study: Study) -> Iterator[InputIssue]:
        yield from self._check_plant(study)
        years = self.years_in(study.settings)
        rivals = (other for other in study.funding if other.is_on_power and other.unit[0] == self.unit[0])
        first = next((other for other in rivals if other.years_in(study.settings).overlaps(years)), self)
        if first is not self:
            yield self.issue(
                "unit", tr('"{label}" already funds this plant. Put the premiums in one row.', label=first.label)
            )
        export = study.components.get(self.export or "")
        if export and study.carriers.get(export.main_bus, "electricity") != "electricity":
            yield self.issue(
                "export", tr('"{export}" is not on an electricity bus. Name the public grid.', export=self.export)
            )

    def check_generator(self, plant: Component) -> Iterator[InputIssue]:
        """What this scheme asks of a plant that does generate electricity."""
        yield from ()

    def lacks_size(self, column: str, plant: Component) -> InputIssue:
        return self.issue(
            column, tr('"{label}" has no size to count hours on. Give it capacity or a cost.', label=plant.label)
        )

    def _check_plant(self, study: Study) -> Iterator[InputIssue]:
        label = self.unit[0]
        plant = study.components.get(label)
        if len(self.unit) > 1:
            yield self.issue("unit", tr("a premium funds one plant. Give each plant its own row."))
        elif plant is None or plant.type_name not in ("source", "chp"):
            yield self.issue(
                "unit", tr('"{label}" generates no electricity. Name a CHP or a source such as PV.', label=label)
            )
        elif study.carriers.get(plant.main_bus, "electricity") != "electricity":
            yield self.issue(
                "unit",
                tr('"{label}" does not feed an electricity bus. Name a CHP or a source such as PV.', label=label),
            )
        elif plant.role is Role.SUPPLY and not plant.has_size:
            yield self.issue(
                "unit", tr('"{label}" has no size, so it is bought power. Only a plant earns a premium.', label=label)
            )
        else:
            yield from self.check_generator(plant)


@dataclass(frozen=True, eq=False)
class Stream:
    """The kWh of one flow, in some of the steps, that earn one rate."""

    name: str  # an identifier, which is never shown
    edge: Edge
    steps: FloatArray | float  # 1 where it counts
    rate: FloatArray | float  # EUR/kWh in each year
    counts_unpaid: bool = False  # it uses up the allowance even at no rate
    title: str = ""  # where the report lists its rate

    @property
    def key(self) -> ConditionKey:
        return ConditionKey(ConditionKind.STREAM, self.name)

    @property
    def counts(self) -> bool:
        return self.counts_unpaid or bool(np.any(self.rate))


@dataclass(frozen=True)
class Ceiling:
    """In each step, a weighted sum of flows is at most a share of the plant's size."""

    flows: dict[Edge, float]
    share: float
    title: str


@dataclass(frozen=True)
class SharedCap:
    """The kWh/a that some streams may be paid for together."""

    key: ConditionKey
    streams: list[str]
    allowed: Quantity


class Premium(Scheme):
    """Schemes on electricity differ in `streams`, `allowance`, `flow_terms` and `ceilings`.

    The model gives the allowance to the best-paid streams. Where the law does otherwise, that is an upper bound, and
    `owed` has the exact sum. Once a mix is assumed, the model is the law's tangent at that mix.
    """

    row: PowerRow

    def __init__(self, row: PowerRow, study: Formulation) -> None:
        super().__init__(row, study)
        self.plant = self.study.sized_components[row.unit[0]]
        self.feed_in, self.self_use = self.topology.feed_in(self.plant.label), self.topology.self_use(self.plant.label)
        self.site = Site.of(self.topology, self.plant.label)
        self.other_exits = {edge: 1.0 for label, edge in self.site.exits.items() if label != row.export}
        self.sold = Amount(row.label, "sold")  # kWh/a that go to the plant's bus, and on through one of those exits
        self.feeds_all_in = False
        self.levy: FloatArray | float = row.self_use_levy
        self.levy_exempt_up_to = 0.0

    @property
    def size(self) -> float:
        """The size whose rates the model takes."""
        return float(self.study.linearisation(self.plant).choice.unit_size)

    def is_exact(self, size: float) -> bool:
        """Whether the linear model pays just what the law does."""
        return True

    def is_paid(self, size: float) -> bool:
        has_rate = self.pays and any(np.any(stream.rate) for stream in self.streams(size))
        return has_rate and bool(self.allowance(size).paid(1).any())

    def is_spared_levy(self, size: float) -> bool:
        return bool(self.other_exits) and size > self.levy_exempt_up_to and bool(np.any(self.levy))

    def ceilings(self, size: float) -> dict[str, Ceiling]:
        """The conditions on its flows, by an identifier. A plant that is not paid has none."""
        return {}

    def power_to_heat(self, size: float) -> FloatArray:
        """The kWh of electricity that a kWh of useful heat adds to `shared_caps`."""
        return np.ones(1)

    def shared_caps(self, quantities: Quantities) -> Iterator[SharedCap]:
        yield from ()

    def streams(self, size: float) -> list[Stream]:
        raise NotImplementedError

    def allowance(self, size: float) -> Allowance:
        return Allowance(np.full(self.horizon.years, ALL_HOURS))

    def flow_terms(self, size: float) -> Iterator[Term]:
        """Money on flows that no allowance limits."""
        if size > self.levy_exempt_up_to:
            yield self._term(CostKind.LEVY, self.self_use, 1.0, self.levy)
        if isinstance(self.assumed, Mix):
            streams = self._counted(size)
            for stream in streams:
                above_mean = (stream.rate - self._mean_rate(streams, self.assumed)) * np.array(self.assumed.paid)
                yield self._term(CostKind.PREMIUM, stream.edge, -stream.steps, above_mean)

    def tiers(self, size: float) -> Iterator[tuple[float | None, dict[str, Term]]]:
        """For each tier of the allowance: its hours, if limited, and what a kWh of each stream earns in it."""
        if self.assumed is Assume.UNPAID and not self.is_exact(size):
            return
        streams, allowance = self._counted(size), self.allowance(size)
        for number, (hours, years) in enumerate(allowance.tiers()):
            terms = {}
            for stream in streams:
                rate = self._mean_rate(streams, self.assumed) if isinstance(self.assumed, Mix) else stream.rate
                term = self._term(
                    CostKind.PREMIUM, Amount(self.row.label, f"{stream.name} {number}"), -1.0, rate * years
                )
                if term.cost < -LEAST_WORTH:
                    terms[stream.name] = term
            if terms:
                yield None if allowance.is_endless else hours, terms

    def terms(self) -> Iterator[Term]:
        yield from self.flow_terms(self.size)
        if self.is_spared_levy(self.size):
            yield self._term(CostKind.LEVY, self.sold, -1.0, self.levy)
        for _, terms in self.tiers(self.size):
            yield from terms.values()

    def claims(self, quantities: Quantities) -> dict[Stream, Quantity]:
        """kWh/a that are paid for, of each stream that can earn something."""
        tiers = [terms for _, terms in self.tiers(self.size)]
        return {
            stream: sum(priced(quantities, terms[stream.name].basis, 1.0) for terms in tiers if stream.name in terms)
            for stream in self.claimed_streams
        }

    @cached_property
    def claimed_streams(self) -> list[Stream]:
        """Those that can earn something."""
        earning = {name for _, terms in self.tiers(self.size) for name in terms}
        return [stream for stream in self.streams(self.size) if stream.name in earning]

    def conditions(self, quantities: Quantities) -> dict[ConditionKey, Condition]:
        found, claims = {}, self.claims(quantities)
        for number, (hours, terms) in enumerate(self.tiers(self.size)):
            if hours is not None:
                claimed = sum(priced(quantities, term.basis, 1.0) for term in terms.values())
                found[_hours_key(number)] = Condition(claimed, hours * quantities.size(self.plant.label))
        for stream, claimed in claims.items():
            found[stream.key] = Condition(claimed, quantities.energy(stream.edge, stream.steps))
        for cap in self.shared_caps(quantities) if claims else ():
            if together := [claimed for stream, claimed in claims.items() if stream.name in cap.streams]:
                found[cap.key] = Condition(sum(together), cap.allowed)
        return found

    @property
    def claim_keys(self) -> set[ConditionKey]:
        """Those of the conditions that hold its claims to the funded hours and to the flows."""
        hours = {_hours_key(number) for number, _ in enumerate(self.tiers(self.size))}
        return hours | {stream.key for stream in self.streams(self.size)}

    def eligible(self, operation: Solved) -> dict[str, float]:
        """kWh/a of each stream that counts, before the allowance."""
        power, annual = metered(self.topology, self.plant.label, operation), self.study.timeline.annual
        energies = {stream.name: annual(power[stream.edge] * stream.steps) for stream in self._counted(self.size)}
        for cap in self.shared_caps(operation):
            total, allowed = sum(energies.get(name, 0.0) for name in cap.streams), max(cap.allowed, 0.0)
            if total > allowed:
                energies |= {name: energies[name] * allowed / total for name in cap.streams if name in energies}
        return energies

    def mix(self, operation: Solved) -> Mix | None:
        energies, size = self.eligible(operation), operation.size(self.plant.label)
        if not (total := sum(energies.values())) or not size:
            return None
        shares = {name: energy / total for name, energy in energies.items()}
        earlier = self.study.options.earlier_hours.get(self.label, np.zeros(0))
        hours = np.concatenate([earlier, np.full(self.horizon.years - len(earlier), total / size)])
        return Mix(shares, tuple(self.allowance(self.size).paid(hours) / (total / size)))

    def eligible_hours(self, operation: Solved) -> float:
        size = operation.size(self.plant.label)
        return sum(self.eligible(operation).values()) / size if size else 0.0

    def owed(self, operation: Solved) -> FloatArray:
        """EUR in each year, with the allowance given to the kWh as they come."""
        if not (mix := self.mix(operation)):
            return np.zeros(self.horizon.years)
        energy = sum(self.eligible(operation).values())
        return energy * np.array(mix.paid) * self._mean_rate(self._counted(self.size), mix)

    def correction(self, operation: Solved) -> Term | None:
        if self.is_exact(self.size):
            return None
        owed = self.horizon.yearly(self.owed(operation))
        payments, level = owed.payments, owed.level
        for term in (*self.terms(), *self.owning_terms(self.plant, None)):
            if term.kind == CostKind.PREMIUM:  # what the model has paid is a negative cost
                paid, schedule = priced(operation, term.basis, term.price), term.payment_schedule
                payments, level = payments + paid * schedule.payments, level + paid * schedule.level
        return Term(
            self.plant.label, CostKind.PREMIUM, None, -1.0, PaymentSchedule(payments, level), funding=self.label
        )

    def is_overpaid(self, operation: Solved) -> bool:
        """Whether the model has chased money that the law does not pay."""
        correction = self.correction(operation)
        return correction is not None and float(correction.cost) > CENT

    def _counted(self, size: float) -> list[Stream]:
        return [stream for stream in self.streams(size) if stream.counts and self.pays]

    @staticmethod
    def _mean_rate(streams: list[Stream], mix: Mix) -> FloatArray | float:
        shares = [mix.shares.get(stream.name, 0.0) for stream in streams]
        return sum(share * stream.rate for share, stream in zip(shares, streams, strict=True)) / (sum(shares) or 1)

    def _term(self, kind: CostKind, basis: Basis, price: FloatArray | float, by_year: FloatArray | float) -> Term:
        return Term(self.plant.label, kind, basis, price, self.horizon.yearly(by_year), funding=self.row.label)


class PremiumRow(PowerRow):
    """Your own rates on the feed-in and the self-use of a CHP or a source."""

    keyword = "premium"

    feed_in_premium: FeedInPremium = 0.0
    self_use_premium: SelfUsePremium = 0.0
    full_load_hours: FullLoadHours = None

    @property
    def may_claim_own_use(self) -> bool:
        return self.self_use_premium > 0

    def check_funded(self, study: Study) -> Iterator[InputIssue]:
        yield from super().check_funded(study)
        if self.export is None and self.feed_in_premium:
            yield self.issue("export", tr("feed_in_premium needs export. Name the export that is the public grid."))

    def check_generator(self, plant: Component) -> Iterator[InputIssue]:
        if self.full_load_hours is not None and not plant.has_size:
            yield self.lacks_size("full_load_hours", plant)


@rule_for(PremiumRow)
class OwnPremium(Premium):
    row: PremiumRow

    def streams(self, size: float) -> list[Stream]:
        fed_in = [Stream("feed_in", self.feed_in, 1.0, self.row.feed_in_premium)] if self.feed_in else []
        return [*fed_in, Stream("self_use", self.self_use, 1.0, self.row.self_use_premium)]

    def allowance(self, size: float) -> Allowance:
        hours = self.row.full_load_hours
        return super().allowance(size) if hours is None else Allowance(np.full(self.horizon.years, hours))

    @property
    def funded_hours(self) -> FundedHours | None:
        hours = self.row.full_load_hours
        return FundedHours(self.plant.label, hours, _hours_key(tier=0)) if hours else None

    @idle(
        "full_load_hours",
        why=N_("it limits the premiums, and the row has none. Give feed_in_premium or self_use_premium."),
    )
    def _has_no_premium(self) -> bool:
        return not (self.row.feed_in_premium or self.row.self_use_premium)


def _hours_key(tier: int) -> ConditionKey:
    return ConditionKey(ConditionKind.HOURS, str(tier))
