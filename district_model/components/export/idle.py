"""When a cell of an export does nothing."""

from district_model.components.export.schema import Export
from district_model.core.messages import N_
from district_model.inputs.idle.rule import ON_A_PATH, Idle, declare_idle

declare_idle(
    Idle(
        Export,
        ("escalation",),
        lambda export, read: not export.has_price(read.study),
        N_("the export has no revenue that could rise. Give one, or clear the cell."),
    ),
    Idle(Export, ("escalation",), lambda export, _: bool(export.path("revenue")), ON_A_PATH),
)
