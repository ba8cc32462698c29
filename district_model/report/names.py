"""What the report calls the things that the program knows by a key."""

from district_model.core.messages import N_, tr
from district_model.economics.terms import CostKind
from district_model.inputs.analysis_table import FIXED, REOPTIMISED
from district_model.results.components import ComponentFigures, PlantGroup

COST_KINDS = {
    CostKind.CAPITAL: N_("Capital"),
    CostKind.MAINTENANCE: N_("Maintenance"),
    CostKind.FIXED: N_("Fixed items"),
    CostKind.FUEL: N_("Fuel"),
    CostKind.ELECTRICITY: N_("Electricity"),
    CostKind.OTHER_ENERGY: N_("Other energy"),
    CostKind.CONNECTION: N_("Standing and peak charges"),
    CostKind.OPERATION: N_("Operation"),
    CostKind.CO2_PRICE: N_("CO2 price"),
    CostKind.LEVY: N_("Levies"),
    CostKind.REVENUE: N_("Export revenue"),
    CostKind.PREMIUM: N_("Premiums"),
    CostKind.GRANT: N_("Grants"),
    CostKind.SALES: N_("Sales"),
}
PLANT_GROUPS = {
    PlantGroup.TO_BUILD: N_("Plants to build"),
    PlantGroup.GIVEN: N_("Plants of a given size"),
    PlantGroup.AT_PEAK: N_("Plants without a cost of size, at their peak"),
}
CARRIERS = {
    "heat": N_("Heat"),
    "cold": N_("Cold"),
    "electricity": N_("Electricity"),
    "fuel": N_("Fuel"),
    "ambient": N_("Ambient"),
}
DESIGNS = {REOPTIMISED: N_("re-optimised"), FIXED: N_("fixed design")}
CONTROLS = {
    "thermostat": N_("thermostats"),
    "milp": N_("least peak"),
    "edf": N_("earliest deadline"),
    "none": N_("no control"),
    "steering": N_("steering"),
    "batteries": N_("with batteries"),
}
_TYPES = {
    "source": N_("source"),
    "link": N_("link"),
    "chp": N_("CHP"),
    "boiler": N_("boiler"),
    "heat_pump": N_("heat pump"),
    "p2h": N_("P2H"),
    "chiller": N_("chiller"),
    "storage": N_("storage"),
    "export": N_("export"),
    "demand": N_("demand"),
    "loss": N_("loss"),
    "measure": N_("saving"),
}


def type_title(component: ComponentFigures) -> str:
    """A kind that is not listed goes by its `type_name`."""
    return tr(_TYPES.get(component.type, component.type))


def size_unit(component: ComponentFigures) -> str:
    return tr("kW el") if component.type == "chp" else component.row.size_unit
