"""The six steps of priority scheduling (van Leeuwen et al. 2017, algorithms D.1 to D.9), compiled by numba.

Powers are in kW. `power` is the surplus of electricity and `heat` the demand that is still open.
A storage's power is positive when it gives. Where a printed sign breaks the balance, the balance decides.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from district_model.core.timeline import FloatArray

LOAD_STEPS = 10  # in which the biofuel unit runs
TANK_LOW, TANK_FULL = 0.2, 0.9  # of the season's top level; the paper gives only the second
ROWS = 9  # of what `schedule` returns:
PUMP, DIRECT, BIOFUEL, TANK, BATTERY, HEAT_LEFT, POWER_LEFT, TANK_LEVEL, BATTERY_LEVEL = range(ROWS)


class StorageLimits(NamedTuple):
    size: float = 0.0
    rate: float = np.inf
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    kept: float = 1.0  # over one step


class Plants(NamedTuple):
    """Their sizes in kW of heat."""

    direct: float
    tank: StorageLimits
    battery: StorageLimits
    hours: float  # of a step
    least_steps: int  # the steps for which the biofuel unit keeps its load


class Steps(NamedTuple):
    heat: FloatArray  # the demand less solar heat
    power: FloatArray  # PV less the demand and the chiller
    pump: FloatArray  # the heat pump's greatest heat
    cop: FloatArray
    direct_efficiency: FloatArray
    biofuel: FloatArray  # the biofuel unit's greatest heat
    power_to_heat: FloatArray  # its electricity over its heat
    season: FloatArray  # the share of the tank that is used


@njit(cache=True)
def room(storage: StorageLimits, level: float, top: float, hours: float) -> float:
    return max(min(storage.rate, (top - level) / storage.charge_efficiency / hours), 0.0)


@njit(cache=True)
def stock(storage: StorageLimits, level: float, hours: float) -> float:
    return min(storage.rate, level * storage.discharge_efficiency / hours)


@njit(cache=True)
def after(storage: StorageLimits, level: float, given: float, hours: float) -> float:
    return max(
        level - hours * given * (1 / storage.discharge_efficiency if given > 0 else storage.charge_efficiency), 0.0
    )


@njit(cache=True)
def battery_first(power: float, heat: float, cop: float, may_take: float, may_give: float) -> float:
    """D.2: it covers a shortage, and takes a surplus that is more than the heat pump could use."""
    if power < 0:
        return min(-power, may_give)
    return -min(power, may_take) if power * cop >= heat else 0.0


@njit(cache=True)
def within(wanted: float, there: float, fits: float) -> float:
    """D.3, D.7 and D.8: as much as is wanted, is there and fits."""
    return max(min(wanted, there, fits), 0.0)


@njit(cache=True)
def tank_calls(level: float, top: float, was_calling: bool) -> bool:
    """D.4."""
    return level <= TANK_LOW * top or (was_calling and level < TANK_FULL * top)


@njit(cache=True)
def biofuel_for_demand(
    heat: float, power: float, biofuel: float, pump: float, power_to_heat: float, cop: float
) -> float:
    """D.5: the biofuel unit's part of the demand, where its electricity drives the heat pump for the rest."""
    share = heat / (1 + power_to_heat * cop)
    if pump <= 0 or heat >= biofuel + pump:
        return min(biofuel, heat)
    if share >= pump:
        return min(biofuel, heat - pump)
    if power >= 0:
        return min(biofuel, share)
    return min(biofuel, heat, share - power / power_to_heat) if power_to_heat else min(biofuel, heat)


@njit(cache=True)
def load_step(wanted: float, most: float, size: float, present: int, must_stay: bool) -> int:
    """The next step up, or the present one if it must stay; but never more than the demand and the tank can take."""
    if size <= 0:
        return 0
    step = present if must_stay else int(np.ceil(LOAD_STEPS * wanted / size - 1e-9))
    return max(min(step, LOAD_STEPS, int(LOAD_STEPS * min(most / size, 1.0) + 1e-9)), 0)


@njit(cache=True)
def schedule(plants: Plants, steps: Steps, tank_level: float, battery_level: float) -> FloatArray:
    """D.1. The last column holds only the levels at the end."""
    tank, battery, hours = plants.tank, plants.battery, plants.hours
    found = np.zeros((ROWS, len(steps.heat) + 1))
    is_calling, load, since = False, 0, plants.least_steps
    for t in range(len(steps.heat)):
        found[TANK_LEVEL, t], found[BATTERY_LEVEL, t] = tank_level, battery_level
        tank_level, battery_level = tank_level * tank.kept, battery_level * battery.kept
        heat, power, cop, biofuel, ratio = (
            steps.heat[t],
            steps.power[t],
            steps.cop[t],
            steps.biofuel[t],
            steps.power_to_heat[t],
        )
        top = tank.size * steps.season[t]
        tank_room, battery_room = room(tank, tank_level, top, hours), room(battery, battery_level, battery.size, hours)

        # 1: the battery
        from_battery = battery_first(power, heat, cop, battery_room, stock(battery, battery_level, hours))
        power += from_battery

        # 2: heat from surplus electricity
        pump = within(heat, steps.pump[t], power * cop)
        heat, power = heat - pump, power - pump / cop
        direct = within(heat + tank_room, plants.direct, power * steps.direct_efficiency[t])
        heat, power = heat - direct, power - direct / steps.direct_efficiency[t]

        # 3: the biofuel unit, the heat pump on its electricity, and the tank (D.6)
        is_calling = tank_calls(tank_level, top, is_calling)
        for_tank = within(tank_room + heat, tank_room, biofuel) if is_calling else 0.0
        first = within(heat, for_tank * ratio * cop, steps.pump[t] - pump)
        for_demand = biofuel_for_demand(
            max(heat - first, 0.0), power, biofuel - for_tank, steps.pump[t] - pump - first, ratio, cop
        )
        step = load_step(for_tank + for_demand, heat + tank_room, biofuel, load, since < plants.least_steps)
        load, since = step, since + 1 if step == load else 1
        made = biofuel * load / LOAD_STEPS
        driven = within(heat - max(made - for_tank, 0.0), made * ratio * cop, steps.pump[t] - pump)
        pump, heat, power = pump + driven, heat - made - driven, power + made * ratio - driven / cop
        from_tank = min(max(heat, -tank_room), stock(tank, tank_level, hours))
        heat -= from_tank

        # 4: the battery takes what is left, net of what it gave in step 1
        taken = within(np.inf, power, battery_room + from_battery)
        from_battery, power = from_battery - taken, power - taken

        # 5: the heat pump on imports. 6: the backup boiler takes the heat that is left (D.9)
        bought = within(heat, np.inf, steps.pump[t] - pump)
        found[PUMP, t], found[DIRECT, t], found[BIOFUEL, t] = pump + bought, direct, made
        found[TANK, t], found[BATTERY, t] = from_tank, from_battery
        found[HEAT_LEFT, t], found[POWER_LEFT, t] = heat - bought, power - bought / cop
        tank_level = after(tank, tank_level, from_tank, hours)
        battery_level = after(battery, battery_level, from_battery, hours)
    found[TANK_LEVEL, -1], found[BATTERY_LEVEL, -1] = tank_level, battery_level
    return found
