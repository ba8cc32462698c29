"""A header, a value and a hint, as a workbook in the spoken language holds them."""

from district_model.core.columns import Column
from district_model.core.messages import tr, written
from district_model.core.names import word
from district_model.core.settings import DEFAULT_NAME
from district_model.inputs.workbook.cells import is_ambiguous

MOST_TYPES = 8  # that a hint lists


def header(column: Column) -> str:
    return f"{column.title} [{column.unit}]" if column.unit else column.title


def hint(column: Column) -> str:
    """What a cell takes."""
    parts = [tr(column.help)]
    if 0 < len(column.only_for) <= MOST_TYPES:
        parts.append(tr("For: {types}.", types=", ".join(map(word, column.only_for))))
    if column.takes_series and float in column.types:
        parts.append(tr("A number or a series."))
    if column.takes_path:
        parts.append(tr("It may go by year, as in 2030: 0.1; 2040: 0.2."))
    if column.range_text:
        parts.append(f"{column.range_text[0].upper()}{column.range_text[1:]}.")
    if column.default not in (None, ()):
        default = shown(column.default, column)
        if isinstance(default, str) and not column.choices:
            default = tr(default) if default == DEFAULT_NAME else word(default)
        parts.append(tr("Default: {value}.", value=default))
    return " ".join(parts)


def shown(value: object, column: Column | None = None) -> object:
    """A value as it is written in a cell."""
    if isinstance(value, bool):
        return word("yes" if value else "no")
    if isinstance(value, str) and column and (column.choices or column.name == "technology"):
        return word(value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, tuple) and value and isinstance(value[0], tuple):
        return "; ".join(f"{written(at, 'g')}: {_unambiguous(amount)}" for at, amount in value)
    if isinstance(value, tuple | list) and value and not isinstance(value[0], str):
        return shown(value[0]) if len(value) == 1 else "; ".join(map(_unambiguous, value))
    return ", ".join(value) if isinstance(value, tuple | list) else value


def _unambiguous(number: float) -> str:
    """In a text, 1.125 could also mean 1125."""
    text = written(number, ".10g")
    return f"{text}0" if is_ambiguous(text) else text
