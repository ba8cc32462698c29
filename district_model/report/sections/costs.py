"""The money, the CO2 and the limits of one scenario."""

from district_model.core.citation import paragraph_text
from district_model.core.messages import N_, tr
from district_model.funding.law import Standing
from district_model.report.canvas import HUNDREDTHS, TENTHS, WHOLE, Canvas, Value, or_else, times
from district_model.report.names import COST_KINDS
from district_model.report.sections.bills import write_bills
from district_model.report.sections.path import each_period
from district_model.results.allocation import AllocationMethod
from district_model.results.limits import LimitUse
from district_model.results.result import Result
from district_model.study.study import Study

METHODS = {
    AllocationMethod.ENERGY: N_("Energy"),
    AllocationMethod.FINNISH: N_("Finnish"),
    AllocationMethod.CARNOT: N_("Carnot"),
    AllocationMethod.CREDIT: N_("Credit"),
}


def write_costs(page: Canvas, result: Result) -> None:
    _write_ledger(page, result)
    for period in each_period(page, result):
        _write_year(page, period)


def _write_year(page: Canvas, result: Result) -> None:
    write_bills(page, result)
    if "heat" in result.delivered:
        _write_allocation(page, result)
    page.table(
        tr("Limits"),
        [tr("Limit"), tr("Type"), tr("Value"), tr("Reached"), tr("Binds"), tr("Shadow price"), tr("Its unit")],
        (_limit_row(use, result.study, has_prices=result.has_shadow_prices) for use in result.limits.values()),
        spans=[3, 1, 1, 1, 1, 4],
        note=tr(
            "The shadow price is what the total cost would fall if the limit were eased a little. "
            "For a CO2 cap it is the cost of abating the last tonne, on top of the CO2 price. "
            "It holds for the same numbers of units, switched on and off at the same times. "
            "It may be far too high where a tighter limit could not be met at all, as with a share of 100 %."
        ),
    )


def _write_ledger(page: Canvas, result: Result) -> None:
    totals, of_lcoe = result.totals, result.lcoe_by_kind
    kinds = {kind: tr(COST_KINDS[kind]) for kind in totals.cost_by_kind}
    page.table(
        tr("Cost and CO2 by kind"),
        [tr("Kind"), tr("Cost\nEUR/a"), tr("Of the LCOE\nct/kWh"), tr("CO2\nt/a")],
        (
            [name, totals.cost_by_kind[kind], times(of_lcoe.get(kind), 100), totals.emissions_by_kind[kind]]
            for kind, name in kinds.items()
        ),
        [WHOLE, HUNDREDTHS, TENTHS],
        total=[tr("Total"), result.total_cost, times(result.lcoe, 100), result.emissions],
    )
    page.table(
        tr("The ledger, EUR/a"),
        [tr("Component"), *kinds.values(), tr("Total")],
        (
            [owner, *(totals.cost_by_owner_and_kind.get((owner, kind), 0.0) for kind in kinds), cost]
            for owner, cost in totals.cost_by_owner.items()
        ),
        total=[tr("Total"), *totals.cost_by_kind.values(), result.total_cost],
    )
    page.table(
        tr("CO2 by source"),
        [tr("Source"), tr("CO2\nt/a")],
        ([owner, tonnes] for owner, tonnes in totals.emissions_by_owner.items() if tonnes),
        TENTHS,
        total=[tr("Total"), result.emissions],
    )


def _write_allocation(page: Canvas, result: Result) -> None:
    allocation = result.allocation
    if allocation.chps:
        methods = list(METHODS)
        header = [tr("Method of splitting a CHP"), *map(tr, METHODS.values())]
    else:  # all methods agree
        methods, header = [AllocationMethod.ENERGY], [tr("Item"), tr("Value")]
    rows: list[list[object]] = []
    for chp in allocation.chps:
        splits = [allocation.split(chp, method, result.components[chp.label].emissions) for method in methods]
        rows.append([tr("{label}: heat, t/a", label=chp.label), *(split.heat for split in splits)])
        rows.append([tr("{label}: electricity, t/a", label=chp.label), *(split.electricity for split in splits)])
    grams = (times(allocation.emission_factor(method), 1000) for method in methods)
    factors = [allocation.primary_energy_factor(method) for method in methods]
    floored = [result.primary_energy_floor.applied_to(factor) for factor in factors]
    rows.append([tr("Heat delivered, g CO2/kWh"), *grams])
    for name, values in ((tr("Its primary energy factor"), factors), (tr("The same with the legal floor"), floored)):
        rows.append([name, *(Value(or_else(value, tr("not known")), "0.00") for value in values)])
    page.table(tr("CO2 and primary energy of the heat"), header, rows, TENTHS, note=_allocation_note(result))


def _allocation_note(result: Result) -> str:
    settings = result.study.settings
    if missing := result.allocation.without_primary_energy_factor:
        note = tr("For the primary energy factor, give primary_energy_factor for {labels}.", labels=", ".join(missing))
    else:
        note = _floor_note(result)
    if not result.allocation.chps:
        return note
    assumptions = tr(
        "Carnot: heat at {network:g} °C against {ambient:g} °C. Credit: {emissions:g} kg/kWh and a factor of "
        "{primary_energy:g} for the electricity displaced.",
        network=settings.network_temperature,
        ambient=settings.ambient_temperature,
        emissions=settings.displaced_emission_factor,
        primary_energy=settings.displaced_primary_energy_factor,
    )
    return f"{note} {assumptions}"


def _floor_note(result: Result) -> str:
    floor = result.primary_energy_floor
    sentences = [
        tr(
            "The legal floor is {floor:.3f}: {base:g}, less {per_point:g} for each of {points:.1f} percentage points "
            "of renewable or waste heat (GEG or GModG, {paragraph}).",
            floor=floor.value,
            base=floor.base.value,
            per_point=floor.per_point.value,
            points=100 * floor.renewable_share,
            paragraph=paragraph_text(floor.base.paragraph),
        )
    ]
    if result.study.settings.commissioning is None:
        sentences.append(
            tr("The settings give no commissioning, so the rule until {year} is taken.", year=floor.base.until.year)
        )
    if floor.base.standing is Standing.SECONDARY:
        sentences.append(
            tr(
                "The rule from {year} rests on one secondary source, by which a CHP also loses its credit for "
                "electricity. Confirm it before you use the factor.",
                year=floor.base.since.year,
            )
        )
    return " ".join(sentences)


def _limit_row(use: LimitUse, study: Study, *, has_prices: bool) -> list[object]:
    measure, kind = use.measure, tr(use.type)
    price = use.shadow_price * measure.price_step if has_prices or not use.binds else tr("not known")
    return [
        next((limit.shown_label for limit in study.limits if limit.label == use.label), use.label),
        tr("{type}, at least", type=kind) if use.at_least else tr("{type}, at most", type=kind),
        Value(use.value, measure.number_format),
        Value(or_else(use.reached, tr("does not apply")), measure.number_format),
        tr("yes") if use.binds else tr("no"),
        Value(price, HUNDREDTHS),
        tr(measure.price_unit),
    ]
