"""The sheets and columns that came after the first release.

An older workbook may have its own notes under such a name or a similar one, and must still open.
"""

ADDED_SHEETS = ("measures", "datasheets", "house_heating")
ADDED_COLUMNS = frozenset(
    (
        "availability", "collector_area", "datasheet", "defrost_loss", "defrost_temperature", "heating_value", "land",
        "max_sink_temperature", "min_level", "min_source_temperature", "outages", "output_decline", "part_load_curve",
        "ramp_rate", "rated_source_temperature", "return_temperature", "standing", "technology", "temperature_spread",
        "two_way", "upkeep", "upkeep_at_max", "variable_cost_at_max", "year_built",
        "capacity_price", "connected_load", "connection_fee", "connection_rate", "customers", "first_year",
        "grows_with", "last_year", "remaining_life",
        "application", "dwellings", "efficiency_bonus", "has_child", "heat_load", "income", "made_in_eu", "old_heating",
        "owner_occupied",
    )
)  # fmt: skip
