"""When a cell of a saving measure does nothing."""

from district_model.components.measure.schema import WHOLE, Measure
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle

declare_idle(
    Idle(
        Measure,
        WHOLE_ROW,
        lambda measure, read: measure.label not in read.study.components,
        N_('"{row.demand}" is not in the study. Switch it on, or this row off.'),
    ),
    Idle(
        Measure,
        ("divisible",),
        lambda measure, _: measure.capacity in (0, WHOLE),
        N_("capacity says how much is carried out. Clear one of them."),
    ),
)
