"""Discrete sizes as integer variables, for a model that is short enough to choose them together with the schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pyomo.environ import Any as AnyIndex
from pyomo.environ import Binary, NonNegativeReals, Var

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.builder.model import DistrictModel
from district_model.builder.per_step import Once
from district_model.core.years import owner_of
from district_model.economics.quantities import Quantity


@dataclass(frozen=True)
class Piece:
    """So many units with a total size from low to high, whose cost is a straight line."""

    count: int
    low: float
    high: float
    fixed_cost: float  # EUR/a
    slope: float


@dataclass(frozen=True)
class PieceVariables:
    piece: Piece
    taken: Quantity  # 1 or 0
    size: Quantity


@dataclass(frozen=True)
class PiecewisePlant:
    pieces: Sequence[PieceVariables]
    size: Quantity
    unit_size: Quantity | None  # where unit commitment needs it


@dataclass(frozen=True)
class PlantGroup:
    """The plants that a limit counts."""

    standing: int
    taken: Sequence[Quantity]  # of each piece that builds one
    most: float


def add_pieces(model: DistrictModel, pieces: Mapping[str, Sequence[Piece]]) -> None:
    """Each plant takes one of its pieces, and costs what that piece does."""
    model.piece_taken = Var(AnyIndex, within=Binary, dense=False)
    model.piece_size = Var(AnyIndex, within=NonNegativeReals, dense=False)
    builds = {}
    for label, own in pieces.items():
        parts = [
            PieceVariables(piece, model.piece_taken[piece_key(label, at)], model.piece_size[piece_key(label, at)])
            for at, piece in enumerate(own)
        ]
        for part in parts:
            model.objective.expr += part.piece.fixed_cost * part.taken + part.piece.slope * part.size
        unit_size = model.unit_size[label] if label in model.unit_size else None  # noqa: SIM401 (a Var has no get)
        model.add(discrete_size, PiecewisePlant(parts, model.size(label), unit_size), label)
        builds[label] = [part.taken for part in parts if part.piece.count]
    for limit in model.study.limits:
        standing = {owner_of(label) for label in limit.counted_plants if model.count(label)}
        if taken := [
            one for label in limit.counted_plants if owner_of(label) not in standing for one in builds.get(label, ())
        ]:
            model.add(plants_built, PlantGroup(len(standing), taken, limit.value), limit.label)


def piece_key(label: str, number: int) -> tuple[str, str]:
    """As text, since a last index that counts is taken for the step."""
    return label, str(number)


@constraint()
def discrete_size(plant: PiecewisePlant, at: EachStep) -> Relations:
    """low · taken ≤ size of a piece ≤ high · taken, and Σ taken = 1, and size = Σ size of the pieces

    A piece is a number of units with a range of sizes, in which the cost is a straight line. This holds where sizes
    and schedule are chosen in one mixed-integer model, which is in a short study and on typical days.
    """
    for part in plant.pieces:
        yield Once(part.size >= part.piece.low * part.taken)
        yield Once(part.size <= part.piece.high * part.taken)
    yield Once(sum(part.taken for part in plant.pieces) == 1)
    yield Once(sum(part.size for part in plant.pieces) == plant.size)
    if plant.unit_size is not None:
        yield Once(sum(part.size / max(part.piece.count, 1) for part in plant.pieces) == plant.unit_size)


@constraint()
def plants_built(group: PlantGroup, at: EachStep) -> Relations:
    """standing plants + Σ taken of the pieces that build a plant ≤ value

    This is how the same model holds a limit on the number of plants.
    """
    yield Once(group.standing + sum(group.taken) <= group.most)
