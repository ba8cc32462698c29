"""When a cell of any asset or sized component does nothing."""

from district_model.components.asset import Asset
from district_model.components.sized import Sized
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading

COSTS = ("capex", "fixed_capex", "annual_cost", "fixed_annual_cost", "upkeep")


def _has_given_size(component: Sized) -> bool:
    """That of an aquifer follows from its temperatures."""
    return component.states("capacity") or component.states("heat_capacity")


def _is_extendable(component: Sized, read: Reading) -> bool:
    return read.study.sized_components[component.label].is_extendable


def _is_retired(component: Sized, read: Reading) -> bool:
    """A later period retires what was bought."""
    has_periods = read.study.periods or any(row.type == "build_out" for row in read.study.analyses)
    return _is_extendable(component, read) and bool(has_periods)


def _is_of_no_size(component: Sized, read: Reading) -> bool:
    """A standing charge is due all the same, and a size of 0 still holds back the rows that go by it."""
    others = (source.same_size_as for source in read.study.sources)
    gates = read.topology.gates
    measures = {*others, *gates, *(limit.reference_plant for limit in read.study.limits)}
    return component.capacity == 0 and not component.states("standing_charge") and component.label not in measures


def _shares_a_resource(component: Sized, read: Reading) -> bool:
    return any(component.label in limit.footprint_users for limit in read.study.limits)


declare_idle(
    Idle(
        Sized,
        WHOLE_ROW,
        _is_of_no_size,
        N_("its capacity is 0. Give a size, clear capacity to have one chosen, or switch the row off."),
        but="capacity",
    ),
    Idle(
        Sized,
        ("lifetime",),
        lambda component, read: not component.has_capex and not _is_retired(component, read),
        N_(
            "it only times the replacement of capex, which is empty, so the component runs for all "
            "{study.settings.horizon_years} years. Clear the cell, or give capex in place of any annual_cost, "
            "which counts the first purchase too. For a plant that is there already, give remaining_life."
        ),
        in_each_scenario=True,
    ),
    Idle(
        Asset,
        ("maintenance",),
        lambda asset, _: not (getattr(asset, "capex", None) or getattr(asset, "fixed_capex", None)),
        N_("it is a share of capex, which is 0. Give the upkeep as annual_cost instead."),
        in_each_scenario=True,
    ),
    Idle(
        Asset,
        ("depreciation_years",),
        lambda asset, read: not (asset.has_capex and (read.study.financing or read.study.settings.tax_rate)),
        N_("it writes a capex off for the tax. Give capex and the setting tax_rate, or clear the cell."),
    ),
    Idle(
        Sized,
        ("capacity_min",),
        lambda component, _: _has_given_size(component) and not component.curves,
        N_("the size is fixed. Clear this cell, or clear capacity to have the size chosen."),
    ),
    Idle(
        Sized,
        ("capacity_max",),
        lambda component, _: (
            _has_given_size(component) and not component.curves and not component.states("export_capacity")
        ),
        N_("the size is fixed. Clear this cell, or clear capacity to have the size chosen."),
    ),
    Idle(
        Sized,
        ("footprint",),
        lambda component, read: component.footprint != 1 and not _shares_a_resource(component, read),
        N_("no active limit of the type shared_resource names this component. Add it to one, or clear the cell."),
    ),
    Idle(
        Sized,
        ("technology",),
        lambda component, _: not component.citations,
        N_("the catalogue has no figure that this row could take. Clear the cell."),
    ),
    Idle(
        Sized,
        ("standing",),
        lambda component, _: component.technology is None,
        N_("it only keeps the catalogue's investment off the row, which has no technology. Clear the cell."),
    ),
    Idle(
        Sized,
        ("land",),
        lambda component, read: not read.study.sized_components[component.label].has_size,
        N_("it refers to a size, but there is none. Give capacity or a cost."),
    ),
    Idle(
        Sized,
        ("weight",),
        lambda component, read: (
            not (_is_extendable(component, read) and any(getattr(component, cost) for cost in COSTS))
        ),
        N_("it weighs the cost of a size that is chosen, and this component has none. Give a cost and no capacity."),
    ),
)
