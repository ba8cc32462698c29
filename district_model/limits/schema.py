"""The table of limits, and all that the other folders may ask of a limit."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import Annotated, ClassVar, NamedTuple, Self

from district_model.components.component import SIZED
from district_model.components.sized import Sized
from district_model.core.columns import Column, Labels, TypedRow
from district_model.core.dated import Dated
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.timeline import FloatArray
from district_model.economics.quantities import Quantities, Quantity
from district_model.limits.measures import SHARE, Measure
from district_model.study.formulation import Formulation
from district_model.study.study import Study


@dataclass(frozen=True)
class Ratio:
    """A limit holds where `amount` is at most, or at least, its value times `base`."""

    amount: Quantity
    base: Quantity = 1.0


class ReserveWorth(NamedTuple):
    """EUR/a for a kW of a plant."""

    gives: float  # by standing ready
    loses: float  # by being part of the unit that fails


class Limit(TypedRow, Dated):
    """A condition on the whole year that the design must meet."""

    sheet: ClassVar[str] = "limits"

    measure: ClassVar[Measure]
    at_least: ClassVar[bool] = False  # the value is a floor, not a cap
    may_be_negative: ClassVar[bool] = False
    has_base: ClassVar[bool] = True  # False promises that each base is 1, so one model finds the nearest value
    is_linear: ClassVar[bool] = True  # False where only the search for whole plants can enforce it
    is_on_sizes: ClassVar[bool] = False  # no operation changes it, so a fixed design is run without it
    counts_useful_heat: ClassVar[bool] = False  # destroying heat could help to meet it
    goes_by_heat_class: ClassVar[bool] = False

    type: Annotated[str, Column("The type says what is limited, such as the emissions or a share of the heat.")] = ""
    value: Annotated[
        float,
        Column(
            "The bound is in the unit of the row's type, such as t/a for co2, kW for peak, or a fraction for a share. "
            "The manual's page Limits gives the unit of each type.",
            takes_path=True,
        ),
    ]

    # Where a funding row has imposed it:
    funding: str | None = None  # that row
    condition: str = ""  # its title among that row's conditions
    cancels: bool = False  # where no design meets it, that row is forgone and the study designed without it

    @classmethod
    def unit_of(cls, column: Column, values: Mapping[str, object]) -> str:
        if column.name != "value" or "type" not in values:
            return column.unit
        return cls.class_for(values).measure.cell_unit

    def ratios(self, study: Formulation, quantities: Quantities) -> list[Ratio]:
        """Its equation, for both the model and the report. Each ratio must keep to the value."""
        raise NotImplementedError

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        values = [value for _, value in self.path("value")] or [self.value]
        worst = min(values) if min(values) < 0 else max(values)
        if self.is_share and not 0 <= worst <= 1:
            text = tr("a share lies between 0 and 1, not at {value:g}. For 90 %, write 0.9.", value=worst)
            yield self.issue("value", text)
        elif worst < 0 and not self.may_be_negative:
            yield self.issue("value", tr("the value is {value:g} but must be at least 0.", value=worst))

    @property
    def shown_label(self) -> str:
        """The label of a limit that a funding row imposes is a key, and so in English."""
        return f"{self.funding}: {self.condition}" if self.funding else self.label

    @property
    def is_share(self) -> bool:
        return self.measure == SHARE

    @property
    def counted_plants(self) -> Labels:
        """Of these, at most `value` may be built."""
        return ()

    @property
    def counted_starts(self) -> Labels:
        """The plants whose starts it reads."""
        return ()

    def firm_plants(self, study: Study) -> Labels:
        """Those of which it lets one unit fail, so that it matters how many units make up a size."""
        return ()

    def worth(self, study: Formulation, label: str, unit_size: float, prices: FloatArray) -> ReserveWorth:
        """Of one of its firm plants at any size, with a price on each of its ratios."""
        raise NotImplementedError

    @property
    def capped_sizes(self) -> Labels:
        """The components that break it by being large."""
        return ()

    @property
    def footprint_users(self) -> Labels:
        """The components whose footprint it reads."""
        return ()

    @property
    def heat_claimants(self) -> Labels:
        """The plants that it credits each with its own useful heat."""
        return ()

    @property
    def reference_plant(self) -> str | None:
        """The component whose size it measures others by."""
        return None

    def size_range(self, component: Sized) -> tuple[float, float]:
        """The least and the greatest size that it leaves a component, whatever the others are."""
        return 0.0, inf

    def tightened(self, margin: float) -> Self:
        """For a draft on a coarse year. It differs where the real year makes the limit harder to meet."""
        return self

    def among(self, present: Collection[str]) -> Self | None:
        """In a study that has only these components. None if nothing is left to limit."""
        return self


class ComponentLimit(Limit):
    """A limit on the components that the column `units` names."""

    needs: ClassVar[tuple[str, ...]] = ("units",)

    units: Annotated[
        Labels, Column("Name the components that the limit applies to, separated by commas.", refers_to=SIZED)
    ] = ()

    def among(self, present: Collection[str]) -> Self | None:
        kept = self.model_copy(update={"units": tuple(label for label in self.units if label in present)})
        return kept if kept.units or self.outlasts_its_units else None

    @property
    def outlasts_its_units(self) -> bool:
        """A floor on a sum is missed when all its components are switched off, and the planner must hear of that."""
        return self.at_least

    def check_sizes(self, study: Study, column: str, labels: Iterable[str]) -> Iterator[InputIssue]:
        for label in labels:
            if not study.sized_components[label].has_size:
                yield self.issue(column, tr('"{label}" has no size. Give it capacity or a cost.', label=label))
