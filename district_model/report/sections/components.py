"""The components of one scenario: their sizes, energy and cost."""

from collections.abc import Sequence

from district_model.components.component import Role
from district_model.core.messages import tr, written
from district_model.core.names import shown_label, word
from district_model.core.years import owner_of
from district_model.report.canvas import HUNDREDTHS, PERCENT, TENTHS, WHOLE, Canvas, Value, or_else, thousands, times
from district_model.report.names import size_unit, type_title
from district_model.report.sections.key_figures import KeyFigure, exchange_figures
from district_model.results.comparison import HeatPumpSupply, by_component, change
from district_model.results.components import ComponentFigures
from district_model.results.result import Result


def write_components(page: Canvas, result: Result) -> None:
    used = [component for component in result.components.values() if component.is_used]
    plants = [component for component in used if component.size is not None]
    _write_plants(page, plants)
    _write_units(page, [plant for plant in plants if plant.count and plant.comes_in_units])
    _write_dimensions(page, result)
    _write_capabilities(page, result)
    _write_energy(page, [component for component in used if component.size is None])
    _write_heat_pump_supply(page, HeatPumpSupply(result))
    _write_idle(page, result)
    if result.optimum:
        _write_control(page, result, result.optimum)


def size_cell(plant: ComponentFigures, *, with_count: bool = False) -> Value:
    """A number all the same: the unit and the count are part of its format."""
    digits = "#,##0.0" if plant.size and plant.size < 100 else "#,##0"
    has_count = with_count and plant.count > 1 and plant.has_equal_units
    count = f'"({plant.count} × {written(plant.unit_size, ",.0f")})  "' if has_count else ""
    return Value(plant.size, f'{count}{digits} "{size_unit(plant)}"')


def _write_plants(page: Canvas, plants: Sequence[ComponentFigures]) -> None:
    page.table(
        tr("Plants and storages"),
        [
            tr("Component"),
            tr("Type"),
            tr("Size"),
            tr("Energy\nMWh/a"),
            tr("Heat\nMWh/a"),
            tr("Full-load hours or cycles"),
            tr("SPF"),
            tr("Investment\nEUR"),
            tr("Own cost\nEUR/a"),
            tr("Energy cost\nEUR/a"),
            tr("Own LCOE\nct/kWh"),
            tr("CO2\nt/a"),
        ],
        map(_plant_row, plants),
        note=tr(
            "A CHP's size and energy are its electricity. Own cost is after funding. Energy cost and CO2 are those of "
            "the fuel and electricity a plant takes. Own LCOE is both costs less export revenue, over the heat and "
            "electricity that stay in the district; for a source or storage, own cost over all it gives."
        ),
    )


def _plant_row(plant: ComponentFigures) -> list[object]:
    return [
        plant.label,
        type_title(plant),
        size_cell(plant),
        Value(plant.energy / 1000, TENTHS),
        Value(plant.heat / 1000, TENTHS),
        plant.full_load_hours,
        Value(plant.spf, HUNDREDTHS),
        plant.investment,
        plant.own_cost,
        plant.energy_cost,
        Value(or_else(times(plant.lcoe, 100), tr("all exported") if plant.energy else tr("not run")), HUNDREDTHS),
        Value(plant.emissions, TENTHS),
    ]


def _write_units(page: Canvas, plants: Sequence[ComponentFigures]) -> None:
    page.table(
        tr("Units as they are sold"),
        [
            tr("Component"),
            tr("Units"),
            tr("Size of each"),
            tr("Efficiency at full load"),
            tr("Electrical efficiency"),
            tr("Starts a year"),
            tr("Running hours of each"),
        ],
        (
            [plant.label, plant.count, plant.unit_size, *plant.efficiencies, plant.starts, plant.running_hours]
            for plant in plants
        ),
        [WHOLE, TENTHS, "0.000", "0.000", WHOLE, WHOLE],
        note=tr(
            "Cost and efficiency are those of the curve at this size. A heat pump's computed COP is shown as its SPF."
        ),
    )


def _write_dimensions(page: Canvas, result: Result) -> None:
    page.table(
        tr("Areas, volumes and fuel"),
        [tr("Component"), tr("Collectors\nm²"), tr("Land\nm²"), tr("Volume\nm³"), tr("Fuel\nt/a")],
        ([label, *own] for label, own in result.dimensions.items()),
        [WHOLE, WHOLE, TENTHS, TENTHS],
    )


def _write_capabilities(page: Canvas, result: Result) -> None:
    page.table(
        tr("What the plants can give"),
        [
            tr("Component"),
            tr("Size"),
            tr("At the peak load\nkW"),
            tr("At its worst\nkW"),
            tr("Cannot run\nh/a"),
            tr("Only preheats\nh/a"),
        ],
        ([label, size_cell(result.components[label]), *own] for label, own in result.capabilities.items()),
        note=tr(
            "After outages, availability, a cold source and defrosting. The worst is among the steps in which it can "
            "run. While a heat pump preheats, another plant lifts the water to the supply temperature."
        ),
    )


def _write_energy(page: Canvas, components: Sequence[ComponentFigures]) -> None:
    page.table(
        tr("Energy bought, passed on, delivered and exported"),
        [
            tr("Component"),
            tr("Type"),
            tr("Carrier"),
            tr("Energy\nMWh/a"),
            tr("Own cost\nEUR/a"),
            tr("Mean price\nct/kWh"),
        ],
        map(_energy_row, components),
        [WHOLE, WHOLE, TENTHS, WHOLE, HUNDREDTHS],
        note=tr(
            "Prices are levelised, and include the CO2 price and all charges. Income is negative. "
            "What customers pay is in the cash flow."
        ),
    )


def _energy_row(component: ComponentFigures) -> list[object]:
    start = [component.label, type_title(component), word(component.carrier), component.energy / 1000]
    if component.row.role is Role.DEMAND:
        return [*start, None, None]
    return [*start, component.own_cost, Value(or_else(times(component.mean_price, 100), tr("not used")), HUNDREDTHS)]


def _write_heat_pump_supply(page: Canvas, supply: HeatPumpSupply) -> None:
    page.table(
        tr("Where the heat pumps' electricity comes from, MWh/a"),
        [tr("Origin"), *supply.heat_pumps, tr("All"), tr("Share")],
        (
            [origin, *thousands(energies), supply.from_origin(origin) / 1000, supply.share(origin)]
            for origin, energies in supply.by_origin.rows.items()
        ),
        [*[TENTHS] * len(supply.heat_pumps), TENTHS, PERCENT],
        total=[tr("Total"), *thousands(supply.by_heat_pump), supply.total / 1000, 1],
    )


def _write_idle(page: Canvas, result: Result) -> None:
    used = {owner_of(one.label) for one in result.components.values() if one.is_used}
    idle = {owner_of(label): one.row for label, one in result.components.items() if owner_of(label) not in used}
    offered = [label for label, row in idle.items() if row.is_extendable]
    unused = [label for label, row in idle.items() if not row.is_extendable and row.role is not Role.DEMAND]
    for heading, labels in ((tr("Offered but not built"), offered), (tr("Available but not used"), unused)):
        if labels:
            page.heading(heading)
            page.text(", ".join(map(shown_label, labels)))


def _write_control(page: Canvas, by_rules: Result, optimum: Result) -> None:
    figures = [
        KeyFigure(tr("Total cost, EUR/a"), WHOLE, lambda result: result.total_cost),
        KeyFigure(tr("CO2, t/a"), TENTHS, lambda result: result.emissions),
        *exchange_figures(),
    ]
    rows = []
    for figure in figures:
        difference = change(figure.number(by_rules), figure.number(optimum))
        rows.append([*figure.row([by_rules, optimum]), Value(difference, figure.format)])
    for label, heat in by_component([by_rules, optimum], lambda component: component.heat).rows.items():
        before, after = thousands(heat)
        rows.append([f"{label}, MWh/a", *(Value(value, TENTHS) for value in (before, after, change(before, after)))])
    page.table(
        tr("The value of smart control"),
        [tr("With the same sizes"), tr("Rules"), tr("Optimum"), tr("Change")],
        rows,
        note=tr(
            "The optimum knows the whole year, runs each plant at any load, and charges the tank from any plant. "
            "No real control can save more."
        ),
    )
