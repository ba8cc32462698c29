"""A tornado without low and high takes its ranges from the catalogue's uncertainties."""

from district_model.core.citation import Citation
from district_model.core.columns import Row, columns_of
from district_model.core.issues import InputError
from district_model.core.messages import tr
from district_model.core.names import meant
from district_model.inputs.analysis_table import Analysis
from district_model.inputs.workbook.cells import spelt_as
from district_model.inputs.workbook.measures import split_header
from district_model.study.study import Study


def with_ranges(analysis: Analysis, study: Study) -> list[Analysis]:
    """One row for each figure that it means. Raises InputError if there is none."""
    if analysis.type != "tornado" or analysis.low is not None:
        return [analysis]
    label = analysis.row and spelt_as(analysis.row, study.sized_components)
    column = analysis.column and split_header(analysis.column)[0]
    found = [
        _varying(analysis, study, row, cited)
        for row in study.sized_components.values()
        for cited in row.citations
        if cited.uncertainty and label in (None, row.label)
        if (meant(column, [cited.column]) if column else cited.is_used)
        if getattr(row, cited.column)
    ]
    if not found:
        raise InputError(
            [analysis.issue("low", tr("the catalogue states no uncertainty for this. Give row, column, low and high."))]
        )
    return [one.model_copy(update={"label": analysis.label}) for one in found] if label and column else found


def _varying(analysis: Analysis, study: Study, row: Row, cited: Citation) -> Analysis:
    """The high end stays within what the column admits, and at the figure itself where the row admits no more."""
    assert cited.uncertainty
    most, own = columns_of(type(row))[cited.column].at_most, getattr(row, cited.column)
    high = min(1 + cited.uncertainty, most / own) if most and isinstance(own, float) else 1 + cited.uncertainty
    ends = {name: getattr(row, name, None) for name in (cited.column, f"{cited.column}_at_max")}
    raised = row.model_copy(update={name: value * high for name, value in ends.items() if isinstance(value, float)})
    high = high if all(issue.is_warning for issue in (*raised.check(), *raised.check_in(study))) else 1.0
    cells = {"row": row.label, "column": cited.column, "low": 1 - cited.uncertainty, "high": high, "relative": True}
    return analysis.model_copy(update=cells | {"label": f"{row.label}: {cited.column}"})
