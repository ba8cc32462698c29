"""A heat network: whether it pays, its maps, its bill of quantities and its pressure."""

from collections.abc import Iterator

import numpy as np

from district_model.core.messages import N_, quoted, tr, written
from district_model.inputs.catalogue.listing import CREDITS
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.network.schema import Part
from district_model.report.canvas import HUNDREDTHS, PERCENT, TENTHS, TEXT, WHOLE, Canvas, Chart, Series, Value, or_else
from district_model.report.maps import density_map, layout_map
from district_model.results.networks import NetworkResult
from district_model.results.result import Result

TERRAINS = {"unpaved": N_("unpaved"), "partly_paved": N_("partly paved"), "paved": N_("paved")}
ALL_JOIN = N_(
    'The network "{label}" connects {connected:,} of {count:,} buildings with {km:,.2f} km of trench, for '
    "{investment:,.0f} EUR before grants."
)
SOME_JOIN = N_(
    'The network "{label}" reaches {on_route:,} of {count:,} buildings, of which {connected:,} join. It has '
    "{km:,.2f} km of trench, for {investment:,.0f} EUR before grants."
)
SUPPLY, RETURN = "#C8452F", "#2F7EC7"


def network_sentence(network: NetworkResult) -> str:
    if not network.on_route:
        return tr(
            'The network "{label}" connects none of {count:,} buildings.', label=network.label, count=network.buildings
        )
    return tr(
        ALL_JOIN if network.connected == network.on_route else SOME_JOIN,
        label=network.label,
        on_route=network.on_route,
        connected=network.connected,
        count=network.buildings,
        km=network.route_length / 1000,
        investment=network.investment,
    )


def saving_sentence(result: Result) -> str:
    if (saving := result.network_saving) is None:
        return tr("No design was found for the other demands alone, so there is no comparison with no network.")
    if not any(network.on_route for network in result.networks.values()):
        return tr("Every building keeps its own heating. A warning says why.")
    if saving >= 0:
        return tr("The district pays {saving:,.0f} EUR/a less than with no network at all.", saving=saving)
    return tr("The district pays {loss:,.0f} EUR/a more than with no network at all.", loss=-saving)


def write_networks(page: Canvas, result: Result) -> None:
    for network in result.networks.values():
        page.text(network_sentence(network), bold=True)
    page.text(saving_sentence(result), bold=True, alert=(result.network_saving or 0) < 0)
    for network in result.networks.values():
        page.map(layout_map(network))
    _write_comparison(page, result)
    for network in result.networks.values():
        if network.on_route:
            _write_figures(page, network)
            _write_quantities(page, network)
            _write_pressure(page, network)
        page.heading(tr("{label}: what is assumed", label=network.label))
        for sentence in _assumptions(network):
            page.text(sentence)
        page.map(density_map(network))


def _write_comparison(page: Canvas, result: Result) -> None:
    networks, without = result.networks.values(), result.cost_without_networks
    own = sum(network.own_heating_of_all for network in networks)
    left = own - sum(network.own_heating_replaced for network in networks)
    note = tr(
        "All is levelised, after funding and without VAT. Own heating is that of the buildings which could join, also "
        "in the years before they do. What customers pay to the network is in neither column."
    )
    if result.study.has_other_customers:
        note += " " + tr("The other demands count in both, and so do the rows of the sheet costs without part_of.")
    page.table(
        tr("With the network, and with none"),
        [tr("Cost"), tr("With the network\nEUR/a"), tr("With no network\nEUR/a")],
        [
            [tr("Plants, energy, pipes and stations"), result.total_cost, or_else(without, tr("not known"))],
            [tr("Own heating of the buildings"), left, own],
        ],
        total=[tr("Total"), result.total_cost + left, None if without is None else without + own],
        spans=2,
        note=note,
    )


def _write_figures(page: Canvas, network: NetworkResult) -> None:
    design, prices = network.design, network.plan.prices
    is_capped = prices and np.isfinite(prices.most_heat)
    own = network.own_heating[design.on_route].sum() / design.heat
    rows = [
        (tr("Buildings with a demand"), network.buildings, WHOLE),
        (tr("Buildings on the route"), network.on_route, WHOLE),
        (tr("Buildings that join"), network.connected, WHOLE),
        (tr("Trench with service lines, m"), network.route_length, WHOLE),
        (tr("Trench of the mains, m"), network.mains_length, WHOLE),
        (tr("Longest service line, m"), float(design.length[design.is_service].max()), WHOLE),
        (tr("Heat delivered, MWh/a"), network.heat / 1000, WHOLE),
        (tr("Heat for each metre of trench, MWh/a"), network.heat / 1000 / network.route_length, HUNDREDTHS),
        (tr("Losses, MWh/a"), network.losses / 1000, WHOLE),
        (tr("Losses, of the heat fed in"), network.losses / (network.heat + network.losses or 1), PERCENT),
        (tr("Design load at the plant, kW"), design.plant_load, WHOLE),
        (tr("Head of the pump, bar"), design.head, HUNDREDTHS),
        (tr("Electricity of the pump, MWh/a"), network.pump_energy / 1000, TENTHS),
        (tr("Investment before grants, EUR"), network.investment, WHOLE),
        (tr("Cost of one more kWh of heat, ct"), prices and 100 * prices.heat, HUNDREDTHS),
        (tr("Own heating on the route, ct/kWh"), float(100 * own), HUNDREDTHS),
        (tr("Most heat at that cost, MWh/a"), network.heat / 1000 if is_capped else None, WHOLE),
        (tr("Optimality gap of the layout"), network.gap, PERCENT),
    ]
    page.table(
        tr("{label}: figures", label=network.label),
        [tr("Figure"), tr("Value")],
        ([name, Value(value, digits)] for name, value, digits in rows if value is not None),
        spans=2,
        note=tr(
            "They are those of the year in which the most buildings have joined. No layout is cheaper by more than "
            "the gap, at this cost of heat. That is proved, and the true distance is usually far smaller."
        ),
    )


def _write_quantities(page: Canvas, network: NetworkResult) -> None:
    design, rows = network.design, list[list[object]]()
    share, year = design.share(network.rate), network.plan.annual_loss / 1000
    kinds = (
        (tr("Main"), ~design.is_service & ~design.is_existing),
        (tr("Main that lies already"), design.is_existing),
        (tr("Service line"), design.is_service),
    )
    for name, of_kind in kinds:
        for dn, lines in np.unique(np.column_stack([design.dn, design.lines])[of_kind], axis=0).tolist():
            own = share * (of_kind & (design.dn == dn) & (design.lines == lines))
            metres, cost = float(design.length @ own), float(design.cost @ own)
            size = _size(dn, lines)
            rows += (
                [[name, size, metres, cost / metres, cost, float(design.w_per_kelvin @ own) * year]] if metres else []
            )
    stations = network.rate * design.investments[Part.STATIONS]
    rows.append(
        [
            tr("Stations"),
            f"{written(network.connected, ',')} ×",
            None,
            stations / (network.rate * network.on_route or 1),
            stations,
            None,
        ]
    )
    total = float(design.cost @ share) + stations
    page.table(
        tr("{label}: bill of quantities", label=network.label),
        [
            tr("Item"),
            tr("Size"),
            tr("Trench\nm"),
            tr("Price\nEUR/m or each"),
            tr("Investment\nEUR"),
            tr("Losses\nMWh/a"),
        ],
        rows,
        [TEXT, WHOLE, WHOLE, WHOLE, TENTHS],
        total=[tr("Total"), None, network.route_length, None, total, network.losses / 1000],
        spans=[1, 1, 2, 2, 1],
        note=tr(
            "A trench holds supply and return. Prices are those of {year}, without VAT. What is bought later costs "
            "more by capital_escalation.",
            year=catalogue_year(network.study.settings),
        ),
    )


def _write_pressure(page: Canvas, network: NetworkResult) -> None:
    design, path = network.design, network.design.worst_path
    pipes = np.searchsorted(design.nodes, path[1:])
    is_last = np.append(np.diff(design.dn[pipes] * design.lines[pipes] + 0.5 * design.is_service[pipes]) != 0, True)
    firsts, lasts = pipes[np.roll(is_last, 1)], path[1:][is_last]
    site = network.plan.site
    building = site.buildings.ids[site.graph.buildings[path[-1] - 1]]
    ends = np.append(path[0], lasts)
    loss = design.pressure_loss[ends]
    page.charts(
        Chart(
            "scatter",
            tr("{label}: pressure on the worst path, to the building {id}", label=network.label, id=building),
            design.distance[ends].tolist(),
            [Series(tr("Supply"), design.head - loss, SUPPLY), Series(tr("Return"), loss, RETURN)],
            tr("bar above the return at the plant"),
            axis_name=tr("m from the plant"),
        )
    )
    page.table(
        tr("{label}: the worst path", label=network.label),
        [
            tr("Pipe"),
            tr("Ends at\nm"),
            tr("Load\nkW"),
            tr("Velocity\nm/s"),
            tr("Gradient\nPa/m"),
            tr("Difference\nbar"),
        ],
        (
            [
                _size(design.dn[pipe], design.lines[pipe]),
                *map(float, (design.distance[end], design.design_load[pipe], design.velocity[pipe])),
                *map(float, (design.gradient[pipe], design.head - 2 * design.pressure_loss[end])),
            ]
            for pipe, end in zip(firsts, lasts, strict=True)
        ),
        [WHOLE, WHOLE, HUNDREDTHS, WHOLE, HUNDREDTHS],
        note=tr(
            "Load, velocity and gradient are those at the start of each stretch, at the design load. The difference "
            "is that between supply and return at its end. The height of the terrain is not counted."
        ),
    )


def _size(dn: int, lines: int) -> str:
    return f"DN {dn}" if lines == 1 else f"{lines} × DN {dn}"


def _assumptions(network: NetworkResult) -> Iterator[str]:
    plan, row, study = network.plan, network.plan.row, network.study
    if plan.site.estimate:
        yield plan.site.estimate
    if plan.weather_region:
        yield tr(
            "The load follows the BDEW profiles in the test reference year of region {region}, in which the map lies.",
            region=plan.weather_region,
        )
    yield tr(
        "The pipes are sized at {supply:.0f} and {back:.0f} °C, for at most {gradient:g} Pa/m and {velocity:g} m/s.",
        supply=plan.water.supply_c,
        back=plan.water.return_c,
        gradient=row.max_gradient,
        velocity=row.max_velocity,
    )
    if not study.pipe_sizes:
        yield tr(
            "The prices of the pipes are national means for {terrain} ground, and are uncertain by 40 %.",
            terrain=tr(TERRAINS[row.terrain]),
        )
    if not study.pipe_sizes or row.station_cost is None:
        yield tr("Built-in prices are from {source}.", source=CREDITS["KWW 2024"])
    yield _own_heating(network)
    if not plan.pump_bus:
        yield tr(
            "No electricity is bought on any bus, so the pump pays {cents:g} ct/kWh and its CO2 is not counted.",
            cents=100 * row.power_price,
        )
    yield tr(
        "The pump station and the planning count only if they are on the sheet costs. The losses in the stations and "
        "the CO2 of own heating are left out. Lengths are measured in EPSG:{code}, and north is at the top.",
        code=plan.site.epsg,
    )


def _own_heating(network: NetworkResult) -> str:
    plan, row = network.plan, network.plan.row
    if row.alternative_cost is not None:
        return tr("A building's own heating costs {cents:g} ct/kWh, as typed.", cents=100 * row.alternative_cost)
    if any(not one.is_network for one in network.study.house_heating):
        return tr(
            "Each building would take the cheapest of {labels}, with the base rate of its grant.",
            labels=", ".join(quoted(one.label) for one in plan.own_heatings),
        )
    return tr(
        "Each building would take the catalogue's air heat pump at {cents:g} ct/kWh of electricity, with the base rate "
        "of the BEG where that is known for {day}. New radiators are not counted. For other figures, give "
        "alternative_cost or rows of house_heating.",
        cents=100 * row.power_price,
        day=plan.own_heatings[0].application,
    )
