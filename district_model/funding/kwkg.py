"""The KWKG surcharge on CHP electricity."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Annotated, Literal

import numpy as np

from district_model.components.asset import Asset
from district_model.core.columns import Column, Labels
from district_model.core.graph import Edge
from district_model.core.messages import N_, tr, written
from district_model.core.sizing import AnyChoice
from district_model.core.timeline import FloatArray
from district_model.economics.quantities import Condition, Quantities
from district_model.economics.terms import Amount, CostKind, Term
from district_model.funding.allowance import ALL_HOURS, Allowance
from district_model.funding.assumptions import Assume, Assumption, Mix
from district_model.funding.columns import FeedInPremium, FullLoadHours, SelfUsePremium, fraction
from district_model.funding.grant import Grant
from district_model.funding.idle import idle
from district_model.funding.kwkg_deadline import NEEDS_NO_PERMIT, PermitRow, deadline, is_in_time
from district_model.funding.law import Bands, band_ends, by_class, by_slice
from district_model.funding.premium import Ceiling, SharedCap, Stream
from district_model.funding.scheme import (
    JUST_BELOW,
    Check,
    ConditionKey,
    ConditionKind,
    Solved,
    rule_for,
    scheme_of,
    unchecked,
)
from district_model.funding.site import less
from district_model.funding.statutory_premium import NO_METER_RULE, ONLY_THE_BID, StatutoryPremium, StatutoryPremiumRow
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount
from district_model.study.useful_heat import zones

# The streams. At prices of zero or less, each has a second one whose name ends in AT_NO_PRICE.
FEED_IN, OWN_USE, AT_NO_PRICE = "feed_in", "own_use", "_at_no_price"
TITLES = {
    FEED_IN: N_("feed-in"),
    OWN_USE: N_("own use"),
    FEED_IN + AT_NO_PRICE: N_("feed-in at no price"),
    OWN_USE + AT_NO_PRICE: N_("own use at no price"),
}
SMALL_CLASS = 50  # kW: a larger plant is not concerned with who gets the rates of § 7 (3a)
OVERDRAFT_PRICE = 1.01  # times the best rate, so that claiming beyond the useful heat never gains
LEAST_OVERDRAFT = 1.0  # kWh/a: less is the solver's noise


class KwkgRow(PermitRow, StatutoryPremiumRow):
    """The KWKG's surcharge on the electricity of a CHP."""

    keyword = "kwkg"
    combines_with = ("bew",)  # whose grant the surcharge pays back
    money_columns = ("feed_in_premium", "self_use_premium", "full_load_hours", "total_hours", "unpaid_hours_count")

    feed_in_premium: FeedInPremium = 0.0
    self_use_premium: SelfUsePremium = 0.0
    full_load_hours: FullLoadHours = None
    total_hours: Annotated[
        float | None, Column("The surcharge is paid for this many full-load hours over all years.", "h", at_least=0)
    ] = None
    own_use: Annotated[
        Literal["small", "customers", "intensive", "none"],
        Column(
            "Choose why own use earns the surcharge: small for a plant up to 100 kW, customers for a customer "
            "installation, intensive for an electricity-intensive firm, or none."
        ),
    ] = "small"
    renewal: Annotated[
        Literal["new", "modernised", "retrofitted"],
        Column(
            "Choose whether the CHP is new, modernised, or retrofitted to a plant. The rates and the funded hours "
            "go by this."
        ),
    ] = "new"
    cost_share: Annotated[
        float | None,
        fraction(N_("Give the cost of modernising or retrofitting the CHP as a share of the cost of a new one.")),
    ] = None
    unpaid_hours_count: Annotated[
        bool,
        Column("Write yes if hours at a price of zero or less use up the funded hours. The law does not settle this."),
    ] = False
    offset_interest: Annotated[
        float | None,
        fraction(
            N_(
                "This interest accrues on a BEW grant until the surcharge has paid it back. If empty, the study's "
                "interest_rate applies."
            )
        ),
    ] = None

    @property
    def feeds_all_in(self) -> bool:
        return self.bid is not None

    @property
    def may_claim_own_use(self) -> bool:
        return self.bid is None and self.own_use != "none"

    @property
    def heat_claimants(self) -> Labels:
        return self.unit


@rule_for(KwkgRow)
class Kwkg(StatutoryPremium):
    act = "kwkg"
    row: KwkgRow

    def __init__(self, row: KwkgRow, study: Formulation) -> None:
        super().__init__(row, study)
        law = self.law
        self._tender_range = (inf, inf)
        self._feed_in_rate: Bands = 0.0
        self._own_use: Bands = 0.0
        self._total: Bands = 0.0
        self._classes: list[Bands | None] = [None, None]  # a small plant's own rates on feed-in and on own use
        self._capped_below = 0.0
        self._spared = (inf, inf)  # the sizes that an early order takes out of the tender
        self.preconditions.append(deadline(self, row.permit) if row.bid is None else self._may_bid())
        if not self.pays:
            self._yearly, self._prices = 0.0, None
            return
        if row.bid is not None:
            self._read_tender(row.bid)
        else:
            self._read_statute()
        self._prices = self.spot_prices()
        has_unpaid = self._prices is not None and (self._prices <= 0).any()
        self._unpaid_above = law.get("unpaid_above") if has_unpaid else inf
        first_year = law.optional("unpaid_exempt_from") if has_unpaid else None
        self._exempt_years = (
            self.by_calendar_year(lambda year: 1.0 if year >= first_year else 0.0) if first_year else 1.0
        )
        if not row.smart_meter:
            self._capped_below = law.optional("unmetered_below") or 0.0
            self._cap = law.optional("unmetered_feed_in")
        self.thresholds |= band_ends(self._feed_in_rate, self._own_use, self._total, *self._classes)
        self.thresholds |= {*self._tender_range, self._unpaid_above, self._capped_below * JUST_BELOW}
        self.charge_levy(is_renewable=False)

    def _read_statute(self) -> None:
        row, law, is_new = self.row, self.law, self.row.renewal == "new"
        table = "feed_in_retrofitted" if row.renewal == "retrofitted" else "feed_in"
        self._feed_in_rate = law.get(table, "feed_in_premium")
        if row.own_use != "none":
            self._own_use = law.get(f"own_use_{row.own_use}", "self_use_premium")
        columns = {"class_feed_in": "feed_in_premium", "class_own_use": "self_use_premium"}
        has_class = is_new or (self.smallest <= SMALL_CLASS and law.optional("class_for_renewed"))
        self._classes = [
            law.optional(figure) if has_class and not row.states(column) else None for figure, column in columns.items()
        ]
        self._total = law.get(f"hours_{row.renewal}", "total_hours")
        if not is_new and isinstance(self._total, list):
            if row.cost_share is None:
                raise self.mistake(
                    "cost_share", tr("the hours of a {renewal} plant go by cost_share. Give it.", renewal=row.renewal)
                )
            self._total = by_class(self._total, row.cost_share)
        yearly = law.optional("yearly_hours", "full_load_hours")
        self._yearly = ALL_HOURS if yearly is None else yearly
        if row.renewal != "retrofitted" and not row.states("feed_in_premium") and law.optional("tender_above"):
            self._read_tender_range()

    def _read_tender_range(self) -> None:
        law, order = self.law, self.row.permit
        above = law.get("tender_above")
        if order and (last_day := law.optional("tender_ordered_by")) and order <= last_day:
            self._spared = above, law.get("tender_above_if_ordered")
            above = self._spared[1]
        self._tender_range = above, law.get("tender_up_to")

    def _may_bid(self) -> Check:
        row, least = self.row, self.law.get("tender_cost_share")
        met = row.renewal == "new"
        reached = tr("a new plant") if met else tr("a retrofitted plant")
        if row.renewal == "modernised":
            if row.cost_share is None:
                raise self.mistake("cost_share", tr("whether a modernised plant may bid goes by cost_share. Give it."))
            reached, met = tr("modernised at {cost_share:.0%}", cost_share=row.cost_share), row.cost_share >= least
        return Check(
            tr("Right to bid"),
            tr("a new plant, or one modernised at {least:.0%} of its cost or more", least=least),
            reached,
            met,
        )

    def _read_tender(self, bid: float) -> None:
        law = self.law
        self._read_tender_range()
        if bid > law.get("bid_ceiling"):
            text = tr(
                "a bid is at most {ceiling:g} EUR/kWh. For other awards, give feed_in_premium.",
                ceiling=law.get("bid_ceiling"),
            )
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
        if self.row.own_use == "none":
            rates[1] = 0.0
        if self._needs_tender(size) != (self.row.bid is not None):
            rates = [0.0, 0.0]
        streams = []
        for name, edge, rate in zip((FEED_IN, OWN_USE), (self.feed_in, self.self_use), rates, strict=True):
            if self._prices is None or self._unpaid_above == inf:
                streams.append(Stream(name, edge, 1.0, rate, title=tr(TITLES[name])))
                continue
            unpaid, counts = (self._prices <= 0).astype(float), self.row.unpaid_hours_count and rate > 0
            at_no_price = rate * self._exempt_years if size <= self._unpaid_above else 0.0
            streams.append(Stream(name, edge, 1 - unpaid, rate, title=tr(TITLES[name])))
            streams.append(
                Stream(name + AT_NO_PRICE, edge, unpaid, at_no_price, counts, tr(TITLES[name + AT_NO_PRICE]))
            )
        return streams

    def allowance(self, size: float) -> Allowance:
        yearly = self.by_calendar_year(lambda year: by_class(self._yearly, year))
        return Allowance(np.round(yearly, 6), by_class(self._total, size))

    def is_exact(self, size: float) -> bool:
        return False

    def ceilings(self, size: float) -> dict[str, Ceiling]:
        if not self.is_paid(size):
            return {}
        if self.feeds_all_in:  # § 8a (2) no. 2
            own_use = {self.self_use: 1.0} | less(self.site.heaters)
            return {"own_use": Ceiling(own_use, 0.0, tr("All fed in, but for electric heaters"))}
        return self.feed_in_cap(self._cap) if size < self._capped_below else {}

    def shared_caps(self, quantities: Quantities) -> Iterator[SharedCap]:
        """CHP electricity is the useful heat times the power-to-heat ratio (§ 2 no. 16)."""
        if not self._can_dump:
            return
        heat, ratio = HeatAccount(self.study, quantities), self.power_to_heat(self.size)
        streams = {stream.name: stream for stream in self.streams(self.size)}
        for period in ("", AT_NO_PRICE) if FEED_IN + AT_NO_PRICE in streams else ():
            power = heat.useful(self.plant.label, ratio * streams[FEED_IN + period].steps)
            key = ConditionKey(ConditionKind.USEFUL_HEAT, FEED_IN + period)
            yield SharedCap(key, [FEED_IN + period, OWN_USE + period], power)
        # Over all steps too, since a tank can hold heat back until it is dumped at no price.
        yield SharedCap(ConditionKey(ConditionKind.USEFUL_HEAT), list(streams), heat.useful(self.plant.label, ratio))

    def terms(self) -> Iterator[Term]:
        yield from super().terms()
        yield from self._overdraft_terms()

    def conditions(self, quantities: Quantities) -> dict[ConditionKey, Condition]:
        found = super().conditions(quantities)
        if self._overdraft_terms():
            for key in (key for key in found if key.kind is ConditionKind.USEFUL_HEAT):
                found[key] = Condition(found[key].used, found[key].allowed + quantities.amount(self._overdraft))
        return found

    def power_to_heat(self, size: float) -> FloatArray:
        chp = next(plant for plant in self.study.converters if plant.label == self.plant.label)
        return 1 / chp.flow_ratios(self.study, unit_size=size)[Edge(chp.label, chp.output)]

    def owning_terms(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        """Near a design whose surcharge pays back its BEW grant, that grant is no gain."""
        if self._bew and isinstance(self.assumed, Mix):
            for grant in self._bew.owning_terms(asset, choice):
                yield replace(grant, kind=CostKind.PREMIUM, price=-grant.price, funding=self.row.label)

    def owed(self, operation: Solved) -> FloatArray:
        """The first hours earn nothing, until they have paid back a BEW grant with its interest (§ 7 (4))."""
        owed = super().owed(operation)
        debt = self._bew.granted(self.plant, operation) if self._bew else 0.0
        for year, surcharge in enumerate(owed):
            debt *= 1 + self._offset_interest
            owed[year], debt = max(surcharge - debt, 0.0), max(debt - surcharge, 0.0)
        return owed

    def revised(self, operation: Solved) -> Assumption:
        """First the tangent. Where that misleads as well, the design without the surcharge must have its turn."""
        if self.is_overpaid(operation) and (isinstance(self.assumed, Mix) or not self.owed(operation).any()):
            return Assume.UNPAID
        if self._overdraft_terms() and operation.amount(self._overdraft) > LEAST_OVERDRAFT:
            return Assume.UNPAID
        return self.mix(operation)

    def checks(self, operation: Solved) -> Iterator[Check]:
        size, (above, up_to) = operation.size(self.plant.label), self._tender_range
        if size and above < inf:
            if self.row.bid is None:
                required = tr("without a bid, outside {above:,g} to {up_to:,g} kW", above=above, up_to=up_to)
            else:
                required = tr("within {above:,g} to {up_to:,g} kW", above=above, up_to=up_to)
            met = self._needs_tender(size) == (self.row.bid is not None)
            yield Check(tr("Tender range"), required, f"{written(size, ',.1f')} kW", met)
        yield from super().checks(operation)
        if not (size and self.is_paid(size)):
            return
        if self._spared[0] < size <= self._spared[1]:
            required = tr("by {day}; a permit is not enough, § 35 (21)", day=self.law.get("tender_ordered_by"))
            yield unchecked(tr("Binding order of the CHP"), required, tr("the day under permit is taken"))
        if self._can_dump and (power := operation.energy(self.topology.main(self.plant))):
            useful = HeatAccount(self.study, operation).useful(self.plant.label, self.power_to_heat(size))
            share = np.clip(useful / power, 0, 1)
            yield Check(
                tr("Electricity with useful heat"),
                "",
                tr("{share:.1%} of {power:,.0f} kWh/a", share=share, power=power),
                True,
            )
        if self._bew and (grant := self._bew.granted(self.plant, operation)):
            yield Check(
                tr("Offset of the BEW grant"),
                "",
                tr("{grant:,.0f} EUR and interest, from the first hours", grant=grant),
                True,
            )
            if self.row.offset_interest is None:
                taken = tr("{interest:.1%}, the study's rate", interest=self._offset_interest)
                yield unchecked(
                    tr("Interest on the offset"), tr("the Bundesbank's rate for loans to firms, § 7 (4)"), taken
                )
        yield unchecked(
            tr("Fuel of the CHP"), tr("gas, biomass, waste, waste heat or a non-fossil liquid, § 6 (1) no. 2")
        )
        yield unchecked(tr("High efficiency of the CHP"), tr("as the EU directive defines it, § 6 (1) no. 3"))
        yield unchecked(tr("No other CHP heat displaced"), tr("none in an existing network, § 6 (1) no. 4"))
        if self.row.renewal == "modernised":
            yield unchecked(
                tr("Age of the modernised CHP"), tr("5 years, or 10 for 30,000 hours or a bid, § 5 (1), § 8 (2)")
            )

    def _overdraft_terms(self) -> list[Term]:
        """Heat dumped from a tank can make the useful heat negative. That must not be ruled out, only earn nothing.

        So the model may claim beyond the useful heat, at a little more than it gains. `correction` takes that back.
        """
        claims = [term for _, terms in self.tiers(self.size) for term in terms.values()]
        if not (claims and self._can_dump):
            return []
        return [replace(min(claims, key=lambda term: term.cost), basis=self._overdraft, price=OVERDRAFT_PRICE)]

    @property
    def _overdraft(self) -> Amount:
        return Amount(self.row.label, "overdraft")

    @cached_property
    def _can_dump(self) -> bool:
        return any(self.plant.label in zone.producers for zone in zones(self.study))

    @cached_property
    def _bew(self) -> Grant | None:
        rows = (row for row in self.study.funding if row.scheme in self.row.combines_with)
        schemes = (scheme_of(row, self.study) for row in rows if self.plant.label in row.unit)
        return next((scheme for scheme in schemes if isinstance(scheme, Grant)), None)

    @property
    def _offset_interest(self) -> float:
        return self.horizon.interest if self.row.offset_interest is None else self.row.offset_interest

    def _needs_tender(self, size: float) -> bool:
        return self._tender_range[0] < size <= self._tender_range[1]

    @idle("permit", why=NEEDS_NO_PERMIT)
    def _needs_no_permit(self) -> bool:
        return not self.law.optional("tender_ordered_by") and (self.row.bid is not None or is_in_time(self))

    @idle(
        "permit",
        why=N_(
            "for this start-up only an order before 2021 counts, and only where the tender range decides the "
            "surcharge. Clear the cell."
        ),
    )
    def _is_not_spared(self) -> bool:
        return bool(self.law.optional("tender_ordered_by")) and self._spared[0] == inf

    @idle("feed_in_premium", "self_use_premium", "own_use", why=ONLY_THE_BID, in_each_scenario=True)
    def _has_a_bid(self) -> bool:
        return self.row.bid is not None

    @idle(
        "self_use_premium", why=N_("own_use is none, so own use is not paid. Keep one of them."), in_each_scenario=True
    )
    def _pays_no_own_use(self) -> bool:
        return self.row.own_use == "none"

    @idle(
        "own_use", why=N_("it chooses the law's rate on own use, and self_use_premium replaces that. Keep one of them.")
    )
    def _has_a_rate_on_own_use(self) -> bool:
        return self.row.own_use != "none" and self.row.states("self_use_premium")

    @idle(
        "cost_share",
        why=N_("it only sets the law's hours for a renewed plant, or a modernised one's right to bid. Clear the cell."),
    )
    def _needs_no_cost_share(self) -> bool:
        if self.row.bid is not None:
            return self.row.renewal != "modernised"
        return self.row.renewal == "new" or self.row.total_hours is not None

    @idle(
        "unpaid_hours_count",
        why=N_("no paid plant meets a price of zero or less here. Give the day-ahead series as spot_price."),
    )
    def _has_no_unpaid_hours(self) -> bool:
        return not any(stream.counts_unpaid for stream in self.streams(self.size))

    @idle("offset_interest", why=N_("this plant has no BEW grant to pay back. Clear the cell."))
    def _has_no_grant(self) -> bool:
        return self._bew is None

    @idle("smart_meter", why=NO_METER_RULE)
    def _needs_no_meter(self) -> bool:
        return self.smallest >= (self.law.optional("unmetered_below") or 0.0)
