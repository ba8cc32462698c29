"""The conditions of a funding row: what is required, and what the design reaches."""

from collections.abc import Iterable, Iterator, Mapping

from district_model.core.messages import N_, tr, written
from district_model.core.years import owner_of
from district_model.funding.law import Standing, shown
from district_model.funding.scheme import Check, Scheme, unchecked
from district_model.limits.schema import Limit
from district_model.results.funding_gap import FundingGap
from district_model.results.limits import LimitUse
from district_model.results.operation import Operation
from district_model.study.formulation import Formulation
from district_model.study.study import Study

AID_FOLLOWS_COST = N_(
    "Within the gap, the aid makes up for any change of cost, so the total cost and the LCOE follow the heat price."
)


def funding_checks(
    scheme: Scheme, operation: Operation, limits: Mapping[str, LimitUse], gaps: Mapping[str, FundingGap]
) -> list[Check]:
    own = (limit for limit in scheme.study.limits if limit.funding == scheme.row.label)
    of_limits = (_limit_check(limit, limits[limit.label]) for limit in own)
    return [
        *scheme.preconditions,
        *of_limits,
        *scheme.checks(operation),
        *_gap_checks(scheme, gaps.get(owner_of(scheme.label))),
    ]


def _gap_checks(scheme: Scheme, gap: FundingGap | None) -> Iterator[Check]:
    if not (scheme.proof_of_need and scheme.has_money):
        return
    name, required = scheme.proof_of_need
    if gap is None:
        yield unchecked(name, required, tr("not computed without a heat price"))
    elif gap.given is None:
        yield unchecked(
            name, required, tr("{paid:,.0f} EUR within an estimated gap of {gap:,.0f}", paid=gap.paid, gap=gap.gap)
        )
    else:
        yield Check(
            name, required, tr("{paid:,.0f} EUR within the gap of {gap:,.0f}", paid=gap.paid, gap=gap.gap), True
        )


def gap_warnings(gaps: Mapping[str, FundingGap]) -> Iterator[str]:
    for label, gap in gaps.items():
        if not gap.binds:
            continue
        sentences = [
            tr(
                '"{label}" is cut from {by_the_rates:,.0f} to {paid:,.0f} EUR, to stay within the funding gap.',
                label=label,
                by_the_rates=gap.by_the_rates,
                paid=gap.paid,
            )
        ]
        if gap.given is None:
            sentences.append(tr("That gap is an estimate, and follows the heat price."))
        if gap.full_aid_price is not None:
            sentences.append(tr("All aid is paid up to {price:.2f} ct/kWh.", price=100 * gap.full_aid_price))
        if gap.given is None and gap.paid:
            sentences += [tr(AID_FOLLOWS_COST), tr("Compare scenarios by the funding gap.")]
        yield " ".join(sentences)


def costly_conditions(study: Study, limits: Mapping[str, LimitUse], gaps: Mapping[str, FundingGap]) -> Iterator[str]:
    """A row's conditions hold in full, however little the gap leaves of its aid."""
    for label in (label for label, gap in gaps.items() if gap.binds):
        own = (limit for limit in study.limits if owner_of(limit.funding or "") == label)
        if binding := dict.fromkeys(limit.condition for limit in own if limits[limit.label].binds):
            yield tr(
                'The funding gap cuts the aid of "{label}", while its conditions bind the design: {conditions}. The '
                "project may do better without this row. Try a scenario in which it is switched off.",
                label=label,
                conditions="; ".join(binding),
            )


def _limit_check(limit: Limit, use: LimitUse) -> Check:
    digits = "z.1%" if limit.is_share else "z.2f"  # z: the solver's noise shall not show as a negative zero
    value = written(use.value, digits)
    required = tr("at least {value}", value=value) if use.at_least else tr("at most {value}", value=value)
    reached = tr("not built") if use.reached is None else written(round(use.reached, 9), digits)
    return Check(limit.condition[0].upper() + limit.condition[1:], required, reached, use.holds)


def reservations(scheme: Scheme, checks: Iterable[Check]) -> list[str]:
    found = []
    for check in (check for check in checks if check.met is None):
        if check.required:
            found.append(tr("Not checked: {condition} ({required})", condition=check.name, required=check.required))
        else:
            found.append(tr("Not checked: {condition}", condition=check.name))
    for figure in scheme.figures:
        if figure.standing is Standing.NOT_APPLIED:
            found.append(tr("Not applied: {figure} ({value})", figure=tr(figure.title), value=shown(figure)))
    return list(dict.fromkeys(found))


def grants_on_upkeep(study: Formulation) -> Iterator[str]:
    for row in (row for row in study.funding if row.is_grant):
        standing = [one for label, one in study.sized_components.items() if label in row.unit and one.is_standing]
        if len(standing) == len(row.unit):  # a row that funds nothing else is named as the workbook is read
            continue
        for component in standing:
            if component.has_annual_cost:
                cause = tr(
                    '"{label}" has a capacity, so its annual_cost is upkeep and gets no grant. If it is new, give '
                    "capex.",
                    label=component.label,
                )
                yield str(row.issue("unit", cause))
