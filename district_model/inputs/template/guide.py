"""What the template says about itself."""

from inspect import cleandoc

from district_model.core.columns import Record
from district_model.core.messages import N_
from district_model.core.settings import Change, Settings
from district_model.inputs.tables import tables
from district_model.inputs.workbook.sheets import TECHNOLOGIES

TITLE = N_("How to fill in this workbook")
STEPS = (
    N_("Describe the district on the sheets below, one row for each thing. Click a cell to see what it takes."),
    N_("Dark headers must be filled in. An empty cell takes its default, and a grey one does not apply to its row."),
    N_("The + above a sheet opens more columns, and the + beside the settings opens more of those."),
    N_("A technology from the catalogue fills the empty cells of its row with cited costs and efficiencies."),
    N_("Size: capacity fixes it. A cost without capacity lets the optimiser choose it. With neither, it is unlimited."),
    N_("Shares are fractions: 0.9 is 90 %. You may change the unit in a header, such as [kW] to [MW]."),
    N_("Save the workbook, and check and run it in the app. In a terminal:  district-model run STUDY.xlsx"),
)
TIMESERIES_HELP = N_(
    "Series of your own: timestamp (the start of each step), then one column a series, as in load "
    "[MW]. Leave it empty to study a calendar year."
)


def purposes() -> dict[str, str]:
    """What each sheet holds, before it is translated: as a rule, the docstring of its class of rows."""
    first: list[type[Record]] = [Settings, *tables()]
    return {table.sheet: _docstring(table) for table in first} | {
        "timeseries": TIMESERIES_HELP,
        Change.sheet: _docstring(Change),
        TECHNOLOGIES: N_("The names in the catalogue, for looking up. This sheet is not read."),
    }


def _docstring(table: type[Record]) -> str:
    return cleandoc(table.__doc__ or "")
