"""The sheets that set the scenarios side by side."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from district_model.analysis.finding import Finding
from district_model.economics.terms import Kind
from district_model.report.canvas import ALERT, CHANGE, HUNDREDTHS, PERCENT, TENTHS, WHOLE, Canvas, Chart, Value
from district_model.report.colours import KIND_COLOURS
from district_model.report.text import all_warnings, status_text
from district_model.report.verdicts import verdict
from district_model.results.ledger import totals
from district_model.results.result import Outcome, Result
from district_model.results.units import UnitFigures

EXCHANGE: list[tuple[str, str, Callable[[Result], Any]]] = [
    ("Import, MWh/a", TENTHS, lambda r: r.exchange.imported / 1000),
    ("Export, MWh/a", TENTHS, lambda r: r.exchange.exported / 1000),
    ("Peak import, kW", WHOLE, lambda r: r.exchange.peak_import),
    ("Peak export, kW", WHOLE, lambda r: r.exchange.peak_export),
    ("Self-consumption", PERCENT, lambda r: r.exchange.self_consumption),
    ("Self-sufficiency", PERCENT, lambda r: r.exchange.self_sufficiency),
]


def times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def size_cell(unit: UnitFigures, *, with_count: bool = False) -> Value:
    """A number all the same: the unit and the count are part of its format."""
    digits = "#,##0.0" if unit.size and unit.size < 100 else "#,##0"
    count = f'"({unit.count} × {(unit.size or 0) / unit.count:,.0f})  "' if with_count and unit.count > 1 else ""
    return Value(unit.size, f'{count}{digits} "{"kW el" if unit.type == "chp" else unit.row.size_unit}"')


def title(outcomes: Sequence[Outcome]) -> str:
    return "DRAFT: " * any(outcome.status == "draft" for outcome in outcomes) + outcomes[0].study.settings.name


def write_summary(page: Canvas, outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> None:
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    study = outcomes[0].study
    is_plain = all(result.status != "rules" and not result.steering for result in results)
    aim = "The supply of least annual cost." if is_plain else "The supply under the workbook's rules and weights."
    start_up = f" Start-up on {study.settings.commissioning}." if study.settings.commissioning else ""
    page.note(f"{aim} Computed on {date.today()}.{start_up}")
    for outcome in outcomes:
        if not isinstance(outcome, Result):
            page.text(f"Scenario {outcome.study.scenario}: {outcome}", font_color=ALERT, bold=True)
        elif outcome.study.description:
            page.text(f"Scenario {outcome.study.scenario}: {outcome.study.description}")
    names = [result.study.scenario for result in results]
    span = 2 if len(results) <= 5 else 1
    if results:
        page.table("Key figures", ["Scenario", *names], _key_figures(results), spans=span, note=_key_note(results))
        page.table("Plants to build", ["Scenario", *names], _plants(results, chosen=True), spans=span)
        page.table("Plants of a given size", ["Scenario", *names], _plants(results, chosen=False), spans=span)
    if findings:
        page.table(
            "What the analyses say", ["Analysis", "Answer"], ([f.row.label, verdict(f)] for f in findings), spans=11
        )
    if any(result.exchange.generated or "electricity" in result.delivered for result in results):
        rows = ([name, *(Value(figure(r), digits) for r in results)] for name, digits, figure in EXCHANGE)
        page.table("Electricity and the grid", ["Scenario", *names], rows, spans=span)
    page.heading("Warnings")
    warnings = all_warnings(outcomes, findings)
    for warning in warnings:
        page.text(warning, font_color=ALERT)
    if not warnings:
        page.text("None.")
    costs = {kind: [value / 1000 for value in values] for kind, values in _cost_by_kind(results).items()}
    page.charts(
        Chart("column", "Heat produced", names, _by_unit(results, lambda unit: unit.heat / 1000), "MWh/a"),
        Chart("column", "Annual cost and income", names, costs, "1,000 EUR/a", colours=KIND_COLOURS),
    )


def write_control(page: Canvas, result: Result) -> None:
    if not result.optimum:
        return
    both = (result, result.optimum)
    figures = [
        ("Total cost, EUR/a", WHOLE, lambda r: r.total_cost),
        ("CO2, t/a", TENTHS, lambda r: r.emissions),
        *EXCHANGE,
    ]
    lines = [(name, digits, [figure(one) for one in both]) for name, digits, figure in figures]
    lines += [(f"{u}, MWh/a", TENTHS, e) for u, e in _by_unit(both, lambda unit: unit.heat / 1000).items()]
    page.table(
        "The value of smart control",
        ["With the same sizes", "Rules", "Optimum", "Change"],
        (
            [name, *(Value(v, digits) for v in (a, b, None if None in (a, b) else b - a))]
            for name, digits, (a, b) in lines
        ),
        note="The optimum knows the whole year, runs each plant at any load, and charges the tank from any plant. "
        "No real control can save more.",
    )


def write_scenarios(page: Canvas, results: Sequence[Result]) -> None:
    names = [result.study.scenario for result in results]
    settings = results[0].study.settings

    def against_today(name: str, unit: str, values: list[Any], reference: float | None) -> Chart:
        categories, values = (["reference", *names], [reference, *values]) if reference else (names, values)
        return Chart("column", name, categories, {name: values}, unit, labelled=True)

    page.charts(
        against_today(
            "Cost of heat", "ct/kWh", [times(r.lcoe, 100) for r in results], times(settings.reference_lcoe, 100)
        ),
        against_today("CO2 emissions", "t/a", [result.emissions for result in results], settings.reference_emissions),
        Chart("column", "Heat capacity", names, _by_unit(results, lambda unit: unit.heat_capacity), "kW"),
        Chart("column", "Investment in plants", names, _by_unit(results, lambda u: u.investment / 1000), "1,000 EUR"),
    )
    tables = {
        "Annual cost, EUR/a": _cost_by_kind(results),
        "Heat produced, MWh/a": _by_unit(results, lambda unit: unit.heat / 1000),
        "CO2 by user, t/a": _by_unit(results, lambda unit: unit.emissions),
    }
    for heading, table in tables.items():
        rows = [[name, *values] for name, values in table.items()]
        total = ["Total", *map(sum, zip(*table.values(), strict=True))]
        page.table(heading, ["Scenario", *names], rows, total=total, spans=2 if len(results) <= 5 else 1)


def _key_figures(results: Sequence[Result]) -> list[list[Any]]:
    settings = results[0].study.settings
    lcoe_reference = f"   against {100 * (settings.reference_lcoe or 0):.2f} ct/kWh today"
    co2_reference = f"   against {settings.reference_emissions or 0:,.0f} t/a today"
    same = all(r.study.settings.reference_lcoe == settings.reference_lcoe for r in results)
    same_co2 = all(r.study.settings.reference_emissions == settings.reference_emissions for r in results)
    figures: list[tuple[str, str, Callable[[Result], Any]]] = [
        ("Cost of heat (LCOE), ct/kWh", HUNDREDTHS, lambda r: times(r.lcoe, 100)),
        (lcoe_reference if same else "   against the reference", CHANGE, lambda r: r.lcoe_change),
        ("CO2 emissions, t/a", "#,##0", lambda r: r.emissions),
        (co2_reference if same_co2 else "   against the reference", CHANGE, lambda r: r.emissions_change),
        ("Renewable share of heat", PERCENT, lambda r: r.renewable_share),
        ("Investment before grants, EUR", WHOLE, lambda r: round(r.investment)),
        ("Total cost after funding, EUR/a", WHOLE, lambda r: r.total_cost),
        ("Funding less levies, EUR/a", WHOLE, lambda r: sum(r.funding.values()) if r.funding else None),
        ("Saving by smart control, EUR/a", WHOLE, lambda r: r.smart_control),
        ("Fossil fuel, MWh/a", WHOLE, lambda r: times(r.fossil_fuel, 1e-3)),
        ("Profit, levelised, EUR/a", WHOLE, lambda r: r.profit),
        ("Net present value, EUR", WHOLE, lambda r: r.npv),
        ("Internal rate of return", PERCENT, lambda r: r.irr),
        (
            "Break-even heat price, ct/kWh",
            HUNDREDTHS,
            lambda r: None if r.npv is None else times(r.break_even_price, 100),
        ),
        ("Heat capacity, kW", WHOLE, lambda r: r.heat_capacity or None),
    ]
    rows: list[list[Any]] = [
        [name, *(Value(figure(result), digits) for result in results)] for name, digits, figure in figures
    ]
    carriers = list(dict.fromkeys(carrier for result in results for carrier in result.delivered))
    for carrier in carriers:
        delivered = (Value(times(result.delivered.get(carrier), 1e-3), WHOLE) for result in results)
        rows.append([f"{carrier.capitalize()} delivered, MWh/a", *delivered])
        if carriers != ["heat"]:
            split = (Value(times(result.lcoe_by_carrier.get(carrier), 100), HUNDREDTHS) for result in results)
            rows.append(["   its part of the cost, ct/kWh", *split])
    rows.append(["Distance from the least cost", *(Value(status_text(result), "@") for result in results)])
    return [row for row in rows if any(cell.value is not None for cell in row[1:])]


def _key_note(results: Sequence[Result]) -> str:
    note = "LCOE is all annual cost, with the CO2 price and less revenue and funding, over the heat delivered."
    if any(set(result.delivered) - {"heat"} for result in results):
        note += " A carrier's part is the cost traced to its demands; heat also bears all cost that is not traced."
    if any(
        unit.investment and getattr(unit.row, "has_annual_cost", False) for r in results for unit in r.units.values()
    ):
        note += " Where a unit has only an annual_cost, its investment is estimated as the present value of that cost."
    return note


def _plants(results: Sequence[Result], *, chosen: bool) -> list[list[Any]]:
    rows: dict[str, list[Any]] = {}
    for position, result in enumerate(results, start=1):
        for label, unit in result.units.items():
            if unit.size and unit.is_used and unit.row.states("capacity") != chosen:
                row = rows.setdefault(label, [label, *(Value(0, WHOLE) for _ in results)])
                row[position] = size_cell(unit, with_count=len(results) <= 5)
    return list(rows.values())


def _by_unit(results: Sequence[Result], figure: Callable[[UnitFigures], float]) -> dict[str, list[float]]:
    labels = dict.fromkeys(label for result in results for label in result.units)
    table = {label: [figure(r.units[label]) if label in r.units else 0.0 for r in results] for label in labels}
    return {label: values for label, values in table.items() if any(values)}


def _cost_by_kind(results: Sequence[Result]) -> dict[str, list[float]]:
    sums = [totals(result.ledger, "kind") for result in results]
    return {str(kind): [one.get(kind, 0.0) for one in sums] for kind in Kind if any(kind in one for one in sums)}
