"""When the cells of any funding row do nothing. Each scheme adds what takes a knowledge of its law."""

from collections.abc import Iterator
from functools import partial

from district_model.core.messages import N_
from district_model.funding.gap import NO_HEAT_PRICE, GapRow
from district_model.funding.idle import IdleRule, idle_rules
from district_model.funding.law import Standing
from district_model.funding.schema import Funding, StatutoryRow
from district_model.funding.scheme import RULES
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading


def _holds(rule: IdleRule, row: Funding, read: Reading) -> bool:
    return rule.when(read.schemes[row.label])


def _of_scheme(table: type[Funding]) -> Iterator[Idle[Funding]]:
    if table.money_columns:
        yield Idle(
            table,
            table.money_columns,
            lambda row, read: not read.schemes[row.label].pays,
            N_("the row misses a condition of {row.scheme}, so nothing is paid. The report names the condition."),
        )
    for rule in idle_rules(RULES[table]):
        yield Idle(table, rule.columns, partial(_holds, rule), rule.why, rule.in_each_scenario)


declare_idle(
    Idle(
        Funding,
        WHOLE_ROW,
        lambda row, read: row.label not in read.schemes,
        N_("none of its components is in the study. Switch one on, or this row off."),
    ),
    Idle(
        StatutoryRow,
        ("unverified",),
        lambda row, read: all(figure.standing is not Standing.UNVERIFIED for figure in read.schemes[row.label].figures),
        N_("this row needs no figure that is unverified. Clear the cell."),
    ),
    Idle(GapRow, ("gap_rate", "gap_years"), lambda row, read: not row.has_a_gap(read.study), NO_HEAT_PRICE),
    Idle(
        GapRow,
        ("gap_years",),
        lambda row, _: row.funding_gap is not None,
        N_("funding_gap is given, so nothing is estimated. Keep one of them."),
    ),
    *(rule for table in Funding.variants() for rule in _of_scheme(table)),
)
