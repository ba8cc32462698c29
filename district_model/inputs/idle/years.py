"""When a cell that goes by year does nothing."""

from district_model.components.sized import Sized
from district_model.core.dated import Dated
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle

declare_idle(
    Idle(
        Dated,
        WHOLE_ROW,
        lambda row, read: not row.years_in(read.study.settings).length,
        N_("its years lie outside the study's. Correct first_year or last_year."),
    ),
    Idle(
        Dated,
        ("first_year",),
        lambda row, read: (row.first_year or 0) < (read.study.settings.start_year or 0),
        N_("the study begins later, in {study.settings.start_year}. Clear the cell."),
    ),
    Idle(
        Sized,
        ("remaining_life",),
        lambda row, read: (row.remaining_life or 0) > read.study.settings.horizon_years,
        N_("it outlasts the study's {study.settings.horizon_years} years. Clear the cell."),
    ),
)
