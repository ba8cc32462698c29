"""What the formulas of the cash flow and of the financing share."""

from xlsxwriter.utility import xl_col_to_name

from district_model.core.messages import tr
from district_model.report.canvas import or_else
from district_model.report.excel.book import Formula
from district_model.results.business import CashFlowGroup

# The letters of the cash flow's columns. A page's values start in C, and the groups come first.
SALES, NET, SUMMED, PRESENT = (xl_col_to_name(2 + len(CashFlowGroup) + offset) for offset in range(4))


def figure(formula: str, value: float | None) -> Formula:
    return Formula(lambda _: formula, or_else(value, tr("none")))


def number(value: float) -> str:
    return f"{value:.15g}"


def none() -> str:
    """The word for a missing figure, as a text in a formula."""
    return '"{}"'.format(tr("none").replace('"', '""'))
