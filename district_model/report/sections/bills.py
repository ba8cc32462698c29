"""The bill of each source that has price parts."""

from district_model.core.citation import paragraph_text
from district_model.core.messages import tr
from district_model.funding.bills import legal_rate
from district_model.funding.law import shown
from district_model.report.canvas import HUNDREDTHS, WHOLE, Canvas
from district_model.results.bills import Bill, BillLine
from district_model.results.result import Result


def write_bills(page: Canvas, result: Result) -> None:
    for label, bill in result.bills.items():
        rows: list[list[object]] = [
            [
                line.part.label if line.part else label,
                line.on_energy,
                line.charges,
                line.relief,
                line.total,
                _cents(line.total, bill),
                _remark(line),
            ]
            for line in bill.lines
        ]
        if bill.co2_price:
            rows.append([tr("CO2 price"), bill.co2_price, 0, 0, bill.co2_price, _cents(bill.co2_price, bill), None])
        page.table(
            tr("The bill of {label} in the first year, EUR", label=label),
            [tr("Part"), tr("On energy"), tr("Peak and standing"), tr("Relief"), tr("Total"), "ct/kWh", tr("Rate")],
            rows,
            [WHOLE, WHOLE, WHOLE, WHOLE, HUNDREDTHS, WHOLE],
            total=[tr("Total"), None, None, None, bill.total, _cents(bill.total, bill), None],
            spans=[1, 1, 1, 1, 1, 6],
            note=tr(
                "It gives {energy:,.0f} kWh at a peak of {peak:,.0f} kW, which is {hours:,.0f} hours of use. All is "
                "without VAT.",
                energy=bill.energy,
                peak=bill.peak,
                hours=bill.energy / bill.peak if bill.peak else 0,
            ),
        )


def _cents(euros: float, bill: Bill) -> float | None:
    return 100 * euros / bill.energy if bill.energy else None


def _remark(line: BillLine) -> str:
    if line.part is None:
        return tr("The prices in its own row")
    if figure := legal_rate(line.part):
        rate = tr(
            "{rate} in {year} ({paragraph}, {standing})",
            rate=shown(figure),
            year=figure.checked and figure.checked.year,
            paragraph=paragraph_text(figure.paragraph),
            standing=figure.standing.shown,
        )
        if line.part.type != "energy_tax":
            return rate
        return tr(
            "The rate for natural gas: {rate}. That is on the upper heating value, and makes {cents:.3f} ct/kWh on "
            "the lower.",
            rate=rate,
            cents=100 * (line.part.legal_price or 0),
        )
    if line.part.has_two_tariffs:
        return tr("The pair from 2,500 hours") if line.is_second_tariff else tr("The pair below 2,500 hours")
    return tr("As typed")
