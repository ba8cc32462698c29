"""The BEG as a funding row, for the plants of single buildings that are part of the optimisation."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from district_model.components.asset import Asset
from district_model.components.converter.schema import Converter
from district_model.core.columns import columns_of
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr, written
from district_model.core.sizing import AnyChoice
from district_model.funding.beg_terms import (
    ACT,
    ON_GROUND_OR_WATER,
    Application,
    EfficiencyBonus,
    GrantTerms,
    HeatingKind,
    MadeInEu,
    beg_terms,
    why_not_on,
)
from district_model.funding.grant import Grant, InvestmentRow
from district_model.funding.idle import IdleRule, idle
from district_model.funding.law import Standing
from district_model.funding.schema import NetworkSizeRow, StatutoryRow
from district_model.funding.scheme import Check, Solved, rule_for, unchecked
from district_model.profiles.household import HasChild, Income, OldHeating, Owner, OwnerOccupied
from district_model.study.formulation import Formulation
from district_model.study.study import Study

NO_BONUS = N_(
    "it changes no rate of the BEG for this heating, this owner and this day, or rate replaces them. Clear the cell."
)


class BegRow(InvestmentRow, StatutoryRow, NetworkSizeRow):
    """The grant of the BEG on the new heating of single buildings."""

    keyword = "beg"
    needs = ("unit", "buildings")
    leaves_out = ("mains",)  # a connection is the station and the pipes on the plot
    works_with_rules = True

    application: Application = None
    owner_occupied: OwnerOccupied = False
    old_heating: OldHeating = False
    income: Income = None
    has_child: HasChild = False
    efficiency_bonus: EfficiencyBonus = None
    made_in_eu: MadeInEu = True

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.buildings == 0:
            yield self.issue("buildings", tr("the BEG is paid for each building. Give at least 1."))
        elif self.buildings and self.dwellings is not None and self.dwellings < self.buildings:
            yield self.issue("dwellings", tr("these are fewer than the buildings. Give the dwellings of all together."))

    def check_funded(self, study: Study) -> Iterator[InputIssue]:
        yield from super().check_funded(study)
        kinds, items = _kinds(self, study), {cost.label for cost in study.costs}
        for label in (label for label in self.unit if label not in items):
            if (kind := kinds.get(label)) is None:
                text = tr(
                    '"{label}" is no heat pump, boiler, substation or cost item. Fund it with the scheme grant.',
                    label=label,
                )
                yield self.issue("unit", text)
            elif not kind.is_funded:
                text = tr(
                    '"{label}" is no heat pump, substation or boiler of the heat_class biomass, so it gets no BEG.',
                    label=label,
                )
                yield self.warning("unit", text)
        if len({kind for kind in kinds.values() if kind and kind.is_funded}) > 1:
            yield self.issue("unit", tr("these kinds of heating have their own rates. Give each kind a row."))


def _kinds(row: BegRow, study: Study) -> dict[str, HeatingKind | None]:
    """Of the converters that it names."""
    named = (plant for plant in study.converters if plant.label in row.unit)
    return {plant.label: HeatingKind.of(plant.type, plant.heat_class) for plant in named}


def _idle_bonus(column: str) -> IdleRule:
    def changes_no_rate(scheme: "Beg") -> bool:
        cleared = scheme.row.model_copy(update={column: columns_of(BegRow)[column].default})
        return scheme.row.rate is not None or scheme.terms_for(cleared) == scheme.terms_for(scheme.row)

    return idle(column, why=NO_BONUS)(changes_no_rate)


@rule_for(BegRow)
class Beg(Grant):
    """Cost items share the rate of the row's plants. Without a plant, they are connections to a network."""

    act = ACT
    row: BegRow

    def __init__(self, row: BegRow, study: Formulation) -> None:
        super().__init__(row, study)
        if cause := why_not_on(self.start):
            way_out = tr("Check the date, or use the scheme grant with your own rate.")
            raise self.mistake("application" if row.application else "commissioning", f"{cause} {way_out}")
        kinds = {label: kind for label, kind in _kinds(row, study).items() if kind}
        self._unfunded = {label for label, kind in kinds.items() if not kind.is_funded}
        self._plants: list[Converter] = [p for p in study.converters if p.label in kinds.keys() - self._unfunded]
        self._kind = max(kinds.values(), key=lambda kind: kind.is_funded, default=HeatingKind.CONNECTION)
        terms = self.terms_for(row)
        self.law.used.update(terms.figures)
        self.rate = terms.rate if row.rate is None else row.rate
        if row.rate is not None and (base := terms.figures.get(self._kind)):
            self.law.used = {name: one for name, one in terms.figures.items() if "dwelling" in name}
            self.law.used[self._kind] = replace(base, value=row.rate, standing=Standing.OWN, checked=None)
        if row.grant_max is None:
            self.ceiling = self.rate * terms.eligible * (row.buildings or 0)

    @property
    def start(self) -> date:
        return self.row.application or super().start

    def terms_for(self, row: BegRow) -> GrantTerms:
        """Of one building, with the dwellings spread evenly."""
        is_on_ground = all(plant.technology in ON_GROUND_OR_WATER for plant in self._plants)
        return beg_terms(
            self.start,
            self._kind,
            row.dwellings / row.buildings if row.dwellings and row.buildings else 1,
            Owner(row.old_heating, row.income, row.has_child) if row.owner_occupied else None,
            efficiency_bonus=is_on_ground if row.efficiency_bonus is None else row.efficiency_bonus,
            made_in_eu=row.made_in_eu,
        )

    def rate_on(self, asset: Asset, choice: AnyChoice | None) -> float:
        return 0.0 if asset.label in self._unfunded else self.rate

    def checks(self, operation: Solved) -> Iterator[Check]:
        row = self.row
        day = written(self.start) if row.application else tr("{day}, that of commissioning", day=self.start)
        yield Check(tr("Day of application"), "", day, True)
        reached = tr("{buildings} buildings of one dwelling each", buildings=row.buildings)
        yield unchecked(
            tr("Buildings"), tr("existing residential buildings"), row.connected if row.dwellings else reached
        )
        if self._kind is HeatingKind.CONNECTION:
            yield unchecked(tr("Funded as a network connection"), tr("substations and pipes on the plot"))
        if "eu_bonus" in self.law.used:
            yield unchecked(tr("Origin of the heat pumps"), tr("made in the EU"))

    @idle("commissioning", why=N_("the BEG goes by application. Keep one of them."))
    def _has_an_application(self) -> bool:
        return self.row.application is not None

    @idle("dwellings", why=N_("grant_max replaces the ceiling that follows from it. Keep one of them."))
    def _has_its_own_ceiling(self) -> bool:
        return self.row.grant_max is not None and not self.row.owner_occupied

    _owner = _idle_bonus("owner_occupied")
    _old_heating = _idle_bonus("old_heating")
    _income = _idle_bonus("income")
    _child = _idle_bonus("has_child")
    _efficiency = _idle_bonus("efficiency_bonus")
    _origin = _idle_bonus("made_in_eu")
