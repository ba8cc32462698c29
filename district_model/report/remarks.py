"""What the report and the terminal both say about a result: its status, its warnings and its open conditions."""

from collections.abc import Sequence

from district_model.analysis.finding import Finding
from district_model.core.messages import tr
from district_model.core.names import shown_label, word
from district_model.results.result import Outcome, Result


def status_text(outcome: Outcome) -> str:
    if isinstance(outcome, Result) and outcome.status == "feasible" and outcome.gap is not None:
        return tr("within {gap:.2f} %", gap=100 * outcome.gap)
    return tr("run by rules") if outcome.status == "rules" else word(outcome.status)


def about_scenario(scenario: str, text: str) -> str:
    return tr("Scenario {scenario}: {text}", scenario=scenario, text=text)


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    return outcome.warnings if isinstance(outcome, Result) else outcome.study.warnings


def all_warnings(outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> list[str]:
    """Each warning once, with its scenarios unless it holds for all."""
    scenarios: dict[str, list[str]] = {}
    for outcome in outcomes:
        for warning in warnings_of(outcome):
            scenarios.setdefault(warning, []).append(outcome.study.scenario)
    of_scenarios = [
        warning if len(names) == len(outcomes) else about_scenario(", ".join(map(shown_label, names)), warning)
        for warning, names in scenarios.items()
    ]
    return of_scenarios + [warning for finding in findings for warning in finding.warnings]


def funding_remarks(result: Result, label: str) -> list[str]:
    """What has cut the money of a funding row, or could."""
    missed = [
        tr("Not met: {condition} ({required})", condition=check.name, required=check.required)
        for check in result.conditions[label]
        if check.met is False
    ]
    return [*missed, *result.reservations[label]]
