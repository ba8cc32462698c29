"""The KWKG's grant on heat networks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from district_model.components.asset import Asset
from district_model.components.component import SIZED, Role
from district_model.core.columns import Column, Labels
from district_model.core.messages import N_, tr
from district_model.core.sizing import AnyChoice
from district_model.economics.quantities import Condition, Quantities
from district_model.economics.terms import Amount, CostKind, Term
from district_model.funding.assumptions import Assume, Assumption
from district_model.funding.columns import NetworkLength
from district_model.funding.idle import idle
from district_model.funding.kwkg_grant import KwkgGrant, KwkgGrantRow
from district_model.funding.scheme import Check, ConditionKey, ConditionKind, Solved, rule_for, unchecked
from district_model.limits.types import HeatShareMin
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount
from district_model.study.running_costs import EXCHANGE_WEIGHT

SMALL_PIPES = 100  # mm: up to this mean diameter, the act of 2016 pays by the metre
SHARE_TOLERANCE = 1e-5  # the solver meets a share only this nearly


class KwkgNetworkRow(KwkgGrantRow):
    """The KWKG's grant on a heat network, which is a row of the sheet networks or costs."""

    keyword = "kwkg_network"
    funded_sheet = "costs"
    leaves_out = ("stations",)  # the network ends where the customer takes the heat
    goes_by_new_pipes = True
    money_columns = ("rate", "grant_max", "heat_mix", "waste_heat")

    network_length: NetworkLength = None
    pipe_diameter: Annotated[
        float | None,
        Column("Give the mean nominal diameter of the pipes. The grant of the 2016 act goes by it.", "mm", above=0),
    ] = None
    heat_mix: Annotated[
        Literal["chp", "combined"] | None,
        Column(
            "Choose chp if CHP heat alone earns the grant, or combined if renewable and waste heat count too. If "
            "empty, the cheaper is taken."
        ),
    ] = None
    waste_heat: Annotated[
        Labels,
        Column(
            "Name the plants of heat_class renewable that give waste heat. From 2028 the heat mix tells it from "
            "renewable heat.",
            refers_to=SIZED,
        ),
    ] = ()


@dataclass(frozen=True)
class LeastShare:
    """Some plants must give this share of the heat."""

    share: float
    plants: list[str]


@rule_for(KwkgNetworkRow)
class KwkgNetwork(KwkgGrant):
    """From 2028 either of two heat mixes will do, which no linear model can say.

    So the first model asks only for what both have in common. If its design meets neither, each is assumed in turn.
    From 2020 to 2022, what it asks for earns a lower grant by itself, and there is one mix to assume.
    """

    row: KwkgNetworkRow
    application = "§ 20 (1)"

    def __init__(self, row: KwkgNetworkRow, study: Formulation) -> None:
        super().__init__(row, study)
        self._mixes: dict[Assumption, LeastShare] = {}  # what each asks beyond that
        self._kept = 0.0  # the part of the grant that is paid even if none of them is met
        if not self.pays:
            return
        law = self.law
        self.rate, self.ceiling = law.get("network_rate", "rate"), law.get("network_max", "grant_max")
        if row.rate is None and (per_metre := law.optional("network_per_metre")):
            if row.pipe_diameter is None or row.network_length is None:
                raise self.mistake(
                    "pipe_diameter", tr("the 2016 act goes by pipe_diameter and network_length. Give both.")
                )
            if row.pipe_diameter <= SMALL_PIPES:
                self.rate = law.get("network_small_rate")
                self.ceiling = min(self.ceiling, per_metre * 1000 * row.network_length)
        self._require_heat()

    def _require_heat(self) -> None:
        law, mix = self.law, self.row.heat_mix
        least_renewable = law.optional("network_renewable")
        renewable = [label for label in self._renewable if label not in self.row.waste_heat]
        if self.row.waste_heat and not least_renewable:
            self.warn("waste_heat", tr("before 2028, waste heat counts like renewable heat. Clear the cell."))
        if mix == "chp" or (mix is None and least_renewable and not renewable):
            least = law.optional("network_chp_alone") or law.get("network_mix")
            self.require(N_("CHP heat"), HeatShareMin, least, self._chps)
            return
        if mix is None and law.optional("network_lower_mix"):
            self._require_lower_mix()
            return
        self.require_mix("network_mix")
        if least_renewable and mix == "combined":
            self.require(N_("renewable heat"), HeatShareMin, least_renewable, renewable)
        elif least_renewable:
            self._mixes = {
                Assume.CHP_ALONE: LeastShare(law.get("network_chp_alone"), self._chps),
                Assume.COMBINED: LeastShare(least_renewable, renewable),
            }

    def _require_lower_mix(self) -> None:
        self.require_mix("network_lower_mix")
        if self.row.rate is None:  # a rate of the row's own is paid under both mixes
            self._kept = self.law.get("network_lower_rate") / self.rate
            plants = list(dict.fromkeys([*self._chps, *self._renewable]))
            self._mixes = {Assume.COMBINED: LeastShare(self.law.get("network_mix"), plants)}

    def owning_terms(self, asset: Asset, choice: AnyChoice | None) -> Iterator[Term]:
        """The grant steers nothing. Under an assumed mix it is left to `correction`, which calls for the next mix."""
        return iter(()) if self.assumed in self._mixes else super().owning_terms(asset, choice)

    def terms(self) -> Iterator[Term]:
        yield from super().terms()
        if self.assumed in self._mixes:  # a mix that is out of reach must not end the search for a design
            yield Term(self.row.label, CostKind.PENALTY, self._shortfall, EXCHANGE_WEIGHT, self.horizon.rising())

    def conditions(self, quantities: Quantities) -> dict[ConditionKey, Condition]:
        if self.assumed not in self._mixes:
            return {}
        least = self._mixes[self.assumed]
        heat, whole = HeatAccount(self.study, quantities).share(least.plants)
        return {
            ConditionKey(ConditionKind.OTHER, "heat_mix"): Condition(
                least.share * whole, heat + quantities.amount(self._shortfall)
            )
        }

    def correction(self, operation: Solved) -> Term | None:
        by_rate = self.by_the_rate(operation)
        modelled = self.capped_sum if self.assumed is Assume.CAPPED else by_rate
        if self.assumed in self._mixes:
            modelled = 0.0
        owed = by_rate if self._meets_a_mix(operation) else self._kept * by_rate
        return self._flat(min(owed, self.room) - modelled)

    def revised(self, operation: Solved) -> Assumption:
        if self.assumed in self._mixes:
            return Assume.COMBINED
        if self._meets_a_mix(operation) or self.is_over_the_ceiling(operation, self._kept):
            return super().revised(operation)
        return next(iter(self._mixes))

    def checks(self, operation: Solved) -> Iterator[Check]:
        if not self.has_money:
            return
        if self._kept:
            full = self._mixes[Assume.COMBINED]
            reached = tr(
                "{rate:.0%} at a mix of {share:.1%}; {full:.0%} from {least:.0%}",
                rate=self.rate * (1 if self._meets_a_mix(operation) else self._kept),
                share=self._share(full.plants, operation),
                full=self.rate,
                least=full.share,
            )
            yield Check(tr("Rate of the grant"), "", reached, True)
        elif self._mixes:
            chp, renewable = self._mixes[Assume.CHP_ALONE], self._mixes[Assume.COMBINED]
            required = tr(
                "at least {chp:.0%} CHP heat or {renewable:.0%} renewable heat",
                chp=chp.share,
                renewable=renewable.share,
            )
            reached = tr(
                "{chp:.1%} CHP heat, {renewable:.1%} renewable heat",
                chp=self._share(chp.plants, operation),
                renewable=self._share(renewable.plants, operation),
            )
            yield Check(tr("Heat mix from 2028"), required, reached, self._meets_a_mix(operation))
        if self.law.optional("network_renewable"):
            yield unchecked(tr("High efficiency of the CHP"), tr("as the EU directive defines it, § 18 (1) no. 2 c, d"))
            has_source = any(self.study.components[label].role is Role.SUPPLY for label in self._renewable)
            if has_source and self.row.heat_mix != "chp" and not self.row.waste_heat:
                required = tr("it does not count as renewable, § 18 (1) no. 2 d")
                yield unchecked(tr("Waste heat in the mix"), required, tr("none is named under waste_heat"))
        yield from self.open_points("§ 19 (2)")

    @property
    def _shortfall(self) -> Amount:
        return Amount(self.row.label, "shortfall")

    def _share(self, labels: list[str], operation: Solved) -> float:
        heat, whole = HeatAccount(self.study, operation).share(labels)
        return float(heat / whole) if whole else 0.0

    def _meets_a_mix(self, operation: Solved) -> bool:
        met = (self._share(least.plants, operation) >= least.share - SHARE_TOLERANCE for least in self._mixes.values())
        return not self._mixes or any(met)

    @idle(
        "pipe_diameter",
        "network_length",
        why=N_("only the act of 2016 pays by the metre, and only without a rate of your own. Clear the cell."),
    )
    def _is_not_by_the_metre(self) -> bool:
        return self.row.rate is not None or not self.law.optional("network_per_metre")
