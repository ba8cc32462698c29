"""The timeline of a study and all its series: from the timeseries sheet, from files, and computed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from hashlib import sha256
from pathlib import Path

from district_model.core.columns import columns_of
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.names import meant, word
from district_model.core.settings import WEATHER_REGIONS, Settings
from district_model.core.timeline import FloatArray, Timeline
from district_model.inputs.bounds import OUTSIDE, check_steps, is_outside, read_file, refusal
from district_model.inputs.measurements import measurements_in
from district_model.inputs.series.align import aligned, calendar_year, in_year
from district_model.inputs.series.contents import read_contents
from district_model.inputs.series.files import read_series_file, reference_year_file
from district_model.inputs.series.grid import Grid
from district_model.inputs.series.layout import TIMES, Kind, kind_of
from district_model.inputs.series.table import Dialect, Table, Values
from district_model.inputs.series.weather import UNITS, WeatherTable, as_weather, weather_in
from district_model.inputs.workbook.sheets import Sheet
from district_model.profiles.buildings import MEAN_CLASS, Building
from district_model.profiles.compute import Inputs, check_profile, compute_profile, derived_series
from district_model.profiles.demand import bdew_heat
from district_model.profiles.schema import FROM_WEATHER, Profile
from district_model.profiles.weather import Weather
from district_model.simulation.houses.measurements import Measurements
from district_model.simulation.houses.schema import CONTROLS, Fleet, HouseGroup, days_touched
from district_model.study.series_source import SeriesSource


def read_timeseries(sheet: Sheet | None) -> Table | None:
    """Raises InputError where its steps cannot be told."""
    if sheet is None or not any(
        not isinstance(cell, str | None) or any(map(str.isdigit, cell or "")) for _, row in sheet.rows for cell in row
    ):
        return None
    rows = [(sheet.header_row, sheet.header), *sheet.rows]
    has_series = any(kind_of(cell) in (Kind.NUMBER, Kind.UNREADABLE) for _, row in rows for cell in row)
    if not has_series:  # stamps alone set the steps, but a table is found by its numbers
        rows = [(number, [*row, 1 if any(kind_of(cell) in TIMES for cell in row) else None]) for number, row in rows]
    contents = read_contents(Grid(sheet.name, rows), Dialect())
    if len(contents.tables) > 1:
        way_out = tr("This sheet takes one table. Put the others into files, and name those on the sheet profiles.")
        raise refusal(sheet.name, f"{contents.why_several} {way_out}")
    table = contents.table()
    columns = [column for column in table.columns if has_series and not meant(column.name, ["comment"])]
    subtitles = [column.subtitle for column in columns]
    if all(subtitles) and len(set(subtitles)) == len(subtitles):  # here the row next to the data names the series
        columns = [replace(column, name=column.subtitle) for column in columns]
    return replace(table, columns=columns)


def _source_of(weather: WeatherTable, quantity: str) -> SeriesSource:
    assert weather.timeline
    own, stated = None if weather.is_typical else weather.timeline, weather.column(quantity).unit
    return SeriesSource(weather.name, quantity, stated, UNITS[quantity], weather.zone, own, weather.timeline.step)


class SettingError(InputError):
    """A row cannot be read, and the mistake is in a setting."""


@dataclass
class SeriesLoader:
    settings: Settings
    folder: Path  # that files are named from
    issues: list[InputIssue]
    series: dict[str, FloatArray] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)  # of the series that were read
    sources: dict[str, SeriesSource] = field(default_factory=dict)  # of the same
    files: dict[str, str] = field(default_factory=dict)  # path -> SHA-256
    fleets: list[Fleet] = field(default_factory=list)
    houses: list[HouseGroup] = field(default_factory=list)
    measurements: dict[str, Measurements] = field(default_factory=dict)  # by group of houses
    weathers: dict[str, WeatherTable] = field(default_factory=dict)  # by the profile that read it
    fleets_weather: WeatherTable | None = None
    networks_weather: WeatherTable | None = None
    # The profiles that wait for a fleet to be simulated, with the weather that each needs then, by calendar year.
    pending: dict[str, dict[int, Weather]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.settings.weather and is_outside(self._path(self.settings.weather)):  # here, and not at each user
            mistakes = (issue for issue in self.issues if not issue.is_warning)
            raise InputError([*mistakes, self.settings.issue("weather", tr(OUTSIDE))])

    def has_all(self, names: Iterable[str]) -> bool:
        """Whether these series are there, or will be once the fleets are simulated."""
        return all(name in self.series or name in self.pending for name in names)

    def read_houses(self, fleets: list[Fleet], groups: list[HouseGroup]) -> None:
        """A group whose measurements have a mistake is left out."""
        self.fleets = fleets
        for group in groups:
            try:
                if group.measurements:
                    table = self._file(group.measurements)
                    self.measurements[group.label], notes = measurements_in(table, self.settings.max_gap_hours)
                    self._warn(table.name, (*table.notes, *notes))
                self.houses.append(group)
            except ValueError as error:
                self.issues.append(group.issue("measurements", str(error)))

    def weather_of_fleets(self, year: int) -> Weather | None:
        if not self.fleets:
            return None
        try:
            self.fleets_weather = self._weather_table(None, None)
            weather = self._weather_in(self.fleets_weather, year, None)
            has_pv = any(fleet.type == "microgrid" for fleet in self.fleets)
            for quantity in ("temperature", "direct", *(["wind_speed"] if has_pv else [])):  # now, and not in the run
                weather.of(quantity)
            return weather
        except ValueError as error:
            self.issues.append(self.fleets[0].issue("label", str(error)))
            return None

    def fill(self, sheet: Table | None, profiles: list[Profile], buildings: list[Building]) -> Timeline:
        whole = self._timeline(sheet, profiles)
        timeline = self._cut(whole)
        for column in sheet.columns if sheet else ():
            assert sheet
            self._take(column.name, sheet, column, whole, timeline, None)
        waiting = {row.label: row for row in profiles}
        while ready := [row for row in waiting.values() if not waiting.keys() & row.series_names]:
            for row in ready:  # each after those it uses; one that uses a faulty series is left out
                del waiting[row.label]
                if self.has_all(row.series_names):
                    self._add_profile(row, whole, timeline, buildings)
        circle = tr("it depends on itself, or on one that does. Break the circle.")
        self.issues += [row.issue("label", circle) for row in waiting.values()]
        return timeline

    def _timeline(self, sheet: Table | None, profiles: list[Profile]) -> Timeline:
        """That of the timeseries sheet, or else a calendar year: the first file's, unless the settings name one."""
        settings = self.settings
        step = timedelta(minutes=settings.step_minutes)
        if sheet and (own := sheet.timeline):
            own = own if sheet.has_year else in_year(own, settings.year)
            step = step if settings.states("step_minutes") else own.step
            if not settings.states("year") or settings.year == (calendar_year(own) or own.start.year):
                timeline = Timeline(own.start, step, max((own.end - own.start) // step, 2))
                check_steps(settings.cells.get("step_minutes", word("settings")), timeline.steps)
                return timeline
        year = settings.year
        for row in (row for row in profiles[::-1] if row.type == "file" and not settings.states("year")):
            try:
                table = self.table_of(row)
                year = row.year or (table.has_year and table.timeline and calendar_year(table.timeline)) or year
            except InputError:  # reported when the row is read
                continue
        return Timeline.of_year(year, step)

    def _cut(self, timeline: Timeline) -> Timeline:
        if self.settings.hours is None:
            return timeline
        steps = timedelta(hours=self.settings.hours) / timeline.step
        if steps != int(steps) or not 2 <= steps <= timeline.steps:
            text = tr(
                "hours must be two or more whole steps of {step_hours:g} h, and at most {hours:g}.",
                step_hours=timeline.step_hours,
                hours=timeline.hours,
            )
            self.issues.append(self.settings.issue("hours", text))
            return timeline
        return replace(timeline, steps=int(steps))

    def _take(
        self, name: str, table: Table, column: Values, whole: Timeline, timeline: Timeline, year: int | None
    ) -> None:
        self.units[name] = None
        try:
            span = whole if table.timeline is None and len(column.values) != timeline.steps else timeline
            found = aligned(table, column, span, self.settings.max_gap_hours, year)
        except InputError as error:
            self.issues += error.problems
            return
        self.series[name], self.units[name] = found.values[: timeline.steps], found.unit
        own = table.timeline if table.has_year else None
        self.sources[name] = SeriesSource(
            table.name, column.name, column.unit, found.unit, table.zone, own, found.own_step
        )
        self._warn(table.name, table.notes)
        self._warn(tr('"{column}" in {table}', column=column.name, table=table.name), found.notes)

    def _warn(self, place: str, notes: Iterable[str]) -> None:
        self.issues += [InputIssue(place, note, is_warning=True) for note in notes]

    def _add_profile(self, row: Profile, whole: Timeline, timeline: Timeline, buildings: list[Building]) -> None:
        try:
            if row.type == "file":
                table = self.table_of(row)
                column = table.column(row.column).in_unit(row.unit)
                self._take(row.label, table, column, whole, timeline, row.year)
                return
            if row.type == "fleet":
                self._defer_fleet(row, timeline)
                return
            own = [building for building in buildings if building.profile in (None, row.label)]
            inputs = Inputs(timeline, self.series, partial(self._weather, row), own)
            if self.pending.keys() & row.series_names:
                self._defer(row, inputs)
            else:
                self.series[row.label] = compute_profile(row, inputs)
                self.series |= derived_series(row, inputs)
            if row.type == "weather":
                self.sources[row.label] = _source_of(self.weathers[row.label], row.quantity or "temperature")
            units = sorted({unit for name in row.series if (unit := self.units.get(name)) is not None})
            if len(units) > 1:
                raise ValueError(tr("it adds series in {units}. Check their units.", units=tr(" and ").join(units)))
        except SettingError as error:
            self.issues += error.problems
        except InputError as error:
            self.issues += [row.issue("file", str(issue)) for issue in error.problems]
        except ValueError as error:
            self.issues.append(row.issue("type", str(error)))

    def _defer_fleet(self, row: Profile, timeline: Timeline) -> None:
        """Checks all that can be told without simulating it."""
        if self.fleets and self.weather_of_fleets(timeline.start.year) is None:  # reported at the fleet
            return
        fleet = next((fleet for fleet in self.fleets if fleet.label == row.fleet), None)
        if fleet is None:
            raise ValueError(tr('"{fleet}" is not active, or has a mistake. Correct that.', fleet=row.fleet))
        if row.control not in CONTROLS[fleet.type] or row.quantity not in (None, "electricity", "heat"):
            raise ValueError(
                tr(
                    "a fleet of {type} gives electricity or heat, under one of: {controls}.",
                    type=fleet.type,
                    controls=", ".join(CONTROLS[fleet.type]),
                )
            )
        fleet.check_size(self.houses, days_touched(timeline))
        self.pending[row.label] = {}

    def _defer(self, row: Profile, inputs: Inputs) -> None:
        """A profile that uses a fleet's series. Its cells are checked and its weather is read now."""
        check_profile(row)
        if not self.pending.keys() & {row.irradiance, row.temperature}:
            self.series |= derived_series(row, inputs)
        years = inputs.years if row.needs_weather else ()
        self.pending[row.label] = {year: self._weather(row, year) for year in years}

    def table_of(self, row: Profile) -> Table:
        dialect = Dialect(row.sheet_name, row.decimal, row.day_first, row.time_zone, row.stamps)
        return self._file(row.file or "", dialect, row.column)

    def _file(self, file: str, dialect: Dialect | None = None, column: str | None = None) -> Table:
        return read_series_file(self.noted(file), dialect or Dialect(), column)

    def noted(self, file: str) -> Path:
        """The path of a file that the workbook names, whose digest the report then shows."""
        path = self._path(file)
        if is_outside(path):
            raise refusal(file, tr(OUTSIDE))
        digest = sha256(read_file(path)).hexdigest()
        self.files[str(path.resolve())] = digest
        return path

    def _path(self, file: str) -> Path:
        return self.folder / file.strip('"').replace("\\", "/")

    def standard_heat(self, building_type: str, region: int | None, timeline: Timeline) -> FloatArray:
        """The BDEW's load, in the weather of this region or else of the setting."""
        self.networks_weather = table = self._weather_table(None, region)
        inputs = Inputs(timeline, {}, lambda year: self._weather_in(table, year, None))
        return inputs.by_weather(bdew_heat, building_type, MEAN_CLASS, False, 1.0)

    def _weather(self, row: Profile, year: int) -> Weather:
        assert row.type in FROM_WEATHER
        self.weathers[row.label] = self._weather_table(row.file, row.region)
        return self._weather_in(self.weathers[row.label], year, row.year)

    def _weather_table(self, file: str | None, region: int | None) -> WeatherTable:
        """That of the file, of the region, or else of the setting weather."""
        source = file or str(region or self.settings.weather or "")
        if not source or (file and region) or (source.isdigit() and int(source) not in WEATHER_REGIONS):
            raise ValueError(
                tr("it needs one weather. Give a region from 1 to 15 or a file, here or as the setting weather.")
            )
        if not (file or source.isdigit() or self._path(source).exists()):
            text = tr('there is no file "{file}".', file=source) + " " + tr(columns_of(Settings)["weather"].help)
            raise SettingError([self.settings.issue("weather", text)])
        return as_weather(
            read_series_file(reference_year_file(int(source))) if source.isdigit() else self._file(source)
        )

    def _weather_in(self, table: WeatherTable, year: int, file_year: int | None) -> Weather:
        weather, notes = weather_in(table, year, file_year or self.settings.weather_year, self.settings.max_gap_hours)
        self._warn(table.name, notes)
        return weather
