"""The table of a catalogue: one figure a row."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar

from district_model.core.columns import Column, Numbers, Record
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.inputs.catalogue.price_index import CONSUMER_PRICES

SHEET = "sheet"  # the column of the figure that says on which sheet a technology stands


class Figure(Record):
    """The figures of a catalogue of your own. Each row gives one column of one technology, for one year."""

    sheet: ClassVar[str] = "catalogue"

    technology: Annotated[str, Column("The name that a row of a study writes as its technology.")]
    column: Annotated[
        str,
        Column(
            "The column that the figure fills. A new technology needs one row with the word sheet here, its sheet as "
            "word, and its description as comment."
        ),
    ]
    year: Annotated[
        int | None,
        Column("The year of commissioning for which it holds. Empty: any year.", at_least=1950, at_most=2200),
    ] = None
    sizes: Annotated[
        Numbers, Column("The sizes in kW or kWh for which the values hold, as in 300; 1500. Empty: any size.", above=0)
    ] = ()
    value: Annotated[Numbers, Column("The figure, or one for each of the sizes.")] = ()
    word: Annotated[str | None, Column("The content of a column that takes no number, such as heat_pump.")] = None
    unit: Annotated[str | None, Column("The unit of the value, such as EUR/MWh. Empty: that of the column.")] = None
    price_year: Annotated[
        int | None,
        Column("The year whose euros a cost is in. Every cost needs it.", at_least=min(CONSUMER_PRICES), at_most=2200),
    ] = None
    uncertainty: Annotated[
        float | None, Column("The share by which it may be lower or higher, such as 0.25.", above=0, below=1)
    ] = None
    source: Annotated[str | None, Column("The publication or offer that it comes from.")] = None
    cell: Annotated[str | None, Column("Where it stands in that source.")] = None
    comment: Annotated[str | None, Column("What it covers, or how it was derived.")] = None

    def check(self) -> Iterator[InputIssue]:
        if bool(self.value) == bool(self.word):
            yield self.issue("value", tr("give either value or word."))
        elif len(self.value) != len(self.sizes) and (self.sizes or len(self.value) > 1):
            yield self.issue("sizes", tr("give one size for each value."))
        elif any(smaller >= larger for smaller, larger in pairwise(self.sizes)):
            yield self.issue("sizes", tr("the sizes must rise. Sort them with their values."))
        elif len(self.value) > 1 and min(self.value) <= 0:
            yield self.issue("value", tr("values that go by size must be above 0."))
