"""The funding of one scenario: conditions, money by year, and the figures of the law with their verification."""

from district_model.core.citation import paragraph_text
from district_model.core.messages import N_, tr, written
from district_model.core.names import word
from district_model.funding.law import Figure, Standing, shown
from district_model.funding.scheme import Check
from district_model.funding.schemes import schemes
from district_model.report.canvas import Canvas
from district_model.report.dates import year_name
from district_model.report.sections.gap import write_gaps
from district_model.results.funding import FundingMoney
from district_model.results.result import Result

DOUBTS = {
    Standing.DERIVED: N_("Some figures of {labels} are derived, and were not read. Confirm them before you apply."),
    Standing.SECONDARY: N_("Some figures of {labels} rest on secondary sources. Confirm them before you apply."),
    Standing.NOT_APPLIED: N_("Some figures of {labels} are unverified and not applied. Confirm them before you apply."),
}


def write_funding(page: Canvas, result: Result) -> None:
    account = result.funding_account
    page.table(
        tr("Funding, levelised"),
        [tr("Row"), tr("Scheme"), tr("Premiums\nEUR/a"), tr("Grants\nEUR/a"), tr("Levies\nEUR/a"), tr("Net\nEUR/a")],
        ([row.label, word(row.scheme), *_levelised(account.by_row[row.label])] for row in result.study.funding),
        total=[tr("Total"), None, *_levelised(account.total)],
        spans=[2, 1, 1, 1, 1],
    )
    page.table(
        tr("Conditions"),
        [tr("Row"), tr("Condition"), tr("Required"), tr("Reached"), tr("Met")],
        (
            [label, check.name, check.required, check.reached, _met(check)]
            for label, checks in result.conditions.items()
            for check in checks
        ),
        spans=[3, 3, 4, 1],
    )
    write_gaps(page, result)
    if any(scheme.act for scheme in schemes(result.study)):
        _write_years(page, result)
    _write_figures(page, result)


def _levelised(money: FundingMoney) -> list[float]:
    return [money.premiums, money.grants, money.levies, money.net]


def _met(check: Check) -> str | None:
    if not check.required:
        return None
    if check.met is None:
        return tr("not checked")
    return tr("yes") if check.met else tr("NO")


def _write_years(page: Canvas, result: Result) -> None:
    account, commissioning = result.funding_account, result.study.settings.commissioning
    paying = {label: money for label, money in account.by_row.items() if money.has_payments}
    columns = [*paying.values(), account.total]
    page.table(
        tr("Money by year, EUR"),
        [tr("Year"), *paying, tr("All")],
        (
            [year_name(year, commissioning), *(money.by_year[year] for money in columns)]
            for year in account.years_with_payments
        ),
        total=[tr("Total"), *(money.over_all_years for money in columns)],
        spans=2,
    )


def _write_figures(page: Canvas, result: Result) -> None:
    figures = [(scheme.row.label, figure) for scheme in schemes(result.study) for figure in scheme.figures]
    page.table(
        tr("Figures of the law"),
        [tr("Row"), tr("Figure"), tr("Value"), tr("Paragraph"), tr("Verification"), tr("Checked")],
        ([label, *law_cells(figure)] for label, figure in figures),
        spans=[4, 3, 2, 1, 1],
        note=tr(
            "Statute: read in the wording of the act. Derived: concluded from its earlier and later wordings. "
            "Secondary: read only in another source. Unverified: read in none, and used because the row accepts it. "
            "Not applied: unverified and not accepted. This is no legal advice."
        ),
    )
    for verification, message in DOUBTS.items():
        if labels := dict.fromkeys(label for label, figure in figures if figure.standing is verification):
            page.text(tr(message, labels=", ".join(labels)), alert=True)


def law_cells(figure: Figure) -> list[str]:
    """Its name, value, paragraph, verification and the day of that."""
    paragraph, checked = paragraph_text(figure.paragraph), written(figure.checked or "")
    return [tr(figure.title), shown(figure), paragraph, figure.standing.shown, checked]
