"""Where the figure in a cell comes from, if the catalogue has one for it."""

import re
from typing import NamedTuple

from district_model.core.messages import tr
from district_model.core.names import word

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

    @property
    def reference(self) -> str:
        """The publication, the place in it and the year of its prices."""
        source = word(ASSUMED) if self.source == ASSUMED else self.source
        cell = paragraph_text(self.cell) if self.cell.startswith("§") else self.cell
        prices = tr("prices of {year}", year=self.price_year) if self.price_year else ""
        return ", ".join(filter(None, (source, cell, prices)))


def paragraph_text(paragraph: str) -> str:
    """As the lawyers of the spoken language cite it. In German, "§ 7 (3) no. 2 old" is "§ 7 Abs. 3 Nr. 2 a. F."."""
    text = re.sub(r"\((\d+[a-z]?)\)", lambda found: tr("({subsection})", subsection=found[1]), paragraph)
    text = re.sub(r"\bno\. (\S+)", lambda found: tr("no. {number}", number=found[1]), text)
    return re.sub(r"(\S+) old\b", lambda found: tr("{paragraph} old", paragraph=found[1]), text)
