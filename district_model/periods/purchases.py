"""The workbook as it reads in each period -> the studies that are run.

Whatever may be bought in a period becomes a row of its own. It stands in the later periods with the cost, the
efficiency and the funding of its year, and the optimiser gives it one size for all of them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import inf
from typing import TypeVar

from district_model.components.asset import Asset
from district_model.core.columns import Labels, columns_of
from district_model.core.issues import InputIssue
from district_model.core.years import Span, Vintage, owner_of
from district_model.limits.schema import Limit
from district_model.limits.types import SizeMax
from district_model.periods.funding import Awards
from district_model.periods.labels import naming
from district_model.periods.stage import Stage
from district_model.study.study import Study

A = TypeVar("A", bound=Asset)
LEAST_TRANCHE = 1e-9  # less is a rounding error


def periods_of(studies: Sequence[Study], issues: list[InputIssue], years: Sequence[int] = ()) -> tuple[Study, ...]:
    """The settings of each study say which years it runs. `years` name the periods where the calendar does not."""
    stages = [Stage.of(study, year) for study, year in zip_longest(studies, years)]
    stock, awards, connected = _Stock(stages), Awards(issues), defaultdict[str, float](float)
    periods = []
    for stage in stages:
        study, standing = stage.study, stock.standing_in(stage)
        names: dict[str, Labels] = defaultdict(tuple)
        for row in standing:
            names[owner_of(row.label)] += (row.label,)
        offered = {asset.label for asset in study.assets}
        others = [row for row in study.district if row.label not in offered]
        limits = [naming(limit, names) for limit in study.limits if not limit.funding]
        period = replace(
            study,
            district=tuple(naming(row, names) for row in (*others, *standing)),
            analyses=(),
        )
        period = replace(period, limits=(*limits, *_shared_room(study, period, names)))
        period = period.with_rows(d.model_copy(update={"connected_before": connected[d.label]}) for d in study.demands)
        for demand in study.demands:
            connected[demand.label] = max(connected[demand.label], demand.connected(study.settings))
        periods.append(awards.given_to(period, stage, names))
    return tuple(periods)


class _Stock:
    """All that has been bought, or put on offer, up to a period."""

    def __init__(self, stages: Sequence[Stage]) -> None:
        self._stages = stages
        self._bought: list[Asset] = []

    def standing_in(self, stage: Stage) -> list[Asset]:
        study = stage.study
        offered = {asset.label: asset for asset in study.assets}
        for asset in sorted(offered.values(), key=lambda asset: bool(_giver_of(asset))):
            self._bought += self._new(asset, stage)
        standing = [
            _as_it_stands(then, offered.get(owner_of(then.label)))
            for then in self._bought
            if _service(then).overlaps(stage.span)
        ]
        order = list(offered)
        standing.sort(
            key=lambda row: order.index(owner_of(row.label)) if owner_of(row.label) in offered else len(order)
        )
        return list(_sharing_their_charges(standing))

    def _new(self, asset: Asset, stage: Stage) -> Iterator[Asset]:
        earlier = [row for row in self._bought if owner_of(row.label) == asset.label]
        standing = [row for row in earlier if _service(row).overlaps(stage.span)]
        years = asset.years_in(stage.study.settings)
        since, update = max(years.since, stage.span.since), dict[str, object]()
        if asset.is_extendable:
            if standing and asset.is_bought_once:
                return
            until = min(self._end_of_life(asset, since), years.until)
        else:
            until = min(self._last_alike(asset, stage), years.until)
            if tranche := _tranche(asset, stage.study, standing):
                update = {"tranche": tranche}
            elif any(not row.is_extendable for row in standing) or tranche == 0:
                return
        label = Vintage(asset.label, stage.year + since - stage.span.since) if earlier else asset.label
        if givers := [row for row in self._bought if owner_of(row.label) == _giver_of(asset)]:
            if any(_giver_of(row) == givers[-1].label for row in standing):
                return
            update["same_size_as"], until = givers[-1].label, min(until, _service(givers[-1]).until)
        # A path gives the capex in the euros of its year.
        prices_from = since if asset.path("capex") else stage.study.settings.prices_from
        yield asset.before_funding().model_copy(
            update=update | {"label": label, "service": Span(since, until), "prices_from": prices_from}
        )

    def _end_of_life(self, asset: Asset, since: int) -> int:
        """It is replaced in kind, until a life ends just as a period begins. Then the choice is open again."""
        life = asset.lifetime or inf
        ends = (stage.span.since for stage in self._stages if stage.span.since > since)
        return next((end for end in ends if (end - since) % life == 0), self._stages[-1].span.until)

    def _last_alike(self, asset: Asset, stage: Stage) -> int:
        """The year from which a row of a given size is gone, or has another size."""
        for later in self._stages[self._stages.index(stage) + 1 :]:
            then = next((row for row in later.study.assets if row.label == asset.label), None)
            if then is None or _kind_of(then) != _kind_of(asset):
                return later.span.since
        return self._stages[-1].span.until


def _kind_of(asset: Asset) -> tuple[object, ...]:
    return getattr(asset, "given_size", None), asset.has_capex, asset.is_extendable


def _giver_of(asset: Asset) -> str | None:
    """The source with which it is one plant, as the heat of PVT is with its electricity."""
    return getattr(asset, "same_size_as", None)


def _service(asset: Asset) -> Span:
    assert asset.service
    return asset.service


def _tranche(asset: Asset, study: Study, standing: Sequence[Asset]) -> float | None:
    """What a fixed item adds to its earlier purchases, in multiples of its capex. None for any other row."""
    item = next((item for item in study.costs if item is asset and item.capex), None)
    if item is None or item.capex is None:
        return None
    paid = sum(vars(row)["tranche"] * vars(row)["capex"] for row in standing if vars(row).get("tranche"))
    more = item.times(study) - paid / item.capex
    return more if more > LEAST_TRANCHE else 0.0


def _as_it_stands(then: A, now: A | None) -> A:
    """A purchase, under the market and on the site of a later period."""
    if now is None:
        return then
    own = {name: getattr(then, name) for name in ("label", "service", "prices_from")}
    if not (then.has_capex or then.is_extendable):  # nothing was bought, so all is as the period has it
        return now.before_funding().model_copy(update=own)
    names = [
        name
        for name, column in columns_of(type(now)).items()
        if (column.follows != "purchase" and now.states(name)) or (column.follows == "market" and then.states(name))
    ]
    return then.taking(set(names) - {"same_size_as"}, now)


def _sharing_their_charges(standing: Sequence[Asset]) -> Iterator[Asset]:
    """A source that has been added to still has one contract, so its oldest part pays the standing charge."""
    seen = set()
    for row in standing:
        if owner_of(row.label) in seen and row.states("standing_charge"):
            paths = tuple(path for path in row.paths if path[0] != "standing_charge")
            row = row.model_copy(update={"standing_charge": 0.0, "paths": paths})
        seen.add(owner_of(row.label))
        yield row


def _shared_room(study: Study, period: Study, names: Mapping[str, Labels]) -> Iterator[Limit]:
    """All purchases of a row together stay within its largest size."""
    for label, plant in study.extendable.items():
        parts = [period.extendable[name] for name in names[label] if name in period.extendable]
        room = max(part.max_units * part.size_range[1] for part in parts) if parts else inf
        if len(parts) > 1 and room < inf:
            units = tuple(part.label for part in parts)
            yield SizeMax(label=f"{label}: capacity_max", value=room, units=units, cells=plant.cells)
