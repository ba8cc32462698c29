"""The four pages in their order, also where no scenario has a design."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from district_model.analysis.finding import Finding
from district_model.core.messages import tr, written
from district_model.report.canvas import Booklet, Canvas
from district_model.report.council.answer import write_answer
from district_model.report.council.assumptions import write_assumptions, write_warnings
from district_model.report.council.case import Case, Report
from district_model.report.council.co2 import write_co2
from district_model.report.council.fitting import Room, fitting_room
from district_model.report.council.households import write_households
from district_model.report.council.money import write_money
from district_model.report.council.plants import write_plants
from district_model.report.council.risks import write_risks
from district_model.report.council.scenarios import write_scenarios
from district_model.report.council.wording import quoted, short
from district_model.report.sections.summary import title
from district_model.results.result import Outcome

TITLE_WIDTH, HEAD_WIDTH, REASON_WIDTH = 760, 330, 2400  # pixels of running text
TOPICS = (
    (write_answer, write_plants),
    (write_money,),
    (write_households, write_co2),
    (write_risks, write_scenarios, write_assumptions),
)


def write_council(book: Booklet, outcomes: Sequence[Outcome], findings: Sequence[Finding]) -> None:
    case, name = Case(outcomes, findings), title(outcomes)
    titles = (
        short(name, TITLE_WIDTH),
        tr("What it costs, and who pays"),
        tr("What it means for households and for the climate"),
        tr("How sure the result is"),
    )
    head = [short(name, HEAD_WIDTH), written(date.today())]
    if case.names_its_scenario and (case.results or len(outcomes) == 1):
        scenario = (case.result if case.results else outcomes[0]).study.scenario
        head.insert(1, tr("Scenario {scenario}", scenario=short(scenario, HEAD_WIDTH / 2)))
    for number, (headline, topics) in enumerate(zip(titles, TOPICS, strict=True), start=1):
        running_head = " · ".join([*head, tr("Page {page} of {pages}", page=number, pages=len(TOPICS))])
        write = partial(_write_topics, case, topics) if case.results else partial(_write_no_design, case, number)
        book.leaf(running_head, headline)
        write(book, fitting_room(write, running_head, headline))


def _write_topics(case: Case, topics: Sequence[Callable[[Canvas, Case, Room], None]], page: Canvas, room: Room) -> None:
    for write in topics:
        write(page, case, room)


def _write_no_design(report: Report, number: int, page: Canvas, room: Room) -> None:
    if number > 1:
        page.text(tr("Without a plan there is nothing to show here. Page 1 gives the reason."))
        return
    page.text(
        tr("The calculation found no plan for the supply, so this report is no basis for a decision."),
        alert=True,
        bold=True,
    )
    page.heading(tr("The reason, for the planner"))
    for outcome in report.outcomes[: room.rows]:
        reason = short(str(outcome), REASON_WIDTH)
        page.text(f"{quoted(outcome.study.scenario)}: {reason}" if report.names_its_scenario else reason)
    page.note(tr('"Summary" gives the reason for each scenario in full.'))
    write_warnings(page, report)
