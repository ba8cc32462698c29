"""How it is declared that a cell does nothing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from district_model.core.columns import Record
from district_model.core.messages import N_, tr
from district_model.inputs.reading import Reading

R = TypeVar("R", bound=Record)
ON_A_PATH = N_("a path gives the price of each year, and holds its last value. Add a later point, or clear the cell.")
WHOLE_ROW: tuple[str, ...] = ()


@dataclass(frozen=True)
class Idle(Generic[R]):
    """In the rows of `table` for which `when` holds, `columns` do nothing. It is asked only if one is filled."""

    table: type[R]
    columns: tuple[str, ...]
    when: Callable[[R, Reading], bool]
    why: str  # the cause and the way out; marked with N_, and it may refer to {row} and {study}
    # As a rule, a cell is in order if it acts in one scenario. Some would mislead the reader of any other.
    in_each_scenario: bool = False
    but: str = ""  # of a whole row, the cell that is the cause
    values: Mapping[str, object] = field(default_factory=dict)  # of further placeholders in `why`

    def covers(self, column: str) -> bool:
        return column in self.columns if self.columns else column != self.but

    def reason(self, row: R, reading: Reading) -> str:
        return tr(self.why, row=row, study=reading.study, **self.values)


DECLARED: list[Idle[Any]] = []


def declare_idle(*rules: Idle[Any]) -> None:
    """Where several hold for a cell, the first that its file declares gives the warning."""
    DECLARED.extend(rules)
