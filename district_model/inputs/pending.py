"""The step between reading and modelling: houses are fitted, fleets are simulated, and the checks are completed.

`Formulation.of` takes this step, so every run does.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from district_model.core.issues import InputError, InputIssue
from district_model.core.language import cached_by_language
from district_model.core.messages import tr
from district_model.core.names import BASE
from district_model.core.timeline import FloatArray
from district_model.funding.schemes import under_the_law
from district_model.inputs.checks import check_study, in_scenario
from district_model.inputs.plausibility import plausibility_warnings
from district_model.periods.purchases import periods_of
from district_model.profiles.compute import Inputs, compute_profile, derived_series
from district_model.profiles.schema import Profile
from district_model.profiles.weather import Weather
from district_model.simulation.houses.measurements import Measurements
from district_model.simulation.houses.schema import HouseGroup
from district_model.study.formulation import Formulation
from district_model.study.study import Study

if TYPE_CHECKING:
    from district_model.simulation.houses.calibration import Calibration


@dataclass(frozen=True, eq=False)
class PendingSimulations:
    """What reading leaves for a run to do. All files have been read."""

    profiles: Sequence[str]  # those of fleets and those that use them, each after the ones that it uses
    weathers: Mapping[str, Mapping[int, Weather]]  # by profile and calendar year
    measurements: Mapping[str, Measurements]  # by group of houses
    law_is_pending: bool  # whether a funding scheme needs one of the profiles
    stages: Sequence[Study] = ()  # the workbook as it reads in each period, if it has periods

    def carry_out(self, as_read: Formulation) -> Formulation:
        """Raises InputError with the mistakes that only a simulation shows."""
        study, issues = self._simulated(as_read), list[InputIssue]()
        stages = tuple(map(Formulation.of, self.stages))
        periods, kept = periods_of(stages, issues), stages if study.plans else ()
        _raise_mistakes(issues, study)
        warnings = (*study.warnings, *map(str, issues))
        return replace(study, periods=tuple(map(Formulation.of, periods)), stages=kept, warnings=warnings)

    def _simulated(self, as_read: Formulation) -> Formulation:
        issues: list[InputIssue] = []
        study = self._with_fitted_houses(replace(as_read, pending=None), issues)
        _raise_mistakes(issues, study)
        if not self.profiles:
            return study
        study = replace(study, series=self._series(study, issues))
        _raise_mistakes(issues, study)
        issues += check_study(study)
        _raise_mistakes(issues, study)
        if self.law_is_pending:
            study = Formulation.of(under_the_law(study, issues))
            _raise_mistakes(issues, study)
        told = {*map(str, (*check_study(as_read), *plausibility_warnings(as_read))), *study.warnings}
        found = dict.fromkeys(map(str, (*issues, *plausibility_warnings(study))))
        return replace(study, warnings=(*study.warnings, *(warning for warning in found if warning not in told)))

    def _with_fitted_houses(self, study: Formulation, issues: list[InputIssue]) -> Formulation:
        calibrations, houses = {}, []
        for group in study.houses:
            if group.label in self.measurements:
                try:
                    calibrations[group.label] = _calibration(group.hashable(), self.measurements[group.label])
                    group = group.model_copy(update=calibrations[group.label].parameters)
                except ValueError as error:
                    issues.append(group.issue("measurements", str(error)))
            houses.append(group)
        return replace(study, houses=tuple(houses), calibrations=calibrations)

    def _series(self, study: Study, issues: list[InputIssue]) -> dict[str, FloatArray]:
        series, rows = dict(study.series), {row.label: row for row in study.profiles}
        for row in (rows[label] for label in self.profiles if label in rows):
            if not all(name in series for name in row.series_names):  # one of them has failed
                continue
            try:
                if row.type == "fleet":
                    series[row.label] = _fleet_series(row, study)
                else:
                    inputs = Inputs(study.timeline, series, self.weathers[row.label].__getitem__)
                    series[row.label] = compute_profile(row, inputs)
                    series |= derived_series(row, inputs)
            except ValueError as error:
                issues.append(row.issue("type", str(error)))
        return series


def simulated(
    studies: Mapping[str, Study], progress: Callable[[str, str], None] = lambda scenario, doing: None
) -> dict[str, Formulation]:
    """Takes the step for several scenarios at once, so that an InputError holds the mistakes of all."""
    done, mistakes = {}, list[InputIssue]()
    for name, study in studies.items():
        if study.pending:
            progress(name, tr("simulating its houses"))
        try:
            done[name] = Formulation.of(study)
        except InputError as error:
            shared = {in_scenario(issue, name) for issue in mistakes}
            mistakes += [issue for issue in error.problems if issue not in shared]
    if mistakes:
        raise InputError(mistakes)
    return done


def _raise_mistakes(issues: list[InputIssue], study: Study) -> None:
    if mistakes := [issue for issue in issues if not issue.is_warning]:
        raise InputError(issue if study.scenario == BASE else in_scenario(issue, study.scenario) for issue in mistakes)


@cached_by_language(maxsize=32)  # scenarios share their houses
def _calibration(group: HouseGroup, measurements: Measurements) -> "Calibration":
    from district_model.simulation.houses.calibration import calibrate  # slow to import

    return calibrate(group, measurements)


def _fleet_series(row: Profile, study: Study) -> FloatArray:
    from district_model.simulation.houses.fleet import fleet_series  # slow to import

    assert study.weather and row.control
    fleet = next(fleet for fleet in study.fleets if fleet.label == row.fleet)
    return fleet_series(fleet, study.houses, study.weather, study.timeline, row.control, row.quantity or "electricity")
