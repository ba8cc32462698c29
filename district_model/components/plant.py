"""A source or converter, which cannot always give its whole size."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from district_model.components.sized import Sized
from district_model.core.columns import Column, Varying
from district_model.core.days import day_spans, share_on_days
from district_model.core.graph import DerivedLabel
from district_model.core.issues import InputIssue
from district_model.core.timeline import FloatArray

if TYPE_CHECKING:
    from district_model.study.study import Study


class Plant(Sized):
    availability: Annotated[
        Varying,
        Column("The share of its size that it can give in each step.", at_least=0, at_most=1, follows="site"),
    ] = 1.0
    outages: Annotated[
        str | None,
        Column("The days on which it is out of service, as in 01.07.-21.07.; 24.12. Both ends count.", follows="site"),
    ] = None

    @property
    def derating_columns(self) -> list[str]:
        return [name for name, acts in (("availability", self.availability != 1), ("outages", self.outages)) if acts]

    @property
    def service_series(self) -> str:
        """Under this name a study on other steps keeps `in_service`, since dates mean nothing there."""
        return DerivedLabel(str(self.outages), "in service")

    def in_service(self, study: "Study") -> FloatArray:
        if self.service_series in study.series:
            return study.series[self.service_series]
        return 1 - share_on_days(self.outages, study.timeline) if self.outages else study.values(1.0)

    def available(self, study: "Study") -> FloatArray:
        return study.values(self.availability) * self.in_service(study)

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.availability != 1:
            yield from self.needing_a_size("availability")
        try:
            day_spans(self.outages) if self.outages else None
        except ValueError as error:
            yield self.issue("outages", str(error))
