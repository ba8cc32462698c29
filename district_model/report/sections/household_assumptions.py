"""What the households' costs rest on: the buildings, the prices, the catalogue and the law."""

from collections.abc import Iterator, Mapping

from district_model.core.messages import tr, written
from district_model.core.names import word
from district_model.economics.prices import co2_price_by_year, yearly_rise
from district_model.funding.beg_terms import HeatingKind, why_not_on
from district_model.funding.law import Standing
from district_model.inputs.catalogue.price_index import catalogue_year
from district_model.inputs.house_heating import PLANT_FIGURES, HouseHeating
from district_model.profiles.buildings import Building
from district_model.profiles.household import DWELLING_AREA, DWELLING_HEAT, FEWEST_FLATS, FULL_LOAD_HOURS
from district_model.report.canvas import HUNDREDTHS, PERCENT, TENTHS, TEXT, WHOLE, Canvas
from district_model.report.sections.funding import law_cells
from district_model.results.households.comparison import Household
from district_model.results.households.costing import HouseholdCost
from district_model.study.study import Study

Households = Mapping[str, Household]


def option_name(label: str, cost: HouseholdCost) -> str:
    """The network without a substation has no row, and so no label of the planner's."""
    return label if cost.figures else tr("network")


def write_assumptions(page: Canvas, study: Study, found: Households, detailed: Households) -> None:
    _write_buildings(page, found)
    _write_prices(page, study)
    _write_plants(page, study, detailed)
    page.table(
        tr("Where the plants' figures come from"),
        [tr("Heating"), tr("Technology"), tr("Source")],
        ([row.label, word(row.technology or ""), _sources(row)] for row in study.house_heating),
        TEXT,
        spans=[3, 8],
        note=tr("What a technology comes without is in the cost only if you give it as extra_investment."),
    )
    _write_law(page, study, found)


def _write_buildings(page: Canvas, found: Households) -> None:
    def row(name: str, building: Building) -> list[object]:
        house = building.house
        assumed = ", ".join(word(column) for column in ("heat_load", "dwellings") if not building.states(column))
        return [name, building.count, house.heat, house.heat_load, house.dwellings, assumed or None, _owner(building)]

    buildings, notes = [household.building for household in found.values()], []
    if any(building.heat_load is None for building in buildings):
        notes.append(tr("An assumed heat load is the year's heat over {hours:,} h.", hours=FULL_LOAD_HOURS))
    if any(building.dwellings is None for building in buildings):
        text = tr(
            "A house is assumed to have one dwelling, and a building of trade none. A block has one for each "
            "{area} m², or else for each {heat:,} kWh/a, and at least {fewest}.",
            area=DWELLING_AREA,
            heat=DWELLING_HEAT,
            fewest=FEWEST_FLATS,
        )
        notes.append(text)
    page.table(
        tr("Assumptions: the buildings"),
        [
            tr("Building"),
            tr("Count"),
            tr("Heat\nkWh/a"),
            tr("Heat load\nkW"),
            tr("Dwellings"),
            tr("Assumed"),
            tr("For the BEG"),
        ],
        (row(name, household.building) for name, household in found.items()),
        [WHOLE, WHOLE, TENTHS, WHOLE, TEXT, TEXT],
        spans=[1, 1, 1, 1, 2, 5],
        note=" ".join(notes),
    )


def _owner(building: Building) -> str:
    if not building.house.dwellings:
        return tr("No dwellings, so no BEG is counted")
    facts = [tr("The owner lives there") if building.owner_occupied else tr("Let, so no personal bonus")]
    if owner := building.house.owner:
        facts += [tr("scraps an old heating")] if owner.old_heating else []
        facts += [] if owner.income is None else [tr("income {income:,.0f} EUR/a", income=owner.income)]
        facts += [tr("has a child")] if owner.has_child else []
    facts += [tr("built in {year}", year=building.year_built)] if building.year_built else []
    return "; ".join(facts)


def _write_prices(page: Canvas, study: Study) -> None:
    co2 = co2_price_by_year(study.settings)
    page.table(
        tr("Assumptions: prices without VAT, and grants"),
        [
            tr("Heating"),
            tr("Price\nct/kWh"),
            tr("Standing\nEUR/a"),
            tr("Yearly rise"),
            tr("Priced CO2\ng/kWh"),
            tr("Extra investment\nEUR"),
            tr("Grant"),
        ],
        (
            [
                row.label,
                None if row.price is None else 100 * row.price,
                None if row.is_network else row.standing_charge,
                yearly_rise(study.settings, row.carrier, row.escalation),
                1000 * row.priced_co2,
                row.extra_investment,
                _grant(row, study),
            ]
            for row in study.house_heating
        ),
        [HUNDREDTHS, WHOLE, PERCENT, WHOLE, WHOLE, TEXT],
        spans=[1, 1, 1, 1, 1, 6],
        note=tr(
            "A fuel's price is on its lower heating value and without CO2. The CO2 price comes on top: {first:,.0f} "
            "EUR/t in the first year and {last:,.0f} in the last. The network's price includes its own. Replacements "
            "get no grant.",
            first=co2[0],
            last=co2[-1],
        ),
    )
    if not any(row.is_network for row in study.house_heating):
        page.note(
            tr(
                "On the network, the household buys no plant. If it pays for its substation, add a row with the "
                "technology substation."
            )
        )


def _grant(row: HouseHeating, study: Study) -> str:
    if row.grant_rate is not None:
        return tr("Your own rate, on the whole investment.")
    day = row.day_of_application(study.settings)
    if not row.claims_the_beg or day is None:
        return tr("The BEG does not fund it.")
    if why_not_on(day):
        return tr("None, since the BEG is not known for {day}.", day=day)
    if row.application:
        return tr("BEG, applied for on {day}.", day=day)
    return tr("BEG, as if applied for on the day of commissioning, {day}.", day=day)


def _write_plants(page: Canvas, study: Study, detailed: Households) -> None:
    def rows() -> Iterator[list[object]]:
        for name, household in detailed.items():
            load = household.building.house.heat_load
            for row in study.house_heating:
                figures = household.options[row.label].figures
                capex = figures["capex"] + figures["fixed_capex"] / load
                upkeep = figures["upkeep"] + figures["maintenance"] * capex
                own = [load, capex, upkeep, figures["efficiency"], figures["lifetime"]]
                yield [name, row.label, *own, _beyond_the_source(row, load)]

    page.table(
        tr("Assumptions: the plants in {year}, without VAT", year=catalogue_year(study.settings)),
        [
            tr("Building"),
            tr("Heating"),
            tr("Size\nkW"),
            tr("Capex\nEUR/kW"),
            tr("Upkeep\nEUR/kW/a"),
            tr("Efficiency"),
            tr("Lifetime\na"),
            tr("Remark"),
        ],
        rows(),
        [TEXT, TENTHS, WHOLE, TENTHS, HUNDREDTHS, WHOLE, TEXT],
        spans=[2, 1, 1, 1, 1, 1, 4],
    )


def _beyond_the_source(row: HouseHeating, size: float) -> str | None:
    cited = row.citation("capex")
    if not (cited and cited.sizes) or cited.sizes[0] <= size <= cited.sizes[-1]:
        return None
    sizes = " – ".join(dict.fromkeys(written(end, ",.0f") for end in (cited.sizes[0], cited.sizes[-1])))
    return tr("The source has costs for {sizes} kW.", sizes=sizes)


def _sources(row: HouseHeating) -> str:
    lines = [f"{tr(row.description)}."] if row.description else []
    for cited in row.citations:
        spread = f"±{written(cited.uncertainty, '.0%')}" if cited.uncertainty else ""
        source = ", ".join(filter(None, (cited.reference, spread)))
        lines.append(f"{word(cited.column)}: {source}. {cited.comment}".strip())
    lines += [f"{word(name)}: {tr('typed')}." for name in PLANT_FIGURES if row.states(name)]
    return "\n".join(lines)


def _write_law(page: Canvas, study: Study, found: Households) -> None:
    costs = (cost for household in found.values() for cost in household.options.values())
    used = [figure for cost in costs for figure in cost.grant_terms.figures.values()]
    used += [row.legal_co2 for row in study.house_heating if row.legal_co2]
    figures = sorted({(f.title, f.since): f for f in used}.values(), key=lambda f: (f.paragraph or "~", f.title))
    notes = [tr("Statute: read in its wording. Secondary: read only in another source. This is no legal advice.")]
    if any("eu_bonus" in cost.grant_terms.figures for one in found.values() for cost in one.options.values()):
        notes.append(tr("A heat pump counts as made in the EU unless its row says no under made_in_eu."))
    has_old_heating = any(one.building.owner_occupied and one.building.old_heating for one in found.values())
    if has_old_heating and any(row.claims_the_beg and row.kind is HeatingKind.BIOMASS for row in study.house_heating):
        notes.append(tr("A biomass boiler alone gets no bonus for scrapping an old heating."))
    page.table(
        tr("Figures of the law"),
        [tr("Figure"), tr("Value"), tr("Paragraph"), tr("Verification"), tr("Checked")],
        map(law_cells, figures),
        TEXT,
        spans=[7, 2, 1, 1],
        note=" ".join(notes),
    )
    if any(figure.standing is Standing.SECONDARY for figure in figures):
        page.text(
            tr("Some of these figures rest on secondary sources. Confirm them before you present them."), alert=True
        )
