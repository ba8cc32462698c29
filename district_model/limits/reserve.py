"""The limit n_minus_1. The manual shows its docstring: the equation, then what it means."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Self

import numpy as np

from district_model.core.columns import Labels
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.quantities import Quantities
from district_model.limits import measures
from district_model.limits.schema import ComponentLimit, Ratio, ReserveWorth
from district_model.study.formulation import Formulation
from district_model.study.heat_network import HeatNetwork
from district_model.study.reserve import Reserve, firm_plants, reserves
from district_model.study.study import Study

MOST_RESERVE = 3  # times the load; a larger value was meant in per cent
MOST_GROUPS = 300  # of buses; each bus with a plant at a star's end doubles them


class NMinusOne(ComponentLimit):
    """Σ heat that the firm plants can give − that of one unit ≥ value · heat load, in every step and for every unit

    Sources whose profile is a series, such as solar fields, are not firm, and nor are storages. A plant counts with
    what it can give in the step, after outages and the cold. Without units, all firm plants count.
    """

    keyword = "n_minus_1"
    needs = ()
    measure = measures.COVER
    at_least = True
    is_on_sizes = True

    def firm_plants(self, study: Study) -> Labels:
        return tuple(label for label in firm_plants(study) if label in self.units or not self.units)

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        ratios = []
        for reserve, failing in self._cases(study):
            heat = {label: reserve.firm_heat(study, label) for label in reserve.plants} | reserve.links
            left = {label: quantities.size(label) for label in (*heat, *reserve.savings)}
            left |= {failing: quantities.size_less_a_unit(failing)} if failing else {}
            for at, load in enumerate(reserve.load.tolist()):
                firm, saved = (
                    sum(float(each[at]) * left[label] for label, each in per_size.items() if each[at])
                    for per_size in (heat, reserve.savings)
                )
                ratios.append(Ratio(firm, load - saved))
        return ratios

    def worth(self, study: Formulation, label: str, unit_size: float, prices: FloatArray) -> ReserveWorth:
        gives = loses = 0.0
        heat: dict[Reserve, FloatArray] = {}
        for reserve, failing in self._cases(study):
            own, prices = np.split(prices, [len(reserve.steps)])
            if label in reserve.plants and own.any():
                if reserve not in heat:
                    heat[reserve] = reserve.firm_heat(study, label, unit_size)
                gives += float(own @ heat[reserve])
                loses += float(own @ heat[reserve]) if failing == label else 0.0
        return ReserveWorth(gives, loses)

    def _cases(self, study: Formulation) -> Iterator[tuple[Reserve, str]]:
        """Each group of buses with each plant of which a unit may fail, or with no label if it has no plant."""
        for reserve in reserves(study, self.firm_plants(study)):
            yield from ((reserve, failing) for failing in reserve.plants or [""])

    def among(self, present: Collection[str]) -> Self | None:
        return self  # with no units left, all plants would count

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.value > MOST_RESERVE:
            yield self.issue("value", tr("the value multiplies the load. For 100 %, write 1."))

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        if any(bus not in study.carriers for one in study.components.values() for bus in (*one.inputs, *one.outputs)):
            return  # reported at that row
        firm = self.firm_plants(study)
        for label in (label for label in self.units if label in study.components and label not in firm):
            text = tr(
                '"{label}" gives no firm heat. Remove it, or give it availability in place of a profile.', label=label
            )
            yield self.issue("units", text)
        if next(islice(HeatNetwork(study).groups(firm), MOST_GROUPS, None), None):
            text = tr("its plants stand on too many linked buses. Join some buses, or name fewer plants under units.")
            yield self.issue("units", text)
        yield from self.check_sizes(study, "units" if self.units else "type", firm)
