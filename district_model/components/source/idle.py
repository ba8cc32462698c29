"""When a cell of a source does nothing."""

from district_model.components.price_part.schema import PricePart
from district_model.components.source.schema import Source
from district_model.core.messages import N_
from district_model.economics.prices import co2_price_by_year
from district_model.inputs.idle.rule import ON_A_PATH, Idle, declare_idle
from district_model.inputs.reading import Reading


def _is_gate_of_exports(source: Source, read: Reading) -> bool:
    return any(source.label in export.connection for export in read.study.exports)


def _has_only_paths(source: Source, read: Reading) -> bool:
    prices = [name for name in ("price", "standing_charge", "peak_price", "monthly_peak_price") if source.changes(name)]
    has_parts = any(part.source == source.label for part in read.study.rows_of(PricePart))
    return bool(prices) and all(map(source.path, prices)) and not has_parts


declare_idle(
    Idle(
        Source,
        ("heating_value",),
        lambda source, read: read.study.carriers[source.bus] == "electricity",
        N_("it gives the tonnes of a fuel, and this source gives electricity. Clear the cell."),
    ),
    Idle(
        Source,
        ("co2_priced", "priced_emission_factor"),
        lambda _, read: not co2_price_by_year(read.study.settings).any(),
        N_("the study has no CO2 price. Give co2_price, or clear the cell."),
    ),
    Idle(
        Source,
        ("priced_emission_factor",),
        lambda source, _: not source.co2_priced,
        N_("co2_priced is no, so nothing is priced. Keep one of them."),
    ),
    Idle(
        Source,
        ("co2_priced",),
        lambda source, _: not (source.changes("emission_factor") or source.priced_emission_factor),
        N_("the source has no emission_factor. Give one, or clear the cell."),
    ),
    Idle(
        Source,
        ("weight",),
        lambda source, read: read.study.settings.objective == "smallest_connection" and read.topology.is_import(source),
        N_("the objective smallest_connection puts this size before any cost. Clear one of them."),
    ),
    Idle(
        Source,
        ("heat_class",),
        lambda source, read: read.study.carriers[source.bus] != "heat",
        N_('"{row.bus}" is no heat bus. Give the class to the plant that makes heat from it.'),
    ),
    Idle(
        Source,
        ("escalation",),
        lambda source, read: not source.has_price(read.study),
        N_("the source has no price or charge that could rise. Give one, or clear the cell."),
    ),
    Idle(
        Source,
        ("escalation",),
        _has_only_paths,
        ON_A_PATH,
    ),
    Idle(
        Source,
        ("collector_area",),
        lambda source, _: not source.has_size,
        N_("it refers to a size, but there is none. Give capacity or a cost."),
    ),
    Idle(
        Source,
        ("export_capacity",),
        lambda source, read: not _is_gate_of_exports(source, read),
        N_('no active export passes this source. Write "{row.label}" as the connection of one.'),
    ),
)
