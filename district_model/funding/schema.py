"""The funding table, and all that the other folders may ask of one of its rows."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import Annotated, ClassVar, Self

from district_model.components.component import SIZED
from district_model.core.columns import Column, Labels, TypedRow, columns_of
from district_model.core.dated import Dated
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.funding.columns import Buildings
from district_model.study.study import Study


class Funding(TypedRow, Dated):
    """Public money. Under a scheme of the law, an empty cell takes the law's figure and a filled one replaces it."""

    sheet: ClassVar[str] = "funding"
    type_column: ClassVar[str] = "scheme"

    is_on_power: ClassVar[bool] = False  # it pays on the electricity of one plant, which then gets a meter
    is_grant: ClassVar[bool] = False  # it pays on investments
    is_exclusive: ClassVar[bool] = False  # it bars other aid on the same component,
    combines_with: ClassVar[tuple[str, ...]] = ()  # except under these schemes
    works_with_rules: ClassVar[bool] = False  # it asks nothing of the operation, so rule-based runs may have it
    leaves_out: ClassVar[tuple[str, ...]] = ()  # the parts of a network that it does not fund
    goes_by_new_pipes: ClassVar[bool] = False  # its network_length leaves out those that lie already
    money_columns: ClassVar[tuple[str, ...]] = ()  # they do nothing in a row that misses a precondition

    scheme: Annotated[
        str, Column("This is the kind of funding. premium and grant take your own rates, and wpg only checks shares.")
    ] = ""
    unit: Annotated[
        Labels,
        Column(
            "Name the funded CHP or source. For a grant, name the components and cost items, separated by commas.",
            refers_to=(*SIZED, "costs"),
            alias="units",
        ),
    ] = ()

    from_the_map: tuple[str, ...] = ()  # the cells that a network has filled

    def for_a_network(self, size: Mapping[str, float]) -> Self:
        """With these figures in the cells that it has and the planner left empty."""
        own = (name for name in size if name in columns_of(type(self)) and name not in self.needs)
        names = tuple(name for name in own if name in self.from_the_map or not self.states(name))
        return self.model_copy(update={name: size[name] for name in names} | {"from_the_map": names})

    def check_in(self, study: Study) -> Iterator[InputIssue]:
        yield from self.check_funded(study)
        for other in study.funding[: study.funding.index(self)]:
            if self._bars(other):
                yield from (self._barred(label, other) for label in self.unit if label in other.unit)

    def check_funded(self, study: Study) -> Iterator[InputIssue]:
        """Mistakes in what the row names."""
        yield from ()

    @property
    def begins_periods(self) -> bool:
        return self.is_on_power

    @property
    def start_up(self) -> date | None:
        """The day that the law goes by, if the row gives one."""
        return None

    @property
    def accepts_unverified(self) -> bool:
        return False

    @property
    def public_grid(self) -> str | None:
        """The export into which its plant feeds."""
        return None

    @property
    def feeds_all_in(self) -> bool:
        return False

    @property
    def may_claim_own_use(self) -> bool:
        return False

    @property
    def heat_claimants(self) -> Labels:
        """The plants that earn by their own useful heat."""
        return ()

    @property
    def capped_sizes(self) -> Labels:
        """The plants that can lose money by being large."""
        return ()

    def renamed(self, names: Mapping[str, str]) -> Self:
        """For the components in `names` alone, each under its new name."""
        return self.model_copy(update={"unit": renamed(self.unit, names)})

    def among(self, present: Collection[str]) -> Self | None:
        """In a study that has only these components. None if nothing is left to fund."""
        kept = self.renamed({label: label for label in present})
        return None if self.unit and not kept.unit else kept

    def dated(self, day: date | None) -> Self:
        """For a plant that starts up on this day, unless its own is in that year or later, or it needs none."""
        return self

    def _bars(self, other: "Funding") -> bool:
        if self.is_on_power and other.is_on_power:
            return False  # two premiums on one plant have a message of their own
        is_combinable = other.scheme in self.combines_with or self.scheme in other.combines_with
        return (self.is_exclusive or other.is_exclusive) and not is_combinable

    def _barred(self, label: str, other: "Funding") -> InputIssue:
        text = tr(
            '"{label}" already gets "{other}", and {scheme} cannot be combined with {other_scheme}. '
            "Keep one, and try the other in a scenario.",
            label=label,
            other=other.label,
            scheme=self.scheme,
            other_scheme=other.scheme,
        )
        return self.issue("unit", text)


class DatedRow(Funding):
    """Under an act whose figures go by the day of start-up."""

    commissioning: Annotated[
        date | None,
        Column("Give the day of start-up, which decides the law that applies. If empty, that of the settings counts."),
    ] = None

    @property
    def start_up(self) -> date | None:
        return self.commissioning

    def dated(self, day: date | None) -> Self:
        is_kept = day is None or (self.commissioning and self.commissioning.year >= day.year)
        return self if is_kept else self.model_copy(update={"commissioning": day})


class StatutoryRow(DatedRow):
    """Money under an act or a programme."""

    is_exclusive = True

    unverified: Annotated[bool, Column("Write yes to use figures that could not be checked against a legal text.")] = (
        False
    )

    @property
    def accepts_unverified(self) -> bool:
        return self.unverified


class NetworkSizeRow(Funding):
    """Under rules that hold only for a network of some size."""

    buildings: Buildings = None
    dwellings: Annotated[
        int | None,
        Column("Give the dwellings of all buildings, for the size of a network or the BEG's ceiling.", at_least=0),
    ] = None

    @property
    def connected(self) -> str:
        """The counts that are given, in words."""
        if self.dwellings is None:
            return "" if self.buildings is None else tr("{buildings} buildings", buildings=self.buildings)
        if self.buildings is None:
            return tr("{dwellings} dwellings", dwellings=self.dwellings)
        return tr("{buildings} buildings, {dwellings} dwellings", buildings=self.buildings, dwellings=self.dwellings)

    def exceeds(self, buildings: int, dwellings: int) -> bool | None:
        """Whether it has more than either count. None where the row gives neither."""
        if self.buildings is None and self.dwellings is None:
            return None
        return (self.buildings or 0) > buildings or (self.dwellings or 0) > dwellings


def renamed(labels: Labels, names: Mapping[str, str]) -> Labels:
    return tuple(names[label] for label in labels if label in names)
