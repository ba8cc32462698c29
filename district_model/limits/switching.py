"""The limits on running hours and starts. The manual shows their docstrings: the equation, then what it means."""

from collections.abc import Iterator

from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.economics.quantities import Quantities
from district_model.limits import measures
from district_model.limits.schema import ComponentLimit, Ratio
from district_model.study.formulation import Formulation
from district_model.study.study import Study


class SwitchingLimit(ComponentLimit):
    """It holds for each plant in units by itself, and for the mean of that plant's identical units."""

    @property
    def outlasts_its_units(self) -> bool:
        return False

    def switched(self, study: Study) -> list[str]:
        """A plant that a fixed design leaves out is not among them."""
        return [plant.label for plant in study.committed if plant.label in self.units]

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        for label in (label for label in self.units if not getattr(study.components[label], "min_load", 0)):
            text = tr('"{label}" has no min_load, so it is never on or off. Give it one.', label=label)
            yield self.issue("units", text)


class RunningHoursMax(SwitchingLimit):
    """hours in which a unit is on ≤ value

    The value is in h/a, and holds for each plant in units. These need a min_load.
    """

    keyword = "running_hours_max"
    measure = measures.HOURS

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(quantities.running(label), quantities.size(label)) for label in self.switched(study)]


class RunningHoursMin(RunningHoursMax):
    """hours in which a unit is on ≥ value

    The value is in h/a, and holds for each plant in units that is built. These need a min_load.
    """

    keyword = "running_hours_min"
    at_least = True


class StartsMax(SwitchingLimit):
    """starts of a unit in a year ≤ value

    It holds for each plant in units. These need a min_load.
    """

    keyword = "starts_max"
    measure = measures.STARTS

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(quantities.starts(label), quantities.size(label)) for label in self.switched(study)]

    @property
    def counted_starts(self) -> tuple[str, ...]:
        return self.units
