"""Aid that is paid only as far as the project needs it."""

from collections.abc import Iterator
from typing import Annotated

from district_model.core.columns import Column
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.funding.schema import Funding
from district_model.study.study import Study

NO_HEAT_PRICE = N_("the gap is estimated from what the customers pay. Give their demand a price, or clear the cell.")


class GapRow(Funding):
    """Under a scheme whose money is capped at the funding gap."""

    funding_gap: Annotated[
        float | None,
        Column(
            "The gap that the agency has accepted, as a present value. Empty: it is estimated from the heat price.",
            "EUR",
            at_least=0,
        ),
    ] = None
    gap_rate: Annotated[
        float | None,
        Column(
            "The rate at which the gap and the aid are discounted. Empty: the study's interest_rate.",
            at_least=0,
            below=1,
        ),
    ] = None
    gap_years: Annotated[
        int | None,
        Column("The years over which the gap is estimated. Empty: the study's horizon_years.", "a", at_least=1),
    ] = None

    def has_a_gap(self, study: Study) -> bool:
        """Whether it is given, or can be estimated."""
        return self.funding_gap is not None or study.has_heat_price

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        yield from super().check_in(study)
        if (self.gap_years or 0) > (years := study.settings.horizon_years):
            text = tr("the study has only {years} years. Lengthen horizon_years, or lower this.", years=years)
            yield self.issue("gap_years", text)


def capped_rows(study: Study) -> list[GapRow]:
    return [row for row in study.funding if isinstance(row, GapRow) and row.has_a_gap(study)]
