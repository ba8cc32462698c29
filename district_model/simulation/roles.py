"""The part that each component plays under priority scheduling, told from its type and its buses."""

from collections import defaultdict
from collections.abc import Iterator

from district_model.components.component import Component
from district_model.components.sized import Sized
from district_model.core.duties import Duty
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.study.study import Study

MAY_BE_SEVERAL = (Duty.OWN_POWER, Duty.OWN_HEAT, Duty.BOUGHT_POWER, Duty.FUEL, Duty.DUMP)
TAKE_WHAT_IS_LEFT = (Duty.BACKUP_BOILER, Duty.CHILLER, Duty.GRID, Duty.EXPORT, Duty.FUEL)
BY_PROFILE = (Duty.OWN_POWER, Duty.OWN_HEAT, Duty.BOUGHT_POWER)
MAY_GIVE_LESS = (*BY_PROFILE, Duty.HEAT_PUMP)  # than their size, in some steps
NEED_A_SIZE = (Duty.BIOFUEL_UNIT, Duty.TANK, Duty.BATTERY, *BY_PROFILE)


def by_duty(study: Study) -> dict[Duty | None, list[Sized]]:
    """Components of no size have no part. Those that fit no duty are under None."""
    found = defaultdict(list)
    for component in (component for component in study.sized_components.values() if component.given_size != 0):
        found[component.duty(study)].append(component)
    return found


def follows_its_peak(duty: Duty | None, component: Sized) -> bool:
    """Those that take what is left are as large as that needs."""
    return duty in TAKE_WHAT_IS_LEFT and component.is_extendable


def refusals(study: Study) -> Iterator[InputIssue]:
    duties = by_duty(study)
    unsized = (one for one in study.components.values() if one.label not in study.sized_components)
    causes: list[tuple[Component, str | None]] = [
        (one, tr("it has no part in them")) for one in unsized if one not in study.demands
    ]
    causes += [(one, _cause(study, duty, one, group[0])) for duty, group in duties.items() for one in group]
    for component, cause in causes:
        if cause:
            yield component.issue(
                "label",
                tr("the rules cannot run it: {cause}. Switch it off, or set operation to optimised.", cause=cause),
            )
    for carrier in ("heat", "cold", "electricity"):
        for bus in [bus for bus in study.buses if bus.carrier == carrier][1:]:
            yield bus.issue(
                "carrier",
                tr("the rules know one bus of {carrier}. Join them, or set operation to optimised.", carrier=carrier),
            )
    for demand in (demand for demand in study.demands if study.carriers[demand.bus] in ("fuel", "ambient")):
        text = tr("the rules serve heat, cold and electricity alone. Switch it off, or set operation to optimised.")
        yield demand.issue("bus", text)
    for row in (row for row in study.funding if not row.works_with_rules):
        text = tr(
            "the rules do not follow {scheme}, only a grant. Switch it off, or set operation to optimised.",
            scheme=row.scheme,
        )
        yield row.issue("scheme", text)
    fuels = [source.main_bus for source in duties[Duty.FUEL]]
    for plant in (plant for plant in study.converters if plant.given_size != 0):
        for fed in plant.inputs:
            if study.carriers[fed] != "electricity" and fuels.count(fed) != 1:
                yield plant.issue("input", tr('the rules need just one source on "{fed}". Give it that.', fed=fed))


def _cause(study: Study, duty: Duty | None, component: Sized, first: Sized) -> str | None:
    is_electric = any(study.carriers[bus] == "electricity" for bus in component.inputs[:1])
    if duty is None:
        return tr("it has no part in them")
    if duty not in MAY_BE_SEVERAL and component is not first:
        return tr('"{label}" is their {duty} already', label=first.label, duty=tr(duty.value))
    if component.is_committed:
        return tr("they have their own rule for switching")
    if unknown := [
        *(() if duty in MAY_GIVE_LESS else component.derating_columns),
        *_beyond_the_rules(study, component),
    ]:
        return tr("they do not know {columns}", columns=", ".join(unknown))
    if duty in (Duty.HEAT_PUMP, Duty.CHILLER) and not is_electric:
        return tr("it must run on electricity")
    if duty in (Duty.BIOFUEL_UNIT, Duty.BACKUP_BOILER) and is_electric:
        return tr("it must run on a fuel")
    if (duty in NEED_A_SIZE or component.derating_columns) and not component.has_size:
        return tr("it needs a size")
    if follows_its_peak(duty, component) and component.has_operating_curve:
        return tr("its size follows its peak, so its efficiency cannot follow its size")
    if component.is_extendable and not follows_its_peak(duty, component) and component.capacity_max is None:
        return tr("its size is searched up to capacity_max, which is empty")
    return None


def _beyond_the_rules(study: Study, component: Sized) -> Iterator[str]:
    yield from (column for column in ("ramp_rate", "min_level") if getattr(component, column, None))
    if any(pump is component and pump.preheating_share(study).min() < 1 for pump in study.converters):
        yield "max_sink_temperature"
