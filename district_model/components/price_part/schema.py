"""The columns, checks and costs of a part of a source's bill."""

from collections.abc import Iterator
from itertools import takewhile
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, NamedTuple

from district_model.components.component import SIZED
from district_model.components.registry import register
from district_model.core.columns import Column, Labels, Sample, Varying, rise
from district_model.core.dated import Dated
from district_model.core.graph import Edge
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.timeline import FloatArray
from district_model.core.years import owner_of
from district_model.economics.annuity import Horizon
from district_model.economics.prices import Course, course_of
from district_model.economics.quantities import Quantities
from district_model.economics.terms import CostKind, Peak, Term

if TYPE_CHECKING:
    from district_model.components.source.schema import Source
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

GRID_FEE = ("grid_fee",)
OF_POWER = ("kwkg_levy", "offshore_levy", "grid_surcharge", "electricity_tax")
BY_LAW = (*OF_POWER, "energy_tax")
RELIEVED = {
    "kwkg_levy": "heat_pump",
    "offshore_levy": "heat_pump",
    "energy_tax": "chp",
}  # the plant that the law spares
ONCE_ON_A_BILL = (*BY_LAW, "concession_fee")
MOST_CONCESSION_FEE = 0.0239  # EUR/kWh, for power in the largest towns (KAV § 2)
LONG_USE = 2500  # h/a of energy over peak, from which the grid's second pair of prices holds (StromNEV § 17)
SAME_BILL = 1.05  # the factor by which the two pairs may differ at those hours without a warning
NEARLY = 1 - 1e-6  # the solver meets a threshold only this nearly
WITHIN_REACH = 0.5  # of the energy from which a lower rate holds


class Tier(NamedTuple):
    """Beyond so many kWh a year, each further one has this price."""

    energy: float
    price: float


@register
class PricePart(Dated):
    """A named part of a source's bill, such as the grid fee, a levy or a tax. It adds to the source's price."""

    sheet: ClassVar[str] = "price_parts"
    sample: ClassVar[Sample] = {"label": "power tax", "source": "grid power", "type": "electricity_tax"}
    is_advanced: ClassVar[bool] = True

    source: Annotated[str, Column("The source on whose bill it stands.", refers_to=("sources",))]
    type: Annotated[
        Literal[
            "energy", "grid_fee", "kwkg_levy", "offshore_levy", "grid_surcharge", "concession_fee",
            "electricity_tax", "energy_tax", "other",
        ],
        Column("What it is. The levies, the grid_surcharge (StromNEV § 19) and the taxes have the law's rates."),
    ]  # fmt: skip
    price: Annotated[
        Varying | None,
        Column("What it adds to each kWh. Empty: the law's rate, where it has one.", "EUR/kWh", takes_path=True),
    ] = None
    peak_price: Annotated[
        float, Column("What it charges on the year's highest power.", "EUR/kW/a", at_least=0, takes_path=True)
    ] = 0.0
    standing_charge: Annotated[
        float, Column("What it charges in any case, such as for the meter.", "EUR/a", at_least=0, takes_path=True)
    ] = 0.0
    price_from_2500h: Annotated[
        float | None,
        Column(
            "The grid's price for each kWh from 2,500 hours of use a year. price then holds below those.",
            "EUR/kWh",
            at_least=0,
            only_for=GRID_FEE,
            takes_path=True,
        ),
    ] = None
    peak_price_from_2500h: Annotated[
        float | None,
        Column(
            "The grid's peak price from 2,500 hours of use a year. peak_price then holds below those.",
            "EUR/kW/a",
            at_least=0,
            only_for=GRID_FEE,
            takes_path=True,
        ),
    ] = None
    relieved: Annotated[
        Labels,
        Column(
            "The plants that are spared it: a heat pump on its own meter the two levies, or a CHP the energy tax.",
            refers_to=SIZED,
        ),
    ] = ()
    relief: Annotated[
        float | None, Column("What these plants get back on each kWh. Empty: the whole price.", "EUR/kWh", at_least=0)
    ] = None
    escalation: Annotated[float | None, rise(N_("The yearly rise of its prices. Empty: that of its source."))] = None
    # From the law, where the price is empty.
    legal_price: float | None = None
    tier: Tier | None = None

    @property
    def has_two_tariffs(self) -> bool:
        """The second is the cheaper for a large or steady use. No linear model can choose between them."""
        return self.price_from_2500h is not None or self.tier is not None

    def billed(self, study: "Study") -> list["Source"]:
        """Its source, or all purchases of that."""
        return [source for source in study.sources if owner_of(source.label) == self.source]

    def is_on_the_second(self, study: "Study", used: Quantities) -> bool:
        """Which of its tariffs a year's use comes under."""
        labels = tuple(source.label for source in self.billed(study))
        energy = sum(map(used.energy, study.topology.mains(labels)))
        return bool(
            energy and energy >= NEARLY * (self.tier.energy if self.tier else LONG_USE * used.peak(Peak(labels)))
        )

    def may_reach_the_second(self, study: "Study", used: Quantities) -> bool:
        """Whether a design under the second tariff is worth a try, after one under the first has used this much."""
        energy = sum(map(used.energy, study.topology.mains(source.label for source in self.billed(study))))
        return self.tier is None or bool(energy >= WITHIN_REACH * self.tier.energy)

    def prices(self, study: "Formulation") -> Course:
        """On each kWh."""
        is_second, growth = self.label in study.options.second_tariffs, self._growth(study)
        if self.legal_price is not None:
            return Course(self.tier.price if self.tier and is_second else self.legal_price, growth)
        return self._course(study, "price_from_2500h" if is_second else "price")

    def reliefs(self, study: "Formulation") -> Course:
        return self.prices(study) if self.relief is None else Course(self.relief, self._growth(study))

    def terms(self, study: "Formulation") -> Iterator[Term]:
        if not (sources := self.billed(study)):
            return
        horizon, first, is_second = Horizon.of(study.settings), sources[0], self.label in study.options.second_tariffs
        kind, (price, prices) = first.cost_kind(study), self.prices(study)
        for source in sources:
            yield Term(source.label, kind, study.topology.main(source), study.values(price), horizon.yearly(prices))
        if self.tier and is_second:  # the first kWh keep their higher rate
            yield Term(
                first.label,
                kind,
                None,
                ((self.legal_price or 0) - self.tier.price) * self.tier.energy,
                horizon.yearly(prices),
            )
        peak = "peak_price_from_2500h" if is_second and not self.tier else "peak_price"
        for column, basis in ((peak, Peak(tuple(source.label for source in sources))), ("standing_charge", None)):
            charge, charges = self._course(study, column)
            yield Term(first.label, CostKind.CONNECTION, basis, float(charge), horizon.yearly(charges))
        relief, reliefs = self.reliefs(study)
        for label in (label for label in self.relieved if label in study.components):
            yield Term(label, kind, Edge(first.bus, label), -study.values(relief), horizon.yearly(reliefs))

    def _course(self, study: "Study", column: str) -> Course:
        return course_of(self, column, study.settings, self._rise(study))

    def _growth(self, study: "Study") -> FloatArray:
        return Horizon.of(study.settings).growth(self._rise(study))

    def _rise(self, study: "Study") -> float:
        return self.billed(study)[0].price_rise(study) if self.escalation is None else self.escalation

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        if self.type not in BY_LAW and not any(map(self.changes, ("price", "peak_price", "standing_charge"))):
            yield self.issue(
                "price", tr("the law sets no one rate for {type}. Give the price on your bill.", type=self.type)
            )
        for one, other in (
            ("price_from_2500h", "peak_price_from_2500h"),
            ("peak_price_from_2500h", "price_from_2500h"),
        ):
            if self.states(one) and not self.states(other):
                yield self.issue(other, tr("the grid publishes its prices in pairs. Give {column} too.", column=other))
        if self.states("price_from_2500h") and self.states("peak_price_from_2500h"):
            yield from self._check_pairs()

    def _check_pairs(self) -> Iterator[InputIssue]:
        if not isinstance(self.price, float):
            yield self.issue("price", tr("give the grid's price below 2,500 hours of use as a number."))
            return
        below = self.peak_price + LONG_USE * self.price
        above = (self.peak_price_from_2500h or 0) + LONG_USE * (self.price_from_2500h or 0)
        if (self.peak_price_from_2500h or 0) < self.peak_price or max(below, above) > SAME_BILL * min(below, above):
            text = tr(
                "a grid's two pairs give the same bill at 2,500 hours, and the second has the higher peak price. These "
                "give {below:,.0f} and {above:,.0f} EUR/kW. Check them, or a cheaper design may be missed.",
                below=below,
                above=above,
            )
            yield self.warning("price_from_2500h", text)

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        if not (sources := self.billed(study)):
            return
        source = sources[0]
        carrier = "electricity" if self.type in OF_POWER else "fuel" if self.type == "energy_tax" else None
        if carrier and study.carriers.get(source.bus, carrier) != carrier:
            yield self.issue(
                "type",
                tr(
                    '"{label}" does not feed a bus of {carrier}. Choose another type.',
                    label=source.label,
                    carrier=carrier,
                ),
            )
        plants = [study.components[label] for label in self.relieved if label in study.components]
        feeders = [one.label for one in study.components.values() if source.bus in one.outputs]
        for plant in plants:
            if plant.inputs[:1] != (source.bus,) or feeders != [source.label]:
                text = tr(
                    'a relief needs a meter of its own. Give "{label}" a bus that "{source}" alone feeds.',
                    label=plant.label,
                    source=source.label,
                )
                yield self.issue("relieved", text)
            elif self.type in BY_LAW and plant.type_name != RELIEVED.get(self.type):
                text = tr(
                    'the law has no general relief from this for "{label}". Check that it applies.', label=plant.label
                )
                yield self.warning("relieved", text)
        if self.relieved and self.has_two_tariffs and self.relief is None:
            yield self.issue("relief", tr("the part has two rates. Give what these plants get back."))
        yield from self._check_rates(study, source)
        yield from self._check_twins(study)

    def _highest_price(self, study: "Study") -> float:
        """EUR/kWh in any step and year, without its rise."""
        on_paths = (price for column in ("price", "price_from_2500h") for _, price in self.path(column))
        typed = float(study.values(self.price or 0.0).max())
        return max(typed, self.legal_price or 0.0, self.price_from_2500h or 0.0, *on_paths)

    def _check_rates(self, study: "Study", source: "Source") -> Iterator[InputIssue]:
        price = self._highest_price(study)
        if self.relief and NEARLY * self.relief > price:
            text = tr(
                "the relief of {relief:g} EUR/kWh is more than this part's price of {price:g}. Lower it, or clear the "
                "cell to relieve the whole price.",
                relief=self.relief,
                price=price,
            )
            yield self.issue("relief", text)
        if self.type == "concession_fee" and NEARLY * price > MOST_CONCESSION_FEE:
            text = tr(
                "{price:g} EUR/kWh is above the legal ceiling of {most:g} (KAV § 2). Check that it is not in ct.",
                price=price,
                most=MOST_CONCESSION_FEE,
            )
            yield self.warning("price", text)
        if self.type == "energy_tax" and self.price is None and source.technology not in (None, "natural_gas"):
            text = tr(
                'an empty price is the rate for natural gas, but "{label}" is {technology}. Give the rate of that '
                "fuel, or switch this row off.",
                label=source.label,
                technology=source.technology,
            )
            yield self.warning("price", text)

    def _check_twins(self, study: "Study") -> Iterator[InputIssue]:
        if self.type not in ONCE_ON_A_BILL:
            return
        years = self.years_in(study.settings)
        for other in takewhile(lambda part: part.label != self.label, study.rows_of(PricePart)):
            if (other.type, other.source) == (self.type, self.source) and years.overlaps(
                other.years_in(study.settings)
            ):
                text = tr(
                    '"{other}" already charges this on "{source}" in the same years, so it is paid twice. Switch one '
                    "off, or give them other years.",
                    other=other.label,
                    source=self.source,
                )
                yield self.warning("type", text)
                return
