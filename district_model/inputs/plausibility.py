"""Warnings about a study that is valid but may not say what the planner means."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from district_model.core.columns import Column, columns_of
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, quoted, tr, written
from district_model.core.names import word
from district_model.inputs.catalogue.doubts import catalogue_warnings
from district_model.inputs.load_checks import load_warnings
from district_model.profiles.schema import COLLECTOR, HOUSE, LOSS, PV, WIND
from district_model.study.formulation import Formulation
from district_model.study.study import NotSimulatedError


class UsualRange(NamedTuple):
    most: float
    likely_unit: str  # of a value beyond that


PER_MW_OR_IN_ALL = N_("EUR/MW, or for the whole plant")
USUAL = {  # by a column's unit
    "EUR/kWh": UsualRange(2, N_("EUR/MWh or ct/kWh")),
    "kg/kWh": UsualRange(2, "g/kWh"),
    "EUR/kW": UsualRange(30_000, PER_MW_OR_IN_ALL),
    "EUR/kW/a": UsualRange(5_000, PER_MW_OR_IN_ALL),
    "EUR/t": UsualRange(2_000, "ct/t"),
    "km": UsualRange(500, "m"),
    "°C": UsualRange(199, "K"),
}
TOKEN_PRICE, LEAST_PRICE = 0.0001, 0.005  # EUR/kWh of fuel or electricity; a token one only breaks a tie
MOST_STORAGE_CAPEX = 5_000  # EUR/kWh of capacity, which is no price of energy


def plausibility_warnings(study: Formulation) -> Iterator[InputIssue]:
    topology = study.topology
    yield from _settings(study)
    yield from _odd_values(study)
    yield from _tiny_prices(study)
    yield from _empty_profiles(study)
    yield from load_warnings(study)
    yield from catalogue_warnings(study)
    for record in study.records:
        with suppress(NotSimulatedError):
            yield from record.check_plausibility(study)
    yield from _missing_primary_energy(study)
    if any(limit.goes_by_heat_class for limit in study.limits):
        for label in topology.production("heat"):
            if not (component := study.components[label]).states("heat_class"):
                text = tr(
                    "heat_class is empty, so its heat counts as {heat_class}.", heat_class=topology.heat_class(label)
                )
                yield component.issue("heat_class", text, is_warning=True)


def _settings(study: Formulation) -> Iterator[InputIssue]:
    settings, timeline = study.settings, study.timeline
    if not timeline.is_whole_year:
        text = tr(
            "the study spans {hours:,g} h. Its energy, cost and CO2 are scaled to a year of 8760 h.",
            hours=timeline.hours,
        )
        yield InputIssue(tr("time"), text, is_warning=True)
    has_capex = any(row.has_capex for row in study.assets)
    if has_capex and not settings.states("interest_rate"):
        text = tr(
            "interest_rate is not set, so capex is levelised at {interest_rate:.0%}.",
            interest_rate=settings.interest_rate,
        )
        yield InputIssue(word("settings"), text, is_warning=True)


def _odd_values(study: Formulation) -> Iterator[InputIssue]:
    for row in study.records:
        for name, column in columns_of(type(row)).items():
            value = getattr(row, name)
            is_series = isinstance(value, str) and column.takes_series and value in study.series
            if not (is_series or isinstance(value, float)) or row.is_from_catalogue(name):
                continue
            size = float(np.abs(study.values(value)).mean()) if is_series else abs(value)
            if (other := _likely_unit(column, size)) is None:
                continue
            if is_series:
                amount = f"{written(size, ',.4g')} {column.unit}".strip()
                fact = tr('"{series}" averages {amount}.', series=value, amount=amount)
                question = tr("Is it in {unit}? If so, state that unit in its header.", unit=other)
            else:
                fact = tr(
                    "{name} is {amount}.", name=column.title, amount=f"{written(value, ',g')} {column.unit}".strip()
                )  # another unit in the header would also change the other rows
                question = tr("Is it in {unit}? If so, convert it, or type that unit behind the number.", unit=other)
            yield row.warning(name, f"{fact} {question}")


def _tiny_prices(study: Formulation) -> Iterator[InputIssue]:
    """What is left of prices in EUR once their header says ct."""
    for source in (source for source in study.sources if study.carriers[source.bus] in ("fuel", "electricity")):
        if isinstance(source.price, float) and TOKEN_PRICE < source.price < LEAST_PRICE:
            text = tr("price is only {cents:g} ct/kWh. Check the unit in the header.", cents=100 * source.price)
            yield source.warning("price", text)


def _likely_unit(column: Column, size: float) -> str | None:
    """That in which a value of this size was probably meant, if not the column's own."""
    if column.name == "co2_price" and 0 < size < 1:
        return "EUR/kg"
    usual = USUAL.get(column.unit)
    if usual and column.name.startswith("capex") and column.unit == "EUR/kWh":
        usual = usual._replace(most=MOST_STORAGE_CAPEX)
    elif column.usual is not None:
        usual = UsualRange(column.usual, N_("per cent"))
    return tr(usual.likely_unit) if usual and size > usual.most else None


def _empty_profiles(study: Formulation) -> Iterator[InputIssue]:
    for row in study.profiles:
        if (
            row.type in (*HOUSE, *PV, *COLLECTOR, *WIND, *LOSS)
            and row.label in study.series
            and not study.series[row.label].any()
        ):
            yield row.issue("label", tr("the series is 0 in every step. Check the row's values."), is_warning=True)


def _missing_primary_energy(study: Formulation) -> Iterator[InputIssue]:
    given = [source for source in study.sources if source.primary_energy_factor is not None]
    lacking = [quoted(s.label) for s in study.sources if s.primary_energy_factor is None and s.given_size != 0]
    if given and lacking:
        sources = ", ".join(lacking)
        text = tr(
            "primary_energy_factor does nothing once a source without one is used. Give one for {sources} too, "
            "even if it is 0.",
            sources=sources,
        )
        yield given[0].issue("primary_energy_factor", text, is_warning=True)
