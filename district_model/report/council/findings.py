"""The workbook's analyses in a layman's words, and of the plants that are voted on where the analysis holds them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from district_model.analysis.derived import Swing, solved, swings, unserved_energy
from district_model.analysis.finding import Finding
from district_model.analysis.points import Point
from district_model.core.messages import N_, readable, tr
from district_model.core.names import word
from district_model.inputs.analysis_table import FIXED, REOPTIMISED
from district_model.inputs.variation import Parameter
from district_model.report.council.case import LEAST_SUM
from district_model.report.council.wording import PRODUCTS, euros, exact_cents, figure, listed, quoted, rate, sentences
from district_model.report.metrics import METRICS, absence
from district_model.report.verdicts import caveats, verdict

MOST_NAMES = 3
OF_THE_OPERATOR = ("npv", "profit")
CELLS = {
    "price": N_("the price of {label}"),
    "revenue": N_("the price that {label} earns"),
    "capex": N_("the purchase price of {label}"),
    "connection_rate": N_("the connected share of {label}"),
    "annual_energy": N_("the yearly demand of {label}"),
    "co2_price": N_("the CO2 price"),
    "interest_rate": N_("the interest rate"),
}
SHARES = ("connection_rate", "interest_rate")


def plain_verdict(finding: Finding[Any]) -> str:
    """One that lacks runs keeps the engineer's words, which say what is known and what is not."""
    if finding.row.type == "stress":
        is_whole = len(solved(finding.points)) > 1 and not finding.message
        return sentences(*_stress(finding), *caveats(finding)) if is_whole else verdict(finding)
    shown = replace(finding, points=_of_this_plan(finding.points))
    found = _VERDICTS[finding.row.type](shown) if solved(shown.points) else ()
    if not (text := sentences(*found)):
        return sentences(verdict(finding), _other_plants(finding.points))
    return sentences(finding.message or "", text, _other_plants(shown.points), *caveats(shown))


def widest_swings(tornado: Finding[Any]) -> dict[str, Swing]:
    found = swings(tornado, REOPTIMISED) | swings(tornado, FIXED)
    return dict(sorted(found.items(), key=lambda item: -item[1].width))


def _of_this_plan(points: list[Point]) -> list[Point]:
    held = {point.name for point in points if point.design == FIXED}
    return [point for point in points if point.design == FIXED or point.name not in held]


def _other_plants(points: list[Point]) -> str:
    designs = {point.design for point in points}
    if REOPTIMISED not in designs:
        return ""
    if FIXED in designs:
        return tr("Some of these runs choose the plants anew, and so may build others than this plan.")
    return tr("This test chooses the plants anew each time, and so may build others than this plan.")


def _tornado(finding: Finding[Any]) -> Iterator[str]:
    label, widest = next(iter(widest_swings(finding).items()))
    yield tr(
        "Of the ranges that were tested, {label} moves the {figure} most: from {low} to {high}.",
        label=quoted(label),
        figure=METRICS[finding.row.watched].name,
        low=_reached(finding, widest.low),
        high=_reached(finding, widest.high),
    )
    if without := list(dict.fromkeys(quoted(point.name) for point in _without_a_plan(finding))):
        yield tr("At one end of the range, no plan works for {names}.", names=listed(without, MOST_NAMES))


def _sweep(finding: Finding[Any]) -> Iterator[str]:
    points = solved(finding.points)
    yield tr(
        "If {cell} goes from {low} to {high}, the {figure} goes from {first} to {last}.",
        cell=_cell(finding),
        low=_value(finding, points[0].value),
        high=_value(finding, points[-1].value),
        figure=METRICS[finding.row.watched].name,
        first=_reached(finding, points[0]),
        last=_reached(finding, points[-1]),
    )
    if without := [_value(finding, point.value) for point in _without_a_plan(finding)]:
        yield tr("No plan works at {values}.", values=listed(without, MOST_NAMES))


def _threshold(finding: Finding[Any]) -> Iterator[str]:
    row, lowest, highest = finding.row, finding.points[0], finding.points[-1]
    crossing = finding.answer[lowest.design]
    if row.watched not in OF_THE_OPERATOR or row.target:
        if crossing is None:
            text = N_("Whether {cell} is {low} or {high}, the {figure} does not pass {target}.")
        else:
            text = N_("The {figure} passes {target} where {cell} is {value}.")
    elif crossing is not None:
        if (lowest.figure or 0) > (highest.figure or 0):
            text = N_("The operator has no surplus if {cell} is above {value}.")
        else:
            text = N_("The operator has no surplus if {cell} is below {value}.")
    elif any((point.figure or 0) <= -LEAST_SUM for point in finding.points):
        text = N_("Whether {cell} is {low} or {high}, the operator has no surplus.")
    else:
        text = N_("Whether {cell} is {low} or {high}, the operator covers its cost.")
    yield tr(
        text,
        cell=_cell(finding),
        low=_value(finding, row.low),
        high=_value(finding, row.high),
        value=_value(finding, crossing),
        figure=METRICS[row.watched].name,
        target=_amount(row.watched, row.target or 0),
    )


def _stress(finding: Finding[Any]) -> Iterator[str]:
    points, failing = solved(finding.points), finding.answer["failing"]
    worst, dearest = max(points, key=unserved_energy), max(points, key=lambda point: point.total_cost or 0)
    amounts = [
        tr("{amount} kWh of {product}", amount=figure(energy), product=tr(PRODUCTS[carrier]))
        for carrier, energy in worst.unserved.items()
    ]
    if amounts:
        text = N_("In the worst case that was tested ({case}), {amounts} a year cannot be supplied.")
        yield tr(text, case=worst.name, amounts=listed(amounts, len(amounts)))
    else:
        yield tr("The plants supply everyone in each case that was tested.")
    if dearest is not points[0]:
        yield tr("The dearest case ({case}) costs {sum} a year.", case=dearest.name, sum=euros(dearest.total_cost or 0))
    if not failing:
        yield tr("The failure of a plant was not tested.")
    if unbuilt := [quoted(label) for label in finding.row.units if label not in failing]:
        yield tr("This plan does not use {names}, so no such failure was tested.", names=listed(unbuilt, MOST_NAMES))


def _without_a_plan(finding: Finding[Any]) -> list[Point]:
    return [point for point in finding.points if point.total_cost is None and not point.is_missing]


def _reached(finding: Finding[Any], point: Point) -> str:
    return absence(point) if point.figure is None else _amount(finding.row.watched, point.figure)


def _amount(watched: str, value: float) -> str:
    metric = METRICS[watched]
    if metric.unit_message == "EUR/a":
        return tr("{price} a year", price=euros(value))
    return euros(value) if metric.unit_message == "EUR" else metric.text(value)


def _cell(finding: Finding[Any]) -> str:
    """What the analysis varies."""
    column = Parameter(finding.study, finding.row).column
    text = CELLS.get(column, N_("the value {column} of {label}"))
    return tr(text, label=quoted(finding.row.row or ""), column=quoted(word(column).replace("_", " ")))


def _value(finding: Finding[Any], value: float | None) -> str:
    """Of that cell, whose name ends with its unit."""
    value, unit = value or 0.0, "".join(re.findall(r"\[([^[]*)]$", finding.answer["cell"]))
    if finding.row.relative:
        return tr("{share} of what is planned", share=rate(round(value, 3)))
    if unit == "EUR/kWh":
        return tr("{price} a kWh", price=exact_cents(value))
    if not unit and Parameter(finding.study, finding.row).column in SHARES:
        return rate(round(value, 4))
    return f"{readable(value)} {unit}".strip()


_VERDICTS: dict[str, Callable[[Finding[Any]], Iterator[str]]] = {
    "tornado": _tornado,
    "sweep": _sweep,
    "threshold": _threshold,
}
