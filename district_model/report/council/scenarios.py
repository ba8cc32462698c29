"""The other scenarios beside the one that is described. They are ranked only where the figures carry that."""

from collections.abc import Callable, Sequence
from math import isclose

from district_model.core.messages import tr
from district_model.report.canvas import HUNDREDTHS, WHOLE, Canvas, times
from district_model.report.council.case import Case
from district_model.report.council.fitting import Room
from district_model.report.council.wording import euros, listed, quoted, rounded, sentences, short, tonnes
from district_model.results.result import Result

SAME = 1e-3  # the share by which two figures may differ and still count as one
DIGITS = 4  # which show any difference that is larger
SIGNED = "+#,##0;-#,##0;0"
MOST_NAMES = 2
DESCRIPTION_WIDTH = 800  # pixels of running text


def which_scenario(case: Case) -> str:
    study, without = case.result.study, [one for one in case.outcomes if not isinstance(one, Result)]
    name = quoted(study.scenario)
    if study.description:
        name += f" ({short(study.description, DESCRIPTION_WIDTH).rstrip('.')})"
    if len(case.outcomes) == 1:
        return tr("These pages describe the scenario {name}, not the base of the study.", name=name)
    names = [quoted(outcome.study.scenario) for outcome in without]
    return sentences(
        tr("Of the {count} scenarios, these pages describe {name}.", count=len(case.outcomes), name=name),
        tr("No plan was found for {names}.", names=listed(names, MOST_NAMES)) if names else "",
        _ranking(case.results) if len(case.results) > 1 else "",
    )


def write_scenarios(page: Canvas, case: Case, room: Room) -> None:
    if len(case.results) < 2:
        return
    results = [case.result, *(result for result in case.results if result is not case.result)][: max(room.rows, 2)]
    header = [tr("Scenario"), tr("Investment, EUR"), tr("Cost, EUR a year"), tr("Heat, ct a kWh"), tr("CO2, t a year")]
    formats = [WHOLE, WHOLE, HUNDREDTHS, "#,##0" if max(abs(one.emissions) for one in results) >= 1000 else "#,##0.0"]
    has_prices = any(one.profit is not None for one in results)
    rows = (
        [
            short(one.study.scenario),
            rounded(one.investment, DIGITS),
            rounded(one.total_cost, DIGITS),
            times(one.lcoe_by_carrier.get("heat"), 100),
            one.emissions,
            *([one.profit and rounded(round(one.profit), DIGITS)] if has_prices else []),
        ]
        for one in results
    )
    page.table(
        tr("The scenarios side by side"),
        [*header, tr("Surplus or loss, EUR a year")] if has_prices else header,
        rows,
        [*formats, SIGNED] if has_prices else formats,
        spans=[2, 2, 2, 2, 3] if has_prices else [3, 3, 2, 3],
        note=tr('"Summary" has all scenarios.') if len(results) < len(case.results) else "",
    )


def _ranking(results: Sequence[Result]) -> str:
    if not all(_supplies_the_same(results[0], other) for other in results):
        return tr("The scenarios supply different amounts of energy, so they are not ranked. Page 4 lists them.")
    if any(result.gap is None for result in results):
        return tr(
            "It is not known how near each scenario is to its best plan, so they are not ranked. Page 4 lists them."
        )
    cheapest, cleanest = _least(results, lambda one: one.total_cost), _least(results, lambda one: one.emissions)
    if any(result.aid_follows_cost for result in results):
        cost = tr("Their costs are not ranked, since the funding makes up for differences.")
    elif cheapest:
        cost = tr(
            "{name} costs least, {sum} a year.", name=quoted(cheapest.study.scenario), sum=euros(cheapest.total_cost)
        )
    else:
        cost = tr("The lowest costs are too close to name a cheapest scenario.")
    if cleanest:
        co2 = tr(
            "{name} causes the least CO2, {tonnes} t a year.",
            name=quoted(cleanest.study.scenario),
            tonnes=tonnes(cleanest.emissions),
        )
    else:
        co2 = tr("No scenario is clearly ahead in CO2.")
    return sentences(cost, co2, tr("Scenarios may also differ in what they assume, such as prices."))


def _supplies_the_same(one: Result, other: Result) -> bool:
    carriers = {*one.delivered, *other.delivered}
    return all(isclose(one.delivered.get(key, 0), other.delivered.get(key, 0), rel_tol=SAME) for key in carriers)


def _least(results: Sequence[Result], read: Callable[[Result], float]) -> Result | None:
    """The one that is ahead of every other by more than their optimality gaps."""
    first, *others = sorted(results, key=read)

    def is_behind(other: Result) -> bool:
        doubt = max((first.gap or 0) + (other.gap or 0), SAME)
        return read(other) - read(first) > doubt * max(abs(read(first)), abs(read(other)))

    return first if all(map(is_behind, others)) else None
