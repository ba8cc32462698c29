"""When a cell of a network, of its pipes or of its buildings does nothing."""

from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading
from district_model.network.schema import Network, PipeSize
from district_model.profiles.buildings import Building


def is_in_a_network(building: Building, read: Reading) -> bool:
    return building.is_on_a_map and any(network.takes_the_sheet for network in read.study.networks)


def _buys_no_power(network: Network, read: Reading) -> bool:
    has_own_rows = any(not row.is_network for row in read.study.house_heating)
    return bool(read.study.plans[network.label].pump_bus) and (has_own_rows or network.states("alternative_cost"))


def _has_a_typed_alternative(read: Reading) -> bool:
    takers = [network for network in read.study.networks if network.takes_the_sheet]
    return bool(takers) and not read.study.house_heating and all(one.states("alternative_cost") for one in takers)


def _estimates_nothing(network: Network, read: Reading) -> bool:
    return not read.study.plans[network.label].site.estimate


declare_idle(
    Idle(
        Network,
        ("must_connect",),
        lambda network, _: network.connect == "all",
        N_("all buildings are connected anyway. Set connect to choose, or clear the cell."),
    ),
    Idle(
        Network,
        ("full_load_hours",),
        lambda network, _: network.states("heat_column") and network.states("peak_column"),
        N_("the file gives both heat and peak. Clear the cell."),
    ),
    Idle(
        Network,
        ("terrain",),
        lambda _, read: bool(read.study.pipe_sizes),
        N_("the sheet pipe_sizes gives the prices. Use street_factors, or clear the cell."),
    ),
    Idle(
        Network,
        ("power_price",),
        _buys_no_power,
        N_("the pump has a bus, and the buildings' own heating has its own cost. Clear the cell."),
    ),
    Idle(
        Network,
        ("storeys_column", "year_column"),
        _estimates_nothing,
        N_("the file gives the heat of every building, so nothing is estimated. Clear the cell."),
    ),
    Idle(
        Network,
        ("crs",),
        lambda network, read: not read.study.plans[network.label].site.takes_the_crs,
        N_("every file states its own coordinate system. Clear the cell."),
    ),
    Idle(
        Network,
        ("depreciation_years",),
        lambda _, read: not (read.study.financing or read.study.settings.tax_rate),
        N_("it counts only for the tax. Give the setting tax_rate, or clear the cell."),
    ),
    Idle(
        Building,
        ("dwellings",),
        lambda _, read: _has_a_typed_alternative(read),
        N_("it counts for the grant on an own heating, and alternative_cost replaces that. Clear the cell."),
    ),
    Idle(
        PipeSize,
        WHOLE_ROW,
        lambda _, read: not read.study.networks,
        N_("no row of the sheet networks is active. Add one, or switch this row off."),
    ),
    Idle(
        Building,
        ("x", "y"),
        lambda building, read: not is_in_a_network(building, read),
        N_("no network takes its buildings from this sheet. Add one, or clear the cell."),
    ),
)
