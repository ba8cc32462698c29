"""The KWKG's deadline, which holds for its surcharge and its grants alike."""

from datetime import date
from typing import Annotated

from district_model.core.columns import Column
from district_model.core.messages import N_, tr, written
from district_model.funding.schema import StatutoryRow
from district_model.funding.scheme import Check, Scheme

NEEDS_NO_PERMIT = N_(
    "it only extends the KWKG's deadline, which an earlier start-up or a bid meets anyway. Clear the cell."
)


class PermitRow(StatutoryRow):
    permit: Annotated[
        date | None,
        Column(
            "Give the day of the permit or the binding order. It can extend the KWKG's deadline for the start-up, "
            "and an order before 2021 can spare a CHP the tender."
        ),
    ] = None


def deadline(scheme: Scheme, permit: date | None) -> Check:
    """In service by the deadline, or permitted by then and in service a few years later."""
    last, start = scheme.law.get("deadline"), scheme.start
    if start > last and permit and permit <= last:
        last = date(permit.year + scheme.law.get("years_after_permit"), 12, 31)
    required = tr("by {day}", day=last) if permit else tr("by {day}, or a permit by then", day=last)
    return Check(tr("Day of commissioning"), required, written(start), start <= last)


def is_in_time(scheme: Scheme) -> bool:
    """Even without a permit."""
    return bool(scheme.start <= scheme.law.optional("deadline"))
