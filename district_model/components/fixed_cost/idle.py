"""When a cell of a fixed item does nothing."""

from district_model.components.fixed_cost.schema import Cost
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle

declare_idle(
    Idle(
        Cost,
        WHOLE_ROW,
        lambda item, read: bool(item.grows_with) and item.grows_with not in read.study.components,
        N_('it grows with "{row.grows_with}", which is not in the study. Switch that on, or this row off.'),
    ),
    Idle(
        Cost,
        WHOLE_ROW,
        lambda item, read: bool(item.part_of) and item.part_of not in read.study.plans,
        N_('it is part of "{row.part_of}", which is not in the study. Switch that on, or this row off.'),
    ),
    Idle(
        Cost,
        ("grows_with",),
        lambda item, read: not read.study.components[item.grows_with or ""].changes("connection_rate"),
        N_('"{row.grows_with}" has no connection_rate. Give one, or clear the cell.'),
    ),
    Idle(
        Cost,
        ("lifetime",),
        lambda item, _: not item.has_capex,
        N_("annual_cost is due in all {study.settings.horizon_years} years. Clear the cell, or give capex instead."),
        in_each_scenario=True,
    ),
)
