"""The examples as the start page offers them."""

from typing import NamedTuple

from district_model.core.messages import N_

A_MINUTE, MINUTES = N_("a minute or so"), N_("takes minutes")


class Example(NamedTuple):
    title: str
    description: str
    duration: str = ""  # of its run, if that is more than some seconds


EXAMPLES = {
    "starter": Example(
        N_("A first study"), N_("A gas boiler, a heat pump and a tank. The best start for a study of your own.")
    ),
    "village": Example(
        N_("A heat network for a village"),
        N_("A network laid out on a map, with funding, a loan and what the households pay."),
        MINUTES,
    ),
    "bew_network": Example(
        N_("A new network under the BEW"), N_("Solar heat, storages, a business case and the funding gap."), A_MINUTE
    ),
    "kersten": Example(N_("A suburban district"), N_("Many plants in whole units, and four scenarios."), A_MINUTE),
    "trade_offs": Example(
        N_("Cost against CO2"), N_("A Pareto front, sensitivities, alternatives and a stress test."), MINUTES
    ),
    "meppel": Example(N_("200 houses in Meppel"), N_("Heating and cooling, operated by fixed rules."), A_MINUTE),
    "meppel_growth": Example(N_("A network that grows"), N_("Which plant to add as more houses connect.")),
    "off_grid": Example(N_("Nearly off the grid"), N_("16 houses that import almost no electricity.")),
    "werf": Example(N_("An energy hub"), N_("An aquifer storage behind a congested grid."), MINUTES),
    "heat_pump_fleet": Example(
        N_("Houses with heat pumps"), N_("The peak load of a street under different controls."), A_MINUTE
    ),
    "profile_steering": Example(N_("Steered houses"), N_("16 houses whose load is evened out.")),
}
