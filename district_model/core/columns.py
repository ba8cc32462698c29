"""How a column is declared. Validation, the template and the reference page all read this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from inspect import get_annotations
from math import inf
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from district_model.core.citation import Citation
from district_model.core.issues import InputIssue
from district_model.core.messages import N_, tr
from district_model.core.names import word
from district_model.core.years import Points

if TYPE_CHECKING:
    from district_model.study.formulation import Formulation
    from district_model.study.study import Study

Varying = float | str  # a number, or the name of a series
Labels = tuple[str, ...]
Numbers = tuple[float, ...]
Sample = dict[str, str | float]  # the cells of a row, for the manual
Curve = tuple[tuple[float, float], ...]  # rising numbers with a value each

LAST_COLUMNS = ("first_year", "last_year", "active", "comment")
LEAST_PERCENT = 2  # a share is below this, so a larger number in its cell was probably meant in per cent


@dataclass(frozen=True)
class Column:
    help: str
    unit: str = ""  # "{size}" stands for the table's unit of size
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    refers_to: tuple[str, ...] = ()  # the sheets whose labels it takes, or "series"
    only_for: tuple[str, ...] = ()  # the types of row that use it
    needed_by: tuple[str, ...] = ()  # the types of row that cannot do without it
    unless: str = ""  # a column whose cell lets the catalogue fill this one, which is otherwise required
    alias: str = ""
    takes_any_unit: bool = False  # it is in the unit of a series, so any typed one is brought into the workbook's own
    series_unit: str = ""  # that a series may have besides the column's own
    takes_name: bool = False  # besides a number, a text that is no series
    usual: float | None = None  # a ratio above this was probably meant in per cent
    takes_path: bool = False  # its cell may hold values by year, as in 2030: 0.1; 2040: 0.2
    # In a later period, a plant keeps what it was bought with and takes the period's market. It takes the period's
    # site where the period gives one.
    follows: Literal["purchase", "market", "site"] = "purchase"

    # The rest follows from the field that carries the declaration.
    name: str = ""
    sheet: str = ""
    types: tuple[Any, ...] = ()
    choices: tuple[str, ...] = ()
    required: bool = False
    default: Any = None
    takes_numbers: bool = False
    takes_curve: bool = False

    @property
    def title(self) -> str:
        """Its name as the planner reads it."""
        return word(self.name, self.sheet)

    @property
    def takes_series(self) -> bool:
        return "series" in self.refers_to or (float in self.types and str in self.types and not self.takes_name)

    @property
    def takes_points(self) -> bool:
        return tuple in self.types and not (self.refers_to or self.takes_numbers or self.takes_curve)

    @property
    def range_text(self) -> str:
        bounds = (
            (self.at_least, N_("at least {bound:g}")),
            (self.above, N_("above {bound:g}")),
            (self.at_most, N_("at most {bound:g}")),
            (self.below, N_("below {bound:g}")),
        )
        return tr(" and ").join(tr(text, bound=bound) for bound, text in bounds if bound is not None)

    def admits(self, value: float) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
            and (self.below is None or value < self.below)
        )

    def check(self, value: Any) -> Any:
        if not isinstance(value, int | float) or self.admits(value):
            return value
        text = tr(
            "{name} is {value:g} but must be {range_text}.", name=self.title, value=value, range_text=self.range_text
        )
        is_share = (self.at_most or self.below or inf) < LEAST_PERCENT
        if is_share and value >= LEAST_PERCENT and self.admits(share := value / 100):
            text += " " + tr("For {value:g} %, write {share:g}.", value=value, share=share)
        raise ValueError(text)


def rise(help: str) -> Column:
    return Column(help, above=-0.5, below=0.5, follows="market")


class Record(BaseModel):
    """The values of one row of a sheet, and the cells they came from."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    sheet: ClassVar[str]
    type_column: ClassVar[str] = "type"
    size_unit: ClassVar[str] = "kW"

    cells: Mapping[str, str] = Field(default={}, exclude=True, repr=False)
    citations: tuple[Citation, ...] = Field(default=(), repr=False)  # of the cells that the catalogue has a figure for
    paths: tuple[tuple[str, Points], ...] = Field(default=(), repr=False)  # by column; its field has one year's value

    @field_validator("*")
    @classmethod
    def _within_range(cls, value: Any, info: ValidationInfo) -> Any:
        column = columns_of(cls).get(info.field_name or "")
        return column.check(value) if column else value

    def states(self, column: str) -> bool:
        """Whether the planner or the catalogue filled in this cell."""
        return column in self.model_fields_set and getattr(self, column) is not None

    def path(self, column: str) -> Points:
        return dict(self.paths).get(column, ())

    def citation(self, column: str) -> Citation | None:
        return next((cited for cited in self.citations if cited.column == column), None)

    def is_from_catalogue(self, column: str) -> bool:
        """The far end of a curve is, if it has no cell of its own."""
        cited = self.citation(name := column.removesuffix("_at_max"))
        is_own = name != column and self.cells.get(column) != self.cells.get("technology")
        return bool(cited and cited.is_used and not is_own)

    def changes(self, column: str) -> bool:
        """Whether this cell holds something other than its default."""
        return bool(self.path(column) or getattr(self, column) != columns_of(type(self))[column].default)

    @property
    def series_names(self) -> list[str]:
        """The series that its cells name."""
        values = [getattr(self, name) for name, column in columns_of(type(self)).items() if column.takes_series]
        items = (item for value in values for item in (value if isinstance(value, tuple) else [value]))
        return [item for item in items if isinstance(item, str)]

    def hashable(self) -> Self:
        """Without the addresses of its cells, so that it can be the key of a cache."""
        return self.model_copy(update={"cells": ()})

    def issue(self, column: str, text: str, *, is_warning: bool = False) -> InputIssue:
        cell = self.cells.get(column) or self.cells.get("label") or word(self.sheet)
        label = getattr(self, "label", None)
        return InputIssue(f"{cell} ({label})" if label else cell, text, is_warning)

    def warning(self, column: str, text: str) -> InputIssue:
        return self.issue(column, text, is_warning=True)

    def check(self) -> Iterator[InputIssue]:
        """Mistakes that show in the row alone, once each of its cells is valid. An override calls this one too."""
        kind = getattr(self, self.type_column, None)
        for name, column in self._columns_to_check().items():
            if kind in column.needed_by and not self.states(name):
                yield self.issue(
                    name, tr("a {kind} row needs {name}. {help}", kind=kind, name=column.title, help=tr(column.help))
                )
            elif column.only_for and kind not in column.only_for and self._differs_from_default(column):
                yield self.issue(
                    name,
                    tr(
                        "{name} is only for {only_for}, not {kind}. Clear the cell, or change the {word}.",
                        word=self.type_column,
                        name=column.title,
                        only_for=", ".join(column.only_for),
                        kind=kind,
                    ),
                )

    def _columns_to_check(self) -> Mapping[str, Column]:
        return columns_of(type(self))

    def _differs_from_default(self, column: Column) -> bool:
        return bool(getattr(self, column.name) != column.default)

    def check_in(self, study: "Study") -> Iterator[InputIssue]:
        """Mistakes that take other rows or the series to see. Rows that the study lacks are reported already."""
        yield from ()

    def check_plausibility(self, study: "Formulation") -> Iterator[InputIssue]:
        """Warnings about a valid row that may not say what the planner means."""
        yield from ()

    @classmethod
    def unit_of(cls, column: Column, values: Mapping[str, object]) -> str:
        """That of a column's cell, in a row whose earlier cells have these values."""
        return column.unit

    @classmethod
    def variants(cls) -> list[type[Self]]:
        """The classes derived from this one that add columns to its sheet."""
        return sorted((sub for sub in cls.__subclasses__() if sub.sheet == cls.sheet), key=lambda sub: sub.__name__)

    @classmethod
    def class_for(cls, values: Mapping[str, object]) -> type[Self]:
        """That of a row with these filled cells: the variant whose columns it uses, if any."""
        return next((variant for variant in cls.variants() if values.keys() & set(own_columns(variant))), cls)


class Row(Record):
    is_advanced: ClassVar[bool] = False  # its sheet comes after those that most studies need
    shares_labels: ClassVar[bool] = False  # several of its rows may have one label, apart from those of other sheets
    sample: ClassVar[Sample] = {}

    label: Annotated[str, Column("A name of your choice, used only once in the workbook.")]
    active: Annotated[bool, Column("Write no to leave the row out.")] = True
    comment: Annotated[str | None, Column("Your own notes, such as the source of a figure.")] = None

    def completed(self, study: "Study") -> "Iterator[Row]":
        """The row with the cells that follow from others, and any rows that it brings along."""
        yield self


VARIANTS: "dict[str, list[type[TypedRow]]]" = {}  # by sheet, in the order of their definition


class TypedRow(Row):
    """A row whose type column names its class. Each variant declares the columns that it takes, and those it needs.

    The choices of the type column follow from the variants, and so do `only_for` and `needed_by` of the others.
    """

    keyword: ClassVar[str] = ""  # the word in the type column. A class that sets it becomes a variant.
    needs: ClassVar[tuple[str, ...]] = ()  # the columns that must be filled

    foreign: tuple[str, ...] = Field(default=(), exclude=True, repr=False)  # filled columns of other variants

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if vars(cls).get("keyword"):
            if any(variant.keyword == cls.keyword for variant in VARIANTS.get(cls.sheet, ())):
                raise TypeError(f"The sheet {cls.sheet} already has a variant {cls.keyword}.")
            VARIANTS.setdefault(cls.sheet, []).append(cls)

    @model_validator(mode="before")
    @classmethod
    def _set_aside_foreign_cells(cls, values: dict[str, Any]) -> dict[str, Any]:
        """So that `check` can name them."""
        if values.get(cls.type_column, cls.keyword) != cls.keyword:
            raise TypeError(f"{cls.__name__} is not the class for {values[cls.type_column]}. Use class_for.")
        others = {name: column for name, column in sheet_columns(cls).items() if name not in columns_of(cls)}
        own = {name: value for name, value in values.items() if name not in others}
        foreign = tuple(name for name in values if name in others and values[name] != others[name].default)
        return own | {cls.type_column: cls.keyword, "foreign": foreign}

    def _columns_to_check(self) -> Mapping[str, Column]:
        return sheet_columns(type(self))

    def _differs_from_default(self, column: Column) -> bool:
        return column.name in self.foreign

    @classmethod
    def variants(cls) -> list[type[Self]]:
        return [variant for variant in VARIANTS.get(cls.sheet, ()) if issubclass(variant, cls)]

    @classmethod
    def class_for(cls, values: Mapping[str, object]) -> type[Self]:
        return {variant.keyword: variant for variant in cls.variants()}[str(values[cls.type_column])]


def own_columns(table: type[Record]) -> list[str]:
    """Those that it does not inherit."""
    return [name for name in get_annotations(table) if name in columns_of(table)]


def sheet_columns(table: type[Record]) -> dict[str, Column]:
    """All that its sheet has. Those of its variants come after its own."""
    if issubclass(table, TypedRow):
        return _united_columns(tuple(VARIANTS[table.sheet]))
    columns = columns_of(table)
    first = {name: columns[name] for name in ("label", *own_columns(table)) if name in columns}
    added = {name: columns_of(variant)[name] for variant in table.variants() for name in own_columns(variant)}
    return first | added | columns


def _place_at_the_end(name: str) -> int:
    return LAST_COLUMNS.index(name) if name in LAST_COLUMNS else -1


@cache
def _united_columns(variants: tuple[type[TypedRow], ...]) -> dict[str, Column]:
    """Each column once, marked with the variants that take it and those that need it."""
    names = dict.fromkeys(name for variant in variants for name in columns_of(variant))
    columns = {}
    for name in sorted(names, key=_place_at_the_end):
        takers = [variant for variant in variants if name in columns_of(variant)]
        column = columns_of(takers[0])[name]
        if differing := [variant.keyword for variant in takers if columns_of(variant)[name] != column]:
            raise TypeError(
                f"{takers[0].keyword} and {differing[0]} declare {name} differently. Share one declaration."
            )
        columns[name] = replace(
            column,
            only_for=tuple(variant.keyword for variant in takers) if len(takers) < len(variants) else (),
            needed_by=tuple(variant.keyword for variant in takers if name in variant.needs),
        )
    type_column, keywords = variants[0].type_column, tuple(variant.keyword for variant in variants)
    columns[type_column] = replace(
        columns[type_column], types=(Literal,), choices=keywords, required=True, default=None
    )
    return columns


@cache
def columns_of(table: type[Record]) -> dict[str, Column]:
    """The columns of a class of rows: label, its own, those it inherits, active and comment."""
    bases = table.__mro__[::-1] if issubclass(table, TypedRow) else table.__mro__  # the type column comes first
    order = [name for base in bases for name in get_annotations(base)]
    columns = {}
    for name in sorted(
        table.model_fields, key=lambda name: (name != "label", _place_at_the_end(name), order.index(name))
    ):
        field = table.model_fields[name]
        for declared in (item for item in field.metadata if isinstance(item, Column)):
            is_union = get_origin(field.annotation) in (Union, UnionType)
            types = [t for t in (get_args(field.annotation) if is_union else [field.annotation]) if t is not NoneType]
            columns[name] = replace(
                declared,
                name=name,
                sheet=getattr(table, "sheet", ""),  # a mixin has none
                unit=declared.unit.format(size=table.size_unit),
                types=tuple(get_origin(t) or t for t in types),
                choices=tuple(choice for t in types if get_origin(t) is Literal for choice in get_args(t)),
                takes_numbers=field.annotation == Numbers,
                takes_curve=field.annotation == Curve,
                required=field.is_required(),
                default=None if field.is_required() else field.default,
            )
    return columns
