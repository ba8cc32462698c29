"""When settings and the cells of limits and analyses do nothing."""

from district_model.components.converter.schema import Converter
from district_model.components.demand.schema import Demand
from district_model.components.export.schema import Export
from district_model.components.source.schema import Source
from district_model.components.storage.schema import Storage
from district_model.core.columns import columns_of
from district_model.core.messages import N_
from district_model.core.settings import Settings
from district_model.economics.prices import co2_price_by_year
from district_model.inputs.analysis_table import FRONT, OF_UNITS, ON_A_CELL, Analysis
from district_model.inputs.idle.households import households_follow
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading
from district_model.limits.schema import Limit
from district_model.limits.types import FullLoadHours
from district_model.study.study import Study

ESCALATIONS = tuple(name for name in columns_of(Settings) if name.endswith("_escalation"))


def _emits(study: Study) -> bool:
    return any(study.values(source.emission_factor).any() for source in study.sources)


def _pays_for_co2(study: Study) -> bool:
    return any(study.values(source.priced_co2(study.settings).value).any() for source in study.sources)


def _has_primary_energy(study: Study) -> bool:
    return any(source.primary_energy_factor is not None for source in study.sources)


def _splits_a_chp(study: Study) -> bool:
    return any(component.type == "chp" for component in study.converters) and bool(study.customers("heat"))


def _buys_later(study: Study) -> bool:
    periods = study.pending.stages if study.pending and study.pending.stages else study.periods
    return any(asset.has_capex for asset in study.assets) and bool(periods)


def _replaces(study: Study) -> bool:
    return any(row.has_capex and (row.lifetime or 0) < study.settings.horizon_years for row in study.assets)


def _has_running_cost(study: Study) -> bool:
    plants: list[Converter | Storage] = [*study.converters, *study.storages]
    has_starts = any(component.start_cost and component.min_load for component in study.converters)
    return has_starts or any(study.values(component.variable_cost).any() for component in plants)


def _follows_the_setting(study: Study, *carriers: str) -> bool:
    """Whether a price of these carriers has no escalation of its own."""
    if any(households_follow(study, f"{carrier}_escalation") for carrier in carriers):
        return True
    priced: list[Source | Export | Demand] = [*study.sources, *study.exports, *study.demands]
    return any(
        study.carriers[component.bus] in carriers and not component.states("escalation") and component.has_price(study)
        for component in priced
    )


def _path_years(settings: Settings) -> list[int]:
    """Counted from the year of commissioning."""
    first = settings.start_year or 0
    return [year - first for year, _ in settings.co2_price_path]


def _takes_a_search(study: Study) -> bool:
    """Funding and energy that goes both ways can each bring in a choice that is not linear."""
    return any((study.nonconvex, study.committed, study.funding, study.storages, study.exports))


def _sizes_a_connection(read: Reading) -> bool:
    return any(read.study.sized_components[label].is_extendable for label in read.topology.imports)


def _reads_a_series(read: Reading) -> bool:
    return read.timeseries is not None or bool(read.loader.files)


PRICES = (
    Idle(
        Settings,
        ("co2_price", "co2_price_path"),
        lambda _, read: not (_pays_for_co2(read.study) or households_follow(read.study, "co2_price")),
        N_("no source has an emission_factor that is priced. Give the factors, or clear the cell."),
    ),
    Idle(
        Settings,
        ("co2_weight",),
        lambda _, read: not _pays_for_co2(read.study),
        N_("no source has an emission_factor that is priced. Give the factors, or clear the cell."),
    ),
    Idle(
        Settings,
        ("co2_price",),
        lambda settings, _: 0 in _path_years(settings),
        N_("co2_price_path has its own price for the year of commissioning. Keep one of them."),
    ),
    Idle(
        Settings,
        ("co2_price_path",),
        lambda settings, _: settings.states("co2_price") and all(year < 0 for year in _path_years(settings)),
        N_("all its years are before commissioning, from when co2_price holds. Give later years."),
    ),
    Idle(
        Settings,
        ("co2_weight",),
        lambda _, read: not co2_price_by_year(read.study.settings).any(),
        N_("it weighs the CO2 price, which is 0. Give co2_price."),
    ),
    Idle(
        Settings,
        ESCALATIONS,
        lambda settings, _: settings.horizon_years == 1,
        N_("prices rise from the second year on, and horizon_years is 1. Lengthen it, or clear the cell."),
    ),
    Idle(
        Settings,
        ("capital_escalation",),
        lambda _, read: (
            not (
                _replaces(read.study) or _buys_later(read.study) or households_follow(read.study, "capital_escalation")
            )
        ),
        N_("no capex has a lifetime below the {row.horizon_years} years, so nothing is replaced. Clear the cell."),
    ),
    Idle(
        Settings,
        ("maintenance_escalation",),
        lambda _, read: (
            not (
                any(asset.maintenance or getattr(asset, "upkeep", 0) for asset in read.study.assets)
                or households_follow(read.study, "maintenance_escalation")
            )
        ),
        N_("no row has a maintenance or an upkeep. Give one, or clear the cell."),
    ),
    Idle(
        Settings,
        ("operation_escalation",),
        lambda _, read: not (_has_running_cost(read.study) or households_follow(read.study, "operation_escalation")),
        N_("no component has a variable_cost or a start_cost. Clear the cell. A fixed item has its own escalation."),
    ),
    Idle(
        Settings,
        ("fuel_escalation",),
        lambda _, read: not _follows_the_setting(read.study, "fuel"),
        N_("no fuel has a price without an escalation of its own. Clear the cell."),
    ),
    Idle(
        Settings,
        ("electricity_escalation",),
        lambda _, read: not (_follows_the_setting(read.study, "electricity") or read.study.networks),
        N_("no electricity has a price without an escalation of its own. Clear the cell."),
    ),
    Idle(
        Settings,
        ("heat_escalation",),
        lambda _, read: (
            not (read.study.customers("heat") or _follows_the_setting(read.study, "heat", "cold", "ambient"))
        ),
        N_("no heat is delivered, and no price of heat or cold follows it. Clear the cell."),
    ),
)

FIGURES = (
    Idle(
        Settings,
        ("vat_rate", "market_weight"),
        lambda _, read: not read.study.customers("heat"),
        N_("no heat is delivered, so there is no tariff. Clear the cell."),
    ),
    Idle(
        Settings,
        ("reference_lcoe",),
        lambda _, read: not read.study.customers("heat"),
        N_("no heat is delivered, so there is no cost of heat to compare. Clear the cell."),
    ),
    Idle(
        Settings,
        ("network_temperature", "ambient_temperature", "displaced_emission_factor", "displaced_primary_energy_factor"),
        lambda _, read: not _splits_a_chp(read.study),
        N_(
            "it only splits the fuel of a CHP between delivered heat and electricity, and there is none. Clear "
            "the cell."
        ),
    ),
    Idle(
        Settings,
        ("displaced_primary_energy_factor",),
        lambda _, read: not _has_primary_energy(read.study),
        N_("no source has a primary_energy_factor. Give the factors, or clear the cell."),
    ),
    Idle(
        Converter,
        ("reference_efficiency", "reference_electrical_efficiency"),
        lambda _, read: not (_splits_a_chp(read.study) and (_emits(read.study) or _has_primary_energy(read.study))),
        N_(
            "it splits the CO2 and primary energy of the heat delivered, and there are none. Give the sources' factors."
        ),
    ),
)

METHODS = (
    Idle(
        Settings,
        ("catalogue",),
        lambda _, read: not (read.study.networks or any(row.citations for row in read.rows)),
        N_("no active row has a technology. Give one, or clear the cell."),
    ),
    Idle(
        Settings,
        ("price_index",),
        lambda _, read: (
            not (read.study.networks or any(cited.price_year for row in read.rows for cited in row.citations))
        ),
        N_("no active row has a technology with a cost. Give one, or clear the cell."),
    ),
    Idle(
        Settings,
        ("design",),
        lambda _, read: not any(row.sheet == "storages" for row in read.rows),
        N_("a static design differs only by leaving storages out, and none is active. Clear the cell."),
    ),
    Idle(
        Settings,
        ("objective",),
        lambda row, read: (
            row.objective == "grid_exchange" and not (read.topology.imports or read.topology.grid_exports)
        ),
        N_("no electricity is imported or exported. Add the grid as a source, or clear the cell."),
    ),
    Idle(
        Settings,
        ("objective",),
        lambda row, read: row.objective == "smallest_connection" and not _sizes_a_connection(read),
        N_("no source of bought electricity has a size that is chosen. Give the grid a cost, even 0, and no capacity."),
    ),
    Idle(
        Settings,
        ("houses",),
        lambda _, read: not any(getattr(row, "per_house", False) for row in read.rows),
        N_("no demand or cost is per_house. Mark those that are for one house."),
    ),
    Idle(
        Settings,
        ("gap",),
        lambda _, read: not _takes_a_search(read.study),
        N_("this study is linear, so it is solved exactly. Clear the cell."),
    ),
    Idle(
        Settings,
        ("max_gap_hours",),
        lambda _, read: not _reads_a_series(read),
        N_("the study has no series or file of your own. Clear the cell."),
    ),
)

QUESTIONS = (
    Idle(
        Limit,
        WHOLE_ROW,
        lambda row, read: all(limit.label != row.label for limit in read.study.limits),
        N_("none of its units is in the study. Switch one on, or this row off."),
    ),
    Idle(
        FullLoadHours,
        ("value",),
        lambda row, read: row.per is not None and row.per not in read.study.components,
        N_('"{row.per}" is not in the study, so the components get no hours at all. Switch it on, or this row off.'),
    ),
    Idle(
        Analysis,
        ("units",),
        lambda row, _: row.type in FRONT + ON_A_CELL and row.watched not in OF_UNITS,
        N_("{row.watched} is of the whole study. Clear the cell, or watch one of: {figures}."),
        values={"figures": ", ".join(OF_UNITS)},
    ),
    Idle(
        Analysis,
        ("scenarios",),
        lambda row, _: row.type == "stress" and set(row.scenarios) == {row.scenario},
        N_("the test starts from {row.scenario} anyway. Name other scenarios, or clear the cell."),
    ),
    Idle(
        Analysis,
        ("relative",),
        lambda row, _: row.type == "tornado" and row.low is None,
        N_("the catalogue's uncertainties are factors anyway. Clear the cell."),
    ),
    Idle(
        Analysis,
        ("weights",),
        lambda row, _: len(row.scenarios) == 1,
        N_("one scenario has all the weight. Name more scenarios, or clear the cell."),
    ),
)

declare_idle(*PRICES, *FIGURES, *METHODS, *QUESTIONS)
