"""What to build and when, and what stands already."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from district_model.core.messages import tr
from district_model.core.years import owner_of
from district_model.network.schema import Part
from district_model.report.canvas import PERCENT, TEXT, WHOLE, Canvas, Chart, Series, Value, component_series
from district_model.report.council.case import Case
from district_model.report.council.drawing import bars_height
from district_model.report.council.fitting import Room
from district_model.report.council.wording import figure, listed, rounded_parts, short
from district_model.results.comparison import SideBySide
from district_model.results.components import ComponentFigures, PlantGroup
from district_model.results.payers import year_bought
from district_model.results.periods import PeriodsResult, by_row, span_of

MOST_STEPS = 3  # of one row's purchases
MOST_YEAR_LABELS = 10


@dataclass(frozen=True)
class Item:
    name: str
    what: str  # its size and its years
    heat: float  # as a share of all that is produced
    investment: float
    since: int | None  # the year in which it is first bought


def write_plants(page: Canvas, case: Case, room: Room) -> None:
    items = _capped([*_plants(case), *_fixed_items(case)], room.rows)
    sums = rounded_parts([item.investment for item in items])
    has_heat = any(item.heat for item in items)
    rows = [[item.name, item.what, _share(item.heat), paid or None] for item, paid in zip(items, sums, strict=True)]
    is_any_new = any(item.since is not None for item in items)
    page.table(
        tr("What to build, and when") if is_any_new else tr("What the supply uses"),
        [
            tr("What"),
            tr("Size and time"),
            tr("Share of the heat") if has_heat else "",
            tr("Investment\nEUR") if any(sums) else "",
        ],
        rows,
        [TEXT, WHOLE, WHOLE],
        total=[tr("Total"), None, None, sum(sums)] if any(sums) else None,
        spans=[7, 2, 2],
        note=tr("The shares are those of all years together.") if case.result.periods and has_heat else "",
    )
    if not room.picture:
        return
    if case.map:
        page.map(replace(case.map, height=room.picture))
    elif isinstance(case.result, PeriodsResult) and has_heat:
        page.charts(_heat_by_year(case.result, room))
    elif len(heating := sorted((item for item in items if item.heat), key=lambda item: -item.heat)) > 1:
        shares = [Series(item.name, [100 * item.heat], is_component=True) for item in heating]
        page.charts(
            Chart("column", tr("Where the heat comes from"), [""], shares, "%", height=bars_height(len(shares), room))
        )


def _share(share: float) -> Value | None:
    return Value(share, "0 %" if 0.005 < share < 0.995 or share == 1 else PERCENT) if share else None


def _capped(items: list[Item], most: int) -> list[Item]:
    """What is bought comes first, in the order of the years. What matters least is added up."""
    whole = sum(item.investment for item in items) or 1
    by_weight = sorted(items, key=lambda item: -max(item.heat, item.investment / whole))
    kept, rest = (by_weight, []) if len(items) <= most else (by_weight[: most - 1], by_weight[most - 1 :])
    kept.sort(key=lambda item: (item.since is None, item.since, -item.investment))
    if rest:
        since = min((item.since for item in rest if item.since is not None), default=None)
        heat, investment = sum(item.heat for item in rest), sum(item.investment for item in rest)
        kept.append(Item(tr("{count} more", count=len(rest)), tr('see "Summary"'), heat, investment, since))
    return kept


def _plants(case: Case) -> Iterator[Item]:
    plants = [one for one in case.result.components.values() if one.plant_group or one.heat > 0 or one.investment]
    heat = sum(max(plant.heat, 0) for plant in plants) or 1
    for plant in plants:
        steps = _purchases(case, plant)
        texts = [tr("{size} in {year}", size=size, year=case.year(year)) for year, size in steps]
        what = listed(texts, MOST_STEPS) if steps else _as_it_is(case, plant)
        yield Item(
            short(plant.label), what, max(plant.heat, 0) / heat, plant.investment, steps[0][0] if steps else None
        )


def _purchases(case: Case, plant: ComponentFigures) -> list[tuple[int, str]]:
    """The years that have passed at each, and its size."""
    result = case.result
    if not isinstance(result, PeriodsResult):
        return [(0, _size(case, plant))] if plant.is_to_build else []
    own = [one for one in result.purchases if one.label == plant.label]
    return [
        (
            result.years.index(one.year),
            _size(case, replace(plant, size=one.size, count=one.count, has_equal_units=True)),
        )
        for one in own
    ]


def _as_it_is(case: Case, plant: ComponentFigures) -> str:
    if plant.plant_group is not PlantGroup.GIVEN:
        return (
            tr("{size} at most, no investment counted", size=_size(case, plant))
            if plant.size
            else tr("no investment counted")
        )
    result = case.result
    spans = [span_of(year) for year in result.operating_years if plant.label in map(owner_of, year.components)]
    since, until, size = spans[0].since, spans[-1].until, _size(case, plant)
    text = (
        tr("{size}, available from {year}", size=size, year=case.year(since))
        if since
        else tr("{size}, stands already", size=size)
    )
    if until == result.study.settings.horizon_years:
        return text
    return tr("{plant}, until {year}", plant=text, year=case.year(until - 1))


def _size(case: Case, plant: ComponentFigures) -> str:
    size, count = plant.size or 0.0, plant.count
    unit = tr("kW of electricity") if plant.type == "chp" else plant.row.size_unit
    is_in_units = count > 1 and plant.has_equal_units
    text = f"{count} × {figure(size / count)} {unit}" if is_in_units else f"{figure(size)} {unit}"
    whole, dimensions = case.result.components[plant.label].size, case.result.dimensions.get(plant.label)
    if dimensions and whole and (amount := dimensions.collector_area or dimensions.volume):
        return f"{text} ({figure(amount * size / whole)} {'m²' if dimensions.collector_area else 'm³'})"
    return text


def _fixed_items(case: Case) -> Iterator[Item]:
    result = case.result
    names = {
        Part.MAINS: tr("Main pipes"),
        Part.SERVICE_LINES: tr("House connections"),
        Part.STATIONS: tr("Substations in the houses"),
    }
    parts = {part.of(label): name for label in result.networks for part, name in names.items()}
    for label, investment in result.investments.items():
        if label in result.components:
            continue
        bought = sorted({year_bought(line) for line in result.ledger if line.owner == label and line.investment})
        first, last = case.year(bought[0]), case.year(bought[-1])
        what = (
            tr("in {year}", year=first) if first == last else tr("in steps, {first} to {last}", first=first, last=last)
        )
        name = parts[label] if label in parts and len(result.networks) == 1 else short(label)
        yield Item(name, what, 0.0, investment, bought[0])


def _heat_by_year(result: PeriodsResult, room: Room) -> Chart:
    heat = SideBySide.of(result.by_year(lambda period: by_row(period, lambda one: one.heat / 1000)))
    years, every = [str(year) for year in result.years], -(-len(result.years) // MOST_YEAR_LABELS)
    series, unit = component_series(heat.rows), tr("1,000 kWh a year")
    return Chart("column", tr("Where the heat comes from"), years, series, unit, every=every, height=room.picture)
