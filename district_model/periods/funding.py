"""Funding over the periods. The purchases of one period get a row of their own, under the law of their day."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from district_model.core.columns import Labels
from district_model.core.issues import InputError, InputIssue
from district_model.core.messages import tr
from district_model.core.years import Span, Vintage, owner_of
from district_model.funding.schema import Funding
from district_model.funding.scheme import scheme_of
from district_model.funding.schemes import under_the_law
from district_model.limits.schema import Limit
from district_model.periods.labels import naming
from district_model.periods.stage import Stage
from district_model.study.formulation import Formulation
from district_model.study.study import Study


class Awards:
    """The funding rows of all purchases up to a period. Each stays with its plants, and they share its ceiling."""

    def __init__(self, issues: list[InputIssue]) -> None:
        self._issues = issues
        self._awards: list[Funding] = []
        self._asked: set[tuple[str, str]] = set()  # a row of the workbook, and a purchase
        self._lapsed: set[str] = set()

    def given_to(self, period: Study, stage: Stage, names: Mapping[str, Labels]) -> Study:
        """The period with its funding rows, and held to the conditions of those that the workbook has in it."""
        services = {asset.label: asset.service for asset in period.assets if asset.service}
        for row in (row for row in stage.study.funding if row.unit):
            self._awards += [award for award in self._new(row, stage, names, services) if self._holds(award, period)]
        kept = (award.among(services) for award in self._awards if _goes_on(award, stage.span))
        rows = (*(row for row in stage.study.funding if not row.unit), *filter(None, kept))
        found: list[InputIssue] = []
        funded = under_the_law(replace(period, funding=tuple(_with_all_purchases(row, names) for row in rows)), found)
        self._issues += [issue for issue in found if not issue.is_warning]
        return replace(funded, limits=tuple(_each_once(funded, {row.label for row in stage.study.funding})))

    def _new(
        self, row: Funding, stage: Stage, names: Mapping[str, Labels], services: Mapping[str, Span]
    ) -> Iterator[Funding]:
        """A grant is for what is bought now. A premium that begins now is also for plants that stand."""
        since = stage.span.since
        labels = [name for label in row.unit for name in names[label] if (row.label, name) not in self._asked]
        self._asked |= {(row.label, name) for name in labels}
        labels = [name for name in labels if row.is_on_power or services[name].since >= since]
        for group in [[name] for name in labels] if row.is_on_power else [labels] if labels else []:
            award = row.renamed({owner_of(name): name for name in group})
            is_first = not any(owner_of(other.label) == row.label for other in self._awards)
            keeps_its_date = row.start_up and not any(isinstance(name, Vintage) for name in group)
            award = award if keeps_its_date else award.dated(stage.start_up)
            year = next((name.year for name in group if isinstance(name, Vintage)), stage.year)
            until = min(row.years_in(stage.study.settings).until, max(services[name].until for name in group))
            label = row.label if is_first else Vintage(row.label, year)
            yield award.model_copy(update={"label": label, "service": Span(since, until)})

    def _holds(self, award: Funding, period: Study) -> bool:
        """Whether the tables of the law reach its day."""
        try:
            if scheme_of(award, Formulation.of(replace(period, funding=(award,)))).pays or not award.service:
                return True
            if not award.service.since:  # the report then says which condition it misses
                return True
        except InputError:
            pass
        if (row := owner_of(award.label)) not in self._lapsed:
            self._lapsed.add(row)
            text = tr(
                "what is bought from {day} on gets nothing from this row, since the law that is known does not pay "
                "then. For funding that you expect, add a row of the scheme grant or premium with a first_year.",
                day=award.start_up,
            )
            self._issues.append(award.model_copy(update={"label": row}).warning("label", text))
        return False


def _goes_on(award: Funding, span: Span) -> bool:
    return bool(award.service and award.service.overlaps(span))


def _each_once(period: Study, present: Collection[str]) -> Iterable[Limit]:
    """The awards of one row ask the same of the network. A row that is not `present` asks nothing any more."""
    owners = {str(row.label): owner_of(row.label) for row in period.funding}
    distinct: dict[object, Limit] = {}
    for limit in period.limits:
        if limit.funding is None:
            distinct[limit.label] = limit
        elif owners[limit.funding] in present:
            distinct.setdefault((owners[limit.funding], limit.type, limit.value, getattr(limit, "units", ())), limit)
    return distinct.values()


def _with_all_purchases(row: Funding, names: Mapping[str, Labels]) -> Funding:
    """In the lists that name other plants than those which it funds."""
    return naming(row, {label: own for label, own in names.items() if label not in row.unit})
