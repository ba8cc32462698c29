"""The checks of a converter."""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from district_model.components.converter.heat_pump import BY_SOURCE, STATES_THE_COP
from district_model.core.issues import InputIssue
from district_model.core.messages import tr

if TYPE_CHECKING:
    from district_model.components.converter.schema import Converter
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

COMMITMENT = ("min_load", "start_cost", "min_up_hours", "min_down_hours")  # any of these switches a plant on and off

# The carriers that each type of plant can connect to.
CARRIERS: dict[str, dict[str, tuple[str, ...]]] = {
    "boiler": {"input": ("fuel", "electricity"), "output": ("heat",)},
    "chp": {"input": ("fuel",), "output": ("heat",), "electricity_output": ("electricity",)},
    "heat_pump": {
        "input": ("electricity", "fuel"),
        "output": ("heat", "ambient"),
        "heat_source": ("ambient", "heat"),
    },
    "p2h": {"input": ("electricity",), "output": ("heat",)},
    "chiller": {"input": ("electricity", "heat", "fuel"), "output": ("cold",)},
}
# On the lower heating value, a condensing plant reaches about 1.11.
HIGHEST_EFFICIENCY = 1.2
NOTABLE_FUEL = 0.01  # the share by which a point of a part-load curve may be missed without a warning


def commitment(plant: "Converter") -> Iterator[InputIssue]:
    if plant.is_committed and plant.is_extendable and plant.capacity_max is None:
        yield plant.issue("capacity_max", tr("a unit that is switched on and off needs capacity_max. Give it."))
    if plant.part_load_factor != 1 and not 0 < plant.min_load < 1:
        yield plant.issue("min_load", tr("part_load_factor needs a min_load. Give one between 0 and 1."))


def part_load_curve(plant: "Converter") -> Iterator[InputIssue]:
    if not (curve := plant.part_load_curve):
        return
    if plant.part_load_factor != 1:
        yield plant.issue("part_load_curve", tr("part_load_factor states the same. Keep one of them."))
    elif not 0 < plant.min_load < 1:
        yield plant.issue("min_load", tr("part_load_curve needs a min_load. Give one between 0 and 1."))
    elif not (0 < curve[0][0] <= plant.min_load and curve[-1][0] == 1):
        text = tr("its loads must run from min_load ({least:g}) up to 1. Add these points.", least=plant.min_load)
        yield plant.issue("part_load_curve", text)
    elif not all(0 < value <= 1.5 * curve[-1][1] for _, value in curve):
        text = tr("each efficiency must be above 0, and at most 1.5 times that at full load. Correct them.")
        yield plant.issue("part_load_curve", text)


def skipped_part_loads(plant: "Converter") -> Iterator[InputIssue]:
    """Within a step a unit may alternate between two points, so a poor one between them is never run."""
    loads, factors = np.array(plant.part_loads).T
    fuel = loads / np.maximum(factors, 1e-9)
    for at in range(1, len(loads) - 1):
        pairs = ([low, high] for low in range(at) for high in range(at + 1, len(loads)))
        best = min(np.interp(loads[at], loads[pair], fuel[pair]) for pair in pairs)
        if best < fuel[at] * (1 - NOTABLE_FUEL):
            text = tr(
                "at the load {load:g}, the model takes {saved:.1%} less energy than this curve, since the unit can "
                "alternate between a lower and a higher load. Check that point.",
                load=loads[at],
                saved=1 - best / fuel[at],
            )
            yield plant.warning("part_load_curve", text)


def two_way(link: "Converter") -> Iterator[InputIssue]:
    for column in filter(link.changes, (*COMMITMENT, "ramp_rate") if link.two_way else ()):
        yield link.issue(column, tr("a two_way link cannot have {column}. Clear one of them.", column=column))
    if link.two_way and link.has_operating_curve:
        text = tr("a two_way link has one efficiency and variable_cost at any size. Give them as plain numbers.")
        yield link.issue("two_way", text)


def way_back(link: "Converter", study: "Study") -> Iterator[InputIssue]:
    if link.two_way and len({study.carriers[bus] for bus in (link.input, link.output) if bus in study.carriers}) > 1:
        yield link.issue("two_way", tr("its buses carry different kinds of energy. Clear the cell."))
    if link.two_way and sum(row.label == link.way_back for row in study.district) > 1:
        yield link.issue("two_way", tr('its way back is named "{back}". Rename that other row.', back=link.way_back))


def distinct_buses(plant: "Converter") -> Iterator[InputIssue]:
    seen: dict[str, str] = {}
    for column in ("input", "output", "electricity_output", "heat_source"):
        if (bus := getattr(plant, column)) and (first := seen.setdefault(bus, column)) != column:
            yield plant.issue(column, tr('"{bus}" is already its {first}. Choose another bus.', bus=bus, first=first))


def one_cop(pump: "Converter") -> Iterator[InputIssue]:
    stated = list(filter(pump.states, STATES_THE_COP))
    if len(stated) > 1:
        first, second = stated[:2]
        yield pump.issue(
            second, tr("{first} and {second} both state the COP. Keep one of them.", first=first, second=second)
        )
    elif pump.efficiency is None:
        for column in (*(stated or ["quality_grade"]), pump.source_column, "sink_temperature"):
            if not pump.states(column):
                yield pump.issue(
                    column, tr("the COP needs {column}. Give it, or give the COP itself as efficiency.", column=column)
                )


def operating_limits(pump: "Converter") -> Iterator[InputIssue]:
    needs = dict.fromkeys(BY_SOURCE[:-1], "source_temperature") | {"max_sink_temperature": "sink_temperature"}
    for column in (column for column in needs if pump.changes(column) and not pump.states(needs[column])):
        yield pump.issue(column, tr("{column} needs {other}. Give it.", column=column, other=needs[column]))
    for column in filter(pump.changes, ("rated_source_temperature", "defrost_loss") if pump.datasheet else ()):
        yield pump.issue(column, tr("the datasheet has this in it already. Clear the cell."))


def reachable_sink(pump: "Converter", study: "Study") -> Iterator[InputIssue]:
    if pump.datasheet and not pump.operating_points:
        yield pump.issue("datasheet", tr("none of its rows is active and free of mistakes. Correct them."))
    if pump.sink_temperature is None:
        return
    sink_c = study.values(pump.sink_temperature)
    if not (is_too_hot := sink_c > pump.hottest).any():
        return
    if pump.return_temperature is None:
        text = tr(
            "the sink_temperature rises to {sink:.4g} °C, but the pump reaches {hottest:g} °C, and then only "
            "preheats. Give return_temperature.",
            sink=sink_c.max(),
            hottest=pump.hottest,
        )
        yield pump.issue("return_temperature", text)
    elif np.any(is_too_hot & (study.values(pump.return_temperature) >= sink_c)):
        yield pump.issue("return_temperature", tr("it is not always below sink_temperature. Correct one of them."))


def fitting_carriers(plant: "Converter", study: "Study") -> Iterator[InputIssue]:
    for column, carriers in CARRIERS.get(plant.type, {}).items():
        bus = getattr(plant, column)
        if (carrier := study.carriers.get(bus)) and carrier not in carriers:
            fitting = tr(" or ").join(carriers)
            text = tr(
                'the {column} of a {type} is {fitting}, but "{bus}" carries {carrier}. Choose another bus, or the '
                "type link.",
                column=column,
                type=plant.type,
                fitting=fitting,
                bus=bus,
                carrier=carrier,
            )
            yield plant.issue(column, text)


def possible_efficiency(plant: "Converter", study: "Study") -> Iterator[InputIssue]:
    if plant.efficiency is None or plant.type == "chiller":
        return
    total = study.values(plant.efficiency) + study.values(plant.electrical_efficiency or 0.0)
    if plant.has_operating_curve:
        at_max = (study.values(plant.at_size(column, inf) or 0.0) for column in ("efficiency", "electrical_efficiency"))
        total = np.concatenate([total, np.add(*at_max)])
    least, most = total.min(), total.max()
    if plant.type == "heat_pump":
        if least < 1:
            yield plant.issue("efficiency", tr("a COP of {least:g} is below 1. Is it a quality_grade?", least=least))
    elif most > (HIGHEST_EFFICIENCY if plant.type in ("boiler", "chp") else 1):
        text = tr(
            "it would give {most:g} times the energy it takes. Write a fraction, such as 0.97 for 97 %.", most=most
        )
        yield plant.issue("efficiency", text)


def capped_cop(pump: "Converter", study: "Formulation") -> Iterator[InputIssue]:
    cop, step_hours = pump.full_load_efficiency(study), study.timeline.step_hours
    if hours := np.count_nonzero(cop >= pump.cop_max) * step_hours:
        text = tr(
            "in {hours:,g} h the source is as warm as the sink, or nearly, so the COP is capped at {cop_max:g}.",
            hours=hours,
            cop_max=pump.cop_max,
        )
        yield pump.warning("source_temperature", text)
    if hours := np.count_nonzero(cop <= 1) * step_hours:
        yield pump.warning(
            "source_temperature", tr("in {hours:,g} h the lift is so high that the COP is held at 1.", hours=hours)
        )
