"""When the cells of profiles and buildings, and the settings of the weather, do nothing."""

from dataclasses import fields
from functools import partial

import numpy as np

from district_model.core.columns import Record, columns_of
from district_model.core.messages import N_
from district_model.core.settings import Settings
from district_model.inputs.idle.households import changes_a_grant, is_compared
from district_model.inputs.idle.networks import is_in_a_network
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading
from district_model.inputs.series.table import Dialect, Table
from district_model.profiles.buildings import Building
from district_model.profiles.schema import COLLECTOR, CURVE, FROM_WEATHER, Profile

WITH_AGE_CLASSES = ("efh", "mfh")
NO_SHEET = "/"  # no sheet can have this title


def _is_rescaled(row: Profile, read: Reading) -> bool:
    """Whether all that use it take its shape alone."""

    def takes_the_shape(user: Record) -> bool:
        if isinstance(user, Profile):
            return user.series == (row.label,) and user.annual_energy is not None and not user.offset
        return any(d is user and d.annual_energy is not None and d.price != row.label for d in read.study.demands)

    return row.peak is None and all(map(takes_the_shape, read.users[row.label]))


def _has_its_profile(building: Building, read: Reading) -> bool:
    in_use = (row for row in read.study.profiles if row.type == "buildings" and row.label in read.users)
    return any(building.profile in (None, row.label) for row in in_use)


def _takes_the_weather_setting(read: Reading) -> bool:
    own = (row for row in read.study.profiles if row.label in read.users and row.label in read.loader.weathers)
    return bool(read.study.fleets or read.loader.networks_weather) or any(
        row.file is None and row.region is None for row in own
    )


def _takes_the_year_setting(read: Reading) -> bool:
    stated = {row.label for row in read.study.profiles if row.year or row.label not in read.users}
    tables = [table for label, table in read.loader.weathers.items() if label not in stated]
    others = read.loader.fleets_weather, read.loader.networks_weather
    return any(table is not None and not table.is_typical for table in (*tables, *others))


def _is_typical(row: Profile, read: Reading) -> bool:
    return row.label in read.loader.weathers and read.loader.weathers[row.label].is_typical


def _is_undated(row: Profile, read: Reading) -> bool:
    """Its year is then that of the study, unless that is the one thing to give the study a year."""
    has_a_year = read.study.settings.states("year") or bool(read.timeseries and read.timeseries.timeline)
    return row.type == "file" and has_a_year and read.loader.table_of(row).timeline is None


def _reads_the_same(column: str, row: Profile, read: Reading) -> bool:
    """Whether the file gives the same series whatever this cell of its dialect says."""

    def is_same(other: Table) -> bool:
        before, after = own.column(row.column).values, other.column(row.column).values
        return own.timeline == other.timeline and np.array_equal(before, after, equal_nan=True)

    own, declared = read.loader.table_of(row), columns_of(Profile)[column]
    choices = declared.choices or ((True, False) if bool in declared.types else (NO_SHEET,))
    try:
        return all(is_same(read.loader.table_of(row.model_copy(update={column: choice}))) for choice in choices)
    except ValueError:
        return False


ROWS = (
    Idle(
        Profile,
        WHOLE_ROW,
        lambda row, read: row.label not in read.users,
        N_('no active row uses this series. Write "{row.label}" where it belongs, or switch the row off.'),
    ),
    Idle(
        Building,
        WHOLE_ROW,
        lambda building, read: (
            not (_has_its_profile(building, read) or is_compared(building, read) or is_in_a_network(building, read))
        ),
        N_("it belongs to no profile of the type buildings that is in use. Give it one, or switch the row off."),
    ),
    Idle(
        Building,
        WHOLE_ROW,
        lambda building, _: building.count == 0,
        N_("its count is 0. Give their number, or switch the row off."),
        but="count",
    ),
    Idle(
        Building,
        ("building_class", "profile"),
        lambda building, read: not _has_its_profile(building, read),
        N_("it belongs to no profile of the type buildings that is in use. Give it one, or clear the cell."),
    ),
)

WEATHER = (
    Idle(
        Settings,
        ("weather",),
        lambda _, read: not _takes_the_weather_setting(read),
        N_("no profile in use takes its weather from here. Clear the region or file of those that should."),
    ),
    Idle(
        Settings,
        ("weather_year",),
        lambda _, read: not _takes_the_year_setting(read),
        N_(
            "it picks a year of measured weather, but each profile uses a typical year or names its own year. "
            "Clear the cell."
        ),
    ),
    Idle(
        Profile,
        ("file", "region", "year"),
        lambda row, read: row.type in FROM_WEATHER and row.label not in read.loader.weathers,
        N_("the row's own series stand in for the weather. Clear either."),
    ),
    Idle(Profile, ("year",), _is_typical, N_("its weather is one typical year. Clear the cell.")),
    Idle(Profile, ("year",), _is_undated, N_("the file has no stamps to take a year by. Clear the cell.")),
)

DIALECT = tuple(
    Idle(
        Profile,
        (name,),
        partial(_reads_the_same, name),
        N_("the file reads the same whatever it says. Clear the cell."),
    )
    for name in (field.name for field in fields(Dialect))
)

LOADS = (
    Idle(
        Profile,
        ("annual_energy", "count", "length", "loss_coefficient"),
        _is_rescaled,
        N_("every row that uses this series scales it to an annual_energy of its own. Clear that one to use this."),
    ),
    Idle(
        Profile,
        ("factor",),
        lambda row, read: row.factor > 0 and not row.offset and (bool(row.annual_energy) or _is_rescaled(row, read)),
        N_("an annual_energy scales the sum afterwards. Keep one of them."),
    ),
    Idle(
        Profile,
        ("building_class",),
        lambda row, _: row.building_type not in WITH_AGE_CLASSES,
        N_("only efh and mfh have age classes. Clear the cell."),
    ),
    Idle(
        Building,
        ("year_built",),
        lambda row, read: not (row.citations or changes_a_grant("year_built", row, read)),
        N_("the row states its heat and its type itself. Clear this cell, or give area alone beside it."),
    ),
    Idle(
        Building,
        ("building_class",),
        lambda row, _: row.building_type not in WITH_AGE_CLASSES,
        N_("only efh and mfh have age classes. Clear the cell."),
    ),
    Idle(
        Building,
        ("area", "specific_energy"),
        lambda row, _: row.annual_energy is not None,
        N_("annual_energy states the heat. Clear this cell, or give area with specific_energy instead."),
        in_each_scenario=True,
    ),
    Idle(
        Profile,
        ("heat_loss", "capacitance"),
        lambda row, _: row.type == "shifted" and row.setback == 0,
        N_("it goes with a setback, which is 0. Give one, or clear the cell."),
    ),
    Idle(
        Profile,
        ("coldest_day", "tank_capacitance", "irradiance", "file", "region", "year"),
        lambda row, _: row.minimum is not None and row.minimum == row.maximum,
        N_("minimum equals maximum, so the temperature is constant. Set them apart."),
    ),
    Idle(
        Profile,
        ("temperature", "design_temperature", "heating_limit", "exponent"),
        lambda row, _: row.type in CURVE and row.minimum == row.maximum,
        N_("minimum equals maximum, so the curve is flat. Set them apart."),
    ),
)

YIELDS = (
    Idle(
        Profile,
        ("tilt", "azimuth"),
        lambda row, _: row.type in COLLECTOR and row.irradiance is not None,
        N_("irradiance is taken as the sun on the collector's own plane. Clear either."),
        in_each_scenario=True,
    ),
    Idle(
        Profile, ("azimuth",), lambda row, _: row.tilt == 0, N_("with a tilt of 0 they face upwards. Clear the cell.")
    ),
    Idle(
        Profile,
        ("optical_efficiency", "a1", "a2", "module_efficiency", "temperature"),
        lambda row, _: row.type == "pvt" and row.quantity == "electricity",
        N_("it acts on the heat of PVT, and this row is its electricity. Move it to the row of the heat."),
    ),
    Idle(
        Profile,
        ("losses",),
        lambda row, _: row.type == "pvt" and row.quantity != "electricity",
        N_("it acts on the electricity of PVT, and this row is its heat. Move it to the row of the electricity."),
    ),
    Idle(
        Profile,
        ("hub_height",),
        lambda row, _: row.shear == 0,
        N_("with a shear of 0 the wind is the same at any height. Clear either."),
    ),
)

declare_idle(*ROWS, *WEATHER, *DIALECT, *LOADS, *YIELDS)
