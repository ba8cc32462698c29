"""Each of some components alone, such as the classes of a grid connection."""

from district_model.analysis.finding import Finding
from district_model.analysis.points import Metric, PendingRun, gathered
from district_model.core.sizing import Choice
from district_model.execution.runs import Runs
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.workbook.entries import Cell
from district_model.study.study import Study


def compare(runs: Runs, study: Study, row: Analysis) -> Finding[dict[str, object]]:
    return Finding(
        row, study, gathered([PendingRun(runs, _only(study, row, u), Metric.of(row), name=u) for u in row.units])
    )


def _only(study: Study, row: Analysis, label: str) -> Study:
    """One that comes in a single size is built."""
    entries = [
        entry.with_cell("active", Cell(row.label, entry.text("label") == label))
        if entry.text("label") in row.units and entry.table.sheet not in ("profiles", "buildings")
        else entry
        for entry in study.workbook.entries[study.scenario]
    ]
    is_as_it_stands = study.components.keys() & set(row.units) == {label}
    alone: Study = study if is_as_it_stands else study.workbook.study(study.scenario, entries)
    component = alone.sized_components[label]
    is_fixed = (
        component.is_extendable and component.max_units == 1 and component.size_range[0] == component.size_range[1]
    )
    return alone.with_rows([component.at_choice(Choice(1, component.size_range[0]))]) if is_fixed else alone
