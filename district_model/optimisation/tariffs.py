"""A bill with two tariffs, of which the use decides: the study is designed under each, and billed as it comes out."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from itertools import combinations
from math import inf

from district_model.components.price_part.schema import PricePart
from district_model.core.messages import tr
from district_model.funding.schemes import schemes
from district_model.optimisation.job import Job
from district_model.optimisation.physical_design import Found
from district_model.optimisation.sizing.search import NoGainError
from district_model.results.operation import Operation
from district_model.results.periods import each_year_of
from district_model.results.result import NoDesignError, Result
from district_model.solver.stopping import StoppedError
from district_model.study.formulation import Formulation


def under_the_best_tariffs(study: Formulation, job: Job, design: Callable[[Formulation, Job, float], Found]) -> Found:
    """Each use is billed at the lesser of the two, so the least of their bounds holds for all designs."""
    first = design(study, job, inf)
    years = first.result.operating_years
    open_parts = dict.fromkeys(
        part.label
        for year in years
        for part in _with_two(year)
        if part.may_reach_the_second(year.study, year.operation)
    )
    if not open_parts:
        return first
    best, bound, tried = _as_billed(first), first.bound, [_tariffs(first.result)]
    for_all_years = [
        [frozenset(some)] * len(years)
        for count in range(len(open_parts))
        for some in combinations(open_parts, count + 1)
    ]
    # Those that the best design is billed under come first. They may differ between the periods.
    while tariffs := next((one for one in (_tariffs(best.result), *for_all_years) if one not in tried), None):
        tried.append(tariffs)
        job.tell(tr("designing again, under the other tariff"))
        if job.must_finish:
            return replace(best, bound=-inf)
        try:
            with job.stopping(has_design=True):
                to_beat = best.objective if study.settings.objective == "cost" else inf
                other = design(_under(study, tariffs), replace(job, explains=False), to_beat)
            best, bound = min(best, _as_billed(other), key=lambda one: one.objective), min(bound, other.bound)
        except NoGainError as error:
            bound = min(bound, error.bound)
        except (StoppedError, NoDesignError):
            bound = -inf
    return replace(best, bound=bound)


def as_billed(year: Result) -> Result:
    """Under the tariffs that its use comes under."""
    study, parts = year.study, _with_two(year)
    second = frozenset(part.label for part in parts if part.is_on_the_second(study, year.operation))
    if second == study.options.second_tariffs:
        return year
    billed = replace(year, operation=with_full_claims(year.operation, study.with_options(second_tariffs=second)))
    change = (billed.total_cost - billed.repricing) - (year.total_cost - year.repricing)
    return replace(billed, objective=year.objective + change)


def with_full_claims(operation: Operation, study: Formulation) -> Operation:
    """Under a study that pays otherwise than its model did. An aid may depend on the bill."""
    moved = replace(operation, study=study)
    amounts = copy(operation.amounts)
    amounts.update({key: amount for scheme in schemes(study) for key, amount in scheme.claims_of(moved).items()})
    return replace(moved, amounts=amounts)


def _as_billed(found: Found) -> Found:
    return replace(found, result=each_year_of(found.result, as_billed))


def _with_two(year: Result) -> list[PricePart]:
    return [part for part in year.study.rows_of(PricePart) if part.has_two_tariffs and part.billed(year.study)]


def _tariffs(result: Result) -> list[frozenset[str]]:
    return [year.study.options.second_tariffs for year in result.operating_years]


def _under(study: Formulation, tariffs: list[frozenset[str]]) -> Formulation:
    each = iter(tariffs)
    return study.in_each_period(lambda own: own.with_options(second_tariffs=next(each)))
