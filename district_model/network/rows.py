"""A laid-out network -> the demands, fixed items and series by which the supply model knows it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from district_model.components.demand.schema import Demand
from district_model.components.fixed_cost.schema import Cost
from district_model.core.columns import Row
from district_model.core.messages import tr
from district_model.core.settings import Settings
from district_model.core.timeline import FloatArray
from district_model.network.design import Design
from district_model.network.schema import Part
from district_model.profiles.buildings import Building

TARIFF = ("price", "capacity_price", "base_fee", "connection_fee", "connection_rate")
OF_EACH_BUILDING = ("base_fee", "connection_fee")


def series_of(design: Design) -> dict[str, FloatArray]:
    label, rate = design.plan.row.label, design.plan.row.connection_rate
    return {
        Part.LOAD.of(label): design.load,
        Part.LOSSES.of(label): design.losses(rate),
        Part.PUMPS.of(label): design.pump_power(rate),
    }


def rows_of(design: Design, settings: Settings) -> Iterator[Row]:
    plan, row = design.plan, design.plan.row
    common: dict[str, Any] = {name: getattr(row, name) for name in row.dating_columns} | {
        "comment": tr('It follows from the network "{label}".', label=row.label),
        "cells": {name: row.cells[name] for name in ("label", *TARIFF) if name in row.cells},
    }
    yield Demand(label=row.label, bus=row.bus, profile=Part.LOAD.of(row.label), **_customers(design), **common)
    losses, pumps = Part.LOSSES.of(row.label), Part.PUMPS.of(row.label)
    yield Demand(label=losses, bus=row.bus, profile=losses, loss=True, **common)
    if plan.pump_bus:
        yield Demand(label=pumps, bus=plan.pump_bus, profile=pumps, loss=True, **common)
    else:
        cost = row.power_price * plan.timeline.annual(design.pump_power(row.connection_rate))
        yield Cost(label=pumps, annual_cost=cost, escalation=settings.electricity_escalation, **common)
    of_pipes = {name: getattr(row, name) for name in ("lifetime", "maintenance", "depreciation_years")}
    for part, capex in design.investments.items():
        terms = of_pipes
        if part is Part.STATIONS:
            terms = {"lifetime": plan.stations.lifetime, "maintenance": plan.stations.maintenance}
        grows_with = None if part is Part.MAINS else row.label
        yield Cost(label=part.of(row.label), capex=capex, grows_with=grows_with, **terms, **common)


def typical_buildings(design: Design) -> Iterator[Building]:
    """The mean one of each type along the route."""
    buildings = design.plan.site.buildings
    for kind in dict.fromkeys(buildings.types):
        if (own := design.on_route & (np.array(buildings.types) == kind)).any():
            yield Building.model_validate(
                {
                    "label": f"{design.plan.row.label} ({kind})",
                    "building_type": kind,
                    "count": int(own.sum()),
                    "annual_energy": float(buildings.heat[own].mean()),
                    "heat_load": float(buildings.peak[own].mean()),
                    "dwellings": round(float(buildings.dwellings[own].mean())),
                }
            )


def _customers(design: Design) -> dict[str, Any]:
    """The sheet demands takes the fees of all customers together."""
    row, count = design.plan.row, int(design.on_route.sum())
    times = {name: count if name in OF_EACH_BUILDING else 1 for name in TARIFF if row.states(name)}
    cells = {name: getattr(row, name) * factor for name, factor in times.items()}
    cells["paths"] = tuple(
        (name, tuple((year, value * times[name]) for year, value in points)) for name, points in row.paths
    )
    load = float(design.plan.site.buildings.peak[design.on_route].sum())
    return cells | ({"customers": count, "connected_load": load} if count else {})
