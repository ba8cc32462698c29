"""When a cell of a demand does nothing."""

from district_model.components.demand.schema import Demand
from district_model.core.messages import N_
from district_model.inputs.idle.rule import Idle, declare_idle
from district_model.inputs.reading import Reading


def _has_heat_customers(demand: Demand, read: Reading) -> bool:
    return any(other.label == demand.label for other in read.study.customers("heat"))


declare_idle(
    Idle(
        Demand,
        ("profile",),
        lambda demand, _: isinstance(demand.profile, float) and demand.annual_energy is not None,
        N_("annual_energy scales a constant load to its own sum. Keep one of them."),
        in_each_scenario=True,
    ),
    Idle(
        Demand,
        ("customers",),
        lambda demand, read: not _has_heat_customers(demand, read),
        N_("it shares the base price of heat, and this demand has no customers of heat. Clear the cell."),
    ),
    Idle(
        Demand,
        ("connected_load",),
        lambda demand, read: not (demand.changes("capacity_price") or _has_heat_customers(demand, read)),
        N_("it bears the capacity_price, and there is none. Give one, or clear the cell."),
    ),
)
