"""What the result is most sensitive to: by the workbook's analyses, and by the cost of each large item."""

from district_model.analysis.derived import solved
from district_model.analysis.finding import Finding
from district_model.components.price_part.schema import PricePart
from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.report.canvas import Canvas
from district_model.report.council.case import Case
from district_model.report.council.drawing import BESIDE, PLAIN, bars
from district_model.report.council.findings import plain_verdict, widest_swings
from district_model.report.council.fitting import Room
from district_model.report.council.wording import PRODUCTS, euros, quoted, rate, rounded, sentences, short
from district_model.report.layout import text_width
from district_model.report.metrics import METRICS
from district_model.report.remarks import about_scenario
from district_model.results.exposure import STEP, Driver, Exposure, exposures

ON_SENSITIVITY = ("tornado", "threshold", "stress", "sweep")  # in the order of what they tell a council
CHANGES = {
    Driver.PRICE: N_("{label}: price +{step}"),
    Driver.INCOME: N_("{label}: income -{step}"),
    Driver.INVESTMENT: N_("Investment +{step}"),
    Driver.UPKEEP: N_("Upkeep and operation +{step}"),
    Driver.CO2_PRICE: N_("CO2 price +{step}"),
    Driver.FUNDING: N_("No funding at all"),
}
LEADS = {
    Driver.PRICE: N_("the price of {label}"),
    Driver.INCOME: N_("the income from {label}"),
    Driver.INVESTMENT: N_("the investment"),
    Driver.UPKEEP: N_("the cost of upkeep and operation"),
    Driver.CO2_PRICE: N_("the CO2 price"),
}
NAME_WIDTH, VERDICT_WIDTH = 120, 3600  # pixels of running text


def write_risks(page: Canvas, case: Case, room: Room) -> None:
    page.heading(tr("What the result depends on most"))
    found = exposures(case.result)
    if not found:
        page.text(tr("This plan has no cost that a price could change."))
    elif lead := _lead(case, found):
        page.text(lead, bold=True)
    _write_exposures(page, case, found[: max(room.rows // 2, 2)], room)
    _write_findings(page, case, room, has_exposures=bool(found))


def _lead(case: Case, found: list[Exposure]) -> str:
    """The loss of all funding is no step of the same size, so it is not ranked with the others."""
    largest = next((one for one in found if one.driver is not Driver.FUNDING), None)
    funding = next((one for one in found if one.driver is Driver.FUNDING and one.cost > 0), None)
    parts = []
    if largest:
        item = tr(LEADS[largest.driver], label=quoted(largest.label))
        text = N_("Of the items in the table, {item} weighs most: a change of {step} amounts to {sum} a year.")
        parts.append(tr(text, item=item, step=rate(STEP), sum=euros(abs(largest.cost))))
    if funding:
        parts.append(tr("Without funding, the supply would cost {sum} a year more.", sum=euros(funding.cost)))
    return sentences(*parts)


def _write_exposures(page: Canvas, case: Case, found: list[Exposure], room: Room) -> None:
    if not found:
        return
    result, carrier = case.result, next(iter(case.carriers), None)
    energy = result.levelised_delivery[carrier] if carrier else None
    names = [tr(CHANGES[one.driver], label=short(one.label, NAME_WIDTH), step=rate(STEP)) for one in found]
    rows = (
        [name, rounded(round(one.cost)), *([100 * one.cost / energy] if energy else [])]
        for name, one in zip(names, found, strict=True)
    )
    header = [tr("If this happens"), tr("The yearly cost changes by, EUR"), tr("A kWh changes by, ct")]
    count = 2 if energy else 1
    page.table("", header[: count + 1], rows, ["+#,##0;-#,##0;0", "+0.00;-0.00;0.00"][:count], spans=[6, 5][:count])
    page.note(
        sentences(
            tr("Each line changes one item. The plants, their operation and all other amounts stay as planned."),
            tr("In fact the funding would make up for a change, as far as its rates allow, since it is cut to the gap.")
            if result.aid_follows_cost
            else "",
            tr("Grants do not grow with the investment here.")
            if case.payers.grants and not result.aid_follows_cost
            else "",
            tr("A price includes its fees, levies and taxes, but not the CO2 price.") if _has_charges(case) else "",
            tr("The whole change is put on the main product, {carrier}.", carrier=tr(PRODUCTS[case.carriers[0]]))
            if len(result.delivered) > 1
            else "",
        )
    )
    if room.picture and len(found) > 1 and not _tornado(case):
        costs = [
            (name, rounded(round(one.cost)), BESIDE if one.driver is Driver.FUNDING else PLAIN)
            for name, one in zip(names, found, strict=True)
        ]
        page.charts(bars(tr("What it would add to the cost"), tr("EUR a year"), costs, room))


def _tornado(case: Case) -> Finding | None:
    own = (finding for finding in case.findings if finding.study.scenario == case.result.study.scenario)
    return next((one for one in own if one.row.type == "tornado" and _is_ranking(one)), None)


def _is_ranking(tornado: Finding) -> bool:
    return len({point.name for point in solved(tornado.points)}) > 1


def _write_tornado(page: Canvas, finding: Finding, room: Room) -> None:
    metric, widest = METRICS[finding.row.watched], widest_swings(finding).items()
    widths = [(short(label), rounded(metric.factor * swing.width), PLAIN) for label, swing in widest]
    title = tr("How far each tested range moves the {figure}", figure=metric.name)
    page.charts(bars(title, metric.unit, widths[: room.rows // 2], room))


def _has_charges(case: Case) -> bool:
    studies = (year.study for year in case.result.operating_years)
    return any(study.rows_of(PricePart) or any(source.has_charges for source in study.sources) for study in studies)


def _write_findings(page: Canvas, case: Case, room: Room, *, has_exposures: bool) -> None:
    scenario = case.result.study.scenario
    findings = sorted(
        (finding for finding in case.findings if finding.row.type in ON_SENSITIVITY),
        key=lambda finding: (finding.study.scenario != scenario, ON_SENSITIVITY.index(finding.row.type)),
    )
    if not findings and has_exposures:
        text = N_(
            'Larger changes, fewer customers and a plant that fails can be tested on the sheet "{sheet}" of the study.'
        )
        page.note(tr(text, sheet=word("analyses")))
    # A verdict ends with its reservations, so it is given whole or not at all.
    texts = {finding: plain_verdict(finding) for finding in findings}
    shown = [finding for finding in findings if text_width(texts[finding]) <= VERDICT_WIDTH][: room.rows // 2]
    if shown:
        page.heading(tr("What further tests show"))
    for finding in shown:
        text, own = texts[finding], finding.study.scenario
        page.text(f"• {text if own == scenario else about_scenario(short(own), text)}")
    if room.picture and (tornado := _tornado(case)) in shown and tornado:
        _write_tornado(page, tornado, room)
    if len(shown) < len(findings):
        page.note(tr('"Summary" has the results of all tests.'))
