"""A table with weather in it -> the hours of a calendar year. It serves for the quantities that it has."""

import re
from dataclasses import dataclass, fields, replace

import numpy as np

from district_model.core.issues import InputError
from district_model.core.language import LANGUAGES, cached_by_language
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.core.timeline import HOUR, FloatArray, Timeline
from district_model.inputs.series.align import aligned
from district_model.inputs.series.table import Table
from district_model.profiles.solar import diffuse_part
from district_model.profiles.weather import Site, Weather

UNITS = {"temperature": "°C", "wind_speed": "m/s", "irradiance": "W/m²", "diffuse": "W/m²"}
MIDDLE_OF_GERMANY = Site(51.2, 10.4)


@dataclass(frozen=True, eq=False, kw_only=True)
class WeatherTable(Table):
    """Its columns are named after their quantities."""

    site: Site
    is_typical: bool


@cached_by_language(maxsize=16)
def as_weather(table: Table) -> WeatherTable:
    """By its publisher's names for the quantities, or else by ours. Raises ValueError if it has none."""
    if isinstance(table, WeatherTable):
        return table
    names = {quantity: _title_of(quantity, table) for quantity in UNITS}
    names |= dict(table.publisher.weather if table.publisher else {})
    found = {key: c for key, name in names.items() for c in table.columns if re.fullmatch(name, c.name, re.IGNORECASE)}
    if not found or table.timeline is None:
        raise ValueError(
            tr(
                "{file} is no weather file of a known publisher, and has no stamped column named temperature, "
                "wind_speed or irradiance. For one series, use the type file.",
                file=table.name,
            )
        )
    notes = list(table.notes)
    if table.timeline.step > HOUR:  # the sun's course needs hours
        found = {key: column for key, column in found.items() if key in ("temperature", "wind_speed")}
        notes.append(tr("its steps of {hours:g} h are held over each hour.", hours=table.timeline.step_hours))
    if table.site is None and "irradiance" in found:
        notes.append(tr("it states no place, so the sun stands as over the middle of Germany."))
    columns = [replace(column, name=key) for key, column in found.items()]
    own = {field.name: getattr(table, field.name) for field in fields(Table)}
    own |= {"columns": columns, "notes": notes, "site": table.site or MIDDLE_OF_GERMANY}
    return WeatherTable(**own, is_typical=not table.has_year)


def _title_of(quantity: str, table: Table) -> str:
    """Its name in the first language in which the table has it."""
    names = (word(quantity, spoken=spoken) for spoken in LANGUAGES.values())
    return next((name for name in names if name.casefold() in (c.name.casefold() for c in table.columns)), quantity)


@cached_by_language(maxsize=16)
def weather_in(
    table: WeatherTable, year: int, taken_from: int | None, max_gap_hours: float
) -> tuple[Weather, list[str]]:
    """The file's weather on the hours of a calendar year, and what was changed for that."""
    hours, notes, errors = Timeline.of_year(year), list(table.notes), []
    values: dict[str, FloatArray] = {}
    lacking = {
        quantity: tr(
            "{file} has no {quantity}. Give this row a weather that has it.", file=table.name, quantity=quantity
        )
        for quantity in UNITS
    }
    for column in table.columns:
        try:
            found = aligned(table, column, hours, max_gap_hours, None if table.is_typical else taken_from)
        except InputError as error:
            lacking[column.name] = str(error)
            errors.append(error)
            continue
        if found.unit in (None, UNITS[column.name]):
            values[column.name] = found.values
            notes += [f"{word(column.name)}: {note}" for note in found.gap_notes]
        else:
            text = tr(
                "{name} is in {stated}, but must be in {unit}. Correct its header.",
                name=word(column.name),
                stated=column.unit,
                unit=UNITS[column.name],
            )
            lacking[column.name] = f"{table.name}: {text}"
    if errors and not values:
        raise errors[0]
    if "irradiance" in values:
        sun = np.maximum(values.pop("irradiance"), 0)
        diffuse = np.clip(values["diffuse"], 0, sun) if "diffuse" in values else diffuse_part(table.site, sun)
        values |= {"direct": sun - diffuse, "diffuse": diffuse}
    else:
        values.pop("diffuse", None)
        lacking |= dict.fromkeys(("direct", "diffuse"), lacking["irradiance"])
    return Weather(year, table.site, values, lacking), notes
