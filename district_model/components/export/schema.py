"""The columns, checks and revenue of an export."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar

from district_model.components.component import BUS, Role
from district_model.components.connection import CONNECTION, check_connection
from district_model.components.registry import register
from district_model.components.sized import Sized
from district_model.core.columns import Column, Labels, Sample, Varying, rise
from district_model.core.duties import Duty
from district_model.core.issues import InputIssue
from district_model.core.messages import N_
from district_model.economics.annuity import Horizon
from district_model.economics.prices import Course, course_of, yearly_rise
from district_model.economics.terms import CostKind, Term

if TYPE_CHECKING:
    from district_model.study.study import Study


@register
class Export(Sized):
    """Energy that may leave the district: feed-in to the grid, a sale, or a cooler that dumps heat."""

    sheet: ClassVar[str] = "exports"
    sample: ClassVar[Sample] = {"label": "feed-in", "bus": "power", "revenue": 0.07}
    rank: ClassVar[int] = 3

    bus: Annotated[str, Column("The bus that the export draws from.", refers_to=BUS)]
    revenue: Annotated[
        Varying,
        Column(
            "What each kWh earns. Heat that earns nothing counts as dumped.",
            "EUR/kWh",
            follows="market",
            takes_path=True,
        ),
    ] = 0.0
    escalation: Annotated[
        float | None, rise(N_("The yearly rise of its revenue. Empty: that of its carrier in the settings."))
    ] = None
    connection: Annotated[Labels, CONNECTION] = ()

    @property
    def role(self) -> Role:
        return Role.EXPORT

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.bus,)

    def has_price(self, study: "Study") -> bool:
        return bool(study.values(self.revenue).any()) or any(row.public_grid == self.label for row in study.funding)

    def revenues(self, study: "Study") -> Course:
        rise = yearly_rise(study.settings, study.carriers[self.bus], self.escalation)
        return course_of(self, "revenue", study.settings, rise)

    def running_terms(self, study: "Study") -> Iterator[Term]:
        revenue, revenues = self.revenues(study)
        by_year = Horizon.of(study.settings).yearly(revenues)
        yield Term(self.label, CostKind.REVENUE, study.topology.main(self), -study.values(revenue), by_year)

    def duty(self, study: "Study") -> Duty | None:
        return {"electricity": Duty.EXPORT, "heat": Duty.DUMP}.get(study.carriers[self.bus])

    def colour_family(self, study: "Study") -> str | None:
        return None

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        yield from check_connection(study, self, study.exports)
