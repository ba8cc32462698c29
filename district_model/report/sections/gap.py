"""How the aid of a funding row is held to the funding gap."""

from district_model.core.messages import tr
from district_model.report.canvas import HUNDREDTHS, PERCENT, Canvas, Value, or_else, times
from district_model.report.dates import year_name
from district_model.results.funding_gap import FundingGap
from district_model.results.result import Result


def write_gaps(page: Canvas, result: Result) -> None:
    for label, gap in result.gaps.items():
        if gap.by_the_rates:
            _write_figures(page, label, gap)
            _write_years(page, label, gap, result)


def _write_figures(page: Canvas, label: str, gap: FundingGap) -> None:
    rows: list[list[object]] = [
        [tr("Funding gap, estimated") if gap.given is None else tr("Funding gap, as given"), gap.gap],
        [tr("Aid by the scheme's rates"), gap.by_the_rates],
        [tr("Aid within the gap"), gap.paid],
        [tr("Part of the gap that the aid leaves open"), gap.gap - gap.paid],
        [tr("Discount rate"), Value(gap.rate, PERCENT)],
    ]
    notes = []
    if gap.given is None:
        rows.append([tr("Years counted"), gap.years])
        price = or_else(times(gap.full_aid_price, 100), tr("none"))
        rows.append([tr("Heat price at which all aid is paid, ct/kWh"), Value(price, HUNDREDTHS)])
        notes.append(
            tr(
                "The gap is the net present value that the project lacks without this aid, before tax and financing. "
                "It is an estimate: the agency's own rate, years and eligible costs decide. A higher heat price "
                "narrows it. The price at which all aid is paid is that of the first year, with this design and the "
                "same fees."
            )
        )
    if gap.binds:
        notes.append(
            tr(
                "The grant comes first, and operating aid fills the rest. More aid is worth nothing here, so the "
                "design is chosen without regard to it, under its conditions. The shadow prices leave it out too."
            )
        )
    title = tr("The funding gap of {label}, EUR as present values", label=label)
    page.table(title, [tr("Item"), tr("Value")], rows, spans=2, note=" ".join(notes))


def _write_years(page: Canvas, label: str, gap: FundingGap, result: Result) -> None:
    columns = {
        tr("Cash flow without the aid"): gap.without_aid,
        tr("Grant by the rates"): gap.grants,
        tr("Operating aid by the rates"): gap.operating_aid,
        **dict(zip((tr("Grant paid"), tr("Operating aid paid")), gap.paid_by_year, strict=True)),
    }
    commissioning = result.study.settings.commissioning
    page.table(
        tr("The funding gap of {label} year by year, EUR", label=label),
        [tr("Year"), *columns],
        (
            [year_name(year, commissioning), *own]
            for year, own in enumerate(zip(*columns.values(), strict=True))
            if any(own)
        ),
        total=[tr("Present value"), *(float(own @ gap.discounts) for own in columns.values())],
        spans=2,
    )
