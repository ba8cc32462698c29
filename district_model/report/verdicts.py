"""The answer of each analysis in a sentence or two."""

from collections.abc import Callable, Iterator
from typing import Any

from district_model.analysis.answers import (
    AlternativesAnswer,
    BuildOutAnswer,
    FleetAnswer,
    FrontAnswer,
    RobustAnswer,
    StressAnswer,
    SweepAnswer,
    ThresholdAnswer,
    TornadoAnswer,
)
from district_model.analysis.derived import Necessity, size_ranges, solved, swings, unserved_energy
from district_model.analysis.finding import Finding
from district_model.analysis.points import Point
from district_model.core.messages import quoted, tr, written
from district_model.core.names import shown_label
from district_model.report.metrics import COST, METRICS, absence
from district_model.report.names import CONTROLS, DESIGNS
from district_model.results.conditions import AID_FOLLOWS_COST

AFTER_AID = ("total_cost", "lcoe", "npv", "profit")


def verdict(finding: Finding[Any]) -> str:
    """What it lacks comes first, so that nobody reads the rest as the whole answer."""
    if not finding.has_answer:
        return finding.message or ""
    found = " ".join(_VERDICTS[finding.row.type](finding))
    if finding.message and found:
        found = tr("Of the other runs: {verdict}", verdict=found)
    return " ".join(filter(None, (finding.message, found, *caveats(finding))))


def caveats(finding: Finding[Any]) -> Iterator[str]:
    """What makes the figures of some runs better than they are, or less sure."""
    points, runs = solved(finding.points), len(finding.points)

    def how_many(applies: Callable[[Point], object]) -> int:
        return len(list(filter(applies, points)))

    if finding.row.type != "stress" and (count := how_many(lambda point: point.unserved)):
        yield tr(
            "In {count} of the {runs} runs demand goes unserved, which costs nothing here.", count=count, runs=runs
        )
    if count := how_many(lambda point: point.overloaded):
        yield tr("In {count} of the {runs} runs the pipes are too small for their flow.", count=count, runs=runs)
    if count := how_many(lambda point: not point.meets_limits):
        yield tr(
            "In {count} of the {runs} runs a limit or a condition of funding is missed; any funding is still counted.",
            count=count,
            runs=runs,
        )
    if count := how_many(lambda point: point.rules_failed):
        yield tr(
            "In {count} of the {runs} runs the rules fail, and the optimiser operates the plants in their place.",
            count=count,
            runs=runs,
        )
    if count := how_many(lambda point: point.status == "feasible" and point.message and not point.rules_failed):
        yield tr(
            "In {count} of the {runs} runs the search ended short of the gap, so a better result may exist.",
            count=count,
            runs=runs,
        )
    if _goes_by_cost(finding) and (count := how_many(lambda point: point.aid_follows_cost)):
        yield tr("In {count} of the {runs} runs an estimated funding gap cuts the aid.", count=count, runs=runs)
        yield tr(AID_FOLLOWS_COST)
        yield tr("Compare the runs by the figure funding_gap.")
    if any(point.status == "draft" for point in points):
        yield tr("This rests on drafts, and a full run may differ.")


def _goes_by_cost(finding: Finding[Any]) -> bool:
    """A comparison names the cheapest, whatever figure it follows."""
    row = finding.row
    return row.type == "compare" or (row.type in ("tornado", "sweep", "threshold") and row.watched in AFTER_AID)


def _front(finding: Finding[FrontAnswer]) -> Iterator[str]:
    points, metric = solved(finding.points), METRICS[finding.row.watched]
    if len(points) > 1:
        yield tr(
            "From {first} to {last} of {figure}, the total cost goes from {first_cost} to {last_cost}.",
            first=metric.text(points[0].figure),
            last=metric.text(points[-1].figure),
            figure=metric.name,
            first_cost=COST.text(points[0].total_cost),
            last_cost=COST.text(points[-1].total_cost),
        )
    elif finding.lacking:
        return
    elif not points:
        yield tr("No design reaches any of these values of {figure}.", figure=metric.name)
    elif points[0] is not finding.points[0] or finding.row.values:
        value, cost = metric.text(points[0].figure), COST.text(points[0].total_cost)
        yield tr("The one design found has {value} and costs {cost}.", value=value, cost=cost)
    else:
        yield tr("No design was found that improves on the {figure} of the cheapest.", figure=metric.name)


def _sweep(finding: Finding[SweepAnswer]) -> Iterator[str]:
    metric, cell = METRICS[finding.row.watched], finding.answer["cell"]
    spans = [
        tr(
            "{first} at {low:g} and {last} at {high:g} ({design})",
            design=tr(DESIGNS[design]),
            first=metric.text(points[0].figure),
            low=points[0].value,
            last=metric.text(points[-1].figure),
            high=points[-1].value,
        )
        for design in finding.row.designs
        if (points := solved(point for point in finding.points if point.design == design))
    ]
    if spans:
        yield tr("As {cell} varies, the {figure} is {spans}.", cell=cell, figure=metric.name, spans="; ".join(spans))
        first = (point for point in finding.points if point.design == finding.row.designs[0])
        if without := [
            written(point.value, "g") for point in first if point.total_cost is None and not point.is_missing
        ]:
            yield tr("There is no design at {values}.", values=", ".join(without))
    elif not finding.lacking:
        yield tr("There is no design at any of these values of {cell}.", cell=cell)


def _tornado(finding: Finding[TornadoAnswer]) -> Iterator[str]:
    if not (points := solved(finding.points)):
        if not finding.lacking:
            yield tr("There is no design at any of these values.")
        return
    metric = METRICS[finding.row.watched]
    label, widest = next(iter(swings(finding, points[0].design).items()))
    low, high = (absence(end) if end.figure is None else metric.text(end.figure) for end in (widest.low, widest.high))
    yield tr(
        '"{label}" moves the {figure} most: from {low} to {high}.', label=label, figure=metric.name, low=low, high=high
    )
    if without := dict.fromkeys(quoted(p.name) for p in finding.points if p.total_cost is None and not p.is_missing):
        yield tr("There is no design at an end of {labels}.", labels=", ".join(without))


def _threshold(finding: Finding[ThresholdAnswer]) -> Iterator[str]:
    row, metric = finding.row, METRICS[finding.row.watched]
    places = []
    for design in row.designs:
        value, name = finding.answer[design], tr(DESIGNS[design])
        if value is None:
            places.append(tr("nowhere from {low:g} to {high:g} ({design})", low=row.low, high=row.high, design=name))
        else:
            places.append(tr("at {value:.4g} ({design})", value=value, design=name))
    yield tr(
        "The {figure} crosses {target} with {cell} {places}.",
        figure=metric.name,
        target=metric.text(row.target),
        cell=finding.answer["cell"],
        places=_with_and(places),
    )


def _stress(finding: Finding[StressAnswer]) -> Iterator[str]:
    points, failing = solved(finding.points), finding.answer["failing"]
    worst = max(points, key=unserved_energy)
    if worst.unserved:
        amounts = [
            tr("{energy:,.0f} kWh/a of {carrier}", energy=energy, carrier=carrier)
            for carrier, energy in worst.unserved.items()
        ]
        yield tr("At worst, {amounts} go unserved ({case}).", amounts=_with_and(amounts), case=worst.name)
    elif finding.lacking:
        yield tr(
            "Demand is known to be served only in: {cases}.",
            cases="; ".join(shown_label(point.name) for point in points),
        )
    elif len(points) == 1:
        yield tr("Nothing was tested: no plant to take out is built, and no other scenario is named.")
        return
    else:
        yield tr("All demand is served in every case.")
    if not failing:
        yield tr("No plant was taken out.")
    if unbuilt := [label for label in finding.row.units if label not in failing]:
        yield tr("Not built or not used, and so not taken out: {labels}.", labels=", ".join(unbuilt))
    dearest = max(points, key=lambda point: point.total_cost or 0)
    yield tr("The dearest case costs {cost} ({case}).", cost=COST.text(dearest.total_cost), case=dearest.name)


def _robust(finding: Finding[RobustAnswer]) -> Iterator[str]:
    cost, gap = COST.text(finding.answer["total_cost"]), finding.answer["gap"]
    if gap:
        yield tr(
            "One design serves all years at a mean of {cost}, within {gap:.2f} % of the least.",
            cost=cost,
            gap=100 * gap,
        )
    else:
        yield tr("One design serves all years at a mean of {cost}.", cost=cost)


def _alternatives(finding: Finding[AlternativesAnswer]) -> Iterator[str]:
    ranges, slack = size_ranges(finding), 100 * finding.row.slack
    needed = ", ".join(label for label, sizes in ranges.items() if sizes.necessity is Necessity.IN_ALL)
    unknown = ", ".join(label for label, sizes in ranges.items() if sizes.necessity is Necessity.UNKNOWN)
    if not ranges:
        yield tr("No size is chosen, so there are no near-optimal alternatives.")
    elif unknown:
        if needed:
            yield tr(
                "Every design within {slack:g} % of the least cost needs at least: {labels}.",
                slack=slack,
                labels=needed,
            )
        yield tr("It is not known whether these are a must: {labels}.", labels=unknown)
    elif needed:
        yield tr("Every design within {slack:g} % of the least cost needs: {labels}.", slack=slack, labels=needed)
    else:
        yield tr("Every design within {slack:g} % of the least cost needs: no component in particular.", slack=slack)


def _build_out(finding: Finding[BuildOutAnswer]) -> Iterator[str]:
    for stage in finding.answer["stages"]:
        if stage["add"]:
            yield tr("{year:g}: add {labels}.", year=stage["year"], labels=", ".join(stage["add"]))
        else:
            yield tr("{year:g}: add nothing.", year=stage["year"])


def _compare(finding: Finding[Any]) -> Iterator[str]:
    if points := solved(finding.points):
        best = min(points, key=lambda point: point.total_cost or 0)
        yield tr("{count} of the {runs} can work.", count=len(points), runs=len(finding.points) - len(finding.lacking))
        yield tr("The cheapest is {name}, at {cost}.", name=best.name, cost=COST.text(best.total_cost))
    elif not finding.lacking:
        yield tr("There is no design with any of them.")


def _fleet(finding: Finding[FleetAnswer]) -> Iterator[str]:
    controls = finding.answer["controls"]

    def listed(key: str, unit: str) -> str:
        return ", ".join(
            f"{written(own[key], ',.0f')} {unit} ({tr(CONTROLS[control])})" for control, own in controls.items()
        )

    if "none" in controls:  # only a microgrid has this control
        yield tr("The import is {amounts}.", amounts=listed("imported", "kWh"))
    else:
        yield tr("The peak is {amounts}.", amounts=listed("peak", "kW"))


def _with_and(parts: list[str]) -> str:
    first, *others = parts
    return tr("{first} and {second}", first=first, second=_with_and(others)) if others else first


_VERDICTS: dict[str, Callable[[Finding[Any]], Iterator[str]]] = {
    "front": _front,
    "sweep": _sweep,
    "tornado": _tornado,
    "threshold": _threshold,
    "stress": _stress,
    "robust": _robust,
    "alternatives": _alternatives,
    "build_out": _build_out,
    "compare": _compare,
    "fleet": _fleet,
}
