"""When a cell of a converter does nothing."""

from district_model.components.converter.datasheet import DatasheetPoint
from district_model.components.converter.heat_pump import BY_SOURCE
from district_model.components.converter.schema import Converter
from district_model.core.messages import N_
from district_model.inputs.idle.rule import WHOLE_ROW, Idle, declare_idle
from district_model.inputs.reading import Reading


def _produces_heat(plant: Converter, read: Reading) -> bool:
    carriers = read.study.carriers
    return carriers[plant.output] == "heat" and not (plant.type == "link" and carriers[plant.input] == "heat")


COP_FORMULA = ("temperature_difference", "cop_decay", "cop_max")
FIXED_COP = N_("efficiency is the COP as it stands. Clear this cell, or give quality_grade in place of efficiency.")

declare_idle(
    Idle(
        DatasheetPoint,
        WHOLE_ROW,
        lambda point, read: all(plant.datasheet != point.label for plant in read.study.converters),
        N_('no active heat pump has "{row.label}" as its datasheet. Name it there, or switch the row off.'),
    ),
    Idle(
        Converter,
        ("heat_class",),
        lambda plant, read: not _produces_heat(plant, read),
        N_("this plant produces no heat. Give the class to the plants that do."),
    ),
    Idle(
        Converter,
        ("source_temperature",),
        lambda plant, _: plant.efficiency is not None and not any(map(plant.changes, BY_SOURCE)),
        FIXED_COP,
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("sink_temperature",),
        lambda plant, _: plant.efficiency is not None and plant.max_sink_temperature is None,
        FIXED_COP,
        in_each_scenario=True,
    ),
    Idle(Converter, COP_FORMULA, lambda plant, _: plant.efficiency is not None, FIXED_COP, in_each_scenario=True),
    Idle(
        Converter,
        COP_FORMULA,
        lambda plant, _: plant.datasheet is not None,
        N_("the datasheet gives the COP. Clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("output_decline",),
        lambda plant, _: plant.rated_source_temperature is None,
        N_("it goes with rated_source_temperature, which is empty. Give that, or clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("defrost_temperature",),
        lambda plant, _: not plant.defrost_loss,
        N_("it goes with defrost_loss, which is 0. Give that, or clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("return_temperature",),
        lambda plant, _: plant.max_sink_temperature is None and plant.datasheet is None,
        N_("it only tells how far a pump preheats. Give max_sink_temperature, or clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("ramp_rate",),
        lambda plant, read: (plant.ramp_rate or 0) * read.study.timeline.step_hours >= 1 - plant.min_load,
        N_(
            "it allows any change within a step of {study.timeline.step_hours:g} h. Use shorter steps, or clear "
            "the cell."
        ),
    ),
    Idle(
        Converter,
        ("cop_decay",),
        lambda plant, _: plant.quality_grade is not None,
        N_("it goes with cop_at_no_lift, and this COP follows quality_grade. Clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("temperature_difference",),
        lambda plant, _: plant.cop_at_no_lift is not None,
        N_("it goes with quality_grade, and this COP follows cop_at_no_lift. Clear the cell."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("start_cost", "min_up_hours", "min_down_hours"),
        lambda plant, _: plant.min_load == 0,
        N_("without a min_load the unit can stay on at no load, so it never starts or stops. Give min_load."),
        in_each_scenario=True,
    ),
    Idle(
        Converter,
        ("min_up_hours",),
        lambda plant, read: plant.min_up_hours <= read.study.timeline.step_hours,
        N_(
            "a unit is on for whole steps of {study.timeline.step_hours:g} h anyway. Use shorter steps, or "
            "clear the cell."
        ),
    ),
    Idle(
        Converter,
        ("min_down_hours",),
        lambda plant, read: plant.min_down_hours <= read.study.timeline.step_hours,
        N_(
            "a unit rests for whole steps of {study.timeline.step_hours:g} h anyway. Use shorter steps, or "
            "clear the cell."
        ),
    ),
)
