"""Where the figure in a cell comes from, if the catalogue has one for it."""

from typing import NamedTuple

ASSUMED = "assumed"  # the source of a figure that the catalogue cannot cite


class Citation(NamedTuple):
    column: str
    technology: str
    source: str = ""
    cell: str = ""
    comment: str = ""
    price_year: int | None = None  # of the source
    uncertainty: float | None = None  # the share by which it may be lower or higher
    sizes: tuple[float, ...] = ()  # for which the source gives it
    span: tuple[float, ...] = ()  # its least and greatest value over the row's sizes, in the year of commissioning
    is_used: bool = True  # False where a typed cell wins
