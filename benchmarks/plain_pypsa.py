"""A peer: the same linear study in PyPSA, solved by HiGHS. Prints the objective and writes no report.

It knows only what the benchmark's studies use. `run.py` prints how far its objective is from ours.
"""

import sys

import numpy as np
import pandas as pd
import pypsa

from district_model import read_study
from district_model.components.converter.schema import Converter
from district_model.study.formulation import Formulation

study = Formulation.of(read_study(sys.argv[1]))
network = pypsa.Network(snapshots=range(study.timeline.steps))
network.snapshot_weightings[["objective", "generators"]] = hours = study.timeline.annual_hours
network.snapshot_weightings["stores"] = study.timeline.step_hours


def series(values: object) -> pd.Series:
    return pd.Series(study.values(values) if not isinstance(values, np.ndarray) else values, network.snapshots)


def sizing(row: Converter, size: str = "p_nom") -> dict[str, object]:
    if row.is_extendable:
        return {f"{size}_extendable": True, f"{size}_max": row.capacity_max or np.inf, "capital_cost": row.annual_cost}
    return {size: row.capacity or np.inf}


network.add("Bus", [bus.label for bus in study.buses])
for demand in study.demands:
    network.add("Load", demand.label, bus=demand.bus, p_set=series(demand.load(study)))
for source in study.sources:
    price = series(source.price or 0) + series(source.emission_factor or 0) * study.settings.co2_price / 1000
    limits = {"p_max_pu": series(source.profile) if source.profile else 1, "e_sum_max": source.annual_limit or np.inf}
    network.add("Generator", source.label, bus=source.bus, marginal_cost=price, **sizing(source), **limits)
for export in study.exports:
    network.add("Generator", export.label, bus=export.bus, sign=-1, p_nom=np.inf, marginal_cost=-series(export.revenue))
for tank in study.storages:
    network.add("Store", tank.label, bus=tank.bus, standing_loss=tank.loss_rate, e_cyclic=True, **sizing(tank, "e_nom"))

# A link's own flow is the plant's main output, so it leaves that bus with a negative sign.
heat = {"renewable": [], "biomass": [], "conventional": []}
for plant in study.rows_of(Converter):
    main, ratios = study.topology.main(plant), plant.flow_ratios(study)
    others = [(edge, ratio) for edge, ratio in ratios.items() if edge != main]
    ports = {}
    for number, (edge, ratio) in enumerate(others, start=1):
        is_input = edge.end == plant.label
        ports[f"bus{number}"] = edge.start if is_input else edge.end
        ports[f"efficiency{number if number > 1 else ''}"] = series(ratio) * (1 if is_input else -1)
    cost = -series(plant.variable_cost or 0)
    network.add(
        "Link", plant.label, bus0=main.end, p_min_pu=-1, p_max_pu=0, marginal_cost=cost, **sizing(plant), **ports
    )
    if plant.heat_class:
        heat[plant.heat_class].append((plant.label, ratios[plant.label, plant.output]))

model = network.optimize.create_model(include_objective_constant=False)


def energy(label: str, ratio: object = 1.0) -> object:
    flow = -model["Link-p"].sel(name=label) if label in network.links.index else model["Generator-p"].sel(name=label)
    return (flow * (series(ratio) * hours)).sum()


for limit in study.limits:
    if limit.type == "full_load_hours":
        size = model["Link-p_nom"].sel(name=limit.per)
        model.add_constraints(sum(map(energy, limit.units)) - limit.value * size <= 0, name=limit.label)
    elif limit.type == "renewable_share_biomass_capped":
        renewable, biomass, fossil = (sum(energy(*plant) for plant in plants) for plants in heat.values())
        wanted = limit.value * (renewable + biomass + fossil)
        model.add_constraints(renewable + biomass - wanted >= 0, name=limit.label)
        model.add_constraints(2 * renewable - wanted >= 0, name=f"{limit.label}, capped")
    else:
        raise SystemExit(f"This script does not know the limit {limit.type}.")

# On a year of hours, interior point is the fastest setting of HiGHS.
network.optimize.solve_model(solver_name="highs", solver_options={"solver": "ipm"}, log_to_console=False)
print(network.objective + sum(item.annual_cost for item in study.costs))
