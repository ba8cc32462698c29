"""Rows that name components, where each of those stands for several purchases."""

from collections.abc import Mapping
from typing import TypeVar

from district_model.components.component import SIZED
from district_model.core.columns import Labels, Row, columns_of

R = TypeVar("R", bound=Row)
COMPONENTS = {*SIZED, "sources"}  # what the lists that name components refer to


def naming(row: R, names: Mapping[str, Labels]) -> R:
    """With each label in its lists replaced by those that `names` gives for it, if any."""
    lists = (name for name, column in columns_of(type(row)).items() if COMPONENTS & set(column.refers_to))
    update = {
        name: tuple(new for label in labels for new in names.get(label, (label,)))
        for name in lists
        if isinstance(labels := getattr(row, name), tuple) and labels
    }
    return row.model_copy(update=update) if update else row
