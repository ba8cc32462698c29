"""Which columns say the same in another way, and which act only beside others."""

from collections.abc import Sequence

_OTHER_COST = ("annual_cost", "fixed_annual_cost", "same_size_as")
COP_COLUMNS = ("efficiency", "quality_grade", "cop_at_no_lift", "datasheet")
# A column stays empty where one of these is filled, since that says the same in another way. In the order of filling.
RIVALS = {
    "source_temperature": ("aquifer",),
    "quality_grade": COP_COLUMNS,
    "cop_at_no_lift": COP_COLUMNS,
    "efficiency": COP_COLUMNS,
    "defrost_loss": ("efficiency", "datasheet"),
    "rated_source_temperature": ("datasheet",),
    "min_source_temperature": ("datasheet",),
    "max_sink_temperature": ("datasheet",),
    "capex": (*_OTHER_COST, "standing"),
    "annual_cost": ("capex", "fixed_capex", "same_size_as", "standing"),
    "fixed_capex": (*_OTHER_COST, "standing"),
    "priced_emission_factor": ("emission_factor",),
    "co2_priced": ("priced_emission_factor",),
    "maintenance": ("upkeep",),
    "upkeep": (*_OTHER_COST, "maintenance"),
}
_TEMPERATURES = (("source_temperature", "aquifer"), ("sink_temperature",))
# A column also stays empty unless one of each of these groups is filled, since it could not act.
NEEDS: dict[str, Sequence[Sequence[str]]] = {
    "quality_grade": _TEMPERATURES,
    "cop_at_no_lift": _TEMPERATURES,
    "temperature_difference": [("quality_grade",)],
    "max_sink_temperature": [("sink_temperature",)],
    "output_decline": [("rated_source_temperature",)],
    **{
        name: [("source_temperature",)]
        for name in ("rated_source_temperature", "min_source_temperature", "defrost_loss")
    },
    **{name: [("capex", "fixed_capex")] for name in ("lifetime", "maintenance")},
}
# These stay beside a rival, for a row on which that cannot act: one without temperatures, or a standing one.
FALLBACKS = {"efficiency", "defrost_loss", "upkeep", "priced_emission_factor", "co2_priced"}


def displaced_by(column: str) -> set[str]:
    """The figures that a technology cannot have beside this one."""
    return {name for name, rivals in RIVALS.items() if column in rivals} - {column, *FALLBACKS}
