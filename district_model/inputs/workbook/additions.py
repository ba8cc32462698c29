"""The sheets and columns that came after the first release.

An older workbook may have its own notes under such a name or a similar one, and must still open.
"""

ADDED_SHEETS = ("measures", "datasheets", "house_heating", "price_parts", "financing", "networks", "pipe_sizes")
ADDED_COLUMNS = frozenset(
    (
        "application", "availability", "capacity_price", "co2_priced", "collector_area", "connected_load",
        "connection_fee", "connection_rate", "customers", "datasheet", "defrost_loss", "defrost_temperature",
        "depreciation_years", "dwellings", "efficiency_bonus", "first_year", "funding_gap", "gap_rate", "gap_years",
        "grows_with", "has_child", "heat_load", "heating_value", "income", "land", "last_year", "made_in_eu",
        "max_sink_temperature", "min_level", "min_source_temperature", "old_heating", "outages", "output_decline",
        "owner_occupied", "part_load_curve", "priced_emission_factor", "ramp_rate", "rated_source_temperature",
        "remaining_life", "return_temperature", "standing", "technology", "temperature_spread", "two_way", "upkeep",
        "upkeep_at_max", "variable_cost_at_max", "part_of", "x", "y", "year_built",
    )
)  # fmt: skip
