"""One class for each type of limit. The manual shows their docstrings: the equation, then what it means.

The numbers of equations are those of Kersten et al. 2021.
"""

from collections.abc import Collection, Iterator
from math import inf
from typing import Annotated, Self

from district_model.components.component import SIZED
from district_model.components.sized import Sized
from district_model.core.columns import Column, Labels
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.years import owner_of
from district_model.economics.quantities import Quantities, emissions
from district_model.economics.terms import Peak
from district_model.limits import measures
from district_model.limits.schema import ComponentLimit, Limit, Ratio
from district_model.study.formulation import Formulation
from district_model.study.heat_account import HeatAccount
from district_model.study.running_costs import running_terms
from district_model.study.study import Study


class Co2Limit(Limit):
    """emissions ≤ value

    The emissions are in t/a. The value may be negative, since a source may have a negative emission_factor.
    """

    keyword = "co2"
    measure = measures.TONNES
    may_be_negative = True
    has_base = False

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(emissions(quantities, running_terms(study)))]  # eq. 4

    def tightened(self, margin: float) -> Self:
        return self.model_copy(update={"value": self.value * (1 - margin)})


class RenewableShare(Limit):
    """renewable heat + biomass heat ≥ value · all heat

    Each plant counts by its heat_class, and only with its useful heat.
    """

    keyword = "renewable_share"
    measure = measures.SHARE
    at_least = True
    counts_useful_heat = True
    goes_by_heat_class = True

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        heat = HeatAccount(study, quantities)
        return [Ratio(*heat.share(heat.of_class("renewable", "biomass")))]

    def tightened(self, margin: float) -> Self:
        return self.model_copy(update={"value": min(self.value * (1 + margin), 1)})


class RenewableShareBiomassCapped(RenewableShare):
    """renewable heat + min(biomass heat, renewable heat) ≥ value · all heat

    Biomass counts only up to the amount of other renewable heat.
    """

    keyword = "renewable_share_biomass_capped"

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        # eq. 18-22: ren + min(bm, ren) is the lesser of ren + bm and 2 ren, so both must reach the share.
        with_biomass = super().ratios(study, quantities)
        heat = HeatAccount(study, quantities)
        renewable, whole = heat.share(heat.of_class("renewable"))
        return [*with_biomass, Ratio(2 * renewable, whole)]


class HeatShare(ComponentLimit):
    measure = measures.SHARE
    counts_useful_heat = True

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        for plant in (study.components[label] for label in self.units):
            passes_on = any(study.carriers.get(bus) == "heat" for bus in plant.inputs[:1])
            if passes_on or not any(study.carriers.get(bus, "heat") == "heat" for bus in plant.outputs):
                text = tr('"{label}" produces no heat. Name plants that feed a heat bus.', label=plant.label)
                yield self.issue("units", text)


class HeatShareMax(HeatShare):
    """heat of units ≤ value · all heat

    All that these plants produce counts, but of the other plants only the useful heat.
    """

    keyword = "heat_share_max"

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        heat = HeatAccount(study, quantities)
        others, whole = heat.share([label for label in heat.producers if label not in self.units])
        return [Ratio(whole - others, whole)]


class HeatShareMin(HeatShare):
    """useful heat of units ≥ value · all heat

    All heat is that useful heat, plus all that the other plants produce.
    """

    keyword = "heat_share_min"
    at_least = True

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(*HeatAccount(study, quantities).share(self.units))]


class SpfMin(ComponentLimit):
    """Σ useful output of units ≥ value · Σ their driving energy

    The heat pumps or chillers together reach this seasonal performance factor.
    """

    keyword = "spf_min"
    measure = measures.RATIO
    at_least = True
    counts_useful_heat = True

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        topology, heat = study.topology, HeatAccount(study, quantities)
        pumps = [study.components[label] for label in self.units]
        taken = sum(quantities.energy(topology.inflows(pump)[0]) for pump in pumps)
        useful = sum(quantities.energy(topology.main(pump)) - heat.destroyed(pump.label) for pump in pumps)
        return [Ratio(useful, taken)]

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        for label in self.units:
            if not study.components[label].moves_heat:
                yield self.issue("units", tr('"{label}" has no SPF. Name heat pumps or chillers.', label=label))

    @property
    def heat_claimants(self) -> Labels:
        return self.units

    @property
    def outlasts_its_units(self) -> bool:
        return False  # a ratio of nothing to nothing misses no floor


class FullLoadHours(ComponentLimit):
    """Σ energy of units ≤ value · size of per

    The value is in h/a. Without per, the sizes of the units themselves count.
    """

    keyword = "full_load_hours"
    measure = measures.HOURS

    per: Annotated[
        str | None,
        Column(
            "Name the component whose size the hours refer to. If empty, they refer to the components in units.",
            refers_to=SIZED,
        ),
    ] = None

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        energy = sum(quantities.energy(study.topology.main(study.components[label])) for label in self.units)
        own = [label for label in self.units if study.sized_components[label].has_size]
        sized = study.purchases_of(self.per) if self.per else own
        return [Ratio(energy, sum(quantities.size(label) for label in sized))]  # eq. 11

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        return self.check_sizes(study, "per", [self.per]) if self.per else self.check_sizes(study, "units", self.units)

    @property
    def reference_plant(self) -> str | None:
        return self.per

    def among(self, present: Collection[str]) -> Self | None:
        kept = super().among(present)
        if kept and self.per and self.per not in present:  # a plant that is not there has no size
            return kept.model_copy(update={"per": None, "value": 0.0})
        return kept


class SizeLimit(ComponentLimit):
    has_base = False
    is_on_sizes = True

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        return self.check_sizes(study, "units", self.units)

    @property
    def capped_sizes(self) -> Labels:
        return () if self.at_least else self.units


class MaxBuilt(SizeLimit):
    """number of units that are built ≤ value

    A component counts once, however many of its max_units are built.
    """

    keyword = "max_built"
    measure = measures.PLANTS
    is_linear = False

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(len({owner_of(label) for label in self.units if quantities.count(label)}))]

    @property
    def counted_plants(self) -> Labels:
        return self.units


class SharedResource(SizeLimit):
    """Σ footprint · size of units ≤ value

    An example is the area of a roof that PV and solar collectors share.
    """

    keyword = "shared_resource"
    measure = measures.RESOURCE

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(sum(study.sized_components[label].resource_use * quantities.size(label) for label in self.units))]

    @property
    def footprint_users(self) -> Labels:
        return self.units

    def size_range(self, component: Sized) -> tuple[float, float]:
        takes_some = component.label in self.units and component.resource_use
        return 0.0, self.value / component.resource_use if takes_some else inf


class SizeMin(SizeLimit):
    """Σ size of units ≥ value

    The value is in kW, or in kWh for storages.
    """

    keyword = "size_min"
    measure = measures.SIZE
    at_least = True

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(sum(quantities.size(label) for label in self.units))]

    def size_range(self, component: Sized) -> tuple[float, float]:
        return self.value if self.units == (component.label,) else 0.0, inf


class SizeMax(SizeLimit):
    """Σ size of units ≤ value

    The value is in kW, or in kWh for storages.
    """

    keyword = "size_max"
    measure = measures.SIZE

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(sum(quantities.size(label) for label in self.units))]

    def size_range(self, component: Sized) -> tuple[float, float]:
        return 0.0, self.value if component.label in self.units else inf


class PeakLimit(ComponentLimit):
    """Σ power of units ≤ value, in every step

    The value is in kW.
    """

    keyword = "peak"
    measure = measures.POWER
    has_base = False

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        return [Ratio(quantities.peak(Peak(self.units)))]
