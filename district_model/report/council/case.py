"""The one scenario that the pages describe, with what several of them need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from district_model.analysis.finding import Finding
from district_model.core.messages import tr
from district_model.core.names import BASE
from district_model.network.schema import Part
from district_model.report.canvas import Map
from district_model.report.council.drawing import network_map
from district_model.report.remarks import all_warnings
from district_model.results.payers import Payers
from district_model.results.result import Outcome, Result

CLOSE = 0.05  # a lead of less than this share says little, since costs are estimates
LEAST_SUM = 0.5  # EUR; less rounds to nothing


@dataclass(frozen=True)
class Report:
    outcomes: Sequence[Outcome]
    findings: Sequence[Finding]

    @cached_property
    def results(self) -> list[Result]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Result)]

    @property
    def names_its_scenario(self) -> bool:
        return [outcome.study.scenario for outcome in self.outcomes] != [BASE]

    @cached_property
    def warnings(self) -> int:
        return len(all_warnings(self.outcomes, self.findings))


class Case(Report):
    """A report with a design. It describes the base, or else the first scenario that has one."""

    @cached_property
    def result(self) -> Result:
        return next((result for result in self.results if result.study.scenario == BASE), self.results[0])

    @cached_property
    def payers(self) -> Payers:
        return Payers.of(self.result)

    @cached_property
    def map(self) -> Map | None:
        """Of the largest network."""
        networks = self.result.networks.values()
        return network_map(max(networks, key=lambda network: network.connected)) if networks else None

    @property
    def carriers(self) -> list[str]:
        """What is delivered. The main product comes first: heat, or else that of which there is most."""
        delivered = self.result.delivered
        return sorted(delivered, key=lambda carrier: (carrier != "heat", -delivered[carrier]))

    @property
    def connects_nobody(self) -> bool:
        return self.result.connected == 0

    @property
    def leaves_buildings_out(self) -> bool:
        """In any year."""
        demands = (demand for year in self.result.operating_years for demand in year.study.customers("heat"))
        is_partial = any(network.connected < network.buildings for network in self.result.networks.values())
        return is_partial or any(demand.connection_rate < 1 for demand in demands)

    @property
    def makes_a_loss(self) -> bool:
        return (self.result.profit or 0) <= -LEAST_SUM

    @property
    def overdraft(self) -> float:
        """EUR at the lowest. It takes prices and a financing to tell."""
        financing = self.result.financing
        return max(-financing.lowest_cash_balance, 0.0) if financing and self.result.npv is not None else 0.0

    @property
    def yearly_items(self) -> list[str]:
        """The planner's fixed items that have a yearly cost and no investment."""
        result = self.result
        items = result.business_case.yearly_items - {Part.PUMPS.of(label) for label in result.networks}
        return [label for label, cost in result.totals.cost_by_owner.items() if label in items and cost >= LEAST_SUM]

    def year(self, passed: int) -> str:
        """By the calendar, where the workbook gives it."""
        first = self.result.study.settings.start_year
        return tr("year {number}", number=passed + 1) if first is None else str(first + passed)
