"""What the KWKG's grants on networks and on heat storages have in common."""

from collections.abc import Iterator
from typing import ClassVar

from district_model.core.citation import paragraph_text
from district_model.core.messages import N_, tr
from district_model.funding.gap import GapRow
from district_model.funding.grant import Grant, InvestmentRow
from district_model.funding.idle import idle
from district_model.funding.kwkg_deadline import NEEDS_NO_PERMIT, PermitRow, deadline, is_in_time
from district_model.funding.scheme import Check, unchecked
from district_model.limits.types import HeatShareMin
from district_model.study.formulation import Formulation


class KwkgGrantRow(GapRow, InvestmentRow, PermitRow):
    """Money on an investment under the KWKG."""


class KwkgGrant(Grant):
    act = "kwkg"
    row: KwkgGrantRow
    application: ClassVar[str]  # the paragraph that asks for the proof of need

    def __init__(self, row: KwkgGrantRow, study: Formulation) -> None:
        super().__init__(row, study)
        self.preconditions.append(deadline(self, row.permit))
        required = tr(
            "the project does not pay without the grant, {application}", application=paragraph_text(self.application)
        )
        self.proof_of_need = tr("Proof of need"), required
        self._chps = [plant.label for plant in self.study.converters if plant.type == "chp"]
        self._renewable = [
            label for label in self.topology.production("heat") if self.topology.heat_class(label) != "conventional"
        ]

    def require_mix(self, figure: str) -> None:
        mix = dict.fromkeys([*self._chps, *self._renewable])
        self.require(N_("CHP, renewable and waste heat"), HeatShareMin, self.law.get(figure), mix)
        self.require(N_("CHP heat"), HeatShareMin, self.law.get("chp_in_mix"), self._chps)

    def open_points(self, costs: str) -> Iterator[Check]:
        """With the paragraph on the eligible costs."""
        yield unchecked(
            tr("Eligible costs"),
            tr("work of third parties, less other grants, {costs}", costs=paragraph_text(costs)),
            tr("all are taken"),
        )

    @idle("permit", why=NEEDS_NO_PERMIT)
    def _needs_no_permit(self) -> bool:
        return is_in_time(self)
