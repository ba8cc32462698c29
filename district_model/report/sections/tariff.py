"""The tariff that breaks even, and the weights of its price clause."""

from district_model.core.messages import N_, tr
from district_model.report.canvas import HUNDREDTHS, PERCENT, Canvas
from district_model.results.price_clause import Index
from district_model.results.result import Result
from district_model.results.tariff import Tariff, count_of_customers

INDICES = {
    Index.FIXED: N_("Fixed: capital, less grants and fees"),
    Index.INVESTMENT_GOODS: N_("Investment goods: upkeep"),
    Index.WAGES: N_("Wages: staff and operation"),
    Index.GRID_FEES: N_("Grid fees: peak and standing charges"),
    Index.CO2_PRICE: N_("CO2 price"),
    Index.HEAT_MARKET: N_("Heat market"),
}


def write_tariff(page: Canvas, result: Result) -> None:
    if result.break_even_tariff:
        _write_prices(page, result, result.break_even_tariff)
        _write_clause(page, result)


def _write_prices(page: Canvas, result: Result, even: Tariff) -> None:
    settings, is_priced = result.study.settings, result.business_case.has_prices
    names = [
        tr("Base price, EUR/a for each customer"),
        tr("Capacity price, EUR/kW/a"),
        tr("Energy price, ct/kWh"),
        tr("Connection fee, EUR once"),
    ]
    demands = result.study.customers("heat")
    customers = count_of_customers(result.study, demands)

    def for_each_customer(price: float, column: str) -> float | str:
        is_unknown = not customers and any(getattr(demand, column) for demand in demands)
        return tr("customers not given") if is_unknown else price

    columns = []
    for tariff in (even, result.tariff) if is_priced else (even,):
        base = tariff.base_price if tariff is even else for_each_customer(tariff.base_price, "base_fee")
        fee = for_each_customer(tariff.connection_fee, "connection_fee")
        net = [base, tariff.capacity_price, 100 * tariff.energy_price, fee]
        columns += [net, [price if isinstance(price, str) else price * (1 + settings.vat_rate) for price in net]]
    header = [tr("Price in the first year"), tr("Breaks even, net"), tr("Breaks even, with VAT")]
    header += [tr("In the workbook, net"), tr("In the workbook, with VAT")] if is_priced else []
    notes = [
        tr(
            "At these prices the net present value is zero, at {interest:g} % interest and before tax. They rise by "
            "{rise:g} % a year, and VAT is {vat:g} %. The energy price covers what goes by the kWh, less revenue and "
            "operating aid. The base price covers the yearly items of the sheet costs. The capacity price covers "
            "capital, upkeep and peak charges, less grants and connection fees.",
            interest=100 * settings.interest_rate,
            rise=100 * settings.heat_escalation,
            vat=100 * settings.vat_rate,
        )
    ]
    if customers:
        notes.append(tr("There are {count:,g} customers when all are connected.", count=customers))
    if not even.base_price and result.business_case.yearly_items:
        notes.append(tr("The number of customers is not known, so the capacity price covers the yearly items too."))
    if any(demand.connected_load is None for demand in result.study.customers("heat")):
        notes.append(tr("The kW are the demand's own peak. Contracts add up to more, so give its connected_load."))
    if any(gap.binds for gap in result.gaps.values()):
        notes.append(
            tr("The aid is what the funding gap leaves at the workbook's prices. Lower prices would earn more of it.")
        )
    page.table(
        tr("The tariff that breaks even"),
        header,
        zip(names, *columns, strict=True),
        HUNDREDTHS,
        spans=2,
        note=" ".join(notes),
    )


def _write_clause(page: Canvas, result: Result) -> None:
    clause = result.price_clause
    rows = [[label, None, weight] for label, weight in clause.sources.items()]
    rows += [
        [tr(name), clause.standing.get(index), clause.energy.get(index)]
        for index, name in INDICES.items()
        if index in clause.standing or index in clause.energy
    ]
    page.table(
        tr("Weights for a price clause"),
        [tr("Index"), tr("Base and capacity price"), tr("Energy price")],
        rows,
        PERCENT,
        total=[tr("Total"), sum(clause.standing.values()), sum(clause.energy.values()) + sum(clause.sources.values())],
        spans=2,
        note=tr(
            "Each price is P0 · (fixed + Σ weight · index / its first value). The weights are the shares of the costs' "
            "present values, and that of the heat market is the setting market_weight. Fuel and bought energy make up "
            "{share:.0%} of the energy price's clause. This is no legal advice.",
            share=sum(clause.sources.values()),
        ),
    )
    if result.study.settings.market_weight in (0, 1):
        page.text(
            tr(
                "A clause must follow both the costs and the heat market (AVBFernwärmeV § 24 (4)). Give a "
                "market_weight between 0 and 1."
            ),
            alert=True,
        )
