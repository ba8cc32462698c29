"""The use of a building, as OpenStreetMap or the German cadastre writes it -> its type of the BDEW."""

import re
from functools import lru_cache

from district_model.inputs.maps.layer import Layer

USE_COLUMNS = ("building_type", "use", "nutzung", "funktion", "gebaeudefunktion", "gfk", "building", "type")
DWELLING, UNHEATED = "dwelling", "unheated"  # the first is a house or a block of flats by its size
NO_USE = ("", "yes")
# Each word of a use is matched in this order. The numbers are the cadastre's codes of a building's function.
USES = {
    DWELLING: r"wohn(?!wagen).*|residential|farm|bauernhaus|1[012]\d\d",
    UNHEATED: r".*garage[ns]?|carports?|shed|roof|hut|barn|stable|cowshed|sty|.*_auxiliary|greenhouse|warehouse|ruins?"
    r"|silo|storage_tank|parking|service|.*_tower|.*schuppen|scheune|stall|überdachung|.*gewächshaus|treibhaus"
    r"|lager.*|parkhaus|parken|nebengebäude|gartenhaus|umformer|forstwirtschaftliches|1313|246\d|2[567]\d\d",
    "efh": r"efh|house|detached|semidetached_house|terrace|bungalow|(ein|zwei)familienhaus|reihenhaus|doppelhaus.*",
    "mfh": r"mfh|apartments|dormitory|flats|mehrfamilienhaus",
    "gko": r"gko|office|school|kindergarten|public|civic|government|townhall|university|büro.*|.*schule|rathaus"
    r"|verwaltung.*|öffentliche|3\d{3}",
    "gha": r"gha|retail|supermarket|shop|kiosk|handel|laden",
    "gbh": r"gbh|hotel|hospital|krankenhaus|.*heim",
    "gga": r"gga|restaurant|gaststätte|gasthaus",
    "ghd": r"ghd|commercial|industrial|church|chapel|sports_hall|fire_station|gewerbe.*|industrie.*|kirche|.*halle"
    r"|nichtwohngebäude|2\d{3}",
    **{kind: kind for kind in ("gmk", "gbd", "gwa", "ggb", "gba", "gpd", "gmf")},
}


def words_of_use(layer: Layer, column: str | None) -> list[str]:
    """Where OSM says only that it is a building, its amenity may say more."""
    both = zip(layer.words(column), layer.words(layer.find("amenity")), strict=True)
    return [amenity if amenity and use in NO_USE else use for use, amenity in both]


@lru_cache(maxsize=1024)
def kind_of_use(use: str) -> str | None:
    """None for a use that is not known.

    >>> [kind_of_use(use) for use in ("garages", "wohnhaus mit garage", "grundschule", "31001_2463", "", "zoo")]
    ['unheated', 'dwelling', 'gko', 'unheated', 'dwelling', None]
    """
    words = re.findall(r"\w+", use.removeprefix("31001_"))
    found = (kind for kind, known in USES.items() if any(re.fullmatch(known, one) for one in words))
    return DWELLING if use in NO_USE else next(found, None)
