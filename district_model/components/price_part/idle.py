"""When a cell of a price part does nothing."""

from district_model.components.price_part.schema import PricePart
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle

declare_idle(
    Idle(
        PricePart,
        WHOLE_ROW,
        lambda part, read: not part.billed(read.study),
        N_('"{row.source}" is not in the study. Switch it on, or this row off.'),
    ),
    Idle(
        PricePart,
        ("relieved", "relief"),
        lambda part, read: not any(label in read.study.components for label in part.relieved),
        N_("no active plant is named under relieved. Name one, or clear the cell."),
    ),
)
