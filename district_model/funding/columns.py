"""Columns that several schemes take without having a class in common."""

from typing import Annotated

from district_model.core.columns import Column
from district_model.core.messages import N_
from district_model.funding.allowance import ALL_HOURS


def per_kwh(help: str) -> Column:
    return Column(help, "EUR/kWh", at_least=0, at_most=2)


def fraction(help: str) -> Column:
    return Column(help, at_least=0, at_most=1)


FeedInPremium = Annotated[
    float, per_kwh(N_("This is paid on each kWh that is fed into the public grid, on top of the export's revenue."))
]
SelfUsePremium = Annotated[
    float, per_kwh(N_("This is paid on each kWh of the plant's electricity that is used in the district."))
]
ReferenceValue = Annotated[
    float | None,
    per_kwh(
        N_("Give the anzulegender Wert, up to which the EEG tops up the market value. If empty, the law's applies.")
    ),
]
FullLoadHours = Annotated[
    float | None,
    Column("The plant is paid for at most this many full-load hours a year.", "h/a", at_least=0, at_most=ALL_HOURS),
]
AidYears = Annotated[
    float | None, Column("The EEG's payment or the BEW's operating aid runs for this many years.", "a", at_least=0)
]
NetworkLength = Annotated[
    float | None,
    Column(
        "Give the length of the network's route. Limits on biomass and grants by the metre go by it.", "km", above=0
    ),
]
Buildings = Annotated[
    int | None,
    Column(
        "Give the number of buildings. It shows whether a network is large enough, and sets the ceiling of the BEG.",
        at_least=0,
    ),
]
