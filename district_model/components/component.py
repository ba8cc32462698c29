"""What the rest of the program may ask of a component. A kind overrides what applies to it."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import TYPE_CHECKING, ClassVar, Literal

from district_model.core.dated import Dated
from district_model.core.duties import Duty
from district_model.core.messages import N_
from district_model.economics.terms import Term

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

HeatClass = Literal["renewable", "biomass", "conventional"]
BUS = ("buses",)  # what a column refers to
SIZED = (N_("sized components"),)  # likewise, whichever sheet they are on


class Role(Enum):
    """What a component does with energy. Shares, tracing and the audit go by this."""

    CONVERSION = auto()  # makes one form of energy from another
    TRANSPORT = auto()  # carries it from one bus to another
    SUPPLY = auto()  # brings it into the district
    STORAGE = auto()  # keeps it from one step to the next; such a kind derives from Storage
    EXPORT = auto()  # takes it out of the district
    DEMAND = auto()  # uses it
    SAVING = auto()  # lowers a demand; its flow is what it saves, and reaches no bus


class Component(Dated):
    """A node that takes energy from buses, gives energy to them, or both."""

    rank: ClassVar[int] = 0  # models and reports list the lower ranks first

    @property
    def role(self) -> Role:
        raise NotImplementedError

    @property
    def inputs(self) -> tuple[str, ...]:
        """The buses it draws from. The first drives it."""
        return ()

    @property
    def outputs(self) -> tuple[str, ...]:
        """The buses it feeds."""
        return ()

    @property
    def main_bus(self) -> str:
        """Its size, energy and variable cost refer to the flow at this bus."""
        return (*self.outputs, *self.inputs)[0]

    @property
    def type_name(self) -> str:
        """Its kind, or its type where a sheet has several."""
        return type(self).__name__.lower()

    @property
    def class_of_heat(self) -> HeatClass:
        """How the heat that it produces counts in shares."""
        return "conventional"

    @property
    def moves_heat(self) -> bool:
        """Whether its output over its first input is a seasonal performance factor."""
        return False

    @property
    def has_size(self) -> bool:
        return False

    @property
    def is_extendable(self) -> bool:
        """Whether the optimiser chooses its size."""
        return False

    def least_efficiency(self, study: "Study") -> float:
        """Its output over its input, in any step and at any size."""
        return 1.0

    def running_terms(self, study: "Formulation") -> Iterator[Term]:
        """What running it costs, earns and emits, without funding."""
        yield from ()

    def duty(self, study: "Study") -> Duty | None:
        """Its part under rule-based operation. The rules refuse a component that has none."""
        return None
