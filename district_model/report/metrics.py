"""How the figures that an analysis can follow are named, scaled and rounded."""

from dataclasses import dataclass

from district_model.analysis.points import Point
from district_model.core.messages import N_, tr, written
from district_model.report.canvas import times


@dataclass(frozen=True)
class MetricFormat:
    name_message: str
    unit_message: str
    factor: float = 1.0
    decimals: int = 0

    @property
    def name(self) -> str:
        """As it stands within a sentence."""
        return tr(self.name_message)

    @property
    def unit(self) -> str:
        return tr(self.unit_message)

    @property
    def title(self) -> str:
        return f"{self._capitalised}, {self.unit}"

    @property
    def header(self) -> str:
        return f"{self._capitalised}\n{self.unit}"

    @property
    def digits(self) -> str:
        return "#,##0." + "0" * self.decimals if self.decimals else "#,##0"

    def scaled(self, value: float | None) -> float | None:
        return times(value, self.factor)

    def text(self, value: float | None) -> str:
        return tr("none") if value is None else f"{written(value * self.factor, f',.{self.decimals}f')} {self.unit}"

    @property
    def _capitalised(self) -> str:
        return self.name[0].upper() + self.name[1:]


METRICS = {
    "total_cost": MetricFormat(N_("total cost"), "EUR/a"),
    "lcoe": MetricFormat(N_("cost of heat"), "ct/kWh", factor=100, decimals=2),
    "emissions": MetricFormat(N_("CO2"), "t/a"),
    "renewable_share": MetricFormat(N_("renewable share"), "%", factor=100, decimals=1),
    "investment": MetricFormat(N_("investment"), "EUR"),
    "npv": MetricFormat(N_("net present value"), "EUR"),
    "profit": MetricFormat(N_("profit"), "EUR/a"),
    "funding_gap": MetricFormat(N_("funding gap"), "EUR"),
    "grid_peak": MetricFormat(N_("grid peak"), "kW"),
    "capacity": MetricFormat(N_("size"), N_("kW or kWh")),
    "energy": MetricFormat(N_("energy"), "MWh/a", factor=1e-3, decimals=1),
    "full_load_hours": MetricFormat(N_("full-load hours"), "h/a"),
    "connected": MetricFormat(N_("connections"), N_("buildings")),
    "network_saving": MetricFormat(N_("saving against no network"), "EUR/a"),
}
COST = METRICS["total_cost"]


def absence(point: Point) -> str:
    """What stands in the place of a figure that a point does not have."""
    if point.is_missing:
        return tr("no result")
    return tr("no design") if point.total_cost is None else tr("none")
